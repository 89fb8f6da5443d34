//! What `findall/3` and its kin keep across backtracking.

use super::{Group, det, expect};
use crate::abi::tag;
use crate::memory::{Addr, WORD_BYTES};
use crate::record::recycle;
use crate::{Error, Machine, Result, Word};
use tllp_frontend::atom;

pub static GROUP: Group = Group {
    title: "All solutions",
    rows: &[
        det("$findall_start(List, Bag:int)", start, "Checks that List is a partial list and opens a bag."),
        det("$findall_add(Bag, Term)", add, "Adds a copy of Term."),
        det("$findall_collect(Bag, List:nonvar)", |m, args| collect(m, args[0], args[1], Word::NIL), "Closes the bag."),
        det("$findall_collect(Bag, List, Tail)", |m, args| collect(m, args[0], args[1], args[2]), "Closes the bag."),
        det("$bag_replace(Bag, Term)", replace, "Makes a copy of Term the bag's only item."),
        det("$bag_first(Bag, Term)", first, "Term is the first item. Fails if there is none."),
        det("$check_partial_list(List)", |_, args| expect::partial_list(args[0]).map(|()| true), "Checks an output."),
        det("$new_counter(Counter)", new_counter, "A counter at 0 that backtracking does not reset."),
        det("$add_to_counter(Counter, Step, Count:int)", add_to_counter, "Adds Step, which gives Count."),
    ],
};

/// Memory is charged this many words at a time.
const CHARGE_STEP: usize = 64;
/// How many closed bags keep their buffers for the next use.
const SPARE_BAGS: usize = 8;

/// The answers so far, as the image of a list: collecting them is one pass.
#[derive(Default)]
struct Bag {
    words: Vec<u64>,
    variables: usize,
    /// Where the last list cell's tail is.
    tail: usize,
    charged_words: usize,
    /// The newest choice point when it was opened.
    level: Addr,
}

/// Bags open and close in the order of a stack, and are known by their place on it.
#[derive(Default)]
pub(crate) struct Bags {
    all: Vec<Bag>,
    open: usize,
}

impl Machine {
    /// Closes the bags of the goals that an exception abandons on its way to the choice point `level`.
    pub fn discard_bags(&mut self, level: Addr) {
        let open = &self.bags.all[..self.bags.open];
        self.close_bags(open.iter().rposition(|bag| bag.level < level).map_or(0, |last| last + 1));
    }

    fn close_bags(&mut self, from: usize) {
        for index in from..self.bags.open {
            let bag = &mut self.bags.all[index];
            recycle(&mut bag.words);
            let charged = std::mem::take(&mut bag.charged_words);
            self.refund(charged * WORD_BYTES);
        }
        self.bags.open = from;
        self.bags.all.truncate(from + SPARE_BAGS);
    }
}

#[inline(always)]
fn open_bag(m: &Machine, handle: Word) -> Result<usize> {
    let index = handle.as_int().map(|index| index as usize).filter(|index| *index < m.bags.open);
    index.ok_or_else(|| Error::existence("bag", handle))
}

fn start(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::partial_list(args[0])?;
    m.charge(CHARGE_STEP * WORD_BYTES)?;
    let index = m.bags.open;
    if index == m.bags.all.len() {
        m.bags.all.push(Bag::default());
    }
    let bag = &mut m.bags.all[index];
    (bag.variables, bag.charged_words, bag.level) = (0, CHARGE_STEP, m.b);
    m.bags.open += 1;
    Ok(m.unify(args[1], Word::int(index as i64)))
}

fn add(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (index, room) = (open_bag(m, args[0])?, m.image_room());
    let bag = &mut m.bags.all[index];
    let cell = bag.words.len();
    let push_cell = |words: &mut Vec<u64>| words.extend_from_slice(&[args[1].0, Word::NIL.0]);
    bag.variables = m.scratch.encoder.encode(&mut bag.words, 0, bag.variables, room, push_cell)?.variables;
    if cell > 0 {
        bag.words[bag.tail] = Word::pointer(tag::LIST, Addr::NULL + cell).0;
    }
    bag.tail = cell + 1;
    if bag.words.len() > bag.charged_words {
        let words = bag.words.len() - bag.charged_words + CHARGE_STEP;
        m.charge(words * WORD_BYTES)?;
        m.bags.all[index].charged_words += words;
    }
    Ok(true)
}

/// The bag's items on the heap, as a list that ends in `tail`.
fn contents(m: &mut Machine, index: usize, tail: Word) -> Result<Word> {
    let bag = &mut m.bags.all[index];
    if bag.words.is_empty() {
        return Ok(tail);
    }
    let (words, variables, last) = (std::mem::take(&mut bag.words), bag.variables, bag.tail);
    let start = m.restore_image(&words, variables);
    m.bags.all[index].words = words;
    let start = start?;
    (start + last).set(tail);
    Ok(Word::pointer(tag::LIST, start))
}

fn collect(m: &mut Machine, handle: Word, list: Word, tail: Word) -> Result<bool> {
    let index = open_bag(m, handle)?;
    // The answers move to the heap, so they must not count twice.
    let charged = std::mem::take(&mut m.bags.all[index].charged_words);
    m.refund(charged * WORD_BYTES);
    let items = contents(m, index, tail);
    m.close_bags(index);
    Ok(m.unify(list, items?))
}

fn replace(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let index = open_bag(m, args[0])?;
    let bag = &mut m.bags.all[index];
    bag.words.clear();
    bag.variables = 0;
    add(m, args)
}

fn first(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let index = open_bag(m, args[0])?;
    let item = match m.bags.all[index].words.first().map(|word| Word(*word)) {
        Some(item) if item.is_immediate() => Some(item),
        _ => contents(m, index, Word::NIL)?.as_cons().map(|(item, _)| item),
    };
    Ok(item.is_some_and(|item| m.unify(args[1], item)))
}

/// A counter lives on the heap, so that a cut leaves nothing to clean up. The optimiser never sees inside it.
fn new_counter(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let counter = m.compound(atom!("$counter"), &[Word::ZERO]);
    Ok(m.unify(args[0], counter))
}

fn add_to_counter(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let cell = args[0].as_compound().map(|(_, args)| args.first).filter(|cell| m.is_on_heap(*cell));
    let cell = cell.ok_or_else(|| Error::expected("counter", args[0]))?;
    let count = Word::int(cell.get().int_value().wrapping_add(expect::integer(args[1])?));
    cell.set(count);
    Ok(m.unify(args[2], count))
}
