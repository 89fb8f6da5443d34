//! The meaning of TLLP as a plain interpreter of the input/output model with time. It shares no code with the compiler.
//!
//! A goal maps a state to the list of all its answers, in order. Each answer has its own copy of the bindings and the
//! resources, so there is nothing to undo.

mod clock;
mod resources;
mod term;
mod waiting;

use std::cell::Cell;

use clock::Listing;
use resources::{Resource, Slack, Status, When};
pub use term::{Bindings, Term};

#[derive(Clone, Default)]
pub struct State {
    pub bindings: Bindings,
    /// Oldest first.
    resources: Vec<Resource>,
    /// The slack of the goal that gave this answer.
    slack: Slack,
    waiting: waiting::Waiting,
}

/// What happens when a goal is asked for one more answer after its last.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Failure,
    Cut,
    /// The nearest `catch/3` takes it, whatever the ball is.
    Throw,
}

pub struct Answers {
    pub states: Vec<State>,
    pub end: End,
}

impl Answers {
    fn of(states: impl IntoIterator<Item = State>) -> Self {
        Self { states: states.into_iter().collect(), end: End::Failure }
    }

    /// These answers and then, unless they end in a cut or an exception, those of `others`.
    fn or(mut self, others: impl FnOnce() -> Self) -> Self {
        if self.end == End::Failure {
            let others = others();
            self.states.extend(others.states);
            self.end = others.end;
        }
        self
    }

    /// The answers of `next` for each of these answers.
    fn and(self, next: impl Fn(State) -> Self) -> Self {
        let all = self.states.into_iter().fold(Self::of([]), |all, state| all.or(|| next(state)));
        all.or(|| Self { states: Vec::new(), end: self.end })
    }

    fn filter_map(self, change: impl Fn(State) -> Option<State>) -> Self {
        self.and(|state| Self::of(change(state)))
    }

    /// A cut inside goes no further.
    fn opaque(self) -> Self {
        Self { end: if self.end == End::Cut { End::Failure } else { self.end }, ..self }
    }

    fn first(self) -> Self {
        if self.states.is_empty() { self } else { Self::of(self.states.into_iter().take(1)) }
    }

    fn is_plain_failure(&self) -> bool {
        self.states.is_empty() && self.end == End::Failure
    }
}

pub struct Interpreter<'a> {
    /// Terms of the form `Head :- Body`.
    program: &'a [Term],
    unused_variable: Cell<usize>,
    steps_left: Cell<usize>,
}

impl<'a> Interpreter<'a> {
    /// Every answer of `goal`, or `None` if finding them takes more steps or comes to something that is not modelled.
    pub fn answers(program: &'a [Term], goal: &Term, steps: usize) -> Option<Answers> {
        let interpreter = Self { program, unused_variable: Cell::new(usize::MAX), steps_left: Cell::new(steps) };
        let answers = interpreter.solve(goal, 0, &State::default());
        (interpreter.steps_left.get() > 0).then_some(answers)
    }

    /// For errors of arithmetic, cyclic terms, and what the language leaves open.
    fn give_up(&self) -> Answers {
        self.steps_left.set(0);
        Answers::of([])
    }

    fn unify(&self, a: &Term, b: &Term, now: i64, state: &State) -> Answers {
        let mut bindings = state.bindings.clone();
        match bindings.unify(a, b) {
            Some(true) => self.wake(State { bindings, ..state.clone() }, now),
            Some(false) => Answers::of([]),
            None => self.give_up(),
        }
    }

    fn solve(&self, goal: &Term, now: i64, state: &State) -> Answers {
        let Some(steps_left) = self.steps_left.get().checked_sub(1) else { return Answers::of([]) };
        self.steps_left.set(steps_left);
        let state = State { slack: None, ..state.clone() };
        match goal.parts() {
            ("true", []) => Answers::of([state]),
            ("fail", []) => Answers::of([]),
            ("!", []) => Answers { states: vec![state], end: End::Cut },
            ("throw", [_]) => Answers { states: Vec::new(), end: End::Throw },
            ("erase", []) => Answers::of([State { slack: Some(now), ..state }]),
            ("=", [a, b]) => self.unify(a, b, now, &state),
            ("\\=", [a, b]) => self.solve(&Term::new("\\+", [Term::new("=", [a.clone(), b.clone()])]), now, &state),
            (test @ ("==" | "\\=="), [a, b]) => Answers::of(
                ((state.bindings.resolve(a) == state.bindings.resolve(b)) == (test == "==")).then_some(state),
            ),
            (test @ ("var" | "nonvar"), [term]) => {
                Answers::of((matches!(state.bindings.resolve(term), Term::Var(_)) == (test == "var")).then_some(state))
            }
            ("freeze", [variable, goal]) => self.freeze(variable, goal, now, state),
            ("dif", [a, b]) => self.dif(a, b, now, state),
            (name @ ("forall" | "exists"), [scope]) => self.quantified(name == "forall", scope, now, state),
            ("is", [result, expression]) => match state.bindings.resolve(expression).value() {
                Some(value) => self.unify(result, &Term::Int(value), now, &state),
                None => self.give_up(),
            },
            (">", [a, b]) => match [a, b].map(|side| state.bindings.resolve(side).value()) {
                [Some(a), Some(b)] => Answers::of((a > b).then_some(state)),
                _ => self.give_up(),
            },
            ("now", [tick]) => self.unify(tick, &Term::Int(now), now, &state),
            ("next_delay", [delay]) => match clock::next_delay(&state, now) {
                Some(found) => self.unify(delay, &Term::Int(found), now, &state),
                None => Answers::of([]),
            },
            ("current_resources", [list]) => match clock::listing(&state, now) {
                Listing::Facts(facts) => self.unify(list, &facts, now, &state),
                Listing::Error => Answers { states: Vec::new(), end: End::Throw },
                Listing::Unspecified => self.give_up(),
            },
            (",", [a, b]) => self.then(self.solve(a, now, &state), b, now),
            (";", [a, b]) => match a.parts() {
                (arrow @ ("->" | "*->"), [condition, then]) => {
                    let found = self.solve(condition, now, &state).opaque();
                    if found.is_plain_failure() {
                        return self.solve(b, now, &state);
                    }
                    self.then(if arrow == "->" { found.first() } else { found }, then, now)
                }
                _ => self.solve(a, now, &state).or(|| self.solve(b, now, &state)),
            },
            ("@", [goal]) => self.solve(goal, now + 1, &state),
            ("@+", [goal, delay]) => match resources::after(now, &state.bindings.resolve(delay)) {
                Some(then) => self.solve(goal, then, &state),
                None => self.give_up(),
            },
            ("!", [goal]) => self.without_bounded(goal, now, &state),
            ("&", [a, b]) => self.with(a, b, now, &state),
            ("-<>", [formula, goal]) => self.assuming(formula, When::At(now), goal, now, state),
            ("=>", [formula, goal]) => self.assuming(formula, When::Always, goal, now, state),
            ("call", [goal]) => self.solve(goal, now, &state).opaque(),
            ("once", [goal]) => self.solve(goal, now, &state).opaque().first(),
            ("\\+", [goal]) => match self.solve(goal, now, &state).opaque() {
                found if found.is_plain_failure() => Answers::of([state]),
                found => found.first().filter_map(|_| None),
            },
            ("findall", [constant, goal, list]) => match self.solve(goal, now, &state) {
                Answers { end: End::Throw, .. } => Answers { states: Vec::new(), end: End::Throw },
                found => self.unify(&Term::list(vec![constant.clone(); found.states.len()]), list, now, &state),
            },
            ("catch", [goal, _, recovery]) => match self.solve(goal, now, &state) {
                Answers { states, end: End::Throw } => Answers::of(states).or(|| self.solve(recovery, now, &state)),
                found => found,
            }
            .opaque(),
            _ => self.call(goal, now, &state),
        }
    }

    /// The second half of a conjunction.
    fn then(&self, first: Answers, goal: &Term, now: i64) -> Answers {
        first.and(|before| {
            self.solve(goal, now, &before)
                .filter_map(|after| Some(State { slack: before.slack.into_iter().chain(after.slack).min(), ..after }))
        })
    }

    fn without_bounded(&self, goal: &Term, now: i64, state: &State) -> Answers {
        let mut inner = state.clone();
        for resource in inner.resources.iter_mut().filter(|resource| resource.when != When::Always) {
            resource.status = Status::Hidden;
        }
        self.solve(goal, now, &inner)
            .filter_map(|after| Some(State { resources: state.resources.clone(), slack: state.slack, ..after }))
    }

    fn with(&self, left: &Term, right: &Term, now: i64, before: &State) -> Answers {
        self.solve(left, now, before).and(|left| {
            let mut offered = left.clone();
            for (resource, original) in offered.resources.iter_mut().zip(&before.resources) {
                let on_offer = original.status == Status::Free && resource.is_settled(left.slack);
                resource.status = if on_offer { Status::Free } else { Status::Hidden };
            }
            self.solve(right, now, &offered).filter_map(|right| {
                let mut resources = left.resources.clone();
                for (resource, on_right) in resources.iter_mut().zip(&right.resources) {
                    match (resource.status, on_right.status) {
                        (_, Status::Used) => resource.status = Status::Used,
                        (Status::Used, Status::Free) if !on_right.is_settled(right.slack) => return None,
                        _ => {}
                    }
                }
                let slack = left.slack.zip(right.slack).map(|(a, b)| a.max(b));
                Some(State { resources, slack, ..right })
            })
        })
    }

    fn assuming(&self, formula: &Term, when: When, goal: &Term, now: i64, mut state: State) -> Answers {
        let outer = state.resources.len();
        let Some(added) = resources::of_formula(&state.bindings.resolve(formula), when) else { return self.give_up() };
        state.resources.extend(added);
        self.solve(goal, now, &state).filter_map(|mut after| {
            let added = after.resources.split_off(outer);
            added.iter().all(|resource| resource.is_settled(after.slack)).then_some(after)
        })
    }

    /// An atomic goal: resources, newest first, and then program clauses.
    fn call(&self, goal: &Term, now: i64, state: &State) -> Answers {
        let mut answers = Answers::of([]);
        for (index, resource) in state.resources.iter().enumerate().rev() {
            if resource.is_usable(now) && resource.rules.iter().any(|rule| defines(&rule.clause, goal)) {
                let mut after = state.clone();
                if resource.when != When::Always {
                    after.resources[index].status = Status::Used;
                }
                for rule in resource.rules.iter() {
                    answers = answers.or(|| self.apply(&rule.clause, &rule.locals, goal, now, &after));
                }
            }
        }
        for clause in self.program.iter().filter(|clause| defines(clause, goal)) {
            answers = answers.or(|| self.apply(clause, &clause.variables(), goal, now, state));
        }
        answers.opaque()
    }

    fn apply(&self, clause: &Term, locals: &[usize], goal: &Term, now: i64, state: &State) -> Answers {
        // Fresh variables count down, and so never meet those of the program.
        let first = self.unused_variable.get() - locals.len();
        self.unused_variable.set(first);
        let clause = clause.substitute(&|variable| {
            Term::Var(locals.iter().position(|&local| local == variable).map_or(variable, |index| first + index))
        });
        let (":-", [head, body]) = clause.parts() else { panic!("{clause} is not a clause") };
        // A body may hold a variable that the head binds to a goal.
        self.unify(head, goal, now, state).and(|state| self.solve(&state.bindings.resolve(body), now, &state))
    }
}

fn defines(clause: &Term, goal: &Term) -> bool {
    clause.parts().1[0].parts().0 == goal.parts().0
}
