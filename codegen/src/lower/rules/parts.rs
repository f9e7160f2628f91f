//! Lowers one part of a rule or a function by itself, after the dictionary is made.
//!
//! `express-eval` runs such parts to find out why a rule is FALSE. They call the dictionary's own
//! functions, so they have the values that they had within the rule.

use std::mem::take;

use express_dictionary::code::{Op, Unit};
use express_dictionary::{Dictionary, DictionaryError};
use express_host::threads;
use express_parser::Root;
use express_parser::model::{Declaration, Expr, Qualifier, Stmt};

use super::builder::Builder;
use super::places::Place;
use super::{Links, Rules};
use crate::lower::{Ids, Lowering};

/// What to lower. Its unit takes `SELF`, if the owner has one, and then all variables in scope.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    /// The unit gives its value.
    Value(&'a Expr),
    /// The same for a value with only its first qualifiers.
    Path(&'a Expr, &'a [Qualifier]),
    /// One that neither returns nor leaves a loop. The unit gives all variables as it leaves them.
    Statement(&'a Stmt),
    /// The same for what a call does first: it fits the arguments to the parameters, and gives the
    /// locals their first values.
    Start,
}

/// What a dictionary was made with.
pub struct Parts {
    ids: Ids,
    links: Links,
}

impl Parts {
    /// As [`dictionary`](crate::dictionary).
    ///
    /// # Errors
    /// As there.
    pub fn with_dictionary(root: &Root<'_>) -> Result<(Parts, Dictionary), DictionaryError> {
        threads::on_large_stack(|| {
            let ids = Ids::new(root);
            let mut lowering = Lowering::new(root, &ids, Rules::new(root, &ids));
            let dictionary = lowering.definitions()?.into_dictionary()?;
            let links = lowering.rules.links;
            Ok((Parts { ids, links }, dictionary))
        })
    }

    /// `variables` is the number of those in scope at the part. `None` if it needs code that the
    /// dictionary lacks.
    pub fn lower<'a>(
        &mut self,
        root: &'a Root<'a>,
        owner: Declaration,
        variables: usize,
        part: Part<'a>,
    ) -> Option<Unit> {
        let mut rules = Rules::with_links(root, &self.ids, take(&mut self.links));
        let mut builder = Builder::new(&mut rules, owner);
        while builder.variables.len() < variables {
            let slot = builder.slot();
            builder.variables.push(Place::slot(slot, None));
            builder.parameters += 1;
        }
        // The part may have stood within a query or a loop, where a query can have a unit of its own.
        builder.queries = 1;
        let leave = Op::Leave(builder.parameters);
        match part {
            Part::Value(expr) => builder.expression(expr),
            Part::Path(base, qualifiers) => builder.qualified(base, qualifiers),
            Part::Statement(statement) => builder.statement(statement),
            Part::Start => builder.algorithm().into_iter().for_each(|it| builder.start(it, false)),
        }
        builder.emit(if matches!(part, Part::Value(_) | Part::Path(..)) {
            Op::Return
        } else {
            leave
        });
        let unit = builder.into_unit("", false);
        // The numbers of new units would mean other code in the dictionary.
        let is_whole = rules.units.is_empty();
        for (declaration, _) in take(&mut rules.pending) {
            rules.links.codes.remove(&declaration);
        }
        self.links = rules.links;
        is_whole.then_some(unit)
    }
}
