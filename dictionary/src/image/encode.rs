//! Writes definitions as an image.

use std::fmt::{self, Display, Formatter};

use super::{MAGIC, VERSION};
use crate::defs::*;
use crate::{AttributeId, EntityId};

impl Definitions {
    /// The image that [`Definitions::decode`] reads.
    pub fn encode(&self) -> String {
        Image(self).to_string()
    }
}

struct Image<'a>(&'a Definitions);

impl Display for Image<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} {VERSION}")?;
        for schema in &self.0.schemas {
            writeln!(f, "S {}", word(schema))?;
        }
        for def in &self.0.entities {
            entity(f, def)?;
        }
        for def in &self.0.types {
            defined_type(f, def)?;
        }
        for def in &self.0.subtype_constraints {
            write!(f, "C {} {}", word(&def.name), def.entity.0)?;
            match &def.total_over {
                Some(subtypes) => write!(f, " {}", entities(subtypes))?,
                None => f.write_str(" ?")?,
            }
            if let Some(expression) = &def.expression {
                supertype_expr(f, expression)?;
            }
            writeln!(f)?;
        }
        for def in &self.0.global_rules {
            writeln!(f, "R {} {} {}", word(&def.name), entities(&def.entities), code(def.code))?;
            where_rules(f, &def.where_rules)?;
        }
        for def in &self.0.constants {
            write!(f, "K {} {}", word(&def.name), code(def.code))?;
            ty(f, &def.ty)?;
            writeln!(f)?;
        }
        write!(f, "rules\n{}", self.0.rules)
    }
}

fn entity(f: &mut Formatter<'_>, def: &EntityDef) -> fmt::Result {
    let marks = flags([
        (def.is_abstract, 'a'),
        (def.implicit, 'i'),
        (def.referenced, 'r'),
        (def.local, 'l'),
    ]);
    writeln!(f, "E {} {} {marks} {}", word(&def.name), def.schema, entities(&def.supertypes))?;
    for def in &def.attributes {
        match def.kind {
            AttributeKind::Explicit => f.write_str("a")?,
            AttributeKind::Derived(at) => write!(f, "d {}", code(at))?,
            AttributeKind::Inverse(of) => write!(f, "i {}", attribute(of))?,
        }
        write!(f, " {} {}", word(&def.name), flags([(def.optional, 'o')]))?;
        ty(f, &def.ty)?;
        if let Some(redeclared) = def.redeclares {
            write!(f, " {}", attribute(redeclared))?;
        }
        writeln!(f)?;
    }
    for def in &def.unique_rules {
        writeln!(
            f,
            "u {} {}",
            word(&def.label),
            list(def.attributes.iter().map(|&a| attribute(a)))
        )?;
    }
    where_rules(f, &def.where_rules)
}

fn defined_type(f: &mut Formatter<'_>, def: &TypeDef) -> fmt::Result {
    write!(f, "T {} {} {}", word(&def.name), def.schema, flags([(def.implicit, 'i')]))?;
    match &def.underlying {
        Underlying::Type(underlying) => {
            f.write_str(" =")?;
            ty(f, underlying)?;
        }
        Underlying::Enumeration(items) => {
            write!(f, " enum {}", list(items.iter().map(|i| word(i))))?
        }
        Underlying::Select { entities: members, types } => {
            write!(
                f,
                " select {} {}",
                entities(members),
                list(types.iter().map(|t| t.0.to_string()))
            )?;
        }
    }
    if let Some(base) = def.based_on {
        write!(f, " {}", base.0)?;
    }
    writeln!(f)?;
    where_rules(f, &def.where_rules)
}

fn where_rules(f: &mut Formatter<'_>, rules: &[WhereDef]) -> fmt::Result {
    rules.iter().try_for_each(|rule| {
        let text = escape(&rule.text, |c| c == ' ' || c.is_ascii_graphic());
        writeln!(f, "w {} {} {text}", word(&rule.label), code(rule.code))
    })
}

fn ty(f: &mut Formatter<'_>, def: &Type) -> fmt::Result {
    let sized = |f: &mut Formatter<'_>, tag, width: &Option<Width>| match width {
        None => write!(f, " {tag}"),
        Some(w) => write!(f, " {tag}{}{}", if w.fixed { '=' } else { '<' }, bound(w.bound)),
    };
    match def {
        Type::Integer => f.write_str(" I"),
        Type::Real => f.write_str(" R"),
        Type::Number => f.write_str(" N"),
        Type::Boolean => f.write_str(" B"),
        Type::Logical => f.write_str(" L"),
        Type::Generic => f.write_str(" G"),
        Type::GenericEntity => f.write_str(" E"),
        Type::String(width) => sized(f, 'S', width),
        Type::Binary(width) => sized(f, 'X', width),
        Type::Entity(id) => write!(f, " e{}", id.0),
        Type::Defined(id) => write!(f, " t{}", id.0),
        Type::Aggregate(def) => {
            let tag = match def.kind {
                AggregateKind::Array => 'a',
                AggregateKind::List => 'l',
                AggregateKind::Set => 's',
                AggregateKind::Bag => 'b',
                AggregateKind::General => 'g',
            };
            let marks = flags([(def.unique, 'u'), (def.optional, 'o')]);
            write!(f, " {tag}{marks} {} {}", bound(def.lower), bound(def.upper))?;
            ty(f, &def.element)
        }
    }
}

fn supertype_expr(f: &mut Formatter<'_>, expression: &SupertypeExpr) -> fmt::Result {
    let (tag, operands) = match expression {
        SupertypeExpr::Entity(id) => return write!(f, " e{}", id.0),
        SupertypeExpr::OneOf(operands) => ('^', operands),
        SupertypeExpr::And(operands) => ('&', operands),
        SupertypeExpr::AndOr(operands) => ('|', operands),
    };
    write!(f, " {tag}{}", operands.len())?;
    operands.iter().try_for_each(|operand| supertype_expr(f, operand))
}

fn bound(bound: Bound) -> String {
    match bound {
        Bound::Fixed(value) => value.to_string(),
        Bound::Unbounded => "?".into(),
        Bound::Computed(at) => format!("@{}", code(at)),
    }
}

fn code(code: Code) -> String {
    if code == Code::NONE { "-".into() } else { code.0.to_string() }
}

fn attribute(id: AttributeId) -> String {
    format!("{}.{}", id.entity.0, id.index)
}

fn entities(ids: &[EntityId]) -> String {
    list(ids.iter().map(|id| id.0.to_string()))
}

fn list(items: impl Iterator<Item = String>) -> String {
    or_dash(items.collect::<Vec<_>>().join(","))
}

fn flags<const N: usize>(flags: [(bool, char); N]) -> String {
    or_dash(flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect())
}

fn word(name: &str) -> String {
    or_dash(escape(name, |c| c.is_ascii_graphic() && c != ',' && c != '-'))
}

fn or_dash(field: String) -> String {
    if field.is_empty() { "-".into() } else { field }
}

/// Writes each character that is not `plain` as `%HEX;`. A Rust string literal can then hold the
/// text with no thought for `"`.
fn escape(text: &str, plain: fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if plain(c) && c != '%' && c != '"' {
            escaped.push(c);
        } else {
            escaped.push_str(&format!("%{:x};", u32::from(c)));
        }
    }
    escaped
}
