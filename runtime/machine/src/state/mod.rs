//! The machine's state, which native and emulated code share.

mod alarm;
mod areas;
pub(crate) mod atoms;
pub(crate) mod bookkeeping;
mod build;
pub(crate) mod builtin;
mod choices;
mod extensions;
mod footprint;
mod hooks;
mod limits;
mod predicates;
pub(crate) mod slots;
mod tables;

pub use areas::Needs;
pub use builtin::{Builtin, Group, Next, control, det};
pub(crate) use choices::Alternative;
pub use choices::Resume;
pub use extensions::{Extension, Slot};
pub(crate) use hooks::Reading;
pub use hooks::{Arithmetic, Declarations, Hooks, Library, Tables, Watcher};
pub use limits::{Usage, VariableNumbers};
pub use predicates::{Definition, Predicate, Predicates};

use crate::encoding::Scratch;
use crate::flags::Flags;
use crate::memory::{Addr, Mapped};
use crate::word::NO_SLACK;
use crate::{Site, Word};
use areas::Areas;
use atoms::Atoms;
use bookkeeping::{Bags, Collector, ControlState, Database, Program, Settled};
use extensions::Extensions;
use slots::Slots;
use std::mem::offset_of;
use std::time::Instant;
use tllp_abi::direct::PAUSES;
use tllp_abi::site::{SELF_COUNTED, code};
use tllp_abi::{Assumptions, GLOBALS_AT, OPERANDS_AT, SCRATCH, WORD_BYTES, X_AT, global, register};
use tllp_syntax::Atom;
use tllp_syntax::Dialect;
use tllp_syntax::reader::Operators;

const SHALLOW_WORDS: usize = 1 << 11;

/// The registers come first, so that native code reaches them with short offsets.
#[repr(C)]
pub struct Machine {
    /// The heap's top. Native code keeps it in a register and stores it here around calls of the runtime.
    pub(crate) h: Addr,
    /// Changes to cells below this are trailed. It is never below the heap top of the newest choice point.
    pub(crate) hb: Addr,
    /// The trail's top. An entry is an address and the word to put back there.
    pub(crate) tr: Addr,
    pub(crate) e: Addr,
    pub(crate) b: Addr,
    pub(crate) cp: Site,
    /// Passing one of these three limits leads to a check of the memory at the next site.
    pub(crate) heap_limit: Addr,
    pub(crate) stack_limit: Addr,
    pub(crate) trail_limit: Addr,
    /// The newest choice point that has a clean-up handler, or null.
    pub(crate) cleanup_level: Addr,
    /// The predicate that the site `call_predicate` calls.
    pub(crate) callee: usize,
    pub(crate) call_predicate: Site,
    /// The entry that native code is leaving for, when it is not native or memory must be checked first.
    pub(crate) entering: Site,
    /// What native code's last call of the runtime returned.
    pub(crate) answer: Word,
    /// The line and the continuation of the latest call that left the program's own code.
    pub(crate) noted_line: u64,
    pub(crate) noted_continuation: Site,
    /// While the environment is below this, a scope around a last call keeps a frame of its own, which is quicker.
    pub(crate) shallow_limit: Addr,
    /// Direct code leaves when the system's stack has come down to this.
    pub(crate) direct_limit: usize,
    /// The top of what it has pushed while leaving.
    pub(crate) spilled: Addr,
    /// The heap's top when it was last frozen, if that was after the last collection.
    pub(crate) frozen_at: Addr,
    /// How many more calls are to stay out of it.
    pub(crate) pauses: [u8; PAUSES],

    pub(crate) control: ControlState,
    pub(crate) collector: Collector,
    pub(crate) program: Program,
    pub(crate) areas: Areas,
    resume_builtin: Site,
    pub(crate) globals_used: usize,
    pub(crate) predicates: Predicates,
    pub(crate) unify_stack: Vec<(Addr, Addr, usize)>,
    pub(crate) scratch: Scratch,
    pub(crate) database: Database,
    pub(crate) bags: Bags,
    pub(crate) settled: Box<Settled>,
    pub(crate) slots: Slots,
    started: Instant,
    /// Whether the program has a TLLP file, and so the connectives.
    pub has_tllp: bool,
    pub flags: Flags,
    pub operators: Operators,
    pub(crate) hooks: Hooks,
    pub(crate) extensions: Extensions,
    /// Last, so that nothing outlives them.
    pub(crate) atoms: Atoms,
}

const _: () = {
    assert!(offset_of!(Machine, h) == register::H);
    assert!(offset_of!(Machine, hb) == register::HB);
    assert!(offset_of!(Machine, tr) == register::TR);
    assert!(offset_of!(Machine, e) == register::E);
    assert!(offset_of!(Machine, b) == register::B);
    assert!(offset_of!(Machine, cp) == register::CP);
    assert!(offset_of!(Machine, heap_limit) == register::HEAP_LIMIT);
    assert!(offset_of!(Machine, stack_limit) == register::STACK_LIMIT);
    assert!(offset_of!(Machine, trail_limit) == register::TRAIL_LIMIT);
    assert!(offset_of!(Machine, cleanup_level) == register::CLEANUP_LEVEL);
    assert!(offset_of!(Machine, callee) == register::CALLEE);
    assert!(offset_of!(Machine, call_predicate) == register::CALL_PREDICATE);
    assert!(offset_of!(Machine, entering) == register::ENTERING);
    assert!(offset_of!(Machine, answer) == register::ANSWER);
    assert!(offset_of!(Machine, noted_line) == register::NOTED_LINE);
    assert!(offset_of!(Machine, noted_continuation) == register::NOTED_CONTINUATION);
    assert!(offset_of!(Machine, shallow_limit) == register::SHALLOW_LIMIT);
    assert!(offset_of!(Machine, direct_limit) == register::DIRECT_LIMIT);
    assert!(offset_of!(Machine, spilled) == register::SPILLED);
    assert!(offset_of!(Machine, frozen_at) == register::FROZEN_AT);
    assert!(offset_of!(Machine, pauses) == register::PAUSES);
};
const _: () = assert!(size_of::<Machine>() <= OPERANDS_AT * WORD_BYTES, "box the machine's large fields");

impl Machine {
    pub(crate) fn new(memory_limit: usize, needs: Needs) -> Option<Mapped<Machine>> {
        let mut machine = Mapped::new(needs.mapped_bytes(memory_limit), needs.mapping, |base| {
            let (areas, stubs) = (Areas::new(base, needs, memory_limit), needs.stubs);
            Machine {
                h: areas.heap,
                hb: areas.heap,
                tr: areas.trail,
                e: areas.stack,
                b: areas.stack,
                cp: Site::NONE,
                heap_limit: Addr::NULL,
                stack_limit: Addr::NULL,
                trail_limit: Addr::NULL,
                cleanup_level: Addr::NULL,
                callee: 0,
                call_predicate: Site::new(stubs.entry, code::CALL_PREDICATE, 0, None),
                entering: Site::NONE,
                answer: Word::ZERO,
                noted_line: 0,
                noted_continuation: Site::NONE,
                shallow_limit: areas.stack + SHALLOW_WORDS,
                direct_limit: usize::MAX,
                spilled: base + X_AT + SCRATCH,
                frozen_at: Addr::NULL,
                pauses: [0; PAUSES],
                control: ControlState::new(stubs),
                collector: Collector::default(),
                program: Program::default(),
                areas,
                resume_builtin: Site::new(stubs.alternative, code::RESUME_BUILTIN, SELF_COUNTED, None),
                globals_used: global::FIXED,
                predicates: Predicates::default(),
                unify_stack: Vec::new(),
                scratch: Scratch::default(),
                database: Database::default(),
                bags: Bags::default(),
                settled: Box::default(),
                slots: Slots::default(),
                started: Instant::now(),
                has_tllp: false,
                flags: Flags::default(),
                operators: Operators::prolog(),
                hooks: Hooks::default(),
                extensions: Extensions::default(),
                atoms: Atoms::new(memory_limit),
            }
        })?;
        machine.global(global::SLACK).set(NO_SLACK);
        machine.global(global::WATCHED).set(Word::raw(machine.areas.heap));
        // There is always a choice point, so that a cut can read the one that it goes back to.
        let (exhausted, trail) = (machine.control.exhausted, machine.tr);
        machine.cp = machine.control.succeeded;
        machine.push_choice(exhausted, 0, trail);
        Some(machine)
    }

    /// What the program was compiled to allow for.
    pub fn assumptions(&self) -> Assumptions {
        self.program.assumptions
    }

    #[inline(always)]
    pub fn dialect(&self) -> Dialect {
        self.program.assumptions.dialect
    }

    /// Whether the machine takes every chance to collect garbage and to compile, so that tests reach that code.
    pub fn is_stressed(&self) -> bool {
        self.collector.stressed
    }

    pub(crate) fn take_late_error(&self) -> Option<crate::Error> {
        self.control.late_error?()
    }

    /// The argument register, counting from 0. Its content is not dereferenced.
    #[inline(always)]
    pub(crate) fn x(&self, index: usize) -> Addr {
        self.areas.base + X_AT + index
    }

    #[inline(always)]
    pub(crate) fn global(&self, index: usize) -> Addr {
        self.areas.base + GLOBALS_AT + index
    }

    /// A new global cell, holding 0. The collector keeps its term alive; change it with [`Machine::assign_cell`].
    pub(crate) fn new_global_cell(&mut self) -> crate::Result<Addr> {
        if GLOBALS_AT + self.globals_used == X_AT {
            return Err(crate::Error::representation("max_globals"));
        }
        self.globals_used += 1;
        Ok(self.global(self.globals_used - 1))
    }

    /// Passes control to the body of a clause that is data. Its cut goes back to `cut_level`.
    #[inline(always)]
    pub(crate) fn body_next(&mut self, body: Word, module: Atom, cut_level: Addr) -> Next {
        self.x(0).set(body);
        self.x(1).set(module.into());
        self.x(2).set(Word::raw(cut_level));
        Next::Jump(self.control.run_body)
    }

    /// Binds an unbound variable's cell.
    #[inline(always)]
    pub(crate) fn bind(&mut self, cell: Addr, value: Word) {
        if cell < self.hb {
            self.push_trail(cell, Word::reference(cell));
            if self.is_watched_variable(Word::reference(cell)) {
                self.note_woken(Word::reference(cell));
            }
        }
        cell.set(value);
    }

    /// Changes a heap cell or a global until backtracking undoes it.
    #[inline]
    pub(crate) fn assign_cell(&mut self, cell: Addr, value: Word) {
        if cell < self.hb {
            self.push_trail(cell, cell.get());
            // A cell is bound at most once, so bindings are bounded by the heap. Assignments are not.
            if self.tr > self.trail_limit {
                self.pass_trail_limit();
            }
        }
        cell.set(value);
    }

    #[cold]
    fn pass_trail_limit(&mut self) {
        assert!(self.tr < self.areas.slots, "a built-in has filled the trail");
        self.heap_limit = Addr::NULL;
    }

    #[inline(always)]
    fn push_trail(&mut self, cell: Addr, old: Word) {
        self.tr.set(Word::raw(cell));
        (self.tr + 1).set(old);
        self.tr += 2;
    }

    /// Starts trailing every change, so that [`Machine::undo`] can take them back without a choice point.
    #[inline(always)]
    pub(crate) fn mark(&mut self) -> Addr {
        self.hb = self.h;
        self.tr
    }

    #[inline(always)]
    pub(crate) fn undo(&mut self, mark: Addr) {
        let mut top = self.tr;
        while top > mark {
            top -= 2;
            top.get().as_raw().set((top + 1).get());
        }
        self.tr = top;
    }
}
