//! Resolvers as predicates, and the goals that call them.

use super::blocks::Want;
use super::lisp::is_true;
use super::{Emitter, Request};
use crate::goals::{conjunction, if_then_else, in_module, unify};
use crate::tao::forms::{split_list, symbol, term, term_list};
use crate::tao::tree::{Binder, Clause, Expr, Fixed, Kind, Target};
use crate::{Atom, Term, Var};
use std::collections::BTreeSet;
use std::rc::Rc;

/// How a resolver is called.
#[derive(Clone, Copy)]
pub struct Version {
    /// The number of arguments, or nothing if they come as one list.
    pub count: Option<usize>,
    pub gives_value: bool,
}

impl Version {
    pub const GENERAL: Version = Version { count: None, gives_value: true };

    /// The version for a list of arguments, and what to pass to it.
    pub fn of(arguments: &Term, value: Option<Term>) -> (Version, Vec<Term>) {
        let (count, mut passed) = match split_list(arguments) {
            (items, Term::Atom(Atom::NIL)) => (Some(items.len()), items),
            _ => (None, vec![arguments.clone()]),
        };
        let version = Version { count, gives_value: value.is_some() };
        passed.extend(value);
        (version, passed)
    }

    pub fn name(self, label: &str) -> Atom {
        let count = self.count.map_or("list".into(), |count| count.to_string());
        Atom::new(&format!("{label} {count}{}", if self.gives_value { " valued" } else { "" }))
    }
}

impl Emitter<'_> {
    /// The goal for a call. `value` is for one whose value is used.
    pub(super) fn solve(&mut self, target: &Target, mut operands: Vec<Term>, value: Option<Term>) -> Term {
        let arguments = operands.last().cloned().unwrap_or(Term::NIL);
        let giving_t = |goal: Term| {
            conjunction([goal].into_iter().chain(value.clone().map(|value| unify(value, symbol("t")))).collect())
        };
        match target {
            Target::Unify => giving_t(match split_list(&arguments) {
                (sides, Term::Atom(Atom::NIL)) if sides.len() == 2 => unify(sides[0].clone(), sides[1].clone()),
                _ => unify(arguments, term_list(vec![self.fresh(); 2])),
            }),
            Target::Prolog { module, name, reaches_files } => {
                let call = |arguments| in_module(*module, Term::compound(*name, arguments));
                let goal = match split_list(&arguments).0 {
                    own if !reaches_files || !self.has_code_strings => call(own),
                    own => self.across("codes", own, |_, copies| call(copies)),
                };
                giving_t(goal)
            }
            Target::Support(name, extra) => {
                operands.extend(extra.iter().cloned().chain([value.unwrap_or_else(|| self.fresh())]));
                Term::compound(Atom::new(name), operands)
            }
            Target::Named(name) => self.named_goal(*name, &arguments, value),
            Target::Anonymous(clauses) => {
                let ((version, passed), name) = (Version::of(&arguments, value), self.new_name("resolver"));
                Term::compound(name, [self.resolver(name, clauses, version, None), passed].concat())
            }
            Target::LogicMethod(message) => self.send(*message, &arguments, value),
        }
    }

    /// A call between TAO and Prolog that has `string(Codes)`. `way` is the shape of the callee's strings.
    pub(super) fn across(
        &mut self,
        way: &str,
        arguments: Vec<Term>,
        call: impl FnOnce(&mut Self, Vec<Term>) -> Term,
    ) -> Term {
        let copies = self.fresh_terms(arguments.len());
        term("across", [symbol(way), term_list(arguments), term_list(copies.clone()), call(self, copies)])
    }

    pub(super) fn named_goal(&mut self, name: Atom, arguments: &Term, value: Option<Term>) -> Term {
        match self.tree.fixed.get(&name) {
            Some(Fixed::Resolver(clauses)) => {
                self.clauses_goal(&format!("resolver {}", name.name()), clauses, arguments, value)
            }
            _ => Term::Atom(Atom::FAIL),
        }
    }

    /// `label` names this list of clauses.
    pub(super) fn clauses_goal(
        &mut self,
        label: &str,
        clauses: &[Rc<Clause>],
        arguments: &Term,
        value: Option<Term>,
    ) -> Term {
        let (version, passed) = Version::of(arguments, value);
        let name = version.name(label);
        Term::compound(self.request(name, || Request::Resolver(name, clauses.to_vec(), version)), passed)
    }

    /// Writes a predicate whose first arguments are the variables that it captures, and gives those. `level` is one of
    /// them if a cut goes back to it.
    pub(super) fn resolver(
        &mut self,
        name: Atom,
        clauses: &[Rc<Clause>],
        version: Version,
        level: Option<Term>,
    ) -> Vec<Term> {
        let first_own = Var(self.births.len() as u32);
        let cut = level.map_or(Term::Atom(Atom::CUT), |level| term("$cut", [level]));
        let outer = (std::mem::replace(&mut self.cut, cut), std::mem::take(&mut self.may_jump), self.span);
        let mut written: Vec<_> = clauses.iter().filter_map(|clause| self.clause(clause, version)).collect();
        if written.is_empty() {
            let count = version.count.unwrap_or(1) + usize::from(version.gives_value);
            written.push((self.fresh_terms(count), Term::Atom(Atom::FAIL), self.span));
        }
        let used = written.iter().flat_map(|(_, body, _)| body.variables());
        let captured: Vec<Term> =
            used.filter(|var| *var < first_own).collect::<BTreeSet<_>>().into_iter().map(Term::Var).collect();
        for (arguments, body, span) in written {
            self.span = span;
            self.add_rule(Term::compound(name, [captured.clone(), arguments].concat()), body);
        }
        (self.cut, self.may_jump, self.span) = outer;
        captured
    }

    /// The head's arguments and the body, unless the clause cannot take that many arguments.
    fn clause(&mut self, clause: &Clause, version: Version) -> Option<(Vec<Term>, Term, crate::Span)> {
        self.span = clause.span;
        let parameters = self.fresh_terms(clause.parameters.len());
        let pattern = clause.pattern.substitute(&mut |var| parameters[var.0 as usize].clone());
        let (mut arguments, rest) = match (version.count, split_list(&pattern)) {
            (None, _) => (vec![pattern], None),
            (Some(count), (items, Term::Atom(Atom::NIL))) if items.len() == count => (items, None),
            (Some(count), (items, rest @ Term::Var(_))) if items.len() <= count => {
                let others = self.fresh_terms(count - items.len());
                ([items, others.clone()].concat(), Some(unify(rest, term_list(others))))
            }
            _ => return None,
        };
        let value = version.gives_value.then(|| self.fresh());
        let body = self.gathered(|this| {
            rest.into_iter().for_each(|goal| this.push(goal));
            clause.parameters.iter().zip(parameters).for_each(|(local, term)| this.bind(Binder::Local(*local), term));
            this.step(&clause.body, value.as_ref());
        });
        arguments.extend(value);
        Some((arguments, body, clause.span))
    }

    /// Part of a body, which fails where its value would be nil.
    fn step(&mut self, expr: &Expr, value: Option<&Term>) {
        let give = |this: &mut Self, given: Term| {
            value.into_iter().for_each(|value| this.push(unify(value.clone(), given.clone())))
        };
        match &expr.kind {
            Kind::Steps(steps) => match steps.split_last() {
                Some((last, earlier)) => {
                    earlier.iter().for_each(|step| self.step(step, None));
                    self.step(last, value);
                }
                None => give(self, symbol("t")),
            },
            Kind::Cut => {
                self.push(self.cut.clone());
                give(self, symbol("t"));
            }
            Kind::Solve { target, operands, is_in_body: true } => {
                let operands = operands.iter().map(|operand| self.pattern(operand)).collect();
                let goal = self.solve(target, operands, value.cloned());
                self.push(goal);
            }
            Kind::Let(binder, parts) if expr.is_relational => {
                let bound = self.value(&parts[0], Want::Value);
                self.bind(*binder, bound);
                self.step(&parts[1], value);
                self.unbind(*binder);
            }
            Kind::If(parts) if expr.is_relational => {
                let test = self.test(&parts[0]);
                let [then, otherwise] = [&parts[1], &parts[2]].map(|arm| self.gathered(|this| this.step(arm, value)));
                self.push(if_then_else(test, then, otherwise));
            }
            // This call must lose its choice points, which it does in the condition of the value.
            _ if value.is_some() || matches!(expr.kind, Kind::Solve { .. }) => {
                let given = self.value(expr, if value.is_some() { Want::Value } else { Want::Truth });
                self.push(is_true(given.clone()));
                give(self, given);
            }
            _ => {
                let test = self.test(expr);
                self.push(test);
            }
        }
    }
}
