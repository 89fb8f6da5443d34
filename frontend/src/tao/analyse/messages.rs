//! Messages.

use super::{Analyser, counted, did_you_mean};
use crate::located::Located;
use crate::tao::definitions::{Definition, Key};
use crate::tao::forms::term_list;
use crate::tao::outline::Kinds;
use crate::tao::support::support;
use crate::tao::tree::{Binder, Expr, Kind, Local, Message, Signature, Target};
use crate::{Atom, Diagnostic, Term};

/// The ordinary method whose body is being analysed.
#[derive(Clone)]
pub struct OpenMethod {
    pub selector: Atom,
    pub class: Atom,
    pub signature: Signature,
    /// They keep the arguments, whatever the body assigns.
    pub parameters: Vec<Local>,
}

impl Analyser<'_, '_> {
    pub fn message(&mut self, form: &Located, is_in_body: bool) -> Expr {
        let whole = form.arg(0);
        let Some(selector) = whole.list_items().0.get(1).and_then(Located::atom) else {
            let error = Diagnostic::error(form.span, "a message needs a receiver and a name");
            return self.refuse(error.hint("write [RECEIVER NAME ARGUMENT...]"));
        };
        let (receiver, operands) = (self.expr(&whole.arg(0)), whole.arg(1).arg(1));
        let (outline, key, at) = (self.world.outline, Key::Selector(selector), self.at());
        let within = self.receiver.filter(|(own, _)| matches!(receiver.kind, Kind::Local(local) if local == *own));
        let message = Message { selector, within: within.map(|(_, class)| class), after: None, spreads: false, at };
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

    fn open_method(&mut self, form: &str) -> Option<OpenMethod> {
        if self.method.is_none() {
            self.refuse(Diagnostic::error(self.form, format!("`{form}` stands only in the body of a `defmethod`")));
        }
        self.method.clone()
    }

    /// Whether its methods are looked up while the program runs.
    fn has_open_methods(&self, selector: Atom) -> bool {
        self.world.outline.open.contains(&Key::Selector(selector)) || self.world.outline.has_late_classes
    }

    /// Without forms, it passes on the arguments that the method was given.
    pub fn next_method(&mut self, forms: &[Located]) -> Expr {
        let Some(OpenMethod { selector, class, signature, parameters }) = self.open_method("call-next-method") else {
            return Expr::nil();
        };
        let given = |position: usize| Expr::from(Kind::Local(parameters[position]));
        let spreads = forms.is_empty() && (signature.optional > 0 || signature.has_rest);
        let mut others =
            if forms.is_empty() { (1..signature.positional()).map(given).collect() } else { self.exprs(forms) };
        let is_open = self.has_open_methods(selector);
        if spreads || is_open {
            let rest = if spreads && signature.has_rest { given(signature.positional()) } else { Expr::nil() };
            others = vec![self.builtin("$ supplied", vec![Expr::list(others, rest)])];
        }
        others.insert(0, given(0));
        if is_open {
            return self
                .builtin("$ send-next", [selector, class].map(Expr::symbol).into_iter().chain(others).collect());
        }
        Kind::Send(Message { selector, within: Some(class), after: Some(class), spreads, at: self.at() }, others).into()
    }

    pub fn has_next_method(&mut self) -> Expr {
        let Some(OpenMethod { selector, class, parameters, .. }) = self.open_method("next-method-p") else {
            return Expr::nil();
        };
        let owners = self.world.forms.iter().filter_map(|top| match &top.definition {
            Some(Definition::Method { class, selector: own, .. }) if *own == selector => {
                self.world.classes.named(class).ok()
            }
            _ => None,
        });
        let (test, first) = match self.has_open_methods(selector) {
            true => ("$ has-next", Term::Atom(selector)),
            false => ("$ any-after", term_list(owners.map(|owner| Term::Atom(owner.name)).collect())),
        };
        self.builtin(test, vec![Expr::constant(first), Expr::symbol(class), Kind::Local(parameters[0]).into()])
    }
}
