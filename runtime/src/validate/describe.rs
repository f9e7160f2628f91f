//! Words for values, as messages use them.

use express_dictionary::{Tables, TypeWalks};
use express_host::wording::shortened;

use crate::{AttributeId, ConstraintName, Finding, Instance, ValueRef};

/// The most characters of a value that a message shows.
const SHOWN: usize = 60;

/// Such as "the string 'x'" or "#12 (boat)".
pub(crate) fn describe(value: ValueRef<'_>) -> String {
    let kind = match value {
        ValueRef::Unset => return "unset (`$`)".into(),
        ValueRef::Derived => return "`*`".into(),
        ValueRef::Integer(_) => "the integer ",
        ValueRef::Real(_) => "the real ",
        ValueRef::String(_) => "the string ",
        ValueRef::Binary(_) => "the binary ",
        ValueRef::List(_) => "the aggregate ",
        ValueRef::Reference(reference) => match reference.instance() {
            Some(instance) => return with_entity(instance),
            None => "",
        },
        _ => "",
    };
    format!("{kind}{}", shortened(&value.to_string(), SHOWN))
}

pub(super) fn with_entity(instance: Instance<'_>) -> String {
    match instance.as_written() {
        Some(ValueRef::Typed(own)) if own.keyword().starts_with('!') => {
            format!("#{} ({})", instance.name(), own.keyword())
        }
        _ => format!(
            "#{} ({})",
            instance.name(),
            instance.layout().name(instance.model.dictionary())
        ),
    }
}

/// The first few of some names, between commas.
pub(super) fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const LISTED: usize = 12;
    let names: Vec<&str> = names.collect();
    match names.len() {
        0 => "none".into(),
        1..=LISTED => names.join(", "),
        all => format!("{} and {} more", names[..LISTED].join(", "), all - LISTED),
    }
}

/// An error on the value of an attribute, or on the element of it at `path`.
#[cold]
pub(super) fn faulty_value(
    (instance, attribute): (Instance<'_>, AttributeId),
    path: &str,
    code: &'static str,
    problem: &str,
) -> Finding {
    let dictionary = instance.model.dictionary();
    let def = dictionary.attribute_def(attribute);
    let constraint = ConstraintName::of_attribute(dictionary.attribute_info(attribute));
    let optional = if def.optional { "OPTIONAL " } else { "" };
    let finding = Finding::error(code, format!("`{constraint}{path}` {problem}"));
    Finding {
        attribute: Some(def.name.to_string()),
        rule: Some(format!("{} : {optional}{}", def.name, dictionary.type_text(&def.ty))),
        ..finding.on(instance).about(constraint)
    }
}
