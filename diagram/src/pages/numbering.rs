//! Makes one diagram of the figures on each sheet, and gives the page references their numbers.

use rustc_hash::FxHashMap;

use super::drawing::{Goal, arriving_text, leaving_text};
use super::packing::Placed;
use super::parts::Parts;
use crate::diagram::{Diagram, Line, Partner, ReferenceId, Shape, Trunk};
use crate::layout::{Frame, Geometry, Route};

/// All that is known of one page reference.
struct Reference {
    id: ReferenceId,
    /// The pages that lead to it, in order.
    sources: Vec<usize>,
}

pub(super) fn pages(parts: &Parts, sheets: &[Vec<Placed>]) -> Vec<(Diagram, Geometry)> {
    let references = references(sheets);
    let page = |figures: &Vec<Placed>| {
        let mut diagram = Diagram::new(String::new());
        let mut geometry = Geometry::default();
        for placed in figures {
            let first_node = diagram.nodes.len();
            append(placed, &mut diagram, &mut geometry);
            for (node, goal) in &placed.figure.drawing.references {
                let node = &mut diagram.nodes[first_node + node];
                let Reference { id, sources } = &references[goal];
                if node.shape == Shape::Leaving {
                    node.text = leaving_text(parts, goal.part, id.page, id.number);
                    node.partner = Some(Partner::Onto(*id));
                } else {
                    node.text = arriving_text(parts, goal.part, id.page, id.number, sources);
                    node.partner = Some(Partner::From(*id, sources.clone()));
                }
            }
        }
        (diagram, geometry)
    };
    sheets.iter().map(page).collect()
}

/// The references of a page are numbered from its top to its foot.
fn references(sheets: &[Vec<Placed>]) -> FxHashMap<Goal, Reference> {
    let mut references = FxHashMap::default();
    for (page, figures) in (1..).zip(sheets) {
        let mut arriving: Vec<_> = with_shape(figures, Shape::Arriving).collect();
        arriving.sort_by_key(|(_, frame)| (frame.y, frame.x));
        for (number, (goal, _)) in (1..).zip(arriving) {
            let id = ReferenceId { page, number };
            references.insert(goal, Reference { id, sources: Vec::new() });
        }
    }
    for (page, figures) in (1..).zip(sheets) {
        for (goal, _) in with_shape(figures, Shape::Leaving) {
            references.entry(goal).and_modify(|reference| {
                if reference.sources.last() != Some(&page) {
                    reference.sources.push(page);
                }
            });
        }
    }
    references
}

/// The references of one kind on a sheet, each with its place there.
fn with_shape(figures: &[Placed], shape: Shape) -> impl Iterator<Item = (Goal, Frame)> {
    figures.iter().flat_map(move |placed| {
        let drawing = &placed.figure.drawing;
        let all = drawing.references.iter();
        let chosen = all.filter(move |(node, _)| drawing.diagram.nodes[*node].shape == shape);
        chosen.map(|&(node, goal)| (goal, moved(placed.figure.geometry.frames[node], placed)))
    })
}

fn moved(frame: Frame, placed: &Placed) -> Frame {
    Frame { x: frame.x + placed.x, y: frame.y + placed.y, ..frame }
}

fn append(placed: &Placed, diagram: &mut Diagram, geometry: &mut Geometry) {
    let (first_node, first_line) = (diagram.nodes.len(), diagram.lines.len());
    let drawn = &placed.figure.drawing.diagram;
    diagram.nodes.extend_from_slice(&drawn.nodes);
    diagram.lines.extend(drawn.lines.iter().map(|line| Line {
        from: first_node + line.from,
        to: first_node + line.to,
        trunk: line.trunk.map(|trunk| Trunk { id: first_line + trunk.id, ..trunk }),
        ..line.clone()
    }));
    let own = &placed.figure.geometry;
    let point = |&(x, y): &(i32, i32)| (x + placed.x, y + placed.y);
    geometry.frames.extend(own.frames.iter().map(|&frame| moved(frame, placed)));
    geometry.routes.extend(own.routes.iter().map(|route| Route {
        points: route.points.iter().map(point).collect(),
        label: point(&route.label),
    }));
    geometry.width = geometry.width.max(placed.x + own.width);
    geometry.height = geometry.height.max(placed.y + own.height);
}
