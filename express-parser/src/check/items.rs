//! Enumeration items. Several enumerations may have one of a name, and where it goes then says which.

use super::Checker;
use super::ty::{Base, Ty};
use crate::diagnostic::code;
use crate::model::lookup::Lookup;
use crate::model::{Declaration, Expr, ExprKind, Reference, Role, Target, TypeId, Underlying};
use crate::syntax::ast::Ident;
use crate::syntax::symbols::Symbol;

/// An enumeration, and a position among the items that it lists.
type Item = (TypeId, u32);

impl Checker<'_, '_> {
    /// The items of a name in any enumeration that the schema reaches: its type may be imported only
    /// implicitly.
    fn items_named(&self, symbol: Symbol) -> Vec<Item> {
        let library = self.library;
        let mut items = library.names.enumeration_items.get(&symbol).cloned().unwrap_or_default();
        items.retain(|&(ty, _)| match library[ty].scope.algorithm {
            Some(home) => library.enclosing(self.scope).any(|algorithm| algorithm == home),
            None => library.reaches(self.scope.schema, ty),
        });
        items
    }

    fn is_hidden(&self, ty: TypeId) -> bool {
        !self.library[self.scope.schema].visible.contains(self.library[ty].number)
    }

    /// Two of `items` that are of different families, and that the schema can name equally well.
    fn rivals(&self, items: &[Item]) -> Option<[TypeId; 2]> {
        let are_all_hidden = items.iter().all(|item| self.is_hidden(item.0));
        let mut types =
            items.iter().map(|item| item.0).filter(|&ty| are_all_hidden || !self.is_hidden(ty));
        let (first, top) = (types.next()?, |ty| self.library.bases(ty).last());
        Some([first, types.find(|&other| top(other) != top(first))?])
    }

    pub(super) fn enumeration_item(&mut self, name: Ident) -> Option<(ExprKind, Ty)> {
        let (library, items) = (self.library, self.items_named(name.symbol));
        let &(ty, position) = items.iter().min_by_key(|&&(ty, _)| {
            (self.is_hidden(ty), library[library[ty].scope.schema].name.as_str())
        })?;
        self.refer(name.span, Target::EnumerationItem(ty, position));
        if library.is_strict
            && let Some([first, second]) = self.rivals(&items)
        {
            let (text, first, second) =
                (self.text(name.span), &library[first].name, &library[second].name);
            self.remark_strictly(code::LOOSE_NAME, name.span, || {
                format!("both `{first}` and `{second}` have `{text}`, so it needs its type's name")
            });
        }
        let base = if items.len() == 1 { Base::Defined(ty) } else { Base::AnyEnumeration };
        Some((ExprKind::EnumerationItem(ty, position), Ty::of(base)))
    }

    /// Makes an item of several enumerations that of the one which is `wanted`. If that leaves a
    /// choice and its `type_matters`, the item is ambiguous.
    pub(super) fn settle_item(&mut self, value: &mut Expr, wanted: Ty, type_matters: bool) {
        let (library, &ExprKind::EnumerationItem(ty, position)) = (self.library, &value.kind)
        else {
            return;
        };
        let Some(name) = library.enumeration_item(ty, position) else { return };
        let mut items = self.items_named(name.symbol);
        items.retain(|item| self.cache.types.fits(Ty::of(Base::Defined(item.0)), wanted));
        match (self.rivals(&items), &items[..]) {
            (Some([first, second]), _) if type_matters => {
                let message = format!(
                    "`{name}` could be an item of `{}` or of `{}`",
                    library[first].name, library[second].name
                );
                let help = format!("say which, as in `{}.{name}`", library[first].name);
                self.report(self.error(code::AMBIGUOUS, value.span, message).with_help(help));
            }
            (_, []) if !self.types().holds_select(wanted) => {
                self.remark(self.error(
                    code::TYPE_MISMATCH,
                    value.span,
                    format!("`{}` has no item `{name}`", wanted.text(library)),
                ));
            }
            (None, [first, ..]) if !items.contains(&(ty, position)) => {
                value.kind = ExprKind::EnumerationItem(first.0, first.1);
                // Both stay needed, so that what a root holds does not depend on this.
                let meant = Reference {
                    span: value.span,
                    target: Target::EnumerationItem(first.0, first.1),
                    role: Role::Evaluates,
                };
                let at = self.found.references.iter().rposition(|it| it.span == value.span);
                self.found.references.insert(at.unwrap_or(self.found.references.len()), meant);
            }
            _ => {}
        }
    }

    /// `type.item`, if `name` is an enumeration. A variable of the type's name wins only if the
    /// enumeration has no such item.
    pub(super) fn qualified_item(&mut self, name: Ident, item: Ident) -> Option<(ExprKind, Ty)> {
        let library = self.library;
        let Lookup::Found(Declaration::Type(ty)) = library.lookup_in(self.scope, name.symbol)
        else {
            return None;
        };
        let enumeration = library.unaliased(ty);
        let is_enumeration = matches!(library[enumeration].underlying, Underlying::Enumeration(_));
        let present = |declaration| library.reaches(self.scope.schema, declaration);
        let family = if is_enumeration { library.contributors(ty, &present) } else { Vec::new() };
        let named = library.names.enumeration_items.get(&item.symbol).into_iter().flatten();
        if let Some(&(listed_by, position)) =
            named.into_iter().find(|(listed_by, _)| family.contains(listed_by))
        {
            self.refer(name.span, Target::Declaration(ty.into()));
            self.refer(item.span, Target::EnumerationItem(listed_by, position));
            return Some((
                ExprKind::EnumerationItem(listed_by, position),
                Ty::of(Base::Defined(ty)),
            ));
        }
        let is_damaged = library[enumeration].damaged
            || self.types().opened(Ty::of(Base::Defined(ty))) == Ty::ANY;
        if self.is_value_name(name) || !is_enumeration && !is_damaged {
            return None;
        }
        let (text, items) = (
            self.text(item.span),
            library.items(ty, &|declaration| library.reaches(self.scope.schema, declaration)),
        );
        let error = self
            .error(
                code::UNDEFINED,
                item.span,
                format!("`{}` has no item `{text}`", library[ty].name),
            )
            .with_place(library, library[ty].name.place, "the enumeration is declared here")
            .with_suggestion(text, items.iter().map(|(item, _)| item.name.as_str()));
        Some(self.failed((!is_damaged).then_some(error)))
    }
}
