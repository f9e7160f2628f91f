//! The rule engine, on published schemas and exported files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use express_dictionary::code::{Op, Rules};
use express_dictionary::defs::{AggregateKind, Bound, Type};
use express_dictionary::{Base, Tables, TypeWalks};
use express_parser::{Library, Loader, Root};
use express_runtime::{Dictionary, EntityId, InstanceId, Model, Report, ValidationOptions, Value};
use express_tests::{shared, shared_files, smrl};

use crate::part21::{dictionary, error_codes, read, stem};

/// How often each constraint has a finding with each code.
fn tally(report: &Report) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for finding in report {
        let Some(constraint) = &finding.constraint else { continue };
        *counts.entry(format!("{}\t{constraint}", finding.code)).or_default() += 1;
    }
    counts
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_rule_files_violate_exactly_the_listed_rules() {
    let listing = fs::read_to_string(shared("corpus/ifc-rules/expected.tsv")).unwrap();
    assert_eq!(listing.lines().skip(1).count(), shared_files("corpus/ifc-rules", &["ifc"]).len());
    for line in listing.lines().skip(1) {
        let mut fields = line.split(['\t', ',', ' ']).filter(|field| !field.is_empty());
        let (file, schema) = (fields.next().unwrap(), fields.next().unwrap());
        let dictionary = dictionary(shared(&format!("corpus/long-forms/{schema}")));
        let model =
            Model::read_file(&dictionary, shared(&format!("corpus/ifc-rules/{file}"))).unwrap();
        let report = model.validate();
        let violations =
            report.iter().filter(|finding| matches!(finding.code, "where-rule" | "global-rule"));
        let violated: BTreeSet<_> =
            violations.filter_map(|finding| finding.constraint.as_deref()).collect();
        assert_eq!(violated, fields.collect(), "{file}\n{report}");
        assert!(report.is_complete(), "{file}\n{report}");
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_structure_files_get_their_verdicts_with_inverse_and_unique() {
    let options = ValidationOptions::new().skip("where-rule").skip("global-rule");
    for path in shared_files("corpus/ifc-structure", &["ifc"]) {
        let report = read(&path).validate_with(&options);
        assert_eq!(report.is_valid(), stem(&path).starts_with("pass-"), "{path:?}\n{report}");
        for (name, code) in [("fail-duplicated-guids", "unique-rule"), ("fail-group-", "inverse")] {
            assert!(
                !stem(&path).starts_with(name) || error_codes(&report) == [code],
                "{path:?}\n{report}"
            );
        }
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn each_bad_case_has_one_error_and_no_other_has_any() {
    for path in shared_files("cases", &["stp"]) {
        let (verdict, case) = stem(&path).split_once('-').unwrap();
        let model = Model::read_file(&dictionary(shared(&format!("cases/{case}.exp"))), &path);
        let report = model.unwrap().validate();
        assert_eq!(
            (report.len(), report.errors().count()),
            if verdict == "ok" { (0, 0) } else { (1, 1) },
            "{path:?}\n{report}"
        );
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_sample_house_has_the_findings_that_ifcopenshell_reports() {
    let report = read(&shared("corpus/ifc/SampleHouse4.ifc")).validate();
    let expected = [
        ("inverse\tIfcRepresentationItem.StyledByItem".to_owned(), 15),
        ("where-rule\tIfcObject.UniquePropertySetNames".to_owned(), 28),
    ];
    assert_eq!((tally(&report), report.len()), (expected.into(), 43));
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn each_finding_on_an_export_has_been_traced_to_the_data() {
    let mut found: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for path in shared_files("corpus/step", &["stp"]) {
        for (constraint, count) in tally(&read(&path).validate()) {
            found.entry(constraint).or_default().push(format!("{}={count}", stem(&path)));
        }
    }
    let found: Vec<_> =
        found.iter().map(|(what, files)| format!("{what}\t{}", files.join(" "))).collect();
    let pinned = include_str!("export_findings.tsv").lines().filter(|line| !line.starts_with('#'));
    let pinned: Vec<_> = pinned.map(|line| line.rsplit_once('\t').unwrap().0).collect();
    assert!(found == pinned, "now:\n{}", found.join("\n"));
}

/// Checks that all of a root's code reads back, and stops only where the checker found an error.
fn assert_lowers(root: &Root<'_>) {
    let dictionary = express_codegen::dictionary(root).unwrap();
    let has_errors = root.library().diagnostics().iter().any(|found| found.is_error());
    let rules = Rules::decode(dictionary.defs()).unwrap();
    for op in rules.units.iter().flat_map(|unit| &unit.ops) {
        let Op::Fault(cause) = op else { continue };
        assert!(
            has_errors && cause.starts_with("the schema has a fault: "),
            "{}: {cause}",
            dictionary.name()
        );
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn every_rule_of_the_long_forms_and_of_the_library_lowers() {
    for path in shared_files("corpus/long-forms", &["exp"]) {
        let library: Library = Loader::new().warnings(false).load([path]).unwrap();
        assert_lowers(&library.choose_root(None).unwrap());
    }
    let mut roots: Vec<_> = smrl().schemas().map(|schema| smrl().root(schema)).collect();
    roots.sort_by_key(|root| std::cmp::Reverse(root.declarations().len()));
    let mut lowered = BTreeSet::new();
    for root in roots {
        let before = lowered.len();
        lowered.extend(root.declarations().iter().copied());
        if lowered.len() > before {
            assert_lowers(&root);
        }
    }
    assert_eq!(lowered.len(), smrl().declarations().len());
}

/// Some value of a type, whose references lead to one instance for each entity.
fn sample(dictionary: &Dictionary, ty: &Type, instances: &[InstanceId], turn: usize) -> Value {
    let instance = |mut entity: EntityId| {
        while let (true, below @ [_, ..]) =
            (dictionary.entity_def(entity).is_abstract, dictionary.subtypes(entity))
        {
            entity = below[turn % below.len()];
        }
        Value::Reference(instances[entity.index()])
    };
    match dictionary.base(ty) {
        Base::Enumeration(_, items) => items.first().map(|item| Value::item(&**item)).into(),
        Base::Select(select) => match dictionary.select_domain(select) {
            domain if !domain.entities.is_empty() => {
                instance(domain.entities[turn % domain.entities.len()])
            }
            domain => {
                let member = |&id| {
                    Value::Typed(id, sample(dictionary, &Type::Defined(id), instances, turn).into())
                };
                domain
                    .types
                    .iter()
                    .find(|&&id| !matches!(dictionary.base_of(id), Base::Plain(Type::Aggregate(_))))
                    .map(member)
                    .into()
            }
        },
        Base::Plain(Type::Aggregate(def)) => {
            let size = match (def.kind, def.lower, def.upper) {
                (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => last - first + 1,
                (_, Bound::Fixed(least), _) => least.max(1),
                _ => 1,
            };
            (0..size as usize)
                .map(|at| sample(dictionary, &def.element, instances, turn + at))
                .collect()
        }
        Base::Plain(Type::Entity(entity)) => instance(*entity),
        Base::Plain(Type::String(_)) => "a".into(),
        Base::Plain(Type::Boolean | Type::Logical) => true.into(),
        Base::Plain(Type::Integer | Type::Real | Type::Number) => (1 + turn as i64 % 3).into(),
        Base::Plain(_) => Value::Unset,
    }
}

/// The exports use a few hundred entities. This runs the rules of all, on data full of cycles.
#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_rules_of_every_entity_run() {
    let mut violated = 0;
    for path in shared_files("corpus/long-forms", &["exp"]) {
        let dictionary = dictionary(path);
        let mut model = Model::new(&dictionary);
        let instances: Vec<_> = dictionary.entities().map(|_| model.reserve()).collect();
        for (turn, entity) in dictionary.entities().enumerate() {
            let values = entity.attributes().map(|attribute| match attribute.is_derived() {
                true => Value::Derived,
                false => sample(
                    &dictionary,
                    &dictionary.attribute_def(attribute.id()).ty,
                    &instances,
                    turn,
                ),
            });
            model.replace(instances[turn], &[entity.id()], values).unwrap();
        }
        let report = model.validate_with(&ValidationOptions::new().max_steps(200_000));
        for finding in report.iter().filter(|finding| finding.code == "not-evaluated") {
            let causes = ["budget of", "the schema has a fault", "divides by zero"];
            assert!(causes.iter().any(|cause| finding.message.contains(cause)), "{finding}");
        }
        violated += tally(&report).keys().filter(|key| key.starts_with("where-rule")).count();
    }
    assert!(violated > 500, "{violated}");
}
