//! The predicates that no program may define or change.

use crate::{Atom, Construct};

/// Whether this is a control construct or a built-in of ISO Prolog with its corrigenda.
pub fn is_protected(name: Atom, arity: u32) -> bool {
    if Construct::in_language(name, arity as usize, false).is_some() {
        return true;
    }
    let arities = match name.name() {
        "repeat" => 0..=0,
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => 0..=1,
        "call" => 1..=8,
        "once" | "throw" | "?-" => 1..=1,
        "var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic" | "compound" | "callable" => 1..=1,
        "ground" | "acyclic_term" | "asserta" | "assertz" | "retract" | "retractall" | "abolish" => 1..=1,
        "current_predicate" | "current_input" | "current_output" | "set_input" | "set_output" => 1..=1,
        ":-" | "close" | "read" | "write" | "writeq" | "write_canonical" => 1..=2,
        "get_char" | "peek_char" | "put_char" | "get_code" | "peek_code" | "put_code" => 1..=2,
        "get_byte" | "peek_byte" | "put_byte" => 1..=2,
        "." | "-->" => 2..=2,
        "=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=.." => 2..=2,
        "is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=" => 2..=2,
        "unify_with_occurs_check" | "subsumes_term" | "copy_term" | "term_variables" | "sort" | "keysort" => 2..=2,
        "clause" | "stream_property" | "set_stream_position" | "set_prolog_flag" | "current_prolog_flag" => 2..=2,
        "char_conversion" | "current_char_conversion" | "char_code" => 2..=2,
        "atom_length" | "atom_chars" | "atom_codes" | "number_chars" | "number_codes" => 2..=2,
        "read_term" | "write_term" => 2..=3,
        "catch" | "findall" | "bagof" | "setof" | "compare" | "functor" | "arg" => 3..=3,
        "op" | "current_op" | "atom_concat" => 3..=3,
        "open" => 3..=4,
        "sub_atom" => 5..=5,
        _ => return false,
    };
    arities.contains(&arity)
}

/// Whether this is a connective that no TLLP clause may define. A program may have its own `top/0` and `(@+)/2`.
pub fn is_connective(name: Atom, arity: u32) -> bool {
    Construct::of(name, arity as usize).is_some_and(|found| found.is_connective() && !found.yields_to_program())
}

/// Whether `redefine_system_predicate/1` takes it: no control construct but `false`, and no notation of clauses.
pub fn is_redefinable(name: Atom, arity: u32) -> bool {
    (name == Atom::FALSE || Construct::of(name, arity as usize).is_none())
        && !matches!(name, Atom::CALL | Atom::NECK | Atom::DOT)
}
