//! Balanced trees of entries that wait, in order of a key, then of their ticks, and then of age.
//!
//! Each node knows the newest entry beneath it. That finds the newest of those that are due, and passes over those that
//! are hidden. They are treaps on the heap, changed through the trail, so their depth is logarithmic whatever the order.

use super::entry::Entry;
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::resource::{entry, mix};
use tllp_abi::{TAG_MASK, tag};
use tllp_syntax::Atom;

/// A node's fields, in words from its header.
const KEY: usize = 1;
const TICK: usize = 2;
const LEFT: usize = 3;
const RIGHT: usize = 4;
const ENTRY: usize = 5;
const NEWEST: usize = 6;
const PRIORITY: usize = 7;
const SIZE: usize = 8;

/// A key and a tick as one number. The tags of both are clear.
#[inline(always)]
fn moment(key: u64, tick: Word) -> u128 {
    u128::from(key) << u64::BITS | u128::from(tick.0)
}

/// The cell that holds a tree or a subtree.
#[derive(Clone, Copy)]
pub(super) struct Tree(pub Addr);

#[derive(Clone, Copy)]
struct Node(Addr);

impl Node {
    #[inline(always)]
    fn of(word: Word) -> Option<Node> {
        (word != Word::ZERO).then(|| Node(word.addr()))
    }

    #[inline(always)]
    fn get(self, field: usize) -> Word {
        (self.0 + field).get()
    }

    #[inline(always)]
    fn moment(self) -> u128 {
        moment(self.get(KEY).0, self.get(TICK))
    }

    #[inline(always)]
    fn side(self, is_right: bool) -> Tree {
        Tree(self.0 + LEFT + usize::from(is_right))
    }

    #[inline(always)]
    fn word(self) -> Word {
        Word::pointer(tag::STRUCT, self.0)
    }

    #[inline(always)]
    fn is_before(self, (moment, entry): (u128, Word)) -> bool {
        if self.moment() == moment { self.get(ENTRY).0 < entry.0 } else { self.moment() < moment }
    }

    #[inline(always)]
    fn refresh(self, m: &mut Machine) {
        let newest = self.get(ENTRY).0.max(self.side(false).newest()).max(self.side(true).newest());
        if newest != self.get(NEWEST).0 {
            m.assign_cell(self.0 + NEWEST, Word::from_bits(newest));
        }
    }

    #[inline(always)]
    fn set_side(self, m: &mut Machine, is_right: bool, subtree: Word) -> Word {
        m.assign_cell(self.side(is_right).0, subtree);
        self.refresh(m);
        self.word()
    }
}

/// The parts before and after a place.
fn split(m: &mut Machine, node: Node, place: (u128, Word)) -> (Word, Word) {
    let goes_right = node.is_before(place);
    let Some(child) = node.side(goes_right).root() else {
        return if goes_right { (node.word(), Word::ZERO) } else { (Word::ZERO, node.word()) };
    };
    let (before, after) = split(m, child, place);
    if goes_right { (node.set_side(m, true, before), after) } else { (before, node.set_side(m, false, after)) }
}

fn join(m: &mut Machine, before: Word, after: Word) -> Word {
    match (Node::of(before), Node::of(after)) {
        (None, _) => after,
        (_, None) => before,
        (Some(left), Some(right)) if left.get(PRIORITY).0 > right.get(PRIORITY).0 => {
            let rest = join(m, left.get(RIGHT), after);
            left.set_side(m, true, rest)
        }
        (_, Some(right)) => {
            let rest = join(m, before, right.get(LEFT));
            right.set_side(m, false, rest)
        }
    }
}

/// A search for the newest entry of a span that is older than a limit.
struct Search {
    first: u128,
    last: u128,
    limit: u64,
    best: u64,
    /// How many more nodes it may branch at.
    steps: isize,
}

impl Search {
    /// The flags say whether the subtree is known to start and to end within the span.
    fn visit(&mut self, mut tree: Tree, starts_within: bool, mut ends_within: bool) {
        while let Some(node) = tree.root().filter(|node| node.get(NEWEST).0 > self.best && self.steps >= 0) {
            if starts_within && ends_within && node.get(NEWEST).0 < self.limit {
                return self.best = node.get(NEWEST).0;
            }
            if node.moment() > self.last || node.moment() < self.first {
                tree = node.side(node.moment() < self.first);
                continue;
            }
            if node.get(ENTRY).0 < self.limit {
                self.best = self.best.max(node.get(ENTRY).0);
            }
            self.steps -= 1;
            if node.side(true).newest() > self.best {
                self.visit(node.side(true), true, ends_within);
            }
            (tree, ends_within) = (node.side(false), true);
        }
    }
}

/// The search has met too many entries that are newer than its limit.
pub(super) struct TooDeep;

pub(super) enum Due {
    Nothing,
    One(Entry),
    Several,
}

impl Tree {
    #[inline(always)]
    fn root(self) -> Option<Node> {
        Node::of(self.0.get())
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.root().is_none()
    }

    #[inline(always)]
    fn newest(self) -> u64 {
        self.root().map_or(0, |node| node.get(NEWEST).0)
    }

    /// The first node and its parent.
    #[inline(always)]
    fn first(self) -> Option<(Node, Option<Node>)> {
        let (mut node, mut parent) = (self.root()?, None);
        while let Some(left) = node.side(false).root() {
            (node, parent) = (left, Some(node));
        }
        Some((node, parent))
    }

    /// For a tree whose keys are 0. In a simulation its first two nodes mostly show all that is due.
    #[inline(always)]
    pub fn due(self, now: Word) -> Due {
        let is_due = |node: Node| node.get(TICK).0 <= now.0;
        let Some((first, parent)) = self.first().filter(|(first, _)| is_due(*first)) else { return Due::Nothing };
        let second = first.side(true).first().map(|(second, _)| second).or(parent);
        if second.is_some_and(is_due) { Due::Several } else { Due::One(Entry(first.get(ENTRY).addr())) }
    }

    pub fn insert(mut self, m: &mut Machine, key: u64, entry: Entry) {
        m.program.tree_seed += 1;
        let (priority, word) = (mix(mix(0, m.program.tree_seed), 0) & !TAG_MASK, entry.word());
        let place = (moment(key, entry.get(entry::TICK)), word);
        while let Some(node) = self.root().filter(|node| node.get(PRIORITY).0 > priority) {
            if word.0 > node.get(NEWEST).0 {
                m.assign_cell(node.0 + NEWEST, word);
            }
            self = node.side(node.is_before(place));
        }
        let newest = word.0.max(self.newest());
        let (left, right) = self.root().map_or((Word::ZERO, Word::ZERO), |node| split(m, node, place));
        let new = Node(m.take(SIZE));
        new.0.set(Word::functor(Atom::RESOURCE_ENTRY, SIZE - 1));
        (new.0 + KEY).write(key);
        (new.0 + TICK).set(entry.get(entry::TICK));
        (new.0 + LEFT).set(left);
        (new.0 + RIGHT).set(right);
        (new.0 + ENTRY).set(word);
        (new.0 + NEWEST).write(newest);
        (new.0 + PRIORITY).write(priority);
        m.assign_cell(self.0, new.word());
    }

    /// The entry need not be there.
    pub fn remove(mut self, m: &mut Machine, key: u64, entry: Entry) {
        let place = (moment(key, entry.get(entry::TICK)), entry.word());
        while let Some(node) = self.root() {
            if node.get(ENTRY) == place.1 {
                let rest = join(m, node.get(LEFT), node.get(RIGHT));
                return m.assign_cell(self.0, rest);
            }
            self = node.side(node.is_before(place));
            if node.get(NEWEST) == place.1 {
                self.remove(m, key, entry);
                return node.refresh(m);
            }
        }
    }

    /// The newest entry that has the key, is due at `now` and is older than `limit`.
    #[inline(always)]
    pub fn newest_due(self, key: u64, now: Word, limit: Entry, steps: isize) -> Result<Option<Entry>, TooDeep> {
        let mut search =
            Search { first: moment(key, Word::ZERO), last: moment(key, now), limit: limit.0.0 as u64, best: 0, steps };
        search.visit(self, key == 0, false);
        if search.steps < 0 { Err(TooDeep) } else { Ok(Entry::of(Word::from_bits(search.best))) }
    }

    /// In a tree whose keys are 0: the earliest tick after `now` of an entry that is newer than `floor` and is `wanted`.
    #[inline(always)]
    pub fn next_tick(self, now: Word, floor: Entry, wanted: &impl Fn(Entry) -> bool) -> Option<Word> {
        let (first, _) = self.first()?;
        let is_next = first.get(TICK).0 > now.0 && wanted(Entry(first.get(ENTRY).addr()));
        if is_next { Some(first.get(TICK)) } else { self.next_wanted_tick(now, floor, wanted) }
    }

    fn next_wanted_tick(self, now: Word, floor: Entry, wanted: &dyn Fn(Entry) -> bool) -> Option<Word> {
        let node = self.root().filter(|node| node.get(NEWEST).addr() > floor.0)?;
        let own = || wanted(Entry(node.get(ENTRY).addr())).then(|| node.get(TICK));
        let is_later = node.get(TICK).0 > now.0;
        let found = is_later.then(|| node.side(false).next_wanted_tick(now, floor, wanted).or_else(own));
        found.flatten().or_else(|| node.side(true).next_wanted_tick(now, floor, wanted))
    }

    /// Adds the entries that are newer than `after`, whose keys are within the bounds, and that are due at `latest`.
    pub fn collect(self, keys: (u64, u64), latest: Word, after: Entry, entries: &mut Vec<Entry>) {
        let Some(node) = self.root().filter(|node| node.get(NEWEST).addr() > after.0) else { return };
        let (from_first, to_last) = (node.get(KEY).0 >= keys.0, node.moment() <= moment(keys.1, latest));
        if from_first {
            node.side(false).collect(keys, latest, after, entries);
        }
        if from_first && to_last && node.get(ENTRY).addr() > after.0 {
            entries.push(Entry(node.get(ENTRY).addr()));
        }
        if to_last {
            node.side(true).collect(keys, latest, after, entries);
        }
    }
}
