//! Lines as wires that all run from left to right, whatever cycles the schema has.

use super::{Cell, label_cell};
use crate::diagram::{Diagram, Line, Shape, Stroke, Trunk};

/// How many columns of boxes fit a screen.
const EASY_COLUMNS: usize = 4;

/// A line, or one half of a line that returns to its own box.
pub(super) struct Wire {
    pub(super) line: usize,
    /// Whether the line runs from right to left.
    pub(super) is_reversed: bool,
    pub(super) is_thick: bool,
    /// The size of its label.
    pub(super) label: Cell,
    /// The left end and the right end.
    pub(super) ends: [End; 2],
    /// Its place in each column between its ends. The one with a width holds the label.
    pub(super) lanes: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) node: usize,
    /// Shared by the wires that leave the node as one.
    pub(super) trunk: Option<Trunk>,
    pub(super) y: i32,
}

/// The wires in the order of the lines, and how many nodes they add as the turning points of loops.
pub(super) fn of(diagram: &Diagram) -> (Vec<Wire>, usize) {
    let reversed = reversed(diagram);
    let (mut wires, mut turns) = (Vec::new(), 0);
    for (index, line) in diagram.lines.iter().enumerate() {
        let end = |node, trunk| End { node, trunk, y: 0 };
        let (from, to) = (end(line.from, line.trunk), end(line.to, None));
        let mut add = |ends, is_reversed, label| {
            let is_thick = line.stroke == Stroke::Thick;
            wires.push(Wire { line: index, is_reversed, is_thick, label, ends, lanes: Vec::new() });
        };
        if line.from == line.to {
            let turn = end(diagram.nodes.len() + turns, None);
            turns += 1;
            add([from, turn], false, label_cell(line));
            add([to, turn], true, Cell::default());
        } else {
            let ends = if reversed[index] { [to, from] } else { [from, to] };
            add(ends, reversed[index], label_cell(line));
        }
    }
    (wires, turns)
}

/// A graph without cycles.
struct Order {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
}

impl Order {
    fn new(nodes: usize) -> Self {
        Self { successors: vec![Vec::new(); nodes], predecessors: vec![Vec::new(); nodes] }
    }

    fn add(&mut self, left: usize, right: usize) {
        self.successors[left].push(right);
        self.predecessors[right].push(left);
    }
}

/// For each node, how many nodes the longest path from `start` to it has; 0 if there is none.
fn longest_paths(next: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut waiting, mut pending) = (vec![0; next.len()], vec![start]);
    while let Some(node) = pending.pop() {
        for &other in &next[node] {
            waiting[other] += 1;
            if waiting[other] == 1 {
                pending.push(other);
            }
        }
    }
    let (mut lengths, mut pending) = (vec![0; next.len()], vec![start]);
    lengths[start] = 1;
    while let Some(node) = pending.pop() {
        for &other in &next[node] {
            lengths[other] = lengths[other].max(lengths[node] + 1);
            waiting[other] -= 1;
            if waiting[other] == 0 {
                pending.push(other);
            }
        }
    }
    lengths
}

/// For each line, whether it runs from right to left: to avoid a cycle, or to keep a wide picture
/// from growing wider. The thick lines come first, so subtypes are always right of their supertypes.
fn reversed(diagram: &Diagram) -> Vec<bool> {
    let (mut order, mut columns) = (Order::new(diagram.nodes.len()), EASY_COLUMNS);
    let reverse = |line: &Line| {
        let ends = [line.from, line.to];
        let after = ends.map(|end| longest_paths(&order.successors, end));
        let before = ends.map(|end| longest_paths(&order.predecessors, end));
        let most = |lengths: &[usize]| lengths.iter().copied().max().unwrap_or(0);
        let (forward, backward) =
            (most(&before[0]) + most(&after[1]), most(&before[1]) + most(&after[0]));
        let is_attribute = line.trunk.is_none() && diagram.nodes[line.from].shape == Shape::Entity;
        let is_free = is_attribute && after[0][line.to] == 0 && most(&after[1]) > 1;
        let is_reversed = after[1][line.from] > 0 || is_free && forward > columns.max(backward);
        if line.from != line.to {
            order.add(ends[usize::from(is_reversed)], ends[usize::from(!is_reversed)]);
            columns = columns.max(if is_reversed { backward } else { forward });
        }
        is_reversed
    };
    diagram.lines.iter().map(reverse).collect()
}

/// How many lanes the wires need at the least, as the layout's work grows with that.
pub(super) fn least_lanes(wires: &[Wire], nodes: usize) -> usize {
    let mut order = Order::new(nodes);
    for wire in wires {
        order.add(wire.ends[0].node, wire.ends[1].node);
    }
    // A wire is at least as long as the longest path between its ends.
    let lanes_from = |(start, ends): (usize, &Vec<usize>)| {
        let lengths = longest_paths(&order.successors, start);
        ends.iter().map(|&end| 2 * lengths[end] - 3).sum::<usize>()
    };
    order.successors.iter().enumerate().map(lanes_from).sum()
}
