//! A defined type that is neither a select nor an enumeration.

use express_parser::model::{Type, TypeId, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use super::constraints;
use super::doc::{self, Doc};
use crate::plan::Plan;

pub(super) fn emit(plan: &Plan<'_>, id: TypeId, ty: &Type) -> TokenStream {
    let library = plan.library;
    let traits: &[_] = match library[library.unaliased(id)].underlying {
        Underlying::Alias(Type::Real(_) | Type::Number) => {
            &["Clone", "Copy", "Debug", "PartialEq", "PartialOrd"]
        }
        Underlying::Alias(Type::Integer) => {
            &["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"]
        }
        Underlying::Alias(Type::String(_) | Type::Binary(_)) => {
            &["Clone", "Debug", "PartialEq", "Eq", "Hash"]
        }
        _ if plan.is_copied(id) => &["Clone", "Copy", "Debug", "PartialEq", "Eq", "Hash"],
        _ => &["Clone", "Debug", "PartialEq"],
    };
    let summary =
        format!("{}, which is {}.", plan.origin("TYPE", id), doc::code(&library.type_text(ty)));
    let doc = described(plan, id, &summary);
    let (name, inner, derives) = (plan.name(id), plan.owned(ty, false), plan.derives(id, traits));
    let reading = if plan.is_copied(id) { quote!(copied) } else { quote!(borrowed) };
    quote! {
        #doc
        #derives
        pub struct #name(pub #inner);

        rt::newtype!(#name, #inner, #reading);
    }
}

/// The documentation of any defined type.
pub(super) fn described(plan: &Plan<'_>, id: TypeId, summary: &str) -> Doc {
    let defined = &plan.library[id];
    let rules = constraints::where_rules(plan, id.into(), &defined.where_rules);
    Doc::remark(plan, id, defined.doc.as_deref()).text(summary).listing("Constraints", &rules)
}

/// Such as "`TYPE part_item` of `shop`, an extensible select based on `item`."
pub(super) fn extensible_summary(plan: &Plan<'_>, id: TypeId, kind: &str) -> String {
    let defined = &plan.library[id];
    let article = match (defined.is_extensible(), kind) {
        (true, _) => "an extensible",
        (false, "enumeration") => "an",
        (false, _) => "a",
    };
    let base = defined.based_on().map(|base| format!(" based on {}", plan.link(base)));
    format!("{}, {article} {kind}{}.", plan.origin("TYPE", id), base.unwrap_or_default())
}
