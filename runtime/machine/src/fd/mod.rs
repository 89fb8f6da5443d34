//! The solver of constraints on integers, for `library(clpfd)` and GNU Prolog's `fd_` predicates.
//!
//! All that outlasts a built-in is terms on the heap, changed through the trail: a *record* for each variable, with its
//! domain and its watchers, and the *propagators*, which point to records. So backtracking, the collector and copying
//! need know nothing of it. A change puts its variable in a queue, and a built-in returns only when the queues are empty.
//!
//! Each module uses only those that are listed before it.

// Numbers and sets.
mod int;

mod spans;

// What lies on the heap.
mod block;

mod holes;

mod variable;

mod propagator;

mod watchers;

// Propagating.
mod solver;

mod narrow;

mod propagators;

mod propagation;

mod unifying;

// Terms in and out, and searching.
mod ranges;

mod posting;
mod residual;
mod strategy;

mod search;

mod rows;

pub use rows::{GROUP, meet_gnu_constraint};
pub use solver::set_gnu;
