//! What surrounds the goal that is being lowered.

use super::control::Scope;

/// What the goals of one clause share.
#[derive(Clone, Copy)]
pub struct Env {
    /// Where the clause's variables start among the state's.
    pub base: usize,
    pub cut: Scope,
}

/// What comes after a goal.
#[derive(Clone, Copy)]
pub struct Follow {
    /// Nothing but `commit`, the ends of the open scopes and the procedure's return.
    pub tail: bool,
    /// A cut of this scope, before anything else.
    pub commit: Option<Scope>,
    /// Nothing of its own clause.
    pub ends_clause: bool,
    /// A test. Loops over rows may stay put off for it, since the conjunction that holds it settles them.
    pub tested: bool,
    /// The weight of the goals that are left.
    pub rest: usize,
}

impl Follow {
    pub const RETURN: Follow = Follow { tail: true, ends_clause: true, commit: None, tested: false, rest: 0 };
    pub const GOES_ON: Follow =
        Follow { tail: false, ends_clause: false, commit: None, tested: false, rest: usize::MAX / 4 };
}
