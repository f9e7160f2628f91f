//! Checks the values of one instance against the types of its attributes.
//!
//! Each check says whether the value is sound. A reference to an instance of an unknown entity is
//! unsound but not reported, since that instance is reported itself.

mod named;
mod redeclared;

use express_dictionary::defs::{AggregateKind, AggregateType, Bound, Text, Type, Width};
use express_dictionary::{Base, Layout, Slot, Tables, TypeWalks, attribute_id, entity_id};
use express_host::codes::data as code;

use super::describe::{describe, faulty_value, some_of};
use super::duplicates::duplicates;
use super::selects::constraining_selects;
use super::{Evaluator, record, repeats};
use crate::model::letter;
use crate::model::record::State;
use crate::model::sizes::Sizes;
use crate::{
    AttributeId, ConstraintName, Dictionary, Finding, Instance, ListRef, Logical, Reference,
    TypeId, ValueRef,
};

pub(super) struct ValueCheck<'a, 'm> {
    dictionary: &'m Dictionary,
    instance: Instance<'m>,
    evaluator: &'a mut dyn Evaluator<'m>,
    findings: &'a mut Vec<Finding>,
    /// The declaration that the value is checked against.
    attribute: AttributeId,
    /// How deep in aggregates the value lies, and its position in the outermost few, from 1.
    depth: usize,
    path: [usize; 4],
    /// The first declaration's type, while the value is checked against a redeclaration. Part 21
    /// spells a value by that type: with a keyword if it is a select, as a real if it is a number.
    spelled_as: Option<Base<'m>>,
    /// The redeclaration's own type, if that is the value's keyword and the select does not list it.
    unlisted_keyword: Option<TypeId>,
}

impl<'a, 'm> ValueCheck<'a, 'm> {
    pub(super) fn new(
        instance: Instance<'m>,
        evaluator: &'a mut dyn Evaluator<'m>,
        findings: &'a mut Vec<Finding>,
    ) -> Self {
        let (dictionary, attribute) = (instance.model.dictionary(), attribute_id(entity_id(0), 0));
        ValueCheck {
            dictionary,
            instance,
            evaluator,
            findings,
            attribute,
            depth: 0,
            path: [0; 4],
            spelled_as: None,
            unlisted_keyword: None,
        }
    }

    pub(super) fn slot(&mut self, slot: &Slot, value: ValueRef<'m>) -> bool {
        let first = self.findings.len();
        let is_sound = self.slot_value(slot, value);
        if self.findings.len() > first {
            repeats::state_counts(&mut self.findings[first..]);
        }
        is_sound
    }

    fn slot_value(&mut self, slot: &Slot, value: ValueRef<'m>) -> bool {
        self.attribute = slot.latest();
        match (value, slot.derived) {
            (ValueRef::Derived, Some(_)) => true,
            (_, Some(_)) => {
                let problem = format!("is derived, so it must be `*`, but is {}", describe(value));
                self.fault(code::DERIVED_VALUE, &problem)
            }
            (ValueRef::Derived, None) => {
                self.fault(code::DERIVED_VALUE, "is `*`, but is not derived")
            }
            (ValueRef::Unset, None) if slot.optional => true,
            (ValueRef::Unset, None) => {
                self.fault(code::MISSING_VALUE, "is not OPTIONAL, but is unset")
            }
            _ => match slot.declarations[..] {
                [only] => self.declared(only, value),
                _ => self.redeclared(&slot.declarations, value),
            },
        }
    }

    fn declared(&mut self, attribute: AttributeId, value: ValueRef<'m>) -> bool {
        self.attribute = attribute;
        self.value(value, &self.dictionary.attribute_def(attribute).ty)
    }

    fn value(&mut self, value: ValueRef<'m>, ty: &'m Type) -> bool {
        match (ty, value) {
            (Type::Real | Type::Number, ValueRef::Real(real)) => {
                real.is_finite()
                    || self.fault(code::ATTRIBUTE_TYPE, &format!("must be finite, but is {real}"))
            }
            (Type::Entity(entity), ValueRef::Reference(reference)) => self
                .reference(reference, |layout| layout.is(*entity))
                .unwrap_or_else(|| self.mismatch(value, ty)),
            (_, ValueRef::External(name)) => self.named(name, ty),
            (_, ValueRef::Typed(typed)) if self.keeps_keyword(ty) => self.keyword_kept(typed, ty),
            (Type::Integer, ValueRef::Real(real))
                if real.fract() == 0.0
                    && matches!(self.spelled_as, Some(Base::Plain(Type::Number | Type::Real))) =>
            {
                true
            }
            (Type::Defined(id), _) => self.defined(value, *id),
            (Type::Aggregate(def), ValueRef::List(list)) => self.aggregate(list, def),
            (Type::Integer | Type::Real | Type::Number, ValueRef::Integer(_))
            | (Type::Logical, ValueRef::Logical(_))
            | (Type::Boolean, ValueRef::Logical(Logical::False | Logical::True))
            | (Type::String(None), ValueRef::String(_))
            | (Type::Binary(None), ValueRef::Binary(_)) => true,
            (Type::String(Some(width)), ValueRef::String(text)) => {
                self.width(*width, text.chars().count(), "character")
            }
            (Type::Binary(Some(width)), ValueRef::Binary(bits)) => {
                self.width(*width, bits.len(), "bit")
            }
            (Type::GenericEntity | Type::Generic, ValueRef::Reference(reference)) => {
                self.reference(reference, |_| true) == Some(true)
            }
            (Type::Generic, _) => self.generic(value),
            _ => self.mismatch(value, ty),
        }
    }

    fn generic(&mut self, value: ValueRef<'m>) -> bool {
        match value {
            ValueRef::List(list) => self.elements(list, &Type::Generic, true),
            ValueRef::Typed(typed) => match typed.defined_type() {
                Some(ty) => self.defined(typed.value(), ty.id()),
                None => self.unknown_type(typed.keyword()),
            },
            ValueRef::Real(_) => self.value(value, &Type::Real),
            _ => true,
        }
    }

    fn defined(&mut self, value: ValueRef<'m>, id: TypeId) -> bool {
        if let ValueRef::External(name) = value {
            return self.named(name, &Type::Defined(id));
        }
        let dictionary = self.dictionary;
        let sound = match dictionary.base_of(id) {
            Base::Plain(ty) => self.value(value, ty),
            Base::Enumeration(_, items) => self.item(value, id, items),
            Base::Select(select) => self.member(value, id, select),
        };
        if sound {
            for link in dictionary.type_chain(id) {
                self.type_rules(value, link);
            }
        }
        sound
    }

    fn type_rules(&mut self, value: ValueRef<'m>, ty: TypeId) {
        if !self.dictionary.type_def(ty).where_rules.is_empty() {
            self.evaluator.type_rules(ty, value, (self.instance, self.attribute), self.findings);
        }
    }

    fn item(&mut self, value: ValueRef<'m>, id: TypeId, items: &[Text]) -> bool {
        let name = match value {
            ValueRef::Enumeration(name) => name,
            ValueRef::Logical(logical) => letter(logical),
            _ => return self.mismatch(value, &Type::Defined(id)),
        };
        items.iter().any(|item| item.eq_ignore_ascii_case(name)) || {
            let problem =
                format!("is {value}, which is no item of `{}`", self.dictionary.type_def(id).name);
            self.fault(code::ENUMERATION_ITEM, &problem);
            self.note(format!("its items: {}", some_of(items.iter().map(|item| &**item))))
        }
    }

    fn member(&mut self, value: ValueRef<'m>, id: TypeId, select: TypeId) -> bool {
        let dictionary = self.dictionary;
        let domain = dictionary.select_domain(select);
        let verdict = match value {
            ValueRef::Reference(reference) => {
                self.reference(reference, |layout| domain.admits_instance(layout))
            }
            ValueRef::Typed(typed) => match typed.defined_type() {
                None => Some(self.unknown_type(typed.keyword())),
                Some(ty) if domain.has_keyword(dictionary, ty.id()) => {
                    Some(self.defined(typed.value(), ty.id()))
                }
                Some(ty) => self.fits_unlisted(typed.value(), ty.id(), select).then_some(true),
            },
            _ => None,
        };
        if verdict == Some(true) && domain.constrained {
            for nested in constraining_selects(dictionary, select, value) {
                self.type_rules(value, nested);
            }
        }
        verdict.unwrap_or_else(|| {
            let name = &dictionary.type_def(id).name;
            self.fault(
                code::SELECT_MEMBER,
                &format!("is {}, which is no member of `{name}`", describe(value)),
            );
            if !matches!(value, ValueRef::Reference(_) | ValueRef::Typed(_))
                && !domain.types.is_empty()
            {
                self.note("a value in a select is written with its type, as TYPE(value)".into());
            }
            if let ValueRef::Typed(typed) = value
                && let Some(ty) = typed.defined_type()
            {
                if let Some(member) = domain.member_for(dictionary, ty.id()) {
                    let keyword = dictionary.type_keyword(member);
                    self.note(format!("the keyword must be that of the member: {keyword}"));
                } else if domain.selects.contains(&ty.id()) {
                    self.note(format!("a nested select has no keyword: write {}", typed.value()));
                }
            }
            let entities =
                domain.entities.iter().map(|&entity| &*dictionary.entity_def(entity).name);
            let types = domain.types.iter().map(|&ty| &*dictionary.type_def(ty).name);
            self.note(format!("its members: {}", some_of(entities.chain(types))))
        })
    }

    /// Whether the reference is sound, or `None` if it leads to an instance that is not `admitted`.
    #[inline]
    fn reference(
        &mut self,
        reference: Reference<'m>,
        admitted: impl Fn(&Layout) -> bool,
    ) -> Option<bool> {
        if let Some(target) = reference.instance() {
            return if admitted(target.layout()) {
                Some(true)
            } else {
                (!record::all_parts_known(target)).then_some(false)
            };
        }
        let name = reference.name();
        let target = match reference.model.records[reference.index as usize].state {
            State::External => return Some(self.out_of_reach(&format!("#{name}"))),
            State::Undefined if reference.model.envelope.lacks_instances => return Some(false),
            State::Removed => format!("#{name}, which was removed"),
            State::Reserved => format!("#{name}, which is reserved and has no instance yet"),
            State::Foreign => "an instance of another model".into(),
            _ => format!("#{name}, which does not exist"),
        };
        Some(self.fault(code::DANGLING_REFERENCE, &format!("refers to {target}")))
    }

    fn aggregate(&mut self, list: ListRef<'m>, def: &'m AggregateType) -> bool {
        let mut sound =
            self.size(list.len(), def) & self.elements(list, &def.element, def.optional);
        if def.unique || def.kind == AggregateKind::Set {
            let start = self.findings.len();
            for (first, second) in duplicates(list, &def.element) {
                let new = self.findings.len();
                let value = list.get(first).map(describe).unwrap_or_default();
                let problem =
                    format!("holds {value} twice, as elements {} and {}", first + 1, second + 1);
                sound = self.fault(code::DUPLICATE_ELEMENT, &problem);
                repeats::fold(self.findings, start, new);
            }
        }
        sound
    }

    fn elements(&mut self, list: ListRef<'m>, ty: &'m Type, optional: bool) -> bool {
        let mut sound = true;
        let first = self.findings.len();
        self.depth += 1;
        for (at, element) in list.iter().enumerate() {
            let new = self.findings.len();
            if let Some(position) = self.path.get_mut(self.depth - 1) {
                *position = at + 1;
            }
            sound &= match element {
                ValueRef::Unset => {
                    optional || self.fault(code::MISSING_VALUE, "is not OPTIONAL, but is unset")
                }
                _ => self.value(element, ty),
            };
            if self.findings.len() > new {
                repeats::fold(self.findings, first, new);
            }
        }
        self.depth -= 1;
        sound
    }

    fn size(&mut self, size: usize, def: &AggregateType) -> bool {
        let sizes = Sizes::of_aggregate(def.kind, self.bound(def.lower), self.bound(def.upper));
        sizes
            .problem(size, "element")
            .is_none_or(|problem| self.fault(code::AGGREGATE_SIZE, &problem))
    }

    fn width(&mut self, width: Width, size: usize, unit: &str) -> bool {
        let sizes = Sizes::of_width(self.bound(width.bound), width.fixed);
        sizes.problem(size, unit).is_none_or(|problem| self.fault(code::WIDTH, &problem))
    }

    #[inline]
    fn bound(&mut self, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Fixed(value) => Some(value),
            Bound::Unbounded => None,
            Bound::Computed(code) => {
                self.evaluator.bound(code, self.instance).unwrap_or_else(|cause| {
                    let finding = Finding::not_evaluated(
                        self.constraint(),
                        &format!("its bound is computed, and {cause}"),
                    );
                    self.findings.push(finding.on(self.instance));
                    None
                })
            }
        }
    }

    #[cold]
    fn mismatch(&mut self, value: ValueRef<'m>, ty: &Type) -> bool {
        let expected = self.dictionary.type_text(ty);
        self.fault(
            code::ATTRIBUTE_TYPE,
            &format!("must be `{expected}`, but is {}", describe(value)),
        )
    }

    fn unknown_type(&mut self, keyword: &str) -> bool {
        self.fault(
            code::UNKNOWN_TYPE,
            &format!("is of type `{keyword}`, which the schema does not have"),
        )
    }

    /// Reports a problem with the value at hand, which is then not sound.
    #[cold]
    fn fault(&mut self, code: &'static str, problem: &str) -> bool {
        let positions = self.path.iter().take(self.depth);
        let path: String = positions.map(|position| format!("[{position}]")).collect();
        self.findings.push(faulty_value((self.instance, self.attribute), &path, code, problem));
        false
    }

    /// Adds to the fault just reported.
    fn note(&mut self, note: String) -> bool {
        if let Some(finding) = self.findings.last_mut() {
            finding.notes.push(note);
        }
        false
    }

    fn constraint(&self) -> ConstraintName {
        ConstraintName::of_attribute(self.dictionary.attribute_info(self.attribute))
    }
}
