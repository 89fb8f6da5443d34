//! The directives that a program has added to `format/2`.

use crate::text;
use tllp_machine::names::strip_module;
use tllp_machine::{Error, Machine, Record, Result, Word, extension};
use tllp_syntax::Atom;

/// Each letter with the most general goal of its predicate.
#[derive(Default)]
pub struct Directives(Vec<(char, Record)>);

extension!(Directives);

impl Directives {
    #[inline]
    pub fn head_of(&self, letter: char) -> Option<usize> {
        self.0.iter().position(|(own, _)| *own == letter)
    }
}

pub fn define(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let letter = text::as_char(args[0]).or_else(|| text::as_code(args[0]));
    let letter = letter.ok_or_else(|| Error::expected("character", args[0]))?;
    let (module, head) = strip_module(args[1], Atom::USER)?;
    let (name, parameters) = head.as_compound().ok_or_else(|| Error::expected("compound", head))?;
    m.ensure_room_to_keep(parameters.len())?;
    let goal = m.fresh_compound(name, parameters.len())?;
    let goal = m.compound(Atom::COLON, &[module.into(), goal]);
    let (record, Directives(all)) = (Record::new(m, goal)?, m.extension_mut());
    all.retain(|(own, _)| *own != letter);
    all.push((letter, record));
    Ok(true)
}

/// A new copy of a defined letter's goal.
pub fn goal(m: &mut Machine, letter: char) -> Result<Word> {
    let all = std::mem::take(m.extension_mut::<Directives>());
    let goal = all.head_of(letter).map_or(Ok(Word::NIL), |place| all.0[place].1.restore(m));
    *m.extension_mut() = all;
    goal
}
