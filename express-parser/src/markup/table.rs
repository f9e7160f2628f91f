//! The cells between two lines of `|===`.

use super::lines::{Attributes, is_comment};
use super::tree::{Block, Cell, Table};

/// The most rows or columns that one cell spans or is repeated in.
const WIDEST_SPAN: usize = 32;

/// Reads the blocks in a cell.
type Blocks<'a> = &'a dyn Fn(&str) -> Vec<Block>;

/// What stands before a cell's `|`, such as `2.3+^a`.
#[derive(Clone, Copy)]
struct Specifier {
    columns: usize,
    rows: usize,
    copies: usize,
}

impl Specifier {
    const NONE: Self = Self { columns: 1, rows: 1, copies: 1 };

    fn of(word: &str) -> Option<Self> {
        let unstyled = word.strip_suffix(['a', 'd', 'e', 'h', 'l', 'm', 's']).unwrap_or(word);
        let factor = unstyled.trim_end_matches(['<', '^', '>', '.']);
        let number = |digits: &str| match digits {
            "" => Some(1),
            _ => digits.parse().ok().filter(|number| (1..=WIDEST_SPAN).contains(number)),
        };
        if let Some(copies) = factor.strip_suffix('*').filter(|digits| !digits.is_empty()) {
            return Some(Self { copies: number(copies)?, ..Self::NONE });
        }
        if let Some(span) = factor.strip_suffix('+').filter(|digits| !digits.is_empty()) {
            let (columns, rows) = span.split_once('.').unwrap_or((span, ""));
            return Some(Self { columns: number(columns)?, rows: number(rows)?, copies: 1 });
        }
        // A full stop belongs to a specifier only before a sign of alignment.
        (factor.is_empty() && !unstyled.ends_with('.')).then_some(Self::NONE)
    }
}

/// A table, or literal text if `inside` does not start with a cell.
pub(super) fn read(inside: &str, attributes: &Attributes<'_>, blocks: Blocks<'_>) -> Block {
    let lines: Vec<_> = inside.trim().lines().filter(|line| !is_comment(line)).collect();
    let first_row = lines.first().and_then(|line| cells(line, blocks));
    let (Some(first_row), Some(all)) = (first_row, cells(&lines.join("\n"), blocks)) else {
        return Block::Literal(inside.into());
    };
    let declared = attributes.columns.and_then(column_count);
    let width = declared.unwrap_or_else(|| first_row.iter().map(|cell| cell.columns).sum());
    let is_first_row_apart = lines.get(1).is_some_and(|line| line.is_empty());
    let has_header = attributes.has_header.unwrap_or(is_first_row_apart);
    Block::Table(Table { has_header, rows: rows(all, width) })
}

/// How many columns `3`, `3*` or `1,2*a` declares.
fn column_count(columns: &str) -> Option<usize> {
    let repeats = |column: &str| match column.trim().split_once('*') {
        Some((count, _)) => count.parse::<u8>().map_or(1, usize::from),
        None => 1,
    };
    let count = columns.parse().unwrap_or_else(|_| columns.split([',', ';']).map(repeats).sum());
    (count > 0 && !columns.is_empty()).then_some(count)
}

fn cells(text: &str, blocks: Blocks<'_>) -> Option<Vec<Cell>> {
    let mut previous = ' ';
    let is_separator = |c: char| std::mem::replace(&mut previous, c) != '\\' && c == '|';
    let mut pieces = text.split(is_separator).peekable();
    let mut specifier = Specifier::of(pieces.next()?.trim())?;
    let mut cells = Vec::new();
    while let Some(piece) = pieces.next() {
        // The last word before a `|` may be the next cell's specifier.
        let is_last = pieces.peek().is_none();
        let split = if is_last { None } else { piece.rsplit_once(char::is_whitespace) };
        let specified = split.and_then(|(content, word)| Some((content, Specifier::of(word)?)));
        let (content, next) = specified.unwrap_or((piece, Specifier::NONE));
        let blocks = content_blocks(&content.trim().replace("\\|", "|"), blocks);
        let cell = Cell { blocks, columns: specifier.columns, rows: specifier.rows };
        cells.extend(std::iter::repeat_n(cell, specifier.copies));
        specifier = next;
    }
    (!cells.is_empty()).then_some(cells)
}

/// One line is text, even if it is `+` or `.5`, which elsewhere would be markup.
fn content_blocks(content: &str, blocks: Blocks<'_>) -> Vec<Block> {
    if content.contains('\n') { blocks(content) } else { vec![Block::Paragraph(content.into())] }
}

fn rows(cells: Vec<Cell>, width: usize) -> Vec<Vec<Option<Cell>>> {
    let mut rows = Vec::new();
    let mut row = Vec::new();
    // For each column, the first row that no cell above reaches into.
    let mut free_from: Vec<usize> = Vec::new();
    for cell in cells {
        loop {
            if row.len() >= width {
                rows.push(std::mem::take(&mut row));
            } else if free_from.get(row.len()).is_some_and(|&free| free > rows.len()) {
                row.push(None);
            } else {
                break;
            }
        }
        let end = row.len() + cell.columns;
        free_from.resize(free_from.len().max(end), 0);
        free_from[row.len()..end].fill(rows.len() + cell.rows);
        row.push(Some(cell));
        row.resize(end, None);
    }
    rows.push(row);
    rows
}
