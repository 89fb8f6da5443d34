//! Waking where no compiled code does it: in built-ins, in bodies that are data, and at the end of a query.

use crate::state::Next;
use crate::{Machine, Result, Word};
use tllp_syntax::{Atom, PredKey, atom};

impl Machine {
    /// Whether the terms unify, as the flag `occurs_check` says and as the goals that this wakes allow. Those give only
    /// their first answer. Nothing is bound afterwards, unless they unify and it `keeps` the bindings.
    #[inline(always)]
    pub fn try_unifying(&mut self, a: Word, b: Word, keeps: bool) -> Result<bool> {
        let mark = self.mark();
        let unified = self.unify_as_flagged(a, b)? && (!self.has_woken() || self.run_woken_once()?);
        if !(unified && keeps) {
            self.undo(mark);
        }
        Ok(unified)
    }

    #[cold]
    fn run_woken_once(&mut self) -> Result<bool> {
        match self.wake()? {
            Some(hooks) if hooks != Word::NIL => {
                let goal = self.compound(atom!(system "$call_hooks"), &[hooks]);
                self.solve_once(goal)
            }
            outcome => Ok(outcome.is_some()),
        }
    }

    /// Wakes, and then goes on with a body that is data.
    #[cold]
    pub(super) fn wake_before(&mut self, body: Word, module: Word, cut_level: Word) -> Result<Next> {
        let Some(hooks) = self.wake()? else { return Ok(Next::Fail) };
        if hooks == Word::NIL && body == Atom::TRUE.into() {
            return Ok(Next::Proceed);
        }
        for (position, word) in [body, module, cut_level, hooks].into_iter().enumerate() {
            self.x(position).set(word);
        }
        if hooks == Word::NIL {
            return Ok(Next::Jump(self.control.run_body));
        }
        let pred = self.predicates.declare(PredKey::system("$solve_after_hooks", 4));
        self.callee = tllp_abi::callee(pred.0, false);
        Ok(Next::Jump(self.call_predicate))
    }
}
