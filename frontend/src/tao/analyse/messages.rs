//! Messages, and the making of instances.

use super::scope::Meaning;
use super::{Analyser, counted, did_you_mean};
use crate::located::Located;
use crate::tao::classes::{FIRST_SLOT, Slot};
use crate::tao::definitions::Key;
use crate::tao::forms::{name_of, quoted_symbol, term};
use crate::tao::outline::Kinds;
use crate::tao::support::support;
use crate::tao::tree::{Binder, Expr, Kind, Local, Message, Target};
use crate::{Atom, Diagnostic, Term};

impl Analyser<'_> {
    pub fn message(&mut self, form: &Located, is_in_body: bool) -> Expr {
        let whole = form.arg(0);
        let Some(selector) = whole.list_items().0.get(1).and_then(Located::atom) else {
            let error = Diagnostic::error(form.span, "a message needs a receiver and a name");
            return self.refuse(error.hint("write [RECEIVER NAME ARGUMENT...]"));
        };
        let (receiver, operands) = (self.expr(&whole.arg(0)), whole.arg(1).arg(1));
        let (outline, key, at) = (self.world.outline, Key::Selector(selector), self.at());
        let within = self.receiver.filter(|(own, _)| matches!(receiver.kind, Kind::Local(local) if local == *own));
        let message = Message { selector, within: within.map(|(_, class)| class), at };
        let facts = [("&assert", "add_fact"), ("&", "fact")].into_iter().find(|(name, _)| *name == selector.name());
        if let Some((_, predicate)) = facts {
            let operands = vec![receiver, self.pattern(&operands)];
            return Kind::Solve { target: Target::Support(predicate, vec![Term::Atom(at)]), operands, is_in_body }
                .into();
        }
        match outline.kinds.get(&key) {
            Some(_) if outline.open.contains(&key) => self.open_message(selector, receiver, &operands, is_in_body),
            Some(Kinds { resolver: true, .. }) => {
                let operands = vec![Expr::list(vec![receiver], self.pattern(&operands))];
                Kind::Solve { target: Target::LogicMethod(message), operands, is_in_body }.into()
            }
            None if outline.may_define_any && !support().is_operator(selector) => {
                self.open_message(selector, receiver, &operands, is_in_body)
            }
            _ => self.with_arguments(&operands, |this, mut arguments| {
                arguments.insert(0, receiver);
                this.ordinary_message(message, arguments)
            }),
        }
    }

    fn ordinary_message(&mut self, message: Message, arguments: Vec<Expr>) -> Expr {
        let (selector, count) = (message.selector, arguments.len() - 1);
        let slot =
            if count == 1 { selector.name().strip_prefix("set-") } else { (count == 0).then(|| selector.name()) };
        let is_accessor =
            slot.is_some_and(|slot| self.world.classes.all.iter().any(|class| class.slot(slot).is_some()));
        match self.method_signatures.get(&selector) {
            None if support().is_operator(selector) => return self.checked_builtin(selector, arguments),
            _ if is_accessor || self.world.outline.has_late_classes || support().is_operator(selector) => {}
            Some(signatures) if signatures.iter().any(|signature| signature.takes(count)) => {}
            Some(_) => {
                let message = format!("no method `{}` takes {}", selector.name(), counted(count));
                self.warn(Diagnostic::warning(self.form, message));
            }
            None => {
                let selectors = self.world.outline.kinds.keys().filter_map(|key| match key {
                    Key::Selector(name) => Some(*name),
                    Key::Name(_) => None,
                });
                let warning =
                    Diagnostic::warning(self.form, format!("no method takes the message `{}`", selector.name()));
                self.warn(Diagnostic { hint: did_you_mean(selector, selectors), ..warning });
            }
        }
        Kind::Send(message, arguments).into()
    }

    fn open_message(&mut self, selector: Atom, receiver: Expr, operands: &Located, is_in_body: bool) -> Expr {
        let held = self.new_local();
        self.tree.data.push(selector);
        let address = || vec![Expr::symbol(selector), Kind::Local(held).into()];
        let as_function = |this: &mut Self| {
            this.with_arguments(operands, |this, arguments| {
                this.builtin("$ send", address().into_iter().chain(arguments).collect())
            })
        };
        let as_resolver = |this: &mut Self| {
            let operands = address().into_iter().chain([this.pattern(operands)]).collect();
            Kind::Solve { target: Target::Support("solve_send", vec![Term::Atom(this.at())]), operands, is_in_body }
                .into()
        };
        let sent = match self.world.outline.kinds.get(&Key::Selector(selector)) {
            Some(Kinds { resolver: false, .. }) => as_function(self),
            Some(Kinds { function: false, .. }) => as_resolver(self),
            _ => Expr::choice(
                self.builtin("$ logic", address()),
                self.tentatively(as_resolver),
                self.tentatively(as_function),
            ),
        };
        Expr::within(vec![(Binder::Local(held), receiver)], sent)
    }

    /// The slot that an argument of `make-instance` names: `:x`, `'x`, or `x` if that is no variable.
    fn slot_name(&self, form: &Located) -> Option<&'static str> {
        let is_free =
            |name: &Atom| !matches!(self.meaning(*name), Some(Meaning::Local(_))) && !self.is_special(*name, &[]);
        let keyword = form.atom().and_then(|name| name.name().strip_prefix(':'));
        keyword.or(quoted_symbol(form).or(name_of(form).filter(is_free)).map(Atom::name))
    }

    /// `make-instance` with its class and the names of its slots written out.
    pub fn known_instance(&mut self, forms: &[Located]) -> Option<Expr> {
        let (name, initials) = (quoted_symbol(forms.first()?)?, &forms[1..]);
        let Some(class) = self.world.classes.get(name) else {
            let hint = did_you_mean(name, self.world.classes.all.iter().map(|class| class.name));
            let is_mistake = !self.world.outline.has_late_classes;
            return is_mistake.then(|| self.mistake(format!("there is no class `{}`", name.name()), hint, Vec::new()));
        };
        let functor = class.functor.filter(|_| initials.len() % 2 == 0)?;
        let names: Vec<&str> = initials.iter().step_by(2).map(|form| self.slot_name(form)).collect::<Option<_>>()?;
        if let Some(unknown) = names.iter().find(|name| class.slot(name).is_none()) {
            let hint = did_you_mean(Atom::new(unknown), class.slots.iter().map(|slot| slot.name));
            return Some(self.mistake(
                format!("the class `{}` has no slot `{unknown}`", name.name()),
                hint,
                Vec::new(),
            ));
        }
        let (mut bindings, mut held): (_, Vec<(&Slot, Local)>) = (Vec::new(), Vec::new());
        let given = names.iter().filter_map(|name| class.slot(name)).zip(initials.iter().skip(1).step_by(2).map(Some));
        for (slot, form) in given
            .chain(class.slots.iter().filter(|slot| !names.contains(&slot.name.name())).zip(std::iter::repeat(None)))
        {
            let value = match (form, slot.initial) {
                (Some(form), _) => self.expr(form),
                (None, Some(function)) => Kind::Call(function, Vec::new()).into(),
                (None, None) => continue,
            };
            held.push((slot, self.new_local()));
            bindings.push((Binder::Local(held[held.len() - 1].1), value));
        }
        let value_at = |position| {
            held.iter()
                .rfind(|(slot, _)| slot.position == position)
                .map_or_else(Expr::nil, |(_, local)| Kind::Local(*local).into())
        };
        let header = [Expr::constant(term("$class", [Term::Atom(class.name)])), Expr::nil()];
        let template =
            Kind::Compound(functor, header.into_iter().chain((FIRST_SLOT..=class.arity()).map(value_at)).collect());
        Some(Expr::within(bindings, self.builtin("$ instance", vec![template.into()])))
    }
}
