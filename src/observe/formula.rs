//! Hooks for a formula that is built at run time: each resource `R` in it becomes `use(Token) -<> R`.

use super::places::NOWHERE;
use super::{hooks, token};
use crate::terms::argument;
use tllp_frontend::formula::{ResourcePart, When};
use tllp_frontend::{Atom, atom};
use tllp_runtime::{Machine, Result, Word};

/// A formula with more connectives than this is checked for being cyclic.
const UNCHECKED_STEPS: usize = 1000;

struct Tagger<'m> {
    m: &'m mut Machine,
    formula: Word,
    steps: usize,
}

/// The tokens stay unbound until the resources are added, which keeps them from being copied with a rule.
pub fn tag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    // The machine has its own error for a cyclic formula.
    let (tagged, parts) = Tagger { m, formula: args[0], steps: 0 }.tagged()?.unwrap_or((args[0], Word::NIL));
    Ok(m.unify(args[1], tagged) && m.unify(args[2], parts))
}

impl Tagger<'_> {
    fn is_finite(&mut self) -> Result<bool> {
        self.steps += 1;
        self.m.ensure_room(UNCHECKED_STEPS)?;
        Ok(self.steps != UNCHECKED_STEPS || self.m.is_acyclic(self.formula))
    }

    /// The new formula, and the list that describes its resources to the hook `open`.
    fn tagged(&mut self) -> Result<Option<(Word, Word)>> {
        let (root, mut parts) = (self.m.new_var(), Vec::new());
        let mut pending = vec![(root, self.formula, When::NOW)];
        while let Some((cell, part, when)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            let Some((name, args)) = part.as_callable() else {
                self.m.unify(cell, part);
                continue;
            };
            let (inner, kept) = match when.of_operands(name, args.len()) {
                Some(inner) => (inner, 0),
                None if (name, args.len()) == (Atom::COLON, 2) => (when, 1),
                None => {
                    let Some(heads) = self.heads(part)? else { return Ok(None) };
                    let token = self.m.new_var();
                    let report = self.m.compound(atom!("use"), &[token]);
                    let report = self.m.compound(Atom::COLON, &[hooks::module().into(), report]);
                    let tagged = self.m.compound(Atom::LOLLI, &[report, part]);
                    self.m.unify(cell, tagged);
                    let (class, delay) = token::class_and_delay(when);
                    let [place, class, delay] = [NOWHERE, class, delay].map(Word::int);
                    parts.push(self.m.compound(atom!("part"), &[token, place, class, delay, heads]));
                    continue;
                }
            };
            let copy = self.m.fresh_compound(name, args.len())?;
            self.m.unify(cell, copy);
            (0..kept).for_each(|index| _ = self.m.unify(argument(copy, index), args.get(index)));
            pending.extend((kept..args.len()).rev().map(|index| (argument(copy, index), args.get(index), inner)));
        }
        Ok(Some((root.deref(), self.m.list(&parts)?)))
    }

    fn heads(&mut self, resource: Word) -> Result<Option<Word>> {
        let (mut heads, mut pending) = (Word::NIL, vec![(resource, token::fact())]);
        while let Some((part, kind)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            match ResourcePart::of(&part) {
                Ok(ResourcePart::Choice(first, second)) => pending.extend([(first, kind), (second, kind)]),
                Ok(ResourcePart::Qualified(_, resource) | ResourcePart::Forall { resource, .. }) => {
                    pending.push((resource, kind));
                }
                Ok(ResourcePart::Rule { head, .. }) => pending.push((head, Atom::NECK)),
                Ok(ResourcePart::Head(..)) => {
                    let head = self.m.compound(kind, &[part]);
                    heads = self.m.cons(head, heads);
                }
                // The machine reports it when the formula is added.
                Err(_) => {}
            }
        }
        Ok(Some(heads))
    }
}
