//! Source lines, for the message about an uncaught error.

use super::{Callee, Effect, Instr, Label, Line, Module, Proc};
use rustc_hash::FxHashMap;
use tllp_frontend::Atom;

impl Proc {
    /// The line of each continuation's call. The entry has that of the procedure's first call, or else of any goal.
    pub fn site_lines(&self) -> FxHashMap<Label, Line> {
        let (mut lines, mut line, mut first_goal) = (FxHashMap::default(), Line::NONE, None);
        for instr in self.instrs() {
            match *instr {
                Instr::At { line: own } => {
                    line = own;
                    first_goal.get_or_insert(own);
                }
                Instr::Call { .. } | Instr::Execute { .. } if line != Line::NONE => {
                    lines.entry(Label::ENTRY).or_insert(line);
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
}

impl Module {
    /// Whether a call from this line has to tell the machine its line: the callee has none of its own, and may not be
    /// found through the continuation.
    pub fn notes_call(&self, line: Line, callee: Callee, is_last: bool) -> bool {
        line != Line::NONE
            && match callee {
                Callee::Proc(id) => is_last && self.procs[id.index()].pred.module == Atom::SYSTEM,
                Callee::Late(_) | Callee::Stored(_) => true,
                Callee::Closure => false,
            }
    }
}
