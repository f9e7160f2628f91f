//! Reads the image that `encode` writes. Names and rule texts are borrowed from it.

use super::{MAGIC, VERSION};
use crate::defs::*;
use crate::{AttributeId, DictionaryError, EntityId};

impl Definitions {
    /// Reads an image that this release or an earlier one wrote.
    pub fn decode(image: &'static str) -> Result<Definitions, DictionaryError> {
        let mut rest = Fields(image);
        let version = rest.line().and_then(|l| l.0.strip_prefix(MAGIC)?.trim().parse::<u32>().ok());
        match version {
            Some(1..=VERSION) => {}
            Some(version) => {
                return Err(DictionaryError(format!(
                    "the dictionary has version {version}, and this express-runtime reads up to \
                     {VERSION}: update express-runtime"
                )));
            }
            None => return Err(DictionaryError("the text is not a dictionary image".into())),
        }
        let mut decoder = Decoder { defs: Definitions::default(), owner: "" };
        for number in 2.. {
            let done = rest.line().and_then(|line| match line.0 {
                "rules" => Some(true),
                _ => decoder.line(line).map(|()| false),
            });
            let damaged = || DictionaryError(format!("the dictionary is damaged at line {number}"));
            if done.ok_or_else(damaged)? {
                break;
            }
        }
        decoder.defs.rules = rest.0.into();
        Ok(decoder.defs)
    }
}

struct Decoder {
    defs: Definitions,
    /// The tag of the declaration that a WHERE rule would belong to.
    owner: &'static str,
}

impl Decoder {
    fn line(&mut self, mut line: Fields) -> Option<()> {
        let defs = &mut self.defs;
        let tag = line.next()?;
        match tag {
            "S" => defs.schemas.push(line.word()?),
            "E" => defs.entities.push(line.entity()?),
            "T" => defs.types.push(line.defined_type()?),
            "C" => defs.subtype_constraints.push(line.subtype_constraint()?),
            "R" => defs.global_rules.push(GlobalRuleDef {
                name: line.word()?,
                entities: list(line.next()?, entity_id)?,
                code: code(line.next()?)?,
                where_rules: Vec::new(),
            }),
            "K" => defs.constants.push(ConstantDef {
                name: line.word()?,
                code: code(line.next()?)?,
                ty: line.ty()?,
            }),
            "a" | "d" | "i" => defs.entities.last_mut()?.attributes.push(line.attribute(tag)?),
            "u" => defs.entities.last_mut()?.unique_rules.push(UniqueDef {
                label: line.word()?,
                attributes: list(line.next()?, attribute_id)?,
            }),
            "w" => {
                let rules = match self.owner {
                    "E" => &mut defs.entities.last_mut()?.where_rules,
                    "T" => &mut defs.types.last_mut()?.where_rules,
                    _ => &mut defs.global_rules.last_mut()?.where_rules,
                };
                let (label, code) = (line.word()?, code(line.next()?)?);
                rules.push(WhereDef { label, code, text: unescape(line.0)? });
            }
            _ => return None,
        }
        if matches!(tag, "E" | "T" | "R") {
            self.owner = tag;
        }
        Some(())
    }
}

/// What is left of an image or of one of its lines.
struct Fields(&'static str);

impl Fields {
    fn line(&mut self) -> Option<Fields> {
        let end = self.0.find('\n')?;
        let line = &self.0[..end];
        self.0 = &self.0[end + 1..];
        Some(Fields(line.strip_suffix('\r').unwrap_or(line)))
    }

    fn next(&mut self) -> Option<&'static str> {
        let end = self.0.bytes().position(|b| b == b' ').unwrap_or(self.0.len());
        let field = &self.0[..end];
        self.0 = self.0.get(end + 1..).unwrap_or("");
        (!field.is_empty()).then_some(field)
    }

    fn word(&mut self) -> Option<Text> {
        word(self.next()?)
    }

    fn entity(&mut self) -> Option<EntityDef> {
        let (name, schema, flags) = (self.word()?, self.next()?.parse().ok()?, self.next()?);
        Some(EntityDef {
            name,
            schema,
            implicit: flags.contains('i'),
            referenced: flags.contains('r'),
            local: flags.contains('l'),
            is_abstract: flags.contains('a'),
            supertypes: list(self.next()?, entity_id)?,
            ..EntityDef::default()
        })
    }

    fn attribute(&mut self, tag: &str) -> Option<AttributeDef> {
        let kind = match tag {
            "d" => AttributeKind::Derived(code(self.next()?)?),
            "i" => AttributeKind::Inverse(attribute_id(self.next()?)?),
            _ => AttributeKind::Explicit,
        };
        let (name, optional, ty) = (self.word()?, self.next()? == "o", self.ty()?);
        let redeclares = match self.next() {
            Some(field) => Some(attribute_id(field)?),
            None => None,
        };
        Some(AttributeDef { name, kind, ty, optional, redeclares })
    }

    fn defined_type(&mut self) -> Option<TypeDef> {
        let (name, schema, flags) = (self.word()?, self.next()?.parse().ok()?, self.next()?);
        let underlying = match self.next()? {
            "=" => Underlying::Type(self.ty()?),
            "enum" => Underlying::Enumeration(list(self.next()?, word)?),
            "select" => Underlying::Select {
                entities: list(self.next()?, entity_id)?,
                types: list(self.next()?, |id| id.parse().ok().map(crate::type_id))?,
            },
            _ => return None,
        };
        let based_on = match self.next() {
            Some(field) => Some(crate::type_id(field.parse().ok()?)),
            None => None,
        };
        let implicit = flags == "i";
        Some(TypeDef { name, schema, implicit, underlying, based_on, where_rules: Vec::new() })
    }

    fn subtype_constraint(&mut self) -> Option<SubtypeConstraintDef> {
        let (name, entity) = (self.word()?, entity_id(self.next()?)?);
        let total_over = match self.next()? {
            "?" => None,
            subtypes => Some(list(subtypes, entity_id)?),
        };
        let expression = if self.0.is_empty() { None } else { Some(self.supertype_expr()?) };
        Some(SubtypeConstraintDef { name, entity, total_over, expression })
    }

    fn supertype_expr(&mut self) -> Option<SupertypeExpr> {
        let (tag, number) = self.next()?.split_at_checked(1)?;
        let make = match tag {
            "e" => return entity_id(number).map(SupertypeExpr::Entity),
            "^" => SupertypeExpr::OneOf,
            "&" => SupertypeExpr::And,
            "|" => SupertypeExpr::AndOr,
            _ => return None,
        };
        (0..number.parse::<u32>().ok()?)
            .map(|_| self.supertype_expr())
            .collect::<Option<_>>()
            .map(make)
    }

    fn ty(&mut self) -> Option<Type> {
        let (tag, rest) = self.next()?.split_at_checked(1)?;
        let kind = match tag {
            "I" => return Some(Type::Integer),
            "R" => return Some(Type::Real),
            "N" => return Some(Type::Number),
            "B" => return Some(Type::Boolean),
            "L" => return Some(Type::Logical),
            "G" => return Some(Type::Generic),
            "E" => return Some(Type::GenericEntity),
            "S" => return width(rest).map(Type::String),
            "X" => return width(rest).map(Type::Binary),
            "e" => return entity_id(rest).map(Type::Entity),
            "t" => return Some(Type::Defined(crate::type_id(rest.parse().ok()?))),
            "a" => AggregateKind::Array,
            "l" => AggregateKind::List,
            "s" => AggregateKind::Set,
            "b" => AggregateKind::Bag,
            "g" => AggregateKind::General,
            _ => return None,
        };
        Some(Type::Aggregate(Box::new(AggregateType {
            kind,
            unique: rest.contains('u'),
            optional: rest.contains('o'),
            lower: bound(self.next()?)?,
            upper: bound(self.next()?)?,
            element: self.ty()?,
        })))
    }
}

fn width(field: &str) -> Option<Option<Width>> {
    let Some((mark, size)) = field.split_at_checked(1) else { return Some(None) };
    Some(Some(Width { bound: bound(size)?, fixed: mark == "=" }))
}

fn bound(field: &str) -> Option<Bound> {
    match field.strip_prefix('@') {
        Some(at) => code(at).map(Bound::Computed),
        None if field == "?" => Some(Bound::Unbounded),
        None => field.parse().ok().map(Bound::Fixed),
    }
}

fn code(field: &str) -> Option<Code> {
    if field == "-" { Some(Code::NONE) } else { field.parse().ok().map(Code) }
}

fn entity_id(field: &str) -> Option<EntityId> {
    field.parse().ok().map(crate::entity_id)
}

fn attribute_id(field: &str) -> Option<AttributeId> {
    let (entity, index) = field.split_once('.')?;
    Some(AttributeId { entity: entity_id(entity)?, index: index.parse().ok()? })
}

fn list<T>(field: &'static str, item: impl Fn(&'static str) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    if field != "-" {
        for piece in field.split(',') {
            items.push(item(piece)?);
        }
    }
    Some(items)
}

fn word(field: &'static str) -> Option<Text> {
    unescape(if field == "-" { "" } else { field })
}

fn unescape(field: &'static str) -> Option<Text> {
    if !field.contains('%') {
        return Some(field.into());
    }
    let mut text = String::with_capacity(field.len());
    let mut pieces = field.split('%');
    text.push_str(pieces.next()?);
    for piece in pieces {
        let (hex, plain) = piece.split_once(';')?;
        text.push(char::from_u32(u32::from_str_radix(hex, 16).ok()?)?);
        text.push_str(plain);
    }
    Some(text.into())
}
