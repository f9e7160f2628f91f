//! An entity: the struct that is inserted, the names of its attributes, and its place among others.

use express_parser::model::{AttributeId, AttributeKind, EntityId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::doc::{self, Doc};
use super::types::{ident, number};
use super::{accessors, constraints, subtypes};
use crate::plan::{Member, Plan, Target};

pub(super) fn emit(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let name = plan.name(id);
    let mut subtypes = plan.root.subtypes(id);
    subtypes.retain(|&subtype| plan.generates(subtype));
    let doc = doc(plan, id, !subtypes.is_empty())
        .listing("Constraints", &constraints::of_entity(plan, id));
    let declaration = if plan.root.is_abstract(id) {
        let derives = plan.derives(id, &[]);
        quote!(#derives pub enum #name {})
    } else {
        concrete(plan, id)
    };
    let constants = attribute_constants(plan, id);
    let mut supertypes = plan.library.lineage(id);
    supertypes.pop();
    let supertypes = supertypes.iter().rev().map(|&supertype| plan.name(supertype));
    let accessors = accessors::emit(plan, id);
    let subtypes = (!subtypes.is_empty()).then(|| subtypes::emit(plan, id, &subtypes));
    quote! {
        #doc
        #declaration
        #constants
        #(impl rt::Is<#supertypes> for #name {})*
        #accessors
        #subtypes
    }
}

fn doc(plan: &Plan<'_>, id: EntityId, has_subtypes: bool) -> Doc {
    let entity = &plan.library[id];
    let mut summary = plan.origin("ENTITY", id);
    if !entity.supertypes.is_empty() {
        let links: Vec<_> = entity.supertypes.iter().map(|&above| plan.link(above)).collect();
        summary += &format!(", a subtype of {}", links.join(" and "));
    }
    let mut usage = String::new();
    if plan.root.is_abstract(id) {
        usage += "It is abstract: insert one of its subtypes. ";
    }
    usage += &format!("A [`View`] of it has the methods of [`{}`].", accessors::name(plan, id));
    if has_subtypes {
        usage += &format!(" [`View::subtype`] gives [`{}`].", plan.names.subtypes[&id.into()]);
    }
    Doc::remark(entity.doc.as_deref()).text(&(summary + ".")).text(&usage)
}

fn concrete(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let name = plan.name(id);
    let stored = plan.members[&id].iter().filter(|member| member.is_stored);
    let fields = stored.clone().map(|member| field(plan, id, member));
    let names = stored.map(|member| ident(&member.name));
    let derives = plan.derives(id, &["Clone", "Debug"]);
    quote! {
        #derives
        pub struct #name { #(#fields,)* }

        impl rt::Concrete for #name {
            #[inline]
            fn values(&self) -> Vec<rt::Value> {
                rt::values(&[#(&self.#names),*])
            }
        }
    }
}

fn field(plan: &Plan<'_>, entity: EntityId, member: &Member) -> TokenStream {
    let library = plan.library;
    let attribute = &library[member.attribute];
    let doc = attribute_doc(plan, entity, member.attribute);
    let added = plan.added_attributes(|target| {
        matches!(target, Target::Field(named, id)
            if library[id].origin == attribute.origin && library.is_subtype(entity, named))
    });
    let (name, ty) = (ident(&member.name), plan.owned(&attribute.ty, attribute.is_optional()));
    quote!(#doc #added pub #name: #ty)
}

/// An attribute's remark and declaration, as `entity` has it.
pub(super) fn attribute_doc(plan: &Plan<'_>, entity: EntityId, id: AttributeId) -> Doc {
    let library = plan.library;
    let attribute = &library[id];
    let (name, ty) = (&attribute.name, library.type_text(&attribute.ty));
    let mut text = doc::code(&match attribute.kind {
        AttributeKind::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
        AttributeKind::Explicit { optional: false } => format!("{name} : {ty}"),
        AttributeKind::Derived(_) => format!("DERIVE {name} : {ty}"),
        AttributeKind::Inverse { target } => {
            let target = target.map_or("?", |target| &library[target].name);
            format!("INVERSE {name} : {ty} FOR {target}")
        }
    });
    if attribute.owner != entity {
        text += &format!(", from {}", plan.link(attribute.owner));
    } else if let Some(above) = attribute.redeclares.map(|above| &library[above]) {
        text += &format!(", which redeclares `{}` of {}", above.name, plan.link(above.owner));
    }
    Doc::remark(attribute.doc.as_deref()).text(&(text + "."))
}

/// The name of a stored member's constant, in the entity that declares it.
pub(super) fn constant_name(member: &Member) -> Ident {
    ident(&member.name.trim_start_matches("r#").to_ascii_uppercase())
}

fn attribute_constants(plan: &Plan<'_>, id: EntityId) -> Option<TokenStream> {
    let is_own = |member: &&Member| member.is_stored && plan.library[member.attribute].owner == id;
    let constant = |member: &Member| {
        let attribute = &plan.library[member.attribute];
        let doc = Doc::default().text(&format!("Names the attribute `{}`.", attribute.name));
        let (name, position) = (constant_name(member), number(member.position));
        let ty = plan.owned(&attribute.ty, attribute.is_optional());
        quote!(#doc pub const #name: rt::Attribute<Self, #ty> = rt::Attribute::new(#position);)
    };
    let constants: Vec<_> = plan.members[&id].iter().filter(is_own).map(constant).collect();
    let name = plan.name(id);
    (!constants.is_empty()).then(|| quote!(impl #name { #(#constants)* }))
}
