//! A bounded fact as a state has it: apart from any entry, and with its tick counted from now.

use super::clock::now;
use super::entry::{Entry, resource_set};
use super::table::{NewEntry, add_resource};
use crate::{Args, Error, Machine, PredId, Result, Word};
use std::cmp::Ordering;
use tllp_abi::Class;
use tllp_abi::resource::{entry, irregular, is_whole, kind};
use tllp_syntax::Atom;

#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub pred: PredId,
    pub class: Class,
    pub delay: i64,
    pub args: Args,
}

impl Fact {
    /// None if the entry's tick has passed.
    #[inline(always)]
    pub fn of(m: &mut Machine, entry: Entry) -> Result<Option<Fact>> {
        let (pred, class) = (entry.pred(), entry.class());
        let args = Args { first: entry.args(), count: entry.arity(m) };
        let fact = Fact { pred, class, delay: 0, args };
        let Some(fact) = fact.with_delay(entry.tick() - now(m)) else { return Ok(None) };
        if entry.get(entry::CLOSURE) != Word::ZERO || entry.has_flag(kind::HAS_SIBLINGS) || class == Class::Always {
            fact.check_unusual(m, entry)?;
        }
        Ok(Some(fact))
    }

    #[cold]
    fn check_unusual(self, m: &mut Machine, entry: Entry) -> Result<()> {
        let (domain, message) = match m.hooks.watcher {
            _ if self.class == Class::Always => ("bounded_resource", "a step has added this unlimited resource"),
            Some(watcher) if !entry.has_flag(kind::HAS_SIBLINGS) && (watcher.is_fact)(entry.get(entry::CLOSURE)) => {
                return Ok(());
            }
            _ => ("resource_fact", "the state holds a rule or a choice with this head"),
        };
        Err(Error::domain(domain, self.head(m)?).with_message(message))
    }

    #[inline(always)]
    pub fn with_delay(self, delay: i64) -> Option<Fact> {
        (delay >= 0 || self.class != Class::Exact).then_some(Fact { delay: delay.max(0), ..self })
    }

    /// Whether it is another fact, or none, once the clock has moved.
    #[inline(always)]
    pub fn is_timed(self) -> bool {
        self.class == Class::Exact || self.delay > 0
    }

    pub fn head(self, m: &mut Machine) -> Result<Word> {
        let key = m.predicates[self.pred].key;
        let head = m.compound_of(key.name, self.args.iter())?;
        Ok(if key.module == Atom::USER { head } else { m.compound(Atom::COLON, &[key.module.into(), head]) })
    }

    /// As `current_resources/1` gives it.
    pub fn formula(self, m: &mut Machine) -> Result<Word> {
        m.ensure_room(entry::ARGS)?;
        let mut formula = self.head(m)?;
        if self.class == Class::From {
            formula = m.compound(Atom::BOX, &[formula]);
        }
        Ok(if self.delay > 0 { m.compound(Atom::DELAY, &[formula, Word::int(self.delay)]) } else { formula })
    }

    /// By predicate, and then in the standard order of their formulas.
    pub fn compare(self, other: Fact, m: &mut Machine) -> Ordering {
        let form = |fact: Fact| (fact.class, fact.delay > 0);
        if self.pred == other.pred && form(self) != form(other) {
            let top = m.h;
            let [own, other] = [self, other].map(|fact| fact.formula(m).unwrap_or_default());
            let order = m.compare(own, other);
            m.h = top;
            return order;
        }
        let by_args =
            || self.args.iter().zip(other.args.iter()).map(|(a, b)| m.compare(a, b)).find(|order| order.is_ne());
        self.pred.0.cmp(&other.pred.0).then_with(|| by_args().unwrap_or(self.delay.cmp(&other.delay)))
    }

    /// Whether a call may meet it together with another fact, so that it matters which of them is the newer.
    pub fn has_rivals(self, m: &Machine) -> bool {
        let set = resource_set(m, self.pred);
        set.indexes.iter().any(|index| !is_whole(set.arity as u32, &set.openings, index.mask))
            || set.irregularities() & irregular::UNEXPECTED != 0
            || set.expected.classes.only().is_none_or(|class| class == Class::From && m.program.assumptions.timed)
    }

    pub fn may_have_unlimited_rivals(self, m: &Machine) -> bool {
        resource_set(m, self.pred).may_have_unlimited()
    }

    #[inline(always)]
    pub fn add(self, m: &mut Machine) -> Entry {
        let Fact { pred, class, delay, args: Args { first: args, .. } } = self;
        add_resource(m, NewEntry { pred, class, tick: now(m) + delay, args, closure: Word::ZERO, sibling: None })
    }
}
