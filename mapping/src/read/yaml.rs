//! `mapping.yaml`: the mapping table with the names of its XML as keys. A tag has no effect.

use std::ops::Range;

use express_parser::{Excerpt, Source, Span};
use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Marker, Parser};

use super::table::{DEPTH, Node, Tree, attributes_of, is_description};
use super::word_of;
use crate::code;
use crate::findings::Findings;
use crate::word::Word;

/// How much aliases may repeat in all: bytes of text, with a few for each value.
const REPEATED: usize = 1 << 20;
const BYTES_PER_VALUE: usize = 16;

/// How far on in the file a word of a value is looked for. Quotes and escapes come between.
const REACH: usize = 200;

/// Positions in [`Document::values`], so that an alias is the very value that it names.
enum Value {
    Text(Excerpt),
    List(Vec<usize>),
    /// Keys and values by turns.
    Map(Vec<usize>),
}

struct Entry {
    value: Value,
    /// With aliases written out.
    size: usize,
    depth: usize,
}

/// A code, a place, and what is wrong there.
type Fault = (&'static str, usize, String);

pub(super) fn read(source: &Source, findings: &mut Findings) -> Tree {
    let mut document =
        Document { source, values: Vec::new(), roots: Vec::new(), cursor: (0, 0, 0) };
    let outcome = document.read();
    if let Err((code, at, message)) = &outcome {
        findings.push(findings.error(code, Span::new(*at..*at), message));
    }
    let mut tables = Vec::new();
    let name = Word { text: "mapping_table".into(), span: Span::default() };
    for &root in
        document.roots.iter().filter(|&&root| matches!(document.values[root].value, Value::Map(_)))
    {
        document.nodes(&name, root, &mut tables);
    }
    Tree { is_whole: outcome.is_ok() && !tables.is_empty(), tables }
}

struct Document<'a> {
    source: &'a Source,
    values: Vec<Entry>,
    roots: Vec<usize>,
    /// The last line and column that was asked for, and its offset.
    cursor: (usize, usize, usize),
}

impl Document<'_> {
    fn read(&mut self) -> Result<(), Fault> {
        // The lists and maps that are open, each with its anchor and its values so far.
        let (mut open, mut anchors) = (Vec::<(usize, Vec<usize>)>::new(), FxHashMap::default());
        let mut repeated = 0;
        for event in Parser::new_from_str(self.source.text()) {
            let (event, span) = event.map_err(|error| {
                (
                    code::SYNTAX,
                    self.offset(*error.marker()),
                    format!("this is not YAML: {}", error.info()),
                )
            })?;
            let at = self.offset(span.start);
            let too_deep = || (code::LIMIT, at, format!("values nest more than {DEPTH} deep"));
            let (anchor, done) = match event {
                Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == DEPTH => {
                    return Err(too_deep());
                }
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    open.push((anchor, Vec::new()));
                    continue;
                }
                Event::SequenceEnd | Event::MappingEnd => {
                    let Some((anchor, all)) = open.pop() else { continue };
                    (
                        anchor,
                        self.add(if event == Event::MappingEnd {
                            Value::Map(all)
                        } else {
                            Value::List(all)
                        }),
                    )
                }
                Event::Scalar(text, _, anchor, _) => {
                    let text = if ["~", "null"].contains(&&*text) { "" } else { &text };
                    (anchor, self.add(Value::Text(placed(text, self.source.text(), at))))
                }
                Event::Alias(anchor) => {
                    let named: usize = *anchors.get(&anchor).ok_or((
                        code::SYNTAX,
                        at,
                        "this alias stands within what it names".into(),
                    ))?;
                    repeated += self.values[named].size;
                    if repeated > REPEATED {
                        return Err((
                            code::LIMIT,
                            at,
                            format!("aliases repeat more than {} MiB", REPEATED >> 20),
                        ));
                    }
                    (0, named)
                }
                _ => continue,
            };
            if open.len() + self.values[done].depth > DEPTH {
                return Err(too_deep());
            } else if anchor != 0 {
                anchors.insert(anchor, done);
            }
            open.last_mut().map_or(&mut self.roots, |parent| &mut parent.1).push(done);
        }
        Ok(())
    }

    fn add(&mut self, value: Value) -> usize {
        let (size, depth) = match &value {
            Value::Text(text) => (text.text().len(), 0),
            Value::List(all) | Value::Map(all) => {
                let entries = || all.iter().map(|&it| &self.values[it]);
                (
                    entries().map(|it| it.size).sum(),
                    1 + entries().map(|it| it.depth).max().unwrap_or(0),
                )
            }
        };
        self.values.push(Entry { value, size: size + BYTES_PER_VALUE, depth });
        self.values.len() - 1
    }

    /// Counts on from the last place where it can, since a whole file may be one line.
    fn offset(&mut self, marker: Marker) -> usize {
        let text = self.source.text();
        let line =
            self.source.line(marker.line() as u32).map_or(text.len()..text.len(), Span::range);
        let (column, from) = match self.cursor {
            (own, column, at) if own == marker.line() && column <= marker.col() => (column, at),
            _ => (0, line.start),
        };
        let found = text[from..line.end].char_indices().nth(marker.col() - column);
        let at = found.map_or(line.end, |(at, _)| from + at);
        self.cursor = (marker.line(), marker.col(), at);
        at
    }

    /// Adds the elements that `key: value` stands for: one, or one for each entry of a list.
    fn nodes(&self, key: &Word, value: usize, nodes: &mut Vec<Node>) {
        let mut node = Node::new(key.clone());
        match &self.values[value].value {
            Value::List(all) => return all.iter().for_each(|&each| self.nodes(key, each, nodes)),
            // An alternative that is only text says when it applies.
            Value::Text(text) if text.is_blank() || key.text.starts_with("alt_") => return,
            Value::Text(text) => node.text = text.clone(),
            Value::Map(all) => self.fill(&mut node, all),
        }
        nodes.push(node);
    }

    fn fill(&self, node: &mut Node, pairs: &[usize]) {
        for pair in pairs.chunks_exact(2) {
            let key = match &self.values[pair[0]].value {
                Value::Text(key) => word_of(key, key.text()),
                _ => Word { text: "?".into(), span: node.name.span },
            };
            match &self.values[pair[1]].value {
                _ if is_description(&key.text) => {}
                Value::Map(merged) if key.text == "<<" => self.fill(node, merged),
                Value::Text(text) if key.text == "content" => node.text = text.clone(),
                Value::Text(text)
                    if attributes_of(&node.name.text).contains(&key.text.as_str()) =>
                {
                    // A later key outranks one that was merged in.
                    node.attributes.retain(|it| it.0.text != key.text);
                    node.attributes.push((key, text.clone()));
                }
                _ => self.nodes(&key, pair[1], &mut node.children),
            }
        }
    }
}

/// A value, with each of its words at the place in the file where it comes next after `at`.
fn placed(value: &str, file: &str, mut at: usize) -> Excerpt {
    let mut excerpt = Excerpt::default();
    for piece in value.split_inclusive(char::is_whitespace) {
        let word = piece.trim_end();
        let mut origin: Range<usize> = at..at;
        if !word.is_empty() {
            let start = file.len() - file[at..].trim_start().len();
            let ahead = file.as_bytes()[start..]
                .windows(word.len())
                .take(REACH)
                .position(|it| it == word.as_bytes());
            origin = ahead.map_or(start..start, |ahead| start + ahead..start + ahead + word.len());
        }
        at = origin.end;
        excerpt.push(word, origin);
        excerpt.push(&piece[word.len()..], at..at);
    }
    excerpt
}
