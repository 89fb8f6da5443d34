//! Checks what the emulator and the code generator rely on.

mod flow;
mod shape;
#[cfg(test)]
mod tests;

use crate::ir::{Label, Mode, Module, Ty};
use crate::print::proc_name;

type Verdict = Result<(), String>;

/// The first fault of a finished module, if it has one.
pub fn verify(module: &Module) -> Result<(), String> {
    for (key, id) in &module.entries {
        let takes_anything = module.procs.get(id.index()).is_some_and(|proc| {
            proc.signature.modes.iter().zip(&proc.signature.types).all(|(mode, ty)| (*mode, *ty) == (Mode::In, Ty::ANY))
        });
        if !takes_anything {
            return Err(format!("{key}: its entry does not take any arguments"));
        }
    }
    module.procs.iter().try_for_each(|proc| {
        shape::check(module, proc)
            .and_then(|()| flow::check(proc))
            .map_err(|fault| format!("{}: {fault}", proc_name(proc)))
    })
}

fn ensure(holds: bool, label: Label, fault: &str) -> Verdict {
    if holds { Ok(()) } else { Err(format!("L{}: {fault}", label.0)) }
}
