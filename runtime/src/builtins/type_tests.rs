//! What kind of term something is.

use super::{Group, det, expect};
use crate::Word;
use crate::abi::tag;

pub static GROUP: Group = Group {
    title: "Type tests",
    rows: &[
        det("var(Term)", |_, a| Ok(a[0].is_var()), "Term is an unbound variable."),
        det("nonvar(Term:nonvar)", |_, a| Ok(!a[0].is_var()), "Term is not an unbound variable."),
        det("atom(Term:atom)", |_, a| Ok(a[0].tag() == tag::ATOM), "Term is an atom. `[]` is one."),
        det("number(Term:number)", |_, a| Ok(is_number(a[0])), "Term is an integer or a float."),
        det("integer(Term:int)", |_, a| Ok(is_integer(a[0])), "Term is an integer."),
        det("$small_integer(Term:int)", |_, a| Ok(a[0].tag() == tag::INT), ""),
        det("rational(Term:int)", |_, a| Ok(is_integer(a[0])), "Term is an integer: there are no other rationals."),
        det("float(Term:float)", |_, a| Ok(a[0].as_float().is_some()), "Term is a float."),
        det("atomic(Term:atomic)", |_, a| Ok(!a[0].is_var() && !a[0].is_compound()), "Term is an atom or a number."),
        det("compound(Term:nonvar)", |_, a| Ok(a[0].is_compound()), "Term has arguments. A list cell has two."),
        det("callable(Term:nonvar)", |_, a| Ok(a[0].as_callable().is_some()), "Term is an atom or is compound."),
        det("is_list(Term:nonvar)", |_, a| Ok(expect::skip_list(a[0]).1 == Word::NIL), "Term is a list that ends."),
        det("ground(Term:ground)", |m, a| Ok(m.is_ground(a[0])), "Term holds no unbound variable."),
        det("acyclic_term(Term)", |m, a| Ok(m.is_acyclic(a[0])), "Term is finite."),
        det("cyclic_term(Term:nonvar)", |m, a| Ok(!m.is_acyclic(a[0])), "Term or one of its parts contains itself."),
    ],
};

fn is_number(term: Word) -> bool {
    matches!(term.tag(), tag::INT | tag::BOX)
}

fn is_integer(term: Word) -> bool {
    is_number(term) && term.as_float().is_none()
}
