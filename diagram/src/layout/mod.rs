//! Gives a diagram its geometry, from left to right.
//!
//! Boxes and labels stand in columns, where each has a stretch of height to itself. Lines cross a
//! column only horizontally, in a lane of their own, and change height only in the channels between
//! columns. So no box or label can overlap another, and no line can run through one.

mod channel;
mod layers;
mod ports;
mod route;
mod tree;
mod wires;

use express_host::threads;
use wires::Wire;

use crate::diagram::{Diagram, Line, Node, Shape};
use crate::{Error, font};

/// The distance between lines that leave one side of a box.
const PITCH: i32 = 16;
const MARGIN: i32 = 16;

/// On paper, the gap between two things in a column.
const CLOSE_GAP: i32 = 8;

/// For each box allowed: how many lines, and how many crossings of a column by a line.
const LINES_PER_BOX: usize = 3;
const LANES_PER_BOX: usize = 24;

/// The most layouts that are tried for one diagram, and the most lanes in all of them together.
const ATTEMPTS: usize = 16;
const LANES_TO_TRY: usize = 1500;

/// A [`Diagram`] with a place for everything.
#[derive(Clone, Debug)]
pub struct Layout<'a> {
    pub(crate) diagram: &'a Diagram,
    pub(crate) geometry: Geometry,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    pub(crate) width: i32,
    pub(crate) height: i32,
    /// For each of the diagram's nodes.
    pub(crate) frames: Vec<Frame>,
    /// For each of the diagram's lines.
    pub(crate) routes: Vec<Route>,
    pub(crate) crossings: i64,
}

/// How far apart boxes and lines are.
#[derive(Clone, Copy)]
pub(crate) enum Spacing {
    Screen,
    /// Closer, since a page has only so much room.
    Paper,
}

/// A diagram with the sizes of its boxes and the directions of its lines, but no places yet.
pub(crate) struct Sketch<'a> {
    diagram: &'a Diagram,
    cells: Vec<Cell>,
    wires: Vec<Wire>,
    lanes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) x: i32,
    pub(crate) y: i32,
    pub(crate) width: i32,
    pub(crate) height: i32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    /// Its corners, from start to end. The first and the last stretch are horizontal.
    pub(crate) points: Vec<(i32, i32)>,
    /// The point of the line at which its label starts.
    pub(crate) label: (i32, i32),
}

/// A place in a column: its middle, and how far it reaches above and below that.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    column: usize,
    y: i32,
    reach: i32,
    width: i32,
}

impl Diagram {
    /// Places the boxes and routes the lines. [`MAX_BOXES`](crate::MAX_BOXES) is the usual limit.
    ///
    /// # Errors
    /// If there are more than `max_boxes` boxes, or more or longer lines than go with so many. The
    /// limit also bounds the time that this takes.
    pub fn lay_out(&self, max_boxes: usize) -> Result<Layout<'_>, Error> {
        // Dagre recurses along paths.
        threads::on_large_stack(|| self.best_layout(max_boxes))
    }

    /// Whether it is small enough for [`lay_out`](Self::lay_out). This is much faster to find out.
    pub fn fits(&self, max_boxes: usize) -> bool {
        self.sketch_within(max_boxes).is_ok()
    }

    fn sketch_within(&self, max_boxes: usize) -> Result<Sketch<'_>, Error> {
        let (boxes, lines) = (self.box_count(), self.lines.len());
        if boxes > max_boxes || lines > max_boxes.saturating_mul(LINES_PER_BOX) {
            return Err(Error::TooLarge { boxes, lines });
        }
        let sketch = Sketch::of(self);
        if sketch.lanes > max_boxes.saturating_mul(LANES_PER_BOX) {
            return Err(Error::TooLarge { boxes, lines });
        }
        Ok(sketch)
    }

    fn best_layout(&self, max_boxes: usize) -> Result<Layout<'_>, Error> {
        let mut sketch = self.sketch_within(max_boxes)?;
        let mut best = sketch.arrange(Spacing::Screen, 0)?;
        for seed in 1..sketch.attempts() {
            if best.crossings == 0 {
                break;
            }
            let other = sketch.arrange(Spacing::Screen, seed)?;
            best = std::cmp::min_by_key(best, other, |geometry| geometry.crossings);
        }
        Ok(Layout { diagram: self, geometry: best })
    }

    /// Whether one box is at an end of every line, which leaves little to gain by reordering.
    fn is_star(&self) -> bool {
        self.lines.iter().all(|line| line.from == 0 || line.to == 0)
    }
}

impl<'a> Sketch<'a> {
    pub(crate) fn of(diagram: &'a Diagram) -> Self {
        let (wires, turns) = wires::of(diagram);
        let mut cells: Vec<_> = diagram.nodes.iter().map(node_cell).collect();
        cells.resize(cells.len() + turns, Cell::default());
        let lanes = wires::least_lanes(&wires, cells.len());
        ports::make_room(&mut cells, &wires);
        Self { diagram, cells, wires, lanes }
    }

    /// How many seeds are worth trying.
    fn attempts(&self) -> usize {
        if self.diagram.is_star() { 1 } else { (LANES_TO_TRY / self.lanes.max(1)).min(ATTEMPTS) }
    }

    /// The order within columns depends on where its search starts, which `seed` chooses. This
    /// needs a large stack.
    pub(crate) fn arrange(&mut self, spacing: Spacing, seed: usize) -> Result<Geometry, Error> {
        layers::place(&mut self.cells, &mut self.wires, spacing, seed).ok_or(Error::Layout)?;
        Ok(self.routed())
    }

    /// As [`arrange`](Self::arrange) for paper, but much faster, and as good only for a tree.
    pub(crate) fn arrange_as_tree(&mut self, seed: usize) -> Geometry {
        tree::place(&mut self.cells, &mut self.wires, seed);
        self.routed()
    }

    fn routed(&mut self) -> Geometry {
        let Self { diagram, cells, wires, .. } = self;
        ports::assign(diagram, cells, wires);
        ports::straighten(cells, wires);
        route::finish(diagram, cells, wires)
    }
}

impl Layout<'_> {
    /// The width and the height of the picture, in pixels.
    pub fn size(&self) -> (u32, u32) {
        (self.geometry.width.unsigned_abs(), self.geometry.height.unsigned_abs())
    }
}

fn node_cell(node: &Node) -> Cell {
    let caption = node.caption.as_deref().map_or(0, |text| font::width(text, font::SMALL));
    let rows = node.rows();
    let text =
        rows.iter().map(|row| font::width(row, node.shape.font_size())).fold(caption, i32::max);
    let (width, reach) = match node.shape {
        Shape::Junction => (0, 14),
        Shape::Entity | Shape::Defined => (text + 20, 14),
        Shape::Select | Shape::Enumeration | Shape::Simple => (text + 26, 13),
        Shape::Foreign(_) => (text + 24, 16),
        Shape::Leaving | Shape::Arriving => (text + 16, 10),
        Shape::Schema => (text + 20, 20),
        Shape::TotalOver => (text * 5 / 4 + 24, 18),
    };
    let more_rows = rows.len() as i32 - i32::from(caption == 0);
    Cell { width, reach: reach + more_rows * font::ROW / 2, ..Cell::default() }
}

fn label_cell(line: &Line) -> Cell {
    let widths = line.label.iter().map(|row| font::width(row, font::SMALL));
    let reach = line.label.len().div_ceil(2) as i32 * font::ROW;
    Cell { width: widths.max().unwrap_or(0), reach, ..Cell::default() }
}
