//! The special forms that no macro expands.

use super::Analyser;
use super::scope::declarations;
use crate::located::Located;
use crate::tao::definitions::{ClauseForm, Definition, LambdaForm, malformed};
use crate::tao::expand::{Local, local_meaning};
use crate::tao::forms::{binding, function_name, is_implied, is_logic_name, items, name_of};
use crate::tao::tree::{Binder, Expr, Kind};
use crate::{Atom, Diagnostic, atom};

impl Analyser<'_, '_> {
    pub fn special_form(&mut self, name: Atom, form: &Located) -> Expr {
        let outer = self.written;
        self.written = if is_implied(&form.arg(0)) && outer != Atom::NIL { outer } else { name };
        let expr = self.well_formed(name, form).and_then(|expr| expr.ok_or_else(|| malformed(self.written, form.span)));
        self.written = outer;
        expr.unwrap_or_else(|error| self.refuse(error))
    }

    fn well_formed(&mut self, name: Atom, form: &Located) -> Result<Option<Expr>, Diagnostic> {
        if let Some(definitions) = Definition::parse(form) {
            return Ok(Some(self.run_definitions(&definitions?, form)));
        } else if ClauseForm::is_resolver(form) {
            let clauses = self.clauses(&ClauseForm::of_resolver(form)?);
            return Ok(Some(Kind::Resolver { clauses, is_clause: false }.into()));
        } else if matches!(name.name(), "defmacro" | "defstruct" | "define-condition") {
            let error = Diagnostic::error(form.span, format!("`{}` must stand at the top level", name.name()));
            return Err(error.hint("move it out of the form around it"));
        }
        Ok(match self.expanded(|expander, site| expander.derived_form(name, form, site))? {
            Some(expansion) => Some(self.expr(&expansion)),
            None => items(form).and_then(|parts| self.core_form(name, &parts[1..])),
        })
    }

    fn core_form(&mut self, name: Atom, parts: &[Located]) -> Option<Expr> {
        Some(match (name.name(), parts) {
            ("quote", [data]) => self.quoted(&data.term),
            ("function", [operand]) => match function_name(operand) {
                Some(name) if let Some(Local::Function(key)) = local_meaning(&self.locals, name) => {
                    Kind::Named(key).into()
                }
                Some(name) => self.named_value(name),
                None => self.expr(operand),
            },
            ("flet" | "labels", [definitions, body @ ..]) => {
                self.local_functions(definitions, body, name.name() == "labels")?
            }
            ("macrolet", [definitions, body @ ..]) => self.local_macros(definitions, body)?,
            ("$ passing", _) => self.passing_function(&LambdaForm::parse(parts, self.form)?),
            ("$ all", [form]) => Kind::AllValues(Box::new(self.expr(form))).into(),
            ("$ it", []) => self
                .variable(if self.meaning(atom!("it")).is_some() { atom!("it") } else { atom!("$ tested") }, self.form),
            ("$ defmacro", [name, function]) => {
                let arguments = vec![Expr::symbol(name.atom()?), self.expr(function)];
                self.builtin("$ macro", arguments)
            }
            ("call-next-method", _) => self.next_method(parts),
            ("next-method-p", []) => self.has_next_method(),
            ("if", [test, then, otherwise]) => Expr::choice(self.expr(test), self.expr(then), self.expr(otherwise)),
            ("or", _) => {
                let either = |rest: Expr, first| Kind::Or(Box::new([first, rest])).into();
                let operands = self.exprs(parts).into_iter().rev();
                operands.reduce(either).unwrap_or_else(Expr::nil)
            }
            ("progn", _) => self.body(parts),
            ("declare", _) => Expr::nil(),
            ("let" | "let*", [bindings, body @ ..]) => {
                let bindings = items(bindings)?.iter().map(binding).collect::<Option<Vec<_>>>()?;
                self.scoped(|this| this.let_form(&bindings, body, name.name() == "let*"))
            }
            ("lambda", _) => Kind::Lambda(self.function(&LambdaForm::parse(parts, self.form)?, None, None)).into(),
            ("!", [variable, value]) => {
                let (name, value) = (name_of(variable)?, self.expr(value));
                self.assignment(name, value)
            }
            ("block", [label, body @ ..]) => self.block(label.atom()?, body),
            ("return-from", [label, value]) => self.exit(label.atom()?, value),
            ("$ repeat", _) => Kind::Repeat(Box::new(Expr::sequence(self.exprs(parts)))).into(),
            _ => return None,
        })
    }

    /// A logic variable starts unbound, and any other as nil.
    pub fn first_value(&mut self, name: Atom, value: Option<&Located>) -> Expr {
        match value {
            Some(value) => self.expr(value),
            None if is_logic_name(name) => Kind::Unbound.into(),
            None => Expr::nil(),
        }
    }

    /// Each variable is in scope for the later values.
    pub fn bind_in_turn(&mut self, bindings: &[(Atom, Option<Located>)], specials: &[Atom]) -> Vec<(Binder, Expr)> {
        let bind = |(name, value): &(Atom, Option<Located>)| {
            let value = self.first_value(*name, value.as_ref());
            (self.declare(*name, specials), value)
        };
        bindings.iter().map(bind).collect()
    }

    fn let_form(&mut self, bindings: &[(Atom, Option<Located>)], body: &[Located], is_in_turn: bool) -> Expr {
        let (specials, body) = declarations(body);
        let mut bound = Vec::new();
        if is_in_turn {
            bound = self.bind_in_turn(bindings, &specials);
        } else {
            let values: Vec<Expr> =
                bindings.iter().map(|(name, value)| self.first_value(*name, value.as_ref())).collect();
            // A special binding must not begin before the last value is known.
            let mut later = Vec::new();
            for ((name, _), value) in bindings.iter().zip(values) {
                let binder = match self.declare(*name, &specials) {
                    Binder::Local(local) => local,
                    special => {
                        let held = self.new_local();
                        later.push((special, Kind::Local(held).into()));
                        held
                    }
                };
                bound.push((Binder::Local(binder), value));
            }
            bound.extend(later);
        }
        specials.into_iter().for_each(|name| _ = self.declare_global(name));
        Expr::within(bound, self.body(body))
    }

    /// The forms of a `progn`.
    pub fn body(&mut self, forms: &[Located]) -> Expr {
        let exprs = self.exprs(forms);
        for (expr, form) in exprs.iter().zip(forms).take(forms.len().saturating_sub(1)) {
            if let Kind::Builtin { name, .. } = expr.kind
                && (name.name().starts_with("delete") || name.name() == "nreverse")
            {
                let warning = Diagnostic::warning(form.span, format!("the value of `{}` is dropped", name.name()));
                self.warn(warning.hint("it leaves a list as it is, and returns a new one; assign that"));
            }
        }
        Expr::sequence(exprs)
    }
}
