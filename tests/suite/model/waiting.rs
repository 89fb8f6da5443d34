//! `freeze/2`, `dif/2` and quantified goals. After each unification, every one that waits is looked at anew.

use super::{Answers, Interpreter, State, Term};

/// The program's own variables are numbered below this.
const FIRST_MADE_UP: usize = usize::MAX / 2;

#[derive(Clone, Default)]
pub struct Waiting {
    /// Each variable with its goal, oldest first.
    frozen: Vec<(Term, Term)>,
    different: Vec<(Term, Term)>,
    /// Of each `forall` goal that is running: the last variable from before it, and its constants.
    scopes: Vec<(usize, Vec<Term>)>,
}

fn holds_any(term: &Term, constants: &[Term]) -> bool {
    constants.contains(term) || term.parts().1.iter().any(|part| holds_any(part, constants))
}

impl State {
    fn breaks_constraint(&self) -> bool {
        let value = |term| self.bindings.resolve(term);
        let lets_out = |(last, constants): &(usize, Vec<Term>)| {
            let mut older = self.bindings.iter().filter(|(variable, _)| !(FIRST_MADE_UP..*last).contains(variable));
            older.any(|(_, term)| holds_any(&value(term), constants))
        };
        self.waiting.different.iter().any(|(a, b)| value(a) == value(b)) || self.waiting.scopes.iter().any(lets_out)
    }
}

impl Interpreter<'_> {
    /// The answers of a unification that has led to this state.
    pub(super) fn wake(&self, mut state: State, now: i64) -> Answers {
        if state.breaks_constraint() {
            return Answers::of([]);
        }
        let frozen = std::mem::take(&mut state.waiting.frozen);
        let values: Vec<Term> = frozen.iter().map(|(variable, _)| state.bindings.resolve(variable)).collect();
        // The order of the goals of different variables is left open.
        let pairs =
            frozen.iter().zip(&values).flat_map(|one| frozen.iter().zip(&values).map(move |other| (one, other)));
        let is_bound = |value: &Term| !matches!(value, Term::Var(_));
        if pairs.into_iter().any(|((a, x), (b, y))| a.0 != b.0 && (x == y || is_bound(x) && is_bound(y))) {
            return self.give_up();
        }
        let (woken, others): (Vec<_>, _) = values
            .into_iter()
            .zip(frozen)
            .map(|(value, (_, goal))| (value, goal))
            .partition(|(value, _)| is_bound(value));
        state.waiting.frozen = others;
        woken
            .iter()
            .fold(Answers::of([state]), |so_far, (_, goal)| self.then(so_far, &Term::new("call", [goal.clone()]), now))
    }

    pub(super) fn freeze(&self, variable: &Term, goal: &Term, now: i64, mut state: State) -> Answers {
        state.waiting.frozen.push((state.bindings.resolve(variable), goal.clone()));
        self.wake(state, now)
    }

    pub(super) fn dif(&self, a: &Term, b: &Term, now: i64, mut state: State) -> Answers {
        state.waiting.different.push((a.clone(), b.clone()));
        self.wake(state, now)
    }

    pub(super) fn quantified(&self, is_universal: bool, scope: &Term, now: i64, mut state: State) -> Answers {
        let scope = state.bindings.resolve(scope);
        let ("\\", [binder, goal]) = scope.parts() else { return self.give_up() };
        let (named, last) = (binder.variables(), self.unused_variable.get());
        self.unused_variable.set(last - named.len());
        let made =
            |number: usize| if is_universal { Term::atom(&format!("constant{number}")) } else { Term::Var(number) };
        let new: Vec<Term> = (last - named.len()..last).map(made).collect();
        let goal = goal
            .substitute(&|own| named.iter().position(|name| *name == own).map_or(Term::Var(own), |at| new[at].clone()));
        state.waiting.scopes.push((last, if is_universal { new } else { Vec::new() }));
        self.solve(&goal, now, &state).filter_map(|mut after| after.waiting.scopes.pop().map(|_| after))
    }
}
