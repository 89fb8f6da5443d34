//! `reachable/2` and `best_plan/3,4`: searches of the states that the resources can be in.
//!
//! A state is kept as its difference from the first one, so the facts that no step changes take no room. To visit it, the
//! search backtracks to the first state and makes that difference. The program's own code then runs the goal and the steps,
//! and what a step has added and consumed gives the difference of its successor.
//!
//! Each module uses only those that are listed before it.

mod changes;
mod cost;
mod progress;
mod states;

mod difference;
mod facts;
mod frontier;

mod world;

mod reader;

mod explorer;

mod steps;

pub use steps::GROUP;
