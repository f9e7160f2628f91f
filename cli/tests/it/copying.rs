//! `expressc extract` and `expressc merge`, and JSON as input.

use crate::data::step;
use crate::folder::Folder;

const FLEET: &str = "SCHEMA fleet; ENTITY boat; name : STRING; END_ENTITY;
    ENTITY tug SUBTYPE OF (boat); END_ENTITY; ENTITY convoy; members : SET OF boat; END_ENTITY; END_SCHEMA;";
const NAVY: &str =
    "SCHEMA navy; ENTITY boat; name : STRING; guns : OPTIONAL INTEGER; END_ENTITY; END_SCHEMA;";
const RECORDS: &str = "#1=BOAT('a');\n#2=TUG('b');\n#3=CONVOY((#1));\n#4=BOAT('c');";

fn folder() -> Folder {
    Folder::with(&[
        ("s/fleet.exp", FLEET),
        ("s/navy.exp", NAVY),
        ("a.stp", &step("FLEET", RECORDS)),
    ])
}

#[test]
fn extract_takes_what_its_roots_refer_to() {
    let folder = folder();
    for (flags, expected) in [
        ("--instance 3", "#1=BOAT('a');\n#3=CONVOY((#1));"),
        ("--entity Boat", "#1=BOAT('a');\n#2=TUG('b');\n#4=BOAT('c');"),
        ("--entity tug --instance #4 --instance 2", "#2=TUG('b');\n#4=BOAT('c');"),
    ] {
        let run = folder.run(&format!("extract a.stp --schema s {flags} -o out.stp"), "");
        assert_eq!(
            (run.status, folder.read("out.stp")),
            (0, step("FLEET", expected)),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn extract_refuses_what_picks_nothing_and_spares_its_input() {
    let folder = folder();
    folder.write("none.stp", step("FLEET", ""));
    for (arguments, cause) in [
        ("a.stp -o out.stp", "required"),
        ("a.stp --entity bote -o out.stp", "no entity `bote`"),
        ("a.stp --instance 9 -o out.stp", "no instance #9"),
        ("none.stp --entity tug -o out.stp", "no instance of `tug`"),
        ("a.stp --instance 1 -o a.stp", "would replace"),
        ("a.stp --instance 1 -o s/fleet.exp", "would replace"),
    ] {
        let run = folder.run(&format!("extract --schema s {arguments}"), "");
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert!(!folder.0.path().join("out.stp").exists() && folder.read("a.stp").contains(RECORDS));
}

#[test]
fn merge_renames_only_where_names_clash() {
    let folder = folder();
    folder.write("b.stp", step("FLEET", "#1=CONVOY((#5,#2));\n#2=BOAT('d');\n#5=BOAT('e');"));
    folder.write("c.stp", step("NAVY", "#9=BOAT('f',$);"));
    let run = folder.run("merge a.stp b.stp c.stp --schema s -o -", "");
    let more = "#5=BOAT('e');\n#6=CONVOY((#5,#7));\n#7=BOAT('d');\n#9=BOAT('f');";
    assert_eq!((run.status, run.stdout), (0, step("FLEET", &format!("{RECORDS}\n{more}"))));
}

#[test]
fn merge_writes_nothing_if_anything_would_be_lost() {
    let folder = folder();
    folder.write("out.stp", "old");
    for (text, code) in [
        (step("NAVY", "#1=BOAT('a',3);"), "no-counterpart"),
        (step("FLEET", "#1=BOAT(,);"), "syntax"),
        (step("FLEET", "").replace("END-ISO-10303-21;", ""), "syntax"),
    ] {
        let run = folder.run("merge a.stp - --schema s -o out.stp --format json", &text);
        assert_eq!(
            (run.status, run.codes(), &*folder.read("out.stp")),
            (1, vec![code.into()], "old")
        );
    }
}

#[test]
fn json_is_read_wherever_part_21_is() {
    let folder = folder();
    assert_eq!(folder.run("convert a.stp --schema s --to json -o a.json", "").status, 0);
    assert_eq!(
        folder.run("convert a.json --schema s --to step", "").stdout,
        step("FLEET", RECORDS)
    );
    assert_eq!(folder.run("convert a.json --schema s --to step -o a.json", "").status, 2);

    let run = folder
        .run("validate - --schema s --format json", folder.read("a.json").replace("\"c\"", "7"));
    assert_eq!(
        (run.codes(), &run.findings()[0]["line"]),
        (vec!["attribute-type".into()], &7.into())
    );
    let run = folder.run("validate - --schema s/fleet.exp --format json", "\n {\"version\" 1}");
    let finding = &run.findings()[0];
    assert_eq!((run.status, &finding["line"], &finding["column"]), (1, &2.into(), &13.into()));
}
