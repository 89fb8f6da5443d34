//! `tllp lsp`, through Neovim and through a client of the tests' own.

mod client;
mod confinement;
mod describing;
mod diagnostics;
mod navigation;
mod neovim;
mod protocol;

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::support::Sandbox;
use client::Client;

#[test]
fn the_manual_is_right() {
    crate::documents::replay("docs/editors.md");
}

/// A server in a folder of files, of which the tests name places by their text.
struct Session {
    client: Client,
    sandbox: Sandbox,
    texts: HashMap<String, String>,
}

impl Session {
    fn new(files: &[(&str, &str)]) -> Session {
        Session::with_options(files, Value::Null)
    }

    /// The files are on disk, and the first is open.
    fn with_options(files: &[(&str, &str)], options: Value) -> Session {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        let client = Client::spawn(&sandbox.path(""), &[]).initialize(options);
        let texts = files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect();
        let mut session = Session { client, sandbox, texts };
        files.first().inspect(|(name, text)| session.open(name, text));
        session
    }

    fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.client.open(name, text);
    }

    fn replace(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.client.change(name, json!({"text": text}));
    }

    /// Each as `line:column severity message`, without its hint.
    fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.client.diagnostics_when(name, |_| true).iter().map(brief).collect()
    }

    /// For a file whose diagnostics change with another's text.
    fn await_diagnostics(&mut self, name: &str, wanted: &[&str]) {
        self.client.diagnostics_when(name, |found| found.iter().map(brief).eq(wanted.iter().copied()));
    }

    /// Asks at the `‸` in a piece of the file's text.
    fn ask(&mut self, method: &str, name: &str, piece: &str) -> Value {
        let (text, (before, after)) = (&self.texts[name], piece.split_once('‸').unwrap());
        let start = text.find(&[before, after].concat()).unwrap_or_else(|| panic!("{name} has no {piece:?}"));
        let lines = Vec::from_iter(text[..start + before.len()].split('\n'));
        let position = (lines.len() as u32 - 1, lines[lines.len() - 1].encode_utf16().count() as u32);
        self.client.ask_at(method, name, position)
    }

    /// The answer's places, each as `file:line:column`.
    fn places(&mut self, method: &str, name: &str, piece: &str) -> Vec<String> {
        let place = |location: &Value| {
            format!(
                "{}:{}",
                location["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
                start_of(&location["range"])
            )
        };
        self.ask(method, name, piece).as_array().unwrap().iter().map(place).collect()
    }
}

/// Both numbers count from 1.
fn start_of(range: &Value) -> String {
    let [line, column] = ["line", "character"].map(|field| range["start"][field].as_u64().unwrap() + 1);
    format!("{line}:{column}")
}

fn brief(diagnostic: &Value) -> String {
    let severity = if diagnostic["severity"] == 1 { "error" } else { "warning" };
    let message = diagnostic["message"].as_str().unwrap().lines().next().unwrap();
    format!("{} {severity} {message}", start_of(&diagnostic["range"]))
}

const NONE: [&str; 0] = [];
