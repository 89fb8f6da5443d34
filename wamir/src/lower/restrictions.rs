//! `!G` and `G1 & G2`. The runtime's module `restrict` has the idea.

use super::Lowerer;
use super::context::{Env, Follow};
use super::control::ON_FAILURE;
use super::state::State;
use crate::ir::{Instr, Kinds, Label, Operand, Reg, Service, Setting};
use crate::survey::goal::Goal;

impl Lowerer<'_, '_> {
    /// A cell of the heap that is newer than every entry so far.
    fn landmark(&mut self, s: &mut State) -> Operand {
        let dst = self.new_reg();
        self.emit(s, Instr::PutVariable { dst });
        Operand::raw(dst)
    }

    fn set(&mut self, s: &mut State, setting: Setting, saved: Reg) {
        self.emit(s, Instr::Set { setting, src: Operand::raw(saved) });
    }

    fn side(&mut self, s: State, goal: &Goal, env: Env) -> Option<State> {
        let states = self.goal(s, goal, env, Follow::GOES_ON);
        let states = self.wake_apart(states);
        self.merge(states)
    }

    pub fn bang(&mut self, mut s: State, goal: &Goal, env: Env) -> Option<State> {
        let saved = [Setting::Slack, Setting::Floor].map(|setting| (setting, self.get(&mut s, setting)));
        let src = self.landmark(&mut s);
        self.emit(&mut s, Instr::Set { setting: Setting::Floor, src });
        let mut s = self.side(s, goal, env)?;
        saved.into_iter().for_each(|(setting, saved)| self.set(&mut s, setting, saved));
        Some(s)
    }

    pub fn with(&mut self, mut s: State, [left, right]: &[Goal; 2], env: Env) -> Option<State> {
        let (log, logger) = (Operand::raw(self.get(&mut s, Setting::Log)), self.get(&mut s, Setting::Logger));
        let (slack, start) = (Operand::raw(self.begin_scope(&mut s)), self.landmark(&mut s));
        self.emit(&mut s, Instr::Set { setting: Setting::Logger, src: start });
        let mut s = self.side(s, left, env)?;
        self.set(&mut s, Setting::Logger, logger);
        let left_slack = Operand::raw(self.begin_scope(&mut s));
        if self.compiler.survey.may_touch_resources(right) {
            let floor = self.get(&mut s, Setting::Floor);
            let offer = self.offer(&mut s, start, log, left_slack);
            s = self.side(s, right, env)?;
            self.set(&mut s, Setting::Floor, floor);
            let agreed = self.new_block(s.cold);
            self.emit(&mut s, Instr::Test { src: offer, kinds: Kinds::LIST, fail: agreed });
            self.emit(
                &mut s,
                Instr::Service { service: Service::Agree, args: vec![offer], results: Vec::new(), fail: ON_FAILURE },
            );
            self.go_on_at(&mut s, agreed);
        } else {
            s = self.side(s, right, env)?;
            self.emit(
                &mut s,
                Instr::Service {
                    service: Service::Absorb,
                    args: vec![start, log],
                    results: Vec::new(),
                    fail: ON_FAILURE,
                },
            );
        }
        self.emit(&mut s, Instr::RaiseSlack { slack: left_slack });
        self.emit(&mut s, Instr::EndScope { slack });
        Some(s)
    }

    /// Gives 0 in place of an offer if the left side has neither consumed nor erased.
    fn offer(&mut self, s: &mut State, start: Operand, log: Operand, left_slack: Operand) -> Operand {
        let (offer, offered) = (self.new_reg(), self.new_block(s.cold));
        let (fail, now) = (self.new_block(s.cold), self.get(s, Setting::Log));
        for (left, right) in [(Operand::raw(now), log), (left_slack, Operand::Int(tllp_abi::RawWord::MAX_INT))] {
            self.emit(s, Instr::SameWord { left, right, fail });
        }
        self.emit(s, Instr::Set { setting: Setting::Floor, src: start });
        self.emit(s, Instr::Move { dst: offer, src: Operand::Int(0) });
        self.emit(s, Instr::Jump { target: offered });
        s.block = fail;
        let args = vec![start, log, left_slack];
        self.emit(s, Instr::Service { service: Service::Offer, args, results: vec![offer], fail: Label::FAIL });
        self.go_on_at(s, offered);
        Operand::raw(offer)
    }
}
