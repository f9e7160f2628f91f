//! Checks a value against each declaration of a redeclared attribute.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Tables, TypeWalks};

use super::ValueCheck;
use crate::{AttributeId, Finding, TypeId, TypedRef, ValueRef};

impl<'m> ValueCheck<'_, 'm> {
    /// Checks the narrowest declaration first, and reports each fault once.
    pub(super) fn redeclared(&mut self, declarations: &[AttributeId], value: ValueRef<'m>) -> bool {
        let origin = &self.dictionary.attribute_def(declarations[0]).ty;
        // A keyword around the whole is a matter of the whole type, and any other of its elements.
        let origin = match value {
            ValueRef::Typed(_) => self.dictionary.base(origin),
            _ => self.dictionary.innermost(origin),
        };
        let first = self.findings.len();
        let sound = declarations.iter().rev().all(|&attribute| {
            let before = self.findings.len();
            self.spelled_as = (attribute != declarations[0]).then_some(origin);
            let sound = self.fits_lookalike(declarations, attribute, value)
                || self.declared(attribute, value);
            let mut later = self.findings.split_off(before);
            let same = |a: &Finding, b: &Finding| a.code == b.code && a.constraint == b.constraint;
            later.retain(|finding| !self.findings[first..].iter().any(|f| same(f, finding)));
            self.findings.append(&mut later);
            sound
        });
        (self.spelled_as, self.unlisted_keyword) = (None, None);
        sound
    }

    /// AP242 also narrows a select to one of aggregates that only resemble its members. A value has
    /// the keyword of one of the two, and must fit an aggregate that the other lists.
    fn fits_lookalike(
        &mut self,
        declarations: &[AttributeId],
        attribute: AttributeId,
        value: ValueRef<'m>,
    ) -> bool {
        let dictionary = self.dictionary;
        let domain = |id| match dictionary.base(&dictionary.attribute_def(id).ty) {
            Base::Select(select) => Some(dictionary.select_domain(select)),
            _ => None,
        };
        let (ValueRef::Typed(typed), Some(own), Some(first)) =
            (value, domain(attribute), domain(declarations[0]))
        else {
            return false;
        };
        let is_listed_apart = |id: TypeId| {
            let mut others = declarations.iter().filter_map(|&it| domain(it));
            !own.admits_type(dictionary, id) && others.any(|it| it.admits_type(dictionary, id))
        };
        let Some(named) = typed.defined_type().map(|it| it.id()).filter(|&id| is_listed_apart(id))
        else {
            return false;
        };
        self.attribute = attribute;
        own.types.iter().any(|&member| {
            first.admits_type(dictionary, member) != first.admits_type(dictionary, named)
                && self.fits_aggregate(typed.value(), member)
        })
    }

    /// Whether a value whose keyword is `named`, which `select` does not list, suits it all the
    /// same: the keyword is a redeclaration's type, and the value fits an aggregate that is listed.
    pub(super) fn fits_unlisted(
        &mut self,
        value: ValueRef<'m>,
        named: TypeId,
        select: TypeId,
    ) -> bool {
        let dictionary = self.dictionary;
        let Some(narrowed) = self.unlisted_keyword else { return false };
        if !dictionary.type_chain(named).any(|link| link == narrowed) {
            return false;
        }
        // The allowance is not for the selects within the value.
        self.unlisted_keyword = None;
        let members = &dictionary.select_domain(select).types;
        let fits = members.iter().any(|&member| self.fits_aggregate(value, member));
        self.unlisted_keyword = Some(narrowed);
        fits
    }

    /// Whether `member` is an aggregate, and the value one of it. A failure leaves no finding.
    fn fits_aggregate(&mut self, value: ValueRef<'m>, member: TypeId) -> bool {
        let before = self.findings.len();
        let fits = matches!(self.dictionary.base_of(member), Base::Plain(Type::Aggregate(_)))
            && self.defined(value, member);
        if !fits {
            self.findings.truncate(before);
        }
        fits
    }

    /// Whether a value of type `ty` has a keyword only because `ty` narrows a select.
    pub(super) fn keeps_keyword(&self, ty: &Type) -> bool {
        let needs_keyword = |base| matches!(base, Base::Select(_) | Base::Plain(Type::Generic));
        self.spelled_as.is_some_and(needs_keyword) && !needs_keyword(self.dictionary.base(ty))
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
            if !listed {
                self.unlisted_keyword = Some(narrowed);
            }
            self.defined(typed.value(), named.id())
        } else if !listed || self.unlisted_keyword.is_some() || is_a(narrowed, named.id()) {
            self.defined(typed.value(), narrowed)
        } else {
            self.mismatch(ValueRef::Typed(typed), ty)
        }
    }
}
