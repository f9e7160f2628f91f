//! Quick fixes, and the icons that a client knows.

use serde_json::{Value, json};

use crate::editor::Editor;

/// Each offer at the `^` in `marked`, with the text that it leaves.
fn offers(text: &str, marked: &str) -> Vec<(String, String)> {
    let mut editor = Editor::new(&[(
        "lib/units.exp",
        "SCHEMA units; TYPE mass = REAL; END_TYPE; TYPE size = REAL; END_TYPE; END_SCHEMA;",
    )]);
    editor.open("s.exp", text);
    let at = editor.at("s.exp", marked);
    let range = json!({ "start": at["position"], "end": at["position"] });
    let params = json!({ "textDocument": at["textDocument"], "range": range, "context": { "diagnostics": [] } });
    let actions = editor.ask("textDocument/codeAction", params);
    let offer = |action: &Value| {
        let edits = &action["edit"]["changes"][editor.uri("s.exp")];
        (action["title"].as_str().unwrap().to_owned(), editor.edited("s.exp", edits))
    };
    actions["result"].as_array().unwrap().iter().map(offer).collect()
}

#[test]
fn a_diagnostic_offers_its_repair_its_guess_or_an_import() {
    for (text, marked, title, expected) in [
        (
            "ENTITY part; next : prat; END_ENTITY;",
            "pr^at",
            "Change to `part`",
            "ENTITY part; next : part; END_ENTITY;",
        ),
        (
            "ENTITY e; a : mass; END_ENTITY;",
            "^mass",
            "Add `USE FROM units (mass);`",
            "USE FROM units (mass);\nENTITY e; a : mass; END_ENTITY;",
        ),
        (
            "REFERENCE FROM units (mass, size); TYPE t = size; END_TYPE;",
            "^mass",
            "Remove `mass` from the list",
            "REFERENCE FROM units (size); TYPE t = size; END_TYPE;",
        ),
        (
            "ENTITY bolt; WHERE 'S.BOTL' IN TYPEOF(SELF); END_ENTITY;",
            "^BOTL",
            "Change to `BOLT`",
            "ENTITY bolt; WHERE 'S.BOLT' IN TYPEOF(SELF); END_ENTITY;",
        ),
    ] {
        let whole = |body: &str| format!("SCHEMA s; -- A shop.\n{body}\nEND_SCHEMA;");
        assert_eq!(offers(&whole(text), marked), [(title.to_owned(), whole(expected))]);
        assert_eq!(offers(&whole(text), "^SCHEMA s"), []);
    }
}

#[test]
fn an_icon_is_one_that_the_client_knows() {
    let icon = |capabilities: Value| {
        let mut editor = Editor::with(&[], json!({ "capabilities": capabilities }));
        editor.open("s.exp", "SCHEMA s; TYPE mass = REAL; END_TYPE; END_SCHEMA;");
        editor.ask("workspace/symbol", json!({ "query": "mass" }))["result"][0]["kind"].clone()
    };
    let knowing = |kinds: Value| json!({ "workspace": { "symbol": { "symbolKind": { "valueSet": kinds } } } });
    assert_eq!(
        [icon(json!({})), icon(knowing(json!([5, 23]))), icon(knowing(json!([13])))],
        [5, 23, 13]
    );
}

#[test]
fn a_client_gets_only_what_it_declares_and_the_kinds_that_it_asks_for() {
    let text =
        "SCHEMA a; ENTITY x; END_ENTITY; END_SCHEMA; SCHEMA s; REFERENCE FROM a (x); END_SCHEMA;";
    let offered = |editor: &mut Editor, only: Value| {
        let at = editor.at("s.exp", "(^x)");
        let range = json!({ "start": at["position"], "end": at["position"] });
        let context = json!({ "diagnostics": [], "only": only });
        let params =
            json!({ "textDocument": at["textDocument"], "range": range, "context": context });
        editor.ask("textDocument/codeAction", params)["result"].as_array().unwrap().len()
    };
    let mut usual = Editor::new(&[]);
    usual.open("s.exp", text);
    let kinds = [json!(null), json!(["quickfix"]), json!(["source.organizeImports"])];
    assert_eq!(kinds.map(|only| offered(&mut usual, only)), [1, 1, 0]);

    let mut bare = Editor::with(&[], json!({ "capabilities": {} }));
    assert_eq!(bare.capabilities["codeActionProvider"], false);
    assert_eq!(bare.capabilities["renameProvider"], true);
    bare.open("s.exp", text);
    let published = bare.expect("s.exp", &["unused-import"]).to_string();
    assert!(
        !published.contains("tags") && !published.contains("relatedInformation"),
        "{published}"
    );
    assert_eq!(offered(&mut bare, json!(null)), 0);
}
