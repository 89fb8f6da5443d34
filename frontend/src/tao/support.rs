//! The support code, which is Prolog: the derived forms, the built-in functions and the predicates behind them.
//!
//! | Clauses of | Are |
//! |---|---|
//! | `macro(Form, Expansion)`, `usage(Name, Text)` | The special forms |
//! | `function(Name, Arguments, At, Value)`, `test(Name, Arguments, At)` | The built-in functions. The first clause whose arguments fit a call is put in line |
//! | `inline(Goal)` | Goals that are put in line |
//! | any other predicate | Added to a program that can reach it |
//!
//! `At` is an atom that names the calling form, for errors. `uses(interpreter)` is decided at compile time. Nothing
//! but the interpreter calls a goal that it builds, since that would make the compiler prepare for any call.

use super::forms::{split_list, term_list};
use crate::core::clause;
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};
use crate::{Atom, Span, Term, Var, atom};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

const SOURCES: [&str; 16] = [
    include_str!("support/macros.pl"),
    include_str!("support/loops.pl"),
    include_str!("support/numbers.pl"),
    include_str!("support/lists.pl"),
    include_str!("support/mapping.pl"),
    include_str!("support/sequences.pl"),
    include_str!("support/text.pl"),
    include_str!("support/errors.pl"),
    include_str!("support/variables.pl"),
    include_str!("support/calls.pl"),
    include_str!("support/tables.pl"),
    include_str!("support/objects.pl"),
    include_str!("support/methods.pl"),
    include_str!("support/eval.pl"),
    include_str!("support/eval_calls.pl"),
    include_str!("support/eval_definitions.pl"),
];

pub type Functor = (Atom, usize);

#[derive(Clone)]
pub struct Rule {
    pub head: Term,
    pub body: Term,
    pub span: Span,
}

impl Rule {
    pub fn arguments(&self) -> &[Term] {
        self.head.callable().map_or(&[], |(_, args)| args)
    }

    pub fn functor(&self) -> Functor {
        self.head.callable().map_or((Atom::NIL, 0), |(name, args)| (name, args.len()))
    }
}

#[derive(Default)]
pub struct Support {
    pub predicates: FxHashMap<Functor, Vec<Rule>>,
    pub inlined: FxHashMap<Functor, Rule>,
    /// The clauses of `function/4` or `test/3` for each name.
    builtins: FxHashMap<Atom, Vec<Rule>>,
    macros: FxHashMap<Atom, Vec<Rule>>,
    usages: FxHashMap<Atom, Atom>,
}

pub fn support() -> &'static Support {
    static SUPPORT: OnceLock<Support> = OnceLock::new();
    SUPPORT.get_or_init(|| {
        let (operators, mut support) = (Operators::prolog(), Support::default());
        for mut source in SOURCES.map(TextSource::new) {
            while let Some(read) = read_term(&mut source, &ReadOptions::lenient(&operators)).expect("support reads") {
                let (span, mut var_count) = (Span::default(), read.variables.len() as u32);
                let split = clause::split(Located::new(read.term, span), Atom::USER, &mut var_count);
                let split = split.expect("support code is clauses");
                support.add(Rule { head: split.head.term, body: split.body.term, span });
            }
        }
        support
    })
}

/// Whether the subject has the pattern's shape. The pattern's variables get the subject's parts.
pub fn matches(pattern: &Term, subject: &Located, parts: &mut FxHashMap<Var, Located>) -> bool {
    match pattern {
        Term::Var(var) => {
            parts.insert(*var, subject.clone());
            true
        }
        Term::Compound(compound) => {
            subject.is(compound.name, compound.args.len())
                && compound.args.iter().zip(subject.args()).all(|(pattern, part)| matches(pattern, &part, parts))
        }
        _ => *pattern == subject.term,
    }
}

fn instantiate(template: &Term, parts: &FxHashMap<Var, Located>, span: Span) -> Located {
    match template {
        Term::Var(var) => parts[var].clone(),
        Term::Compound(compound) => {
            Located::compound(compound.name, compound.args.iter().map(|arg| instantiate(arg, parts, span)), span)
        }
        _ => Located::new(template.clone(), Span { end: span.start, ..span }),
    }
}

impl Support {
    fn add(&mut self, rule: Rule) {
        let (name, arity) = rule.functor();
        match (name.name(), rule.arguments()) {
            ("function" | "test", [Term::Atom(builtin), ..]) => {
                return self.builtins.entry(*builtin).or_default().push(rule);
            }
            ("inline", [goal]) => {
                let rule = Rule { head: goal.clone(), ..rule };
                self.inlined.insert(rule.functor(), rule);
                return;
            }
            ("macro", [form, _]) => {
                if let [Term::Atom(head), ..] = split_list(form).0[..] {
                    self.macros.entry(head).or_default().push(rule.clone());
                }
            }
            ("usage", [Term::Atom(form), Term::Atom(text)]) => _ = self.usages.insert(*form, *text),
            _ => {}
        }
        self.predicates.entry((name, arity)).or_default().push(rule);
    }

    /// How the special form is written, also for a name that is a step of its expansion.
    pub fn usage(&self, name: Atom) -> Option<&'static str> {
        let first_word = || name.name().split_once(' ').map(|(word, _)| Atom::new(word));
        let is_step = !self.builtins.contains_key(&name);
        self.usages.get(&name).or_else(|| self.usages.get(&first_word().filter(|_| is_step)?)).map(|text| text.name())
    }

    pub fn expand(&self, name: Atom, form: &Located) -> Option<Located> {
        self.macros.get(&name)?.iter().find_map(|rule| {
            let (mut parts, args) = (FxHashMap::default(), rule.arguments());
            matches(&args[0], form, &mut parts).then(|| instantiate(&args[1], &parts, form.span))
        })
    }

    pub fn builtin(&self, name: Atom) -> Option<&[Rule]> {
        self.builtins.get(&name).map(Vec::as_slice)
    }

    /// The names that a program can write, in no order.
    pub fn builtin_names(&self) -> impl Iterator<Item = Atom> {
        self.builtins.keys().copied().filter(|name| !name.name().contains(' '))
    }

    pub fn special_form_names(&self) -> impl Iterator<Item = Atom> {
        self.usages.keys().copied().filter(|name| !name.name().contains(' '))
    }

    pub fn is_test(&self, name: Atom) -> bool {
        self.builtin(name).is_some_and(|rules| rules[0].functor().0 == atom!("test"))
    }

    pub fn takes(&self, name: Atom, count: usize) -> bool {
        let arguments = Located::new(term_list(vec![Term::NIL; count]), Span::default());
        let fits = |rule: &Rule| matches(&rule.arguments()[1], &arguments, &mut FxHashMap::default());
        self.builtin(name).is_some_and(|rules| rules.iter().any(fits))
    }

    /// Whether a value of a built-in type takes this function as a message.
    pub fn is_operator(&self, name: Atom) -> bool {
        self.predicates[&(atom!("operator"), 1)].iter().any(|rule| rule.arguments()[0] == Term::Atom(name))
    }

    /// Whether the built-in runs wholly in line, so that it calls nothing that could bind a logic variable.
    pub fn is_in_line(&self, name: Atom) -> bool {
        let rules = self.builtin(name).unwrap_or_default();
        rules.iter().all(|rule| self.calls_nothing(&rule.body, name))
    }

    fn calls_nothing(&self, goal: &Term, within: Atom) -> bool {
        let Some((name, args)) = goal.callable() else { return false };
        match (name.name(), args) {
            _ if super::forms::holds_only_goals(name, args.len()) => {
                args.iter().all(|goal| self.calls_nothing(goal, within))
            }
            ("catch", _) => false,
            ("function" | "test", [Term::Atom(builtin), ..]) => *builtin == within || self.is_in_line(*builtin),
            _ => match self.inlined.get(&(name, args.len())) {
                Some(rule) => self.calls_nothing(&rule.body, within),
                None => !self.predicates.contains_key(&(name, args.len())),
            },
        }
    }
}
