//! What kind of term something is.

use tllp_abi::tag;
use tllp_machine::{Word, builtins, det, expect};

builtins! {
    "Type tests"
    var_1: det("var(Term)", |_, a| Ok(a[0].is_var()), "Term is an unbound variable."),
    nonvar_1: det("nonvar(Term:nonvar)", |_, a| Ok(!a[0].is_var()), "Term is not an unbound variable."),
    atom_1: det("atom(Term:atom)", |_, a| Ok(a[0].tag() == tag::ATOM), "Term is an atom. `[]` is one."),
    number_1: det("number(Term:number)", |_, a| Ok(is_number(a[0])), "Term is an integer or a float."),
    integer_1: det("integer(Term:int)", |_, a| Ok(is_integer(a[0])), "Term is an integer."),
    small_integer_1: det("$small_integer(Term:int)", |_, a| Ok(a[0].tag() == tag::INT), ""),
    rational_1: det("rational(Term:int)", |_, a| Ok(is_integer(a[0])),
        "Term is an integer: there are no other rationals."),
    float_1: det("float(Term:float)", |_, a| Ok(a[0].as_float().is_some()), "Term is a float."),
    atomic_1: det("atomic(Term:atomic)", |_, a| Ok(!a[0].is_var() && !a[0].is_compound()),
        "Term is an atom or a number."),
    compound_1: det("compound(Term:nonvar)", |_, a| Ok(a[0].is_compound()), "Term has arguments. A list cell has two."),
    callable_1: det("callable(Term:nonvar)", |_, a| Ok(a[0].as_callable().is_some()),
        "Term is an atom or is compound."),
    is_list_1: det("is_list(Term:nonvar)", |_, a| Ok(expect::skip_list(a[0]).1 == Word::NIL),
        "Term is a list that ends."),
    ground_1: det("ground(Term:ground)", |m, a| Ok(m.is_ground(a[0])), "Term holds no unbound variable."),
    acyclic_term_1: det("acyclic_term(Term)", |m, a| Ok(m.is_acyclic(a[0])), "Term is finite."),
    cyclic_term_1: det("cyclic_term(Term:nonvar)", |m, a| Ok(!m.is_acyclic(a[0])),
        "Term or one of its parts contains itself."),
}

fn is_number(term: Word) -> bool {
    matches!(term.tag(), tag::INT | tag::BOX)
}

fn is_integer(term: Word) -> bool {
    is_number(term) && term.as_float().is_none()
}
