//! The state of writing one generated clause.

use super::{Emitter, Procedure, all, goal, if_then_else, or_else, term};
use crate::located::Located;
use crate::tokio::analysis::{Queues, Uses};
use crate::tokio::places::Clause;
use crate::tokio::tree::{Goal, Queue, Sight};
use crate::{Span, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Beyond this many in a clause, temporal terms are split by a call, which is less code.
const MOST_SPLITS_IN_LINE: usize = 32;
/// The same for a whole program that is not optimised, as one is that an editor has checked after each edit.
const MOST_PLAIN_SPLITS_IN_LINE: usize = 500;

/// The source clause that code is written for.
pub struct Origin<'a> {
    pub label: &'a str,
    pub var_count: u32,
    /// Of the whole clause.
    pub uses: Uses,
    pub span: Span,
}

/// Each queue's tail before a goal and after it.
#[derive(Clone)]
pub struct Flow(pub [(Term, Term); 3]);

impl Flow {
    pub fn tails(&self, queues: Queues) -> impl Iterator<Item = Term> {
        queues.iter().flat_map(|queue| <[Term; 2]>::from(self.0[queue as usize].clone()))
    }
}

/// What holds on every path to the present point.
#[derive(Clone, Default)]
pub struct Known {
    /// For a variable's first ticks: the value, and the temporal term of the ticks after it.
    pub splits: FxHashMap<Var, Vec<(Term, Term)>>,
    /// The variables whose value so many ticks ahead is bound.
    pub bound: FxHashSet<(Var, usize)>,
    /// While a guard is written: the values by which its clause has been chosen.
    pub selected: FxHashMap<Var, Term>,
}

pub struct Writer<'e, 'a> {
    pub emitter: &'e mut Emitter<'a>,
    pub origin: &'e Origin<'a>,
    pub goals: Vec<Located>,
    pub interval: Term,
    pub known: Known,
    /// The variables that matter at this tick only, and so stand for their values.
    pub momentary: FxHashSet<Var>,
    /// Whether this code may run more than once for one use of the source clause.
    pub repeats: bool,
    /// Whether operands are tested for a value. The tests would hide that guards exclude one another.
    pub checks_operands: bool,
    /// That of the goal whose values are being written.
    pub sight: Sight,
    var_count: u32,
    splits_in_line: usize,
}

impl<'e, 'a> Writer<'e, 'a> {
    pub fn new(emitter: &'e mut Emitter<'a>, origin: &'e Origin<'a>) -> Self {
        Writer {
            emitter,
            origin,
            goals: Vec::new(),
            interval: Term::Var(Var(origin.var_count)),
            known: Known::default(),
            momentary: FxHashSet::default(),
            repeats: false,
            checks_operands: true,
            sight: Sight::Terms,
            var_count: origin.var_count + 1,
            splits_in_line: 0,
        }
    }

    /// Prepares for a body that is given these variables.
    pub fn find_momentary(&mut self, body: &Goal, given: &[Var]) {
        let uses = Uses::of(body).0.into_iter();
        self.momentary = uses.filter(|(var, usage)| !usage.lasts && !given.contains(var)).map(|(var, _)| var).collect();
    }

    pub fn fresh(&mut self) -> Term {
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    pub fn fresh_terms(&mut self, count: usize) -> Vec<Term> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// These queues get a new tail; the others stay as they are.
    pub fn new_flow(&mut self, queues: Queues) -> Flow {
        Flow([Queue::Next, Queue::Keep, Queue::Fin].map(|queue| {
            let before = self.fresh();
            (before.clone(), if queues.has(queue) { self.fresh() } else { before })
        }))
    }

    pub fn push(&mut self, name: &str, args: impl IntoIterator<Item = Term>) {
        self.goals.push(goal(name, args));
    }

    pub fn unify(&mut self, left: Term, right: Term) {
        self.push("=", [left, right]);
    }

    /// Leaves all queues but these as they are.
    pub fn pass_other_queues(&mut self, queues: Queues, flow: &Flow) {
        for queue in Queues::ALL.iter().filter(|queue| !queues.has(*queue)) {
            let (before, after) = flow.0[queue as usize].clone();
            if before != after {
                self.unify(after, before);
            }
        }
    }

    pub fn call(&mut self, procedure: Procedure, args: Vec<Term>, flow: &Flow) {
        self.pass_other_queues(procedure.queues, flow);
        let args = args.into_iter().chain([self.interval.clone()]).chain(flow.tails(procedure.queues));
        self.goals.push(Located::new(Term::compound(procedure.name, args.collect()), Span::default()));
    }

    /// The goals that `write` gives, apart from those so far.
    pub fn apart(&mut self, write: impl FnOnce(&mut Self)) -> Located {
        let before = std::mem::take(&mut self.goals);
        write(self);
        all(std::mem::replace(&mut self.goals, before))
    }

    /// As [`Writer::apart`], for goals that later ones cannot count on.
    pub fn branch(&mut self, write: impl FnOnce(&mut Self)) -> Located {
        let known = self.known.clone();
        let goals = self.apart(write);
        self.known = known;
        goals
    }

    /// The paper's `get_tempvar`.
    pub fn split(&mut self, whole: Term, now: Term, rest: Term) {
        let general = goal("split", [whole.clone(), now.clone(), rest.clone()]);
        self.splits_in_line += 1;
        self.emitter.splits += 1;
        let is_optimised = self.emitter.source.unfolds || self.emitter.source.query.is_some();
        let has_room = is_optimised || self.emitter.splits <= MOST_PLAIN_SPLITS_IN_LINE;
        self.goals.push(match has_room && self.splits_in_line <= MOST_SPLITS_IN_LINE {
            true => {
                let constant = all([&now, &rest].map(|part| goal("=", [part.clone(), whole.clone()])).into());
                let other = if_then_else(goal("atomic", [whole.clone()]), constant, general);
                or_else(goal("=", [whole, term("$t", [now, rest])]), other)
            }
            false => general,
        });
    }

    /// A variable's temporal term as it will be some ticks from now.
    pub fn later(&mut self, var: Var, ahead: usize) -> Term {
        ahead.checked_sub(1).map_or(Term::Var(var), |before| self.split_at(var, before, None).1)
    }

    /// The value some ticks from now, and the temporal term after it. If it has not been asked for yet, `suggested`
    /// is unified with the value and then stands for it.
    pub fn split_at(&mut self, var: Var, ahead: usize, suggested: Option<Term>) -> (Term, Term) {
        loop {
            let splits = self.known.splits.entry(var).or_default();
            if let Some(found) = splits.get(ahead) {
                return found.clone();
            }
            let (whole, is_wanted) =
                (splits.last().map_or(Term::Var(var), |last| last.1.clone()), splits.len() == ahead);
            let now = suggested.clone().filter(|_| is_wanted).unwrap_or_else(|| self.fresh());
            let rest = self.fresh();
            self.split(whole, now.clone(), rest.clone());
            self.known.splits.entry(var).or_default().push((now, rest));
        }
    }

    pub fn clause(&self) -> Clause<'a> {
        Clause(self.emitter.source.sources, self.origin.span)
    }

    /// Adds the clause to a procedure.
    pub fn finish(self, procedure: Procedure, args: Vec<Term>, flow: &Flow) {
        let args = args.into_iter().chain([self.interval]).chain(flow.tails(procedure.queues)).collect();
        self.emitter.add(self.emitter.source.module, procedure.name, args, self.goals, self.origin.span);
    }
}
