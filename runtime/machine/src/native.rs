//! What an executable's code and data give the machine, and the functions that its code calls.
//!
//! Native code passes only what the compiler's IR allows: words that are terms, sites and levels that the machine gave
//! it, and addresses in the executable's data. It stores the heap's top in the machine before a call that may use the
//! heap, and reloads it after. Operands that are not parameters are in the scratch registers, and results go there.
#![allow(unsafe_code, reason = "exported names must be unique in the executable, and the prefix makes them so")]

use crate::driver::Driver;
use crate::memory::Addr;
use crate::resources::Entry;
use crate::state::builtin::{Function, Step};
use crate::{Builtin, Machine, Needs, PredId, Site, Stubs, Word, database, resources};
use std::borrow::Cow;
use tllp_abi::image::Image;
use tllp_abi::site::Stub;
use tllp_abi::status;
use tllp_abi::{Class, Outcomes, SCRATCH, Service, Shortcut, tag};
use tllp_syntax::{Atom, PredKey};

pub use crate::memory::kept::Ledger;

/// Sets the hooks of a `tllp_abi::image::Feature`. It is given the source that the image has for it.
pub type Install = fn(&mut Machine, Cow<'static, [u8]>);

/// The program that an executable or a library holds.
pub struct Compiled {
    image: Image,
    stubs: Stubs,
    entries: Vec<Site>,
    builtins: &'static [&'static Builtin],
    features: &'static [&'static Install],
}

impl Compiled {
    /// Restores the atom table, so it must come before anything is interned.
    ///
    /// # Safety
    /// The addresses must be those of the image's data and links in an object file that the code generator made.
    pub unsafe fn read(data: usize, links: usize) -> Compiled {
        let (data, links) = (Addr(data), Addr(links));
        let [words, bytes] = [0, 1].map(|position| (data + position).read() as usize);
        let image = Image::decode((data + 2).words(words), (data + 2 + words).bytes(bytes));
        let [enter, exit, entry, continuation, alternative] = Stub::ALL.map(|stub| (links + stub as usize).read());
        let (entries, builtins) = (links + Stub::ALL.len(), links + Stub::ALL.len() + image.entries.len());
        // SAFETY: the links go on with this many addresses of statics of these types.
        let (builtins, features) =
            unsafe { (builtins.items(image.builtins), (builtins + image.builtins).items(image.features.len())) };
        Compiled {
            stubs: Stubs { enter, exit, entry, continuation, alternative },
            entries: (0..image.entries.len()).map(|position| Site::stored_at(entries + position)).collect(),
            builtins,
            features,
            image,
        }
    }

    /// The goals to run, each with its description.
    pub fn startup(&self) -> Vec<(PredKey, String)> {
        self.image.startup.clone()
    }

    /// Puts the program on the machine that `start` makes for its needs. That must be new.
    pub fn start<E>(
        mut self,
        start: impl FnOnce(Needs) -> std::result::Result<Driver, E>,
    ) -> std::result::Result<Driver, E> {
        let mut driver = start(Needs::new(self.stubs, self.image.tables.iter().copied()))?;
        assert!(driver.control.stubs.enter == self.stubs.enter && driver.predicates.ids().next().is_none());
        let sources = std::mem::take(&mut self.image.features);
        let extend = |m: &mut Machine| {
            self.builtins.iter().for_each(|builtin| _ = m.define_builtin(Atom::SYSTEM, builtin));
            self.features.iter().zip(sources).for_each(|(install, source)| install(m, source));
        };
        // SAFETY: `read` has taken the image and the entries from one object file, and the machine is new.
        unsafe { driver.link(self.image, &self.entries, extend) };
        Ok(driver)
    }
}

/// Runs a site that is not native, and gives the native one to go on with.
#[unsafe(no_mangle)]
extern "C" fn tllp_resume(m: &mut Machine, site: Site) -> Site {
    m.run_until_native(site)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_check_memory(m: &mut Machine, site: Site) -> Site {
    let site = if site == m.alternative_site() { m.check_memory_at_alternative() } else { m.check_memory_at(site) };
    m.run_until_native(site)
}

/// Once direct code has returned that it is leaving.
#[unsafe(no_mangle)]
extern "C" fn tllp_leave_direct_code(m: &mut Machine, pause: usize) -> Site {
    let site = m.leave_direct_code(pause);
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
extern "C" fn tllp_builtin(m: &mut Machine, builtin: &Builtin, line: u64) -> u64 {
    let Function::Deterministic(function) = builtin.function else { unreachable!("the others are called by name") };
    let scratch = m.x(SCRATCH);
    let status = m.run_builtin(builtin, function, |position| (scratch + position).get());
    m.at_line(line, status)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_try_builtin(m: &mut Machine, builtin: &Builtin, line: u64) -> u64 {
    let Function::Control(Step::Checked(function)) = builtin.function else { return status::UNDECIDED };
    let status = m.try_builtin(builtin, function);
    m.at_line(line, status)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_service(m: &mut Machine, service: usize, line: u64) -> u64 {
    let status = m.run_service(Service::ALL[service]);
    m.at_line(line, status)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_resource_service(m: &mut Machine, service: usize, line: u64) -> u64 {
    let status = m.run_resource_service(Service::ALL[service]);
    m.at_line(line, status)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_table(m: &mut Machine, packed: usize, line: u64) -> u64 {
    match database::run_table_op(m, packed, m.x(SCRATCH)) {
        Ok(true) => status::SUCCEEDED,
        Ok(false) => status::FAILED,
        outcome => {
            let status = m.status(outcome, None);
            m.at_line(line, status)
        }
    }
}

/// The value, or a header word after an error.
#[unsafe(no_mangle)]
extern "C" fn tllp_evaluate(m: &mut Machine, code: Addr, line: u64) -> Word {
    m.evaluate_or_throw(code).unwrap_or_else(|| {
        m.at_line(line, status::THREW);
        Word::from_bits(tag::HEADER)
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
    match tllp_abi::Function::from_index(function as u32).shortcut() {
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

/// For a variable below the global `WATCHED` that is being bound.
#[unsafe(no_mangle)]
extern "C" fn tllp_note_woken(m: &mut Machine, variable: Word) {
    m.note_woken(variable);
}

/// A cut that passes a clean-up handler.
#[unsafe(no_mangle)]
extern "C" fn tllp_cut(m: &mut Machine, level: Addr) -> u64 {
    let outcome = m.cut(level).map(|()| true);
    m.status(outcome, None)
}

/// The arguments are followed by the closure, the sibling and the delay. Gives the entry.
#[unsafe(no_mangle)]
extern "C" fn tllp_add_resource(m: &mut Machine, pred: usize, class: usize) -> Word {
    resources::add_resource_from_scratch(m, PredId(pred), Class::ALL[class])
}

/// For an entry that has just been added with a delay.
#[unsafe(no_mangle)]
extern "C" fn tllp_schedule(m: &mut Machine, entry: Word) {
    resources::schedule(m, Entry(entry.addr()));
}

/// For an entry that is special. It also serves to take one out of scope.
#[unsafe(no_mangle)]
extern "C" fn tllp_consume(m: &mut Machine, entry: Word) {
    resources::consume(m, Entry(entry.addr()));
}

#[unsafe(no_mangle)]
extern "C" fn tllp_check_guard(m: &mut Machine, entry: Word) {
    resources::check_guard(m, Entry(entry.addr()));
}

/// The key of a dereferenced term, or a header word if it has none that tells it from all others.
#[unsafe(no_mangle)]
extern "C" fn tllp_key(_: &mut Machine, term: Word) -> Word {
    resources::short_key(term).unwrap_or(Word::from_bits(tag::HEADER))
}

/// `how` is twice the index, and one more if nothing but the choice points holds a position in the trail.
#[unsafe(no_mangle)]
extern "C" fn tllp_skip_ahead(m: &mut Machine, from: Word, hash: u64, how: usize) -> Word {
    resources::skip_ahead(m, Entry(from.addr()), how >> 1, hash, how & 1 == 1)
}
