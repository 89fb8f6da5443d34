//! Adds an instruction to a state's block, and applies its [effects](Effect) to what is known there.
//!
//! What an instruction needs first (a mark of the trail, the choice points and consumptions that were put off) and the facts that it
//! makes untrue are dealt with here. The rest of lowering adds what an instruction's success has shown, and gives facts
//! up only where no instruction is the cause: where paths join, or a call's arguments may be one variable.

use super::Lowerer;
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Callee, Cell, Effect, Instr, Label, Line, Operand, Part, Ty};

/// Against a small integer or an atom, nothing inside the other term is looked at.
fn meets_variable(s: &State, unification: &Instr) -> bool {
    let (mut is_shallow, mut meets) = (false, false);
    unification.visit(|part| is_shallow |= matches!(part, Part::Use(Operand::Int(_) | Operand::Atom(_))));
    unification.for_each_use(|reg| {
        let ty = s.ty(Value::Reg(reg));
        meets |= if is_shallow { ty.may_be_unbound() } else { !ty.ground };
    });
    meets
}

impl Lowerer<'_, '_> {
    pub fn emit(&mut self, s: &mut State, mut instr: Instr) {
        let unifies = instr.has(Effect::Unifies) && meets_variable(s, &instr);
        if instr.has(Effect::SeesChoices) {
            self.push_choices(s);
        }
        if instr.has(Effect::SeesResources) {
            self.consume_put_off(s);
            s.plain.clear();
        }
        if unifies || instr.has(Effect::Trails) {
            self.drop_refuted_alternatives(s);
            self.mark_trail(s);
        }
        let is_miss = matches!(instr, Instr::Pickup { .. });
        instr.visit_mut(|part| match part {
            Part::Target(label) if *label == ON_FAILURE => *label = self.on_failure(s, is_miss),
            _ => {}
        });

        s.may_wake |= self.may_wake(s, &instr, unifies);
        self.note_links(s, &instr);
        if instr.has(Effect::Shares) {
            instr.for_each_use(|reg| s.escape(Value::Reg(reg)));
        }
        if unifies || instr.has(Effect::Binds) {
            s.note_binding();
        }
        if instr.has(Effect::LeavesChoices) && !self.calls_deterministic_version(&instr) {
            s.note_choice_point();
        }
        if instr.starts_site() {
            s.forget_shortcuts();
        }

        let block = &mut self.blocks[s.block.index()];
        if self.line != Line::NONE && instr.has(Effect::Raises) {
            block.instrs.push(Instr::At { line: self.line });
        }
        block.instrs.push(instr);
    }

    /// Consuming is put off like a choice point, since a test that follows often fails.
    pub fn consume_put_off(&mut self, s: &mut State) {
        for (pred, entry) in std::mem::take(&mut s.unconsumed) {
            self.emit(s, Instr::Consume { pred, entry: Operand::raw(entry) });
        }
    }

    /// Ends the block with a jump to one that other jumps reach in the same state.
    pub fn go_on_at(&mut self, s: &mut State, target: Label) {
        self.emit(s, Instr::Jump { target });
        s.block = target;
    }

    /// The two instructions that make one term lead to another in a way that the state can follow.
    fn note_links(&self, s: &mut State, instr: &Instr) {
        match instr {
            Instr::Bind { var: Operand::Reg(var, _), value } => {
                if let Some(value) = self.term_of(*value) {
                    s.note_bound(*var, value);
                }
            }
            Instr::PutStructure { dst, key, cells } => {
                let parts = cells.iter().filter_map(|cell| match cell {
                    Cell::Value(Operand::Reg(reg, _)) | Cell::Fresh(reg) => Some(Value::Reg(*reg)),
                    Cell::Value(_) => None,
                });
                let parts = if self.terms_may_change() {
                    parts.for_each(|part| s.escape(part));
                    None
                } else {
                    Some(parts.collect())
                };
                s.facts.entry(*dst).and_modify(|fact| (fact.key, fact.parts) = (Some(*key), parts));
            }
            _ => {}
        }
    }

    fn term_of(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Reg(reg, _) => Some(Value::Reg(reg)),
            Operand::Int(value) => Some(Value::Int(value)),
            Operand::Atom(name) => Some(Value::Atom(name)),
            Operand::Constant(id) => Some(Value::Constant(id, Ty::of_constant(&self.compiler.constants[id.index()]))),
            Operand::Proc(_) | Operand::Pred(_) => None,
        }
    }

    fn calls_deterministic_version(&self, instr: &Instr) -> bool {
        let Some(Callee::Proc(id)) = instr.callee() else { return false };
        !self.compiler.versions[id.index()].signature.may_leave_choices()
    }
}
