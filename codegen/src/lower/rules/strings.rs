//! Resolves the strings that name types and roles, where the schema's text fixes them.

use express_dictionary::code::{Named, Simple, Spellings};
use express_dictionary::{AttributeId, EntityId};
use express_parser::model::{BinaryOp, Declaration, Expr, ExprKind, SchemaId};
use rustc_hash::FxHashSet;

use super::Rules;

/// How many constants and operands a string is followed through.
const PIECES: u32 = 64;

impl Rules<'_> {
    /// The value of a string that is made of literals and constants.
    pub(super) fn fixed_string(&self, expr: &Expr) -> Option<String> {
        let mut text = String::new();
        let mut pieces_left = PIECES;
        self.append_fixed(expr, &mut text, &mut pieces_left)?;
        Some(text)
    }

    fn append_fixed(&self, expr: &Expr, text: &mut String, pieces: &mut u32) -> Option<()> {
        *pieces = pieces.checked_sub(1)?;
        match &expr.kind {
            ExprKind::String(piece) => text.push_str(piece),
            ExprKind::Constant(id) => self.append_fixed(&self.library[*id].value, text, pieces)?,
            ExprKind::Chain(first, rest) if rest.iter().all(|&(op, _)| op == BinaryOp::Add) => {
                self.append_fixed(first, text, pieces)?;
                for (_, next) in rest {
                    self.append_fixed(next, text, pieces)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn named(&self, declaration: Declaration) -> Option<Named> {
        match declaration {
            Declaration::Entity(id) => self.ids.entity(id).map(Named::Entity),
            Declaration::Type(id) => self.ids.ty(id).map(Named::Type),
            _ => None,
        }
    }

    /// What `'SCHEMA.NAME'` means to `TYPEOF`, or the name of a simple type does.
    pub(super) fn type_name(&self, text: &str) -> Option<Named> {
        if let Some(renamed) = self.links.spellings.renamed(text) {
            return Some(renamed);
        }
        match text.split_once('.') {
            Some((schema, name)) => self.named(self.root.find_qualified(schema, name)?),
            None => Simple::find(text).map(Named::Simple),
        }
    }

    /// What `'SCHEMA.ENTITY.ATTRIBUTE'` means to `USEDIN`.
    pub(super) fn role(&self, text: &str) -> Option<(EntityId, AttributeId)> {
        let (schema, rest) = text.split_once('.')?;
        let (entity, attribute) = rest.split_once('.')?;
        let entity = self.root.find_qualified(schema, entity)?.as_entity()?;
        let attribute = self.library.find_attribute(entity, attribute)?;
        self.ids.entity(entity).zip(self.ids.attribute(attribute))
    }

    /// What the engine needs to read a name in a string that is only known at run time: the schemas
    /// that the root reaches, and the names that `AS` gives in them.
    pub(super) fn spell_all(&self) -> Spellings {
        let library = self.library;
        let mut schemas: Vec<SchemaId> = vec![self.root.schema()];
        let mut seen = FxHashSet::from_iter(schemas.iter().copied());
        let (mut declared, mut aliases, mut renames) = (Vec::new(), Vec::new(), Vec::new());
        // `schemas` grows while it is walked.
        let mut at = 0;
        while let Some(&schema) = schemas.get(at) {
            at += 1;
            for interface in &library[schema].interfaces {
                schemas.extend(interface.schema.filter(|&other| seen.insert(other)));
                for item in &interface.items {
                    let (Some(alias), Some(declaration)) = (&item.alias, item.declaration) else {
                        continue;
                    };
                    let Some(named) = self.named(declaration) else { continue };
                    aliases.push((alias.as_str().into(), named));
                    let rename = format!("{}.{alias}", library[schema].name).to_ascii_uppercase();
                    let rename = (rename.into(), named);
                    if !renames.contains(&rename) {
                        renames.push(rename);
                    }
                    let own = &library[declaration].name;
                    if !self.root.name(declaration).is(own) {
                        declared.push((own.as_str().into(), named));
                    }
                }
            }
        }
        let schemas = schemas.iter().map(|&id| library[id].name.as_str().into()).collect();
        Spellings {
            schemas,
            declared: declared.into(),
            aliases: aliases.into(),
            renames: renames.into(),
        }
    }
}
