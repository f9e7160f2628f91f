//! Chooses among several schemas that a data file may be for, and says why.

use std::rc::Rc;

use express_host::codes::data::{AMBIGUOUS_SCHEMA, SCHEMA_CHOICE};
use express_host::wording::counted;
use express_runtime::{Finding, Model, ReadError, Severity};

use super::compiled::Compiled;
use crate::data::input::Input;
use crate::data::origin::Pass;
use express_parser::identifier::Identifier;

/// A file with more instances is not validated under each schema just to break a tie.
const TRIED_WITH_RULES: usize = 100_000;

pub(super) struct Choice {
    pub(super) schema: Rc<Compiled>,
    pub(super) reason: Option<Finding>,
    /// Whether the schema has the entities of most of the file's instances, as far as that was tried.
    pub(super) is_plausible: bool,
}

/// The one candidate that has the file's object identifier.
pub(super) fn by_identifier(candidates: &[Rc<Compiled>], wanted: Identifier) -> Option<Choice> {
    let mut same = candidates.iter().filter(|each| each.identifier == Some(wanted));
    let schema = Rc::clone(same.next().filter(|_| same.next().is_none())?);
    let message = format!(
        "`{}` is taken as the schema: like FILE_SCHEMA, it has the object identifier of part {}, version {}",
        schema.file.display(),
        wanted.part,
        wanted.version
    );
    Some(Choice {
        schema,
        reason: Some(Finding::new(Severity::Note, SCHEMA_CHOICE, message)),
        is_plausible: true,
    })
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

/// The candidate that the file fits best; `None` if none can be used.
pub(super) fn by_structure(
    candidates: &[Rc<Compiled>],
    input: Option<&Input>,
) -> Result<Option<Choice>, ReadError> {
    let (mut tried, mut instances) = (Vec::new(), 0);
    let read = |dictionary| {
        input.map_or_else(
            || Ok(Model::new(dictionary)),
            |input| input.read(dictionary, Pass::Early, true),
        )
    };
    for schema in candidates {
        let Some((dictionary, _)) = &schema.usable else { continue };
        let model = read(dictionary)?;
        let structure = model.validate_structure().errors().count();
        let is_plausible =
            2 * model.instances().filter(|it| it.is_well_formed()).count() >= model.len();
        instances = model.len();
        tried.push((
            Misfit { structure, rules: 0, entities: dictionary.entities().len() },
            schema,
            dictionary,
            is_plausible,
        ));
    }
    tried.sort_by_key(|each| each.0);
    let tied = tried.partition_point(|each| each.0.structure == tried[0].0.structure);
    if tied > 1 && instances <= TRIED_WITH_RULES {
        for (misfit, _, dictionary, _) in &mut tried[..tied] {
            misfit.rules = read(dictionary)?.validate().errors().count();
        }
        tried.sort_by_key(|each| each.0);
    }
    let Some(&(best, schema, _, is_plausible)) = tried.first() else { return Ok(None) };
    let taken = format!("`{}` is taken as the schema", schema.file.display());
    let note = |why: &str| Finding::new(Severity::Note, SCHEMA_CHOICE, format!("{taken}: {why}"));
    let reason = match tried.get(1).map(|(next, other, ..)| (next, other.file.display())) {
        Some((next, other)) if next.structure > best.structure => {
            let errors = counted(best.structure, "error");
            note(&format!(
                "the file's structure has {errors} under it, and {} under `{other}`",
                next.structure
            ))
        }
        Some((next, other)) => {
            let why = match (next.rules > best.rules, next.entities > best.entities) {
                (true, _) => "the file breaks fewer of its rules",
                (_, true) => "it has fewer entities, as an earlier edition does",
                _ => "it is the first by path",
            };
            let message =
                format!("{taken}, since {why}; but `{other}` fits too: give --schema a file");
            Finding::new(Severity::Warning, AMBIGUOUS_SCHEMA, message)
        }
        None if candidates.len() > 1 => note("the others that may be meant have errors"),
        None => note("its name is the nearest to that in FILE_SCHEMA"),
    };
    Ok(Some(Choice { schema: Rc::clone(schema), reason: Some(reason), is_plausible }))
}
