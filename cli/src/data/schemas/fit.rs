//! Chooses among several schemas that a data file may be for, by what they say of themselves or by
//! reading the file under each.

use std::rc::Rc;

use express_host::codes::data::AMBIGUOUS_SCHEMA;
use express_host::wording::counted;
use express_parser::identifier::Identifier;
use express_runtime::{Dictionary, Finding, Model, ReadError, Severity};

use super::choice::Choice;
use super::compiled::Compiled;
use crate::data::input::Input;
use crate::data::origin::Pass;

/// A file with more instances is not validated under each schema just to break a tie.
const TRIED_WITH_RULES: usize = 100_000;

/// The one candidate that has the file's object identifier.
pub(super) fn by_identifier(candidates: &[Rc<Compiled>], wanted: Identifier) -> Option<Choice> {
    let mut same = candidates.iter().filter(|each| each.identifier == Some(wanted));
    let (Some(schema), None) = (same.next(), same.next()) else { return None };
    let Identifier { part, version } = wanted;
    let why =
        format!("like FILE_SCHEMA, it has the object identifier of part {part}, version {version}");
    Some(Choice::because(Rc::clone(schema), &why))
}

/// How well a file fits a schema. Less is better, and an earlier field counts for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    structure: usize,
    /// Counted only where the structure does not decide.
    rules: usize,
    /// A file fits the edition that it was written for, and later ones mostly add.
    entities: usize,
}

/// The file under one candidate.
struct Trial<'a> {
    schema: &'a Rc<Compiled>,
    dictionary: &'a Dictionary,
    misfit: Misfit,
    instances: usize,
    is_plausible: bool,
}

impl Trial<'_> {
    fn choice(&self, why: &str) -> Choice {
        Choice { is_plausible: self.is_plausible, ..Choice::because(Rc::clone(self.schema), why) }
    }
}

fn read(dictionary: &Dictionary, input: Option<&Input>) -> Result<Model, ReadError> {
    match input {
        Some(input) => input.read(dictionary, Pass::Early, true),
        None => Ok(Model::new(dictionary)),
    }
}

/// One for each candidate that can be used, in their order.
fn trials<'a>(
    candidates: &'a [Rc<Compiled>],
    input: Option<&Input>,
) -> Result<Vec<Trial<'a>>, ReadError> {
    let mut trials = Vec::new();
    for schema in candidates {
        let Some((dictionary, _)) = &schema.usable else { continue };
        let model = read(dictionary, input)?;
        let structure = model.validate_structure().errors().count();
        let well_formed = model.instances().filter(|instance| instance.is_well_formed()).count();
        trials.push(Trial {
            schema,
            dictionary,
            misfit: Misfit { structure, rules: 0, entities: dictionary.entities().len() },
            instances: model.len(),
            is_plausible: 2 * well_formed >= model.len(),
        });
    }
    Ok(trials)
}

/// The release that the file's structure fits best. Of several, that is the first, and no doubt is
/// raised: all are known not to be the file's own.
pub(super) fn by_release(
    candidates: &[Rc<Compiled>],
    input: Option<&Input>,
) -> Result<Option<Choice>, ReadError> {
    let trials = trials(candidates, input)?;
    let best = trials.iter().min_by_key(|trial| trial.misfit.structure);
    Ok(best.map(|best| best.choice("the file's own release is not there, and this one fits best")))
}

/// The candidate that the file fits best; `None` if none can be used.
pub(super) fn by_structure(
    candidates: &[Rc<Compiled>],
    input: Option<&Input>,
) -> Result<Option<Choice>, ReadError> {
    let mut trials = trials(candidates, input)?;
    trials.sort_by_key(|trial| trial.misfit);
    let tied = trials.partition_point(|it| it.misfit.structure == trials[0].misfit.structure);
    if tied > 1 && trials[0].instances <= TRIED_WITH_RULES {
        for trial in &mut trials[..tied] {
            trial.misfit.rules = read(trial.dictionary, input)?.validate().errors().count();
        }
        trials.sort_by_key(|trial| trial.misfit);
    }
    Ok(match &trials[..] {
        [] => None,
        [only] if candidates.len() > 1 => {
            Some(only.choice("the others that may be meant have errors"))
        }
        [only] => Some(only.choice("its name is the nearest to that in FILE_SCHEMA")),
        [best, next, ..] => Some(better_of(best, next)),
    })
}

fn better_of(best: &Trial<'_>, next: &Trial<'_>) -> Choice {
    let (taken, other) = (best.schema.file.display(), next.schema.file.display());
    if next.misfit.structure > best.misfit.structure {
        let (errors, more) = (counted(best.misfit.structure, "error"), next.misfit.structure);
        return best.choice(&format!(
            "the file's structure has {errors} under it, and {more} under `{other}`"
        ));
    }
    let why = if next.misfit.rules > best.misfit.rules {
        "the file breaks fewer of its rules"
    } else if next.misfit.entities > best.misfit.entities {
        "it has fewer entities, as an earlier edition does"
    } else {
        "it is the first by path"
    };
    let message = format!(
        "`{taken}` is taken as the schema, since {why}; but `{other}` fits too: give --schema a file"
    );
    let reason = Finding::new(Severity::Warning, AMBIGUOUS_SCHEMA, message);
    Choice { reason: Some(reason), ..best.choice(why) }
}
