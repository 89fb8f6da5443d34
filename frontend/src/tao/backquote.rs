//! Templates. A backquote becomes the code that builds its form as soon as it is read, so an inner one comes first.

use super::forms::implied_call;
use crate::located::Located;
use crate::{Atom, Span, Term, atom};

/// What a comma makes of its form. With `is_doubled` that is a pattern's comma, which stays, around the value.
pub fn unquoted(operand: Located, splices: bool, is_doubled: bool) -> Term {
    let (mark, span) = (if splices { atom!("$splice") } else { atom!("$unquote") }, operand.span);
    let marked = |form| Located::compound(mark, [form], span);
    if is_doubled {
        Located::compound(atom!("$comma"), [marked(operand.arg(0))], span).term
    } else {
        marked(operand).term
    }
}

fn is_hole(form: &Located) -> bool {
    form.is(atom!("$unquote"), 1) || form.is(atom!("$splice"), 1)
}

/// The code, or the place of a `,@` that stands in no list.
pub fn expand(template: &Located) -> Result<Located, Span> {
    Ok(code(template)?.unwrap_or_else(|| quoted(template)))
}

fn quoted(form: &Located) -> Located {
    implied_call("quote", vec![form.clone()], form.span)
}

/// Nothing if the template has no holes.
pub fn code(template: &Located) -> Result<Option<Located>, Span> {
    let span = template.span;
    match template.functor() {
        Some((Atom::DOT, 2)) => list_code(template),
        Some((name, 1)) if name == atom!("$splice") => Err(span),
        Some((name, 1)) if name == atom!("$unquote") => Ok(Some(template.arg(0))),
        Some((name, 1)) => {
            let builder = if name == atom!("$send") { "$ message" } else { "$ comma" };
            Ok(code(&template.arg(0))?.map(|inside| implied_call(builder, vec![inside], span)))
        }
        _ => Ok(None),
    }
}

fn list_code(template: &Located) -> Result<Option<Located>, Span> {
    let (span, (items, tail)) = (template.span, template.list_items());
    let (mut segments, mut run, mut has_holes) = (Vec::new(), Vec::new(), false);
    let end_run = |run: &mut Vec<Located>| (!run.is_empty()).then(|| implied_call("list", std::mem::take(run), span));
    for item in &items {
        if item.is(atom!("$splice"), 1) {
            segments.extend(end_run(&mut run).into_iter().chain([item.arg(0)]));
        } else {
            let built = code(item)?;
            has_holes |= built.is_some();
            run.push(built.unwrap_or_else(|| quoted(item)));
        }
        has_holes |= is_hole(item);
    }
    segments.extend(end_run(&mut run));
    let ending = code(&tail)?;
    has_holes |= ending.is_some();
    segments.extend(ending.or_else(|| (tail.term != Term::NIL).then(|| quoted(&tail))));
    Ok(has_holes.then(|| implied_call("append", segments, span)))
}
