//! What the client says when it starts the server.

use super::uri::path_of;
use crate::arguments::DialectName;
use crate::load::eventual_path;
use clap::ValueEnum;
use gen_lsp_types::Uri;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::{Path, PathBuf};
use tllp_frontend::Dialect;

/// What one worker may use.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    pub seconds: f64,
    pub megabytes: u64,
}

pub struct Settings {
    pub dialect: Dialect,
    pub folders: Vec<PathBuf>,
    /// The files that are given together on a command line, for each such program.
    pub programs: Vec<Vec<PathBuf>>,
    pub limits: Limits,
    pub shows_markdown: bool,
    pub takes_snippets: bool,
    pub watches_files: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Options {
    dialect: Option<String>,
    programs: Vec<Vec<PathBuf>>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
}

impl Settings {
    /// Clients differ in how they write what they lack, so only what is needed is read.
    pub fn new(params: &Value, dialect: Dialect) -> Settings {
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = listed.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let (client, of_documents) = (&params["capabilities"], &params["capabilities"]["textDocument"]);
        let formats = of_documents["hover"]["contentFormat"].as_array();
        Settings {
            dialect,
            folders: uris.map(|uri| path_of(&Uri(uri.into()))).collect(),
            programs: Vec::new(),
            limits: Limits { seconds: 20.0, megabytes: 2048 },
            shows_markdown: formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")),
            takes_snippets: of_documents["completion"]["completionItem"]["snippetSupport"] == true,
            watches_files: client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        }
    }

    /// Takes the initialization options, or none of them if one is wrong.
    pub fn take_options(&mut self, options: &Value) -> Result<(), String> {
        let options = Option::<Options>::deserialize(options).map_err(|error| error.to_string())?.unwrap_or_default();
        let seconds = options.time_limit.unwrap_or(self.limits.seconds);
        let megabytes = options.memory_limit.unwrap_or(self.limits.megabytes);
        if seconds <= 0.0 || !(64..=1 << 20).contains(&megabytes) {
            return Err("timeLimit is a positive number of seconds, and memoryLimit is from 64 to 1048576 MB".into());
        }
        if let Some(name) = options.dialect {
            let unknown = |_| format!("the dialect `{name}` is neither `default` nor `swi`");
            self.dialect = DialectName::from_str(&name, false).map_err(unknown)?.into();
        }
        let base = self.folders.first().map_or(Path::new("."), PathBuf::as_path);
        let locate = |files: &Vec<PathBuf>| files.iter().map(|file| eventual_path(&base.join(file))).collect();
        self.programs = options.programs.iter().map(locate).collect();
        self.limits = Limits { seconds, megabytes };
        Ok(())
    }
}
