//! Changes of attributes, inherited ones included. A change that an entity merely inherits is
//! reported once, at the supertype.

use express_host::{order, renames};

use super::side::has_other_words;
use super::{BOTH, Breaks, ChangeKind, Differ, FILES, NEITHER, RUST, Side, listed};
use crate::model::{
    Attribute, AttributeId, AttributeKind, Bound, EntityId, Library, Name, Slot, Type,
};

/// A change to an attribute, in words that do not name the entity.
struct Finding<'a> {
    kind: ChangeKind,
    name: &'a Name,
    breaks: Breaks,
    what: String,
}

/// What it breaks that only one side has an attribute.
#[derive(Clone, Copy)]
struct Unpaired {
    added: Breaks,
    removed: Breaks,
}

impl Side<'_> {
    /// The keys of the entities that first declare the slots.
    fn owners(&self, slots: &[Slot]) -> Vec<String> {
        slots.iter().map(|slot| self.key(self.library[slot.origin].owner)).collect()
    }

    /// Whether a derived or an inverse attribute has a type that its value can fail.
    fn is_constraint(&self, attribute: &Attribute) -> bool {
        let library = self.library;
        let limits = |ty: &Type| match ty {
            Type::Aggregate(all) => {
                !matches!((&all.lower, &all.upper), (Bound::Fixed(0), Bound::Indeterminate))
            }
            Type::String(width) | Type::Binary(width) => width.is_some(),
            Type::Defined(_) => true,
            _ => false,
        };
        let is_single_inverse = matches!(attribute.kind, AttributeKind::Inverse { .. })
            && library.aggregate(&attribute.ty).is_none();
        is_single_inverse || library.layers(&attribute.ty).any(limits)
    }
}

impl<'a> Differ<'a> {
    pub(super) fn attributes(&mut self, old: EntityId, new: EntityId) {
        let mut findings = self.findings(old, new);
        for &supertype in &self.new.library[new].supertypes {
            let was = self.old.counterpart(&self.new, supertype).and_then(|was| was.as_entity());
            if let Some(was) =
                was.filter(|&was| !findings.is_empty() && self.old.library.is_subtype(old, was))
            {
                let inherited = self.findings(was, supertype);
                findings.retain(|own| {
                    !inherited.iter().any(|other| other.name.is(own.name) && other.what == own.what)
                });
            }
        }
        let entity = self.new.root.name(new);
        for Finding { kind, name, breaks, what } in findings {
            let subject = format!("{entity}.{name}");
            self.record(kind, (&subject, name), breaks, format!("`{subject}` {what}"));
        }
    }

    fn findings(&self, old: EntityId, new: EntityId) -> Vec<Finding<'a>> {
        let (before, after) = (self.old.library, self.new.library);
        let (old_stored, old_computed): (Vec<_>, Vec<_>) =
            before.slots(old).into_iter().partition(|slot| before[slot.origin].is_explicit());
        let (new_stored, new_computed): (Vec<_>, Vec<_>) =
            after.slots(new).into_iter().partition(|slot| after[slot.origin].is_explicit());
        let mut findings = Vec::new();

        let pairs = self.stored_pairs(&old_stored, &new_stored);
        findings.extend(self.moves(&pairs, &new_stored));
        let verdicts = Unpaired { added: BOTH, removed: BOTH };
        self.compare_all(&old_stored, &new_stored, &pairs, verdicts, &mut findings);

        let pairs = self.namesakes(&old_computed, &new_computed);
        let verdicts = Unpaired { added: NEITHER, removed: RUST };
        self.compare_all(&old_computed, &new_computed, &pairs, verdicts, &mut findings);
        findings
    }

    /// For each old slot of a record, the position of the new one that has its name or its place.
    fn stored_pairs(&self, old: &[Slot], new: &[Slot]) -> Vec<Option<usize>> {
        let mut pairs = self.namesakes(old, new);
        renames::pair_in_place(&mut pairs, &self.old.owners(old), &self.new.owners(new));
        pairs
    }

    /// Gives a renamed attribute one key on both sides, so that a rule which only follows the rename
    /// still says the same.
    pub(super) fn note_renames(&mut self) {
        let (before, after) = (self.old.library, self.new.library);
        let stored = |library: &Library, entity: EntityId| {
            let mut slots = library.slots(entity);
            slots.retain(|slot| library[slot.origin].is_explicit());
            slots
        };
        for (key, declaration) in &self.old.declarations {
            let counterpart = self.new.declarations.get(key).and_then(|it| it.as_entity());
            let (Some(old), Some(new)) = (declaration.as_entity(), counterpart) else { continue };
            let is_kept = |&was: &AttributeId| {
                after[new].attributes.iter().any(|&is| after[is].name.is(&before[was].name))
            };
            if before[old].attributes.iter().all(is_kept) {
                continue;
            }
            let (old_slots, new_slots) = (stored(before, old), stored(after, new));
            for (slot, position) in old_slots.iter().zip(self.stored_pairs(&old_slots, &new_slots))
            {
                let Some(position) = position else { continue };
                let (was, is) = (slot.current, new_slots[position].current);
                let are_own = before[was].owner == old && after[is].owner == new;
                if are_own && !before[was].name.is(&after[is].name) {
                    let key =
                        format!("{}>{}", before[was].name, after[is].name).to_ascii_lowercase();
                    self.old.renamed.insert(was, key.clone());
                    self.new.renamed.insert(is, key);
                }
            }
        }
    }

    /// For each old slot, the position of the new one of its name. Two supertypes may each bring an
    /// attribute of one name, so those of the same owner are paired first.
    fn namesakes(&self, old: &[Slot], new: &[Slot]) -> Vec<Option<usize>> {
        let (old_owners, new_owners) = (self.old.owners(old), self.new.owners(new));
        let mut pairs = vec![None; old.len()];
        for needs_same_owner in [true, false] {
            for (at, slot) in old.iter().enumerate() {
                let name = &self.old.library[slot.current].name;
                let fits = |&other: &usize| {
                    self.new.library[new[other].current].name.is(name)
                        && !pairs.contains(&Some(other))
                        && (!needs_same_owner || old_owners[at] == new_owners[other])
                };
                pairs[at] = pairs[at].or_else(|| (0..new.len()).find(fits));
            }
        }
        pairs
    }

    /// Attributes that change places change the record, and the arguments of the generated `new`.
    fn moves(&self, pairs: &[Option<usize>], new: &[Slot]) -> Option<Finding<'a>> {
        let old_order: Vec<usize> = pairs.iter().flatten().copied().collect();
        let mut new_order = old_order.clone();
        order::sort(&mut new_order);
        let moved = new_order.iter().zip(&old_order).filter(|(now, before)| now != before);
        let names: Vec<&'a Name> =
            moved.map(|(&at, _)| &self.new.library[new[at].origin].name).collect();
        let order = listed(names.iter().map(|name| name.as_str()));
        let what = format!("has moved in the record, which now has {order} in that order");
        Some(Finding { kind: ChangeKind::Changed, name: names.first()?, breaks: BOTH, what })
    }

    /// Compares the slots that are paired, and reports the rest as added or removed.
    fn compare_all(
        &self,
        old: &[Slot],
        new: &[Slot],
        pairs: &[Option<usize>],
        verdicts: Unpaired,
        findings: &mut Vec<Finding<'a>>,
    ) {
        let (before, after) = (self.old.library, self.new.library);
        let unpaired = |kind: ChangeKind, attribute: &'a Attribute, breaks| {
            let what = match attribute.kind {
                AttributeKind::Explicit { .. } => {
                    format!("was {kind}, which changes the record's attribute list")
                }
                AttributeKind::Derived(_) => format!("was {kind} (derived)"),
                AttributeKind::Inverse { .. } => format!("was {kind} (inverse)"),
            };
            Finding { kind, name: &attribute.name, breaks, what }
        };
        for (at, slot) in new.iter().enumerate() {
            let attribute = &after[slot.current];
            if let Some(was) = pairs.iter().position(|&pair| pair == Some(at)) {
                self.compare(&before[old[was].current], attribute, findings);
                continue;
            }
            let files = verdicts.added.files || self.new.is_constraint(attribute);
            let breaks = Breaks { files, ..verdicts.added };
            findings.push(unpaired(ChangeKind::Added, attribute, breaks));
        }
        for (slot, _) in old.iter().zip(pairs).filter(|(_, pair)| pair.is_none()) {
            findings.push(unpaired(ChangeKind::Removed, &before[slot.current], verdicts.removed));
        }
    }

    fn compare(&self, old: &Attribute, new: &'a Attribute, findings: &mut Vec<Finding<'a>>) {
        let mut changed = |breaks, what: String| {
            findings.push(Finding { kind: ChangeKind::Changed, name: &new.name, breaks, what })
        };
        let (before, after) = (&self.old, &self.new);
        if !old.name.is(&new.name) || has_other_words(&old.name, &new.name) {
            changed(RUST, format!("was called `{}`", old.name));
        }
        match (&old.kind, &new.kind) {
            (
                AttributeKind::Explicit { optional: false },
                AttributeKind::Explicit { optional: true },
            ) => changed(RUST, "is now OPTIONAL".into()),
            (
                AttributeKind::Explicit { optional: true },
                AttributeKind::Explicit { optional: false },
            ) => changed(BOTH, "is now mandatory".into()),
            (AttributeKind::Explicit { .. }, AttributeKind::Explicit { .. }) => {}
            (AttributeKind::Derived(a), AttributeKind::Derived(b)) => {
                if before.expression(old.owner.into(), a) != after.expression(new.owner.into(), b) {
                    changed(FILES, "is derived in another way".into());
                }
            }
            (AttributeKind::Inverse { target: a }, AttributeKind::Inverse { target: b }) => {
                let role = |side: &Side<'_>, target: &Option<AttributeId>| {
                    target.map(|id| side.attribute_key(side.library[id].origin))
                };
                if role(before, a) != role(after, b) {
                    changed(FILES, "is the inverse of another attribute".into());
                }
            }
            (_, AttributeKind::Explicit { .. }) => changed(BOTH, "is now explicit".into()),
            (_, AttributeKind::Derived(_)) => changed(BOTH, "is now derived".into()),
            (_, AttributeKind::Inverse { .. }) => changed(BOTH, "is now an inverse".into()),
        }
        if let Some((breaks, what)) = self.retyped(&old.ty, &new.ty) {
            let can_fail =
                !matches!(new.kind, AttributeKind::Derived(_)) || after.is_constraint(new);
            changed(Breaks { files: breaks.files && can_fail, ..breaks }, what);
        }
    }
}
