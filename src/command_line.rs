//! Tells a script's own arguments from those of `tllp`.
//!
//! The kernel turns `./script ARG...` into `tllp run WORD... ./script ARG...`, and leaves no sign of having done so.

use crate::arguments::{Cli, Command};
use crate::script::Script;
use crate::sources;
use clap::Parser;
use std::ffi::OsString;
use std::path::Path;
use tllp_frontend::os_text;

/// The program's name and `run`.
const LEADING: usize = 2;

/// Ends the process if the command line is wrong, or asks for help.
pub fn parse(words: Vec<OsString>) -> Command {
    let scripts = scripts_in(&words);
    let ending_at = |position: usize| {
        let (own, arguments) = words.split_at(position + 1);
        Cli::try_parse_from(own.iter().chain([&"--".into()]).chain(arguments))
    };
    let parsed =
        match scripts.iter().find(|(position, script)| is_started_by_kernel(script, &words[LEADING..=*position])) {
            Some((position, _)) => ending_at(*position),
            // Typed out, the command has its usual meaning if it has one.
            None => match (Cli::try_parse_from(&words), scripts.first()) {
                (usual, Some((position, _))) if !makes_sense(&usual) => ending_at(*position).or(usual),
                (usual, _) => usual,
            },
        };
    parsed.unwrap_or_else(|error| error.exit()).command
}

/// Those that `run` is given before any `--`, with their positions.
fn scripts_in(words: &[OsString]) -> Vec<(usize, Script)> {
    let is_run = words.get(LEADING - 1).is_some_and(|command| command == "run");
    let own = words.iter().enumerate().skip(LEADING).take_while(|(_, word)| is_run && *word != "--");
    own.filter_map(|(position, word)| Some((position, Script::at(word.as_ref())?))).collect()
}

/// Whether these words, the last of which names the script, are what its `#!` line makes.
fn is_started_by_kernel(script: &Script, words: &[OsString]) -> bool {
    let Some((name, before)) = words.split_last() else { return false };
    // `env` expands these.
    let agree = |(given, written): (&OsString, &String)| *given == os_text::encode(written) || written.contains("${");
    // A shell runs a file by a path with a slash in it.
    script.is_executable
        && Path::new(name).parent().is_some_and(|folder| !folder.as_os_str().is_empty())
        && before.len() == script.words.len()
        && before.iter().zip(&script.words).all(agree)
}

fn makes_sense(parsed: &Result<Cli, clap::Error>) -> bool {
    match parsed {
        Ok(Cli { command: Command::Run(run) }) => {
            let input = &run.program.input;
            input.files.iter().all(|file| file.exists() && (input.lang.is_some() || sources::language_of(file).is_ok()))
        }
        Ok(_) => true,
        Err(error) => !error.use_stderr(),
    }
}
