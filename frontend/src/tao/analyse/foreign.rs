//! Calls of the names that TAO does not define: predicates of Prolog, what `eval` may define, and mistakes.

use super::{Analyser, World};
use crate::core::{MetaArg, PredKey};
use crate::located::Located;
use crate::tao::definitions::ClauseForm;
use crate::tao::forms::{implied_call, is_logic_name, items, name_of, starts_with};
use crate::tao::outline::Kinds;
use crate::tao::support::support;
use crate::tao::tree::{Expr, Kind, Target};
use crate::{Atom, Term, atom};

/// The built-ins that keep terms where the program's other files may find them.
const KEEPING: [&str; 10] = [
    "assert",
    "asserta",
    "assertz",
    "retract",
    "retractall",
    "clause",
    "b_setval",
    "b_getval",
    "nb_setval",
    "nb_getval",
];

impl Analyser<'_, '_> {
    /// Whether a predicate comes before what TAO has of this name. The program's own comes before a function, and the
    /// library's before one that is no system function, unless the call suits that function and has no pattern.
    pub fn names_predicate(&self, name: Atom, operands: &Located) -> bool {
        let (World { program, library, .. }, Some(forms)) = (self.world, items(operands)) else { return false };
        let is_data = |name: Atom| is_logic_name(name) || self.meaning(name).is_none() && !self.is_special(name, &[]);
        let is_pattern = |form: &Located| name_of(form).is_some_and(is_data) || form.is(atom!("$comma"), 1);
        let count = forms.len() as u32;
        match program.resolve(library, Atom::USER, name, count) {
            None => false,
            Some(key) if key.module != Atom::SYSTEM => !support().is_reserved_form(name),
            Some(_) => {
                support().builtin(name).is_some()
                    && !support().is_system_function(name)
                    && (forms.iter().any(is_pattern) || !support().takes(name, forms.len()))
            }
        }
    }

    pub fn foreign_call(&mut self, name: Atom, operands: &Located, is_in_body: bool) -> Expr {
        let World { outline, program, library, .. } = self.world;
        let qualified = name.name().split_once(':').filter(|(module, name)| !module.is_empty() && !name.is_empty());
        let (module, predicate) =
            qualified.map_or((Atom::USER, name), |(module, name)| (Atom::new(module), Atom::new(name)));
        let resolved = |count: usize| program.resolve(library, module, predicate, count as u32);
        if let Some(forms) = items(operands).filter(|forms| qualified.is_some() || resolved(forms.len()).is_some()) {
            let (target, operands) = self.predicate_call(resolved(forms.len()), module, predicate, &forms);
            return Kind::Solve { target, operands, is_in_body }.into();
        } else if outline.may_define_any && !support().is_absent(name) {
            return self.open_call(name, Kinds { function: true, resolver: true }, operands, is_in_body);
        }
        let hint = match (0..16).find(|count| resolved(*count).is_some()) {
            Some(other) => Some(format!("the predicate {}/{other} exists; check the number of arguments", name.name())),
            None => self.similar_name(name),
        };
        if !is_in_body || !outline.symbols.contains(&atom!("negation-as-failure")) {
            return self.undefined(name, hint);
        }
        let target =
            Target::Support("undefined_goal", vec![Term::Atom(name), Term::Atom(atom!("t")), Term::Atom(self.at())]);
        Kind::Solve { target, operands: Vec::new(), is_in_body }.into()
    }

    fn predicate_call(
        &mut self,
        key: Option<PredKey>,
        module: Atom,
        name: Atom,
        forms: &[Located],
    ) -> (Target, Vec<Expr>) {
        let World { program, library, .. } = self.world;
        let kinds = key.and_then(|key| program.get(key).map_or(library.meta(key), |own| own.meta.as_deref()));
        let argument = |(position, form): (usize, &Located)| match kinds.and_then(|kinds| kinds.get(position)) {
            Some(MetaArg::Goal(0) | MetaArg::Existential) => self.goal(form),
            _ => self.pattern(form),
        };
        let arguments: Vec<Expr> = forms.iter().enumerate().map(argument).collect();
        let is_system = key.is_some_and(|key| key.module == Atom::SYSTEM);
        let support = match (name.name(), &arguments[..]) {
            ("findall", [_, Expr { kind: Kind::Goal(_), .. }, _]) if is_system => "all_answers",
            ("arg", [_, _, _]) if is_system => "prolog arg",
            ("=..", [_, _]) if is_system => "prolog =..",
            _ => {
                let has_goal = arguments.iter().any(|own| matches!(own.kind, Kind::Goal(_) | Kind::Compound(..)));
                let reaches_files = !has_goal && (!is_system || kinds.is_some() || KEEPING.contains(&name.name()));
                return (Target::Prolog { module, name, reaches_files }, vec![Expr::list(arguments, Expr::nil())]);
            }
        };
        (Target::Support(support, Vec::new()), arguments)
    }

    /// A call is compiled, and anything else is a term for Prolog to call.
    fn goal(&mut self, form: &Located) -> Expr {
        match items(form).as_deref() {
            Some([_, hidden, inner]) if starts_with(form, "^") => {
                Kind::Compound(atom!("^"), vec![self.pattern(hidden), self.goal(inner)]).into()
            }
            _ if form.is(Atom::DOT, 2) || form.is(atom!("$send"), 1) => {
                let goal = implied_call("$ goal", vec![form.clone()], form.span);
                let call = self.expanded(|expander, site| expander.derived_form(atom!("$ goal"), &goal, site));
                match call.and_then(|call| ClauseForm::of_resolver(&call.map_or(goal, |call| call.arg(0)))) {
                    Ok(forms) => Kind::Goal(self.clauses(&forms)).into(),
                    Err(error) => self.refuse(error),
                }
            }
            _ => self.pattern(form),
        }
    }
}
