//! The published template pages, against the first edition of AP239's ARM.

use std::sync::LazyLock;

use express_parser::{Diagnostic, Loader};
use express_runtime::{Dictionary, Instance, Model, ValueRef};
use express_template::{Runner, Templates};
use express_tests::{shared, workspace};

const INTERVAL: &str = "assigning_task_interval";
const SEQUENTIAL: &str = "representing_structured_task_sequential";
const STATE: &str = "representing_task_element_state_relationship";

static AP239: LazyLock<Dictionary> = LazyLock::new(|| {
    let library = Loader::new().load([shared("corpus/long-forms/ap239e1_arm.exp")]).unwrap();
    express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap()
});

fn page(name: &str) -> String {
    std::fs::read_to_string(shared(&format!("specs/{name}.txt"))).unwrap()
}

fn line_of(name: &str, start: &str) -> String {
    page(name).lines().find(|line| line.starts_with(start)).unwrap().to_owned()
}

fn check(text: &str) -> Vec<Diagnostic> {
    Templates::new().add_text("page.txt", text).check(&AP239)
}

fn underlined(finding: &Diagnostic) -> &str {
    finding.primary.source.slice(finding.primary.span)
}

fn model(records: &str) -> Model {
    let mut empty = Vec::new();
    Model::new(&AP239).write(&mut empty).unwrap();
    let text = String::from_utf8(empty).unwrap().replace("DATA;", &format!("DATA;{records}"));
    Model::read(&AP239, text.as_bytes()).unwrap()
}

/// Runs `calls` onto `model`, and returns the result as it reads back from a file.
fn run(mut model: Model, calls: &str) -> Model {
    let (mut templates, mut file) = (Templates::new(), Vec::new());
    templates.add_path(shared("specs")).unwrap();
    let findings = Runner::new(&templates, &mut model).run_text("calls.txt", calls);
    assert!(findings.is_empty(), "{}", findings[0]);
    model.write(&mut file).unwrap();
    let read = Model::read(&AP239, &file[..]).unwrap();
    assert_eq!(read.validate().iter().next(), None);
    read
}

/// Each instance with those that it refers to spelt out, so that no number shows.
fn unnumbered(model: &Model) -> Vec<String> {
    fn of_instance(instance: Instance<'_>) -> String {
        format!(
            "{:?}{}",
            instance.entities().collect::<Vec<_>>(),
            of_value(ValueRef::List(instance.values()))
        )
    }
    fn of_value(value: ValueRef<'_>) -> String {
        match (value.as_instance(), value.as_list()) {
            (Some(instance), _) => of_instance(instance),
            (_, Some(list)) => {
                format!("({})", list.iter().map(of_value).collect::<Vec<_>>().join(","))
            }
            _ => format!("{value:?}"),
        }
    }
    let mut all: Vec<_> = model.instances().map(of_instance).collect();
    all.sort();
    all
}

#[test]
#[ignore = "needs the corpus"]
fn the_interval_path_has_the_seven_faults_with_or_without_the_printed_messages() {
    let whole = page(INTERVAL);
    let bare: Vec<_> = whole.lines().filter(|line| !line.starts_with("[warning:]")).collect();
    for text in [whole.clone(), bare.join("\n")] {
        let (findings, examples) = (check(&text), text.find("Instance diagrams").unwrap());
        let in_path = findings
            .iter()
            .filter(|each| each.is_error() && each.primary.span.range().end < examples);
        let expected = [
            "id",
            "items",
            "id_class_name",
            "id_ecl_id",
            "org_id",
            "org_id_class_name",
            "org_id_ecl_id",
        ];
        let found: Vec<_> = in_path.map(|each| (each.code, underlined(each))).collect();
        assert_eq!(found, expected.map(|name| ("undefined-parameter", name)));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_other_pages_are_clean_but_for_two_names_in_an_example() {
    assert_eq!(check(&page(STATE)).len(), 0);
    let findings = check(&page(SEQUENTIAL));
    let found: Vec<_> =
        findings.iter().map(|each| (underlined(each), each.help.as_deref().unwrap())).collect();
    assert_eq!(
        found,
        [
            ("task_ecl_id", "did you mean `task_id_ecl_id`?"),
            ("task_ver_ecl_id", "did you mean `task_ver_id_ecl_id`?")
        ]
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_state_example_gives_the_six_published_instances_once() {
    let (published, call) = (line_of(STATE, "#1 = "), line_of(STATE, "/repr"));
    let given = &published[..published.find("#3 = ").unwrap()];
    let expected = unnumbered(&model(&published));
    assert_eq!(expected.len(), 6);
    for result in [
        run(model(given), &call),
        run(model(given), &call.repeat(2)),
        run(run(model(given), &call), &call),
        run(model(&published), &call),
    ] {
        assert_eq!(unnumbered(&result), expected);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corrected_sequential_example_validates_and_a_new_version_reuses_the_task() {
    let call = line_of(SEQUENTIAL, "/repr")
        .replace("task_ecl_id", "task_id_ecl_id")
        .replace("ver_ecl_id", "ver_id_ecl_id");
    let once =
        run(model("#1=TASK_STEP('a','Loosen',$,'p',$);#69=TASK_STEP('b','Lift',$,'p',$);"), &call);
    assert_eq!(once.len(), 26);
    assert_eq!(run(once.clone(), &call), once);
    let next = run(once, &call.replace("task_ver_id='3'", "task_ver_id='4'"));
    let count = |entity| next.instances_of(AP239.entity(entity).unwrap().id()).count();
    assert_eq!(
        ["Task_method", "Task_method_version", "Organization", "Identification_assignment"]
            .map(count),
        [1, 2, 1, 5]
    );
}

#[test]
#[ignore = "needs the corpus"]
fn our_own_templates_fit_the_whole_schema() {
    let mut templates = Templates::new();
    templates.add_path(workspace().join("template")).unwrap();
    assert_eq!((templates.added(), templates.check(&AP239).len()), (7, 0));
}
