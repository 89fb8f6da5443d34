//! Sites: the places that control can be sent to. Continuations, alternatives and predicate entries all point to
//! one, so native and emulated code pass control to each other without knowing which is which.

use crate::Word;
use crate::memory::Addr;
use tllp_wamir::ir::Line;

/// A site's fields, in words from its address.
pub mod field {
    /// The function that native code jumps to. For a site that is not native, it is a stub that calls the runtime.
    pub const NATIVE: usize = 0;
    /// What the runtime runs: one of [`super::code`], or the address of an emulator instruction.
    pub const CODE: usize = 1;
    /// How many argument registers are live at an entry or continuation; how many words a choice point saves.
    pub const COUNT: usize = 2;
    /// The source line of a continuation's call, or of a goal of an entry's procedure.
    pub const LINE: usize = 3;
    /// How many live slots follow, or [`super::NO_ENVIRONMENT`].
    pub const SLOT_COUNT: usize = 4;
    pub const SLOTS: usize = 5;
}

/// The code at the site has no environment of its own.
pub const NO_ENVIRONMENT: u64 = u64::MAX;

/// The count of a choice point that holds its own size in its first saved word.
pub const SELF_COUNTED: u64 = u64::MAX;

/// The values of [`field::CODE`] other than the address of an emulator instruction.
pub mod code {
    pub const NATIVE: u64 = 0;
    /// Ends a query: it succeeded.
    pub const SUCCEEDED: u64 = 1;
    /// Ends a query: it failed or threw.
    pub const EXHAUSTED: u64 = 2;
    /// Calls the predicate in the `callee` register.
    pub const CALL_PREDICATE: u64 = 3;
    /// Resumes a built-in that left a choice point.
    pub const RESUME_BUILTIN: u64 = 4;
    /// Runs a rule that was built at run time.
    pub const BUILT_RULE: u64 = 5;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Site(pub Addr);

/// The ways into native code and back. All are 0 in a run without any.
#[derive(Clone, Copy, Default)]
pub struct Stubs {
    /// A C function of the machine and a site, which returns when control reaches `exit`.
    pub enter: u64,
    pub exit: u64,
    /// These hand the runtime the site in the `entering` register, the continuation, or the alternative.
    pub entry: u64,
    pub continuation: u64,
    pub alternative: u64,
}

impl Site {
    pub fn new(native: u64, code: u64, count: u64, live_slots: Option<&[u32]>) -> Site {
        Site(Addr::leak(Site::layout(native, code, count, live_slots)))
    }

    /// The words of a site.
    pub fn layout(native: u64, code: u64, count: u64, live_slots: Option<&[u32]>) -> Vec<u64> {
        let mut words = vec![
            native,
            code,
            count,
            Line::NONE.0.into(),
            live_slots.map_or(NO_ENVIRONMENT, |slots| slots.len() as u64),
        ];
        words.extend(live_slots.unwrap_or_default().iter().map(|slot| u64::from(*slot)));
        words
    }

    #[inline(always)]
    pub fn stored_at(cell: Addr) -> Site {
        Site(cell.get().as_raw())
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        Word::raw(self.0)
    }

    #[inline(always)]
    pub fn code(self) -> u64 {
        (self.0 + field::CODE).get().0
    }

    pub fn count(self) -> u64 {
        (self.0 + field::COUNT).get().0
    }

    pub fn line(self) -> Line {
        Line((self.0 + field::LINE).get().0 as u32)
    }

    /// The live slots of the site's own environment, if it has one.
    pub fn live_slots<'a>(self) -> Option<&'a [u64]> {
        let count = (self.0 + field::SLOT_COUNT).get().0;
        (count != NO_ENVIRONMENT).then(|| (self.0 + field::SLOTS).words(count as usize))
    }
}
