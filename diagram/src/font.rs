//! How wide text is. The SVG pins each text to this width, so another font cannot make it overlap.

use express_host::wording::shortened;

pub(crate) const FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/// Sizes in pixels: of a box's name, and of labels and captions.
pub(crate) const NAME: i32 = 13;
pub(crate) const SMALL: i32 = 12;

/// The distance between rows of small text.
pub(crate) const ROW: i32 = 16;

/// Helvetica's advances from space to `~`, in thousandths of the size.
const ADVANCES: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

pub(crate) fn width(text: &str, size: i32) -> i32 {
    let advance = |c: char| ADVANCES.get((c as usize).wrapping_sub(32)).copied().unwrap_or(1000);
    text.chars().map(|c| i32::from(advance(c))).sum::<i32>() * size / 1000 + 1
}

/// `text` cut to `limit` characters, without those that XML forbids.
pub(crate) fn printable(text: &str, limit: usize) -> String {
    let is_allowed = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let allowed: String = text.chars().filter(is_allowed).collect();
    shortened(&allowed, limit)
}
