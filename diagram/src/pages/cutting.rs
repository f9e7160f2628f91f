//! Cuts up a box that has more lines than a page can hold, such as a select of 300 members.
//!
//! A page reference takes the place of some of its lines, and on another page they go on from there.

use super::drawing::{self, Outlook};
use super::parts::Parts;
use super::sheet::Sheet;
use crate::layout::Sketch;

/// No sheet has room for more lines from one box, so they are not even laid out.
const MOST_LINES: usize = 46;

/// So few lines are never too tall, and cutting does not make a drawing narrower.
const FEW_LINES: usize = 8;

/// The height in pixels of a list of page references that fills an upright sheet; of a reference
/// with the gap below it; and of each further row of its name.
const LIST_HEIGHT: usize = 1290;
const ENTRY_HEIGHT: usize = 28;
const ROW_HEIGHT: usize = 16;

/// Adds continuations to `parts` until each part fits a sheet, or has no more lines to give.
pub(super) fn cut_to_fit(parts: &mut Parts) {
    // Continuations are added behind, and may need to be cut in turn.
    let mut part = 0;
    while part < parts.nodes.len() {
        if fits(parts, part) || !cut(parts, part) {
            part += 1;
        }
    }
}

fn fits(parts: &Parts, part: usize) -> bool {
    let count = parts[part].lines.len();
    if count <= FEW_LINES || count > MOST_LINES {
        return count <= FEW_LINES;
    }
    // A long list of the pages that refer to it is no reason to cut it, so it gets the shortest.
    let outlook = Outlook { figure_of: &|_| 0, most_pages: parts.nodes.len() };
    let drawing = drawing::draw(parts, &[part], &outlook);
    Sheet::fits(&Sketch::of(&drawing.diagram).arrange_as_tree(0))
}

/// Whether any lines could be moved. If so, `part` now has fewer, and so has each continuation.
fn cut(parts: &mut Parts, part: usize) -> bool {
    let bundle = parts.largest_bundle(part);
    let mut pieces = lists(parts, &bundle);
    if pieces.len() == 1 && bundle.len() * 2 > parts[part].lines.len() {
        // What does not fit here would hardly fit there, so half of it stays.
        pieces = vec![&bundle[bundle.len() / 2..]];
    }
    pieces.retain(|piece| piece.len() > 1);
    for piece in &pieces {
        parts.continue_elsewhere(part, piece);
    }
    !pieces.is_empty()
}

/// `bundle` in pieces that each fill a sheet, if all their lines end in page references.
fn lists<'a>(parts: &Parts, bundle: &'a [usize]) -> Vec<&'a [usize]> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut height = 0;
    for (position, &line) in bundle.iter().enumerate() {
        let text = drawing::leaving_text(parts, parts.lines[line].to, 1, 1);
        let own = ENTRY_HEIGHT + ROW_HEIGHT * text.matches('\n').count();
        if height + own > LIST_HEIGHT {
            pieces.push(&bundle[start..position]);
            start = position;
            height = 0;
        }
        height += own;
    }
    pieces.push(&bundle[start..]);
    pieces
}
