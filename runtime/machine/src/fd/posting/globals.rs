//! The constraints on lists of variables.

use super::sums::{Linear, Strength};
use crate::fd::block::Block;
use crate::fd::int::Int;
use crate::fd::propagator::Kind;
use crate::fd::propagators::different::post_all_different;
use crate::fd::propagators::sum::Relation;
use crate::fd::propagators::{lookup, order};
use crate::fd::solver::{Failed, Outcome, Solver, require};
use crate::fd::spans::Spans;
use crate::fd::variable::{Sort, Var};
use crate::fd::watchers::Watch;
use crate::{Error, Machine, Result, Word, expect};
use tllp_syntax::{Atom, atom};

pub fn variables(s: &mut Solver, list: Word) -> Outcome<Vec<Var>> {
    s.check(expect::list(list))?.into_iter().map(|item| s.variable(item)).collect()
}

pub fn integer(term: Word) -> Result<Int> {
    if term.is_integer() { Ok(Int::of(term)) } else { Err(Error::expected("integer", term)) }
}

pub fn integers(list: Word) -> Result<Vec<Int>> {
    expect::list(list)?.into_iter().map(integer).collect()
}

pub fn all_different(s: &mut Solver, list: Word) -> Outcome {
    variables(s, list).and_then(|vars| post_all_different(s, &vars, false))
}

pub fn all_distinct(s: &mut Solver, list: Word) -> Outcome {
    let vars = variables(s, list)?;
    s.post(Kind::Distinct, &[], &vars, Watch::Domain)?;
    post_all_different(s, &vars, true)
}

pub fn circuit(s: &mut Solver, list: Word) -> Outcome {
    let vars = variables(s, list)?;
    if vars.is_empty() {
        return Ok(());
    }
    vars.iter().try_for_each(|var| s.within(*var, (Int::ONE, Int::count(vars.len()))))?;
    if vars.len() > 1 {
        vars.iter().zip(1..).try_for_each(|(var, own)| s.remove(*var, Int::small(own)))?;
    }
    s.post(Kind::Circuit, &[], &vars, Watch::Domain)?;
    post_all_different(s, &vars, true)
}

pub fn element(s: &mut Solver, index: Word, list: Word, value: Word) -> Outcome {
    let (entries, index, value) = (variables(s, list)?, s.variable(index)?, s.variable(value)?);
    s.within(index, (Int::ONE, Int::count(entries.len())))?;
    s.post(Kind::Element, &[], &[&[index, value], &entries[..]].concat(), Watch::Domain).map(drop)
}

pub fn tuples_in(s: &mut Solver, tuples: Word, relation: Word) -> Outcome {
    let tuples: Vec<_> =
        s.check(expect::list(tuples))?.into_iter().map(|tuple| variables(s, tuple)).collect::<Outcome<_>>()?;
    let (mut values, mut rows) = (Vec::new(), Vec::new());
    for row in s.check(expect::list(relation))? {
        let row = s.check(integers(row))?;
        rows.push((values.len(), row.len()));
        values.extend(row);
    }
    let relation = s.on_heap(|m| Block::of_ints(m, values.into_iter()))?;
    for vars in tuples {
        let fits = |row: &&(usize, usize)| row.1 == vars.len() && lookup::fits(relation, row.0, vars.iter().copied());
        let starts: Vec<Int> = rows.iter().filter(fits).map(|row| Int::count(row.0)).collect();
        let live = Word::int(starts.len() as i64);
        let starts = s.on_heap(|m| Block::of_ints(m, starts.into_iter()))?;
        s.post(Kind::Table, &[relation.word(), starts.word(), live], &vars, Watch::Domain)?;
    }
    Ok(())
}

/// What `tuples_in/2` says, in connectives.
pub fn tuples_as_formula(m: &mut Machine, tuples: Word, relation: Word) -> Result<Word> {
    let join = |m: &mut Machine, name: Atom, left, right| m.ensure_room(3).map(|()| m.compound(name, &[left, right]));
    let rows: Vec<Vec<Word>> = expect::list(relation)?.into_iter().map(expect::list).collect::<Result<_>>()?;
    rows.iter().flatten().try_for_each(|value| integer(*value).map(drop))?;
    let mut all = Word::int(1);
    for tuple in expect::list(tuples)? {
        let (tuple, mut any) = (expect::list(tuple)?, Word::ZERO);
        for row in rows.iter().filter(|row| row.len() == tuple.len()) {
            let mut each = Word::int(1);
            for (var, value) in tuple.iter().zip(row) {
                each = join(m, atom!("#="), *var, *value).and_then(|equal| join(m, atom!("#/\\"), each, equal))?;
            }
            any = join(m, atom!("#\\/"), any, each)?;
        }
        all = join(m, atom!("#/\\"), all, any)?;
    }
    Ok(all)
}

pub fn global_cardinality(s: &mut Solver, list: Word, pairs: Word) -> Outcome {
    let (vars, mut counts) = (variables(s, list)?, Vec::new());
    for pair in s.check(expect::list(pairs))? {
        let malformed = || if pair.is_var() { Error::instantiation() } else { Error::domain("gcc_pair", pair) };
        let [key, count] = s.check(pair.matching(Atom::MINUS).ok_or_else(malformed))?;
        counts.push((s.check(integer(key))?, s.variable(count)?));
    }
    counts.sort_by_key(|(key, _)| *key);
    if counts.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(s.raise(Error::domain("gcc_unique_key_pairs", pairs)));
    }
    let mut allowed = Spans::default();
    counts.iter().for_each(|(key, _)| allowed.push(*key, *key));
    vars.iter().try_for_each(|var| s.keep(*var, &allowed))?;
    counts.iter().try_for_each(|(_, count)| s.within(*count, (Int::ZERO, Int::count(vars.len()))))?;
    let keys = s.on_heap(|m| Block::of_ints(m, counts.iter().map(|(key, _)| *key)))?;
    let all: Vec<Var> = counts.iter().map(|(_, count)| *count).chain(vars.iter().copied()).collect();
    s.post(Kind::Cardinality, &[keys.word()], &all, Watch::Domain)?;
    let terms = counts.iter().map(|(_, count)| (Int::ONE, count.word())).collect();
    Linear { terms, constant: -Int::count(vars.len()) }.post(s, Relation::Equal, None, Strength::Bounds)
}

pub fn cumulative(s: &mut Solver, tasks: Word, limit: Word) -> Outcome {
    let (most, mut vars) = (s.check(integer(limit))?, Vec::new());
    for task in s.check(expect::list(tasks))? {
        let [start, duration, end, usage, _] =
            s.check(task.matching(atom!("task")).ok_or_else(|| Error::expected("task", task)))?;
        let [start, duration, end, usage] =
            [s.variable(start)?, s.variable(duration)?, s.variable(end)?, s.variable(usage)?];
        s.at_least(duration, Int::ONE)?;
        s.within(usage, (Int::ZERO, most))?;
        Linear::of(&[(1, start), (1, duration), (-1, end)], Int::ZERO).post(
            s,
            Relation::Equal,
            None,
            Strength::Holes,
        )?;
        vars.extend([start, duration, end, usage]);
    }
    s.post(Kind::Cumulative, &[limit], &vars, Watch::Bounds).map(drop)
}

pub fn lex_chain(s: &mut Solver, rows: Word) -> Outcome {
    let rows: Vec<_> = s.check(expect::list(rows))?.into_iter().map(|row| variables(s, row)).collect::<Outcome<_>>()?;
    for pair in rows.windows(2) {
        require(pair[0].len() == pair[1].len())?;
        let vars: Vec<Var> = pair[0].iter().zip(&pair[1]).flat_map(|(lesser, greater)| [*lesser, *greater]).collect();
        s.post(Kind::Lexical, &[Word::int(order::PAIRS as i64)], &vars, Watch::Bounds)?;
    }
    Ok(())
}

pub fn zcompare(s: &mut Solver, order: Word, left: Word, right: Word) -> Outcome {
    if !order.is_var() {
        return Err(Failed);
    }
    let vars = [s.variable_of_sort(order, Sort::Order)?, s.variable(left)?, s.variable(right)?];
    s.post(Kind::Compare, &[], &vars, Watch::Domain).map(drop)
}

/// Leaves only the primes, or only the others. The domain must be small enough to go through.
pub fn sieve(s: &mut Solver, term: Word, wants_primes: bool) -> Outcome {
    const LARGEST: Int = Int::small(1 << 20);
    let (var, mut kept) = (s.variable_of_sort(term, Sort::Natural)?, Spans::default());
    s.within(var, (Int::ZERO, if var.size() > LARGEST { LARGEST } else { Int::small(1 << 40) }))?;
    let mut sieved = vec![true; var.max().min(LARGEST).saturated() as usize + 1];
    for factor in 2..=sieved.len().isqrt() {
        if sieved[factor] {
            sieved.iter_mut().skip(factor * factor).step_by(factor).for_each(|is_prime| *is_prime = false);
        }
    }
    let has_no_divisor = |value: i64| (2..=value.isqrt()).all(|divisor| value % divisor != 0);
    let is_prime =
        |value: i64| value > 1 && sieved.get(value as usize).copied().unwrap_or_else(|| has_no_divisor(value));
    var.values().filter(|value| is_prime(value.saturated()) == wants_primes).for_each(|value| kept.push(value, value));
    s.keep(var, &kept)
}
