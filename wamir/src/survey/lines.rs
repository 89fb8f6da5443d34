//! Numbers the source lines that goals stand on.

use super::Survey;
use super::goal::Goal;
use crate::ir::Line;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::fmt::Write;
use tllp_frontend::Span;
use tllp_frontend::core::{PredKey, Program};
use tllp_frontend::names::written_name;

#[derive(Default)]
pub struct Lines {
    /// Entries such as `area/2 at shapes.pl:7`.
    pub table: String,
    numbers: FxHashMap<(PredKey, u32, u32), Line>,
    /// Every clause that has a body, with its predicate, in the order of the text.
    clauses: OnceCell<Vec<(Span, PredKey)>>,
}

fn is_generated(key: PredKey) -> bool {
    key.name.is_internal()
}

impl Lines {
    /// The predicate in whose text the span lies. Inlining and generated predicates make no difference to that.
    fn owner(&self, program: &Program, span: Span) -> Option<PredKey> {
        let clauses = self.clauses.get_or_init(|| {
            let startups: FxHashSet<PredKey> = program.startup.iter().map(|startup| startup.pred).collect();
            let mut clauses = Vec::new();
            for predicate in &program.predicates {
                if !is_generated(predicate.key) || startups.contains(&predicate.key) {
                    let rules = predicate.clauses.iter().filter(|clause| !super::exposure::is_fact(clause));
                    clauses.extend(rules.map(|clause| (clause.span, predicate.key)));
                }
            }
            clauses.sort_by_key(|(span, _)| *span);
            clauses
        });
        let after = clauses.partition_point(|(clause, _)| (clause.file, clause.start) <= (span.file, span.start));
        let (clause, key) = clauses[..after].last()?;
        (clause.file == span.file && span.start < clause.end).then_some(*key)
    }
}

impl Survey<'_> {
    pub(super) fn line(&mut self, span: Span) -> Line {
        let program = self.source.program;
        let Some(file) = program.sources.file(span).filter(|_| self.whole_program) else { return Line::NONE };
        let owner = match self.lines.owner(program, span) {
            Some(owner) if is_generated(owner) => return Line::STARTUP,
            Some(owner) => owner,
            None => return Line::NONE,
        };
        let (Lines { table, numbers, .. }, line) = (&mut self.lines, file.line_at(span.start));
        let next = Line(Line::FIRST_IN_TABLE + numbers.len() as u32);
        *numbers.entry((owner, span.file, line)).or_insert_with(|| {
            // Only the name, so that an executable does not depend on where it was built.
            let name = file.path.file_name().unwrap_or_default().display();
            _ = write!(table, "{} at {name}:{line}{}", written_name(owner), Line::TERMINATOR);
            next
        })
    }
}

impl Goal {
    /// Gives the line to each call in the goal that has none.
    pub fn at(mut self, line: Line) -> Goal {
        self.set_line(line);
        self
    }

    fn set_line(&mut self, line: Line) {
        let parts = match self {
            Goal::Call(_, _, own @ Line::NONE) => return *own = line,
            Goal::Call(..) | Goal::Fail | Goal::Cut => return,
            Goal::And(goals) | Goal::Or(goals) => &mut goals[..],
            Goal::If(goals) => &mut goals[..],
            Goal::With(goals) => &mut goals[..],
            Goal::Opaque(goal) | Goal::Within(_, goal) | Goal::Assume(_, goal) => std::slice::from_mut(&mut **goal),
        };
        parts.iter_mut().for_each(|part| part.set_line(line));
    }
}
