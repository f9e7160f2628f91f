//! One conversation with a client: its life cycle, and which function answers which message.
//!
//! Messages are handled in order on one thread. Files are checked only when no message waits, so a
//! burst of edits costs one check.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use express_host::threads;
use express_project::settings::FILE_NAME;
use express_project::uri;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::diagnostics::Diagnostics;
use crate::protocol::{Answer, Client, Identifier, error};
use crate::transport::{self, Event, Inbox};
use crate::workspace::Workspace;
use crate::{Ending, Server, actions, completion, formatting, hover, navigation, rename, symbols};

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Session {
    phase: Phase,
    import_folders: Vec<PathBuf>,
    workspace: Workspace,
    diagnostics: Diagnostics,
}

pub(crate) fn run(
    server: &Server,
    mut inbox: Inbox,
    output: &mut impl Write,
) -> io::Result<Ending> {
    let mut session =
        Session { import_folders: server.import_folders.clone(), ..Session::default() };
    session.workspace.project.named = server.settings.clone();
    loop {
        let patience = session.diagnostics.patience().filter(|_| session.phase == Phase::Serving);
        match inbox.next(patience) {
            Event::Message(Message::Request(Request { id, method, params })) => {
                let response_result = match inbox.is_cancelled(&id) {
                    true => Err(error(ErrorCode::RequestCanceled, "the request was cancelled")),
                    false => session.guarded(|session| session.answer(&method, &params)),
                };
                session.workspace.outbox.push(Response { id, response_result }.into());
            }
            Event::Message(Message::Notification(note)) if note.method == "exit" => break,
            Event::Message(Message::Notification(note)) => {
                session.unasked(&note.method, |session| session.notice(&note));
            }
            Event::Message(Message::Response(_)) => {}
            Event::Garbled(why) => transport::reject(output, &why)?,
            Event::Quiet => session
                .unasked("checking", |session| session.diagnostics.check(&mut session.workspace)),
            Event::Closed(result) => break result?,
        }
        if std::mem::take(&mut session.workspace.is_unsettled) {
            session.diagnostics.doubt_all(&session.workspace);
        }
        session.workspace.outbox.drain(..).try_for_each(|message| message.write(output))?;
    }
    Ok(if session.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt })
}

/// The part of `params` at a JSON pointer.
fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Answer<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|why| error(ErrorCode::InvalidParams, format!("in `params{pointer}`: {why}")))
}

fn paths(params: &Value, pointer: &str) -> Answer<Vec<PathBuf>> {
    let listed: Option<Vec<Identifier>> = field(params, pointer)?;
    Ok(listed.iter().flatten().map(|each| uri::to_path(&each.uri)).collect())
}

impl Session {
    /// Runs `job`. If a fault of the server's own ends it, the next job starts from the texts alone.
    fn guarded<T: Send>(&mut self, job: impl FnOnce(&mut Self) -> Answer<T> + Send) -> Answer<T> {
        let guarded = || catch_unwind(AssertUnwindSafe(|| job(self)));
        threads::on_large_stack(guarded).unwrap_or_else(|_| {
            self.workspace.start_over();
            Err(error(ErrorCode::InternalError, "internal error; standard error has the details"))
        })
    }

    /// Runs a job that has no request to answer, so that its failure goes to the client's log.
    fn unasked(&mut self, what: &str, job: impl FnOnce(&mut Self) -> Answer<()> + Send) {
        if self.phase == Phase::Serving
            && let Err(failure) = self.guarded(job)
        {
            let message = format!("{what}: {}", failure.message);
            self.workspace.notify("window/logMessage", json!({ "type": 1, "message": message }));
        }
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => return self.initialize(params),
            (Phase::Starting, _) => {
                return Err(error(ErrorCode::ServerNotInitialized, "send `initialize` first"));
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                return Err(error(ErrorCode::InvalidRequest, format!("`{method}` comes too late")));
            }
            (Phase::Serving, _) => {}
        }
        let (workspace, at) = (&mut self.workspace, || field(params, ""));
        match method {
            "shutdown" => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            "textDocument/codeAction" => actions::quick_fixes(
                workspace,
                &field(params, "/textDocument")?,
                field(params, "/range")?,
                field(params, "/context/only")?,
            ),
            "textDocument/completion" => completion::complete(workspace, &at()?),
            "textDocument/definition" => navigation::definition(workspace, &at()?),
            "textDocument/documentHighlight" => navigation::highlights(workspace, &at()?),
            "textDocument/documentSymbol" => symbols::of_document(workspace, &field(params, "")?),
            "textDocument/formatting" => formatting::edits(workspace, &field(params, "")?),
            "textDocument/hover" => hover::hover(workspace, &at()?),
            "textDocument/prepareRename" => rename::prepare(workspace, &at()?),
            "textDocument/references" => {
                let with_declaration = params["context"]["includeDeclaration"] == true;
                navigation::references(workspace, &at()?, with_declaration)
            }
            "textDocument/rename" => {
                rename::rename(workspace, &at()?, &field::<String>(params, "/newName")?)
            }
            "workspace/symbol" => symbols::search(workspace, &field::<String>(params, "/query")?),
            _ => Err(error(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let mut roots = paths(params, "/workspaceFolders")?;
        if roots.is_empty() {
            let path = params["rootPath"].as_str().map(PathBuf::from);
            roots.extend(params["rootUri"].as_str().map(uri::to_path).or(path));
        }
        let named: Option<Vec<PathBuf>> = field(params, "/initializationOptions/importFolders")?;
        let width = field(params, "/initializationOptions/formatWidth")?;
        let base = roots.first().cloned().unwrap_or_default();
        let named = named.into_iter().flatten().map(|folder| base.join(folder));
        let folders = self.import_folders.iter().cloned().chain(named).chain(roots).collect();
        let client = Client::new(&params["capabilities"]);
        (self.workspace.client, self.workspace.format_width) = (client, width);
        self.workspace.change_folders(folders, &[]);
        self.workspace.project.root = std::path::absolute(base.join(".")).unwrap_or(base);
        self.workspace.read_settings();
        self.phase = Phase::Serving;
        // The protocol allows these options only to a client that has declared them.
        let actions = match client.actions {
            true => json!({ "codeActionKinds": [actions::KIND] }),
            false => json!(false),
        };
        let rename = match client.prepares_rename {
            true => json!({ "prepareProvider": true }),
            false => json!(true),
        };
        Ok(json!({
            "serverInfo": { "name": "expressc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": client.columns,
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "completionProvider": { "triggerCharacters": [".", "\\"] },
                "codeActionProvider": actions,
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "workspaceSymbolProvider": true,
                "workspace": {
                    "workspaceFolders": { "supported": true, "changeNotifications": true },
                },
            },
        }))
    }

    fn notice(&mut self, Notification { method, params }: &Notification) -> Answer<()> {
        let (workspace, document) = (&mut self.workspace, || field(params, "/textDocument"));
        match method.as_str() {
            "initialized" if workspace.client.watches => {
                let watch = json!({ "registrations": [{
                    "id": "schemas",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": { "watchers": [
                        { "globPattern": "**/*.[eE][xX][pP]" },
                        { "globPattern": format!("**/{FILE_NAME}") },
                    ] },
                }]});
                let request = Request::new(0.into(), "client/registerCapability".into(), watch);
                workspace.outbox.push(request.into());
            }
            "textDocument/didOpen" => {
                let path = workspace.open(document()?, field(params, "/textDocument/text")?);
                self.diagnostics.edited(path);
            }
            "textDocument/didChange" => {
                let path = workspace.edit(&document()?, field(params, "/contentChanges")?)?;
                self.diagnostics.edited(path);
            }
            "textDocument/didClose" => {
                workspace.close(&document()?);
                self.diagnostics.sweep(workspace);
            }
            "textDocument/didSave" => workspace.changed_on_disk(&[]),
            "workspace/didChangeWatchedFiles" => {
                workspace.changed_on_disk(&paths(params, "/changes")?);
            }
            "workspace/didChangeWorkspaceFolders" => {
                let removed = paths(params, "/event/removed")?;
                workspace.change_folders(paths(params, "/event/added")?, &removed);
            }
            _ => {}
        }
        Ok(())
    }
}
