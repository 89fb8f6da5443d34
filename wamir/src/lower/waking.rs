//! Looks for woken variables, in a program that may have some.
//!
//! A state knows whether it may have bound one since it last looked, and looks before the next goal, cut or end of a scope. A
//! procedure returns without looking, and its summary tells the caller to.

use super::Lowerer;
use super::context::Follow;
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Effect, Instr, Operand, Service, Waking};

impl Lowerer<'_, '_> {
    pub fn waking(&self) -> Waking {
        self.compiler.survey.assumptions.waking
    }

    /// Whether an instruction that is no call may bind a variable that other code knows.
    pub fn may_wake(&self, s: &State, instr: &Instr, unifies: bool) -> bool {
        let is_shared = |operand: &Operand| matches!(operand, Operand::Reg(reg, _) if !s.is_free(Value::Reg(*reg)) && !s.ty(Value::Reg(*reg)).ground);
        self.waking_here() != Waking::Nothing
            && match instr {
                Instr::Bind { var, .. } => is_shared(var),
                Instr::Builtin { binds, args, .. } => *binds && args.iter().any(is_shared),
                Instr::Service { service, .. } => *service != Service::Wake && instr.has(Effect::Binds),
                _ => unifies,
            }
    }

    /// Goes on in the same state. If goals may be woken, that ends what the state has put off.
    pub fn wake(&mut self, s: &mut State) {
        if let Some(woken) = self.branch_to_woken_goals(s) {
            let both = vec![s.clone(), woken];
            *s = self.merge(both).expect("two states merge into one");
        }
    }

    /// As [`Lowerer::wake`], but the paths that have called goals stay apart.
    pub fn wake_apart(&mut self, mut states: Vec<State>) -> Vec<State> {
        let woken: Vec<State> = states.iter_mut().filter_map(|s| self.branch_to_woken_goals(s)).collect();
        states.extend(woken);
        states
    }

    /// Gives the state after the woken goals, if there may be some.
    fn branch_to_woken_goals(&mut self, s: &mut State) -> Option<State> {
        if !std::mem::take(&mut s.may_wake) {
            return None;
        }
        let Some(target) = self.compiler.survey.waker else {
            self.check_constraints(s);
            return None;
        };
        let woken = self.cold_state(s);
        self.emit(s, Instr::TestWoken { otherwise: woken.block });
        self.wakes += 1;
        // It calls nothing last that could leave a variable woken.
        self.invoke(woken, target, &[], Follow::GOES_ON).map(|woken| State { may_wake: false, ..woken })
    }

    fn check_constraints(&mut self, s: &mut State) {
        let (woken, done, was_cold) = (self.new_block(true), self.new_block(s.cold), s.cold);
        self.mark_trail(s);
        self.emit(s, Instr::TestWoken { otherwise: woken });
        self.emit(s, Instr::Jump { target: done });
        (s.block, s.cold) = (woken, true);
        self.emit(
            s,
            Instr::Service { service: Service::Wake, args: Vec::new(), results: Vec::new(), fail: ON_FAILURE },
        );
        s.cold = was_cold;
        self.go_on_at(s, done);
    }
}
