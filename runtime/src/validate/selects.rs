//! Questions about selects that the check of a value asks.

use express_dictionary::{Tables, TypeWalks};
use rustc_hash::FxHashSet;

use crate::{Dictionary, TypeId, ValueRef};

/// The selects within `select` whose WHERE rules a member must meet: those that admit it, unless
/// it is also admitted by way of selects that have no rules.
pub(super) fn constraining_selects(
    dictionary: &Dictionary,
    select: TypeId,
    value: ValueRef<'_>,
) -> Vec<TypeId> {
    let has_rules = |id: TypeId| !dictionary.type_def(id).where_rules.is_empty();
    let instance =
        if let ValueRef::Reference(reference) = value { reference.instance() } else { None };
    let ty = if let ValueRef::Typed(typed) = value { typed.defined_type() } else { None };
    let (mut pending, mut seen) = (vec![select], FxHashSet::default());
    while let Some(id) = pending.pop() {
        let (entities, members) = dictionary.type_def(id).members();
        if instance.is_some_and(|instance| entities.iter().any(|&entity| instance.is(entity)))
            || ty.is_some_and(|ty| {
                dictionary.type_chain(ty.id()).any(|link| members.contains(&link))
            })
        {
            return Vec::new();
        }
        pending.extend(members.iter().filter(|&&member| !has_rules(member) && seen.insert(member)));
    }
    let admits = |id: TypeId| {
        let domain = dictionary.select_domain(id);
        instance.is_some_and(|instance| domain.admits_instance(instance.layout()))
            || ty.is_some_and(|ty| domain.admits_type(dictionary, ty.id()))
    };
    let nested = dictionary.select_domain(select).selects.iter().copied();
    nested.filter(|&id| has_rules(id) && admits(id)).collect()
}
