//! Where a finding is: a file, which may lie in an archive, and a position in it.

use std::rc::Rc;

use express_parser::Label;
use express_project::FileName;

/// Counted from 1. Columns count characters.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) line: u32,
    pub(super) column: u32,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) file: Rc<FileName>,
    /// `None` for the whole file.
    pub(super) line: Option<u32>,
    /// `None` for a whole record.
    pub(super) column: Option<u32>,
    /// In source text: where it ends, exclusive, and the words beside it.
    pub(super) end: Option<Position>,
    pub(super) label: Option<String>,
}

impl Place {
    pub(super) fn of_label(label: &Label) -> Place {
        let (start, end) = (label.position(), label.source.position(label.span.end));
        Place {
            file: Rc::new(label.source.path().into()),
            line: Some(start.line),
            column: Some(start.column),
            end: Some(Position { line: end.line, column: end.column }),
            label: Some(label.text.clone()),
        }
    }

    /// Where it starts. A whole record starts in column 1, and a whole file on line 1.
    pub(super) fn start(&self) -> Position {
        Position { line: self.line.unwrap_or(1), column: self.column.unwrap_or(1) }
    }
}
