//! Stable sorting in the standard order.
//!
//! A long list is sorted a *column* at a time. A column has what stands at one place in each item, turned into integers
//! that keep its order. Only items that tie go on to the next place, and what no integer can order is compared as terms.

use smallvec::SmallVec;
use std::cmp::Ordering;
use tllp_abi::tag;
use tllp_machine::{Machine, Word};
use tllp_syntax::Atom;

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: Word,
    pub item: Word,
}

/// Up to this many entries, comparing them is quicker than making columns.
const FEW: usize = 12;
/// How many columns one item may be in. It bounds the recursion, and the work on cyclic terms.
const MOST_COLUMNS: usize = 48;
/// How many bytes of a text go into one column. The lowest bits tell how many there are, and whether more follow.
const TEXT_STEP: usize = 7;
const LENGTH_BITS: u32 = 4;

/// The steps from an item to one of its subterms: which argument, and of how many.
type Path = SmallVec<[(u32, u32); 8]>;

/// What all the terms of a column are.
#[derive(Clone, Copy, PartialEq)]
enum Column {
    Integers,
    /// Floats, with small integers if the dialect orders them together.
    Numbers,
    Atoms,
    Strings,
    Compounds(Atom, usize),
    Mixed,
}

struct Sorter<'a> {
    m: &'a Machine,
    /// The arguments that lead from an item to its key.
    to_key: &'a [usize],
}

/// Each entry's key must be the subterm of its item that `to_key` leads to. Afterwards the keys mean nothing.
pub fn standard_order(m: &Machine, entries: &mut [Entry], to_key: &[usize]) {
    if entries.iter().all(|entry| entry.key.tag() == tag::INT) {
        return integer_order(entries);
    }
    let sorter = Sorter { m, to_key };
    match kind_of(entries[0].key) {
        _ if entries.len() > FEW && entries.is_sorted_by(|a, b| m.compare(a.key, b.key).is_le()) => {}
        Column::Atoms if entries.len() > 3 && sorter.column(entries) == Column::Atoms => {
            sorter.sort_texts(entries, &Path::new(), 0, MOST_COLUMNS)
        }
        _ if entries.len() <= FEW => merge_sort(entries, &|a, b| m.compare(a, b)),
        _ => sorter.sort(entries, Path::new(), MOST_COLUMNS),
    }
}

/// The key of an item.
#[inline(always)]
pub fn key_of(item: Word, to_key: &[usize]) -> Word {
    let mut key = item;
    for index in to_key {
        key = argument(key, *index);
    }
    key
}

#[inline(always)]
fn argument(term: Word, index: usize) -> Word {
    term.as_compound().map_or(term, |(_, args)| args.get(index))
}

impl Sorter<'_> {
    /// The keys are known to be identical up to the place that the path leads to.
    fn sort(&self, entries: &mut [Entry], mut path: Path, mut columns: usize) {
        while entries.len() > FEW && columns > 0 {
            columns -= 1;
            self.load(entries, &path);
            match self.column(entries) {
                Column::Compounds(_, arity @ 1..) => path.push((0, arity as u32)),
                Column::Integers => return self.sort_ties(entries, |ties| self.sort_after(ties, &path, columns)),
                Column::Atoms | Column::Strings => return self.sort_texts(entries, &path, 0, columns),
                Column::Numbers => {
                    rank(entries, number_rank);
                    return self.sort_ties(entries, |ties| self.compare(ties));
                }
                _ if are_alike(entries) => return self.sort_after(entries, &path, columns),
                _ => {
                    rank(entries, |term| self.m.rough_order(term));
                    if are_alike(entries) {
                        break;
                    }
                    return self.sort_ties(entries, |ties| self.sort(ties, path.clone(), columns));
                }
            }
        }
        self.compare(entries);
    }

    /// Goes on with what follows the subterm at the path, if anything does.
    fn sort_after(&self, entries: &mut [Entry], path: &Path, columns: usize) {
        if let Some(last) = path.iter().rposition(|(index, arity)| index + 1 < *arity) {
            let mut next = Path::from_slice(&path[..=last]);
            next[last].0 += 1;
            self.sort(entries, next, columns);
        }
    }

    /// The column has been loaded, and its texts are alike in their first `offset` bytes.
    fn sort_texts(&self, entries: &mut [Entry], path: &Path, offset: usize, columns: usize) {
        rank(entries, |term| match (term.as_atom(), term.as_string()) {
            (Some(atom), _) if offset == 0 => text_rank(atom.prefix(), atom.name().len()),
            (_, Some(text)) if offset == 0 => text_rank(text.prefix(), text.len()),
            (atom, text) => {
                let rest = &text.as_deref().or(atom.map(Atom::name)).unwrap_or_default().as_bytes()[offset..];
                text_rank(prefix(rest), rest.len())
            }
        });
        self.sort_ties(entries, |ties| {
            if ties[0].key.int_value() as usize % (1 << LENGTH_BITS) <= TEXT_STEP {
                self.sort_after(ties, path, columns);
            } else if ties.len() > FEW && columns > 0 {
                self.load(ties, path);
                self.sort_texts(ties, path, offset + TEXT_STEP, columns - 1);
            } else {
                self.compare(ties);
            }
        });
    }

    /// Sorts by the integers that stand for the keys, and hands on each run of two or more that tie.
    #[inline(always)]
    fn sort_ties(&self, entries: &mut [Entry], mut decide: impl FnMut(&mut [Entry])) {
        integer_order(entries);
        for ties in entries.chunk_by_mut(|a, b| a.key == b.key) {
            if ties.len() > 1 {
                decide(ties);
            }
        }
    }

    fn compare(&self, entries: &mut [Entry]) {
        self.load(entries, &[]);
        merge_sort(entries, &|a, b| self.m.compare(a, b));
    }

    fn load(&self, entries: &mut [Entry], path: &[(u32, u32)]) {
        for entry in entries {
            entry.key = key_of(entry.item, self.to_key);
            for (index, _) in path {
                entry.key = argument(entry.key, *index as usize);
            }
        }
    }

    fn column(&self, entries: &[Entry]) -> Column {
        let mut column = kind_of(entries[0].key);
        for entry in entries {
            match (column, kind_of(entry.key)) {
                (known, own) if known == own => {}
                (Column::Integers | Column::Numbers, Column::Integers | Column::Numbers)
                    if self.m.dialect().is_swi() =>
                {
                    column = Column::Numbers
                }
                _ => return Column::Mixed,
            }
        }
        column
    }
}

fn are_alike(entries: &[Entry]) -> bool {
    entries.iter().all(|entry| entry.key == entries[0].key)
}

#[inline(always)]
fn kind_of(term: Word) -> Column {
    match (term.as_compound(), term.as_atom()) {
        (Some((name, args)), _) => Column::Compounds(name, args.len()),
        // These may have the text of another atom.
        (_, Some(name)) if name == Atom::NIL || name == Atom::QUOTED_NIL || name.is_internal() => Column::Mixed,
        (_, Some(_)) => Column::Atoms,
        _ if term.tag() == tag::INT => Column::Integers,
        _ if term.is_string() => Column::Strings,
        _ if term.as_float().is_some() => Column::Numbers,
        _ => Column::Mixed,
    }
}

#[inline(always)]
fn rank(entries: &mut [Entry], of: impl Fn(Word) -> i64) {
    for entry in entries {
        entry.key = Word::int(of(entry.key));
    }
}

/// It drops the last bits, so numbers that tie may differ.
#[inline(always)]
fn number_rank(number: Word) -> i64 {
    let value = number.as_float().unwrap_or(number.int_value() as f64);
    let bits = value.to_bits() as i64;
    if value.is_nan() {
        Word::MIN_INT
    } else {
        (if bits < 0 { bits ^ i64::MAX } else { bits }) >> Word::MAX_INT.leading_zeros()
    }
}

#[inline(always)]
fn text_rank(prefix: u64, length: usize) -> i64 {
    (prefix >> u8::BITS << LENGTH_BITS) as i64 | length.min(TEXT_STEP + 1) as i64
}

/// As [`Atom::prefix`].
#[inline(always)]
fn prefix(text: &[u8]) -> u64 {
    match text.first_chunk() {
        Some(first) => u64::from_be_bytes(*first),
        None => text.iter().rfold(0, |later, byte| later >> u8::BITS | u64::from(*byte) << (u64::BITS - u8::BITS)),
    }
}

#[inline(never)]
pub fn integer_order(entries: &mut [Entry]) {
    entries.sort_by_key(|entry| entry.key.int_value());
}

/// Stable, and linear on sorted input. The standard library's sort may panic on an order that is not total, and
/// that of cyclic terms is not.
#[inline(always)]
pub fn merge_sort(entries: &mut [Entry], order: &impl Fn(Word, Word) -> Ordering) {
    merge_with(entries, &mut Vec::new(), order);
}

fn merge_with(entries: &mut [Entry], spare: &mut Vec<Entry>, order: &impl Fn(Word, Word) -> Ordering) {
    const SHORT: usize = 8;
    if entries.len() <= SHORT {
        for unsorted in 1..entries.len() {
            let (moved, mut place) = (entries[unsorted], unsorted);
            while place > 0 && order(moved.key, entries[place - 1].key).is_lt() {
                entries[place] = entries[place - 1];
                place -= 1;
            }
            entries[place] = moved;
        }
        return;
    }
    let middle = entries.len() / 2;
    merge_with(&mut entries[..middle], spare, order);
    merge_with(&mut entries[middle..], spare, order);
    if order(entries[middle].key, entries[middle - 1].key).is_ge() {
        return;
    }
    spare.clear();
    spare.extend_from_slice(&entries[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < entries.len() {
        let from_right = order(entries[right].key, spare[left].key).is_lt();
        entries[left + right - middle] = *if from_right { &entries[right] } else { &spare[left] };
        (left, right) = (left + usize::from(!from_right), right + usize::from(from_right));
    }
    entries[left + right - middle..right].copy_from_slice(&spare[left..]);
}
