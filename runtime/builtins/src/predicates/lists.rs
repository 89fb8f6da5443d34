//! Sorting, and the list operations that gain most from not being written in Prolog.

use crate::arith::compare_by_value;
use std::cmp::Ordering;
use tllp_abi::tag;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Sorting and searching lists"
    sort_2: det("sort(List:nonvar, Sorted:nonvar)", sort, "Sorts in the standard order and drops duplicates."),
    msort_2: det("msort(List:nonvar, Sorted:nonvar)", msort, "Sorts in the standard order and keeps duplicates."),
    keysort_2: det("keysort(Pairs:nonvar, Sorted:nonvar)", keysort,
        "Sorts Key-Value pairs by key. Ties keep their order."),
    sort_4: det("sort(Key:nonvar, Order:atom, List:nonvar, Sorted:nonvar)", sort_on_key,
        "Sorts on argument Key (0: the whole item). Order `@<` or `@>` drops duplicates; `@=<` or `@>=` keeps them."),
    sort_by_value_4: det("$sort_by_value(Key, Order, Rows, Sorted:nonvar)", sort_by_value,
        "As sort/4 with `@=<` or `@>=`, with numbers going by value."),
    memberchk_2: det("memberchk(Item, List:nonvar)", memberchk,
        "Unifies Item with the first item of List that it can."),
    skip_list_3: det("$skip_list(Count:int, List, Tail)", skip_list,
        "Tail follows Count list cells. It is one if List is cyclic."),
    fresh_list_2: det("$fresh_list(Length:int, List:nonvar)", fresh_list, "A list of new variables."),
}

#[derive(Clone, Copy)]
struct Entry {
    key: Word,
    item: Word,
}

/// For each item: its entry, and then either room to merge or its place in the result.
const WORDS_TO_SORT: usize = 4;

#[derive(Clone, Copy)]
struct Arrangement {
    descending: bool,
    distinct: bool,
}

impl Arrangement {
    const SET: Arrangement = Arrangement { descending: false, distinct: true };
    const BAG: Arrangement = Arrangement { descending: false, distinct: false };
}

fn sort(m: &mut Machine, args: &[Word]) -> Result<bool> {
    sort_items(m, args[0], args[1], Arrangement::SET)
}

fn msort(m: &mut Machine, args: &[Word]) -> Result<bool> {
    sort_items(m, args[0], args[1], Arrangement::BAG)
}

fn sort_items(m: &mut Machine, list: Word, sorted: Word, arrangement: Arrangement) -> Result<bool> {
    let mut items = items_to_sort(m, list)?;
    expect::partial_list(sorted)?;
    if !items.iter().all(|item| item.tag() == tag::INT) {
        let sort = if items.iter().all(|item| item.tag() == tag::ATOM) { alphabetical_order } else { standard_order };
        let entries = items.into_iter().map(|item| Entry { key: item, item }).collect();
        return sort_entries(m, entries, sorted, arrangement, sort);
    }
    items.sort_unstable_by_key(|item| item.int_value());
    if arrangement.distinct {
        items.dedup();
    }
    if arrangement.descending {
        items.reverse();
    }
    let result = m.list(&items)?;
    Ok(m.unify(sorted, result))
}

fn keysort(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = |pair: Word| pair.matching(Atom::MINUS).map(|[key, _]| key).ok_or_else(|| Error::expected("pair", pair));
    let entries = entries(m, args[0], &key)?;
    expect::partial_list(args[1])?;
    expect::items(args[1]).try_for_each(|pair| expect::optional(pair, key).map(drop))?;
    sort_entries(m, entries, args[1], Arrangement::BAG, standard_order)
}

fn sort_on_key(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let path = if args[0].is_compound() { expect::list(args[0])? } else { vec![args[0]] };
    path.iter().try_for_each(|position| expect::count(*position).map(drop))?;
    let (descending, distinct) = match expect::atom(args[1])?.name() {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(Error::domain("order", args[1])),
    };
    let arrangement = Arrangement { descending, distinct };
    if args[0] == Word::ZERO {
        return sort_items(m, args[2], args[3], arrangement);
    }
    let entries = entries(m, args[2], &|item| path.iter().try_fold(item, argument))?;
    sort_entries(m, entries, args[3], arrangement, standard_order)
}

fn sort_by_value(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let arrangement = Arrangement { descending: expect::atom(args[1])?.name() == "@>=", distinct: false };
    let entries = entries(m, args[2], &|row| argument(row, &args[0]))?;
    sort_entries(m, entries, args[3], arrangement, |_, entries| merge_sort(entries, &mut Vec::new(), compare_by_value))
}

fn argument(term: Word, position: &Word) -> Result<Word> {
    let (_, arguments) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    let index = expect::count(*position)?.checked_sub(1).filter(|index| *index < arguments.len());
    index.map(|index| arguments.get(index)).ok_or_else(|| Error::existence("argument", *position))
}

fn standard_order(m: &Machine, entries: &mut [Entry]) {
    merge_sort(entries, &mut Vec::new(), |a, b| m.compare(a, b));
}

fn integer_order(entries: &mut [Entry]) {
    entries.sort_by_key(|entry| entry.key.int_value());
}

/// For atoms that are their own keys. Most are told apart by their first bytes, which sort as integers.
fn alphabetical_order(m: &Machine, entries: &mut [Entry]) {
    const DROPPED_BITS: u32 = Word::MAX_INT.leading_zeros();
    for entry in entries.iter_mut() {
        let name = entry.item.as_atom().filter(|name| *name != Atom::NIL || !m.dialect().is_swi());
        entry.key = Word::int((name.map_or(0, Atom::prefix) >> DROPPED_BITS) as i64);
    }
    integer_order(entries);
    for alike in entries.chunk_by_mut(|a, b| a.key == b.key) {
        alike.iter_mut().for_each(|entry| entry.key = entry.item);
        if alike.len() > 1 {
            standard_order(m, alike);
        }
    }
}

fn items_to_sort(m: &Machine, list: Word) -> Result<Vec<Word>> {
    expect::list_if(list, |length| m.ensure_workspace(WORDS_TO_SORT * length))
}

fn entries(m: &Machine, list: Word, key: &dyn Fn(Word) -> Result<Word>) -> Result<Vec<Entry>> {
    items_to_sort(m, list)?.into_iter().map(|item| Ok(Entry { key: key(item)?, item })).collect()
}

fn sort_entries(
    m: &mut Machine,
    mut entries: Vec<Entry>,
    sorted: Word,
    arrangement: Arrangement,
    sort: fn(&Machine, &mut [Entry]),
) -> Result<bool> {
    // Reversing before and after leaves ties in their original order.
    if arrangement.descending {
        entries.reverse();
    }
    if entries.iter().all(|entry| entry.key.tag() == tag::INT) {
        integer_order(&mut entries);
    } else {
        sort(m, &mut entries);
    }
    if arrangement.descending {
        entries.reverse();
    }
    if arrangement.distinct {
        entries.dedup_by(|a, b| if a.key.is_immediate() { a.key == b.key } else { m.identical(a.key, b.key) });
    }
    let result = m.list_with_tail(entries.iter().map(|entry| entry.item), Word::NIL)?;
    Ok(m.unify(sorted, result))
}

/// Stable, and linear on sorted input. The standard library's sort may panic on an order that is not total, and
/// that of cyclic terms is not.
fn merge_sort(entries: &mut [Entry], spare: &mut Vec<Entry>, order: impl Fn(Word, Word) -> Ordering + Copy) {
    const SHORT: usize = 6;
    let precedes = |a: Entry, b: Entry| order(a.key, b.key).is_lt();
    if entries.len() <= SHORT {
        for unsorted in 1..entries.len() {
            let mut place = unsorted;
            while place > 0 && precedes(entries[place], entries[place - 1]) {
                entries.swap(place, place - 1);
                place -= 1;
            }
        }
        return;
    }
    let middle = entries.len() / 2;
    merge_sort(&mut entries[..middle], spare, order);
    merge_sort(&mut entries[middle..], spare, order);
    if !precedes(entries[middle], entries[middle - 1]) {
        return;
    }
    spare.clear();
    spare.extend_from_slice(&entries[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < entries.len() {
        let from_right = precedes(entries[right], spare[left]);
        entries[left + right - middle] = *if from_right { &entries[right] } else { &spare[left] };
        (left, right) = (left + usize::from(!from_right), right + usize::from(from_right));
    }
    entries[left + right - middle..right].copy_from_slice(&spare[left..]);
}

fn memberchk(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (sought, mut rest) = (args[0], args[1]);
    let (mut count, mut landmark) = (0usize, rest);
    while let Some((item, tail)) = rest.as_cons() {
        if item == sought || may_unify(sought, item) && m.try_unifying(sought, item, true)? {
            return Ok(true);
        }
        (count, rest) = (count + 1, tail);
        if rest == landmark {
            break;
        }
        if count.is_power_of_two() {
            landmark = rest;
        }
    }
    if rest.is_var() {
        let tail = m.new_var();
        let extension = m.cons(sought, tail);
        return Ok(m.unify(rest, extension));
    }
    if rest == Word::NIL { Ok(false) } else { Err(Error::wrong_type("list", rest)) }
}

/// A quick test that rules out most items, such as the pairs with other keys.
#[inline(always)]
fn may_unify(a: Word, b: Word) -> bool {
    let clash = |a: Word, b: Word| a != b && a.is_immediate() && b.is_immediate();
    match (a.as_compound(), b.as_compound()) {
        (Some((_, a)), Some((_, b))) => a.is_empty() || b.is_empty() || !clash(a.get(0), b.get(0)),
        _ => !clash(a, b),
    }
}

fn skip_list(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (count, tail) = expect::skip_list(args[1]);
    Ok(m.unify(args[0], Word::int(count as i64)) && m.unify(args[2], tail))
}

fn fresh_list(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let list = m.fresh_list(expect::count(args[0])?)?;
    Ok(m.unify(args[1], list))
}
