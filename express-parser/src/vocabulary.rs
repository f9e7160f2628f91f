//! The words of the language that the syntax tree and the resolved schema share.

use std::fmt;

macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl $name {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How EXPRESS writes it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

spelled! {
    /// An operator before its operand.
    UnaryOp { Plus "+" Minus "-" Not "NOT" }
}

spelled! {
    /// An operator between two operands.
    BinaryOp {
        Add "+" Subtract "-" Multiply "*" Divide "/" Div "DIV" Mod "MOD" Power "**"
        And "AND" Or "OR" Xor "XOR" Combine "||" Equal "=" NotEqual "<>" Less "<"
        LessEqual "<=" Greater ">" GreaterEqual ">=" InstanceEqual ":=:" InstanceNotEqual ":<>:" In "IN" Like "LIKE"
    }
}

spelled! {
    /// A built-in function.
    BuiltIn {
        Abs "ABS" Acos "ACOS" Asin "ASIN" Atan "ATAN" BLength "BLENGTH" Cos "COS" Exists "EXISTS"
        Exp "EXP" Format "FORMAT" HiBound "HIBOUND" HiIndex "HIINDEX" Length "LENGTH" LoBound "LOBOUND" LoIndex "LOINDEX"
        Log "LOG" Log2 "LOG2" Log10 "LOG10" Nvl "NVL" Odd "ODD" RolesOf "ROLESOF" Sin "SIN"
        SizeOf "SIZEOF" Sqrt "SQRT" Tan "TAN" TypeOf "TYPEOF" UsedIn "USEDIN" Value "VALUE" ValueIn "VALUE_IN"
        ValueUnique "VALUE_UNIQUE"
    }
}

/// The kinds of [`Aggregate`](crate::model::Aggregate).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// `ARRAY`
    Array,
    /// `BAG`
    Bag,
    /// `LIST`
    List,
    /// `SET`
    Set,
    /// `AGGREGATE`, which stands for any of the others.
    Any,
}

impl AggregateKind {
    /// What is wrong with these bounds, as far as they are known.
    pub(crate) fn fault_in_bounds(self, lower: Option<i64>, upper: Option<i64>) -> Option<String> {
        match (lower, upper) {
            (Some(low), Some(high)) if low > high => {
                Some(format!("the bounds are reversed: {low} is above {high}"))
            }
            (Some(..0), _) if self != Self::Array => {
                Some(format!("a {self} cannot have fewer than 0 elements"))
            }
            _ => None,
        }
    }
}

impl fmt::Display for AggregateKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        })
    }
}

/// The kinds of [`Algorithm`](crate::model::Algorithm).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlgorithmKind {
    /// `FUNCTION`
    Function,
    /// `PROCEDURE`
    Procedure,
    /// `RULE`
    Rule,
}

/// Which keyword an [`Interface`](crate::model::Interface) has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InterfaceKind {
    /// `USE FROM`: entities and types, which others can import in turn.
    Use,
    /// `REFERENCE FROM`: also constants, functions and procedures, for this schema alone.
    Reference,
}
