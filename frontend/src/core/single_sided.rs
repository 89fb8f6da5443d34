//! Rules of single-sided unification: from their text to marked clauses, and from those to tests that bind nothing.

use super::{PredKey, SourceClause};
use crate::goals::{conjunction, unify};
use crate::located::Located;
use crate::{Atom, Term, Var, atom, tabled};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::collections::VecDeque;
use tllp_syntax::single_sided::{mark, matches};

pub use tllp_syntax::single_sided::is_neck;

/// Whether the term has the form of a rule. In some programs it is a fact.
pub fn has_rule_form(term: &Located) -> bool {
    matches!(term.functor(), Some((name, 2)) if is_neck(name))
}

/// The marked clause for a term of that form.
pub fn marked(rule: &Located) -> Located {
    let (left, span) = (rule.arg(0), rule.span);
    let (head, guard) = if left.is(Atom::COMMA, 2) { (left.arg(0), Some(left.arg(1))) } else { (left, None) };
    let guard = guard.map(|guard| with_matches(&head, guard));
    let goal = |name| Located::new(Term::Atom(name), span);
    let cut = rule.is(Atom::IMPLIES, 2).then(|| goal(Atom::CUT));
    let body = [goal(mark())].into_iter().chain(guard).chain(cut).chain([rule.arg(1)]).collect();
    Located::compound(Atom::NECK, [head, Located::conjunction(body, rule.arg(1).span)], span)
}

fn with_matches(head: &Located, guard: Located) -> Located {
    let (_, head) = head.clone().unqualified(Atom::USER);
    let is_argument = |part: &Located| part.is_variable() && head.args().any(|arg| arg.term == part.term);
    let mut goals = guard.conjuncts();
    for goal in goals.iter_mut().take_while(|goal| goal.is(Atom::EQUAL, 2)) {
        let sides = [[goal.arg(0), goal.arg(1)], [goal.arg(1), goal.arg(0)]];
        match sides.into_iter().find(|[argument, pattern]| is_argument(argument) && !pattern.is_variable()) {
            Some(sides) => *goal = Located::compound(matches(), sides, goal.span),
            None => break,
        }
    }
    Located::conjunction(goals, guard.span)
}

/// The module of a marked clause's body, and its goals after the mark.
fn after_mark(clause: &SourceClause) -> Option<(Atom, Located)> {
    clause.body.callable().filter(|(name, _)| matches!(*name, Atom::COMMA | Atom::COLON))?;
    let (module, body) = clause.located_body().unqualified(clause.module);
    (body.is(Atom::COMMA, 2) && body.arg(0).is(mark(), 0)).then(|| (module, body.arg(1)))
}

pub fn is_rule(clause: &SourceClause) -> bool {
    after_mark(clause).is_some()
}

/// A predicate's clauses with no rule among them. If it has rules, a last clause raises the error that none matches.
pub fn without_rules(key: PredKey, clauses: &[SourceClause]) -> Cow<'_, [SourceClause]> {
    let Some(first) = clauses.first().filter(|first| is_rule(first)) else { return clauses.into() };
    let args: Vec<Term> = (0..key.arity).map(|number| Term::Var(Var(number))).collect();
    let call = Term::compound(written_name(key), args.clone());
    let is_plain = matches!(key.module, Atom::USER | Atom::SYSTEM) || key.module.is_internal();
    let call = if is_plain { call } else { Term::compound(Atom::COLON, vec![Term::Atom(key.module), call]) };
    let body = in_system(Term::compound(atom!(system "$no_matching_rule"), vec![call]));
    let last = SourceClause { head: Term::compound(key.name, args), body, var_count: key.arity, ..first.clone() };
    clauses.iter().map(|clause| tested(clause).unwrap_or_else(|| clause.clone())).chain([last]).collect()
}

/// The loader names its copies of `name` `$name 0` or `$name in module`.
fn written_name(key: PredKey) -> Atom {
    match key.name.name().strip_prefix('$').and_then(|rest| rest.split_once(' ')) {
        Some((original, _)) if key.name.is_internal() => Atom::new(original),
        _ if key.module == tabled::module() => tabled::predicate_of(key.name).0,
        _ => key.name,
    }
}

fn in_system(goal: Term) -> Term {
    Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), goal])
}

fn tested(clause: &SourceClause) -> Option<SourceClause> {
    let (module, rest) = after_mark(clause)?;
    let mut matcher = Matcher { var_count: clause.var_count, ..Matcher::default() };
    let head = matcher.opened(&clause.head);
    let mut goals = rest.conjuncts();
    let matching = goals.iter().take_while(|goal| goal.is(matches(), 2)).count();
    matcher.pending.extend(goals.drain(..matching).map(|goal| (goal.arg(0).term, goal.arg(1).term)));
    let tests = Located::new(matcher.tests(), clause.span);
    let body = Located::conjunction([tests].into_iter().chain(goals).collect(), rest.span).term;
    Some(SourceClause { head, body, module, var_count: matcher.var_count, ..clause.clone() })
}

#[derive(Default)]
struct Matcher {
    var_count: u32,
    seen: FxHashSet<Var>,
    /// Each is a variable that has a value by then, and the pattern that the value must be an instance of.
    pending: VecDeque<(Term, Term)>,
}

impl Matcher {
    /// The term with distinct new variables for arguments.
    fn opened(&mut self, term: &Term) -> Term {
        let Some((name, args @ [_, ..])) = term.callable() else { return term.clone() };
        let open = |arg: &Term| match arg {
            Term::Var(var) if self.seen.insert(*var) => arg.clone(),
            _ => {
                self.var_count += 1;
                self.pending.push_back((Term::Var(Var(self.var_count - 1)), arg.clone()));
                Term::Var(Var(self.var_count - 1))
            }
        };
        Term::compound(name, args.iter().map(open).collect())
    }

    /// Clause selection switches on `nonvar(X), X = f(_)` as it does on a head.
    fn tests(&mut self) -> Term {
        /// A ground term with more parts is compared whole.
        const MOST_OPENED: usize = 8;
        let mut goals = Vec::new();
        while let Some((value, pattern)) = self.pending.pop_front() {
            if matches!(pattern, Term::Var(_)) || pattern.is_ground() && pattern.subterms().nth(MOST_OPENED).is_some() {
                goals.push(Term::compound(atom!("=="), vec![value, pattern]));
            } else {
                goals.push(Term::compound(atom!("nonvar"), vec![value.clone()]));
                goals.push(unify(value, self.opened(&pattern)));
            }
        }
        conjunction(goals.into_iter().map(in_system).collect())
    }
}
