//! `#=` and its kin. Where the variables turn out to be integers they are `is` and comparisons, and only the rest goes to the solver.

use super::Lowerer;
use super::state::State;
use crate::ir::{Kinds, Outcomes};
use crate::survey::primitive::Primitive;
use tllp_frontend::{Term, Var};

/// A larger expression is most likely part of a model.
const MOST_NODES: usize = 40;

/// What must hold before an expression is evaluated.
#[derive(Default)]
struct Demands {
    integers: Vec<Var>,
    /// Innermost first. The constraint fails if one is 0.
    divisors: Vec<Term>,
}

impl Demands {
    /// The expression as `is` takes it, if that gives the same on all integers.
    fn expression(&mut self, term: &Term) -> Option<Term> {
        match term {
            Term::Var(var) => self.integers.push(*var),
            Term::Int(_) | Term::Big(_) => {}
            _ => {
                let (name, args) = term.callable()?;
                let parts = match (name.name(), args) {
                    ("#" | "?", [variable @ Term::Var(_)]) => return self.expression(variable),
                    (
                        "+" | "-" | "*" | "min" | "max" | "//" | "div" | "mod" | "rem" | "/\\" | "\\/" | "xor",
                        [_, _],
                    )
                    | ("^" | "<<" | ">>", [_, Term::Int(0..)])
                    | ("-" | "abs" | "\\", [_]) => args.iter().map(|arg| self.expression(arg)),
                    _ => return None,
                };
                let parts: Vec<Term> = parts.collect::<Option<_>>()?;
                if matches!(name.name(), "//" | "div" | "mod" | "rem") {
                    self.divisors.push(parts[1].clone());
                }
                return Some(Term::compound(name, parts));
            }
        }
        Some(term.clone())
    }
}

impl Lowerer<'_, '_> {
    /// `solver` is the built-in that takes the same two sides.
    pub fn constrain(
        &mut self,
        mut s: State,
        outcomes: Outcomes,
        solver: u32,
        args: &[Term],
        base: usize,
    ) -> Vec<State> {
        let mut demands = Demands::default();
        let is_small = args.iter().flat_map(Term::subterms).nth(MOST_NODES).is_none();
        let sides = is_small.then(|| demands.expression(&args[0]).zip(demands.expression(&args[1]))).flatten();
        let Some((left, right)) = sides else { return self.post(s, solver, args, base) };
        let is_unbound = |var: &Var| super::probes::is_unbound(&s, base + var.0 as usize);
        let kinds = |var: &Var| s.value_of(base + var.0 as usize).map_or(Kinds::ALL, |value| s.ty(value).kinds);
        let result = [(&right, &left), (&left, &right)].into_iter().filter_map(|(side, other)| match side {
            Term::Var(var) if outcomes == Outcomes::EQUAL && other.variables().all(|own| own != *var) => {
                Some((*var, other))
            }
            _ => None,
        });
        let result = result.filter(|(var, _)| kinds(var).overlaps(Kinds::VAR)).max_by_key(|(var, _)| is_unbound(var));
        demands.integers.retain(|var| result.is_none_or(|(own, _)| own != *var));
        if demands.integers.iter().any(|var| is_unbound(var) || !kinds(var).overlaps(Kinds::INTEGER)) {
            return self.post(s, solver, args, base);
        }
        let open_result = result.map(|(var, _)| var).filter(|var| !is_unbound(var));
        let may_leave = open_result.is_some() || demands.integers.iter().any(|var| !kinds(var).within(Kinds::INTEGER));

        let general = self.cold_state(&s);
        let value = |this: &mut Self, s: &mut State, var: Var| this.value_of_variable(s, base + var.0 as usize);
        let mut goes_on = demands.integers.iter().all(|var| {
            let value = value(self, &mut s, *var);
            self.test(&mut s, value, Kinds::INTEGER, general.block)
        });
        if let Some(var) = open_result.filter(|_| goes_on) {
            let (value, mut bound) = (value(self, &mut s, var), s.at(self.new_block(s.cold)));
            let mut ends = Vec::from_iter(self.test(&mut s, value, Kinds::VAR, bound.block).then(|| s.clone()));
            ends.extend(self.test(&mut bound, value, Kinds::INTEGER, general.block).then_some(bound));
            goes_on = self.merge(ends).map(|merged| s = merged).is_some();
        }
        let is_not_zero = Primitive::Compare(Outcomes::UNEQUAL);
        goes_on = goes_on
            && demands.divisors.into_iter().all(|own| self.primitive(&mut s, is_not_zero, &[own, Term::Int(0)], base))
            && match result {
                Some((var, other)) => self.primitive(&mut s, Primitive::Is, &[Term::Var(var), other.clone()], base),
                None => self.primitive(&mut s, Primitive::Compare(outcomes), &[left, right], base),
            };
        let mut states = Vec::from_iter(goes_on.then_some(s));
        if may_leave {
            self.wakes += 1;
            states.extend(self.post(general, solver, args, base));
        }
        states
    }

    fn post(&mut self, mut s: State, solver: u32, args: &[Term], base: usize) -> Vec<State> {
        Vec::from_iter(self.builtin(&mut s, solver, args, base).then_some(s))
    }
}
