//! What an instance that satisfies a uniqueness constraint looks like in data.
//!
//! A constraint names parameters, and a file holds only their effects: a task's `id` is on an
//! assignment that refers to the task. So the pattern is the part of the plan that leads from the
//! constraint's instance to where each parameter ends up. It is a tree.

use express_dictionary::Tables;
use express_dictionary::defs::AggregateKind;
use express_runtime::{AttributeId, EntityId, InstanceId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::Key;
use super::plan::{Assignment, Datum, Item, Origin, Plan};
use crate::compile::Compiled;
use crate::limits;
use crate::program::{Step, Unique};
use crate::types::{Types, is_placeholder};

/// The constraint's own instance comes first.
pub(super) struct Pattern(pub(super) Vec<Vertex>);

pub(super) struct Vertex {
    /// The node of the plan that it stands for.
    pub(super) node: usize,
    pub(super) entity: EntityId,
    pub(super) facts: Vec<Fact>,
    pub(super) edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: usize,
    pub(super) attribute: AttributeId,
    /// Whether the attribute is this end's, and refers to the other.
    pub(super) is_forward: bool,
}

/// What an attribute has to hold.
pub(super) struct Fact {
    pub(super) attribute: AttributeId,
    pub(super) keys: Vec<Key>,
    pub(super) extent: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Those values and no others, in that order.
    Sequence,
    /// The same in any order.
    Collection,
    /// Those values among others.
    Part,
}

impl Fact {
    /// What an assignment gives, with each planned instance as `ids` has it. `None` if one is not there yet.
    pub(super) fn of(
        assignment: &Assignment,
        plan: &Plan,
        ids: &[Option<InstanceId>],
        types: Types<'_>,
    ) -> Option<Self> {
        let node = &plan.nodes[assignment.node];
        let slot = &types.dictionary.layout(node.entity).slots()[assignment.slot];
        let extent = match types.aggregate(types.slot_type(slot)).map(|aggregate| aggregate.kind) {
            _ if node.slots[assignment.slot].len() > 1 => Extent::Part,
            Some(AggregateKind::Set | AggregateKind::Bag) => Extent::Collection,
            _ => Extent::Sequence,
        };
        let key = |item: &Item| match item {
            Item::Value(value) => Some(Key::of(value.clone())),
            Item::Planned(node) => ids[*node].map(Key::Instance),
        };
        Some(Self {
            attribute: assignment.attribute,
            keys: assignment.items.iter().map(key).collect::<Option<_>>()?,
            extent,
        })
    }

    pub(super) fn holds(&self, found: &[Key]) -> bool {
        if found == self.keys {
            return true;
        }
        let mut left = FxHashMap::<_, usize>::default();
        for key in found {
            *left.entry(key).or_default() += 1;
        }
        let mut take =
            |key| left.get_mut(key).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
        match self.extent {
            Extent::Sequence => false,
            Extent::Collection if found.len() != self.keys.len() => false,
            Extent::Collection | Extent::Part => self.keys.iter().all(&mut take),
        }
    }
}

/// Whether an assignment says anything: it has a value, and that is no placeholder.
pub(super) fn is_meaningful(assignment: &Assignment) -> bool {
    assignment
        .items
        .iter()
        .any(|item| !matches!(item, Item::Value(Value::String(text)) if is_placeholder(text)))
}

/// Derives the patterns of one frame.
pub(super) struct Tracer<'a> {
    compiled: &'a Compiled<'a>,
    plan: &'a Plan,
    frame: usize,
    /// The frame's assignments that were not overwritten, each with how its value came into the frame.
    assignments: Vec<(&'a Assignment, Option<Origin>)>,
    /// The references between the frame's nodes, from both ends.
    neighbours: FxHashMap<usize, Vec<Edge>>,
}

/// How a node is reached from the constraint's own: how far it is, and its edge towards that.
type Routes = FxHashMap<usize, (usize, Option<Edge>)>;

impl<'a> Tracer<'a> {
    pub(super) fn new(compiled: &'a Compiled<'a>, plan: &'a Plan, frame: usize) -> Self {
        let nodes = &plan.frames[frame].nodes;
        let (mut assignments, mut neighbours) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for nth in plan.frames[frame].assignments.clone() {
            let assignment @ Assignment { node: from, attribute, .. } = &plan.assignments[nth];
            if !nodes.contains(from)
                || plan.nodes[*from].slots[assignment.slot].binary_search(&nth).is_err()
            {
                continue;
            }
            assignments.push((assignment, plan.origin(assignment, frame)));
            for item in &assignment.items {
                if let &Item::Planned(to) = item
                    && nodes.contains(&to)
                {
                    neighbours.entry(*from).or_default().push(Edge {
                        to,
                        attribute: *attribute,
                        is_forward: true,
                    });
                    neighbours.entry(to).or_default().push(Edge {
                        to: *from,
                        attribute: *attribute,
                        is_forward: false,
                    });
                }
            }
        }
        Self { compiled, plan, frame, assignments, neighbours }
    }

    /// The pattern of a constraint. `None` if one of its parameters leaves no trace near `subject`.
    pub(super) fn pattern(
        &self,
        constraint: &Unique,
        subject: usize,
        ids: &[Option<InstanceId>],
    ) -> Option<Pattern> {
        let routes = self.routes(subject);
        let mut growth = Growth {
            plan: self.plan,
            routes: &routes,
            vertices: FxHashMap::default(),
            pattern: Pattern(Vec::new()),
        };
        growth.vertex(subject);
        let reachable = self.assignments.iter().filter(|(each, _)| routes.contains_key(&each.node));
        let mut landings = FxHashMap::<_, Vec<_>>::default();
        for (assignment, origin) in reachable.clone() {
            if let Some(Origin::Input(position)) = origin {
                landings.entry(*position).or_default().push(*assignment);
            }
        }
        // Nearest first, so that a parameter which is used twice is taken where the others lead.
        let mut inputs = constraint.inputs.clone();
        inputs.sort_by_cached_key(|input| {
            landings.get(input).and_then(|all| all.iter().map(|each| routes[&each.node].0).min())
        });
        let fact = |assignment| Fact::of(assignment, self.plan, ids, self.compiled.types());
        for input in inputs {
            match landings
                .get(&input)
                .and_then(|all| all.iter().min_by_key(|each| growth.cost(each.node)))
            {
                Some(assignment) => growth.add(assignment.node, fact(assignment)?),
                None if self.plan.frames[self.frame].inputs[input] == Datum::Absent => {}
                None => return None,
            }
        }
        // The template's own constants tell its instances from those of a like template.
        let steps = &self.compiled.programs[self.plan.frames[self.frame].template].steps;
        let is_about_subject = |(_, step): &(usize, &Step)| matches!(step, Step::Call { arguments, .. } if arguments.iter().any(|(_, each)| *each == constraint.subject));
        let describing: FxHashSet<_> =
            steps.iter().enumerate().filter(is_about_subject).map(|(nth, _)| nth).collect();
        for (assignment, origin) in reachable.filter(|(each, _)| is_meaningful(each)) {
            if matches!(origin, Some(Origin::Literal(step)) if describing.contains(step) || growth.cost(assignment.node) == 0)
            {
                growth.add(assignment.node, fact(assignment)?);
            }
        }
        Some(growth.pattern)
    }

    fn routes(&self, subject: usize) -> Routes {
        let mut routes = Routes::from_iter([(subject, (0, None))]);
        let mut level = vec![subject];
        for distance in 1..=limits::KEY_DISTANCE {
            for from in std::mem::take(&mut level) {
                for edge in self.neighbours.get(&from).into_iter().flatten() {
                    routes.entry(edge.to).or_insert_with(|| {
                        level.push(edge.to);
                        (distance, Some(Edge { to: from, is_forward: !edge.is_forward, ..*edge }))
                    });
                }
            }
        }
        routes
    }
}

/// A pattern as it is put together.
struct Growth<'a> {
    plan: &'a Plan,
    routes: &'a Routes,
    /// The vertex of each node that has one.
    vertices: FxHashMap<usize, usize>,
    pattern: Pattern,
}

impl Growth<'_> {
    /// How many vertices it takes to reach a node.
    fn cost(&self, node: usize) -> usize {
        let route =
            std::iter::successors(Some(node), |node| self.routes[node].1.map(|edge| edge.to));
        route.take_while(|node| !self.vertices.contains_key(node)).count()
    }

    fn vertex(&mut self, node: usize) -> usize {
        if let Some(&known) = self.vertices.get(&node) {
            return known;
        }
        let parent = self.routes[&node].1.map(|edge| Edge { to: self.vertex(edge.to), ..edge });
        let (vertex, entity) = (self.pattern.0.len(), self.plan.nodes[node].entity);
        if let Some(edge) = parent {
            self.pattern.0[edge.to].edges.push(Edge {
                to: vertex,
                is_forward: !edge.is_forward,
                ..edge
            });
        }
        self.pattern.0.push(Vertex {
            node,
            entity,
            facts: Vec::new(),
            edges: parent.into_iter().collect(),
        });
        self.vertices.insert(node, vertex);
        vertex
    }

    fn add(&mut self, node: usize, fact: Fact) {
        let vertex = self.vertex(node);
        self.pattern.0[vertex].facts.push(fact);
    }
}
