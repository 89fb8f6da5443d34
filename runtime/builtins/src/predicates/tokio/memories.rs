//! Static variables with indices. A memory is two trees on the heap that change in place, through the trail.
//!
//! One is indexed by the keys that are addresses. The other is indexed by the hashes of all other keys, and holds lists
//! of `Key-Value`. No program gets hold of a tree, so none needs to be compiled for terms that change.

use crate::predicates::mutables::hash_of_start;
use tllp_machine::{Global, Machine, Place, Result, Word, expect, extension};
use tllp_syntax::{Atom, atom};

/// Of an index, for each level of a tree.
const BITS: u32 = 8;
/// These two bound the room that scattered keys can waste.
const ADDRESSES: i64 = 1 << 20;
const HASH_BITS: u32 = 18;
/// A key may be cyclic.
const HASHED_SUBTERMS: usize = 1000;

/// A program writes out their names, so they are few.
#[derive(Default)]
struct Memories(Vec<(Atom, [Global; 2])>);

extension!(Memories);

#[inline(always)]
fn trees_of(m: &Machine, name: Atom) -> Option<[Global; 2]> {
    m.extension::<Memories>().0.iter().find(|(own, _)| *own == name).map(|(_, trees)| *trees)
}

#[inline(always)]
fn unset() -> Word {
    atom!("$unset").into()
}

/// Which tree the key belongs in, and its index there, if it is ground.
#[inline(always)]
fn index_of(m: &Machine, key: Word) -> Option<(usize, u64)> {
    match key.as_int().filter(|address| (0..ADDRESSES).contains(address)) {
        Some(address) => Some((0, address as u64)),
        None if m.is_ground(key) => Some((1, u64::from(hash_of_start(key, HASHED_SUBTERMS)?) % (1 << HASH_BITS))),
        None => None,
    }
}

/// A tree is `Shift-Node`, where the node is indexed by `Index >> Shift`. An empty one is any other term.
#[inline(always)]
fn root_of(m: &Machine, tree: Global) -> Option<(u32, Word)> {
    let [shift, node] = m.place_of(tree).get().matching(Atom::MINUS)?;
    Some((shift.as_int()? as u32, node))
}

#[inline(always)]
fn child(m: &Machine, node: Word, index: u64) -> Option<Place> {
    m.argument_place(node.as_compound()?.1, index as usize % (1 << BITS))
}

#[inline(always)]
fn find(m: &Machine, tree: Global, index: u64) -> Option<Place> {
    let (mut shift, mut node) = root_of(m, tree).filter(|(shift, _)| index >> shift >> BITS == 0)?;
    while shift > 0 {
        (node, shift) = (child(m, node, index >> shift)?.get(), shift - BITS);
    }
    child(m, node, index)
}

/// Adds the nodes that `find` lacks.
#[cold]
fn make_way(m: &mut Machine, tree: Global, index: u64) -> Result<()> {
    let new_node = |m: &mut Machine, first| {
        m.compound_of(atom!("$node"), (0..1 << BITS).map(|position| if position == 0 { first } else { unset() }))
    };
    let (mut shift, mut node) = root_of(m, tree).map_or_else(|| new_node(m, unset()).map(|node| (0, node)), Ok)?;
    while index >> shift >> BITS > 0 {
        (shift, node) = (shift + BITS, new_node(m, node)?);
    }
    let root = m.compound(Atom::MINUS, &[Word::int(shift.into()), node]);
    m.assign(m.place_of(tree), root);
    while let Some(place) = child(m, node, index >> shift).filter(|_| shift > 0) {
        if place.get() == unset() {
            let below = new_node(m, unset())?;
            m.assign(place, below);
        }
        (shift, node) = (shift - BITS, place.get());
    }
    Ok(())
}

/// The value's place in a list of `Key-Value`.
#[inline(never)]
fn look_up(m: &mut Machine, mut pairs: Word, key: Word) -> Option<Place> {
    loop {
        let (pair, others) = pairs.as_cons()?;
        let (_, parts) = pair.as_compound()?;
        if m.identical(parts.get(0), key) {
            return m.argument_place(parts, 1);
        }
        pairs = others;
    }
}

pub fn element(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut stored = || {
        let (tree, index) = index_of(m, args[1])?;
        let found = find(m, trees_of(m, args[0].as_atom()?)?[tree], index)?.get();
        Some(if tree == 0 { found } else { look_up(m, found, args[1])?.get() }).filter(|value| *value != unset())
    };
    Ok(stored().is_some_and(|value| m.unify_in_line(args[2], value)))
}

pub fn put_element(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, key, value) = (expect::atom(args[0])?, args[1], args[2]);
    let Some((tree, index)) = index_of(m, key) else { return Ok(false) };
    let Some(trees) = trees_of(m, name) else {
        let trees = [m.new_global()?, m.new_global()?];
        m.extension_mut::<Memories>().0.push((name.pin(), trees));
        return put_element(m, args);
    };
    let Some(place) = find(m, trees[tree], index) else {
        return make_way(m, trees[tree], index).and_then(|()| put_element(m, args));
    };
    match if tree == 0 { Some(place) } else { look_up(m, place.get(), key) } {
        Some(place) => m.assign(place, value),
        None => {
            let pair = m.compound(Atom::MINUS, &[key, value]);
            let pairs = m.cons(pair, place.get());
            m.assign(place, pairs);
        }
    }
    Ok(true)
}
