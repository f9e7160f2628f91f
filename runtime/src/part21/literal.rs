//! Spells values as Part 21 does, in ASCII.

use std::fmt::{self, Write};

use crate::model::letter;
use crate::{Value, ValueRef};

/// The most bytes of a string as written, with its apostrophes and without line breaks.
pub(super) const LONGEST_STRING: usize = 32_769;

/// Appends values to a text, and notes the first that Part 21 has no spelling for.
#[derive(Default)]
pub(crate) struct Speller {
    pub(crate) text: String,
    pub(crate) unspellable: Option<String>,
}

impl Speller {
    pub(crate) fn value(&mut self, value: ValueRef<'_>) {
        match value {
            ValueRef::Unset => self.text.push('$'),
            ValueRef::Derived => self.text.push('*'),
            ValueRef::Integer(value) => self.display(value),
            ValueRef::Real(value) => {
                self.require(value.is_finite(), || format!("the real {value}"));
                push_real(&mut self.text, value);
            }
            ValueRef::Logical(value) => self.text.extend([".", letter(value), "."]),
            ValueRef::String(text) => push_string(&mut self.text, text),
            ValueRef::Binary(bits) => self.text.extend(["\"", bits.0, "\""]),
            ValueRef::Enumeration(item) => {
                self.require(is_word(item), || format!("the enumeration item `{item}`"));
                self.text.extend([".", item, "."]);
            }
            ValueRef::Reference(reference) => self.name(reference.name()),
            ValueRef::List(list) => self.list(list, Self::value),
            ValueRef::Typed(typed) => {
                self.keyword(typed.keyword());
                self.list([typed.value()], Self::value);
            }
            ValueRef::External(text) => {
                self.require(is_external(text), || format!("the reference `{text}`"));
                self.text.push_str(text);
            }
        }
    }

    /// A value that is in no model, so that no id has a meaning.
    pub(crate) fn owned(&mut self, value: &Value) {
        match value {
            Value::Unset => self.value(ValueRef::Unset),
            Value::Derived => self.value(ValueRef::Derived),
            Value::Integer(value) => self.value(ValueRef::Integer(*value)),
            Value::Real(value) => self.value(ValueRef::Real(*value)),
            Value::Logical(value) => self.value(ValueRef::Logical(*value)),
            Value::String(text) => self.value(ValueRef::String(text)),
            Value::Binary(bits) => self.value(ValueRef::Binary(bits.as_bits())),
            Value::Enumeration(item) => {
                self.value(ValueRef::Enumeration(&item.to_ascii_uppercase()))
            }
            Value::External(text) => self.value(ValueRef::External(text)),
            Value::List(items) => self.list(items, Self::owned),
            Value::Named(name, value) => {
                self.keyword(&name.to_ascii_uppercase());
                self.list([&**value], Self::owned);
            }
            Value::Reference(_) | Value::Typed(..) => self.require(false, || "an id".into()),
        }
    }

    pub(crate) fn list<T>(&mut self, items: impl IntoIterator<Item = T>, spell: fn(&mut Self, T)) {
        self.text.push('(');
        for (at, item) in items.into_iter().enumerate() {
            if at > 0 {
                self.text.push(',');
            }
            spell(self, item);
        }
        self.text.push(')');
    }

    pub(crate) fn keyword(&mut self, keyword: &str) {
        let word = keyword.strip_prefix('!').unwrap_or(keyword);
        self.require(is_word(word), || format!("the keyword `{keyword}`"));
        self.text.push_str(keyword);
    }

    pub(crate) fn name(&mut self, name: u64) {
        self.text.push('#');
        self.display(name);
    }

    fn display(&mut self, value: impl fmt::Display) {
        let _ = write!(self.text, "{value}");
    }

    #[inline]
    fn require(&mut self, spellable: bool, what: impl FnOnce() -> String) {
        if !spellable {
            self.unspellable.get_or_insert_with(what);
        }
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit()) && is_alphanumeric(text)
}

fn is_alphanumeric(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

fn is_external(text: &str) -> bool {
    match text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(uri) => uri.chars().all(|c| c > ' ' && c != '<' && c != '>'),
        None => text.strip_prefix(['#', '@']).is_some_and(is_alphanumeric),
    }
}

/// The shortest digits that read back as the same bits.
fn push_real(text: &mut String, value: f64) {
    let start = text.len();
    let _ = write!(text, "{value:?}");
    if let Some(at) = text[start..].find('e').map(|at| start + at) {
        let has_point = text[start..at].contains('.');
        text.replace_range(at..=at, if has_point { "E" } else { ".E" });
    } else if text.ends_with(".0") {
        text.pop();
    }
}

fn push_string(out: &mut String, text: &str) {
    out.push('\'');
    if text.bytes().all(|b| matches!(b, b' '..=b'~') && b != b'\'' && b != b'\\') {
        out.push_str(text);
    } else {
        // The number of hexadecimal digits for each character of the open directive, or 0.
        let mut open = 0;
        for c in text.chars() {
            let digits = match c {
                ' '..='~' => 0,
                '\0'..='\u{FFFF}' => 4,
                _ => 8,
            };
            if digits != open {
                out.push_str(if open == 0 { "" } else { "\\X0\\" });
                out.push_str(["", "\\X2\\", "\\X4\\"][digits / 4]);
                open = digits;
            }
            match c {
                '\'' | '\\' => out.extend([c, c]),
                ' '..='~' => out.push(c),
                _ => drop(write!(out, "{:0digits$X}", u32::from(c))),
            }
        }
        out.push_str(if open == 0 { "" } else { "\\X0\\" });
    }
    out.push('\'');
}

/// As Part 21 writes it.
impl fmt::Display for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut speller = Speller::default();
        speller.value(*self);
        f.write_str(&speller.text)
    }
}
