//! Resource formulas to their parts, whose heads and bodies are still terms.

use crate::formula::{FormulaFault, ResourcePart, When, can_be_head};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var};
use rustc_hash::FxHashMap;

/// Whether `@+` is the connective in a module, and not a predicate of the program.
pub type HasDelays<'a> = &'a dyn Fn(Atom) -> bool;

#[derive(Clone, Debug)]
pub struct FormulaError {
    pub fault: FormulaFault,
    /// The part of the formula that is at fault.
    pub culprit: Term,
    pub span: Span,
}

/// The parts that are well formed, in the order they are added, and what is wrong with the others.
#[derive(Default)]
pub struct Formula {
    pub resources: Vec<WrittenResource>,
    /// In the order they are evaluated.
    pub delays: Vec<Delay>,
    pub errors: Vec<FormulaError>,
    /// The variables that its `forall`s name, which have been taken to be unbound and unshared.
    pub quantified: Vec<Var>,
}

pub struct WrittenResource {
    pub when: When,
    /// The innermost of the formula's delays that it stands under.
    pub delay: Option<usize>,
    pub rules: Vec<WrittenRule>,
}

/// The N of an `R @+ N` that is too large for a [`When`], or known only at run time.
pub struct Delay {
    pub ticks: Located,
    /// The delay that it stands under.
    pub outer: Option<usize>,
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
    pub fn parse(formula: Located, module: Atom, var_count: &mut u32, has_delays: HasDelays) -> Formula {
        let mut parsed = Formula::default();
        let mut pending = vec![(module, formula, When::NOW, None)];
        while let Some((module, part, when, delay)) = pending.pop() {
            let (module, part) = part.unqualified(module);
            let (name, arity) = part.functor().unwrap_or((Atom::EMPTY, 0));
            if let Some(inner) = when.of_operands(name, arity) {
                pending.extend(part.args().rev().map(|arg| (module, arg, inner, delay)));
            } else if when.is_delayed_by(name, arity) && has_delays(module) {
                let (when, delay) = parsed.delayed(when, delay, part.arg(1));
                pending.push((module, part.arg(0), when, delay));
            } else {
                let whole = WrittenRule { module, head: part, locals: Vec::new(), body: Vec::new() };
                let rules = parsed.rules(whole, var_count, has_delays);
                parsed.resources.push(WrittenResource { when, delay, rules });
            }
        }
        parsed
    }

    fn delayed(&mut self, when: When, outer: Option<usize>, ticks: Located) -> (When, Option<usize>) {
        // Half of the range is left for the `@` that may stand inside.
        if let (When::At(so_far), &Term::Int(more @ 0..)) = (when, &ticks.term)
            && let Ok(sum) = i32::try_from(more.saturating_add(so_far.into()))
        {
            return (When::At(sum as u32), outer);
        }
        self.delays.push(Delay { ticks, outer });
        (when, Some(self.delays.len() - 1))
    }

    /// Moves everything that surrounds a head into the rule's other fields.
    fn rules(&mut self, whole: WrittenRule, var_count: &mut u32, has_delays: HasDelays) -> Vec<WrittenRule> {
        let (mut rules, mut pending) = (Vec::new(), vec![whole]);
        while let Some(mut rule) = pending.pop() {
            rule.head = match ResourcePart::in_program(&rule.head, || has_delays(rule.module)) {
                Ok(ResourcePart::Qualified(module, inner)) => {
                    rule.module = module;
                    inner
                }
                Ok(ResourcePart::Choice(first, second)) => {
                    pending.push(WrittenRule { head: second, ..rule.clone() });
                    first
                }
                Ok(ResourcePart::Rule { head, body, under_bang }) => {
                    let goal = if under_bang { Located::compound(Atom::CUT, [body], rule.head.span) } else { body };
                    rule.body.push((rule.module, goal));
                    head
                }
                Ok(ResourcePart::Forall { variables, resource }) => {
                    self.quantified.extend(variables.term.variables().filter(|var| !rule.locals.contains(var)));
                    let renaming = Renaming::new(variables.term.variables(), var_count);
                    rule.locals.extend(renaming.new_variables());
                    renaming.apply(&resource)
                }
                Ok(ResourcePart::Head(name, arity)) if can_be_head(name, arity as u32) => {
                    rules.push(rule);
                    continue;
                }
                faulty => {
                    let fault = faulty.err().unwrap_or(FormulaFault::BuiltIn);
                    self.errors.push(FormulaError { fault, culprit: rule.head.term, span: rule.head.span });
                    continue;
                }
            };
            pending.push(rule);
        }
        rules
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

pub(super) struct Renaming {
    new_names: FxHashMap<Var, Var>,
    first: u32,
}

impl Renaming {
    pub fn new(variables: impl Iterator<Item = Var>, var_count: &mut u32) -> Renaming {
        let mut renaming = Renaming { new_names: FxHashMap::default(), first: *var_count };
        for variable in variables {
            renaming.new_names.entry(variable).or_insert_with(|| {
                *var_count += 1;
                Var(*var_count - 1)
            });
        }
        renaming
    }

    pub fn new_variables(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (self.first..self.first + self.new_names.len() as u32).map(Var)
    }

    pub fn apply(&self, part: &Located) -> Located {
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
            (FormulaFault::NotModule, _) => ("its module is not an atom".to_owned(), "write it as `module:resource`"),
            (FormulaFault::Misplaced, Atom::NEXT | Atom::DELAY | Atom::BOX) => (
                format!("`{}` cannot stand here", name.name()),
                "`@` and `@+` stand outside `#`, and none of them stands inside `&`, `!`, `forall` or a rule's head",
            ),
            (FormulaFault::Misplaced, _) => (
                format!("`{}` cannot stand inside `&`, `forall` or a rule's head", name.name()),
                "move it to the outside of the formula",
            ),
            (FormulaFault::Quantifier, _) => {
                ("malformed quantifier".to_owned(), "write `(forall X \\ R)` or `(forall [X, Y] \\ R)`, in parentheses")
            }
        };
        Diagnostic::error(self.span, format!("ill-formed resource: {message}")).hint(hint)
    }
}
