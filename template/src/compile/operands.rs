//! What a term means at its point of a path, and whether that fits a type.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Tables, TypeWalks};

use super::path::{PathCompiler, Typed};
use super::signature::unknown_entity;
use super::{CANDIDATES, offering};
use crate::code;
use crate::program::Operand;
use crate::syntax::{Name, Term, TermKind};

impl PathCompiler<'_> {
    pub(super) fn input(&mut self, name: &Name) -> Option<usize> {
        let position = self.signature.input_names.get(&name.key()).copied();
        if position.is_none() {
            let message = format!("`{}` has no input parameter `{name}`", self.page.name);
            let error = self.page.error(code::UNDEFINED_PARAMETER, name.span, message);
            let names = self.page.inputs.iter().map(|input| &input.name);
            self.findings.push(offering(error, name, "input parameters", names));
        }
        position
    }

    pub(super) fn operand(&mut self, term: &Term) -> Option<Typed> {
        let undefined =
            |name: &Name, message| self.page.error(code::UNDEFINED_REFERENCE, name.span, message);
        let error = match &term.kind {
            TermKind::Literal(text) => {
                return Some(Typed {
                    operand: Operand::Literal(text.as_str().into()),
                    ty: Type::Generic,
                });
            }
            TermKind::Parameter(name) => {
                let position = self.input(name)?;
                self.is_used[position] = true;
                return Some(Typed {
                    operand: Operand::Input(position),
                    ty: self.signature.inputs[position].ty.clone(),
                });
            }
            TermKind::Reference(name) => match self.bound.get(&name.key()) {
                Some((bound, _)) => return bound.clone(),
                None => {
                    undefined(name, format!("`^{name}` is not bound at this point of the path"))
                        .with_suggestion(
                            &name.text,
                            self.bound.keys().take(CANDIDATES).map(String::as_str),
                        )
                }
            },
            TermKind::Entity(name) => match self.instances.get(&name.key()) {
                Some(instance) => return instance.clone(),
                None if self.types.dictionary.entity(&name.text).is_none() => {
                    unknown_entity(self.page, name, self.types)
                }
                None => undefined(name, format!("the path has made no `{name}` at this point"))
                    .with_help(format!("make one first, with a line `{name}`")),
            },
            TermKind::Result(template, reference) => match self.calls.get(&template.key()) {
                Some(&called) => return self.result(called?, reference),
                None => undefined(
                    template,
                    format!("the path has not called `{template}` at this point"),
                ),
            },
        };
        self.findings.push(error);
        if let TermKind::Entity(name) = &term.kind {
            self.instances.insert(name.key(), None);
        }
        None
    }

    fn result(&mut self, (template, call): (usize, usize), name: &Name) -> Option<Typed> {
        let reference =
            self.compiled.reference(template, name, &self.page.source, self.findings)?;
        let ty = self.compiled.signatures[template].references[reference].clone();
        Some(Typed { operand: Operand::Result { call, reference }, ty })
    }

    /// An operand that goes to a `ty`. A bare word is a value where that is an item or a truth value.
    pub(super) fn operand_for(&mut self, term: &Term, ty: Option<&Type>) -> Option<Typed> {
        let takes_word = |ty: &Type| {
            matches!(
                self.types.dictionary.base(ty),
                Base::Enumeration(..) | Base::Plain(Type::Boolean | Type::Logical)
            )
        };
        match &term.kind {
            TermKind::Entity(word) if ty.is_some_and(takes_word) => Some(Typed {
                operand: Operand::Literal(word.text.as_str().into()),
                ty: Type::Generic,
            }),
            TermKind::Literal(text) if ty.is_some_and(|ty| self.types.takes_instances(ty)) => {
                self.operand(Term::quoted(text, term.span).as_ref().unwrap_or(term))
            }
            _ => self.operand(term),
        }
    }

    /// Why `value` cannot go to a `ty`, if it cannot.
    pub(super) fn misfit(&self, value: &Typed, ty: &Type) -> Option<String> {
        let fits = match (&value.operand, &value.ty) {
            (Operand::Literal(text), _) => return self.types.read(text, ty, None).err(),
            (Operand::Created(_), Type::Entity(entity)) => {
                self.types.admits(ty, self.types.dictionary.layout(*entity))
            }
            (_, from) => self.types.may_fit(from, ty),
        };
        (!fits).then(|| {
            format!("expected `{}`, found `{}`", self.types.text(ty), self.types.text(&value.ty))
        })
    }
}
