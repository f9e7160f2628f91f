//! Prints logical lines within a width, with their remarks.

use super::layout::{self, Breaks, Node, SHORT, Shape};
use super::lines::{Line, Style};
use super::words::{Note, Word};
use crate::syntax::lexer::RemarkKind;
use crate::syntax::token::Kind;

const STEP: usize = 2;

pub(super) fn print(words: &[Word<'_>], lines: &[Line], width: usize, line_end: &str) -> String {
    let mut printer = Printer {
        words,
        width,
        line_end,
        out: String::new(),
        column: 0,
        margin: 0,
        pending: None,
        style: Style::Code,
    };
    for line in lines {
        printer.line(line);
    }
    printer.out + line_end
}

struct Printer<'a, 'w> {
    words: &'w [Word<'a>],
    width: usize,
    line_end: &'w str,
    out: String,
    column: usize,
    /// The indent of the line being written.
    margin: usize,
    /// The next word starts a line with this indent.
    pending: Option<usize>,
    style: Style,
}

/// What a node needs to know of its surroundings.
#[derive(Clone, Copy)]
struct Context {
    /// A line that the node breaks is indented at least so far.
    floor: usize,
    /// The width of what must follow the node on its last line.
    trail: usize,
}

impl Printer<'_, '_> {
    fn line(&mut self, line: &Line) {
        let (first, indent) = (&self.words[line.words.start], line.depth * STEP);
        // Remarks before the end of a block belong inside it.
        let closes = first.kind.text().starts_with("END") && first.kind != Kind::EndSchema
            || first.kind == Kind::Else;
        let has_gap = first.leading.iter().any(|note| note.line_ends > 1) || first.line_ends > 1;
        let mut needs_gap = line.stands_apart && !has_gap;
        for note in &first.leading {
            self.separate(
                note.line_ends,
                std::mem::take(&mut needs_gap),
                if closes { indent + STEP } else { indent },
            );
            self.note(note);
        }
        if first.kind == Kind::Eof {
            return;
        }
        let line_ends = match first.line_ends {
            0 if !first.leading.is_empty() && !closes => 0,
            line_ends => line_ends.clamp(1, if closes && first.leading.is_empty() { 1 } else { 2 }),
        };
        self.separate(line_ends, needs_gap, indent);
        (self.style, self.margin) = (line.style, indent);
        let tree = layout::tree(self.words, line.words.clone(), line.style);
        self.pending = None;
        // A broken condition is indented further than the block that it opens.
        let opens_block = matches!(
            first.kind,
            Kind::If
                | Kind::Repeat
                | Kind::Case
                | Kind::Alias
                | Kind::Function
                | Kind::Procedure
                | Kind::Rule
        );
        self.node(
            &tree,
            Context { floor: indent + if opens_block { 2 * STEP } else { STEP }, trail: 0 },
            true,
        );
    }

    /// Writes what goes before a remark or a line: a space, a line end, or a blank line too.
    fn separate(&mut self, line_ends: usize, needs_gap: bool, indent: usize) {
        if self.out.is_empty() {
            return;
        }
        if line_ends == 0 {
            return self.write(" ");
        }
        if line_ends > 1 || needs_gap {
            self.out += self.line_end;
        }
        self.new_line(indent);
    }

    fn new_line(&mut self, indent: usize) {
        self.out += self.line_end;
        self.out.extend(std::iter::repeat_n(' ', indent));
        (self.column, self.margin) = (indent, indent);
    }

    fn write(&mut self, text: &str) {
        self.out += text;
        match text.rfind(['\n', '\r']) {
            Some(end) => self.column = text[end + 1..].chars().count(),
            None => self.column += text.chars().count(),
        }
    }

    fn note(&mut self, note: &Note<'_>) {
        if note.kind == RemarkKind::Prose {
            self.out.truncate(self.out.trim_end_matches(' ').len());
        }
        self.write(note.text);
    }

    /// Writes a word. `is_placed` says that what goes before it has been written.
    fn word(&mut self, at: usize, floor: usize, is_placed: bool) {
        let word = &self.words[at];
        match self.pending.take().or(word.starts_line.then_some(floor)) {
            _ if is_placed => {}
            Some(indent) => {
                for note in &word.leading {
                    self.separate(note.line_ends, false, indent);
                    self.note(note);
                }
                self.separate(
                    if word.leading.is_empty() { 1 } else { word.line_ends },
                    false,
                    indent,
                );
            }
            None if word.spaced => self.write(" "),
            None => {}
        }
        let start = self.out.len();
        self.write(word.text);
        if word.is_reserved {
            self.out[start..].make_ascii_uppercase();
        }
        for note in &word.trailing {
            self.write(if note.kind == RemarkKind::Tail { "  " } else { " " });
            self.write(note.text);
        }
    }

    /// The column at which `node` would start.
    fn start_of(&self, node: &Node, floor: usize, is_placed: bool) -> usize {
        let word = &self.words[node.first];
        let new_line = self.pending.or(word.starts_line.then_some(floor)).filter(|_| !is_placed);
        new_line.unwrap_or(self.column + usize::from(word.spaced && !is_placed))
    }

    /// The indent of the line on which `node` starts.
    fn margin_of(&self, node: &Node, floor: usize, is_placed: bool) -> usize {
        self.pending
            .or(self.words[node.first].starts_line.then_some(floor))
            .filter(|_| !is_placed)
            .unwrap_or(self.margin)
    }

    /// The indent for breaks inside `node`. Very deep nests stop moving right.
    fn indent_in(&self, node: &Node, context: Context, is_placed: bool) -> usize {
        let indent = context.floor.max(self.margin_of(node, context.floor, is_placed) + STEP);
        indent.min(context.floor.max(self.width * 3 / 5))
    }

    fn node(&mut self, node: &Node, context: Context, is_placed: bool) {
        let fits = self.start_of(node, context.floor, is_placed) + node.width + context.trail
            <= self.width;
        match &node.shape {
            Shape::Word => self.word(node.first, context.floor, is_placed),
            Shape::Run(nodes) => self.run(nodes, context, is_placed),
            Shape::Brackets(nodes) if fits || nodes[1].width <= SHORT => {
                self.flat(node, context.floor, is_placed)
            }
            Shape::Brackets(nodes)
                if self.style == Style::Lists && self.words[node.first].kind == Kind::Open =>
            {
                self.list(nodes, context, is_placed)
            }
            Shape::Brackets(nodes) => self.brackets(nodes, context, is_placed),
            Shape::Parts(..) if fits => self.flat(node, context.floor, is_placed),
            Shape::Parts(breaks, parts) => {
                let indent = self.indent_in(node, context, is_placed);
                self.parts(*breaks, parts, indent, context, is_placed);
            }
        }
    }

    fn flat(&mut self, node: &Node, floor: usize, is_placed: bool) {
        let nodes = match &node.shape {
            Shape::Word => return self.word(node.first, floor, is_placed),
            Shape::Run(nodes) | Shape::Parts(_, nodes) => &nodes[..],
            Shape::Brackets(nodes) => &nodes[..],
        };
        for (nth, node) in nodes.iter().enumerate() {
            self.flat(node, floor, is_placed && nth == 0);
        }
    }

    fn run(&mut self, nodes: &[Node], context: Context, is_placed: bool) {
        let (mut trails, mut trail) = (Vec::with_capacity(nodes.len()), context.trail);
        for node in nodes.iter().rev() {
            trails.push(trail);
            let word = &self.words[node.first];
            let own = usize::from(word.spaced)
                + if node.can_break() { node.head } else { node.width + trail };
            trail = if word.starts_line { 0 } else { own };
        }
        for (nth, (node, trail)) in nodes.iter().zip(trails.into_iter().rev()).enumerate() {
            // A long heading with no separator in it breaks between its words.
            let is_word = matches!(node.shape, Shape::Word) && self.words[node.first].spaced;
            if nth > 0
                && is_word
                && self.style == Style::Lists
                && self.column + 1 + node.width > self.width
            {
                self.pending = Some(context.floor);
            }
            self.node(node, Context { trail, ..context }, is_placed && nth == 0);
        }
    }

    fn brackets(&mut self, [open, inner, close]: &[Node; 3], context: Context, is_placed: bool) {
        self.node(open, context, is_placed);
        let inside = Context { trail: context.trail + 1, ..context };
        let (indent, needed) = (
            self.indent_in(inner, context, false),
            if inner.can_break() { inner.head } else { inner.width + inside.trail },
        );
        if self.column + needed > self.width && indent + STEP < self.column {
            self.pending = Some(indent);
        }
        self.node(inner, inside, false);
        self.node(close, context, false);
    }

    /// A list that does not fit starts a line, as in ISO's schemas, and its items stand in a column.
    fn list(&mut self, [open, inner, close]: &[Node; 3], context: Context, is_placed: bool) {
        let wraps_list = matches!(&inner.shape, Shape::Run(nodes) if self.words[nodes[0].first].kind == Kind::OneOf);
        let follows_word =
            self.words[open.first].spaced || self.words[open.first - 1].kind == Kind::Name;
        if follows_word && !wraps_list && !is_placed && self.pending.is_none() {
            self.pending = Some(context.floor.max(self.margin + STEP));
        }
        self.node(open, context, is_placed);
        let (inside, column) =
            (Context { trail: context.trail + 1, ..context }, self.column.min(self.width / 2));
        match &inner.shape {
            Shape::Parts(breaks, parts)
                if self.column + inner.width + inside.trail > self.width =>
            {
                self.parts(*breaks, parts, column, Context { floor: column, ..inside }, false);
            }
            _ => self.node(inner, inside, false),
        }
        self.node(close, context, false);
    }

    fn parts(
        &mut self,
        breaks: Breaks,
        parts: &[Node],
        indent: usize,
        context: Context,
        is_placed: bool,
    ) {
        for (nth, part) in parts.iter().enumerate() {
            let trail = if nth + 1 == parts.len() { context.trail } else { 0 };
            let (start, whole) = (self.start_of(part, indent, false), part.width + trail);
            let least = if part.can_break() { part.head } else { whole };
            let is_better_below = start + whole > self.width
                && indent < start
                && (indent + whole <= self.width || start + least.max(SHORT * 2) > self.width);
            if nth > 0 && (breaks == Breaks::Each || is_better_below)
                || self.words[part.first].starts_line && !(is_placed && nth == 0)
            {
                self.pending = self.pending.or(Some(indent));
            }
            let floor = if breaks == Breaks::Each { indent + STEP } else { context.floor };
            self.node(
                part,
                Context { floor: floor.min(context.floor.max(self.width * 3 / 5)), trail },
                is_placed && nth == 0,
            );
        }
    }
}
