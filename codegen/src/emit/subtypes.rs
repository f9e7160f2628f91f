//! The enum of a supertype's direct subtypes.

use express_parser::model::EntityId;
use proc_macro2::TokenStream;
use quote::quote;

use super::doc::Doc;
use super::types::{debug, ident, number};
use crate::plan::Plan;

/// `subtypes` are in the root's order, which is that of their indices.
pub(super) fn emit(plan: &Plan<'_>, id: EntityId, subtypes: &[EntityId]) -> TokenStream {
    let (entity, name) = (plan.name(id), ident(&plan.names.subtypes[&id.into()]));
    let doc = Doc::default().text(&format!("Which subtype an instance of {} is.", plan.link(id)));
    let has_omitted = subtypes.len() < plan.root.subtypes(id).len();
    // The runtime gives an omitted subtype as `Several` only for an abstract entity, and programs
    // written on `only` rely on that. Under `shallow`, `Itself` is never an instance of a subtype.
    let looks_for_omitted = has_omitted && plan.is_shallow;
    let omitted = looks_for_omitted.then(|| {
        quote!(_ if found.several::<Self>().omitted().next().is_some() => #name::Several(found.several()),)
    });
    let docs = subtypes.iter().map(|&subtype| {
        let link = plan.link(subtype);
        Doc::default().text(&match looks_for_omitted {
            true => format!("{link}, and no other subtype that has a variant."),
            false => format!("Only {link}."),
        })
    });
    let variants: Vec<_> = subtypes.iter().map(|&subtype| plan.name(subtype)).collect();
    let tags: Vec<_> = subtypes.iter().map(|&subtype| number(plan.index(subtype))).collect();
    let views: Vec<_> = tags.iter().zip(&variants).collect();
    let debug = debug(&name, &views, &[&ident("Several"), &ident("Itself")]);
    let is_whole = !has_omitted || !(plan.is_shallow || plan.root.is_abstract(id));
    let several = Doc::default().text(match is_whole {
        true => "More than one of the above: a complex instance.",
        false => "More than one of the above, or a subtype that the option `only` has left out.",
    });
    quote! {
        #doc
        pub enum #name<'m> {
            #(#docs #variants(View<'m, #variants>),)*
            #several
            Several(rt::Several<'m, #entity>),
            /// None of the above.
            Itself(View<'m, #entity>),
        }

        #debug

        impl rt::Supertype for #entity {
            type Subtype<'m> = #name<'m>;
            const SUBTYPES: &'static [u32] = &[#(#tags),*];

            #[inline]
            fn subtype(found: rt::Found<'_>) -> #name<'_> {
                match found.tag {
                    #(#tags => #name::#variants(found.view()),)*
                    rt::Found::SEVERAL => #name::Several(found.several()),
                    #omitted
                    _ => #name::Itself(found.view()),
                }
            }
        }
    }
}
