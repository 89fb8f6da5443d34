//! A copy of an entry, from which more of the same fact are made without hashing.

use super::clock::now;
use super::entry::{Entry, resource_set};
use super::table::schedule;
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::resource::{entry, kind};

/// It holds as long as the predicate has the tables that it had when the entry was added.
#[derive(Clone, Copy)]
pub(crate) struct Mould(pub Addr);

impl Mould {
    /// The words for one, from an entry that has just been added and has only integers and atoms.
    pub fn words_of(m: &Machine, added: Entry) -> Option<&'static [u64]> {
        let is_plain = !added.has_flag(kind::SPECIAL) && !resource_set(m, added.pred()).indexes[0].by_tick;
        is_plain.then(|| added.0.words(1 + added.get(0).header_size()))
    }

    #[inline(always)]
    pub fn cast(self, m: &mut Machine, delay: i64) {
        let size = 1 + self.0.get().header_size();
        let added = Entry(m.take(size));
        added.0.copy_from(self.0, size);
        (added.0 + entry::TICK).set(Word::int(now(m) + delay));
        for index in &resource_set(m, Entry(self.0).pred()).indexes {
            index.link_new(m, added, index.bucket(Entry(self.0).hash(index)));
        }
        if delay > 0 {
            schedule(m, added);
        }
    }
}
