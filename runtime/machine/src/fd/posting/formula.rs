//! Comparisons, and the connectives that combine them.

use super::expression::{Reader, gate, refusal, unwrapped};
use super::sums::{Linear, Strength};
use crate::Word;
use crate::fd::block::Block;
use crate::fd::int::Int;
use crate::fd::propagator::Kind;
use crate::fd::propagators::sum::Relation;
use crate::fd::propagators::truth::connective::{AND, EQUIVALENT, IMPLIED, IMPLIES, OR, not};
use crate::fd::ranges::{self, Walk};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::spans::Spans;
use crate::fd::variable::Var;
use crate::fd::watchers::Watch;
use smallvec::{SmallVec, smallvec};
use tllp_syntax::{Atom, atom};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    /// GNU Prolog's `#=#`.
    FullyEqual,
}

impl Comparison {
    pub fn named(name: Atom) -> Option<Comparison> {
        Some(match name.name() {
            "#=" => Comparison::Equal,
            "#=#" => Comparison::FullyEqual,
            "#\\=" | "#\\=#" => Comparison::Unequal,
            "#<" | "#<#" => Comparison::Less,
            "#>" | "#>#" => Comparison::Greater,
            "#=<" | "#=<#" => Comparison::AtMost,
            "#>=" | "#>=#" => Comparison::AtLeast,
            _ => return None,
        })
    }

    fn negated(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::FullyEqual => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtMost => Comparison::Greater,
            Comparison::AtLeast => Comparison::Less,
        }
    }

    /// Posts it for the difference of its sides.
    pub fn post(self, s: &mut Solver, mut difference: Linear, truth: Option<Var>) -> Outcome {
        if matches!(self, Comparison::Greater | Comparison::AtLeast) {
            difference.scale(Int::MINUS_ONE);
        }
        if matches!(self, Comparison::Less | Comparison::Greater) {
            difference.constant = difference.constant.next();
        }
        let (relation, strength) = match self {
            Comparison::Equal => (Relation::Equal, Strength::usual(s)),
            Comparison::FullyEqual => (Relation::Equal, Strength::Domains),
            Comparison::Unequal => (Relation::Unequal, Strength::usual(s)),
            _ => (Relation::AtMost, Strength::Bounds),
        };
        difference.post(s, relation, truth, strength)
    }
}

fn read_difference(s: &mut Solver, left: Word, right: Word, is_reified: bool) -> Outcome<Reader> {
    let mut reader = Reader::default();
    reader.conditions = is_reified.then(Vec::new);
    reader.add(s, Int::ONE, left)?;
    reader.add(s, Int::MINUS_ONE, right)?;
    Ok(reader)
}

pub fn compare(s: &mut Solver, comparison: Comparison, left: Word, right: Word) -> Outcome {
    // As two disequalities, a distance needs no variable of its own.
    for (side, other) in [(left, right), (right, left)] {
        if comparison == Comparison::Unequal
            && let Some((distance, [inner])) =
                other.as_int().filter(|value| *value >= 0).zip(side.matching(atom!("abs")))
        {
            let sum = read_difference(s, inner, Word::ZERO, false)?.sum;
            for distance in [distance, -distance] {
                comparison.post(
                    s,
                    Linear { terms: sum.terms.clone(), constant: sum.constant - Int::small(distance) },
                    None,
                )?;
            }
            return Ok(());
        }
    }
    let difference = read_difference(s, left, right, false)?.sum;
    comparison.post(s, difference, None)
}

/// What the truth of a formula must be.
#[derive(Clone, Copy)]
enum Target {
    Known(bool),
    /// That of this variable, or its opposite.
    Tied(Var, bool),
}

impl Target {
    fn opposite(self) -> Target {
        match self {
            Target::Known(holds) => Target::Known(!holds),
            Target::Tied(truth, is_same) => Target::Tied(truth, !is_same),
        }
    }

    fn variable(self, s: &mut Solver) -> Outcome<(Var, bool)> {
        match self {
            Target::Known(holds) => Ok((s.constant(Int::ONE)?, holds)),
            Target::Tied(truth, is_same) => Ok((truth, is_same)),
        }
    }

    fn connect(self, s: &mut Solver, results: u8, left: Var, right: Var) -> Outcome {
        let (truth, is_same) = self.variable(s)?;
        gate(s, if is_same { results } else { not(results) }, [left, right, truth])
    }
}

fn connective_named(name: Atom) -> Option<u8> {
    Some(match name.name() {
        "#/\\" => AND,
        "#\\/" => OR,
        "#==>" => IMPLIES,
        "#<==" => IMPLIED,
        "#<==>" | "#<=>" => EQUIVALENT,
        "#\\" | "##" | "#\\<=>" => not(EQUIVALENT),
        "#\\/\\" => not(AND),
        "#\\\\/" => not(OR),
        "#\\==>" => not(IMPLIES),
        _ => return None,
    })
}

type Agenda = SmallVec<[(Word, Target); 4]>;

pub fn post(s: &mut Solver, formula: Word) -> Outcome {
    if let Some((subject, values)) = alternative_values(formula) {
        let var = s.variable(subject)?;
        return s.keep(var, &values);
    }
    let (mut agenda, mut walk): (Agenda, _) = (smallvec![(formula, Target::Known(true))], Walk::over(formula));
    while let Some((part, target)) = agenda.pop() {
        s.on_heap(|m| walk.step(m, agenda.len()))?;
        take_apart(s, part, target, &mut agenda)?;
    }
    Ok(())
}

/// The variable and the values of `X #= 1 #\/ X #= 3 #\/ ...`.
fn alternative_values(formula: Word) -> Option<(Word, Spans)> {
    const MOST: usize = 1 << 16;
    let (mut pending, mut subject, mut values) = (Vec::from(formula.matching::<2>(atom!("#\\/"))?), None, Vec::new());
    while let Some(part) = pending.pop().filter(|_| values.len() + pending.len() < MOST) {
        if let Some(sides) = part.matching::<2>(atom!("#\\/")) {
            pending.extend(sides);
            continue;
        }
        let [left, right] = part.matching(atom!("#="))?;
        let (var, value) = if left.is_var() { (left, right) } else { (right, left) };
        (var.is_var() && value.is_integer() && *subject.get_or_insert(var) == var).then_some(())?;
        values.push((Int::of(value), Int::of(value)));
        if pending.is_empty() {
            return Some((var, Spans::union_of(&mut values)));
        }
    }
    None
}

/// The variable of a formula that is one, or is 0 or 1.
fn as_boolean(s: &mut Solver, formula: Word) -> Outcome<Option<Var>> {
    let term = match unwrapped(formula.deref()) {
        Some(inner) => inner,
        None if formula.deref().is_var() || matches!(formula.deref().as_int(), Some(0 | 1)) => formula,
        None => return Ok(None),
    };
    let var = s.variable(term)?;
    s.within(var, (Int::ZERO, Int::ONE)).map(|()| Some(var))
}

fn operand(s: &mut Solver, formula: Word, agenda: &mut Agenda) -> Outcome<Var> {
    if let Some(var) = as_boolean(s, formula)? {
        return Ok(var);
    }
    let truth = s.new_boolean()?;
    agenda.push((formula, Target::Tied(truth, true)));
    Ok(truth)
}

fn take_apart(s: &mut Solver, formula: Word, mut target: Target, agenda: &mut Agenda) -> Outcome {
    if let Target::Tied(truth, is_same) = target
        && truth.is_fixed()
    {
        target = Target::Known((truth.low() == 1) == is_same);
    }
    if let Some(var) = as_boolean(s, formula)? {
        return if let Target::Known(holds) = target { s.decide(var, holds) } else { target.connect(s, AND, var, var) };
    } else if let Some([inner]) = formula.matching(atom!("#\\")) {
        agenda.push((inner, target.opposite()));
        return Ok(());
    }
    if let Some((name, args)) = formula.as_compound().filter(|(_, args)| args.len() == 2) {
        let (left, right) = (args.get(0), args.get(1));
        if let Some(comparison) = Comparison::named(name) {
            return reify_comparison(s, comparison, left, right, target);
        } else if let Some(results) = connective_named(name) {
            return connect(s, results, [left, right], target, agenda);
        } else if matches!(name.name(), "in" | "in_set") {
            return reify_membership(s, left, right, target);
        } else if name == atom!("tuples_in") {
            agenda.push((s.on_heap(|m| super::globals::tuples_as_formula(m, left, right))?, target));
            return Ok(());
        }
    }
    Err(refusal(s, formula, "fd_bool_evaluable", "clpfd_reifiable_expression"))
}

fn connect(s: &mut Solver, results: u8, [left, right]: [Word; 2], target: Target, agenda: &mut Agenda) -> Outcome {
    if let Target::Known(holds) = target {
        let allowed = if holds { results } else { not(results) };
        if allowed.is_power_of_two() {
            let pair = allowed.trailing_zeros();
            agenda.extend([(right, Target::Known(pair & 1 != 0)), (left, Target::Known(pair & 2 != 0))]);
            return Ok(());
        } else if allowed == EQUIVALENT || allowed == not(EQUIVALENT) {
            for (negated, other) in [(left, right), (right, left)] {
                if let Some([inner]) = negated.matching(atom!("#\\")).filter(|[inner]| inner.is_var()) {
                    return connect(s, not(results), [inner, other], target, agenda);
                }
            }
            let (truth, other) = match (as_boolean(s, left)?, as_boolean(s, right)?) {
                (Some(_), Some(_)) if allowed == EQUIVALENT => {
                    return require(s.m.unify(unwrapped(left).unwrap_or(left), unwrapped(right).unwrap_or(right)));
                }
                (_, Some(truth)) => (truth, left),
                _ => (operand(s, left, agenda)?, right),
            };
            agenda.push((other, Target::Tied(truth, allowed == EQUIVALENT)));
            return Ok(());
        }
    }
    let (right, left) = (operand(s, right, agenda)?, operand(s, left, agenda)?);
    target.connect(s, results, left, right)
}

fn reify_comparison(s: &mut Solver, comparison: Comparison, left: Word, right: Word, target: Target) -> Outcome {
    if let Target::Known(true) = target {
        return compare(s, comparison, left, right);
    }
    let reader = read_difference(s, left, right, true)?;
    let conditions = reader.conditions.unwrap_or_default();
    let Some((last, others)) = conditions.split_last() else {
        let (truth, is_same) = target.variable(s)?;
        return if is_same { comparison } else { comparison.negated() }.post(s, reader.sum, Some(truth));
    };
    let mut truth = s.new_boolean()?;
    comparison.post(s, reader.sum, Some(truth))?;
    for condition in others {
        let both = s.new_boolean()?;
        gate(s, AND, [*condition, std::mem::replace(&mut truth, both), both])?;
    }
    target.connect(s, AND, *last, truth)
}

fn reify_membership(s: &mut Solver, subject: Word, range: Word, target: Target) -> Outcome {
    let (var, set) = (s.variable(subject)?, s.on_heap(|m| ranges::read(m, range))?);
    let (truth, is_same) = target.variable(s)?;
    let ends = (0..2 * set.len()).map(|end| if end % 2 == 0 { set[end / 2].0 } else { set[end / 2].1 });
    let parameters = [s.on_heap(|m| Block::of_ints(m, ends))?.word(), Word::int(i64::from(is_same))];
    s.post(Kind::IsMember, &parameters, &[var, truth], Watch::Domain).map(drop)
}

/// Compares a weighted sum of variables with an expression.
pub fn scalar_product(
    s: &mut Solver,
    terms: impl Iterator<Item = (Int, Word)>,
    how: Comparison,
    right: Word,
) -> Outcome {
    let mut reader = Reader::default();
    for (factor, term) in terms {
        let term = unwrapped(term).unwrap_or(term);
        if !term.is_var() && !term.is_integer() {
            s.variable(term)?;
        }
        reader.sum.terms.push((factor, term));
    }
    reader.add(s, Int::MINUS_ONE, right)?;
    how.post(s, reader.sum, None)
}
