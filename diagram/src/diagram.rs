//! A diagram before it has any geometry: the boxes and lines of EXPRESS-G.

use express_parser::model::{InterfaceKind, Target};

use crate::font;

/// Text with more characters is broken, where it has a place for that.
pub(crate) const ROW_LENGTH: usize = 24;

/// Boxes and the lines between them. [`Diagrams`](crate::Diagrams) makes them.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(crate) title: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    pub(crate) text: String,
    /// Smaller text below the name: an alias, or the declaring schema.
    pub(crate) caption: Option<String>,
    pub(crate) emphasis: Emphasis,
    pub(crate) target: Option<Target>,
    /// The other end of a page reference, once the pages have their numbers.
    pub(crate) partner: Option<Partner>,
}

/// A page reference as the standard names it: by its page, and its number on that page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ReferenceId {
    pub(crate) page: usize,
    pub(crate) number: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Partner {
    /// Of a line that leaves the page.
    Onto(ReferenceId),
    /// Of lines that arrive, as this reference, from these pages.
    From(ReferenceId, Vec<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Entity,
    Defined,
    Select,
    Enumeration,
    Simple,
    /// A declaration of another schema.
    Foreign(InterfaceKind),
    Schema,
    /// A subtype constraint's `TOTAL_OVER`.
    TotalOver,
    /// A point at which lines meet.
    Junction,
    /// A page reference: a line goes on on another page.
    Leaving,
    /// A page reference: lines arrive from other pages.
    Arriving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Emphasis {
    /// What the diagram is about.
    Focus,
    Plain,
    /// Shown only as the end of another's line, so its own lines are missing.
    Border,
}

/// A line, with a circle at `to` unless that is a junction.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) stroke: Stroke,
    /// Rows of text: the first half above the line, the rest below.
    pub(crate) label: Vec<String>,
    pub(crate) trunk: Option<Trunk>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    Normal,
    Dashed,
    Thick,
}

/// Lines with the same trunk leave their box as one, and branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Trunk {
    /// The position of its first line.
    pub(crate) id: usize,
    /// `1` for ONEOF, `&` for AND.
    pub(crate) mark: Option<char>,
}

impl Diagram {
    /// How many boxes it has.
    pub fn box_count(&self) -> usize {
        self.nodes.iter().filter(|node| node.shape != Shape::Junction).count()
    }

    pub(crate) fn new(title: String) -> Self {
        Self { title, nodes: Vec::new(), lines: Vec::new() }
    }

    pub(crate) fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds lines that leave `from` as one.
    pub(crate) fn branch(
        &mut self,
        from: usize,
        ends: &[usize],
        stroke: Stroke,
        mark: Option<char>,
    ) {
        let trunk = Some(Trunk { id: self.lines.len(), mark });
        self.lines.extend(ends.iter().map(|&to| Line {
            from,
            to,
            stroke,
            label: Vec::new(),
            trunk,
        }));
    }
}

impl Node {
    pub(crate) fn new(shape: Shape, text: String) -> Self {
        Self { shape, text, caption: None, emphasis: Emphasis::Plain, target: None, partner: None }
    }

    /// Its text, in two rows if that is a long `schema.name`. A page reference has its own line ends.
    pub(crate) fn rows(&self) -> Vec<&str> {
        match self.shape {
            Shape::Foreign(_) if self.text.len() > ROW_LENGTH => {
                self.text.split_inclusive('.').collect()
            }
            Shape::Leaving | Shape::Arriving => self.text.lines().collect(),
            _ => vec![&self.text],
        }
    }
}

impl Shape {
    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Self::Leaving | Self::Arriving)
    }

    pub(crate) fn font_size(self) -> i32 {
        if self.is_reference() { font::SMALL } else { font::NAME }
    }

    pub(crate) fn is_dashed(self) -> bool {
        matches!(
            self,
            Self::Defined
                | Self::Select
                | Self::Enumeration
                | Self::Foreign(InterfaceKind::Reference)
        )
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Entity => "entity",
            Self::Defined => "defined",
            Self::Select => "select",
            Self::Enumeration => "enumeration",
            Self::Simple => "simple",
            Self::Foreign(InterfaceKind::Use) => "used",
            Self::Foreign(InterfaceKind::Reference) => "referenced",
            Self::Schema => "schema",
            Self::TotalOver => "total-over",
            Self::Junction => "junction",
            Self::Leaving => "leaving",
            Self::Arriving => "arriving",
        }
    }
}
