//! Evaluation of expressions that are terms on the heap.

use super::{Function, Number, Quick, Rules};
use crate::text;
use tllp_abi::tag;
use tllp_machine::{Args, Error, Machine, Result, Word};
use tllp_syntax::Atom;

/// Deeper expressions continue on an explicit stack.
const MAX_RECURSION: u32 = 48;

#[inline]
pub fn evaluate(m: &mut Machine, expression: Word) -> Result<Number> {
    let term = expression.deref();
    Quick::of(term, Rules::of(m)).map_or_else(|| operand(m, term, 0), |value| Ok(value.into()))
}

#[inline(always)]
fn operand(m: &mut Machine, term: Word, depth: u32) -> Result<Number> {
    if term.tag() == tag::INT { Ok(Number::Int(term.int_value())) } else { recursively(m, term, depth) }
}

fn recursively(m: &mut Machine, term: Word, depth: u32) -> Result<Number> {
    if let Some(number) = constant(m, term) {
        return Ok(number);
    }
    if depth == MAX_RECURSION {
        return iteratively(m, term);
    }
    let (function, args) = operation(m, term)?;
    match args.len() {
        0 => super::apply(function, m, &mut []),
        1 => {
            let mut operands = [operand(m, args.get(0), depth + 1)?];
            super::apply(function, m, &mut operands)
        }
        2 => {
            let mut operands = [operand(m, args.get(0), depth + 1)?, operand(m, args.get(1), depth + 1)?];
            super::apply(function, m, &mut operands)
        }
        _ => iteratively(m, term),
    }
}

/// A number, or the code of a text that is one character: a string, or in the `swi` dialect a list such as `[a]`.
#[inline(always)]
fn constant(m: &Machine, term: Word) -> Option<Number> {
    Number::of(term).or_else(|| {
        let c = match term.as_cons() {
            Some((item, Word::NIL)) if m.dialect().is_swi() => text::as_char(item),
            _ => text::only_char(&term.as_string()?),
        };
        c.map(|c| Number::Int(c as i64))
    })
}

/// The function and operands of a term that is no constant.
#[inline(always)]
fn operation(m: &mut Machine, term: Word) -> Result<(Function, Args)> {
    let (name, args) = term.as_callable().ok_or_else(|| Error::expected("evaluable", term))?;
    match Function::find(name, args.len()) {
        Some(function) => Ok((function.in_dialect(m.dialect()), args)),
        None => one_item_list(m, name, args),
    }
}

/// `[X]` is `+X`, so that `"a"` is a character code.
#[cold]
fn one_item_list(m: &mut Machine, name: Atom, args: Args) -> Result<(Function, Args)> {
    match Function::find(Atom::PLUS, 1) {
        Some(identity) if name == Atom::DOT && args.len() == 2 && args.get(1) == Word::NIL => {
            Ok((identity, args.prefix(1)))
        }
        _ => {
            let error =
                Error::wrong_type("evaluable", m.indicator(m.dialect().shown_name(name, args.len()), args.len()));
            let needs_rationals = matches!(name.name(), "rdiv" | "rational" | "rationalize");
            Err(if needs_rationals { error.with_message("rational numbers are not supported") } else { error })
        }
    }
}

/// An operation that waits for its operands.
struct Frame {
    term: Word,
    function: Function,
    args: Args,
    started: usize,
}

#[cold]
fn iteratively(m: &mut Machine, mut term: Word) -> Result<Number> {
    let (mut frames, mut values) = (Vec::<Frame>::new(), Vec::<Number>::new());
    loop {
        if let Some(number) = constant(m, term) {
            values.push(number);
        } else {
            // An endless descent repeats itself, so it meets the ancestor at some power of two again.
            if frames.len().checked_ilog2().is_some_and(|power| frames[(1 << power) - 1].term == term) {
                return Err(Error::wrong_type("expression", term).with_message("the expression is cyclic"));
            }
            m.ensure_workspace((size_of_val(&*frames) + size_of_val(&*values)) / size_of::<Word>())?;
            let (function, args) = operation(m, term)?;
            frames.push(Frame { term, function, args, started: 0 });
        }
        while let Some(ready) = frames.pop_if(|frame| frame.started == frame.args.len()) {
            let first = values.len() - ready.args.len();
            let result = super::apply(ready.function, m, &mut values[first..])?;
            values.truncate(first);
            values.push(result);
        }
        let Some(frame) = frames.last_mut() else { return Ok(values[0].take()) };
        term = frame.args.get(frame.started);
        frame.started += 1;
    }
}
