//! The forms that a defined type may not have. What each means is clear all the same.

use super::Resolver;
use crate::diagnostic::code;
use crate::model::{Type, TypeId, Underlying};
use crate::syntax::ast;

impl Resolver<'_> {
    pub(super) fn check_form(&mut self, id: TypeId, syntax: &ast::Underlying) {
        let (library, name) = (&self.library, &self.library[id].name);
        let error = match (syntax, &library[id].underlying) {
            (ast::Underlying::Alias(written), &Underlying::Alias(Type::Entity(entity))) => library
                .wrong_kind(library.place_in(id, written.span), entity.into(), "a type")
                .with_help(format!(
                    "write `SELECT ({})`, or import the entity with AS",
                    library[entity].name
                ))
                .with_plain_reading("going on with it as another name for the entity"),
            (ast::Underlying::Select(list) | ast::Underlying::Enumeration(list), _)
                if list.members.is_empty() && !list.extensible && list.based_on.is_none() =>
            {
                library
                    .error_at(
                        code::MISSING_LIST,
                        name.place,
                        format!("`{name}` lists nothing, and cannot be extended"),
                    )
                    .with_help("give it a list, or make it EXTENSIBLE")
                    .with_plain_reading("going on with it as empty")
            }
            _ => return,
        };
        self.report(id, error);
    }

    /// An extension may not list again what a base has. Published selects often do.
    pub(super) fn check_repeats_of_base(&mut self, id: TypeId) {
        let (library, mut found) = (&self.library, Vec::new());
        for base in library.bases(id).skip(1) {
            match (&library[id].underlying, &library[base].underlying) {
                (Underlying::Enumeration(own), Underlying::Enumeration(_)) => {
                    for item in &own.items {
                        let named = &library.names.enumeration_items[&item.name.symbol];
                        let first = named
                            .iter()
                            .find(|it| it.0 == base)
                            .and_then(|it| library.enumeration_item(base, it.1));
                        if let Some(first) = first {
                            let error = library.duplicate(
                                item.name.place,
                                first.place,
                                &format!("`{}`", library[base].name),
                            );
                            found.push(
                                error.with_plain_reading("going on with one item of the name"),
                            );
                        }
                    }
                }
                (Underlying::Select(own), Underlying::Select(above)) if library.is_strict => {
                    for &member in
                        own.members.iter().filter(|member| above.members.contains(member))
                    {
                        let message = format!(
                            "`{}` is a member of `{}` already",
                            library[member].name, library[base].name
                        );
                        found.push(library.warning_at(
                            code::REPEATED_MEMBER,
                            library.place_in(id, self.mention(id, member)),
                            message,
                        ));
                    }
                }
                _ => break,
            }
        }
        for each in found {
            self.report(id, each);
        }
    }
}
