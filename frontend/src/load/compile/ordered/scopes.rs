//! Operators and the flag `double_quotes`, which belong to a module.

use super::super::collector::Collector;
use super::super::engine::Change;
use crate::core::Language;
use crate::load::target::Unit;
use crate::located::Located;
use crate::syntax::DoubleQuotes;
use crate::{Atom, Diagnostic, Span, Term, atom};

fn sets_quotes(goal: &Located) -> bool {
    goal.is(atom!("set_prolog_flag"), 2) && goal.arg(0).is(atom!("double_quotes"), 0)
}

fn quotes_setting(meaning: DoubleQuotes) -> Term {
    let name = DoubleQuotes::NAMED.iter().find(|(_, known)| *known == meaning).map_or("codes", |(name, _)| name);
    Term::compound(atom!("set_prolog_flag"), vec![Term::Atom(atom!("double_quotes")), Term::Atom(Atom::new(name))])
}

impl Collector<'_> {
    /// Puts the syntax of the innermost unit's module in force, which includes the operators of `user`.
    pub(in super::super) fn enter_scope(&mut self) {
        let module = self.units.last().map_or(Atom::USER, |unit| unit.module);
        let left = self.building.scope.replace(module).unwrap_or(Atom::USER);
        if !self.is_ordered() || left == module {
            return;
        }
        self.building.quotes.insert(left, self.syntax.double_quotes);
        self.syntax.double_quotes = self.building.quotes.get(&module).copied().unwrap_or(DoubleQuotes::String);
        self.syntax.reset_operators(self.program.dialect);
        for owner in [Atom::USER].into_iter().chain((module != Atom::USER).then_some(module)) {
            for (goal, language) in self.building.operators.get(&owner).into_iter().flatten() {
                _ = self.syntax.define_operators(goal, *language);
            }
        }
    }

    /// Carries out an `op/3` goal of this module. The running program has only the operators of `user`.
    pub(in super::super) fn define_in_scope(
        &mut self,
        goal: &Located,
        module: Atom,
        language: Language,
    ) -> Result<(), Diagnostic> {
        let (module, names) = goal.arg(2).unqualified(module);
        for name in names.declared_items() {
            let (module, name) = name.unqualified(module);
            let module = if module == Atom::SYSTEM { Atom::USER } else { self.tests.home_of(module) };
            let goal = Located::compound(atom!("op"), [goal.arg(0), goal.arg(1), name], goal.span);
            if module == Atom::USER || Some(module) == self.building.scope {
                self.syntax.define_operators(&goal, language)?;
                self.has_own_delay_operator |= !self.syntax.has_delay_operator();
            }
            if module == Atom::USER {
                self.building.changes.push(Change::Setting(goal.term.clone()));
                self.add_own_startup(goal.term.clone(), goal.span);
            }
            self.building.operators.entry(module).or_default().push((goal, language));
        }
        Ok(())
    }

    /// Carries out and removes the first goals of a directive, as long as they only change the syntax.
    pub(in super::super) fn take_leading_syntax(&mut self, goals: &mut Vec<Located>, unit: &Unit) {
        let changes_syntax = |goal: &&Located| goal.term.is_ground() && (goal.is(atom!("op"), 3) || sets_quotes(goal));
        for goal in goals.drain(..goals.iter().take_while(changes_syntax).count()) {
            let outcome = match sets_quotes(&goal) {
                true => self.syntax.anticipate(&goal, unit.language).map(drop),
                false => self.define_in_scope(&goal, unit.module, unit.language),
            };
            self.check(outcome);
        }
    }

    /// Lets a goal that the engine has run act on the text. True if its effect is only for the current module.
    pub(super) fn take_flag(&mut self, goal: &Located) -> bool {
        _ = self.syntax.anticipate(goal, Language::Prolog);
        if sets_quotes(goal) {
            self.building.engine_quotes = Some(self.syntax.double_quotes);
        }
        sets_quotes(goal)
    }

    pub(super) fn align_engine_quotes(&mut self) {
        let wanted = self.syntax.double_quotes;
        if self.building.engine_quotes.replace(wanted) != Some(wanted) {
            self.building.changes.push(Change::Setting(quotes_setting(wanted)));
        }
    }

    pub(super) fn align_startup_quotes(&mut self) {
        let wanted = self.syntax.double_quotes;
        if self.building.startup_quotes.replace(wanted) != Some(wanted) {
            self.add_own_startup(quotes_setting(wanted), Span::default());
        }
    }
}
