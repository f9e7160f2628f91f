//! Numbers, strings and the other values that hold no others.

use express_runtime::{Logical, Value};
use fastrand::Rng;

use crate::domain::Shape;
use crate::hints::{Hints, Literal, any};
use crate::kind::Slot;
use crate::world::{Serial, Val};

/// The largest size that a literal is taken for.
const LARGEST: f64 = 256.0;
/// From this `nth` on, a value is none of the rule's literals, which are too few to keep differing.
const HINTED: usize = 8;

pub(crate) fn serial(shape: &Shape<'_>) -> Option<Val> {
    Some(Val::Serial(match shape {
        Shape::Integer => Serial::Integer,
        Shape::Real => Serial::Real,
        Shape::Text(size) if !size.is_computed => Serial::Text(*size),
        _ => return None,
    }))
}

/// Values with another `nth` differ, as far as the shape allows.
pub(crate) fn value(
    shape: &Shape<'_>,
    slot: &Slot<'_>,
    nth: usize,
    hints: Option<&Hints>,
    random: &mut Rng,
) -> Option<Val> {
    let usual = (nth + 1) as f64 + f64::from(random.u8(..3));
    let hinted = if nth < HINTED { hints } else { None };
    Some(Val::Plain(match shape {
        Shape::Integer => {
            Value::Integer(hinted.map_or(usual, |it| number(it, slot, random)).round() as i64)
        }
        Shape::Real => Value::Real(hinted.map_or(usual, |it| number(it, slot, random))),
        Shape::Boolean => random.bool().into(),
        Shape::Logical => {
            let is_unknown = (nth > 1 || hints.is_some()) && random.u8(..4) == 0;
            if is_unknown { Logical::Unknown.into() } else { random.bool().into() }
        }
        Shape::Items(items) => {
            let named = |literal: &Literal| match literal {
                Literal::Item(item) => items.iter().find(|it| it.eq_ignore_ascii_case(item)),
                _ => None,
            };
            // A rule may as well name an item to rule it out.
            let item = match hinted.and_then(|it| it.pick(random, Some(slot), named)) {
                Some(item) if random.u8(..4) > 0 => item,
                _ => any(random, items)?,
            };
            Value::item(item.to_ascii_uppercase())
        }
        Shape::Text(size) => {
            let literal = |literal: &Literal| match literal {
                Literal::Text(text) if size.holds(text.chars().count()) => Some(text.clone()),
                _ => None,
            };
            let text = hinted
                .and_then(|it| it.pick(random, Some(slot), literal))
                .filter(|_| random.u8(..10) > 0);
            Value::String(text.unwrap_or_else(|| {
                // The digits come first, since the end may be cut.
                let nth = if hints.is_some() { nth + random.u8(..10) as usize } else { nth };
                let text =
                    if nth == 0 { slot.name.to_owned() } else { format!("{nth} {}", slot.name) };
                let length = hints.and_then(|it| count(it, slot, size.is_computed, random));
                text.chars()
                    .chain(std::iter::repeat('x'))
                    .take(size.nearest(length.unwrap_or(text.len())))
                    .collect()
            }))
        }
        Shape::Bits(size) => {
            let length = hints.and_then(|it| count(it, slot, size.is_computed, random));
            Value::Binary((0..size.nearest(length.unwrap_or(8))).map(|_| random.bool()).collect())
        }
        Shape::Aggregate { .. } => return None,
    }))
}

/// A literal of the rule, a number next to one, or one between two.
fn number(hints: &Hints, slot: &Slot<'_>, random: &mut Rng) -> f64 {
    let literal = |random: &mut Rng| {
        hints.pick(random, Some(slot), |literal| match *literal {
            Literal::Number(number) => Some(number),
            Literal::Size(size) => Some(size as f64),
            _ => None,
        })
    };
    let small = f64::from(random.i8(-1..6));
    let Some(first) = literal(random) else {
        return small * [1.0, 1.0, 0.25, 10.0][random.u8(..4) as usize];
    };
    let number = match random.u8(..20) {
        0..11 => first,
        11..13 => first + 1.0,
        13 => first - 1.0,
        14..17 => first / 2.0 + literal(random).unwrap_or(first) / 2.0,
        17 => first + small / 8.0,
        _ => small * [1.0, 0.25, 10.0][random.u8(..3) as usize],
    };
    if number.is_finite() { number } else { first }
}

/// A size that the rule speaks of, or one next to it. For a bound that `is_computed`, any number may be.
pub(crate) fn count(
    hints: &Hints,
    slot: &Slot<'_>,
    is_computed: bool,
    random: &mut Rng,
) -> Option<usize> {
    let hinted = hints.pick(random, Some(slot), |literal| match *literal {
        Literal::Size(size) if size as f64 <= LARGEST => Some(size),
        Literal::Number(number) if is_computed && (0.0..=LARGEST).contains(&number) => {
            Some(number as usize)
        }
        _ => None,
    });
    match (hinted, random.u8(..10)) {
        (Some(size), 0..6) => Some(size),
        (Some(size), 6..8) => Some(size + 1),
        (_, roll) if is_computed || roll == 9 => Some(random.u8(..5) as usize),
        _ => None,
    }
}

pub(crate) fn fits(shape: &Shape<'_>, value: &Val) -> bool {
    match (shape, value) {
        (shape, Val::Serial(_)) => serial(shape).as_ref() == Some(value),
        (Shape::Integer, Val::Plain(Value::Integer(_)))
        | (Shape::Real, Val::Plain(Value::Real(_)))
        | (Shape::Logical, Val::Plain(Value::Logical(_))) => true,
        (Shape::Boolean, Val::Plain(Value::Logical(value))) => *value != Logical::Unknown,
        (Shape::Text(size), Val::Plain(Value::String(text))) => size.holds(text.chars().count()),
        (Shape::Bits(size), Val::Plain(Value::Binary(bits))) => size.holds(bits.len()),
        (Shape::Items(items), Val::Plain(Value::Enumeration(item))) => {
            items.iter().any(|it| it.eq_ignore_ascii_case(item))
        }
        _ => false,
    }
}
