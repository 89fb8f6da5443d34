//! Follows which resources are in scope, and what becomes of them. It only watches: the machine decides.

use super::explain::Mark;
use super::places::NOWHERE;
use super::timeline::{Event, Timeline};
use super::token::{Token, Usable, slack};
use super::{Observer, add, clock, new_place, number, pop, push};
use std::collections::hash_map::Entry;
use tllp_frontend::{Atom, atom};
use tllp_runtime::resources::is_searching;
use tllp_runtime::{Machine, Place, Result, Word, expect};

/// A running `!G` or side of `&`, as the term `Kind(Moment, OuterUses, LeftUses, LeftSlack)`.
pub struct Restriction {
    pub kind: Atom,
    /// It applies to the resources that are older.
    pub moment: i64,
    outer_uses: Word,
    pub left_uses: Word,
    /// `[]` if there is none.
    pub left_slack: Word,
}

impl Restriction {
    pub const BANG: Atom = Atom::CUT;
    pub const LEFT: Atom = Atom::COMMA;
    pub const RIGHT: Atom = Atom::WITH;

    pub fn read(term: Word) -> Option<Restriction> {
        let (kind, args) = term.as_compound()?;
        let [moment, outer_uses, left_uses, left_slack] = [0, 1, 2, 3].map(|index| args.get(index));
        Some(Restriction { kind, moment: moment.int_value(), outer_uses, left_uses, left_slack })
    }

    fn push(self, m: &mut Machine, list: Place) {
        let term = m.compound(self.kind, &[Word::int(self.moment), self.outer_uses, self.left_uses, self.left_slack]);
        push(m, list, term);
    }

    fn consumed_on_left(&self) -> impl Iterator<Item = Token> {
        expect::items(self.left_uses).map(Token).filter(|token| token.moment() < self.moment)
    }
}

impl Observer {
    fn place_or_current(&self, place: Word) -> i64 {
        Some(place.int_value()).filter(|place| *place != NOWHERE).unwrap_or(number(self.cells.place))
    }

    fn list_for(&mut self, m: &mut Machine, head: Word) -> Result<Place> {
        let (name, arity) = head.as_callable().map_or((Atom::NIL, 0), |(name, args)| (name, args.len()));
        Ok(match self.in_scope.entry((name.pin(), arity)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => *free.insert(new_place(m)?),
        })
    }

    /// Of a search, it gets only the plan.
    fn timeline_for(&mut self, m: &Machine) -> Option<&mut Timeline> {
        self.timeline.as_mut().filter(|_| !is_searching(m))
    }

    pub(super) fn plan_found(&mut self, m: &mut Machine, plan: Word, states: &[(i64, Word)]) {
        self.timeline_for(m).into_iter().for_each(|timeline| timeline.add_plan(m, plan, states));
    }

    fn record(&mut self, m: &mut Machine, token: Token, event: Event, tick: i64, place: i64) {
        self.timeline_for(m).into_iter().for_each(|timeline| timeline.note(m, token, event, tick, place));
    }

    pub(super) fn open(&mut self, m: &mut Machine, place: Word, parts: Word) -> Result<bool> {
        let (mark, scope_place, mut tokens) = (self.mark(m), self.place_or_current(place), Vec::new());
        for [result, place, class, delay, more, heads] in
            expect::items(parts).filter_map(|part| part.matching(atom!("part")))
        {
            m.ensure_room(100)?;
            let place = if place == Word::int(NOWHERE) { scope_place } else { place.int_value() };
            let tick = clock(m) + delay.int_value() + more.int_value();
            let token = Token::new(m, self.next_moment(), place, class.int_value(), tick, heads);
            m.unify(result, token.0);
            for head in token.heads() {
                let (list, item) = (self.list_for(m, head)?, m.cons(head, token.0));
                push(m, list, item);
            }
            if self.traces_token(m, token) {
                self.print(m, "add", &format!("{}, {}", token.text(m), token.usable()), place)?;
            }
            self.timeline_for(m).into_iter().for_each(|timeline| timeline.add(m, token));
            tokens.push(token.0);
        }
        let tokens = m.list(&tokens)?;
        let scope = m.compound(atom!("scope"), &[mark.0, Word::int(scope_place), tokens]);
        push(m, self.cells.scopes, scope);
        Ok(true)
    }

    pub(super) fn used(&mut self, m: &mut Machine, token: Word) -> Result<bool> {
        let (token, place) = (Token(token), number(self.cells.place));
        let is_bounded = token.usable() != Usable::Always;
        if is_bounded {
            token.set_consumer(m, Some(place));
            add(m, self.cells.consumed, 1);
            if self.cells.uses.get() != Word::ZERO {
                push(m, self.cells.uses, token.0);
            }
        }
        if self.traces_token(m, token) {
            self.print(m, if is_bounded { "consume" } else { "use" }, &token.text(m), token.place())?;
        }
        self.record(m, token, if is_bounded { Event::Consumed } else { Event::Used }, clock(m), place);
        Ok(true)
    }

    pub(super) fn erase(&mut self, m: &mut Machine) -> Result<bool> {
        if self.traces(atom!("erase").into()) {
            self.print(m, "erase", "", NOWHERE)?;
        }
        Ok(true)
    }

    /// Reports the tokens as erased, unless the slack fails to absorb some. Gives those.
    fn settle(&mut self, m: &mut Machine, owed: Vec<Token>) -> Result<Vec<Token>> {
        let is_left = |token: &Token| slack(m).is_none_or(|slack| !token.is_absorbed_by(slack));
        let left: Vec<Token> = owed.iter().copied().filter(is_left).collect();
        let (tokens, event, word) = match slack(m) {
            Some(_) if left.is_empty() => (&owed, Event::Erased, "erase"),
            _ => (&left, Event::LeftOver, "leftover"),
        };
        for &token in tokens {
            if self.traces_token(m, token) {
                self.print(m, word, &token.text(m), token.place())?;
            }
            let tick = match (event, token.usable()) {
                (Event::LeftOver, Usable::At(tick) | Usable::From(tick)) => tick,
                _ => slack(m).unwrap_or_default(),
            };
            self.record(m, token, event, tick, NOWHERE);
        }
        Ok(left)
    }

    pub(super) fn close(&mut self, m: &mut Machine) -> Result<bool> {
        let [mark, place, tokens] =
            pop(m, self.cells.scopes).and_then(|scope| scope.matching(atom!("scope"))).unwrap_or_default();
        let tokens = || expect::items(tokens).map(Token);
        let left = self.settle(m, tokens().filter(|token| token.is_owed()).collect())?;
        if left.is_empty() {
            self.scope_succeeded(m, Mark(mark));
        } else {
            self.left_over(m, place.int_value(), &left, "was left over");
        }
        for head in tokens().flat_map(Token::heads) {
            let list = self.list_for(m, head)?;
            pop(m, list);
        }
        Ok(true)
    }

    /// The kind of the restriction that keeps the running goal from the resource.
    pub(super) fn hidden_by(&self, token: Token) -> Option<Atom> {
        let restrictions = expect::items(self.cells.restrictions.get()).filter_map(Restriction::read);
        for restriction in restrictions.take_while(|restriction| token.is_owed() && restriction.moment > token.moment())
        {
            let is_absorbed = restriction.left_slack.as_int().is_some_and(|slack| token.is_absorbed_by(slack));
            match restriction.kind {
                Restriction::RIGHT if expect::items(restriction.left_uses).any(|used| used == token.0) => break,
                Restriction::RIGHT if is_absorbed => {}
                Restriction::LEFT => {}
                kind => return Some(kind),
            }
        }
        None
    }

    fn restrict(&mut self, m: &mut Machine, kind: Atom) {
        let (moment, outer_uses) = (self.next_moment(), self.cells.uses.get());
        Restriction { kind, moment, outer_uses, left_uses: Word::NIL, left_slack: Word::NIL }
            .push(m, self.cells.restrictions);
    }

    pub(super) fn begin_bang(&mut self, m: &mut Machine) -> bool {
        self.restrict(m, Restriction::BANG);
        true
    }

    pub(super) fn end_bang(&mut self, m: &mut Machine) -> bool {
        pop(m, self.cells.restrictions);
        true
    }

    pub(super) fn begin_with(&mut self, m: &mut Machine) -> bool {
        self.restrict(m, Restriction::LEFT);
        m.assign(self.cells.uses, Word::NIL);
        true
    }

    pub(super) fn middle_with(&mut self, m: &mut Machine) -> bool {
        if let Some(left) = pop(m, self.cells.restrictions).and_then(Restriction::read) {
            let (left_uses, left_slack) = (self.cells.uses.get(), slack(m).map_or(Word::NIL, Word::int));
            let right = Restriction { kind: Restriction::RIGHT, left_uses, left_slack, ..left };
            right.consumed_on_left().for_each(|token| token.set_consumer(m, None));
            right.push(m, self.cells.restrictions);
        }
        true
    }

    pub(super) fn end_with(&mut self, m: &mut Machine, place: Word) -> Result<bool> {
        let Some(right) = pop(m, self.cells.restrictions).and_then(Restriction::read) else { return Ok(true) };
        let (place, mut owed) = (self.place_or_current(place), Vec::new());
        for token in right.consumed_on_left().filter(|token| token.is_owed()) {
            token.set_consumer(m, Some(place));
            owed.push(token);
        }
        let left = self.settle(m, owed)?;
        if !left.is_empty() {
            self.left_over(m, place, &left, "was consumed by the left side of `&` but left over by the right side");
        }
        let mut uses = right.outer_uses;
        if uses != Word::ZERO {
            let inner = expect::items(self.cells.uses.get()).collect::<Vec<_>>();
            uses = m.list_with_tail(inner.into_iter(), uses)?;
        }
        m.assign(self.cells.uses, uses);
        Ok(true)
    }
}
