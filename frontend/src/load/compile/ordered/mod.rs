//! Loading in the `swi` dialect: directives and hooks run on an engine where they stand, and what they leave is compiled.
//!
//! A directive that reaches for the outside world is left for start-up. The program's first state is then *settled*: it
//! is read from the engine, and whatever the build changes later becomes a start-up goal. Later directives are still
//! *rehearsed*, since the text that follows may depend on them, but only one that loads counts as done.

mod directives;
mod finishing;
mod predicates;
mod running;
mod scopes;
mod settling;
