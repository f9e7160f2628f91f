//! A JSON value that knows its place in the text. It is parsed one level at a time, when asked.

use std::fmt;

use express_host::codes::data::SYNTAX;
use serde_core::Deserializer;
use serde_core::de::{Deserialize, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::{Finding, ReadError};

pub(super) type Outcome<T> = Result<T, ReadError>;

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    /// The whole document, of which `text` is a part.
    pub(super) document: &'t str,
    pub(super) text: &'t str,
}

impl<'t> Node<'t> {
    /// Checks the syntax of all of it.
    pub(super) fn root(bytes: &'t [u8]) -> Outcome<Node<'t>> {
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let document = str::from_utf8(bytes).map_err(|error| {
            let document = str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default();
            Node { document, text: &document[document.len()..] }.error("JSON must be UTF-8")
        })?;
        let raw: &RawValue = Node { document, text: document }.parse()?;
        Ok(Node { document, text: raw.get() })
    }

    /// Where it starts in the document.
    pub(super) fn offset(self) -> usize {
        self.text.as_ptr().addr() - self.document.as_ptr().addr()
    }

    pub(super) fn error(self, message: impl Into<String>) -> ReadError {
        let before = &self.document[..self.offset()];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let (line, column) = (before.matches('\n').count() + 1, line.chars().count() + 1);
        let (line, column) = (line.try_into().ok(), column.try_into().ok());
        ReadError::Syntax(Box::new(Finding { line, column, ..Finding::error(SYNTAX, message) }))
    }

    pub(super) fn parse<T: Deserialize<'t>>(self) -> Outcome<T> {
        serde_json::from_str(self.text).map_err(|error| {
            // The error has a line and a byte within this node, and ends with them.
            let lines = self.text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let start = (0..=offset).rfind(|&at| self.text.is_char_boundary(at));
            let at = start.filter(|_| !error.is_data()).unwrap_or(0);
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
            Node { text: &self.text[at..], ..self }.error(format!("in JSON, {message}"))
        })
    }

    pub(super) fn elements(self) -> Outcome<Vec<Node<'t>>> {
        Ok(self
            .parse::<Vec<&RawValue>>()?
            .into_iter()
            .map(|raw| Node { text: raw.get(), ..self })
            .collect())
    }

    /// The fields of an object in order, even those that repeat a key.
    pub(super) fn entries(self) -> Outcome<Vec<(String, Node<'t>)>> {
        let entries = self.parse::<Entries<'t>>()?.0.into_iter();
        Ok(entries.map(|(key, raw)| (key, Node { text: raw.get(), ..self })).collect())
    }

    /// The fields of an object that have these keys, and are not `null`. Others are passed over,
    /// since a later release may add some.
    pub(super) fn fields<const N: usize>(self, keys: [&str; N]) -> Outcome<[Option<Node<'t>>; N]> {
        let mut found = [None; N];
        for (key, node) in self.entries()? {
            if let Some(at) = keys.iter().position(|&wanted| wanted == key)
                && found[at].replace(node).is_some()
            {
                return Err(node.error(format!("`{key}` is given twice")));
            }
        }
        Ok(found.map(|node| node.filter(|node| node.text != "null")))
    }

    /// A field of this object that must be there.
    pub(super) fn required(self, field: Option<Node<'t>>, key: &str) -> Outcome<Node<'t>> {
        field.ok_or_else(|| self.error(format!("this object needs `{key}`")))
    }
}

struct Entries<'t>(Vec<(String, &'t RawValue)>);

impl<'t> Deserialize<'t> for Entries<'t> {
    fn deserialize<D: Deserializer<'t>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_map(Entries(Vec::new()))
    }
}

impl<'t> Visitor<'t> for Entries<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
