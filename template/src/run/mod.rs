//! Calls to instances. A call is first expanded to a plan, which finds every fault and touches
//! nothing. The plan is then stored, which cannot fail: so a failed call changes nothing.

mod call;
mod expand;
mod index;
mod pattern;
mod plan;
mod search;
mod store;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use express_parser::{Diagnostic, Position, Source, Span};
use express_runtime::{InstanceId, Model};
use plan::Datum;
use rustc_hash::FxHashMap;
use store::Store;

use crate::code;
use crate::compile::Compiled;
use crate::syntax::statements::Statements;
use crate::syntax::{Call, Name, Statement, Term, TermKind};
use crate::templates::Templates;

/// Calls templates on a model. A later call can use the reference parameters of an earlier one.
///
/// A call is checked against the types, bounds and mandatory attributes of what it makes. Rules are
/// left to [`Model::validate`], since they may hold only once other calls have run.
pub struct Runner<'a> {
    compiled: Compiled<'a>,
    store: Store<'a>,
    /// The reference parameters of the last call of each template; `None` if it failed.
    results: FxHashMap<usize, Option<Vec<Datum>>>,
    /// What `%^name = …%` has bound, by lower-case name; `None` if that failed.
    bound: FxHashMap<String, Option<Datum>>,
    /// The templates whose faults have been shown.
    is_reported: Vec<bool>,
    origins: FxHashMap<InstanceId, (Arc<Source>, u32)>,
}

/// The value of a parameter in [`Runner::call`]. Text, numbers, `bool`s, instances and lists of
/// instances convert with `into()`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Argument {
    /// What a file of calls would have between the quotes.
    Text(String),
    /// Instances of the runner's model.
    Instances(Vec<InstanceId>),
}

macro_rules! written {
    ($($source:ty),*) => {$(
        impl From<$source> for Argument {
            fn from(value: $source) -> Self {
                Self::Text(value.to_string())
            }
        }
    )*};
}

written!(&str, String, i32, i64, f64, bool);

impl From<InstanceId> for Argument {
    fn from(instance: InstanceId) -> Self {
        Self::Instances(vec![instance])
    }
}

impl From<Vec<InstanceId>> for Argument {
    fn from(instances: Vec<InstanceId>) -> Self {
        Self::Instances(instances)
    }
}

impl<const N: usize> From<[InstanceId; N]> for Argument {
    fn from(instances: [InstanceId; N]) -> Self {
        Self::Instances(instances.into())
    }
}

/// What a call did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The instances that it added. Those that it reused are not among them.
    pub created: Vec<InstanceId>,
    /// Where an instance that it reused differs from what the call would have made.
    pub warnings: Vec<Diagnostic>,
    references: Vec<(String, InstanceId)>,
}

impl Expansion {
    /// The instance, new or reused, that a reference parameter is bound to.
    pub fn reference(&self, name: &str) -> Option<InstanceId> {
        self.references
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|&(_, id)| id)
    }
}

/// Why a call failed. The model is as it was.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CallError {
    /// The faults of the call, and of the templates that it needs.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for CallError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = self.diagnostics.iter().map(ToString::to_string).collect();
        f.write_str(&shown.join("\n\n"))
    }
}

impl std::error::Error for CallError {}

impl fmt::Debug for Runner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").field("model", self.model()).finish_non_exhaustive()
    }
}

impl<'a> Runner<'a> {
    /// Prepares `templates` for the schema of `model`. A faulty template does no harm until it is called.
    pub fn new(templates: &'a Templates, model: &'a mut Model) -> Self {
        Self {
            compiled: Compiled::new(templates, model.dictionary()),
            store: Store::new(model),
            results: FxHashMap::default(),
            bound: FxHashMap::default(),
            is_reported: vec![false; templates.pages.len()],
            origins: FxHashMap::default(),
        }
    }

    /// The model, as the calls so far have left it.
    pub fn model(&self) -> &Model {
        self.store.model
    }

    /// The file and the place of the call that added an instance.
    pub fn origin(&self, instance: InstanceId) -> Option<(&Source, Position)> {
        self.origins.get(&instance).map(|(source, offset)| (&**source, source.position(*offset)))
    }

    /// Runs a file of calls, and returns the findings. A call that fails changes nothing, and the
    /// calls after it still run.
    pub fn run(&mut self, calls: Source) -> Vec<Diagnostic> {
        let source = Arc::new(calls);
        let mut findings = Vec::from_iter(source.encoding_warning());
        let mut statements = Statements::new(&source, 0..source.text().len()).peekable();
        if statements.peek().is_none() {
            findings.push(Diagnostic::warning(
                code::NO_CALLS,
                &source,
                Span::default(),
                "this file holds no call",
            ));
        }
        for statement in statements {
            let misplaced = match statement {
                Ok(Statement::Create(entity)) => entity.span,
                Ok(Statement::Assign { target, attribute, .. }) => target.span.to(attribute.span),
                Ok(Statement::Call(call)) => {
                    let expansion = self.perform(&call, &source, &mut findings);
                    findings.extend(expansion.into_iter().flat_map(|expansion| expansion.warnings));
                    continue;
                }
                Ok(Statement::Bind(name, value)) => {
                    let value = self.binding(&value, &source, &mut findings);
                    self.bound.insert(name.key(), value);
                    continue;
                }
                Err(fault) => {
                    self.forget_results();
                    findings.push(*fault);
                    continue;
                }
            };
            let message = "expected a call, `/template(parameter='value')/`, or `%^name = …%`";
            findings.push(Diagnostic::error(code::SYNTAX, &source, misplaced, message));
        }
        findings
    }

    /// Runs calls from their text, as [`run`](Self::run) does. `path` is the name that messages show.
    pub fn run_text(
        &mut self,
        path: impl Into<PathBuf>,
        calls: impl Into<String>,
    ) -> Vec<Diagnostic> {
        self.run(Source::new(path, calls))
    }

    /// Calls one template.
    ///
    /// # Errors
    /// If the call or a template that it needs has a fault. The diagnostics show the call as a
    /// file of calls would have it.
    pub fn call<'n>(
        &mut self,
        template: &str,
        arguments: impl IntoIterator<Item = (&'n str, Argument)>,
    ) -> Result<Expansion, CallError> {
        let mut text = String::new();
        let mut write = |before: &str, part: &str| {
            text += before;
            text += part;
            Name { text: part.to_owned(), span: Span::new(text.len() - part.len()..text.len()) }
        };
        let mut call = Call { template: write("/", template), arguments: Vec::new() };
        write("(", "");
        for (nth, (name, value)) in arguments.into_iter().enumerate() {
            let (name, value) = (write(if nth == 0 { "" } else { ", " }, name), self.spell(value));
            let span = write("=", &format!("'{}'", value.replace('\'', "''"))).span;
            call.arguments.push((name, Term { kind: TermKind::Literal(value), span }));
        }
        let (source, mut diagnostics) = (Arc::new(Source::new("<call>", text + ")/")), Vec::new());
        let expansion = self.perform(&call, &source, &mut diagnostics);
        expansion.ok_or_else(|| {
            // Each error stands alone, so the next one shows a template's faults again.
            self.is_reported.fill(false);
            if diagnostics.is_empty() {
                let message = "this call uses a reference parameter of a call that failed";
                diagnostics.push(Diagnostic::error(
                    code::UNDEFINED_REFERENCE,
                    &source,
                    call.template.span,
                    message,
                ));
            }
            CallError { diagnostics }
        })
    }

    fn spell(&self, argument: Argument) -> String {
        let name = |&id| {
            self.model().get(id).map_or("#?".to_owned(), |found| format!("#{}", found.name()))
        };
        match argument {
            Argument::Text(text) => text,
            Argument::Instances(instances) => {
                instances.iter().map(name).collect::<Vec<_>>().join(", ")
            }
        }
    }
}
