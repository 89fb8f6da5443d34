//! Messages whose methods are fixed. Each selector gets a predicate that switches on the receiver's class, and a
//! message that can reach only one method calls it directly.

use super::resolvers::Version;
use super::{Emitter, Request, builtin_goal, builtin_value_goal};
use crate::goals::{conjunction, if_then_else, unify};
use crate::tao::classes::Class;
use crate::tao::definitions::Order;
use crate::tao::forms::{labelled, split_list, symbol, term, term_list};
use crate::tao::support::support;
use crate::tao::tree::{Message, Methods};
use crate::{Atom, Term, atom};

/// What a message does to the instances of one class.
#[derive(Clone, PartialEq, Eq)]
enum Effect {
    /// The ordinary method of this class.
    Method(Atom),
    /// Positions among the selector's logic methods, in the order they are tried.
    Clauses(Vec<usize>),
    ReadSlot(usize),
    WriteSlot(usize),
    Operator,
    None,
}

impl Emitter<'_> {
    fn effect(&self, Message { selector, after, .. }: Message, class: &Class, version: Version) -> Effect {
        let methods = self.tree.methods.get(&selector);
        if let Some(methods) = methods.filter(|methods| !methods.logic.is_empty()) {
            let clauses = self.combination(methods, class);
            return if clauses.is_empty() { Effect::None } else { Effect::Clauses(clauses) };
        }
        let has_method = |name: &&Atom| methods.is_some_and(|methods| methods.ordinary.contains_key(*name));
        let written = selector.name().strip_prefix("set-").and_then(|name| class.slot(name));
        let passed = after
            .map_or(0, |own| class.precedence.iter().position(|name| *name == own).map_or(usize::MAX, |at| at + 1));
        match (class.precedence.iter().skip(passed).find(has_method), version.count) {
            (Some(owner), _) => Effect::Method(*owner),
            _ if passed == usize::MAX => Effect::None,
            (_, Some(1)) if let Some(slot) = class.slot(selector.name()) => Effect::ReadSlot(slot.position),
            (_, Some(2)) if let Some(slot) = written => Effect::WriteSlot(slot.position),
            (_, Some(count))
                if class.functor.is_none() && support().is_operator(selector) && support().takes(selector, count) =>
            {
                Effect::Operator
            }
            _ => Effect::None,
        }
    }

    /// `:before` from the class upwards, the primary ones likewise, and `:after` from the top down.
    fn combination(&self, methods: &Methods, class: &Class) -> Vec<usize> {
        let of = |class: Atom, orders: &'static [Order]| {
            let own = methods
                .logic
                .iter()
                .enumerate()
                .filter(move |(_, (owner, order, _))| *owner == class && orders.contains(order));
            own.map(|(position, _)| position)
        };
        let (mut classes, mut hidden) = (Vec::new(), Vec::<Atom>::new());
        for name in &class.precedence {
            if !hidden.contains(name) {
                classes.push(*name);
                let cutting = self.world.classes.get(*name).filter(|_| of(*name, &[Order::Cut]).next().is_some());
                hidden.extend(cutting.iter().flat_map(|class| &class.precedence));
            }
        }
        let before = classes.iter().flat_map(|class| of(*class, &[Order::Before]));
        let primary = classes.iter().flat_map(|class| of(*class, &[Order::Primary, Order::Cut]));
        before.chain(primary).chain(classes.iter().rev().flat_map(|class| of(*class, &[Order::After]))).collect()
    }

    /// The test that a bound term is of just this class, given that it is of none before it. Some have no members.
    fn membership(&mut self, class: &Class, receiver: &Term) -> Option<Term> {
        let receiver = receiver.clone();
        Some(match (class.functor, class.name.name()) {
            (Some(functor), _) => unify(receiver, Term::compound(functor, self.fresh_terms(class.arity()))),
            (_, name @ ("integer" | "float")) => term(name, [receiver]),
            (_, "null") => term("==", [receiver, Term::NIL]),
            (_, name @ ("symbol" | "cons" | "string" | "vector" | "function")) => {
                term("test", [symbol(&format!("{name}p")), term_list(vec![receiver]), Term::NIL])
            }
            _ => return None,
        })
    }

    /// What the message does by default, and the classes for which it does something else.
    fn cases(&mut self, message: Message, version: Version, receiver: &Term) -> (Effect, Vec<(Term, Effect)>) {
        let classes = self.world.classes;
        let default = classes.get(atom!("t")).map_or(Effect::None, |class| self.effect(message, class, version));
        // An operator is the default only for the built-in types, and a class made at run time may have other slots.
        let is_shared = default != Effect::Operator && !self.world.outline.has_late_classes;
        let default = if is_shared { default } else { Effect::None };
        let case = |class: &Class| {
            let effect = Some(self.effect(message, class, version)).filter(|effect| *effect != default)?;
            Some((self.membership(class, receiver)?, effect))
        };
        let cases = classes.all.iter().filter_map(case).collect();
        (default, cases)
    }

    /// `arguments` is a list that starts with the receiver.
    fn effect_goal(
        &mut self,
        effect: &Effect,
        Message { selector, after, .. }: Message,
        arguments: &Term,
        at: Term,
        value: Option<Term>,
    ) -> Term {
        let (items, end) = split_list(arguments);
        let (receiver, others) = (items[0].clone(), Term::list(items[1..].iter().cloned(), end.clone()));
        let result = value.clone().unwrap_or_else(|| self.fresh());
        let methods = self.tree.methods.get(&selector);
        match (effect, methods) {
            (Effect::Clauses(positions), Some(methods)) => {
                let clauses: Vec<_> = positions.iter().map(|position| methods.logic[*position].2.clone()).collect();
                let mut owners: Vec<&str> =
                    positions.iter().map(|position| methods.logic[*position].0.name()).collect();
                owners.dedup();
                self.clauses_goal(
                    &format!("method ({}) {}", owners.join(" "), selector.name()),
                    &clauses,
                    arguments,
                    value,
                )
            }
            (Effect::Method(owner), Some(methods))
                if end != Term::NIL || methods.ordinary[owner].signature.takes(items.len()) =>
            {
                let function = &methods.ordinary[owner];
                let predicate = self.function_predicate(&format!("method {}", owner.name()), selector, function);
                if end == Term::NIL {
                    return self.adapted_call(&Term::Atom(predicate), &function.signature, arguments, at, result);
                } else if self.requested.insert(labelled("value", predicate)) {
                    self.add_function_cases(&Term::Atom(predicate), function);
                }
                term("apply_code", [Term::Atom(predicate), arguments.clone(), at, result])
            }
            (Effect::Method(owner), _) => term(
                "wrong_count",
                [symbol(&format!("the method `{}` of `{}`", selector.name(), owner.name())), others, at],
            ),
            (Effect::ReadSlot(position), _) => {
                builtin_goal("$ slot", vec![receiver, Term::Int(*position as i64)], at, result)
            }
            (Effect::WriteSlot(position), _) => {
                builtin_goal("! slot", vec![receiver, Term::Int(*position as i64), items[1].clone()], at, result)
            }
            (Effect::Operator, _) => builtin_value_goal(selector, items, at, result),
            _ if let Some(class) = after => term("no_next_method", [Term::Atom(selector), Term::Atom(class), at]),
            _ if self.world.outline.has_late_classes => {
                let is_logic = methods.is_some_and(|methods| !methods.logic.is_empty());
                term(if is_logic { "solve_send" } else { "send" }, [Term::Atom(selector), receiver, others, at, result])
            }
            _ => term("no_method", [receiver, Term::Atom(selector), at]),
        }
    }

    /// For methods of either kind. `arguments` is a list that starts with the receiver.
    pub(super) fn send(&mut self, message: Message, arguments: &Term, value: Option<Term>) -> Term {
        let Message { selector, within, after, at, .. } = message;
        let (version, passed) = Version::of(arguments, value.clone());
        if let Some(within) = within.filter(|_| !self.world.outline.has_late_classes) {
            let effects: Vec<Effect> =
                self.world.classes.below(within).map(|class| self.effect(message, class, version)).collect();
            if effects.iter().all(|effect| *effect == effects[0]) {
                return self.effect_goal(&effects[0], message, arguments, Term::Atom(at), value);
            }
        }
        let receiver = split_list(arguments).0.swap_remove(0);
        let (default, cases) = self.cases(message, version, &receiver);
        if let [(test, effect)] = &cases[..] {
            let test = conjunction(vec![term("nonvar", [receiver]), test.clone()]);
            let [then, otherwise] = [effect, &default]
                .map(|effect| self.effect_goal(effect, message, arguments, Term::Atom(at), value.clone()));
            return if_then_else(test, then, otherwise);
        }
        let origin = after.map_or(String::new(), |class| format!("after {} ", class.name()));
        let name = version.name(&format!("send {origin}{}", selector.name()));
        let name = self.request(name, || Request::Dispatcher(name, message, version));
        let passed = if version.count.is_some() { passed } else { [vec![receiver], passed].concat() };
        Term::compound(name, [passed, vec![Term::Atom(at)]].concat())
    }

    /// A version for a list takes the receiver before the list.
    pub(super) fn dispatcher(&mut self, name: Atom, message: Message, version: Version) {
        let (receiver, at, value) = (self.fresh(), self.fresh(), version.gives_value.then(|| self.fresh()));
        let others = match version.count {
            Some(count) => term_list(self.fresh_terms(count - 1)),
            None => self.fresh(),
        };
        let arguments = Term::compound(Atom::DOT, vec![receiver.clone(), others]);
        let leading = version.count.is_none().then(|| receiver.clone());
        let parameters: Vec<Term> =
            leading.into_iter().chain(Version::of(&arguments, value.clone()).1).chain([at.clone()]).collect();
        let table = Term::compound(Atom::new(&format!("{} table", name.name())), parameters.clone());
        let (default, cases) = self.cases(message, version, &receiver);
        for (test, effect) in cases {
            let goal = self.effect_goal(&effect, message, &arguments, at.clone(), value.clone());
            self.add_rule(table.clone(), conjunction(vec![test, Term::Atom(Atom::CUT), goal]));
        }
        let default = self.effect_goal(&default, message, &arguments, at, value);
        self.add_rule(table.clone(), default.clone());
        self.add_rule(Term::compound(name, parameters), if_then_else(term("nonvar", [receiver]), table, default));
    }
}
