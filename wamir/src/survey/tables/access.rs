//! The goals that a call, an `assert` or a `retract` of a table's predicate becomes.

use super::type_tests::quick_test;
use super::walk::Place;
use super::{all, table_op, type_test, unify};
use crate::ir::{Kinds, Layout, Overflow, TableId, TableOp, TablePlan, Waking};
use crate::survey::Survey;
use crate::survey::goal::{Goal, SUCCEED, Target, choose};
use tllp_frontend::core::PredKey;
use tllp_frontend::properties::{Access, Declaration, Order, Use};
use tllp_frontend::{Atom, Term};

/// One goal that names a table's predicate.
pub struct Site<'s> {
    pub found: &'s Use,
    pub table: TableId,
    pub plan: &'s TablePlan,
    pub declaration: Option<&'s Declaration>,
    /// Whether some goal seems to take the first clause without giving its key.
    is_queue: bool,
    written: (Target, &'s [Term]),
}

impl Site<'_> {
    /// The goal as it was written, which the general database serves.
    pub fn general(&self) -> Goal {
        Goal::call(self.written.0, self.written.1.to_vec())
    }

    pub fn op(&self, op: TableOp, args: &[Term]) -> Goal {
        table_op(op, self.table, args)
    }

    /// Runs the goal if the tests pass and the table holds the clauses, and otherwise the general one.
    pub fn guarded(&self, tests: impl IntoIterator<Item = Goal>, goal: Goal) -> Goal {
        self.guarded_or(tests, goal, self.general())
    }

    fn guarded_or(&self, tests: impl IntoIterator<Item = Goal>, goal: Goal, otherwise: Goal) -> Goal {
        let regular = (self.plan.overflow == Overflow::Guarded).then(|| self.op(TableOp::IfRegular, &[]));
        let tests: Vec<Goal> = regular.into_iter().chain(tests).collect();
        if tests.is_empty() { goal } else { choose(all(tests), goal, otherwise) }
    }

    /// The instruction that adds at this end, unless the declaration or the layout is against that.
    pub fn adding_op(&self, at_front: bool) -> Option<TableOp> {
        let is_bag = self.declaration.is_some_and(|declaration| declaration.order == Some(Order::Bag));
        match (self.plan.layout, at_front) {
            _ if self.declaration.is_some_and(|declaration| declaration.admit_end(at_front).is_err()) => None,
            (Layout::Queue, true) => is_bag.then_some(TableOp::AddLast),
            (Layout::Stack, false) => None,
            _ => Some(if at_front { TableOp::AddFirst } else { TableOp::AddLast }),
        }
    }

    fn addition(&self, at_front: bool, place: &mut Place) -> Option<Goal> {
        let args = self.found.args();
        let is_misfit = |(position, arg): (usize, &Term)| {
            place.seen.has_new_variable(arg) && (self.plan.key.has(position) || matches!(arg, Term::Var(_)))
        };
        let op = self.adding_op(at_front).filter(|_| !args.iter().enumerate().any(is_misfit))?;
        let declared = self.declaration.into_iter().flat_map(|declaration| &declaration.args);
        let typed = declared.zip(args).filter(|(arg, _)| !arg.types.is_empty());
        let tests = typed.map(|(arg, term)| quick_test(arg, term, &mut place.var_count));
        let row: Vec<Term> = self.plan.columns().map(|position| args[position].clone()).collect();
        Some(choose(all(tests.chain([self.op(op, &row)])), SUCCEED, self.general()))
    }

    /// A call, or with `removes` a `retract/1`, that finds at most one clause.
    fn search(&self, key: &[Term], removes: bool) -> Goal {
        let values = self.plan.results().map(|position| &self.found.args()[position]);
        let operands: Vec<Term> = key.iter().chain(values).cloned().collect();
        all([self.op(TableOp::Get, &operands)].into_iter().chain(removes.then(|| self.op(TableOp::Del, key))))
    }

    /// The key as the instructions take it, and the tests that make sure that it matches one clause at most.
    fn key(&self, place: &mut Place) -> (Vec<Term>, Vec<Goal>) {
        // A clause of the general table may have a variable in a key of several arguments, which a compound term would match.
        let is_single = self.plan.key.count() == 1;
        let enough = if is_single || self.plan.overflow == Overflow::Guarded { Kinds::NONVAR } else { Kinds::ATOMIC };
        let with_test = |position: usize| match &self.found.args()[position] {
            // It is built only once.
            term @ Term::Compound(_) if enough == Kinds::NONVAR => {
                let built = place.new_variable();
                (built.clone(), unify(&built, term))
            }
            term => (term.clone(), type_test(enough, term)),
        };
        let (key, mut tests): (Vec<Term>, Vec<Goal>) = self.plan.key.iter().map(with_test).unzip();
        tests.extend(self.plan.seeks().then(|| self.op(TableOp::Seek, &key)));
        (key, tests)
    }

    /// A goal that does not give a hash table's key, but that takes the first clause if that matches.
    fn first_by_key(&self, removes: bool, place: &mut Place) -> Goal {
        let key: Vec<Term> = self.plan.key.iter().map(|_| place.new_variable()).collect();
        let matches =
            key.iter().zip(self.plan.key.iter()).map(|(part, position)| unify(part, &self.found.args()[position]));
        let goals = [self.op(TableOp::FirstKey, &key)].into_iter().chain(matches).chain([self.search(&key, removes)]);
        choose(all(goals), SUCCEED, self.general())
    }

    fn on_rows(&self, place: &mut Place) -> Option<Goal> {
        let (args, access) = (self.found.args(), self.found.access);
        let removes = access != Access::Call;
        let lacks_key = self.plan.key.iter().any(|position| place.seen.has_new_variable(&args[position]));
        let may_take_first = self.plan.layout == Layout::Hash && place.committed;
        match access {
            Access::Assert { at_front } => self.addition(at_front, place),
            Access::RetractAll if lacks_key || self.plan.layout.is_ring() => None,
            _ if self.plan.layout.is_ring() => place.committed.then(|| {
                choose(self.search(&[], removes), SUCCEED, all([self.op(TableOp::IfOccupied, &[]), self.general()]))
            }),
            _ if lacks_key => (may_take_first && place.seen.are_open(args)).then(|| self.first_by_key(removes, place)),
            _ => {
                let (key, tests) = self.key(place);
                let mut goal = self.search(&key, removes);
                if access == Access::RetractAll {
                    goal = choose(all([goal, Goal::Fail]), SUCCEED, SUCCEED);
                }
                // The key may be a result of the clause, as in `pop(X) :- retract(queued(X)), !`.
                let may_pop = self.is_queue && may_take_first && access == Access::Retract;
                let otherwise = if may_pop { self.first_by_key(removes, place) } else { self.general() };
                Some(self.guarded_or(tests, goal, otherwise))
            }
        }
    }
}

impl Survey<'_> {
    pub(super) fn table_access(&self, target: Target, args: &[Term], place: &mut Place) -> Option<Goal> {
        let abolished = self.abolished(target, args);
        let clears = abolished.is_some();
        let found = &abolished.or_else(|| self.use_in(target, args))?;
        let table = *self.tables.ids.get(&found.key)?;
        let (plan, declaration) = (&self.tables.plans[table.0 as usize], self.declaration(found.key));
        let is_queue = self.tables.queues.contains(&found.key);
        let site = Site { found, table, plan, declaration, is_queue, written: (target, args) };
        if clears || found.access == Access::RetractAll && place.seen.are_open(found.args()) {
            return Some(site.guarded([], site.op(TableOp::Clear, &[])));
        }
        let goal = if plan.layout.is_numbered() {
            self.tables.precompiled[&table].access(&site, place)?
        } else if found.has_body() {
            return None;
        } else {
            site.on_rows(place)?
        };
        Some(self.unless_attributed(&site, place, goal))
    }

    /// A table's goals would wake a variable before the clause is removed, or before it is known to be there.
    fn unless_attributed(&self, site: &Site, place: &Place, goal: Goal) -> Goal {
        let wakes_early = match site.found.access {
            Access::Assert { .. } => false,
            Access::Call => self.assumptions.waking == Waking::Goals && site.plan.layout.is_numbered(),
            Access::Retract | Access::RetractAll => self.assumptions.waking != Waking::Nothing,
        };
        let older = site.found.head.variables().filter(|var| wakes_early && !place.seen.is_new(*var));
        let is_plain = |term: Term| {
            let attributed = Target::Builtin(self.source.builtin("term_attvars", 2));
            choose(type_test(Kinds::ATOMIC, &term), SUCCEED, Goal::call(attributed, vec![term, Term::NIL]))
        };
        let tests: Vec<Goal> = older.map(Term::Var).map(is_plain).collect();
        if tests.is_empty() { goal } else { choose(all(tests), goal, site.general()) }
    }

    /// An `abolish/1,2` that only empties its predicate, since a declaration keeps that dynamic.
    fn abolished(&self, target: Target, args: &[Term]) -> Option<Use> {
        let is_abolish = |key: PredKey| key.module == Atom::SYSTEM && key.name.name() == "abolish";
        let parts = match target {
            Target::Static(id) if is_abolish(self.definitions[id.0].key) => args,
            Target::Builtin(index) if self.source.builtins[index as usize].name == "abolish" => {
                args[0].callable().filter(|(name, _)| *name == Atom::SLASH)?.1
            }
            _ => return None,
        };
        let [Term::Atom(name), Term::Int(arity)] = parts else { return None };
        let key = PredKey { module: Atom::USER, name: *name, arity: u32::try_from(*arity).ok()? };
        let (head, body) = (Term::Atom(*name), Term::Atom(Atom::TRUE));
        self.declaration(key).map(|_| Use { key, access: Access::RetractAll, head, body, module: Atom::USER })
    }
}
