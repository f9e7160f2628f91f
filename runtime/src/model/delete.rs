//! Removes instances so that no reference dangles. All is planned before anything is changed.

use express_dictionary::defs::{AggregateKind, Bound, Type};
use express_dictionary::{Base, Tables, TypeWalks};
use express_host::order;
use rustc_hash::FxHashSet;

use super::indexes::Use;
use super::push::keyworded;
use super::{Instance, InstanceId, Model, ModelError, Value, ValueRef};

type Records = FxHashSet<u32>;

impl Model {
    /// Removes an instance, and every reference to it: an `OPTIONAL` attribute becomes unset, and
    /// an aggregate loses the element. An aggregate may then be too short, which validation reports.
    /// If it is `OPTIONAL` and may not be empty, losing its last element unsets it.
    ///
    /// # Errors
    /// If there is no such instance, or it is held by an attribute or an array element that is not
    /// `OPTIONAL`, by an anchor, or by a record that is not well formed. Nothing is then changed.
    pub fn delete(&mut self, id: impl Into<InstanceId>) -> Result<(), ModelError> {
        let index = self.get(id.into()).ok_or(ModelError::NoSuchInstance)?.index;
        self.delete_all(index, &Records::from_iter([index]))
    }

    /// Like [`Model::delete`], and also removes what only this instance used, directly or not.
    /// Gives the ids of all that were removed, in the model's order.
    ///
    /// # Errors
    /// Those of [`Model::delete`].
    pub fn delete_deep(
        &mut self,
        id: impl Into<InstanceId>,
    ) -> Result<Vec<InstanceId>, ModelError> {
        let root = self.get(id.into()).ok_or(ModelError::NoSuchInstance)?.index;
        let mut doomed = self.reachable(vec![root], &|_| true);
        // What has a user beyond these stays, and so does all that it needs in turn.
        let anchored: Records = self.anchored().map(|(index, _)| index).collect();
        let is_shared = |&index: &u32| {
            let mentioners = self.mentioners(index).map(|user| user.index);
            let mut users = self.uses(index).map(|at| at.user).chain(mentioners);
            index != root
                && (anchored.contains(&index) || users.any(|user| !doomed.contains(&user)))
        };
        let shared = doomed.iter().copied().filter(is_shared).collect();
        for kept in self.reachable(shared, &|index| index != root) {
            doomed.remove(&kept);
        }
        self.delete_all(root, &doomed)?;
        let mut removed = Vec::new();
        for &index in &doomed {
            removed.push(self.id_at(index));
        }
        order::sort_by_key(&mut removed, |id| id.index);
        Ok(removed)
    }

    /// The instances in `pending`, and those that they lead to by way of `admitted` ones.
    fn reachable(&self, mut pending: Vec<u32>, admitted: &dyn Fn(u32) -> bool) -> Records {
        let mut seen: Records = pending.iter().copied().collect();
        while let Some(index) = pending.pop() {
            let mut visit = |target| {
                if self.at(target).is_some() && admitted(target) && seen.insert(target) {
                    pending.push(target);
                }
            };
            let instance = Instance { model: self, index };
            instance.each_reference(|target, _| visit(target));
            instance.mentions(&mut visit);
        }
        seen
    }

    /// Each record that an anchor refers to, with the anchor's name.
    fn anchored(&self) -> impl Iterator<Item = (u32, &str)> {
        self.envelope.anchors.iter().flatten().flat_map(move |anchor| {
            let names =
                anchor.mentions.iter().filter_map(|name| name.strip_prefix('#')?.parse().ok());
            names.filter_map(move |name| Some((self.names.get(name)?, &*anchor.name)))
        })
    }

    /// Of the `doomed`, only `root` may have users among the rest.
    fn delete_all(&mut self, root: u32, doomed: &Records) -> Result<(), ModelError> {
        if let Some((_, anchor)) = self.anchored().find(|anchored| anchored.0 == root) {
            return Err(ModelError::Anchored(anchor.into()));
        }
        if let Some(user) = self.mentioners(root).find(|user| !doomed.contains(&user.index)) {
            return Err(ModelError::Malformed(user.name()));
        }
        let mut changes: Vec<(Use, Value)> = Vec::new();
        for at in self.uses(root) {
            // Uses are in order, so those by the elements of one aggregate come together.
            if !doomed.contains(&at.user) && changes.last().is_none_or(|last| last.0 != at) {
                changes.push((at, self.detached(at, root)?));
            }
        }
        for (at, value) in changes {
            self.set_slot(at.user, at.slot as usize, &value);
        }
        doomed.iter().try_for_each(|&index| self.remove(self.id_at(index)))
    }

    /// The value of an attribute once it no longer refers to `gone`.
    fn detached(&self, at: Use, gone: u32) -> Result<Value, ModelError> {
        let user = Instance { model: self, index: at.user };
        let slot = &user.layout().slots()[at.slot as usize];
        let def = self.dictionary.attribute_def(slot.latest());
        let base = self.dictionary.base(&def.ty);
        match without(self, user.slot(at.slot as usize), base, gone) {
            Rest::Some(value) => Ok(value),
            Rest::TooFew(_) | Rest::None if slot.optional => Ok(Value::Unset),
            Rest::TooFew(value) => Ok(value),
            _ => Err(ModelError::Required { user: user.name(), attribute: def.name.to_string() }),
        }
    }
}

/// What is left of a value without its references to one instance.
enum Rest {
    Some(Value),
    /// An aggregate that is empty now, and may not be.
    TooFew(Value),
    /// It was such a reference.
    None,
    /// It is an array that needs the element.
    Refused,
}

fn without<'m>(model: &'m Model, value: ValueRef<'_>, mut base: Base<'m>, gone: u32) -> Rest {
    let dictionary = model.dictionary();
    let mut inner = value;
    while let ValueRef::Typed(typed) = inner {
        base = typed.defined_type().map_or(base, |ty| dictionary.base_of(ty.id()));
        inner = typed.value();
    }
    let list = match inner {
        ValueRef::Reference(to) if to.index == gone => return Rest::None,
        ValueRef::List(list) => list,
        _ => return Rest::Some(value.to_value()),
    };
    let def = if let Base::Plain(Type::Aggregate(def)) = base { Some(def) } else { None };
    let element = dictionary.base(base.element());
    let mut items = Vec::new();
    for item in list {
        match (without(model, item, element, gone), def) {
            (Rest::Some(item) | Rest::TooFew(item), _) => items.push(item),
            (Rest::None, Some(array)) if array.optional => items.push(Value::Unset),
            (Rest::None, _) if def.is_none_or(|def| def.kind != AggregateKind::Array) => {}
            _ => return Rest::Refused,
        }
    }
    let is_too_few = items.is_empty() && def.is_some_and(|def| def.lower != Bound::Fixed(0));
    let value = keyworded(value, Value::List(items));
    if is_too_few { Rest::TooFew(value) } else { Rest::Some(value) }
}
