//! Sites, as `tllp_abi::site` lays them out.

use crate::Word;
use crate::memory::Addr;
use tllp_abi::Line;
use tllp_abi::site::{IN_CONDITION, NO_ENVIRONMENT, field};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Site(pub(crate) Addr);

/// The ways into native code and back. All are 0 in a run without any.
#[derive(Clone, Copy, Default)]
pub struct Stubs {
    /// A C function of the machine and a site, which returns when control reaches `exit`.
    pub(crate) enter: u64,
    pub(crate) exit: u64,
    /// These hand the runtime the site in the `entering` register, the continuation, or the alternative.
    pub(crate) entry: u64,
    pub(crate) continuation: u64,
    pub(crate) alternative: u64,
}

impl Site {
    pub(crate) const NONE: Site = Site(Addr::NULL);

    pub(crate) fn new(native: u64, code: u64, count: u64, live_slots: Option<&[u32]>) -> Site {
        Site(Addr::leak(tllp_abi::site::layout(native, code, count, live_slots)))
    }

    #[inline(always)]
    pub(crate) fn stored_at(cell: Addr) -> Site {
        Site(cell.get().as_raw())
    }

    #[inline(always)]
    pub(crate) fn word(self) -> Word {
        Word::raw(self.0)
    }

    #[inline(always)]
    pub(crate) fn code(self) -> u64 {
        (self.0 + field::CODE).get().0
    }

    pub(crate) fn count(self) -> u64 {
        (self.0 + field::COUNT).get().0
    }

    pub(crate) fn line(self) -> Line {
        Line((self.0 + field::LINE).get().0 as u32)
    }

    pub(crate) fn is_in_condition(self) -> bool {
        (self.0 + field::LINE).read() & IN_CONDITION != 0
    }

    /// The live slots of the site's own environment, if it has one.
    pub(crate) fn live_slots<'a>(self) -> Option<&'a [u64]> {
        let count = (self.0 + field::SLOT_COUNT).get().0;
        (count != NO_ENVIRONMENT).then(|| (self.0 + field::SLOTS).words(count as usize))
    }
}
