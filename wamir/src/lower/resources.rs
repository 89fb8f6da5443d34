//! Adding resources.

use super::Lowerer;
use super::context::{Env, Follow};
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Cell, Class, Instr, Key, Operand, Reg, Ty};
use crate::survey::goal::{Addition, Entry, Goal, Target};
use tllp_frontend::atom;

impl Lowerer<'_, '_> {
    pub fn assume(
        &mut self,
        mut s: State,
        additions: &[Addition],
        goal: &Goal,
        env: Env,
        follow: Follow,
    ) -> Vec<State> {
        let slack = additions.iter().any(|addition| addition.class != Class::Always).then(|| self.new_reg());
        if let Some(dst) = slack {
            self.emit(&mut s, Instr::BeginScope { dst });
        }
        let mut added = Vec::new();
        for addition in additions {
            // The newest entry is tried first. Unlimited ones are never used up, so they need not know each other.
            let mut sibling = None;
            for entry in addition.entries.iter().rev() {
                let dst = self.add_entry(&mut s, addition, entry, sibling, env.base);
                if addition.class == Class::Always || sibling.is_none() {
                    added.push((entry.pred, dst, addition.class));
                }
                sibling = Some(dst).filter(|_| addition.class != Class::Always);
            }
        }
        let states = self.goal(s, goal, env, Follow::GOES_ON);
        let mut states = self.merge_unless_cheap(states, follow.rest + 20 * added.len());
        for s in &mut states {
            for &(pred, entry, class) in added.iter().rev() {
                self.emit(s, Instr::RemoveResource { pred, entry: Operand::raw(entry), class, fail: ON_FAILURE });
            }
            if let Some(slack) = slack {
                self.emit(s, Instr::EndScope { slack: Operand::raw(slack) });
            }
        }
        states
    }

    fn add_entry(
        &mut self,
        s: &mut State,
        addition: &Addition,
        entry: &Entry,
        sibling: Option<Reg>,
        base: usize,
    ) -> Reg {
        let values: Vec<Value> = entry.args.iter().map(|arg| self.build(s, arg, base)).collect();
        let closure = entry.closure.as_ref().map(|(id, shared)| {
            let code = Operand::Proc(self.compiler.general_version(Target::Static(*id)));
            let shared: Vec<Value> = shared.iter().map(|var| self.build(s, var, base)).collect();
            let cells = [code].into_iter().chain(shared.iter().map(|value| s.operand(*value))).map(Cell::Value);
            let (key, cells) = (Key::Struct(atom!("$closure"), 1 + shared.len() as u32), cells.collect());
            let dst = self.define(s, Ty::direct(key.kinds()));
            self.emit(s, Instr::PutStructure { dst, key, cells });
            Operand::raw(dst)
        });
        let direct: Vec<Value> = values.into_iter().map(|value| self.dereferenced(s, value)).collect();
        let (dst, args) = (self.new_reg(), direct.iter().map(|value| s.operand(*value)).collect());
        let (pred, class, delay, sibling) = (entry.pred, addition.class, addition.delay, sibling.map(Operand::raw));
        self.emit(s, Instr::AddResource { dst, pred, class, delay, args, closure, sibling });
        dst
    }
}
