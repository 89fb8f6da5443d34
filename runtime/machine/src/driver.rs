//! A machine together with the right to run it.
//!
//! Compiled code trusts the image that it is linked with: the numbers of its predicates, the words of its clauses, the
//! places of its tables. That is why [`Driver::link`] is unsafe. The machine is alive as long as Ctrl-C can reach it.

#![allow(unsafe_code, reason = "an image cannot be checked against its code")]

use crate::control::{Caller, Query};
use crate::memory::Mapped;
use crate::os::interrupt;
use crate::{Definition, Machine, Needs, Result, Site, Word, database, gc, resources};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use tllp_abi::image::Image;
use tllp_abi::resource::with_cells;
use tllp_syntax::reader::{DoubleQuotes, Operators};
use tllp_syntax::{Atom, PredKey};

/// Stepping a query may collect garbage, so every [`Word`] from before is stale afterwards. A [`crate::Global`] keeps one.
pub struct Driver(Mapped<Machine>);

impl Deref for Driver {
    type Target = Machine;

    #[inline]
    fn deref(&self) -> &Machine {
        &self.0
    }
}

impl DerefMut for Driver {
    #[inline]
    fn deref_mut(&mut self) -> &mut Machine {
        &mut self.0
    }
}

/// The right to run queries from inside a built-in. The collector waits, so words stay good.
pub struct Lent(ManuallyDrop<Driver>, Caller);

impl Machine {
    /// # Safety
    /// The result must be dropped, with its queries closed, before the built-in uses the machine again or returns.
    pub unsafe fn lend(&mut self) -> Result<Lent> {
        let caller = self.begin_nested()?;
        // SAFETY: every machine is mapped, and the caller lets this one rest.
        let alias = ManuallyDrop::into_inner(unsafe { Mapped::alias(self) });
        Ok(Lent(ManuallyDrop::new(Driver(alias)), caller))
    }
}

impl Deref for Lent {
    type Target = Driver;

    #[inline]
    fn deref(&self) -> &Driver {
        &self.0
    }
}

impl DerefMut for Lent {
    #[inline]
    fn deref_mut(&mut self) -> &mut Driver {
        &mut self.0
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        self.0.end_nested(&self.1);
    }
}

impl Driver {
    /// A machine with no program on it yet. The limit is in bytes. Nothing if there is no address space.
    pub fn new(memory_limit: usize, is_stressed: bool, needs: Needs) -> Option<Driver> {
        let mut m = Machine::new(memory_limit, needs)?;
        m.collector.stressed = is_stressed;
        if is_stressed {
            m.shallow_limit = m.areas.stack;
        }
        Some(Driver(m))
    }

    /// Makes the resource error name the lack of address space as its cause.
    pub fn note_cramped(&mut self) {
        self.0.areas.is_cramped = true;
    }

    /// Puts a program on the machine. `extend` sets the hooks and declares the predicates' properties.
    ///
    /// # Safety
    /// The image must be the one that the compiler made together with the code of the entries, in their order. The machine
    /// must have no predicates but a prefix of the image's, and must not have run.
    pub unsafe fn link(&mut self, image: Image, entries: &[Site], extend: impl FnOnce(&mut Machine)) {
        let m = &mut *self.0;
        image.predicates.iter().for_each(|key| _ = m.predicates.declare(*key));
        image.defined.into_iter().for_each(|defined| _ = m.define(defined));
        m.predicates.imports.extend(image.imports);
        for (key, site) in image.entries.into_iter().zip(entries) {
            let pred = m.predicates.declare(key);
            let predicate = &mut m.predicates[pred];
            (predicate.definition, predicate.entry) = (Definition::Static, Some(*site));
            predicate.has_clauses |= key.module == Atom::SYSTEM;
        }
        for (key, words) in image.stored {
            let pred = m.predicates.declare(key);
            database::install_words(m, pred, words);
        }
        for (plan, first_cell) in with_cells(&image.resources) {
            m.globals_used = first_cell + plan.cell_count();
            resources::install_resources(m, plan, m.global(first_cell));
        }
        let dialect = image.assumptions.dialect;
        if dialect.is_swi() {
            (m.operators, m.flags.double_quotes) = (Operators::of(dialect), DoubleQuotes::of(dialect));
        }
        if image.has_tllp {
            m.operators = Operators::of(dialect).into_tllp();
        }
        (m.has_tllp, m.program.assumptions, m.program.lines) = (image.has_tllp, image.assumptions, image.lines);
        extend(m);
        if !image.tables.is_empty() {
            (m.tables().install)(m, image.tables);
        }
    }

    /// Starts a query of a goal in `user`. Nothing may run between this and the first [`Driver::next_answer`].
    pub fn open_query(&mut self, goal: Word) -> Query {
        self.0.open_query(goal)
    }

    /// Whether there is one more answer. After the last one, or an error, the query's bindings are undone.
    pub fn next_answer(&mut self, query: &mut Query) -> Result<bool> {
        self.0.next_answer(query)
    }

    /// Whether the query has left a choice point.
    pub fn may_have_more_answers(&self, query: &Query) -> bool {
        self.0.may_have_more_answers(query)
    }

    /// Whether ending a query may run a clean-up handler.
    pub fn has_handlers(&self) -> bool {
        self.cleanup_level != crate::memory::Addr::NULL
    }

    /// # Safety
    /// The bell must be silenced before the machine is dropped, unless it is never rung again.
    pub unsafe fn bell(&mut self) -> interrupt::Bell {
        interrupt::Bell::new(&raw mut self.0.heap_limit)
    }

    /// Ends a query and keeps its bindings. A clean-up handler that this runs may raise an error.
    pub fn close_query(&mut self, query: Query) -> Result<()> {
        self.0.close_query(query)
    }

    /// Ends a query, and undoes its bindings and its use of the heap.
    pub fn discard_query(&mut self, query: Query) -> Result<()> {
        self.0.discard_query(query)
    }

    /// Calls a predicate without arguments for its first answer.
    pub fn solve(&mut self, key: PredKey) -> Result<bool> {
        let goal = self.compound(Atom::COLON, &[key.module.into(), key.name.into()]);
        let mut query = self.open_query(goal);
        let answer = self.next_answer(&mut query);
        let closed = self.close_query(query);
        answer.and_then(|answer| closed.map(|()| answer))
    }

    pub fn collect_garbage(&mut self) {
        self.0.request_atom_collection();
        _ = gc::check_memory(&mut self.0, 0);
    }

    /// While `run` runs, Ctrl-C ends the machine's query with a halt of status [`interrupt::INTERRUPTED`].
    pub fn interruptible<T>(&mut self, run: impl FnOnce(&mut Driver) -> T) -> T {
        let _armed = interrupt::arm(&raw mut self.0.heap_limit);
        run(self)
    }
}
