//! A template's page: its title, and the sections that define it. All other text is description.

use std::ops::Range;
use std::sync::Arc;

use super::messages::without_messages;
use express_parser::{Diagnostic, Source, Span};
use rustc_hash::FxHashSet;

use super::statements::Statements;
use super::tokens::MESSAGE;
use super::{Constraint, Name, Page, Parameter, Statement, TypeName, is_name_part, span_within};
use crate::code;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Inputs,
    References,
    Constraints,
    Path,
    Examples,
    Other,
}

const HEADINGS: [(&str, Section); 10] = [
    ("Input parameters", Section::Inputs),
    ("Reference parameters", Section::References),
    ("Uniqueness constraints", Section::Constraints),
    ("Instantiation path", Section::Path),
    ("Instance diagrams", Section::Examples),
    ("Example call", Section::Examples),
    ("Example calls", Section::Examples),
    ("Model diagrams", Section::Other),
    ("Characterizations", Section::Other),
    ("Characterisations", Section::Other),
];

/// What starts the table that repeats a path's assignments.
const SUMMARY: &str = "The following entities are instantiated";

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let trimmed = text.split(['\n', '\r']).map(|line| line.trim_start_matches('\u{feff}').trim());
    trimmed.filter(|line| !line.is_empty() && !line.starts_with(MESSAGE))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_part(c)).filter(|word| !word.is_empty())
}

/// The name after `Template:`, which starts a line or a cell of a table.
pub(crate) fn title(text: &str) -> Option<&str> {
    let mut cells = lines(text).flat_map(|line| line.split(['|', '\t']));
    cells.find_map(|cell| words(cell.trim_start().strip_prefix("Template:")?).next())
}

fn heading(line: &str) -> Option<Section> {
    let is = |name: &str| {
        line.len() < 2 * name.len()
            && words(line).map(str::to_ascii_lowercase).eq(words(name).map(str::to_ascii_lowercase))
            && line.starts_with(char::is_alphabetic)
    };
    let ends_section = line.starts_with('©') || words(line).take(5).eq(words(SUMMARY));
    let named = HEADINGS.iter().find(|(name, _)| is(name)).map(|&(_, section)| section);
    named.or((ends_section && !line.starts_with("--")).then_some(Section::Other))
}

fn starts_constraint(line: &str) -> bool {
    line.split_whitespace().take(2).eq(["Unique", "constraint:"])
}

/// Each section with the range of its text.
fn sections(text: &str) -> Vec<(Section, Range<usize>)> {
    let mut sections: Vec<(Section, Range<usize>)> = Vec::new();
    for line in lines(text) {
        let at = span_within(text, line).range();
        // A constraint under a misspelt heading would otherwise be lost without a word.
        let is_stray = starts_constraint(line)
            && sections.last().is_none_or(|last| last.0 != Section::Constraints);
        let opened = heading(line)
            .map(|section| (section, at.end))
            .or(is_stray.then_some((Section::Constraints, at.start)));
        if let Some((section, start)) = opened {
            if let Some((_, range)) = sections.last_mut() {
                range.end = at.start;
            }
            sections.push((section, start..text.len()));
        }
    }
    sections
}

pub(crate) fn parse(source: Arc<Source>) -> Page {
    let text = source.text();
    let mut page = Page {
        source: Arc::clone(&source),
        name: title(text).map(|name| Name::within(text, name)).unwrap_or_default(),
        inputs: Vec::new(),
        references: Vec::new(),
        constraints: Vec::new(),
        path: Vec::new(),
        faults: Vec::new(),
        examples: Vec::new(),
        example_faults: Vec::new(),
    };
    if page.name.text.is_empty() {
        page.fault(Span::default(), "this is no template page: it has no line `Template: NAME`");
        return page;
    }
    for (section, range) in sections(text) {
        match section {
            Section::Inputs | Section::References => {
                let text = without_messages(text, range.clone());
                let found: Vec<_> =
                    lines(&text[range]).filter_map(|line| page.parameter(&text, line)).collect();
                if section == Section::Inputs { &mut page.inputs } else { &mut page.references }
                    .extend(found);
            }
            Section::Constraints => page.read_constraints(text, &text[range]),
            Section::Path => page.read_path(&source, range),
            Section::Examples => page.read_examples(&source, range),
            Section::Other => {}
        }
    }
    if page.path.is_empty() && page.faults.is_empty() {
        page.fault(
            page.name.span,
            "this template has no statement under a heading `Instantiation path`",
        );
    }
    page
}

impl Page {
    fn fault(&mut self, span: Span, message: &str) {
        self.faults.push(Diagnostic::error(code::SYNTAX, &self.source, span, message));
    }

    /// Reads `name (Default=value,Type='TYPE', Optional)`. Any other line describes a parameter.
    fn parameter(&mut self, text: &str, line: &str) -> Option<Parameter> {
        let (name, fields) = line.split_once('(')?;
        let name = name.trim_end();
        let starts_with_field =
            fields.split_once('=').is_some_and(|(field, _)| words(field).count() <= 2);
        if name.is_empty() || !name.chars().all(is_name_part) || !starts_with_field {
            return None;
        }
        let mut parameter = Parameter {
            name: Name::within(text, name),
            ty: None,
            default: None,
            is_optional: false,
        };
        if read_fields(text, fields, &mut parameter).is_none() {
            parameter.ty = None;
            let message = "expected `name (Type='TYPE')`, with `Default=value,` before the type or `, Optional` after it";
            self.fault(span_within(text, line), message);
        }
        Some(parameter)
    }

    fn read_constraints(&mut self, text: &str, section: &str) {
        let titles: Vec<_> = lines(section)
            .filter(|line| starts_constraint(line))
            .map(|line| span_within(text, line))
            .collect();
        let end = span_within(text, section).end;
        for (nth, title) in titles.iter().enumerate() {
            let end = titles.get(nth + 1).map_or(end, |next| next.start);
            match constraint(text, &text[title.start as usize..end as usize]) {
                Some(constraint) => self.constraints.push(constraint),
                None => self.fault(
                    *title,
                    "expected `namely: PARAMETERS.` and then `template parameter: REFERENCE.` in this constraint",
                ),
            }
        }
        if let (None, Some(at)) = (titles.first(), section.find("namely:")) {
            let message = "a constraint starts with a line `Unique constraint: NAME`";
            self.fault(span_within(text, &section[at..at + "namely".len()]), message);
        }
    }

    fn read_path(&mut self, source: &Arc<Source>, range: Range<usize>) {
        let text = source.text();
        let is_prose = |line: &&str| {
            line.starts_with(char::is_alphabetic)
                && line.split_whitespace().count() > 3
                && !["=", "->", "--"].iter().any(|mark| line.contains(mark))
        };
        let Some(first) = lines(&text[range.clone()]).find(|line| !is_prose(line)) else { return };
        for statement in Statements::new(source, span_within(text, first).start as usize..range.end)
        {
            match statement {
                Ok(statement) => self.path.push(statement),
                Err(fault) => self.faults.push(*fault),
            }
        }
    }

    /// Reads the calls that start a line. A page prints its example twice, and it counts once.
    fn read_examples(&mut self, source: &Arc<Source>, range: Range<usize>) {
        let text = source.text();
        let (mut seen, mut read_to) = (FxHashSet::default(), 0);
        for line in lines(&text[range.clone()]) {
            let start = span_within(text, line).start as usize;
            if start < read_to
                || !line.strip_prefix('/').is_some_and(|rest| rest.starts_with(is_name_part))
            {
                continue;
            }
            let mut statements = Statements::new(source, start..range.end);
            let statement = statements.next();
            read_to = statements.offset();
            match statement {
                Some(Ok(Statement::Call(call))) if seen.insert(&text[start..read_to]) => {
                    self.examples.push(call)
                }
                Some(Err(fault)) if seen.insert(line) => self.example_faults.push(*fault),
                _ => {}
            }
        }
    }
}

/// Reads what follows a parameter's `(`. A default is not quoted, and may hold commas.
fn read_fields(text: &str, fields: &str, parameter: &mut Parameter) -> Option<()> {
    let is_quote = |c| matches!(c, '\'' | '‘' | '’' | '"');
    let (before, quoted) = fields.rmatch_indices("Type").find_map(|(at, word)| {
        let value = fields[at + word.len()..].trim_start().strip_prefix('=')?;
        Some((&fields[..at], value.trim_start().strip_prefix(is_quote)?))
    })?;
    let (ty, after) = quoted.split_once(is_quote)?;
    let mut names = words(ty).map(|word| Name::within(text, word));
    parameter.ty = Some(TypeName { keyword: names.next()?, names: names.collect() });
    for part in [before, after.trim_end().strip_suffix(')')?] {
        let is_separator = |c: char| c == ',' || c.is_whitespace();
        let mut part = part.trim_matches(is_separator);
        let ends_so =
            || part.strip_suffix("Optional").filter(|rest| rest.trim_end().ends_with(','));
        if let Some(rest) = part.strip_prefix("Optional").or_else(ends_so) {
            parameter.is_optional = true;
            part = rest.trim_matches(is_separator);
        }
        if !part.is_empty() {
            let value = part.strip_prefix("Default")?.trim_start().strip_prefix('=')?.trim_start();
            let unquoted =
                value.strip_prefix(is_quote).and_then(|rest| rest.strip_suffix(is_quote));
            parameter.default = Some(Name::within(text, unquoted.unwrap_or(value)));
        }
    }
    Some(())
}

/// Reads `… entity (Entity) … namely: a, b. … parameter: reference.`
fn constraint(text: &str, block: &str) -> Option<Constraint> {
    let (opening, rest) = block.split_once("namely:")?;
    let (list, closing) = rest.split_once(['.', ':'])?;
    let (list, closing) = match rest[list.len()..].starts_with('.') {
        true => (list, closing.split_once("parameter:")?.1),
        false => (list.split(['\n', '\r']).next()?, closing),
    };
    let name = |word| Name::within(text, word);
    let mut brackets = opening.match_indices('(').map(|(at, _)| opening.split_at(at));
    let entity = brackets.find(|(before, _)| before.trim_end().ends_with("entity"));
    Some(Constraint {
        entity: entity.and_then(|(_, after)| words(after).next()).map(name),
        parameters: words(list).map(name).collect(),
        reference: name(words(closing).next()?),
    })
}
