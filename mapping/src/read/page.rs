//! Clause 5.1 as a browser saves it: numbered titles, and labelled sections under each.

use express_parser::{Excerpt, Span, closest};

use super::{Section, add_section, open_body, range_in, word_in};
use crate::clause::{AttributeClause, Body, Clause, ConstraintKind, Specification};
use crate::code;
use crate::findings::Findings;
use crate::path::is_name_part;

const LABELS: [(&str, Section); 10] = [
    ("MIM element", Section::Element),
    ("MIM elements", Section::Element),
    ("AIM element", Section::Element),
    ("Source", Section::Source),
    ("Rules", Section::Constraints(ConstraintKind::Rule)),
    ("Rule", Section::Constraints(ConstraintKind::Rule)),
    ("Constraint", Section::Constraints(ConstraintKind::SubtypeConstraint)),
    ("Constraints", Section::Constraints(ConstraintKind::SubtypeConstraint)),
    ("Reference path", Section::Path),
    ("Reference paths", Section::Path),
];

/// What starts a message that the publisher's tooling left in the page.
const MESSAGE: &str = "[warning:]";

pub(super) fn read(text: &str, findings: &mut Findings) -> Specification {
    let lines: Vec<_> = lines(text).collect();
    // A table of contents repeats the heading, and may repeat the titles after it.
    let is_heading = |line: &&str| numbered(line).is_some_and(|(number, _)| number == "5.1");
    let has_section = |line: &&str| labelled(line).is_some();
    let last_section = lines.iter().rposition(has_section).unwrap_or(lines.len());
    let start = lines[..last_section].iter().rposition(is_heading).unwrap_or(0);
    let mut page = Page { text, findings, clauses: Vec::new(), under: Under::Nothing, open: None };
    let mut after_blank = false;
    for (nth, line) in lines.iter().enumerate().skip(start) {
        if !line.is_empty() {
            let next = lines[nth + 1..].iter().find(|next| !next.is_empty());
            page.line(line, after_blank, next.copied().unwrap_or_default());
        }
        after_blank = line.is_empty();
    }
    page.close();
    // A module that only gathers others has the heading, and no clause.
    let is_whole = !page.clauses.is_empty() || lines.iter().any(is_heading);
    Specification { clauses: page.clauses, mentions: Vec::new(), is_whole }
}

/// The trimmed lines, without the tooling's messages.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    lines.map(move |line| line.split(MESSAGE).next().unwrap_or(line).trim_matches(is_padding))
}

/// The number and the title of a heading.
fn numbered(line: &str) -> Option<(&str, &str)> {
    let (number, title) = line.split_once(char::is_whitespace)?;
    let number = number.trim_end_matches('.');
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let title = title.trim_start();
    (number.contains('.') && number.split('.').all(is_digits) && title.starts_with(is_name_part))
        .then_some((number, title))
}

/// The section that a line opens, and the rest of the line.
fn labelled(line: &str) -> Option<(Section, &str)> {
    let (label, rest) = line.split_once(':')?;
    let is = |name: &str| {
        let mut words = label.split_whitespace();
        name.split(' ').all(|part| words.next().is_some_and(|word| word.eq_ignore_ascii_case(part)))
            && words.next().is_none()
    };
    LABELS.iter().find(|(name, _)| is(name)).map(|&(_, section)| (section, rest))
}

/// Whether a line reads as a sentence, and not as notation.
fn is_prose(line: &str) -> bool {
    let has_notation =
        ["=", "->", "<-", "*>", "<*", "--", "{", "[", ")/"].iter().any(|mark| line.contains(mark));
    let is_plain = |word: &&str| word.chars().all(char::is_alphabetic);
    line.starts_with('©')
        || line.starts_with("NOTE")
        || line.starts_with("EXAMPLE")
        || !has_notation && line.split_whitespace().filter(is_plain).count() >= 3
}

/// Whether a line heads an alternative, as `#2: if the date is known` does. In a path, the same
/// number stands before a bracket.
fn heads_alternative(line: &str, next: &str) -> bool {
    let Some((number, rest)) = line.strip_prefix('#').and_then(|line| line.split_once(':')) else {
        return false;
    };
    let precedes_element = matches!(labelled(next), Some((Section::Element, _)));
    number.chars().all(char::is_alphanumeric) && (precedes_element || is_prose(rest))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Under {
    /// Before the first title, or after the last.
    Nothing,
    Entity,
    Attribute,
    /// A title that was reported.
    Unreadable,
}

struct Page<'a> {
    text: &'a str,
    findings: &'a mut Findings,
    clauses: Vec<Clause>,
    under: Under,
    open: Option<(Section, Excerpt)>,
}

impl Page<'_> {
    fn span(&self, part: &str) -> Span {
        Span::new(range_in(self.text, part))
    }

    fn line(&mut self, line: &str, after_blank: bool, next: &str) {
        if let Some((number, title)) = numbered(line) {
            self.close();
            self.under = match number.strip_prefix("5.1.") {
                Some(rest) if rest.contains('.') => self.attribute_title(title),
                Some(_) => self.entity_title(title),
                None => Under::Nothing,
            };
        } else if matches!(self.under, Under::Nothing | Under::Unreadable) {
        } else if let Some((section, rest)) = labelled(line) {
            self.close();
            self.open = Some((section, Excerpt::default()));
            self.append(rest);
        } else if heads_alternative(line, next) {
            self.close();
            if let Some(body) = open_body(&mut self.clauses, self.under == Under::Attribute) {
                body.next_alternative();
            }
        } else if let Some(error) = self.misspelt_label(line) {
            self.close();
            self.findings.push(error);
            self.under = Under::Unreadable;
        } else {
            let ends = |&(section, _): &(Section, _)| {
                section == Section::Source && !line.contains("10303-")
                    || line.starts_with('©')
                    || after_blank && is_prose(line)
            };
            if self.open.as_ref().is_some_and(ends) {
                self.close();
            }
            if self.open.is_some() { self.append(line) } else { self.description(line) }
        }
    }

    fn misspelt_label(&self, line: &str) -> Option<express_parser::Diagnostic> {
        let label = line.split_once(':')?.0;
        let meant = closest(label, LABELS.iter().map(|(name, _)| *name))?;
        let message = format!("a clause has no section `{label}`");
        let error = self.findings.error(code::SYNTAX, self.span(label), message);
        Some(error.with_help(format!("did you mean `{meant}`?")))
    }

    fn append(&mut self, line: &str) {
        if let Some((_, excerpt)) = &mut self.open {
            let range = range_in(self.text, line);
            excerpt.push(line, range.clone());
            excerpt.push("\n", range.end..range.end);
        }
    }

    fn close(&mut self) {
        if let Some((section, excerpt)) = self.open.take()
            && let Some(body) = open_body(&mut self.clauses, self.under == Under::Attribute)
        {
            add_section(body, section, &excerpt, self.findings);
        }
    }

    /// Reads a line outside any section. It may say that the clause extends another module's.
    fn description(&mut self, line: &str) {
        if ["<=", "=>", "->", "<-"].iter().any(|link| line.contains(link))
            && line.split_whitespace().count() <= 5
        {
            self.findings.syntax(self.span(line), "this step is not under `Reference path:`");
            self.under = Under::Unreadable;
        }
        let (Under::Entity, Some(clause)) = (self.under, self.clauses.last_mut()) else { return };
        let words: Vec<_> =
            line.split(|c| !is_name_part(c)).filter(|word| !word.is_empty()).collect();
        let phrase = ["defined", "in", "the", "module"];
        if let Some(found) = words.windows(5).find(|five| five[..4] == phrase) {
            clause.extends = Some(word_in(self.text, found[4]));
        }
    }

    fn entity_title(&mut self, title: &str) -> Under {
        let name = title.split(|c| !is_name_part(c)).next().unwrap_or(title);
        if name != title {
            let message = "expected the name of one entity or subtype constraint as the title";
            self.findings.syntax(self.span(title), message);
        }
        let name = word_in(self.text, name);
        let (body, attributes) = (Body::default(), Vec::new());
        self.clauses.push(Clause { name, extends: None, body, attributes });
        Under::Entity
    }

    fn attribute_title(&mut self, title: &str) -> Under {
        let is_separator = |c: char| c.is_whitespace() || c == '(' || c == ')';
        let words: Vec<_> = title.split(is_separator).filter(|word| !word.is_empty()).collect();
        let (name, entity, target) = match words[..] {
            [name] => (name, None, None),
            [entity, "to", target, "as", name] => (name, Some(entity), Some(target)),
            _ => {
                let message =
                    "expected `attribute` or `Entity to Target (as attribute)` as the title";
                self.findings.syntax(self.span(title), message);
                return Under::Unreadable;
            }
        };
        // A redeclared attribute may be spelt out as `SELF\Supertype.attribute`.
        let group = crate::clause::group_in(name);
        let name = name.rsplit('.').next().unwrap_or(name);
        let word = |part| word_in(self.text, part);
        let attribute = AttributeClause {
            name: word(name),
            entity: entity.map(word),
            group: group.map(word),
            target: target.map(word),
            body: Body::default(),
        };
        let Some(clause) = self.clauses.last_mut() else {
            self.findings
                .syntax(self.span(title), "an attribute's clause comes before any entity's");
            return Under::Unreadable;
        };
        clause.attributes.push(attribute);
        Under::Attribute
    }
}
