//! The declared parameters of a page, with their types looked up.

use express_dictionary::defs::Type;
use express_parser::{Diagnostic, closest};
use rustc_hash::FxHashMap;

use super::arguments::literal_fault;
use crate::code;
use crate::program::{Input, Signature};
use crate::syntax::{Name, Page, Parameter, TypeName};
use crate::types::Types;

const SIMPLE: [(&str, Type); 9] = [
    ("STRING", Type::String(None)),
    ("CLASS", Type::String(None)),
    ("URN", Type::String(None)),
    ("INTEGER", Type::Integer),
    ("REAL", Type::Real),
    ("NUMBER", Type::Number),
    ("BOOLEAN", Type::Boolean),
    ("LOGICAL", Type::Logical),
    ("BINARY", Type::Binary(None)),
];

const NAMED: [&str; 4] = ["ENTITY", "SELECT", "TYPE", "ENUMERATION"];

pub(super) fn resolve(page: &Page, types: Types<'_>, findings: &mut Vec<Diagnostic>) -> Signature {
    let mut signature = Signature {
        input_names: positions(page, &page.inputs, findings),
        reference_names: positions(page, &page.references, findings),
        ..Signature::default()
    };
    let type_of = |parameter: &Parameter, findings: &mut Vec<_>| {
        let resolved = parameter.ty.as_ref().map(|name| resolve_type(page, name, types));
        resolved
            .and_then(|ty| ty.map_err(|error| findings.push(*error)).ok())
            .unwrap_or(Type::Generic)
    };
    for (position, parameter) in page.inputs.iter().enumerate() {
        let listed = parameter.ty.iter().filter(|ty| lists_items(ty)).flat_map(|ty| &ty.names);
        let input = Input {
            ty: type_of(parameter, findings),
            choices: listed.map(|name| name.text.clone()).collect(),
            default: parameter.default.as_ref().map(|default| default.text.as_str().into()),
            is_optional: parameter.is_optional,
        };
        if let Some(default) = &parameter.default
            && let Some(why) = literal_fault(&default.text, &input, types)
        {
            let message = format!("`{}` cannot have this default: {why}", parameter.name);
            findings.push(page.error(code::TYPE_MISMATCH, default.span, message));
        }
        let is_first = signature.input_names.get(&parameter.name.key()) == Some(&position);
        if input.default.is_none() && !input.is_optional && is_first {
            signature.required.push(position);
        }
        signature.inputs.push(input);
    }
    signature.references = page.references.iter().map(|each| type_of(each, findings)).collect();
    signature
}

fn positions(
    page: &Page,
    parameters: &[Parameter],
    findings: &mut Vec<Diagnostic>,
) -> FxHashMap<String, usize> {
    let mut positions = FxHashMap::default();
    for (position, Parameter { name, .. }) in parameters.iter().enumerate() {
        let first = *positions.entry(name.key()).or_insert(position);
        if first != position {
            let error = page.error(
                code::DUPLICATE,
                name.span,
                format!("the parameter `{name}` is declared twice"),
            );
            findings.push(error.with_related(
                &page.source,
                parameters[first].name.span,
                "first declared here",
            ));
        }
    }
    positions
}

/// Whether the type is `ENUMERATION (a, b)`, and not the name of one.
fn lists_items(ty: &TypeName) -> bool {
    ty.keyword.text.eq_ignore_ascii_case("ENUMERATION") && ty.names.len() > 1
}

fn resolve_type(page: &Page, ty: &TypeName, types: Types<'_>) -> Result<Type, Box<Diagnostic>> {
    let (dictionary, keyword) = (types.dictionary, ty.keyword.text.to_ascii_uppercase());
    let simple = |name: &str| {
        SIMPLE.iter().find(|each| each.0.eq_ignore_ascii_case(name)).map(|each| each.1.clone())
    };
    let unknown = |name: &Name, message: String| page.error(code::UNKNOWN_TYPE, name.span, message);
    let name = match (&ty.names[..], simple(&keyword)) {
        _ if lists_items(ty) => return Ok(Type::String(None)),
        ([], Some(simple)) => return Ok(simple),
        ([name], _) if NAMED.contains(&keyword.as_str()) => name,
        _ => {
            let error = unknown(&ty.keyword, "this is no type of a parameter".to_owned());
            let simple = SIMPLE.iter().map(|each| each.0);
            return Err(Box::new(error.with_help(
                match closest(&keyword, simple.clone().chain(NAMED)) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!(
                        "write {}, or {} with a name in brackets",
                        simple.collect::<Vec<_>>().join(", "),
                        NAMED.join(", ")
                    ),
                },
            )));
        }
    };
    let entity = dictionary.entity(&name.text).map(|entity| Type::Entity(entity.id()));
    let defined = dictionary.defined_type(&name.text).map(|ty| Type::Defined(ty.id()));
    // Pages say ENTITY of a select, and SELECT of an entity. The name tells which it is.
    entity.or(defined).or_else(|| simple(&name.text)).ok_or_else(|| {
        Box::new(match keyword.as_str() {
            "ENTITY" => unknown_entity(page, name, types),
            _ => unknown(name, format!("the schema has no type `{name}`"))
                .with_suggestion(&name.text, dictionary.defined_types().map(|each| each.name())),
        })
    })
}

pub(super) fn unknown_entity(page: &Page, name: &Name, types: Types<'_>) -> Diagnostic {
    page.error(code::UNKNOWN_ENTITY, name.span, format!("the schema has no entity `{name}`"))
        .with_suggestion(&name.text, types.dictionary.entities().map(|entity| entity.name()))
}
