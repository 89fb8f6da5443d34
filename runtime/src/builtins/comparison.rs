//! Unifying and comparing terms.

use super::{Group, det, expect};
use crate::order::{self, are_variants};
use crate::walk::Variables;
use crate::{Error, Machine, Result, Word};
use std::cmp::Ordering;
use tllp_frontend::Atom;

pub static GROUP: Group = Group {
    title: "Unifying and comparing terms",
    rows: &[
        det("=(Left, Right)", |m, a| Ok(m.unify(a[0], a[1])), "Unifies the terms, without the occurs check."),
        det("\\=(Left, Right)", |m, a| Ok(!m.unifiable(a[0], a[1])), "The terms do not unify."),
        det("unify_with_occurs_check(Left, Right)", unify_soundly, "Unifies the terms, unless that makes a cycle."),
        det("subsumes_term(General, Specific)", subsumes, "Specific is an instance of General. Binds nothing."),
        det("==(Left, Right)", |m, a| Ok(m.identical(a[0], a[1])), "The terms are identical."),
        det("\\==(Left, Right)", |m, a| Ok(!m.identical(a[0], a[1])), "The terms are not identical."),
        det("@<(Left, Right)", |m, a| Ok(ordering(m, a).is_lt()), "Left precedes Right in the standard order."),
        det("@>(Left, Right)", |m, a| Ok(ordering(m, a).is_gt()), "Left follows Right in the standard order."),
        det("@=<(Left, Right)", |m, a| Ok(ordering(m, a).is_le()), "Left precedes Right or is identical to it."),
        det("@>=(Left, Right)", |m, a| Ok(ordering(m, a).is_ge()), "Left follows Right or is identical to it."),
        det(
            "compare(Order:atom, Left, Right)",
            compare,
            "Order is `<`, `=` or `>`, in the standard order: variables, floats, integers, atoms, compound terms.",
        ),
        det("=@=(Left, Right)", |_, a| Ok(are_variants(a[0], a[1])), "The terms differ only by renamed variables."),
        det("\\=@=(Left, Right)", |_, a| Ok(!are_variants(a[0], a[1])), "The terms differ by more than a renaming."),
        det("?=(Left, Right)", is_decided, "The terms are identical or do not unify, so no binding can change `==`."),
    ],
};

#[inline(always)]
fn ordering(m: &Machine, args: &[Word]) -> Ordering {
    order::compare(m, args[0], args[1])
}

fn compare(m: &mut Machine, args: &[Word]) -> Result<bool> {
    const SYMBOLS: [Atom; 3] = [Atom::LESS, Atom::EQUAL, Atom::GREATER];
    if expect::optional(args[0], expect::atom)?.is_some_and(|symbol| !SYMBOLS.contains(&symbol)) {
        return Err(Error::domain("order", args[0]));
    }
    let symbol = SYMBOLS[(ordering(m, &args[1..]) as isize + 1) as usize];
    Ok(m.unify(args[0], symbol.into()))
}

fn is_decided(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(m.identical(args[0], args[1]) || !m.unifiable(args[0], args[1]))
}

fn unify_soundly(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mark = m.mark();
    let unified = m.unify(args[0], args[1]);
    // The trail now lists the variables that were bound, and any new cycle passes through one of them.
    let mut bound = (0..m.tr.words_above(mark)).step_by(2).map(|entry| (mark + entry).get().as_raw());
    let sound = unified
        && bound.all(|cell| {
            let (variable, value) = (Word::reference(cell), cell.get());
            cell.set(variable);
            let occurs = Variables::of(value).any(|found| found == variable);
            cell.set(value);
            !occurs
        });
    if !sound {
        m.undo(mark);
    }
    Ok(sound)
}

fn subsumes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let variables = m.term_variables(args[1]);
    let mark = m.mark();
    // The specific term's variables must stay unbound and distinct: binding each in turn exposes an alias.
    let subsumed = m.unify(args[0], args[1])
        && variables.iter().all(|variable| variable.deref().is_var() && m.unify(*variable, Word::NIL));
    m.undo(mark);
    Ok(subsumed)
}
