//! The Rust names of the module, of its types and constants, and of enumeration items.

use express_host::order;
use express_parser::Root;
use express_parser::model::{Declaration, TypeId, Underlying};
use heck::{ToSnakeCase, ToUpperCamelCase};
use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use super::spelling::{Scope, TAKEN_BY_TYPES};
use super::{Options, Target};
use crate::Error;

/// Names are claimed in this order: those that options give, those that the root schema can use,
/// those it holds implicitly, and last the companions that generation adds.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) module: String,
    pub(crate) declared: FxHashMap<Declaration, String>,
    /// An entity's accessors, or a select's members as they are read.
    pub(crate) companions: FxHashMap<Declaration, String>,
    /// The enum of an entity's subtypes, which is claimed whether it has any or not.
    pub(crate) subtypes: FxHashMap<Declaration, String>,
    /// The variants of each enumeration, in the order of `Root::enumeration_items`.
    pub(crate) items: FxHashMap<TypeId, Vec<String>>,
    /// The names that no variable can have, since a pattern takes them for a tuple struct, a
    /// variant or a static.
    pub(crate) in_patterns: FxHashSet<String>,
}

impl Names {
    pub(super) fn new(
        root: &Root<'_>,
        options: &Options,
        declarations: &[Declaration],
    ) -> Result<Self, Error> {
        let library = root.library();
        let schema = &library[root.schema()].name;
        let module = match options.name(Target::Module) {
            Some(name) => Scope::new(&[]).claim_exactly(name, schema)?,
            None => Scope::new(&[]).claim(schema.to_snake_case()),
        };
        let mut names = Self { module, ..Self::default() };
        let mut types = Scope::new(TAKEN_BY_TYPES);
        names.name_declarations(root, options, declarations, &mut types)?;
        for &declaration in declarations {
            let stem = names.declared[&declaration].trim_start_matches("r#").trim_end_matches('_');
            let mut claim = |suffix: &str| types.claim(format!("{stem}{suffix}"));
            match (declaration, declaration.as_type().map(|id| &library[id].underlying)) {
                (Declaration::Entity(_), _) => {
                    names.companions.insert(declaration, claim("Accessors"));
                    names.subtypes.insert(declaration, claim("Subtype"));
                }
                (_, Some(Underlying::Select(_))) => {
                    names.companions.insert(declaration, claim("Member"));
                }
                (Declaration::Type(id), Some(Underlying::Enumeration(_))) => {
                    names.items.insert(id, items(root, options, id)?);
                }
                _ => {}
            }
        }
        let types = declarations.iter().filter(|declaration| declaration.as_type().is_some());
        names.in_patterns = types.map(|ty| names.declared[ty].clone()).collect();
        names.in_patterns.extend(["Some", "None", "Ok", "Err", "DICTIONARY"].map(String::from));
        Ok(names)
    }

    /// The names that `declarations` have in the whole bindings. Where two declarations are spelled
    /// alike, which one keeps the plain name then does not depend on what is left out.
    pub(super) fn as_in_whole(
        root: &Root<'_>,
        options: &Options,
        declarations: &[Declaration],
    ) -> Result<Self, Error> {
        let mut names = Self::new(root, options, &Selection::whole(root).declarations)?;
        let generated: FxHashSet<_> = declarations.iter().copied().collect();
        names.declared.retain(|declaration, _| generated.contains(declaration));
        names.items.retain(|&id, _| generated.contains(&id.into()));
        Ok(names)
    }

    fn name_declarations(
        &mut self,
        root: &Root<'_>,
        options: &Options,
        declarations: &[Declaration],
        types: &mut Scope,
    ) -> Result<(), Error> {
        let library = root.library();
        let visible: FxHashSet<_> = library.visible(root.schema()).map(|found| found.1).collect();
        let given = |declaration| options.name(Target::Declaration(declaration));
        let mut in_turn = declarations.to_vec();
        order::sort_by_key(&mut in_turn, |&it| (given(it).is_none(), !visible.contains(&it)));

        let mut constants = Scope::new(&[]);
        let mut first_schema = FxHashMap::default();
        for declaration in in_turn {
            let (scope, spell): (_, fn(&str) -> String) = match declaration {
                Declaration::Constant(_) => (&mut constants, ToSnakeCase::to_snake_case),
                _ => (&mut *types, ToUpperCamelCase::to_upper_camel_case),
            };
            let (name, schema) = (root.name(declaration), library[declaration].scope.schema);
            let spelled = match (given(declaration), spell(name)) {
                (Some(given), _) => scope.claim_exactly(given, name)?,
                (None, plain) if *first_schema.entry(plain.clone()).or_insert(schema) == schema => {
                    scope.claim(plain)
                }
                (None, _) => scope.claim(spell(&format!("{}_{name}", library[schema].name))),
            };
            self.declared.insert(declaration, spelled);
        }
        Ok(())
    }
}

fn items(root: &Root<'_>, options: &Options, id: TypeId) -> Result<Vec<String>, Error> {
    let items = root.enumeration_items(id);
    let mut scope = Scope::new(&["Unreadable"]);
    let mut given = Vec::new();
    for (index, (item, _)) in items.iter().enumerate() {
        let name = options.name(Target::Item(id, index));
        given.push(name.map(|name| scope.claim_exactly(name, &item.name)).transpose()?);
    }
    let spelled = items.iter().zip(given).map(|((item, _), given)| {
        given.unwrap_or_else(|| scope.claim(item.name.to_upper_camel_case()))
    });
    Ok(spelled.collect())
}
