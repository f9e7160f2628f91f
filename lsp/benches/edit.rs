//! The time from an edit of `Task_element_arm` to its diagnostics, with all of ISO's library open,
//! against a full check of that library in the same run.
//!
//! `EXPRESSC_SHARED=DIR cargo bench -p express-lsp`, where `DIR` holds `corpus/smrl`.

#![allow(clippy::unwrap_used, clippy::expect_used)]

#[path = "../tests/it/connection.rs"]
mod connection;

use std::path::Path;
use std::time::{Duration, Instant};

use connection::Connection;
use express_parser::{Loader, Source};
use express_project::uri::from_path as uri;
use serde_json::{Value, json};

const ROUNDS: usize = 21;

/// Waits for the diagnostics of one version of a document.
fn diagnostics(connection: &Connection, uri: &str, version: usize) -> Value {
    loop {
        let mut params = connection.receive()["params"].take();
        if params["uri"] == uri && params["version"] == version {
            return params["diagnostics"].take();
        }
    }
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1000.0
}

fn main() {
    let shared = std::env::var_os("EXPRESSC_SHARED").expect("set EXPRESSC_SHARED");
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let library = checkout.join(shared).join("corpus/smrl").canonicalize().unwrap();
    let files = Loader::new().expand([&library]).unwrap();
    let edited = library.join("modules/task_element/arm.exp");
    let (edited, text) = (uri(&edited), Source::read(edited).unwrap().text().to_owned());

    let mut connection = Connection::new();
    connection
        .send([json!({ "id": 1, "method": "initialize", "params": { "rootUri": uri(&library) } })]);
    connection.send(files.iter().map(|path| {
        let source = Source::read(path).unwrap();
        let document = json!({ "uri": uri(path), "version": 0, "text": source.text() });
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } })
    }));
    diagnostics(&connection, &edited, 0);

    let (mut edits, mut checks) = (Vec::new(), Vec::new());
    for version in 1..=ROUNDS {
        // Lets the server finish with the importers, so that it does not slow the full check.
        std::thread::sleep(Duration::from_secs(2));
        let start = Instant::now();
        let loaded = Loader::new().load([&library]).unwrap();
        checks.push(start.elapsed());
        drop(loaded);

        let is_faulty = version % 2 == 1;
        let ty = if is_faulty { "no_such_type" } else { "Task_element" };
        let text =
            text.replace("END_SCHEMA", &format!("ENTITY Probe; x : {ty}; END_ENTITY; END_SCHEMA"));
        let document = json!({ "uri": edited, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        let start = Instant::now();
        connection.notify("textDocument/didChange", params);
        let found = diagnostics(&connection, &edited, version);
        edits.push(start.elapsed());
        assert_eq!(found.to_string().contains("no_such_type"), is_faulty);
    }
    connection.exit();

    let (edit, check) = (median(edits), median(checks));
    println!("{} files open, median of {ROUNDS}", files.len());
    println!(
        "edit to diagnostics {edit:.1} ms, full check {check:.1} ms, ratio {:.3}",
        edit / check
    );
}
