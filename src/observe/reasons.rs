//! A failure in words.

use super::explain::Finding;
use super::scopes::Restriction;
use super::token::{Token, slack};
use super::{Observer, clock, number};
use crate::terms::brief;
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;
use tllp_runtime::resources::is_searching;
use tllp_runtime::{Machine, Word, expect};

/// How many of a predicate's resources are compared with a call that failed, newest first.
const MOST_COMPARED: usize = 1000;
const MOST_NAMED: usize = 5;

/// Why a resource that matches a call was of no use to it, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    WrongTick,
    BehindBang,
    NotOnLeft,
    Consumed(i64),
    /// It was tried, and its rule's body failed.
    None,
}

fn may_match(m: &mut Machine, goal: Word, head: Word) -> bool {
    let differ = |(a, b): (Word, Word)| a != b && a.is_immediate() && b.is_immediate();
    let pairs = goal.as_callable().zip(head.as_callable());
    pairs.is_some_and(|((_, a), (_, b))| !a.iter().zip(b.iter()).any(differ)) && m.unifiable(goal, head)
}

fn reads_clock(goal: Word) -> bool {
    goal.as_callable()
        .is_some_and(|(name, args)| PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 }.reads_clock())
}

fn plain(place: i64, line: String) -> Finding {
    Finding { place, lines: vec![line], wanted: Vec::new(), has_culprit: false }
}

impl Observer {
    fn introduce(&self, m: &Machine, token: Token) -> String {
        match self.places.line(token.place()) {
            Some(line) => format!("{}, added at {line},", token.text(m)),
            None => token.text(m),
        }
    }

    /// Records a failure that no call caused, and fails.
    pub(super) fn stop(&mut self, m: &Machine, place: Word, reason: &str) -> bool {
        self.note_failure(is_searching(m), 1, false, |_| plain(place.int_value(), reason.into()));
        false
    }

    pub(super) fn left_over(&mut self, m: &Machine, place: i64, tokens: &[Token], what: &str) {
        self.note_failure(is_searching(m), 1, true, |observer| {
            let too_late = slack(m).map_or_else(String::new, |tick| format!(", and `erase` ran only at tick {tick}"));
            let line =
                |token: &Token| format!("{} {what}; it is {}{too_late}", observer.introduce(m, *token), token.usable());
            let more = (tokens.len() > MOST_NAMED).then(|| format!("and so were {} more", tokens.len() - MOST_NAMED));
            let lines = tokens.iter().take(MOST_NAMED).map(line).chain(more).collect();
            Finding { place, lines, wanted: Vec::new(), has_culprit: true }
        });
    }

    pub(super) fn goal_has_no_answer(&mut self, m: &mut Machine, goal: Word) {
        let list = goal.as_callable().and_then(|(name, args)| self.in_scope.get(&(name, args.len())).copied());
        self.note_failure(is_searching(m), 0, list.is_some(), |observer| match list {
            Some(list) => observer.wanted_resource(m, goal, list.get()),
            None => {
                let tick = observer.tokio_tick().or(reads_clock(goal).then(|| clock(m)));
                let when = tick.map_or_else(String::new, |tick| format!(" at tick {tick}"));
                plain(number(observer.cells.place), format!("{} failed{when}", observer.spell(m, goal)))
            }
        });
    }

    fn wanted_resource(&self, m: &mut Machine, goal: Word, in_scope: Word) -> Finding {
        let now = clock(m);
        let mut finding = plain(number(self.cells.place), format!("{} failed at tick {now}", brief(m, goal)));
        let mut candidates = expect::items(in_scope).filter_map(Word::as_cons);
        let (mut matching, mut others) = (Vec::new(), Vec::new());
        for (head, token) in candidates.by_ref().take(MOST_COMPARED).map(|(head, token)| (head, Token(token))) {
            if may_match(m, goal, head) {
                matching.push((self.obstacle(token, now), token));
            } else if others.len() < MOST_NAMED && token.consumer().is_none() {
                others.push(token);
            }
        }
        matching.sort_by_key(|(obstacle, _)| *obstacle);
        for &(obstacle, token) in matching.iter().take(MOST_NAMED) {
            let (resource, usable) = (self.introduce(m, token), token.usable());
            finding.lines.push(match obstacle {
                Obstacle::WrongTick => format!("{resource} is {usable} but was wanted at tick {now}"),
                Obstacle::BehindBang => format!("{resource} is {usable} but is hidden by a `!` around the call"),
                Obstacle::NotOnLeft => format!("{resource} is {usable} but the left side of `&` did not consume it"),
                Obstacle::Consumed(place) => {
                    format!("{resource} was {usable} but is already consumed{}", self.places.at(place))
                }
                Obstacle::None => continue,
            });
            finding.wanted.push((token.moment(), now));
            finding.has_culprit = true;
        }
        if matching.is_empty() {
            let line =
                |token: &Token| format!("{} is {} but does not match", self.introduce(m, *token), token.usable());
            finding.lines.extend(others.iter().map(line));
            if others.is_empty() {
                finding.lines.push("no resource in scope matches it".into());
            }
        }
        if candidates.next().is_some() {
            finding.lines.push(format!("only the newest {MOST_COMPARED} of its resources were looked at"));
        }
        finding
    }

    fn obstacle(&self, token: Token, now: i64) -> Obstacle {
        if let Some(place) = token.consumer() {
            return Obstacle::Consumed(place);
        }
        if !token.usable().admits(now) {
            return Obstacle::WrongTick;
        }
        match self.hidden_by(token) {
            Some(Restriction::BANG) => Obstacle::BehindBang,
            Some(_) => Obstacle::NotOnLeft,
            None => Obstacle::None,
        }
    }
}
