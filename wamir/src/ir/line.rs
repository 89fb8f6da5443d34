//! Source lines, for the message about an uncaught error.

use super::{Callee, Effect, Instr, Label, Line, Module, Proc, ProcId};
use rustc_hash::FxHashMap;
use tllp_frontend::Atom;

impl Module {
    /// The line of each continuation's call. The entry has that of the procedure's first call, or else of any goal.
    pub fn site_lines(&self, proc: &Proc) -> FxHashMap<Label, Line> {
        let (mut lines, mut line, mut first_goal) = (FxHashMap::default(), Line::NONE, None);
        let is_placed = |line: Line| !matches!(line.plain(), Line::NONE | Line::RETHROWN);
        for instr in proc.instrs() {
            match *instr {
                Instr::At { line: own } => {
                    line = own;
                    first_goal = first_goal.or(is_placed(own).then_some(own.plain()));
                }
                Instr::Call { callee, .. } | Instr::Execute { callee, .. } => {
                    if is_placed(line) {
                        lines.entry(Label::ENTRY).or_insert(line.plain());
                    } else if matches!(callee, Callee::Proc(id) if !self.is_library(id)) {
                        line = Line::CALLBACK;
                    }
                    instr.for_each_target(|next| _ = lines.insert(next, line));
                }
                _ => {}
            }
            if instr.has(Effect::Raises) {
                line = Line::NONE;
            }
        }
        lines.entry(Label::ENTRY).or_insert(first_goal.unwrap_or_default());
        lines
    }

    fn is_library(&self, id: ProcId) -> bool {
        self.procs[id.index()].pred.module == Atom::SYSTEM
    }

    /// Whether a call from this line has to tell the machine its line: the callee has none of its own, and may not be
    /// found through the continuation.
    pub fn notes_call(&self, line: Line, callee: Callee, is_last: bool) -> bool {
        line.plain() != Line::NONE
            && match callee {
                Callee::Proc(id) => is_last && self.is_library(id),
                Callee::Late(_) | Callee::Stored(_) => true,
                Callee::Closure => false,
            }
    }
}
