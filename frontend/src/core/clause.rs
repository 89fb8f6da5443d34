//! Taking a term apart as a clause.

use super::{DcgError, PredKey, dcg, max_depth};
use crate::located::Located;
use crate::syntax::ReadTerm;
use crate::{Atom, Connectives, Construct, Diagnostic, Span, Term, atom};

pub struct SplitClause {
    pub key: PredKey,
    pub head: Located,
    pub body: Located,
    /// Where the body's names are looked up.
    pub module: Atom,
}

/// The goal of `:- Goal` or `?- Goal`.
pub fn directive_goal(term: &Located) -> Option<Located> {
    (term.is(Atom::NECK, 1) || term.is(atom!("?-"), 1)).then(|| term.arg(0))
}

/// Splits a fact, a rule or a grammar rule of Prolog.
pub fn split(clause: Located, module: Atom, var_count: &mut u32) -> Result<SplitClause, Diagnostic> {
    split_with(clause, module, var_count, Connectives::NONE)
}

/// As [`split`], where a grammar rule may have these connectives.
pub fn split_with(
    clause: Located,
    module: Atom,
    var_count: &mut u32,
    connectives: Connectives,
) -> Result<SplitClause, Diagnostic> {
    let (module, mut clause) = clause.unqualified(module);
    if clause.is(atom!("-->"), 2) {
        clause = dcg::translate_rule(&clause, var_count, connectives)
            .map_err(|(error, span)| grammar_diagnostic(error, span))?;
    }
    let (head, body) = if clause.is(Atom::NECK, 2) {
        (clause.arg(0), clause.arg(1))
    } else {
        let body = Located::new(Term::Atom(Atom::TRUE), clause.span);
        (clause, body)
    };
    let (head_module, head) = head.unqualified(module);
    let Some((name, arity)) = head.functor() else {
        return Err(if head.is_variable() {
            Diagnostic::error(head.span, "the head of a clause cannot be a variable")
                .hint("a predicate's name starts with a small letter or stands in quotes")
        } else {
            Diagnostic::error(head.span, "the head of a clause cannot be a number")
                .hint("a stray full stop may have ended the clause before it too early")
        });
    };
    Ok(SplitClause { key: PredKey { module: head_module, name, arity: arity as u32 }, head, body, module })
}

/// The body with `;` for each bar between goals.
pub fn without_bars(body: Located) -> Located {
    /// Deeper goals keep theirs, since a running program may have a small stack.
    const DEEPEST: u32 = 200;
    fn replace(goal: Located, depth: u32) -> Located {
        let is_control = |&(name, arity): &(Atom, usize)| {
            Construct::of(name, arity).is_some_and(Construct::joins_goals) || (name, arity) == (Atom::NOT, 1)
        };
        let Some((name, _)) = goal.functor().filter(is_control).filter(|_| depth < DEEPEST) else { return goal };
        let name = if name == Atom::BAR { Atom::SEMICOLON } else { name };
        Located::compound(name, goal.args().map(|part| replace(part, depth + 1)), goal.span)
    }
    let has_bar = body.term.subterms().any(|part| matches!(part.callable(), Some((Atom::BAR, [_, _]))));
    if has_bar { replace(body, 0) } else { body }
}

pub fn check_depth(clause: &Located) -> Result<(), Diagnostic> {
    if clause.term.open_depth() > max_depth() { Err(too_deep(clause.span)) } else { Ok(()) }
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this clause is nested more than {} levels deep", max_depth())).hint(
        "each goal, branch or list item on the way to a variable is a level; split the clause, or build the term at \
         run time (terms without variables have no limit)",
    )
}

fn grammar_diagnostic(error: DcgError, span: Span) -> Diagnostic {
    let (message, hint) = match error {
        DcgError::Instantiation => (
            "a grammar rule needs more than a variable here",
            "its head is a non-terminal, and a list of terminals is written out to its end",
        ),
        DcgError::NotCallable(_) => ("a number is not a non-terminal", "write a terminal in a list, such as `[1]`"),
        DcgError::NotList(_) => ("expected a list of terminals", "write it as `[a, b]`"),
    };
    Diagnostic::error(span, message).hint(hint)
}

/// A warning for each variable that occurs once and is not named as unused.
pub fn singleton_warnings(read: &ReadTerm) -> impl Iterator<Item = Diagnostic> {
    let singletons = read.variables.iter().filter(|variable| variable.occurrences == 1);
    singletons.filter(|variable| !variable.name.starts_with('_')).map(|variable| {
        let name = &variable.name;
        Diagnostic::warning(variable.span, format!("the variable `{name}` occurs only once"))
            .hint(format!("check its spelling, or write `_{name}` if it is meant to be unused"))
    })
}
