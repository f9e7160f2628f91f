//! `expressc lsp` on standard input and output.

use serde_json::{Value, json};

use crate::folder::Folder;

fn framed(messages: &[Value]) -> String {
    let bodies = messages.iter().map(Value::to_string);
    bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).collect()
}

#[test]
fn the_server_searches_import_folders_and_its_status_says_how_the_client_left() {
    let folder = Folder::with(&[("lib/a.exp", "SCHEMA a; ENTITY wheel; END_ENTITY; END_SCHEMA;")]);
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "id": 2, "method": "workspace/symbol", "params": { "query": "whe" } }),
        json!({ "id": 3, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let run = folder.run("lsp --stdio -I lib", framed(&messages));
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    assert!(run.stdout.contains(r#""name":"wheel""#), "{}", run.stdout);
    assert_eq!(folder.run("lsp", framed(&messages[..1])).status, 1);
}
