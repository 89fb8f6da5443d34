//! Expressions. Their code never fails: only what is pure, or a call of a resolver, stands in a condition.

use super::blocks::{Continuation, Destination, End, Want};
use super::{Emitter, builtin_goal};
use crate::goals::{conjunction, if_then_else, unify};
use crate::tao::forms::{symbol, term, term_list};
use crate::tao::support::support;
use crate::tao::tree::{Binder, Expr, Function, Kind, Local, Target};
use crate::{Atom, Term};

/// One way out of a test.
enum Arm<'e> {
    Expr(&'e Expr),
    Known(Term),
}

pub fn is_true(value: Term) -> Term {
    term("\\==", [value, Term::NIL])
}

fn is_test(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Builtin { name, .. } if support().is_test(name))
}

fn forks(expr: &Expr) -> bool {
    is_test(expr) || matches!(expr.kind, Kind::If(_) | Kind::Or(_) | Kind::Solve { .. })
}

impl Emitter<'_> {
    /// It is passed the values or places of the `outer` variables first. Gives any others that it captures.
    pub(super) fn function(&mut self, name: Atom, function: &Function, outer: &[Local]) -> Vec<Term> {
        let span = std::mem::replace(&mut self.span, function.span);
        let want = if self.multiple.gives_all(function) { Want::All } else { Want::Value };
        let captured =
            self.procedure(name, (outer.len() + function.parameters.len(), want), |this, arguments, exit| {
                this.values.extend(outer.iter().copied().zip(arguments.iter().cloned()));
                for (local, argument) in function.parameters.iter().zip(&arguments[outer.len()..]) {
                    this.bind(Binder::Local(*local), argument.clone());
                }
                this.flow(&function.body, exit);
            });
        self.span = span;
        captured
    }

    pub(super) fn bind(&mut self, binder: Binder, value: Term) {
        match binder {
            Binder::Local(local) if self.tree.variables[local.0].needs_place() => {
                let place = self.computed(|place| builtin_goal("$ place", vec![value], Term::NIL, place));
                self.values.insert(local, place);
            }
            Binder::Local(local) => _ = self.values.insert(local, value),
            Binder::Special(key) => {
                let key = self.key(key);
                let outer = self.computed(|outer| term("bind_special", [key.clone(), value, outer]));
                self.unbinders.push(term("unbind_special", [key, outer]));
            }
        }
    }

    pub(super) fn unbind(&mut self, binder: Binder) {
        if let Some(goal) = self.unbinders.pop_if(|_| matches!(binder, Binder::Special(_))) {
            self.push(goal);
        }
    }

    fn computed(&mut self, goal: impl FnOnce(Term) -> Term) -> Term {
        let value = self.fresh();
        self.push(goal(value.clone()));
        value
    }

    /// Evaluates the expression and passes control on, which ends the current block.
    pub(super) fn flow(&mut self, expr: &Expr, destination: &Destination) {
        match (&expr.kind, &destination.target) {
            _ if forks(expr) => {
                let (test, arms) = self.fork(expr, destination.want);
                let (before, targets) = (self.snapshot(&expr.assigns), [self.new_block(), self.new_block()]);
                self.end_block(End::Branch(test, targets));
                for (arm, target) in arms.into_iter().zip(targets) {
                    self.current = target;
                    self.values.extend(before.iter().cloned());
                    match arm {
                        Arm::Expr(expr) => self.flow(expr, destination),
                        Arm::Known(value) => self.go_to(destination, value),
                    }
                }
            }
            (Kind::Sequence(parts), _) => {
                for part in &parts[..parts.len() - 1] {
                    self.value(part, Want::Nothing);
                    self.limit_block();
                }
                self.flow(&parts[parts.len() - 1], destination);
            }
            (Kind::Let(binder, parts), _) => {
                let value = self.value(&parts[0], Want::Value);
                self.bind(*binder, value);
                self.limit_block();
                self.flow(&parts[1], destination);
                self.unbind(*binder);
            }
            (Kind::Block(name, body), _) => {
                self.exits.insert(*name, destination.clone());
                self.flow(body, destination);
            }
            (Kind::Exit(tag, value, _), _) if let Some(exit) = self.exits.get(tag) => self.flow(value, &exit.clone()),
            (Kind::Exit(tag, value, at), _) => {
                let value = self.value(value, if self.multiple.reach_closures { Want::All } else { Want::Value });
                let arguments = vec![self.values[tag].clone(), value];
                self.computed(|ignored| builtin_goal("$ leave", arguments, Term::Atom(*at), ignored));
                self.go_to(destination, Term::NIL);
            }
            (Kind::Repeat(body), _) => {
                let again = self.new_join(&body.assigns, Want::Nothing);
                self.go_to(&again, Term::NIL);
                self.enter_join(&again);
                self.flow(body, &again);
            }
            (Kind::Call { .. } | Kind::Send(..) | Kind::Builtin { .. }, Continuation::Return(result))
                if self.unbinders.len() == destination.bindings =>
            {
                self.call(expr, destination.want, Some(result.clone()));
                self.end_block(End::Return);
            }
            _ => {
                let value = self.value(expr, destination.want);
                self.go_to(destination, value);
            }
        }
    }

    fn snapshot(&self, assigned: &[Local]) -> Vec<(Local, Term)> {
        self.plain_variables(assigned).into_iter().map(|local| (local, self.values[&local].clone())).collect()
    }

    /// Evaluates the expression. The result is a variable or atomic, so that it may be used more than once.
    pub(super) fn value(&mut self, expr: &Expr, want: Want) -> Term {
        let is_control =
            matches!(expr.kind, Kind::Sequence(_) | Kind::Let(..) | Kind::Block(..) | Kind::Exit(..) | Kind::Repeat(_));
        if expr.has_jumps && !self.may_jump {
            let name = self.new_name("form");
            let captured =
                self.procedure(name, (0, if want == Want::All { want } else { Want::Value }), |this, _, exit| {
                    this.flow(expr, exit)
                });
            return self.computed(|value| Term::compound(name, captured.into_iter().chain([value]).collect()));
        } else if expr.has_jumps && (is_control || forks(expr)) {
            let join = self.new_join(&expr.assigns, want);
            self.flow(expr, &join);
            return self.enter_join(&join);
        } else if forks(expr) {
            return self.choice_in_line(expr, want);
        }
        match &expr.kind {
            Kind::Constant(Term::Compound(_)) | Kind::List(_) | Kind::Compound(..) => {
                let built = self.pattern(expr);
                self.computed(|value| unify(value, built))
            }
            Kind::Constant(atomic) => atomic.clone(),
            Kind::Key(global) => self.key(*global),
            Kind::Local(local) if self.tree.variables[local.0].needs_place() => {
                let place = self.values[local].clone();
                self.computed(|value| builtin_goal("$ value", vec![place], Term::NIL, value))
            }
            Kind::Local(local) | Kind::Place(local) => self.values[local].clone(),
            Kind::Assign(local, value) => {
                let value = self.value(value, Want::Value);
                if self.tree.variables[local.0].needs_place() {
                    let arguments = vec![self.values[local].clone(), value.clone()];
                    self.computed(|ignored| builtin_goal("! place", arguments, Term::NIL, ignored));
                } else {
                    self.values.insert(*local, value.clone());
                }
                value
            }
            Kind::Sequence(parts) => {
                parts[..parts.len() - 1].iter().for_each(|part| _ = self.value(part, Want::Nothing));
                self.value(&parts[parts.len() - 1], want)
            }
            Kind::Let(binder, parts) => {
                let value = self.value(&parts[0], Want::Value);
                self.bind(*binder, value);
                let value = self.value(&parts[1], want);
                self.unbind(*binder);
                value
            }
            Kind::Block(_, body) => self.value(body, want),
            Kind::Offer(_) => self.pattern(expr),
            Kind::Call { .. } | Kind::Send(..) | Kind::Builtin { .. } => self.call(expr, want, None),
            Kind::AllValues(inner) => {
                let all = self.value(inner, Want::All);
                self.computed(|list| builtin_goal("$ listed", vec![all], Term::NIL, list))
            }
            Kind::Lambda(_) | Kind::Named(_) | Kind::Resolver { .. } => {
                let closure = self.closure(expr);
                self.computed(|value| unify(value, closure))
            }
            _ => self.fresh(),
        }
    }

    pub(super) fn values(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.value(expr, Want::Value)).collect()
    }

    /// As [`Emitter::value`], for a term that is used once.
    pub(super) fn pattern(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            Kind::Constant(constant) => constant.clone(),
            Kind::List(parts) => {
                let mut items: Vec<Term> = parts.iter().map(|part| self.pattern(part)).collect();
                let tail = items.pop().unwrap_or(Term::NIL);
                Term::list(items.into_iter(), tail)
            }
            Kind::Compound(name, parts) => Term::compound(*name, parts.iter().map(|part| self.pattern(part)).collect()),
            Kind::Goal(clauses) => {
                term("$goal", [self.solve(&Target::Anonymous(clauses.clone()), vec![Term::NIL], None)])
            }
            Kind::Offer(parts) => {
                let (value, scope) = (self.pattern(&parts[0]), self.pattern(&parts[1]));
                self.push(term("offer", [scope]));
                value
            }
            _ => self.value(expr, Want::Value),
        }
    }

    /// Evaluates what comes before the test, and gives the test with what follows its success and its failure.
    fn fork<'e>(&mut self, expr: &'e Expr, want: Want) -> (Term, [Arm<'e>; 2]) {
        let truth = || Arm::Known(symbol("t"));
        match &expr.kind {
            Kind::If(parts) => (self.test(&parts[0]), [Arm::Expr(&parts[1]), Arm::Expr(&parts[2])]),
            Kind::Or(parts) if want >= Want::Truth || is_test(&parts[0]) => {
                (self.test(&parts[0]), [truth(), Arm::Expr(&parts[1])])
            }
            Kind::Or(parts) => {
                let first = self.value(&parts[0], Want::Value);
                (is_true(first.clone()), [Arm::Known(first), Arm::Expr(&parts[1])])
            }
            Kind::Solve { target, operands, .. } if want <= Want::Value => {
                let operands = operands.iter().map(|operand| self.pattern(operand)).collect();
                let value = self.fresh();
                (self.solve(target, operands, Some(value.clone())), [Arm::Known(value), Arm::Known(Term::NIL)])
            }
            _ => (self.direct_test(expr), [truth(), Arm::Known(Term::NIL)]),
        }
    }

    fn choice_in_line(&mut self, expr: &Expr, want: Want) -> Term {
        let (test, arms) = self.fork(expr, want);
        let before = self.snapshot(&expr.assigns);
        let (result, after) = (self.fresh(), self.fresh_terms(before.len()));
        let [then, otherwise] = arms.map(|arm| {
            self.values.extend(before.iter().cloned());
            self.gathered(|this| {
                let value = match arm {
                    Arm::Expr(expr) => this.value(expr, want),
                    Arm::Known(value) => value,
                };
                for ((local, _), joined) in before.iter().zip(&after) {
                    this.push(unify(joined.clone(), this.values[local].clone()));
                }
                if want != Want::Nothing {
                    this.push(unify(result.clone(), value));
                }
            })
        });
        self.values.extend(before.iter().map(|(local, _)| *local).zip(after));
        self.push(if_then_else(test, then, otherwise));
        result
    }

    /// A goal that succeeds unless the value is nil. What its failure must not undo is pushed before it.
    pub(super) fn test(&mut self, expr: &Expr) -> Term {
        let is_simple =
            |parts: &[Expr]| !matches!(parts[0].kind, Kind::Solve { .. }) && parts[1..].iter().all(|part| part.is_pure);
        match &expr.kind {
            _ if expr.has_jumps && !self.may_jump => is_true(self.value(expr, Want::Truth)),
            Kind::Constant(constant) => Term::Atom(if *constant == Term::NIL { Atom::FAIL } else { Atom::TRUE }),
            Kind::If(parts) if is_simple(&parts[..]) => {
                let (first, then, otherwise) =
                    (self.test(&parts[0]), self.whole_test(&parts[1]), self.whole_test(&parts[2]));
                if parts[2].is_nil() { conjunction(vec![first, then]) } else { if_then_else(first, then, otherwise) }
            }
            Kind::Or(parts) if is_simple(&parts[..]) => {
                if_then_else(self.test(&parts[0]), Term::Atom(Atom::TRUE), self.whole_test(&parts[1]))
            }
            Kind::Solve { .. } | Kind::Builtin { .. } if forks(expr) => self.direct_test(expr),
            _ => is_true(self.value(expr, Want::Truth)),
        }
    }

    fn whole_test(&mut self, expr: &Expr) -> Term {
        self.gathered(|this| {
            let test = this.test(expr);
            this.push(test);
        })
    }

    /// For a built-in test or a call of a resolver.
    fn direct_test(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            Kind::Builtin { name, arguments, at } => {
                term("test", [Term::Atom(*name), term_list(self.values(arguments)), Term::Atom(*at)])
            }
            Kind::Solve { target, operands, .. } => {
                let operands = operands.iter().map(|operand| self.pattern(operand)).collect();
                self.solve(target, operands, None)
            }
            _ => is_true(self.value(expr, Want::Truth)),
        }
    }
}
