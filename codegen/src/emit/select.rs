//! A select: the enum that is written, the enum that is read, and its conversions.

use express_parser::model::{Declaration, Type, TypeId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::doc::Doc;
use super::newtype::{described, extensible_summary};
use super::types::{debug, ident, number, variant_table};
use crate::plan::Plan;

/// What a select has without an option's derive.
const IMPLEMENTED: &[&str] = &["Clone", "Debug", "PartialEq", "Default"];

struct Variant {
    name: Ident,
    ty: Type,
    /// The number by which the runtime knows the member.
    tag: Literal,
    doc: Doc,
}

pub(super) fn emit(plan: &Plan<'_>, id: TypeId) -> TokenStream {
    let (name, member) = (plan.name(id), plan.companion(id));
    let variants: Vec<_> =
        plan.domains.variants[&id].iter().filter_map(|&it| variant(plan, it)).collect();
    let summary = extensible_summary(plan, id, "select")
        + &if variants.is_empty() {
            " It has no members until a schema extends it.".to_owned()
        } else {
            format!(" It is read as a [`Selected`], which gives [`{member}`].")
        };
    let doc = described(plan, id, &summary);
    let (derives, kind) = if variants.iter().all(|it| matches!(it.ty, Type::Entity(_))) {
        (plan.derives_besides(id, &["Copy"], IMPLEMENTED), quote!(, entities))
    } else {
        (plan.derives_besides(id, &["Clone", "PartialEq"], IMPLEMENTED), quote!())
    };
    let default = plan.wants_default(id.into()).then(|| default(plan, id, &variants)).flatten();
    let (mut tagged, mut views, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for Variant { name, ty, tag, .. } in &variants {
        tagged.push((tag, name));
        match ty {
            Type::Entity(_) => views.push((tag, name)),
            _ => others.push(name),
        }
    }
    let (table, entities) = (variant_table(&tagged), views.iter().map(|view| view.1));
    let member_doc = Doc::default().text(&format!("Which member of {} a value is.", plan.link(id)));
    let (docs, names): (Vec<_>, Vec<_>) = variants.iter().map(|it| (&it.doc, &it.name)).unzip();
    let owned = variants.iter().map(|variant| plan.owned(&variant.ty, false));
    let borrowed = variants.iter().map(|variant| plan.borrowed(&variant.ty, false));
    let implementation = implementation(plan, id, &variants);
    let unreadable = ident("Unreadable");
    others.push(&unreadable);
    let debug = debug(&member, &views, &others);
    let conversions = conversions(plan, id);
    quote! {
        #doc
        #derives
        pub enum #name { #(#docs #names(#owned),)* }

        #member_doc
        pub enum #member<'m> {
            #(#docs #names(#borrowed),)*
            /// A value that is none of the members.
            Unreadable(rt::ValueRef<'m>),
        }

        #debug
        #implementation
        rt::select!(#name);
        rt::select_traits!(#name, #table #kind);
        #default
        #(impl rt::In<#name> for #entities {})*
        #conversions
    }
}

/// An entity if there is one, since a handle's default is stored as no value.
fn default(plan: &Plan<'_>, id: TypeId, variants: &[Variant]) -> Option<TokenStream> {
    let entity = variants.iter().find(|it| matches!(it.ty, Type::Entity(_)));
    let (name, variant) = (plan.name(id), &entity.or(variants.first())?.name);
    Some(quote! {
        impl Default for #name {
            fn default() -> Self { Self::#variant(Default::default()) }
        }
    })
}

fn variant(plan: &Plan<'_>, leaf: Declaration) -> Option<Variant> {
    let (ty, tag) = match leaf {
        Declaration::Entity(id) => (Type::Entity(id), plan.index(id)),
        Declaration::Type(id) => (Type::Defined(id), plan.ids.entities.len() + plan.index(id)),
        _ => return None,
    };
    let doc = Doc::default().text(&plan.link(leaf));
    Some(Variant { name: plan.name(leaf), ty, tag: number(tag), doc })
}

fn implementation(plan: &Plan<'_>, id: TypeId, variants: &[Variant]) -> TokenStream {
    let (name, member, index) = (plan.name(id), plan.companion(id), number(plan.index(id)));
    let (tags, names): (Vec<_>, Vec<_>) = variants.iter().map(|it| (&it.tag, &it.name)).unzip();
    let readings = variants.iter().map(|Variant { name, ty, .. }| match ty {
        Type::Entity(_) => quote!(found.view()),
        _ => quote!(found.read::<#name>()),
    });
    let unreadable = quote!(#member::Unreadable(found.value));
    let (read, found, owned, variant) = if variants.is_empty() {
        (unreadable, quote!(_), quote!(None), quote!(match *self {}))
    } else {
        (
            quote!(match found.tag { #(#tags => #member::#names(#readings),)* _ => #unreadable }),
            quote!(found),
            quote!(match found.tag { #(#tags => found.owned(Self::#names),)* _ => None }),
            quote!(match self { #(Self::#names(value) => (#tags, value),)* }),
        )
    };
    quote! {
        impl rt::Select for #name {
            type Schema = Schema;
            type Member<'m> = #member<'m>;
            const INDEX: u32 = #index;

            #[inline]
            fn member(found: rt::Found<'_>) -> #member<'_> { #read }

            #[inline]
            fn owned(#found: rt::Found<'_>) -> Option<Self> { #owned }

            #[inline]
            fn variant(&self) -> (u32, &dyn rt::Field) { #variant }
        }
    }
}

/// `From` a select for each of those that have all of its values.
pub(super) fn conversions(plan: &Plan<'_>, id: TypeId) -> TokenStream {
    let wider = plan.domains.wider.get(&id).into_iter().flatten();
    wider.map(|&to| conversion(plan, id, to)).collect()
}

/// The expression that turns `select`, a `from`, into a `to`.
fn converted(plan: &Plan<'_>, from: TypeId, to: TypeId) -> TokenStream {
    if plan.is_marker(to) {
        return quote!(Self(rt::Data::to_value(&select)));
    }
    let leaves = &plan.domains.variants[&from];
    if !leaves.is_empty() && leaves.iter().all(|leaf| leaf.as_entity().is_some()) {
        return quote!(rt::widened(&select));
    }
    let variants = leaves.iter().map(|&leaf| plan.name(leaf));
    let from = plan.name(from);
    quote!(match select { #(#from::#variants(value) => Self::#variants(value),)* })
}

fn conversion(plan: &Plan<'_>, from: TypeId, to: TypeId) -> TokenStream {
    let body = converted(plan, from, to);
    let (from, to) = (plan.name(from), plan.name(to));
    quote! {
        impl From<#from> for #to {
            #[inline]
            fn from(select: #from) -> Self { #body }
        }
    }
}
