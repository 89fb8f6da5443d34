//! How instrumented code names the hooks, and how a hook finds the observer.

use super::Observer;
use std::cell::RefCell;
use tllp_frontend::core::{Author, Goal, PredKey};
use tllp_frontend::{Atom, Span, Term, atom};

thread_local! {
    static OBSERVER: RefCell<Option<Observer>> = const { RefCell::new(None) };
}

pub fn report_to(observer: Observer) {
    OBSERVER.set(Some(observer));
}

/// No hook runs a goal, so these calls never nest.
pub fn with<T>(act: impl FnOnce(&mut Observer) -> T) -> T {
    OBSERVER.with_borrow_mut(|observer| act(observer.as_mut().expect("the observer is installed with the hooks")))
}

pub fn module() -> Atom {
    atom!(system "$observer")
}

pub fn key(name: &str, arity: usize) -> PredKey {
    PredKey { module: module(), name: Atom::new(name), arity: arity as u32 }
}

pub fn goal_caller() -> PredKey {
    key("$call", 2)
}

pub fn hook<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    let call = Goal::Call { pred: key(name, N), args: args.into(), span: Span::default(), author: Author::Program };
    // As a last call it would pass for part of a loop, and the declared types of a loop's results are not checked.
    Goal::And(vec![call, Goal::system("nonvar", vec![Term::NIL])])
}
