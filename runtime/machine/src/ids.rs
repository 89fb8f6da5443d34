//! Numbers that name something of a machine, and that stay good as long as it does.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PredId(pub(crate) usize);

impl PredId {
    /// Predicates are numbered from 0 without gaps.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A cell whose term the collector keeps alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Global(pub(crate) usize);
