//! The four ports of a goal.
//!
//! `enter` leaves a choice point for the fail port. `leave` removes it if the goal has left none of its own, and
//! else adds one for the redo port.

use super::explain::Mark;
use super::goals::shown_goal;
use super::places::NOWHERE;
use super::{Observer, add, hooks, is_deep, number};
use crate::terms::argument_place;
use tllp_frontend::core::PredKey;
use tllp_frontend::{Atom, Construct, atom};
use tllp_runtime::{Machine, Next, Result, Resume, Word};

pub const FAIL: &str = "the clause comes to `fail`";
pub const REFUTED: &str = "a goal that must fail succeeded";

static ON_FAIL: Resume = Resume::new(|m, saved| hooks::with(|observer| observer.failed(m, saved[0])));
static ON_REDO: Resume = Resume::new(|m, saved| hooks::with(|observer| observer.redo(m, saved[0])));

/// What `enter` tells `leave`.
struct Frame {
    mark: Mark,
    /// `[]` for a goal that has no ports.
    goal: Word,
    outer_place: Word,
    is_traced: bool,
    /// The choice point of the fail port.
    level: Word,
}

impl Frame {
    const LEVEL: usize = 4;

    fn read(term: Word) -> Frame {
        let [mark, goal, outer_place, is_traced, level] = term.deref().matching(atom!("frame")).unwrap_or_default();
        Frame { mark: Mark(mark), goal, outer_place, is_traced: is_traced != Word::ZERO, level }
    }
}

fn unqualified(goal: Word) -> Word {
    goal.matching(Atom::COLON).map_or(goal, |[_, inner]| inner)
}

fn is_erase(m: &Machine, goal: Word) -> bool {
    let module = goal.matching(Atom::COLON).and_then(|[module, _]| module.as_atom()).unwrap_or(Atom::USER);
    let construct = unqualified(goal).as_atom().and_then(|name| m.construct(module, name, 0));
    matches!(construct, Some(Construct::Erase | Construct::Top))
}

impl Observer {
    pub(super) fn enter(&mut self, m: &mut Machine, args: &[Word]) -> Result<Next> {
        let [place, goal, is_last, result] = [0, 1, 2, 3].map(|index| args[index]);
        let outer_place = self.cells.place.get();
        if place != Word::int(NOWHERE) {
            m.assign(self.cells.place, place);
        }
        let mut goal = shown_goal(m, goal);
        if goal.take_if(|goal| is_erase(m, *goal)).is_some() {
            self.erase(m)?;
        }
        let is_traced = goal.is_some_and(|goal| self.traces(unqualified(goal)));
        if let Some(goal) = goal {
            add(m, self.cells.steps, 1);
            if is_traced {
                self.print_port(m, "call", goal, number(self.cells.place))?;
            }
        }
        if is_last != Word::ZERO && is_deep(m) && !is_traced {
            return Ok(m.unify(result, Word::NIL).into());
        }
        let goal = goal.filter(|_| is_traced || self.explainer.is_some());
        let fields = [self.mark(m).0, goal.unwrap_or(Word::NIL), outer_place, Word::int(is_traced.into()), Word::ZERO];
        let frame = m.compound(atom!("frame"), &fields);
        m.unify(result, frame);
        if goal.is_some() {
            m.push_alternative(&ON_FAIL, &[frame]);
            if let Some(level) = argument_place(m, frame, Frame::LEVEL) {
                level.store_integer(m.level().int_value());
            }
        }
        if is_traced {
            add(m, self.cells.depth, 1);
        }
        Ok(Next::Proceed)
    }

    pub(super) fn leave(&mut self, m: &mut Machine, args: &[Word]) -> Result<Next> {
        let term = args[0];
        let frame = Frame::read(term);
        m.assign(self.cells.place, frame.outer_place);
        if frame.is_traced {
            add(m, self.cells.depth, -1);
            self.print_port(m, "exit", frame.goal, NOWHERE)?;
        }
        if self.explainer.is_some() {
            // The library's goals, such as `findall/3`, expect the failures inside them.
            let is_library = frame.goal.as_callable().is_some_and(|(name, args)| {
                let key = PredKey { module: Atom::USER, name, arity: args.len() as u32 };
                frame.goal != Word::NIL && name != Atom::COLON && m.predicates().defined(key).is_none()
            });
            self.succeeded(m, frame.mark, is_library);
        }
        if !m.pop_alternative(&ON_FAIL, frame.level) && frame.is_traced {
            m.push_alternative(&ON_REDO, &[term]);
        }
        Ok(Next::Proceed)
    }

    fn redo(&mut self, m: &mut Machine, frame: Word) -> Result<Next> {
        self.print_port(m, "redo", Frame::read(frame).goal, NOWHERE).map(|()| Next::Fail)
    }

    fn failed(&mut self, m: &mut Machine, frame: Word) -> Result<Next> {
        let frame = Frame::read(frame);
        if frame.is_traced {
            self.print_port(m, "fail", frame.goal, NOWHERE)?;
        }
        if !frame.mark.is_passed() {
            self.goal_has_no_answer(m, unqualified(frame.goal));
        }
        Ok(Next::Fail)
    }
}
