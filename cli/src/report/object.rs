//! The object that a person knows a finding by: the instance itself if it has a name, and else the
//! nearest one that uses it and has.

use std::collections::{HashSet, VecDeque};
use std::fmt;

use express_host::wording::shortened;
use express_runtime::Instance;

use crate::catalogue::naming::{IDENTIFIERS, NAMES, NO_NAMES};

/// How many of the instances above one are looked at.
const SEARCHED: usize = 300;

const NAME_CHARACTERS: usize = 80;

#[derive(Clone, Copy)]
pub(super) struct Object<'m> {
    pub(super) instance: Instance<'m>,
    pub(super) name: Option<&'m str>,
    pub(super) identifier: Option<&'m str>,
    /// Whether it only uses the instance of the finding.
    pub(super) is_user: bool,
}

impl<'m> Object<'m> {
    pub(super) fn of(instance: Instance<'m>) -> Option<Object<'m>> {
        Object::named(instance, false).or_else(|| nearest_user(instance))
    }

    fn named(instance: Instance<'m>, is_user: bool) -> Option<Object<'m>> {
        // The values of a record that does not fit its entity may be those of other attributes.
        if !instance.is_well_formed() {
            return None;
        }
        let first_of = |attributes: &[&str]| {
            let mut texts = attributes.iter().filter_map(|name| instance.get(name)?.as_str());
            texts.find(|text| !NO_NAMES.iter().any(|none| text.trim().eq_ignore_ascii_case(none)))
        };
        let (name, identifier) = (first_of(NAMES), first_of(IDENTIFIERS));
        name.or(identifier)?;
        Some(Object { instance, name, identifier, is_user })
    }
}

/// One with an identifier is a thing, such as a wall. One with only a name may be a layer or a style
/// that happens to lie nearer, so it is the second choice.
fn nearest_user(start: Instance<'_>) -> Option<Object<'_>> {
    let mut pending = VecDeque::from([start]);
    let mut seen = HashSet::from([start.id()]);
    let mut only_named = None;
    while let Some(instance) = pending.pop_front() {
        for usage in instance.used_in().take(SEARCHED.saturating_sub(seen.len())) {
            if !seen.insert(usage.user.id()) {
                continue;
            }
            match Object::named(usage.user, true) {
                Some(object) if object.identifier.is_some() => return Some(object),
                object => only_named = only_named.or(object),
            }
            pending.push_back(usage.user);
        }
    }
    only_named
}

/// Such as `'Door 3', id 2O2Fr`, or `in #5 (IfcDoor) 'Door 3', id 2O2Fr`.
impl fmt::Display for Object<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_user {
            let entities: Vec<_> = self.instance.entities().map(|entity| entity.name()).collect();
            write!(f, "in #{} ({}) ", self.instance.name(), entities.join("+"))?;
        }
        let name = self.name.map(|name| format!("'{}'", shortened(name, NAME_CHARACTERS)));
        let identifier = self.identifier.filter(|&identifier| Some(identifier) != self.name);
        let identifier = identifier.map(|it| format!("id {}", shortened(it, NAME_CHARACTERS)));
        f.write_str(&Vec::from_iter(name.into_iter().chain(identifier)).join(", "))
    }
}
