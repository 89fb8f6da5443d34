//! Tokio queries, which are compiled before they run and whose answers have a line for each tick.

use super::answer;
use super::query::Query;
use crate::load;
use tllp_frontend::syntax::ReadOptions;
use tllp_frontend::tokio::{self, Untranslated};
use tllp_frontend::{Atom, Diagnostic};
use tllp_runtime::{Machine, Result, Word, expect, io, library};

#[derive(Default)]
pub struct Compiler {
    program: Untranslated,
    queries: usize,
}

impl Compiler {
    pub fn new(program: Option<Untranslated>) -> Compiler {
        Compiler { program: program.unwrap_or_default(), queries: 0 }
    }

    /// Puts the query's code on the machine, and gives the query that runs it. Errors are reported.
    pub fn compile(&mut self, m: &mut Machine, written: &Query, is_watched: bool) -> Option<Query> {
        self.queries += 1;
        let operators = tokio::with_operators(m.operators.clone());
        let options = ReadOptions { double_quotes: m.flags.double_quotes, ..ReadOptions::lenient(&operators) };
        let compiled =
            self.program.query(library::parsed(), written.text.trim_start(), options, self.queries, is_watched).ok()?;
        if !compiled.diagnostics.is_empty() {
            io::report(m, load::rendered(&compiled.diagnostics, &compiled.sources).trim_end());
        }
        if compiled.diagnostics.iter().any(Diagnostic::is_error) {
            return None;
        }
        tllp_runtime::program::add_predicates(m, compiled.predicates);
        let (names, text) = (written.names.clone(), String::new());
        Some(Query { goal: compiled.goal, names, show: Some(history), text, has_gnu_constraint: false })
    }
}

fn history(m: &mut Machine, names: &[String], variables: Word) -> Result<String> {
    let rows = expect::items(variables).flat_map(expect::items).filter_map(|row| row.matching(Atom::MINUS));
    let mut rows: Vec<[Word; 2]> = rows.collect();
    let shows_values = names.iter().any(|name| !name.starts_with('_'));
    if !shows_values {
        rows.drain(..rows.len().saturating_sub(1));
    }
    let mut lines = Vec::new();
    for (position, [tick, values]) in rows.into_iter().enumerate() {
        if shows_values && tick.int_value() != position as i64 {
            lines.push("...".to_owned());
        }
        lines.push(format!("tick {}: {}", tick.int_value(), answer::bindings(m, names, values)?.replace('\n', " ")));
    }
    Ok(lines.join("\n"))
}
