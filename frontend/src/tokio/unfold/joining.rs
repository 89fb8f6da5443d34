//! What is known where the paths of several branches meet.

use super::facts::{Ending, Fact, Facts, Key, either};
use super::temporal::Temporal;
use crate::Term;
use rustc_hash::FxHashMap;

/// A branch's facts, with those from before it.
pub struct View<'v>(FxHashMap<Key, &'v Fact>, &'v Facts);

impl<'v> View<'v> {
    pub fn new(changes: &'v [(Key, Fact)], before: &'v Facts) -> Self {
        View(changes.iter().map(|(key, fact)| (*key, fact)).collect(), before)
    }

    fn get(&self, key: Key) -> Option<&Fact> {
        self.0.get(&key).copied().or_else(|| self.1.get(key))
    }

    fn status(&self, term: &Term) -> Fact {
        let changed = |term: &Term| if let Term::Var(var) = term { self.0.get(&Key::Var(*var)) } else { None };
        changed(term).or(changed(&self.1.resolve(term))).map_or_else(|| self.1.status(term), |fact| (*fact).clone())
    }
}

/// A fact that holds after all the branches, or the values of which each must give its own to a new variable.
pub enum Joined {
    Fact(Fact),
    Values(Vec<Term>, Fact),
}

pub fn joined(key: Key, views: &[View]) -> Option<Joined> {
    let facts: Vec<Option<&Fact>> = views.iter().map(|view| view.get(key)).collect();
    let common_status = |values: &mut dyn Iterator<Item = &Term>| {
        views.iter().zip(values).map(|(view, value)| view.status(value)).reduce(|one, other| either(&one, &other))
    };
    let merged = |value_of: fn(&Fact) -> Option<&Term>| {
        let values: Vec<Term> = facts.iter().map(|fact| value_of((*fact)?).cloned()).collect::<Option<_>>()?;
        let status = common_status(&mut values.iter())?;
        Some(Joined::Values(values, if status == Fact::Unknown { status } else { Fact::Bound }))
    };
    Some(match key {
        Key::Var(var) => Joined::Fact(common_status(&mut std::iter::repeat(&Term::Var(var)))?),
        Key::Interval(_) => Joined::Fact(Fact::Ending(joined_ending(key, views)?)),
        _ if facts.iter().all(|fact| *fact == facts[0]) => Joined::Fact(facts[0]?.clone()),
        Key::Global(_) => merged(|fact| if let Fact::Is(value) = fact { Some(value) } else { None })
            .unwrap_or(Joined::Fact(Fact::Unknown)),
        Key::Signal(_) => {
            let cells =
                |fact: &&Fact| if let Fact::Linked(cells, _) | Fact::Lost(cells) = fact { Some(*cells) } else { None };
            let lost = Fact::Lost(facts.iter().flatten().filter_map(cells).min()?);
            let constants =
                merged(|fact| if let Fact::Linked(_, Temporal::Constant(value)) = fact { Some(value) } else { None });
            constants.unwrap_or(Joined::Fact(lost))
        }
    })
}

/// `None` for a piece that began in one of the branches.
fn joined_ending(key: Key, views: &[View]) -> Option<Ending> {
    let mut joined = Ending { is_settled: true, has_ended: true, if_ended: None };
    for view in views {
        let Fact::Ending(own) = view.get(key)? else { return None };
        joined.is_settled &= own.is_settled;
        joined.has_ended &= own.has_ended;
        let Some(implied) = &own.if_ended else { continue };
        let bound_here = view.0.iter().filter_map(|change| match change {
            (Key::Var(var), Fact::Is(value)) => Some((*var, value.clone())),
            _ => None,
        });
        let holds: Vec<_> = implied.iter().cloned().chain(bound_here).collect();
        joined.if_ended = Some(match joined.if_ended {
            Some(so_far) => so_far.iter().filter(|value| holds.contains(value)).cloned().collect(),
            None => holds.into(),
        });
    }
    Some(joined)
}
