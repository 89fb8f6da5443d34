//! What `findall/3` and its kin keep across backtracking.

use crate::encoding::recycle;
use crate::memory::Addr;
use crate::state::bookkeeping::Bag;
use crate::{Error, Machine, Result, Word};
use tllp_abi::{WORD_BYTES, tag};
use tllp_syntax::{Atom, atom};

/// Memory is charged this many words at a time.
const CHARGE_STEP: usize = 64;
/// How many closed bags keep their buffers for the next use.
const SPARE_BAGS: usize = 8;

/// A number that is changed without the trail. It lives on the heap, so that a cut leaves nothing to clean up.
pub fn new_counter(m: &mut Machine) -> Word {
    m.compound(counter_name(), &[Word::ZERO])
}

pub(crate) fn counter_name() -> Atom {
    atom!(system "$counter")
}

/// Closes the bags of the goals that an exception abandons on its way to the choice point `level`.
pub(crate) fn discard_bags(m: &mut Machine, level: Addr) {
    let open = &m.bags.all[..m.bags.open];
    close_bags(m, open.iter().rposition(|bag| bag.level < level).map_or(0, |last| last + 1));
}

#[inline(always)]
fn close_bags(m: &mut Machine, from: usize) {
    for index in from..m.bags.open {
        let bag = &mut m.bags.all[index];
        recycle(&mut bag.words);
        let charged = std::mem::take(&mut bag.charged_words);
        m.refund(charged * WORD_BYTES);
    }
    m.bags.open = from;
    if m.bags.all.len() > from + SPARE_BAGS {
        m.bags.all.truncate(from + SPARE_BAGS);
    }
}

#[inline(always)]
fn open_bag(m: &Machine, handle: Word) -> Result<usize> {
    let index = handle.as_int().map(|index| index as usize).filter(|index| *index < m.bags.open);
    index.ok_or_else(|| Error::existence("bag", handle))
}

/// Opens a bag, and gives its handle.
pub fn open(m: &mut Machine) -> Result<Word> {
    let index = m.bags.open;
    if index < SPARE_BAGS {
        m.charge_regardless(CHARGE_STEP * WORD_BYTES);
    } else {
        m.charge(CHARGE_STEP * WORD_BYTES)?;
    }
    if index == m.bags.all.len() {
        m.bags.all.push(Bag::default());
    }
    let bag = &mut m.bags.all[index];
    (bag.variables, bag.charged_words, bag.level, bag.has_wrapped) = (0, CHARGE_STEP, m.b, false);
    m.bags.open += 1;
    Ok(Word::int(index as i64))
}

/// Adds a copy of the term.
#[inline]
pub fn add(m: &mut Machine, handle: Word, term: Word) -> Result<()> {
    let index = open_bag(m, handle)?;
    let (wrapped, room) = if term.is_immediate() { (None, 0) } else { (m.wrapped(term)?, m.record_room()) };
    let (bag, term) = (&mut m.bags.all[index], wrapped.unwrap_or(term));
    bag.has_wrapped |= wrapped.is_some();
    let cell = bag.words.len();
    if term.is_immediate() {
        bag.words.push(term.0);
        bag.words.push(Word::NIL.0);
    } else {
        let push_cell = |words: &mut Vec<u64>| {
            words.push(term.0);
            words.push(Word::NIL.0);
        };
        bag.variables = m.scratch.encoder.encode(&mut bag.words, 0, bag.variables, room, push_cell)?.variables;
    }
    if cell > 0 {
        bag.words[bag.tail] = Word::pointer(tag::LIST, Addr::NULL + cell).0;
    }
    bag.tail = cell + 1;
    if bag.words.len() > bag.charged_words {
        let words = bag.words.len() - bag.charged_words + CHARGE_STEP;
        m.charge(words * WORD_BYTES)?;
        m.bags.all[index].charged_words += words;
    }
    Ok(())
}

/// The bag's items on the heap, as a list that ends in `tail`.
fn contents(m: &mut Machine, index: usize, tail: Word, is_closing: bool) -> Result<Word> {
    let bag = &mut m.bags.all[index];
    if bag.words.is_empty() {
        return Ok(tail);
    }
    let (mut words, variables, last) = (std::mem::take(&mut bag.words), bag.variables, bag.tail);
    let start = if is_closing { m.move_record(&mut words, variables) } else { m.restore_record(&words, variables) };
    m.bags.all[index].words = words;
    let start = start?;
    let mut item = Some(start).filter(|_| m.bags.all[index].has_wrapped);
    while let Some(cell) = item {
        cell.set(m.unwrapped(cell.get())?);
        item = (cell + 1 != start + last).then(|| (cell + 1).get().addr());
    }
    (start + last).set(tail);
    Ok(Word::pointer(tag::LIST, start))
}

/// Closes the bag, and gives its items as a list that ends in `tail`.
pub fn collect(m: &mut Machine, handle: Word, tail: Word) -> Result<Word> {
    let index = open_bag(m, handle)?;
    // The answers move to the heap, so they must not count twice.
    let charged = std::mem::take(&mut m.bags.all[index].charged_words);
    m.refund(charged * WORD_BYTES);
    let items = contents(m, index, tail, true);
    close_bags(m, index);
    items
}

/// Makes a copy of the term the bag's only item.
pub fn replace(m: &mut Machine, handle: Word, term: Word) -> Result<()> {
    let index = open_bag(m, handle)?;
    let bag = &mut m.bags.all[index];
    if let [only, _] = &mut bag.words[..]
        && term.is_immediate()
    {
        *only = term.0;
        return Ok(());
    }
    bag.words.clear();
    bag.variables = 0;
    add(m, handle, term)
}

/// The bag's first item if it is a small integer, or else that item's first argument if it is one.
#[inline]
pub fn leading_integer(m: &Machine, handle: Word) -> Result<Option<i64>> {
    let words = &m.bags.all[open_bag(m, handle)?].words;
    let Some(item) = words.first().map(|word| Word::from_bits(*word)) else { return Ok(None) };
    Ok(if item.tag() == tag::STRUCT {
        let functor = item.addr_in(Addr::of(words));
        (functor.get().header_size() > 0).then(|| (functor + 1).get().as_int()).flatten()
    } else {
        item.as_int()
    })
}

#[inline]
pub fn first(m: &mut Machine, handle: Word) -> Result<Option<Word>> {
    let index = open_bag(m, handle)?;
    Ok(match m.bags.all[index].words.first().map(|word| Word::from_bits(*word)) {
        Some(item) if item.is_immediate() => Some(item),
        _ => contents(m, index, Word::NIL, false)?.as_cons().map(|(item, _)| item),
    })
}
