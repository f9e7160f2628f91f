//! Checks what edition 3 lets a file name in the place of a value: `@12`, `#NAME` and `@NAME`.

use express_dictionary::defs::{ConstantDef, Type};
use express_dictionary::{Base, TypeWalks};
use express_host::codes::data as code;

use super::ValueCheck;
use crate::validate::envelope::undefined;
use crate::validate::level::{self, Level};
use crate::{Finding, ValueRef};

impl<'m> ValueCheck<'_, 'm> {
    #[cold]
    pub(super) fn named(&mut self, name: &'m str, ty: &Type) -> bool {
        let model = self.instance.model;
        if name.starts_with('<') {
            let problem =
                format!("is {name}, but a resource may stand only among anchors and references");
            return self.fault(code::ATTRIBUTE_TYPE, &problem);
        }
        if let Some(problem) = undefined(model, name) {
            return self.fault(code::DANGLING_REFERENCE, &problem);
        }
        match model.named_constant(name) {
            Some(def) => self.constant(name, def, ty),
            // Only a header has `#12` as text, and no instance belongs there.
            None if name.starts_with('#') || self.is_entity(ty) => {
                self.mismatch(ValueRef::External(name), ty)
            }
            None => self.out_of_reach(name),
        }
    }

    fn constant(&mut self, name: &str, def: &'m ConstantDef, ty: &Type) -> bool {
        let is_select = matches!(self.dictionary.base(&def.ty), Base::Select(_));
        let sigil = if self.is_entity(&def.ty) { '#' } else { '@' };
        if !is_select && !name.starts_with(sigil) {
            let problem = format!("is {name}, but that constant is written {sigil}{}", &name[1..]);
            return self.fault(code::ATTRIBUTE_TYPE, &problem);
        }
        let refusal = level::refusal(self.instance.model, Level::CONSTANTS, "a constant's name");
        self.findings.extend(refusal.map(|finding| finding.on(self.instance)));
        self.evaluator.constant(def, ty, (self.instance, self.attribute), self.findings)
    }

    fn is_entity(&self, ty: &Type) -> bool {
        matches!(self.dictionary.base(ty), Base::Plain(Type::Entity(_) | Type::GenericEntity))
    }

    /// Says that a value is in another file. It is not known to be sound.
    pub(super) fn out_of_reach(&mut self, name: &str) -> bool {
        let message = format!(
            "{name} is in another file, which is not read: for it and any later such value, neither \
             the type nor the rules that read it are checked"
        );
        self.findings.push(Finding::warning(code::EXTERNAL_VALUE, message).on(self.instance));
        false
    }
}
