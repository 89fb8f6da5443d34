//! The special forms that no macro expands.

use super::Analyser;
use super::scope::declarations;
use crate::located::Located;
use crate::tao::definitions::{ClauseForm, Definition, LambdaForm, malformed};
use crate::tao::forms::{binding, is_logic_name, items, name_of};
use crate::tao::support::support;
use crate::tao::tree::{Binder, BlockName, Expr, Kind};
use crate::{Atom, Diagnostic};

impl Analyser<'_> {
    pub fn special_form(&mut self, name: Atom, form: &Located) -> Expr {
        if let Some(definitions) = Definition::parse(form) {
            return match definitions {
                Ok(definitions) => self.run_definitions(&definitions, form),
                Err(error) => self.refuse(error),
            };
        } else if ClauseForm::is_resolver(form) {
            return match ClauseForm::of_resolver(form) {
                Ok(forms) => Kind::Resolver { clauses: self.clauses(&forms), is_clause: false }.into(),
                Err(error) => self.refuse(error),
            };
        } else if let Some(expansion) = support().expand(name, form) {
            return self.expr(&expansion);
        }
        let expr = items(form).and_then(|parts| self.core_form(name, &parts[1..]));
        expr.unwrap_or_else(|| self.refuse(malformed(name, form.span)))
    }

    fn core_form(&mut self, name: Atom, parts: &[Located]) -> Option<Expr> {
        Some(match (name.name(), parts) {
            ("quote", [data]) => self.quoted(&data.term),
            ("function", [operand]) => match name_of(operand) {
                Some(name) => self.named_value(name),
                None => self.expr(operand),
            },
            ("if", [test, then, otherwise]) => Expr::choice(self.expr(test), self.expr(then), self.expr(otherwise)),
            ("or", _) => {
                let either = |rest: Expr, first| Kind::Or(Box::new([first, rest])).into();
                let operands = self.exprs(parts).into_iter().rev();
                operands.reduce(either).unwrap_or_else(Expr::nil)
            }
            ("progn", _) => Expr::sequence(self.exprs(parts)),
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
        Expr::within(bound, Expr::sequence(self.exprs(body)))
    }

    pub fn block(&mut self, label: Atom, body: &[Located]) -> Expr {
        self.block_count += 1;
        self.blocks.push((label, BlockName(self.block_count), false));
        let body = Expr::sequence(self.exprs(body));
        match self.blocks.pop() {
            Some((_, name, true)) => Kind::Block(name, Box::new(body)).into(),
            _ => body,
        }
    }

    fn exit(&mut self, label: Atom, value: &Located) -> Expr {
        let value = self.expr(value);
        let Some((_, name, is_left)) = self.blocks.iter_mut().rfind(|(own, ..)| *own == label) else {
            let what = if label == Atom::NIL { "loop".into() } else { format!("block `{}`", label.name()) };
            let error = Diagnostic::error(self.form, format!("there is no {what} in this function to return from"));
            return self
                .refuse(error.hint("to leave a lambda, a resolver or a `catch` as well, use `catch` and `throw`"));
        };
        *is_left = true;
        Kind::Exit(*name, Box::new(value)).into()
    }
}
