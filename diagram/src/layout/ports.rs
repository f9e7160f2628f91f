//! Chooses where on a box each wire ends, and takes needless bends out of the wires.

use std::collections::BTreeMap;

use super::{Cell, PITCH, Wire};
use crate::diagram::{Diagram, Shape};

/// The least distance between a lane and whatever else is in its column.
const CLEARANCE: i32 = 7;

/// For each node and kind of end, its ports; each port with the wires that end at it.
fn sides(wires: &[Wire]) -> BTreeMap<(usize, usize), Vec<Vec<usize>>> {
    let mut sides = BTreeMap::<_, Vec<Vec<usize>>>::new();
    for (index, wire) in wires.iter().enumerate() {
        for (side, end) in wire.ends.iter().enumerate() {
            let ports = sides.entry((end.node, side)).or_default();
            let shared = ports
                .iter_mut()
                .find(|port| end.trunk.is_some() && wires[port[0]].ends[side].trunk == end.trunk);
            match shared {
                Some(port) => port.push(index),
                None => ports.push(vec![index]),
            }
        }
    }
    sides
}

/// Makes each node tall enough for its ports.
pub(super) fn make_room(cells: &mut [Cell], wires: &[Wire]) {
    for ((node, side), ports) in sides(wires) {
        let headroom: i32 = ports.iter().map(|port| headroom(&wires[port[0]], side)).sum();
        cells[node].reach = cells[node].reach.max((ports.len() as i32 * PITCH + headroom) / 2);
    }
}

/// What a port keeps free above it, so that its mark is not taken for the next one's.
fn headroom(wire: &Wire, side: usize) -> i32 {
    if wire.ends[side].trunk.is_some_and(|trunk| trunk.mark.is_some()) { PITCH / 2 } else { 0 }
}

/// Puts each port as near to its wire's next lane as the box and the other ports allow.
pub(super) fn assign(diagram: &Diagram, cells: &[Cell], wires: &mut [Wire]) {
    for ((node, side), ports) in sides(wires) {
        let cell = cells[node];
        let shape = diagram.nodes.get(node).map(|node| node.shape);
        let has_one_port = matches!(shape, Some(Shape::TotalOver | Shape::Junction));
        let play = if has_one_port { 0 } else { cell.reach - PITCH / 2 };
        let wish = |port: &[usize]| {
            let lanes = port.iter().map(|&wire| &wires[wire].lanes);
            let heights = lanes.map(|lanes| lanes[side * (lanes.len() - 1)].y);
            let nearest = heights.clone().min_by_key(|y| (y - cell.y).abs()).unwrap_or(cell.y);
            let mean = heights.map(i64::from).sum::<i64>() / port.len() as i64;
            (mean, if (nearest - cell.y).abs() <= play { nearest } else { mean as i32 })
        };
        let mut wishes: Vec<_> = ports.into_iter().map(|port| (wish(&port), port)).collect();
        wishes.sort();
        let heights: Vec<_> =
            wishes.iter().map(|it| PITCH + headroom(&wires[it.1[0]], side)).collect();
        let (mut top, mut below) = (cell.y - play, heights.iter().sum::<i32>());
        for (((_, wish), port), height) in wishes.into_iter().zip(&heights) {
            below -= height;
            let y = match heights.len() == 1 && (has_one_port || (wish - cell.y).abs() > play) {
                true => cell.y,
                false => wish.min(cell.y + play - below).max(top + height - PITCH),
            };
            for wire in port {
                wires[wire].ends[side].y = y;
            }
            top = y + PITCH;
        }
    }
}

/// Moves each lane to the height of the wire on one side of it, where nothing is in the way.
pub(super) fn straighten(cells: &[Cell], wires: &mut [Wire]) {
    let mut columns = BTreeMap::<usize, BTreeMap<i32, i32>>::new();
    for cell in cells.iter().chain(wires.iter().flat_map(|wire| &wire.lanes)) {
        columns.entry(cell.column).or_default().insert(cell.y, cell.reach);
    }
    // One move may clear the way for another.
    for _ in 0..3 {
        for wire in wires.iter_mut() {
            for at in (0..wire.lanes.len()).rev() {
                let left = at.checked_sub(1).map_or(wire.ends[0].y, |before| wire.lanes[before].y);
                let right = wire.lanes.get(at + 1).map_or(wire.ends[1].y, |next| next.y);
                // A trunk should branch in its first channel, so its lanes follow the far end.
                let wishes = match wire.ends.map(|end| end.trunk.is_some()) {
                    [true, _] => [right, right],
                    [_, true] => [left, left],
                    _ => [right, left],
                };
                let lane = &mut wire.lanes[at];
                shift(lane, wishes, columns.entry(lane.column).or_default());
            }
        }
    }
}

/// `column` gives the reach of what stands at each height.
fn shift(lane: &mut Cell, wishes: [i32; 2], column: &mut BTreeMap<i32, i32>) {
    column.remove(&lane.y);
    let room = lane.reach + CLEARANCE;
    let top = column.range(..lane.y).next_back().map_or(i32::MIN, |(y, reach)| y + reach + room);
    let bottom = column.range(lane.y..).next().map_or(i32::MAX, |(y, reach)| y - reach - room);
    lane.y = wishes.into_iter().find(|y| (top..=bottom).contains(y)).unwrap_or(lane.y);
    column.insert(lane.y, lane.reach);
}
