//! The Prolog predicates that generated code calls. Only a program with Tokio in it gets them.

use super::emit::Emitted;
use super::tree::Design;
use crate::core::clause::{self, SplitClause};
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};
use crate::{Atom, Span};

pub fn clauses(design: &Design, module: Atom) -> Vec<Emitted> {
    let texts = [
        include_str!("support/variables.pl"),
        include_str!("support/intervals.pl"),
        include_str!("support/statics.pl"),
        if design.calls_variables { include_str!("support/goals.pl") } else { "" },
        if design.records_waveforms { include_str!("support/waveforms.pl") } else { "record(_)." },
    ];
    let (operators, mut clauses) = (Operators::prolog(), Vec::new());
    for mut source in texts.map(TextSource::new) {
        while let Some(read) = read_term(&mut source, &ReadOptions::lenient(&operators)).expect("support code reads") {
            let (span, mut var_count) = (Span::default(), read.variables.len() as u32);
            let SplitClause { key, head, body, .. } =
                clause::split(Located::new(read.term, span), module, &mut var_count).expect("support code is clauses");
            clauses.push(Emitted { key, head: head.term, body: body.term, var_count, span });
        }
    }
    clauses
}
