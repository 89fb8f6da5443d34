//! Adding a predicate's entries to all its indexes, and taking them away.

use super::changed_keys::{may_be_in_key, note_keys};
use super::changes::note_change;
use super::clock::{current_slack, now};
use super::entry::{Entry, resource_set};
use super::index::{FIRST_BUCKETS, OPEN_KEY};
use super::keys::fill_openings;
use super::tree::Tree;
use crate::memory::Addr;
use crate::memory::kept::keep;
use crate::state::bookkeeping::{Index, ResourceSet};
use crate::{Machine, PredId, Word};
use tllp_abi::resource::{NEAR_TICKS, cell, entry, entry_header, entry_size, irregular, kind, link, link_at, misfit};
use tllp_abi::{Class, ResourcePlan, SCRATCH, global};

/// A table that has just grown gets one credit for this many buckets, and so is looked at when it is half full.
const BUCKETS_PER_CREDIT: usize = 16;
/// A `#` entry that is not yet due joins a chain only if that is shorter than this.
const LONGEST_WAITING_CHAIN: usize = 32;

impl ResourceSet {
    #[inline(always)]
    pub(super) fn irregularities(&self) -> i64 {
        (self.cells + cell::IRREGULAR).get().int_value()
    }

    #[inline(always)]
    pub(super) fn mark_irregular(&self, how: i64) {
        (self.cells + cell::IRREGULAR).set(Word::int(self.irregularities() | how));
    }

    #[inline(always)]
    pub(super) fn may_have_unlimited(&self) -> bool {
        self.expected.classes.has(Class::Always) || self.irregularities() & irregular::UNEXPECTED != 0
    }

    #[inline(always)]
    fn has_trees(&self) -> bool {
        self.irregularities() & irregular::IN_TREES != 0
    }

    /// The one on the fewest arguments.
    #[inline(always)]
    pub(super) fn widest_index(&self) -> &Index {
        &self.indexes[self.narrowest_first[self.indexes.len() - 1]]
    }

    /// The tree of the index without keys, which serves as the agenda of its entries.
    #[inline(always)]
    fn tree_by_tick(&self) -> Option<Tree> {
        Some(self.widest_index()).filter(|index| index.mask == 0).map(Index::tree)
    }

    #[inline(always)]
    fn credit(&self) -> i64 {
        (self.cells + cell::CREDIT).get().int_value()
    }

    #[inline(always)]
    fn set_credit(&self, credit: i64) {
        (self.cells + cell::CREDIT).set(Word::int(credit));
    }
}

/// `cells` are the predicate's globals.
pub(crate) fn install_resources(m: &mut Machine, plan: &ResourcePlan, cells: Addr) {
    let (pred, masks, by_tick) = (PredId(plan.pred.index()), &plan.indexes, plan.by_tick);
    let (arity, width) = (plan.arity as usize, plan.width());
    // The name of a structure alone tells less than any other key.
    let names = plan.openings.iter().fold(0, |names, opening| names | 1 << opening.first);
    let weight = |mask: u32| mask.count_ones() + (mask & !names).count_ones();
    let on = |wanted| (0..masks.len()).filter(move |index| weight(masks[*index]) == wanted);
    let window = |at| plan.window(at).map(|window| (window, cells + plan.cells_of(at + 1) - window.cells));
    let index = |at| Index {
        number: at,
        mask: masks[at],
        by_tick,
        window: window(at),
        cells: cells + plan.cells_of(at),
        link: link_at(width, at),
    };
    let set = keep(ResourceSet {
        arity,
        openings: plan.openings.clone(),
        width,
        expected: plan.expected,
        indexes: (0..masks.len()).map(index).collect(),
        narrowest_first: (0..=2 * u32::BITS).rev().flat_map(on).collect(),
        cells,
    });
    m.predicates[pred].resources = Some(set);
    m.program.resource_sets.push(set);
    make_tables(m, set);
}

#[cold]
fn make_tables(m: &mut Machine, set: &ResourceSet) {
    // The first few collisions are chance.
    set.set_credit((FIRST_BUCKETS / BUCKETS_PER_CREDIT / 2) as i64);
    set.indexes.iter().filter(|index| index.has_keys()).for_each(|index| index.make_table(m));
}

/// Growth can be undone by backtracking, so it is paid for with credit that cannot: however a search goes, looking at
/// the tables costs a constant for each collision.
#[cold]
fn lay_out_tables(m: &mut Machine, set: &ResourceSet) {
    let (mut looked_at, mut any_grown) = (0, false);
    for index in set.indexes.iter().filter(|index| index.has_keys()) {
        let (size, has_grown) = index.lay_out(m);
        (looked_at, any_grown) = (looked_at.max(size), any_grown | has_grown);
    }
    // Collisions that a larger table would not cure may go on for ever.
    set.set_credit(if any_grown { looked_at / BUCKETS_PER_CREDIT } else { looked_at / 2 } as i64);
}

pub(super) fn all_sets(m: &Machine) -> impl Iterator<Item = &'static ResourceSet> {
    m.program.resource_sets.iter().copied()
}

/// Code that was compiled with no `@` in sight ignores ticks, so from now on it must leave resources alone.
pub(crate) fn expect_ticks(m: &mut Machine) {
    if !std::mem::replace(&mut m.program.assumptions.timed, true) {
        all_sets(m).for_each(|set| set.mark_irregular(irregular::UNEXPECTED));
    }
}

/// The same for `!` and `&`.
pub(super) fn expect_restrictions(m: &mut Machine) {
    if !std::mem::replace(&mut m.program.assumptions.restricts, true) {
        all_sets(m).for_each(|set| set.mark_irregular(irregular::UNEXPECTED));
    }
}

/// The same for a compound term that is about to be changed in place.
#[inline(always)]
pub fn expect_change(m: &mut Machine, term: Word) {
    if may_be_in_key(m, term) && !std::mem::replace(&mut m.program.has_changed_keys, true) {
        all_sets(m).for_each(|set| set.mark_irregular(irregular::UNEXPECTED));
    }
}

#[inline(always)]
pub(super) fn agenda(m: &Machine) -> Tree {
    Tree(m.global(global::AGENDA))
}

/// What an entry is made from.
#[derive(Clone, Copy)]
pub(super) struct NewEntry {
    pub pred: PredId,
    pub class: Class,
    pub tick: i64,
    pub args: Addr,
    pub closure: Word,
    pub sibling: Option<Entry>,
}

/// The scratch registers hold the arguments, the closure or 0, the sibling or 0, and the delay.
pub(crate) fn add_resource_from_scratch(m: &mut Machine, pred: PredId, class: Class) -> Word {
    let args = m.x(SCRATCH);
    let extras = args + resource_set(m, pred).arity;
    let (closure, sibling, tick) =
        (extras.get(), Entry::of((extras + 1).get()), now(m) + (extras + 2).get().int_value());
    add_resource(m, NewEntry { pred, class, tick, args, closure, sibling }).word()
}

#[inline(always)]
pub(super) fn add_resource(m: &mut Machine, new: NewEntry) -> Entry {
    let set = resource_set(m, new.pred);
    if set.indexes[set.narrowest_first[0]].lacks_table() {
        make_tables(m, set);
    }
    if set.credit() < 0 {
        lay_out_tables(m, set);
    }
    let added = Entry(m.take(entry_size(set.width, set.indexes.len())));
    added.0.set(Word::of(entry_header(set.width, set.indexes.len())));
    (added.0 + entry::KIND).set(Word::of(kind::of(new.pred.0, new.class, 0)));
    (added.0 + entry::TICK).set(if new.class == Class::Always { Word::ZERO } else { Word::int(new.tick) });
    (added.0 + entry::CLOSURE).set(new.closure);
    (added.0 + entry::SIBLING).set(Word::ZERO);
    (added.0 + entry::OFFERED).set(Word::ZERO);
    for position in 0..set.arity {
        (added.args() + position).set((new.args + position).get().deref());
    }
    fill_openings(&set.openings, added.args(), Some(misfit));
    if m.program.assumptions.mutable_terms {
        note_keys(m, set, added.args());
    }
    let is_too_far = set.expected.are_near && new.tick > now(m) + NEAR_TICKS;
    if is_too_far || !set.expected.classes.has(new.class) || new.closure != Word::ZERO && !set.expected.closures {
        set.mark_irregular(irregular::UNEXPECTED);
    }
    for index in &set.indexes {
        link_newest(m, set, index, added);
    }
    schedule(m, added);
    note_change(m, added);
    if let Some(sibling) = new.sibling {
        (added.0 + entry::SIBLING).set(Entry::of(sibling.get(entry::SIBLING)).unwrap_or(sibling).word());
        m.assign_cell(sibling.0 + entry::SIBLING, added.word());
        [added, sibling].into_iter().for_each(|member| set_flag(m, member, kind::HAS_SIBLINGS));
    }
    added
}

/// For an entry that has just been linked, and that may not be due yet.
#[inline(always)]
pub(crate) fn schedule(m: &mut Machine, added: Entry) {
    if added.tick() > now(m) {
        // The few that fit on the short agenda cannot crowd a chain.
        match if resource_set(m, added.pred()).has_trees() { None } else { free_slot(m) } {
            Some(slot) => m.assign_cell(slot, added.word()),
            None => schedule_among_many(m, added),
        }
    }
}

#[inline(never)]
fn schedule_among_many(m: &mut Machine, added: Entry) {
    let set = resource_set(m, added.pred());
    if added.class() == Class::From && is_crowded(set, added) {
        if !set.has_trees() {
            m.program.agendas.extend(set.tree_by_tick().map(|tree| tree.0));
            set.mark_irregular(irregular::IN_TREES);
        }
        set_flag(m, added, kind::IN_TREES);
        for index in &set.indexes {
            let own = added.0 + index.link;
            index.unlink(m, added);
            (own + link::HASH).write(index.tree_key(added.args()));
            (own + link::BACK).set(Word::reference(own + link::NEXT));
            (own + link::NEXT).set(Word::ZERO);
        }
        enter_trees(m, set, added);
    }
    if m.program.assumptions.agenda {
        enter_agenda(m, set, added);
    }
}

#[inline(always)]
fn set_flag(m: &mut Machine, entry: Entry, flag: i64) {
    m.assign_cell(entry.0 + entry::KIND, Word::int(entry.get(entry::KIND).int_value() | flag));
    let set = resource_set(m, entry.pred());
    if !(if flag == kind::HAS_SIBLINGS { set.expected.siblings } else { set.expected.special }) {
        set.mark_irregular(irregular::UNEXPECTED);
    }
}

/// Takes an entry that is first in its chains.
fn is_crowded(set: &ResourceSet, added: Entry) -> bool {
    let is_long =
        |index| std::iter::successors(Some(added), |entry| entry.next(index)).nth(LONGEST_WAITING_CHAIN).is_some();
    set.has_trees() || set.indexes.iter().any(is_long)
}

#[inline(always)]
fn link_newest(m: &mut Machine, set: &ResourceSet, index: &Index, added: Entry) {
    let own = added.0 + index.link;
    if !index.has_keys() {
        (own + link::HASH).write(0);
        return index.link_new(m, added, index.table_cell());
    }
    let hash = index.hash_of_entry(added);
    (own + link::HASH).write(hash.unwrap_or(OPEN_KEY));
    let Some(hash) = hash else {
        set.mark_irregular(irregular::open(index.number));
        return index.link_new(m, added, index.open_chain());
    };
    let bucket = index.bucket(hash);
    if Entry::of(bucket.get()).is_some_and(|first| first.hash(index) != hash) {
        set.set_credit(set.credit() - 1);
    }
    index.link_new(m, added, bucket);
}

#[inline(always)]
fn free_slot(m: &Machine) -> Option<Addr> {
    let now = now(m);
    for slot in global::SHORT_AGENDA {
        // One that is not yet due has hardly been consumed.
        if Entry::of(m.global(slot).get()).is_none_or(|old| old.tick() <= now && !old.is_linked()) {
            return Some(m.global(slot));
        }
    }
    None
}

fn enter_agenda(m: &mut Machine, set: &ResourceSet, entry: Entry) {
    if entry.has_flag(kind::IN_TREES) && set.tree_by_tick().is_some() {
        return;
    }
    set_flag(m, entry, kind::ON_AGENDA);
    agenda(m).insert(m, 0, entry);
}

/// An entry in the trees counts as linked while its first link points to itself.
fn enter_trees(m: &mut Machine, set: &ResourceSet, entry: Entry) {
    m.assign_cell(set.cells + cell::TREES_CHANGED, Word::ZERO);
    m.assign_cell(entry.0 + entry::FIRST_LINK + link::NEXT, entry.word());
    for index in &set.indexes {
        index.tree().insert(m, entry.hash(index), entry);
    }
}

fn leave_trees(m: &mut Machine, set: &ResourceSet, entry: Entry) {
    m.assign_cell(set.cells + cell::TREES_CHANGED, Word::ZERO);
    m.assign_cell(entry.0 + entry::FIRST_LINK + link::NEXT, Word::ZERO);
    for index in &set.indexes {
        index.tree().remove(m, entry.hash(index), entry);
    }
}

/// Takes one entry away, and tells nobody.
#[inline(always)]
pub(crate) fn unlink(m: &mut Machine, entry: Entry) {
    let set = resource_set(m, entry.pred());
    if entry.has_flag(kind::ON_AGENDA) {
        agenda(m).remove(m, 0, entry);
    }
    if entry.has_flag(kind::IN_TREES) {
        return leave_trees(m, set, entry);
    }
    for index in &set.indexes {
        index.unlink(m, entry);
    }
}

/// Takes back the latest consumption of one entry, which came after the cell at `since` was made.
pub(super) fn relink(m: &mut Machine, entry: Entry, since: Addr) {
    let set = resource_set(m, entry.pred());
    if entry.has_flag(kind::IN_TREES) {
        enter_trees(m, set, entry);
    } else {
        set.indexes.iter().for_each(|index| index.relink(m, entry, since));
    }
    if m.program.assumptions.agenda && entry.tick() > now(m) {
        match free_slot(m) {
            Some(slot) => m.assign_cell(slot, entry.word()),
            None => enter_agenda(m, set, entry),
        }
    }
}

/// Consumes the entry unless it is unlimited.
#[inline(always)]
pub(crate) fn use_up(m: &mut Machine, entry: Entry) {
    if entry.class() != Class::Always {
        consume(m, entry);
    }
}

/// Consumes a bounded entry with its siblings.
#[inline]
pub(crate) fn consume(m: &mut Machine, entry: Entry) {
    let mut member = entry;
    loop {
        unlink(m, member);
        note_change(m, member);
        if member.0 < m.global(global::LOGGER).get().addr() {
            let log = m.cons(member.word(), m.global(global::LOG).get());
            m.assign_cell(m.global(global::LOG), log);
        }
        match Entry::of(member.get(entry::SIBLING)) {
            Some(next) if next != entry => member = next,
            _ => return,
        }
    }
}

/// Takes an entry out of scope. False if it had to be used and was not.
#[inline(always)]
pub(crate) fn remove_resource(m: &mut Machine, entry: Entry) -> bool {
    if !entry.is_linked() {
        return true;
    }
    let may_go = entry.class() == Class::Always || entry.is_absorbed_by(current_slack(m));
    if may_go {
        // No `&` that is running is newer than a scope that ends, so nothing is logged.
        consume(m, entry);
    }
    may_go
}
