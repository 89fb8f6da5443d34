//! Resource formulas to their parts, whose heads and bodies are still terms.

use super::{When, is_connective, is_protected};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var, atom};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct FormulaError {
    pub fault: FormulaFault,
    /// The part of the formula that is at fault.
    pub culprit: Term,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormulaFault {
    /// A variable stands for a part. That is an error only at run time.
    Unbound,
    NotCallable,
    /// The head is a built-in or a control construct.
    BuiltIn,
    /// A connective is nested where it has no meaning.
    Misplaced,
}

/// The parts that are well formed, in the order they are added, and what is wrong with the others.
#[derive(Default)]
pub struct Formula {
    pub resources: Vec<(When, Vec<WrittenRule>)>,
    pub errors: Vec<FormulaError>,
}

#[derive(Clone)]
pub struct WrittenRule {
    pub module: Atom,
    pub head: Located,
    /// Rules joined by `&` under one `forall` share these.
    pub locals: Vec<Var>,
    /// The body's goals, each with its module.
    pub body: Vec<(Atom, Located)>,
}

impl Formula {
    /// Variables bound by `forall` get new numbers from `var_count`.
    pub fn parse(formula: Located, module: Atom, var_count: &mut u32) -> Formula {
        let mut parsed = Formula::default();
        let mut pending = vec![(module, formula, When::At(0))];
        while let Some((module, part, when)) = pending.pop() {
            let (module, part) = part.unqualified(module);
            let inner = match (part.functor(), when) {
                (Some((Atom::COMMA, 2)), _) => when,
                (Some((Atom::CUT, 1..)), _) => When::Always,
                (Some((Atom::NEXT, 1..)), When::At(tick)) => When::At(tick + 1),
                (Some((Atom::BOX, 1..)), When::At(tick)) => When::From(tick),
                _ => {
                    let whole = WrittenRule { module, head: part, locals: Vec::new(), body: Vec::new() };
                    let rules = parsed.rules(whole, var_count);
                    parsed.resources.push((when, rules));
                    continue;
                }
            };
            pending.extend(part.args().rev().map(|arg| (module, arg, inner)));
        }
        parsed
    }

    /// Moves everything that surrounds a head into the rule's other fields.
    fn rules(&mut self, whole: WrittenRule, var_count: &mut u32) -> Vec<WrittenRule> {
        let (mut rules, mut pending) = (Vec::new(), vec![whole]);
        while let Some(mut rule) = pending.pop() {
            let (module, part) = rule.head.clone().unqualified(rule.module);
            rule.module = module;
            rule.head = match part.functor() {
                Some((Atom::WITH, 2)) => {
                    pending.push(WrittenRule { head: part.arg(1), ..rule.clone() });
                    part.arg(0)
                }
                Some((Atom::LOLLI, 2)) => {
                    rule.body.push((module, part.arg(0)));
                    part.arg(1)
                }
                Some((Atom::IMPLIES, 2)) => {
                    rule.body.push((module, Located::compound(Atom::CUT, [part.arg(0)], part.span)));
                    part.arg(1)
                }
                Some((Atom::NECK, 2)) => {
                    rule.body.push((module, part.arg(1)));
                    part.arg(0)
                }
                _ if is_quantified(&part) => {
                    let renaming = Renaming::new(part.arg(0).arg(0).term.variables(), var_count);
                    rule.locals.extend(renaming.new_variables());
                    renaming.apply(&part.arg(0).arg(1))
                }
                _ => {
                    match head_fault(&part) {
                        Some(fault) => self.errors.push(FormulaError { fault, culprit: part.term, span: part.span }),
                        None => rules.push(WrittenRule { head: part, ..rule }),
                    }
                    continue;
                }
            };
            pending.push(rule);
        }
        rules
    }
}

fn is_quantified(part: &Located) -> bool {
    part.is(atom!("forall"), 1) && part.arg(0).is(atom!("\\"), 2)
}

fn head_fault(head: &Located) -> Option<FormulaFault> {
    match head.functor() {
        None if head.is_variable() => Some(FormulaFault::Unbound),
        None => Some(FormulaFault::NotCallable),
        Some((Atom::COLON, 2)) if head.arg(0).is_variable() => Some(FormulaFault::Unbound),
        Some((Atom::COMMA, 2) | (Atom::CUT | Atom::NEXT | Atom::BOX, 1..)) => Some(FormulaFault::Misplaced),
        Some((name, 1)) if name == atom!("forall") && head.arg(0).is_variable() => Some(FormulaFault::Unbound),
        _ if head.is(atom!("forall"), 1) || head.is(atom!("\\"), 2) => Some(FormulaFault::Misplaced),
        Some((name, arity)) => {
            let arity = arity as u32;
            (is_protected(name, arity) || is_connective(name, arity)).then_some(FormulaFault::BuiltIn)
        }
    }
}

impl WrittenRule {
    /// The same rule with local variables of its own.
    pub fn renamed(&self, var_count: &mut u32) -> WrittenRule {
        let renaming = Renaming::new(self.locals.iter().copied(), var_count);
        WrittenRule {
            module: self.module,
            head: renaming.apply(&self.head),
            locals: renaming.new_variables().collect(),
            body: self.body.iter().map(|(module, goal)| (*module, renaming.apply(goal))).collect(),
        }
    }
}

struct Renaming {
    new_names: FxHashMap<Var, Var>,
    first: u32,
}

impl Renaming {
    fn new(variables: impl Iterator<Item = Var>, var_count: &mut u32) -> Renaming {
        let mut renaming = Renaming { new_names: FxHashMap::default(), first: *var_count };
        for variable in variables {
            renaming.new_names.entry(variable).or_insert_with(|| {
                *var_count += 1;
                Var(*var_count - 1)
            });
        }
        renaming
    }

    fn new_variables(&self) -> impl Iterator<Item = Var> {
        (self.first..).take(self.new_names.len()).map(Var)
    }

    fn apply(&self, part: &Located) -> Located {
        if self.new_names.is_empty() {
            return part.clone();
        }
        Located::new(part.term.substitute(&mut |var| Term::Var(*self.new_names.get(&var).unwrap_or(&var))), part.span)
    }
}

impl FormulaError {
    pub(crate) fn diagnostic(&self) -> Diagnostic {
        let (name, arity) = self.culprit.callable().map_or((Atom::EMPTY, 0), |(name, args)| (name, args.len() as u32));
        let (message, hint) = match (self.fault, name) {
            (FormulaFault::Unbound | FormulaFault::NotCallable, _) => {
                ("its head is not callable".to_owned(), "a resource is an atom or a compound term, such as `item(1)`")
            }
            (FormulaFault::BuiltIn, _) => (
                format!("`{}` is built in", super::PredKey { module: Atom::SYSTEM, name, arity }),
                "a resource needs a name of the program's own; a choice between resources is written `R1 & R2`",
            ),
            (_, Atom::NEXT | Atom::BOX) => (
                format!("`{}` cannot stand here", name.name()),
                "`@` stands outside `#`, and neither stands inside `&`, `!`, `forall` or a rule's head",
            ),
            (_, Atom::COMMA | Atom::CUT) => (
                format!("`{}` cannot stand inside `&`, `forall` or a rule's head", name.name()),
                "move it to the outside of the formula",
            ),
            _ => {
                ("malformed quantifier".to_owned(), "write `(forall X \\ R)` or `(forall [X, Y] \\ R)`, in parentheses")
            }
        };
        Diagnostic::error(self.span, format!("ill-formed resource: {message}")).hint(hint)
    }
}
