//! What a remark is made of, once it has been read.

/// A part of a remark. The text of a paragraph or a title is for [`inlines`](super::inlines).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// Running text. It has a line end only where its author's layout needs one.
    Paragraph(String),
    /// A heading, or the caption of a figure or a table.
    Title(String),
    /// A list.
    List {
        /// Whether its entries are counted.
        is_numbered: bool,
        /// The entries.
        items: Vec<Item>,
    },
    /// Rows of cells.
    Table(Table),
    /// Lines to show as they are.
    Literal(String),
    /// An example, a note or a quotation, which is set off from the text around it.
    Inset(Vec<Block>),
    /// The id by which cross-references name the next block.
    Anchor(String),
}

/// An entry of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// What follows its marker.
    pub text: String,
    /// The lists within it, and the blocks that a `+` joins to it.
    pub blocks: Vec<Block>,
}

/// A table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// Whether the first row holds headings.
    pub has_header: bool,
    /// `None` is a place that a cell to the left or above spans.
    pub rows: Vec<Vec<Option<Cell>>>,
}

/// A cell of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// What it holds.
    pub blocks: Vec<Block>,
    /// How many columns it spans.
    pub columns: usize,
    /// How many rows it spans.
    pub rows: usize,
}
