//! What compiled code and the runtime agree on beside layouts.

/// A predicate, by its position in the list of those that the code names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredRef(pub u32);

impl PredRef {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What code was compiled to allow for. Whatever it leaves out, the machine has to refuse or to do the slow way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    /// The clock moves, and so is part of the indexes' keys.
    pub timed: bool,
    /// `!G` and `&` may hide resources.
    pub restricts: bool,
    /// `setarg/3` may change terms.
    pub mutable_terms: bool,
}

/// Work that is always left to the runtime, and that takes any number of operands or gives results in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// Predicate, cursor or 0, arguments: the next usable entry, and the cursor for the one after it or 0.
    Pickup,
    /// Entry, arguments: consumes it, and gives its closure or, having unified a fact's arguments, 0.
    Consume,
    /// Predicate, count, that many keys: their hash for a `Pickup` instruction. Fails if a variable is in the way.
    HashKeys,
    /// Name, arity: the most general term, as `functor/3` makes it.
    MakeTerm,
    /// Constant: a copy on the heap, which `setarg/3` may change.
    Duplicate,
    /// Operation, table, operands: all that a `Table` instruction does.
    Table,
}

impl Service {
    pub const ALL: [Service; 6] =
        [Service::Pickup, Service::Consume, Service::HashKeys, Service::MakeTerm, Service::Duplicate, Service::Table];
}
