//! The functions that native code calls, and the call into it.
//!
//! Native code stores the heap's top in the machine before a call that may use the heap, and reloads it after.
//! Operands that are not parameters are in the scratch registers, and results go there.
#![allow(unsafe_code, reason = "exported names must be unique in the executable, and the prefix makes them so")]

use super::{SCRATCH, status};
use crate::arith::{self, Shortcut};
use crate::builtins::{self, Function};
use crate::memory::Addr;
use crate::predicates::PredId;
use crate::program::Settings;
use crate::site::Site;
use crate::{Machine, Word};
use tllp_wamir::ir::{Class, Outcomes, Service};

pub(crate) fn enter(m: &mut Machine, site: Site) {
    // SAFETY: a native site exists only in an executable, whose image gives this function's address.
    let enter: extern "C" fn(&mut Machine, Site) = unsafe { std::mem::transmute(m.control.stubs.enter as usize) };
    enter(m, site);
}

/// The executable's `main`.
#[unsafe(export_name = concat!("tllp_main_", env!("CARGO_PKG_VERSION")))]
extern "C" fn tllp_main(data: Addr, links: Addr) -> i32 {
    // SAFETY: ignoring a signal is always allowed. A closed pipe then shows as an error of the write.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    super::descriptors::block_closed_descriptors();
    let (stubs, sources, linkage) = super::image::decode(data, links);
    let argv = std::env::args_os().map(|arg| arg.to_string_lossy().into_owned()).collect();
    crate::program::run_to_exit(Settings::from_environment(argv), stubs, |m| m.link(sources, linkage))
}

/// Runs a site that is not native, and gives the native one to go on with.
#[unsafe(no_mangle)]
extern "C" fn tllp_resume(m: &mut Machine, site: Site) -> Site {
    m.run_until_native(site)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_check_memory(m: &mut Machine, site: Site) -> Site {
    let site = m.check_memory_at(site);
    m.run_until_native(site)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_unify(m: &mut Machine, left: Word, right: Word) -> u64 {
    m.unify(left, right).into()
}

#[unsafe(no_mangle)]
extern "C" fn tllp_identical(m: &mut Machine, left: Word, right: Word) -> u64 {
    m.identical(left, right).into()
}

#[unsafe(no_mangle)]
extern "C" fn tllp_order(m: &mut Machine, left: Word, right: Word) -> Word {
    m.order_symbol(left, right)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_builtin(m: &mut Machine, index: usize, line: u64) -> u64 {
    let builtin = builtins::at(index);
    let Function::Deterministic(function) = builtin.function else { unreachable!("the others are called by name") };
    let scratch = m.x(SCRATCH);
    let status = m.run_builtin(builtin, function, |position| (scratch + position).get());
    m.at_line(line, status)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_service(m: &mut Machine, service: usize, line: u64) -> u64 {
    let status = m.run_service(Service::ALL[service]);
    m.at_line(line, status)
}

/// The value, or a header word after an error.
#[unsafe(no_mangle)]
extern "C" fn tllp_evaluate(m: &mut Machine, code: Addr, line: u64) -> Word {
    m.evaluate_or_throw(code).unwrap_or_else(|| {
        m.at_line(line, status::THREW);
        Word(super::tag::HEADER)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tllp_compare(m: &mut Machine, code: Addr, outcomes: u64, line: u64) -> u64 {
    let status = m.compare_or_throw(code, Outcomes(outcomes as u8));
    m.at_line(line, status)
}

/// Applies a function that has [`Shortcut::Real`] to the bits of a float.
#[unsafe(no_mangle)]
extern "C" fn tllp_real(_: &mut Machine, function: u64, bits: u64) -> u64 {
    match arith::Function::from_index(function as u32).shortcut() {
        Shortcut::Real(function) => function(f64::from_bits(bits)).to_bits(),
        _ => f64::NAN.to_bits(),
    }
}

/// For arguments of `arg/3` that are not a small integer and a compound term.
#[unsafe(no_mangle)]
extern "C" fn tllp_reject_arg(m: &mut Machine, index: Word, term: Word, line: u64) -> u64 {
    let status = m.reject_arg(index, term);
    m.at_line(line, status)
}

/// A cut that passes a clean-up handler.
#[unsafe(no_mangle)]
extern "C" fn tllp_cut(m: &mut Machine, level: Addr) -> u64 {
    let outcome = m.cut(level).map(|()| true);
    m.status(outcome, None)
}

/// The arguments are followed by the closure and the sibling. Gives the entry.
#[unsafe(no_mangle)]
extern "C" fn tllp_add_resource(m: &mut Machine, pred: usize, class: usize, delay: i64) -> Word {
    m.add_resource_from_scratch(PredId(pred), Class::ALL[class], delay)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_remove_resource(m: &mut Machine, entry: Word) -> u64 {
    if m.remove_resource(entry) { status::SUCCEEDED } else { status::FAILED }
}
