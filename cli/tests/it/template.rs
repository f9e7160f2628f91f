//! `expressc template check` and `expressc template run`

use crate::folder::Folder;

const CHECK: &str = "template check - --schema tasks.exp --templates templates";
const RUN: &str = "template run - --schema tasks.exp --templates templates -o out.stp";

macro_rules! example {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../template/examples/tasks/", $name)))),*]
    };
}

fn tasks() -> Folder {
    Folder::with(&example!(
        "tasks.exp",
        "calls.txt",
        "templates/step.txt",
        "templates/procedure.txt",
        "templates/outcome.txt"
    ))
}

#[test]
fn each_code_has_an_example_that_gives_it() {
    let folder = tasks();
    folder.write("templates/empty.txt", "Template: empty\nInstantiation path\nState_definition\n");
    let constraints = "Unique constraint: it\nnamely: . Reference parameter: it.\n".repeat(65);
    let crowded = format!(
        "Template: t\n{constraints}Instantiation path\n/step(text='a')/\n%^it = $step.step%"
    );
    for &code in express_template::CODES {
        let entry = folder.run(&format!("explain {code}"), "").stdout;
        let block = |kind: &str| entry.split(&format!("```{kind}\n")).nth(1)?.split("```").next();
        let (command, input, expected) = match (block("template"), block("calls")) {
            (Some(page), _) => (CHECK, page, vec![code]),
            (_, Some(calls)) => (RUN, calls, vec![code]),
            _ if code == "limit-exceeded" => (CHECK, crowded.as_str(), vec![code]),
            _ => (RUN, "/empty()/", vec!["missing-value", code]),
        };
        assert_eq!(folder.run(&format!("{command} --format json"), input).codes(), expected);
        insta::assert_snapshot!(
            code,
            folder.run(command, input).stderr.replace("templates\\", "templates/")
        );
    }
}

#[test]
fn a_page_finds_the_templates_beside_it() {
    let folder = tasks();
    folder
        .write("templates/drain.txt", "Template: drain\nInstantiation path\n/step(text='Drain')/");
    folder.write("templates/broken.txt", "Template: broken");
    let run = folder.run("template check templates/drain.txt --schema tasks.exp", "");
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (0, "checked 1 template: 0 errors, 0 warnings\n")
    );
    assert_eq!(folder.run("template check . --schema tasks.exp", "").status, 1);
    folder.write("notes/read_me.txt", "No pages here.");
    assert_eq!(folder.run("template check notes --schema tasks.exp", "").status, 2);
}

#[test]
fn a_run_adds_to_a_file_and_a_failed_one_leaves_it_alone() {
    let folder = tasks();
    assert_eq!(
        folder.run(RUN, folder.read("calls.txt")).stderr,
        "wrote 32 instances, 32 of them new: 0 errors, 0 warnings\n"
    );
    let (before, onto) = (folder.read("out.stp"), format!("{RUN} --data out.stp"));
    assert_eq!(folder.run(&onto, "/step(text='a')/ /step()/").status, 1);
    assert_eq!(folder.run(&onto, "/outcome(element='#1', state='Pump dry')/").status, 0);
    assert_eq!(folder.read("out.stp"), before);
    assert_eq!(folder.run(&onto, "/step(text='Test it')/").status, 0);
    assert!(folder.read("out.stp").contains("#33=TASK_STEP('/IGNORE','Test it',$,'/IGNORE');"));
}

#[test]
fn a_broken_rule_is_placed_at_its_call_and_stops_the_output() {
    let (folder, calls) = (tasks(), "/step(text='a')/\n/step(text='')/");
    let run = folder.run(&format!("{RUN} --format json"), calls);
    let finding = &run.findings()[0];
    assert_eq!(
        (run.status, &finding["constraint"], &finding["line"]),
        (1, &"Task_step.has_text".into(), &2.into())
    );
    assert!(!folder.0.path().join("out.stp").exists());
    assert_eq!(folder.run(&format!("{RUN} --keep-invalid"), calls).status, 1);
    assert!(folder.read("out.stp").contains("#2=TASK_STEP"));
}
