//! Remark tags, and the paths of names in them.

use super::Subject;
use crate::markup::starts_with_paragraph;
use crate::model::{Declaration, Library, Name, SchemaId, Target, Underlying};
use crate::source::Span;
use crate::syntax::lexer::{Remark, RemarkKind};

/// A remark's text without its delimiters, and its tag if it has one.
pub(crate) fn split(text: &str, remark: Remark) -> (Option<Span>, Span) {
    let whole = &text[remark.span.range()];
    let start = remark.span.start as usize
        + if whole.starts_with("(*") || whole.starts_with("--") { 2 } else { 0 };
    let closed = remark.kind != RemarkKind::Tail && whole.ends_with("*)");
    let end = (remark.span.end as usize - if closed { 2 } else { 0 }).max(start);
    let is_path = |tag: &&str| {
        !tag.is_empty()
            && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.:".contains(&byte))
    };
    match text[start..end]
        .strip_prefix('"')
        .and_then(|rest| Some(&rest[..rest.find('"')?]))
        .filter(is_path)
    {
        Some(tag) => (
            Some(Span::new(start + 1..start + 1 + tag.len())),
            Span::new(start + tag.len() + 2..end),
        ),
        None => (None, Span::new(start..end)),
    }
}

impl Library {
    /// The things directly inside `subject`, with their names.
    pub(crate) fn parts(&self, subject: Subject) -> Vec<(&Name, Subject)> {
        let mut parts = Vec::new();
        let Subject::Declaration(declaration) = subject else { return parts };
        let mut where_rules = &[][..];
        match declaration {
            Declaration::Entity(id) => {
                parts.extend(
                    self.lineage(id)
                        .into_iter()
                        .rev()
                        .flat_map(|owner| &self[owner].attributes)
                        .map(|&id| (&self[id].name, Subject::Attribute(id))),
                );
                let rules = self[id].unique_rules.iter().enumerate();
                parts.extend(rules.filter_map(|(nth, rule)| {
                    Some((rule.label.as_ref()?, Subject::Unique(id, nth)))
                }));
                where_rules = &self[id].where_rules;
            }
            Declaration::Type(id) => {
                if let Underlying::Enumeration(enumeration) = &self[id].underlying {
                    parts.extend(
                        enumeration
                            .items
                            .iter()
                            .enumerate()
                            .map(|(nth, item)| (&item.name, Subject::Item(id, nth))),
                    );
                }
                where_rules = &self[id].where_rules;
            }
            Declaration::Algorithm(id) => {
                parts.extend(
                    self[id]
                        .parameters
                        .iter()
                        .chain(&self[id].locals)
                        .enumerate()
                        .map(|(nth, variable)| (&variable.name, Subject::Variable(id, nth))),
                );
                parts.extend(
                    self[id]
                        .declarations
                        .iter()
                        .map(|&inner| (&self[inner].name, Subject::Declaration(inner))),
                );
                where_rules = &self[id].where_rules;
            }
            _ => {}
        }
        let rules = where_rules.iter().enumerate();
        parts.extend(rules.filter_map(|(nth, rule)| {
            Some((rule.label.as_ref()?, Subject::Where(declaration, nth)))
        }));
        parts
    }

    /// Follows the names of `path` from `subject`, as far as they are declared. Gives the last thing
    /// found and the rest of the path.
    pub(crate) fn follow<'p>(&self, mut subject: Subject, mut path: &'p str) -> (Subject, &'p str) {
        while !path.is_empty() {
            let (step, rest) = path.split_once('.').unwrap_or((path, ""));
            // Annotated EXPRESS marks labels as `wr:`, `ur:` or `ip:`.
            let (prefix, name) = step.split_once(':').unwrap_or(("", step));
            let found = match subject {
                _ if prefix.eq_ignore_ascii_case("ip") => None,
                Subject::Schema(schema) => {
                    let declaration = self.lookup(schema, name).map(Subject::Declaration);
                    declaration.or_else(|| self.item_in(schema, name))
                }
                Subject::Declaration(Declaration::Entity(entity))
                    if prefix.is_empty() && self.find_attribute(entity, name).is_some() =>
                {
                    self.find_attribute(entity, name).map(Subject::Attribute)
                }
                _ => {
                    self.parts(subject).into_iter().find(|part| part.0.is(name)).map(|part| part.1)
                }
            };
            let Some(found) = found else { break };
            (subject, path) = (found, rest);
        }
        (subject, path)
    }

    /// The item of that name, if just one of the schema's own enumerations has it.
    fn item_in(&self, schema: SchemaId, name: &str) -> Option<Subject> {
        let items = self.names.enumeration_items.get(&self.symbols.get(name))?;
        let mut own = items.iter().filter(|(ty, _)| self[*ty].scope.schema == schema);
        let (&(ty, position), None) = (own.next()?, own.next()) else { return None };
        Some(Subject::Item(ty, position as usize))
    }

    /// What the path of a cross-reference in a remark of `schema` means. It may leave out the schema,
    /// and end in something that is not declared.
    #[doc(hidden)]
    pub fn linked(&self, schema: SchemaId, path: &str) -> Option<Target> {
        let (first, rest) = path.split_once('.').unwrap_or((path, ""));
        let (schema, path) = self.find_schema(first).map_or((schema, path), |named| (named, rest));
        Some(match self.follow(Subject::Schema(schema), path) {
            (Subject::Schema(id), "") => Target::Schema(id),
            (Subject::Schema(_), _) => return None,
            (Subject::Declaration(it) | Subject::Where(it, _), _) => Target::Declaration(it),
            (Subject::Attribute(id), _) => Target::Attribute(id),
            (Subject::Item(ty, nth), _) => Target::EnumerationItem(ty, nth as u32),
            (Subject::Unique(id, _), _) => Target::Declaration(id.into()),
            (Subject::Variable(id, _), _) => Target::Declaration(id.into()),
        })
    }

    /// What the tag of the remark at `at` names, and the rest of the tag past that. It is read from the
    /// innermost scope outwards, and the reading that gets furthest wins.
    pub(crate) fn described<'p>(
        &self,
        schemas: &[SchemaId],
        at: Span,
        tag: &'p str,
    ) -> (Option<Subject>, &'p str) {
        let before = schemas.partition_point(|&id| self[id].span.start <= at.start);
        let schema = schemas.get(before.saturating_sub(1)).copied();
        let mut scopes: Vec<_> = schema.map(Subject::Schema).into_iter().collect();
        let mut inner = schema.map_or(&[][..], |id| &self[id].declarations);
        while let Some(&declaration) =
            inner[..inner.partition_point(|&id| self[id].span.start <= at.start)].last()
        {
            if !self[declaration].span.contains(at) {
                break;
            }
            scopes.push(Subject::Declaration(declaration));
            inner = declaration.as_algorithm().map_or(&[], |id| &self[id].declarations);
        }
        let (first, rest) = tag.split_once('.').unwrap_or((tag, ""));
        let named = schemas
            .iter()
            .copied()
            .find(|&id| self[id].name.is(first))
            .or_else(|| self.find_schema(first));
        let absolute = named.map(|id| self.follow(Subject::Schema(id), rest));
        let mut best = None;
        for (subject, rest) in
            scopes.into_iter().rev().map(|scope| self.follow(scope, tag)).chain(absolute)
        {
            if best.is_none_or(|(_, least): (Subject, &str)| rest.len() < least.len()) {
                best = Some((subject, rest));
            }
        }
        best.map_or((None, tag), |(subject, rest)| (Some(subject), rest))
    }
}

/// The label of a step that annotated EXPRESS adds to what a schema declares.
pub(crate) fn annotation(step: &str) -> Option<String> {
    let (prefix, name) = step.split_once(':').unwrap_or(("", step));
    let is_numbered = name.get(..2).is_some_and(|head| head.eq_ignore_ascii_case("ip"))
        && name[2..].parse::<u32>().is_ok();
    if is_numbered || prefix.eq_ignore_ascii_case("ip") {
        return Some(format!("Informal proposition {name}"));
    }
    let words = match name.strip_prefix("__") {
        Some("expressg") => "EXPRESS-G",
        Some("fund_cons") => "Fundamental concepts",
        Some(words) => words,
        None if name.eq_ignore_ascii_case("return") => "Result",
        None => return None,
    };
    let (first, others) = words.split_at_checked(1)?;
    Some(first.to_ascii_uppercase() + &others.replace('_', " "))
}

/// `text` under a label that is made of the `rest` of its tag.
pub(super) fn labelled(rest: &str, text: &str) -> String {
    if !text.contains(char::is_alphanumeric) {
        return String::new();
    }
    let step = |step: &str| {
        annotation(step).unwrap_or_else(|| step.rsplit(':').next().unwrap_or(step).to_owned())
    };
    let label = rest.split('.').map(step).collect::<Vec<_>>().join(", ");
    format!("*{label}:*{}{text}", if starts_with_paragraph(text) { " " } else { "\n\n" })
}
