//! Declared modes and types as tests around calls.
//!
//! A test that fails raises an error, so the analysis learns from it like from any other, and drops those that it can
//! prove. No declaration is taken on trust.

use super::type_tests::{is_tested_in_line, kinds_of, quick_test};
use super::walk::Place;
use super::{all, type_test};
use crate::ir::Kinds;
use crate::survey::Survey;
use crate::survey::goal::{Clause, DefId, Goal, SUCCEED, Target, choose};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::PredKey;
use tllp_frontend::properties::{Argument, Mode};
use tllp_frontend::{Atom, Term, Var};

const CHECK_INPUT: &str = "$check_input";
const CHECK_RESULT: &str = "$check_result";

impl Survey<'_> {
    /// The runtime's own check, which raises the error.
    fn full_check(&self, builtin: &'static str, key: PredKey, position: usize, term: &Term) -> Goal {
        let [arity, position] = [key.arity.into(), position as i64].map(Term::Int);
        let args = vec![Term::Atom(key.module), Term::Atom(key.name), arity, position, term.clone()];
        Goal::call(Target::Builtin(self.source.builtin(builtin, args.len())), args)
    }

    fn type_check(&self, arg: &Argument, term: &Term, full: Goal, var_count: &mut u32) -> Goal {
        let is_shallow = arg.types.iter().all(is_tested_in_line);
        match term {
            Term::Var(_) => {
                let passed = if is_shallow { Goal::Fail } else { type_test(kinds_of(arg), term) };
                choose(quick_test(arg, term, var_count), SUCCEED, all([full, passed]))
            }
            _ if (is_shallow || term.is_ground()) && arg.admits(term, true) => SUCCEED,
            _ => choose(quick_test(arg, term, var_count), SUCCEED, full),
        }
    }

    pub(super) fn is_check(&self, goal: &Goal) -> bool {
        let Goal::If(parts) = goal else { return false };
        let first = parts[2].conjuncts().first();
        matches!(first, Some(Goal::Call(Target::Builtin(index), ..)) if self.source.builtins[*index as usize].name == CHECK_INPUT)
    }

    /// The call, after the checks of its `in` arguments.
    pub(in crate::survey) fn checked_call(&self, key: PredKey, args: &[Term], call: Goal, var_count: &mut u32) -> Goal {
        let predicate = self.source.program.get(key);
        let Some((predicate, declaration)) = predicate.zip(self.declaration(key)) else { return call };
        let typed = predicate.checks_input_types();
        let inputs = declaration.args.iter().zip(args).enumerate().filter(|(_, (arg, _))| arg.mode == Mode::In);
        let checks = inputs.map(|(position, (arg, term))| {
            let full = self.full_check(CHECK_INPUT, key, position, term);
            match term {
                _ if typed => self.type_check(arg, term, full, var_count),
                Term::Var(_) => choose(type_test(Kinds::NONVAR, term), SUCCEED, all([full, Goal::Fail])),
                _ => SUCCEED,
            }
        });
        all(checks.chain([call]))
    }

    /// Goals that are built at run time come in through these.
    pub(super) fn check_entries(&mut self) {
        for index in 0..self.roots.len() {
            let (key, target) = self.roots[index];
            if self.declaration(key).is_some_and(|declaration| !declaration.args.is_empty()) {
                let args: Vec<Term> = (0..key.arity).map(|var| Term::Var(Var(var))).collect();
                let mut var_count = key.arity;
                let call = self.checked_call(key, &args, Goal::call(target, args.clone()), &mut var_count);
                let clause = Clause { args, goals: super::walk::flattened([call]), var_count };
                self.roots[index].1 = Target::Static(self.derived(key, "checked", vec![clause]));
            }
        }
    }

    /// A last call that may be part of a loop is not checked, since that would keep a frame for each round.
    pub(super) fn check_results(&mut self) {
        let mut last_calls: FxHashMap<DefId, Vec<Target>> = FxHashMap::default();
        self.rewrite_calls(&mut |_, target, _, place| {
            last_calls.entry(place.definition).or_default().extend(place.last.then_some(target));
            None
        });
        let may_loop = |callee: DefId, caller: DefId| {
            let (mut visited, mut pending) = (FxHashSet::default(), vec![Target::Static(callee)]);
            while let Some(target) = pending.pop() {
                match target {
                    Target::Primitive(_) | Target::Builtin(_) => {}
                    Target::Static(id) if id != caller => {
                        pending.extend(last_calls.get(&id).filter(|_| visited.insert(id)).into_iter().flatten());
                    }
                    _ => return true,
                }
            }
            false
        };
        self.rewrite_calls(&mut |survey, target, args, place: &mut Place| {
            let Target::Static(id) = target else { return None };
            let checks = survey.result_checks(id, args, &mut place.var_count);
            let is_unchecked = checks.is_empty() || place.last && may_loop(id, place.definition);
            (!is_unchecked).then(|| all([Goal::call(target, args.to_vec())].into_iter().chain(checks)))
        });
    }

    fn result_checks(&self, id: DefId, args: &[Term], var_count: &mut u32) -> Vec<Goal> {
        let key = self.definitions[id.0].key;
        let predicate = self.source.program.get(key).filter(|_| key.module != Atom::SYSTEM);
        // A copy for a closure has other arguments, and the loader has checked ground facts.
        let is_checked =
            || self.written.get(&key) == Some(&id) && predicate.is_some_and(|own| own.checks_input_types());
        let Some(declaration) = self.declaration(key).filter(|_| is_checked()) else { return Vec::new() };
        let results = declaration.args.iter().zip(args).enumerate();
        let checks = results.filter(|(_, (arg, _))| arg.mode != Mode::In && !arg.types.is_empty());
        let checks = checks.map(|(position, (arg, term))| {
            let check = self.type_check(arg, term, self.full_check(CHECK_RESULT, key, position, term), var_count);
            let may_stay_unbound = arg.mode == Mode::Io && matches!(term, Term::Var(_));
            if may_stay_unbound { choose(type_test(Kinds::VAR, term), SUCCEED, check) } else { check }
        });
        checks.collect()
    }
}
