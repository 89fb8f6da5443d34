//! Simplifying a linear constraint, and choosing how to enforce it.

use crate::Word;
use crate::fd::int::Int;
use crate::fd::propagator::Kind;
use crate::fd::propagators::different::Apart;
use crate::fd::propagators::linear::{self, bounds_of, limit_term, solution};
use crate::fd::propagators::sum::{LONGEST_SUM, Relation, SHARES_HOLES, Sum, TERMS};
use crate::fd::solver::{MAX_NATURAL, Outcome, Solver, require};
use crate::fd::unifying::merge;
use crate::fd::variable::{Var, field};
use crate::fd::watchers::Watch;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A coefficient, and either a variable of the program or a record. A plain variable gets a record only if it needs one.
pub type Term = (Int, Word);
pub type Terms = SmallVec<[Term; 6]>;

/// How many terms each part of a long sum has.
const PARTIAL_SUM: usize = 12;

/// The sum of the terms and the constant.
#[derive(Default)]
pub struct Linear {
    pub terms: Terms,
    pub constant: Int,
}

/// What an equation does about the holes of its last two variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Bounds,
    /// They are shared when a bound moves, as in SWI-Prolog.
    Holes,
    /// They are shared at once.
    Domains,
}

fn record_of(s: &mut Solver, operand: Word) -> Outcome<Var> {
    if operand.is_compound() { Ok(Var::of(operand)) } else { s.variable(operand) }
}

impl Linear {
    pub fn of(terms: &[(i64, Var)], constant: Int) -> Linear {
        Linear { terms: terms.iter().map(|(factor, var)| (Int::small(*factor), var.word())).collect(), constant }
    }

    pub fn scale(&mut self, by: Int) {
        self.terms.iter_mut().for_each(|term| term.0 = term.0 * by);
        self.constant = self.constant * by;
    }

    /// Leaves one term for each variable that is not fixed and does not cancel.
    fn simplify(&mut self, s: &mut Solver) -> Outcome {
        let (mut positions, mut kept) = (FxHashMap::default(), 0);
        let (is_long, terms) = (self.terms.len() > LONGEST_SUM, &mut self.terms[..]);
        for index in 0..terms.len() {
            let (factor, mut operand) = (terms[index].0, terms[index].1.deref());
            if !operand.is_var() || s.work.is_gnu && terms.len() > 1 || s.m.domain_of(operand).is_some() {
                let var = record_of(s, operand)?;
                if var.is_fixed() {
                    self.constant = self.constant + factor * var.min();
                    continue;
                }
                operand = var.word();
            }
            let position = match is_long {
                true => *positions.entry(operand).or_insert(kept),
                false => terms[..kept].iter().position(|term| term.1 == operand).unwrap_or(kept),
            };
            terms[position] = (if position < kept { terms[position].0 + factor } else { factor }, operand);
            kept = kept.max(position + 1);
        }
        self.terms.truncate(kept);
        if self.terms.iter().any(|term| term.0.is_zero()) {
            // A variable that cancels must still be an integer.
            self.terms.iter().filter(|term| term.0.is_zero()).try_for_each(|term| record_of(s, term.1).map(drop))?;
            self.terms.retain(|term| !term.0.is_zero());
        }
        Ok(())
    }

    /// A variable that equals it.
    pub fn into_variable(mut self, s: &mut Solver) -> Outcome<Var> {
        self.simplify(s)?;
        match self.terms[..] {
            [] => s.constant(self.constant),
            [(factor, operand)] if factor == Int::ONE && self.constant.is_zero() => record_of(s, operand),
            _ => {
                let terms = self.records(s)?;
                total(s, terms, self.constant, Strength::usual(s))
            }
        }
    }

    fn records(&self, s: &mut Solver) -> Outcome<Records> {
        let mut records = Records::with_capacity(self.terms.len() + 1);
        for &(factor, operand) in &self.terms {
            records.push((factor, record_of(s, operand)?));
        }
        Ok(records)
    }

    /// Posts that it stands in the relation to 0, or that `truth` tells whether it does.
    pub fn post(
        mut self,
        s: &mut Solver,
        mut relation: Relation,
        mut truth: Option<Var>,
        strength: Strength,
    ) -> Outcome {
        if truth.take_if(|truth| truth.is_fixed()).is_some_and(|truth| truth.low() == 0) {
            relation = self.negate(relation);
        }
        self.simplify(s)?;
        let mut limit = -self.constant;
        let divisor = self
            .terms
            .iter()
            .fold(Int::ZERO, |divisor, term| if divisor == Int::ONE { divisor } else { term.0.gcd(divisor) });
        if divisor > Int::ONE {
            if relation != Relation::AtMost && !limit.div_rem(divisor).1.is_zero() {
                self.records(s)?;
                return conclude(s, truth, relation == Relation::Unequal);
            }
            self.terms.iter_mut().for_each(|term| term.0 = term.0.div_rem(divisor).0);
            limit = limit.div_floor(divisor);
        }
        match (&self.terms[..], relation, truth) {
            ([], Relation::AtMost, _) => conclude(s, truth, !limit.is_negative()),
            ([], ..) => conclude(s, truth, limit.is_zero() == (relation == Relation::Equal)),
            (&[(sign, operand)], Relation::Equal, None) if operand.is_var() => {
                let value = sign * limit;
                require(!s.work.is_gnu || (Int::ZERO..=MAX_NATURAL).contains(&value))?;
                s.word(value).and_then(|value| require(s.m.unify(operand, value)))
            }
            (&[(sign, operand)], ..) => {
                record_of(s, operand).and_then(|var| restrict(s, (sign, var), relation, limit, truth))
            }
            (&[(a, x), (b, y)], Relation::Equal, None) if limit.is_zero() && a == -b => identify(s, x, y),
            (&[(a, x), (b, y)], Relation::Unequal, None) if a == -b && Apart::allows(limit) => {
                let (x, y) = (record_of(s, x)?, record_of(s, y)?);
                Apart::post(s, x, y, (a * limit).saturated())
            }
            _ => self.records(s).and_then(|terms| post_sum(s, terms, relation, limit, truth, strength)),
        }
    }

    fn negate(&mut self, relation: Relation) -> Relation {
        match relation {
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::AtMost => {
                self.scale(Int::MINUS_ONE);
                self.constant = self.constant.next();
                relation
            }
        }
    }
}

impl Strength {
    pub fn usual(s: &Solver) -> Strength {
        if s.work.is_gnu { Strength::Bounds } else { Strength::Holes }
    }
}

fn conclude(s: &mut Solver, truth: Option<Var>, holds: bool) -> Outcome {
    truth.map_or(require(holds), |truth| s.decide(truth, holds))
}

/// For one term, whose coefficient is 1 or -1.
fn restrict(s: &mut Solver, (sign, var): (Int, Var), relation: Relation, limit: Int, truth: Option<Var>) -> Outcome {
    let value = solution(sign, limit).unwrap_or_default();
    let Some(truth) = truth else {
        return match relation {
            Relation::Equal => s.fix(var, value),
            Relation::Unequal => s.remove(var, value),
            Relation::AtMost => limit_term(s, sign, var, limit),
        };
    };
    let (kind, operand, if_passed, watch) = match relation {
        Relation::AtMost if sign.is_negative() => (Kind::IsAtMost, value.previous(), false, Watch::Bounds),
        Relation::AtMost => (Kind::IsAtMost, value, true, Watch::Bounds),
        _ => (Kind::IsValue, value, relation == Relation::Equal, Watch::Domain),
    };
    let parameters = [s.word(operand)?, Word::int(i64::from(if_passed))];
    s.post(kind, &parameters, &[var, truth], watch).map(drop)
}

/// Makes two operands one variable.
pub fn identify(s: &mut Solver, x: Word, y: Word) -> Outcome {
    let owner = |operand: Word| if operand.is_var() { operand } else { Var::of(operand).0.get(field::OWNER) };
    let (x, y) = if owner(y) == Word::ZERO { (y, x) } else { (x, y) };
    match owner(x) {
        Word::ZERO if y.is_var() => s.adopt(y, Var::of(x)).map(drop),
        Word::ZERO => merge(s, Var::of(x), Var::of(y)),
        own => {
            if x.is_var() && y.is_var() {
                s.variable(y)?;
            }
            require(s.m.unify(own, owner(y)))
        }
    }
}

type Records = SmallVec<[(Int, Var); 6]>;

/// A new variable for the sum of the terms and the constant.
fn total(s: &mut Solver, mut terms: Records, constant: Int, strength: Strength) -> Outcome<Var> {
    let (low, high) = bounds_of(terms.iter().copied());
    let total = s.auxiliary((low + constant, high + constant))?;
    terms.push((Int::MINUS_ONE, total));
    post_sum(s, terms, Relation::Equal, -constant, None, strength).map(|()| total)
}

fn post_sum(
    s: &mut Solver,
    mut terms: Records,
    relation: Relation,
    mut limit: Int,
    truth: Option<Var>,
    strength: Strength,
) -> Outcome {
    while terms.len() > LONGEST_SUM {
        let partial = |part: &[(Int, Var)]| Ok((Int::ONE, total(s, part.into(), Int::ZERO, strength)?));
        terms = terms.chunks(PARTIAL_SUM).map(partial).collect::<Outcome<_>>()?;
    }
    // The shapes that have propagators of their own start with their positive terms.
    if terms.len() <= 3
        && (truth.is_none() || relation == Relation::AtMost)
        && terms.iter().all(|term| term.0.abs() == Int::ONE)
    {
        if relation == Relation::Equal && terms.iter().filter(|term| term.0.is_negative()).count() > 1 {
            terms.iter_mut().for_each(|term| term.0 = -term.0);
            limit = -limit;
        }
        if relation == Relation::Equal && terms.len() == 2 {
            let sign = if terms.iter().any(|term| term.0.is_negative()) { Int::ONE } else { Int::MINUS_ONE };
            terms.push((sign, s.constant(Int::ZERO)?));
        }
        if let Some(negative) = terms.iter().position(|term| term.0.is_negative()) {
            terms[negative..].rotate_left(1);
        }
    }
    let flags = relation as i64 | if strength == Strength::Bounds { 0 } else { SHARES_HOLES };
    let parameters = [truth.map_or(Word::ZERO, Var::word), Word::int(flags), s.word(limit)?];
    let sum = Sum(s.new_propagator(Kind::Linear, &parameters, TERMS + 2 * terms.len())?);
    let watch = match relation {
        Relation::AtMost => Watch::Bounds,
        Relation::Unequal if truth.is_none() => Watch::Fix,
        _ if strength == Strength::Domains || truth.is_some() && terms.len() == 2 => Watch::Domain,
        _ => Watch::Bounds,
    };
    for (index, &(factor, var)) in terms.iter().enumerate() {
        sum.0.init(TERMS + 2 * index, s.word(factor)?);
        sum.0.init(TERMS + 2 * index + 1, var.word());
        s.watch(var, watch, sum.0)?;
    }
    truth.map_or(Ok(()), |truth| s.watch(truth, Watch::Fix, sum.0))?;
    s.schedule(sum.0);
    let is_heavy = || terms.iter().any(|(_, var)| var.weight() > 1);
    if relation == Relation::Equal && truth.is_none() && is_heavy() { linear::share_holes(s, sum) } else { Ok(()) }
}
