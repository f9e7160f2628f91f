//! Values as a message shows them: in EXPRESS's notation, and cut short.

use express_host::wording::shortened;

use crate::rules::machine::Machine;
use crate::rules::values::Value;

/// The most characters of a string, and the most elements of an aggregate, that are shown.
const CHARACTERS: usize = 60;
const ELEMENTS: usize = 6;

impl<'m> Machine<'m> {
    pub(crate) fn show(&self, value: &Value<'m>) -> String {
        self.show_within(value, 0)
    }

    fn show_within(&self, value: &Value<'m>, nesting: usize) -> String {
        let entity = |shape| self.layout(shape).name(self.dictionary);
        match value {
            Value::Unset | Value::Probe(_) => "?".into(),
            Value::Integer(value, _) => value.to_string(),
            Value::Real(value, _) => format!("{value:?}"),
            Value::Logical(value, _) => value.to_string(),
            Value::Item(item, _) => cut(item),
            Value::Binary(bits, _) => cut(&bits.to_string()),
            Value::Str(..) | Value::String(..) | Value::Name(_) => {
                let text = cut(&self.text(value).unwrap_or_default()).replace('\'', "''");
                format!("'{}'", text.replace(char::is_control, "\u{fffd}"))
            }
            Value::Instance(index) => {
                let record = &self.model.records[*index as usize];
                format!("#{} ({})", record.name, entity(record.shape))
            }
            Value::Built(built) => {
                format!("{}({})", entity(built.shape), self.show_parts(&built.values, nesting))
            }
            Value::Aggregate(all, _) => format!("[{}]", self.show_parts(all.items(), nesting)),
        }
    }

    fn show_parts(&self, parts: &[Value<'m>], nesting: usize) -> String {
        let shown = parts.iter().take(ELEMENTS >> nesting);
        let mut texts: Vec<String> =
            shown.map(|part| self.show_within(part, nesting + 1)).collect();
        match parts.len() - texts.len() {
            0 => {}
            _ if texts.is_empty() => texts.push("…".into()),
            more => texts.push(format!("… {more} more")),
        }
        texts.join(", ")
    }
}

fn cut(text: &str) -> String {
    shortened(text, CHARACTERS)
}
