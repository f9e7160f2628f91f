//! Chooses the declarations that a diagram shows.

use express_parser::Root;
use express_parser::model::{
    AttributeId, Declaration, Reference, SchemaId, Target, TypeId, Underlying,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Makes diagrams of what one root schema holds.
#[derive(Debug)]
pub struct Diagrams<'a> {
    pub(crate) root: &'a Root<'a>,
    /// The selects outside the root that add members to one inside it.
    extensions: FxHashSet<TypeId>,
    /// For each entity and type, those whose declarations name it.
    users: FxHashMap<Declaration, Vec<Declaration>>,
    /// The attributes that a WHERE or UNIQUE rule of their own entity names.
    pub(crate) constrained: FxHashSet<AttributeId>,
    /// The entities that a global rule is `FOR`.
    pub(crate) ruled: FxHashSet<Declaration>,
}

/// The declarations of one diagram. A line is drawn if it starts at a `whole` declaration, or leads
/// from one of the `border` to an `open` one.
pub(crate) struct Selection {
    /// The schema from whose point of view others are foreign.
    pub(crate) home: SchemaId,
    pub(crate) focus: Option<Declaration>,
    pub(crate) whole: Vec<Declaration>,
    pub(crate) border: Vec<Declaration>,
    pub(crate) open: FxHashSet<Declaration>,
}

impl<'a> Diagrams<'a> {
    /// Prepares to draw from `root`, in time proportional to its size.
    pub fn new(root: &'a Root<'a>) -> Self {
        let mut users = FxHashMap::<_, Vec<_>>::default();
        let mut types: Vec<_> = root.types().collect();
        // An extension adds members to a select even where the root does not import it.
        let mut extensions = FxHashSet::default();
        for member in root.types().flat_map(|ty| root.select_members(ty)) {
            let chain = root.library().bases(member.listed_by);
            types.extend(chain.take_while(|&ty| !root.contains(ty) && extensions.insert(ty)));
        }
        for user in root.entities().map(Declaration::from).chain(types.into_iter().map(Into::into))
        {
            for used in named_by(root, user) {
                users.entry(used).or_default().push(user);
            }
        }
        let ruled = root.algorithms().flat_map(|rule| &root.library()[rule].populations);
        let ruled = ruled.map(|&entity| entity.into()).collect();
        Self { root, extensions, users, constrained: constrained(root), ruled }
    }

    pub(crate) fn select_schema(&self, schema: SchemaId) -> Selection {
        let library = self.root.library();
        let is_drawn = |&declaration: &Declaration| {
            matches!(declaration, Declaration::Entity(_) | Declaration::Type(_))
                && self.holds(declaration)
        };
        let whole = library[schema].declarations.iter().copied().filter(is_drawn).collect();
        Selection {
            home: schema,
            focus: None,
            whole,
            border: Default::default(),
            open: Default::default(),
        }
    }

    pub(crate) fn select_around(&self, focus: Declaration, depth: usize) -> Selection {
        let library = self.root.library();
        let leads_back = |declaration: Declaration| {
            let is_shared = declaration.as_type().is_some_and(|ty| !library.is_select(ty));
            depth > 0 && (declaration == focus || !is_shared)
        };
        let home = library[focus].scope.schema;
        let mut chosen = Selection {
            home,
            focus: Some(focus),
            whole: Default::default(),
            border: Default::default(),
            open: Default::default(),
        };
        // Each declaration, and whether it is a select that was reached from a member.
        let (mut ring, mut seen) = (vec![(focus, false)], FxHashSet::from_iter([focus]));
        ring.retain(|_| matches!(focus, Declaration::Entity(_) | Declaration::Type(_)));
        let mut steps = 0..depth.max(1);
        while !ring.is_empty() && steps.next().is_some() {
            for (declaration, from_member) in std::mem::take(&mut ring) {
                let named = named_by(self.root, declaration).into_iter();
                let named = named.filter(|&other| !from_member || !self.lists(declaration, other));
                let mut next: Vec<_> = named.map(|other| (other, false)).collect();
                if leads_back(declaration) {
                    chosen.open.insert(declaration);
                    let users = self.users.get(&declaration).into_iter().flatten();
                    next.extend(users.map(|&user| (user, self.lists(user, declaration))));
                }
                ring.extend(next.into_iter().filter(|it| self.holds(it.0) && seen.insert(it.0)));
                if from_member { &mut chosen.border } else { &mut chosen.whole }.push(declaration);
            }
        }
        chosen.border.extend(ring.into_iter().map(|it| it.0));
        chosen
    }

    fn lists(&self, select: Declaration, member: Declaration) -> bool {
        let underlying = select.as_type().map(|ty| &self.root.library()[ty].underlying);
        matches!(underlying, Some(Underlying::Select(select)) if select.members.contains(&member))
    }

    pub(crate) fn holds(&self, declaration: Declaration) -> bool {
        self.root.contains(declaration)
            || declaration.as_type().is_some_and(|ty| self.extensions.contains(&ty))
    }
}

/// The other ends of the lines that a declaration's own text gives.
fn named_by(root: &Root<'_>, declaration: Declaration) -> Vec<Declaration> {
    let library = root.library();
    let mut named = Vec::new();
    if let Some(entity) = declaration.as_entity().map(|id| &library[id]) {
        named.extend(entity.supertypes.iter().map(|&supertype| Declaration::from(supertype)));
        named.extend(entity.attributes.iter().filter_map(|&id| library[id].ty.declaration()));
    }
    if let Some(ty) = declaration.as_type().map(|id| &library[id]) {
        named.extend(ty.based_on().map(Declaration::from));
        match &ty.underlying {
            Underlying::Alias(ty) => named.extend(ty.declaration()),
            Underlying::Select(select) => named.extend(&select.members),
            Underlying::Enumeration(_) => {}
        }
    }
    named
}

fn constrained(root: &Root<'_>) -> FxHashSet<AttributeId> {
    let library = root.library();
    let (mut files, mut constrained) = (FxHashMap::default(), FxHashSet::default());
    for id in root.entities() {
        let entity = &library[id];
        let mut named: Vec<_> =
            entity.unique_rules.iter().flat_map(|rule| &rule.attributes).copied().collect();
        for rule in &entity.where_rules {
            let file = entity.name.place().file;
            let all: &[Reference] = files.entry(file).or_insert_with(|| library.references(file));
            let from_here = &all[all.partition_point(|each| each.span.start < rule.span.start)..];
            for reference in from_here.iter().take_while(|each| rule.span.contains(each.span)) {
                if let Target::Attribute(attribute) = reference.target {
                    named.push(attribute);
                }
            }
        }
        constrained.extend(named.into_iter().filter(|&attribute| library[attribute].owner == id));
    }
    constrained
}
