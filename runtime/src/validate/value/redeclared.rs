//! Checks a value against each declaration of a redeclared attribute.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Tables, TypeWalks};

use super::ValueCheck;
use crate::{AttributeId, Finding, TypeId, TypedRef, ValueRef};

impl<'m> ValueCheck<'_, 'm> {
    /// Checks the narrowest declaration first, and reports each fault once.
    pub(super) fn redeclared(&mut self, declarations: &[AttributeId], value: ValueRef<'m>) -> bool {
        let origin = self.dictionary.innermost(&self.dictionary.attribute_def(declarations[0]).ty);
        let first = self.findings.len();
        let sound = declarations.iter().rev().all(|&attribute| {
            let before = self.findings.len();
            self.spelled_as = (attribute != declarations[0]).then_some(origin);
            let sound = self.unlisted_keyword || self.declared(attribute, value);
            let mut later = self.findings.split_off(before);
            let same = |a: &Finding, b: &Finding| a.code == b.code && a.constraint == b.constraint;
            later.retain(|finding| !self.findings[first..].iter().any(|f| same(f, finding)));
            self.findings.append(&mut later);
            sound
        });
        (self.spelled_as, self.unlisted_keyword) = (None, false);
        sound
    }

    /// Whether a value of type `ty` has a keyword only because `ty` narrows a select.
    pub(super) fn keeps_keyword(&self, ty: &Type) -> bool {
        let needs_keyword = |base| matches!(base, Base::Select(_) | Base::Plain(Type::Generic));
        self.spelled_as.is_some_and(needs_keyword) && !needs_keyword(self.dictionary.innermost(ty))
    }

    /// Checks a value that carries a keyword against a type that needs none.
    ///
    /// AP242 narrows selects to types that only resemble a member, such as a shorter list. The
    /// keyword may then be the member's or the narrower type's.
    pub(super) fn keyword_kept(&mut self, typed: TypedRef<'m>, ty: &'m Type) -> bool {
        let dictionary = self.dictionary;
        let Some(named) = typed.defined_type() else { return self.unknown_type(typed.keyword()) };
        let Type::Defined(narrowed) = *ty else { return self.value(typed.value(), ty) };
        let is_a = |sub: TypeId, base: TypeId| dictionary.type_chain(sub).any(|link| link == base);
        let listed = match self.spelled_as {
            Some(Base::Select(id)) => {
                dictionary.select_domain(id).admits_type(dictionary, narrowed)
            }
            _ => true,
        };
        if is_a(named.id(), narrowed) {
            self.unlisted_keyword = !listed;
            self.defined(typed.value(), named.id())
        } else if !listed || is_a(narrowed, named.id()) {
            self.defined(typed.value(), narrowed)
        } else {
            self.mismatch(ValueRef::Typed(typed), ty)
        }
    }
}
