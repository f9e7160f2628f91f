//! Some parts as a diagram of their own, in which lines to and from other parts end in page references.
//!
//! The pages have no numbers yet. So each reference gets a text that is at least as large as its
//! final one, and the layout stays valid when that is filled in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::Parts;
use crate::diagram::{Diagram, Line, Node, Shape, Stroke, Trunk};

/// The most characters in a row of a name: in a reference that leaves, and in a continuation. The
/// latter is narrow, so that two long lists fit side by side.
const NAME_ROW: usize = 32;
const CONTINUED_ROW: usize = 14;

/// Stands for the number of a reference. A third digit would fit within the padding of its box.
const SOME_NUMBER: usize = 99;

/// What a page reference leads to. Thick lines and thin ones have a reference each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub(super) part: usize,
    pub(super) is_thick: bool,
}

impl Goal {
    fn of(line: &Line) -> Self {
        Self { part: line.to, is_thick: line.stroke == Stroke::Thick }
    }
}

pub(super) struct Drawing {
    pub(super) diagram: Diagram,
    /// The nodes that are page references, each with what it leads to.
    pub(super) references: Vec<(usize, Goal)>,
}

/// What is known of the pages while parts are being grouped.
pub(super) struct Outlook<'a> {
    /// For each part, its figure. No more pages refer to a box than figures do.
    pub(super) figure_of: &'a (dyn Fn(usize) -> usize + Sync),
    /// There will be no more pages than this.
    pub(super) most_pages: usize,
}

struct Builder<'a> {
    parts: &'a Parts,
    outlook: &'a Outlook<'a>,
    drawing: Drawing,
    /// The node of each member, and of each supertype from another schema.
    nodes: FxHashMap<usize, usize>,
    /// The node that ends the lines from one box to something that is no member. Boxes do not share
    /// these, which spares long lines across the page.
    ends: FxHashMap<(usize, Goal), usize>,
}

pub(super) fn draw(parts: &Parts, members: &[usize], outlook: &Outlook<'_>) -> Drawing {
    let mut builder = Builder {
        parts,
        outlook,
        drawing: Drawing { diagram: Diagram::new(String::new()), references: Vec::new() },
        nodes: FxHashMap::default(),
        ends: FxHashMap::default(),
    };
    for &member in members {
        builder.node(member);
    }
    let mut own: Vec<_> = members.iter().flat_map(|&member| &parts[member].lines).collect();
    own.sort_unstable();
    let mut lines: Vec<_> = own.into_iter().map(|&at| builder.line(&parts.lines[at])).collect();
    for &member in members {
        lines.extend(
            [true, false]
                .into_iter()
                .filter_map(|is_thick| builder.arrival(Goal { part: member, is_thick })),
        );
    }
    builder.drawing.diagram.lines = in_layout_order(lines);
    builder.drawing
}

impl Builder<'_> {
    fn node(&mut self, original: usize) -> usize {
        let add = || self.drawing.diagram.add(self.parts.nodes[original].clone());
        *self.nodes.entry(original).or_insert_with(add)
    }

    fn is_member(&self, node: usize) -> bool {
        self.parts.is_part(node) && self.nodes.contains_key(&node)
    }

    fn line(&mut self, line: &Line) -> Line {
        let from = self.node(line.from);
        let to = if self.is_member(line.to) { self.node(line.to) } else { self.end(line) };
        Line { from, to, ..line.clone() }
    }

    fn end(&mut self, line: &Line) -> usize {
        let goal = Goal::of(line);
        *self.ends.entry((line.from, goal)).or_insert_with(|| {
            let Drawing { diagram, references } = &mut self.drawing;
            if !self.parts.is_part(line.to) {
                return diagram.add(self.parts.nodes[line.to].clone());
            }
            let text = leaving_text(self.parts, line.to, self.outlook.most_pages, SOME_NUMBER);
            references.push((diagram.nodes.len(), goal));
            diagram.add(Node::new(Shape::Leaving, text))
        })
    }

    /// Adds the reference at which lines from other pages arrive, if any do, and gives its line.
    fn arrival(&mut self, goal: Goal) -> Option<Line> {
        let parts = self.parts;
        let arriving = parts[goal.part].arriving.iter().map(|&line| &parts.lines[line]);
        let outer = arriving.filter(|line| Goal::of(line) == goal && !self.is_member(line.from));
        let figures: FxHashSet<_> = outer.map(|line| (self.outlook.figure_of)(line.from)).collect();
        if figures.is_empty() {
            return None;
        }
        let page = self.outlook.most_pages;
        let sources = vec![page; figures.len()];
        let text = arriving_text(parts, goal.part, page, SOME_NUMBER, &sources);
        let to = self.node(goal.part);
        let Drawing { diagram, references } = &mut self.drawing;
        if parts.is_continuation(goal.part) {
            diagram.nodes[to].text = text;
            references.push((to, goal));
            return None;
        }
        let from = diagram.add(Node::new(Shape::Arriving, text));
        references.push((from, goal));
        let stroke = if goal.is_thick { Stroke::Thick } else { Stroke::Normal };
        Some(Line { from, to, stroke, label: Vec::new(), trunk: None })
    }
}

/// The layout wants thick lines first, and the lines of a trunk in a row, named by their position.
fn in_layout_order(mut lines: Vec<Line>) -> Vec<Line> {
    lines.sort_by_key(|line| (line.stroke != Stroke::Thick, line.trunk.map(|trunk| trunk.id)));
    let mut positions = FxHashMap::default();
    for (position, line) in lines.iter_mut().enumerate() {
        if let Some(Trunk { id, .. }) = &mut line.trunk {
            *id = *positions.entry(*id).or_insert(position);
        }
    }
    lines
}

/// `page, number name`
pub(super) fn leaving_text(parts: &Parts, goal: usize, page: usize, number: usize) -> String {
    if parts.is_continuation(goal) {
        return format!("{page}, {number} continued");
    }
    format!("{page}, {number} {}", in_rows(&parts[goal].name, NAME_ROW))
}

/// `page, number (sources)`. With fewer sources it is never wider, and never has more rows.
pub(super) fn arriving_text(
    parts: &Parts,
    goal: usize,
    page: usize,
    number: usize,
    sources: &[usize],
) -> String {
    // The first row also has the page and the number, which take the room of two sources.
    const FIRST_ROW: usize = 4;
    const LATER_ROWS: usize = FIRST_ROW + 2;
    let mut text = format!("{page}, {number} (");
    for (nth, source) in sources.iter().enumerate() {
        text += match nth {
            0 => "",
            _ if nth % LATER_ROWS == FIRST_ROW => ",\n",
            _ => ", ",
        };
        text += &source.to_string();
    }
    text.push(')');
    if parts.is_continuation(goal) {
        text.extend(["\n", &in_rows(&parts[goal].name, CONTINUED_ROW), "\ncontinued"]);
    }
    text
}

/// `name` in rows of about equal length, broken after underscores.
fn in_rows(name: &str, longest: usize) -> String {
    let even = name.len().div_ceil(name.len().div_ceil(longest).max(1));
    let mut text = String::new();
    let mut row = 0;
    for word in name.split_inclusive('_') {
        if row >= even || row > 0 && row + word.len() > longest {
            text.push('\n');
            row = 0;
        }
        text += word;
        row += word.len();
    }
    text
}
