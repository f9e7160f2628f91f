//! Matches each option to what it names, and checks the Rust that it holds.

use express_parser::model::{AttributeId, Declaration, EntityId, TypeId, Underlying};
use express_parser::{Root, closest};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use rustc_hash::FxHashMap;

use super::selection::{self, Selection};
use super::spelling::{is_identifier, is_path};
use crate::{Config, Error};

/// What an option can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// `*`
    Everything,
    Module,
    Declaration(Declaration),
    /// One declaration of an attribute, to rename it.
    Attribute(AttributeId),
    /// An entity that has an attribute, and that attribute's most specific declaration there.
    Field(EntityId, AttributeId),
    /// An enumeration, and a position among `Root::enumeration_items`.
    Item(TypeId, usize),
}

/// The options of a [`Config`], all of which apply to something that is generated. Their Rust is
/// known to lex, and is kept as text because threads cannot share tokens.
pub(crate) struct Options {
    names: FxHashMap<Target, String>,
    pub(crate) derives: Vec<(Target, String)>,
    pub(crate) attributes: Vec<(Target, String)>,
    pub(crate) runtime: String,
}

impl Options {
    pub(super) fn new(
        root: &Root<'_>,
        config: &Config,
        selection: &Selection,
    ) -> Result<Self, Error> {
        let runtime = config.runtime_path.as_deref().unwrap_or("::express_runtime");
        let mut options = Self {
            names: FxHashMap::default(),
            derives: Vec::new(),
            attributes: Vec::new(),
            runtime: path(runtime).map_err(|why| refused("runtime path", runtime, &why))?,
        };
        let find = |text: &str| find(root, text).and_then(|found| generated_only(found, selection));
        for (text, name) in &config.renames {
            let renamed = find(text).and_then(|target| options.rename(target, name));
            renamed.map_err(|why| refused("rename", text, &why))?;
        }
        for (text, derive) in &config.derives {
            let target = find(text).and_then(named_type).and_then(|it| with_values(it, selection));
            let pair = target.and_then(|target| Ok((target, path(derive)?)));
            options.derives.push(pair.map_err(|why| refused("derive", text, &why))?);
        }
        for (text, attribute) in &config.attributes {
            let pair = find(text).and_then(|target| match target {
                Target::Field(_, id) if !root.library()[id].is_explicit() => {
                    Err("only an explicit attribute has a field".to_owned())
                }
                Target::Field(..) | Target::Item(..) => Ok(target),
                _ => named_type(target),
            });
            let pair = pair.and_then(|target| Ok((target, attributes(attribute)?)));
            let (target, brackets) = pair.map_err(|why| refused("attribute", text, &why))?;
            brackets.iter().try_for_each(check_content)?;
            options.attributes.push((target, attribute.clone()));
        }
        Ok(options)
    }

    fn rename(&mut self, target: Target, name: &str) -> Result<(), String> {
        let name = name.strip_prefix("r#").unwrap_or(name);
        let target = match target {
            Target::Everything => return Err("name one thing".to_owned()),
            Target::Field(_, attribute) => Target::Attribute(attribute),
            _ => target,
        };
        if !is_identifier(name) {
            return Err(format!("`{name}` is not a Rust name"));
        }
        match self.names.insert(target, name.to_owned()) {
            Some(other) if other != name => Err(format!("it is already renamed to `{other}`")),
            _ => Ok(()),
        }
    }

    pub(crate) fn name(&self, target: Target) -> Option<&str> {
        self.names.get(&target).map(String::as_str)
    }

    pub(crate) fn has_renames(&self) -> bool {
        !self.names.is_empty()
    }
}

/// What the options `only`, `with_subtypes` and `shallow` select.
pub(super) fn selection(root: &Root<'_>, config: &Config) -> Result<Selection, Error> {
    let mut named = only(root, config)?;
    for text in &config.with_subtypes {
        let entity = match find(root, text) {
            Ok(Target::Declaration(Declaration::Entity(entity))) => entity,
            Ok(_) => return Err(refused("with subtypes", text, "name an entity")),
            Err(why) => return Err(refused("with subtypes", text, &why)),
        };
        named.extend(selection::with_subtypes(root, entity));
    }
    match (named.is_empty(), config.is_shallow) {
        (true, true) => Err(Error::Option(
            "the option shallow does not apply: name what is to have a full type, with the option \
             only or with subtypes"
                .into(),
        )),
        (true, false) => Ok(Selection::whole(root)),
        (false, true) => Ok(Selection::shallow(root, &named)),
        (false, false) => Ok(Selection::deep(root, &named)),
    }
}

/// The declarations that `only` names.
fn only(root: &Root<'_>, config: &Config) -> Result<Vec<Declaration>, Error> {
    let one = |text: &String| match find(root, text).and_then(named_type) {
        Ok(Target::Declaration(declaration)) => Ok(declaration),
        Ok(_) => Err(refused("only", text, "name an entity or a type")),
        Err(why) => Err(refused("only", text, &why)),
    };
    config.only.iter().map(one).collect()
}

fn refused(option: &str, subject: &str, why: &str) -> Error {
    Error::Option(format!("the option {option} `{subject}` does not apply: {why}"))
}

fn named_type(target: Target) -> Result<Target, String> {
    match target {
        Target::Everything | Target::Declaration(Declaration::Entity(_) | Declaration::Type(_)) => {
            Ok(target)
        }
        _ => Err("name an entity or a type".to_owned()),
    }
}

const ONLY_A_MARKER: &str = "the entity has only a marker type; name it with the option only";

/// A marker entity has no values for a derive to work on.
fn with_values(target: Target, selection: &Selection) -> Result<Target, String> {
    match target {
        Target::Declaration(entity @ Declaration::Entity(_))
            if selection.markers.contains(&entity) =>
        {
            Err(ONLY_A_MARKER.into())
        }
        _ => Ok(target),
    }
}

fn generated_only(target: Target, selection: &Selection) -> Result<Target, String> {
    let owner = match target {
        Target::Declaration(declaration) => declaration,
        Target::Field(entity, _) => entity.into(),
        Target::Item(ty, _) => ty.into(),
        _ => return Ok(target),
    };
    if !selection.declarations.contains(&owner) {
        return Err("no code is generated for it".into());
    }
    if matches!(target, Target::Field(..)) && selection.markers.contains(&owner) {
        return Err(ONLY_A_MARKER.into());
    }
    Ok(target)
}

/// What `*`, `name`, `schema.name`, or one of the last two and `.part`, names; or why nothing.
fn find(root: &Root<'_>, text: &str) -> Result<Target, String> {
    let library = root.library();
    let declaration = |text: &str| match text.split_once('.') {
        Some((schema, name)) => root.find_qualified(schema, name),
        None => root.find(text),
    };
    let (owner, part) = text.rsplit_once('.').unwrap_or((text, ""));
    match (declaration(text), declaration(owner)) {
        (Some(found), _) => Ok(Target::Declaration(found)),
        (None, Some(found)) => find_part(root, found, part),
        _ if text == "*" => Ok(Target::Everything),
        _ if library[root.schema()].name.is(text) => Ok(Target::Module),
        _ => {
            let names = root.declarations().iter().map(|&known| root.name(known).as_str());
            Err(absent("the schema", owner, names))
        }
    }
}

fn find_part(root: &Root<'_>, owner: Declaration, part: &str) -> Result<Target, String> {
    let library = root.library();
    let whole = format!("`{}`", root.name(owner));
    match owner {
        Declaration::Entity(entity) => match library.find_attribute(entity, part) {
            Some(attribute) => Ok(Target::Field(entity, attribute)),
            None => {
                let slots = library.slots(entity);
                Err(absent(&whole, part, slots.iter().map(|it| library[it.current].name.as_str())))
            }
        },
        Declaration::Type(ty) if matches!(library[ty].underlying, Underlying::Enumeration(_)) => {
            let items = root.enumeration_items(ty);
            match items.iter().position(|(item, _)| item.name.is(part)) {
                Some(position) => Ok(Target::Item(ty, position)),
                None => Err(absent(&whole, part, items.iter().map(|(item, _)| item.name.as_str()))),
            }
        }
        _ => Err(format!("{whole} is no entity and no enumeration")),
    }
}

fn absent<'a>(whole: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let hint = closest(name, known).map(|close| format!("; did you mean `{close}`?"));
    format!("{whole} has no `{name}`{}", hint.unwrap_or_default())
}

fn path(text: &str) -> Result<String, String> {
    let path = text.trim();
    let is_sound = is_path(path) && path.parse::<TokenStream>().is_ok();
    is_sound.then(|| path.to_owned()).ok_or_else(|| format!("`{text}` is not a Rust path"))
}

/// One or more of `#[…]`. Gives the brackets of each.
fn attributes(text: &str) -> Result<Vec<Group>, String> {
    let refusal = || format!("`{text}` is not a Rust attribute such as `#[must_use]`");
    let mut trees = text.parse::<TokenStream>().map_err(|_| refusal())?.into_iter();
    let mut contents = Vec::new();
    loop {
        match (trees.next(), trees.next()) {
            (None, _) if !contents.is_empty() => return Ok(contents),
            (Some(TokenTree::Punct(hash)), Some(TokenTree::Group(group)))
                if hash.as_char() == '#' && group.delimiter() == Delimiter::Bracket =>
            {
                contents.push(group);
            }
            _ => return Err(refusal()),
        }
    }
}

/// What stands between an attribute's brackets starts with its name.
fn check_content(brackets: &Group) -> Result<(), Error> {
    let is_colon = |tree: &TokenTree| matches!(tree, TokenTree::Punct(it) if it.as_char() == ':');
    match brackets.stream().into_iter().find(|tree| !is_colon(tree)) {
        Some(TokenTree::Ident(_)) => Ok(()),
        _ => Err(Error::Option("an added attribute is not Rust: expected identifier".into())),
    }
}
