//! Pages: their layout, and where each fault is reported.

use express_template::Templates;

use crate::{NONE, PROCEDURE, TASKS, check, dictionary, listed};

#[test]
fn the_built_in_and_the_example_templates_are_clean() {
    let mut templates = Templates::new();
    for folder in ["built_in", "examples", "examples/tasks/templates/step.txt"] {
        templates.add_path(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    }
    assert_eq!(templates.added(), 7);
    assert_eq!(listed(&templates.check(&TASKS)), NONE);
}

#[test]
fn a_page_is_read_however_it_is_saved() {
    for (old, new) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\u{a0}"),
        ("\n\n", "\n[warning:]Error t3: /a(b=@c)/\n"),
        ("Template: procedure", "Menu\nTemplate:— procedure (proc) Date: 2020/01/01"),
        ("Type='", "Type= '"),
        ("Default=1,Type='STRING'", "Type='STRING', Default='1, or (first)', Optional"),
        ("Instantiation path\n", "INSTANTIATION PATH\nThe path below makes the entities.\n"),
        (
            "Example call",
            "The following entities are instantiated so:\nA.b '/IGNORE' C.b\nInstance diagrams",
        ),
        ("items=^task", "items='^task'"),
        ("'/IGNORE'", "‘/IGNORE’"),
        ("Task_method", "TASK_METHOD"),
    ] {
        assert_eq!(check(&[&PROCEDURE.replace(old, new)]), NONE, "{new}");
    }
}

#[test]
fn one_slip_gives_one_finding_at_its_place() {
    for (old, new, expected) in [
        ("org_id=@owner", "org_id=@ownr", "undefined-parameter: ownr"),
        ("namely: number", "namely: numbr", "undefined-parameter: numbr"),
        ("-> ^task", "-> ^tusk", "undefined-reference: tusk"),
        ("-> ^task", "-> ^version", "type-mismatch: ^version"),
        ("-> ^task", "-> @owner", "type-mismatch: @owner"),
        ("-> ^task", "= 'x'", "type-mismatch: 'x'"),
        ("-> ^sequence", "-> $step.step", "undefined-reference: step"),
        ("-> ^sequence", "-> $assigning_identification.owner", "undefined-reference: owner"),
        ("-> ^sequence", "-> Task_step", "undefined-reference: Task_step"),
        ("parameter: task", "parameter: job", "undefined-reference: job"),
        ("Uniqueness constraints\n\nUnique constraint: one", "Unique constraint: one", ""),
        ("entity (Task_method)", "entity (Task_step)", "type-mismatch: Task_step"),
        (
            "ENTITY (Task_element_sequence)",
            "ENTITY (Task_step)",
            "type-mismatch: Task_element_sequence",
        ),
        ("ENTITY (Task_element)", "ENTITY (Organization)", "type-mismatch: @steps"),
        ("ENTITY (Task_element)", "ENTITY (Activity_method)", ""),
        ("ENTITY (Task_element)", "SELECT (identification_item)", ""),
        ("ENTITY (Task_element)", "ENTITY (Step)", "unknown-entity: Step"),
        ("ENTITY (Task_element)", "SELECT (steps)", "unknown-type: steps"),
        (
            "number (Type='STRING')",
            "number (Type='INTEGER')",
            "type-mismatch: @number, type-mismatch: 'P-7'",
        ),
        ("number (Type='STRING')", "number (Typ='STRING')", "syntax: number (Typ='STRING')"),
        ("\nTask_method\n", "\nTask_methd\n", "unknown-entity: Task_methd"),
        ("^task.name", "^task.nam", "unknown-attribute: nam"),
        ("^task.name = '/IGNORE'", "", "missing-value: Task_method"),
        ("^version.content -> ^sequence", "@steps.name = 'x'", "not-assignable: @steps"),
        ("^version.content -> ^sequence", "^version.content", "syntax: "),
        ("%^task = Task_method%", "%^task = Task_method;", "syntax: ;"),
        ("'Version_identification_code'", "'Version", "syntax: '"),
        ("items=^task, ", "", "missing-argument: assigning_identification"),
        ("id=@number", "idd=@number", "unknown-argument: idd"),
        ("/assigning_identification", "/assigning_id", "unknown-template: assigning_id"),
        ("number='P-7'", "numbre='P-7'", "unknown-argument: numbre"),
        ("steps='#1, #2'", "steps='two'", "type-mismatch: 'two'"),
        ("Template:", "Pattern:", "syntax: "),
    ] {
        assert_eq!(check(&[&PROCEDURE.replacen(old, new, 1)]).join(", "), expected, "{new}");
    }
}

#[test]
fn a_constraint_that_cannot_be_read_is_not_dropped() {
    let page = PROCEDURE.replacen("namely", "to wit", 1).replace("Uniqueness constraints", "Keys");
    assert_eq!(check(&[&page]), ["syntax: Unique constraint: one procedure for each number"]);
}

#[test]
fn a_list_that_the_path_fills_alone_is_counted() {
    let page = PROCEDURE.replace("-> @steps", "-> ^sequence");
    assert_eq!(
        check(&[&page]),
        ["unused-parameter: steps", "aggregate-size: Task_element_sequence"]
    );
}

#[test]
fn recursion_through_others_and_two_pages_of_a_name_are_reported() {
    let calling =
        |name: &str, callee: &str| format!("Template: {name}\nInstantiation path\n/{callee}()/");
    assert_eq!(
        check(&[&calling("a", "b"), &calling("b", "c"), &calling("c", "a")]),
        ["template-recursion: a"]
    );
    assert_eq!(check(&[PROCEDURE, PROCEDURE]), ["duplicate-name: procedure"]);
}

#[test]
fn a_built_in_template_is_held_to_the_schema_only_where_it_is_called() {
    let bare = dictionary("SCHEMA s; ENTITY a; END_ENTITY; END_SCHEMA;");
    let mut templates = Templates::new();
    templates.add_text("a.txt", "Template: a\nInstantiation path\na");
    assert_eq!(listed(&templates.check(&bare)), NONE);
    templates.add_text(
        "b.txt",
        "Template: b\nInstantiation path\na\n/assigning_reference_data(items=a, class_name='c')/",
    );
    assert!(listed(&templates.check(&bare)).contains(&"unknown-entity: External_class".to_owned()));
}

#[test]
fn a_page_gives_the_same_findings_as_text_and_as_html() {
    let text =
        PROCEDURE.replace(".name =", ".mane =").replace("Task_method_version\n", "Task_version\n");
    let escaped =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\'', "&#39;");
    let (title, rest) = escaped.split_once('\n').unwrap();
    // Two lines come before those of the text.
    let html = format!(
        "<html>\n<body><table><tr><td>Edition 1\n<td><b>{title}</b></table>\n{}",
        rest.replace('\n', "<br>\n")
    );
    let found = |page: &str, before: u32| -> Vec<_> {
        let all = crate::templates(&[page]).check(&TASKS).into_iter();
        all.map(|it| (it.primary.position().line - before, it.message)).collect()
    };
    let expected = found(&text, 0);
    assert!(
        expected.iter().any(|(line, _)| text
            .lines()
            .nth(*line as usize - 1)
            .unwrap()
            .contains(".mane"))
    );
    assert_eq!(found(&html, 2), expected);
}

#[test]
fn a_message_within_a_type_and_a_title_in_a_row_are_read() {
    let page = "Home | Template: noted | Date: today\nInput parameters\n\
                step (Type='ENTITY ([warning:]Error ER-7: The express_ref linkend\nTask_step)')\n\
                Instantiation path\n/assigning_identification_with_no_organization(items=@step, id='1', id_class_name='Code')/";
    assert_eq!(check(&[page]), NONE);
    assert_eq!(check(&[&page.replace("Task_step", "Task_stop")]).len(), 1);
}

#[test]
fn an_assignment_to_an_entity_that_was_not_made_makes_it() {
    let page = "Template: t\nInstantiation path\nState_definition.name = 'open'\n";
    assert_eq!(check(&[page]), ["undefined-reference: State_definition"]);
    let mut templates = Templates::new();
    templates.add_text("t.txt", page);
    assert!(!templates.check(&TASKS).iter().any(|finding| finding.is_error()));
}
