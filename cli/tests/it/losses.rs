//! A command keeps the data, or says what goes.

use crate::data::step;
use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA s;
ENTITY project; code : STRING; UNIQUE one_each : code; END_ENTITY;
ENTITY point; at : LIST [1:3] OF REAL; INVERSE styles : SET OF style FOR item; END_ENTITY;
ENTITY style; item : point; INVERSE notes : SET OF remark FOR about; END_ENTITY;
ENTITY remark; about : style; END_ENTITY;
RULE single FOR (project); WHERE most : SIZEOF(project) <= 1; END_RULE;
END_SCHEMA;";

fn with(records: &str) -> Folder {
    Folder::with(&[("s.exp", SCHEMA), ("a.stp", &step("S", records))])
}

#[test]
fn comments_are_counted_and_a_file_that_has_some_is_not_replaced() {
    let folder = with("/* one */ #1=PROJECT(/* two */'/* text */');\n/* three */");
    let original = folder.read("a.stp").replace("FILE_NAME(", "/* four */FILE_NAME(/* five */");
    folder.write("a.stp", &original);
    let run = folder.run("convert a.stp -s s.exp --to json -o a.json", "");
    assert!(run.status == 0 && run.stderr.contains("has 5 comments"), "{}", run.stderr);
    assert!(
        folder.run("merge a.stp -s s.exp -o b.stp", "").stderr.contains("comments are not copied")
    );

    let run = folder.run("convert a.stp -s s.exp --to step -o a.stp", "");
    assert!(run.status == 2 && run.stderr.contains("--lossy"), "{}", run.stderr);
    assert_eq!(folder.read("a.stp"), original);
    assert_eq!(folder.run("convert a.stp -s s.exp --to step -o a.stp --lossy", "").status, 0);
    assert_eq!(folder.read("a.stp"), step("S", "#1=PROJECT('/* text */');"));
}

#[test]
fn a_record_whose_meaning_is_in_doubt_is_quoted_and_written_as_it_came() {
    for (record, advice) in [
        ("#1=POINT((2,05));", "decimal point"),
        ("#1=POINT((2,5,7,5));", "write `2.05`"),
        ("#1=PROJECT('a',0,05);", "write `2.05`"),
        ("#1 = UNKNOWN( 1.50 , #1,002 );", "no entity"),
        ("#1=PROJECT('gr\\X2\\00FC\\X\\0Anext');", "`\\X0\\` is missing"),
        ("#1=PROJECT('\\X2\\D800\\X0\\');", "surrogate"),
    ] {
        let folder = with(record);
        let run = folder.run("convert a.stp -s s.exp --to step", "");
        assert_eq!((run.status, run.stdout), (1, step("S", record)));
        assert!(run.stderr.contains(record) && run.stderr.contains(advice), "{}", run.stderr);

        folder.run("convert a.stp -s s.exp --to json -o a.json", "");
        assert_eq!(folder.run("convert a.json -s s.exp --to step", "").stdout, step("S", record));
        assert_eq!(folder.run("merge a.stp -s s.exp -o -", "").stdout, "");
    }
}

#[test]
fn a_record_with_one_plain_meaning_is_mended_and_quoted_as_it_came() {
    let run = with("#1=POINT((2,.5));").run("convert a.stp -s s.exp --to step", "");
    assert_eq!((run.status, run.stdout), (0, step("S", "#1=POINT((2.,0.5));")));
    assert!(run.stderr.contains("in: #1=POINT((2,.5));"), "{}", run.stderr);
}

#[test]
fn merging_warns_of_a_rule_that_each_input_met() {
    let folder = with("#1=PROJECT('p');");
    folder.write("two.stp", step("S", "#1=PROJECT('q');#2=PROJECT('r');"));
    let broken = |files: &str| {
        let run = folder.run(&format!("merge {files} -s s.exp -o out.stp --format json"), "");
        assert_eq!(run.status, 0);
        assert!(run.codes().iter().all(|code| code == "merge-conflict"));
        run.findings().iter().map(|it| it["constraint"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(broken("a.stp a.stp"), ["project.one_each", "single.most"]);
    assert_eq!(broken("a.stp two.stp"), [""; 0]);
    assert_eq!(folder.run("merge a.stp a.stp -s s.exp -o - -D warnings", "").stdout, "");
}

#[test]
fn extracting_counts_what_the_inverse_attributes_held_or_takes_it() {
    let folder = with("#1=POINT((0.));#2=STYLE(#1);#3=STYLE(#1);#4=REMARK(#2);#5=PROJECT('p');");
    let run =
        |flag: &str| folder.run(&format!("extract a.stp -s s.exp --entity point -o -{flag}"), "");
    let count = |flag: &str| run(flag).stdout.lines().filter(|line| line.starts_with('#')).count();
    assert_eq!([count(""), count(" --with-inverses=style"), count(" --with-inverses")], [1, 3, 4]);
    assert!(run("").stderr.contains("held: 2 style"));
    assert!(run(" --with-inverses=style").stderr.contains("held: 1 remark"));
    assert!(!run(" --with-inverses").stderr.contains("left-behind"));
    assert_eq!(run(" --with-inverses=styl").status, 2);
}

#[test]
fn the_writer_warns_of_a_string_that_grows_past_the_limit() {
    let folder = with(&format!("#1=PROJECT('{}');", "\\S\\d ".repeat(3000)));
    assert_eq!(folder.run("validate a.stp -s s.exp --format json", "").stdout, "");
    let run = folder.run("convert a.stp -s s.exp --to step -o b.stp --format json", "");
    assert_eq!((run.status, run.codes()), (0, vec!["long-string".into()]));
}

#[test]
fn the_implementation_level_of_the_drafts_is_known() {
    let data = step("S", "").replace("'2;1'", "'1'");
    assert_eq!(with("").run("validate - -s s.exp --format json", data).stdout, "");
}

#[test]
fn a_repair_keeps_the_remarks_in_and_after_what_it_removes() {
    let schema = "SCHEMA a; ENTITY x; END_ENTITY; ENTITY y; END_ENTITY; END_SCHEMA;
SCHEMA b;
REFERENCE FROM a (x); -- first
REFERENCE FROM a -- second
  (y (* third *));
END_SCHEMA;
SCHEMA c;
REFERENCE FROM a (x (* fourth *) AS z, y);
ENTITY e; f : y; END_ENTITY;
END_SCHEMA;
";
    let folder = Folder::with(&[("s.exp", schema)]);
    let run = folder.run("check s.exp --fix -D warnings", "");
    let fixed = folder.read("s.exp");
    assert_eq!((run.status, fixed.matches("REFERENCE").count()), (0, 1), "{fixed}");
    for remark in ["-- first\n", "-- second\n", "(* third *)", "(* fourth *)"] {
        assert!(fixed.contains(remark), "{fixed}");
    }
}
