//! Resource formulas that are built at run time.

use super::{Entry, add_resource, begin_scope, end_scope, install_resources, remove_resource};
use crate::state::{Definition, Next};
use crate::{Args, Error, Machine, PredId, Result, Word, database, expect, names};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tllp_abi::Class;
use tllp_abi::resource::cell;
use tllp_syntax::formula::{FormulaFault, ResourcePart, When, can_be_head};
use tllp_syntax::{Atom, PredKey, Tree, atom};

/// A formula with more connectives than this is checked for being cyclic.
const UNCHECKED_STEPS: usize = 1000;

/// A part of a formula, and what the connectives around it have said.
#[derive(Clone, Copy)]
struct Part {
    formula: Word,
    module: Atom,
    when: When,
}

#[derive(Clone, Copy)]
struct Rule {
    head: Word,
    module: Atom,
    body: Word,
    /// The variables bound by `forall`, as a list.
    locals: Word,
}

#[cold]
fn ill_formed(fault: FormulaFault, part: Word) -> Error {
    let message = match fault {
        FormulaFault::Unbound => return Error::instantiation(),
        FormulaFault::NotCallable => return Error::expected("callable", part),
        FormulaFault::NotModule => return Error::expected("module", part.arg(0)),
        FormulaFault::Quantifier => "a quantifier is written `forall X \\ R`",
        FormulaFault::Misplaced | FormulaFault::BuiltIn => "this connective cannot stand here in a resource",
    };
    Error::domain("resource_formula", part).with_message(message)
}

/// Adds the formula's resources, and gives what [`end_assume`] needs to take them away.
pub(crate) fn begin_assume(m: &mut Machine, formula: Word, module: Atom) -> Result<Word> {
    let (mut added, mut steps) = (Word::NIL, 0);
    let mut pending = SmallVec::<[Part; 4]>::from_slice(&[Part { formula, module, when: When::NOW }]);
    while let Some(mut part) = pending.pop() {
        count_step(m, &mut steps, formula)?;
        (part.module, part.formula) = names::strip_module(part.formula, part.module)?;
        let (name, args) = part.formula.as_callable().ok_or_else(|| Error::expected("callable", part.formula))?;
        match part.when.of_operands(name, args.count) {
            Some(when) => pending.extend(args.iter().rev().map(|formula| Part { formula, when, ..part })),
            None => added = add_part(m, part, added)?,
        }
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
    let (class, delay) = match part.when {
        When::At(delay) => (Class::Exact, delay),
        When::From(delay) => (Class::From, delay),
        When::Always => (Class::Always, 0),
    };
    let (mut choices, mut sibling) = (Choices::new(), None::<Entry>);
    find_choices(m, part, &mut choices)?;
    // The rightmost choice is added first, as the newest entry is tried first.
    while let Some((pred, rule)) = choices.pop() {
        m.ensure_room(UNCHECKED_STEPS)?;
        let closure = closure_of(m, rule)?;
        let args = rule.head.as_compound().map_or(Args::NONE, |(_, args)| args);
        m.ensure_room(args.count)?;
        let entry = add_resource(m, pred, class, delay.into(), args.first, closure, sibling);
        if sibling.is_none() {
            added = m.cons(entry.word(), added);
        }
        sibling = Some(entry).filter(|_| class != Class::Always);
    }
    Ok(added)
}

/// The rules of one resource, from left to right, each with nothing left around its head.
type Choices = SmallVec<[(PredId, Rule); 2]>;

fn find_choices(m: &mut Machine, part: Part, choices: &mut Choices) -> Result<()> {
    let mut rule = Rule { head: part.formula, module: part.module, body: Atom::TRUE.into(), locals: Word::NIL };
    let (mut later, mut steps) = (Vec::new(), 0);
    loop {
        count_step(m, &mut steps, part.formula)?;
        rule = match ResourcePart::of(&rule.head).map_err(|fault| ill_formed(fault, rule.head))? {
            ResourcePart::Qualified(module, head) => Rule { head, module, ..rule },
            ResourcePart::Choice(first, second) => {
                later.push(Rule { head: second, ..rule });
                Rule { head: first, ..rule }
            }
            ResourcePart::Rule { head, body, under_bang } => {
                let goal = if under_bang { m.compound(Atom::CUT, &[body]) } else { body };
                with_goal(m, rule, head, goal)?
            }
            ResourcePart::Forall { variables, resource } => quantified(m, rule, variables, resource)?,
            ResourcePart::Head(name, arity) => {
                choices.push((resource_predicate(m, rule.module, name, arity)?, rule));
                let Some(next) = later.pop() else { return Ok(()) };
                next
            }
        };
    }
}

fn with_goal(m: &mut Machine, rule: Rule, head: Word, goal: Word) -> Result<Rule> {
    let goal = database::convert_body(m, goal, rule.module)?;
    let goal = m.compound(Atom::COLON, &[rule.module.into(), goal]);
    let body = if rule.body == Atom::TRUE.into() { goal } else { m.compound(Atom::COMMA, &[rule.body, goal]) };
    Ok(Rule { head, body, ..rule })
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

fn quantified(m: &mut Machine, rule: Rule, variables: Word, resource: Word) -> Result<Rule> {
    let (shared, scope) = (other_variables(m, resource, variables)?, m.cons(variables, resource));
    let template = m.cons(shared, scope);
    let (locals, head) = renamed(m, template, shared)?.as_cons().unwrap_or_default();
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
    let is_built_in = !can_be_head(name, key.arity);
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
