//! The strings that name types and roles, where they are only known while a rule runs.
//!
//! Case is ignored. The schema may be the root or any that it imports; the name may be the one
//! that the declaration has, or one that `AS` gives it.

use std::borrow::Cow;

use express_dictionary::Tables;
use express_dictionary::code::{Named, Simple};

use crate::model::Role;
use crate::rules::machine::Machine;
use crate::rules::values::Value;

/// How many strings are remembered.
const REMEMBERED: usize = 1 << 14;
/// A longer string is taken to name nothing.
const LONGEST: usize = 1024;

impl<'m> Machine<'m> {
    pub(crate) fn resolve(&mut self, text: &str) -> Option<Named> {
        if text.len() > LONGEST {
            return None;
        } else if let Some(&known) = self.caches.names.get(text) {
            return known;
        }
        let named = match text.split_once('.') {
            None => Simple::find(text).map(Named::Simple),
            Some((_, rest)) if rest.contains('.') => {
                // `ROLESOF` names an attribute by the entity that declares it, and by no subtype.
                self.role(text).and_then(|(entity, attribute)| {
                    let origin = self.dictionary.origin(attribute);
                    (origin.entity() == entity).then_some(Named::Role(origin))
                })
            }
            Some(_) => self.program.spellings().renamed(text).or_else(|| self.declaration(text)),
        };
        if self.caches.names.len() < REMEMBERED {
            self.caches.names.insert(text.into(), named);
        }
        named
    }

    /// `SCHEMA.NAME`
    fn declaration(&self, text: &str) -> Option<Named> {
        let (dictionary, spellings) = (self.dictionary, self.program.spellings());
        let (schema, name) = text.split_once('.')?;
        if !spellings.schemas.iter().any(|known| known.eq_ignore_ascii_case(schema)) {
            return None;
        }
        let find = |name| {
            let entity = dictionary.entity(name).map(|entity| Named::Entity(entity.id()));
            entity.or_else(|| dictionary.defined_type(name).map(|ty| Named::Type(ty.id())))
        };
        let renamed = || {
            let mut others = spellings.declared.iter().chain(&spellings.aliases);
            others.find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|&(_, named)| named)
        };
        find(text).or_else(|| find(name)).or_else(renamed)
    }

    /// `SCHEMA.ENTITY.ATTRIBUTE`
    pub(crate) fn role(&mut self, text: &str) -> Option<Role> {
        if text.len() > LONGEST || text.matches('.').count() != 2 {
            return None;
        }
        let (entity, attribute) = text.rsplit_once('.')?;
        let named = self.resolve(entity)?;
        let Named::Entity(entity) = self.program.spellings().original(named) else { return None };
        Some((entity, self.dictionary.layout(entity).find(self.dictionary, attribute).ok()?))
    }

    /// In upper case, under the name of the schema that declares it.
    pub(crate) fn spell(&self, named: Named) -> String {
        let dictionary = self.dictionary;
        let (schema, name) = match named {
            Named::Simple(simple) => return simple.name().into(),
            Named::Renamed(at) => {
                let rename = self.program.spellings().renames.get(at as usize);
                return rename.map_or_else(String::new, |(text, _)| text.to_string());
            }
            Named::Role(id) => {
                let attribute = dictionary.attribute_info(id).name().to_ascii_uppercase();
                return format!("{}.{attribute}", self.spell(Named::Entity(id.entity())));
            }
            Named::Entity(id) => {
                let entity = dictionary.entity_info(id);
                (entity.schema(), entity.name())
            }
            Named::Type(id) => {
                let ty = dictionary.type_info(id);
                (ty.schema(), ty.name())
            }
        };
        let declared = &self.program.spellings().declared;
        // The dictionary has the name that the root gives it, which `AS` may have changed.
        let name = declared.iter().find(|&&(_, it)| it == named).map_or(name, |(own, _)| own);
        format!("{schema}.{name}").to_ascii_uppercase()
    }

    /// The characters of a string of any kind.
    pub(crate) fn text<'v>(&self, value: &'v Value<'m>) -> Option<Cow<'v, str>> {
        match value {
            Value::Name(named) => Some(self.spell(*named).into()),
            _ => value.as_str().map(Cow::Borrowed),
        }
    }
}
