//! Files to clauses. The readers find titles and sections; what a section says is read here.

mod links;
mod page;
mod table;
mod xml;
mod yaml;

use express_parser::identifier::part_numbers;
use express_parser::{Excerpt, Source, Span};

use crate::clause::{Body, Clause, ConstraintKind, Element, Specification};
use crate::code;
use crate::findings::Findings;
use crate::path::{self, is_name_part};
use crate::word::Word;

pub(crate) fn specification(
    source: &Source,
    is_page: bool,
    findings: &mut Findings,
) -> Specification {
    let text = source.text();
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let extension = source.path().extension().unwrap_or_default();
    let is_yaml = ["yaml", "yml"].iter().any(|it| extension.eq_ignore_ascii_case(it))
        || text.lines().any(|line| line.starts_with("ae:") || line.starts_with("sc:"));
    let before = findings.len();
    let (read, help) = if !is_page && start.starts_with('<') {
        (
            table::read(xml::read(text, findings), findings),
            "a module.xml has an element `mapping_table`",
        )
    } else if !is_page && is_yaml {
        (table::read(yaml::read(source, findings), findings), "a mapping.yaml has the key `ae`")
    } else {
        (page::read(text, findings), "each clause starts with a title such as `5.1.1 Product`")
    };
    if !read.is_whole && findings.len() == before {
        let error = findings.error(code::SYNTAX, Span::default(), "this file holds no mapping");
        findings.push(error.with_help(help));
    }
    read
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Section {
    Element,
    Source,
    Constraints(ConstraintKind),
    Path,
    /// The rest of a path that another module begins.
    Extension,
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
        Section::Source => {
            let placed = |(part, digits)| (part, text.span(range_in(text.text(), digits)));
            body.current().sources.extend(part_numbers(text.text()).map(placed));
        }
        Section::Path => body.current().paths.push(path::parse(text, false, findings)),
        Section::Extension => body.current().paths.push(path::parse(text, true, findings)),
        Section::Constraints(kind) => {
            let (alternative, (names, has_prose)) = (body.current(), names(text, findings));
            alternative.constraints.extend(names.into_iter().map(|name| (name, kind)));
            alternative.has_prose |= has_prose;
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
                Element::Listed(path::parse(text, false, findings))
            });
        }
    }
}

/// The names in a section of rules or constraints. Each may be followed by a reference to a clause.
/// Lines that are more than that get one warning, and it says whether there were any.
fn names(excerpt: &Excerpt, findings: &mut Findings) -> (Vec<Word>, bool) {
    const REFERENCE: [&str; 7] = ["see", "clause", "and", "in", "of", "ISO", "TS"];
    const ENGLISH: [&str; 14] =
        ["a", "an", "are", "as", "be", "by", "for", "if", "is", "not", "or", "shall", "the", "to"];
    let is_among = |word: &str, all: &[&str]| all.iter().any(|it| it.eq_ignore_ascii_case(word));
    let (text, mut names, mut prose) = (excerpt.text(), Vec::new(), None);
    for line in text.lines().map(|line| line.split("--").next().unwrap_or_default().trim()) {
        let words =
            line.split(|c| !is_name_part(c) && c != '.').map(|word| word.trim_end_matches('.'));
        let words: Vec<_> = words
            .filter(|word| word.starts_with(char::is_alphabetic) && !is_among(word, &REFERENCE))
            .collect();
        let is_sentence = words.len() > 1 && words.iter().any(|word| is_among(word, &ENGLISH))
            || line.split(',').any(|part| {
                part.split_whitespace()
                    .filter(|it| it.chars().all(char::is_alphabetic) && !is_among(it, &REFERENCE))
                    .count()
                    > 2
            });
        if is_sentence || words.iter().any(|word| word.contains('.')) {
            prose.get_or_insert(line);
        } else {
            names.extend(words.into_iter().map(|word| word_of(excerpt, word)));
        }
    }
    if let Some(line) = prose {
        let warning = findings.warning(
            code::NOT_UNDERSTOOD,
            word_of(excerpt, line).span,
            "this is not a list of names, so it is not checked",
        );
        findings.push(warning.with_help("name a rule or a subtype constraint of the MIM"));
    }
    (names, prose.is_some())
}

/// `part` is a slice of the excerpt's text.
fn word_of(excerpt: &Excerpt, part: &str) -> Word {
    Word { text: part.to_owned(), span: excerpt.span(range_in(excerpt.text(), part)) }
}

/// Where `part`, which is a slice of `text`, lies in it.
fn range_in(text: &str, part: &str) -> std::ops::Range<usize> {
    let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
    start..start + part.len()
}

fn word_in(text: &str, part: &str) -> Word {
    Word { text: part.to_owned(), span: Span::new(range_in(text, part)) }
}
