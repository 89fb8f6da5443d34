//! The functions of a program that was compiled to an object file. The linker has found them.
#![allow(unsafe_code, reason = "the object file has the functions' addresses")]

use super::function::{Function, Functions};
use std::borrow::Cow;
use std::sync::OnceLock;
use tllp_builtins::predicates::foreign::{GROUP, Linked};
use tllp_frontend::core::foreign::CSignature;
use tllp_machine::Machine;
use tllp_syntax::Atom;

// It is weak, since other programs lack it and not every link leaves this module out.
std::arch::global_asm!(".weak tllp_c_functions");
unsafe extern "C" {
    static tllp_c_functions: [usize; 0];
}

/// The addresses that take the place of the linker's.
pub(super) static CHOSEN: OnceLock<Vec<usize>> = OnceLock::new();

/// # Safety
/// The program must have a function at this position.
pub(super) unsafe fn linked_address(position: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe { (&raw const tllp_c_functions).cast::<usize>().add(position).read() }
}

/// `source` has the signatures.
pub fn install(m: &mut Machine, source: Cow<'static, [u8]>) {
    static FUNCTIONS: OnceLock<Functions> = OnceLock::new();
    let functions = FUNCTIONS.get_or_init(|| {
        let mut bytes = &source[..];
        let chosen = |position| CHOSEN.get().and_then(|all| all.get(position).copied());
        // SAFETY: the code generator lists an address for each function that the signatures need, in their order.
        let addresses = (0..).map(|position| chosen(position).unwrap_or_else(|| unsafe { linked_address(position) }));
        // SAFETY: the program's author vouches for the declarations.
        unsafe { Function::all(std::iter::from_fn(|| CSignature::decode(&mut bytes)), addresses) }
    });
    m.extension_mut::<Linked>().0 = Some(functions);
    // A foreign predicate may be compiled only when the program runs.
    GROUP.rows.iter().for_each(|row| _ = m.define_builtin(Atom::SYSTEM, row));
}
