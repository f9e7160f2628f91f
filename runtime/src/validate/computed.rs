//! Checks the values that a file does not store: those of derived attributes and of constants.

use express_dictionary::defs::{AggregateKind, AttributeKind, Bound, Code, Type};
use express_dictionary::{Base, Layout, Tables, TypeWalks};
use express_host::codes::data::MISSING_VALUE;
use express_host::codes::rule::{NOT_EVALUATED, WHERE_RULE};

use super::checker::Checker;
use super::describe::faulty_value;
use super::options::{STRUCTURE, ValidationOptions};
use crate::rules::{Stop, Strictness, Value};
use crate::{AttributeId, ConstraintName, Dictionary, Finding, Instance};

/// A derived attribute that has to be evaluated for each instance of one shape.
pub(super) struct Derivation {
    id: AttributeId,
    code: Code,
    /// Whether its value is to be checked against its type, and not only against that one's rules.
    is_typed: bool,
    /// It takes the place of an explicit attribute that is not OPTIONAL.
    is_mandatory: bool,
    /// The attribute's other declarations whose types its own does not plainly imply.
    others: Vec<AttributeId>,
}

impl Derivation {
    /// `None` if nothing that `options` pick constrains the attribute.
    pub(super) fn new(
        dictionary: &Dictionary,
        layout: &Layout,
        id: AttributeId,
        options: &ValidationOptions,
    ) -> Option<Derivation> {
        let def = dictionary.attribute_def(id);
        let AttributeKind::Derived(code) = def.kind else { return None };
        // The last declaration gives the value, so it is checked there for all.
        let is_picked = layout.latest(dictionary, id) == Some(id)
            && options.admits(STRUCTURE, &dictionary.entity_def(id.entity()).name, &def.name);
        let is_mandatory = is_picked
            && layout.slots().iter().any(|slot| slot.derived == Some(id) && !slot.optional);
        let mut others = Vec::new();
        if is_picked {
            let origin = dictionary.origin(id);
            others.push(origin);
            others.extend(layout.redeclarations(origin));
            others.retain(|&other| {
                !implies(dictionary, &def.ty, &dictionary.attribute_def(other).ty)
            });
        }
        let is_typed = is_mandatory
            || !others.is_empty()
            || is_picked && any_part(dictionary, &def.ty, has_limits);
        let has_rules = |ty: &Type| {
            let Type::Defined(id) = *ty else { return false };
            let def = dictionary.type_def(id);
            def.where_rules.iter().any(|rule| options.admits(WHERE_RULE, &def.name, &rule.label))
        };
        (is_typed || any_part(dictionary, &def.ty, has_rules)).then_some(Derivation {
            id,
            code,
            is_typed,
            is_mandatory,
            others,
        })
    }
}

/// Whether every value of `narrow` is plainly one of `wide`. A wrong "no" only costs a check.
fn implies(dictionary: &Dictionary, narrow: &Type, wide: &Type) -> bool {
    match (narrow, wide) {
        (&Type::Entity(narrow), &Type::Entity(wide)) => dictionary.layout(narrow).is(wide),
        (&Type::Defined(narrow), &Type::Defined(wide)) => {
            dictionary.type_chain(narrow).any(|link| link == wide)
        }
        _ => narrow == wide,
    }
}

fn has_limits(ty: &Type) -> bool {
    match ty {
        Type::String(width) | Type::Binary(width) => width.is_some(),
        Type::Aggregate(def) => {
            def.unique
                || def.kind == AggregateKind::Array
                || (def.lower, def.upper) != (Bound::Fixed(0), Bound::Unbounded)
        }
        _ => false,
    }
}

/// Whether `test` holds for any type that a value of `ty`, or a part of one, can have.
fn any_part(dictionary: &Dictionary, ty: &Type, test: impl Fn(&Type) -> bool) -> bool {
    let (mut pending, mut seen) = (vec![ty.clone()], rustc_hash::FxHashSet::default());
    while let Some(ty) = pending.pop() {
        if test(&ty) {
            return true;
        }
        match ty {
            Type::Aggregate(def) => pending.push(def.element),
            Type::Defined(id) if seen.insert(id) => {
                let members = dictionary.type_def(id).members().1;
                pending.extend(members.iter().copied().map(Type::Defined));
                if let Base::Plain(plain) = dictionary.base_of(id) {
                    pending.push(plain.clone());
                }
            }
            _ => {}
        }
    }
    false
}

impl<'m> Checker<'m> {
    pub(super) fn derived(&mut self, instance: Instance<'m>, derivation: &Derivation) {
        let Derivation { id, code, is_typed, is_mandatory, ref others } = *derivation;
        self.time_attribute(id);
        let value = self.budgeted(code, |machine| machine.attribute(instance.index, id));
        let (doubt, mut findings) = (self.machine.doubt, Vec::new());
        if is_mandatory && value.as_ref().is_ok_and(Value::is_unset) {
            let problem = "is derived as `?`, but the attribute that it redeclares is not OPTIONAL";
            findings.push(faulty_value((instance, id), "", MISSING_VALUE, problem));
        }
        let dictionary = self.model.dictionary();
        let again = value.as_ref().ok().cloned();
        let ty = &dictionary.attribute_def(id).ty;
        self.computed(value, ty, (instance, id), is_typed, &mut findings);
        if let Some(value) = again {
            for &other in others {
                // Types that overlap would report one fault twice.
                if !findings.is_empty() {
                    break;
                }
                let ty = &dictionary.attribute_def(other).ty;
                self.computed(Ok(value.clone()), ty, (instance, other), true, &mut findings);
            }
        }
        // The file does not hold the value, so nobody should look for it there.
        let is_on_value = |code| ![WHERE_RULE, NOT_EVALUATED, MISSING_VALUE].contains(&code);
        for finding in findings.iter_mut().filter(|finding| is_on_value(finding.code)) {
            finding.message.insert_str(0, "the derived value ");
        }
        match doubt {
            Some(doubt) => self.found.withheld.extend(
                findings.into_iter().filter_map(|finding| Some((doubt, finding.constraint_name?))),
            ),
            None => self.found.findings.append(&mut findings),
        }
    }

    /// Checks a value for an attribute of `holder`: against `ty` if it `is_typed`, and then against
    /// the rules of the defined types within. Says whether it was there and of that type.
    pub(super) fn computed(
        &mut self,
        value: Result<Value<'m>, Stop>,
        ty: &Type,
        holder: (Instance<'m>, AttributeId),
        is_typed: bool,
        findings: &mut Vec<Finding>,
    ) -> bool {
        let (instance, id) = holder;
        let checked = value.and_then(|value| {
            let misfit = match is_typed {
                true => self.machine.misfit(&value, ty, Some(instance.index), Strictness::Whole)?,
                false => None,
            };
            Ok((value, misfit))
        });
        match checked {
            Ok((value, None)) if self.machine.is_known_good(&value, ty) => return true,
            Ok((value, None)) => {
                let mut parts = Vec::new();
                self.machine
                    .typed_parts(&value, ty, &mut |ty, part| parts.push((ty, part.clone())));
                for (ty, part) in parts {
                    self.rules_of_type(ty, &part, holder, findings);
                }
                return true;
            }
            Ok((_, Some(misfit))) => {
                findings.push(faulty_value(holder, &misfit.path, misfit.code, &misfit.problem));
            }
            Err(stop) => {
                let attribute = self.model.dictionary().attribute_info(id);
                let finding =
                    Finding::not_evaluated(ConstraintName::of_attribute(attribute), stop.cause());
                findings.push(finding.on(instance));
            }
        }
        false
    }
}
