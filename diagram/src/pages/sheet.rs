//! The paper: A4, upright or on its side.

use crate::layout::Geometry;

/// At this scale the smallest text, of 12 pixels, is printed at 7.1 points.
const PIXELS_PER_CENTIMETRE: i32 = 48;

/// In millimetres: the sheet, what a printer leaves blank, and the strip for the title.
const UPRIGHT: Size = Size { width: 210, height: 297 };
const SIDEWAYS: Size = Size { width: 297, height: 210 };
const MARGIN: i32 = 8;
const FOOT: i32 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) width: i32,
    pub(crate) height: i32,
}

impl Size {
    pub(crate) fn of(geometry: &Geometry) -> Self {
        Self { width: geometry.width, height: geometry.height }
    }

    pub(super) fn holds(self, other: Self) -> bool {
        other.width <= self.width && other.height <= self.height
    }

    pub(super) fn area(self) -> i64 {
        i64::from(self.width) * i64::from(self.height)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub(crate) millimetres: Size,
    /// The rest is in the pixels of a drawing.
    pub(crate) size: Size,
    pub(crate) margin: i32,
    /// What a drawing may fill.
    pub(super) room: Size,
    scale: i32,
}

impl Sheet {
    /// `scale` is in pixels a centimetre.
    const fn new(millimetres: Size, scale: i32) -> Self {
        let size =
            Size { width: millimetres.width * scale / 10, height: millimetres.height * scale / 10 };
        let margin = MARGIN * scale / 10;
        let foot = FOOT * scale / 10;
        let room = Size { width: size.width - 2 * margin, height: size.height - 2 * margin - foot };
        Self { millimetres, size, margin, room, scale }
    }

    /// A sheet that holds `drawing`: upright if it can be, and at a smaller scale if it must be.
    pub(crate) fn around(drawing: Size) -> Self {
        let mut scale = PIXELS_PER_CENTIMETRE;
        loop {
            let both = [Self::new(UPRIGHT, scale), Self::new(SIDEWAYS, scale)];
            if let Some(sheet) = both.into_iter().find(|sheet| sheet.room.holds(drawing)) {
                return sheet;
            }
            scale += 1;
        }
    }

    /// Whether a sheet holds the drawing at full scale.
    pub(super) fn fits(geometry: &Geometry) -> bool {
        Self::around(Size::of(geometry)).scale == PIXELS_PER_CENTIMETRE
    }
}
