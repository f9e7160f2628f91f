//! Groups parts into figures: connected drawings that each fit a sheet.
//!
//! Every part starts as a figure. Two figures become one if a line joins them and their layout
//! together fits. Subtypes join their supertypes first, and then those figures join that have the most
//! lines between them for their size, since each such line would need a page reference.

use std::cmp::{Reverse, min_by_key};
use std::collections::{BTreeMap, BinaryHeap};

use express_host::threads;

use super::drawing::{self, Drawing, Outlook};
use super::parts::Parts;
use super::sheet::{Sheet, Size};
use crate::diagram::{Line, Shape, Stroke};
use crate::layout::{Geometry, Sketch, Spacing};

/// A select with more members is a list of page references. To draw one of them beside it would
/// save one reference, and take that entity away from those that it belongs with.
const MOST_MEMBERS: usize = 12;

/// A figure with more boxes is too hard to read even if it fits.
const MOST_BOXES: usize = 80;

/// How many crossings are borne to keep a subtype with its supertype, and to save other references.
const CROSSINGS_FOR_A_SUBTYPE: i64 = 16;
const CROSSINGS_FOR_A_NEIGHBOUR: i64 = 6;

/// How many orders are tried for a figure whose lines cross.
const ATTEMPTS: usize = 4;

pub(super) struct Figure {
    /// Its parts, in the order of reading.
    pub(super) members: Vec<usize>,
    pub(super) drawing: Drawing,
    pub(super) geometry: Geometry,
}

impl Figure {
    fn new(members: Vec<usize>, drawing: Drawing) -> Self {
        let mut sketch = Sketch::of(&drawing.diagram);
        let mut geometry = sketch.arrange_as_tree(0);
        for seed in 1..ATTEMPTS {
            if geometry.crossings == 0 {
                break;
            }
            geometry = min_by_key(geometry, sketch.arrange_as_tree(seed), faults);
        }
        Self { members, drawing, geometry }
    }

    /// Draws it again, now that less room need be kept for references, and has dagre try to do
    /// with fewer crossings.
    pub(super) fn polish(self, parts: &Parts, outlook: &Outlook<'_>) -> Self {
        let drawing = drawing::draw(parts, &self.members, outlook);
        let mut new = Self::new(self.members.clone(), drawing);
        if new.geometry.crossings > 0
            && let Ok(other) = Sketch::of(&new.drawing.diagram).arrange(Spacing::Paper, 0)
        {
            new.geometry = min_by_key(new.geometry, other, faults);
        }
        if Sheet::fits(&self.geometry) && !Sheet::fits(&new.geometry) { self } else { new }
    }
}

/// What makes one layout worse than another, the worst first.
fn faults(geometry: &Geometry) -> (bool, i64, i64) {
    (!Sheet::fits(geometry), geometry.crossings, Size::of(geometry).area())
}

/// What lies between two figures.
#[derive(Clone, Copy, Default)]
struct Border {
    /// Not counting those to the members of a list.
    lines: usize,
    /// They have been found not to fit together, and growing will not change that.
    is_closed: bool,
}

/// A figure is known by one of its parts.
struct Grouping<'a> {
    parts: &'a Parts,
    /// For each part, its place in the order of reading.
    ranks: Vec<usize>,
    /// How many crossings joining may bring a figure to.
    most_crossings: i64,
    figure_of: Vec<usize>,
    figures: BTreeMap<usize, Figure>,
    borders: Vec<BTreeMap<usize, Border>>,
}

/// The figures, in the order of reading.
pub(super) fn of(parts: &Parts) -> Vec<Figure> {
    let mut grouping = Grouping::new(parts);
    for line in first_choices(parts) {
        grouping.try_joining(grouping.figure_of[line.from], grouping.figure_of[line.to]);
    }
    grouping.most_crossings = CROSSINGS_FOR_A_NEIGHBOUR;
    grouping.join_neighbours();

    let Grouping { ranks, figure_of, figures, .. } = grouping;
    let outlook = Outlook { figure_of: &|part| figure_of[part], most_pages: figures.len() };
    let polish = |(): &mut (), figure: Figure| figure.polish(parts, &outlook);
    let mut figures = threads::map(threads::count(), figures.into_values(), || (), polish);
    figures.sort_by_key(|figure| ranks[figure.members[0]]);
    figures
}

/// The lines that should least be cut, in that order.
fn first_choices(parts: &Parts) -> Vec<&Line> {
    let is_thick = |line: &&Line| line.stroke == Stroke::Thick;
    // A subtype comes after one of its supertypes, so this counts what is below each part.
    let order = parts.in_order();
    let mut below = vec![0_usize; parts.nodes.len()];
    for &part in order.iter().rev() {
        let subtypes = parts.leaving(part).filter(is_thick);
        below[part] = subtypes.fold(1, |sum, line| below[line.to].saturating_add(sum));
    }
    let rank = |line: &Line| {
        let is_private = || {
            let mut users = parts[line.to].arriving.iter().map(|&other| parts.lines[other].from);
            users.all(|user| user == line.from)
        };
        match parts.nodes[line.to].shape {
            // These belong to the supertype's own symbol.
            Shape::Junction | Shape::TotalOver => Some(0),
            // Such a type takes the room of the page reference that it saves.
            Shape::Enumeration if is_private() => Some(0),
            // Small families stay whole, and large ones lose their largest branches.
            _ if is_thick(&line) => Some(below[line.to]),
            _ => None,
        }
    };
    let lines = order.iter().flat_map(|&part| parts.leaving(part));
    let mut ranked: Vec<_> = lines.filter_map(|line| Some((rank(line)?, line))).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, line)| line).collect()
}

impl<'a> Grouping<'a> {
    fn new(parts: &'a Parts) -> Self {
        let count = parts.nodes.len();
        let figure_of: Vec<_> = (0..count).collect();
        let outlook =
            Outlook { figure_of: &|part| figure_of[part], most_pages: parts.all().count() };
        let mut ranks = vec![0; count];
        for (rank, part) in parts.in_order().into_iter().enumerate() {
            ranks[part] = rank;
        }
        let mut figures = BTreeMap::new();
        let mut borders = vec![BTreeMap::<usize, Border>::new(); count];
        for part in parts.all() {
            figures.insert(part, Figure::new(vec![part], drawing::draw(parts, &[part], &outlook)));
            let is_member = |line: &&Line| line.trunk.is_some() && line.stroke != Stroke::Thick;
            let is_list = parts.is_continuation(part)
                || parts.leaving(part).filter(is_member).count() > MOST_MEMBERS;
            for line in parts.leaving(part) {
                for (one, other) in [(part, line.to), (line.to, part)] {
                    let border = borders[one].entry(other).or_default();
                    border.lines += usize::from(!is_list || !is_member(&line));
                    border.is_closed |= parts.is_continuation(line.to);
                }
            }
        }
        Self { parts, ranks, most_crossings: CROSSINGS_FOR_A_SUBTYPE, figure_of, figures, borders }
    }

    /// How much there is to gain by joining two figures; `None` if they cannot be joined.
    fn gain(&self, one: usize, other: usize) -> Option<usize> {
        const PRECISION: usize = 1000;
        let border = self.borders[one].get(&other).filter(|border| !border.is_closed)?;
        if border.lines == 0 {
            return None;
        }
        let boxes = |figure| self.figures[&figure].drawing.diagram.nodes.len();
        Some(PRECISION * border.lines / boxes(one).min(boxes(other)))
    }

    fn join_neighbours(&mut self) {
        let mut offers = BinaryHeap::new();
        let mut changed: Vec<_> = self.figures.keys().copied().collect();
        loop {
            for one in changed.drain(..) {
                for &other in self.borders[one].keys() {
                    offers.extend(self.gain(one, other).map(|gain| (gain, Reverse((one, other)))));
                }
            }
            let Some((gain, Reverse((one, other)))) = offers.pop() else { return };
            // An offer is out of date if either figure has changed since.
            if self.gain(one, other) == Some(gain) && self.try_joining(one, other) {
                changed.push(one);
            }
        }
    }

    /// Makes `other` a part of `one`, if they fit a sheet together.
    fn try_joining(&mut self, one: usize, other: usize) -> bool {
        if self.gain(one, other).is_none() {
            return false;
        }
        let Some(joined) = self.joined(one, other) else {
            self.borders[one].entry(other).or_default().is_closed = true;
            self.borders[other].entry(one).or_default().is_closed = true;
            return false;
        };
        for &member in &joined.members {
            self.figure_of[member] = one;
        }
        self.figures.remove(&other);
        self.figures.insert(one, joined);
        for (third, border) in std::mem::take(&mut self.borders[other]) {
            self.borders[third].remove(&other);
            if third != one {
                let sum = self.borders[one].entry(third).or_default();
                sum.lines += border.lines;
                sum.is_closed |= border.is_closed;
                let sum = *sum;
                self.borders[third].insert(one, sum);
            }
        }
        true
    }

    fn joined(&self, one: usize, other: usize) -> Option<Figure> {
        let (one, other) = (&self.figures[&one], &self.figures[&other]);
        let mut members = [&one.members[..], &other.members].concat();
        members.sort_by_key(|&member| self.ranks[member]);
        let outlook =
            Outlook { figure_of: &|part| self.figure_of[part], most_pages: self.figures.len() };
        let drawing = drawing::draw(self.parts, &members, &outlook);
        if drawing.diagram.box_count() > MOST_BOXES {
            return None;
        }
        let joined = Figure::new(members, drawing);
        let crossings_before = one.geometry.crossings + other.geometry.crossings;
        let is_clear = joined.geometry.crossings <= self.most_crossings.max(crossings_before);
        (is_clear && Sheet::fits(&joined.geometry)).then_some(joined)
    }
}
