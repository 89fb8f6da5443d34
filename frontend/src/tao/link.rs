//! Joins generated clauses with the support code that they reach, and puts built-in functions in line.
//!
//! | The linker's own goal | Is |
//! |---|---|
//! | `uses(interpreter)`, `uses(values)`, `uses(code_strings)`, `mentions(Symbols)` | `true` or `fail`, by what the whole program has |
//! | `direct(Items, Direct)` | A new list of the same items, dereferenced |
//! | `ascii_cell(Position, Char)` | One of the first 128 characters, from a constant table |
//! | `keys/4` | Unifications, if its keywords are written out |
//! | `as_goal(Goal, Term)`, and `'$goal'(Goal)` as an argument | Names one of these predicates for Prolog to call |

use super::forms::{holds_only_goals, labelled, split_list, symbol, term};
use super::outline::Outline;
use super::support::{Functor, Rule, matches, support};
use crate::core::{Language, Program, SourceClause};
use crate::goals::{conjunction, if_then_else, in_module, unify};
use crate::located::Located;
use crate::{Atom, Span, Term, Var, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

const MOST_ITEMS_IN_LINE: usize = 32;

static ASCII_CHARS: LazyLock<Term> = LazyLock::new(|| {
    Term::compound(atom!("chars"), (0..128).map(|code| Term::string(char::from(code).encode_utf8(&mut [0]))).collect())
});

#[derive(Clone, Copy)]
pub struct Uses {
    /// A function that is called as a value may give several values.
    pub values: bool,
    /// The other files see strings as `string(Codes)`.
    pub code_strings: bool,
}

pub struct Linker<'a> {
    program: &'a mut Program,
    outline: &'a Outline,
    uses: Uses,
    generated: FxHashMap<Functor, Vec<Rule>>,
    reached: FxHashSet<Functor>,
    pending: Vec<Functor>,
    var_count: u32,
}

/// The predicate that applies a built-in to a list of arguments.
pub fn builtin_predicate(name: Atom) -> Atom {
    labelled("builtin", name)
}

fn builtin_rules((predicate, _): Functor) -> Option<Vec<Rule>> {
    let name = Atom::new(predicate.name().strip_prefix("builtin ")?);
    let (cut, span) = (Term::Atom(Atom::CUT), Span::default());
    let [arguments, at, value] = [0, 1, 2].map(|index| Term::Var(Var(u32::MAX - index)));
    let rule = |own: &Rule| {
        let args = own.arguments();
        let body = match args.get(3) {
            Some(result) => conjunction(vec![own.body.clone(), unify(value.clone(), result.clone())]),
            None => if_then_else(own.body.clone(), unify(value.clone(), symbol("t")), unify(value.clone(), Term::NIL)),
        };
        let head = Term::compound(predicate, vec![args[1].clone(), args[2].clone(), value.clone()]);
        Rule { head, body: conjunction(vec![cut.clone(), body]), span }
    };
    let mut rules: Vec<Rule> = support().builtin(name)?.iter().map(rule).collect();
    let shown = name.name().trim_start_matches("$ values ");
    let body = term("wrong_count", [symbol(&format!("`{shown}`")), arguments.clone(), at.clone()]);
    rules.push(Rule { head: Term::compound(predicate, vec![arguments, at, value]), body, span });
    Some(rules)
}

fn truth(holds: bool) -> Term {
    Term::Atom(if holds { Atom::TRUE } else { Atom::FAIL })
}

/// Nothing unless the arguments are known keywords with their values.
fn written_keys(arguments: &Term, pairs: &Term, absent: &Term) -> Option<Term> {
    let ((arguments, Term::Atom(Atom::NIL)), (pairs, end)) = (split_list(arguments), split_list(pairs)) else {
        return None;
    };
    let (given, []) = arguments.as_chunks::<2>() else { return None };
    let pairs: Vec<&[Term]> = pairs.iter().filter_map(|pair| Some(pair.callable()?.1)).collect();
    let is_known = |keyword: &Term| {
        matches!(keyword, Term::Atom(_)) && (end != Term::NIL || pairs.iter().any(|pair| pair[0] == *keyword))
    };
    let value =
        |keyword: &Term| given.iter().find(|[own, _]| own == keyword).map_or(absent, |[_, value]| value).clone();
    let goals = pairs.iter().map(|pair| unify(pair[1].clone(), value(&pair[0])));
    given.iter().all(|[keyword, _]| is_known(keyword)).then(|| conjunction(goals.collect()))
}

impl<'a> Linker<'a> {
    pub fn new(
        program: &'a mut Program,
        outline: &'a Outline,
        uses: Uses,
        generated: FxHashMap<Functor, Vec<Rule>>,
    ) -> Self {
        Linker { program, outline, uses, generated, reached: FxHashSet::default(), pending: Vec::new(), var_count: 0 }
    }

    pub fn link(mut self, roots: Vec<Functor>) {
        roots.into_iter().for_each(|root| self.reach(root));
        while let Some(functor) = self.pending.pop() {
            let mut rules = self.generated.remove(&functor).or_else(|| builtin_rules(functor)).unwrap_or_default();
            rules.extend(support().predicates.get(&functor).into_iter().flatten().cloned());
            for rule in rules {
                self.add(functor, &rule);
            }
        }
    }

    fn reach(&mut self, functor: Functor) {
        if self.reached.insert(functor) {
            self.pending.push(functor);
        }
    }

    fn add(&mut self, (name, arity): Functor, rule: &Rule) {
        self.var_count = 0;
        let mut names = FxHashMap::default();
        let (head, body) = (self.renamed(&rule.head, &mut names), self.renamed(&rule.body, &mut names));
        let body = self.goal(&body);
        let (module, span, var_count) = (super::module(), rule.span, self.var_count);
        let language = Language::Prolog;
        let key = crate::core::PredKey { module, name, arity: arity as u32 };
        self.program.define(key, span).clauses.push(SourceClause {
            head,
            body,
            var_count,
            module,
            language,
            span,
            body_span: span,
        });
    }

    /// Variables that have no replacement yet get fresh ones.
    fn renamed(&mut self, term: &Term, names: &mut FxHashMap<Var, Located>) -> Term {
        term.substitute(&mut |var| {
            names.entry(var).or_insert_with(|| Located::new(self.fresh(), Span::default())).term.clone()
        })
    }

    fn goal(&mut self, goal: &Term) -> Term {
        let Some((name, args)) = goal.callable() else { return goal.clone() };
        match (name.name(), args) {
            (";", [first, otherwise]) if let Some((Atom::ARROW, [condition, then])) = first.callable() => {
                match self.goal(condition) {
                    Term::Atom(Atom::TRUE) => self.goal(then),
                    Term::Atom(Atom::FAIL) => self.goal(otherwise),
                    condition => if_then_else(condition, self.goal(then), self.goal(otherwise)),
                }
            }
            (",", [first, rest]) => match self.goal(first) {
                Term::Atom(Atom::FAIL) => Term::Atom(Atom::FAIL),
                first => conjunction(vec![first, self.goal(rest)]),
            },
            _ if holds_only_goals(name, args.len()) => {
                Term::compound(name, args.iter().map(|goal| self.goal(goal)).collect())
            }
            ("catch", [attempt, ball, recovery]) => {
                term("catch", [self.goal(attempt), ball.clone(), self.goal(recovery)])
            }
            ("uses", [Term::Atom(feature)]) => truth(match feature.name() {
                "values" => self.uses.values,
                "code_strings" => self.uses.code_strings,
                _ => self.outline.has_interpreter,
            }),
            ("mentions", [names]) => {
                let names = Vec::from_iter(split_list(names).0.iter().filter_map(|own| Some(own.callable()?.0.name())));
                truth(self.outline.makes_names() || self.outline.mentions_any(&names))
            }
            ("ascii_cell", [position, cell]) => {
                Term::compound(Atom::system("$cell"), vec![position.clone(), ASCII_CHARS.clone(), cell.clone()])
            }
            ("direct", [items, direct]) => self.direct(items, direct),
            ("keys", [arguments, pairs, absent, _]) if let Some(resolved) = written_keys(arguments, pairs, absent) => {
                resolved
            }
            ("function" | "test", [Term::Atom(builtin), rest @ ..]) => self.builtin(*builtin, rest),
            ("$goal", [inner]) => self.goal(inner),
            ("as_goal", [inner, term]) => unify(term.clone(), in_module(super::module(), self.goal(inner))),
            (":", [module, call]) => term(":", [module.clone(), self.with_goals(call)]),
            _ => self.call(goal, (name, args.len())),
        }
    }

    fn with_goals(&mut self, call: &Term) -> Term {
        let Some((name, args)) = call.callable() else { return call.clone() };
        let argument = |arg: &Term| match arg.callable() {
            Some((name, [goal])) if name == atom!("$goal") => in_module(super::module(), self.goal(goal)),
            Some((name, [_, _])) if name == atom!("^") => self.with_goals(arg),
            _ => arg.clone(),
        };
        Term::compound(name, args.iter().map(argument).collect())
    }

    fn direct(&mut self, list: &Term, direct: &Term) -> Term {
        let ((mut items, tail), mut goals) = (split_list(list), Vec::new());
        if tail != Term::NIL || items.len() > MOST_ITEMS_IN_LINE {
            return self.goal(&term("copied", [list.clone(), direct.clone()]));
        }
        for item in items.iter_mut().filter(|item| matches!(item, Term::Var(_))) {
            let own = self.fresh();
            goals.push(Term::compound(Atom::system("$direct"), vec![std::mem::replace(item, own.clone()), own]));
        }
        match split_list(direct) {
            (results, Term::Atom(Atom::NIL)) => {
                goals.extend(results.into_iter().zip(items).map(|(result, item)| unify(result, item)))
            }
            _ => {
                // With no variable in it, it would be one constant that all the calls share.
                let end = self.fresh();
                goals.extend([unify(end.clone(), tail), unify(direct.clone(), Term::list(items.into_iter(), end))]);
            }
        }
        conjunction(goals)
    }

    fn fresh(&mut self) -> Term {
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    fn call(&mut self, goal: &Term, functor: Functor) -> Term {
        if let Some(rule) = support().inlined.get(&functor) {
            let mut parts = FxHashMap::default();
            matches(&rule.head, &Located::new(goal.clone(), Span::default()), &mut parts);
            let body = self.renamed(&rule.body, &mut parts);
            return self.goal(&body);
        }
        let is_own = self.reached.contains(&functor)
            || self.generated.contains_key(&functor)
            || support().predicates.contains_key(&functor);
        if is_own {
            self.reach(functor);
        } else if let (name, Some((_, args))) = (Atom::system(functor.0.name()), goal.callable())
            && name.is_internal()
        {
            // A goal that the TAO program names has a module, so this one is the compiler's or the support code's.
            return Term::compound(name, args.to_vec());
        } else if self.program.resolve_own(Atom::USER, functor.0, functor.1 as u32).is_some() {
            // The program has a predicate of its own by the name of the library's.
            return term(":", [Term::Atom(Atom::SYSTEM), goal.clone()]);
        }
        goal.clone()
    }

    /// `args` are the list of arguments, the place and, unless the built-in is a test, the value.
    fn builtin(&mut self, name: Atom, args: &[Term]) -> Term {
        let is_written_out = split_list(&args[0]).1 == Term::NIL;
        for rule in support().builtin(name).unwrap_or_default().iter().filter(|_| is_written_out) {
            let (own, mut parts) = (&rule.arguments()[1..], FxHashMap::default());
            if !(0..2)
                .all(|index| matches(&own[index], &Located::new(args[index].clone(), Span::default()), &mut parts))
            {
                continue;
            }
            let mut results = Vec::new();
            match (own.get(2), args.get(2)) {
                (Some(Term::Var(var)), Some(value)) if !parts.contains_key(var) => {
                    parts.insert(*var, Located::new(value.clone(), Span::default()));
                }
                (Some(own), Some(value)) => results.push(unify(value.clone(), self.renamed(own, &mut parts))),
                _ => {}
            }
            let body = self.renamed(&rule.body, &mut parts);
            results.insert(0, self.goal(&body));
            return conjunction(results);
        }
        let predicate = builtin_predicate(name);
        self.reach((predicate, 3));
        let value = args.get(2).cloned().unwrap_or(Term::Atom(atom!("t")));
        Term::compound(predicate, vec![args[0].clone(), args[1].clone(), value])
    }
}
