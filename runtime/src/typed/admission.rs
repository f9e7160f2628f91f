//! Admits the bindings of one schema to the models of another.
//!
//! This is done once for a pair of dictionaries: the table of counterparts is worked out, the
//! bindings are [checked](super::fit) against it, and both results are kept on the model's
//! dictionary. Every typed way into a model passes here, so a view never meets an unchecked schema.

use express_dictionary::{Counterparts, Stamp, Tables, attribute_id, entity_id, type_id};

use super::fit::{self, Generated};
use super::{Schema, SchemaMismatch};
use crate::Dictionary;
use crate::model::matching::Matching;

/// Makes the ids of `S` work on the models of `dictionary`, unless the two schemas do not fit.
#[inline]
pub(super) fn admit<S: Schema>(dictionary: &Dictionary) -> Result<(), SchemaMismatch> {
    let bindings = S::dictionary();
    if dictionary.same(bindings) || dictionary.admits(bindings) {
        return Ok(());
    }
    let generated = Generated { entities: S::ENTITIES, markers: S::MARKERS };
    admit_anew(dictionary, bindings, Stamp(S::STAMP), generated)
}

/// [`admit`] for a method that has no error to give.
#[inline]
#[track_caller]
#[allow(clippy::panic, reason = "a fault of the program, which no input can cause")]
pub(super) fn insist<S: Schema>(dictionary: &Dictionary) {
    if let Err(mismatch) = admit::<S>(dictionary) {
        panic!("{mismatch}. Use `as_schema` or `into_schema`, which give this as an error");
    }
}

#[cold]
fn admit_anew(
    dictionary: &Dictionary,
    bindings: &'static Dictionary,
    stamp_of_ids: Stamp,
    generated: Generated,
) -> Result<(), SchemaMismatch> {
    let refuse = |mismatches| SchemaMismatch {
        bindings: bindings.name().into(),
        model: dictionary.name().into(),
        mismatches,
    };
    // An id without a stamp would be taken for one of the model's own.
    if stamp_of_ids.0 == Stamp::NONE.0 && !dictionary.stamp().fits(bindings.stamp()) {
        let advice = "generated code of format 1 works on its own schema only: generate it again";
        return Err(refuse(vec![advice.into()]));
    }
    let mut new_table = None;
    let table = match dictionary.counterparts(bindings.stamp()) {
        Some(table) => table,
        None => new_table.insert(counterparts(bindings, dictionary)),
    };
    let mismatches = fit::mismatches(bindings, generated, dictionary, table);
    if !mismatches.is_empty() {
        return Err(refuse(mismatches));
    }
    if let Some(table) = new_table {
        dictionary.add_counterparts(table);
    }
    dictionary.admit(bindings);
    Ok(())
}

fn counterparts(bindings: &'static Dictionary, dictionary: &Dictionary) -> Counterparts {
    let matching = Matching { from: bindings, to: dictionary };
    let shares_ids = dictionary.stamp().fits(bindings.stamp());
    let mut table = Counterparts::new(bindings, dictionary);
    for theirs in (0..bindings.defs().types.len() as u32).map(type_id) {
        if let Some(own) = matching.ty(theirs) {
            table.pair_types(theirs, own);
        }
    }
    for theirs in (0..bindings.defs().entities.len() as u32).map(entity_id) {
        let Some(own) = matching.entity(theirs) else { continue };
        table.pair_entities(theirs, own);
        for index in 0..bindings.entity_def(theirs).attributes.len() as u32 {
            let attribute = attribute_id(theirs, index);
            let found = match shares_ids {
                true => Some(attribute),
                false => {
                    matching.attribute(attribute, bindings.layout(theirs), dictionary.layout(own))
                }
            };
            if let Some(found) = found {
                table.pair_attributes(attribute, dictionary, found);
            }
        }
    }
    table
}

/// The table from the model's ids to those of `bindings`. `None` where the two share their ids.
#[inline]
pub(super) fn way_back<'d>(
    dictionary: &'d Dictionary,
    bindings: &Dictionary,
) -> Option<&'d Counterparts> {
    if dictionary.stamp().fits(bindings.stamp()) {
        return None;
    }
    dictionary.counterparts(bindings.stamp())
}
