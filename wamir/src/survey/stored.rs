//! Prepares clauses of a running program's database for compiling.
//!
//! The database leaves no choice point unless a later head matches the call, and a loop's memory may depend on that.
//! Clause selection promises less. So a clause gets a cut where the call's bound arguments rule out all later ones, and
//! calls without those arguments go back to the database.

use crate::ir::{Key, Waking};
use tllp_frontend::core::{PredKey, Predicate, SourceClause};
use tllp_frontend::{Atom, Term, Var, atom};

/// The name by which the code calls the predicate's clauses in the database.
pub fn database_call(arity: u32) -> PredKey {
    PredKey::system("$stored", arity)
}

/// The name of `Goal::Commit`.
pub fn commit() -> PredKey {
    PredKey { module: Atom::SYSTEM, name: atom!(system "$commit"), arity: 0 }
}

/// With its module, it needs no library to look it up in.
fn in_system(goal: Term) -> Term {
    Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), goal])
}

fn conjunction(first: Term, second: Term) -> Term {
    Term::compound(Atom::COMMA, vec![first, second])
}

fn always_cuts(body: &Term) -> bool {
    match body.callable() {
        Some((Atom::COMMA, goals @ [_, _])) => goals.iter().any(always_cuts),
        Some((Atom::COLON, [Term::Atom(_), goal])) => always_cuts(goal),
        other => matches!(other, Some((Atom::CUT, []))),
    }
}

/// Whether the database takes `later` for a match of every call that `clause` matches.
fn covers(later: &SourceClause, clause: &SourceClause) -> bool {
    let mut pending = vec![(&later.head, &clause.head)];
    while let Some((general, special)) = pending.pop() {
        match (general, special) {
            (Term::Var(_), _) => {}
            (Term::Compound(left), Term::Compound(right)) if Key::of(general) == Key::of(special) => {
                pending.extend(left.args.iter().zip(&right.args));
            }
            _ if general == special => {}
            _ => return false,
        }
    }
    true
}

fn differ_at(left: &SourceClause, right: &SourceClause, position: usize) -> bool {
    let key = |clause: &SourceClause| Key::of(&clause.head_args()[position]);
    key(left).zip(key(right)).is_some_and(|(left, right)| left != right)
}

/// Nothing if the arguments at the `bound` positions cannot tell the clauses apart as well as the database may.
pub fn with_cuts(predicate: &Predicate, bound: &[usize], waking: Waking) -> Option<Predicate> {
    let cut = if waking == Waking::Goals { in_system(Term::Atom(commit().name)) } else { Term::Atom(Atom::CUT) };
    // The database raises the error for an unbound argument that is declared `in`.
    let mut needed: Vec<usize> = predicate.declaration.iter().flat_map(|declaration| declaration.inputs()).collect();
    let mut clauses = predicate.clauses.clone();
    for (index, clause) in clauses.iter_mut().enumerate() {
        let later = &predicate.clauses[index + 1..];
        if later.is_empty() || always_cuts(&clause.body) || later.iter().any(|other| covers(other, clause)) {
            continue;
        }
        for other in later {
            if !needed.iter().any(|position| differ_at(clause, other, *position)) {
                needed.push(*bound.iter().find(|position| differ_at(clause, other, **position))?);
            }
        }
        clause.body = conjunction(cut.clone(), clause.body.clone());
    }
    let PredKey { name, arity, .. } = predicate.key;
    let args: Vec<Term> = (0..arity).map(|index| Term::Var(Var(index))).collect();
    let call = Term::compound(database_call(arity).name, args.clone());
    let go_back = conjunction(Term::Atom(Atom::CUT), in_system(call));
    for position in needed {
        let body = conjunction(in_system(Term::compound(atom!("var"), vec![args[position].clone()])), go_back.clone());
        let head = Term::compound(name, args.clone());
        clauses.insert(0, SourceClause { head, body, var_count: arity, ..predicate.clauses.first()?.clone() });
    }
    Some(Predicate { clauses, ..Predicate::new(predicate.key, predicate.span) })
}
