//! Looking at the resources without consuming any.

use super::clock::{clock_word, now};
use super::entry::{Entry, last_hidden};
use super::table::{agenda, all_sets};
use super::tree::Tree;
use crate::state::bookkeeping::ResourceSet;
use crate::word::NO_SLACK;
use crate::{Error, Machine, Result, Word, compare};
use tllp_abi::resource::{entry, kind};
use tllp_abi::{Class, global};
use tllp_syntax::Atom;

/// At least those that are visible, and where that is quick to tell, no more.
fn entries(m: &Machine, set: &ResourceSet) -> Vec<Entry> {
    let index = set.widest_index();
    if index.has_keys() {
        return index.entries();
    }
    let mut entries: Vec<Entry> = index.chain(index.table_cell()).take_while(|entry| *entry > last_hidden(m)).collect();
    index.tree().collect((0, 0), NO_SLACK, last_hidden(m), &mut entries);
    entries
}

/// The visible bounded entries that are usable now or later.
fn state(m: &Machine) -> Vec<Entry> {
    let may_be_bounded = all_sets(m).filter(|set| set.expected.classes.has_bounded() || set.irregularities() != 0);
    let counts = |entry: &Entry| match entry.class() {
        Class::Always => false,
        class => (class == Class::From || entry.tick() >= now(m)) && entry.is_visible(m),
    };
    may_be_bounded.flat_map(|set| entries(m, set)).filter(counts).collect()
}

#[inline(always)]
pub(crate) fn next_delay(m: &Machine) -> Option<Word> {
    if !m.program.assumptions.agenda {
        return next_delay_without_agenda(m);
    }
    let (mut first, floor) = (i64::MAX, last_hidden(m));
    for tree in m.program.agendas.iter().copied().map(Tree).chain([agenda(m)]) {
        if !tree.is_empty()
            && let Some(tick) = tree.next_tick(clock_word(m), floor, &|entry| entry.is_visible(m))
        {
            first = first.min(tick.int_value());
        }
    }
    for slot in global::SHORT_AGENDA {
        if let Some(entry) = Entry::of(m.global(slot).get())
            && (now(m) + 1..first).contains(&entry.tick())
            && entry.is_linked()
            && entry.is_visible(m)
        {
            first = entry.tick();
        }
    }
    (first != i64::MAX).then(|| Word::int(first - now(m)))
}

#[cold]
fn next_delay_without_agenda(m: &Machine) -> Option<Word> {
    state(m).into_iter().map(|entry| entry.tick() - now(m)).filter(|delay| *delay > 0).min().map(Word::int)
}

pub(crate) fn current_resources(m: &mut Machine) -> Result<Word> {
    let mut formulas = state(m).into_iter().map(|entry| formula(m, entry)).collect::<Result<Vec<Word>>>()?;
    formulas.sort_by(|a, b| compare(*a, *b));
    m.list(&formulas)
}

fn formula(m: &mut Machine, entry: Entry) -> Result<Word> {
    let key = m.predicates[entry.pred()].key;
    let mut formula = match key.arity as usize {
        0 => key.name.into(),
        arity => m.compound_of(key.name, (0..arity).map(|position| (entry.args() + position).get()))?,
    };
    if key.module != Atom::USER {
        formula = m.compound(Atom::COLON, &[key.module.into(), formula]);
    }
    if entry.get(entry::CLOSURE) != Word::ZERO || entry.has_flag(kind::HAS_SIBLINGS) {
        return Err(
            Error::domain("resource_fact", formula).with_message("the state holds a rule or a choice with this head")
        );
    }
    m.ensure_room(entry::ARGS)?;
    if entry.class() == Class::From {
        formula = m.compound(Atom::BOX, &[formula]);
    }
    let delay = entry.tick() - now(m);
    Ok(if delay > 0 { m.compound(Atom::DELAY, &[formula, Word::int(delay)]) } else { formula })
}
