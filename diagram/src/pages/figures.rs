//! Groups parts into figures: connected drawings that each fit a sheet.
//!
//! Every part starts as a figure. Two figures become one if a line joins them and their layout
//! together fits. Subtypes join their supertypes first, and then those figures join that have the most
//! lines between them for their size, since each such line would need a page reference.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use express_host::threads;

use super::drawing::{self, Drawing, Outlook};
use super::parts::Parts;
use super::sheet::{Sheet, Size};
use crate::Error;
use crate::diagram::{Line, Shape, Stroke};
use crate::layout::{Geometry, Sketch, Spacing};

/// A select with more members is a list of page references. To draw one of them beside it would
/// save one reference, and take that entity away from those that it belongs with.
const MOST_MEMBERS: usize = 12;

/// Two figures that are this much taller together than a sheet, in percent, are not even laid out.
const HOPELESS_HEIGHT: i32 = 130;

/// A figure with more boxes, or with more crossings, is too hard to read even if it fits.
const MOST_BOXES: usize = 80;
const MOST_CROSSINGS: i64 = 16;

/// How many orders are tried for a finished figure. More take long, and gain little.
const ATTEMPTS: usize = 4;

pub(super) struct Figure {
    /// Its parts, in the order of reading.
    pub(super) members: Vec<usize>,
    pub(super) drawing: Drawing,
    pub(super) geometry: Geometry,
}

impl Figure {
    fn new(parts: &Parts, members: Vec<usize>, outlook: &Outlook<'_>) -> Result<Self, Error> {
        let drawing = drawing::draw(parts, &members, outlook);
        let geometry = Sketch::of(&drawing.diagram).arrange(Spacing::Paper, 0)?;
        Ok(Self { members, drawing, geometry })
    }

    /// Draws it again, now that less room need be kept for references, and tries other orders.
    fn polish(self, parts: &Parts, outlook: &Outlook<'_>) -> Result<Self, Error> {
        let drawing = drawing::draw(parts, &self.members, outlook);
        let mut sketch = Sketch::of(&drawing.diagram);
        let faults = |it: &Geometry| (!Sheet::fits(it), it.crossings, Size::of(it).area());
        let mut geometry = sketch.arrange(Spacing::Paper, 0)?;
        for seed in 1..sketch.attempts().min(ATTEMPTS) {
            if Sheet::fits(&geometry) && geometry.crossings == 0 {
                break;
            }
            geometry =
                std::cmp::min_by_key(geometry, sketch.arrange(Spacing::Paper, seed)?, faults);
        }
        if faults(&self.geometry) < faults(&geometry) && !Sheet::fits(&geometry) {
            return Ok(self);
        }
        Ok(Self { members: self.members, drawing, geometry })
    }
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
    figure_of: Vec<usize>,
    figures: BTreeMap<usize, Figure>,
    borders: Vec<BTreeMap<usize, Border>>,
}

/// The figures, in the order of reading.
pub(super) fn of(parts: &Parts) -> Result<Vec<Figure>, Error> {
    let mut grouping = Grouping::new(parts)?;
    for line in first_choices(parts) {
        grouping.try_joining(grouping.figure_of[line.from], grouping.figure_of[line.to])?;
    }
    grouping.join_neighbours()?;

    let Grouping { ranks, figure_of, figures, .. } = grouping;
    let outlook = Outlook { figure_of: &|part| figure_of[part], most_pages: figures.len() };
    let polish = |(): &mut (), figure: Figure| figure.polish(parts, &outlook);
    let polished = threads::map(threads::count(), figures.into_values(), || (), polish);
    let mut figures = polished.into_iter().collect::<Result<Vec<_>, _>>()?;
    figures.sort_by_key(|figure| ranks[figure.members[0]]);
    Ok(figures)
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
    fn new(parts: &'a Parts) -> Result<Self, Error> {
        let count = parts.nodes.len();
        let figure_of: Vec<_> = (0..count).collect();
        let outlook =
            Outlook { figure_of: &|part| figure_of[part], most_pages: parts.all().count() };
        let mut ranks = vec![0; count];
        for (rank, part) in parts.in_order().into_iter().enumerate() {
            ranks[part] = rank;
        }
        let all: Vec<_> = parts.all().collect();
        let alone = |(): &mut (), part| Ok((part, Figure::new(parts, vec![part], &outlook)?));
        let figures = threads::map(threads::count(), all.into_iter(), || (), alone);
        let figures = figures.into_iter().collect::<Result<_, Error>>()?;
        let mut borders = vec![BTreeMap::<usize, Border>::new(); count];
        for part in parts.all() {
            let is_member = |line: &&Line| line.trunk.is_some() && line.stroke != Stroke::Thick;
            let is_list = parts.leaving(part).filter(is_member).count() > MOST_MEMBERS;
            for line in parts.leaving(part) {
                for (one, other) in [(part, line.to), (line.to, part)] {
                    let border = borders[one].entry(other).or_default();
                    border.lines += usize::from(!is_list || !is_member(&line));
                    border.is_closed |= parts.is_continuation(line.to);
                }
            }
        }
        Ok(Self { parts, ranks, figure_of, figures, borders })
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

    fn join_neighbours(&mut self) -> Result<(), Error> {
        let mut offers = BinaryHeap::new();
        let mut changed: Vec<_> = self.figures.keys().copied().collect();
        loop {
            for one in changed.drain(..) {
                for &other in self.borders[one].keys() {
                    offers.extend(self.gain(one, other).map(|gain| (gain, Reverse((one, other)))));
                }
            }
            let Some((gain, Reverse((one, other)))) = offers.pop() else { return Ok(()) };
            // An offer is out of date if either figure has changed since.
            if self.gain(one, other) == Some(gain) && self.try_joining(one, other)? {
                changed.push(one);
            }
        }
    }

    /// Makes `other` a part of `one`, if they fit a sheet together.
    fn try_joining(&mut self, one: usize, other: usize) -> Result<bool, Error> {
        if self.gain(one, other).is_none() {
            return Ok(false);
        }
        let Some(joined) = self.joined(one, other)? else {
            self.borders[one].entry(other).or_default().is_closed = true;
            self.borders[other].entry(one).or_default().is_closed = true;
            return Ok(false);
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
        Ok(true)
    }

    fn joined(&self, one: usize, other: usize) -> Result<Option<Figure>, Error> {
        let (one, other) = (&self.figures[&one], &self.figures[&other]);
        let height = one.geometry.height + other.geometry.height;
        if height > Sheet::TALLEST * HOPELESS_HEIGHT / 100 {
            return Ok(None);
        }
        let mut members = [&one.members[..], &other.members].concat();
        members.sort_by_key(|&member| self.ranks[member]);
        let outlook =
            Outlook { figure_of: &|part| self.figure_of[part], most_pages: self.figures.len() };
        let drawing = drawing::draw(self.parts, &members, &outlook);
        let mut sketch = Sketch::of(&drawing.diagram);
        if drawing.diagram.box_count() > MOST_BOXES || sketch.least_width() > Sheet::WIDEST {
            return Ok(None);
        }
        let geometry = sketch.arrange(Spacing::Paper, 0)?;
        let crossings_before = one.geometry.crossings + other.geometry.crossings;
        let is_clear = geometry.crossings <= MOST_CROSSINGS.max(crossings_before);
        if !is_clear || !Sheet::fits(&geometry) {
            return Ok(None);
        }
        Ok(Some(Figure { members, drawing, geometry }))
    }
}
