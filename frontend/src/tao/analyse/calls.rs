//! Forms that are lists: what their first item names decides whether the others are evaluated or are patterns.

use super::scope::Meaning;
use super::{Analyser, counted, did_you_mean};
use crate::located::Located;
use crate::tao::definitions::{ClauseForm, Key};
use crate::tao::forms::{is_implied, is_logic_name, items, name_of, quoted_symbol, starts_with};
use crate::tao::outline::{HIGHER_ORDER, Kinds};
use crate::tao::support::support;
use crate::tao::tree::{Expr, Kind, Target};
use crate::{Atom, Diagnostic, Term, atom};

impl Analyser<'_> {
    pub fn call(&mut self, form: &Located, is_in_body: bool) -> Expr {
        let (operator, operands) = (form.arg(0), form.arg(1));
        let Some(name) = operator.atom() else { return self.computed_call(&operator, &operands, is_in_body) };
        let (outline, count) = (self.world.outline, items(&operands).map(|operands| operands.len()));
        let kinds = outline.kinds.get(&Key::Name(name)).filter(|_| !is_implied(&operator));
        let own_predicate = count.and_then(|count| self.world.program.resolve_own(Atom::USER, name, count as u32));
        match kinds {
            Some(kinds) if outline.open.contains(&Key::Name(name)) => {
                self.open_call(name, *kinds, &operands, is_in_body)
            }
            Some(_) if self.resolvers.contains(&name) => self.resolver_call(name, &operands, is_in_body),
            Some(_) => self.with_arguments(&operands, |this, arguments| this.function_call(name, arguments)),
            None if support().usage(name).is_some() => self.special_form(name, form),
            None if name == atom!("==") => self.unification(&operands, is_in_body),
            None if support().builtin(name).is_some() && (own_predicate.is_none() || is_implied(&operator)) => {
                self.builtin_call(name, &operands)
            }
            None if is_logic_name(name)
                || matches!(self.meaning(name), Some(Meaning::Local(_))) && own_predicate.is_none() =>
            {
                self.computed_call(&operator, &operands, is_in_body)
            }
            None => self.foreign_call(name, &operands, count, is_in_body),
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

    fn dotted_call(&mut self) -> Expr {
        self.refuse(Diagnostic::error(self.form, "only a resolver takes dotted arguments").hint("use `apply`"))
    }

    fn function_call(&mut self, name: Atom, arguments: Vec<Expr>) -> Expr {
        let signature = self.signatures[&name];
        if signature.takes(arguments.len()) {
            return Kind::Call(name, arguments).into();
        }
        let most = signature.required + signature.optional;
        let wanted = match signature {
            _ if signature.has_rest => format!("at least {}", counted(signature.required)),
            _ if signature.optional > 0 => format!("{} to {}", signature.required, counted(most)),
            _ => counted(most),
        };
        self.mistake(format!("`{}` takes {wanted} but is given {}", name.name(), arguments.len()), None, arguments)
    }

    fn builtin_call(&mut self, name: Atom, operands: &Located) -> Expr {
        let Some(forms) = items(operands) else { return self.dotted_call() };
        if let Some(made) = (name == atom!("make-instance")).then(|| self.known_instance(&forms)).flatten() {
            return made;
        }
        let called = HIGHER_ORDER.iter().find(|(own, _)| *own == name.name()).map(|(_, position)| *position);
        let argument = |(position, form): (usize, &Located)| match quoted_symbol(form) {
            Some(function) if called == Some(position) && function != Atom::NIL => self.named_value(function),
            _ => self.expr(form),
        };
        let mut arguments: Vec<Expr> = forms.iter().enumerate().map(argument).collect();
        if name == atom!("eval") && arguments.len() == 1 {
            arguments.push(self.exposed_scope(|_| true));
            return self.builtin("$ eval", arguments);
        }
        if called.is_some() {
            self.offer_variables(&mut arguments);
        }
        self.checked_builtin(name, arguments)
    }

    pub fn checked_builtin(&mut self, name: Atom, arguments: Vec<Expr>) -> Expr {
        if support().takes(name, arguments.len()) {
            return self.builtin(name.name(), arguments);
        }
        self.mistake(format!("`{}` does not take {}", name.name(), counted(arguments.len())), None, arguments)
    }

    /// Leaves the variables in scope for a `&+dyn`, once the last of the operands is known.
    fn offer_variables(&mut self, operands: &mut Vec<Expr>) {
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

    fn open_call(&mut self, name: Atom, kinds: Kinds, operands: &Located, is_in_body: bool) -> Expr {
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
            self.mistake(format!("`{}` is not defined", name.name()), self.similar_name(name), Vec::new())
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

    /// A name that TAO does not define: a predicate of Prolog, one that `eval` may define, or a mistake.
    fn foreign_call(&mut self, name: Atom, operands: &Located, count: Option<usize>, is_in_body: bool) -> Expr {
        let super::World { outline, program, library, .. } = self.world;
        let qualified = name.name().split_once(':').filter(|(module, name)| !module.is_empty() && !name.is_empty());
        let (module, predicate) =
            qualified.map_or((Atom::USER, name), |(module, name)| (Atom::new(module), Atom::new(name)));
        let is_defined =
            |count: usize| qualified.is_some() || program.resolve(library, module, predicate, count as u32).is_some();
        if count.is_some_and(is_defined) {
            let operands = vec![self.pattern(operands)];
            return Kind::Solve { target: Target::Prolog { module, name: predicate }, operands, is_in_body }.into();
        } else if outline.may_define_any {
            return self.open_call(name, Kinds { function: true, resolver: true }, operands, is_in_body);
        }
        let other_count = (0..16).find(|count| is_defined(*count));
        let hint = match other_count {
            Some(other) => Some(format!("the predicate {}/{other} exists; check the number of arguments", name.name())),
            None => self.similar_name(name),
        };
        if !is_in_body || !outline.symbols.contains(&atom!("negation-as-failure")) {
            return self.mistake(format!("`{}` is not defined", name.name()), hint, Vec::new());
        }
        let target =
            Target::Support("undefined_goal", vec![Term::Atom(name), Term::Atom(atom!("t")), Term::Atom(self.at())]);
        Kind::Solve { target, operands: Vec::new(), is_in_body }.into()
    }

    fn similar_name(&self, name: Atom) -> Option<String> {
        let own = self.signatures.keys().chain(&self.resolvers).copied();
        did_you_mean(name, own.chain(support().builtin_names()).chain(support().special_form_names()))
    }
}
