//! Has dagre choose each box's column, the order within columns, and the heights.

use std::panic::{self, AssertUnwindSafe};

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::{CLOSE_GAP, Cell, Spacing, Wire};

/// Each `seed` starts from another order, and 0 from that of the schema.
pub(super) fn place(
    cells: &mut [Cell],
    wires: &mut [Wire],
    spacing: Spacing,
    seed: usize,
) -> Option<()> {
    if cells.is_empty() {
        return Some(());
    }
    // Dagre has no way to fail but to panic.
    let work = || read(&laid_out(cells, wires, spacing, seed), cells, wires);
    panic::catch_unwind(AssertUnwindSafe(work)).ok()?
}

/// Widths are left out: the columns get theirs once the channels between them are routed.
fn laid_out(
    cells: &[Cell],
    wires: &[Wire],
    spacing: Spacing,
    seed: usize,
) -> Graph<NodeLabel, EdgeLabel> {
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for (index, cell) in shuffled(cells, seed) {
        let height = f64::from(2 * cell.reach);
        graph.set_node(key(index), Some(NodeLabel { width: 1.0, height, ..NodeLabel::default() }));
    }
    for (index, wire) in shuffled(wires, seed) {
        let label = EdgeLabel {
            width: if wire.label.width > 0 { 1.0 } else { 0.0 },
            height: f64::from(2 * wire.label.reach),
            weight: if wire.is_thick { 4 } else { 1 },
            labelpos: dagre::layout::types::LabelPos::Center,
            ..EdgeLabel::default()
        };
        let [left, right] = wire.ends.map(|end| key(end.node));
        graph.set_edge(left, right, Some(label), Some(&key(index)));
    }
    let (nodesep, edgesep) = match spacing {
        Spacing::Screen => (14.0, 10.0),
        Spacing::Paper => (f64::from(CLOSE_GAP), f64::from(CLOSE_GAP)),
    };
    let options = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep,
        edgesep,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));
    graph
}

fn shuffled<T>(items: &[T], seed: usize) -> Vec<(usize, &T)> {
    let mut items: Vec<_> = items.iter().enumerate().collect();
    let factor = (seed as u32).wrapping_mul(0x9e37_79b9);
    items.sort_by_key(|&(index, _)| (index as u32 + 1).wrapping_mul(factor));
    items
}

fn key(index: usize) -> String {
    format!("{index:06}")
}

fn read(graph: &Graph<NodeLabel, EdgeLabel>, cells: &mut [Cell], wires: &mut [Wire]) -> Option<()> {
    for (index, cell) in cells.iter_mut().enumerate() {
        let node = graph.node(&key(index))?;
        (cell.column, cell.y) = (usize::try_from(node.rank?).ok()?, node.y?.round() as i32);
    }
    for (index, wire) in wires.iter_mut().enumerate() {
        let [left, right] = wire.ends.map(|end| end.node);
        let edge = graph.edge(&key(left), &key(right), Some(&key(index)))?;
        let (first, last) = (cells[left].column + 1, cells[right].column);
        let inner = edge.points.get(1..edge.points.len().checked_sub(1)?)?;
        if inner.is_empty() || first + inner.len() != last {
            return None;
        }
        let lane = |(column, point): (usize, &dagre::Point)| {
            let has_label = edge.x.is_some_and(|x| (x - point.x).abs() < 1.0);
            let size = if has_label { wire.label } else { Cell::default() };
            Cell { column, y: point.y.round() as i32, ..size }
        };
        wire.lanes = (first..).zip(inner).map(lane).collect();
    }
    Some(())
}
