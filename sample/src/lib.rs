//! Makes a small population from a schema, to try the schema's rules or a program that reads it.
//!
//! ```
//! let text = "SCHEMA shop; ENTITY part; mass : REAL; WHERE {10 < mass < 11}; END_ENTITY; END_SCHEMA;";
//! let library = express_parser::Library::from_text("shop.exp", text);
//! let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
//!
//! let sample = express_sample::sample(&dictionary, &express_sample::Options::new().seed(7))?;
//! assert!(sample.is_complete());
//! assert_eq!(sample.model.instances_named("part")?.count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Types, bounds, subtype constraints and inverses are met by construction. Rules are met by a search
//! that starts from such a population, and changes what the code of a broken rule reads. The
//! validator alone says whether a change is for the better, so nothing here evaluates a rule.

mod cache;

// What the schema allows.
mod combination;
mod domain;
mod existence;
mod kind;
mod space;

// What its rules speak of.
mod hints;

// Populations, and how they are made and changed.
mod inverses;
mod make;
mod moves;
mod plain;
mod world;

// The search.
mod judge;
mod merge;
mod schedule;
mod search;

use std::fmt;

use combination::Obstacle;
use express_dictionary::Tables;
use express_host::codes::schema::IMPOSSIBLE_ENTITY;
use express_host::threads;
use express_runtime::{Dictionary, EntityId, Finding, Model, Report, Severity};
use space::Space;

/// What to make a sample of. By default, of every entity that is not abstract.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Options {
    seed: u64,
    entities: Vec<String>,
}

impl Options {
    /// Every entity, with the seed 0.
    pub fn new() -> Options {
        Options::default()
    }

    /// Another seed gives another sample. With one release, one seed always gives the same.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes only this entity, those of other calls, and what they need.
    pub fn entity(mut self, name: impl Into<String>) -> Self {
        self.entities.push(name.into());
        self
    }
}

/// A population, and all that is wrong with it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The instances.
    pub model: Model,
    /// What [`Model::validate`] says of it: the rules that the search could not meet.
    pub report: Report,
    /// The entities that were asked for and have an instance.
    pub entities: Vec<EntityId>,
    /// Those of them whose instance, or one that it needs, breaks a rule other than a global one.
    pub unmet: Vec<EntityId>,
    /// An `impossible-entity` error for each of the others, with the reason.
    pub impossible: Vec<Finding>,
}

impl Sample {
    /// Whether it has every entity that was asked for, and is known to be valid.
    pub fn is_complete(&self) -> bool {
        self.impossible.is_empty() && self.report.is_valid() && self.report.is_complete()
    }
}

/// Why there is no sample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// [`Options::entity`] names none of the schema's.
    NoSuchEntity(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchEntity(name) => write!(f, "the schema has no entity `{name}`"),
        }
    }
}

impl std::error::Error for Error {}

/// Makes a sample. The work is bounded by counts and not by the clock, so the result is the same on
/// any machine and any number of threads.
///
/// # Errors
/// If the options name an entity that the schema lacks.
pub fn sample(dictionary: &Dictionary, options: &Options) -> Result<Sample, Error> {
    let mut wanted = Vec::new();
    for name in &options.entities {
        let entity = dictionary.entity(name).ok_or_else(|| Error::NoSuchEntity(name.clone()))?;
        if !wanted.contains(&entity.id()) {
            wanted.push(entity.id());
        }
    }
    if wanted.is_empty() {
        let all = dictionary.entities().map(|entity| entity.id());
        wanted.extend(all.filter(|&id| {
            let def = dictionary.entity_def(id);
            !def.is_abstract && !def.local
        }));
    }
    Ok(threads::on_large_stack(|| {
        make_all(&existence::weighed(Space::new(dictionary)), &wanted, options.seed)
    }))
}

fn make_all(space: &Space<'_>, wanted: &[EntityId], seed: u64) -> Sample {
    let (mut entities, mut worlds, mut impossible) = (Vec::new(), Vec::new(), Vec::new());
    for (&entity, world) in wanted.iter().zip(schedule::solve(space, wanted, seed)) {
        let fault = world.as_ref().and_then(|world| judge::fault_of_structure(space, world));
        if let (Some(world), None) = (world, &fault) {
            entities.push(entity);
            worlds.push(world);
            continue;
        }
        let name = &space.dictionary.entity_def(entity).name;
        let message = match (existence::obstacle(space, entity), fault) {
            (Some(Obstacle { reason, is_proof: true }), _) => {
                format!("`{name}` cannot exist: {reason}")
            }
            (Some(Obstacle { reason, .. }), _) => {
                format!("`{name}` may be unable to exist. No way was found round this: {reason}")
            }
            (None, Some(fault)) => format!(
                "`{name}` may be unable to exist. Each instance that was tried has a fault such as: {}",
                fault.message
            ),
            (None, None) => format!(
                "`{name}` may be unable to exist. No instance was found that meets its bounds and inverses"
            ),
        };
        let mut finding = Finding::new(Severity::Error, IMPOSSIBLE_ENTITY, message);
        finding.constraint = Some(name.to_string());
        impossible.push(finding);
    }
    let whole = merge::join(space, &worlds, seed);
    let model = whole.model(space);
    let report = model.validate();
    let broken = merge::broken_parts(&whole, &report);
    let unmet = entities.iter().zip(broken).filter(|pair| pair.1).map(|pair| *pair.0).collect();
    Sample { model, report, entities, unmet, impossible }
}
