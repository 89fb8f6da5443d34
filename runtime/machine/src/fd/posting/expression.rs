//! Reading an arithmetic expression as a linear one. Each part that is not linear gets a variable and a propagator.

use super::sums::{Linear, Strength};
use crate::fd::int::Int;
use crate::fd::propagator::Kind;
use crate::fd::propagators::operation::{OPERATIONS, Operation};
use crate::fd::propagators::sum::Relation;
use crate::fd::propagators::truth::connective;
use crate::fd::ranges::Walk;
use crate::fd::solver::{Failed, Outcome, Solver};
use crate::fd::spans::ALL;
use crate::fd::variable::Var;
use crate::fd::watchers::Watch;
use crate::{Error, Word};
use smallvec::SmallVec;
use tllp_syntax::{Atom, atom};

/// A shift by a constant of at most this is a product or a quotient.
const LONGEST_LINEAR_SHIFT: Int = Int::small(1 << 10);

#[derive(Clone, Copy)]
enum Function {
    Plain(Operation),
    /// A quotient that leaves no remainder.
    Exact,
    /// GNU Prolog's `quot_rem/3`, whose last argument is the remainder.
    WithRemainder(Word),
}

enum Task {
    /// Adds this multiple of the expression to the innermost sum.
    Add(Int, Word),
    /// Starts the sum of an operand.
    Open,
    /// Adds this multiple of a function of the two innermost sums to the one outside them.
    Apply(Int, Function),
}

#[derive(Default)]
pub struct Reader {
    pub sum: Linear,
    /// In a reified constraint: variables that are 1 where its partial functions have values.
    pub conditions: Option<Vec<Var>>,
    outer: Vec<Linear>,
    tasks: SmallVec<[Task; 4]>,
}

/// Takes away `#` or `?`, which say that their argument is a variable or an integer.
pub fn unwrapped(term: Word) -> Option<Word> {
    term.matching(atom!("#")).or_else(|| term.matching(atom!("?"))).map(|[inner]| inner)
}

pub fn gate(s: &mut Solver, results: u8, vars: [Var; 3]) -> Outcome {
    s.post(Kind::Logic, &[Word::int(results.into())], &vars, Watch::Fix).map(drop)
}

fn function(s: &mut Solver, operation: Operation, vars: [Var; 3]) -> Outcome {
    let watch = if matches!(operation, Operation::Abs | Operation::Min | Operation::Max) {
        Watch::Domain
    } else {
        Watch::Bounds
    };
    s.post(Kind::Function, &[Word::int(operation as i64)], &vars, watch).map(drop)
}

fn result(s: &mut Solver, operation: Operation, x: Var, y: Var) -> Outcome<Var> {
    let result = s.auxiliary(ALL)?;
    function(s, operation, [x, y, result]).map(|()| result)
}

/// A variable that tells whether `sign * Var + constant` stands in the relation to 0.
fn truth_of(s: &mut Solver, term: (i64, Var), constant: i64, relation: Relation) -> Outcome<Var> {
    let truth = s.new_boolean()?;
    Linear::of(&[term], Int::small(constant)).post(s, relation, Some(truth), Strength::Bounds).map(|()| truth)
}

impl Reader {
    /// Adds a multiple of the expression to the sum.
    pub fn add(&mut self, s: &mut Solver, factor: Int, expression: Word) -> Outcome {
        let (mut walk, mut next) = (Walk::over(expression), Some((factor, expression)));
        loop {
            while let Some((factor, term)) = next {
                s.on_heap(|m| walk.step(m, self.sum.terms.len() + self.tasks.len()))?;
                next = self.take_apart(s, factor, term)?;
            }
            match self.tasks.pop() {
                None => return Ok(()),
                Some(Task::Add(factor, term)) => next = Some((factor, term)),
                Some(Task::Open) => self.outer.push(std::mem::take(&mut self.sum)),
                Some(Task::Apply(factor, function)) => {
                    let [right, left] =
                        [(); 2].map(|()| std::mem::replace(&mut self.sum, self.outer.pop().unwrap_or_default()));
                    let mut value = self.apply(s, function, left, right)?;
                    value.scale(factor);
                    self.sum.terms.extend_from_slice(&value.terms);
                    self.sum.constant = self.sum.constant + value.constant;
                }
            }
        }
    }

    /// Gives the part to go on with, if there is one.
    #[inline(always)]
    fn take_apart(&mut self, s: &mut Solver, factor: Int, term: Word) -> Outcome<Option<(Int, Word)>> {
        if term.is_var() {
            self.sum.terms.push((factor, term));
            return Ok(None);
        } else if term.is_integer() {
            self.sum.constant = self.sum.constant + factor * Int::of(term);
            return Ok(None);
        }
        let Some((name, args)) = term.as_compound().filter(|(_, args)| args.len() == 2) else {
            return self.take_apart_other(s, factor, term);
        };
        let (left, right) = (args.get(0), args.get(1));
        match name {
            Atom::PLUS => self.tasks.push(Task::Add(factor, right)),
            Atom::MINUS => self.tasks.push(Task::Add(-factor, right)),
            Atom::STAR if left.is_integer() => return Ok(Some((factor * Int::of(left), right))),
            Atom::STAR if right.is_integer() => return Ok(Some((factor * Int::of(right), left))),
            _ => return self.take_apart_other(s, factor, term),
        }
        Ok(Some((factor, left)))
    }

    fn take_apart_other(&mut self, s: &mut Solver, factor: Int, term: Word) -> Outcome<Option<(Int, Word)>> {
        if let Some(inner) = unwrapped(term) {
            let is_fit = inner.is_var() || inner.is_integer();
            return if is_fit { Ok(Some((factor, inner))) } else { Err(s.raise(Error::wrong_type("integer", inner))) };
        }
        let Some((name, args)) = term.as_compound() else { return Err(refuse(s, term)) };
        let function = match (name.name(), args.len(), s.work.is_gnu) {
            ("-", 1, _) => return Ok(Some((-factor, args.get(0)))),
            ("+", 1, true) => return Ok(Some((factor, args.get(0)))),
            ("\\", 1, _) => {
                self.sum.constant = self.sum.constant - factor;
                return Ok(Some((-factor, args.get(0))));
            }
            ("dist", 2, true) => {
                let difference = [Task::Add(Int::ONE, args.get(0)), Task::Add(Int::MINUS_ONE, args.get(1)), Task::Open];
                self.tasks.extend([Task::Apply(factor, Function::Plain(Operation::Abs)), Task::Open]);
                self.tasks.extend(difference);
                return Ok(None);
            }
            ("/", 2, true) | ("rdiv", 2, _) => Function::Exact,
            ("**", 2, true) => Function::Plain(Operation::Power),
            ("quot_rem", 3, true) => Function::WithRemainder(args.get(2)),
            (name, arity, _) => match OPERATIONS.iter().find(|known| known.1 == name && known.0.arity() == arity) {
                Some((operation, _)) => Function::Plain(*operation),
                None => return Err(refuse(s, term)),
            },
        };
        let right = if args.len() > 1 { args.get(1) } else { Word::ZERO };
        self.tasks.extend([Task::Apply(factor, function), Task::Add(Int::ONE, right), Task::Open]);
        self.outer.push(std::mem::take(&mut self.sum));
        Ok(Some((Int::ONE, args.get(0))))
    }

    fn apply(&mut self, s: &mut Solver, function: Function, mut left: Linear, mut right: Linear) -> Outcome<Linear> {
        let Function::Plain(mut operation) = function else { return self.divide(s, function, left, right) };
        let [x, y] = [&left, &right].map(|operand| operand.terms.is_empty().then_some(operand.constant));
        if let (Some(x), Some(y)) = (x, y) {
            let value = s.on_heap(|m| operation.apply(m, x, y))?;
            if value.is_none() {
                self.conditions.as_mut().ok_or(Failed)?.push(s.constant(Int::ZERO)?);
            }
            return Ok(Linear::of(&[], value.unwrap_or_default()));
        }
        if let (Operation::ShiftLeft | Operation::ShiftRight, Some(distance)) = (operation, y)
            && (Int::ZERO..=LONGEST_LINEAR_SHIFT).contains(&distance)
        {
            right.constant = s.on_heap(|m| Operation::ShiftLeft.apply(m, Int::ONE, distance))?.unwrap_or_default();
            operation = if operation == Operation::ShiftLeft { Operation::Times } else { Operation::Floor };
        }
        if operation == Operation::Times && (x.is_some() || y.is_some()) {
            if x.is_some() {
                std::mem::swap(&mut left, &mut right);
            }
            left.scale(right.constant);
            return Ok(left);
        }
        let (x, y) = (left.into_variable(s)?, right.into_variable(s)?);
        let (x, y) = self.made_total(s, operation, x, y)?;
        Ok(Linear::of(&[(1, result(s, operation, x, y)?)], Int::ZERO))
    }

    fn divide(&mut self, s: &mut Solver, how: Function, left: Linear, right: Linear) -> Outcome<Linear> {
        let (x, y) = (left.into_variable(s)?, right.into_variable(s)?);
        let (x, y) = self.made_total(s, Operation::Quotient, x, y)?;
        let quotient = result(s, Operation::Quotient, x, y)?;
        let wanted = match how {
            Function::WithRemainder(rest) => s.variable(rest)?,
            _ => s.constant(Int::ZERO)?,
        };
        match &mut self.conditions {
            None if wanted.value() == Some(Int::ZERO) => function(s, Operation::Times, [quotient, y, x])?,
            None => function(s, Operation::Rem, [x, y, wanted])?,
            Some(conditions) => {
                let (rest, agrees) = (result(s, Operation::Rem, x, y)?, s.new_boolean()?);
                Linear::of(&[(1, rest), (-1, wanted)], Int::ZERO).post(
                    s,
                    Relation::Equal,
                    Some(agrees),
                    Strength::Bounds,
                )?;
                conditions.push(agrees);
            }
        }
        Ok(Linear::of(&[(1, quotient)], Int::ZERO))
    }

    /// In a reified constraint: operands that are these where the function has a value, and harmless elsewhere.
    fn made_total(&mut self, s: &mut Solver, operation: Operation, x: Var, y: Var) -> Outcome<(Var, Var)> {
        let Some(conditions) = &mut self.conditions else { return Ok((x, y)) };
        let (is_defined, operands) = match operation {
            _ if operation.divides() && y.contains(Int::ZERO) => {
                let is_defined = truth_of(s, (1, y), 0, Relation::Unequal)?;
                (is_defined, (x, Linear::of(&[(1, y), (-1, is_defined)], Int::ONE).into_variable(s)?))
            }
            Operation::Power if y.min().is_negative() => {
                let (magnitude, is_defined) = (result(s, Operation::Abs, x, x)?, s.new_boolean()?);
                let is_unit = truth_of(s, (1, magnitude), -1, Relation::Equal)?;
                let is_natural = truth_of(s, (-1, y), 0, Relation::AtMost)?;
                gate(s, connective::OR, [is_unit, is_natural, is_defined])?;
                (is_defined, (x, result(s, Operation::Times, y, is_defined)?))
            }
            Operation::Msb | Operation::Lsb | Operation::Popcount => {
                let least = i64::from(operation != Operation::Popcount);
                let floor = s.constant(Int::small(least))?;
                (truth_of(s, (-1, x), least, Relation::AtMost)?, (result(s, Operation::Max, x, floor)?, y))
            }
            _ => return Ok((x, y)),
        };
        conditions.push(is_defined);
        Ok(operands)
    }
}

/// The error for a term that is neither an expression nor a formula.
pub fn refusal(s: &mut Solver, term: Word, gnu_type: &str, domain: &str) -> Failed {
    let error = match term.as_callable() {
        _ if !s.work.is_gnu => Error::domain(domain, term),
        Some((name, args)) => Error::wrong_type(gnu_type, s.m.indicator(name, args.len())),
        None => Error::wrong_type(gnu_type, term),
    };
    s.raise(error)
}

fn refuse(s: &mut Solver, term: Word) -> Failed {
    refusal(s, term, "fd_evaluable", "clpfd_expression")
}
