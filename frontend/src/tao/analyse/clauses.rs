//! Patterns, and the clauses of resolvers.

use super::Analyser;
use super::scope::{Meaning, declarations};
use crate::located::Located;
use crate::tao::classes::Class;
use crate::tao::definitions::{ClauseForm, malformed};
use crate::tao::forms::{binding, is_logic_name, items, starts_with, symbols};
use crate::tao::tree::{Binder, Clause, Expr, Kind, Local, Target};
use crate::{Atom, Term, Var, atom};
use std::rc::Rc;

/// The head of a clause while it is being taken apart.
#[derive(Default)]
struct Head {
    parameters: Vec<Local>,
    names: Vec<(Atom, Term)>,
    /// The parts to evaluate once the rest has been unified, each with the parameter that stands for it.
    evaluated: Vec<(Local, Located)>,
}

impl Analyser<'_, '_> {
    /// The arguments of a call of a resolver: data, except for logic variables and forms after a comma.
    pub fn pattern(&mut self, form: &Located) -> Expr {
        if form.atom().is_some_and(is_logic_name) || form.is(atom!("$comma"), 1) {
            self.evaluated_part(form)
        } else if form.is(atom!("$send"), 1) {
            Kind::Compound(atom!("$send"), vec![self.pattern(&form.arg(0))]).into()
        } else if form.is(Atom::DOT, 2) {
            let (items, tail) = form.list_items();
            Expr::list(items.iter().map(|item| self.pattern(item)).collect(), self.pattern(&tail))
        } else {
            self.quoted(&form.term)
        }
    }

    fn evaluated_part(&mut self, form: &Located) -> Expr {
        let (value, named) = (self.expr(form), if form.atom().is_some() { form.clone() } else { form.arg(0) });
        if named.atom().is_some_and(is_logic_name) { value } else { self.builtin("$ read", vec![value]) }
    }

    fn parameter(&mut self, head: &mut Head) -> (Local, Term) {
        head.parameters.push(self.new_local());
        (head.parameters[head.parameters.len() - 1], Term::Var(Var(head.parameters.len() as u32 - 1)))
    }

    fn head_pattern(&mut self, form: &Located, specials: &[Atom], head: &mut Head) -> Term {
        let logic_name = form.atom().filter(|name| is_logic_name(*name));
        if form.is(atom!("$comma"), 1) || logic_name.is_some_and(|name| self.is_special(name, specials)) {
            let (local, hole) = self.parameter(head);
            head.evaluated.push((local, form.clone()));
            hole
        } else if let Some(name) = logic_name {
            if let Some((_, known)) = head.names.iter().find(|(known, _)| *known == name) {
                return known.clone();
            }
            let (_, variable) = self.parameter(head);
            head.names.extend((name != atom!("_")).then(|| (name, variable.clone())));
            variable
        } else if form.is(atom!("$send"), 1) {
            Term::compound(atom!("$send"), vec![self.head_pattern(&form.arg(0), specials, head)])
        } else if form.is(Atom::DOT, 2) {
            let (items, tail) = form.list_items();
            let items: Vec<Term> = items.iter().map(|item| self.head_pattern(item, specials, head)).collect();
            Term::list(items.into_iter(), self.head_pattern(&tail, specials, head))
        } else {
            self.tree.data.extend(form.atom());
            form.term.clone()
        }
    }

    pub fn clauses(&mut self, forms: &[ClauseForm]) -> Vec<Rc<Clause>> {
        forms.iter().map(|form| self.clause(form, None)).collect()
    }

    /// A logic method's pattern starts with its receiver.
    pub fn clause(&mut self, form: &ClauseForm, class: Option<&Class>) -> Rc<Clause> {
        let outer = std::mem::replace(&mut self.form, form.span);
        let clause = self.enclosed(|this| this.clause_in_scope(form, class));
        self.form = outer;
        Rc::new(clause)
    }

    fn clause_in_scope(&mut self, form: &ClauseForm, class: Option<&Class>) -> Clause {
        if class.is_some() {
            self.method = None;
        }
        let (auxiliary, body) = self.auxiliary_variables(&form.body);
        let (specials, steps) = declarations(body);
        let (mut head, mut bindings) = (Head::default(), Vec::new());
        if form.sees_caller {
            let scope = self.new_local();
            self.scope.push((Atom::NIL, Meaning::Caller(scope)));
            bindings.push((Binder::Local(scope), self.builtin("$ offered", Vec::new())));
        }
        let receiver = class.map(|class| {
            let (local, receiver) = self.parameter(&mut head);
            self.enter_class(class, Some(local));
            receiver
        });
        specials.iter().for_each(|name| _ = self.declare_global(*name));
        let pattern = Term::list(receiver.into_iter(), self.head_pattern(&form.pattern, &specials, &mut head));
        let mut declared: Vec<Atom> = Vec::new();
        for (name, variable) in &head.names {
            let local = head.parameters[variable.variables().next().map_or(0, |var| var.0 as usize)];
            self.scope.push((*name, Meaning::Local(local)));
            declared.push(*name);
        }
        let written = std::iter::once(&form.pattern).chain(&form.body).filter(|_| form.declares_all);
        for name in written.flat_map(|part| symbols(&part.term)).filter(|name| is_logic_name(*name)) {
            if !declared.contains(&name) && name != atom!("_") && !self.is_special(name, &specials) {
                bindings.push((Binder::Local(self.declare_local(name)), Kind::Unbound.into()));
                declared.push(name);
            }
        }
        let mut matching: Vec<Expr> = Vec::new();
        for (hole, form) in &head.evaluated {
            let sides = Expr::list(vec![Kind::Local(*hole).into(), self.evaluated_part(form)], Expr::nil());
            matching.push(Kind::Solve { target: Target::Unify, operands: vec![sides], is_in_body: true }.into());
        }
        let auxiliary = self.bind_in_turn(&auxiliary, &specials);
        // Backtracking may come between an assignment to one of these and its use.
        let own = bindings.iter().chain(&auxiliary).filter_map(|(binder, _)| match binder {
            Binder::Local(local) => Some(*local),
            Binder::Special(_) => None,
        });
        own.chain(head.parameters.iter().copied()).for_each(|local| self.tree.variables[local.0].is_shared = true);
        let steps = Kind::Steps(steps.iter().map(|step| self.step(step)).collect()).into();
        matching.push(Expr::within(auxiliary, steps));
        let body = Expr::within(bindings, Kind::Steps(matching).into());
        Clause { pattern, parameters: head.parameters, body, span: form.span }
    }

    fn auxiliary_variables<'f>(&mut self, body: &'f [Located]) -> (Vec<(Atom, Option<Located>)>, &'f [Located]) {
        let Some((first, rest)) = body.split_first().filter(|(first, _)| starts_with(first, "&aux")) else {
            return (Vec::new(), body);
        };
        let bindings = items(first).and_then(|parts| parts[1..].iter().map(binding).collect());
        if bindings.is_none() {
            self.refuse(malformed(atom!("&+"), first.span));
        }
        (bindings.unwrap_or_default(), rest)
    }

    pub fn step(&mut self, form: &Located) -> Expr {
        if form.is(Atom::CUT, 0) {
            return Kind::Cut.into();
        } else if !form.is(atom!("$comma"), 1) {
            return self.form_in(form, true);
        }
        let (held, value) = (self.new_local(), self.expr(&form.arg(0)));
        let is_cut = self.builtin("eq", vec![Kind::Local(held).into(), Expr::symbol(Atom::CUT)]);
        let operands = vec![Kind::Local(held).into(), self.exposed_scope(|_| true)];
        let target = Target::Support("resolve", vec![Term::Atom(self.at())]);
        let resolved = Kind::Solve { target, operands, is_in_body: true }.into();
        Expr::within(vec![(Binder::Local(held), value)], Expr::choice(is_cut, Kind::Cut.into(), resolved))
    }
}
