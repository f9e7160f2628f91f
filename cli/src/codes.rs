//! The list of codes, each with its entry from the pages in `explain/`.

use express_host::codes::{self, Code, Grade};

/// Each subject's codes, and its page: a `## code` heading for each, and under it what it means.
const SUBJECTS: &[(&[Code], &str)] = &[
    (codes::schema::LIST, include_str!("../explain/schemas.md")),
    (codes::maintenance::LIST, include_str!("../explain/maintenance.md")),
    (codes::data::LIST, include_str!("../explain/data.md")),
    (codes::rule::LIST, include_str!("../explain/rules.md")),
    (codes::baseline::LIST, include_str!("../explain/baselines.md")),
    (codes::mapping::LIST, include_str!("../explain/mappings.md")),
    (codes::template::LIST, include_str!("../explain/templates.md")),
];

/// What a code means for one subject.
pub struct Entry {
    pub code: &'static str,
    pub grade: Grade,
    pub text: &'static str,
}

impl Entry {
    pub fn first_sentence(&self) -> String {
        let paragraph = self.text.split_once("\n\n").map_or(self.text, |(first, _)| first);
        let mut paragraph = paragraph.replace('\n', " ");
        paragraph.truncate(paragraph.find(". ").map_or(paragraph.len(), |end| end + 1));
        paragraph
    }
}

/// The headings of a page, each with the text under it.
fn sections(page: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = page.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    sections.map(|(heading, text)| (heading.trim(), text.trim()))
}

/// Every entry, subject by subject. A test shows that each page follows its list.
pub fn entries() -> impl Iterator<Item = Entry> {
    let pairs = SUBJECTS.iter().flat_map(|(list, page)| list.iter().zip(sections(page)));
    pairs.map(|(code, (_, text))| Entry { code: code.name, grade: code.grade, text })
}

/// In one sentence. A few codes are on schemas too, where they mean something else.
pub fn meaning_on_data(code: &str) -> String {
    let is_on_data =
        [codes::data::LIST, codes::rule::LIST].concat().iter().any(|it| it.name == code);
    let skipped =
        if is_on_data { codes::schema::LIST.len() + codes::maintenance::LIST.len() } else { 0 };
    let entry = entries().skip(skipped).find(|entry| entry.code == code);
    entry.map(|entry| entry.first_sentence()).unwrap_or_default()
}

/// The entries for `code`, or what to say if there is none.
pub fn find(code: &str) -> Result<Vec<Entry>, String> {
    express_project::levels::grades(code)?;
    Ok(entries().filter(|entry| entry.code == code).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_an_entry_and_every_entry_a_code() {
        for (list, page) in SUBJECTS {
            let names: Vec<_> = list.iter().map(|code| code.name).collect();
            let headings: Vec<_> = sections(page).map(|(heading, _)| heading).collect();
            assert_eq!(headings, names);
        }
        assert!(entries().all(|entry| !entry.text.is_empty()));
        assert_eq!(entries().count(), codes::ALL.concat().len());
    }
}
