//! `expressc inspect`

use serde_json::{Value, json};

use crate::folder::Folder;

const SCHEMAS: &str = "
SCHEMA base;
CONSTANT most : INTEGER := 4; END_CONSTANT;
TYPE item = EXTENSIBLE SELECT; END_TYPE;
TYPE code = STRING (8) FIXED; WHERE filled : SELF <> ''; END_TYPE;
TYPE state = ENUMERATION OF (new, worn); END_TYPE;
ENTITY method ABSTRACT;
  id : code; -- Unique in a plant.
  purpose : OPTIONAL STRING;
  items : SET [1:most] OF item;
UNIQUE one : id;
END_ENTITY;
END_SCHEMA;
SCHEMA tasks;
USE FROM base;
TYPE task_item = SELECT BASED_ON item WITH (step); END_TYPE;
ENTITY step SUBTYPE OF (method);
  SELF\\method.purpose RENAMED text : STRING;
  next : OPTIONAL step;
DERIVE size : INTEGER := LENGTH(text);
INVERSE before : SET [0:1] OF step FOR next;
END_ENTITY;
RULE some FOR (step); WHERE any : SIZEOF(step) > 0; END_RULE;
END_SCHEMA;";

#[test]
fn text_shows_the_resolved_schema() {
    insta::assert_snapshot!(Folder::with(&[]).run("inspect -", SCHEMAS).stdout);
}

#[test]
fn json_is_one_document_whose_fields_are_fixed() {
    let run = Folder::with(&[("t.exp", SCHEMAS)]).run("inspect t.exp --format json", "");
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    let attributes = document["entities"][0]["attributes"].as_array().unwrap().iter();
    let attributes: Value =
        attributes.map(|each| json!([each["name"], each["optional"]])).collect();
    assert_eq!(
        attributes,
        json!([["id", false], ["text", false], ["items", false], ["next", true]])
    );
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn a_root_or_a_declaration_can_be_chosen() {
    let folder = Folder::with(&[
        ("t.exp", SCHEMAS),
        ("two.exp", "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;"),
    ]);
    assert!(
        folder
            .run("inspect t.exp --root base --only ITEM", "")
            .stdout
            .ends_with("TYPE item\n  EXTENSIBLE SELECT ()\n")
    );
    assert!(folder.run("inspect t.exp --only stpe", "").stderr.contains("did you mean `step`?"));
    let run = folder.run("inspect two.exp", "");
    assert!(
        run.status == 2 && run.stderr.contains("`a`, `b`, with `--root NAME`"),
        "{}",
        run.stderr
    );
    assert_eq!(
        folder
            .run("inspect -", "SCHEMA s; ENTITY e SUBTYPE OF (y); END_ENTITY; END_SCHEMA;")
            .status,
        1
    );
}
