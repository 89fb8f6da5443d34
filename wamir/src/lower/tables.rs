//! The instructions on dynamic predicates that have a representation of their own.

use super::Lowerer;
use super::control::{ON_FAILURE, link_step};
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Operand, Reg, TableId, TableOp, Ty};
use tllp_frontend::Term;

impl Lowerer<'_, '_> {
    /// The arguments are the operands, and then what the results are unified with. False if the state has ended.
    pub fn table_op(&mut self, s: &mut State, op: TableOp, table: TableId, args: &[Term], base: usize) -> bool {
        let plan = &self.compiler.survey.tables.plans[table.0 as usize];
        let kinds: Vec<Kinds> = match op {
            TableOp::TryLink => {
                let number = self.each_link(s, table);
                return self.unify(s, Value::Reg(number), &args[0], base);
            }
            TableOp::Get => plan.results().map(|position| plan.kinds[position]).collect(),
            TableOp::FirstKey => plan.key.iter().map(|position| plan.kinds[position]).collect(),
            TableOp::LookupId => vec![Kinds::INT],
            _ => Vec::new(),
        };
        let (inputs, outputs) = args.split_at(args.len() - kinds.len());
        let mut operands = Vec::new();
        for input in inputs {
            let value = self.build(s, input, base);
            let direct = self.dereferenced(s, value);
            operands.push(s.operand(direct));
        }
        if op == TableOp::Seek && operands.iter().all(|operand| operand.kinds().within(Kinds::IMMEDIATE)) {
            return true;
        }
        let results: Vec<Reg> = kinds.into_iter().map(|kinds| self.define(s, Ty::direct(kinds))).collect();
        let fail = if matches!(op, TableOp::Del | TableOp::Clear) { Label::FAIL } else { ON_FAILURE };
        self.emit(s, Instr::Table { op, table, args: operands, results: results.clone(), fail });
        results.into_iter().zip(outputs).all(|(result, output)| self.unify(s, Value::Reg(result), output, base))
    }

    /// The arguments are a clause's number, a column, and what the cell is unified with.
    pub fn cell(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let cells = args[1].callable().map_or(&[][..], |(_, cells)| cells);
        let (number, column) = (self.build(s, &args[0], base), Operand::Constant(self.compiler.constant(&args[1])));
        let (number, dst) = (self.dereferenced(s, number), self.define(s, Ty::of_column(cells)));
        self.emit(s, Instr::GetCell { dst, column, number: s.operand(number) });
        self.unify(s, Value::Reg(dst), &args[2], base)
    }

    /// The first linked clause's number and the cursor, with no older choice point put off.
    pub fn first_link(&mut self, s: &mut State, table: TableId) -> (Reg, Reg) {
        let (number, cursor) = (self.define(s, Ty::direct(Kinds::INT)), self.new_reg());
        self.emit(s, link_step(TableOp::TryLink, table, &[], &[number, cursor], ON_FAILURE));
        self.push_choices(s);
        (number, cursor)
    }

    /// Goes on once with the number of each clause that is linked now.
    fn each_link(&mut self, s: &mut State, table: TableId) -> Reg {
        let ((number, cursor), following) = (self.first_link(s, table), self.new_reg());
        let step = |op, from: &[Reg], results: &[Reg], fail| link_step(op, table, from, results, fail);
        let advance = |alt, last| {
            [
                step(TableOp::RetryLink, &[cursor], &[number, following], Label::FAIL),
                step(TableOp::TrustLink, &[following], &[], last),
                Instr::Resave { alt, reg: cursor, index: 0, src: Operand::raw(following) },
            ]
        };
        self.for_each_answer(s, |only| step(TableOp::NopLink, &[cursor], &[], only), advance);
        s.forget_shortcuts();
        number
    }
}
