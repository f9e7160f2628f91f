//! Files to clauses. The two readers find titles and sections; what a section says is read here.

mod page;
mod xml;

use express_parser::Span;

use crate::clause::{Body, Clause, ConstraintKind, Element};
use crate::code;
use crate::excerpt::Excerpt;
use crate::findings::Findings;
use crate::path::{self, is_name_part};
use crate::word::Word;

/// The clauses of a file, and whether all of them could be read.
pub(crate) fn clauses(text: &str, findings: &mut Findings) -> (Vec<Clause>, bool) {
    let is_xml =
        text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').starts_with('<');
    let (clauses, is_whole) =
        if is_xml { xml::read(text, findings) } else { (page::read(text, findings), true) };
    if clauses.is_empty() && findings.len() == 0 {
        let help = match is_xml {
            true => {
                "a module.xml has `ae` elements in its `mapping_table`; save a web page as text"
            }
            false => "each clause starts with a title such as `5.1.1 Product`",
        };
        let error = findings.error(code::SYNTAX, Span::default(), "this file holds no mapping");
        findings.push(error.with_help(help));
    }
    let is_whole = is_whole && !clauses.is_empty();
    (clauses, is_whole)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Section {
    Element,
    Source,
    Constraints(ConstraintKind),
    Path,
}

const KEYWORDS: [&str; 3] = ["IDENTICAL MAPPING", "NO MAPPING EXTENSION PROVIDED", "NO MAPPING"];

/// The body that a section now belongs to: that of the last attribute, if it is `in_attribute`.
fn open_body(clauses: &mut [Clause], in_attribute: bool) -> Option<&mut Body> {
    let clause = clauses.last_mut()?;
    match in_attribute {
        true => clause.attributes.last_mut().map(|attribute| &mut attribute.body),
        false => Some(&mut clause.body),
    }
}

fn add_section(body: &mut Body, section: Section, text: &Excerpt, findings: &mut Findings) {
    if text.is_blank() {
        return;
    }
    match section {
        Section::Source => {}
        Section::Path => body.current().paths.push(path::parse(text, findings)),
        Section::Constraints(kind) => {
            body.current().constraints.extend(names(text).into_iter().map(|name| (name, kind)));
        }
        Section::Element => {
            if body.current().element.is_some() {
                body.next_alternative();
            }
            let words = text.text().split_whitespace().collect::<Vec<_>>().join(" ");
            body.current().element = Some(if words == "PATH" {
                Element::Path(text.whole())
            } else if KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(&words)) {
                Element::Keyword
            } else {
                Element::Listed(path::parse(text, findings))
            });
        }
    }
}

/// The names in a section of rules or constraints. Each may be followed by a reference to a clause.
fn names(excerpt: &Excerpt) -> Vec<Word> {
    let text = excerpt.text();
    let mut names = Vec::new();
    for line in text.lines() {
        let words = line.split("--").next().unwrap_or_default().split(|c| !is_name_part(c));
        let is_reference = |word: &str| {
            !word.starts_with(char::is_alphabetic)
                || ["see", "clause", "and", "in", "of", "ISO", "TS"]
                    .iter()
                    .any(|filler| filler.eq_ignore_ascii_case(word))
        };
        names.extend(
            words.filter(|word| !is_reference(word)).map(|word| Word {
                text: word.to_owned(),
                span: excerpt.span(range_in(text, word)),
            }),
        );
    }
    names
}

/// Where `part`, which is a slice of `text`, lies in it.
fn range_in(text: &str, part: &str) -> std::ops::Range<usize> {
    let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
    start..start + part.len()
}

fn word_in(text: &str, part: &str) -> Word {
    Word { text: part.to_owned(), span: Span::new(range_in(text, part)) }
}
