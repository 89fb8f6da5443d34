//! Unifying and comparing terms.

use crate::arith::compare_by_value;
use std::cmp::Ordering;
use tllp_machine::flags::OccursCheck;
use tllp_machine::{self, Error, Machine, Result, Word, are_variants, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Unifying and comparing terms"
    unify: det("=(Left, Right)", |m, a| m.unify_as_flagged(a[0], a[1]),
        "Unifies the terms, without the occurs check unless the flag asks for it."),
    unify_as_flagged_2: det("$unify_as_flagged(Left, Right)", |m, a| m.unify_as_flagged(a[0], a[1]),
        "The same, never in line."),
    refuse_cycle_1: det("$refuse_cycle(Term)", refuse_cycle, "Does what the flag says if Term is cyclic."),
    unifiable_3: det("unifiable(Left, Right, Unifier)", unifiable,
        "Unifier has Variable=Value for each binding that unifying the terms would make."),
    not_unifiable: det("\\=(Left, Right)", not_unifiable, "The terms do not unify."),
    unify_with_occurs_check_2: det("unify_with_occurs_check(Left, Right)", |m, a| Ok(m.unify_soundly(a[0], a[1])),
        "Unifies the terms, unless that makes a cycle."),
    subsumes_term_2: det("subsumes_term(General, Specific)", subsumes,
        "Specific is an instance of General. Binds nothing."),
    identical: det("==(Left, Right)", |m, a| Ok(m.identical(a[0], a[1])), "The terms are identical."),
    not_identical: det("\\==(Left, Right)", |m, a| Ok(!m.identical(a[0], a[1])), "The terms are not identical."),
    precedes: det("@<(Left, Right)", |m, a| Ok(ordering(m, a).is_lt()), "Left precedes Right in the standard order."),
    follows: det("@>(Left, Right)", |m, a| Ok(ordering(m, a).is_gt()), "Left follows Right in the standard order."),
    precedes_or_identical: det("@=<(Left, Right)", |m, a| Ok(ordering(m, a).is_le()),
        "Left precedes Right or is identical to it."),
    follows_or_identical: det("@>=(Left, Right)", |m, a| Ok(ordering(m, a).is_ge()),
        "Left follows Right or is identical to it."),
    compare_3: det("compare(Order:atom, Left, Right)", compare,
        "Order is `<`, `=` or `>`, in the standard order: variables, numbers, strings, atoms, compound terms."),
    precedes_by_value_2: det("$precedes_by_value(Left, Right)", |_, a| Ok(compare_by_value(a[0], a[1]).is_lt()),
        "As `@<`, with numbers going by value."),
    variant: det("=@=(Left, Right)", |m, a| are_variants(m, a[0], a[1]),
        "The terms differ only by renamed variables."),
    not_variant: det("\\=@=(Left, Right)", |m, a| Ok(!are_variants(m, a[0], a[1])?),
        "The terms differ by more than a renaming."),
    decided: det("?=(Left, Right)", is_decided,
        "The terms are identical or do not unify, so no binding can change `==`."),
}

#[inline(always)]
fn ordering(m: &Machine, args: &[Word]) -> Ordering {
    m.compare(args[0], args[1])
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

fn subsumes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let variables = m.term_variables(args[1])?;
    // The specific term's variables must stay unbound and distinct: binding each in turn exposes an alias.
    let mut wakes = false;
    let is_instance = m.would(|m| {
        let unified = m.unify(args[0], args[1]);
        wakes = m.has_woken();
        unified && variables.iter().all(|variable| variable.deref().is_var() && m.unify(*variable, Word::NIL))
    });
    if is_instance && wakes { m.try_unifying(args[0], args[1], false) } else { Ok(is_instance) }
}

fn not_unifiable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    m.try_unifying(args[0], args[1], false).map(|unified| !unified)
}

fn refuse_cycle(m: &mut Machine, args: &[Word]) -> Result<bool> {
    match m.occurs_check() {
        setting if setting == OccursCheck::Off || m.is_acyclic(args[0]) => Ok(true),
        OccursCheck::Error => {
            let variable = m.new_var();
            Err(m.occurs_error(variable, args[0]))
        }
        _ => Ok(false),
    }
}

fn unifiable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(bindings) = m.unifier(args[0], args[1]) else { return Ok(false) };
    m.ensure_room(5 * bindings.len())?;
    let mut unifier = Word::NIL;
    for (variable, value) in bindings {
        let binding = m.compound(Atom::EQUAL, &[variable, value]);
        unifier = m.cons(binding, unifier);
    }
    Ok(m.unify(args[2], unifier))
}
