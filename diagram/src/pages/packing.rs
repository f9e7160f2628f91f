//! Puts figures on sheets: the largest first, and each of the others in room that is left.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::drawing::Outlook;
use super::figures::Figure;
use super::parts::Parts;
use super::sheet::{Sheet, Size};

/// A figure, with the place of its top left corner.
pub(super) struct Placed {
    pub(super) figure: Figure,
    pub(super) x: i32,
    pub(super) y: i32,
}

#[derive(Clone, Copy)]
struct Room {
    x: i32,
    y: i32,
    size: Size,
}

struct Filling {
    /// The earliest place in the order of reading that a large figure on it has.
    rank: usize,
    figures: Vec<Placed>,
    free: Vec<Room>,
    /// The parts on other pages that have a line to or from it.
    neighbours: BTreeSet<usize>,
}

/// The figures of each sheet. Both `figures` and the sheets are in the order of reading.
pub(super) fn pack(parts: &Parts, figures: Vec<Figure>) -> Vec<Vec<Placed>> {
    let mut figures: Vec<_> = figures.into_iter().enumerate().collect();
    figures.sort_by_key(|(_, figure)| Reverse(Size::of(&figure.geometry).area()));
    let mut sheets: Vec<Filling> = Vec::new();
    for (rank, figure) in figures {
        let size = Size::of(&figure.geometry);
        let neighbours = neighbours(parts, &figure);
        // A page reference must lead to another page, so neighbours do not share one.
        let takes = |sheet: &&mut Filling| {
            sheet.room_for(size).is_some()
                && !figure.members.iter().any(|member| sheet.neighbours.contains(member))
        };
        // Figures that refer to the same boxes make the lists in those references shorter.
        let strangeness = |sheet: &&mut Filling| {
            (Reverse(sheet.neighbours.intersection(&neighbours).count()), sheet.rank.abs_diff(rank))
        };
        if let Some(sheet) = sheets.iter_mut().filter(takes).min_by_key(strangeness) {
            if is_large(size) {
                sheet.rank = sheet.rank.min(rank);
            }
            sheet.add(figure, neighbours);
            continue;
        }
        // A figure that is too large stays alone, so that it makes no other one smaller.
        let room = if Sheet::fits(&figure.geometry) { Sheet::around(size).room } else { size };
        let free = vec![Room { x: 0, y: 0, size: room }];
        let mut sheet = Filling { rank, figures: Vec::new(), free, neighbours: BTreeSet::new() };
        sheet.add(figure, neighbours);
        sheets.push(sheet);
    }
    sheets.sort_by_key(|sheet| sheet.rank);
    shrink(parts, sheets.into_iter().map(|sheet| sheet.figures).collect())
}

/// Draws the figures again that are too large. A box that a thousand small figures refer to has
/// kept room for as many page numbers, and only now is it known how few there are.
fn shrink(parts: &Parts, mut sheets: Vec<Vec<Placed>>) -> Vec<Vec<Placed>> {
    let mut sheet_of = vec![0; parts.nodes.len()];
    for (position, sheet) in sheets.iter().enumerate() {
        for &member in sheet.iter().flat_map(|placed| &placed.figure.members) {
            sheet_of[member] = position;
        }
    }
    let outlook = Outlook { figure_of: &|part| sheet_of[part], most_pages: sheets.len() };
    for sheet in &mut sheets {
        if let Some(placed) = sheet.pop_if(|placed| !Sheet::fits(&placed.figure.geometry)) {
            sheet.push(Placed { figure: placed.figure.polish(parts, &outlook), ..placed });
        }
    }
    sheets
}

/// Whether a figure takes a fifth of its sheet. Smaller ones only fill gaps.
fn is_large(size: Size) -> bool {
    size.area() * 5 > Sheet::around(size).room.area()
}

fn neighbours(parts: &Parts, figure: &Figure) -> BTreeSet<usize> {
    let mut neighbours = BTreeSet::new();
    for &member in &figure.members {
        neighbours.extend(parts.leaving(member).map(|line| line.to));
        neighbours.extend(parts[member].arriving.iter().map(|&line| parts.lines[line].from));
    }
    neighbours.retain(|part| !figure.members.contains(part));
    neighbours
}

impl Filling {
    /// The leftmost and then the highest room that is large enough.
    fn room_for(&self, size: Size) -> Option<Room> {
        let large = self.free.iter().filter(|room| room.size.holds(size));
        large.min_by_key(|room| (room.x, room.y)).copied()
    }

    /// Adds a figure for which there is room.
    fn add(&mut self, figure: Figure, neighbours: BTreeSet<usize>) {
        let size = Size::of(&figure.geometry);
        let Room { x, y, .. } = self.room_for(size).unwrap_or(Room { x: 0, y: 0, size });
        let taken = Room { x, y, size };
        self.free = self.free.iter().flat_map(|room| room.without(taken)).collect();
        // A room within another adds nothing.
        self.free.sort_by_key(|room| Reverse(room.size.area()));
        for room in std::mem::take(&mut self.free) {
            if !self.free.iter().any(|larger| larger.contains(room)) {
                self.free.push(room);
            }
        }
        self.figures.push(Placed { figure, x, y });
        self.neighbours.extend(neighbours);
    }
}

impl Room {
    fn edges(self) -> [i32; 4] {
        [self.x, self.y, self.x + self.size.width, self.y + self.size.height]
    }

    fn contains(self, other: Self) -> bool {
        let [left, top, right, bottom] = self.edges();
        let [other_left, other_top, other_right, other_bottom] = other.edges();
        left <= other_left && top <= other_top && other_right <= right && other_bottom <= bottom
    }

    /// The largest rooms that are left on each side of `taken`. They may overlap each other.
    fn without(self, taken: Self) -> Vec<Self> {
        let [left, top, right, bottom] = self.edges();
        let [taken_left, taken_top, taken_right, taken_bottom] = taken.edges();
        if taken_right <= left || right <= taken_left || taken_bottom <= top || bottom <= taken_top
        {
            return vec![self];
        }
        let sides = [
            [left, top, taken_left, bottom],
            [taken_right, top, right, bottom],
            [left, top, right, taken_top],
            [left, taken_bottom, right, bottom],
        ];
        let rooms = sides.into_iter().map(|[x, y, right, bottom]| Self {
            x,
            y,
            size: Size { width: right - x, height: bottom - y },
        });
        rooms.filter(|room| room.size.width > 0 && room.size.height > 0).collect()
    }
}
