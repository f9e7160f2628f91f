//! Calls of functions and procedures, built in or declared, and entity constructors.

use super::ty::{Base, Ty};
use super::{Checker, Typed};
use crate::diagnostic::code;
use crate::model::lookup::Lookup;
use crate::model::{
    AggregateKind, AlgorithmId, AlgorithmKind, BuiltIn, Declaration, EntityId, Expr, ExprKind,
    Name, Target, Type,
};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind, Ident};

/// The parameter types and the result type of a built-in function (ISO 10303-11, clause 15).
fn signature(function: BuiltIn) -> (&'static [Ty], Ty) {
    use BuiltIn as B;
    match function {
        B::Abs => (&[Ty::NUMBER], Ty::NUMBER),
        B::Acos
        | B::Asin
        | B::Cos
        | B::Exp
        | B::Log
        | B::Log2
        | B::Log10
        | B::Sin
        | B::Sqrt
        | B::Tan => (&[Ty::NUMBER], Ty::REAL),
        B::Atan => (&[Ty::NUMBER, Ty::NUMBER], Ty::REAL),
        B::BLength => (&[Ty::BINARY], Ty::INTEGER),
        B::Exists => (&[Ty::ANY], Ty::of(Base::Boolean)),
        B::Format => (&[Ty::NUMBER, Ty::STRING], Ty::STRING),
        B::HiBound | B::HiIndex | B::LoBound | B::LoIndex | B::SizeOf => {
            (&[Ty::ANY_AGGREGATE], Ty::INTEGER)
        }
        B::Length => (&[Ty::STRING], Ty::INTEGER),
        B::Nvl => (&[Ty::ANY, Ty::ANY], Ty::ANY),
        B::Odd => (&[Ty::INTEGER], Ty::LOGICAL),
        B::RolesOf => (&[Ty::ANY_ENTITY], Ty::STRING.inside(AggregateKind::Set)),
        B::TypeOf => (&[Ty::ANY], Ty::STRING.inside(AggregateKind::Set)),
        B::UsedIn => (&[Ty::ANY, Ty::STRING], Ty::ANY_ENTITY.inside(AggregateKind::Bag)),
        B::Value => (&[Ty::STRING], Ty::NUMBER),
        B::ValueIn => (&[Ty::ANY_AGGREGATE, Ty::ANY], Ty::LOGICAL),
        B::ValueUnique => (&[Ty::ANY_AGGREGATE], Ty::LOGICAL),
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn call(&mut self, name: Ident, arguments: &[ast::Expr]) -> (ExprKind, Ty) {
        let library = self.library;
        let callable = |declaration| match declaration {
            Declaration::Algorithm(id) => {
                (library[id].kind == AlgorithmKind::Function).then_some(())
            }
            other => other.as_entity().map(drop),
        };
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        if let Some(function) = name.symbol.built_in() {
            let is_own_function = matches!(
                library.lookup_in(self.scope, name.symbol),
                Lookup::Found(Declaration::Algorithm(_))
            );
            if !is_own_function {
                return self.built_in(function, name, arguments);
            }
        }
        match library.resolve_name(self.scope, name, "a function or an entity", &callable) {
            Ok((Declaration::Entity(entity), ())) => self.construct(entity, name, arguments),
            Ok((Declaration::Algorithm(id), ())) => {
                let result = library[id].result.as_ref().map_or(Ty::ANY, Ty::declared);
                (ExprKind::Call(id, self.arguments(id, name, arguments).into()), result)
            }
            Ok(_) => self.failed(None),
            Err(error) => {
                let built_in = BuiltIn::ALL.iter().map(|function| function.name());
                self.failed(error.map(|error| {
                    if error.help.is_some() {
                        *error
                    } else {
                        error.with_suggestion(self.text(name.span), built_in)
                    }
                }))
            }
        }
    }

    /// Matches the arguments of a declared function or procedure with its parameters.
    pub(super) fn arguments(
        &mut self,
        id: AlgorithmId,
        name: Ident,
        mut arguments: Vec<Typed>,
    ) -> Vec<Expr> {
        let algorithm = &self.library[id];
        self.refer(name.span, Target::Declaration(id.into()));
        if !algorithm.damaged {
            let parameters: Vec<_> = algorithm
                .parameters
                .iter()
                .map(|parameter| (&parameter.name, &parameter.ty))
                .collect();
            self.match_up(id.into(), name, &parameters, &mut arguments);
            self.labelled_arguments(id, &arguments);
        }
        arguments.into_iter().map(|(argument, _)| argument).collect()
    }

    fn construct(
        &mut self,
        entity: EntityId,
        name: Ident,
        mut arguments: Vec<Typed>,
    ) -> (ExprKind, Ty) {
        let library = self.library;
        self.refer(name.span, Target::Declaration(entity.into()));
        let own = library[entity]
            .attributes
            .iter()
            .map(|&id| &library[id])
            .filter(|own| own.is_explicit() && own.redeclares.is_none());
        if library[entity].damaged {
            self.follow_on();
        } else {
            self.match_up(
                entity.into(),
                name,
                &own.map(|attribute| (&attribute.name, &attribute.ty)).collect::<Vec<_>>(),
                &mut arguments,
            );
        }
        (
            ExprKind::Construct(
                entity,
                arguments.into_iter().map(|(argument, _)| argument).collect(),
            ),
            Ty::of(Base::Entity(entity)),
        )
    }

    fn match_up(
        &mut self,
        callee: Declaration,
        name: Ident,
        parameters: &[(&'a Name, &'a Type)],
        arguments: &mut [Typed],
    ) {
        let library = self.library;
        if parameters.len() != arguments.len() {
            let mut error = self.count_error(name, parameters.len(), arguments.len()).with_place(
                library,
                library[callee].name.place,
                "declared here",
            );
            if callee.as_entity().is_some() {
                error = error.with_note("a constructor takes the entity's own explicit attributes; `||` joins on those of its supertypes");
            }
            return self.report(error);
        }
        for (&(parameter, ty), (argument, found)) in parameters.iter().zip(arguments) {
            let wanted = Ty::declared(ty);
            if self.types().fits(*found, wanted) {
                self.put(argument, *found, wanted);
            } else {
                let types = [*found, wanted];
                let [found, wanted] = types.map(|ty| ty.text(library));
                let message = format!(
                    "`{parameter}` of `{}` must be `{wanted}`, but this is `{found}`",
                    library[callee].name
                );
                let error = self
                    .error(code::ARGUMENT_TYPE, argument.span, message)
                    .with_label(format!("expected `{wanted}`"));
                self.report_mismatch(
                    error.with_place(library, parameter.place, "declared here"),
                    types,
                );
            }
        }
    }

    /// The arguments for parameters with one type label are of one type.
    fn labelled_arguments(&mut self, id: AlgorithmId, arguments: &[Typed]) {
        let library = self.library;
        let Some(DeclarationKind::Algorithm(callee)) =
            self.syntax.declarations.get(library[id].number as usize).map(|it| &it.kind)
        else {
            return;
        };
        let mut firsts: Vec<(Ident, Span, Ty)> = Vec::new();
        for (parameter, (argument, found)) in callee.parameters.iter().zip(arguments) {
            let Some(label) = parameter.ty.layers().last().and_then(ast::Type::label) else {
                continue;
            };
            let inside = |ty: Ty, _| self.cache.types.as_aggregate(ty).map_or(Ty::ANY, |it| it.1);
            let ty = parameter.ty.layers().skip(1).fold(*found, inside);
            match firsts.iter().find(|first| first.0.symbol == label.symbol) {
                Some(&(_, span, first))
                    if !self.types().fits(first, ty)
                        && !self.types().can_share_a_select([first, ty]) =>
                {
                    let (first, own) = (first.text(library), ty.text(library));
                    let label = library.text(library.place_in(id, label.span));
                    let message = format!(
                        "the type label `{label}` is `{first}` in this call, so this cannot be `{own}`"
                    );
                    let error = self.error(code::TYPE_LABEL, argument.span, message);
                    self.remark(error.with_related(
                        self.source,
                        span,
                        format!("this makes it `{first}`"),
                    ));
                }
                Some(_) => {}
                None if ty == Ty::ANY => {}
                None => firsts.push((label, argument.span, ty)),
            }
        }
    }

    fn count_error(&self, name: Ident, wanted: usize, given: usize) -> crate::Diagnostic {
        let (plural, verb) =
            (if wanted == 1 { "" } else { "s" }, if given == 1 { "is" } else { "are" });
        let message = format!(
            "`{}` takes {wanted} argument{plural}, but {given} {verb} given",
            self.text(name.span)
        );
        self.error(code::ARGUMENT_COUNT, name.span, message)
    }

    /// Checks the arguments of a built-in function or procedure, and says whether their count is right.
    pub(super) fn built_in_arguments(
        &mut self,
        name: Ident,
        parameters: &[Ty],
        arguments: &mut [Typed],
    ) -> bool {
        if parameters.len() != arguments.len() {
            self.report(self.count_error(name, parameters.len(), arguments.len()));
            return false;
        }
        let callee = self.text(name.span);
        for (&wanted, (argument, found)) in parameters.iter().zip(arguments) {
            self.require(code::ARGUMENT_TYPE, argument, *found, wanted, || {
                format!("this argument of `{callee}`")
            });
        }
        true
    }

    fn built_in(
        &mut self,
        function: BuiltIn,
        name: Ident,
        mut arguments: Vec<Typed>,
    ) -> (ExprKind, Ty) {
        let (parameters, mut result) = signature(function);
        if self.built_in_arguments(name, parameters, &mut arguments) {
            match (function, &mut arguments[..]) {
                (BuiltIn::ValueIn, [(_, aggregate), (value, found)]) => {
                    let element = self.types().as_aggregate(*aggregate).map_or(Ty::ANY, |it| it.1);
                    if !self.types().fits(*found, element) && !self.types().holds_select(element) {
                        let (found, element) =
                            (found.text(self.library), element.text(self.library));
                        self.remark(self.error(
                            code::ARGUMENT_TYPE,
                            value.span,
                            format!("`{found}` can never be among `{element}`"),
                        ));
                    }
                }
                (BuiltIn::TypeOf, [(value, found)]) if *found == Ty::ANY_ENUMERATION => {
                    self.settle_item(value, Ty::ANY, true);
                }
                (BuiltIn::Nvl, [(_, value), (substitute, found)]) => {
                    self.require(code::ARGUMENT_TYPE, substitute, *found, *value, || {
                        "the substitute".into()
                    });
                    result = self.types().either(*value, *found);
                }
                (BuiltIn::UsedIn, [(used, found), (role, _)]) => {
                    if !self.types().fits(*found, Ty::ANY_ENTITY)
                        && !self.types().holds_select(*found)
                    {
                        let message = format!(
                            "only an instance is used in others, but this is `{}`",
                            found.text(self.library)
                        );
                        self.remark(self.error(code::ARGUMENT_TYPE, used.span, message));
                    }
                    result = self.role_in(role).map_or(result, |entity| {
                        Ty::of(Base::Entity(entity)).inside(AggregateKind::Bag)
                    });
                }
                _ => {}
            }
        }
        (
            ExprKind::BuiltIn(
                function,
                arguments.into_iter().map(|(argument, _)| argument).collect(),
            ),
            result,
        )
    }
}
