//! Copies a predicate that searches with one of its arguments for a structure that is written out there.
//!
//! `member(edge(X, _), Edges)` becomes a call of a copy of `member/2` that takes `X` in place of the structure. Its clauses
//! match `edge(X, _)` in line, so nothing is built and no general unification is called.

use super::Survey;
use super::exposure::Mutation;
use super::goal::DefId;
use crate::Source;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use tllp_frontend::core::{PredKey, SourceClause};
use tllp_frontend::{Atom, Term, Var, atom};

const MOST_COPIES: usize = 200;
const MOST_CLAUSES: usize = 4;
const MOST_NODES: usize = 16;
const MOST_CLAUSE_NODES: usize = 60;
/// How many predicates may pass the structure on.
const MOST_HOPS: usize = 4;

/// In a pattern: a part that the copy takes, and a variable that occurs nowhere else.
const PASSED: Term = Term::Var(Var(0));
const VOID: Term = Term::Var(Var(1));

/// A predicate, a position and a pattern, and the copy for them.
pub struct Patterned(DefId, usize, Term, DefId);

/// What the clauses do with the argument.
struct Search<'a> {
    source: Source<'a>,
    seen: FxHashSet<(PredKey, usize)>,
    unifies: bool,
    loops: bool,
    /// No path uses it twice, so each use may have new variables.
    is_linear: bool,
}

fn count(term: &Term, sought: &Term) -> usize {
    term.variables().filter(|var| Term::Var(*var) == *sought).count()
}

impl Search<'_> {
    /// False unless they only unify it and pass it on.
    fn in_clauses(&mut self, clauses: &[SourceClause], position: usize) -> bool {
        let is_small = |clause: &SourceClause| {
            clause.head.subterms().chain(clause.body.subterms()).nth(MOST_CLAUSE_NODES).is_none()
        };
        (1..=MOST_CLAUSES).contains(&clauses.len())
            && clauses.iter().all(|clause| {
                let sought = &clause.head_args()[position];
                is_small(clause) && matches!(sought, Term::Var(_)) && {
                    let (in_head, in_body) = (count(&clause.head, sought) - 1, self.uses(clause, &clause.body, sought));
                    self.unifies |= in_head > 0;
                    self.is_linear &= in_head + in_body.unwrap_or(0) <= 1;
                    in_body.is_some()
                }
            })
    }

    /// The most on any one path.
    fn uses(&mut self, clause: &SourceClause, goal: &Term, sought: &Term) -> Option<usize> {
        let occurrences = count(goal, sought);
        if occurrences == 0 {
            return Some(0);
        }
        match goal.callable()? {
            (Atom::COMMA | Atom::ARROW, [first, second]) => {
                Some(self.uses(clause, first, sought)? + self.uses(clause, second, sought)?)
            }
            (Atom::SEMICOLON, [first, second]) => {
                Some(self.uses(clause, first, sought)?.max(self.uses(clause, second, sought)?))
            }
            (Atom::EQUAL, [_, _]) => {
                self.unifies = true;
                Some(occurrences)
            }
            (name, args) => {
                let Source { program, library, .. } = self.source;
                let position = args.iter().position(|arg| arg == sought).filter(|_| occurrences == 1)?;
                let key = program.resolve(library, clause.module, name, args.len() as u32)?;
                let callee = program.predicate(library, key).filter(|own| !own.dynamic && !own.takes_resources)?;
                let is_new = self.seen.insert((key, position));
                self.loops |= !is_new;
                (!is_new || self.seen.len() <= MOST_HOPS && self.in_clauses(&callee.clauses, position)).then_some(1)
            }
        }
    }
}

/// Collects what the copy is to be given.
fn pattern_of(term: &Term, is_void: &impl Fn(Var) -> bool, passed: &mut Vec<Term>) -> Term {
    match term {
        Term::Var(var) if is_void(*var) => VOID,
        Term::Compound(own) if !term.is_ground() => {
            Term::compound(own.name, own.args.iter().map(|arg| pattern_of(arg, is_void, passed)).collect())
        }
        _ => {
            passed.push(term.clone());
            PASSED
        }
    }
}

fn for_pattern(clause: &SourceClause, position: usize, pattern: &Term, parameters: u32) -> SourceClause {
    let (sought, mut var_count) = (&clause.head_args()[position], clause.var_count + parameters);
    let mut replace = |var| {
        let mut parameter = clause.var_count;
        let mut part = |own| {
            let next = if Term::Var(own) == VOID { &mut var_count } else { &mut parameter };
            Term::Var(Var(std::mem::replace(next, *next + 1)))
        };
        if Term::Var(var) == *sought { pattern.substitute(&mut part) } else { Term::Var(var) }
    };
    let mut args: Vec<Term> = clause.head_args().iter().map(|arg| arg.substitute(&mut replace)).collect();
    args.splice(position..=position, (0..parameters).map(|index| Term::Var(Var(clause.var_count + index))));
    let (head, body) = (Term::compound(atom!("$copy"), args), clause.body.substitute(&mut replace));
    SourceClause { head, body, var_count, ..clause.clone() }
}

impl Survey<'_> {
    /// The copy for a structure among the arguments, which then become those of the copy.
    pub(super) fn patterned_call(
        &mut self,
        id: DefId,
        args: &mut Vec<Term>,
        is_void: &impl Fn(Var) -> bool,
    ) -> Option<DefId> {
        let is_list = |arg: &Term| matches!(arg.callable(), Some((Atom::DOT, [_, _])));
        // A list that is written out has better ways.
        if self.mutation == Mutation::Lasting || self.source.instrument.is_some() || args.iter().any(is_list) {
            return None;
        }
        let origin = Rc::clone(&self.origins[&id]);
        let searches = |(position, arg): (usize, &Term)| {
            let mut search = Search {
                source: self.source,
                seen: FxHashSet::default(),
                unifies: false,
                loops: false,
                is_linear: true,
            };
            let suits =
                matches!(arg, Term::Compound(_)) && !arg.is_ground() && arg.subterms().nth(MOST_NODES).is_none();
            (suits && search.in_clauses(&origin.clauses, position) && search.unifies && search.loops
// Two uses would have a structure each, and one could be changed.
 && (search.is_linear || self.mutation == Mutation::None))
                .then_some((position, search.is_linear))
        };
        let (position, is_linear) = args.iter().enumerate().find_map(searches)?;
        let mut passed = Vec::new();
        let pattern = pattern_of(&args[position], &|var| is_linear && is_void(var), &mut passed);
        let known = self.patterned.iter().find(|known| (known.0, known.1, &known.2) == (id, position, &pattern));
        let copy = match known {
            Some(known) => known.3,
            None if self.patterned.len() == MOST_COPIES => return None,
            None => {
                let clauses =
                    origin.clauses.iter().map(|own| for_pattern(own, position, &pattern, passed.len() as u32));
                let (name, parts) = pattern.callable()?;
                let variant = format!("matching {}/{}", name.name(), parts.len());
                let copy = self.derive(id, &variant, args.len() + passed.len() - 1, clauses.collect());
                self.patterned.push(Patterned(id, position, pattern, copy));
                copy
            }
        };
        self.exposure.note_data(&args[position]);
        args.splice(position..=position, passed);
        Some(copy)
    }
}
