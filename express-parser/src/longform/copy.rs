//! Copies a stretch of a declaration token by token, with its names and its name strings rewritten.

use express_host::order;

use super::Writer;
use crate::model::{Declaration, Reference, SchemaId, Target, TypeId};
use crate::source::Span;
use crate::syntax::lexer::{decode_simple, is_shaped_as_name};
use crate::syntax::symbols::Symbol;
use crate::syntax::token::{Kind, Token};

impl Writer<'_> {
    pub(super) fn tokens_in(&self, owner: Declaration, span: Span) -> &[Token] {
        let tokens = &self.tokens[&self.library[owner].name.place.file].tokens;
        let rest = &tokens[tokens
            .partition_point(|token| token.span.start < span.start)
            .min(tokens.len() - 1)..tokens.len() - 1];
        &rest[..rest.partition_point(|token| token.span.end <= span.end)]
    }

    /// The text at `span` of `owner`, without remarks.
    pub(super) fn copy(&self, owner: impl Into<Declaration>, span: Span) -> String {
        let (library, owner) = (self.library, owner.into());
        let (header, tokens) = (&library[owner], self.tokens_in(owner, span));
        let mut references: Vec<_> =
            header.references.iter().filter(|reference| span.contains(reference.span)).collect();
        order::sort_by_key(&mut references, |reference| reference.span);
        let within = |span: Span| {
            &references[references.partition_point(|each| each.span.start < span.start)
                ..references.partition_point(|each| each.span.start < span.end)]
        };
        let mut locals =
            owner.as_algorithm().into_iter().flat_map(|id| &library[id].declarations).peekable();
        let (source, mut out, mut at) = (&library[header.name.place.file], String::new(), 0);
        while let Some(token) = tokens.get(at) {
            let mut length = 1;
            if let Some(&local) =
                locals.next_if(|&&local| library[local].span.start == token.span.start)
            {
                out += &self.declaration(local);
                length = self.tokens_in(owner, library[local].span).len();
            } else if token.kind == Kind::StringLiteral {
                let run = &tokens[at..at + literals_joined(&tokens[at..])];
                let value: String = run
                    .iter()
                    .step_by(2)
                    .map(|literal| decode_simple(source.slice(literal.span)))
                    .collect();
                match self
                    .name_string(&value, !within(token.span.to(run[run.len() - 1].span)).is_empty())
                {
                    Some(rewritten) => out += &format!("'{rewritten}'"),
                    None => run.iter().for_each(|each| out.extend([source.slice(each.span), " "])),
                }
                length = run.len();
            } else if token.span == header.name.place.span {
                out += self.names.of(owner);
            } else {
                let is_qualified = at > 0 && tokens[at - 1].kind == Kind::Dot;
                let next = tokens
                    .get(at + 2)
                    .and_then(|item| within(item.span).first())
                    .filter(|_| tokens[at + 1].kind == Kind::Dot);
                match within(token.span).first().and_then(|reference| {
                    self.renamed(header.scope.schema, reference, next.copied(), is_qualified)
                }) {
                    Some(name) => out += &name,
                    None if token.symbol == Symbol::GENERIC_ENTITY
                        && within(token.span).is_empty() =>
                    {
                        out += "GENERIC"
                    }
                    None => out += source.slice(token.span),
                }
            }
            out.push(' ');
            at += length.max(1);
        }
        out
    }

    /// What to write for a reference, if not what stands there. `next` is the one after a `.`.
    fn renamed(
        &self,
        schema: SchemaId,
        reference: &Reference,
        next: Option<&Reference>,
        is_qualified: bool,
    ) -> Option<String> {
        let library = self.library;
        let top = |ty: TypeId| library.bases(library.unaliased(ty)).last().unwrap_or(ty);
        match (reference.target, next.map(|next| next.target)) {
            (
                Target::Declaration(Declaration::Type(_)),
                Some(Target::EnumerationItem(listed_by, _)),
            ) => Some(self.names.of(top(listed_by)).to_owned()),
            (Target::Declaration(declaration), _) => {
                Some(self.names.of(declaration).to_owned()).filter(|name| !name.is_empty())
            }
            // An item that was clear in its own schema may now clash with a name from another.
            (Target::EnumerationItem(ty, position), _) if !is_qualified => {
                let item = library.enumeration_item(ty, position)?;
                let mut owners = library
                    .names
                    .enumeration_items
                    .get(&item.symbol)?
                    .iter()
                    .map(|other| other.0)
                    .filter(|&other| top(other) != top(ty));
                let was_clear = !owners.clone().any(|other| library.reaches(schema, other));
                let clashes =
                    self.names.is_taken(item) || owners.any(|other| self.root.contains(other));
                (was_clear && clashes).then(|| format!("{}.{item}", self.names.of(top(ty))))
            }
            _ => None,
        }
    }

    /// The new value of a string that starts with a schema's name. The checker knows some strings
    /// to be names; any other counts as one if it has the shape and the upper case of a name.
    fn name_string(&self, value: &str, is_known_name: bool) -> Option<String> {
        let library = self.library;
        let (schema, rest) = value.split_once('.')?;

        let mut named = library
            .schemas_by_name
            .get(&library.symbols.get(schema))
            .filter(|_| is_known_name || is_shaped_as_name(value))?
            .iter();
        named.find(|id| library[self.root.schema()].reachable.contains(id.0))?;
        let (name, attribute) =
            rest.split_once('.').map_or((rest, None), |(name, attribute)| (name, Some(attribute)));
        let found = self.root.find_qualified(schema, name);
        let attribute = attribute.map(|written| {
            let declared = found
                .and_then(Declaration::as_entity)
                .and_then(|entity| library.find_attribute(entity, written));
            declared.map_or(written, |id| &library[library[id].origin].name)
        });
        let parts = [self.schema_name, found.map_or(name, |found| self.names.of(found))]
            .into_iter()
            .chain(attribute);
        Some(parts.collect::<Vec<_>>().join(".").to_ascii_uppercase())
    }
}

/// How many tokens make the run `'a' + 'b' + …` that starts `tokens`.
fn literals_joined(tokens: &[Token]) -> usize {
    let kind = |at: usize| tokens.get(at).map(|token| token.kind);
    let mut length = 1;
    while kind(length) == Some(Kind::Plus)
        && kind(length + 1) == Some(Kind::StringLiteral)
        && kind(length + 2) != Some(Kind::OpenBracket)
    {
        length += 2;
    }
    length
}
