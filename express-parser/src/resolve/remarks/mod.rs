//! Remarks become documentation.
//!
//! A tagged remark describes what its tag names. An untagged one describes the item that it follows
//! on the same line, or else the item that starts on the next line. Where a tag goes on past what is
//! declared, as to a note or an informal proposition, the rest of it labels the remark.

mod prose;
mod tags;

use std::iter::Peekable;

use express_host::order;
pub(crate) use tags::{annotation, split};

use super::Resolver;
use crate::model::{
    AlgorithmId, AttributeId, Declaration, EntityId, FileId, Library, SchemaId, TypeId, Underlying,
};
use crate::source::{Span, unix_lines};
use crate::syntax::characters::is_blank;
use crate::syntax::lexer::{Remark, RemarkKind};

/// Something that can have documentation.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Schema(SchemaId),
    Declaration(Declaration),
    Attribute(AttributeId),
    Item(TypeId, usize),
    Where(Declaration, usize),
    Unique(EntityId, usize),
    /// By its position among the parameters and then the locals.
    Variable(AlgorithmId, usize),
}

impl Library {
    /// The schemas of each file.
    pub(crate) fn schemas_by_file(&self) -> Vec<(FileId, Vec<SchemaId>)> {
        let mut schemas = self.schemas();
        self.files()
            .map(|file| {
                (file, schemas.by_ref().take(self.files[file.index()].schemas.len()).collect())
            })
            .collect()
    }

    fn document(&mut self, subject: Subject, text: &str) {
        let doc = match subject {
            Subject::Schema(id) => &mut self.schemas[id.index()].doc,
            Subject::Declaration(declaration) => &mut self.header_mut(declaration).doc,
            Subject::Attribute(id) => &mut self.attributes[id.index()].doc,
            Subject::Unique(id, nth) => &mut self.entities[id.index()].unique_rules[nth].doc,
            Subject::Where(Declaration::Entity(id), nth) => {
                &mut self.entities[id.index()].where_rules[nth].doc
            }
            Subject::Where(Declaration::Type(id), nth) => {
                &mut self.types[id.index()].where_rules[nth].doc
            }
            Subject::Where(Declaration::Algorithm(id), nth) => {
                &mut self.algorithms[id.index()].where_rules[nth].doc
            }
            Subject::Item(id, nth) => match &mut self.types[id.index()].underlying {
                Underlying::Enumeration(enumeration) => &mut enumeration.items[nth].doc,
                _ => return,
            },
            Subject::Variable(id, nth) => {
                let algorithm = &mut self.algorithms[id.index()];
                match nth.checked_sub(algorithm.parameters.len()) {
                    Some(local) => &mut algorithm.locals[local].doc,
                    None => &mut algorithm.parameters[nth].doc,
                }
            }
            Subject::Where(..) => return,
        };
        match (doc, dedent(text)) {
            (_, text) if !text.contains(char::is_alphanumeric) => {}
            (Some(doc), text) => doc.extend(["\n\n", &text]),
            (doc, text) => *doc = Some(text),
        }
    }

    /// All that can have documentation in `schemas`, with its text, ordered by where it starts.
    fn subjects(&self, schemas: &[SchemaId]) -> Vec<(Span, Subject)> {
        let mut subjects: Vec<_> =
            schemas.iter().map(|&id| (self[id].span, Subject::Schema(id))).collect();
        let mut pending: Vec<_> =
            schemas.iter().rev().flat_map(|&id| self[id].declarations.iter().rev()).collect();
        while let Some(&declaration) = pending.pop() {
            subjects.push((self[declaration].span, Subject::Declaration(declaration)));
            let where_rules = match declaration {
                Declaration::Entity(id) => {
                    subjects.extend(
                        self[id]
                            .attributes
                            .iter()
                            .map(|&id| (self[id].span, Subject::Attribute(id))),
                    );
                    subjects.extend(
                        self[id]
                            .unique_rules
                            .iter()
                            .enumerate()
                            .map(|(nth, rule)| (rule.span, Subject::Unique(id, nth))),
                    );
                    &self[id].where_rules[..]
                }
                Declaration::Type(id) => {
                    let items = self
                        .parts(Subject::Declaration(declaration))
                        .into_iter()
                        .filter(|(_, part)| matches!(part, Subject::Item(..)));
                    subjects.extend(items.map(|(name, item)| (name.place.span, item)));
                    &self[id].where_rules
                }
                Declaration::Algorithm(id) => {
                    pending.extend(self[id].declarations.iter().rev());
                    &self[id].where_rules
                }
                _ => &[],
            };
            subjects.extend(
                where_rules
                    .iter()
                    .enumerate()
                    .map(|(nth, rule)| (rule.span, Subject::Where(declaration, nth))),
            );
        }
        order::sort_by_key(&mut subjects, |(span, _)| span.start);
        subjects
    }
}

impl Resolver<'_> {
    pub(super) fn remarks(&mut self) {
        for (file, schemas) in self.library.schemas_by_file() {
            let parsed = std::sync::Arc::clone(&self.library.files[file.index()]);
            if parsed.remarks.is_empty() {
                continue;
            }
            let (text, subjects) = (parsed.source.text(), self.library.subjects(&schemas));
            let (mut remarks, mut annotations) =
                (parsed.remarks.iter().copied().peekable(), Vec::new());
            while let Some(remark) = remarks.next() {
                let (tag, body) = split(text, remark);
                let mut body = text[body.range()].to_owned();
                let (before, after) = subjects
                    .split_at(subjects.partition_point(|(span, _)| span.start < remark.span.start));
                let subject = if let Some(tag) = tag {
                    let (subject, rest) =
                        self.library.described(&schemas, remark.span, &text[tag.range()]);
                    if let Some(subject) = subject
                        && !rest.is_empty()
                    {
                        annotations.push((subject, tags::labelled(rest, &dedent(&body))));
                        continue;
                    }
                    subject
                } else if remark.kind == RemarkKind::Prose {
                    self.prose(&body, before, after.first());
                    None
                } else if remark.kind == RemarkKind::Tail && body.contains(['\n', '\r']) {
                    // Saving a page has moved this remark, so its place says nothing.
                    None
                } else if let Some(subject) = ended_on_line(text, remark.span, before) {
                    Some(subject)
                } else {
                    let span = join_tail_remarks(text, remark, &mut remarks, &mut body);
                    begun_on_next_line(text, span, after)
                };
                if let Some(subject) = subject {
                    self.library.document(subject, &body);
                }
            }
            // Notes and the like follow the description, wherever they stand.
            for (subject, text) in annotations {
                self.library.document(subject, &text);
            }
        }
    }
}

/// Tail remarks on lines in a row are one paragraph. This takes those that continue `first` from
/// `later`, adds their text to `body`, and gives the span of all.
fn join_tail_remarks(
    text: &str,
    first: Remark,
    later: &mut Peekable<impl Iterator<Item = Remark>>,
    body: &mut String,
) -> Span {
    let mut span = first.span;
    if first.kind != RemarkKind::Tail {
        return span;
    }
    while let Some(&next) = later.peek()
        && next.kind == RemarkKind::Tail
        && is_next_line(text, span.end, next.span.start)
        && let (None, untagged) = split(text, next)
    {
        body.extend(["\n", &text[untagged.range()]]);
        span.end = next.span.end;
        later.next();
    }
    span
}

/// What begins on the line after `remark`, if nothing stands before that on its own line.
fn begun_on_next_line(text: &str, remark: Span, after: &[(Span, Subject)]) -> Option<Subject> {
    let &(next, subject) = after.first()?;
    let ahead = text[..remark.start as usize].chars().rev();
    let starts_line = ahead.take_while(|&c| c != '\n' && c != '\r').all(is_blank);
    (starts_line && is_next_line(text, remark.end, next.start)).then_some(subject)
}

/// The attribute, item, rule or one-line declaration that ends on the line where `remark` starts.
fn ended_on_line(text: &str, remark: Span, before: &[(Span, Subject)]) -> Option<Subject> {
    let &(span, subject) = before.last()?;
    let between = text.get(span.end as usize..remark.start as usize)?;
    let is_punctuation = |c| is_blank(c) && c != '\n' && c != '\r' || matches!(c, ',' | ')' | ';');
    let is_long = matches!(subject, Subject::Declaration(_) | Subject::Schema(_))
        && text[span.range()].contains(['\n', '\r']);
    (between.chars().all(is_punctuation) && !is_long).then_some(subject)
}

/// Whether only blanks, with at most one line end among them, lie between two offsets.
fn is_next_line(text: &str, end: u32, start: u32) -> bool {
    text.get(end as usize..start as usize)
        .is_some_and(|gap| gap.chars().all(is_blank) && unix_lines(gap).matches('\n').count() <= 1)
}

/// `text` without the indent that its later lines share, and without blank lines around it.
fn dedent(text: &str) -> String {
    let text = unix_lines(text);
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared =
        text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> =
        text.lines().map(|line| line[indent(line).min(shared)..].trim_end()).collect();
    lines.join("\n").trim().to_owned()
}
