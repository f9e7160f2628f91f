//! Stored values: eight-byte cells, and the chunks that hold them with their text.
//!
//! A cell is a real as it stands, or a NaN whose bits hold a tag and 48 bits of payload. An offset
//! in a cell points into the cell's own chunk, so chunks can be filled on separate threads. Every
//! word of a chunk is a well-formed cell, which lets a pass over all references ignore nesting.

use express_dictionary::type_id;

use crate::{Logical, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell(u64);

/// What a cell holds, and what its payload means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Real,
    Unset,
    Derived,
    /// The value, in two's complement.
    Integer,
    /// The offset of two cells with the high and the low half.
    WideInteger,
    Logical,
    /// The index of a record.
    Reference,
    /// An instance name that the reader has yet to resolve.
    Name,
    /// The same, as the offset of two cells with the high and the low half.
    WideName,
    /// A span of text, as are the next three.
    String,
    Enumeration,
    Binary,
    External,
    /// A span of cells.
    List,
    /// The offset of two cells: a type id or a keyword, then the value.
    Typed,
}

const TAGS: [Tag; 16] = {
    use Tag::*;
    [
        Real,
        Unset,
        Derived,
        Integer,
        WideInteger,
        Logical,
        Reference,
        Name,
        WideName,
        String,
        Enumeration,
        Binary,
        External,
        List,
        Typed,
        Real,
    ]
};
const BOXED: u64 = 0xFFF0;
const PAYLOAD: u64 = (1 << 48) - 1;
/// As the length of a span, says that its offset leads to two cells with the real start and length.
const LONG: usize = 0xFFFF;

impl Cell {
    pub(crate) const UNSET: Cell = Cell::new(Tag::Unset, 0);
    pub(crate) const DERIVED: Cell = Cell::new(Tag::Derived, 0);

    #[inline]
    pub(crate) const fn new(tag: Tag, payload: u64) -> Cell {
        Cell((BOXED | tag as u64) << 48 | payload)
    }

    #[inline]
    pub(crate) fn real(value: f64) -> Cell {
        Cell(if value.is_nan() { 0x7FF8 << 48 } else { value.to_bits() })
    }

    pub(crate) fn logical(value: Logical) -> Cell {
        Cell::new(Tag::Logical, value as u64)
    }

    #[inline]
    pub(crate) fn reference(index: u32) -> Cell {
        Cell::new(Tag::Reference, index.into())
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        TAGS[(self.0 >> 48).saturating_sub(BOXED) as usize & 15]
    }

    #[inline]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.0 >> 48 == BOXED | tag as u64
    }

    #[inline]
    pub(crate) fn payload(self) -> u64 {
        self.0 & PAYLOAD
    }

    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.payload() as usize
    }

    #[inline]
    pub(crate) fn as_real(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub(crate) fn as_logical(self) -> Logical {
        [Logical::False, Logical::Unknown, Logical::True][self.offset() % 3]
    }

    /// The type that the first cell of a typed value names, unless it is an unknown keyword.
    #[inline]
    pub(crate) fn as_type(self) -> Option<TypeId> {
        self.is(Tag::Integer).then_some(type_id(self.payload() as u32))
    }
}

/// The values of a run of instances.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chunk {
    pub(crate) cells: Vec<Cell>,
    pub(crate) text: String,
}

impl Chunk {
    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.text.len()
    }

    /// The present size, for [`Chunk::truncate`].
    #[inline]
    pub(crate) fn mark(&self) -> (usize, usize) {
        (self.cells.len(), self.text.len())
    }

    pub(crate) fn truncate(&mut self, (cells, text): (usize, usize)) {
        self.cells.truncate(cells);
        self.text.truncate(text);
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: i64) -> Cell {
        if value << 16 >> 16 == value {
            Cell::new(Tag::Integer, value as u64 & PAYLOAD)
        } else {
            self.wide(Tag::WideInteger, value as u64)
        }
    }

    #[inline]
    pub(crate) fn name(&mut self, name: u64) -> Cell {
        if name <= PAYLOAD { Cell::new(Tag::Name, name) } else { self.wide(Tag::WideName, name) }
    }

    #[inline]
    pub(crate) fn text(&mut self, tag: Tag, text: &str) -> Cell {
        let start = self.text.len();
        self.text.push_str(text);
        self.span(tag, start, text.len())
    }

    #[inline]
    pub(crate) fn list(&mut self, items: &[Cell]) -> Cell {
        let start = self.cells.len();
        self.cells.extend_from_slice(items);
        self.span(Tag::List, start, items.len())
    }

    pub(crate) fn typed(&mut self, ty: TypeId, value: Cell) -> Cell {
        self.pair(Tag::Typed, Cell::new(Tag::Integer, ty.index() as u64), value)
    }

    /// A typed value whose keyword the dictionary does not know.
    pub(crate) fn tagged(&mut self, keyword: &str, value: Cell) -> Cell {
        let keyword = self.text(Tag::String, keyword);
        self.pair(Tag::Typed, keyword, value)
    }

    #[inline]
    pub(crate) fn span(&mut self, tag: Tag, start: usize, len: usize) -> Cell {
        if len < LONG {
            return Cell::new(tag, (start as u64) << 16 | len as u64);
        }
        let [start, len] = [start, len].map(|n| Cell::new(Tag::Integer, n as u64));
        Cell::new(tag, self.pair(tag, start, len).payload() << 16 | LONG as u64)
    }

    fn wide(&mut self, tag: Tag, value: u64) -> Cell {
        let [high, low] = [value >> 32, value & 0xFFFF_FFFF].map(|n| Cell::new(Tag::Integer, n));
        self.pair(tag, high, low)
    }

    #[inline]
    fn pair(&mut self, tag: Tag, first: Cell, second: Cell) -> Cell {
        self.cells.extend([first, second]);
        Cell::new(tag, self.cells.len() as u64 - 2)
    }

    #[inline]
    pub(crate) fn range(&self, cell: Cell) -> std::ops::Range<usize> {
        let (start, len) = ((cell.payload() >> 16) as usize, cell.payload() as usize & LONG);
        if len < LONG {
            return start..start + len;
        }
        let (start, len) = (self.cells[start].offset(), self.cells[start + 1].offset());
        start..start + len
    }

    /// Whether a string, in use or not, has at least so many bytes.
    pub(crate) fn has_string_of(&self, bytes: usize) -> bool {
        self.cells.iter().any(|&cell| cell.is(Tag::String) && self.range(cell).len() >= bytes)
    }

    #[inline]
    pub(crate) fn text_of(&self, cell: Cell) -> &str {
        &self.text[self.range(cell)]
    }

    #[inline]
    pub(crate) fn items_of(&self, cell: Cell) -> &[Cell] {
        &self.cells[self.range(cell)]
    }

    #[inline]
    pub(crate) fn pair_of(&self, cell: Cell) -> (Cell, Cell) {
        (self.cells[cell.offset()], self.cells[cell.offset() + 1])
    }

    #[inline]
    pub(crate) fn integer_of(&self, cell: Cell) -> i64 {
        if cell.is(Tag::Integer) { (cell.0 as i64) << 16 >> 16 } else { self.wide_of(cell) as i64 }
    }

    pub(crate) fn wide_of(&self, cell: Cell) -> u64 {
        let (high, low) = self.pair_of(cell);
        high.payload() << 32 | low.payload()
    }

    /// Calls `visit` with the record index of each reference within a value, in order.
    #[inline]
    pub(crate) fn references(&self, cell: Cell, visit: &mut impl FnMut(u32)) {
        match cell.tag() {
            Tag::Reference => visit(cell.payload() as u32),
            Tag::List => self.items_of(cell).iter().for_each(|&item| self.references(item, visit)),
            Tag::Typed => self.references(self.pair_of(cell).1, visit),
            _ => {}
        }
    }

    /// Copies a value here from another chunk.
    pub(crate) fn copy(&mut self, from: &Chunk, cell: Cell) -> Cell {
        match cell.tag() {
            tag @ (Tag::WideInteger | Tag::WideName) => self.wide(tag, from.wide_of(cell)),
            tag @ (Tag::String | Tag::Enumeration | Tag::Binary | Tag::External) => {
                self.text(tag, from.text_of(cell))
            }
            Tag::List => {
                let items: Vec<Cell> =
                    from.items_of(cell).iter().map(|&c| self.copy(from, c)).collect();
                self.list(&items)
            }
            Tag::Typed => {
                let (ty, value) = from.pair_of(cell);
                let (ty, value) = (self.copy(from, ty), self.copy(from, value));
                self.pair(Tag::Typed, ty, value)
            }
            _ => cell,
        }
    }
}
