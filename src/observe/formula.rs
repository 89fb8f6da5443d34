//! Hooks for a formula that is built at run time: each resource `R` in it becomes `use(Token) -<> R`.

use super::places::NOWHERE;
use super::{hooks, token};
use crate::terms::argument;
use tllp_frontend::formula::{ResourcePart, When};
use tllp_frontend::{Atom, atom};
use tllp_runtime::{Machine, Result, Word, arith, expect};

/// A formula with more connectives than this is checked for being cyclic.
const UNCHECKED_STEPS: usize = 1000;

/// The largest small integer. The machine refuses a delay of this size before the observer sees it.
const PAST_THE_CLOCK: i64 = (1 << 60) - 1;

struct Tagger<'m> {
    m: &'m mut Machine,
    formula: Word,
    steps: usize,
}

/// The tokens stay unbound until the resources are added, which keeps them from being copied with a rule.
pub fn tag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    // The machine has its own error for a cyclic formula.
    let module = args[1].as_atom().unwrap_or(Atom::USER);
    let (tagged, parts) = Tagger { m, formula: args[0], steps: 0 }.tagged(module)?.unwrap_or((args[0], Word::NIL));
    Ok(m.unify(args[2], tagged) && m.unify(args[3], parts))
}

impl Tagger<'_> {
    fn is_finite(&mut self) -> Result<bool> {
        self.steps += 1;
        self.m.ensure_room(UNCHECKED_STEPS)?;
        Ok(self.steps != UNCHECKED_STEPS || self.m.is_acyclic(self.formula))
    }

    fn has_delays(&self, module: Atom) -> bool {
        self.m.resolve_own(module, Atom::DELAY, 2).is_none()
    }

    /// The value of a delay, unless it is an error, which the machine then reports.
    fn ticks(&mut self, expression: Word) -> Option<i64> {
        let value = arith::evaluate(self.m, expression).and_then(|number| number.to_term(self.m));
        value.ok()?.as_int().filter(|ticks| *ticks >= 0)
    }

    /// The new formula, and the list that describes its resources to the hook `open`.
    fn tagged(&mut self, module: Atom) -> Result<Option<(Word, Word)>> {
        let (root, mut parts) = (self.m.new_var(), Vec::new());
        let mut pending = vec![(root, self.formula, module, When::NOW, 0)];
        while let Some((cell, part, mut module, when, more)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            let Some((name, args)) = part.as_callable() else {
                self.m.unify(cell, part);
                continue;
            };
            if when.is_delayed_by(name, args.len()) && self.has_delays(module) {
                // The machine gets the value, since a second evaluation might give another.
                let (ticks, inner) = (self.ticks(args.get(1)), self.m.new_var());
                let copy = self.m.compound(name, &[inner, ticks.map_or(args.get(1), Word::int)]);
                self.m.unify(cell, copy);
                pending.push((
                    inner,
                    args.get(0),
                    module,
                    when,
                    ticks.unwrap_or(0).saturating_add(more).min(PAST_THE_CLOCK),
                ));
                continue;
            }
            let (inner, kept) = match when.of_operands(name, args.len()) {
                Some(inner) => (inner, 0),
                None if (name, args.len()) == (Atom::COLON, 2) => {
                    module = args.get(0).as_atom().unwrap_or(module);
                    (when, 1)
                }
                None => {
                    let Some(heads) = self.heads(part, module)? else { return Ok(None) };
                    let token = self.m.new_var();
                    let report = self.m.compound(atom!("use"), &[token]);
                    let report = self.m.compound(Atom::COLON, &[hooks::module().into(), report]);
                    let tagged = self.m.compound(Atom::LOLLI, &[report, part]);
                    self.m.unify(cell, tagged);
                    let (class, delay) = token::class_and_delay(when);
                    let [place, class, delay, more] = [NOWHERE, class, delay, more].map(Word::int);
                    parts.push(self.m.compound(atom!("part"), &[token, place, class, delay, more, heads]));
                    continue;
                }
            };
            let copy = self.m.fresh_compound(name, args.len())?;
            self.m.unify(cell, copy);
            (0..kept).for_each(|index| _ = self.m.unify(argument(copy, index), args.get(index)));
            pending.extend(
                (kept..args.len()).rev().map(|index| (argument(copy, index), args.get(index), module, inner, more)),
            );
        }
        Ok(Some((root.deref(), self.m.list(&parts)?)))
    }

    fn heads(&mut self, resource: Word, module: Atom) -> Result<Option<Word>> {
        let (mut heads, mut pending) = (Word::NIL, vec![(resource, module, false, false)]);
        while let Some((part, module, has_body, has_locals)) = pending.pop() {
            if !self.is_finite()? {
                return Ok(None);
            }
            match ResourcePart::in_program(&part, || self.has_delays(module)) {
                Ok(ResourcePart::Choice(first, second)) => {
                    pending.extend([first, second].map(|choice| (choice, module, has_body, has_locals)));
                }
                Ok(ResourcePart::Qualified(module, resource)) => pending.push((resource, module, has_body, has_locals)),
                Ok(ResourcePart::Forall { resource, .. }) => pending.push((resource, module, has_body, true)),
                Ok(ResourcePart::Rule { head, .. }) => pending.push((head, module, true, has_locals)),
                Ok(ResourcePart::Head(_, arity)) => {
                    let head = self.m.compound(token::kind(has_body, has_locals && arity > 0), &[part]);
                    heads = self.m.cons(head, heads);
                }
                // The machine reports it when the formula is added.
                Err(_) => {}
            }
        }
        Ok(Some(heads))
    }
}

/// The module, name and arity of each head in a formula.
pub fn built_heads(m: &mut Machine, formula: Word, module: Atom) -> Result<Vec<(Atom, Atom, usize)>> {
    let (mut tagger, mut heads) = (Tagger { m, formula, steps: 0 }, Vec::new());
    let mut pending = vec![(formula.deref(), module, When::NOW)];
    while let Some((part, module, when)) = pending.pop() {
        let Some((name, args)) = part.as_callable() else { continue };
        if !tagger.is_finite()? {
            return Ok(Vec::new());
        } else if when.is_delayed_by(name, args.len()) && tagger.has_delays(module) {
            pending.push((args.get(0), module, when));
        } else if let Some(inner) = when.of_operands(name, args.len()) {
            pending.extend(args.iter().map(|operand| (operand, module, inner)));
        } else if let Some([inner, resource]) = part.matching(Atom::COLON) {
            pending.push((resource, inner.as_atom().unwrap_or(module), when));
        } else {
            let own = expect::items(tagger.heads(part, module)?.unwrap_or(Word::NIL));
            heads.extend(
                own.filter_map(|head| argument(head, 0).as_callable()).map(|(name, args)| (module, name, args.len())),
            );
        }
    }
    Ok(heads)
}
