//! The protocol's life cycle, and what each message leads to.

use super::checks::Checks;
use super::features::{self, Cursor};
use super::settings::Settings;
use super::transport::{self, Event, notify, refuse, send};
use super::uri::path_of;
use super::workspace::Workspace;
use gen_lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams, DocumentSymbolParams,
    MessageType, ReferenceParams, ShowMessageNotification, ShowMessageParams, WorkspaceSymbolParams,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};
use tllp_frontend::Dialect;

/// How long a hover waits for modes. It is then answered without them, and the next one has them.
const HOVER_PATIENCE: Duration = Duration::from_millis(1500);

struct Server {
    settings: Settings,
    workspace: Workspace,
    checks: Checks,
    /// The hovers that wait for modes, each with the time at which it gives up.
    waiting: Vec<(Request, Instant)>,
}

enum Stage {
    Starting,
    Serving(Box<Server>),
    ShutDown,
}

/// Gives the exit status.
pub fn run(dialect: Dialect) -> io::Result<i32> {
    let ((sender, events), mut stage) = (channel(), Stage::Starting);
    transport::listen(sender.clone())?;
    loop {
        let alarm = if let Stage::Serving(server) = &stage { server.alarm() } else { None };
        let event = match alarm {
            Some(alarm) => events.recv_timeout(alarm.saturating_duration_since(Instant::now())).ok(),
            None => events.recv().ok(),
        };
        let status = i32::from(!matches!(stage, Stage::ShutDown));
        match (event, &mut stage) {
            (Some(Event::InputEnded), _) => return Ok(status),
            (Some(Event::Message(Message::Notification(note))), _) if note.method == "exit" => return Ok(status),
            (Some(Event::Malformed(code, id)), _) => transport::refuse_malformed(code, id),
            (Some(Event::Message(Message::Request(request))), Stage::Starting) => match request.method.as_str() {
                "initialize" => stage = Stage::Serving(Box::new(Server::start(request, dialect, sender.clone()))),
                _ => refuse(request.id, ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            },
            (Some(Event::Message(Message::Request(request))), Stage::ShutDown) => {
                refuse(request.id, ErrorCode::InvalidRequest, "the server has shut down");
            }
            (Some(Event::Message(Message::Request(request))), Stage::Serving(server))
                if request.method == "shutdown" =>
            {
                server.stop_waiting();
                stage = Stage::ShutDown;
                send(Response::new_ok(request.id, ()));
            }
            // A bug in one answer should not cost the user all the others.
            (event, Stage::Serving(server)) => _ = catch_unwind(AssertUnwindSafe(|| server.handle(event))),
            _ => {}
        }
    }
}

fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "hoverProvider": true,
        "completionProvider": {"resolveProvider": false},
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

fn parse<'a, T: Deserialize<'a>>(params: &'a Value) -> Result<T, (ErrorCode, String)> {
    T::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

impl Server {
    fn start(request: Request, dialect: Dialect, events: Sender<Event>) -> Server {
        let mut settings = Settings::new(&request.params, dialect);
        let taken = settings.take_options(&request.params["initializationOptions"]);
        let about = json!({"name": "tllp", "version": env!("CARGO_PKG_VERSION")});
        send(Response::new_ok(request.id, json!({"capabilities": capabilities(), "serverInfo": about})));
        if let Err(reason) = taken {
            let message = format!("tllp ignores its initialization options: {reason}");
            notify::<ShowMessageNotification>(ShowMessageParams { kind: MessageType::Warning, message });
        }
        let (workspace, checks) = (Workspace::new(&settings), Checks::new(settings.limits, events));
        Server { settings, workspace, checks, waiting: Vec::new() }
    }

    /// When there is something to do even if no event comes.
    fn alarm(&self) -> Option<Instant> {
        self.waiting.iter().map(|(_, until)| *until).chain(self.checks.due).min()
    }

    fn handle(&mut self, event: Option<Event>) {
        match event {
            Some(Event::Message(Message::Request(request))) => self.respond(request, Instant::now() + HOVER_PATIENCE),
            Some(Event::Message(Message::Notification(note))) => {
                // The positions of those that wait are in the text as it is now.
                self.stop_waiting();
                if let Err((_, reason)) = self.take_note(&note) {
                    crate::complain(&format!("warning: `{}` is ignored: {reason}\n", note.method));
                }
            }
            Some(Event::WorkerEnded(number, bytes)) => {
                self.checks.take_result(number, &bytes, &mut self.workspace);
                self.retry_waiting();
            }
            Some(_) => {}
            None => {
                if self.checks.due.is_some_and(|due| due <= Instant::now()) {
                    self.checks.advance(&mut self.workspace);
                }
                self.retry_waiting();
            }
        }
    }

    fn retry_waiting(&mut self) {
        std::mem::take(&mut self.waiting).into_iter().for_each(|(request, until)| self.respond(request, until));
    }

    fn stop_waiting(&mut self) {
        std::mem::take(&mut self.waiting).into_iter().for_each(|(request, _)| self.respond(request, Instant::now()));
    }

    fn respond(&mut self, request: Request, until: Instant) {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&request, Instant::now() < until)));
        match answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "tllp has a bug; see its log".into()))) {
            Ok(Some(result)) => send(Response::new_ok(request.id, result)),
            Ok(None) => self.waiting.push((request, until)),
            Err((code, reason)) => refuse(request.id, code, reason),
        }
    }

    /// Nothing if the answer has to wait.
    fn answer(
        &mut self,
        Request { method, params, .. }: &Request,
        may_wait: bool,
    ) -> Result<Option<Value>, (ErrorCode, String)> {
        let (workspace, settings) = (&mut self.workspace, &self.settings);
        let mut cursor = || parse(params).map(|place| Cursor::at(workspace, &place));
        Ok(Some(match method.as_str() {
            "textDocument/definition" => json!(cursor()?.map(|cursor| features::definition(&cursor, workspace))),
            "textDocument/references" => {
                let with_definitions = parse::<ReferenceParams>(params)?.context.include_declaration;
                json!(cursor()?.map(|cursor| features::references(&cursor, with_definitions, workspace)))
            }
            "textDocument/documentHighlight" => json!(cursor()?.map(|cursor| features::highlights(&cursor))),
            "textDocument/completion" => json!(cursor()?.map(|cursor| features::complete(&cursor, settings))),
            "textDocument/hover" => {
                let Some(cursor) = cursor()? else { return Ok(Some(Value::Null)) };
                let modes = if features::wants_modes(&cursor) {
                    self.checks.modes(&cursor.root, workspace)
                } else {
                    Some(&[][..])
                };
                if modes.is_none() && may_wait {
                    return Ok(None);
                }
                json!(features::describe(&cursor, modes.unwrap_or_default(), settings.shows_markdown))
            }
            "textDocument/documentSymbol" => {
                json!(features::document_symbols(&parse::<DocumentSymbolParams>(params)?.text_document.uri, workspace))
            }
            "workspace/symbol" => {
                json!(features::workspace_symbols(&parse::<WorkspaceSymbolParams>(params)?.query, workspace))
            }
            "initialize" => return Err((ErrorCode::InvalidRequest, "the server has been initialized".into())),
            _ => return Err((ErrorCode::MethodNotFound, format!("tllp does not serve `{method}`"))),
        }))
    }

    fn take_note(&mut self, Notification { method, params }: &Notification) -> Result<(), (ErrorCode, String)> {
        let (files, checks) = (&mut self.workspace.files, &mut self.checks);
        match method.as_str() {
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: document, content_changes } = parse(params)?;
                let path = files.path(&document.text_document_identifier.uri);
                files.edit(&path, document.version, content_changes);
                checks.note_change(&path);
                return Ok(());
            }
            "textDocument/didOpen" => {
                checks.note_opening(&files.open(parse::<DidOpenTextDocumentParams>(params)?.text_document))
            }
            "textDocument/didSave" => {
                checks.note_change(&files.path(&parse::<DidSaveTextDocumentParams>(params)?.text_document.uri))
            }
            "textDocument/didClose" => {
                let path = files.path(&parse::<DidCloseTextDocumentParams>(params)?.text_document.uri);
                files.close(&path);
                checks.note_change(&path);
            }
            "workspace/didChangeWatchedFiles" => {
                let changes = parse::<DidChangeWatchedFilesParams>(params)?.changes;
                let paths = changes.iter().map(|change| path_of(&change.uri));
                paths.filter(|path| files.version(path).is_none()).for_each(|path| checks.note_change(&path));
            }
            "workspace/didChangeWorkspaceFolders" => {
                let (event, folders) =
                    (parse::<DidChangeWorkspaceFoldersParams>(params)?.event, &mut self.workspace.folders);
                folders.retain(|folder| event.removed.iter().all(|removed| path_of(&removed.uri) != *folder));
                folders.extend(event.added.iter().map(|added| path_of(&added.uri)));
                checks.due = Some(Instant::now());
            }
            "initialized" if self.settings.watches_files => ask_to_watch(),
            _ => return Ok(()),
        }
        self.workspace.doubt();
        Ok(())
    }
}

fn ask_to_watch() {
    let extensions = Vec::from_iter(super::workspace::source_extensions()).join(",");
    let options = json!({"watchers": [{"globPattern": format!("**/*.{{{extensions}}}")}]});
    let registration =
        json!({"id": "sources", "method": "workspace/didChangeWatchedFiles", "registerOptions": options});
    send(Request::new(0.into(), "client/registerCapability".into(), json!({"registrations": [registration]})));
}
