//! The methods that read an entity's attributes.

use express_parser::model::{AttributeKind, EntityId, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::attribute::{attribute_doc, constant_name};
use super::doc::Doc;
use super::types::{ident, number};
use crate::plan::{Member, Plan};

pub(super) fn emit(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let implementation = entity_impl(plan, id, &name(plan, id).into_token_stream());
    let accessors = (plan.accessors[&id].holder == id).then(|| declaration(plan, id));
    quote!(#implementation #accessors)
}

/// Makes a type an `Entity` whose views have the methods of `accessors`.
pub(super) fn entity_impl(plan: &Plan<'_>, id: EntityId, accessors: &TokenStream) -> TokenStream {
    let (entity, index) = (plan.name(id), number(plan.index(id)));
    quote! {
        impl rt::Entity for #entity {
            type Schema = Schema;
            type Accessors<'m> = #accessors<'m>;
            const INDEX: u32 = #index;
        }
    }
}

pub(super) fn name(plan: &Plan<'_>, id: EntityId) -> Ident {
    plan.companion(plan.accessors[&id].holder)
}

fn declaration(plan: &Plan<'_>, id: EntityId) -> TokenStream {
    let (accessors, name) = (&plan.accessors[&id], name(plan, id));
    let inner = match accessors.wraps {
        Some(above) => plan.companion(above).into_token_stream(),
        None => quote!(rt::Subject),
    };
    let added = accessors.added.iter().map(|&at| &plan.members[&id][at]);
    let methods: Vec<_> = added.filter_map(|member| method(plan, id, member)).collect();
    let methods = (!methods.is_empty()).then(|| quote!(impl<'m> #name<'m> { #(#methods)* }));
    let doc = Doc::default().text(&format!("What a [`View`] of {} reads.", plan.link(id)));
    quote! {
        #doc
        pub struct #name<'m>(#inner<'m>);

        rt::accessors!(#name, #inner);

        #methods
    }
}

/// `None` for an inverse attribute whose entity is not generated.
fn method(plan: &Plan<'_>, entity: EntityId, member: &Member) -> Option<TokenStream> {
    let attribute = &plan.library[member.attribute];
    let (ty, optional) = (&attribute.ty, attribute.is_optional());
    let (owner, position) = (plan.name(attribute.owner), number(member.position));
    // Straight to the end of the chain: each step by `Deref` would be a call to compile.
    let links = std::iter::successors(Some(entity), |link| plan.accessors[link].wraps);
    let steps = links.map(|_| number(0));
    let subject = quote!(&self #(.#steps)*);
    let (result, body) = match attribute.kind {
        AttributeKind::Explicit { .. } => {
            let own = (attribute.owner == entity).then_some(member);
            let mut declared = own.into_iter().chain(&plan.members[&attribute.owner]);
            let constant = constant_name(
                declared.find(|it| it.is_stored && it.attribute == member.attribute)?,
            );
            (plan.borrowed(ty, optional), quote!(rt::get(#subject, #owner::#constant)))
        }
        AttributeKind::Derived(_) => {
            let (owned, borrowed) = (plan.owned(ty, false), plan.borrowed(ty, false));
            (
                quote!(Result<#borrowed, rt::AccessError>),
                quote!(rt::derived::<#owner, #owned>(#subject, #position)),
            )
        }
        AttributeKind::Inverse { target } => {
            let user = match (target?, ty.innermost()) {
                (_, &Type::Entity(user)) if plan.generates(user) => plan.name(user),
                _ => return None,
            };
            let users = quote!(rt::inverse::<#owner, #user>(#subject, #position));
            match ty {
                Type::Aggregate(_) => (quote!(rt::Inverse<'m, #user>), users),
                _ => (quote!(Option<View<'m, #user>>), quote!(#users.next())),
            }
        }
    };
    let (doc, name) = (attribute_doc(plan, entity, member.attribute), ident(&member.name));
    Some(quote! {
        #doc
        #[inline]
        pub fn #name(&self) -> #result {
            #body
        }
    })
}
