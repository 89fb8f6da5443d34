//! The constants of `forall` goals, and which variables may take them.
//!
//! Constants are numbered. A running goal has a *scope* on the heap, so the variables from before it are those below that. The
//! global `WATCHED` is the innermost scope, which makes their bindings wake. A slot keeps its variable's age as a number.

use crate::memory::Addr;
use crate::state::slots::field;
use crate::{Machine, Result, Word, settling};
use tllp_abi::{global, tag};
use tllp_syntax::{Atom, atom};

const CONSTANT_PREFIX: &str = "$constant";

#[derive(Clone, Copy)]
pub struct Scope(Word);

impl Scope {
    fn of(word: Word) -> Option<Scope> {
        (word.tag() == tag::STRUCT).then_some(Scope(word))
    }

    pub fn innermost(m: &Machine) -> Option<Scope> {
        Scope::of(m.global(global::WATCHED).get())
    }

    fn cell(self, index: usize) -> Addr {
        self.0.addr() + 1 + index
    }

    fn field(self, index: usize) -> Word {
        self.cell(index).get()
    }

    pub fn first_constant(self) -> i64 {
        self.field(0).int_value()
    }

    fn depth(self) -> i64 {
        self.field(1).int_value()
    }

    fn outer(self) -> Option<Scope> {
        Scope::of(self.field(2))
    }

    /// A scope further out, chosen so that any is found in a logarithmic number of steps.
    fn far(self) -> Option<Scope> {
        Scope::of(self.field(3))
    }

    /// The cell for the last value that was found to hold none of its constants, which the next may well be built on.
    pub fn last_checked(self) -> Addr {
        self.cell(5)
    }

    fn delays_before(self) -> i64 {
        self.field(4).int_value()
    }

    pub fn is_newer_than(self, cell: Addr) -> bool {
        self.0.addr() > cell
    }

    /// The outermost running goal that began after the variable with this cell was made.
    pub fn first_after(m: &Machine, cell: Addr) -> Option<Scope> {
        let birth = (cell < m.areas.heap).then(|| (cell + field::BIRTH).get().int_value());
        let is_after = |scope: &Scope| birth.map_or(scope.is_newer_than(cell), |own| scope.first_constant() >= own);
        let mut found = Scope::innermost(m).filter(is_after)?;
        while let Some(outer) = found.far().filter(is_after).or_else(|| found.outer().filter(is_after)) {
            found = outer;
        }
        Some(found)
    }
}

pub fn number_of_constant(name: Atom) -> Option<i64> {
    name.is_internal().then(|| name.name().strip_prefix(CONSTANT_PREFIX)?.parse().ok()).flatten()
}

/// The age of a variable with this cell on the heap, as its slot keeps it.
pub fn birth(m: &Machine, cell: Addr) -> i64 {
    Scope::first_after(m, cell).map_or(m.slots.constants + 1, Scope::first_constant)
}

pub fn new_constant(m: &mut Machine) -> Result<Atom> {
    m.slots.constants += 1;
    m.new_internal_atom(&format!("{CONSTANT_PREFIX}{}", m.slots.constants))
}

/// Opens a scope, whose constants and the terms that hold them must be made afterwards. Gives what [`leave`] takes.
pub fn enter(m: &mut Machine) -> Word {
    let (watched, first) = (m.global(global::WATCHED), m.slots.constants + 1);
    let (outer, inner) = (watched.get(), Scope::innermost(m));
    let twice_as_far = inner.and_then(|inner| {
        let (far, farther) = inner.far().and_then(|far| Some((far, far.far()?)))?;
        (inner.depth() - far.depth() == far.depth() - farther.depth()).then_some(farther.0)
    });
    let depth = Word::int(inner.map_or(0, |inner| inner.depth() + 1));
    let fields = [Word::int(first), depth, outer, twice_as_far.unwrap_or(outer), Word::int(m.slots.delays), Word::ZERO];
    let scope = m.compound(atom!(system "$scope"), &fields);
    m.assign_cell(watched, scope);
    // Only a binding that is trailed can wake, and a cut may go back to any choice point.
    settling::freeze_heap(m);
    outer
}

/// A goal that was delayed inside the scope may bind an older variable later, so the scope then stays.
pub fn leave(m: &mut Machine, outer: Word) {
    if Scope::innermost(m).is_none_or(|scope| scope.delays_before() == m.slots.delays) {
        m.assign_cell(m.global(global::WATCHED), outer);
    }
}
