//! `Clone` and `Debug` for the trees that nest. Derived ones would recurse on the caller's stack for
//! as deep as a schema nests; these give the same results, and move to a large stack on the way.
//! Like derived ones they are `#[inline]`, and so are compiled only where they are used.

use std::fmt::{self, Debug, Formatter};

use express_host::threads::{self, Level};

use super::{Aggregate, Expr, Stmt, SupertypeExpr};

/// Has `show` write one level of `tree`. A formatter cannot change threads, so from where the
/// recursion has become deep, the rest of the tree is written to a string first.
fn one_level(
    tree: &(dyn Debug + Sync),
    f: &mut Formatter<'_>,
    show: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    if let Some(_level) = Level::enter() {
        return show(f);
    }
    let is_pretty = f.alternate();
    let whole = || if is_pretty { format!("{tree:#?}") } else { format!("{tree:?}") };
    f.write_str(&threads::on_large_stack(whole))
}

macro_rules! nodes {
    ($($node:ident { $($field:ident),* })*) => {$(
        impl Clone for $node {
            #[inline]
            fn clone(&self) -> Self {
                threads::deeper(|| Self { $($field: Clone::clone(&self.$field)),* })
            }
        }

        impl Debug for $node {
            #[inline]
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                one_level(self, f, |f| {
                    f.debug_struct(stringify!($node))$(.field(stringify!($field), &self.$field))*.finish()
                })
            }
        }
    )*};
}

nodes! {
    Expr { kind, span }
    Stmt { kind, span }
    Aggregate { kind, lower, upper, optional, unique, element }
}

impl Clone for SupertypeExpr {
    #[inline]
    fn clone(&self) -> Self {
        threads::deeper(|| match self {
            Self::Entity(entity) => Self::Entity(*entity),
            Self::OneOf(operands) => Self::OneOf(operands.clone()),
            Self::And(operands) => Self::And(operands.clone()),
            Self::AndOr(operands) => Self::AndOr(operands.clone()),
        })
    }
}

impl Debug for SupertypeExpr {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (name, content): (_, &dyn Debug) = match self {
            Self::Entity(entity) => ("Entity", entity),
            Self::OneOf(operands) => ("OneOf", operands),
            Self::And(operands) => ("And", operands),
            Self::AndOr(operands) => ("AndOr", operands),
        };
        one_level(self, f, |f| f.debug_tuple(name).field(content).finish())
    }
}
