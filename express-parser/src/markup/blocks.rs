//! A remark's lines as paragraphs, lists, tables and literal text.

/// A part of a remark. All but `Literal` and `Aside` hold text for [`inlines`](super::inlines).
#[derive(Debug, PartialEq, Eq)]
pub enum Block {
    /// Running text. It has a line end only where its author's layout needs one.
    Paragraph(String),
    /// A heading, or the caption of a figure or a table.
    Title(String),
    /// A list. One within another joins it.
    List {
        /// Whether its entries are counted.
        is_numbered: bool,
        /// The entries.
        items: Vec<String>,
    },
    /// Rows of cells, the headings first.
    Table(Vec<Vec<String>>),
    /// Lines to show as they are.
    Literal(String),
    /// What is meant for the editors or their tools: a comment, an anchor, or the name of a picture.
    Aside(String),
}

/// The blocks of a remark.
pub fn blocks(remark: &str) -> Vec<Block> {
    let lines: Vec<_> = remark.lines().map(str::trim_end).collect();
    let (mut blocks, mut rest) = (Vec::new(), &lines[..]);
    // Whether the last block goes on with a line of plain text.
    let mut is_open = false;
    while let [whole, after @ ..] = rest {
        let (line, was_open) = (whole.trim_start(), std::mem::take(&mut is_open));
        rest = after;
        let is_fence = ["|===", "----", "....", "++++"].contains(&line);
        let end = if is_fence { after.iter().position(|other| other.trim() == line) } else { None };
        if let Some(end) = end {
            let inside = after[..end].join("\n");
            blocks.push(if line == "|===" { table(&inside) } else { Block::Literal(inside) });
            rest = &after[end + 1..];
        } else if ["", "====", "+", "[stem]", "[source]", "[literal]"].contains(&line) {
            continue;
        } else if let Some(block) = line_of_its_own(line) {
            blocks.push(block);
        } else if let Some((is_numbered, item)) = list_item(line) {
            match blocks.last_mut() {
                Some(Block::List { is_numbered: own, items }) if *own == is_numbered => {
                    items.push(item.into())
                }
                _ => blocks.push(Block::List { is_numbered, items: vec![item.into()] }),
            }
            is_open = true;
        } else if !was_open && whole.starts_with([' ', '\t']) {
            let end = after.iter().position(|line| line.is_empty()).unwrap_or(after.len());
            blocks.push(Block::Literal([&[*whole], &after[..end]].concat().join("\n")));
            rest = &after[end..];
        } else {
            let open = match blocks.last_mut().filter(|_| was_open) {
                Some(Block::Paragraph(text)) => Some(text),
                Some(Block::List { items, .. }) => items.last_mut(),
                _ => None,
            };
            match open {
                Some(text) => join(text, line),
                None => blocks.push(Block::Paragraph(with_label(line))),
            }
            is_open = true;
        }
    }
    blocks
}

/// Whether a remark starts with running text, which a label can stand before.
pub(crate) fn starts_with_paragraph(remark: &str) -> bool {
    let first = remark.lines().next().unwrap_or_default();
    first.contains(char::is_alphanumeric)
        && blocks(first) == [Block::Paragraph(first.trim_end().to_owned())]
}

fn line_of_its_own(line: &str) -> Option<Block> {
    let heading = line.trim_start_matches('=').strip_prefix(' ');
    let caption = line
        .strip_prefix('.')
        .filter(|rest| rest.starts_with(char::is_alphanumeric) && !rest.ends_with('.'));
    let bracketed = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    Some(if let Some(title) = heading.filter(|_| line.starts_with("==")).or(caption) {
        Block::Title(title.into())
    } else if let Some(label) = bracketed.and_then(label) {
        Block::Title(label.into())
    } else if let Some(anchor) = bracketed.filter(|inner| inner.starts_with('[')) {
        Block::Aside(anchor.into())
    } else if let Some(picture) = line.strip_prefix("image::") {
        Block::Aside(format!("Image: {}", picture.trim_end_matches("[]")))
    } else if line.starts_with("//") || bracketed.is_some_and(|inner| inner.starts_with('.')) {
        Block::Aside(line.into())
    } else {
        return None;
    })
}

fn label(word: &str) -> Option<&'static str> {
    ["Note", "Example", "Tip", "Important", "Caution", "Warning"]
        .into_iter()
        .find(|label| label.eq_ignore_ascii_case(word))
}

/// `NOTE: text` as `*Note:* text`.
fn with_label(line: &str) -> String {
    let labelled = line.split_once(": ").filter(|(word, _)| !word.contains(char::is_lowercase));
    match labelled.and_then(|(word, rest)| Some((label(word)?, rest))) {
        Some((label, rest)) => format!("*{label}:* {rest}"),
        None => line.into(),
    }
}

fn list_item(line: &str) -> Option<(bool, &str)> {
    let (marker, item) = line.split_once([' ', '\t'])?;
    let is_all = |sign| marker.len() <= 2 && marker.bytes().all(|byte| byte == sign);
    (is_all(b'*') || is_all(b'.') || ["-", "•"].contains(&marker))
        .then(|| (is_all(b'.'), item.trim_start()))
}

/// Plain remarks number their points and draw their tables by hand, and those lines stay apart.
fn join(text: &mut String, line: &str) {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let stands_alone = line.starts_with(['-', '|'])
        || after_number != line && after_number.starts_with(['.', ')']);
    let is_broken = text.ends_with(" +");
    if is_broken {
        text.truncate(text.len() - 2);
    }
    text.extend([if stands_alone || is_broken { "\n" } else { " " }, line]);
}

/// The first line says how many cells a row has.
fn table(inside: &str) -> Block {
    let inside = inside.trim();
    let Some(cells) = inside.strip_prefix('|') else { return Block::Literal(inside.into()) };
    let width = inside.lines().next().map_or(1, |first| first.matches('|').count());
    let mut rows: Vec<Vec<String>> = Vec::new();
    for cell in cells.split('|') {
        let cell = cell.trim().replace('\n', " ");
        match rows.last_mut().filter(|row| row.len() < width) {
            Some(row) => row.push(cell),
            None => rows.push(vec![cell]),
        }
    }
    Block::Table(rows)
}
