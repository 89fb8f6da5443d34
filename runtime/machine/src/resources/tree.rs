//! Balanced trees of entries, in order of a key and then of age. Each node knows the earliest tick beneath it.
//!
//! They are treaps on the heap, changed through the trail. Their depth is logarithmic whatever the order of changes.

use super::entry::Entry;
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::resource::mix;
use tllp_abi::{TAG_MASK, tag};
use tllp_syntax::Atom;

/// A node's fields, in words from its header.
const KEY: usize = 1;
const ENTRY: usize = 2;
const LEFT: usize = 3;
const RIGHT: usize = 4;
const TICK: usize = 5;
const EARLIEST: usize = 6;
const PRIORITY: usize = 7;
const SIZE: usize = 8;

/// Where an entry stands. The key's tag is clear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rank(pub u64, pub Entry);

impl Rank {
    #[inline(always)]
    fn is_before(self, other: Rank) -> bool {
        (self.0 < other.0) | (self.0 == other.0) & (self.1.0.0 < other.1.0.0)
    }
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
    fn rank(self) -> Rank {
        Rank(self.get(KEY).0, Entry(self.get(ENTRY).addr()))
    }

    #[inline(always)]
    fn side(self, is_right: bool) -> Tree {
        Tree(self.0 + LEFT + usize::from(is_right))
    }

    #[inline(always)]
    fn word(self) -> Word {
        Word::pointer(tag::STRUCT, self.0)
    }

    /// True if its earliest tick has changed.
    #[inline(always)]
    fn refresh(self, m: &mut Machine) -> bool {
        let earliest = self.get(TICK).0.min(self.side(false).earliest()).min(self.side(true).earliest());
        let has_changed = earliest != self.get(EARLIEST).0;
        if has_changed {
            m.assign_cell(self.0 + EARLIEST, Word::from_bits(earliest));
        }
        has_changed
    }

    #[inline(always)]
    fn set_side(self, m: &mut Machine, is_right: bool, subtree: Word) -> Word {
        if self.side(is_right).0.get() != subtree {
            m.assign_cell(self.side(is_right).0, subtree);
            self.refresh(m);
        }
        self.word()
    }
}

/// The parts before and after a rank.
fn split(m: &mut Machine, node: Node, rank: Rank) -> (Word, Word) {
    let goes_right = node.rank().is_before(rank);
    let (before, after) = node.side(goes_right).root().map_or((Word::ZERO, Word::ZERO), |child| split(m, child, rank));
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
    fn earliest(self) -> u64 {
        self.root().map_or(u64::MAX, |node| node.get(EARLIEST).0)
    }

    pub fn insert(mut self, m: &mut Machine, rank: Rank, tick: Word) {
        m.program.tree_seed += 1;
        let priority = mix(mix(0, m.program.tree_seed), 0) & !TAG_MASK;
        while let Some(node) = self.root().filter(|node| node.get(PRIORITY).0 > priority) {
            if tick.0 < node.get(EARLIEST).0 {
                m.assign_cell(node.0 + EARLIEST, tick);
            }
            self = node.side(node.rank().is_before(rank));
        }
        let earliest = tick.0.min(self.earliest());
        let (left, right) = self.root().map_or((Word::ZERO, Word::ZERO), |node| split(m, node, rank));
        let new = Node(m.take(SIZE));
        new.0.set(Word::functor(Atom::RESOURCE_ENTRY, SIZE - 1));
        (new.0 + KEY).write(rank.0);
        (new.0 + ENTRY).set(rank.1.word());
        (new.0 + LEFT).set(left);
        (new.0 + RIGHT).set(right);
        (new.0 + TICK).set(tick);
        (new.0 + EARLIEST).write(earliest);
        (new.0 + PRIORITY).write(priority);
        m.assign_cell(self.0, new.word());
    }

    /// True if the tree's earliest tick may have changed.
    pub fn remove(self, m: &mut Machine, rank: Rank) -> bool {
        let Some(node) = self.root() else { return false };
        if node.rank().1 != rank.1 {
            return node.side(node.rank().is_before(rank)).remove(m, rank) && node.refresh(m);
        }
        let rest = join(m, node.get(LEFT), node.get(RIGHT));
        m.assign_cell(self.0, rest);
        true
    }

    /// The last entry that has the rank's key, stands before it, and whose tick is not after `latest`.
    pub fn last_before(mut self, rank: Rank, latest: Word) -> Option<Entry> {
        while let Some(node) = self.root().filter(|node| node.get(EARLIEST).0 <= latest.0) {
            let own = node.rank();
            if own.0 == rank.0 && own.1 < rank.1 {
                if node.side(true).earliest() <= latest.0
                    && let Some(found) = node.side(true).last_before(rank, latest)
                {
                    return Some(found);
                }
                if node.get(TICK).0 <= latest.0 {
                    return Some(own.1);
                }
            }
            self = node.side(own.0 < rank.0);
        }
        None
    }

    /// The first entry that stands after the rank.
    #[inline(always)]
    pub fn first_after(mut self, rank: Rank) -> Option<Rank> {
        let mut first = None;
        while let Some(node) = self.root() {
            let is_after = rank.is_before(node.rank());
            if is_after {
                first = Some(node.rank());
            }
            self = node.side(!is_after);
        }
        first
    }

    pub fn entries(self) -> impl Iterator<Item = Entry> {
        std::iter::successors(self.first_after(Rank(0, Entry::BEFORE_ALL)), move |rank| self.first_after(*rank))
            .map(|rank| rank.1)
    }
}
