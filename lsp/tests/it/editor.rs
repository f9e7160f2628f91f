//! An editor on a scratch folder, whose name has a space and a letter beyond ASCII.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::connection::Connection;

pub const BASE: &str = "\
SCHEMA base;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
-- A thing with a *name*.
ENTITY item;
  name : STRING; -- What it is called.
  tint : OPTIONAL colour;
END_ENTITY;
ENTITY link; target : item; END_ENTITY;
FUNCTION first(items : LIST OF item; spare : INTEGER) : item;
  RETURN (items[1]);
END_FUNCTION;
END_SCHEMA;
";

pub const USER: &str = "\
SCHEMA user;
USE FROM base (item, link AS joint, colour);
ENTITY part SUBTYPE OF (item);
  SELF\\item.name : STRING(9);
  next : joint;
WHERE
  wr1: 'BASE.ITEM' IN TYPEOF(next.target);
  wr2: (name <> '') AND (tint <> red);
  wr3: SIZEOF(QUERY(each <* USEDIN(SELF, 'BASE.' + 'LINK.TARGET') | each.target :<>: SELF)) = 0;
END_ENTITY;
(*\"user.part.name\" See <<express:base.item>>. *)
END_SCHEMA;
";

pub struct Editor {
    pub connection: Connection,
    pub capabilities: Value,
    /// The notifications and requests that the server has sent.
    pub heard: Vec<Value>,
    folder: TempDir,
    texts: BTreeMap<String, String>,
    count: i64,
}

impl Editor {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let usual = json!({ "textDocument": {
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
                "isPreferredSupport": true,
            },
            "rename": { "prepareSupport": true },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
        }});
        Self::with(files, json!({ "capabilities": usual }))
    }

    /// `base.exp` on disk, and `user.exp` open.
    pub fn sample() -> Self {
        let mut editor = Self::new(&[("lib/base.exp", BASE), ("user.exp", USER)]);
        editor.open("user.exp", USER);
        editor
    }

    pub fn with(files: &[(&str, &str)], mut params: Value) -> Self {
        let (connection, folder) = (Connection::new(), tempfile::tempdir().unwrap());
        let (capabilities, heard, texts) = Default::default();
        let mut editor = Self { connection, capabilities, heard, folder, texts, count: 0 };
        fs::create_dir(editor.path("")).unwrap();
        files.iter().for_each(|(name, text)| editor.write(name, text));
        params["workspaceFolders"] = json!([{ "uri": editor.uri(""), "name": "w" }]);
        editor.capabilities = editor.ask("initialize", params)["result"]["capabilities"].take();
        editor.connection.notify("initialized", json!({}));
        editor
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("my café").join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().to_str().unwrap().replace('\\', "/");
        match name.contains(':') {
            true => name.to_owned(),
            false => format!("file:///{}/my%20caf%C3%A9/{name}", folder.trim_start_matches('/')),
        }
    }

    pub fn name(&self, uri: &Value) -> String {
        uri.as_str().unwrap().replace(&self.uri(""), "")
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        self.texts
            .get(name)
            .cloned()
            .unwrap_or_else(|| fs::read_to_string(self.path(name)).unwrap())
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// Opens a document, or replaces the text of one that is open.
    pub fn open(&mut self, name: &str, text: &str) {
        let mut params = self.document(name);
        self.count += 1;
        params["textDocument"]["version"] = self.count.into();
        if self.texts.insert(name.to_owned(), text.to_owned()).is_some() {
            params["contentChanges"] = json!([{ "text": text }]);
            self.connection.notify("textDocument/didChange", params);
        } else {
            params["textDocument"]["text"] = text.into();
            self.connection.notify("textDocument/didOpen", params);
        }
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.connection.notify("textDocument/didClose", self.document(name));
    }

    /// The whole response to a request.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.connection.send([json!({ "id": self.count, "method": method, "params": params })]);
        loop {
            let message = self.connection.receive();
            if message["id"] == self.count {
                return message;
            }
            self.heard.push(message);
        }
    }

    /// The place of the `^` in `marked`, which without it is part of a file's text.
    pub fn at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let before =
            &text[..text.find(&marked.replace('^', "")).unwrap() + marked.find('^').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let mut params = self.document(name);
        params["position"] =
            json!({ "line": before.matches('\n').count(), "character": character });
        params["context"] = json!({ "includeDeclaration": true });
        params
    }

    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let mut response = self.ask(&format!("textDocument/{method}"), self.at(name, marked));
        assert_eq!(response["error"], Value::Null);
        response["result"].take()
    }

    /// Waits until a file's diagnostics have these codes, and gives the notification's parameters.
    pub fn expect(&mut self, name: &str, codes: &[&str]) -> Value {
        loop {
            let about = self.heard.iter().rfind(|each| each["params"]["uri"] == self.uri(name));
            if let Some(params) = about.map(|each| &each["params"]) {
                let all = params["diagnostics"].as_array().unwrap();
                if all.iter().map(|each| &each["code"]).eq(codes) {
                    return params.clone();
                }
                println!("waiting for {codes:?}, with {params}");
            }
            self.heard.push(self.connection.receive());
        }
    }

    /// A file's text after edits.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let (old, mut new) = (self.text(name), self.text(name));
        for edit in edits.as_array().unwrap().iter().rev() {
            new.replace_range(span(&old, &edit["range"]), edit["newText"].as_str().unwrap());
        }
        new
    }

    /// Each location as `FILE:LINE text`.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name(&location["uri"]), &location["range"]);
            let (text, line) = (self.text(&name), range["start"]["line"].as_u64().unwrap() + 1);
            format!("{name}:{line} {}", &text[span(&text, range)])
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }
}

fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let number = |field: &str| position[field].as_u64().unwrap() as usize;
        let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
        let units: Vec<_> = text[start..].encode_utf16().take(number("character")).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}
