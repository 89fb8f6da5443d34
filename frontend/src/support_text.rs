//! Prolog text that the compiler adds to the programs that need it.

use crate::core::clause::{self, SplitClause};
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};
use crate::{Atom, Span};

/// Each clause with its number of variables. Only if `is_system` do names that start with `$` mean the system's own.
pub fn clauses(text: &str, module: Atom, is_system: bool) -> Vec<(SplitClause, u32)> {
    let (operators, mut text, mut clauses) = (Operators::prolog(), TextSource::new(text), Vec::new());
    let options = ReadOptions { is_system, ..ReadOptions::lenient(&operators) };
    while let Some(read) = read_term(&mut text, &options).expect("support code reads") {
        let mut var_count = read.variables.len() as u32;
        let split = clause::split(Located::new(read.term, Span::default()), module, &mut var_count);
        clauses.push((split.expect("support code is clauses"), var_count));
    }
    clauses
}
