//! An expression that stands alone. It serves `express-eval`, and is no stable interface.
//!
//! For a moment the library gets one more file, whose schema sees all that the root does, and has one
//! function. So the checker and the lowering treat the expression as they do any other.

use std::sync::Arc;

use express_host::threads;

use crate::diagnostic::{self, Diagnostic, code};
use crate::model::{
    Algorithm, AlgorithmId, AlgorithmKind, EntityId, FileId, Header, Library, Name, Place, Schema,
    SchemaId, Scope, Stmt, StmtKind, Type, Variable,
};
use crate::source::{Source, Span};
use crate::syntax::ast::Ident;
use crate::syntax::{self, ParsedFile};
use crate::{check, lint};

/// A checked expression.
pub struct Question {
    /// It returns the expression's value. Its parameters are `SELF`, and then `instances`.
    pub function: AlgorithmId,
    /// The numbers after each `#`.
    pub instances: Vec<u64>,
    /// What is doubtful in it.
    pub warnings: Vec<Diagnostic>,
}

/// The entities of the instance that has a number, if one has.
pub type Instances<'a> = dyn Fn(u64) -> Option<Vec<EntityId>> + Sync + 'a;

/// Checks `source` in the scope of `schema`, with a `SELF` that is of the entities in `subject`, and
/// hands it to `answer`. The library is then as it was.
///
/// # Errors
/// If the expression has any.
pub fn ask<T: Send>(
    library: &mut Library,
    schema: SchemaId,
    source: Source,
    (subject, instances): (&[EntityId], &Instances<'_>),
    answer: impl FnOnce(&Library, Question) -> T + Send,
) -> Result<T, Vec<Diagnostic>> {
    threads::on_large_stack(|| {
        let source = Arc::new(source);
        let (syntax, names) = syntax::parse_expression(&source, &library.symbols)?;
        let (mut parameters, mut numbers) = (vec![(None, type_of(subject))], Vec::new());
        for name in names {
            let text = source.slice(name.span);
            let Some((number, entities)) =
                text[1..].parse().ok().and_then(|it| Some((it, instances(it)?)))
            else {
                let message = format!("the data has no instance {text}");
                return Err(vec![Diagnostic::error(code::UNDEFINED, &source, name.span, message)]);
            };
            parameters.push((Some(name), type_of(&entities)));
            numbers.push(number);
        }
        let function = add_function(library, schema, &source, parameters);
        library.names.allow_suggestions(true);
        let (expr, mut found, strings) =
            check::question::check(library, function, subject, &syntax);
        found.extend(
            strings.iter().filter_map(|it| lint::strings::lint(library, it, &mut |_, _, _| false)),
        );
        diagnostic::sort(&mut found);
        library.algorithms[function.index()]
            .body
            .push(Stmt { span: expr.span, kind: StmtKind::Return(Some(expr)) });
        let result = match found.iter().any(Diagnostic::is_error) {
            true => Err(found),
            false => {
                Ok(answer(library, Question { function, instances: numbers, warnings: found }))
            }
        };
        library.algorithms.pop();
        library.schemas.pop();
        library.files.pop();
        result
    })
}

fn type_of(entities: &[EntityId]) -> Type {
    if let &[only] = entities { Type::Entity(only) } else { Type::GenericEntity }
}

fn add_function(
    library: &mut Library,
    like: SchemaId,
    source: &Arc<Source>,
    parameters: Vec<(Option<Ident>, Type)>,
) -> AlgorithmId {
    let (file, span) = (FileId::new(library.files.len()), Span::new(0..source.text().len()));
    let (schema, function) =
        (SchemaId::new(library.schemas.len()), AlgorithmId::new(library.algorithms.len()));
    let nameless = library.symbols.intern("#");
    let name = |ident: Option<Ident>| {
        let Ident { symbol, span } =
            ident.unwrap_or(Ident { symbol: nameless, span: Span::default() });
        Name { text: source.slice(span).into(), symbol, place: Place { file, span } }
    };
    library.files.push(Arc::new(ParsedFile {
        source: Arc::clone(source),
        schemas: Default::default(),
        remarks: Default::default(),
        diagnostics: Default::default(),
        skipped: Default::default(),
    }));
    let like = &library[like];
    library.schemas.push(Schema {
        name: Name { place: name(None).place, ..like.name.clone() },
        version: None,
        interfaces: Vec::new(),
        declarations: Vec::new(),
        span,
        doc: None,
        exported: like.exported.clone(),
        visible: like.visible.clone(),
        reachable: like.reachable.clone(),
        references: Vec::new(),
    });
    let variable =
        |(ident, ty)| Variable { name: name(ident), ty, is_var: false, initial: None, doc: None };
    // Nothing can name it, so it needs no number among the declarations.
    let (scope, number) = (Scope { schema, algorithm: None }, u32::MAX);
    library.algorithms.push(Algorithm {
        header: Header {
            name: name(None),
            scope,
            span,
            doc: None,
            number,
            damaged: false,
            references: Vec::new(),
        },
        kind: AlgorithmKind::Function,
        populations: Vec::new(),
        parameters: parameters.into_iter().map(variable).collect(),
        result: Some(Type::Generic),
        declarations: Vec::new(),
        locals: Vec::new(),
        body: Vec::new(),
        where_rules: Vec::new(),
    });
    function
}
