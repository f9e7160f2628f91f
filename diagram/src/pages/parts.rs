//! A diagram as the smallest parts that a page can hold: each a box, with the lines that leave it.
//!
//! A simple type or a declaration of another schema is no part. It is drawn again beside each
//! part that needs it, which takes no more room than a page reference would.

use express_parser::Library;
use express_parser::model::Target;
use rustc_hash::FxHashMap;

use crate::diagram::{Diagram, Line, Node, Shape, Stroke, Trunk};

/// Parts are known by the position of their box among the nodes.
pub(super) struct Parts {
    pub(super) nodes: Vec<Node>,
    /// The id of a trunk is only a name here, and no position.
    pub(super) lines: Vec<Line>,
    /// For each node, what it is as a part, if it is one.
    parts: Vec<Option<Part>>,
}

#[derive(Default)]
pub(super) struct Part {
    /// What a page reference calls it.
    pub(super) name: String,
    /// Those that leave it, and those that lead to it from a supertype of another schema.
    pub(super) lines: Vec<usize>,
    /// Those that lead to it from a part.
    pub(super) arriving: Vec<usize>,
}

impl std::ops::Index<usize> for Parts {
    type Output = Part;

    /// A node that is no part has no lines.
    fn index(&self, node: usize) -> &Part {
        static NONE: Part = Part { name: String::new(), lines: Vec::new(), arriving: Vec::new() };
        self.parts[node].as_ref().unwrap_or(&NONE)
    }
}

impl Parts {
    pub(super) fn of(whole: &Diagram, library: &Library) -> Self {
        let mut nodes = whole.nodes.clone();
        let mut lines = whole.lines.clone();
        let part = |node: &Node| {
            let name = match (node.shape, node.target) {
                (Shape::Simple | Shape::Foreign(_), _) => return None,
                (_, Some(Target::Declaration(it))) => crate::notation::name(&library[it].name),
                _ => "subtypes".to_owned(),
            };
            Some(Part { name, ..Part::default() })
        };
        let mut parts: Vec<_> = nodes.iter().map(part).collect();
        // A constraint on the subtypes of another schema's entity must be drawn once and whole. So
        // for its lines, a copy of that entity's box is a part.
        let mut copies = FxHashMap::default();
        for line in &mut lines {
            let is_constraint = line.trunk.is_some_and(|trunk| trunk.mark.is_some())
                || nodes[line.to].shape == Shape::TotalOver;
            if is_constraint && parts[line.from].is_none() {
                line.from = *copies.entry(line.from).or_insert_with(|| {
                    let copy = nodes[line.from].clone();
                    parts.push(Some(Part { name: copy.text.clone(), ..Part::default() }));
                    nodes.push(copy);
                    nodes.len() - 1
                });
            }
        }
        for (index, line) in lines.iter().enumerate() {
            let leaves_part = parts[line.from].is_some();
            if let Some(owner) = &mut parts[if leaves_part { line.from } else { line.to }] {
                owner.lines.push(index);
            }
            if leaves_part && let Some(end) = &mut parts[line.to] {
                end.arriving.push(index);
            }
        }
        Self { nodes, lines, parts }
    }

    pub(super) fn is_part(&self, node: usize) -> bool {
        self.parts[node].is_some()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| self.is_part(node))
    }

    /// The lines from `part` to other parts.
    pub(super) fn leaving(&self, part: usize) -> impl DoubleEndedIterator<Item = &Line> {
        let lines = self[part].lines.iter().map(|&line| &self.lines[line]);
        lines.filter(move |line| line.to != part && self.is_part(line.to))
    }

    /// Whether `part` only carries on the lines of a box that has too many for one page. Its own
    /// box is the page reference at which they arrive.
    pub(super) fn is_continuation(&self, part: usize) -> bool {
        self.nodes[part].shape == Shape::Arriving
    }

    /// The most lines of `part` that are of one kind: its attributes, or the branches of a trunk.
    pub(super) fn largest_bundle(&self, part: usize) -> Vec<usize> {
        let mut bundles = FxHashMap::<_, Vec<_>>::default();
        for &index in self[part].lines.iter().filter(|&&index| self.lines[index].from == part) {
            bundles.entry(self.lines[index].trunk.map(|trunk| trunk.id)).or_default().push(index);
        }
        bundles.into_values().max_by_key(|bundle| (bundle.len(), bundle[0])).unwrap_or_default()
    }

    /// Moves some lines of one bundle to a continuation, and puts a line to that in their place.
    /// A mark stands on both trunks, since `ONEOF (a, ONEOF (b, c))` is `ONEOF (a, b, c)`.
    pub(super) fn continue_elsewhere(&mut self, part: usize, moved: &[usize]) {
        let Some(&first) = moved.first() else { return };
        let (continuation, link) = (self.nodes.len(), self.lines.len());
        let Line { trunk, stroke, .. } = self.lines[first];
        let stroke = if stroke == Stroke::Thick { stroke } else { Stroke::Normal };
        self.lines.push(Line { from: part, to: continuation, stroke, label: Vec::new(), trunk });
        for &index in moved {
            self.lines[index].from = continuation;
            self.lines[index].trunk = trunk.map(|trunk| Trunk { id: link, ..trunk });
        }
        let name = self[part].name.clone();
        self.nodes.push(Node::new(Shape::Arriving, String::new()));
        self.parts.push(Some(Part { name, lines: moved.to_vec(), arriving: vec![link] }));
        if let Some(part) = &mut self.parts[part] {
            part.lines.retain(|line| !moved.contains(line));
            part.lines.push(link);
        }
    }

    /// All parts in the order of reading: entities before types, and after each part its subtypes
    /// and its continuations.
    pub(super) fn in_order(&self) -> Vec<usize> {
        let follows = |line: &Line| line.stroke == Stroke::Thick || self.is_continuation(line.to);
        let is_top =
            |&part: &usize| !self[part].arriving.iter().any(|&at| follows(&self.lines[at]));
        let mut pending: Vec<_> = self.all().filter(is_top).collect();
        pending.sort_by_key(|&part| self.nodes[part].shape != Shape::Entity);
        pending.reverse();
        let mut is_listed = vec![false; self.nodes.len()];
        let mut order = Vec::new();
        while let Some(part) = pending.pop() {
            if !std::mem::replace(&mut is_listed[part], true) {
                order.push(part);
                pending
                    .extend(self.leaving(part).filter(|line| follows(line)).map(|it| it.to).rev());
            }
        }
        order
    }
}
