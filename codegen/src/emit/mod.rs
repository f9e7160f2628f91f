//! Emits the tokens of a module from a [`Plan`].
//!
//! Compile time is kept low by what is *not* here: every function is a line or one `match` that
//! calls the runtime, `#[inline]` leaves its code generation to whoever calls it, and an inherited
//! accessor is reached through `Deref` instead of being repeated.

mod accessors;
mod attribute;
mod constants;
mod constraints;
mod defaults;
mod doc;
mod entity;
mod enumeration;
mod marker;
mod newtype;
mod select;
mod subtypes;
mod types;

pub(crate) use constants::emit as constants;
use doc::Doc;
use express_dictionary::Stamp;
use express_parser::model::{Declaration, Underlying};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use types::{ident, number, raw_string, tokens};

use crate::plan::Plan;

/// The format of generated code, which `express_runtime::typed::v1::FORMAT` must be at least.
const FORMAT: usize = 3;

/// The module's declaration, up to its brace.
pub(crate) fn head(plan: &Plan<'_>) -> TokenStream {
    let schema = &plan.library[plan.root.schema()];
    let name = ident(&plan.names.module);
    let doc = Doc::linked(plan, plan.root.schema(), schema.doc.as_deref(), &format!("{name}::")).text(&format!(
        "The schema `{}` and all that it imports. Its instances are held by a [`Model`]({name}::Model).",
        schema.name
    ).replace("(r#", "("));
    let any_case = plan.options.has_renames().then(|| quote!(#[allow(nonstandard_style)]));
    // A crate uses a part of its schema, whose names and shapes are not Rust's to choose. A trait
    // that a lint asks for is not implemented, since that could clash with the option `derive`.
    quote! {
        #doc
        #[allow(dead_code, unused_imports, single_use_lifetimes, unreachable_pub)]
        #[allow(missing_copy_implementations, missing_debug_implementations)]
        #[allow(variant_size_differences)]
        #[allow(
            clippy::disallowed_names, clippy::enum_variant_names, clippy::large_enum_variant,
            clippy::len_without_is_empty, clippy::module_inception, clippy::new_ret_no_self,
            clippy::new_without_default, clippy::pedantic, clippy::should_implement_trait,
            clippy::manual_map, clippy::derivable_impls, clippy::derived_hash_with_manual_eq,
            clippy::non_canonical_clone_impl, clippy::self_named_constructors, clippy::too_many_arguments, clippy::type_complexity,
            clippy::upper_case_acronyms, clippy::wrong_self_convention
        )]
        #any_case
        #[rustfmt::skip]
        pub mod #name
    }
}

/// The items for an entity or a type. Constants have a module of their own.
pub(crate) fn declaration(plan: &Plan<'_>, declaration: Declaration) -> Option<TokenStream> {
    match declaration {
        Declaration::Entity(id) if plan.is_marker(id) => Some(marker::entity(plan, id)),
        Declaration::Type(id) if plan.is_marker(id) => Some(marker::select(plan, id)),
        Declaration::Entity(id) => Some(entity::emit(plan, id)),
        Declaration::Type(id) => Some(match &plan.library[id].underlying {
            Underlying::Alias(ty) => newtype::emit(plan, id, ty),
            Underlying::Enumeration(_) => enumeration::emit(plan, id),
            Underlying::Select(_) => select::emit(plan, id),
        }),
        _ => None,
    }
}

/// The items that every module starts with.
pub(crate) fn schema(plan: &Plan<'_>, stamp: Stamp) -> TokenStream {
    let stamp = Literal::u32_unsuffixed(stamp.0);
    let runtime = tokens(&plan.options.runtime);
    let name = &plan.library[plan.root.schema()].name;
    let model = Doc::default().text(&format!("A population of `{name}`."));
    let schema =
        Doc::default().text(&format!("Marks the types of `{name}`, and holds its dictionary."));
    let generated = generated_entities(plan);
    quote! {
        use #runtime::typed::v1 as rt;
        #[doc(no_inline)]
        pub use #runtime::typed::{Handle, List, Selected, View};

        #model
        pub type Model = rt::Model<Schema>;

        #schema
        #[derive(Clone, Copy, Debug)]
        pub enum Schema {}

        impl rt::Schema for Schema {
            const STAMP: u32 = #stamp;
            #generated

            fn dictionary() -> &'static rt::Dictionary {
                DICTIONARY.get()
            }
        }
    }
}

/// Lists the entities that have types, unless all do. Only those must fit the schema of a model.
fn generated_entities(plan: &Plan<'_>) -> Option<TokenStream> {
    let entities = plan.declarations.iter().filter_map(|declaration| declaration.as_entity());
    let (markers, full): (Vec<_>, Vec<_>) = entities.partition(|&id| plan.is_marker(id));
    if full.len() == plan.root.entities().count() {
        return None;
    }
    let full = full.iter().map(|&id| number(plan.index(id)));
    let markers = markers.iter().map(|&id| number(plan.index(id)));
    Some(quote! {
        const ENTITIES: Option<&'static [u32]> = Some(&[#(#full),*]);
        const MARKERS: &'static [u32] = &[#(#markers),*];
    })
}

/// The dictionary as one literal. It is the only item written as text: no formatter could improve
/// it, and it can be megabytes long.
pub(crate) fn image(image: &str) -> String {
    format!(
        "    static DICTIONARY: rt::Embedded = rt::Embedded::new({FORMAT}, {});\n",
        raw_string(image)
    )
}
