//! Which declarations get `Default` when an option asks for it.

use express_parser::model::{Declaration, Type};

use super::types::trait_name;
use crate::plan::{Plan, Target};

impl Plan<'_> {
    /// Whether an option names it, or `*` does and it can have a default.
    pub(super) fn wants_default(&self, declaration: Declaration) -> bool {
        let asks = |target| {
            self.options
                .derives
                .iter()
                .any(|added| added.0 == target && trait_name(&added.1) == "Default")
        };
        asks(Target::Declaration(declaration))
            || asks(Target::Everything) && self.has_default(declaration)
    }

    fn has_default(&self, declaration: Declaration) -> bool {
        match declaration {
            Declaration::Entity(id) => {
                self.members[&id].iter().filter(|it| it.is_stored).all(|member| {
                    let attribute = &self.library[member.attribute];
                    attribute.is_optional() || self.has_values(&attribute.ty)
                })
            }
            Declaration::Type(id) => self.has_values(&Type::Defined(id)),
            _ => false,
        }
    }

    /// Only a select without members has none, and a rename of one.
    fn has_values(&self, ty: &Type) -> bool {
        let Type::Defined(id) = *ty else { return true };
        self.domains.variants.get(&self.library.unaliased(id)).is_none_or(|all| !all.is_empty())
    }
}
