//! What writing and reading agree on: the keys of attributes, and what a JSON string stands for.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Layout, Slot, Tables};
use express_host::order;

use crate::Dictionary;

/// How UNKNOWN is written.
pub(super) const UNKNOWN: &str = "UNKNOWN";

/// The key of each slot. Two attributes of one name are both `entity.name`.
pub(super) fn keys(dictionary: &Dictionary, layout: &Layout) -> Vec<String> {
    let name = |id| &*dictionary.attribute_def(id).name;
    let mut names: Vec<&str> = layout.slots().iter().map(|slot| name(slot.latest())).collect();
    order::sort(&mut names);
    let key = |slot: &Slot| {
        let own = name(slot.latest());
        let is_shared = names.get(names.partition_point(|&other| other < own) + 1) == Some(&own);
        if is_shared {
            format!("{:?}", dictionary.attribute_info(slot.origin()))
        } else {
            own.into()
        }
    };
    layout.slots().iter().map(key).collect()
}

/// The three kinds of value that are written as a JSON string.
#[derive(PartialEq, Eq)]
pub(super) enum Text {
    String,
    Item,
    Unknown,
}

impl Text {
    /// What a string is read as, where a value of type `base` belongs.
    pub(super) fn of(text: &str, base: Base<'_>) -> Text {
        match base {
            Base::Enumeration(..) => Text::Item,
            Base::Plain(Type::Logical | Type::Boolean) if text == UNKNOWN => Text::Unknown,
            _ => Text::String,
        }
    }
}
