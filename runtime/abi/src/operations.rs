//! What compiled code and the runtime agree on beside layouts.

use tllp_syntax::Dialect;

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
    pub dialect: Dialect,
    /// The clock moves.
    pub timed: bool,
    /// `!G` and `&` may hide resources.
    pub restricts: bool,
    /// `next_delay/1` may be called, so resources that are not yet due are kept in order of their ticks.
    pub agenda: bool,
    /// A search may log the entries that are added and consumed.
    pub searches: bool,
    /// A tabled call may forbid both.
    pub guards_tables: bool,
    /// `setarg/3` may change terms.
    pub mutable_terms: bool,
    /// The flag `occurs_check` may be set, so every unification that could make a cycle asks it.
    pub occurs_check: bool,
    /// An alarm may be set, so the loops that may run meanwhile look at the heap's limit.
    pub alarms: bool,
    /// The predicates that ISO gives only atoms take strings too, as TAO has no other text.
    pub strings_are_names: bool,
    pub waking: crate::Waking,
    /// How many predicates' resources are only counted.
    pub counters: u8,
}

/// Work that is always left to the runtime, and that takes any number of operands or gives results in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// Predicate, cursor or 0, arguments: the next usable entry, and the cursor for the one after it or 0.
    Pickup,
    /// Entry, arguments: consumes it, and gives its closure or, having unified a fact's arguments, 0.
    Consume,
    /// Template: the head of a `forall` fact that was built at run time, with new variables.
    Instantiate,
    /// List of entries: takes them out of scope. Fails if one had to be used and was not.
    RemoveAll,
    /// Start of `&`, the log then, the left side's slack: gives the right side its resources, and what `Agree` needs.
    Offer,
    /// What `Offer` gave: fails unless the right side has used or can absorb all that the left side consumed.
    Agree,
    /// Start of `&`, the log then: the same for a right side that could use nothing, and so had no `Offer`.
    Absorb,
    /// How many delays, how many operands follow, the delays, and for each scope from the outermost its slack and its
    /// entries, lists of them, or the complement of a counter's number and its count before: leaves their ends to the caller.
    /// Fails if the caller does not take them, having left them to a `CloseScopes`.
    JoinScopes,
    /// Ends what `JoinScopes` has left open. Fails if a resource had to be used and was not.
    CloseScopes,
    /// The number of ticks until a resource is next due. Fails if none will be.
    NextDelay,
    /// The list of `current_resources/1`.
    State,
    /// Name, arity, and 1 if `setarg/3` may change it: the most general term, as `functor/3` makes it.
    MakeTerm,
    /// Constant: a copy on the heap, which `setarg/3` may change.
    Duplicate,
    /// Operation, table, operands: all that a `Table` instruction does.
    Table,
    /// Checks the constraints of the variables that have been bound, in a program where they wake no goal.
    Wake,
}

impl Service {
    /// These have an entry of their own, so that a program without resources is linked without them.
    #[inline(always)]
    pub fn is_for_resources(self) -> bool {
        !matches!(self, Service::MakeTerm | Service::Duplicate | Service::Table | Service::Wake)
    }

    pub const ALL: [Service; 15] = {
        use Service::*;
        [
            Pickup,
            Consume,
            Instantiate,
            RemoveAll,
            Offer,
            Agree,
            Absorb,
            JoinScopes,
            CloseScopes,
            NextDelay,
            State,
            MakeTerm,
            Duplicate,
            Table,
            Wake,
        ]
    };
}
