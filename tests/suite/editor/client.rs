//! A small client of the protocol, which the benchmark uses too. It can send what no editor would.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Ends a test that hangs.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    folder: PathBuf,
    incoming: Receiver<Value>,
    /// All that the server has sent of itself.
    pub notes: Vec<Value>,
    /// The version of each open file.
    versions: HashMap<String, i64>,
    requests: i64,
}

/// Panics at anything but a message, so every test shows that the server's output is clean.
fn next_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|count| *count > 0)?;
    let length = header.strip_prefix("Content-Length: ").and_then(|rest| rest.trim_end().parse::<usize>().ok());
    let mut body = vec![0; 2 + length.unwrap_or_else(|| panic!("the server has written {header:?}"))];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    /// Sends nothing.
    pub fn spawn(folder: &Path, arguments: &[&str]) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tllp"));
        command.arg("lsp").args(arguments).current_dir(folder).env_remove("TLLP_GC_STRESS");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            while let Some(message) = next_message(&mut output) {
                _ = sender.send(message);
            }
        });
        Client { server, folder: folder.into(), incoming, notes: Vec::new(), versions: HashMap::new(), requests: 0 }
    }

    pub fn initialize(mut self, options: Value) -> Client {
        let completion = json!({"completionItem": {"snippetSupport": true}});
        let capabilities =
            json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}, "completion": completion}});
        let params = json!({"rootUri": self.uri(""), "capabilities": capabilities, "initializationOptions": options});
        assert_eq!(self.request("initialize", params)["result"]["serverInfo"]["name"], "tllp");
        self.notify("initialized", json!({}));
        self
    }

    /// It escapes more than the server would, as some editors do.
    pub fn uri(&self, name: &str) -> String {
        let spelt = |byte: u8| match byte {
            b'/' | b'.' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
            _ => format!("%{byte:02x}"),
        };
        format!("file://{}", String::from_iter(self.folder.join(name).to_str().unwrap().bytes().map(spelt)))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The next response, whatever it answers.
    pub fn response(&mut self) -> Value {
        loop {
            match self.incoming.recv_timeout(PATIENCE).expect("the server answers") {
                note if note.get("method").is_some() => self.notes.push(note),
                response => return response,
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(&json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}).to_string());
        let response = self.response();
        assert_eq!(response["id"], self.requests);
        response
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.versions.insert(name.into(), 1);
        let document = json!({"uri": self.uri(name), "languageId": "prolog", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        let version = *self.versions.entry(name.into()).and_modify(|version| *version += 1).or_default();
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    /// Positions are a line and a column, from 0.
    pub fn edit(&mut self, name: &str, start: (u32, u32), end: (u32, u32), text: &str) {
        let [start, end] = [start, end].map(|(line, character)| json!({"line": line, "character": character}));
        self.change(name, json!({"range": {"start": start, "end": end}, "text": text}));
    }

    /// Waits until the latest diagnostics of the file are for its present version and are wanted.
    pub fn diagnostics_when(&mut self, name: &str, is_wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let (uri, version) = (self.uri(name), json!(self.versions.get(name)));
        let is_about = |note: &&Value| {
            note["params"]["uri"].as_str().is_some_and(|own| own == uri || own.ends_with(&format!("/{name}")))
        };
        loop {
            let latest = self.notes.iter().rfind(is_about).map(|note| &note["params"]);
            let found = latest.filter(|own| own["version"] == version).and_then(|own| own["diagnostics"].as_array());
            if let Some(found) = found.filter(|found| is_wanted(found)) {
                return found.clone();
            }
            let next = self.incoming.recv_timeout(PATIENCE);
            self.notes.push(next.unwrap_or_else(|_| panic!("the diagnostics of {name} stay {found:#?}")));
        }
    }

    pub fn ask_at(&mut self, method: &str, name: &str, (line, character): (u32, u32)) -> Value {
        let (document, position) = (json!({"uri": self.uri(name)}), json!({"line": line, "character": character}));
        let params = json!({"textDocument": document, "position": position, "context": {"includeDeclaration": true}});
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
