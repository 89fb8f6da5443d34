//! Puts property declarations to use, and finds cheaper representations for dynamic predicates that have none.
//!
//! A goal that names such a predicate becomes table instructions, with the goal itself left for what they cannot do.

mod access;
mod contracts;
mod declared;
mod infer;
mod known;
mod modes;
mod rooms;
mod type_tests;
mod usage;
mod walk;

use super::Survey;
use super::goal::{DefId, Goal, Target};
use super::primitive::Primitive;
use crate::ir::{Kinds, Layout, Overflow, Positions, TableId, TableOp, TablePlan};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{PredKey, Predicate};
use tllp_frontend::properties::{Declaration, Use};
use tllp_frontend::{Atom, Term};
use usage::Usage;
use walk::Place;

#[derive(Default)]
pub struct Tables {
    pub plans: Vec<TablePlan>,
    /// Each dynamic predicate's layout, unless it stays in the general database, and the reason.
    pub choices: Vec<(PredKey, Option<Layout>, String)>,
    ids: FxHashMap<PredKey, TableId>,
    precompiled: FxHashMap<TableId, known::Precompiled>,
    /// The predicates whose first clause is taken without its key.
    queues: FxHashSet<PredKey>,
    /// The words that bit sets and arrays have taken so far.
    reserved: usize,
}

fn table_op(op: TableOp, table: TableId, args: &[Term]) -> Goal {
    Goal::call(Target::Primitive(Primitive::Table(op, table)), args.to_vec())
}

fn type_test(kinds: Kinds, term: &Term) -> Goal {
    Goal::call(Target::Primitive(Primitive::Test(kinds)), vec![term.clone()])
}

fn unify(left: &Term, right: &Term) -> Goal {
    Goal::call(Target::Primitive(Primitive::Unify), vec![left.clone(), right.clone()])
}

fn all(goals: impl IntoIterator<Item = Goal>) -> Goal {
    Goal::And(walk::flattened(goals))
}

impl<'a> Survey<'a> {
    fn declaration(&self, key: PredKey) -> Option<&'a Declaration> {
        self.source.program.get(key)?.declaration.as_deref()
    }

    /// Comes before the search for what is reachable, since preasserted clauses are code.
    pub(super) fn plan_known_tables(&mut self) {
        for predicate in self.source.program.predicates.iter().filter(|predicate| predicate.dynamic) {
            if let Some((plan, reason)) = self.numbered(predicate) {
                let table = self.adopt(predicate.key, plan, reason);
                self.precompile(predicate.key, table);
            }
        }
    }

    fn adopt(&mut self, key: PredKey, plan: TablePlan, reason: String) -> TableId {
        let table = TableId(self.tables.plans.len() as u32);
        self.tables.choices.push((key, Some(plan.layout), reason));
        self.tables.plans.push(plan);
        self.tables.ids.insert(key, table);
        table
    }

    /// Gives the other dynamic predicates their representations, by their declarations or by the goals that name them.
    fn plan_other_tables(&mut self) {
        let mut usages = self.usages();
        for predicate in self.source.program.predicates.iter().filter(|predicate| predicate.dynamic) {
            let usage = usages.remove(&predicate.key).unwrap_or_default();
            if self.tables.ids.contains_key(&predicate.key) {
                continue;
            }
            match self.plan_for(predicate, &usage) {
                Ok((plan, reason)) => {
                    self.tables.queues.extend(usage.is_keyed_queue().then_some(predicate.key));
                    let leaves_calls = usage.has_calls_beyond(&plan);
                    let reason = reason + usage.caveat(predicate, &plan);
                    self.adopt(predicate.key, TablePlan { leaves_calls, ..plan }, reason);
                }
                Err(reason) => self.tables.choices.push((predicate.key, None, reason)),
            }
        }
        let undeclared = usages.into_iter().filter(|(key, usage)| {
            !usage.additions.is_empty() && key.module != Atom::SYSTEM && self.source.program.get(*key).is_none()
        });
        self.tables.choices.extend(undeclared.map(|(key, _)| (key, None, "it is not declared dynamic".to_owned())));
        self.tables.choices.sort_by_cached_key(|(key, ..)| key.to_string());
    }

    /// With the reason, which is all there is if the predicate stays in the general database.
    fn plan_for(&mut self, predicate: &Predicate, usage: &Usage) -> Result<(TablePlan, String), String> {
        if let Some(reason) = declared::reason_for_none(predicate) {
            return Err(reason);
        }
        if usage.adds_only_misfits() {
            return Err(infer::MISFITS.to_owned());
        }
        let reserved = self.tables.reserved;
        if let Some(declared) = self.declared(predicate, usage) {
            let Some(better) = self.better_than_declared(predicate, usage, &declared.0) else { return Ok(declared) };
            self.tables.reserved = reserved;
            return Ok(better);
        }
        if !self.optimise {
            return Err("optimisation is off".to_owned());
        }
        let (layout, key, reason) = usage.layout(predicate)?;
        Ok((self.guarded_plan(predicate, layout, key), reason))
    }

    /// The inferred plan, if it is a cell or serves more goals, and can hold no two clauses that a declared key forbids.
    fn better_than_declared(
        &mut self,
        predicate: &Predicate,
        usage: &Usage,
        declared: &TablePlan,
    ) -> Option<(TablePlan, String)> {
        let (layout, key, reason) = usage.layout(predicate).ok().filter(|_| self.optimise)?;
        let keeps_keys = matches!(layout, Layout::Cell | Layout::Hash)
            && declared.layout.is_keyed()
            && declared.other_key == Positions::NONE
            && key.within(declared.key);
        let plan = self.guarded_plan(predicate, layout, key);
        let is_better = layout == Layout::Cell || usage.searches_served_by(&plan) > usage.searches_served_by(declared);
        (keeps_keys && is_better).then_some((plan, reason))
    }

    /// Comes after the search for what is reachable.
    pub(super) fn apply_properties(&mut self) {
        self.plan_other_tables();
        // A formula that is built at run time may add resources to any dynamic predicate.
        if self.source.program.has_tllp && self.exposure.calls_built_goals() {
            self.tables.plans.iter_mut().for_each(|plan| plan.shape.overflow = Overflow::Guarded);
        }
        if !self.tables.plans.is_empty() {
            self.rewrite_calls(&mut |survey, target, args, place| survey.table_access(target, args, place));
        }
        self.check_declarations();
    }

    /// All that a predicate which is compiled at run time needs, so an executable carries no more than this.
    pub(super) fn check_declarations(&mut self) {
        if self.source.program.predicates.iter().any(|predicate| predicate.declaration.is_some()) {
            self.check_entries();
            self.check_results();
        }
    }

    /// What the call does to a predicate of the program, if it names one.
    fn use_in(&self, target: Target, args: &[Term]) -> Option<Use> {
        let key = match target {
            Target::Late(pred) => self.predicates[pred.index()],
            Target::Builtin(index) => {
                let name = self.source.builtins[index as usize].name;
                let is_change = name.starts_with("assert") || name == "retractall";
                is_change.then(|| PredKey::system(name, args.len() as u32))?
            }
            _ => return None,
        };
        self.source.program.use_of(key, args)
    }

    /// Offers every call of every definition for replacement.
    fn rewrite_calls(&mut self, replace: &mut impl FnMut(&Self, Target, &[Term], &mut Place) -> Option<Goal>) {
        for id in (0..self.definitions.len()).map(DefId) {
            let Some(definition) = std::rc::Rc::get_mut(&mut self.definitions[id.0]) else { continue };
            let mut clauses = std::mem::take(&mut definition.clauses);
            for clause in &mut clauses {
                walk::rewrite(id, clause, &mut |target, args, place| replace(self, target, args, place));
            }
            self.complete(id, clauses);
        }
    }
}
