//! The word that stands for an argument in a hash.

use crate::Word;
use crate::memory::Addr;
use tllp_abi::resource::{HASHED_NODES, mix};
use tllp_abi::{Opening, TAG_MASK, tag};
use tllp_syntax::Atom;

/// Most keys have no more nodes than this, and then need less room.
const FEW_NODES: usize = 16;

#[derive(Clone, Copy)]
enum Key {
    Whole(u64),
    /// Of a long term's first nodes.
    Prefix(u64),
    /// There is a variable among the nodes that count.
    Open,
}

/// Takes a dereferenced term. None if it has a variable among its first nodes.
#[inline(always)]
pub(super) fn key(term: Word) -> Option<u64> {
    if term.is_immediate() {
        return Some(term.0);
    }
    match key_of_nodes(term) {
        Key::Whole(key) | Key::Prefix(key) => Some(key),
        Key::Open => None,
    }
}

/// The key of a dereferenced term that it tells from all others, but for chance.
#[inline(always)]
pub(crate) fn short_key(term: Word) -> Option<Word> {
    if term.is_immediate() {
        return Some(term);
    }
    match key_of_nodes(term) {
        Key::Whole(key) => Some(Word::from_bits(key)),
        Key::Prefix(_) | Key::Open => None,
    }
}

/// What a dereferenced term that is no variable is apart from its arguments.
#[inline(always)]
pub(super) fn symbol(term: Word) -> u64 {
    match term.tag() {
        tag::STRUCT => term.addr().read(),
        tag::LIST => tag::LIST,
        tag::BOX => term.box_words().iter().fold(0, |hash, word| mix(hash, *word)),
        _ => term.0,
    }
}

/// Works out the fields that follow these arguments. Those of a term that does not fit are unbound without a `misfit`.
#[inline(always)]
pub(super) fn fill_openings(openings: &[Opening], args: Addr, misfit: Option<fn() -> Atom>) {
    for opening in openings {
        let (term, first) = ((args + opening.position as usize).get().deref(), args + opening.first as usize);
        let parts =
            term.as_compound().filter(|(name, own)| (*name, own.count) == (opening.name, opening.arity as usize));
        for field in 0..=opening.arity as usize {
            (first + field).set(match (parts, misfit) {
                (Some((_, parts)), _) => field.checked_sub(1).map_or(Word::ZERO, |part| parts.get(part)),
                (None, Some(misfit)) if !term.is_var() => misfit().into(),
                _ => Word::reference(first + field),
            });
        }
    }
}

#[inline(never)]
fn key_of_nodes(term: Word) -> Key {
    match key_within::<FEW_NODES>(term) {
        Key::Prefix(_) => key_within::<HASHED_NODES>(term),
        key => key,
    }
}

#[inline(always)]
fn key_within<const NODES: usize>(term: Word) -> Key {
    let (mut nodes, mut count, mut next) = ([term; NODES], 1, 0);
    let (mut hash, mut is_whole) = (0, true);
    while next < count {
        let node = nodes[next % NODES].deref();
        if node.is_var() {
            return Key::Open;
        }
        (hash, next) = (mix(hash, symbol(node)), next + 1);
        if let Some((_, args)) = node.as_compound() {
            let taken = args.count.min(NODES - count);
            is_whole &= taken == args.count;
            for position in 0..taken {
                nodes[(count + position) % NODES] = (args.first + position).get();
            }
            count += taken;
        }
    }
    if is_whole { Key::Whole(hash & !TAG_MASK) } else { Key::Prefix(hash & !TAG_MASK) }
}
