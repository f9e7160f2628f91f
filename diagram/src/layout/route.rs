//! Gives the columns and channels their widths, and each line its corners.

use rustc_hash::FxHashMap;

use super::channel::{self, Net};
use super::{Cell, Frame, Geometry, MARGIN, Route, Wire};
use crate::diagram::Diagram;

/// The distance between tracks.
const TRACK: i32 = 9;

/// What a channel keeps free beside a column of boxes, for circles and marks, and beside any other.
const BOX_GAP: i32 = 18;
const GAP: i32 = 6;

/// A column, and the channel to its right.
#[derive(Default)]
struct Column {
    x: i32,
    width: i32,
    gap: i32,
    nets: Vec<Net>,
}

pub(super) fn finish(diagram: &Diagram, cells: &[Cell], wires: &[Wire]) -> Geometry {
    let all = || cells.iter().chain(wires.iter().flat_map(|wire| &wire.lanes));
    let mut columns = Vec::new();
    columns.resize_with(all().map(|cell| cell.column + 1).max().unwrap_or(0), || Column {
        gap: GAP,
        ..Column::default()
    });
    for cell in all() {
        columns[cell.column].width = columns[cell.column].width.max(cell.width);
    }
    for cell in cells {
        columns[cell.column].gap = BOX_GAP;
    }
    let nets = join_nets(&mut columns, cells, wires);
    let mut x = MARGIN;
    for column in &mut columns {
        column.x = if x == MARGIN { x } else { x + column.gap };
        let tracks = channel::assign_tracks(&mut column.nets);
        x = column.x + column.width + column.gap + tracks * TRACK;
    }

    let down = MARGIN - all().map(|cell| cell.y - cell.reach).min().unwrap_or(0);
    let mut routes = vec![Route::default(); diagram.lines.len()];
    for (wire, nets) in wires.iter().zip(&nets) {
        let (route, mut points) = (&mut routes[wire.line], corners(wire, nets, &columns, cells));
        if wire.is_reversed {
            points.reverse();
        }
        route.points.extend(points.into_iter().map(|(x, y)| (x, y + down)));
        if let Some(lane) = wire.lanes.iter().find(|lane| lane.width > 0) {
            route.label = (columns[lane.column].x, lane.y + down);
        }
    }
    let frame = |cell: &Cell| Frame {
        x: columns[cell.column].x,
        y: cell.y - cell.reach + down,
        width: cell.width,
        height: 2 * cell.reach,
    };
    Geometry {
        width: columns.last().map_or(MARGIN, |last| last.x + last.width) + MARGIN,
        height: all().map(|cell| cell.y + cell.reach).max().unwrap_or(0) + down + MARGIN,
        frames: cells.iter().take(diagram.nodes.len()).map(frame).collect(),
        routes,
        crossings: columns.iter().map(|column| channel::crossings(&column.nets)).sum(),
    }
}

/// The wire's height in each column, those of its ends included.
fn heights(wire: &Wire) -> Vec<i32> {
    let [left, right] = wire.ends;
    [left.y].into_iter().chain(wire.lanes.iter().map(|lane| lane.y)).chain([right.y]).collect()
}

/// Fills the channels with nets, and gives for each wire its net in each channel that it crosses.
fn join_nets(columns: &mut [Column], cells: &[Cell], wires: &[Wire]) -> Vec<Vec<usize>> {
    let mut trunks = FxHashMap::default();
    let nets_of = |wire: &Wire| {
        let mut own = Vec::new();
        for (step, pair) in heights(wire).windows(2).enumerate() {
            let column = cells[wire.ends[0].node].column + step;
            let nets = &mut columns[column].nets;
            let trunk = (wire.ends[0].trunk.filter(|_| step == 0))
                .or(wire.ends[1].trunk.filter(|_| step == wire.lanes.len()));
            let new = nets.len();
            let net = trunk.map_or(new, |trunk| *trunks.entry((column, trunk.id)).or_insert(new));
            nets.resize_with(new.max(net + 1), Net::default);
            let Net { left, right, .. } = &mut nets[net];
            for (side, y) in [(left, pair[0]), (right, pair[1])] {
                if side.last() != Some(&y) {
                    side.push(y);
                }
            }
            own.push(net);
        }
        own
    };
    wires.iter().map(nets_of).collect()
}

fn corners(wire: &Wire, nets: &[usize], columns: &[Column], cells: &[Cell]) -> Vec<(i32, i32)> {
    let [left, right] = wire.ends.map(|end| cells[end.node]);
    let mut points = vec![(columns[left.column].x + left.width, wire.ends[0].y)];
    for ((pair, &net), column) in heights(wire).windows(2).zip(nets).zip(&columns[left.column..]) {
        let (net, start) = (&column.nets[net], column.x + column.width + column.gap);
        let Some(track) = net.track else { continue };
        let (x, y) = (start + track * TRACK + TRACK / 2, pair[0] + net.sidestep);
        if net.sidestep != 0 {
            points.extend([(start - 2, pair[0]), (start - 2, y)]);
        }
        if y != pair[1] {
            points.extend([(x, y), (x, pair[1])]);
        }
    }
    points.push((columns[right.column].x, wire.ends[1].y));
    points
}
