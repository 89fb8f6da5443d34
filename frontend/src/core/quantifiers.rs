//! `forall X \ G` and `exists X \ G`.
//!
//! The quantified variables are those that X holds when the goal is reached. If nothing can have bound or shared X's variables by
//! then, they are simply renamed here. Otherwise the values of G's variables are renamed at run time, and G is compiled all the same.

use super::Goal;
use super::formula::Renaming;
use super::lower::{Lowering, all};
use crate::located::Located;
use crate::{Atom, Term, Var, atom};
use rustc_hash::FxHashSet;

fn tuple(variables: impl IntoIterator<Item = Var>) -> Term {
    Term::compound(atom!(system "$variables"), variables.into_iter().map(Term::Var).collect())
}

fn distinct(variables: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut met = FxHashSet::default();
    variables.filter(|var| met.insert(*var)).collect()
}

impl Lowering<'_> {
    /// Whether the variable is surely unbound and unshared when the goal that is being lowered is reached.
    pub fn is_fresh(&self, var: Var) -> bool {
        self.freshness.as_ref().is_some_and(|own| own.is_fresh(var))
    }

    pub fn note_seen(&mut self, term: &Term) {
        self.freshness.iter_mut().for_each(|own| own.seen.extend(term.variables()));
    }

    pub fn note_goal_seen(&mut self, goal: &Goal) {
        if self.freshness.is_some() {
            goal.visit_terms(&mut |term| self.note_seen(term));
        }
    }

    pub fn quantified(&mut self, whole: &Located) -> Goal {
        let (binder, goal, first_new) = (whole.arg(0).arg(0), whole.arg(0).arg(1), self.var_count);
        let system = |name, args| Goal::system_at(whole.span, name, args);
        let (mut goals, constants, renaming);
        if binder.term.variables().all(|var| self.is_fresh(var)) {
            renaming = self.rename(binder.term.variables());
            (goals, constants) = (Vec::new(), Term::list(renaming.new_variables().map(Term::Var), Term::NIL));
        } else {
            let named: FxHashSet<Var> = binder.term.variables().collect();
            let old = distinct(goal.term.variables().filter(|var| named.contains(var) || !self.is_fresh(*var)));
            (renaming, constants) = (self.rename(old.iter().copied()), self.temporary());
            let args = vec![binder.term, tuple(old), constants.clone(), tuple(renaming.new_variables())];
            goals = vec![system("$rename", args)];
            self.note_goal_seen(&goals[0]);
        }
        let inner = self.goal_in(self.module, renaming.apply(&goal));
        if whole.is(Atom::EXISTS, 1) {
            return all(goals.into_iter().chain([inner]));
        }
        let outer = self.temporary();
        goals.extend([system("$new_constants", vec![constants]), inner, system("$leave_forall", vec![outer.clone()])]);
        // The older variables get their cells before the scope, as arguments.
        let mut older = Vec::new();
        for goal in &goals {
            goal.visit_terms(&mut |term| older.extend(term.variables().filter(|var| var.0 < first_new)));
        }
        all([system("$enter_forall", vec![tuple(distinct(older.into_iter())), outer])].into_iter().chain(goals))
    }

    fn rename(&mut self, variables: impl Iterator<Item = Var>) -> Renaming {
        let renaming = Renaming::new(variables, &mut self.var_count);
        self.temporaries.extend(renaming.new_variables());
        renaming
    }
}
