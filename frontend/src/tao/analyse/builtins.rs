//! Calls of the built-in functions.

use super::{Analyser, counted, did_you_mean};
use crate::located::Located;
use crate::tao::forms::{items, name_of, quoted_symbol, starts_with};
use crate::tao::outline::called_argument;
use crate::tao::support::support;
use crate::tao::tree::Expr;
use crate::{Atom, Diagnostic, Term, atom};

/// The message and the hint for keyword arguments that cannot be right.
pub fn keyword_fault(function: &str, arguments: &[Expr], keywords: &[Atom]) -> Option<(String, Option<String>)> {
    let constants = || arguments.iter().step_by(2).filter_map(Expr::as_constant);
    if !arguments.len().is_multiple_of(2) {
        return Some((format!("`{function}` is given a keyword without a value, or the reverse"), None));
    } else if constants().any(|given| *given == Term::Atom(atom!(":allow-other-keys"))) {
        return None;
    }
    let unknown = constants().find(|given| !matches!(given, Term::Atom(name) if keywords.contains(name)))?;
    let all = Vec::from_iter(keywords.iter().map(|keyword| keyword.name())).join(" ");
    let similar = unknown.callable().and_then(|(name, _)| did_you_mean(name, keywords.iter().copied()));
    let message = format!("`{function}` takes no keyword `{}`", unknown.functional_notation());
    Some((message, similar.or(Some(format!("it takes {all}")))))
}

/// Of a character that is written out.
fn ascii_code(expr: &Expr) -> Option<Term> {
    let Term::String(text) = expr.as_constant()? else { return None };
    if let [code] = text.as_bytes() { Some(Term::Int((*code).into())) } else { None }
}

impl Analyser<'_, '_> {
    pub fn builtin_call(&mut self, name: Atom, operands: &Located) -> Expr {
        let Some(forms) = items(operands) else { return self.dotted_call() };
        let known = match name.name() {
            "make-instance" => self.known_instance(&forms),
            "handler-case of" => {
                forms
                    .get(1)
                    .filter(|types| starts_with(types, "quote") && types.arg(1).is(Atom::DOT, 2))
                    .into_iter()
                    .for_each(|types| self.check_condition_types(types));
                None
            }
            "typep" => self.known_type_test(&forms),
            _ => None,
        };
        if let Some(known) = known {
            return known;
        }
        let called = called_argument(name);
        let argument = |(position, form): (usize, &Located)| match quoted_symbol(form) {
            Some(function) if called == Some(position) && function != Atom::NIL => self.named_value(function),
            _ => self.expr(form),
        };
        let mut arguments: Vec<Expr> = forms.iter().enumerate().map(argument).collect();
        if name == atom!("eval") && arguments.len() == 1 {
            arguments.push(self.exposed_scope(|_| true));
            return self.builtin("$ eval", arguments);
        }
        if let ("eq" | "eql" | "equal", Some(position)) =
            (name.name(), arguments.iter().position(|own| ascii_code(own).is_some()))
            && let [_, _] = arguments[..]
        {
            let code = ascii_code(&arguments.remove(position)).map(Expr::constant);
            return self.builtin("$ is-char", arguments.into_iter().chain(code).collect());
        }
        if called.is_some() {
            self.offer_variables(&mut arguments);
        }
        self.checked_builtin(name, arguments)
    }

    /// Those of the clauses of a `handler-case`, as a quoted list.
    fn check_condition_types(&mut self, types: &Located) {
        let standard =
            support().clauses(atom!("standard_condition"), 2).iter().filter_map(|fact| fact.arguments()[0].callable());
        let known = Vec::from_iter(standard.map(|(name, _)| name).chain(self.world.outline.conditions.iter().copied()));
        for written in items(&types.arg(1).arg(0)).into_iter().flatten().filter(|_| !self.world.outline.may_define_any)
        {
            if let Some(name) = name_of(&written).filter(|name| !known.contains(name)) {
                let warning =
                    Diagnostic::warning(written.span, format!("there is no condition type `{}`", name.name()));
                self.warn(Diagnostic { hint: did_you_mean(name, known.iter().copied()), ..warning });
            }
        }
    }

    pub fn checked_builtin(&mut self, name: Atom, arguments: Vec<Expr>) -> Expr {
        if !support().takes(name, arguments.len()) {
            return self.mistake(
                format!("`{}` does not take {}", name.name(), counted(arguments.len())),
                None,
                arguments,
            );
        }
        let keyed = support().keywords(name, arguments.len());
        match keyed.and_then(|(first, keywords)| keyword_fault(name.name(), &arguments[first..], &keywords)) {
            Some((message, hint)) => self.mistake(message, hint, arguments),
            None => self.builtin(name.name(), arguments),
        }
    }
}
