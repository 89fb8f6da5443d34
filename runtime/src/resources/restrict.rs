//! `!G` and `G1 & G2`, which restrict the bounded resources that are older than they are.
//!
//! Each has a frame on the heap. The left side of `&` logs what it consumes, and the right side gets those entries
//! back, so `&` costs what its sides consume and not what is in scope.

use super::{Entry, earlier};
use crate::abi::resource::entry;
use crate::abi::{NO_SLACK, global};
use crate::builtins::expect;
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_frontend::Atom;
use tllp_wamir::ir::Class;

/// A frame's fields, in words from its header.
const PARENT: usize = 1;
const SLACK_BEFORE: usize = 2;
/// Older entries are visible if this slack absorbs them; all are if it is [`ALL_VISIBLE`].
const OFFER: usize = 3;
/// The entries that the left side consumed, latest first.
const LOG: usize = 4;
const OUTER_LOGGER: usize = 5;
const REHASHES: usize = 6;

const ALL_VISIBLE: Word = Word::NIL;

fn field(frame: Word, field: usize) -> Addr {
    frame.addr() + field
}

impl Machine {
    fn push_frame(&mut self, offer: Word) -> Word {
        // Code that was compiled with neither connective in sight does not look for a frame.
        if !std::mem::replace(&mut self.image.restricts, true) {
            self.give_up_probes();
        }
        let (restriction, logger) = (self.global(global::RESTRICTION), self.global(global::LOGGER));
        let fields =
            [restriction.get(), self.begin_scope(), offer, Word::NIL, logger.get(), Word::int(self.image.rehashes)];
        let frame = self.compound(Atom::RESOURCE_ENTRY, &fields);
        self.assign(restriction, frame);
        frame
    }

    pub(crate) fn begin_bang(&mut self) -> Word {
        self.push_frame(NO_SLACK)
    }

    pub(crate) fn end_bang(&mut self, frame: Word) {
        self.assign(self.global(global::RESTRICTION), field(frame, PARENT).get());
        self.set_slack(field(frame, SLACK_BEFORE).get());
    }

    pub(crate) fn begin_with(&mut self) -> Word {
        let frame = self.push_frame(ALL_VISIBLE);
        self.assign(self.global(global::LOGGER), frame);
        frame
    }

    pub(crate) fn middle_with(&mut self, frame: Word) {
        let left_slack = self.begin_scope();
        self.assign(field(frame, OFFER), left_slack);
        self.assign(self.global(global::LOGGER), field(frame, OUTER_LOGGER).get());
        let same_tables = field(frame, REHASHES).get() == Word::int(self.image.rehashes);
        for entry in expect::items(field(frame, LOG).get()).filter_map(Entry::of) {
            self.relink(entry, if same_tables { frame.addr() } else { Addr::NULL });
            self.assign(entry.0 + entry::OFFERED, frame);
        }
    }

    /// False if the right side left something that the left side consumed, and cannot absorb it.
    pub(crate) fn end_with(&mut self, frame: Word) -> bool {
        let (left_slack, right_slack) = (field(frame, OFFER).get(), self.slack());
        for entry in expect::items(field(frame, LOG).get()).filter_map(Entry::of) {
            if self.is_linked(entry) {
                if !entry.is_absorbed_by(right_slack) {
                    return false;
                }
                self.consume(entry);
            }
        }
        self.assign(self.global(global::RESTRICTION), field(frame, PARENT).get());
        let later = Word::int(left_slack.int_value().max(right_slack.int_value()));
        self.set_slack(earlier(field(frame, SLACK_BEFORE).get(), later));
        true
    }

    #[inline(always)]
    pub(super) fn consume(&mut self, entry: Entry) {
        self.unlink(entry);
        let logger = self.global(global::LOGGER).get();
        if logger.addr() > entry.0 {
            let log = self.cons(entry.word(), field(logger, LOG).get());
            self.assign(field(logger, LOG), log);
        }
    }

    #[inline(always)]
    pub(super) fn is_visible(&self, entry: Entry) -> bool {
        let mut frame = self.global(global::RESTRICTION).get();
        while frame.addr() > entry.0 && entry.class() != Class::Always && entry.get(entry::OFFERED) != frame {
            let offer = field(frame, OFFER).get();
            if offer != ALL_VISIBLE && !entry.is_absorbed_by(offer) {
                return false;
            }
            frame = field(frame, PARENT).get();
        }
        true
    }
}
