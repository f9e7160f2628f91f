//! Turns an instance in JSON into its Part 21 record.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Layout, Tables, TypeWalks};
use rustc_hash::FxHashMap;

use super::form::{self, Text};
use super::node::{Node, Outcome};
use crate::model::conform::base_of_slot;
use crate::part21::{Speller, laid_out};
use crate::{Dictionary, Logical, Value};

/// How deep values may nest, as in Part 21.
const MAX_DEPTH: u32 = 128;

pub(super) struct Records<'d> {
    dictionary: &'d Dictionary,
    /// For each `type` so far, its layout and the keys of its slots.
    shapes: FxHashMap<String, (Layout, Vec<String>)>,
}

impl<'d> Records<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        Records { dictionary, shapes: FxHashMap::default() }
    }

    /// The record. If the instance gives that itself, also its `attributes`, which were not read.
    pub(super) fn record<'t>(&mut self, instance: Node<'t>) -> Outcome<(String, Option<Node<'t>>)> {
        let [id, ty, attributes, record, exact] =
            instance.fields(["id", "type", "attributes", "record", "exact"])?;
        if let Some(text) = record.or(exact) {
            return Ok((text.parse()?, attributes));
        }
        let (dictionary, ty) = (self.dictionary, instance.required(ty, "type")?);
        let name: String = ty.parse()?;
        if !self.shapes.contains_key(&name) {
            let entity = |name| {
                let lacking = || {
                    ty.error(format!("the schema `{}` has no entity `{name}`", dictionary.name()))
                };
                dictionary.entity(name).map(|entity| entity.id()).ok_or_else(lacking)
            };
            let layout =
                Layout::new(dictionary, &name.split('+').map(entity).collect::<Outcome<Vec<_>>>()?);
            let keys = form::keys(dictionary, &layout);
            self.shapes.insert(name.clone(), (layout, keys));
        }
        let (layout, keys) = &self.shapes[&name];
        let mut values: Vec<Option<Value>> = vec![None; keys.len()];
        for (key, node) in attributes.map(Node::entries).transpose()?.unwrap_or_default() {
            let Some(at) = keys.iter().position(|own| own.eq_ignore_ascii_case(&key)) else {
                return Err(node.error(format!("`{name}` has no explicit attribute `{key}`")));
            };
            let value = value(dictionary, node, base_of_slot(dictionary, &layout.slots()[at]), 0)?;
            if values[at].replace(value).is_some() {
                return Err(node.error(format!("`{key}` is given twice")));
            }
        }
        let of_slot = |at: usize| match &values[at] {
            Some(value) => value,
            None if layout.slots()[at].derived.is_some() => &Value::Derived,
            None => &Value::Unset,
        };
        let mut speller = Speller::default();
        speller.name(instance.required(id, "id")?.parse()?);
        speller.text.push('=');
        laid_out(dictionary, layout, &mut speller, of_slot, Speller::owned);
        match speller.unspellable {
            None => Ok((speller.text + ";", None)),
            Some(what) => Err(instance.error(format!("Part 21 cannot spell {what}"))),
        }
    }
}

/// A reference is given by its text, since the instance may come later.
fn value(dictionary: &Dictionary, node: Node<'_>, base: Base<'_>, depth: u32) -> Outcome<Value> {
    Ok(match node.text.as_bytes()[0] {
        b'[' | b'{' if depth > MAX_DEPTH => {
            return Err(node.error("values nest more than 128 deep"));
        }
        b'n' => Value::Unset,
        b't' | b'f' => node.parse::<bool>()?.into(),
        b'"' => {
            let text: String = node.parse()?;
            match Text::of(&text, base) {
                Text::String => Value::String(text),
                Text::Item => Value::Enumeration(text),
                Text::Unknown => Logical::Unknown.into(),
            }
        }
        b'[' => {
            let element = dictionary.base(base.element());
            let items = node
                .elements()?
                .into_iter()
                .map(|item| value(dictionary, item, element, depth + 1));
            Value::List(items.collect::<Outcome<_>>()?)
        }
        b'{' => object(dictionary, node, base, depth)?,
        _ => number(node, base)?,
    })
}

/// Many programs write the real `1.0` as `1`.
fn number(node: Node<'_>, base: Base<'_>) -> Outcome<Value> {
    if matches!(base, Base::Plain(Type::Real)) || node.text.contains(['.', 'e', 'E']) {
        let real = node.text.parse::<f64>().ok().filter(|real| real.is_finite());
        real.map(Value::Real).ok_or_else(|| node.error("a real must be below 1.8E308"))
    } else {
        node.text
            .parse()
            .map(Value::Integer)
            .map_err(|_| node.error("an integer must fit in 64 bits"))
    }
}

fn object(dictionary: &Dictionary, node: Node<'_>, base: Base<'_>, depth: u32) -> Outcome<Value> {
    let entries = node.entries()?;
    let entries: Vec<_> = entries.iter().map(|(key, node)| (&**key, *node)).collect();
    Ok(match entries[..] {
        [("ref", name)] => Value::External(format!("#{}", name.parse::<u64>()?)),
        [("external", name)] => Value::External(name.parse()?),
        [("derived", flag)] if flag.text == "true" => Value::Derived,
        [("bits", bits)] => match bits.parse::<String>()? {
            digits if digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
                Value::Binary(digits.bytes().map(|digit| digit == b'1').collect())
            }
            _ => return Err(bits.error("a binary has only the digits 0 and 1")),
        },
        [("type", ty), ("value", inner)] | [("value", inner), ("type", ty)] => {
            let name: String = ty.parse()?;
            let ty = dictionary.defined_type(&name).map(|ty| ty.id());
            let inner =
                value(dictionary, inner, ty.map_or(base, |ty| dictionary.base_of(ty)), depth + 1)?;
            Value::named(ty.map_or(&*name, |ty| dictionary.type_keyword(ty)), inner)
        }
        _ => {
            return Err(node.error("as a value, an object has `ref`, `type` and `value`, `bits`, `derived` or `external`"));
        }
    })
}
