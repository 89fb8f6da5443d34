//! The observer's record of one resource. It is a term, so that it follows bindings, backtracking and the collector.

use crate::terms::{argument, argument_place, brief};
use tllp_frontend::formula::When;
use tllp_frontend::{Atom, atom};
use tllp_runtime::{Machine, Word, expect};

const EXACT: i64 = 0;
const FROM: i64 = 1;
const ALWAYS: i64 = 2;

/// As the hook `open` takes them.
pub fn class_and_delay(when: When) -> (i64, i64) {
    match when {
        When::At(delay) => (EXACT, delay.into()),
        When::From(delay) => (FROM, delay.into()),
        When::Always => (ALWAYS, 0),
    }
}

/// A head is given as `Kind(Head)`. The kind is `:-` for a rule, and `forall` for a fact with local variables.
pub fn kind(has_body: bool, has_locals: bool) -> Atom {
    match (has_body, has_locals) {
        (true, _) => Atom::NECK,
        (false, true) => Atom::FORALL,
        (false, false) => atom!("fact"),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usable {
    At(i64),
    From(i64),
    Always,
}

impl Usable {
    pub fn admits(self, clock: i64) -> bool {
        match self {
            Usable::At(tick) => tick == clock,
            Usable::From(tick) => tick <= clock,
            Usable::Always => true,
        }
    }
}

impl std::fmt::Display for Usable {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Usable::At(tick) => write!(f, "usable at tick {tick}"),
            Usable::From(tick) => write!(f, "usable from tick {tick}"),
            Usable::Always => f.write_str("usable without limit"),
        }
    }
}

/// The earliest tick at which `erase` has run in the innermost scope.
pub fn slack(m: &Machine) -> Option<i64> {
    tllp_runtime::resources::erased_from(m)
}

fn name() -> Atom {
    atom!(system "$token")
}

/// Whether the rule with this closure only reports the use of a fact. The closure of one that was built has its body, a
/// few levels down.
pub fn stands_for_fact(closure: Word) -> bool {
    const DEEPEST: usize = 8;
    let mut level = vec![closure];
    for _ in 0..DEEPEST {
        if let Some(token) = level.iter().find(|term| term.as_compound().is_some_and(|(own, _)| own == name())) {
            return Token(*token).is_plain_fact();
        }
        level = level.iter().filter_map(|term| term.as_compound()).flat_map(|(_, args)| args.iter()).collect();
    }
    false
}

#[derive(Clone, Copy)]
pub struct Token(pub Word);

/// The positions of the arguments.
const MOMENT: usize = 0;
const PLACE: usize = 1;
const CLASS: usize = 2;
const TICK: usize = 3;
const HEADS: usize = 4;
/// `[]`, or the place of the call that consumed the resource.
const CONSUMER: usize = 5;

impl Token {
    pub fn new(m: &mut Machine, moment: i64, place: i64, class: i64, tick: i64, heads: Word) -> Token {
        let [moment, place, class, tick] = [moment, place, class, tick].map(Word::int);
        Token(m.compound(name(), &[moment, place, class, tick, heads, Word::NIL]))
    }

    fn get(self, field: usize) -> Word {
        argument(self.0, field)
    }

    /// When it was added. No other token has the same.
    pub fn moment(self) -> i64 {
        self.get(MOMENT).int_value()
    }

    pub fn place(self) -> i64 {
        self.get(PLACE).int_value()
    }

    pub fn usable(self) -> Usable {
        match self.get(CLASS).int_value() {
            EXACT => Usable::At(self.get(TICK).int_value()),
            FROM => Usable::From(self.get(TICK).int_value()),
            _ => Usable::Always,
        }
    }

    fn rules(self) -> impl Iterator<Item = (Word, bool)> {
        let rules = expect::items(self.get(HEADS)).filter_map(Word::as_compound);
        rules.map(|(kind, args)| (args.get(0), kind == Atom::NECK))
    }

    pub fn heads(self) -> impl Iterator<Item = Word> {
        self.rules().map(|(head, _)| head)
    }

    fn is_plain_fact(self) -> bool {
        let (first, others) = self.get(HEADS).as_cons().unwrap_or_default();
        others == Word::NIL && first.matching::<1>(kind(false, false)).is_some()
    }

    pub fn consumer(self) -> Option<i64> {
        self.get(CONSUMER).as_int()
    }

    pub fn set_consumer(self, m: &mut Machine, place: Option<i64>) {
        if let Some(consumer) = argument_place(m, self.0, CONSUMER) {
            m.assign(consumer, place.map_or(Word::NIL, Word::int));
        }
    }

    /// Whether it still has to be consumed or erased.
    pub fn is_owed(self) -> bool {
        self.usable() != Usable::Always && self.consumer().is_none()
    }

    pub fn is_absorbed_by(self, slack: i64) -> bool {
        !matches!(self.usable(), Usable::At(tick) if tick < slack)
    }

    pub fn text(self, m: &Machine) -> String {
        const MOST_CHOICES: usize = 5;
        let rule = |(head, has_body)| if has_body { format!("({} :- ...)", brief(m, head)) } else { brief(m, head) };
        let more = self.rules().nth(MOST_CHOICES).map(|_| "...".to_owned());
        self.rules().take(MOST_CHOICES).map(rule).chain(more).collect::<Vec<_>>().join(" & ")
    }
}
