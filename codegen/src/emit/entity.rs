//! An entity: the struct that is inserted, the names of its attributes, and its place among others.

use express_parser::model::EntityId;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::attribute::{attribute_doc, constant_name};
use super::doc::Doc;
use super::types::{ident, number, plain};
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
    let constants = inherent(plan, id);
    let upcasts = upcasts(plan, id);
    let accessors = accessors::emit(plan, id);
    let subtypes = (!subtypes.is_empty()).then(|| subtypes::emit(plan, id, &subtypes));
    quote! {
        #doc
        #declaration
        #constants
        #upcasts
        #accessors
        #subtypes
    }
}

/// `Is` for each supertype that has a type. Only a marker has supertypes without one.
pub(super) fn upcasts(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let name = plan.name(id);
    let mut supertypes = plan.library.lineage(id);
    supertypes.retain(|&supertype| supertype != id && plan.generates(supertype));
    let supertypes = supertypes.iter().rev().map(|&supertype| plan.name(supertype));
    quote!(#(impl rt::Is<#supertypes> for #name {})*)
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
    Doc::remark(plan, id, entity.doc.as_deref()).text(&(summary + ".")).text(&usage)
}

fn concrete(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let name = plan.name(id);
    let stored = plan.members[&id].iter().filter(|member| member.is_stored);
    let fields = stored.clone().map(|member| field(plan, id, member));
    let names: Vec<_> = stored.map(|member| ident(&member.name)).collect();
    let all_names = [&name].into_iter().chain(&names).map(plain).collect::<Vec<_>>().join(" ");
    let editable = editable(plan, id);
    let derives = plan.derives_besides(id, &[], &["Clone", "Debug"]);
    quote! {
        #derives
        pub struct #name { #(#fields,)* }

        impl rt::Concrete for #name {
            #[inline]
            fn fields(&self) -> Vec<&dyn rt::Field> {
                rt::fields(&[#(&self.#names),*])
            }
        }

        impl Clone for #name {
            #[inline]
            fn clone(&self) -> Self { rt::cloned(self) }
        }

        impl rt::fmt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result {
                rt::debug_struct(self, #all_names, f)
            }
        }

        #editable
    }
}

/// The most fields in a tuple that the runtime can fill.
const TUPLE: usize = 8;

/// Each field with a variable for its value, which has the field's name wherever Rust allows that.
fn variables<'a>(plan: &'a Plan<'_>, id: EntityId) -> Vec<(&'a Member, Ident)> {
    let members = &plan.members[&id];
    // A renamed field can be spelled like a newtype, and a pattern would then mean the newtype.
    let is_pattern = |name: &str| plan.names.in_patterns.contains(name);
    let is_field = |name: &str| members.iter().any(|member| member.name == name);
    let variable = |member: &'a Member| {
        let mut name = member.name.clone();
        if is_pattern(&name) {
            name = name.trim_start_matches("r#").to_owned() + "_";
            while is_pattern(&name) || is_field(&name) {
                name.push('_');
            }
        }
        (member, ident(&name))
    };
    members.iter().filter(|member| member.is_stored).map(variable).collect()
}

fn initializer(member: &Member, variable: &Ident) -> TokenStream {
    let field = ident(&member.name);
    if field == *variable { quote!(#field) } else { quote!(#field: #variable) }
}

fn editable(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let (name, variables) = (plan.name(id), variables(plan, id));
    let is_taken = plan.members[&id].iter().any(|member| member.name == "to_struct");
    let taken = is_taken.then(|| quote!(<rt::NameTaken>));
    let mut patterns: Vec<_> = variables.iter().map(|(_, variable)| quote!(#variable)).collect();
    while patterns.len() > 1 {
        patterns = patterns
            .chunks(TUPLE)
            .map(|parts| match parts {
                [only] => only.clone(),
                _ => quote!((#(#parts),*)),
            })
            .collect();
    }
    let fields = variables.iter().map(|(member, variable)| initializer(member, variable));
    // A `match` compiles in half the time of a `?`.
    let (source, body) = match patterns.first() {
        Some(pattern) => (
            quote!(fields),
            quote!(match fields.take() { Some(#pattern) => Some(Self { #(#fields),* }), None => None, }),
        ),
        None => (quote!(_), quote!(Some(Self {}))),
    };
    quote! {
        impl rt::Editable #taken for #name {
            #[inline]
            fn from_fields(#source: &mut rt::Fields<'_>) -> Option<Self> { #body }
        }
    }
}

fn constructor(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let (mut parameters, mut fields) = (Vec::new(), Vec::new());
    for (member, variable) in variables(plan, id) {
        let (attribute, field) = (&plan.library[member.attribute], ident(&member.name));
        if attribute.is_optional() {
            fields.push(quote!(#field: None));
        } else {
            let ty = plan.owned(&attribute.ty, false);
            parameters.push(quote!(#variable: #ty));
            fields.push(initializer(member, &variable));
        }
    }
    let doc = Doc::default().text("From the attributes that are not `OPTIONAL`.");
    quote! {
        #doc
        #[inline]
        pub fn new(#(#parameters),*) -> Self { Self { #(#fields),* } }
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

/// The names of the entity's own attributes, and its constructor.
fn inherent(plan: &Plan<'_>, id: EntityId) -> Option<TokenStream> {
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
    let constructor = (!plan.root.is_abstract(id)).then(|| constructor(plan, id));
    (!constants.is_empty() || constructor.is_some())
        .then(|| quote!(impl #name { #(#constants)* #constructor }))
}
