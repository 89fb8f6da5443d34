//! Hooks for a formula that is built at run time: each resource `R` in it becomes `use(Token) -<> R`.

use super::places::NOWHERE;
use super::{hooks, token};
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
        let (root, mut parts) = (self.m.new_var().addr(), Vec::new());
        let mut pending = vec![(root, self.formula, token::EXACT, 0)];
        while let Some((cell, part, class, delay)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            let Some((name, args)) = part.as_callable() else {
                cell.set(part);
                continue;
            };
            let (class, delay, kept) = match (name, args.count, class) {
                (Atom::COMMA, 2, _) => (class, delay, 0),
                (Atom::COLON, 2, _) => (class, delay, 1),
                (Atom::CUT, 1.., token::EXACT | token::ALWAYS) => (token::ALWAYS, delay, 0),
                (Atom::NEXT, 1.., token::EXACT) => (class, delay + 1, 0),
                (Atom::BOX, 1.., token::EXACT) => (token::FROM, delay, 0),
                _ => {
                    let Some(heads) = self.heads(part)? else { return Ok(None) };
                    let token = self.m.new_var();
                    let report = self.m.compound(atom!("use"), &[token]);
                    let report = self.m.compound(Atom::COLON, &[hooks::module().into(), report]);
                    cell.set(self.m.compound(Atom::LOLLI, &[report, part]));
                    let [place, class, delay] = [NOWHERE, class, delay].map(Word::int);
                    parts.push(self.m.compound(atom!("part"), &[token, place, class, delay, heads]));
                    continue;
                }
            };
            let (copy, first) = self.m.allocate_compound(name, args.count)?;
            cell.set(copy);
            (0..args.count).for_each(|index| (first + index).set(args.get(index)));
            pending.extend((kept..args.count).rev().map(|index| (first + index, args.get(index), class, delay)));
        }
        Ok(Some((root.get(), self.m.list(&parts)?)))
    }

    fn heads(&mut self, resource: Word) -> Result<Option<Word>> {
        let (mut heads, mut pending) = (Word::NIL, vec![(resource, token::fact())]);
        while let Some((part, kind)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            let Some((name, args)) = part.as_callable() else { continue };
            match (name, args.count) {
                (Atom::WITH, 2) => pending.extend(args.iter().map(|choice| (choice, kind))),
                (Atom::COLON, 2) => pending.push((args.get(1), kind)),
                (Atom::LOLLI | Atom::IMPLIES, 2) => pending.push((args.get(1), Atom::NECK)),
                (Atom::NECK, 2) => pending.push((args.get(0), Atom::NECK)),
                (_, 1)
                    if name == atom!("forall")
                        && let Some([_, inner]) = args.get(0).matching(atom!("\\")) =>
                {
                    pending.push((inner, kind));
                }
                _ => {
                    let head = self.m.compound(kind, &[part]);
                    heads = self.m.cons(head, heads);
                }
            }
        }
        Ok(Some(heads))
    }
}
