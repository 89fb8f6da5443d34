//! Runs the sessions that the documents show.
//!
//! - A block whose first line is `% file: NAME`, or the same in a comment of Lisp, Python or C, is saved under that name.
//! - In a `console` block, each line that starts with `$ tllp`, `$ cc`, `$ python3`, `$ echo` or `$ ./` goes to the shell, and the
//!   lines after it are what it prints on both streams. `...` stands for any number of lines. A command that shows no
//!   output must also succeed.
//! - `cargo run --release --` counts as `tllp`. Other commands are skipped.

use std::path::Path;
use std::{env, fs};

use crate::support::{Outcome, Sandbox, TLLP, files_under, project_root};

#[test]
fn readme() {
    replay("README.md");
}

#[test]
fn tutorial() {
    replay("docs/tutorial.md");
}

#[test]
fn language_reference() {
    replay("docs/language.md");
}

#[test]
fn search() {
    replay("docs/search.md");
}

#[test]
fn constraints() {
    replay("docs/constraints.md");
}

#[test]
fn provers() {
    replay("docs/provers.md");
}

#[test]
fn tabling() {
    replay("docs/tabling.md");
}

#[test]
fn tokio() {
    replay("docs/tokio.md");
}

#[test]
fn tao() {
    replay("docs/tao.md");
    replay("docs/lisp.md");
}

#[test]
fn property_declarations() {
    replay("docs/properties.md");
}

#[test]
fn shipping() {
    replay("docs/shipping.md");
    replay("docs/c.md");
}

#[test]
fn command_reference() {
    replay("docs/command.md");
}

#[test]
fn debugging_guide() {
    replay("docs/debugging.md");
}

#[test]
fn llp() {
    replay("docs/llp.md");
}

pub fn replay(document: &str) {
    let sandbox = Sandbox::new();
    for path in files_under(&project_root().join("examples")) {
        sandbox.write(path.strip_prefix(project_root()).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    let text = fs::read_to_string(project_root().join(document)).unwrap();
    let mut commands_run = 0;
    for (language, lines) in fenced_blocks(&text) {
        match (
            language,
            lines.first().and_then(|line| line.trim_start_matches(['%', ';', '#', '/']).strip_prefix(" file: ")),
        ) {
            ("prolog" | "lisp" | "python" | "c", Some(name)) => sandbox.write(name, lines.join("\n") + "\n"),
            ("console", _) => commands_run += replay_session(&sandbox, &lines),
            _ => {}
        }
    }
    assert!(commands_run > 0, "{document} shows no command");
}

fn fenced_blocks(text: &str) -> Vec<(&str, Vec<&str>)> {
    let mut lines = text.lines();
    let mut blocks = Vec::new();
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        blocks.push((language, lines.by_ref().take_while(|line| *line != "```").collect()));
    }
    blocks
}

/// Returns the number of commands that it ran.
pub fn replay_session(sandbox: &Sandbox, lines: &[&str]) -> usize {
    let search_path = format!("{}:{}", Path::new(TLLP).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut commands_run = 0;
    for exchange in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
        let typed = exchange[0].strip_prefix("$ ").expect("a console block starts with a command");
        let typed = typed.replace("cargo run --release -- ", "tllp ");
        if !["tllp ", "cc ", "python3 ", "echo ", "./"].iter().any(|start| typed.starts_with(start)) {
            continue;
        }
        let script = format!("exec 2>&1\n{typed}");
        let outcome = Outcome::of(sandbox.command("sh").args(["-c", &script]).env("PATH", &search_path));
        let (shown, printed) = (&exchange[1..], outcome.stdout.lines().collect::<Vec<_>>());
        assert!(fits(shown, &printed), "$ {typed}\nshown:\n{}\nprinted:\n{}", shown.join("\n"), outcome.stdout);
        if shown.is_empty() {
            outcome.assert_status(0);
        }
        commands_run += 1;
    }
    commands_run
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        ([first, shown @ ..], [line, printed @ ..]) => first.trim_end() == line.trim_end() && fits(shown, printed),
        _ => shown.is_empty() && printed.is_empty(),
    }
}
