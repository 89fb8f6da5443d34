//! The cells of attributed variables, and how a binding comes to wake other work.
//!
//! Such a variable is the first cell of a *slot*. Slots lie below the heap, so their changes are always trailed, and of two
//! variables the plain one is bound. Binding a cell below the global `WATCHED` adds it to the global `WOKEN`. That list is made
//! of slots too, since the heap cannot be used in the middle of a unification. Backtracking restores all of this.

use super::Machine;
use crate::memory::Addr;
use crate::{Args, Result, Word};
use tllp_abi::global;

/// The cells of a variable's slot, after its own.
pub(crate) mod field {
    use crate::Word;
    use crate::memory::Addr;

    /// `att(Module, Value, Rest)` or `[]`.
    pub const ATTRIBUTES: usize = 1;
    /// The solver's record, or 0.
    pub const DOMAIN: usize = 2;
    /// The list of what `dif/2` waits for.
    pub const DIFFERENCES: usize = 3;
    /// The number of the first constant of a `forall` goal that its value may not hold.
    pub const BIRTH: usize = 4;

    /// Those that make a variable attributed, each with what it holds when it is empty.
    pub const CONTENTS: [(usize, Word); 3] = [(ATTRIBUTES, Word::NIL), (DOMAIN, Word::ZERO), (DIFFERENCES, Word::NIL)];

    #[inline(always)]
    pub fn contents(slot: Addr) -> [Word; 3] {
        CONTENTS.map(|(field, _)| (slot + field).get())
    }
}

pub(crate) const SLOT_WORDS: usize = 5;
/// The least that the slots may grow between collections, in words, if there is room.
const LEAST_SLOT_STEP: usize = 1 << 18;

/// Takes a variable's record, and what the variable has been bound to.
pub type Solver = fn(&mut Machine, Word, Word) -> Result<bool>;

/// What the machine asks of the module `attributes`. A program that makes no slot holds none of it.
pub(crate) struct Attributes {
    /// Gives nothing on failure, and otherwise the list of `Attributes-Value` whose hooks are yet to be called.
    pub wake: fn(&mut Machine) -> Result<Option<Word>>,
    /// A plain term that holds the term and its attributes, if it has any.
    pub wrap: fn(&mut Machine, Word) -> Result<Option<Word>>,
    /// Takes a new copy of a term that may be such a one.
    pub unwrap: fn(&mut Machine, Word) -> Result<Word>,
    /// Whether any `dif/2` in a variable's list is still undecided.
    pub has_difference: fn(Word) -> bool,
    /// Takes out the assignments to cells that belong to attributes or constraints.
    pub spare: fn(&Machine, &mut Vec<(Addr, Word)>),
}

#[derive(Default)]
pub(crate) struct Slots {
    pub hooks: Option<&'static Attributes>,
    pub solver: Option<Solver>,
    /// Backtracking does not take away this many words.
    pub frozen: usize,
    /// The size at which a collection is due.
    pub threshold: usize,
    /// A global that lists the new slots, or holds 0 while nobody asks for them.
    pub kept: Option<Addr>,
    /// How many constants the `forall` goals have made.
    pub constants: i64,
    /// How often a variable has got an attribute that may call a goal.
    pub delays: i64,
}

impl Machine {
    /// How many words of slots are in use.
    #[inline(always)]
    pub(crate) fn slot_words(&self) -> usize {
        (self.global(global::SLOT_WORDS).get().int_value() as usize).max(self.slots.frozen)
    }

    /// Lets the slots grow by this many words before the next collection, as far as that leaves room for one built-in's.
    pub(crate) fn expect_slots(&mut self, words: usize) {
        self.slots.threshold =
            (self.slot_words() + words.max(LEAST_SLOT_STEP)).min(self.areas.most_slot_words() / 8 * 7);
    }

    /// The first time, it only sets the threshold.
    #[cold]
    pub(crate) fn note_many_slots(&mut self) {
        if self.slots.threshold == 0 {
            self.expect_slots(0);
        } else {
            self.request_collection();
        }
    }

    /// Nothing if the area is full, which waking then reports.
    pub(crate) fn push_slot(&mut self, cells: [Word; SLOT_WORDS]) -> Option<Addr> {
        let used = self.slot_words();
        let slot = Some(self.areas.slots + used).filter(|slot| *slot + SLOT_WORDS <= self.areas.heap)?;
        slot.copy_from(Args::of(&cells).first, SLOT_WORDS);
        self.set_trailed(self.global(global::SLOT_WORDS), Word::int((used + SLOT_WORDS) as i64));
        Some(slot)
    }

    #[inline(always)]
    fn set_trailed(&mut self, cell: Addr, value: Word) {
        self.push_trail(cell, cell.get());
        cell.set(value);
    }

    /// Whether binding this variable must be followed by [`Machine::note_woken`].
    #[inline(always)]
    pub(super) fn is_watched_variable(&self, variable: Word) -> bool {
        variable.0 < self.global(global::WATCHED).read()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn note_woken(&mut self, variable: Word) {
        let woken = self.global(global::WOKEN);
        if let Some(link) = self.push_slot([variable, woken.get(), Word::ZERO, Word::ZERO, Word::ZERO]) {
            self.set_trailed(woken, Word::reference(link));
        } else if woken.get() == Word::ZERO {
            self.set_trailed(woken, Word::NIL);
        }
    }

    /// Whether bindings have been made whose attributes have not yet been looked at.
    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        self.global(global::WOKEN).get() != Word::ZERO
    }

    /// Checks the constraints of what has been bound. Nothing if one fails, and otherwise the hooks to call.
    pub(crate) fn wake(&mut self) -> Result<Option<Word>> {
        self.slots.hooks.map_or(Ok(Some(Word::NIL)), |hooks| (hooks.wake)(self))
    }

    /// The slot of a dereferenced term that is a variable with one.
    #[inline(always)]
    pub(crate) fn slot_of(&self, term: Word) -> Option<Addr> {
        (term.is_var() && term.addr() < self.areas.heap).then_some(term.addr())
    }

    /// Whether a dereferenced term is a variable with attributes or constraints.
    pub fn is_attributed(&self, term: Word) -> bool {
        let Some((slot, hooks)) = self.slot_of(term).zip(self.slots.hooks) else { return false };
        let [attributes, domain, differences] = field::contents(slot);
        attributes != Word::NIL || domain != Word::ZERO || (hooks.has_difference)(differences)
    }

    /// For a copy: the term with its attributes as a plain term, if it has any. That must be encoded next.
    #[inline(always)]
    pub(crate) fn wrapped(&mut self, term: Word) -> Result<Option<Word>> {
        self.slots.hooks.map_or(Ok(None), |hooks| (hooks.wrap)(self, term))
    }

    #[inline(always)]
    pub(crate) fn unwrapped(&mut self, copy: Word) -> Result<Word> {
        self.slots.hooks.map_or(Ok(copy), |hooks| (hooks.unwrap)(self, copy))
    }
}
