//! The schema's constants. They are functions of a model, which evaluates and keeps their values.

use express_parser::model::{ConstantId, Declaration};
use proc_macro2::TokenStream;
use quote::quote;

use super::doc::{self, Doc};
use super::types::number;
use crate::plan::Plan;

pub(crate) fn emit(plan: &Plan<'_>) -> Option<TokenStream> {
    let all = plan.root.constants().enumerate();
    let generated = all.filter(|&(_, id)| plan.generates(Declaration::Constant(id)));
    let functions: Vec<_> = generated.map(|(index, id)| function(plan, id, index)).collect();
    (!functions.is_empty()).then(|| {
        quote! {
            /// The constants of the schema. A model evaluates them, and keeps their values.
            pub mod constants {
                use super::*;
                #(#functions)*
            }
        }
    })
}

fn function(plan: &Plan<'_>, id: ConstantId, index: usize) -> TokenStream {
    let constant = &plan.library[id];
    let declared = format!("{} : {}", constant.name, plan.library.type_text(&constant.ty));
    let doc = Doc::remark(plan, id, constant.doc.as_deref()).text(&doc::code(&declared));
    let (name, index) = (plan.name(id), number(index));
    let (owned, borrowed) = (plan.owned(&constant.ty, false), plan.borrowed(&constant.ty, false));
    quote! {
        #doc
        #[allow(clippy::needless_lifetimes)]
        #[inline]
        pub fn #name<'m>(model: &'m impl rt::Typed<Schema = Schema>) -> Result<#borrowed, rt::AccessError> {
            rt::constant_of::<Schema, #owned>(model.borrowed(), #index)
        }
    }
}
