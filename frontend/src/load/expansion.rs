//! `term_expansion/2` and `goal_expansion/2`: which hooks are asked about what.

use super::fault::Fault;
use super::target::{Fit, Pattern, SourceTerm, Stage, Target};
use crate::core::{MetaArg, PredKey};
use crate::located::Located;
use crate::{Atom, Construct, Diagnostic, Span, Term, Var, atom};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    Term,
    Goal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Directive,
    Initialization,
    Condition,
    /// The goal's last two arguments are what the hook is asked about, and the result.
    Expansion(Hook),
    /// The result is the list of paths that an alias stands for.
    Search,
}

impl Purpose {
    /// Whether the goal's last argument, which is also its last variable, is wanted.
    pub fn has_result(self) -> bool {
        matches!(self, Purpose::Expansion(_) | Purpose::Search)
    }
}

/// A goal that the loader wants the first solution of.
pub struct Question {
    pub purpose: Purpose,
    pub goal: SourceTerm,
}

pub enum Answer {
    Failed,
    Succeeded,
    /// What `term_expansion/2` gave. Each term has variables of its own, and comes with their count.
    Terms(Vec<(Term, u32)>),
    /// What `goal_expansion/2` gave, and the goal as the hook left it. Both are in the clause's variables, of which
    /// there may now be more.
    Goal {
        replaced: Term,
        replacement: Term,
        var_count: u32,
    },
}

impl Hook {
    pub fn name(self) -> Atom {
        match self {
            Hook::Term => atom!("term_expansion"),
            Hook::Goal => atom!("goal_expansion"),
        }
    }

    /// Where the clauses go that a program writes for the hooks of `system`.
    pub(super) fn last_module() -> Atom {
        atom!(system "$last hooks")
    }

    /// The hooks of one module are asked before those of a module with a higher rank.
    pub(super) fn rank(hook: PredKey) -> usize {
        [Atom::USER, Hook::last_module()].iter().position(|module| *module == hook.module).map_or(0, |at| at + 1)
    }

    /// The hooks that a module sees. The last is asked first: the module's own, then `user`'s.
    pub fn seen_in(self, module: Atom, target: &mut impl Target) -> Vec<PredKey> {
        let is_swi = target.dialect().is_swi();
        let arities: &[u32] = if is_swi { &[4, 2] } else { &[2] };
        let mut hooks = Vec::new();
        for module in [module, Atom::USER].into_iter().chain(is_swi.then(Hook::last_module)) {
            for &arity in arities {
                let hook = target.resolve_own(PredKey { module, name: self.name(), arity });
                hooks.extend(hook.filter(|hook| !hooks.contains(hook)));
            }
        }
        hooks.reverse();
        hooks
    }

    /// Those with a clause that fits the term this well.
    pub(super) fn takers(self, functor: Pattern, module: Atom, least: Fit, target: &mut impl Target) -> Vec<PredKey> {
        let mut hooks = self.seen_in(module, target);
        hooks.retain(|hook| target.fit(*hook, functor) >= least);
        hooks
    }

    pub(super) fn question(self, hook: PredKey, about: SourceTerm) -> Question {
        let (mut name, mut args) = (hook.name, vec![about.term.term, Term::Var(Var(about.var_count))]);
        if hook.arity == 4 {
            args.insert(0, Term::compound(Atom::COLON, vec![Term::Atom(hook.module), Term::Atom(name)]));
            name = atom!(system "$without_positions");
        }
        let (term, var_count) = (Located::new(Term::compound(name, args), about.term.span), about.var_count + 1);
        Question {
            purpose: Purpose::Expansion(self),
            goal: SourceTerm { term, var_count, module: hook.module, ..about },
        }
    }
}

/// What a program adds to `system` goes where every module sees it too.
pub(super) fn outside_system(key: PredKey) -> PredKey {
    match key.module {
        Atom::SYSTEM if [Hook::Term.name(), Hook::Goal.name()].contains(&key.name) => {
            PredKey { module: Hook::last_module(), ..key }
        }
        Atom::SYSTEM => PredKey { module: Atom::USER, ..key },
        _ => key,
    }
}

/// A goal is taken to expand for ever when its expansions have been expanded this many times over, and together have
/// `MAX_ANCESTOR_SYMBOLS`.
const MAX_REEXPANSIONS: usize = 1000;
const MAX_ANCESTOR_SYMBOLS: usize = 50_000;

/// The state of expanding the goals of one body.
pub struct BodyExpansion {
    body: SourceTerm,
    work: Vec<Work>,
    results: Vec<Located>,
    /// The goals whose expansion is being expanded. They are left alone if they turn up again.
    ancestors: Vec<Ancestor>,
}

enum Work {
    Visit(Located, Atom),
    /// With the hooks that have not been asked.
    Offer(Located, Atom, Vec<PredKey>),
    Keep(Located),
    /// Makes the last results the arguments of a goal.
    Join(Atom, usize, Span),
    ForgetAncestor,
}

struct Ancestor {
    goal: Term,
    hash: u64,
    /// In this ancestor and the older ones.
    symbols: usize,
}

pub enum Progress {
    Ask(Question),
    Expanded(SourceTerm),
}

impl BodyExpansion {
    pub fn new(body: SourceTerm, target: &mut impl Target) -> BodyExpansion {
        let is_final = body.term.is(Atom::TRUE, 0) || Hook::Goal.seen_in(body.module, target).is_empty();
        let first = if is_final { Work::Keep(body.term.clone()) } else { Work::Visit(body.term.clone(), body.module) };
        BodyExpansion { body, work: vec![first], results: Vec::new(), ancestors: Vec::new() }
    }

    /// Goes on, given the answer to the last question.
    pub fn advance<T: Target>(&mut self, mut answer: Option<Answer>, target: &mut T) -> Result<Progress, Fault> {
        while let Some(work) = self.work.pop() {
            match work {
                Work::Visit(goal, module) => {
                    let hooks = self.takers(&goal, module, target);
                    self.work.push(Work::Offer(goal, module, hooks));
                }
                Work::Offer(goal, module, mut hooks) => {
                    if let Some(Answer::Goal { replaced, replacement, var_count }) = answer.take() {
                        self.body.var_count = var_count;
                        self.add_ancestor(replaced, goal.span)?;
                        self.work
                            .extend([Work::ForgetAncestor, Work::Visit(Located::new(replacement, goal.span), module)]);
                    } else if let Some(hook) = hooks.pop() {
                        let question = Hook::Goal.question(hook, self.body.with(goal.clone()));
                        self.work.push(Work::Offer(goal, module, hooks));
                        return Ok(Progress::Ask(question));
                    } else {
                        self.visit_arguments(goal, module, target);
                    }
                }
                Work::Keep(term) => self.results.push(term),
                Work::Join(name, arity, span) => {
                    let goal = Located::compound(name, self.results.drain(self.results.len() - arity..), span);
                    self.results.push(goal);
                }
                Work::ForgetAncestor => _ = self.ancestors.pop(),
            }
        }
        Ok(Progress::Expanded(self.body.with(self.results.swap_remove(0))))
    }

    fn takers<T: Target>(&self, goal: &Located, module: Atom, target: &mut T) -> Vec<PredKey> {
        if goal.functor().is_none() {
            return Vec::new();
        }
        // A compiled program's catch-all clause sees the goals of a conjunction, and not the conjunction itself.
        let joins_goals = goal.construct().is_some_and(Construct::joins_goals);
        let least = if T::STAGE == Stage::Compiling && joins_goals { Fit::Named } else { Fit::Any };
        let hooks = Hook::Goal.takers(goal.functor(), module, least, target);
        let is_ancestor = || {
            let hash = fingerprint(&goal.term);
            self.ancestors.iter().any(|ancestor| ancestor.hash == hash && ancestor.goal == goal.term)
        };
        if !hooks.is_empty() && !self.ancestors.is_empty() && is_ancestor() { Vec::new() } else { hooks }
    }

    fn add_ancestor(&mut self, goal: Term, span: Span) -> Result<(), Fault> {
        let older = self.ancestors.last().map_or(0, |ancestor| ancestor.symbols);
        let symbols = older + goal.subterms().take(MAX_ANCESTOR_SYMBOLS).count();
        if self.ancestors.len() >= MAX_REEXPANSIONS && symbols > MAX_ANCESTOR_SYMBOLS {
            return Err(Fault::lost_text(
                Diagnostic::error(span, "the expansion of this goal does not end")
                    .hint("goal_expansion/2 is applied again to what it gives; make it fail on its own results"),
            ));
        }
        self.ancestors.push(Ancestor { hash: fingerprint(&goal), goal, symbols });
        Ok(())
    }

    fn visit_arguments(&mut self, goal: Located, module: Atom, target: &mut impl Target) {
        let may_hold_goals = |(_, args): &(Atom, &[Term])| args.iter().any(|arg| arg.callable().is_some());
        let Some((name, args)) = goal.term.callable().filter(may_hold_goals) else { return self.results.push(goal) };
        let arity = args.len();
        let kinds = target.argument_kinds(PredKey { module, name, arity: arity as u32 });
        let construct = Construct::in_language(name, arity, kinds.is_none() || name == Atom::NEXT);
        if kinds.is_none() && goal.term.quantified().is_some() {
            let scope = goal.arg(0);
            self.work.extend([Work::Join(name, 1, goal.span), Work::Join(Atom::BACKSLASH, 2, scope.span)]);
            return self.work.extend([Work::Visit(scope.arg(1), module), Work::Keep(scope.arg(0))]);
        }
        let kinds = kinds.unwrap_or_default();
        let is_goal = |index: usize| match (name.name(), arity) {
            _ if let Some(construct) = construct => construct.goals(arity).contains(&index),
            ("call" | "once", 1) => true,
            ("findall", 3) | ("^", 2) => index == 1,
            ("catch", 3) => index != 1,
            _ => matches!(kinds.get(index), Some(MetaArg::Goal(0) | MetaArg::Existential)),
        };
        let module = if goal.is(Atom::COLON, 2) { goal.arg(0).atom().unwrap_or(module) } else { module };
        let work =
            |index| if is_goal(index) { Work::Visit(goal.arg(index), module) } else { Work::Keep(goal.arg(index)) };
        self.work.push(Work::Join(name, arity, goal.span));
        self.work.extend((0..arity).rev().map(work));
    }
}

/// Equal for identical terms. It stops early, since a term that shares its parts may have very many symbols.
fn fingerprint(term: &Term) -> u64 {
    const INSPECTED_SYMBOLS: usize = 4096;
    let mut hasher = FxHasher::default();
    for part in term.subterms().take(INSPECTED_SYMBOLS) {
        match part {
            Term::Int(value) => value.hash(&mut hasher),
            _ => part.callable().map(|(name, _)| name).hash(&mut hasher),
        }
    }
    hasher.finish()
}
