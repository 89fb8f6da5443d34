//! Grammar rules to clauses. Nothing here recurses, so the runtime may call it on any term.

use crate::located::Located;
use crate::{Atom, Connectives, GrammarPart, Span, Term, Var, atom};

#[derive(Clone, Debug, PartialEq)]
pub enum DcgError {
    /// A variable as the head or as the tail of a list of terminals.
    Instantiation,
    NotCallable(Term),
    NotList(Term),
}

type Translated<T> = Result<T, (DcgError, Span)>;

/// Translates `Head --> Body` to `Head :- Body`. New variables are numbered from `var_count`, which grows.
pub fn translate_dcg(rule: &Term, var_count: &mut u32, connectives: Connectives) -> Result<Term, DcgError> {
    let rule = Located::new(rule.clone(), Span::default());
    if !rule.is(atom!("-->"), 2) {
        return Err(not_callable(&rule).0);
    }
    translate_rule(&rule, var_count, connectives).map(|clause| clause.term).map_err(|(error, _)| error)
}

/// Translates a rule's body to the goal that parses `before` and leaves `after`.
pub fn translate_dcg_body(
    body: &Term,
    before: &Term,
    after: &Term,
    var_count: &mut u32,
    connectives: Connectives,
) -> Result<Term, DcgError> {
    let body = Located::new(body.clone(), Span::default());
    translate_body(body, before.clone(), after.clone(), var_count, connectives)
        .map(|goal| goal.term)
        .map_err(|(error, _)| error)
}

pub(super) fn translate_rule(rule: &Located, var_count: &mut u32, connectives: Connectives) -> Translated<Located> {
    let (mut head, body) = (rule.arg(0), rule.arg(1));
    let after = fresh(var_count);
    let mut parsed_to = after.clone();
    let mut pushback = None;
    if head.is(Atom::COMMA, 2) {
        parsed_to = fresh(var_count);
        pushback = Some(match head.arg(1) {
            list if list.is_variable() => phrase(list, after.clone(), parsed_to.clone()),
            list => unify(after.clone(), terminals(&list, parsed_to.clone())?, list.span),
        });
        head = head.arg(0);
    }
    // Leading terminals go into the head, where indexing sees them.
    let (before, goal) = if is_list(&body) {
        (terminals(&body, parsed_to)?, None)
    } else if body.is(Atom::COMMA, 2) && is_list(&body.arg(0)) {
        let middle = fresh(var_count);
        (
            terminals(&body.arg(0), middle.clone())?,
            Some(translate_body(body.arg(1), middle, parsed_to, var_count, connectives)?),
        )
    } else {
        let before = fresh(var_count);
        (before.clone(), Some(translate_body(body, before, parsed_to, var_count, connectives)?))
    };
    let (module, name) = head.clone().unqualified(Atom::USER);
    let mut translated = non_terminal(&name, before, after)?;
    if head.is(Atom::COLON, 2) {
        translated =
            Located::compound(Atom::COLON, [Located::new(Term::Atom(module), head.span), translated], head.span);
    }
    let body = Located::conjunction(goal.into_iter().chain(pushback).collect(), rule.arg(1).span);
    Ok(Located::compound(Atom::NECK, [translated, body], rule.span))
}

enum Step {
    Translate(Located, Term, Term),
    Give(Located),
    /// Joins the last results as the arguments of a control construct.
    Join(Atom, usize, Span),
}

pub(super) fn translate_body(
    body: Located,
    before: Term,
    after: Term,
    var_count: &mut u32,
    connectives: Connectives,
) -> Translated<Located> {
    let whole = body.span;
    let mut steps = vec![Step::Translate(body, before, after)];
    let mut results = Vec::new();
    while let Some(step) = steps.pop() {
        match step {
            Step::Translate(part, before, after) => {
                steps.extend(plan(part, before, after, var_count, connectives)?.into_iter().rev())
            }
            Step::Give(goal) => results.push(goal),
            Step::Join(name, arity, span) => {
                let joined = Located::compound(name, results.drain(results.len() - arity..), span);
                results.push(joined);
            }
        }
    }
    Ok(Located::conjunction(results, whole))
}

/// The steps that translate `part`, in order.
fn plan(
    part: Located,
    before: Term,
    after: Term,
    var_count: &mut u32,
    connectives: Connectives,
) -> Translated<Vec<Step>> {
    use Step::*;
    let span = part.span;
    let Some((name, arity)) = part.functor() else {
        return match part.term {
            Term::Var(_) => Ok(vec![Give(phrase(part, before, after))]),
            Term::String(_) => Ok(vec![Give(unify(before, terminals(&part, after)?, span))]),
            _ => Err(not_callable(&part)),
        };
    };
    Ok(match GrammarPart::of(name, arity, connectives) {
        GrammarPart::Sequence => {
            let middle = fresh(var_count);
            let first = Translate(part.arg(0), before, middle.clone());
            vec![first, Translate(part.arg(1), middle, after), Join(name, 2, span)]
        }
        GrammarPart::Alternatives => {
            let first = Translate(part.arg(0), before.clone(), after.clone());
            vec![first, Translate(part.arg(1), before, after), Join(Atom::SEMICOLON, 2, span)]
        }
        GrammarPart::Not => {
            let attempt = Translate(part.arg(0), before.clone(), fresh(var_count));
            vec![attempt, Join(Atom::NOT, 1, span), Give(unify(before, after, span)), Join(Atom::COMMA, 2, span)]
        }
        GrammarPart::Around(0) => vec![Translate(part.arg(0), before, after), Give(part.arg(1)), Join(name, 2, span)],
        GrammarPart::Around(_) => vec![Give(part.arg(0)), Translate(part.arg(1), before, after), Join(name, 2, span)],
        GrammarPart::Prefixed => {
            vec![Translate(Located::conjunction(part.args().collect(), span), before, after), Join(name, 1, span)]
        }
        GrammarPart::Goal if arity == 0 => vec![Give(unify(before, after, span))],
        GrammarPart::Goal => vec![Give(part.arg(0)), Give(unify(before, after, span)), Join(Atom::COMMA, 2, span)],
        GrammarPart::Cut => vec![Give(part), Give(unify(before, after, span)), Join(Atom::COMMA, 2, span)],
        GrammarPart::Terminals => vec![Give(unify(before, terminals(&part, after)?, span))],
        GrammarPart::Quantifier if part.term.quantified().is_some() => {
            let (binder, inner) = (part.arg(0).arg(0), part.arg(0).arg(1));
            vec![Give(binder), Translate(inner, before, after), Join(Atom::BACKSLASH, 2, span), Join(name, 1, span)]
        }
        GrammarPart::Quantifier | GrammarPart::NonTerminal => vec![Give(non_terminal(&part, before, after)?)],
    })
}

fn fresh(var_count: &mut u32) -> Term {
    *var_count += 1;
    Term::Var(Var(*var_count - 1))
}

fn unify(left: Term, right: Term, span: Span) -> Located {
    Located::new(Term::compound(Atom::EQUAL, vec![left, right]), span)
}

fn phrase(body: Located, before: Term, after: Term) -> Located {
    Located::new(Term::compound(atom!("phrase"), vec![body.term, before, after]), body.span)
}

fn is_list(part: &Located) -> bool {
    matches!(part.term, Term::String(_))
        || part
            .functor()
            .is_some_and(|(name, arity)| GrammarPart::of(name, arity, Connectives::NONE) == GrammarPart::Terminals)
}

fn terminals(list: &Located, rest: Term) -> Translated<Term> {
    if let Term::String(text) = &list.term {
        return Ok(Term::list(text.chars().map(|c| Term::Int(c as i64)), rest));
    }
    let (items, end) = list.list_items();
    match end.term {
        Term::Atom(Atom::NIL) => Ok(Term::list(items.into_iter().map(|item| item.term), rest)),
        Term::Var(_) => Err((DcgError::Instantiation, end.span)),
        _ => Err((DcgError::NotList(list.term.clone()), list.span)),
    }
}

fn non_terminal(name: &Located, before: Term, after: Term) -> Translated<Located> {
    name.extended([before, after].map(|list| Located::new(list, name.span))).ok_or_else(|| not_callable(name))
}

fn not_callable(part: &Located) -> (DcgError, Span) {
    (if part.is_variable() { DcgError::Instantiation } else { DcgError::NotCallable(part.term.clone()) }, part.span)
}
