//! Resource formulas that are built at run time, and using an entry of any kind.

use super::clock::{checked_delay, now};
use super::entry::{Entry, resource_set};
use super::table::{NewEntry, add_resource, expect_ticks, install_resources, use_up};
use super::template::{self, instantiate};
use crate::memory::Addr;
use crate::state::{Definition, Next};
use crate::{Args, Error, Machine, PredId, Result, Word, database, names};
use smallvec::SmallVec;
use tllp_abi::resource::{default_indexes, entry};
use tllp_abi::{Class, Expected, PredRef, ResourcePlan, tag};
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
    /// The tick that `when` counts from.
    start: i64,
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

/// Adds the formula's resources, and gives the list of the entries whose scope must be ended.
pub(crate) fn add_formula(m: &mut Machine, formula: Word, module: Atom) -> Result<Word> {
    let (mut added, mut steps) = (Word::NIL, 0);
    let mut pending = SmallVec::<[Part; 4]>::from_slice(&[Part { formula, module, when: When::NOW, start: now(m) }]);
    while let Some(mut part) = pending.pop() {
        count_step(m, &mut steps, formula)?;
        (part.module, part.formula) = names::strip_module(part.formula, part.module)?;
        let (name, args) = part.formula.as_callable().ok_or_else(|| Error::expected("callable", part.formula))?;
        match part.when.of_operands(name, args.count) {
            Some(when) => pending.extend(args.iter().rev().map(|formula| Part { formula, when, ..part })),
            None if part.when.is_delayed_by(name, args.count) && has_delays(m, part.module) => {
                let ticks = value_of(m, args.get(1))?;
                let start = part.start + checked_delay(m, part.start, ticks)?;
                pending.push(Part { formula: args.get(0), start, ..part });
            }
            None => added = add_part(m, part, added)?,
        }
    }
    Ok(added)
}

/// A program may have a `(@+)/2` of its own.
fn has_delays(m: &Machine, module: Atom) -> bool {
    m.resolve_own(module, Atom::DELAY, 2).is_none()
}

fn value_of(m: &mut Machine, expression: Word) -> Result<Word> {
    if expression.as_int().is_some() {
        return Ok(expression);
    }
    let arithmetic = m.hooks.arithmetic.ok_or_else(|| Error::not_linked("arithmetic"))?;
    let (code, operand) = (tllp_abi::expression::encode([None].into_iter()), m.cons(expression, Word::NIL));
    (arithmetic.evaluate)(m, &code[1..], Args { first: operand.addr(), count: 1 })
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
    let tick = part.start + i64::from(delay);
    if tick > now(m) {
        expect_ticks(m);
    }
    let (mut choices, mut sibling) = (Choices::new(), None::<Entry>);
    find_choices(m, part, &mut choices)?;
    // The rightmost choice is added first, as the newest entry is tried first.
    while let Some((pred, rule)) = choices.pop() {
        m.ensure_room(UNCHECKED_STEPS)?;
        let closure = closure_of(m, rule)?;
        let args = rule.head.as_compound().map_or(Args::NONE, |(_, args)| args);
        m.ensure_room(args.count)?;
        let entry = add_resource(m, NewEntry { pred, class, tick, args: args.first, closure, sibling });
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
        rule = match ResourcePart::in_program(&rule.head, || has_delays(m, rule.module))
            .map_err(|fault| ill_formed(fault, rule.head))?
        {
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
                choices.push((resource_predicate(m, rule.module, name, arity, part.when)?, rule));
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

/// Renames the quantified variables, so that nothing else shares them.
fn quantified(m: &mut Machine, rule: Rule, variables: Word, resource: Word) -> Result<Rule> {
    let (quantified, scope) = (m.term_variables(variables)?, m.cons(variables, resource));
    if quantified.is_empty() {
        return Ok(Rule { head: resource, ..rule });
    }
    let renaming = template::compile(m, scope, &quantified)?;
    let (locals, head) = instantiate(m, renaming)?.as_cons().unwrap_or_default();
    Ok(Rule { head, locals: m.cons(locals, rule.locals), ..rule })
}

/// A rule's closure has the code to run, its clause as `[Head|Body]` or else a template of that, and which of the two.
fn closure_of(m: &mut Machine, rule: Rule) -> Result<Word> {
    let has_locals = rule.locals != Word::NIL;
    let locals = if has_locals { m.term_variables(rule.locals)? } else { Vec::new() };
    if rule.body == Atom::TRUE.into() {
        return if has_locals && rule.head.is_compound() {
            template::compile(m, rule.head, &locals)
        } else {
            Ok(Word::ZERO)
        };
    }
    let clause = m.cons(rule.head, rule.body);
    let clause = if has_locals { template::compile(m, clause, &locals)? } else { clause };
    Ok(m.compound(atom!("$closure"), &[m.control.built_rule.word(), clause, Word::int(has_locals.into())]))
}

/// The argument registers hold the closure, the level of the cut, and the arguments.
pub(crate) fn run_built_rule(m: &mut Machine) -> Result<Next> {
    let [_, clause, is_template] = m.x(0).get().matching(atom!("$closure")).unwrap_or_default();
    let clause = if is_template == Word::ZERO { clause } else { instantiate(m, clause)? };
    let (head, body) = clause.as_cons().unwrap_or_default();
    let args = head.as_compound().map_or(Args::NONE, |(_, args)| args);
    if !(0..args.count).all(|index| m.unify(args.get(index), m.x(2 + index).get())) {
        return Ok(Next::Fail);
    }
    Ok(m.body_next(body, Atom::USER, m.x(1).get().as_raw()))
}

/// Consumes the entry. Gives its closure or, if it is a fact whose arguments unify with these, 0.
#[inline(never)]
pub(crate) fn use_resource(m: &mut Machine, entry: Entry, args: Addr) -> Result<Option<Word>> {
    let (closure, arity) = (entry.get(entry::CLOSURE), resource_set(m, entry.pred()).arity);
    let (own, count) = match closure.tag() {
        tag::STRUCT => (Addr::NULL, 0),
        tag::LIST => (instantiate(m, closure)?.addr() + 1, arity),
        _ => (entry.args(), arity),
    };
    for position in 0..count {
        if !m.unify((own + position).get(), (args + position).get()) {
            return Ok(None);
        }
    }
    use_up(m, entry);
    Ok(Some(if closure.tag() == tag::STRUCT { closure } else { Word::ZERO }))
}

/// The predicate that a head belongs to. One without static clauses is made to take resources.
fn resource_predicate(m: &mut Machine, module: Atom, name: Atom, arity: usize, when: When) -> Result<PredId> {
    let found = m.resolve_own(module, name, arity);
    if let Some(pred) = found.filter(|pred| m.predicates[*pred].resources.is_some()) {
        return Ok(pred);
    }
    let key = PredKey { module: if module == Atom::SYSTEM { Atom::USER } else { module }, name, arity: arity as u32 };
    let is_built_in = !can_be_head(name, key.arity);
    let has_static_clauses = m.resolve(module, name, arity).is_some_and(|pred| match m.predicates[pred].definition {
        Definition::Static => m.predicates[pred].has_clauses,
        _ => !m.predicates[pred].dynamic && !m.predicates[pred].key.reads_clock(),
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
    let (by_tick, indexes) = (matches!(when, When::At(_)), default_indexes(key.arity));
    let plan = ResourcePlan {
        pred: PredRef(pred.0 as u32),
        arity: key.arity,
        openings: Vec::new(),
        expected: Expected::ANY,
        by_tick,
        is_dense: false,
        indexes,
    };
    let cells = m.new_global_cell()?;
    (1..plan.cell_count()).try_for_each(|_| m.new_global_cell().map(drop))?;
    install_resources(m, &plan, cells);
    m.make_stored(pred, true);
    m.predicates[pred].entry = None;
    Ok(pred)
}
