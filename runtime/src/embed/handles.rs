//! The numbers by which a host knows terms and queries. One that is stale or made up is refused, never followed.

use super::fault::{Fault, Outcome};
use std::sync::atomic::{AtomicU32, Ordering};
use tllp_machine::{Args, Word};

/// A serial number in the upper half, and a position in the lower.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Handle(u64);

/// All engines draw from it, so that none takes another's handles for its own.
static SERIAL: AtomicU32 = AtomicU32::new(1);

impl Handle {
    pub const NONE: Handle = Handle(0);

    /// For a host that numbers its queries itself.
    pub fn numbered(number: u64) -> Handle {
        Handle(number)
    }

    pub(super) fn fresh() -> Handle {
        match SERIAL.fetch_add(1, Ordering::Relaxed) {
            0 => Handle::fresh(),
            serial => Handle(u64::from(serial) << u32::BITS),
        }
    }
}

/// Room for this many terms and texts is kept from one step to the next.
const KEPT_CAPACITY: usize = 1 << 16;

/// What the host has been given since the machine last ran.
#[derive(Default)]
pub(super) struct Handles {
    first: Option<Handle>,
    terms: Vec<Word>,
    texts: Vec<Vec<u8>>,
    /// A callback's arguments, which do not expire, and the first one's handle.
    lasting: Option<(Handle, Args)>,
}

impl Handles {
    /// Running may move terms or take them away.
    pub fn expire(&mut self) {
        self.first = None;
        self.terms.clear();
        self.terms.shrink_to(KEPT_CAPACITY);
        self.texts.clear();
        self.texts.shrink_to(KEPT_CAPACITY);
    }

    pub fn add(&mut self, term: Word) -> Outcome<Handle> {
        let position = u32::try_from(self.terms.len()).ok().filter(|_| self.terms.try_reserve(1).is_ok());
        let position = position.ok_or_else(Fault::no_memory)?;
        self.terms.push(term);
        Ok(Handle(self.first.get_or_insert_with(Handle::fresh).0 + u64::from(position)))
    }

    pub fn add_lasting(&mut self, args: Args) -> Vec<Handle> {
        let (first, _) = *self.lasting.insert((Handle::fresh(), args));
        (first.0..).take(args.len()).map(Handle).collect()
    }

    pub fn get(&self, handle: Handle) -> Outcome<Word> {
        let term = self.first.and_then(|first| self.terms.get(handle.0.wrapping_sub(first.0) as usize));
        let lasting = || {
            let (first, args) = self.lasting?;
            let position = handle.0.wrapping_sub(first.0) as usize;
            (position < args.len()).then(|| args.get(position))
        };
        term.copied().or_else(lasting).map(|term| term.deref()).ok_or_else(|| {
            Fault::misuse("this is no term of the engine; a term lasts until a query is stepped or closed")
        })
    }

    /// The text's bytes, which a 0 follows in memory.
    pub fn text(&mut self, text: &str) -> Outcome<&[u8]> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(text.len() + 1).and(self.texts.try_reserve(1)).map_err(|_| Fault::no_memory())?;
        bytes.extend_from_slice(text.as_bytes());
        bytes.push(0);
        Ok(&self.texts.push_mut(bytes)[..text.len()])
    }
}
