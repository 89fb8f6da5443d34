//! The machine's state, which native and emulated code share.

mod build;
mod choices;
mod limits;

pub use choices::{Alternative, Resume};
pub use limits::Areas;

use crate::Word;
use crate::abi::{GLOBALS_AT, NO_SLACK, X_AT, global};
use crate::control::ControlState;
use crate::flags::Flags;
use crate::gc::Collector;
use crate::io::Streams;
use crate::memory::{Addr, Mapped, WORD_BYTES};
use crate::predicates::Predicates;
use crate::program::Image;
use crate::site::{SELF_COUNTED, Site, Stubs, code};
use tllp_frontend::syntax::Operators;

/// The registers come first, so that native code reaches them with short offsets.
#[repr(C)]
pub struct Machine {
    /// The heap's top. Native code keeps it in a register and stores it here around calls of the runtime.
    pub h: Addr,
    /// Changes to cells below this are trailed. It is never below the heap top of the newest choice point.
    pub hb: Addr,
    /// The trail's top. An entry is an address and the word to put back there.
    pub tr: Addr,
    pub e: Addr,
    pub b: Addr,
    pub cp: Site,
    /// Passing one of these three limits leads to [`Machine::check_memory`] at the next site.
    pub heap_limit: Addr,
    pub stack_limit: Addr,
    pub trail_limit: Addr,
    /// The newest choice point that has a clean-up handler, or null.
    pub cleanup_level: Addr,
    /// The predicate that the site `call_predicate` calls.
    pub callee: usize,
    pub call_predicate: Site,
    /// The entry that native code is leaving for, when it is not native or memory must be checked first.
    pub entering: Site,
    /// What native code's last call of the runtime returned.
    pub answer: Word,
    /// The line and the continuation of the latest call that left the program's own code.
    pub noted_line: u64,
    pub noted_continuation: Site,

    pub(crate) control: ControlState,
    pub(crate) collector: Collector,
    pub(crate) image: Image,
    pub areas: Areas,
    resume_builtin: Site,
    pub(crate) globals_used: usize,
    pub predicates: Predicates,
    pub random: crate::arith::Random,
    pub flags: Flags,
    pub operators: Operators,
    pub streams: Streams,
    pub(crate) scratch_text: String,
    pub(crate) atom_refusals: std::cell::Cell<u32>,
    pub(crate) char_indexes: crate::char_index::CharIndexes,
    pub(crate) process: crate::builtins::system::Process,
    pub(crate) unify_stack: Vec<(Addr, Addr, usize)>,
    pub(crate) scratch: crate::record::Scratch,
    pub(crate) database: crate::database::Database,
    pub(crate) bags: crate::builtins::bags::Bags,
    pub(crate) global_variables: crate::builtins::mutation::GlobalVariables,
    pub(crate) lasting: Box<crate::lasting::Lasting>,
    /// Whether the program was compiled to allow for `setarg/3`.
    pub terms_are_mutable: bool,
}

const _: () = assert!(size_of::<Machine>() <= GLOBALS_AT * WORD_BYTES, "box the machine's large fields");

impl Machine {
    pub fn new(memory_limit: usize, stubs: Stubs) -> std::io::Result<Mapped<Machine>> {
        let mut machine = Mapped::new(Areas::reserved_bytes(memory_limit), |base| {
            let areas = Areas::new(base, memory_limit);
            Machine {
                h: areas.heap,
                hb: areas.heap,
                tr: areas.trail,
                e: areas.stack,
                b: areas.stack,
                cp: Site::default(),
                heap_limit: Addr::NULL,
                stack_limit: Addr::NULL,
                trail_limit: Addr::NULL,
                cleanup_level: Addr::NULL,
                callee: 0,
                call_predicate: Site::new(stubs.entry, code::CALL_PREDICATE, 0, None),
                entering: Site::default(),
                answer: Word::ZERO,
                noted_line: 0,
                noted_continuation: Site::default(),
                control: ControlState::new(stubs),
                collector: Collector::default(),
                image: Image::default(),
                areas,
                resume_builtin: Site::new(stubs.alternative, code::RESUME_BUILTIN, SELF_COUNTED, None),
                globals_used: global::FIXED,
                predicates: Predicates::default(),
                random: Default::default(),
                flags: Flags::default(),
                operators: Operators::prolog(),
                streams: Streams::default(),
                scratch_text: String::new(),
                atom_refusals: Default::default(),
                char_indexes: Default::default(),
                process: Default::default(),
                unify_stack: Vec::new(),
                scratch: Default::default(),
                database: Default::default(),
                bags: Default::default(),
                global_variables: Default::default(),
                lasting: Default::default(),
                terms_are_mutable: true,
            }
        })?;
        machine.global(global::SLACK).set(NO_SLACK);
        machine.push_bottom_choice();
        Ok(machine)
    }

    /// The argument register, counting from 0. Its content is not dereferenced.
    #[inline(always)]
    pub fn x(&self, index: usize) -> Addr {
        self.areas.base + X_AT + index
    }

    #[inline(always)]
    pub fn global(&self, index: usize) -> Addr {
        self.areas.base + GLOBALS_AT + index
    }

    /// A new global cell, holding 0. The collector keeps its term alive; change it with [`Machine::assign`].
    pub fn new_global(&mut self) -> crate::Result<Addr> {
        if GLOBALS_AT + self.globals_used == X_AT {
            return Err(crate::Error::representation("max_globals"));
        }
        self.globals_used += 1;
        Ok(self.global(self.globals_used - 1))
    }

    /// Binds an unbound variable's cell.
    #[inline(always)]
    pub fn bind(&mut self, cell: Addr, value: Word) {
        if cell < self.hb {
            self.push_trail(cell, Word::reference(cell));
        }
        cell.set(value);
    }

    /// Changes a heap cell or a global until backtracking undoes it.
    #[inline]
    pub fn assign(&mut self, cell: Addr, value: Word) {
        if cell < self.hb {
            self.push_trail(cell, cell.get());
            // A cell is bound at most once, so bindings are bounded by the heap. Assignments are not.
            if self.tr > self.trail_limit {
                self.heap_limit = Addr::NULL;
            }
        }
        cell.set(value);
    }

    #[inline(always)]
    fn push_trail(&mut self, cell: Addr, old: Word) {
        self.tr.set(Word::raw(cell));
        (self.tr + 1).set(old);
        self.tr += 2;
    }

    /// Starts trailing every change, so that [`Machine::undo`] can take them back without a choice point.
    #[inline(always)]
    pub fn mark(&mut self) -> Addr {
        self.hb = self.h;
        self.tr
    }

    #[inline(always)]
    pub fn undo(&mut self, mark: Addr) {
        let mut top = self.tr;
        while top > mark {
            top -= 2;
            top.get().as_raw().set((top + 1).get());
        }
        self.tr = top;
    }
}
