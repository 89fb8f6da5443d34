//! What the analysis has inferred of a procedure, and its code and its callers rely on.

use super::types::Ty;

/// How an argument is passed, from the least to the most that the callee may assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    In,
    /// An unbound variable that the other arguments do not lead to.
    Free,
    /// Not passed: the callee returns the value in a register.
    Out,
}

/// What holds whenever a procedure succeeds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub args: Vec<Ty>,
    /// The choice points are as they were at the call.
    pub deterministic: bool,
    /// It may have woken variables that it leaves to its caller.
    pub may_wake: bool,
}

impl Summary {
    pub fn unknown(arity: usize) -> Summary {
        Summary { args: vec![Ty::ANY; arity], deterministic: false, may_wake: true }
    }

    /// None stands for never succeeding.
    pub fn join(known: Option<Summary>, other: Option<Summary>) -> Option<Summary> {
        match (known, other) {
            (Some(a), Some(b)) => Some(Summary {
                args: a.args.iter().zip(&b.args).map(|(a, b)| a.join(*b)).collect(),
                deterministic: a.deterministic && b.deterministic,
                may_wake: a.may_wake || b.may_wake,
            }),
            (a, b) => a.or(b),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub modes: Vec<Mode>,
    /// Of each argument at every call.
    pub types: Vec<Ty>,
    /// None if it never succeeds.
    pub summary: Option<Summary>,
}

impl Signature {
    /// The positions of the arguments that the entry takes, in order.
    pub fn passed(&self) -> impl Iterator<Item = usize> {
        (0..self.modes.len()).filter(|position| self.modes[*position] != Mode::Out)
    }

    /// The positions of the arguments that go back in registers, in order.
    pub fn returned(&self) -> impl Iterator<Item = usize> {
        (0..self.modes.len()).filter(|position| self.modes[*position] == Mode::Out)
    }

    pub fn may_leave_choices(&self) -> bool {
        self.summary.as_ref().is_some_and(|summary| !summary.deterministic)
    }
}
