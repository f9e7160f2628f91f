//! Resolves and type-checks every expression and statement, and stores the checked trees in the
//! library.
//!
//! Declarations are checked independently and in parallel. An expression with an error becomes a
//! fault as a whole, and its type is unknown to its surroundings, so one slip gives one message.

mod bounds;
mod calls;
mod compatibility;
mod cycles;
mod declarations;
mod diamonds;
mod expressions;
mod items;
mod names;
mod operators;
mod qualifiers;
#[cfg(feature = "eval")]
pub(crate) mod question;
mod stand_ins;
mod statements;
pub(crate) mod strings;
mod ty;
mod uses;

use std::sync::Arc;

use compatibility::Types;
use declarations::Parts;
use express_host::threads;
use rustc_hash::FxHashMap;
use strings::NameInString;
use ty::Ty;

use crate::diagnostic::{Diagnostic, Effect, Severity, code};
use crate::limits;
use crate::model::{
    Declaration, EntityId, Expr, ExprKind, Library, Place, Reference, Role, SchemaId, Scope, Target,
};
use crate::resolve::Syntax;
use crate::source::{Source, Span};
use crate::syntax::symbols::Symbol;

/// With fewer declarations, starting a thread costs more than it saves.
const WORTH_THREADS: usize = 200;

/// How many declarations a thread takes at a time. Neighbours share a schema, and so its cache.
const BATCH: usize = 32;

/// Checks the library. Gives the strings that should name something and do not.
pub(crate) fn check(
    library: &mut Library,
    syntax: &Syntax<'_>,
    threads: usize,
) -> Vec<NameInString> {
    let shared = &*library;
    let threads = if shared.declarations.len() < WORTH_THREADS { 1 } else { threads };
    shared.names.allow_suggestions(false);
    let each =
        |cache: &mut _, &declaration: &Declaration| check_one(shared, syntax, cache, declaration);
    let batch = |cache: &mut _, some: &[Declaration]| -> Vec<_> {
        some.iter().map(|it| each(cache, it)).collect()
    };
    let mut results = threads::map(threads, shared.declarations.chunks(BATCH), || None, batch);
    // Suggestions are rationed, so they are made in order, in a second look at what has errors.
    shared.names.allow_suggestions(true);
    let (faulty, mut cache) = (
        results
            .iter_mut()
            .flatten()
            .zip(&shared.declarations)
            .filter(|((_, found), _)| found.diagnostics.iter().any(Diagnostic::is_error)),
        None,
    );
    for (result, declaration) in faulty.take(limits::SUGGESTIONS) {
        *result = each(&mut cache, declaration);
    }
    let mut strings = Vec::new();
    for (number, (parts, found)) in results.into_iter().flatten().enumerate() {
        let declaration = library.declarations[number];
        parts.store(library, declaration);
        library.header_mut(declaration).references = found.references;
        library.diagnostics.extend(found.diagnostics);
        strings.extend(found.strings);
    }
    cycles::among_constants(library);
    cycles::among_derivations(library);
    bounds::check(library);
    stand_ins::fill(library, syntax);
    strings
}

fn check_one<'a>(
    library: &'a Library,
    syntax: &'a Syntax<'a>,
    cache: &mut Option<Cache<'a>>,
    declaration: Declaration,
) -> (Parts, Findings) {
    let schema = library[declaration].scope.schema;
    let cache = match cache {
        Some(cache) if cache.schema == schema => cache,
        _ => cache.insert(Cache::new(library, schema)),
    };
    let mut checker = Checker::new(library, syntax, cache, declaration);
    // Those of its signature come first. They are copied here, where the threads share the work.
    checker.found.references.clone_from(&library[declaration].references);
    (checker.declaration(syntax.declarations[library[declaration].number as usize]), checker.found)
}

/// What one thread has worked out about one schema.
struct Cache<'a> {
    schema: SchemaId,
    types: Types<'a>,
    /// What `.name` gives on a type that does not itself have the attribute.
    attributes: FxHashMap<(Ty, Symbol), Option<qualifiers::Dynamic>>,
}

impl<'a> Cache<'a> {
    fn new(library: &'a Library, schema: SchemaId) -> Self {
        Cache { schema, types: Types::new(library, schema), attributes: FxHashMap::default() }
    }
}

#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    references: Vec<Reference>,
    strings: Vec<NameInString>,
}

/// A variable in the current frame.
#[derive(Clone, Copy)]
struct Local {
    symbol: Symbol,
    span: Span,
    ty: Ty,
    is_assignable: bool,
}

/// The state of checking one declaration.
struct Checker<'a, 'c> {
    library: &'a Library,
    syntax: &'a Syntax<'a>,
    cache: &'c mut Cache<'a>,
    source: &'a Arc<Source>,
    owner: Declaration,
    scope: Scope,
    /// For an expression that stands alone: the entities of `SELF`, if there is one.
    question: Option<&'a [EntityId]>,
    frame: Vec<Local>,
    loops: u32,
    /// The first error since the current expression or statement began.
    fault: Option<Box<str>>,
    /// The initializers with elements of several types, until it is known where they go.
    mixed: Vec<uses::Mixed>,
    /// The last `||`, until it is known where that goes.
    combined: Option<uses::Combined>,
    /// What the current rule or function has asked `TYPEOF` so far.
    guard: Guard,
    found: Findings,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Guard {
    None,
    /// It has tested for a type.
    Known,
    /// For one that the schema lacks, as a long form does after pruning.
    Lost,
}

/// A checked expression and its type.
type Typed = (Expr, Ty);

impl<'a, 'c> Checker<'a, 'c> {
    fn new(
        library: &'a Library,
        syntax: &'a Syntax<'a>,
        cache: &'c mut Cache<'a>,
        owner: Declaration,
    ) -> Self {
        let header = &library[owner];
        let scope =
            Scope { algorithm: owner.as_algorithm().or(header.scope.algorithm), ..header.scope };
        let source = &library[header.name.place.file];
        Self {
            library,
            syntax,
            cache,
            source,
            owner,
            scope,
            question: None,
            frame: Vec::new(),
            loops: 0,
            fault: None,
            mixed: Vec::new(),
            combined: None,
            guard: Guard::None,
            found: Findings::default(),
        }
    }

    fn types(&mut self) -> &mut Types<'a> {
        &mut self.cache.types
    }

    fn place(&self, span: Span) -> Place {
        self.library.place_in(self.owner, span)
    }

    fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    fn error(&self, code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, self.source, span, message)
    }

    #[cold]
    fn report(&mut self, error: Diagnostic) {
        self.fault.get_or_insert_with(|| error.message.as_str().into());
        self.found.diagnostics.push(Diagnostic {
            owner: Some(self.owner),
            effect: Effect::NotEvaluated,
            ..error
        });
    }

    /// Reports what is wrong or doubtful, and leaves the expression to be evaluated as it is written.
    #[cold]
    fn remark(&mut self, finding: Diagnostic) {
        self.found
            .diagnostics
            .push(Diagnostic { owner: Some(self.owner), ..finding.read_as_written() });
    }

    /// Warns, under `--strict` only.
    #[cold]
    fn remark_strictly(
        &mut self,
        code: &'static str,
        span: Span,
        message: impl FnOnce() -> String,
    ) {
        if self.library.is_strict {
            self.remark(Diagnostic::warning(code, self.source, span, message()));
        }
    }

    /// Reports that `types` do not go together. With a select among them it is only a warning: a long
    /// form prunes selects, and keeps the branches of functions that were written for the lost members.
    #[cold]
    fn report_mismatch(&mut self, error: Diagnostic, types: [Ty; 2]) {
        if !types.into_iter().any(|ty| self.cache.types.holds_select(ty)) {
            return self.report(error);
        }
        let warning = Diagnostic {
            severity: Severity::Warning,
            code: code::NO_FITTING_MEMBER,
            owner: Some(self.owner),
            ..error
        };
        self.found.diagnostics.push(warning.with_note("no member of the select fits here"));
    }

    /// Fails the current expression for a reason that was reported elsewhere.
    fn follow_on(&mut self) {
        self.fault
            .get_or_insert_with(|| "it depends on a part of the schema that has an error".into());
    }

    /// Reports `error`, or follows on from an earlier one, and gives a stand-in for the value.
    fn failed(&mut self, error: Option<Diagnostic>) -> (ExprKind, Ty) {
        match error {
            Some(error) => self.report(error),
            None => self.follow_on(),
        }
        (ExprKind::Indeterminate, Ty::ANY)
    }

    fn refer(&mut self, span: Span, target: Target) {
        self.found.references.push(Reference { span, target, role: Role::Evaluates });
    }

    /// Reports a value of type `found`, unless it can be `wanted`.
    fn require(
        &mut self,
        code: &'static str,
        value: &mut Expr,
        found: Ty,
        wanted: Ty,
        what: impl FnOnce() -> String,
    ) {
        match self.types().fits(found, wanted) {
            true => self.put(value, found, wanted),
            false => self.report_unfit(code, value.span, [found, wanted], &what()),
        }
    }

    fn report_unfit(&mut self, code: &'static str, span: Span, types: [Ty; 2], what: &str) {
        let (found, wanted) = (types[0].text(self.library), types[1].text(self.library));
        let message = format!("{what} must be `{wanted}`, but this is `{found}`");
        let error = self.error(code, span, message).with_label(format!("expected `{wanted}`"));
        self.report_mismatch(error, types);
    }
}
