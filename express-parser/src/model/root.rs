//! A library as one schema sees it.

use express_host::{order, threads};

use super::{
    AlgorithmId, ConstantId, Declaration, EntityId, EnumerationItem, FileId, Library, Name,
    SchemaId, SubtypeConstraintId, SupertypeExpr, TypeId, closure,
};

/// The view of a [`Library`] from one schema: the declarations that it holds, explicitly or
/// implicitly, and the members and subtypes that follow from them.
///
/// Whatever a declaration in the view needs is in the view, except that a select's listed members
/// and a constraint's listed subtypes are pruned to it. Lists keep one order, whatever was loaded
/// besides: the root schema's declarations as written, then those of other schemas by schema name.
#[derive(Clone, Debug)]
pub struct Root<'a> {
    library: &'a Library,
    schema: SchemaId,
    /// For each declaration's number, its position in `declarations`.
    positions: Vec<Option<u32>>,
    declarations: Vec<Declaration>,
}

/// A `SUPERTYPE OF` clause or a `SUBTYPE_CONSTRAINT`, pruned to the subtypes in a [`Root`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubtypeRule {
    /// The declaration that states it; `None` for the entity's own `SUPERTYPE OF`.
    pub declared_by: Option<SubtypeConstraintId>,
    /// How the subtypes may combine.
    pub expression: Option<SupertypeExpr>,
    /// The subtypes of which an instance must be at least one. If empty, there can be no instance.
    pub total_over: Option<Vec<EntityId>>,
}

/// A member of a select, as seen from a [`Root`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SelectMember {
    /// The entity or type.
    pub member: Declaration,
    /// The select that lists it: the one asked about, a base or an extension. An extension
    /// need not be in the view itself; it is enough that the root reaches its schema.
    pub listed_by: TypeId,
}

impl Library {
    /// The view from `schema`. It takes time in proportion to the library.
    pub fn root(&self, schema: SchemaId) -> Root<'_> {
        let present = closure::closure(self, schema);
        let mut declarations = Vec::new();
        for (&declaration, is_present) in self.declarations.iter().zip(present) {
            if is_present {
                declarations.push(declaration);
            }
        }
        // A schema's declarations are numbered in a row, so `dedup` leaves each schema once.
        let mut schemas: Vec<_> = declarations.iter().map(|&it| self[it].scope.schema).collect();
        schemas.dedup();
        // The root comes first, and the others by name.
        let mut sort_keys: Vec<_> = schemas
            .into_iter()
            .map(|id| (id != schema, self[id].name.to_ascii_lowercase(), id.index()))
            .collect();
        order::sort(&mut sort_keys);
        let mut ranks = vec![0; self.schemas.len()];
        for (rank, &(_, _, index)) in sort_keys.iter().enumerate() {
            ranks[index] = rank;
        }
        order::sort_by_key(&mut declarations, |&declaration| {
            ranks[self[declaration].scope.schema.index()]
        });
        let mut positions = vec![None; self.declarations.len()];
        for (position, &declaration) in (0..).zip(&declarations) {
            positions[self[declaration].number as usize] = Some(position);
        }
        Root { library: self, schema, positions, declarations }
    }
}

impl<'a> Root<'a> {
    /// The library.
    pub fn library(&self) -> &'a Library {
        self.library
    }

    /// The root schema.
    pub fn schema(&self) -> SchemaId {
        self.schema
    }

    /// Whether the view holds a declaration.
    pub fn contains(&self, declaration: impl Into<Declaration>) -> bool {
        self.position(declaration.into()).is_some()
    }

    fn position(&self, declaration: Declaration) -> Option<u32> {
        self.positions[self.library[declaration].number as usize]
    }

    /// All declarations in the view, those local to an algorithm included.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    fn at_schema_level(&self) -> impl Iterator<Item = Declaration> + '_ {
        self.declarations
            .iter()
            .copied()
            .filter(|&declaration| self.library[declaration].scope.algorithm.is_none())
    }

    /// The entities, but for those local to an algorithm.
    pub fn entities(&self) -> impl Iterator<Item = EntityId> + '_ {
        self.at_schema_level().filter_map(Declaration::as_entity)
    }

    /// The defined types, but for those local to an algorithm.
    pub fn types(&self) -> impl Iterator<Item = TypeId> + '_ {
        self.at_schema_level().filter_map(Declaration::as_type)
    }

    /// The functions, procedures and global rules, but for those local to an algorithm.
    pub fn algorithms(&self) -> impl Iterator<Item = AlgorithmId> + '_ {
        self.at_schema_level().filter_map(Declaration::as_algorithm)
    }

    /// The constants, but for those local to an algorithm.
    pub fn constants(&self) -> impl Iterator<Item = ConstantId> + '_ {
        self.at_schema_level().filter_map(|declaration| match declaration {
            Declaration::Constant(id) => Some(id),
            _ => None,
        })
    }

    /// The name by which the root schema knows a declaration: the one after `AS` if it is imported
    /// only under another name, else its own.
    pub fn name(&self, declaration: impl Into<Declaration>) -> &'a Name {
        let (library, declaration) = (self.library, declaration.into());
        let visible = &library[self.schema].visible;
        if visible.contains(library[declaration].number) {
            return &library[declaration].name;
        }
        // The bindings that `AS` makes are numbered after the declarations.
        let aliases = (library.declarations.len() as u32..).zip(&library.names.aliases);
        for (binding, (alias, aliased)) in aliases {
            if *aliased == declaration && visible.contains(binding) {
                return alias;
            }
        }
        &library[declaration].name
    }

    /// The declaration that `name` means in the root schema, or else the first of that name that is
    /// there implicitly. Case is ignored.
    pub fn find(&self, name: &str) -> Option<Declaration> {
        let library = self.library;
        library.lookup(self.schema, name).or_else(|| {
            let named = library
                .names
                .bindings
                .get(&library.symbols.get(name))?
                .iter()
                .map(|&id| library.binding(id).1);
            named
                .filter(|&declaration| self.contains(declaration))
                .min_by_key(|&declaration| self.position(declaration))
        })
    }

    /// The entity or type in the view that `TYPEOF` gives as `SCHEMA.NAME`, ignoring case. The schema
    /// may be the declaring one, one that imports it, by the name it has there, or the root.
    pub fn find_qualified(&self, schema: &str, name: &str) -> Option<Declaration> {
        let library = self.library;
        let named = library.schemas_by_name.get(&library.symbols.get(schema))?;
        let schema = *named.iter().find(|id| library[self.schema].reachable.contains(id.0))?;
        let found =
            if schema == self.schema { self.find(name) } else { library.lookup(schema, name) };
        found.filter(|&declaration| declaration.is_named_type() && self.contains(declaration))
    }

    /// The direct subtypes of an entity.
    pub fn subtypes(&self, entity: EntityId) -> Vec<EntityId> {
        let mut subtypes: Vec<_> = self.library[entity]
            .subtypes
            .iter()
            .copied()
            .filter(|&sub| self.contains(sub))
            .collect();
        order::sort_by_key(&mut subtypes, |&subtype| self.position(subtype.into()));
        subtypes
    }

    fn constraints(&self, entity: EntityId) -> Vec<SubtypeConstraintId> {
        let mut all: Vec<_> = self.library[entity]
            .constraints
            .iter()
            .copied()
            .filter(|&id| self.contains(id))
            .collect();
        order::sort_by_key(&mut all, |&id| self.position(id.into()));
        all
    }

    /// Whether the entity's own declaration or a subtype constraint makes it abstract.
    pub fn is_abstract(&self, entity: EntityId) -> bool {
        self.library[entity].is_abstract
            || self.constraints(entity).iter().any(|&id| self.library[id].is_abstract)
    }

    /// What limits the combinations of an entity's subtypes. All the rules hold at once, and
    /// subtypes that none mentions combine freely.
    pub fn subtype_rules(&self, entity: EntityId) -> Vec<SubtypeRule> {
        let prune = |expression: &Option<SupertypeExpr>| {
            expression.as_ref().and_then(|whole| self.pruned(whole))
        };
        let own = SubtypeRule {
            declared_by: None,
            expression: prune(&self.library[entity].supertype_of),
            total_over: None,
        };
        let declared = self.constraints(entity).into_iter().map(|id| {
            let constraint = &self.library[id];
            let total_over =
                constraint.total_over.iter().copied().filter(|&subtype| self.contains(subtype));
            let total_over = (!constraint.total_over.is_empty()).then(|| total_over.collect());
            SubtypeRule {
                declared_by: Some(id),
                expression: prune(&constraint.expression),
                total_over,
            }
        });
        let all = std::iter::once(own).chain(declared);
        all.filter(|rule| rule.expression.is_some() || rule.total_over.is_some()).collect()
    }

    /// `expression` without the subtypes outside the view. An `AND` that loses an operand can no
    /// longer be met, and keeps an empty `ONEOF` in its place.
    fn pruned(&self, expression: &SupertypeExpr) -> Option<SupertypeExpr> {
        let kept = |operands: &[SupertypeExpr]| -> Option<Vec<_>> {
            Some(operands.iter().filter_map(|operand| self.pruned(operand)).collect())
                .filter(|kept: &Vec<_>| !kept.is_empty())
        };
        threads::deeper(|| match expression {
            SupertypeExpr::Entity(entity) => self.contains(*entity).then(|| expression.clone()),
            SupertypeExpr::OneOf(operands) => kept(operands).map(SupertypeExpr::OneOf),
            SupertypeExpr::AndOr(operands) => kept(operands).and_then(|mut kept| {
                if kept.len() == 1 { kept.pop() } else { Some(SupertypeExpr::AndOr(kept)) }
            }),
            SupertypeExpr::And(operands) => kept(operands).map(|mut kept| {
                if kept.len() < operands.len() {
                    kept.push(SupertypeExpr::OneOf(Vec::new()));
                }
                SupertypeExpr::And(kept)
            }),
        })
    }

    /// The members of a select, or of a rename of one: those of its bases, its own, and those of its
    /// extensions. A nested select is one member. Empty for any other type.
    pub fn select_members(&self, ty: TypeId) -> Vec<SelectMember> {
        let members =
            self.library.members(ty, self.schema, &|declaration| self.contains(declaration));
        members.into_iter().map(|(member, listed_by)| SelectMember { member, listed_by }).collect()
    }

    /// The entities and types that a select's values can have, with nested selects opened.
    pub fn select_leaves(&self, ty: TypeId) -> Vec<Declaration> {
        if !self.library.is_select(ty) {
            return Vec::new();
        }
        self.library.leaves(ty, self.schema, &|declaration| self.contains(declaration)).0
    }

    /// Every declaration that a value of `ty` can be said to be of, whether the view holds it or
    /// not: the type, its members with nested selects opened, and the bases and extensions of each
    /// select and enumeration among those. One may come more than once.
    pub fn type_relatives(&self, ty: TypeId) -> Vec<Declaration> {
        let library = self.library;
        let (mut all, selects) = library.leaves(ty, self.schema, &|_| true);
        all.extend(selects.into_iter().map(Declaration::Type));
        let mut families = Vec::new();
        for each in all.iter().filter_map(|each| each.as_type()) {
            if library.aliased(each).is_none() {
                families.extend(library.contributors(each, &|it| library.reaches(self.schema, it)));
            }
        }
        all.extend(families.into_iter().map(Declaration::Type));
        all
    }

    /// The items of an enumeration, or of a rename of one, each with the type that lists it: those of
    /// its bases, its own, and those of its extensions. Empty for any other type.
    pub fn enumeration_items(&self, ty: TypeId) -> Vec<(&'a EnumerationItem, TypeId)> {
        self.library.items(ty, &|declaration| self.contains(declaration))
    }

    /// The files of the root schema and of all schemas that it imports, directly or not.
    pub fn files(&self) -> Vec<FileId> {
        let reachable = self.library[self.schema].reachable.iter();
        let mut files: Vec<_> =
            reachable.map(|schema| self.library[SchemaId(schema)].name.place.file).collect();
        files.dedup();
        files
    }
}
