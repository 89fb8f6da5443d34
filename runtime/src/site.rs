//! Sites: the places that control can be sent to. Continuations, alternatives and predicate entries all point to
//! one, so native and emulated code pass control to each other without knowing which is which.

use crate::Word;
use crate::memory::Addr;
pub use tllp_abi::site::{NO_ENVIRONMENT, SELF_COUNTED, code, field};
use tllp_wamir::ir::Line;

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
        Site(Addr::leak(tllp_abi::site::layout(native, code, count, live_slots)))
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
