//! Whether a computed value is of a type: a derived value, a constant that a file names, an argument,
//! a variable's value or that of a constructed entity's attribute. `?` is of every type.

use express_dictionary::defs::{AggregateKind, AggregateType, Type, Width};
use express_dictionary::{Base, Tables, TypeWalks};
use express_host::codes::data as code;

use crate::model::sizes::Sizes;
use crate::rules::machine::{Machine, Optimisation};
use crate::rules::values::cost::{DECODED_PER_STEP, SCANNED_PER_STEP};
use crate::rules::values::{Aggregate, Outcome, Stop, Tag, Value};
use crate::{Logical, TypeId};

/// How many integers are remembered as meeting the rules of their types.
const GOOD_INTEGERS: usize = 1024;

/// How much of a type a value must meet. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strictness {
    /// For variables: published functions fill an aggregate from empty, whatever its bounds.
    Widths,
    Bounds,
    /// Also the kind of value, and that no element of a UNIQUE aggregate comes twice.
    Whole,
}

/// One way in which a value is not of its type.
pub(crate) struct Misfit {
    pub(crate) code: &'static str,
    /// Where in the value it is, such as `[2][1]`.
    pub(crate) path: String,
    /// Such as "has 1 element, but must have at least 2".
    pub(crate) problem: String,
}

fn misfit(code: &'static str, problem: String) -> Misfit {
    Misfit { code, path: String::new(), problem }
}

/// Whether no value can be too long or too short for a type.
fn has_no_limits(ty: &Type) -> bool {
    !matches!(
        ty,
        Type::Defined(_) | Type::Aggregate(_) | Type::String(Some(_)) | Type::Binary(Some(_))
    )
}

impl<'m> Machine<'m> {
    /// Stops if there is an [objection](Self::objection).
    #[inline]
    pub(crate) fn require(&mut self, value: &Value<'m>, ty: &Type, how: Strictness) -> Outcome<()> {
        let Some(objection) = self.objection(value, ty, how)? else { return Ok(()) };
        let (value, ty) = (self.show(value), self.dictionary.type_text(ty));
        Err(Stop::fault(format!("{value} is given for `{ty}`, but {objection}")))
    }

    /// Why `value` may not be assigned as a `ty`: a size, or a rule of a defined type.
    #[inline]
    pub(crate) fn objection(
        &mut self,
        value: &Value<'m>,
        ty: &Type,
        how: Strictness,
    ) -> Outcome<Option<String>> {
        // What already has the type was checked when it got it, or is reported as stored data.
        let is_known = match (value, ty) {
            (Value::Instance(_) | Value::Built(_) | Value::Unset, _) => true,
            (_, Type::Defined(id)) => self.is_tagged(value, *id),
            (Value::Aggregate(all, _), Type::Aggregate(def)) => {
                how == Strictness::Widths
                    && all.declared.is_some_and(|own| own.element == def.element)
            }
            _ => !matches!(ty, Type::String(Some(_)) | Type::Binary(Some(_))),
        };
        if is_known {
            return Ok(None);
        }
        let integer = match (value, ty) {
            (&Value::Integer(number, Tag::NONE), &Type::Defined(id)) => Some((id, number)),
            _ => None,
        };
        if integer.is_some_and(|integer| self.caches.good_integers.contains(&integer)) {
            return Ok(None);
        }
        if let Some(Misfit { path, problem, .. }) = self.misfit(value, ty, None, how)? {
            return Ok(Some(format!("it{path} {problem}")));
        }
        let broken = self.broken_rule(value, ty)?;
        let is_good = broken.is_none() && self.doubt.is_none();
        if is_good
            && self.may_use(Optimisation::Caches)
            && self.caches.good_integers.len() < GOOD_INTEGERS
        {
            self.caches.good_integers.extend(integer);
        }
        Ok(broken)
    }

    /// Whether a value is known to meet all rules of `ty`, since it has met them before.
    pub(crate) fn is_known_good(&self, value: &Value<'m>, ty: &Type) -> bool {
        match (value, ty) {
            (&Value::Integer(number, _), &Type::Defined(id)) => {
                self.is_tagged(value, id) && self.caches.good_integers.contains(&(id, number))
            }
            _ => false,
        }
    }

    fn is_tagged(&self, value: &Value<'m>, id: TypeId) -> bool {
        let own = value.tag().id();
        own.is_some_and(|own| self.dictionary.type_chain(own).any(|link| link == id))
    }

    fn broken_rule(&mut self, value: &Value<'m>, ty: &Type) -> Outcome<Option<String>> {
        let (dictionary, mut parts) = (self.dictionary, Vec::new());
        if matches!(ty, Type::Aggregate(def) if has_no_limits(&def.element)) {
            return Ok(None);
        }
        self.typed_parts(value, ty, &mut |id, part| {
            // No value carries a select as its type, so a select's rule that hands `SELF` to a
            // function would be started again and again.
            if !dictionary.type_def(id).where_rules.is_empty()
                && !matches!(dictionary.base_of(id), Base::Select(_))
                && !self.is_tagged(part, id)
            {
                parts.push((dictionary.type_def(id), part.clone().tagged(Tag::of(id))));
            }
        });
        for (def, part) in parts {
            for rule in &def.where_rules {
                // The watch is on the text of another rule.
                let watch = self.watch.take();
                let outcome = self.run(rule.code, std::slice::from_ref(&part));
                self.watch = watch;
                if outcome?.truth() == Logical::False {
                    return Ok(Some(format!("`{}.{}` does not hold for it", def.name, rule.label)));
                }
            }
        }
        Ok(None)
    }

    /// The first misfit, if any. `holder` is `SELF` to computed bounds. Rules are not run.
    pub(crate) fn misfit(
        &mut self,
        value: &Value<'m>,
        ty: &Type,
        holder: Option<u32>,
        how: Strictness,
    ) -> Outcome<Option<Misfit>> {
        let dictionary = self.dictionary;
        let mut base = dictionary.base(ty);
        if how == Strictness::Whole && !self.is_of_kind(value, base) {
            let (ty, value) = (dictionary.type_text(ty), self.show(value));
            return Ok(Some(misfit(
                code::ATTRIBUTE_TYPE,
                format!("must be `{ty}`, but is {value}"),
            )));
        }
        if let (Base::Select(_), Some(member)) = (base, value.tag().id()) {
            base = dictionary.base_of(member);
        }
        match (base, value) {
            (Base::Plain(Type::Aggregate(def)), Value::Aggregate(all, _)) => {
                self.aggregate_misfit(all, def, holder, how)
            }
            (Base::Plain(Type::Binary(Some(width))), Value::Binary(bits, _)) => {
                self.width_misfit(bits.len(), "bit", *width, holder)
            }
            (Base::Plain(Type::String(Some(width))), _) => {
                let Some(text) = self.text(value) else { return Ok(None) };
                self.spend(text.len() / DECODED_PER_STEP)?;
                self.width_misfit(text.chars().count(), "character", *width, holder)
            }
            _ => Ok(None),
        }
    }

    fn is_of_kind(&self, value: &Value<'m>, base: Base<'_>) -> bool {
        let dictionary = self.dictionary;
        match (base, value) {
            (_, Value::Unset) | (Base::Plain(Type::Generic), _) => true,
            (Base::Select(select), _) => {
                let domain = dictionary.select_domain(select);
                match (self.shape(value), value.tag().id()) {
                    (Some(shape), _) => domain.admits_instance(self.layout(shape)),
                    (_, Some(own)) if domain.admits_type(dictionary, own) => true,
                    // An expression such as `2 * x` does not say which member it is.
                    _ => domain
                        .types
                        .iter()
                        .any(|&id| self.is_of_kind(value, dictionary.base_of(id))),
                }
            }
            (Base::Enumeration(_, items), Value::Item(item, _)) => {
                items.iter().any(|other| other.eq_ignore_ascii_case(item))
            }
            (Base::Enumeration(..), _) => false,
            (Base::Plain(plain), _) => match plain {
                Type::Entity(entity) => self.is_entity(value, *entity),
                Type::Integer => value.as_integer().is_some(),
                Type::Real | Type::Number => value.as_real().is_some(),
                Type::Boolean => value.truth() != Logical::Unknown,
                Type::Logical => matches!(value, Value::Logical(..)),
                Type::String(_) => self.text(value).is_some(),
                Type::Binary(_) => matches!(value, Value::Binary(..)),
                Type::Aggregate(_) => matches!(value, Value::Aggregate(..)),
                _ => self.shape(value).is_some(),
            },
        }
    }

    fn width_misfit(
        &mut self,
        size: usize,
        unit: &str,
        width: Width,
        holder: Option<u32>,
    ) -> Outcome<Option<Misfit>> {
        let sizes = Sizes::of_width(self.bound(width.bound, holder)?, width.fixed);
        Ok(sizes.problem(size, unit).map(|problem| misfit(code::WIDTH, problem)))
    }

    fn aggregate_misfit(
        &mut self,
        all: &Aggregate<'m>,
        def: &AggregateType,
        holder: Option<u32>,
        how: Strictness,
    ) -> Outcome<Option<Misfit>> {
        if how >= Strictness::Bounds {
            let (lower, upper) = (self.bound(def.lower, holder)?, self.bound(def.upper, holder)?);
            let sizes = Sizes::of_aggregate(def.kind, lower, upper);
            if let Some(problem) = sizes.problem(all.len(), "element") {
                return Ok(Some(misfit(code::AGGREGATE_SIZE, problem)));
            }
        }
        self.spend(all.len() / SCANNED_PER_STEP)?;
        if how != Strictness::Whole && has_no_limits(&def.element) {
            return Ok(None);
        }
        let is_unique = def.unique || def.kind == AggregateKind::Set && all.kind != def.kind;
        let mut earlier = Aggregate::new(AggregateKind::List, Vec::new());
        for (at, item) in (1..).zip(all.items()) {
            if let Some(inner) = self.misfit(item, &def.element, holder, how)? {
                return Ok(Some(Misfit { path: format!("[{at}]{}", inner.path), ..inner }));
            }
            if is_unique && how == Strictness::Whole {
                if self.contains(&earlier, item)? == Logical::True {
                    let problem = format!("holds {} twice", self.show(item));
                    return Ok(Some(misfit(code::DUPLICATE_ELEMENT, problem)));
                }
                earlier.push(item.clone());
            }
        }
        Ok(None)
    }
}
