//! An enumeration, with its conversions to those that it is based on.

use express_parser::model::TypeId;
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::doc::Doc;
use super::newtype::{described, extensible_summary};
use super::types::ident;
use crate::plan::{Plan, Target};

pub(super) fn emit(plan: &Plan<'_>, id: TypeId) -> TokenStream {
    let name = plan.name(id);
    let items = plan.root.enumeration_items(id);
    let doc = described(plan, id, &extensible_summary(plan, id, "enumeration"));
    let derives = plan.derives(id, &["Clone", "Copy", "Debug", "PartialEq", "Eq", "Hash"]);
    let heads = items.iter().enumerate().map(|(index, (item, _))| {
        let doc = Doc::remark(plan, id, item.doc.as_deref()).text(&format!("`{}`", item.name));
        let added = plan.added_attributes(|target| target == Target::Item(id, index));
        quote!(#doc #added)
    });
    let variants: Vec<_> = plan.names.items[&id].iter().map(|variant| ident(variant)).collect();
    let spellings = items.iter().map(|(item, _)| item.name.as_str());
    let is_chosen = |(target, attribute): &(Target, String)| {
        matches!(target, Target::Item(own, _) if *own == id)
            && attribute.replace(' ', "").contains("#[default]")
    };
    let default = (plan.wants_default(id.into()) && !plan.options.attributes.iter().any(is_chosen))
        .then(|| quote!(#[default]));
    let bases = plan.domains.wider.get(&id).into_iter().flatten();
    let conversions = bases.map(|&base| conversion(plan, id, base));
    quote! {
        #doc
        #derives
        pub enum #name {
            #(#heads #variants,)*
            /// Stands in for a value that is none of the items.
            #default
            Unreadable,
        }

        impl rt::Enumeration for #name {
            const ITEMS: &'static [(Self, &'static str)] = &[#((Self::#variants, #spellings)),*];
        }

        rt::enumeration!(#name);

        #(#conversions)*
    }
}

fn conversion(plan: &Plan<'_>, id: TypeId, base: TypeId) -> TokenStream {
    let variants = |ty: TypeId| {
        let items = plan.root.enumeration_items(ty).into_iter();
        items.map(|(item, _)| item.name.to_ascii_lowercase()).zip(&plan.names.items[&ty])
    };
    let in_base: FxHashMap<_, _> = variants(base).collect();
    let (name, base) = (plan.name(id), plan.name(base));
    let arms = variants(id).map(|(item, variant)| {
        let (from, to) = (ident(variant), ident(in_base.get(&item).map_or("Unreadable", |it| it)));
        quote!(#name::#from => Self::#to)
    });
    quote! {
        impl From<#name> for #base {
            #[inline]
            fn from(item: #name) -> Self {
                match item {
                    #(#arms,)*
                    #name::Unreadable => Self::Unreadable,
                }
            }
        }
    }
}
