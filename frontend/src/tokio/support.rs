//! The Prolog predicates that generated code calls. Only a program with Tokio in it gets them.

use super::Source;
use super::clauses::Emitted;
use super::tree::Design;
use crate::Span;
use crate::core::clause::{self, SplitClause};
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};

pub fn clauses(source: &Source, design: &Design) -> Vec<Emitted> {
    let texts = [
        include_str!("support/variables.pl"),
        include_str!("support/intervals.pl"),
        include_str!("support/statics.pl"),
        if design.calls_variables { include_str!("support/goals.pl") } else { "holds_now(_, _) :- fail." },
        if design.records_waveforms { include_str!("support/waveforms.pl") } else { "record(_)." },
        if design.passes_functions {
            include_str!("support/functions.pl")
        } else {
            "split_evaluating(T, N, R) :- split(T, N, R)."
        },
        if source.query.is_some() { include_str!("support/history.pl") } else { "" },
        if source.observed { include_str!("support/observed.pl") } else { "" },
    ];
    let (operators, mut clauses) = (Operators::prolog(), Vec::new());
    // Only there do names that start with `$` mean the system's own.
    let own = [(include_str!("support/builtins.pl"), true)];
    for (text, is_system) in texts.map(|text| (text, false)).into_iter().chain(own) {
        let (mut text, options) =
            (TextSource::new(text), ReadOptions { is_system, ..ReadOptions::lenient(&operators) });
        while let Some(read) = read_term(&mut text, &options).expect("support code reads") {
            let (span, mut var_count) = (Span::default(), read.variables.len() as u32);
            let SplitClause { key, head, body, .. } =
                clause::split(Located::new(read.term, span), source.module, &mut var_count)
                    .expect("support code is clauses");
            clauses.push(Emitted { key, head: head.term, body: body.term, var_count, span });
        }
    }
    clauses
}
