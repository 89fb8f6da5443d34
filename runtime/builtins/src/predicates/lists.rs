//! Sorting, and the list operations that gain most from not being written in Prolog.

use crate::arith::compare_by_value;
use crate::sorting::{self, Entry, key_of};
use smallvec::SmallVec;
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

/// For each item: its entry, and then either room to merge or its place in the result.
const WORDS_TO_SORT: usize = 4;
/// A list of up to this many items is sorted with no allocation.
const SHORT: usize = 12;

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
    let length = length_to_sort(m, list)?;
    expect::partial_list(sorted)?;
    if length <= SHORT || !expect::items(list).all(|item| item.tag() == tag::INT) {
        return with_entries(list, length, |entries| sort_entries(m, entries, &[], sorted, arrangement));
    }
    let mut items = Vec::with_capacity(length);
    expect::items(list).for_each(|item| items.push(item));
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
    with_entries(args[0], length_to_sort(m, args[0])?, |entries| {
        set_keys(entries, key)?;
        expect::partial_list(args[1])?;
        expect::items(args[1]).try_for_each(|pair| expect::optional(pair, key).map(drop))?;
        sort_entries(m, entries, &[0], args[1], Arrangement::BAG)
    })
}

fn sort_on_key(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let listed = if args[0].is_compound() { expect::list(args[0])? } else { Vec::new() };
    let path = if args[0].is_compound() { &listed } else { &args[..1] };
    let mut to_key = SmallVec::<[usize; 2]>::new();
    for position in path {
        to_key.push(expect::count(*position)?.wrapping_sub(1));
    }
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
    with_entries(args[2], length_to_sort(m, args[2])?, |entries| {
        set_keys(entries, |item| path.iter().try_fold(item, argument))?;
        sort_entries(m, entries, &to_key, args[3], arrangement)
    })
}

fn sort_by_value(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let descending = expect::atom(args[1])?.name() == "@>=";
    with_entries(args[2], length_to_sort(m, args[2])?, |entries| {
        set_keys(entries, |row| argument(row, &args[0]))?;
        in_direction(entries, descending, |entries| match entries.iter().all(|entry| entry.key.tag() == tag::INT) {
            true => sorting::integer_order(entries),
            false => sorting::merge_sort(entries, &compare_by_value),
        });
        unify_items(m, args[3], entries)
    })
}

#[inline(always)]
fn argument(term: Word, position: &Word) -> Result<Word> {
    let (_, arguments) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    let index = expect::count(*position)?.checked_sub(1).filter(|index| *index < arguments.len());
    index.map(|index| arguments.get(index)).ok_or_else(|| Error::existence("argument", *position))
}

fn length_to_sort(m: &Machine, list: Word) -> Result<usize> {
    let length = expect::length(list)?;
    m.ensure_workspace(WORDS_TO_SORT * length).map(|()| length)
}

/// Lends entries whose keys are the list's items.
#[inline(always)]
fn with_entries(list: Word, length: usize, work: impl FnOnce(&mut [Entry]) -> Result<bool>) -> Result<bool> {
    let blank = Entry { key: Word::ZERO, item: Word::ZERO };
    let (mut short, mut long) = ([blank; SHORT], Vec::new());
    if length > SHORT {
        long = vec![blank; length];
    }
    let entries = short.get_mut(..length).unwrap_or(&mut long);
    for (entry, item) in entries.iter_mut().zip(expect::items(list)) {
        *entry = Entry { key: item, item };
    }
    work(entries)
}

#[inline(always)]
fn set_keys(entries: &mut [Entry], key: impl Fn(Word) -> Result<Word>) -> Result<()> {
    for entry in entries {
        entry.key = key(entry.item)?;
    }
    Ok(())
}

/// Reversing before and after leaves ties in their original order.
#[inline(always)]
fn in_direction(entries: &mut [Entry], descending: bool, sort: impl FnOnce(&mut [Entry])) {
    if descending {
        entries.reverse();
    }
    sort(entries);
    if descending {
        entries.reverse();
    }
}

fn sort_entries(
    m: &mut Machine,
    entries: &mut [Entry],
    to_key: &[usize],
    sorted: Word,
    arrangement: Arrangement,
) -> Result<bool> {
    in_direction(entries, arrangement.descending, |entries| sorting::standard_order(m, entries, to_key));
    if !arrangement.distinct {
        return unify_items(m, sorted, entries);
    }
    let (mut kept, mut last) = (0, Word::ZERO);
    for index in 0..entries.len() {
        let key = key_of(entries[index].item, to_key);
        if index == 0 || key != last && (key.is_immediate() || !m.identical(key, last)) {
            (entries[kept], last) = (entries[index], key);
            kept += 1;
        }
    }
    unify_items(m, sorted, &entries[..kept])
}

fn unify_items(m: &mut Machine, list: Word, entries: &[Entry]) -> Result<bool> {
    let items = m.list_with_tail(entries.iter().map(|entry| entry.item), Word::NIL)?;
    Ok(m.unify_in_line(list, items))
}

fn memberchk(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (sought, mut rest) = (args[0], args[1]);
    let (mut count, mut landmark, mut next_landmark) = (0usize, rest, 1);
    while let Some((item, tail)) = rest.as_cons() {
        if item == sought || may_unify(sought, item) && m.try_unifying(sought, item, true)? {
            return Ok(true);
        }
        (count, rest) = (count + 1, tail);
        if rest == landmark {
            break;
        }
        if count == next_landmark {
            (landmark, next_landmark) = (rest, 2 * count);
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
    match (a.as_compound(), b.as_compound()) {
        (Some((_, left)), Some((_, right))) => {
            left.is_empty() || right.is_empty() || may_be_alike(left.get(0), right.get(0)) && may_unify_inside(a, b)
        }
        _ => may_be_alike(a, b),
    }
}

/// It does not look inside compound terms.
#[inline(always)]
fn may_be_alike(a: Word, b: Word) -> bool {
    match a.tag() == b.tag() {
        true if a.tag() == tag::BOX => a.is_same_box(b),
        true => a == b || !a.is_immediate(),
        false => a.is_var() || b.is_var(),
    }
}

/// It follows last arguments a little way.
#[inline(never)]
fn may_unify_inside(mut a: Word, mut b: Word) -> bool {
    for _ in 0..16 {
        let (Some((name, left)), Some((other, right))) = (a.as_compound(), b.as_compound()) else { break };
        if name != other || left.len() != right.len() {
            return false;
        }
        for index in 0..left.len() {
            (a, b) = (left.get(index), right.get(index));
            if !may_be_alike(a, b) {
                return false;
            }
        }
    }
    true
}

fn skip_list(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (count, tail) = expect::skip_list(args[1]);
    Ok(m.unify_in_line(args[0], Word::int(count as i64)) && m.unify_in_line(args[2], tail))
}

fn fresh_list(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let list = m.fresh_list(expect::count(args[0])?)?;
    Ok(m.unify(args[1], list))
}
