//! The object identifier of a part of ISO 10303, which tells its editions apart.

use express_parser::Library;
use express_parser::model::SchemaId;

/// The arcs `iso standard 10303`.
const STEP: [u64; 3] = [1, 0, 10303];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Identifier {
    pub(super) part: u64,
    pub(super) version: u64,
}

impl Identifier {
    /// The first in a text, as `{ 1 0 10303 214 3 1 1 }` or `{ iso standard 10303 part(214) version(3) … }`.
    pub(super) fn within(text: &str) -> Option<Self> {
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
    pub(super) fn of_schema(library: &Library, schema: SchemaId) -> Option<Self> {
        let (schema, place) = (&library[schema], library[schema].name.place());
        let before = &library[place.file].text()[..schema.span.range().start];
        schema
            .version
            .as_deref()
            .and_then(Self::within)
            .or_else(|| Self::within(before.rsplit("END_SCHEMA").next()?))
    }

    /// Whether the start of a schema's file says that it is of this part.
    pub(super) fn is_part_of(self, head: &str) -> bool {
        let is_it = |rest: &str| {
            rest.split(|c: char| !c.is_ascii_digit())
                .next()
                .is_some_and(|it| it.parse() == Ok(self.part))
        };
        Self::within(head).map_or_else(
            || head.split("10303-").nth(1).is_some_and(is_it),
            |own| own.part == self.part,
        )
    }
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
