//! The support code, which is Prolog: the derived forms, the built-in functions and the predicates behind them.
//!
//! | Clauses of | Are |
//! |---|---|
//! | `macro(Form, Expansion)`, `derive(Form, Expansion)`, `usage(Name, Text)` | The special forms |
//! | `function(Name, Arguments, At, Value)`, `test(Name, Arguments, At)` | The built-in functions. The first clause whose arguments fit a call is put in line |
//! | `inline(Goal)` | Goals that are put in line |
//! | any other predicate | Added to a program that can reach it |
//!
//! `At` is an atom that names the calling form, for errors. The linker itself decides a few goals. Nothing
//! but the interpreter calls a goal that it builds, since that would make the compiler prepare for any call.

use super::forms::{labelled, split_list, symbol, symbols, term_list};
use crate::core::clause;
use crate::located::Located;
use crate::syntax::{Operators, ReadOptions, TextSource, read_term};
use crate::{Atom, Span, Term, Var, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

macro_rules! sources {
    ($($name:literal)*) => { &[$(include_str!(concat!("support/", $name, ".pl"))),*] };
}

const FORMS: &[&str] = sources! {
    "forms/macros" "forms/deriving" "forms/places" "forms/patterns" "forms/definers" "forms/loops"
    "forms/loop_variables" "forms/usage" "forms/names"
};
const FUNCTIONS: &[&str] = sources! {
    "numbers" "lists" "matching" "mapping" "searching" "sequences" "vectors" "characters" "strings" "hash_tables"
    "streams" "errors" "conditions" "variables" "arguments" "calls" "prolog" "tables" "types" "objects" "methods"
    "eval/forms" "eval/calls" "eval/functions" "eval/definitions"
};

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
    /// The symbols in the clauses for derived forms.
    in_forms: FxHashSet<Atom>,
}

pub fn support() -> &'static Support {
    static SUPPORT: OnceLock<Support> = OnceLock::new();
    SUPPORT.get_or_init(|| {
        let (operators, mut support) = (Operators::prolog(), Support::default());
        for (position, text) in FORMS.iter().chain(FUNCTIONS).enumerate() {
            let mut source = TextSource::new(text);
            while let Some(read) = read_term(&mut source, &ReadOptions::lenient(&operators)).expect("support reads") {
                support.in_forms.extend(symbols(&read.term).filter(|_| position < FORMS.len()));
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

    /// By a fact of `macro/2`.
    pub fn rewrite(&self, name: Atom, form: &Located) -> Option<Located> {
        self.macros.get(&name)?.iter().find_map(|rule| {
            let (mut parts, args) = (FxHashMap::default(), rule.arguments());
            matches(&args[0], form, &mut parts).then(|| instantiate(&args[1], &parts, form.span))
        })
    }

    pub fn clauses(&self, name: Atom, arity: usize) -> &[Rule] {
        self.predicates.get(&(name, arity)).map_or(&[], Vec::as_slice)
    }

    fn lists(&self, fact: Atom, name: Atom) -> bool {
        let names = self.clauses(fact, 1).iter().filter_map(|rule| rule.arguments()[0].callable());
        names.flat_map(|(names, _)| names.name().split(' ')).any(|listed| listed == name.name())
    }

    pub fn is_system_function(&self, name: Atom) -> bool {
        self.lists(atom!("system_functions"), name)
    }

    /// Whether it is a special form that no predicate of the program's other files hides.
    pub fn is_reserved_form(&self, name: Atom) -> bool {
        self.lists(atom!("system_forms"), name)
    }

    /// Whether it is a name of Common Lisp that TAO does not have.
    pub fn is_absent(&self, name: Atom) -> bool {
        self.lists(atom!("absent_names"), name)
    }

    /// The value of a variable that the program has given none.
    pub fn predefined(&self, name: Atom) -> Option<&Term> {
        let facts = self.clauses(atom!("predefined"), 2).iter().map(Rule::arguments);
        facts.filter(|fact| fact[0] == Term::Atom(name)).map(|fact| &fact[1]).next()
    }

    /// The built-in that gives all the values of this one, if there may be several.
    pub fn with_all_values(&self, name: Atom) -> Option<Atom> {
        Some(labelled("$ values", name)).filter(|twin| self.builtins.contains_key(twin))
    }

    pub fn builtin(&self, name: Atom) -> Option<&[Rule]> {
        self.builtins.get(&name).map(Vec::as_slice)
    }

    /// The names that a program can write, in no order.
    pub fn builtin_names(&self) -> impl Iterator<Item = Atom> {
        self.builtins.keys().copied().filter(|name| !name.name().contains(' '))
    }

    /// The built-ins that only the expansions of derived forms and backquotes call.
    pub fn derived_builtins(&self) -> impl Iterator<Item = Atom> {
        self.in_forms.iter().copied().filter(|name| name.name().contains(' ') && self.builtins.contains_key(name))
    }

    pub fn special_form_names(&self) -> impl Iterator<Item = Atom> {
        self.usages.keys().copied().filter(|name| !name.name().contains(' '))
    }

    pub fn is_test(&self, name: Atom) -> bool {
        self.builtin(name).is_some_and(|rules| rules[0].functor().0 == atom!("test"))
    }

    fn rule_for(&self, name: Atom, count: usize) -> Option<&Rule> {
        let arguments = Located::new(term_list(vec![symbol("$ any"); count]), Span::default());
        self.builtin(name)?.iter().find(|rule| matches(&rule.arguments()[1], &arguments, &mut FxHashMap::default()))
    }

    pub fn takes(&self, name: Atom, count: usize) -> bool {
        self.rule_for(name, count).is_some()
            && self.keywords(name, count).is_none_or(|(first, _)| (count - first).is_multiple_of(2))
    }

    /// For a call with keyword arguments: the position of the first, and the keywords that it takes.
    pub fn keywords(&self, name: Atom, count: usize) -> Option<(usize, Vec<Atom>)> {
        let rule = self.rule_for(name, count)?;
        let (fixed, Term::Var(_)) = split_list(&rule.arguments()[1]) else { return None };
        Some((fixed.len(), self.keywords_in(&rule.body)?))
    }

    /// Those of the goal `keys` that a body starts with.
    fn keywords_in(&self, goal: &Term) -> Option<Vec<Atom>> {
        let (name, args) = goal.callable()?;
        match (name.name(), args) {
            (",", [first, _]) => self.keywords_in(first),
            ("function", [Term::Atom(other), arguments, ..]) => {
                let (fixed, Term::Var(_)) = split_list(arguments) else { return None };
                self.keywords(*other, fixed.len()).map(|(_, keywords)| keywords)
            }
            ("keys", [_, pairs, ..]) => {
                split_list(pairs).0.iter().map(|pair| Some(pair.callable()?.1[0].callable()?.0)).collect()
            }
            _ => self.keywords_in(&self.inlined.get(&(name, args.len()))?.body),
        }
    }

    /// Whether a value of a built-in type takes this function as a message.
    pub fn is_operator(&self, name: Atom) -> bool {
        self.lists(atom!("operator"), name)
    }

    /// Whether the built-in runs wholly in line, so that it calls nothing that could bind a logic variable.
    pub fn is_in_line(&self, name: Atom) -> bool {
        self.builtin_calls_nothing(name, &mut Vec::new())
    }

    fn builtin_calls_nothing(&self, name: Atom, seen: &mut Vec<Atom>) -> bool {
        if seen.contains(&name) {
            return true;
        }
        seen.push(name);
        self.builtin(name).unwrap_or_default().iter().all(|rule| self.calls_nothing(&rule.body, seen))
    }

    fn calls_nothing(&self, goal: &Term, seen: &mut Vec<Atom>) -> bool {
        let Some((name, args)) = goal.callable() else { return false };
        match (name.name(), args) {
            _ if super::forms::holds_only_goals(name, args.len()) => {
                args.iter().all(|goal| self.calls_nothing(goal, seen))
            }
            ("catch", _) => false,
            ("function" | "test", [Term::Atom(builtin), ..]) => self.builtin_calls_nothing(*builtin, seen),
            _ => match self.inlined.get(&(name, args.len())) {
                Some(rule) => self.calls_nothing(&rule.body, seen),
                None => !self.predicates.contains_key(&(name, args.len())) || self.lists(atom!("harmless"), name),
            },
        }
    }
}
