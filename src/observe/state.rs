//! `current_resources/1` for a watched run, in which the machine has every resource as a rule that reports its use.

use super::token::{Token, Usable};
use super::{Observer, clock};
use crate::terms::argument;
use tllp_frontend::Atom;
use tllp_runtime::{Error, Machine, Result, Word, compare, expect};

impl Observer {
    pub(super) fn current_resources(&self, m: &mut Machine, result: Word) -> Result<bool> {
        let (now, mut formulas) = (clock(m), Vec::new());
        let tokens = expect::items(self.cells.scopes.get()).flat_map(|scope| expect::items(argument(scope, 2)));
        for token in tokens.map(Token).filter(|token| token.is_owed() && self.hidden_by(*token).is_none()) {
            m.ensure_room(10)?;
            let (mut formula, is_plain_fact) = token.first_head(m);
            let delay = match token.usable() {
                Usable::At(tick) if tick >= now => tick - now,
                Usable::From(tick) => tick - now,
                _ => continue,
            };
            if !is_plain_fact {
                return Err(Error::domain("resource_fact", formula));
            }
            if let Usable::From(_) = token.usable() {
                formula = m.compound(Atom::BOX, &[formula]);
            }
            formulas.push(if delay > 0 { m.compound(Atom::DELAY, &[formula, Word::int(delay)]) } else { formula });
        }
        formulas.sort_by(|a, b| compare(*a, *b));
        let list = m.list(&formulas)?;
        Ok(m.unify(result, list))
    }
}
