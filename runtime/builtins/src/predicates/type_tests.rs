//! What kind of term something is.

use tllp_abi::tag;
use tllp_machine::{Machine, Result, Word, builtins, det, expect};
use tllp_syntax::atom;

builtins! {
    "Type tests"
    var_1: det("var(Term)", |_, a| Ok(a[0].is_var()), "Term is an unbound variable."),
    nonvar_1: det("nonvar(Term:nonvar)", |_, a| Ok(!a[0].is_var()), "Term is not an unbound variable."),
    atom_1: det("atom(Term:atom)", |m, a| Ok(a[0].tag() == tag::ATOM && !is_reserved(m, a[0])),
        "Term is an atom. `[]` is one, except in the `swi` dialect."),
    symbol_1: det("$symbol(Term:atom)", |_, a| Ok(a[0].tag() == tag::ATOM), "An atom or `[]`, in either dialect."),
    number_1: det("number(Term:number)", |_, a| Ok(a[0].is_number()), "Term is an integer or a float."),
    integer_1: det("integer(Term:int)", |_, a| Ok(a[0].is_integer()), "Term is an integer."),
    small_integer_1: det("$small_integer(Term:int)", |_, a| Ok(a[0].tag() == tag::INT), ""),
    rational_1: det("rational(Term:int)", |_, a| Ok(a[0].is_integer()),
        "Term is an integer: there are no other rationals."),
    float_1: det("float(Term:float)", |_, a| Ok(a[0].as_float().is_some()), "Term is a float."),
    string_1: det("string(Term:string)", |_, a| Ok(a[0].is_string()), "Term is a string."),
    is_swi_0: det("$is_swi", |m, _| Ok(m.dialect().is_swi()), "The program is in the `swi` dialect."),
    atomic_1: det("atomic(Term:atomic)", |_, a| Ok(!a[0].is_var() && !a[0].is_compound()),
        "Term is an atom, a number or a string."),
    compound_1: det("compound(Term:nonvar)", |_, a| Ok(a[0].is_compound()), "Term has arguments. A list cell has two."),
    callable_1: det("callable(Term:nonvar)", |m, a| Ok(a[0].as_callable().is_some() && !is_reserved(m, a[0])),
        "Term is an atom or is compound."),
    is_list_1: det("is_list(Term:nonvar)", |_, a| Ok(expect::skip_list(a[0]).1 == Word::NIL),
        "Term is a list that ends."),
    blob_2: det("blob(Term:atom, Type:atom)", blob, "Term is an atom, of type `text`, or a `reserved_symbol`: `[]` in the `swi` dialect."),
    ground_1: det("ground(Term:ground)", |m, a| Ok(m.is_ground(a[0])), "Term holds no unbound variable."),
    acyclic_term_1: det("acyclic_term(Term)", |m, a| Ok(m.is_acyclic(a[0])), "Term is finite."),
    cyclic_term_1: det("cyclic_term(Term:nonvar)", |m, a| Ok(!m.is_acyclic(a[0])),
        "Term or one of its parts contains itself."),
}

fn is_reserved(m: &Machine, term: Word) -> bool {
    term == Word::NIL && m.dialect().is_swi()
}

fn blob(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let kind = if is_reserved(m, args[0]) { atom!("reserved_symbol") } else { atom!("text") };
    Ok(args[0].tag() == tag::ATOM && m.unify(args[1], kind.into()))
}
