//! Compiles all the clauses that a `known` predicate may ever have. Its table says which of them it has now.

use super::access::Site;
use super::walk::Place;
use super::{all, table_op, type_test, unify};
use crate::ir::{Key, Kinds, Layout, TableId, TableOp};
use crate::survey::Survey;
use crate::survey::goal::{Clause, DefId, Goal, SUCCEED, Target, choose};
use crate::survey::primitive::Primitive;
use rustc_hash::FxHashSet;
use tllp_frontend::core::{PredKey, SourceClause};
use tllp_frontend::properties::{Access, Declaration, may_unify};
use tllp_frontend::{Term, Var, atom};

/// The definitions that run the clauses, and those that remove the first fact that matches.
pub struct Precompiled {
    in_order: [DefId; 2],
    /// For a goal that gives the argument at this position.
    by_key: Option<(usize, [DefId; 2])>,
    /// For each clause, the numbers of the others that have its key.
    rivals: Vec<Vec<i64>>,
}

/// An argument whose principal symbol leaves one of the linked clauses at most.
fn key_position(declaration: &Declaration, arity: usize) -> Option<usize> {
    (0..arity).find(|position| {
        let is_exclusive = declaration.keys.iter().any(|key| key[..] == [*position]);
        let mut found = FxHashSet::default();
        declaration.known_clauses.iter().all(|clause| {
            let key = Key::of(&clause.head_args()[*position]);
            key.is_some_and(|key| found.insert(key) || is_exclusive && key.kinds().within(Kinds::IMMEDIATE))
        })
    })
}

fn rivals(declaration: &Declaration) -> Vec<Vec<i64>> {
    let clash = |a: &SourceClause, b: &SourceClause| {
        declaration.keys.iter().any(|key| key.iter().all(|at| may_unify(&a.head_args()[*at], &b.head_args()[*at])))
    };
    let numbered = || (1..).zip(&declaration.known_clauses);
    let of = |(own, clause)| numbered().filter(move |(number, other)| *number != own && clash(clause, other));
    numbered().map(|clause| of(clause).map(|(number, _)| number).collect()).collect()
}

impl Survey<'_> {
    pub(super) fn precompile(&mut self, key: PredKey, table: TableId) {
        let layout = self.tables.plans[table.0 as usize].layout;
        let Some(declaration) = self.declaration(key).filter(|_| layout.is_numbered()) else { return };
        let is_plain = self.tables.plans[table.0 as usize].facts.len() == declaration.known_clauses.len();
        let in_order = [(false, "known"), (true, "retract")].map(|(removes, variant)| {
            let clauses = self.numbered_clauses(declaration, table, removes);
            let has_columns = is_plain && !removes && layout != Layout::Status;
            let walk = if has_columns {
                from_columns(&clauses, table, key.arity)
            } else {
                in_order(clauses, table, layout, key.arity)
            };
            self.derived(key, variant, vec![walk])
        });
        let position = key_position(declaration, key.arity as usize).filter(|_| layout != Layout::Status);
        let by_key = position.map(|position| {
            let definitions = [(false, "known by key"), (true, "retract by key")].map(|(removes, variant)| {
                let mut clauses = self.numbered_clauses(declaration, table, removes);
                for (number, clause) in &mut clauses {
                    let is_linked = table_op(TableOp::Get, table, std::slice::from_ref(number));
                    clause.goals.splice(..0, [is_linked, Goal::Cut]);
                }
                self.derived(key, variant, clauses.into_iter().map(|(_, clause)| clause).collect())
            });
            (position, definitions)
        });
        self.tables.precompiled.insert(table, Precompiled { in_order, by_key, rivals: rivals(declaration) });
    }

    pub(super) fn derived(&mut self, key: PredKey, variant: &str, clauses: Vec<Clause>) -> DefId {
        let id = self.reserve(key, variant.to_owned(), key.arity as usize, false);
        self.complete(id, clauses);
        id
    }

    /// The known clauses or, with `removes`, a clause for each fact that removes it.
    fn numbered_clauses(&mut self, declaration: &Declaration, table: TableId, removes: bool) -> Vec<(Term, Clause)> {
        let numbered = (1..).map(Term::Int).zip(&declaration.known_clauses);
        let translated = numbered.filter(|(_, clause)| !(removes && clause.has_body())).map(|(number, clause)| {
            let mut clause = self.translate(self.source.program.core_clause(self.source.library, clause));
            if removes {
                clause.goals = vec![Goal::Cut, table_op(TableOp::Del, table, std::slice::from_ref(&number))];
            }
            (number, clause)
        });
        translated.collect()
    }
}

/// One clause with a branch for each number, so that a cut in a branch also ends the walk along the links.
fn in_order(clauses: Vec<(Term, Clause)>, table: TableId, layout: Layout, arity: u32) -> Clause {
    let first = clauses.iter().map(|(_, clause)| clause.var_count).max().unwrap_or(0);
    let args: Vec<Term> = (first..first + arity).map(|var| Term::Var(Var(var))).collect();
    let chosen = Term::Var(Var(first + arity));
    let branches = clauses.into_iter().map(|(number, clause)| {
        let head = args.iter().zip(&clause.args).map(|(arg, pattern)| unify(arg, pattern));
        all([unify(&chosen, &number)].into_iter().chain(head).chain(clause.goals))
    });
    let branches = Goal::Or(branches.collect());
    let op = if layout == Layout::Status { TableOp::Get } else { TableOp::TryLink };
    Clause { args, goals: vec![table_op(op, table, &[chosen]), branches], var_count: first + arity + 1 }
}

/// Facts of small integers and atoms need no branches: each argument is read from a column, at the clause's number.
fn from_columns(facts: &[(Term, Clause)], table: TableId, arity: u32) -> Clause {
    let (args, chosen): (Vec<Term>, _) = ((0..arity).map(|var| Term::Var(Var(var))).collect(), Term::Var(Var(arity)));
    let reads = args.iter().enumerate().map(|(position, arg)| {
        let column =
            Term::compound(atom!("$column"), facts.iter().map(|(_, fact)| fact.args[position].clone()).collect());
        Goal::call(Target::Primitive(Primitive::Cell), vec![chosen.clone(), column, arg.clone()])
    });
    let goals = [table_op(TableOp::TryLink, table, std::slice::from_ref(&chosen))].into_iter().chain(reads).collect();
    Clause { args, goals, var_count: arity + 1 }
}

impl Precompiled {
    pub fn access(&self, site: &Site, place: &mut Place) -> Option<Goal> {
        let declaration = site.declaration?;
        match site.found.access {
            Access::Assert { at_front } => self.addition(site, declaration, site.adding_op(at_front)?, place),
            Access::Call => self.search(site, false, true, |goal| goal),
            _ if site.found.has_body() => None,
            Access::Retract => self.search(site, true, place.committed, |goal| goal),
            Access::RetractAll if declaration.known_clauses.iter().any(SourceClause::has_body) => None,
            Access::RetractAll => {
                self.search(site, true, false, |goal| choose(all([goal, Goal::Fail]), SUCCEED, SUCCEED))
            }
        }
    }

    /// Removing more than one clause on backtracking is left to the general database, unless `may_walk`.
    fn search(&self, site: &Site, removes: bool, may_walk: bool, wrap: impl Fn(Goal) -> Goal) -> Option<Goal> {
        let args = site.found.args();
        let call = |ids: &[DefId; 2]| wrap(Goal::call(Target::Static(ids[usize::from(removes)]), args.to_vec()));
        let walk = (may_walk || site.plan.layout == Layout::Status).then(|| call(&self.in_order));
        let by_key = self.by_key.as_ref().map(|(key, ids)| (type_test(Kinds::NONVAR, &args[*key]), call(ids)));
        Some(match (by_key, walk) {
            (Some((has_key, direct)), Some(walk)) => site.guarded([], choose(has_key, direct, walk)),
            (Some((has_key, direct)), None) => site.guarded([has_key], direct),
            (None, walk) => site.guarded([], walk?),
        })
    }

    fn addition(&self, site: &Site, declaration: &Declaration, op: TableOp, place: &mut Place) -> Option<Goal> {
        let found = site.found;
        let (head, body, module) = (found.head.clone(), found.body.clone(), found.module);
        let clause = SourceClause { head, body, module, ..declaration.known_clauses.first()?.clone() };
        let is_as_written = clause.head.variables().chain(clause.body.variables()).all(|var| place.seen.is_new(var));
        let has_room = site.plan.layout == Layout::Status;
        let (number, mut tests) = if is_as_written {
            let position = declaration.known_position(&clause)?;
            let is_absent = |rival: &i64| choose(site.op(TableOp::Get, &[Term::Int(*rival)]), Goal::Fail, SUCCEED);
            (
                Term::Int(position as i64 + 1),
                self.rivals[position].iter().filter(|_| !has_room).map(is_absent).collect(),
            )
        } else if !found.has_body() && (has_room || self.rivals.iter().all(Vec::is_empty)) {
            let number = place.new_variable();
            (number.clone(), vec![site.op(TableOp::LookupId, &[found.args(), &[number]].concat())])
        } else {
            return None;
        };
        tests.push(site.op(op, &[number]));
        Some(choose(all(tests), SUCCEED, site.general()))
    }
}
