//! `check --fix`

use crate::folder::Folder;

const BASE: &str =
    "SCHEMA base; TYPE a = REAL; END_TYPE; TYPE b = REAL; END_TYPE; TYPE c = REAL; END_TYPE;
ENTITY part; owner : part; END_ENTITY; END_SCHEMA;";

fn fixed(body: &str, flags: &str) -> String {
    let (head, tail) = ("SCHEMA s;\r\n", "\r\nEND_SCHEMA;");
    let folder = Folder::with(&[("base.exp", BASE), ("s.exp", &format!("{head}{body}{tail}"))]);
    folder.run(format!("check s.exp --fix {flags}").trim_end(), "");
    let once = folder.read("s.exp");
    assert!(
        folder
            .run(format!("check s.exp --fix {flags}").trim_end(), "")
            .stderr
            .contains("made 0 repairs")
    );
    assert_eq!((folder.read("s.exp"), folder.read("base.exp")), (once.clone(), BASE.into()));
    once[head.len()..once.len() - tail.len()].to_owned()
}

#[test]
fn an_unused_import_goes_and_its_surroundings_stay() {
    let uses_b = "TYPE t = b; END_TYPE;";
    for (interface, expected) in [
        ("REFERENCE FROM base (a, b, c AS d);\r\n", "REFERENCE FROM base (b);\r\n"),
        (
            "REFERENCE FROM base\r\n  (b, -- kept\r\n   a,\r\n   c);\r\n",
            "REFERENCE FROM base\r\n  (b -- kept\r\n   );\r\n",
        ),
        ("USE FROM base (b);\r\nREFERENCE FROM base (a, c);\r\n", "USE FROM base (b);\r\n"),
    ] {
        assert_eq!(fixed(&format!("{interface}{uses_b}"), ""), format!("{expected}{uses_b}"));
    }
    assert_eq!(fixed("REFERENCE FROM base (a);", "-A unused-import"), "REFERENCE FROM base (a);");
}

#[test]
fn strings_and_pasted_text_are_mended_and_guesses_are_not() {
    for (rule, expected) in [
        ("'Base.' + 'Part' IN TYPEOF(SELF)", "'BASE.' + 'PART' IN TYPEOF(SELF)"),
        (
            "SIZEOF(USEDIN(SELF, 'OTHER.PART.OWNER')) > 0",
            "SIZEOF(USEDIN(SELF, 'BASE.PART.OWNER')) > 0",
        ),
        ("‘part’ IN TYPEOF(SELF)", "'BASE.PART' IN TYPEOF(SELF)"),
        (
            "{0 &lt;= LENGTH(n) &lt; 9} OR (n &lt;&gt; &apos;a&apos;&apos;&amp;&apos;)",
            "{0 <= LENGTH(n) < 9} OR (n <> 'a''&')",
        ),
        ("n <> ‘it’s’", "n <> ‘it’s’"),
        ("'BASE.PRAT' IN TYPEOF(SELF)", "'BASE.PRAT' IN TYPEOF(SELF)"),
        ("'OTHER.PART.NONE' IN ROLESOF(SELF)", "'OTHER.PART.NONE' IN ROLESOF(SELF)"),
    ] {
        let entity = |rule| {
            format!(
                "USE FROM base; ENTITY e SUBTYPE OF (part); n : STRING; WHERE {rule}; END_ENTITY;"
            )
        };
        assert_eq!(fixed(&entity(rule), ""), entity(expected));
    }
}

#[test]
fn a_repair_that_would_break_another_schema_is_not_made() {
    let middle = "SCHEMA middle; REFERENCE FROM bolts (bolt); USE FROM base (part); END_SCHEMA;";
    let folder = Folder::with(&[
        ("base.exp", BASE),
        (
            "bolts.exp",
            "SCHEMA bolts; USE FROM base; ENTITY bolt SUBTYPE OF (part); pitch : REAL; END_ENTITY; END_SCHEMA;",
        ),
        ("middle.exp", middle),
        (
            "top.exp",
            "SCHEMA top; USE FROM middle; ENTITY e; p : part; WHERE p.pitch > 0; END_ENTITY; END_SCHEMA;",
        ),
    ]);
    assert_eq!(folder.run("check . --fix --format json", "").codes(), ["unused-import"]);
    assert_eq!(folder.read("middle.exp"), middle);
}

#[test]
fn a_file_keeps_its_encoding() {
    let folder = Folder::with(&[]);
    folder.write(
        "s.exp",
        b"SCHEMA s; -- caf\xE9\nCONSTANT c : STRING := \x91x\x92; END_CONSTANT; END_SCHEMA;",
    );
    assert_eq!(folder.run("check s.exp --fix", "").status, 0);
    assert_eq!(
        folder.bytes("s.exp"),
        b"SCHEMA s; -- caf\xE9\nCONSTANT c : STRING := 'x'; END_CONSTANT; END_SCHEMA;"
    );
    assert_eq!(folder.run("check - --fix", "").status, 2);
}
