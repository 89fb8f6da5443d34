//! Rules of single-sided unification on the heap. `tllp_syntax::single_sided` says how they are stored.

use crate::{Error, Machine, PredId, Word, names};
use tllp_syntax::{Atom, PredKey, atom, single_sided};

/// Whether asserting a term with this name adds a rule. It adds a fact if the program has the operator or the predicate.
pub fn makes_rules(m: &Machine, name: Atom) -> bool {
    let is_own =
        || m.operators.infix(name).is_some() || m.predicates.is_named(PredKey { module: Atom::USER, name, arity: 2 });
    single_sided::is_neck(name) && !m.has_tllp && (m.dialect().is_swi() || !is_own())
}

/// The clause that stands for `Left => Body` or `Left ?=> Body`.
pub fn marked_clause(m: &mut Machine, neck: Atom, left: Word, body: Word) -> Word {
    let (head, guard) = left.matching(Atom::COMMA).map_or((left, None), |[head, guard]| (head, Some(guard)));
    let before = [Some(single_sided::mark().into()), guard, (neck == Atom::IMPLIES).then(|| Atom::CUT.into())];
    let body = before.into_iter().flatten().rfold(body, |rest, goal| m.compound(Atom::COMMA, &[goal, rest]));
    m.compound(Atom::NECK, &[head, body])
}

#[inline(always)]
pub(super) fn is_marked(body: Word) -> bool {
    // Asserting a fact asks this, and should not pay for the look inside.
    if body.is_immediate() {
        return false;
    }
    let goals = names::strip_module(body, Atom::USER).ok().and_then(|(_, body)| body.matching(Atom::COMMA));
    goals.is_some_and(|[first, _]| first == single_sided::mark().into())
}

/// A body as `clause/2` shows it: without the mark, and without the cut of a rule that has no guard.
pub(super) fn shown_body(body: Word) -> Word {
    let after = |body: Word, goal: Atom| {
        body.matching(Atom::COMMA).filter(|[first, _]| *first == goal.into()).map(|[_, rest]| rest)
    };
    after(body, single_sided::mark()).map_or(body, |rest| after(rest, Atom::CUT).unwrap_or(rest))
}

pub fn has_rules(m: &mut Machine, pred: PredId) -> bool {
    m.table(pred).has_rules && m.table(pred).live > 0
}

/// The call may have a module.
#[cold]
pub fn no_matching_rule(m: &mut Machine, call: Word) -> Error {
    let plain = call.matching(Atom::COLON).map_or(call, |[_, plain]| plain);
    let formal = m.compound(atom!("existence_error"), &[atom!("matching_rule").into(), call]);
    let message = m.new_var();
    Error::ball(m.error_term(formal, plain.as_callable().map(|(name, args)| (name, args.len())), message))
}
