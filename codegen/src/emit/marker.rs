//! The small types that the option `shallow` gives to entities and selects that are only referred to.

use express_parser::model::{Declaration, EntityId, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::doc::Doc;
use super::newtype::extensible_summary;
use super::types::{number, tokens};
use super::{accessors, entity, select};
use crate::plan::Plan;

/// An enum without values, as for an abstract entity, but with no attributes of its own.
pub(super) fn entity(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let mut usage = "It is a marker: name it with the option `only` for its full type.".to_owned();
    let accessors = match nearest_full_supertype(plan, id) {
        Some(supertype) => {
            let name = accessors::name(plan, supertype);
            usage += &format!(" A [`View`] of it has the methods of [`{name}`].");
            quote!(#name)
        }
        None => quote!(rt::Subject),
    };
    let doc = Doc::remark(plan, id, plan.library[id].doc.as_deref())
        .text(&format!("{}.", plan.origin("ENTITY", id)))
        .text(&usage);
    let name = plan.name(id);
    let added = plan.derives(id, &[]);
    let upcasts = entity::upcasts(plan, id);
    let implementation = accessors::entity_impl(plan, id, &accessors);
    quote! {
        #doc
        #added
        pub enum #name {}

        #upcasts
        #implementation
    }
}

/// The supertype with a full type that has the most attributes. Its accessors serve the marker as
/// they are, at no cost in code. `upcast` reaches those of the other supertypes.
fn nearest_full_supertype(plan: &Plan<'_>, id: EntityId) -> Option<EntityId> {
    let lineage = plan.library.lineage(id).into_iter();
    let full = lineage.filter(|supertype| plan.members.contains_key(supertype));
    full.max_by_key(|supertype| plan.members[supertype].len())
}

/// A struct around an untyped value, which converts from those members that have a type.
pub(super) fn select(plan: &Plan<'_>, id: TypeId) -> TokenStream {
    let doc = Doc::remark(plan, id, plan.library[id].doc.as_deref())
        .text(&extensible_summary(plan, id, "select"))
        .text(
            "It is a marker, which holds any value and is read as a [`Selected`]: name it with \
             the option `only` for an enum of its members.",
        );
    let name = plan.name(id);
    let index = number(plan.index(id));
    let derives = plan.derives(id, &["Clone", "Debug", "PartialEq"]);
    let runtime = tokens(&plan.options.runtime);
    let members = plan.domains.marked[&id].iter().map(|&member| {
        let member_name = plan.name(member);
        if let Declaration::Entity(_) = member {
            return quote!(impl rt::In<#name> for #member_name {});
        }
        let member_index = number(plan.index(member));
        quote!(#runtime::__v1_marker_member!(#name, #member_name, #member_index);)
    });
    let conversions = select::conversions(plan, id);
    quote! {
        #doc
        #derives
        pub struct #name(pub rt::Value);

        #runtime::__v1_marker_select!(#name, Schema, #index);
        #(#members)*
        #conversions
    }
}
