//! Copying attributes with their variables. The copiers know only plain terms, so the term is wrapped in one that lists them.

use super::variables;
use crate::encoding::Visited;
use crate::state::slots::field;
use crate::terms::Variables;
use crate::{Error, Machine, Result, Word};
use tllp_syntax::{Atom, atom};

fn wrapper() -> Atom {
    atom!(system "$with_attributes")
}

impl Machine {
    /// Whether any variable of the term has attributes or constraints.
    pub fn has_attributes(&self, term: Word) -> bool {
        self.slot_words() > 0 && Variables::of(term).any(|variable| self.is_attributed(variable))
    }
}

/// The distinct variables of the term, of their attributes, and so on. Nothing if none has attributes.
pub fn reached_variables(m: &Machine, term: Word) -> Result<Vec<Word>> {
    if !m.has_attributes(term) {
        return Ok(Vec::new());
    }
    // A variable's cell may be the first of a list cell, so they need a set of their own.
    let (mut compounds, mut variables) = (Visited::default(), Visited::default());
    let (mut found, mut pending, room) = (Vec::new(), vec![term], m.workspace_words());
    while let Some(term) = pending.pop().map(Word::deref) {
        match term.as_compound() {
            Some((_, args)) if compounds.insert(term) => {
                pending.extend(args.iter().rev().filter(|arg| !arg.is_immediate()))
            }
            None if term.is_var() && variables.insert(term) => {
                found.push(term);
                if let Some(slot) = m.slot_of(term) {
                    pending.extend(field::contents(slot));
                }
            }
            _ => {}
        }
        if found.len() + pending.len() > room {
            return Err(Error::memory());
        }
    }
    Ok(found)
}

/// All variables come first, so that in the copy none lives in a cell that a constraint changes.
pub fn wrap(m: &mut Machine, term: Word) -> Result<Option<Word>> {
    let variables = reached_variables(m, term)?;
    if variables.is_empty() {
        return Ok(None);
    }
    let mut contents = Vec::new();
    for variable in variables.iter().filter(|variable| m.is_attributed(**variable)) {
        contents.push(*variable);
        contents.extend(field::contents(variable.addr()));
    }
    let variables = m.compound_of(wrapper(), variables.into_iter())?;
    let (contents, term) = (m.compound_of(wrapper(), contents.into_iter())?, m.compound(wrapper(), &[term]));
    m.scratch.encoder.keeps_sharing = true;
    Ok(Some(m.compound(wrapper(), &[variables, contents, term])))
}

/// Nothing that it does is trailed but the taking of slots, so freezing the heap makes the copy last.
pub fn unwrap(m: &mut Machine, copy: Word) -> Result<Word> {
    let Some([_, contents, term]) = copy.deref().matching(wrapper()) else { return Ok(copy) };
    let (Some((_, mut contents)), Some([term])) = (contents.as_compound(), term.matching(wrapper())) else {
        return Ok(copy);
    };
    let boundary = std::mem::replace(&mut m.hb, m.areas.heap);
    let mut outcome = Ok(());
    while !contents.is_empty() && outcome.is_ok() {
        outcome = variables::new_slot(m, contents.take_first(), m.slots.constants + 1)
            .map(|slot| field::CONTENTS.iter().for_each(|(field, _)| (slot + *field).set(contents.take_first())));
    }
    m.hb = boundary;
    outcome.map(|()| term.deref())
}
