//! Generate and test: a small table of facts, or `member/2` on a list that is written out, becomes a loop over rows.
//! So do the linked clauses of a `known` predicate.
//!
//! The alternative of going on to the next row is put off like any other, so a row that fails the tests after the call
//! costs a jump and no backtracking.

use super::Lowerer;
use super::context::Follow;
use super::control::{NextRow, link_step};
use super::state::{State, Value};
use crate::ir::{Instr, Key, Kinds, Label, Layout, Operand, TableId, TableOp, Ty};
use crate::survey::goal::{DefId, Goal, Target};
use crate::survey::primitive::Primitive;
use tllp_frontend::{Atom, Term, atom};

/// A row that fails leaves its garbage on the heap, so there must not be many.
const ROW_COUNTS: std::ops::RangeInclusive<usize> = 3..=64;

/// A pattern of the call, and the ground term that each row has for it.
type Column<'g> = (&'g Term, Vec<Term>);

/// Takes the pattern apart as far as every row has its shape.
fn split_column<'g>(pattern: &'g Term, cells: Vec<Term>, columns: &mut Vec<Column<'g>>) {
    match pattern {
        Term::Compound(compound) if cells.iter().all(|cell| Key::of(cell) == Key::of(pattern)) => {
            for (position, part) in compound.args.iter().enumerate() {
                let below = cells.iter().filter_map(Term::callable).map(|(_, args)| args[position].clone());
                split_column(part, below.collect(), columns);
            }
        }
        _ => columns.push((pattern, cells)),
    }
}

fn short_list(list: &Term) -> Option<Vec<Term>> {
    Some(list.list_items(*ROW_COUNTS.end())?.into_iter().cloned().collect())
}

impl Lowerer<'_, '_> {
    pub fn may_loop(&self, s: &State) -> bool {
        self.compiler.survey.optimise && !s.cold && self.compiler.survey.source.instrument.is_none()
    }

    /// The columns of a goal that is best run as a loop, given the goals that follow it.
    pub fn columns<'g>(&self, s: &State, goal: &'g Goal, later: &[Goal], base: usize) -> Option<Vec<Column<'g>>> {
        let survey = &self.compiler.survey;
        let Goal::Call(Target::Static(id), args, _) = goal else { return None };
        if !self.may_loop(s) {
            return None;
        }
        let (key, mut columns) = (survey.definitions[id.0].key, Vec::new());
        match &args[..] {
            [item, list] if key.module == Atom::SYSTEM && key.name == atom!("member") && list.is_ground() => {
                split_column(item, short_list(list)?, &mut columns);
            }
            // With an argument that is given, a switch finds the facts sooner.
            _ if args.iter().all(|arg| matches!(arg, Term::Var(var) if s.is_output(base + var.0 as usize))) => {
                columns = self.facts_as_columns(*id, args).filter(|_| self.starts_with_test(s, later))?;
            }
            _ => {}
        }
        let is_shareable = |cell: &Term| !(survey.assumptions.mutable_terms && matches!(cell, Term::Compound(_)));
        let fits = |(_, cells): &Column| ROW_COUNTS.contains(&cells.len()) && cells.iter().all(is_shareable);
        (!columns.is_empty() && columns.iter().all(fits)).then_some(columns)
    }

    fn facts_as_columns<'g>(&self, id: DefId, args: &'g [Term]) -> Option<Vec<Column<'g>>> {
        let clauses = &self.compiler.survey.definitions[id.0].clauses;
        let is_table = ROW_COUNTS.contains(&clauses.len())
            && clauses.iter().all(|clause| clause.goals.is_empty() && clause.args.iter().all(Term::is_ground));
        let cells = |position: usize| clauses.iter().map(|clause| clause.args[position].clone()).collect();
        is_table.then(|| args.iter().enumerate().map(|(position, arg)| (arg, cells(position))).collect())
    }

    /// Whether the goals are likely to fail before anything needs a choice point.
    pub fn starts_with_test(&self, s: &State, goals: &[Goal]) -> bool {
        use Primitive::*;
        let is_computation = |goal: &&Goal| matches!(goal, Goal::Call(Target::Primitive(Is | Unify | Arg), ..));
        goals.iter().find(|goal| !is_computation(goal)).is_some_and(|goal| self.is_test(s, goal))
    }

    fn is_test(&self, s: &State, goal: &Goal) -> bool {
        use Primitive::*;
        let runs_in_line = |goal: &Goal| goal.is_simple() || self.is_test(s, goal);
        match goal {
            Goal::Call(Target::Primitive(Compare(_) | Constrain(..) | Order(_) | Test(_) | NotUnifiable), ..) => true,
            Goal::Call(Target::Resources(..), ..) => true,
            Goal::Call(Target::Static(id), ..) => {
                let clauses = &self.compiler.survey.definitions[id.0].clauses;
                let tests = |goals: &[Goal]| goals.iter().all(Goal::is_simple) && self.starts_with_test(s, goals);
                self.should_inline(s, *id, Follow::GOES_ON) && matches!(&clauses[..], [only] if tests(&only.goals))
            }
            Goal::If(goals) => goals[0].conjuncts().iter().all(runs_in_line) && matches!(goals[1], Goal::Fail),
            _ => false,
        }
    }

    /// False if the state has ended in a failure.
    pub fn loop_over_rows(&mut self, s: &mut State, columns: &[Column], base: usize) -> bool {
        // Each row holds its cells and then the next row.
        let first = (0..columns[0].1.len()).rfold(Term::NIL, |next, index| {
            Term::compound(atom!("$row"), columns.iter().map(|(_, cells)| cells[index].clone()).chain([next]).collect())
        });
        self.push_choices(s);
        s.forget_shortcuts();
        let (row, next) = (self.new_reg(), self.new_reg());
        let head = self.new_block(false);
        let (first, rest) = (self.compiler.constant(&first), Operand::Reg(next, Kinds::STRUCT | Kinds::ATOM));
        self.emit(s, Instr::Move { dst: row, src: Operand::Constant(first) });
        self.emit(s, Instr::Jump { target: head });
        s.block = head;
        let cell =
            |dst, index: usize| Instr::GetArgument { dst, src: Operand::Reg(row, Kinds::STRUCT), index: index as u32 };
        let mut values = Vec::new();
        for (index, (_, cells)) in columns.iter().enumerate() {
            let dst = self.define(s, Ty::of_column(cells));
            self.emit(s, cell(dst, index));
            self.steps.extend(
                cells
                    .iter()
                    .all(|cell| matches!(cell, Term::Int(value) if i32::try_from(*value).is_ok()))
                    .then_some(dst),
            );
            values.push(Value::Reg(dst));
        }
        self.emit(s, cell(next, columns.len()));
        let go_on = [Instr::Move { dst: row, src: rest }, Instr::Jump { target: head }];
        self.open_later_rows(s, NextRow::Term(rest), &go_on, None);
        columns.iter().zip(values).all(|((pattern, _), value)| self.unify(s, value, pattern, base))
    }

    /// If the goal walks along few enough links for a loop: their table, and what each clause's number is unified with.
    pub fn short_walk<'g>(&self, s: &State, goal: &'g Goal) -> Option<(TableId, &'g Term)> {
        let Goal::Call(Target::Primitive(Primitive::Table(TableOp::TryLink, table)), args, _) = goal else {
            return None;
        };
        let layout = self.compiler.survey.tables.plans[table.0 as usize].layout;
        let is_short = matches!(layout, Layout::Links(known) if known <= *ROW_COUNTS.end());
        (is_short && self.may_loop(s)).then_some((*table, &args[0]))
    }

    /// False if the state has ended in a failure.
    pub fn loop_over_links(&mut self, s: &mut State, table: TableId, pattern: &Term, base: usize) -> bool {
        let (number, cursor) = self.first_link(s, table);
        s.forget_shortcuts();
        let (head, following) = (self.new_block(false), self.new_reg());
        self.emit(s, Instr::Jump { target: head });
        s.block = head;
        let go_on = [
            link_step(TableOp::RetryLink, table, &[cursor], &[number, following], Label::FAIL),
            Instr::Move { dst: cursor, src: Operand::raw(following) },
            Instr::Jump { target: head },
        ];
        self.open_later_rows(s, NextRow::Link(table, cursor), &go_on, None);
        self.unify(s, Value::Reg(number), pattern, base)
    }
}
