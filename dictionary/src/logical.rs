//! EXPRESS's three-valued `LOGICAL`.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A `LOGICAL`, ordered as EXPRESS orders it. `!`, `&`, `|` and `^` are `NOT`, `AND`, `OR` and `XOR`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Logical {
    /// `FALSE`, or `.F.` in Part 21.
    False,
    /// `UNKNOWN`, or `.U.` in Part 21.
    #[default]
    Unknown,
    /// `TRUE`, or `.T.` in Part 21.
    True,
}

impl Logical {
    /// `None` for [`Logical::Unknown`].
    pub fn to_bool(self) -> Option<bool> {
        (self != Logical::Unknown).then_some(self == Logical::True)
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Logical::True } else { Logical::False }
    }
}

impl From<Option<bool>> for Logical {
    fn from(value: Option<bool>) -> Self {
        value.map_or(Logical::Unknown, Logical::from)
    }
}

impl Not for Logical {
    type Output = Logical;
    fn not(self) -> Logical {
        self.to_bool().map(bool::not).into()
    }
}

impl BitAnd for Logical {
    type Output = Logical;
    fn bitand(self, other: Logical) -> Logical {
        self.min(other)
    }
}

impl BitOr for Logical {
    type Output = Logical;
    fn bitor(self, other: Logical) -> Logical {
        self.max(other)
    }
}

impl BitXor for Logical {
    type Output = Logical;
    fn bitxor(self, other: Logical) -> Logical {
        self.to_bool().zip(other.to_bool()).map(|(a, b)| a ^ b).into()
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["FALSE", "UNKNOWN", "TRUE"][*self as usize])
    }
}
