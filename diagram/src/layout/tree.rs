//! Chooses columns and heights as for a tree, in a small part of the time that dagre takes.
//!
//! Filling pages takes thousands of trial layouts, and most of them are trees or nearly so. A
//! depth-first walk puts the boxes in order from top to bottom, each level with the wire by which
//! the walk reached it. Nothing overlaps, whatever the graph, but other wires may cross needlessly.

use super::{CLOSE_GAP, Cell, Wire};

/// How often each block is moved towards its neighbours.
const ROUNDS: usize = 3;

/// What stands at one height: a box, the lanes of a wire, or both.
struct Block {
    node: Option<usize>,
    wire: Option<usize>,
    y: i32,
    /// The next block in each of its columns, with the least distance to it.
    above: Vec<(usize, i32)>,
    below: Vec<(usize, i32)>,
}

struct Walk<'a> {
    wires: &'a [Wire],
    seed: usize,
    /// For each node, its wires.
    touching: Vec<Vec<usize>>,
    blocks: Vec<Block>,
    block_of_node: Vec<Option<usize>>,
    block_of_wire: Vec<Option<usize>>,
}

/// Each `seed` walks in another order, and 0 in that of the schema.
pub(super) fn place(cells: &mut [Cell], wires: &mut [Wire], seed: usize) {
    let mut touching = vec![Vec::new(); cells.len()];
    for (index, wire) in wires.iter().enumerate() {
        for end in wire.ends {
            touching[end.node].push(index);
        }
    }
    choose_columns(cells, wires, &touching);
    for wire in wires.iter_mut() {
        let [left, right] = wire.ends.map(|end| cells[end.node].column);
        let size = |column| if column + 1 == right { wire.label } else { Cell::default() };
        wire.lanes = (left + 1..right).map(|column| Cell { column, ..size(column) }).collect();
    }
    let mut walk = Walk {
        wires,
        seed,
        touching,
        blocks: Vec::new(),
        block_of_node: vec![None; cells.len()],
        block_of_wire: vec![None; wires.len()],
    };
    for node in 0..cells.len() {
        walk.visit(node, None);
    }
    walk.stack(cells);
    for _ in 0..ROUNDS {
        (0..walk.blocks.len()).for_each(|block| walk.sink(block));
    }
    for _ in 0..ROUNDS {
        let all = 0..walk.blocks.len();
        all.clone().rev().chain(all).for_each(|block| walk.settle(block));
    }
    for block in walk.blocks {
        if let Some(node) = block.node {
            cells[node].y = block.y;
        }
        if let Some(wire) = block.wire {
            wires[wire].lanes.iter_mut().for_each(|lane| lane.y = block.y);
        }
    }
}

/// Boxes get the even columns, which leaves the odd ones for labels.
fn choose_columns(cells: &mut [Cell], wires: &[Wire], touching: &[Vec<usize>]) {
    cells.iter_mut().for_each(|cell| cell.column = 0);
    // Wires form no cycle, and boxes only move to the right, so they come to rest.
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for wire in wires {
            let [left, right] = wire.ends.map(|end| end.node);
            let least = cells[left].column + 2;
            has_moved |= cells[right].column < least;
            cells[right].column = cells[right].column.max(least);
        }
    }
    // A box with most of its wires on its right moves up to them.
    let mut nodes: Vec<_> = (0..cells.len()).collect();
    nodes.sort_by_key(|&node| std::cmp::Reverse(cells[node].column));
    for node in nodes {
        let rights = touching[node].iter().map(|&wire| wires[wire].ends[1].node);
        let columns: Vec<_> = rights.filter(|&it| it != node).map(|it| cells[it].column).collect();
        if let Some(nearest) = columns.iter().min()
            && columns.len() * 2 > touching[node].len()
        {
            cells[node].column = nearest - 2;
        }
    }
}

impl Walk<'_> {
    fn other_end(&self, wire: usize, node: usize) -> usize {
        let [left, right] = self.wires[wire].ends.map(|end| end.node);
        if left == node { right } else { left }
    }

    /// Adds a block for the wire `by` and for `node`, and goes on from there if that is new.
    fn visit(&mut self, node: usize, by: Option<usize>) {
        let is_new = self.block_of_node[node].is_none();
        if !is_new && by.is_none() {
            return;
        }
        let block = Some(self.blocks.len());
        let own = is_new.then_some(node);
        self.blocks.push(Block { node: own, wire: by, y: 0, above: Vec::new(), below: Vec::new() });
        if let Some(wire) = by {
            self.block_of_wire[wire] = block;
        }
        if !is_new {
            return;
        }
        self.block_of_node[node] = block;
        let mut onward = self.touching[node].clone();
        if (node + 1).wrapping_mul(self.seed).wrapping_mul(0x9e37_79b9) & 0x8000 != 0 {
            onward.reverse();
        }
        // A box on the left that has wires of its own goes below all that is on the right.
        onward.sort_by_key(|&wire| {
            let left = self.wires[wire].ends[0].node;
            left != node && self.touching[left].len() > 1
        });
        for wire in onward {
            if self.block_of_wire[wire].is_none() {
                self.visit(self.other_end(wire, node), Some(wire));
            }
        }
    }

    /// Puts each block as high as those before it allow.
    fn stack(&mut self, cells: &[Cell]) {
        let columns = cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0);
        // For each column, its lowest block so far and how far that reaches.
        let mut lowest: Vec<Option<(usize, i32)>> = vec![None; columns];
        for block in 0..self.blocks.len() {
            let Block { node, wire, .. } = self.blocks[block];
            let lanes = wire.map_or(&[][..], |wire| &self.wires[wire].lanes);
            for cell in lanes.iter().chain(node.map(|node| &cells[node])) {
                let mut least = cell.reach;
                if let Some((above, reach)) = lowest[cell.column].replace((block, cell.reach)) {
                    let distance = reach + CLOSE_GAP + cell.reach;
                    self.blocks[above].below.push((block, distance));
                    self.blocks[block].above.push((above, distance));
                    least = self.blocks[above].y + distance;
                }
                self.blocks[block].y = self.blocks[block].y.max(least);
            }
        }
    }

    /// Moves a block down to the middle of the later blocks that its wires lead to, and out of the
    /// way of those above it. Stacking leaves a box far above a long row of its attributes.
    fn sink(&mut self, block: usize) {
        let own = &self.blocks[block];
        let wires = own.node.iter().flat_map(|&node| &self.touching[node]);
        let rightward = wires.filter(|&&wire| Some(self.wires[wire].ends[0].node) == own.node);
        let later = rightward.filter_map(|&wire| self.block_of_wire[wire]).filter(|&it| it > block);
        let mut y = own.y.max(self.middle(later).unwrap_or(own.y));
        for &(above, distance) in &own.above {
            y = y.max(self.blocks[above].y + distance);
        }
        self.blocks[block].y = y;
    }

    fn middle(&self, blocks: impl Iterator<Item = usize> + Clone) -> Option<i32> {
        let heights = blocks.map(|block| self.blocks[block].y);
        Some((heights.clone().min()? + heights.max()?) / 2)
    }

    /// Moves a block to the middle of what it leads to, or else level with what it comes from, as
    /// far as there is room.
    fn settle(&mut self, block: usize) {
        let own = &self.blocks[block];
        let wires = own.node.iter().flat_map(|&node| &self.touching[node]);
        let onward = wires.filter_map(|&wire| self.block_of_wire[wire]).filter(|&it| it != block);
        let ends = own.wire.iter().flat_map(|&wire| self.wires[wire].ends);
        let behind = ends.filter_map(|end| self.block_of_node[end.node]).filter(|&it| it != block);
        let Some(mut y) = self.middle(onward).or_else(|| self.middle(behind)) else { return };
        for &(below, distance) in &own.below {
            y = y.min(self.blocks[below].y - distance);
        }
        for &(above, distance) in &own.above {
            y = y.max(self.blocks[above].y + distance);
        }
        self.blocks[block].y = y;
    }
}
