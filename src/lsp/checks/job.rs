//! What a server and its workers tell each other. Paths are text, as `os_text` makes it.

use crate::lsp::settings::Limits;
use gen_lsp_types::Diagnostic;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    Check,
    InferModes,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    pub path: String,
    /// One that names the file's language.
    pub extension: String,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub task: Task,
    pub files: Vec<Source>,
    /// The open files that seem to be part of the program. One that it does not load is checked alone.
    pub parts: Vec<Source>,
    pub buffers: Vec<(String, String)>,
    pub is_swi: bool,
    pub limits: Limits,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// The files that the program itself loads.
    pub loaded: Vec<String>,
    /// For every file that was read.
    pub diagnostics: BTreeMap<String, Vec<Diagnostic>>,
    pub modes: Vec<Modes>,
}

#[derive(Serialize, Deserialize)]
pub struct Modes {
    pub module: String,
    pub name: String,
    pub arity: u32,
    /// As `--emit types` has it.
    pub listing: String,
    /// The program's own calls give it no version, so the listing is for a call with any arguments.
    pub is_general: bool,
}

/// The exit statuses of a worker that has met a limit.
pub const OUT_OF_TIME: i32 = 3;
pub const OUT_OF_MEMORY: i32 = 4;
