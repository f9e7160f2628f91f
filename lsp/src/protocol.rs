//! The parts of the protocol's messages that the server reads, and its way of counting columns.

use express_parser::{Source, Span};
use lsp_server::{ErrorCode, ResponseError};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(crate) type Answer<T = Value> = Result<T, ResponseError>;

pub(crate) fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// The answer to a request that is well formed but cannot be met.
pub(crate) fn refusal(message: impl Into<String>) -> ResponseError {
    error(ErrorCode::RequestFailed, message)
}

/// A line and a column, from 0.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Position {
    line: u32,
    character: u32,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Range {
    start: Position,
    end: Position,
}

/// A document or a folder.
#[derive(Deserialize)]
pub(crate) struct Identifier {
    pub(crate) uri: String,
    #[serde(default)]
    pub(crate) version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct InDocument {
    pub(crate) text_document: Identifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AtPosition {
    pub(crate) text_document: Identifier,
    pub(crate) position: Position,
}

/// New text for a range, or for the whole document.
#[derive(Deserialize)]
pub(crate) struct Change {
    pub(crate) range: Option<Range>,
    pub(crate) text: String,
}

/// The tag of a diagnostic on text that can go.
pub(crate) const UNNECESSARY: u8 = 1;

/// What the client can do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Client {
    pub(crate) columns: Columns,
    pub(crate) markdown: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) watches: bool,
    /// Whether it takes a code action with its edit. The server has no commands to give instead.
    pub(crate) actions: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) prepares_rename: bool,
    pub(crate) related_information: bool,
    pub(crate) fades_unnecessary: bool,
    pub(crate) outline_kinds: Kinds,
    pub(crate) search_kinds: Kinds,
    pub(crate) completion_kinds: Kinds,
}

impl Client {
    pub(crate) fn new(capabilities: &Value) -> Self {
        let has = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let lists = |path, wanted: Value| {
            let list = capabilities.pointer(path).and_then(Value::as_array);
            list.is_some_and(|list| list.contains(&wanted))
        };
        let utf8 = lists("/general/positionEncodings", "utf-8".into());
        Self {
            columns: if utf8 { Columns::Utf8 } else { Columns::Utf16 },
            markdown: lists("/textDocument/hover/contentFormat", "markdown".into()),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            watches: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            actions: capabilities
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            fades_unnecessary: lists(
                "/textDocument/publishDiagnostics/tagSupport/valueSet",
                UNNECESSARY.into(),
            ),
            outline_kinds: Kinds::new(
                capabilities.pointer("/textDocument/documentSymbol/symbolKind/valueSet"),
                SYMBOL_STAND_INS,
            ),
            search_kinds: Kinds::new(
                capabilities.pointer("/workspace/symbol/symbolKind/valueSet"),
                SYMBOL_STAND_INS,
            ),
            completion_kinds: Kinds::new(
                capabilities.pointer("/textDocument/completion/completionItemKind/valueSet"),
                COMPLETION_STAND_INS,
            ),
        }
    }
}

/// The icons that a client knows, for symbols or for completions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Kinds {
    /// A bit for each number.
    known: u64,
    stand_ins: &'static [(u8, u8)],
}

/// For each kind of ours that the first protocol lacked, the nearest that it had: a constant for an
/// item, a class for a struct, and so on.
const SYMBOL_STAND_INS: &[(u8, u8)] = &[(22, 14), (23, 5), (25, 12)];
const COMPLETION_STAND_INS: &[(u8, u8)] = &[(20, 12), (21, 12), (22, 7), (24, 3)];

impl Kinds {
    /// A client that lists none knows those of the first protocol, from 1 to 18.
    fn new(listed: Option<&Value>, stand_ins: &'static [(u8, u8)]) -> Self {
        let listed =
            listed.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_u64);
        let known = listed.filter(|&kind| kind < 64).fold(0, |known, kind| known | 1 << kind);
        Self { known: if known == 0 { (1 << 19) - 2 } else { known }, stand_ins }
    }

    pub(crate) fn nearest(self, kind: u8) -> u8 {
        let stand_in = self.stand_ins.iter().find(|it| it.0 == kind).map(|it| it.1);
        let mut choices = std::iter::once(kind).chain(stand_in);
        choices.find(|&it| self.known & 1 << it != 0).unwrap_or(self.known.trailing_zeros() as u8)
    }
}

/// The code units that a column counts.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) enum Columns {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
}

impl Columns {
    fn width(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
        }
    }

    /// The offset of a position. One beyond its line, or beyond the text, stands for the end.
    pub(crate) fn offset(self, source: &Source, position: Position) -> u32 {
        let Some(line) = source.line(position.line.saturating_add(1)) else {
            return source.text().len() as u32;
        };
        let mut column = 0;
        let found = source.slice(line).char_indices().find(|&(_, c)| {
            column += self.width(c);
            column > position.character
        });
        found.map_or(line.end, |(at, _)| line.start + at as u32)
    }

    pub(crate) fn span(self, source: &Source, range: Range) -> Span {
        let (start, end) = (self.offset(source, range.start), self.offset(source, range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub(crate) fn range(self, source: &Source, span: Span) -> Range {
        let position = |offset| {
            let line = source.position(offset).line;
            let start = source.line(line).map_or(offset, |line| line.start);
            let before = source.slice(Span { start, end: offset });
            let character = match before.is_ascii() {
                true => before.len() as u32,
                false => before.chars().map(|c| self.width(c)).sum(),
            };
            Position { line: line - 1, character }
        };
        Range { start: position(span.start), end: position(span.end) }
    }
}
