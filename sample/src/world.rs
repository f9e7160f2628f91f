//! A population while it is being searched: cheap to copy, and turned into a model to be judged.

use std::sync::Arc;

use express_runtime::{InstanceId, Model, TypeId, Value};

use crate::domain::Size;
use crate::kind::{Kind, Role};
use crate::space::Space;

#[derive(Clone, Default)]
pub(crate) struct World<'d> {
    pub(crate) nodes: Vec<Node<'d>>,
    /// The nodes that it is a sample of. All others are there for their sake.
    pub(crate) roots: Vec<usize>,
}

/// An instance. Its name is its position, from 1.
#[derive(Clone)]
pub(crate) struct Node<'d> {
    pub(crate) kind: Arc<Kind<'d>>,
    pub(crate) values: Vec<Val>,
    /// The node that it was made to refer to. It stays for as long as that does, and it does.
    pub(crate) serves: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Val {
    Unset,
    Plain(Value),
    /// The instance's name as a value, so that no two instances have the same.
    Serial(Serial),
    Node(usize),
    List(Vec<Val>),
    Typed(TypeId, Box<Val>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Serial {
    Integer,
    Real,
    Text(Size),
}

impl Val {
    pub(crate) fn each_node(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Val::Node(node) => visit(*node),
            Val::List(all) => all.iter().for_each(|each| each.each_node(visit)),
            Val::Typed(_, inner) => inner.each_node(visit),
            _ => {}
        }
    }

    pub(crate) fn holds(&self, node: usize) -> bool {
        let mut found = false;
        self.each_node(&mut |each| found |= each == node);
        found
    }

    pub(crate) fn renumber(&mut self, new: &impl Fn(usize) -> usize) {
        match self {
            Val::Node(node) => *node = new(*node),
            Val::List(all) => all.iter_mut().for_each(|each| each.renumber(new)),
            Val::Typed(_, inner) => inner.renumber(new),
            _ => {}
        }
    }

    fn value(&self, ids: &[InstanceId], holder: usize, attribute: &str) -> Value {
        let serial = holder + 1;
        match self {
            Val::Unset => Value::Unset,
            Val::Plain(value) => value.clone(),
            Val::Serial(Serial::Integer) => Value::Integer(serial as i64),
            Val::Serial(Serial::Real) => Value::Real(serial as f64),
            Val::Serial(Serial::Text(size)) => Some(format!("{attribute} {serial}"))
                .filter(|text| size.holds(text.len()))
                .unwrap_or_else(|| digits(serial, *size))
                .into(),
            Val::Node(node) => Value::Reference(ids[*node]),
            Val::List(all) => all.iter().map(|each| each.value(ids, holder, attribute)).collect(),
            Val::Typed(ty, inner) => {
                Value::Typed(*ty, Box::new(inner.value(ids, holder, attribute)))
            }
        }
    }
}

/// A number in base 36, filled with zeros or cut to a size.
fn digits(mut number: usize, size: Size) -> String {
    let mut text = Vec::new();
    while (number > 0 || text.len() < size.least) && text.len() < size.most {
        text.extend(char::from_digit((number % 36) as u32, 36));
        number /= 36;
    }
    text.into_iter().rev().collect()
}

impl Node<'_> {
    pub(crate) fn refers_to(&self, node: usize) -> bool {
        self.values.iter().any(|value| value.holds(node))
    }

    pub(crate) fn plays(&self, role: Role, node: usize) -> bool {
        self.kind.slot_for(role).is_some_and(|at| self.values[at].holds(node))
    }

    pub(crate) fn renumber(&mut self, new: &impl Fn(usize) -> usize) {
        self.values.iter_mut().for_each(|value| value.renumber(new));
    }
}

impl<'d> World<'d> {
    /// Adds a copy of `other`, and gives the position of its first root.
    pub(crate) fn include(&mut self, other: &World<'d>) -> usize {
        let offset = self.nodes.len();
        for mut node in other.nodes.iter().cloned() {
            node.renumber(&|at| at + offset);
            node.serves = node.serves.map(|at| at + offset);
            self.nodes.push(node);
        }
        other.roots[0] + offset
    }

    /// For each node, those that serve it.
    pub(crate) fn servants(&self) -> Vec<Vec<usize>> {
        let mut servants = vec![Vec::new(); self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            if let Some(served) = node.serves.filter(|&served| node.refers_to(served)) {
                servants[served].push(at);
            }
        }
        servants
    }

    /// For each node, those that refer to it, each once.
    pub(crate) fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            for value in &node.values {
                value.each_node(&mut |used| {
                    if users[used].last() != Some(&at) {
                        users[used].push(at);
                    }
                });
            }
        }
        users
    }

    /// The nodes that `roots` need, by way of values and of `servants`.
    pub(crate) fn needed(&self, roots: &[usize], servants: &[Vec<usize>]) -> Vec<bool> {
        let (mut is_needed, mut pending) = (vec![false; self.nodes.len()], roots.to_vec());
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_needed[at], true) {
                self.nodes[at]
                    .values
                    .iter()
                    .for_each(|value| value.each_node(&mut |it| pending.push(it)));
                pending.extend(&servants[at]);
            }
        }
        is_needed
    }

    /// Drops the nodes that no root needs.
    pub(crate) fn sweep(&mut self) {
        let is_needed = self.needed(&self.roots, &self.servants());
        // A node's new position is the number of those before it that stay.
        let mut new = Vec::with_capacity(is_needed.len());
        let mut count = 0;
        for &is_kept in &is_needed {
            new.push(count);
            count += usize::from(is_kept);
        }
        let mut is_kept = is_needed.iter();
        self.nodes.retain(|_| is_kept.next() == Some(&true));
        for node in &mut self.nodes {
            node.renumber(&|at| new[at]);
            node.serves = node.serves.filter(|&at| is_needed[at]).map(|at| new[at]);
        }
        self.roots.iter_mut().for_each(|root| *root = new[*root]);
    }

    pub(crate) fn model(&self, space: &Space<'d>) -> Model {
        let mut model = Model::new(space.dictionary);
        let ids: Vec<_> = self.nodes.iter().map(|_| model.reserve()).collect();
        for (at, node) in self.nodes.iter().enumerate() {
            let values = node
                .values
                .iter()
                .zip(&node.kind.slots)
                .map(|(value, slot)| value.value(&ids, at, slot.name));
            // The values are as many as the slots. If this failed, validation would say what dangles.
            let _ = model.replace(ids[at], node.kind.layout.leaves(), values);
        }
        model
    }
}
