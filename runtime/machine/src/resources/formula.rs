//! Resource formulas that are built at run time.

use super::{Entry, add_resource, begin_scope, end_scope, install_resources, remove_resource};
use crate::state::{Definition, Next};
use crate::{Args, Error, Machine, PredId, Result, Word, database, expect, names};
use rustc_hash::FxHashSet;
use tllp_abi::Class;
use tllp_abi::resource::cell;
use tllp_syntax::{Atom, PredKey, atom, is_connective, is_protected};

/// A formula with more connectives than this is checked for being cyclic.
const UNCHECKED_STEPS: usize = 1000;

/// A part of a formula, and what the connectives around it have said.
#[derive(Clone, Copy)]
struct Part {
    formula: Word,
    module: Atom,
    class: Class,
    delay: i64,
}

#[derive(Clone, Copy)]
struct Rule {
    head: Word,
    module: Atom,
    body: Word,
    /// The variables bound by `forall`, as a list.
    locals: Word,
}

fn misplaced(part: Word) -> Error {
    Error::domain("resource_formula", part).with_message("this connective cannot stand here in a resource")
}

/// Adds the formula's resources, and gives what [`end_assume`] needs to take them away.
pub(crate) fn begin_assume(m: &mut Machine, formula: Word, module: Atom) -> Result<Word> {
    let (mut added, mut steps) = (Word::NIL, 0);
    let mut pending =
        smallvec::SmallVec::<[Part; 4]>::from_slice(&[Part { formula, module, class: Class::Exact, delay: 0 }]);
    while let Some(mut part) = pending.pop() {
        count_step(m, &mut steps, formula)?;
        (part.module, part.formula) = names::strip_module(part.formula, part.module)?;
        let (name, args) = part.formula.as_callable().ok_or_else(|| Error::expected("callable", part.formula))?;
        let inner = match (name, args.count, part.class) {
            (Atom::COMMA, 2, _) => part,
            (Atom::CUT, 1.., Class::Exact | Class::Always) => Part { class: Class::Always, ..part },
            (Atom::NEXT, 1.., Class::Exact) => Part { delay: part.delay + 1, ..part },
            (Atom::BOX, 1.., Class::Exact) => Part { class: Class::From, ..part },
            _ => {
                added = add_part(m, part, added)?;
                continue;
            }
        };
        pending.extend(args.iter().rev().map(|formula| Part { formula, ..inner }));
    }
    let slack = begin_scope(m);
    Ok(m.cons(slack, added))
}

pub(crate) fn end_assume(m: &mut Machine, scope: Word) -> bool {
    scope.as_cons().is_some_and(|(slack, added)| {
        let settled = expect::items(added).all(|entry| remove_resource(m, entry));
        end_scope(m, slack);
        settled
    })
}

fn count_step(m: &mut Machine, steps: &mut usize, formula: Word) -> Result<()> {
    *steps += 1;
    if *steps == UNCHECKED_STEPS && !m.is_acyclic(formula) {
        return Err(Error::cyclic());
    }
    m.ensure_room(UNCHECKED_STEPS)
}

/// Adds one resource, and puts the entries whose scope must be ended before `added`.
fn add_part(m: &mut Machine, part: Part, mut added: Word) -> Result<Word> {
    let (mut sibling, mut steps): (Option<Entry>, _) = (None, 0);
    let whole = Rule { head: part.formula, module: part.module, body: Atom::TRUE.into(), locals: Word::NIL };
    // The rightmost choice is added first, as the newest entry is tried first.
    let mut pending = smallvec::SmallVec::<[Rule; 4]>::from_slice(&[whole]);
    while let Some(mut rule) = pending.pop() {
        count_step(m, &mut steps, part.formula)?;
        (rule.module, rule.head) = names::strip_module(rule.head, rule.module)?;
        let (name, args) = rule.head.as_callable().ok_or_else(|| Error::expected("callable", rule.head))?;
        match (name, args.count) {
            (Atom::WITH, 2) => pending.extend(args.iter().map(|head| Rule { head, ..rule })),
            (Atom::LOLLI, 2) => pending.push(with_goal(m, rule, args.get(1), args.get(0))),
            (Atom::NECK, 2) => pending.push(with_goal(m, rule, args.get(0), args.get(1))),
            (Atom::IMPLIES, 2) => {
                let goal = m.compound(Atom::CUT, &[args.get(0)]);
                pending.push(with_goal(m, rule, args.get(1), goal));
            }
            (Atom::COMMA, 2) | (Atom::CUT | Atom::NEXT | Atom::BOX, 1..) => return Err(misplaced(rule.head)),
            (_, 1) if name == atom!("forall") && args.get(0).matching::<2>(atom!("\\")).is_some() => {
                pending.push(quantified(m, rule, args.get(0))?);
            }
            _ => {
                let pred = resource_predicate(m, rule.module, name, args.count)?;
                let closure = closure_of(m, rule)?;
                m.ensure_room(args.count)?;
                let entry = add_resource(m, pred, part.class, part.delay, args.first, closure, sibling);
                if sibling.is_none() {
                    added = m.cons(entry.word(), added);
                }
                sibling = Some(entry).filter(|_| part.class != Class::Always);
            }
        }
    }
    Ok(added)
}

fn with_goal(m: &mut Machine, rule: Rule, head: Word, goal: Word) -> Rule {
    let goal = if goal.is_var() { m.compound(Atom::CALL, &[goal]) } else { goal };
    let goal = m.compound(Atom::COLON, &[rule.module.into(), goal]);
    let body = if rule.body == Atom::TRUE.into() { goal } else { m.compound(Atom::COMMA, &[rule.body, goal]) };
    Rule { head, body, ..rule }
}

/// The term's variables other than those of `excluded`, as a list.
fn other_variables(m: &mut Machine, term: Word, excluded: Word) -> Result<Word> {
    let excluded: FxHashSet<Word> = m.term_variables(excluded).into_iter().collect();
    let mut variables = m.term_variables(term);
    variables.retain(|variable| !excluded.contains(variable));
    m.list(&variables)
}

/// Copies a pair of shared variables and a term, so that only the term's other variables are new.
fn renamed(m: &mut Machine, template: Word, shared: Word) -> Result<Word> {
    let (copied_shared, copy) = m.copy_term(template)?.deref().as_cons().unwrap_or_default();
    m.unify(copied_shared, shared);
    Ok(copy)
}

/// `binder` is `Variables \ Formula`.
fn quantified(m: &mut Machine, rule: Rule, binder: Word) -> Result<Rule> {
    let parts = |binder: Word| binder.matching::<2>(atom!("\\")).unwrap_or_default();
    let shared = other_variables(m, binder, parts(binder)[0])?;
    let template = m.cons(shared, binder);
    let [locals, head] = parts(renamed(m, template, shared)?);
    Ok(Rule { head, locals: m.cons(locals, rule.locals), ..rule })
}

/// The code to run, the clause as `[Head|Body]`, and the variables to keep when it is copied, if it must be.
fn closure_of(m: &mut Machine, rule: Rule) -> Result<Word> {
    if rule.body == Atom::TRUE.into() && rule.locals == Word::NIL {
        return Ok(Word::ZERO);
    }
    let (mut clause, mut shared) = (m.cons(rule.head, rule.body), Word::ZERO);
    if rule.locals != Word::NIL {
        // The template is a copy, so that it does not grow as the shared variables are bound.
        shared = other_variables(m, clause, rule.locals)?;
        let template = m.cons(shared, clause);
        clause = m.copy_term(template)?;
    }
    Ok(m.compound(atom!("$closure"), &[m.control.built_rule.word(), clause, shared]))
}

/// The argument registers hold the closure, the level of the cut, and the arguments.
pub(crate) fn run_built_rule(m: &mut Machine) -> Result<Next> {
    let [_, clause, shared] = m.x(0).get().matching(atom!("$closure")).unwrap_or_default();
    let clause = if shared == Word::ZERO { clause } else { renamed(m, clause, shared)? };
    let (head, body) = clause.as_cons().unwrap_or_default();
    let args = head.as_compound().map_or(Args::NONE, |(_, args)| args);
    if !(0..args.count).all(|index| m.unify(args.get(index), m.x(2 + index).get())) {
        return Ok(Next::Fail);
    }
    Ok(m.body_next(body, Atom::USER, m.x(1).get().as_raw()))
}

/// The predicate that a head belongs to. One without static clauses is made to take resources.
fn resource_predicate(m: &mut Machine, module: Atom, name: Atom, arity: usize) -> Result<PredId> {
    let found = m.resolve_own(module, name, arity);
    if let Some(pred) = found.filter(|pred| m.predicates[*pred].resources.is_some()) {
        return Ok(pred);
    }
    let key = PredKey { module: if module == Atom::SYSTEM { Atom::USER } else { module }, name, arity: arity as u32 };
    let is_built_in = is_protected(name, key.arity) || is_connective(name, key.arity);
    let has_static_clauses = m.resolve(module, name, arity).is_some_and(|pred| match m.predicates[pred].definition {
        Definition::Static => m.predicates[pred].has_clauses,
        _ => !m.predicates[pred].dynamic,
    });
    let is_compiled_in = has_static_clauses || !found.map_or(Ok(true), |pred| database::retire_table(m, pred))?;
    if is_built_in || is_compiled_in || arity > tllp_abi::MAX_GOAL_ARITY {
        let hint = match is_built_in {
            true => "a built-in or control construct cannot be the head of a resource".to_owned(),
            false => format!("declare it with `:- resource {key}.` to let it take resources"),
        };
        return Err(Error::permission("add_resource", "static_procedure", m.indicator(name, arity)).with_message(hint));
    }
    let pred = found.unwrap_or_else(|| m.predicates.declare(key));
    let masks = tllp_abi::resource::default_indexes(key.arity);
    let cells = m.new_global_cell()?;
    (1..cell::TABLES + masks.len()).try_for_each(|_| m.new_global_cell().map(drop))?;
    install_resources(m, pred, Class::Exact, masks, cells);
    m.make_stored(pred, true);
    m.predicates[pred].entry = None;
    Ok(pred)
}
