//! Decides what is generated and what it is called. Nothing after this can fail on an option.

mod accessors;
mod domains;
mod members;
mod names;
mod options;
mod selection;
mod size;
mod spelling;

use accessors::Accessors;
use domains::Domains;
use express_dictionary::dangling;
use express_parser::model::{AlgorithmId, Declaration, EntityId};
use express_parser::{Library, Root};
pub(crate) use members::Member;
pub(crate) use names::Names;
pub(crate) use options::{Options, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use selection::Selection;
use size::Size;

use crate::lower::Ids;
use crate::{Config, Error};

pub(crate) struct Plan<'a> {
    pub(crate) root: &'a Root<'a>,
    pub(crate) library: &'a Library,
    pub(crate) ids: &'a Ids,
    pub(crate) options: Options,
    /// The entities, types and constants to generate, in the root's order.
    pub(crate) declarations: Vec<Declaration>,
    /// The entities and selects among them that have only a marker type.
    markers: FxHashSet<Declaration>,
    pub(crate) is_shallow: bool,
    pub(crate) names: Names,
    /// The position in the dictionary of each generated entity and type.
    pub(crate) indices: FxHashMap<Declaration, usize>,
    /// All attributes of each entity that has a full type.
    pub(crate) members: FxHashMap<EntityId, Vec<Member>>,
    pub(crate) accessors: FxHashMap<EntityId, Accessors>,
    pub(crate) domains: Domains,
    /// The global rules that are `FOR` each entity.
    pub(crate) global_rules: FxHashMap<EntityId, Vec<AlgorithmId>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(root: &'a Root<'a>, ids: &'a Ids, config: &Config) -> Result<Self, Error> {
        let selection = options::selection(root, config)?;
        let options = Options::new(root, config, &selection)?;
        let library = root.library();
        for &declaration in &selection.declarations {
            if !selection.markers.contains(&declaration) {
                size::check_nesting(library, declaration)?;
            }
        }
        let mut size = Size::new(library);
        let domains = Domains::new(root, &selection, &mut size)?;
        let Selection { declarations, markers } = selection;
        let names = if config.is_shallow {
            Names::as_in_whole(root, &options, &declarations)?
        } else {
            Names::new(root, &options, &declarations)?
        };
        let indices = indices(library, ids, &declarations)?;
        let mut members = FxHashMap::default();
        for entity in declarations.iter().filter_map(|declaration| declaration.as_entity()) {
            if markers.contains(&entity.into()) {
                size.add(entity, library.lineage(entity).len())?;
                continue;
            }
            let all = members::of(root, ids, &options, entity)?;
            size.add(entity, all.len() + library.lineage(entity).len())?;
            members.insert(entity, all);
        }
        let accessors = accessors::share(library, &members);
        let mut global_rules = FxHashMap::<_, Vec<_>>::default();
        for rule in root.algorithms() {
            for &entity in &library[rule].populations {
                global_rules.entry(entity).or_default().push(rule);
            }
        }
        Ok(Self {
            root,
            library,
            ids,
            options,
            declarations,
            markers,
            is_shallow: config.is_shallow,
            names,
            indices,
            members,
            accessors,
            domains,
            global_rules,
        })
    }

    /// Whether a declaration has a type, full or marker.
    pub(crate) fn generates(&self, declaration: impl Into<Declaration>) -> bool {
        self.names.declared.contains_key(&declaration.into())
    }

    /// Whether an entity or a select has only a marker type.
    pub(crate) fn is_marker(&self, declaration: impl Into<Declaration>) -> bool {
        self.markers.contains(&declaration.into())
    }
}

/// Generated code names a declaration by its position, so one that has none must not get code.
fn indices(
    library: &Library,
    ids: &Ids,
    declarations: &[Declaration],
) -> Result<FxHashMap<Declaration, usize>, Error> {
    let mut indices = FxHashMap::default();
    for &declaration in declarations {
        let index = match declaration {
            Declaration::Entity(id) => ids.entity(id).map(|id| id.index()),
            Declaration::Type(id) => ids.ty(id).map(|id| id.index()),
            _ => continue,
        };
        let missing = || Error::Dictionary(dangling(&library[declaration].name));
        indices.insert(declaration, index.ok_or_else(missing)?);
    }
    Ok(indices)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_declaration_without_an_id_is_an_error() {
        let text = "SCHEMA a; ENTITY one; END_ENTITY; END_SCHEMA;
                    SCHEMA b; ENTITY two; x : REAL; END_ENTITY; END_SCHEMA;";
        let library = Library::from_text("s.exp", text);
        let [a, b] = ["a", "b"].map(|name| library.choose_root(Some(name)).unwrap());
        let error = Plan::new(&b, &Ids::new(&a), &Config::new()).err().unwrap();
        assert_eq!(error.to_string(), "`two` refers to nothing in the dictionary");
    }
}
