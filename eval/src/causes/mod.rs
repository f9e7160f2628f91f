//! Finds out why a rule is FALSE, in terms of the data: "#47 (edge): `length` is 0.125, and must be
//! above 0.3". It serves the command, and is no stable interface.
//!
//! The rule's expression is followed down, always into the part that would have to be otherwise. Each
//! part is run by the engine, on its own, so no operation is implemented a second time here.
//!
//! | Module | Follows |
//! |---|---|
//! | `logic` | `NOT`, `AND`, `OR`, a variable to its assignment, a call to the `IF` that decided it |
//! | `comparisons` | The comparison at the end of that |
//! | `counts` | `SIZEOF`: to the elements that are too many, or to the nearest miss |
//! | `statements` | A function, step by step, keeping the history of its variables |
//! | `sets` | A SET, to the repeat that it has absorbed |
//! | `types` | A test of `TYPEOF` |
//! | `subject` | A value, to the attribute that it was read from |
//!
//! All of this goes by a rule's shape, and only after it has failed.

mod comparisons;
mod counts;
mod logic;
mod scope;
mod sets;
mod statements;
mod subject;
mod types;

use std::collections::HashMap;
use std::rc::Rc;

use express_codegen::Parts;
use express_dictionary::code::Unit;
use express_dictionary::{Dictionary, DictionaryError};
use express_parser::Root;
use express_parser::model::{Declaration, Expr};
use express_runtime::{Held, Instance, Logical, Model, Session};
use scope::{Scope, UnitKey, Within};

/// How many parts are run to explain one finding. A global rule gets one more for each instance.
const RUNS: usize = 20_000;

/// The most causes of one finding.
const MOST_CAUSES: usize = 4;

/// How many of the instances that a global rule blames are explained.
const EXPLAINED_SUSPECTS: usize = 3;

/// A WHERE rule that is FALSE.
pub struct Breach<'a, 'm> {
    /// The entity, the type or the global rule that states it.
    pub owner: Declaration,
    pub rule: &'static Expr,
    /// These three are as a finding has them.
    pub instance: Option<Instance<'m>>,
    pub attribute: Option<&'a str>,
    pub at_fault: &'a [Instance<'m>],
}

/// One thing in the data that makes a rule fail, or one that would make it hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause {
    pub text: String,
    /// The number of the instance that it is about, unless it says that there is none.
    pub instance: Option<u64>,
    /// Greater where less would have to change. It picks the nearest of several misses.
    nearness: usize,
}

/// What is kept for one schema.
pub struct Causes {
    root: Root<'static>,
    parts: Parts,
    /// A machine borrows the units that it runs. Like the library, they are never freed.
    units: HashMap<UnitKey, Option<&'static Unit>>,
}

impl Causes {
    /// The root's dictionary, and the means to explain its rules.
    ///
    /// # Errors
    /// As for [`express_codegen::dictionary`].
    pub fn with_dictionary(root: Root<'static>) -> Result<(Causes, Dictionary), DictionaryError> {
        let (parts, dictionary) = Parts::with_dictionary(&root)?;
        Ok((Causes { root, parts, units: HashMap::new() }, dictionary))
    }

    pub fn root(&self) -> &Root<'static> {
        &self.root
    }

    /// `model` must have that dictionary.
    pub fn in_model<'m>(&'m mut self, model: &'m Model) -> Tracer<'m> {
        let session = Session::new(model);
        Tracer {
            causes: self,
            model,
            session,
            runs_left: 0,
            depth: 0,
            holder: None,
            suspects: Vec::new(),
            is_within_element: false,
        }
    }
}

/// Explains the findings on one model.
pub struct Tracer<'m> {
    causes: &'m mut Causes,
    model: &'m Model,
    session: Session<'m>,
    runs_left: usize,
    /// How many steps down the explanation has gone.
    depth: usize,
    /// The instance of the finding, and for a type's rule the attribute that holds the value.
    holder: Option<(Instance<'m>, Option<String>)>,
    /// The instances that the finding blames. To try those first spares a search of all the others.
    suspects: Vec<Instance<'m>>,
    /// Whether the explanation has come down to one element of a query.
    is_within_element: bool,
}

impl<'m> Tracer<'m> {
    /// There are none if the rule has a shape that is not followed, or if that would take too long.
    /// It recurses, so it needs a large stack.
    pub fn explain(&mut self, breach: &Breach<'_, 'm>) -> Vec<Cause> {
        let Breach { owner, rule, instance: holder, attribute, at_fault } = *breach;
        self.holder = holder.map(|instance| (instance, attribute.map(str::to_owned)));
        self.suspects = at_fault.iter().take(EXPLAINED_SUSPECTS).copied().collect();
        self.runs_left = RUNS + if holder.is_none() { self.model.len() } else { 0 };
        self.session.renew_budget();
        let Some(scope) = self.scope_of_rule(owner, rule) else { return Vec::new() };
        let mut causes: Vec<Cause> = Vec::new();
        for cause in self.why_not(&Within { expr: rule, scope }, Logical::True) {
            if causes.len() < MOST_CAUSES && causes.iter().all(|known| known.text != cause.text) {
                causes.push(cause);
            }
        }
        causes
    }

    fn scope_of_rule(&mut self, owner: Declaration, rule: &'static Expr) -> Option<Rc<Scope<'m>>> {
        let with_self = |value| Rc::new(Scope { owner, this: Some(value), variables: Vec::new() });
        match (owner, self.holder.clone()) {
            (Declaration::Algorithm(id), _) => self.run_rule(id).map(Rc::new),
            (Declaration::Type(_), Some((holder, Some(attribute)))) => {
                // The finding names the attribute, which may hold many values of the type.
                let name = self.causes.root.name(owner);
                let values = self.session.values_of_type(holder, &attribute, name);
                self.runs_left += values.len();
                values.into_iter().map(with_self).find(|scope| {
                    self.truth(&Within { expr: rule, scope: Rc::clone(scope) })
                        == Some(Logical::False)
                })
            }
            (_, holder) => Some(with_self(Held::of(holder?.0))),
        }
    }
}
