//! Diagnostics follow the editor's texts and the disk.

use serde_json::json;

use crate::editor::{BASE, Editor, USER};

const IMPORTER: &str = "SCHEMA importer; USE FROM base (item); END_SCHEMA;";

#[test]
fn an_edit_reaches_open_files_that_import_it_through_others() {
    let top = "SCHEMA top; USE FROM middle; ENTITY e; x : link; END_ENTITY; END_SCHEMA;";
    let middle = "SCHEMA middle; USE FROM base; END_SCHEMA;";
    let mut editor = Editor::new(&[("base.exp", BASE), ("a/middle.exp", middle)]);
    editor.open("top.exp", top);
    editor.open("base.exp", BASE);
    editor.expect("top.exp", &[]);
    editor.expect("base.exp", &[]);
    editor.open("base.exp", &BASE.replace("ENTITY link", "ENTITY links"));
    let found = editor.expect("top.exp", &["undefined-name"]);
    assert!(found["diagnostics"][0]["message"].as_str().unwrap().contains("did you mean `links`?"));
    // Closing drops the text that was never saved.
    editor.close("base.exp");
    editor.expect("top.exp", &[]);
}

#[test]
fn broken_text_is_still_checked_and_closing_clears_it() {
    let mut editor = Editor::new(&[]);
    let text = "SCHEMA s;\nENTITY a; x : ; END_ENTITY;\nENTITY b; END_ENTITY;\nENTITY b; END_ENTITY;\nEND_SCHEMA;";
    editor.open("untitled:One", text);
    let found = editor.expect("untitled:One", &["syntax", "duplicate-name"]);
    let related = &found["diagnostics"][1]["relatedInformation"][0]["location"];
    assert_eq!(editor.places(&json!([related])), ["untitled:One:3 b"]);
    editor.close("untitled:One");
    editor.expect("untitled:One", &[]);
}

#[test]
fn an_import_that_is_not_open_shows_its_errors_while_it_is_imported() {
    let mut editor = Editor::new(&[("base.exp", &BASE.replace("target : item", "target : nope"))]);
    editor.open("importer.exp", IMPORTER);
    editor.expect("base.exp", &["undefined-name"]);
    editor.open("importer.exp", "SCHEMA importer; END_SCHEMA;");
    editor.expect("base.exp", &[]);
}

#[test]
fn a_schema_can_be_imported_before_it_is_saved() {
    let mut editor = Editor::new(&[]);
    editor.open("importer.exp", IMPORTER);
    editor.expect("importer.exp", &["missing-schema"]);
    editor.open("untitled:One", "SCHEMA bas; ENTITY item; END_ENTITY; END_SCHEMA;");
    editor.expect("untitled:One", &[]);
    editor.open("untitled:One", BASE);
    editor.expect("importer.exp", &[]);
    editor.close("untitled:One");
    editor.expect("importer.exp", &["missing-schema"]);
}

#[test]
fn files_that_appear_change_and_go_are_noticed() {
    let watches =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = Editor::with(&[], json!({ "capabilities": watches }));
    editor.open("importer.exp", IMPORTER);
    editor.expect("importer.exp", &["missing-schema"]);
    assert_eq!(editor.heard[0]["method"], "client/registerCapability");
    let changes = json!({ "changes": [{ "uri": editor.uri("new/base.exp"), "type": 2 }] });

    editor.write("new/base.exp", BASE);
    editor.connection.notify("workspace/didChangeWatchedFiles", changes.clone());
    editor.expect("importer.exp", &[]);
    // A client that watches nothing has the disk looked at when it saves.
    editor.write("new/base.exp", "SCHEMA base; END_SCHEMA;");
    editor.connection.notify("textDocument/didSave", editor.document("importer.exp"));
    editor.expect("importer.exp", &["missing-item"]);
    std::fs::remove_dir_all(editor.path("")).unwrap();
    editor.connection.notify("workspace/didChangeWatchedFiles", changes);
    editor.expect("importer.exp", &["missing-schema"]);
}

#[test]
fn import_folders_come_from_options_and_from_workspace_folders() {
    let options = json!({ "initializationOptions": { "importFolders": ["../lib", "nowhere"] } });
    let mut editor = Editor::with(&[("../lib/deep/base.exp", BASE)], options);
    editor.open("importer.exp", IMPORTER);
    editor.expect("importer.exp", &[]);
    assert!(editor.heard[0]["params"]["message"].as_str().unwrap().contains("nowhere"));

    let mut editor = Editor::new(&[("../lib/deep/base.exp", BASE)]);
    editor.open("importer.exp", IMPORTER);
    for (change, codes) in [("added", &[][..]), ("removed", &["missing-schema"])] {
        let event =
            json!({ "event": { change: [{ "uri": editor.uri("../lib"), "name": "lib" }] } });
        editor.connection.notify("workspace/didChangeWorkspaceFolders", event);
        editor.expect("importer.exp", codes);
    }
}

#[test]
fn a_burst_of_edits_is_not_checked_one_by_one() {
    let mut editor = Editor::sample();
    let (uri, last) = (editor.uri("user.exp"), 1000);
    editor.connection.send((100..=last).map(|version| {
        let text = if version == last { "SCHEMA" } else { USER };
        let document = json!({ "uri": uri, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        json!({ "method": "textDocument/didChange", "params": params })
    }));
    assert_eq!(editor.expect("user.exp", &["syntax"])["version"], last);
    assert!(editor.heard.len() < 900, "{} checks", editor.heard.len());
}

#[test]
fn the_project_s_settings_and_baseline_apply_and_are_read_again() {
    let baseline = r#"{"version":1,"findings":[
        {"command":"check","file":"s.exp","code":"undefined-name","subject":"s.e","on":"gone","count":1}]}"#;
    let text = "SCHEMA s; REFERENCE FROM base (item); ENTITY e; x : gone; y : lost; END_ENTITY; END_SCHEMA;";
    let mut editor = Editor::new(&[
        ("../expressc.toml", "include = ['lib']\nbaseline = 'my café/known.json'"),
        ("../lib/base.exp", BASE),
        ("known.json", baseline),
    ]);
    editor.open("s.exp", &text.replace("x : gone;", "x : gone; z : item;"));
    assert!(
        editor.expect("s.exp", &["undefined-name"])["diagnostics"][0]["message"]
            .to_string()
            .contains("lost")
    );
    editor.open("s.exp", &text.replace("y : lost;", "").replace("x : gone;", ""));
    editor.expect("s.exp", &["unused-import"]);
    editor.write("../expressc.toml", "include = ['lib']\nallow = ['unused-import']");
    editor.connection.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    editor.expect("s.exp", &[]);
}
