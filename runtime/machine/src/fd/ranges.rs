//! Sets of integers as programs write them, such as `1..3 \/ 7`.

use super::int::Int;
use super::spans::{Span, Spans};
use crate::{Error, Machine, Result, Word};
use smallvec::{SmallVec, smallvec};
use tllp_syntax::{Atom, atom};

/// Counts the steps of a walk over a term, so that it ends on a cyclic one and can be interrupted on a huge one.
pub struct Walk {
    root: Word,
    steps: usize,
}

impl Walk {
    const UNCHECKED_STEPS: usize = 1 << 14;

    pub fn over(root: Word) -> Walk {
        Walk { root, steps: 0 }
    }

    /// `held` is how many items the walk has gathered.
    #[inline(always)]
    pub fn step(&mut self, m: &mut Machine, held: usize) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(Walk::UNCHECKED_STEPS) { self.check(m, held) } else { Ok(()) }
    }

    #[cold]
    fn check(&self, m: &mut Machine, held: usize) -> Result<()> {
        if self.steps == Walk::UNCHECKED_STEPS && !m.is_acyclic(self.root) {
            return Err(Error::wrong_type("acyclic_term", self.root));
        }
        m.ensure_workspace(4 * held)?;
        crate::os::interrupt::poll()?;
        m.heed_alarm(0)
    }
}

enum Part {
    Range(Word),
    /// Of the spans from this position on.
    Complement(usize),
}

pub fn read(m: &mut Machine, range: Word) -> Result<Spans> {
    let refusal =
        |part: Word| if part.is_var() { Error::instantiation() } else { Error::domain("clpfd_domain", range) };
    let end = |end: Word, infinite| {
        if end.is_integer() || end == Word::atom(infinite) { Ok(Int::of(end)) } else { Err(refusal(end)) }
    };
    let (mut spans, mut walk) = (SmallVec::<[Span; 4]>::new(), Walk::over(range));
    let mut parts: SmallVec<[Part; 4]> = smallvec![Part::Range(range)];
    while let Some(part) = parts.pop() {
        walk.step(m, spans.len())?;
        match part {
            Part::Complement(start) => {
                let complement = Spans::union_of(&mut spans[start..]).complement();
                spans.truncate(start);
                spans.extend_from_slice(&complement);
            }
            Part::Range(part) if part.is_integer() => spans.push((Int::of(part), Int::of(part))),
            Part::Range(part) => {
                if let Some([low, high]) = part.matching(atom!("..")) {
                    spans.push((end(low, Atom::INF)?, end(high, Atom::SUP)?));
                } else if let Some(sides) = part.matching::<2>(atom!("\\/")) {
                    parts.extend(sides.map(Part::Range));
                } else if let Some([inner]) = part.matching(atom!("\\")) {
                    parts.extend([Part::Complement(spans.len()), Part::Range(inner)]);
                } else {
                    return Err(refusal(part));
                }
            }
        }
    }
    Ok(Spans::union_of(&mut spans))
}

/// The empty set is `1..0`, and a single value is a range too if it stands alone.
pub fn term(m: &mut Machine, set: &Spans) -> Result<Word> {
    let mut union = None;
    for &(low, high) in if set.is_empty() { &[(Int::ONE, Int::ZERO)] } else { &set[..] } {
        m.ensure_room(6)?;
        let ends = [low.to_word(m)?, high.to_word(m)?];
        let span = if low == high && set.len() > 1 { ends[0] } else { m.compound(atom!(".."), &ends) };
        union = Some(union.map_or(span, |earlier| m.compound(atom!("\\/"), &[earlier, span])));
    }
    Ok(union.unwrap_or(Word::NIL))
}
