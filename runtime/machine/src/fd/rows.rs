//! The solver's built-ins, which the library gives their public names.

#![allow(unsafe_code, reason = "the rows are exported by name")]

use super::int::Int;
use super::posting::formula::{self, Comparison};
use super::posting::globals;
use super::propagation::propagate;
use super::solver::{self, Outcome, Solver, require};
use super::spans::{ALL, Spans};
use super::variable::{Sort, Var};
use super::{ranges, residual, search, unifying};
use crate::{Builtin, Error, Machine, Result, Word, builtins, control, det, expect};
use tllp_syntax::atom;

macro_rules! constraint {
    ($template:literal, |$s:ident, $args:ident| $post:expr, $summary:literal) => {
        constraining($template, |m, args| post(m, args, |$s, $args| $post), $summary)
    };
}

builtins! {
    "Finite domains"
    fd_equal_2: constraint!("$fd_equal(X, Y)", |s, a| formula::compare(s, Comparison::Equal, a[0], a[1]), "`#=`."),
    fd_unequal_2: constraint!("$fd_unequal(X, Y)", |s, a| formula::compare(s, Comparison::Unequal, a[0], a[1]), "`#\\=`."),
    fd_less_2: constraint!("$fd_less(X, Y)", |s, a| formula::compare(s, Comparison::Less, a[0], a[1]), "`#<`."),
    fd_at_most_2: constraint!("$fd_at_most(X, Y)", |s, a| formula::compare(s, Comparison::AtMost, a[0], a[1]), "`#=<`."),
    fd_formula_1: constraint!("$fd_formula(Formula)", |s, a| formula::post(s, a[0]), "The formula holds."),
    fd_in_2: constraint!("$fd_in(Variables, Range)", |s, a| restrict(s, a[0], a[1], s.default_sort()), "`ins`."),
    fd_naturals_2: constraint!("$fd_naturals(Variables, Range)", |s, a| restrict(s, a[0], a[1], Sort::Natural),
        "The same for GNU Prolog's variables."),
    fd_sum_4: constraint!("$fd_sum(Factors, Variables, Relation, Expression)", |s, a| sum(s, a),
        "`scalar_product/4`. Factors may be `$ones`."),
    fd_all_different_1: constraint!("$fd_all_different(Variables)", |s, a| globals::all_different(s, a[0]), "`all_different/1`."),
    fd_all_distinct_1: constraint!("$fd_all_distinct(Variables)", |s, a| globals::all_distinct(s, a[0]), "`all_distinct/1`."),
    fd_circuit_1: constraint!("$fd_circuit(Variables)", |s, a| globals::circuit(s, a[0]), "`circuit/1`."),
    fd_element_3: constraint!("$fd_element(Index, List, Value)", |s, a| globals::element(s, a[0], a[1], a[2]), "`element/3`."),
    fd_tuples_2: constraint!("$fd_tuples(Tuples, Relation)", |s, a| globals::tuples_in(s, a[0], a[1]), "`tuples_in/2`."),
    fd_counts_2: constraint!("$fd_counts(Variables, Pairs)", |s, a| globals::global_cardinality(s, a[0], a[1]),
        "`global_cardinality/2`."),
    fd_cumulative_2: constraint!("$fd_cumulative(Tasks, Limit)", |s, a| globals::cumulative(s, a[0], a[1]), "`cumulative/2`."),
    fd_lex_chain_1: constraint!("$fd_lex_chain(Rows)", |s, a| globals::lex_chain(s, a[0]), "`lex_chain/1`."),
    fd_chain_2: constraint!("$fd_chain(Variables, Relation)", |s, a| chain(s, a[0], a[1]), "`chain/2`."),
    fd_zcompare_3: constraint!("$fd_zcompare(Order, X, Y)", |s, a| globals::zcompare(s, a[0], a[1], a[2]),
        "`zcompare/3`, for an unbound Order."),
    fd_sieve_2: constraint!("$fd_sieve(X, IsPrime)", |s, a| globals::sieve(s, a[0], a[1] != Word::ZERO), "`fd_prime/1`."),

    fd_seed_1: det("$fd_seed(Seed)", seed, "Restarts the random choices of labeling."),
    fd_search_4: det("$fd_search(Variables, Strategy, Cost, Search)",
        |m, a| search::new(m, a[0], a[1], a[2]).map(|search| m.unify(a[3], search)), "Prepares to label. Cost may be `[]`."),
    fd_go_on_2: control("$fd_go_on(Search, IsDone)", search::go_on, "Labels for a while.").constraining(),
    fd_note_solution_2: det("$fd_note_solution(Search, Count:int)",
        |m, a| search::note_solution(m, a[0]).map(|count| m.unify(a[1], count)), "From now on the cost must be less."),
    fd_best_cost_2: det("$fd_best_cost(Search, Cost)",
        |m, a| Ok(search::best_cost(a[0])?.is_some_and(|cost| m.unify(a[1], cost))), "That of the last solution noted."),
    fd_backtracks_2: det("$fd_backtracks(Search, Count:int)",
        |m, a| search::backtracks(a[0]).map(|count| m.unify(a[1], count)), "How many decisions it has taken back."),

    fd_sort_2: det("$fd_sort(Term, Sort:atom)", sort, "Term is a variable with a domain, `integer` or `natural`."),
    fd_bounds_3: det("$fd_bounds(X, Min:atomic, Max:atomic)", bounds, "Each is an integer, `inf` or `sup`."),
    fd_size_2: det("$fd_size(X, Size:atomic)", |m, a| measure(m, a, Var::size, Int::ONE, Int::SUP), "`fd_size/2`."),
    fd_degree_2: det("$fd_degree(X, Degree:atomic)", |m, a| measure(m, a, Var::degree, Int::ZERO, Int::ZERO), "`fd_degree/2`."),
    fd_domain_2: det("$fd_domain(X, Range:nonvar)", domain, "`fd_dom/2`."),
    fd_range_3: det("$fd_range(Range, Simplest:nonvar, Size:atomic)", range, "The one way to write the set."),
    fd_goals_3: det("$fd_goals(Variable, Goals, Tail)", goals, "Ends the constraints on a variable, and lists them."),
    fd_use_gnu_1: det("$fd_use_gnu(Flag)", use_gnu,
        "With 1, comparisons get GNU Prolog's meaning and operators. With 0, they get their usual meaning."),
    fd_uses_gnu_0: det("$fd_uses_gnu", |m, _| look(m, |s| require(s.work.is_gnu)), "They have."),
}

const fn constraining(
    template: &'static str,
    function: fn(&mut Machine, &[Word]) -> Result<bool>,
    summary: &'static str,
) -> Builtin {
    det(template, function, summary).constraining()
}

fn post(m: &mut Machine, args: &[Word], constraint: fn(&mut Solver, &[Word]) -> Outcome) -> Result<bool> {
    m.set_solver(unifying::on_binding);
    look(m, |s| constraint(s, args).and_then(|()| propagate(s)))
}

#[inline(always)]
fn look(m: &mut Machine, task: impl FnOnce(&mut Solver) -> Outcome) -> Result<bool> {
    Solver::run(m, task).map(|solved| solved.is_some())
}

fn seed(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let seed = args[0].as_int().ok_or_else(|| Error::expected("integer", args[0]))?;
    look(m, |s| {
        s.work.random_state = seed.cast_unsigned();
        Ok(())
    })
}

fn use_gnu(m: &mut Machine, args: &[Word]) -> Result<bool> {
    solver::set_gnu(m, args[0] != Word::ZERO);
    Ok(true)
}

/// For a text that has used an operator of GNU Prolog's with no definition. It may merely go beyond `library(clpfd)`.
pub fn meet_gnu_constraint(m: &mut Machine) {
    if !m.operators.is_operator(atom!("#=")) {
        solver::set_gnu(m, true);
    }
}

fn restrict(s: &mut Solver, list: Word, range: Word, sort: Sort) -> Outcome {
    let (items, set) = (s.check(expect::list(list))?, s.on_heap(|m| ranges::read(m, range))?);
    let vars: Vec<Var> = items.into_iter().map(|item| s.variable_of_sort(item, sort)).collect::<Outcome<_>>()?;
    vars.into_iter().try_for_each(|var| s.keep(var, &set))
}

fn comparison(term: Word, domain: &str) -> Result<Comparison> {
    let refusal = || if term.is_var() { Error::instantiation() } else { Error::domain(domain, term) };
    term.as_atom().and_then(Comparison::named).ok_or_else(refusal)
}

fn sum(s: &mut Solver, args: &[Word]) -> Outcome {
    let items = s.check(expect::list(args[1]))?;
    let is_plain = args[0] == atom!(system "$ones").into();
    let factors = if is_plain { vec![Int::ONE; items.len()] } else { s.check(globals::integers(args[0]))? };
    let how = s.check(comparison(args[2], "scalar_product_relation"))?;
    require(factors.len() == items.len())?;
    formula::scalar_product(s, factors.into_iter().zip(items), how, args[3])
}

/// All links are posted before any runs, so that bounds cross the chain once.
fn chain(s: &mut Solver, list: Word, relation: Word) -> Outcome {
    globals::variables(s, list)?;
    let how = s.check(comparison(relation, "chain_relation"))?;
    if how == Comparison::Unequal {
        return Err(s.raise(Error::domain("chain_relation", relation)));
    }
    expect::items(list)
        .zip(expect::items(list).skip(1))
        .try_for_each(|(x, y)| formula::compare(s, how, x.deref(), y.deref()))
}

/// The record of a variable that stands for an integer.
fn record(m: &Machine, term: Word) -> Result<Option<Var>> {
    if !term.is_var() && !term.is_integer() {
        return Err(Error::wrong_type("integer", term));
    }
    Ok(m.domain_of(term).map(Var::of).filter(|var| !var.is(Sort::Order)))
}

fn sort(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = |var: Var| if var.is(Sort::Natural) { atom!("natural") } else { atom!("integer") };
    Ok(args[0].is_var() && record(m, args[0])?.is_some_and(|var| m.unify(args[1], name(var).into())))
}

fn answer(s: &mut Solver, term: Word, value: Int) -> Outcome {
    s.word(value).and_then(|value| require(s.m.unify(term, value)))
}

fn bounds(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let var = record(m, args[0])?;
    look(m, |s| {
        let (min, max) =
            if args[0].is_var() { var.map_or(ALL, Var::bounds) } else { (Int::of(args[0]), Int::of(args[0])) };
        answer(s, args[1], min).and_then(|()| answer(s, args[2], max))
    })
}

fn measure(m: &mut Machine, args: &[Word], of_record: fn(Var) -> Int, of_integer: Int, of_plain: Int) -> Result<bool> {
    let var = record(m, args[0])?;
    look(m, |s| answer(s, args[1], var.map_or(if args[0].is_var() { of_plain } else { of_integer }, of_record)))
}

fn answer_set(s: &mut Solver, term: Word, set: &Spans) -> Outcome {
    s.on_heap(|m| ranges::term(m, set)).and_then(|range| require(s.m.unify(term, range)))
}

fn domain(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let var = record(m, args[0])?;
    look(m, |s| {
        let plain = || if args[0].is_var() { ALL } else { (Int::of(args[0]), Int::of(args[0])) }.into();
        answer_set(s, args[1], &var.map_or_else(plain, Var::spans))
    })
}

fn range(m: &mut Machine, args: &[Word]) -> Result<bool> {
    look(m, |s| {
        let set = s.on_heap(|m| ranges::read(m, args[0]))?;
        answer_set(s, args[1], &set).and_then(|()| answer(s, args[2], set.size()))
    })
}

fn goals(m: &mut Machine, args: &[Word]) -> Result<bool> {
    look(m, |s| {
        let goals = s.m.domain_of(args[0]).map_or(Ok(Vec::new()), |record| residual::goals(s, Var::of(record)))?;
        s.on_heap(|m| m.list_with_tail(goals.into_iter(), args[2])).and_then(|list| require(s.m.unify(args[1], list)))
    })
}
