//! Declared modes and types as tests around calls.
//!
//! A test that fails raises an error, so the analysis learns from it like from any other, and drops those that it can
//! prove. No declaration is taken on trust.

use super::walk::Place;
use super::{all, type_test, unify};
use crate::ir::{Kinds, Outcomes, SMALL_INTS};
use crate::survey::Survey;
use crate::survey::goal::{Clause, DefId, Goal, SUCCEED, Target, choose};
use crate::survey::primitive::Primitive;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::PredKey;
use tllp_frontend::properties::{Argument, Mode, Type};
use tllp_frontend::{Atom, Term, Var};

const CHECK_INPUT: &str = "$check_input";
const CHECK_RESULT: &str = "$check_result";

fn small(value: i128) -> Option<i64> {
    i64::try_from(value).ok().filter(|value| SMALL_INTS.contains(value))
}

fn kinds_of_type(ty: &Type) -> Kinds {
    match ty {
        Type::Range(low, high) if small(*low).and(small(*high)).is_some() => Kinds::INT,
        Type::Integers(values) if values.iter().all(|value| small(*value).is_some()) => Kinds::INT,
        Type::Integer | Type::Range(..) | Type::Integers(_) => Kinds::INTEGER,
        Type::Atom | Type::Atoms(_) | Type::Functor(_, 0, _) => Kinds::ATOM,
        Type::Float => Kinds::FLOAT,
        Type::Struct | Type::Functor(..) => Kinds::COMPOUND,
        Type::List | Type::Items(..) => Kinds::LIST | Kinds::ATOM,
    }
}

/// What the argument may be when it is bound.
pub fn kinds_of(arg: &Argument) -> Kinds {
    arg.types.iter().map(kinds_of_type).reduce(|all, kinds| all | kinds).unwrap_or(Kinds::NONVAR)
}

pub fn is_immediate(arg: &Argument) -> bool {
    kinds_of(arg).within(Kinds::IMMEDIATE)
}

/// Whether [`quick_test`] passes every value of the type.
fn is_tested_in_line(ty: &Type) -> bool {
    match ty {
        Type::Range(..) | Type::Integers(_) => kinds_of_type(ty) == Kinds::INT,
        Type::Functor(..) | Type::Items(..) => false,
        _ => true,
    }
}

/// A test that passes only values of the argument's types, and binds nothing.
fn quick_test(arg: &Argument, term: &Term) -> Goal {
    let one_of = |kinds, values: Vec<Term>| {
        all([type_test(kinds, term), Goal::Or(values.iter().map(|value| unify(term, value)).collect())])
    };
    let compare = |outcomes, bound: i128| {
        let bound = bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Goal::call(Target::Primitive(Primitive::Compare(outcomes)), vec![term.clone(), Term::Int(bound)])
    };
    let test = |ty: &Type| match ty {
        Type::Range(low, high) => {
            all([type_test(Kinds::INT, term), compare(Outcomes::AT_LEAST, *low), compare(Outcomes::AT_MOST, *high)])
        }
        Type::Integers(values) => one_of(Kinds::INT, values.iter().filter_map(|v| small(*v)).map(Term::Int).collect()),
        Type::Atoms(names) => one_of(Kinds::ATOM, names.iter().copied().map(Term::Atom).collect()),
        Type::List => choose(type_test(Kinds::LIST, term), SUCCEED, one_of(Kinds::ATOM, vec![Term::NIL])),
        Type::Functor(..) | Type::Items(..) => Goal::Fail,
        Type::Integer | Type::Atom | Type::Float | Type::Struct => type_test(kinds_of_type(ty), term),
    };
    let alternatives = arg.types.iter().rev().map(test).reduce(|later, first| choose(first, SUCCEED, later));
    alternatives.unwrap_or_else(|| type_test(Kinds::NONVAR, term))
}

/// Passes only small integers and atoms that the declaration, if there is one, allows.
pub fn immediate_test(arg: Option<&Argument>, term: &Term) -> Goal {
    let typed = arg.filter(|arg| !arg.types.is_empty()).map(|arg| quick_test(arg, term));
    let immediate = arg.map_or(Kinds::NONVAR, kinds_of) & Kinds::IMMEDIATE;
    all([type_test(immediate, term)].into_iter().chain(typed))
}

impl Survey<'_> {
    /// The runtime's own check, which raises the error.
    fn full_check(&self, builtin: &'static str, key: PredKey, position: usize, term: &Term) -> Goal {
        let [arity, position] = [key.arity.into(), position as i64].map(Term::Int);
        let args = vec![Term::Atom(key.module), Term::Atom(key.name), arity, position, term.clone()];
        Goal::call(Target::Builtin(self.source.builtin(builtin, args.len())), args)
    }

    fn type_check(&self, arg: &Argument, term: &Term, full: Goal) -> Goal {
        let is_shallow = arg.types.iter().all(is_tested_in_line);
        match term {
            Term::Var(_) => {
                let passed = if is_shallow { Goal::Fail } else { type_test(kinds_of(arg), term) };
                choose(quick_test(arg, term), SUCCEED, all([full, passed]))
            }
            _ if (is_shallow || term.is_ground()) && arg.admits(term, true) => SUCCEED,
            _ => full,
        }
    }

    pub(super) fn is_check(&self, goal: &Goal) -> bool {
        let Goal::If(parts) = goal else { return false };
        let first = parts[2].conjuncts().first();
        matches!(first, Some(Goal::Call(Target::Builtin(index), ..)) if self.source.builtins[*index as usize].name == CHECK_INPUT)
    }

    /// The call, after the checks of its `in` arguments.
    pub(in crate::survey) fn checked_call(&self, key: PredKey, args: &[Term], call: Goal) -> Goal {
        let predicate = self.source.program.get(key);
        let Some((predicate, declaration)) = predicate.zip(self.declaration(key)) else { return call };
        let typed = predicate.checks_input_types();
        let inputs = declaration.args.iter().zip(args).enumerate().filter(|(_, (arg, _))| arg.mode == Mode::In);
        let checks = inputs.map(|(position, (arg, term))| {
            let full = self.full_check(CHECK_INPUT, key, position, term);
            match term {
                _ if typed => self.type_check(arg, term, full),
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
                let call = self.checked_call(key, &args, Goal::call(target, args.clone()));
                let clause = Clause { args, goals: super::walk::flattened([call]), var_count: key.arity };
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
            let checks = survey.result_checks(id, args);
            let is_unchecked = checks.is_empty() || place.last && may_loop(id, place.definition);
            (!is_unchecked).then(|| all([Goal::call(target, args.to_vec())].into_iter().chain(checks)))
        });
    }

    fn result_checks(&self, id: DefId, args: &[Term]) -> Vec<Goal> {
        let key = self.definitions[id.0].key;
        let predicate = self.source.program.get(key).filter(|_| key.module != Atom::SYSTEM);
        // A copy for a closure has other arguments, and the loader has checked ground facts.
        let is_checked =
            || self.written.get(&key) == Some(&id) && predicate.is_some_and(|own| own.checks_input_types());
        let Some(declaration) = self.declaration(key).filter(|_| is_checked()) else { return Vec::new() };
        let results = declaration.args.iter().zip(args).enumerate();
        let checks = results.filter(|(_, (arg, _))| arg.mode != Mode::In && !arg.types.is_empty());
        let checks = checks.map(|(position, (arg, term))| {
            let check = self.type_check(arg, term, self.full_check(CHECK_RESULT, key, position, term));
            let may_stay_unbound = arg.mode == Mode::Io && matches!(term, Term::Var(_));
            if may_stay_unbound { choose(type_test(Kinds::VAR, term), SUCCEED, check) } else { check }
        });
        checks.collect()
    }
}
