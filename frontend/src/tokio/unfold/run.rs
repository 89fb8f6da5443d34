//! The state of unfolding one tick, and the goals that it leaves for run time.

use super::agenda::Agenda;
use super::facts::{Fact, Facts, Key};
use super::knowledge::Knowledge;
use super::order::Order;
use super::temporal::{SignalId, Temporal};
use crate::located::Located;
use crate::tokio::clauses::{goal, interval};
use crate::tokio::places::Clause;
use crate::tokio::tree::{DefinitionId, Goal};
use crate::{Span, Term, Var};
use rustc_hash::FxHashMap;

/// Why a design stays on the queues.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub span: Span,
    pub reason: &'static str,
}

pub const TOO_LARGE: &str = "its ticks would take too much code";

pub enum Stop {
    /// Control cannot get past the goals so far.
    Fails,
    /// It has been passed to the next tick.
    Leaves,
    GivesUp(Obstacle),
}

pub type Step<T = ()> = Result<T, Stop>;

#[derive(Clone)]
pub struct Interval {
    pub end: Term,
    pub goes_on: Var,
}

/// What a cut reaches.
#[derive(Clone, Copy, Default)]
pub struct Scope {
    /// The count of doubts at its start, unless a disjunction has been entered since.
    pub start: Option<usize>,
    /// A cut has been reached for certain, and so needs no code.
    pub is_committed: bool,
    pub has_cut: bool,
}

/// What a branch leaves as it found it.
#[derive(Clone)]
pub struct Setting {
    pub interval: Interval,
    /// That of the clause being unfolded.
    pub span: Span,
    /// Whether the static variables are in the clause's variables only.
    pub carries_statics: bool,
    pub in_condition: bool,
    /// As in the general code, where the guards of rival clauses do not.
    pub checks_operands: bool,
    /// While a guard is unfolded: the values by which its clause is chosen.
    pub selected: Vec<(Var, Term)>,
}

pub struct Run<'a> {
    pub knowledge: &'a Knowledge<'a>,
    pub goals: Vec<Located>,
    pub facts: Facts,
    pub agenda: Agenda<'a>,
    pub setting: Setting,
    pub scope: Scope,
    /// How many goals so far may fail, throw, act or leave a choice point.
    pub doubts: usize,
    pub tick: Term,
    pub probes: Term,
    /// Each signal's cells, from this tick on.
    pub signals: Vec<Vec<Var>>,
    /// The arguments of the calls that are being unfolded.
    pub calls: FxHashMap<DefinitionId, Vec<Vec<Temporal>>>,
    pub depth: usize,
    /// How often the second piece of each chop has been started, with its latest signal.
    pub starts: FxHashMap<(*const Goal, Option<SignalId>), usize>,
    /// How much more work may be done.
    pub fuel: usize,
    /// Code that looks in the global variables has been called while the static variables were carried.
    pub needs_globals: bool,
    /// Only when the design is being checked.
    pub order: Option<Order>,
    var_count: u32,
}

impl<'a> Run<'a> {
    pub fn new(knowledge: &'a Knowledge<'a>, span: Span, fuel: usize) -> Self {
        let interval = Interval { end: Term::Var(Var(0)), goes_on: Var(1) };
        let setting = Setting {
            interval,
            span,
            carries_statics: false,
            in_condition: false,
            checks_operands: true,
            selected: Vec::new(),
        };
        Run {
            knowledge,
            goals: Vec::new(),
            facts: Facts::default(),
            agenda: Agenda::default(),
            setting,
            scope: Scope::default(),
            doubts: 0,
            tick: Term::Int(0),
            probes: Term::Var(Var(2)),
            signals: Vec::new(),
            calls: FxHashMap::default(),
            depth: 0,
            starts: FxHashMap::default(),
            fuel,
            needs_globals: false,
            order: None,
            var_count: 3,
        }
    }

    pub fn give_up<T>(&self, reason: &'static str) -> Step<T> {
        Err(Stop::GivesUp(Obstacle { span: self.setting.span, reason }))
    }

    pub fn spend(&mut self, work: usize) -> Step {
        let Some(left) = self.fuel.checked_sub(work) else { return self.give_up(TOO_LARGE) };
        self.fuel = left;
        Ok(())
    }

    pub fn clause(&self) -> Clause<'a> {
        Clause(self.knowledge.source.sources, self.setting.span)
    }

    pub fn fresh_var(&mut self) -> Var {
        self.var_count += 1;
        Var(self.var_count - 1)
    }

    pub fn fresh(&mut self) -> Term {
        Term::Var(self.fresh_var())
    }

    /// A variable that has been given a value of this status elsewhere.
    pub fn given(&mut self, status: Fact) -> Term {
        let var = self.fresh_var();
        self.facts.set(Key::Var(var), status);
        Term::Var(var)
    }

    /// Leaves a goal of which nothing is known.
    pub fn emit(&mut self, goal: Located) {
        let term = self.facts.resolve(&goal.term);
        self.facts.mention(&term);
        self.emit_test(Located::new(term, goal.span));
    }

    /// The same for one whose effect on the facts is seen to.
    pub fn emit_test(&mut self, goal: Located) {
        self.doubts += 1;
        self.goals.push(goal);
    }

    /// As much of the interval as an error needs.
    pub fn clock(&mut self) -> Term {
        interval([self.tick.clone(), self.fresh(), self.fresh(), self.fresh(), self.fresh()])
    }

    /// A term that is a constant or a variable, so that it is built only once.
    pub fn named(&mut self, term: Term) -> Step<Term> {
        if term.is_ground() || matches!(term, Term::Var(_)) {
            return Ok(term);
        }
        let name = self.fresh();
        self.unify(&name, &term).map(|()| name)
    }

    pub fn unify(&mut self, left: &Term, right: &Term) -> Step {
        let (mut left, mut right) = (self.facts.resolve(left), self.facts.resolve(right));
        if left == right {
            return Ok(());
        }
        if !self.facts.is_fresh(&left) && (self.facts.is_fresh(&right) || !matches!(left, Term::Var(_))) {
            std::mem::swap(&mut left, &mut right);
        }
        let equation = goal("=", [left.clone(), right.clone()]);
        let Term::Var(var) = left else {
            let functor = |term: &Term| term.callable().map(|(name, args)| (name, args.len()));
            if left.is_ground() && right.is_ground() || functor(&left) != functor(&right) {
                return Err(Stop::Fails);
            }
            self.emit(equation);
            return Ok(());
        };
        let is_certain = self.facts.is_fresh(&left) && right.variables().all(|other| other != var);
        self.doubts += usize::from(!is_certain);
        self.goals.push(equation);
        self.facts.mention(&right);
        if self.facts.is_bound(&left) {
            self.facts.note_bound(&right);
        }
        self.facts.set(Key::Var(var), if matches!(right, Term::Compound(_)) { Fact::Bound } else { Fact::Is(right) });
        Ok(())
    }
}
