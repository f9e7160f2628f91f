//! The object identifier of a part of ISO 10303, which tells its editions apart. It serves the
//! project's own crates, and is no stable interface.

use crate::model::{Library, SchemaId};

/// The arcs `iso standard 10303`.
const STEP: [u64; 3] = [1, 0, 10303];

/// A part, in one of its editions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identifier {
    /// The number after `10303-`.
    pub part: u64,
    /// Its edition.
    pub version: u64,
}

impl Identifier {
    /// The first in a text, as `{ 1 0 10303 214 3 1 1 }` or `{ iso standard 10303 part(214) version(3) … }`.
    pub fn within(text: &str) -> Option<Self> {
        text.split('{').skip(1).find_map(|rest| {
            let spaced = rest.split('}').next()?.replace(['(', ')'], " ").to_ascii_lowercase();
            let mut words = spaced.split_whitespace().peekable();
            let mut arcs = Vec::new();
            while let Some(word) = words.next() {
                // A name is followed by its number, unless it is one of the first two.
                let named = [("iso", "1"), ("standard", "0")].into_iter().find(|it| it.0 == word);
                if let Some((_, number)) = named {
                    words.next_if_eq(&number);
                }
                arcs.extend(named.map_or(word, |it| it.1).parse::<u64>());
            }
            match arcs.strip_prefix(&STEP)? {
                &[part, version, ..] => Some(Self { part, version }),
                _ => None,
            }
        })
    }

    /// From the string after the schema's name, or else from the remarks before it.
    pub fn of_schema(library: &Library, schema: SchemaId) -> Option<Self> {
        library[schema]
            .version
            .as_deref()
            .and_then(Self::within)
            .or_else(|| Self::within(head(library, schema)))
    }

    /// Whether the start of a schema's file says that it is of this part.
    pub fn is_part_of(self, head: &str) -> bool {
        part_in(head) == Some(self.part)
    }
}

/// The text before a schema, from the end of any other.
fn head(library: &Library, schema: SchemaId) -> &str {
    let (schema, place) = (&library[schema], library[schema].name.place());
    let before = &library[place.file].text()[..schema.span.range().start];
    before.rsplit("END_SCHEMA").next().unwrap_or(before)
}

/// Each number after `10303-` in a text, with its digits.
pub fn part_numbers(text: &str) -> impl Iterator<Item = (u64, &str)> {
    text.split("10303-").skip(1).filter_map(|rest| {
        let digits = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        Some((digits.parse().ok()?, digits))
    })
}

/// Part 11 is EXPRESS itself, which any schema may mention.
fn part_in(head: &str) -> Option<u64> {
    let named = || part_numbers(head).map(|it| it.0).find(|&part| part != 11);
    Identifier::within(head).map(|it| it.part).or_else(named)
}

/// The part that a schema is of, if its identifier, annotated EXPRESS or the remarks before it say.
pub fn part_of(library: &Library, schema: SchemaId) -> Option<u64> {
    let published =
        || library[schema].doc.as_deref()?.split_once("*Published in:*")?.1.lines().next();
    let stated = Identifier::of_schema(library, schema).map(|it| it.part);
    stated.or_else(|| part_in(published()?)).or_else(|| part_in(head(library, schema)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_are_numbers_or_names() {
        for text in [
            "NAME { 1 0 10303 214 3 1 1}",
            "-- {x} { iso standard 10303 part(214) version(3) object(1) schema-name(1) }",
            "{ISO(1) standard(0) 10303 part (214) version (3)}",
        ] {
            assert_eq!(
                Identifier::within(text),
                Some(Identifier { part: 214, version: 3 }),
                "{text}"
            );
        }
        assert_eq!(Identifier::within("{ 1 0 15926 2 1 }"), None);
    }
}
