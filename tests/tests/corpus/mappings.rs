//! The published mappings, against their modules in ISO's library.

use express_mapping::Mapping;
use express_parser::{Diagnostic, Loader, Source};
use express_tests::shared;

fn checked(file: &str, module: &str) -> (Mapping, Vec<Diagnostic>) {
    let mapping = Mapping::parse(Source::read(shared(file)).unwrap());
    let mut loader = Loader::new();
    loader.import_folder(shared("corpus/smrl"));
    let [arm, mim] = ["arm", "mim"].map(|name| {
        loader.load([shared(&format!("corpus/smrl/modules/{module}/{name}.exp"))]).unwrap()
    });
    let findings = mapping.check(&arm.choose_root(None).unwrap(), &mim.choose_root(None).unwrap());
    (mapping, findings)
}

const PAGE: &str = "specs/task-specification-mapping.txt";

fn underlined(finding: &Diagnostic) -> &str {
    finding.primary.source.slice(finding.primary.span)
}

/// The number of the clause that a finding is in, or `ARM`.
fn clause(finding: &Diagnostic) -> &str {
    let before = &finding.primary.source.text()[..finding.primary.span.start as usize];
    let title = before.lines().rfind(|line| line.starts_with("5.1."));
    title.map_or("ARM", |title| title.split(' ').next().unwrap())
}

#[test]
#[ignore = "needs the corpus"]
fn every_path_parses_and_the_activity_module_is_clean() {
    let (page, _) = checked(PAGE, "task_specification");
    let written =
        std::fs::read_to_string(shared(PAGE)).unwrap().matches("\nReference path:").count();
    // One of them introduces the notation.
    assert_eq!((page.path_count(), page.diagnostics().len()), (written - 1, 0));
    let (xml, findings) = checked("corpus/mappings/activity-module.xml", "activity");
    assert_eq!((xml.clause_count(), xml.path_count()), (17, 10));
    assert!(findings.is_empty(), "{}", findings[0]);
}

#[test]
#[ignore = "needs the corpus"]
fn the_entities_that_the_page_flags_belong_to_task_element_but_for_one() {
    let text = std::fs::read_to_string(shared(PAGE)).unwrap();
    let flagged =
        text.split("Error m1: The entity ").skip(1).map(|rest| rest.split(' ').next().unwrap());
    let mut flagged: Vec<_> = flagged.collect();
    assert_eq!((flagged.remove(0), flagged.len()), ("Advisory_task_step", 14));
    let (_, findings) = checked(PAGE, "task_specification");
    let foreign: Vec<_> = findings.iter().filter(|each| each.code == "other-module").collect();
    assert!(foreign.iter().all(|each| each.message.contains("belongs to `Task_element_arm`")));
    assert_eq!(foreign.into_iter().map(underlined).collect::<Vec<_>>(), flagged);
}

#[test]
#[ignore = "needs the corpus"]
fn the_other_faults_of_the_page_are_found_and_no_more() {
    let (_, findings) = checked(PAGE, "task_specification");
    let others = findings.iter().filter(|each| each.code != "other-module");
    let listed: Vec<_> =
        others.map(|each| format!("{} {} {}", clause(each), each.code, underlined(each))).collect();
    let expected = [
        "5.1.1 not-in-mim advisory_task_element",
        "5.1.1 not-in-mim advisory_task_element",
        "5.1.2.4 path-end applied_state_type_assignment",
        "5.1.2.7 path-end applied_state_type_assignment",
        "5.1.2.8 path-end applied_state_type_assignment",
        "5.1.3 mapping-source 49",
        "5.1.5 mapping-source 1262",
        "5.1.6 mapping-source 1262",
        "5.1.7 mapping-source 1262",
        "5.1.9 path-index [1]",
        "5.1.9 path-step ->",
        "5.1.10 path-index [1]",
        "5.1.10 path-step ->",
        "5.1.10.1 path-index [2]",
        "5.1.10.1 path-step ->",
        "5.1.11 path-index [1]",
        "5.1.11 path-step ->",
        "5.1.11.1 path-index [2]",
        "5.1.11.1 path-step ->",
        "5.1.12 mapping-source 49",
        "5.1.14 mapping-source 1262",
        "5.1.14.1 not-in-arm notes",
        "5.1.14.1 not-in-mim advisory_task_element",
        "5.1.17 mapping-source 1262",
        "5.1.18 mapping-source 1262",
        "5.1.19.1 path-step ->",
        "5.1.20 mapping-source 41",
        "5.1.24.1 path-step ->",
        "5.1.25 path-start task_method_version",
        "5.1.29.1 path-step ->",
        "5.1.30 mapping-source 41",
        "5.1.32 not-in-mim restrict_task_action_method_relationship",
        "ARM unmapped Advisory_note",
        "ARM unmapped restrict_task_element_subtypes",
    ];
    assert_eq!(listed, expected);
}
