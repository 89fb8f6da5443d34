//! The core program: what every source language lowers to, and all that the later stages see.

mod goal;

pub use goal::{Clause, Goal, PredKey, Resource, Rule, When};
