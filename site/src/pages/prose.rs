//! Sorts the remarks of a declaration or a schema into what a page shows in different places.

use express_parser::markup::{self, Block};

use super::Page;

/// How the label of an informal proposition starts. Its name follows, as `IP1`.
const PROPOSITION: &str = "Informal proposition ";

/// One of these marks a licence. The others only carry one on.
const LICENCE_WORDS: [&str; 4] =
    ["copyright", "permission is hereby", "permission notice", "licensed under"];
const LEGAL_WORDS: [&str; 5] = ["licence", "license", "warrant", "following notice", "rights"];

/// The remarks of a declaration.
#[derive(Default)]
pub(super) struct Prose<'a> {
    pub(super) description: String,
    pub(super) propositions: Vec<Proposition<'a>>,
}

/// A constraint that is stated only in words.
pub(super) struct Proposition<'a> {
    pub(super) name: &'a str,
    /// It has the notes on it too.
    pub(super) text: String,
}

impl<'a> Prose<'a> {
    /// A labelled remark goes on until the next label.
    pub(super) fn of(remarks: Option<&'a str>) -> Self {
        let mut prose = Self::default();
        let mut open = None;
        for paragraph in remarks.unwrap_or_default().split_inclusive("\n\n") {
            let mut shown = paragraph.to_owned();
            if let Some((label, text)) = markup::labelled(paragraph) {
                open = None;
                if let Some(rest) = label.strip_prefix(PROPOSITION) {
                    // A note on one is labelled `Informal proposition IP1, Note`.
                    let (name, kind) = rest.split_once(", ").unwrap_or((rest, ""));
                    open = Some(prose.position_of(name));
                    shown = match kind {
                        "" => text.to_owned(),
                        _ => paragraph.replacen(label, kind, 1),
                    };
                }
            }
            match open {
                Some(position) => prose.propositions[position].text += &shown,
                None => prose.description += &shown,
            }
        }
        prose
    }

    fn position_of(&mut self, name: &'a str) -> usize {
        self.propositions.iter().position(|known| known.name == name).unwrap_or_else(|| {
            self.propositions.push(Proposition { name, text: String::new() });
            self.propositions.len() - 1
        })
    }
}

impl Page<'_> {
    /// The blocks of a schema's remarks, with any licence among them folded.
    pub(super) fn schema_remarks(&mut self, mut blocks: &[Block]) {
        while let Some(start) = blocks.iter().position(|block| says(block, &LICENCE_WORDS)) {
            let (before, rest) = blocks.split_at(start);
            let length = rest.iter().take_while(|block| is_legal(block)).count();
            self.blocks(before);
            self.html.markup("<details><summary>Copyright and licence</summary>");
            self.blocks(&rest[..length]);
            self.html.markup("</details>\n");
            blocks = &rest[length..];
        }
        self.blocks(blocks);
    }
}

/// The blocks before the first labelled one.
pub(super) fn introduction(blocks: &[Block]) -> &[Block] {
    let is_labelled =
        |block: &Block| matches!(block, Block::Paragraph(text) if markup::labelled(text).is_some());
    &blocks[..blocks.iter().position(is_labelled).unwrap_or(blocks.len())]
}

fn text(block: &Block) -> String {
    match block {
        Block::Paragraph(text) | Block::Literal(text) => text.clone(),
        Block::List { items, .. } => items.iter().flat_map(|item| [&item.text, " "]).collect(),
        _ => String::new(),
    }
}

fn says(block: &Block, words: &[&str]) -> bool {
    let text = text(block).to_lowercase();
    words.iter().any(|word| text.contains(word))
}

/// Disclaimers are known by their capitals, whatever they say.
fn is_legal(block: &Block) -> bool {
    let text = text(block);
    let starts_in_capitals = text.split_whitespace().take(4).filter(is_in_capitals).count() == 4;
    starts_in_capitals || says(block, &LICENCE_WORDS) || says(block, &LEGAL_WORDS)
}

fn is_in_capitals(word: &&str) -> bool {
    word.contains(char::is_uppercase) && !word.contains(char::is_lowercase)
}
