//! The impls that are alike for all accessors, all newtypes, all enumerations and all selects.

/// For `struct $name<'m>($inner<'m>)`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_accessors {
    ($name:ident, $($inner:ident)::+) => {
        impl<'m> $crate::typed::v1::Accessors<'m> for $name<'m> {
            #[inline]
            fn of(subject: $crate::typed::v1::Subject<'m>) -> Self {
                Self($crate::typed::v1::Accessors::of(subject))
            }
        }

        impl<'m> ::core::ops::Deref for $name<'m> {
            type Target = $($inner)::+<'m>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl Copy for $name<'_> {}
    };
}

/// For `struct $name($inner)`. A `copied` newtype is read as itself, a `borrowed` one as `$inner`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_newtype {
    ($name:ident, $inner:ty, copied) => {
        $crate::__v1_newtype!($name, $inner, $name, $name);
    };
    ($name:ident, $inner:ty, borrowed) => {
        $crate::__v1_newtype!(
            $name,
            $inner,
            <$inner as $crate::typed::Data>::View<'m>,
            ::core::convert::identity
        );
    };
    ($name:ident, $inner:ty, $view:ty, $wrap:expr) => {
        impl $crate::typed::Data for $name {
            type View<'m> = $view;

            #[inline]
            fn view(value: $crate::ValueRef<'_>) -> Option<Self::View<'_>> {
                <$inner as $crate::typed::Data>::view(value).map($wrap)
            }

            #[inline]
            fn stand_in<'m>() -> Self::View<'m> {
                $wrap(<$inner as $crate::typed::Data>::stand_in())
            }

            #[inline]
            fn from_value(value: $crate::ValueRef<'_>) -> Option<Self> {
                <$inner as $crate::typed::Data>::from_value(value).map(Self)
            }

            #[inline]
            fn from_known(
                value: $crate::ValueRef<'_>,
                leave_out: &mut $crate::typed::v1::LeaveOut<'_>,
            ) -> Option<Self> {
                <$inner as $crate::typed::Data>::from_known(value, leave_out).map(Self)
            }

            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::typed::Data::to_value(&self.0)
            }
        }

        // No type of a schema can have the parameter's name.
        #[allow(non_camel_case_types)]
        impl<_Inner: Into<$inner>> From<_Inner> for $name {
            fn from(value: _Inner) -> Self {
                Self(value.into())
            }
        }

        impl ::core::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    };
}

/// For an enum that implements `Enumeration`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_enumeration {
    ($name:ident) => {
        impl $crate::typed::Data for $name {
            type View<'m> = Self;

            #[inline]
            fn view(value: $crate::ValueRef<'_>) -> Option<Self> {
                value.as_item().and_then($crate::typed::Enumeration::from_name)
            }

            #[inline]
            fn stand_in<'m>() -> <Self as $crate::typed::Data>::View<'m> {
                Self::Unreadable
            }

            #[inline]
            fn from_value(value: $crate::ValueRef<'_>) -> Option<Self> {
                <Self as $crate::typed::Data>::view(value)
            }

            #[inline]
            fn from_known(
                _: $crate::ValueRef<'_>,
                _: &mut $crate::typed::v1::LeaveOut<'_>,
            ) -> Option<Self> {
                Some(Self::Unreadable)
            }

            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::typed::Enumeration::name(*self).map($crate::Value::item).into()
            }
        }
    };
}

/// For an enum that implements `Select`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_select {
    ($name:ident) => {
        impl $crate::typed::Data for $name {
            type View<'m> = $crate::typed::Selected<'m, Self>;

            #[inline]
            fn view(value: $crate::ValueRef<'_>) -> Option<$crate::typed::Selected<'_, Self>> {
                $crate::typed::Selected::of(value)
            }

            #[inline]
            fn stand_in<'m>() -> <Self as $crate::typed::Data>::View<'m> {
                $crate::typed::Selected::new($crate::ValueRef::Unset)
            }

            #[inline]
            fn from_value(value: $crate::ValueRef<'_>) -> Option<Self> {
                $crate::typed::Selected::new(value).to_select()
            }

            #[inline]
            fn from_known(
                _: $crate::ValueRef<'_>,
                _: &mut $crate::typed::v1::LeaveOut<'_>,
            ) -> Option<Self> {
                $crate::typed::v1::placeholder()
            }

            #[inline]
            fn to_value(&self) -> $crate::Value {
                $crate::typed::v1::select_value(self)
            }
        }
    };
}

/// More for an enum that implements `Select`. The runtime does what derives would, since a `match`
/// over each of a large schema's selects is slow to compile.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_select_traits {
    ($name:ident, $variants:literal, entities) => {
        $crate::__v1_select_traits!($name, $variants);

        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::typed::v1::same_select(self, other)
            }
        }
    };
    ($name:ident, $variants:literal) => {
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::typed::v1::debug_select(self, $variants, f)
            }
        }

        // No type of a schema can have the parameter's name.
        #[allow(non_camel_case_types)]
        impl<_Member: $crate::typed::In<Self>> From<$crate::typed::Handle<_Member>> for $name {
            fn from(handle: $crate::typed::Handle<_Member>) -> Self {
                $crate::typed::v1::select_of(_Member::INDEX, handle.id())
            }
        }
    };
}

/// For `struct $name(Value)`, the marker of the select at `$index` among the defined types.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_marker_select {
    ($name:ident, $schema:ident, $index:literal) => {
        impl $crate::typed::Select for $name {
            type Schema = $schema;
            type Member<'m> = $crate::ValueRef<'m>;
            const INDEX: u32 = $index;

            #[inline]
            fn member(found: $crate::typed::v1::Found<'_>) -> $crate::ValueRef<'_> {
                found.value
            }

            #[inline]
            fn owned(found: $crate::typed::v1::Found<'_>) -> Option<Self> {
                <Self as $crate::typed::Data>::from_value(found.value)
            }

            // A marker has no variants, and its value already says of which type it is.
            #[inline]
            fn variant(&self) -> (u32, &dyn $crate::typed::v1::Field) {
                ($crate::typed::v1::Found::NONE, &self.0)
            }
        }

        impl $crate::typed::Data for $name {
            type View<'m> = $crate::typed::Selected<'m, Self>;

            #[inline]
            fn view(value: $crate::ValueRef<'_>) -> Option<$crate::typed::Selected<'_, Self>> {
                $crate::typed::Selected::of(value)
            }

            #[inline]
            fn stand_in<'m>() -> <Self as $crate::typed::Data>::View<'m> {
                $crate::typed::Selected::new($crate::ValueRef::Unset)
            }

            #[inline]
            fn from_value(value: $crate::ValueRef<'_>) -> Option<Self> {
                if value.is_unset() { None } else { Some(Self(value.to_value())) }
            }

            #[inline]
            fn to_value(&self) -> $crate::Value {
                self.0.clone()
            }

            #[inline]
            fn blank() -> Option<Self> {
                Some(Self($crate::Value::Unset))
            }
        }

        // No type of a schema can have the parameter's name.
        #[allow(non_camel_case_types)]
        impl<_Member: $crate::typed::In<Self>> From<$crate::typed::Handle<_Member>> for $name {
            fn from(handle: $crate::typed::Handle<_Member>) -> Self {
                Self(handle.into())
            }
        }
    };
}

/// For a marker select and its `$member`, which is at `$index` among the defined types.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_marker_member {
    ($name:ident, $member:ident, $index:literal) => {
        impl From<$member> for $name {
            #[inline]
            fn from(member: $member) -> Self {
                let value = $crate::typed::Data::to_value(&member);
                let dictionary =
                    <<Self as $crate::typed::Select>::Schema as $crate::typed::Schema>::dictionary(
                    );
                match dictionary.defined_types().nth($index) {
                    Some(ty) if value != $crate::Value::Unset => {
                        Self($crate::Value::Typed(ty.id(), Box::new(value)))
                    }
                    // An enumeration's `Unreadable` is stored as no value, in any select.
                    _ => Self($crate::Value::Unset),
                }
            }
        }
    };
}
