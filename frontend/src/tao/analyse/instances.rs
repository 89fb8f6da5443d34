//! Making instances, testing their classes, and the slots of structures, where the class is written out.

use super::scope::Meaning;
use super::{Analyser, did_you_mean};
use crate::located::Located;
use crate::tao::classes::{FIRST_SLOT, Slot};
use crate::tao::definitions::LambdaForm;
use crate::tao::forms::{is_implied, items, name_of, quoted_symbol, starts_with, term};
use crate::tao::tree::{Binder, Expr, Kind, Local};
use crate::{Atom, Term};

/// What an accessor of `defstruct` does.
#[derive(Clone, Copy)]
pub struct Field {
    class: Atom,
    position: usize,
}

impl Analyser<'_, '_> {
    pub fn field_of(&self, function: &LambdaForm) -> Option<Field> {
        let [body] = &function.body[..] else { return None };
        let is_accessor = (starts_with(body, "$ field") || starts_with(body, "! field")) && is_implied(&body.arg(0));
        let [.., class, slot] = &items(body).filter(|_| is_accessor)?[..] else { return None };
        let class = self.world.classes.get(quoted_symbol(class)?)?;
        Some(Field { class: class.name, position: class.slot(quoted_symbol(slot)?.name())?.position })
    }

    /// The instance comes last, after the value to store if there is one.
    pub fn field(&mut self, field: Field, arguments: Vec<Expr>) -> Expr {
        let held: Vec<Local> = arguments.iter().map(|_| self.new_local()).collect();
        let (object, position) = (held[held.len() - 1], Expr::constant(Term::Int(field.position as i64)));
        let access = match held[..] {
            [value, _] => self.builtin("! slot", vec![Kind::Local(object).into(), position, Kind::Local(value).into()]),
            _ => self.builtin("$ slot", vec![Kind::Local(object).into(), position]),
        };
        let refusal = self.builtin("$ expected", vec![Expr::symbol(field.class), Kind::Local(object).into()]);
        let checked =
            Expr::sequence(vec![Expr::choice(self.is_of_class(object, field.class), Expr::nil(), refusal), access]);
        Expr::within(held.into_iter().map(Binder::Local).zip(arguments).collect(), checked)
    }

    fn is_of_class(&self, object: Local, class: Atom) -> Expr {
        let test = |name, more: Vec<Term>| {
            self.builtin(
                name,
                [Kind::Local(object).into()].into_iter().chain(more.into_iter().map(Expr::constant)).collect(),
            )
        };
        let known = self.world.classes.below(class);
        let known = known.filter_map(|own| {
            Some(test("$ instance-of", vec![Term::Atom(own.functor?), Term::Int(own.arity() as i64)]))
        });
        let late = self.world.outline.has_late_classes.then(|| test("typep", vec![Term::Atom(class)]));
        known.chain(late).reduce(|first, other| Kind::Or(Box::new([first, other])).into()).unwrap_or_else(Expr::nil)
    }

    /// `typep` with one of the program's classes.
    pub fn known_type_test(&mut self, forms: &[Located]) -> Option<Expr> {
        let [value, class] = forms else { return None };
        let class = self.world.classes.get(quoted_symbol(class)?).filter(|class| class.functor.is_some())?;
        let (value, held) = (self.expr(value), self.new_local());
        Some(Expr::within(vec![(Binder::Local(held), value)], self.is_of_class(held, class.name)))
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
                (None, Some(function)) => Kind::Call { name: function, arguments: Vec::new(), at: self.at() }.into(),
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
        let header = [Expr::constant(term("$class", [Term::Atom(class.name), class.fields()])), Expr::nil()];
        let template =
            Kind::Compound(functor, header.into_iter().chain((FIRST_SLOT..=class.arity()).map(value_at)).collect());
        Some(Expr::within(bindings, self.builtin("$ instance", vec![template.into()])))
    }
}
