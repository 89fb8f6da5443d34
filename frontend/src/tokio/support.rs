//! The Prolog predicates that generated code calls. Only a program with Tokio in it gets them.

use super::Source;
use super::clauses::Emitted;
use super::tree::Design;
use crate::core::clause::SplitClause;
use crate::{Span, support_text};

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
    let texts = texts.map(|text| (text, false)).into_iter().chain([(include_str!("support/builtins.pl"), true)]);
    let emitted = |(SplitClause { key, head, body, .. }, var_count)| Emitted {
        key,
        head: head.term,
        body: body.term,
        var_count,
        span: Span::default(),
    };
    texts.flat_map(|(text, is_system)| support_text::clauses(text, source.module, is_system)).map(emitted).collect()
}
