//! The Rust for names, types and the attributes that options add.

use express_parser::markup::code;
use express_parser::model::{Declaration, Type, TypeId, Underlying};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::plan::{Plan, Target};

pub(super) fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// The tokens of Rust that the plan has found to lex. Should they not, the code says so.
pub(super) fn tokens(rust: &str) -> TokenStream {
    rust.parse().unwrap_or_else(|_| quote!(::core::compile_error!(#rust);))
}

/// The raw string literal of a text that has no carriage return.
pub(super) fn raw_string(text: &str) -> String {
    let hashes = |after: &str| after.len() - after.trim_start_matches('#').len() + 1;
    let fence = "#".repeat(text.split('"').skip(1).map(hashes).max().unwrap_or(0));
    ["r", &fence, "\"", text, "\"", &fence].concat()
}

/// Each tag with its variant's name, as the runtime reads them: `7 Tool 9 Step`.
pub(super) fn variant_table(variants: &[(&Literal, &Ident)]) -> String {
    let entries: Vec<_> =
        variants.iter().map(|(tag, name)| format!("{tag} {}", plain(name))).collect();
    entries.join(" ")
}

/// `Debug` for an enum with the lifetime `'m` and one field in each variant: a view in those of
/// `views`, which come with their tags. A derive would make a call for each variant, which takes
/// far longer to compile.
pub(super) fn debug(name: &Ident, views: &[(&Literal, &Ident)], others: &[&Ident]) -> TokenStream {
    let (table, patterns) = (variant_table(views), views.iter().map(|view| view.1));
    let views = (!views.is_empty()).then(
        || quote!(#(Self::#patterns(View { seen, .. }))|* => rt::debug_seen(f, #table, seen),),
    );
    let texts = others.iter().map(|variant| plain(variant));
    quote! {
        impl rt::fmt::Debug for #name<'_> {
            #[inline]
            fn fmt(&self, f: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result {
                match self { #views #(Self::#others(value) => rt::debug_variant(f, #texts, value),)* }
            }
        }
    }
}

/// A name as `Debug` writes it: without any `r#`.
pub(super) fn plain(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").into()
}

/// The last name in a path.
pub(super) fn trait_name(path: &str) -> &str {
    path.rsplit(':').next().unwrap_or(path).trim()
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl Plan<'_> {
    pub(super) fn name(&self, declaration: impl Into<Declaration>) -> Ident {
        ident(&self.names.declared[&declaration.into()])
    }

    pub(super) fn companion(&self, declaration: impl Into<Declaration>) -> Ident {
        ident(&self.names.companions[&declaration.into()])
    }

    /// A link to a declaration's Rust type, or its name if it has none.
    pub(super) fn link(&self, declaration: impl Into<Declaration>) -> String {
        let declaration = declaration.into();
        match self.names.declared.get(&declaration) {
            Some(name) => format!("[`{}`]", name.trim_start_matches("r#")),
            None => code(self.root.name(declaration)),
        }
    }

    /// Such as "`ENTITY part` of `shop`".
    pub(super) fn origin(&self, keyword: &str, declaration: impl Into<Declaration>) -> String {
        let header = &self.library[declaration.into()];
        let declared = code(&format!("{keyword} {}", header.name));
        format!("{declared} of `{}`", self.library[header.scope.schema].name)
    }

    /// An entity's or a type's position in the dictionary.
    pub(super) fn index(&self, declaration: impl Into<Declaration>) -> usize {
        self.indices[&declaration.into()]
    }

    /// The type that a value of `ty` is written as.
    pub(super) fn owned(&self, ty: &Type, optional: bool) -> TokenStream {
        let plain = match ty {
            Type::Integer => quote!(i64),
            Type::Real(_) | Type::Number => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(rt::Logical),
            Type::String(_) => quote!(String),
            Type::Binary(_) => quote!(rt::Bits),
            Type::Entity(id) => {
                let entity = self.name(*id);
                quote!(Handle<#entity>)
            }
            Type::Defined(id) => self.name(*id).into_token_stream(),
            Type::Aggregate(aggregate) => {
                let element = self.owned(&aggregate.element, aggregate.optional);
                quote!(Vec<#element>)
            }
            Type::Generic | Type::GenericEntity | Type::Unresolved => quote!(rt::Value),
        };
        if optional { quote!(Option<#plain>) } else { plain }
    }

    /// The type that a value of `ty` is read as, with the lifetime `'m`.
    pub(super) fn borrowed(&self, ty: &Type, optional: bool) -> TokenStream {
        let plain = match ty {
            Type::String(_) => quote!(&'m str),
            Type::Binary(_) => quote!(rt::BitsRef<'m>),
            Type::Entity(id) => {
                let entity = self.name(*id);
                quote!(View<'m, #entity>)
            }
            Type::Defined(id) if !self.is_copied(*id) => {
                if let Some(inner) = self.library.aliased(*id) {
                    self.borrowed(inner, false)
                } else {
                    let select = self.name(self.library.unaliased(*id));
                    quote!(Selected<'m, #select>)
                }
            }
            Type::Aggregate(aggregate) => {
                let element = self.owned(&aggregate.element, aggregate.optional);
                quote!(List<'m, #element>)
            }
            Type::Generic | Type::GenericEntity | Type::Unresolved => quote!(rt::ValueRef<'m>),
            _ => self.owned(ty, false),
        };
        if optional { quote!(Option<#plain>) } else { plain }
    }

    /// Whether a defined type is read as itself, since it holds nothing that could be borrowed.
    pub(super) fn is_copied(&self, id: TypeId) -> bool {
        use Type::{Boolean, Integer, Logical, Number, Real};
        matches!(
            self.library[self.library.unaliased(id)].underlying,
            Underlying::Enumeration(_)
                | Underlying::Alias(Integer | Real(_) | Number | Boolean | Logical)
        )
    }

    /// The `derive` of `traits`, with the derives and attributes that options add to a declaration.
    pub(super) fn derives(
        &self,
        declaration: impl Into<Declaration>,
        traits: &[&str],
    ) -> TokenStream {
        self.derives_besides(declaration, traits, &[])
    }

    /// The same for one that has `implemented` those traits without a derive.
    pub(super) fn derives_besides(
        &self,
        declaration: impl Into<Declaration>,
        traits: &[&str],
        implemented: &[&str],
    ) -> TokenStream {
        let declaration = declaration.into();
        // `*` means all that have values, which an abstract entity's enum does not.
        let is_meant = |target| match target {
            Target::Everything => !traits.is_empty() || !implemented.is_empty(),
            _ => target == Target::Declaration(declaration),
        };
        let mut paths = traits.to_vec();
        for (_, path) in self.options.derives.iter().filter(|added| is_meant(added.0)) {
            let is_new =
                paths.iter().chain(implemented).all(|known| trait_name(known) != trait_name(path));
            if is_new && (trait_name(path) != "Default" || self.wants_default(declaration)) {
                paths.push(path);
            }
        }
        let paths: Vec<_> = paths.into_iter().map(tokens).collect();
        let derive = (!paths.is_empty()).then(|| quote!(#[derive(#(#paths),*)]));
        let added = self.added_attributes(is_meant);
        quote!(#derive #added)
    }

    pub(super) fn added_attributes(&self, is_meant: impl Fn(Target) -> bool) -> TokenStream {
        let added = self.options.attributes.iter().filter(|added| is_meant(added.0));
        added.map(|added| tokens(&added.1)).collect()
    }
}
