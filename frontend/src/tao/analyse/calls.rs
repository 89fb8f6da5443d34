//! Forms that are lists: what their first item names decides whether the others are evaluated or are patterns.

use super::builtins::keyword_fault;
use super::scope::Meaning;
use super::{Analyser, counted, did_you_mean};
use crate::located::Located;
use crate::tao::definitions::{ClauseForm, Key};
use crate::tao::expand::{Local, local_meaning};
use crate::tao::forms::{is_implied, is_logic_name, items, name_of, starts_with, written_name};
use crate::tao::outline::Kinds;
use crate::tao::support::support;
use crate::tao::tree::{Expr, Kind, Target};
use crate::{Atom, Diagnostic, Term, atom};

impl Analyser<'_, '_> {
    pub fn call(&mut self, form: &Located, is_in_body: bool) -> Expr {
        let (operator, operands) = (form.arg(0), form.arg(1));
        let Some(name) = operator.atom() else { return self.computed_call(&operator, &operands, is_in_body) };
        match self.expanded(|expander, site| expander.macro_call(form, site)) {
            Ok(Some(expansion)) if is_in_body => return self.step(&expansion),
            Ok(Some(expansion)) => return self.expr(&expansion),
            Ok(None) => {}
            Err(error) => return self.refuse(error),
        }
        if is_implied(&operator) {
            return self.system_call(name, form, is_in_body);
        } else if let Some(Local::Function(key)) = local_meaning(&self.locals, name) {
            return self.function_call(key, &operands);
        }
        let outline = self.world.outline;
        let is_variable = matches!(self.meaning(name), Some(Meaning::Local(_)));
        let is_yielding = || !support().is_system_function(name) && support().builtin(name).is_some();
        match outline.kinds.get(&Key::Name(name)) {
            Some(kinds) if outline.open.contains(&Key::Name(name)) => {
                self.open_call(name, *kinds, &operands, is_in_body)
            }
            Some(_) if self.resolvers.contains(&name) => self.resolver_call(name, &operands, is_in_body),
            Some(_) => self.function_call(name, &operands),
            None if self.names_predicate(name, &operands) => self.foreign_call(name, &operands, is_in_body),
            None if support().usage(name).is_some() || name == atom!("==") => self.system_call(name, form, is_in_body),
            None if is_variable && is_yielding() => {
                let holds_function = self.variable(name, operator.span);
                let own = self.tentatively(|this| this.computed_call(&operator, &operands, is_in_body));
                let builtin = self.tentatively(|this| this.builtin_call(name, &operands));
                Expr::choice(self.builtin("functionp", vec![holds_function]), own, builtin)
            }
            None if support().builtin(name).is_some() => self.builtin_call(name, &operands),
            None if is_logic_name(name) || is_variable => self.computed_call(&operator, &operands, is_in_body),
            None => self.foreign_call(name, &operands, is_in_body),
        }
    }

    /// A call of one of TAO's own names.
    fn system_call(&mut self, name: Atom, form: &Located, is_in_body: bool) -> Expr {
        match name.name() {
            "==" => self.unification(&form.arg(1), is_in_body),
            _ if support().usage(name).is_some() => self.special_form(name, form),
            _ => self.builtin_call(name, &form.arg(1)),
        }
    }

    pub fn with_arguments(&mut self, operands: &Located, call: impl FnOnce(&mut Self, Vec<Expr>) -> Expr) -> Expr {
        match items(operands) {
            Some(operands) => {
                let arguments = self.exprs(&operands);
                call(self, arguments)
            }
            None => self.dotted_call(),
        }
    }

    pub fn dotted_call(&mut self) -> Expr {
        self.refuse(Diagnostic::error(self.form, "only a resolver takes dotted arguments").hint("use `apply`"))
    }

    fn function_call(&mut self, name: Atom, operands: &Located) -> Expr {
        self.with_arguments(operands, |this, arguments| {
            let (signature, shown) = (&this.signatures[&name], written_name(name));
            let wanted = match signature {
                _ if signature.takes_more() => format!("at least {}", counted(signature.required)),
                _ if signature.optional > 0 => format!("{} to {}", signature.required, counted(signature.positional())),
                _ => counted(signature.required),
            };
            if !signature.takes(arguments.len()) {
                return this.mistake(
                    format!("`{shown}` takes {wanted} but is given {}", arguments.len()),
                    None,
                    arguments,
                );
            }
            let keys = signature.keys.as_ref().filter(|keys| !keys.allows_others).map(|keys| &keys.keywords);
            let keyed = arguments.get(signature.positional()..).unwrap_or_default();
            match (keys.and_then(|keywords| keyword_fault(shown, keyed, keywords)), this.fields.get(&name)) {
                (Some((message, hint)), _) => this.mistake(message, hint, arguments),
                (_, Some(field)) => this.field(*field, arguments),
                _ => Kind::Call { name, arguments, at: this.at() }.into(),
            }
        })
    }

    /// Leaves the variables in scope for a `&+dyn`, once the last of the operands is known.
    pub fn offer_variables(&mut self, operands: &mut Vec<Expr>) {
        let names = &self.world.outline.seen_from_callees;
        if let Some(last) = operands.pop_if(|_| !names.is_empty()) {
            let scope = self.exposed_scope(|name| names.contains(&name));
            operands.push(Kind::Offer(Box::new([last, scope])).into());
        }
    }

    fn solve(&mut self, target: Target, mut operands: Vec<Expr>, is_in_body: bool) -> Expr {
        self.offer_variables(&mut operands);
        Kind::Solve { target, operands, is_in_body }.into()
    }

    fn unification(&mut self, operands: &Located, is_in_body: bool) -> Expr {
        let sides = self.pattern(operands);
        match items(operands).map(|sides| sides.len()) {
            Some(count) if count != 2 => {
                self.mistake(format!("`==` takes 2 arguments but is given {count}"), None, vec![sides])
            }
            _ => Kind::Solve { target: Target::Unify, operands: vec![sides], is_in_body }.into(),
        }
    }

    fn resolver_call(&mut self, name: Atom, operands: &Located, is_in_body: bool) -> Expr {
        let outline = self.world.outline;
        let fits = |count: usize, pattern: &Located| match pattern.list_items() {
            (fixed, end) if end.is(Atom::NIL, 0) => fixed.len() == count,
            (fixed, _) => fixed.len() <= count,
        };
        if let Some(count) = items(operands).map(|operands| operands.len())
            && !outline.patterns[&name].is_empty()
            && !outline.patterns[&name].iter().any(|pattern| fits(count, pattern))
        {
            let warning =
                Diagnostic::warning(self.form, format!("no clause of `{}` takes {}", name.name(), counted(count)));
            self.warn(warning.hint("the call will fail"));
        }
        let (target, operands) = (Target::Named(name), vec![self.pattern(operands)]);
        match outline.seeing_callers.contains(&name) {
            true => self.solve(target, operands, is_in_body),
            false => Kind::Solve { target, operands, is_in_body }.into(),
        }
    }

    pub fn open_call(&mut self, name: Atom, kinds: Kinds, operands: &Located, is_in_body: bool) -> Expr {
        let as_function = |this: &mut Self| {
            this.with_arguments(operands, |this, mut arguments| {
                arguments.insert(0, this.open_value(name));
                this.builtin("funcall", arguments)
            })
        };
        let as_resolver = |this: &mut Self| {
            let key = this.global_key("$tao definition", name);
            let operands = vec![Expr::symbol(key), Expr::symbol(name), this.pattern(operands)];
            let flag = if is_in_body { atom!("t") } else { Atom::NIL };
            this.solve(
                Target::Support("solve_open", vec![Term::Atom(flag), Term::Atom(this.at())]),
                operands,
                is_in_body,
            )
        };
        match kinds {
            Kinds { resolver: false, .. } => as_function(self),
            Kinds { function: false, .. } => as_resolver(self),
            _ => {
                let is_function = self.builtin("$ function", vec![Expr::symbol(name)]);
                Expr::choice(is_function, self.tentatively(as_function), self.tentatively(as_resolver))
            }
        }
    }

    fn open_value(&mut self, name: Atom) -> Expr {
        let key = self.global_key("$tao definition", name);
        // A built-in of this name stands in until it is defined.
        self.tree.data.push(name);
        self.builtin("$ definition", vec![Expr::symbol(key), Expr::symbol(name)])
    }

    /// `#'name`.
    pub fn named_value(&mut self, name: Atom) -> Expr {
        let (outline, key) = (self.world.outline, Key::Name(name));
        if outline.kinds.contains_key(&key) && !outline.open.contains(&key) {
            Kind::Named(name).into()
        } else if outline.kinds.contains_key(&key) || name == atom!("==") {
            self.open_value(name)
        } else if support().builtin(name).is_some() {
            Kind::Named(name).into()
        } else if outline.has_interpreter {
            self.open_value(name)
        } else {
            self.undefined(name, self.similar_name(name))
        }
    }

    fn computed_call(&mut self, operator: &Located, operands: &Located, is_in_body: bool) -> Expr {
        if ClauseForm::is_resolver(operator) {
            let forms = match ClauseForm::of_resolver(operator) {
                Ok(forms) => forms,
                Err(error) => return self.refuse(error),
            };
            // Applied where it stands, a `&+dyn` has its caller's variables in scope already.
            let forms: Vec<ClauseForm> =
                forms.into_iter().map(|form| ClauseForm { sees_caller: false, ..form }).collect();
            let target = Target::Anonymous(self.clauses(&forms));
            return Kind::Solve { target, operands: vec![self.pattern(operands)], is_in_body }.into();
        } else if name_of(operator).is_none() && !operator.is(Atom::DOT, 2) && !operator.is(atom!("$comma"), 1) {
            let error =
                Diagnostic::error(operator.span, "a call starts with a name, a lambda expression or a resolver");
            return self.refuse(error.hint("to write a list as data, put a quote before it"));
        }
        let (held, value) = (self.new_local(), self.expr(operator));
        let as_function = |this: &mut Self| {
            this.with_arguments(operands, |this, mut arguments| {
                arguments.insert(0, Kind::Local(held).into());
                this.builtin("funcall", arguments)
            })
        };
        let as_resolver = |this: &mut Self| {
            let operands = vec![Kind::Local(held).into(), this.pattern(operands)];
            this.solve(Target::Support("solve", vec![Term::Atom(this.at())]), operands, is_in_body)
        };
        let call = if starts_with(operator, "lambda") {
            as_function(self)
        } else {
            let is_resolver = self.builtin("$ resolver", vec![Kind::Local(held).into()]);
            Expr::choice(is_resolver, self.tentatively(as_resolver), self.tentatively(as_function))
        };
        Expr::within(vec![(crate::tao::tree::Binder::Local(held), value)], call)
    }

    pub fn undefined(&mut self, name: Atom, hint: Option<String>) -> Expr {
        let what = match name {
            _ if support().is_absent(name) => "is Common Lisp that TAO does not have",
            _ if support().usage(name).is_some() || self.expander.is_macro(name) => {
                "is no function, but a macro or a special form"
            }
            _ => {
                self.warn(Diagnostic {
                    hint,
                    ..Diagnostic::warning(self.form, format!("`{}` is not defined", name.name()))
                });
                return self.builtin("$ undefined", vec![Expr::symbol(name)]);
            }
        };
        self.mistake(format!("`{}` {what}", name.name()), None, Vec::new())
    }

    pub fn similar_name(&self, name: Atom) -> Option<String> {
        let own = self.signatures.keys().chain(&self.resolvers).copied().filter(|own| !own.name().contains(' '));
        did_you_mean(name, own.chain(support().builtin_names()).chain(support().special_form_names()))
    }
}
