//! An executable's `main`.
//!
//! Only the object file that the code generator made calls it, once, with the addresses of its own image. With the
//! version in its name, an object file of another version does not link.

#![allow(unsafe_code, reason = "it is exported, and it is given addresses")]

use tllp_builtins::run;
use tllp_machine::native::Compiled;

#[unsafe(export_name = concat!("tllp_main_", env!("CARGO_PKG_VERSION")))]
extern "C" fn main(data: usize, links: usize) -> i32 {
    tllp_machine::os::prepare_process();
    // SAFETY: the process has one machine, which runs on this thread.
    unsafe { tllp_syntax::AtomHolder::forgo_lock() };
    // SAFETY: the module's invariant.
    let compiled = unsafe { Compiled::read(data, links) };
    let argv = std::env::args_os().map(tllp_frontend::os_text::decode).collect();
    run::to_exit(argv, &compiled.startup(), |settings| compiled.start(|needs| settings.start(needs)))
}

/// The build script of `tllp` puts this in the place of the standard library's printer of backtraces.
#[unsafe(no_mangle)]
fn tllp_no_backtrace(_: &(), out: &mut std::fmt::Formatter) -> std::fmt::Result {
    writeln!(out, "this executable cannot print a backtrace; a debugger can")
}
