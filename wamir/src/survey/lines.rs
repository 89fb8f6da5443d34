//! Numbers the source lines that goals stand on.

use super::Survey;
use super::goal::{Goal, SUCCEED, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use tllp_abi::{Line, LineEntry};
use tllp_frontend::core::{Author, MetaArg, PredKey, Program};
use tllp_frontend::names::written_name;
use tllp_frontend::{Atom, Construct, Span, Term, atom};

/// A predicate, a file and a line.
type Place = (PredKey, u32, u32);

#[derive(Default)]
pub struct Lines {
    pub table: String,
    numbers: FxHashMap<(Option<Place>, Option<PredKey>), Line>,
    /// Every clause that has a body, with its predicate, in the order of the text.
    clauses: OnceCell<Vec<(Span, PredKey)>>,
}

fn is_generated(key: PredKey) -> bool {
    key.name.is_internal()
}

impl Lines {
    fn number(&mut self, program: &Program, place: Option<Place>, callee: Option<PredKey>) -> Line {
        let next = Line::of_entry(self.numbers.len());
        *self.numbers.entry((place, callee)).or_insert_with(|| {
            let place = place.map(|(owner, file, line)| {
                // Only the name, so that an executable does not depend on where it was built.
                let name = program.sources.files()[file as usize - 1].path.file_name().unwrap_or_default();
                format!("{} at {}:{line}", written_name(owner), name.display())
            });
            let callee = callee.map(|key| (key.name.name(), key.arity as usize));
            LineEntry { place: place.as_deref(), callee }.add_to(&mut self.table);
            next
        })
    }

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

/// Goals after which the call before them is not the last, so that its continuation tells where it stands.
fn keeping_continuation(goal: Goal) -> Goal {
    Goal::And(vec![goal, Goal::Opaque(Box::new(SUCCEED))])
}

impl Survey<'_> {
    /// Gives its line to the goal that a call has become.
    pub(super) fn placed(&mut self, goal: Goal, pred: PredKey, args: &[Term], span: Span, author: Author) -> Goal {
        let library = self.source.library;
        let is_written = pred.module == Atom::SYSTEM && library.predicate(pred).is_some();
        let calls_goal = pred.name == Atom::CALL || pred.name == atom!(system "$call");
        let is_builtin = pred.module == Atom::SYSTEM && !calls_goal && !is_written;
        let is_in_line = matches!(goal, Goal::Call(Target::Primitive(_) | Target::Builtin(_), ..));
        match author {
            Author::Library if pred.name == atom!("throw") && matches!(args, [Term::Var(_)]) => goal.at(Line::RETHROWN),
            Author::Library if !is_builtin => goal,
            Author::Library if is_in_line || pred.name.is_internal() => goal.at(Line::NONE.in_library()),
            Author::Library => keeping_continuation(goal.at(Line::NONE.in_library())),
            Author::Expansion(whole) => {
                let line = match self.line(span, Some(whole)) {
                    Line::NONE if is_in_line => self.lines.number(self.source.program, None, Some(whole)),
                    line => line,
                };
                goal.at(if is_builtin { line.in_library() } else { line })
            }
            Author::Program => {
                let line = self.line(span, Some(pred).filter(|_| is_written && !pred.name.is_internal()));
                // The goals that the library interprets would overwrite the note that a last call leaves.
                let is_interpreted = |(arg, kind): (&Term, &MetaArg)| {
                    let is_control = arg.construct().is_some_and(Construct::joins_goals);
                    matches!(kind, MetaArg::Goal(0) | MetaArg::Existential)
                        && (is_control || matches!(arg, Term::Var(_)))
                };
                let interprets = args.iter().zip(library.meta(pred).unwrap_or_default()).any(is_interpreted);
                if interprets && line != Line::NONE { keeping_continuation(goal.at(line)) } else { goal.at(line) }
            }
        }
    }

    /// `callee` is the predicate of the library that the goal calls.
    pub(super) fn line(&mut self, span: Span, callee: Option<PredKey>) -> Line {
        let program = self.source.program;
        let Some(file) = program.sources.file(span) else { return Line::NONE };
        // An executable knows only lines, which clauses may share.
        let alone = self.translating.filter(|_| !self.whole_program).map(|id| self.definitions[id.0].key);
        let alone = alone.filter(|key| !is_generated(*key) && !key.module.is_internal());
        let Some(owner) = alone.or_else(|| self.lines.owner(program, span)) else { return Line::NONE };
        let place = (!is_generated(owner)).then(|| (owner, span.file, file.line_at(span.start)));
        if place.is_none() && callee.is_none() {
            return Line::STARTUP;
        }
        self.lines.number(program, place, callee)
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
            Goal::Call(..) | Goal::Fail | Goal::Cut | Goal::Commit => return,
            Goal::And(goals) | Goal::Or(goals) => &mut goals[..],
            Goal::If(goals) => &mut goals[..],
            Goal::With(goals) => &mut goals[..],
            Goal::Opaque(goal) | Goal::Within(_, goal) | Goal::Assume(_, goal) => std::slice::from_mut(&mut **goal),
        };
        parts.iter_mut().for_each(|part| part.set_line(line));
    }
}
