//! Notices when a SET absorbs a repeat. Schemas test that values differ by putting them into a SET and
//! comparing its size, and by then the SET no longer shows which value it was.

use express_parser::model::{AggregateKind, Declaration};
use express_runtime::{Held, Instance};

use super::scope::Within;
use super::{Cause, Tracer};

/// One element that was added to a SET.
pub(super) struct Gift<'m> {
    variable: u32,
    value: Held<'m>,
    /// The instance whose attribute it is.
    giver: Option<Instance<'m>>,
}

impl<'m> Tracer<'m> {
    pub(super) fn is_set(&self, owner: Declaration, position: u32) -> bool {
        let library = self.library();
        let Some(id) = owner.as_algorithm() else { return false };
        let variable =
            library[id].parameters.iter().chain(&library[id].locals).nth(position as usize);
        let aggregate = variable.and_then(|variable| library.aggregate(&variable.ty));
        aggregate.is_some_and(|aggregate| aggregate.kind == AggregateKind::Set)
    }

    /// Notes one element that was added to a SET. If the set `has_not_grown`, says who gave it twice.
    pub(super) fn repeat_among_gifts(
        &mut self,
        gifts: &mut Vec<Gift<'m>>,
        variable: u32,
        added: &Within<'m>,
        has_not_grown: bool,
    ) -> Option<Cause> {
        let value = self.value(added).filter(|it| !it.is_unset() && size(it).is_none())?;
        let read = self.attribute_read(added);
        let giver = read.as_ref().map(|(giver, _)| *giver);
        if !has_not_grown {
            gifts.push(Gift { variable, value, giver });
            return None;
        }
        let mut gifts = gifts.iter().filter(|gift| gift.variable == variable);
        let first = gifts.find(|gift| self.session.are_same(&gift.value, &value))?.giver;
        let shown = self.show(&value);
        let text = match (first, read) {
            (Some(first), Some((second, attribute))) if first != second => {
                let (first, second) = (self.named(first), self.named(second));
                format!("{first} and {second} both have {attribute} {shown}, and must differ")
            }
            _ => format!("{shown} is given twice, and must be given once"),
        };
        Some(Cause { text, instance: giver.map(Instance::name), nearness: 0 })
    }

    /// The repeat that a SET has absorbed when an aggregate was assigned to it.
    pub(super) fn repeat_within(&mut self, assigned: &Within<'m>, set: &Held<'m>) -> Option<Cause> {
        let (all, set) = (self.value(assigned)?, set.elements()?);
        // The set has the elements in the order in which they first occur.
        let mut distinct = set.map(Some).chain([None]);
        let mut elements = all.elements()?;
        let repeated = elements.find(|element| {
            !distinct.next().flatten().is_some_and(|next| self.session.are_same(element, &next))
        })?;
        let subject = self.subject(assigned);
        Some(subject.cause(format!("holds {} twice, and must hold it once", self.show(&repeated))))
    }
}

pub(super) fn size(value: &Held<'_>) -> Option<usize> {
    Some(value.elements()?.len())
}
