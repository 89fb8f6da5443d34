//! Sites: the places that control can be sent to. Continuations, alternatives and predicate entries all point to
//! one, so native and emulated code pass control to each other without knowing which is which.

use crate::line::Line;

/// A site's fields, in words from its address.
pub mod field {
    /// The function that native code jumps to. For a site that is not native, it is a stub that calls the runtime.
    pub const NATIVE: usize = 0;
    /// What the runtime runs: one of [`super::code`], or the address of an emulator instruction.
    pub const CODE: usize = 1;
    /// How many argument registers are live at an entry or continuation; how many words a choice point saves.
    pub const COUNT: usize = 2;
    /// The source line of a continuation's call, or of a goal of an entry's procedure; and [`super::IN_CONDITION`].
    pub const LINE: usize = 3;
    /// How many live slots follow, or [`super::NO_ENVIRONMENT`].
    pub const SLOT_COUNT: usize = 4;
    pub const SLOTS: usize = 5;
}

/// The code at the site has no environment of its own.
pub const NO_ENVIRONMENT: u64 = u64::MAX;

/// The continuation is inside a negation, or a condition that has an else branch, so failure counts as an answer.
pub const IN_CONDITION: u64 = 1 << u32::BITS;

/// The count of a choice point that holds its own size in its first saved word.
pub const SELF_COUNTED: u64 = u64::MAX;

/// The values of [`field::CODE`] other than the address of an emulator instruction.
pub mod code {
    pub const NATIVE: u64 = 0;
    /// Ends a query: it succeeded.
    pub const SUCCEEDED: u64 = 1;
    /// Ends a query: it failed or threw.
    pub const EXHAUSTED: u64 = 2;
    /// Calls the predicate in the `callee` register.
    pub const CALL_PREDICATE: u64 = 3;
    /// Resumes a built-in that left a choice point.
    pub const RESUME_BUILTIN: u64 = 4;
    /// Runs a rule that was built at run time.
    pub const BUILT_RULE: u64 = 5;
    /// Runs the body of a clause that is data.
    pub const RUN_BODY: u64 = 6;
    /// Passes a failure or an exception on to the choice point before.
    pub const PASS_ON: u64 = 7;
    /// Anything above this is an address.
    pub const LAST: u64 = PASS_ON;
}

/// The ways into native code and back, in the order of the links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stub {
    Enter,
    Exit,
    Entry,
    Continuation,
    Alternative,
}

impl Stub {
    pub const ALL: [Stub; 5] = [Stub::Enter, Stub::Exit, Stub::Entry, Stub::Continuation, Stub::Alternative];
}

/// The words of a site.
pub fn layout(native: u64, code: u64, count: u64, live_slots: Option<&[u32]>) -> Vec<u64> {
    let mut words =
        vec![native, code, count, Line::NONE.0.into(), live_slots.map_or(NO_ENVIRONMENT, |slots| slots.len() as u64)];
    words.extend(live_slots.unwrap_or_default().iter().map(|slot| u64::from(*slot)));
    words
}
