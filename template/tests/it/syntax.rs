//! Faults in statements: the message of each, its exact place, and where reading goes on.

use express_runtime::Model;
use express_template::Runner;

use crate::{TASKS, count, run, templates};

#[test]
fn a_fault_says_what_was_expected_at_its_place() {
    let templates = templates(&[]);
    for (marked, message) in [
        ("/ «s»tep()/", "expected the name of a template, found `s`"),
        ("/step«»\n[", "expected `(`, found the end of the line"),
        ("/step(text='a',«,»)/", "expected the name of a parameter, found `,`"),
        ("/step(text «'»a')/", "expected `=`, found `'`"),
        ("/step(text= -- none\n «é»)/", "expected a value, found `\\u{e9}`"),
        ("/step(text='a' «k»ind='b')/", "expected `,` or `)/`, found `k`"),
        ("/step(text='a')\t«/»", "expected `/` to end the call, found `/`"),
        ("/step(text=«‘»a')/", "this string is not closed on its line"),
        ("/step(text=«'»a'')/", "this string is not closed on its line"),
        ("%«a» = 1%", "expected `^`, found `a`"),
        ("%^a = $step«%»", "expected `.`, found `%`"),
        ("%^a = $step.«»", "expected the name of a reference parameter, found the end of the line"),
        ("^a «»", "expected `.` and an attribute, found the end of the line"),
        ("Task_step «.»name = 'a'", "expected `.` and an attribute, found `.`"),
        ("^a.«=» 1", "expected an attribute, found `=`"),
        ("^a.name «:» 1", "expected `=` or `->`, found `:`"),
        ("«1»st", "expected an entity, an assignment, `%^name = …%` or a call, found `1`"),
    ] {
        let text = marked.replace(['«', '»'], "");
        let findings = Runner::new(&templates, &mut Model::new(&TASKS)).run_text("calls", &text);
        assert_eq!(findings.len(), 1, "{marked}");
        let finding = &findings[0];
        let at = finding.primary.span.range();
        assert_eq!(
            format!("{}«{}»{}", &text[..at.start], &text[at.clone()], &text[at.end..]),
            marked
        );
        assert_eq!(finding.message, message);
    }
}

#[test]
fn the_call_after_a_faulty_statement_still_runs() {
    let templates = templates(&[]);
    for (faulty, expected) in [
        ("/step(text=;,\n kind='a',\n -- a comment/\n remark='b')/", "syntax: ;"),
        ("/step(text=;,\n kind='a'", "syntax: ;"),
        ("/step(text='a',", "syntax: /"),
        ("%^a =", "syntax: /"),
        ("%^a ; /step(text='b')/", "syntax: ;"),
    ] {
        let mut model = Model::new(&TASKS);
        let calls = format!("{faulty}\n  /step(text='c',)/");
        assert_eq!(run(&templates, &mut model, &calls), [expected], "{faulty}");
        assert_eq!(count(&model, "Task_step"), 1, "{faulty}");
    }
}
