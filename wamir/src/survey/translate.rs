//! Core clauses to the form that lowering takes. Rules become definitions of their own, and the rarer control
//! constructs become calls of built-ins.

use super::Survey;
use super::goal::{Addition, Bracket, Clause, DefId, Entry, Goal, Target};
use super::openings::DEEPEST_OPENING;
use super::primitive::{CONSTRAINTS, Primitive};
use super::resources::OWN;
use super::{membership, stored};
use crate::ir::Class;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use tllp_frontend::core::{self, PredKey, Resource, Rule, When};
use tllp_frontend::{Atom, Term, Var, atom, tabling};

/// Code grows with the square of the number of `catch/3` calls around it, so those deeper than this get definitions of their own.
const DEEPEST_CATCH: usize = 6;

struct Translator<'s, 'a> {
    survey: &'s mut Survey<'a>,
    clause: Written<'s>,
    var_count: u32,
    /// Of each variable, once a goal has needed them.
    occurrences: OnceCell<FxHashMap<Var, usize>>,
    /// How many `catch/3` calls are around the goal.
    catches: usize,
}

#[derive(Clone, Copy)]
struct Written<'c> {
    args: &'c [Term],
    body: &'c core::Goal,
    var_count: u32,
}

impl Survey<'_> {
    pub(super) fn translate(&mut self, clause: core::Clause) -> Clause {
        self.translate_written(Written { args: &clause.args, body: &clause.body, var_count: clause.var_count })
    }

    fn translate_written(&mut self, clause: Written) -> Clause {
        clause.args.iter().for_each(|arg| self.exposure.note_data(arg));
        let mut translator =
            Translator { survey: self, clause, var_count: clause.var_count, occurrences: OnceCell::new(), catches: 0 };
        let goals = match translator.goal(clause.body) {
            Goal::And(goals) => goals,
            goal => vec![goal],
        };
        Clause { args: clause.args.to_vec(), goals, var_count: translator.var_count }
    }
}

impl Written<'_> {
    fn occurrences(self) -> FxHashMap<Var, usize> {
        let mut counts = FxHashMap::default();
        if self.var_count > 0 {
            let mut count = |term: &Term| term.variables().for_each(|var| *counts.entry(var).or_default() += 1);
            self.args.iter().for_each(&mut count);
            self.body.visit_terms(&mut count);
        }
        counts
    }
}

fn sequence(goals: impl IntoIterator<Item = Goal>) -> Goal {
    let mut flat = Vec::new();
    for goal in goals {
        match goal {
            Goal::And(parts) => flat.extend(parts),
            goal => flat.push(goal),
        }
    }
    Goal::And(flat)
}

fn primitive(primitive: Primitive, args: &[&Term]) -> Goal {
    Goal::call(Target::Primitive(primitive), args.iter().copied().cloned().collect())
}

fn reaches_cut(goal: &Goal) -> bool {
    match goal {
        Goal::Cut => true,
        Goal::Opaque(_) => false,
        Goal::If(goals) => goals[1..].iter().any(reaches_cut),
        _ => goal.parts().iter().any(reaches_cut),
    }
}

fn negated(goal: &Goal) -> Option<&Goal> {
    let Goal::If(parts) = goal else { return None };
    (matches!(parts[1], Goal::Fail) && parts[2].conjuncts().is_empty()).then(|| &parts[0])
}

/// A negation leaves nothing to undo, so `\+ \+ G -> A ; B` is `\+ G -> B ; A`, with one choice point less.
fn without_double_negation(mut parts: Box<[Goal; 3]>) -> Box<[Goal; 3]> {
    if negated(&parts[0]).and_then(negated).is_some()
        && let Goal::If(outer) = &mut parts[0]
    {
        parts[0] = std::mem::replace(&mut outer[0], Goal::Fail);
        parts.swap(1, 2);
    }
    parts
}

impl Translator<'_, '_> {
    fn fresh(&mut self) -> Term {
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    fn builtin(&self, name: &'static str, args: &[&Term]) -> Goal {
        Goal::call(
            Target::Builtin(self.survey.source.builtin(name, args.len())),
            args.iter().copied().cloned().collect(),
        )
    }

    fn opaque(&mut self, goal: &core::Goal) -> Goal {
        let goal = self.goal(goal);
        if reaches_cut(&goal) { Goal::Opaque(Box::new(goal)) } else { goal }
    }

    fn goal(&mut self, goal: &core::Goal) -> Goal {
        match goal {
            core::Goal::Fail => Goal::Fail,
            core::Goal::Cut => Goal::Cut,
            core::Goal::Call { pred, .. } if *pred == stored::commit() => Goal::Commit,
            core::Goal::Erase => primitive(Primitive::Erase, &[]),
            _ if let Some(holds) = self.survey.dialect_test(goal) => {
                if holds {
                    Goal::And(Vec::new())
                } else {
                    Goal::Fail
                }
            }
            core::Goal::And(goals)
                if goals.first().and_then(|first| self.survey.dialect_test(first)) == Some(false) =>
            {
                Goal::Fail
            }
            core::Goal::If(goals) if let Some(holds) = self.survey.dialect_condition(&goals[0]) => {
                self.goal(&goals[if holds { 1 } else { 2 }])
            }
            core::Goal::Call { pred, args, span, author } => {
                let call = self.call(*pred, args);
                let call = self.survey.placed(call, *pred, args, *span, *author);
                let call = if self.survey.optimise { membership::in_line(*pred, args, call) } else { call };
                self.survey.in_dialect(call, *pred, args)
            }
            core::Goal::And(goals) => sequence(goals.iter().map(|goal| self.goal(goal))),
            core::Goal::Or(goals) => Goal::Or(goals.iter().map(|goal| self.goal(goal)).collect()),
            core::Goal::If(goals) => {
                let parts = Box::new([self.opaque(&goals[0]), self.goal(&goals[1]), self.goal(&goals[2])]);
                Goal::If(if self.survey.optimise { without_double_negation(parts) } else { parts })
            }
            core::Goal::SoftIf(goals) => self.soft_if(goals),
            core::Goal::Opaque(goal) => self.opaque(goal),
            core::Goal::Catch { .. } if let (DEEPEST_CATCH, Some(owner)) = (self.catches, self.survey.translating) => {
                self.call_apart(owner, goal)
            }
            core::Goal::Catch { goal, catcher, recovery } => self.catch(goal, catcher, recovery),
            core::Goal::Next { ticks, goal } => {
                // The library's interpreter tells the machine itself.
                self.survey.assumptions.timed |= !self.survey.exposure.in_library;
                Goal::Within(Bracket::Next(ticks.clone()), Box::new(self.goal(goal)))
            }
            core::Goal::Bang(goal) => {
                self.survey.assumptions.restricts = true;
                Goal::Within(Bracket::Bang, Box::new(self.goal(goal)))
            }
            core::Goal::With(sides) => {
                self.survey.assumptions.restricts = true;
                Goal::With(Box::new([self.goal(&sides[0]), self.goal(&sides[1])]))
            }
            core::Goal::Assume { resources, goal, .. } => {
                let mut sums = Vec::new();
                let mut additions: Vec<Addition> =
                    resources.iter().map(|resource| self.addition(resource, &mut sums)).collect();
                let assume = match self.goal(goal) {
                    // One scope does for both: the inner one's slack is the outer one's too.
                    Goal::Assume(inner, goal) => {
                        additions.extend(inner);
                        Goal::Assume(additions, goal)
                    }
                    goal => Goal::Assume(additions, Box::new(goal)),
                };
                if sums.is_empty() { assume } else { sequence(sums.into_iter().chain([assume])) }
            }
            core::Goal::AssumeBuilt { formula, module, goal, span } => {
                self.survey.exposure.note_data(formula);
                self.survey.exposure.note_built_formula();
                let entries = self.fresh();
                let add = self.builtin("$add_formula", &[formula, &Term::Atom(*module), &entries]);
                sequence([
                    add.at(self.survey.line(*span, None)),
                    Goal::Within(Bracket::Added(entries), Box::new(self.goal(goal))),
                ])
            }
        }
    }

    fn call(&mut self, pred: PredKey, args: &[Term]) -> Goal {
        if pred.module == Atom::SYSTEM && matches!(pred.arity, 1 | 2) && pred.name.name().starts_with("assert") {
            self.survey.exposure.note_asserted(&args[0]);
        }
        self.survey.exposure.quantifies |=
            pred.name == atom!(system "$enter_forall") && !self.survey.exposure.in_library;
        if let Some(constraint) = self.constraint(pred, args) {
            return constraint;
        }
        if let Some(generator) = tabling::generator_of(pred, args).filter(|_| self.survey.whole_program) {
            self.survey.add_root(generator);
        }
        let is_void = |var| self.occurrences.get_or_init(|| self.clause.occurrences()).get(&var) == Some(&1);
        let (target, passed) = self.survey.specialised_call(pred, args, &is_void);
        if !matches!(target, Target::Primitive(Primitive::Compare(_) | Primitive::Is)) {
            passed.iter().for_each(|arg| self.survey.exposure.note_data(arg));
        }
        self.survey.checked_call(pred, args, Goal::call(target, passed), &mut self.var_count)
    }

    fn constraint(&mut self, pred: PredKey, args: &[Term]) -> Option<Goal> {
        // In GNU Prolog's meaning no variable is negative, so they are not plain arithmetic.
        let program = self.survey.source.program;
        let is_plain = program.imports_clpfd() && !program.has_gnu_constraints;
        let [left, right] = Some(args).filter(|_| pred.module == Atom::SYSTEM && is_plain)? else { return None };
        let (_, outcomes, solver, is_mirrored) = CONSTRAINTS.iter().find(|row| row.0 == pred.name.name())?;
        let Target::Builtin(solver) = self.survey.target(PredKey::system(solver, 2)) else { return None };
        let sides = if *is_mirrored { [right, left] } else { [left, right] };
        Some(primitive(Primitive::Constrain(*outcomes, solver), &sides))
    }

    fn soft_if(&mut self, [condition, then, otherwise]: &[core::Goal; 3]) -> Goal {
        let (flag, level) = (&self.fresh(), &self.fresh());
        let first = [
            primitive(Primitive::GetLevel, &[level]),
            self.opaque(condition),
            self.builtin("$soft_cut", &[flag, level]),
            self.goal(then),
        ];
        let second = [self.builtin("$soft_else", &[flag]), self.goal(otherwise)];
        sequence([self.builtin("$soft_flag", &[flag]), Goal::Or(vec![sequence(first), sequence(second)])])
    }

    fn catch(&mut self, goal: &core::Goal, catcher: &Term, recovery: &core::Goal) -> Goal {
        let outer = &self.fresh();
        self.catches += 1;
        let attempt = [
            primitive(Primitive::PushChoices, &[]),
            self.builtin("$enter_catch", &[outer]),
            self.opaque(goal),
            self.builtin("$exit_catch", &[outer]),
        ];
        let on_throw = [self.builtin("$has_ball", &[]), self.builtin("$catch_ball", &[catcher]), self.opaque(recovery)];
        self.catches -= 1;
        Goal::Or(vec![sequence(attempt), sequence(on_throw)])
    }

    /// A call of a new definition, whose body is a goal that no cut leaves.
    fn call_apart(&mut self, owner: DefId, goal: &core::Goal) -> Goal {
        let inside = Written { args: &[], body: goal, ..self.clause };
        let is_shared = |(var, count): (Var, usize)| (self.occurrences(var) > count).then_some(var.0);
        let mut shared: Vec<u32> = inside.occurrences().into_iter().filter_map(is_shared).collect();
        shared.sort_unstable();
        let args: Vec<Term> = shared.into_iter().map(|number| Term::Var(Var(number))).collect();
        let (key, variant) = (self.survey.definitions[owner.0].key, format!("catch {}", self.survey.definitions.len()));
        let id = self.survey.reserve(key, variant, args.len(), false);
        let clause = self.survey.translate_written(Written { args: &args, ..inside });
        self.survey.complete(id, vec![clause]);
        Goal::call(Target::Static(id), args)
    }

    fn occurrences(&self, var: Var) -> usize {
        self.occurrences.get_or_init(|| self.clause.occurrences()).get(&var).copied().unwrap_or(0)
    }

    /// `sums` gets the goal that works out the delay, if one is needed.
    fn addition(&mut self, resource: &Resource, sums: &mut Vec<Goal>) -> Addition {
        let (class, ticks) = match resource.when {
            When::At(ticks) => (Class::Exact, Term::Int(ticks.into())),
            When::From(ticks) => (Class::From, Term::Int(ticks.into())),
            When::Always => (Class::Always, Term::Int(0)),
        };
        let delay = match resource.delay.clone().filter(|_| class != Class::Always) {
            None => ticks,
            Some(delay) if ticks == Term::Int(0) => delay,
            Some(delay) => {
                let sum = self.fresh();
                sums.push(primitive(Primitive::Is, &[&sum, &Term::compound(Atom::PLUS, vec![delay, ticks])]));
                sums.push(primitive(Primitive::MustBeDelay, &[&sum]));
                sum
            }
        };
        let entries: Vec<Entry> = resource.rules.iter().map(|rule| self.entry(rule)).collect();
        self.survey.assumptions.timed |= delay != Term::Int(0);
        for (entry, rule) in entries.iter().zip(&resource.rules) {
            // A variable that nothing else has can be bound only by a use, and a bounded resource is then gone.
            let is_own = |var: &Var| rule.locals.contains(var) || class != Class::Always && self.occurrences(*var) == 1;
            let head: Vec<Term> = rule.args.iter().map(|arg| with_own_marked(arg, &is_own, DEEPEST_OPENING)).collect();
            let used = self.survey.resources.entry(entry.pred).or_default();
            used.keyed |= head.iter().zip(0..32).fold(0, |mask, (arg, at)| mask | u32::from(*arg != OWN) << at);
            used.heads.push(head);
            used.rules.extend(entry.closure.as_ref().map(|(id, _)| *id));
            used.longest_delay = used.longest_delay.max(if let Term::Int(ticks) = delay { ticks } else { i64::MAX });
            used.expected.classes = used.expected.classes.with(class);
            used.expected.closures |= entry.closure.is_some();
            used.expected.siblings |= entries.len() > 1 && class != Class::Always;
        }
        Addition { class, delay, entries }
    }

    fn entry(&mut self, rule: &Rule) -> Entry {
        self.survey.target(rule.pred);
        let pred = self.survey.pred_ref(rule.pred);
        rule.args.iter().for_each(|arg| self.survey.exposure.note_data(arg));
        if rule.body.is_true() && rule.locals.is_empty() {
            return Entry { pred, args: rule.args.clone(), closure: None };
        }
        let shared = shared_variables(rule);
        let code_and_shared = [self.fresh()].into_iter().chain(shared.iter().cloned()).collect();
        let args = [Term::compound(atom!("$closure"), code_and_shared), self.fresh()];
        let args: Vec<Term> = args.into_iter().chain(rule.args.iter().cloned()).collect();
        let id = self.survey.reserve(rule.pred, format!("rule {}", self.survey.definitions.len()), args.len(), true);
        let clause =
            core::Clause { args, body: rule.body.clone(), var_count: self.var_count, span: Default::default() };
        let clause = self.survey.translate(clause);
        self.survey.complete(id, vec![clause]);
        Entry { pred, args: rule.args.clone(), closure: Some((id, shared)) }
    }
}

/// The variables that a rule has in common with the clause that adds it.
fn shared_variables(rule: &Rule) -> Vec<Term> {
    let mut excluded: FxHashSet<Var> = rule.locals.iter().copied().collect();
    rule.body.visit(&mut |goal| match goal {
        core::Goal::Assume { resources, .. } => {
            excluded.extend(resources.iter().flat_map(|resource| &resource.rules).flat_map(|rule| &rule.locals));
        }
        // The variable that names a bag comes from the expansion of `findall/3`, not from the user.
        core::Goal::Call { pred, args, .. } if pred.name == atom!(system "$findall_start") => {
            excluded.extend(args[1].variables());
        }
        _ => {}
    });
    let mut shared = Vec::new();
    let mut collect = |term: &Term| shared.extend(term.variables().filter(|var| excluded.insert(*var)).map(Term::Var));
    rule.args.iter().for_each(&mut collect);
    rule.body.visit_terms(&mut collect);
    shared
}

fn with_own_marked(term: &Term, is_own: &impl Fn(&Var) -> bool, depth: usize) -> Term {
    match term {
        Term::Var(var) if is_own(var) => OWN,
        Term::Compound(own) if depth > 0 && !term.is_ground() => {
            Term::compound(own.name, own.args.iter().map(|arg| with_own_marked(arg, is_own, depth - 1)).collect())
        }
        _ => term.clone(),
    }
}
