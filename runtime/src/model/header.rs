//! The HEADER section.
//!
//! It is kept as the list of its entities, so that a faulty one is written back as it came. The
//! typed accessors read what is there, and give nothing for a value of the wrong type.

use crate::Value;

/// The entities that every header starts with, in order.
pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// The header of a Part 21 file.
///
/// A new model's header names its schema and has the time stamp `1970-01-01T00:00:00`, so that
/// what it writes does not depend on the clock.
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub(crate) entries: Vec<HeaderEntry>,
}

/// One entity of a [`Header`].
#[derive(Clone, Debug)]
pub struct HeaderEntry {
    /// Its keyword in upper case. That of a user-defined entity starts with `!`.
    pub keyword: String,
    /// Its parameters.
    pub values: Vec<Value>,
    pub(crate) line: Option<u32>,
    /// Its text, if that could not be parsed.
    pub(crate) unparsed: Option<String>,
}

impl HeaderEntry {
    /// An entity to add with [`Header::entries_mut`].
    pub fn new(keyword: &str, values: impl IntoIterator<Item = Value>) -> HeaderEntry {
        let (keyword, values) = (keyword.to_ascii_uppercase(), values.into_iter().collect());
        HeaderEntry { keyword, values, line: None, unparsed: None }
    }
}

impl PartialEq for HeaderEntry {
    fn eq(&self, other: &Self) -> bool {
        (&self.keyword, &self.values, &self.unparsed)
            == (&other.keyword, &other.values, &other.unparsed)
    }
}

macro_rules! fields {
    ($($kind:ident $get:ident $set:ident $entity:literal $position:literal $doc:literal;)*) => {
        impl Header {
            $(fields!(@$kind $get $set $entity $position $doc);)*
        }
    };
    (@text $get:ident $set:ident $entity:literal $position:literal $doc:literal) => {
        #[doc = $doc]
        pub fn $get(&self) -> &str {
            self.field($entity, $position).and_then(text).unwrap_or_default()
        }

        #[doc = concat!("Changes [`Header::", stringify!($get), "`].")]
        pub fn $set(&mut self, text: impl Into<String>) -> &mut Self {
            self.set_field($entity, $position, Value::String(text.into()))
        }
    };
    (@list $get:ident $set:ident $entity:literal $position:literal $doc:literal) => {
        #[doc = $doc]
        pub fn $get(&self) -> Vec<&str> {
            match self.field($entity, $position) {
                Some(Value::List(items)) => items.iter().filter_map(text).collect(),
                other => other.and_then(text).into_iter().collect(),
            }
        }

        #[doc = concat!("Changes [`Header::", stringify!($get), "`].")]
        pub fn $set(&mut self, texts: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
            self.set_field($entity, $position, texts.into_iter().map(Into::<String>::into).collect())
        }
    };
}

fields! {
    list description set_description 0 0 "What the file holds, in the writer's words.";
    text implementation_level set_implementation_level 0 1 "The edition and conformance class, such as `2;1`.";
    text name set_name 1 0 "The name that the writer gave the file.";
    text time_stamp set_time_stamp 1 1 "When it was written, in ISO 8601 form.";
    list author set_author 1 2 "The name and address of who wrote it.";
    list organization set_organization 1 3 "The author's organization.";
    text preprocessor_version set_preprocessor_version 1 4 "The program that wrote the file.";
    text originating_system set_originating_system 1 5 "The system that the data comes from.";
    text authorization set_authorization 1 6 "Who authorized sending it.";
    list schema_identifiers set_schema_identifiers 2 0 "Its schemas, each perhaps with an object identifier.";
}

impl Header {
    pub(crate) fn new(schema: &str) -> Header {
        Header { entries: (0..REQUIRED.len()).map(|entity| blank(entity, schema)).collect() }
    }

    /// The names in [`Header::schema_identifiers`], without their object identifiers.
    pub fn schema_names(&self) -> Vec<&str> {
        self.schema_identifiers().into_iter().map(schema_name).collect()
    }

    /// All its entities in order, optional and user-defined ones included.
    pub fn entries(&self) -> &[HeaderEntry] {
        &self.entries
    }

    /// All its entities, to change or add to.
    pub fn entries_mut(&mut self) -> &mut Vec<HeaderEntry> {
        &mut self.entries
    }

    fn field(&self, entity: usize, position: usize) -> Option<&Value> {
        self.entries.iter().find(|entry| entry.keyword == REQUIRED[entity])?.values.get(position)
    }

    fn set_field(&mut self, entity: usize, position: usize, value: Value) -> &mut Self {
        let blank = blank(entity, "");
        let at =
            self.entries.iter().position(|e| e.keyword == blank.keyword).unwrap_or_else(|| {
                let at = entity.min(self.entries.len());
                self.entries.insert(at, blank.clone());
                at
            });
        let entry = &mut self.entries[at];
        entry.unparsed = None;
        entry.values.extend(blank.values.into_iter().skip(entry.values.len()));
        entry.values[position] = value;
        self
    }
}

fn blank(entity: usize, schema: &str) -> HeaderEntry {
    let (empty, list) = (|| Value::from(""), || Value::from([""]));
    let values = match entity {
        0 => vec![list(), "2;1".into()],
        1 => vec![empty(), "1970-01-01T00:00:00".into(), list(), list(), empty(), empty(), empty()],
        _ => vec![[schema.to_ascii_uppercase()].into()],
    };
    HeaderEntry::new(REQUIRED[entity], values)
}

fn text(value: &Value) -> Option<&str> {
    if let Value::String(text) = value { Some(text) } else { None }
}

/// The name in an identifier such as `AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }`.
pub(crate) fn schema_name(identifier: &str) -> &str {
    identifier.trim_start().split(['{', ' ']).next().unwrap_or_default()
}
