//! The names of the predicates that a tabled one is made of.

use crate::{Atom, PredKey, atom};

const CLAUSES: &str = "clauses";
const GENERATOR: &str = "generator";

/// In it, `p/1#generator` is a part of `p/1`.
pub fn module() -> Atom {
    atom!(system "$tabled")
}

fn part(whole: PredKey, role: &str, arity: usize) -> PredKey {
    let module = if whole.module == Atom::USER { String::new() } else { format!("{}:", whole.module.name()) };
    let name = Atom::new(&format!("{module}{}/{}#{role}", whole.name.name(), whole.arity));
    PredKey { module: self::module(), name, arity: arity as u32 }
}

/// The one with the clauses that the program has written.
pub fn clauses(whole: PredKey) -> PredKey {
    part(whole, CLAUSES, whole.arity as usize)
}

/// The one that fills a table. It takes the arguments that have no mode, and a term of their variables.
pub fn generator(whole: PredKey, unmoded: usize) -> PredKey {
    part(whole, GENERATOR, unmoded + 1)
}

pub fn is_generator(key: PredKey) -> bool {
    key.module == module() && key.name.name().ends_with(GENERATOR)
}

/// The name and arity of the predicate that a part belongs to.
pub fn predicate_of(part: Atom) -> (Atom, usize) {
    let (name, rest) = part.name().rsplit_once('/').unwrap_or_default();
    (
        Atom::new(name),
        rest.bytes().take_while(u8::is_ascii_digit).fold(0, |arity, digit| 10 * arity + usize::from(digit - b'0')),
    )
}
