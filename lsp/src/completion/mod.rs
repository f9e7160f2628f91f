//! What can be typed at the cursor. The client narrows the list by the letters that are there.

mod context;
mod interfaces;
mod keywords;
mod values;

use context::Context;
use express_parser::Library;
use express_parser::model::{AlgorithmKind, BuiltIn, Declaration, EntityId, Target, Underlying};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use values::Scope;

use crate::protocol::{Answer, AtPosition, Kinds};
use crate::workspace::Workspace;
use crate::{hover, names, symbols};

const KEYWORD_ICON: u8 = 14;
const FUNCTION_ICON: u8 = 3;
const VARIABLE_ICON: u8 = 6;

/// The offers so far, the nearest in scope first. A name hides later ones of its spelling.
#[derive(Default)]
struct Offers {
    kinds: Kinds,
    items: Vec<Value>,
    seen: FxHashSet<String>,
}

pub(crate) fn complete(workspace: &mut Workspace, at: &AtPosition) -> Answer {
    let cursor = workspace.cursor(at)?;
    let (library, mut offers) = (
        &*cursor.library,
        Offers { kinds: workspace.client.completion_kinds, ..Offers::default() },
    );
    let Some(context) = Context::new(&library[cursor.file], cursor.offset) else {
        return Ok(json!([]));
    };
    let statement = context.statement();
    if statement.is_empty() {
        offers.keywords(keywords::starting(context.place()));
    }
    if let ["USE" | "REFERENCE", ..] = statement[..] {
        offers.interface(workspace, library, &context)?;
    } else if let Some(scope) = Scope::new(library, cursor.file, &context) {
        match context.back(1) {
            "." => offers.members(&scope),
            "\\" => offers.groups(&scope),
            _ => offers.unqualified(&scope, &statement),
        }
    }
    Ok(offers.items.into())
}

impl Offers {
    fn add(&mut self, label: &str, icon: u8, detail: &str) -> Option<&mut Value> {
        if !self.seen.insert(label.to_ascii_lowercase()) {
            return None;
        }
        let order = format!("{:06}", self.items.len());
        self.items
            .push(json!({ "label": label, "kind": self.kinds.nearest(icon), "detail": detail, "sortText": order }));
        self.items.last_mut()
    }

    fn keywords(&mut self, words: &str) {
        for word in words.split_whitespace() {
            self.add(word, KEYWORD_ICON, "keyword");
        }
    }

    fn named(&mut self, library: &Library, name: &str, target: Target) {
        let item =
            self.add(name, symbols::icons(library, target).1, &symbols::detail(library, target));
        let summary = hover::remarks(library, target).and_then(|text| text.split("\n\n").next());
        if let (Some(item), Some(summary)) = (item, summary) {
            item["documentation"] = express_parser::markup::plain(summary).into();
        }
    }

    fn targets(&mut self, library: &Library, targets: impl IntoIterator<Item = Target>) {
        for target in targets {
            self.named(library, library.text(library.definition(target)), target);
        }
    }

    fn attributes(&mut self, library: &Library, entities: impl IntoIterator<Item = EntityId>) {
        let slots = entities.into_iter().flat_map(|entity| library.slots(entity));
        self.targets(library, slots.map(|slot| Target::Attribute(slot.current)));
    }

    /// The declarations in scope that are `wanted`, each under the name it has here.
    fn declarations(&mut self, scope: &Scope<'_>, wanted: impl Fn(Declaration) -> bool) {
        let library = scope.library;
        let local = scope.local_declarations().map(|each| (&library[each].name, each));
        for (name, each) in local.chain(library.visible(scope.schema)).filter(|pair| wanted(pair.1))
        {
            self.named(library, name, Target::Declaration(each));
        }
    }

    /// After `.`: the attributes of a value, or the items of an enumeration.
    fn members(&mut self, scope: &Scope<'_>) {
        let (library, context) = (scope.library, scope.context);
        self.attributes(library, scope.entities(context.words.len().saturating_sub(2)));
        if !matches!(context.back(3), "." | "\\")
            && let Some(Declaration::Type(ty)) = scope.lookup(context.back(2))
            && let Underlying::Enumeration(_) = library[library.unaliased(ty)].underlying
        {
            for (item, listed_by) in scope.root.enumeration_items(ty) {
                let own = names::parts(library, Target::Declaration(listed_by.into()));
                let is_item = |&each: &Target| library.definition(each) == item.name.place();
                self.targets(library, own.into_iter().filter(is_item));
            }
        }
    }

    /// After `\`: the entities that the value can be an instance of.
    fn groups(&mut self, scope: &Scope<'_>) {
        let (library, context) = (scope.library, scope.context);
        let known = scope.entities(context.words.len().saturating_sub(2));
        let redeclares = context.statement().len() == 2 && context.place().1 != "WHERE";
        let fits = |entity| match redeclares && context.back(2) == "SELF" {
            true => known.iter().any(|&own| own != entity && library.is_subtype(own, entity)),
            false => {
                let is_related = |&own: &EntityId| {
                    library.is_subtype(own, entity) || library.is_subtype(entity, own)
                };
                known.is_empty() || known.iter().any(is_related)
            }
        };
        self.declarations(scope, |each| each.as_entity().is_some_and(fits));
    }

    fn unqualified(&mut self, scope: &Scope<'_>, statement: &[&str]) {
        let (context, has) = (scope.context, |word| statement.contains(&word));
        let is_entity = |each: Declaration| each.as_entity().is_some();
        let count = |sign| statement.iter().filter(|&&each| each == sign).count();
        match (context.place(), statement) {
            // A new name is the author's to choose.
            ((_, "HEAD"), [_]) | (_, [.., "RENAMED"]) | (("", _), _) => {}
            ((_, "WHERE"), _) => self.expression(scope),
            (("FUNCTION" | "PROCEDURE" | "RULE", "BODY"), _) => {
                self.expression(scope);
                self.keywords(keywords::STATEMENTS);
            }
            _ if has(":=") || count("[") > count("]") => self.expression(scope),
            ((_, "UNIQUE"), _) => {
                self.attributes(scope.library, scope.entity());
                self.keywords("SELF");
            }
            ((_, "INVERSE"), [.., referrer, "FOR"]) => {
                self.attributes(
                    scope.library,
                    scope.lookup(referrer).and_then(Declaration::as_entity),
                );
            }
            ((_, "INVERSE"), _) if has(":") => {
                self.declarations(scope, is_entity);
                self.keywords("BAG FOR OF SET");
            }
            (("ENTITY" | "RULE", "HEAD") | ("SUBTYPE_CONSTRAINT", _), _) => {
                if has("(") || context.place().0 == "SUBTYPE_CONSTRAINT" {
                    self.declarations(scope, is_entity);
                }
                self.keywords(match context.place().0 {
                    "ENTITY" => keywords::SUBTYPES,
                    "RULE" => "FOR",
                    _ => keywords::CONSTRAINTS,
                });
            }
            (("TYPE", "HEAD"), _) if has("ENUMERATION") && has("(") => {}
            ((keyword, _), _) if has(":") || has("=") => {
                self.declarations(scope, |each| is_entity(each) || each.as_type().is_some());
                self.keywords(keywords::TYPES);
                self.keywords(match keyword {
                    "TYPE" => keywords::CONSTRUCTED_TYPES,
                    "FUNCTION" | "PROCEDURE" | "RULE" => keywords::GENERAL_TYPES,
                    _ => "",
                });
            }
            (_, ["SELF", ..]) => self.keywords("RENAMED"),
            _ => {}
        }
    }

    fn expression(&mut self, scope: &Scope<'_>) {
        let (library, context) = (scope.library, scope.context);
        let source = &library[library[scope.schema].name.place().file];
        for at in context.bound_at(context.words.len()).into_iter().rev() {
            if context.words[at].is_word {
                self.add(source.slice(context.words[at].span), VARIABLE_ICON, "variable");
            }
        }
        for variable in scope.variables() {
            self.add(&variable.name, VARIABLE_ICON, &library.type_text(&variable.ty));
        }
        self.attributes(library, scope.entity());
        self.keywords(if matches!(context.place().0, "ENTITY" | "TYPE") { "SELF" } else { "" });
        self.declarations(scope, |each| is_value(library, each));
        let visible =
            scope.local_declarations().chain(library.visible(scope.schema).map(|pair| pair.1));
        let types = visible.filter(|each| each.as_type().is_some());
        self.targets(library, types.flat_map(|ty| names::parts(library, Target::Declaration(ty))));
        for function in BuiltIn::ALL {
            self.add(function.name(), FUNCTION_ICON, "built-in function");
        }
        self.keywords(keywords::EXPRESSIONS);
    }
}

/// Whether an expression or a statement can name the declaration.
fn is_value(library: &Library, declaration: Declaration) -> bool {
    match declaration {
        Declaration::Entity(_) | Declaration::Constant(_) => true,
        Declaration::Type(id) => {
            matches!(library[library.unaliased(id)].underlying, Underlying::Enumeration(_))
        }
        Declaration::Algorithm(id) => library[id].kind != AlgorithmKind::Rule,
        Declaration::SubtypeConstraint(_) => false,
    }
}
