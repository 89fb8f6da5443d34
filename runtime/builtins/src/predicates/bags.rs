//! The steps of `findall/3` and its kin.

use std::cmp::Ordering;
use tllp_machine::{Error, Machine, Result, Word, bags, builtins, det, expect};

builtins! {
    "All solutions"
    findall_start_2: det("$findall_start(List, Bag:int)", start, "Checks that List is a partial list and opens a bag."),
    findall_add_2: det("$findall_add(Bag, Term)", |m, args| bags::add(m, args[0], args[1]).map(|()| true),
        "Adds a copy of Term."),
    findall_collect_2: det("$findall_collect(Bag, List:nonvar)", |m, args| collect(m, args[0], args[1], Word::NIL),
        "Closes the bag."),
    findall_collect_3: det("$findall_collect(Bag, List, Tail)", |m, args| collect(m, args[0], args[1], args[2]),
        "Closes the bag."),
    bag_replace_2: det("$bag_replace(Bag, Term)", |m, args| bags::replace(m, args[0], args[1]).map(|()| true),
        "Makes a copy of Term the bag's only item."),
    bag_first_2: det("$bag_first(Bag, Term)", first, "Term is the first item. Fails if there is none."),
    bag_add_2: det("$bag_add(Bag, Addend)", add_integer,
        "Adds to the bag's only item, which is a number. Fails unless both and their sum are small integers."),
    bag_exceeds_2: det("$bag_exceeds(Bag, Value)", |m, args| compares(m, args, Ordering::Greater),
        "The bag's only item is a small integer or starts with one, and Value is a lesser one."),
    bag_precedes_2: det("$bag_precedes(Bag, Value)", |m, args| compares(m, args, Ordering::Less),
        "The same for a greater one."),
    check_partial_list_1: det("$check_partial_list(List)", |_, args| expect::partial_list(args[0]).map(|()| true),
        "Checks an output."),
    new_counter_1: det("$new_counter(Counter)", new_counter, "A counter at 0 that backtracking does not reset."),
    add_to_counter_3: det("$add_to_counter(Counter, Step, Count:int)", add_to_counter, "Adds Step, which gives Count."),
}

fn start(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::partial_list(args[0])?;
    let bag = bags::open(m)?;
    Ok(m.unify_in_line(args[1], bag))
}

fn collect(m: &mut Machine, bag: Word, list: Word, tail: Word) -> Result<bool> {
    let items = bags::collect(m, bag, tail)?;
    Ok(m.unify_in_line(list, items))
}

fn first(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(bags::first(m, args[0])?.is_some_and(|item| m.unify_in_line(args[1], item)))
}

fn add_integer(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (Some(old), Some(addend)) = (bags::leading_integer(m, args[0])?, args[1].as_int()) else { return Ok(false) };
    Word::small(old + addend).map_or(Ok(false), |sum| bags::replace(m, args[0], sum).map(|()| true))
}

#[inline(always)]
fn compares(m: &mut Machine, args: &[Word], order: Ordering) -> Result<bool> {
    Ok(
        matches!((bags::leading_integer(m, args[0])?, args[1].as_int()), (Some(old), Some(new)) if old.cmp(&new) == order),
    )
}

/// The optimiser never sees inside it.
fn new_counter(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let counter = bags::new_counter(m);
    Ok(m.unify_in_line(args[0], counter))
}

fn add_to_counter(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let place = args[0].as_compound().and_then(|(_, args)| m.argument_place(args, 0));
    let place = place.ok_or_else(|| Error::expected("counter", args[0]))?;
    place.store_integer(place.get().int_value().wrapping_add(expect::integer(args[1])?));
    Ok(m.unify_in_line(args[2], place.get()))
}
