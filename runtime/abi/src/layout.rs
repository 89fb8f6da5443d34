//! Where the machine keeps its registers and globals, and what its stack's frames hold.

use crate::word::RawWord;

/// An environment's fields, in words below its address. Environments and choice points share one stack, and each is
/// known by its upper end, so the top of the stack is the larger of `e` and `b`.
pub mod environment {
    pub const PREVIOUS: usize = 1;
    pub const CONTINUATION: usize = 2;
    pub const FIRST_SLOT: usize = 3;
}

/// A choice point's fields, in words below its address.
pub mod choice {
    pub const ALTERNATIVE: usize = 1;
    pub const PREVIOUS: usize = 2;
    pub const HEAP: usize = 3;
    pub const TRAIL: usize = 4;
    pub const ENVIRONMENT: usize = 5;
    pub const CONTINUATION: usize = 6;
    pub const FIRST_SAVED: usize = 7;
}

/// Where the global cells and the argument registers start, in words from the machine's address.
pub const GLOBALS_AT: usize = 1 << 10;
/// The words before the globals hold the operands of native code's rare calls.
pub const OPERANDS_AT: usize = GLOBALS_AT - 3;
pub const X_AT: usize = 1 << 20;
/// The argument registers from here on hold the operands and results of calls of the runtime.
pub const SCRATCH: usize = 3 << 19;
/// From here on they hold the emulator's constants, and further on the cells of [`crate::table`].
pub const POOL: usize = 3 << 20;
/// The most arguments that a goal may have.
pub const MAX_GOAL_ARITY: usize = 1 << 20;

/// The registers, in bytes from the machine's address.
pub mod register {
    use crate::word::WORD_BYTES;

    pub const H: usize = 0;
    pub const HB: usize = WORD_BYTES;
    pub const TR: usize = 2 * WORD_BYTES;
    pub const E: usize = 3 * WORD_BYTES;
    pub const B: usize = 4 * WORD_BYTES;
    pub const CP: usize = 5 * WORD_BYTES;
    pub const HEAP_LIMIT: usize = 6 * WORD_BYTES;
    pub const STACK_LIMIT: usize = 7 * WORD_BYTES;
    pub const TRAIL_LIMIT: usize = 8 * WORD_BYTES;
    pub const CLEANUP_LEVEL: usize = 9 * WORD_BYTES;
    pub const CALLEE: usize = 10 * WORD_BYTES;
    pub const CALL_PREDICATE: usize = 11 * WORD_BYTES;
    pub const ENTERING: usize = 12 * WORD_BYTES;
    pub const ANSWER: usize = 13 * WORD_BYTES;
    pub const NOTED_LINE: usize = 14 * WORD_BYTES;
    pub const NOTED_CONTINUATION: usize = 15 * WORD_BYTES;
    pub const SHALLOW_LIMIT: usize = 16 * WORD_BYTES;
    pub const DIRECT_LIMIT: usize = 17 * WORD_BYTES;
    pub const SPILLED: usize = 18 * WORD_BYTES;
    pub const FROZEN_AT: usize = 19 * WORD_BYTES;
    pub const PAUSES: usize = 20 * WORD_BYTES;
}

/// The `callee` register's value for a predicate, or for its stored clauses alone.
pub const fn callee(pred: usize, clauses_only: bool) -> usize {
    pred << 1 | clauses_only as usize
}

/// What a call of the runtime answers.
pub mod status {
    pub const FAILED: u64 = 0;
    pub const SUCCEEDED: u64 = 1;
    /// The newest choice point is the catcher's: backtrack to it, past any alternative that was put off.
    pub const THREW: u64 = 2;
    /// A built-in that was tried has more than one answer, and has given none.
    pub const UNDECIDED: u64 = 3;
}

/// The global cells that every program has. Globals are roots of the collector and are changed through the trail.
pub mod global {
    /// The choice point of the innermost active `catch/3`.
    pub const CATCHER: usize = 0;
    pub const CLOCK: usize = 1;
    /// The earliest tick at which `erase` ran, or [`super::NO_SLACK`].
    pub const SLACK: usize = 2;
    /// Bounded resources that are older than this cell of the heap are hidden, unless they were offered. It may be 0.
    pub const FLOOR: usize = 3;
    /// The start of the innermost left side of `&` that is running, or 0. Consuming an older entry logs it.
    pub const LOGGER: usize = 4;
    /// Those entries, latest first, as a list that ends in 0.
    pub const LOG: usize = 5;
    /// The innermost right side of `&` that sees only some of the older resources, or 0.
    pub const RESTRICTION: usize = 6;
    /// The innermost record of scopes that last calls have left open, or 0.
    pub const SCOPES: usize = 7;
    /// The environment that that record's frame links to, or [`super::NOT_JOINABLE`].
    /// A last call that would return to that frame may join it.
    pub const JOINABLE: usize = 8;
    /// Resources that were added before they were due, as a tree by tick.
    pub const AGENDA: usize = 9;
    /// A few more of those, in no order. They stay when they are consumed.
    pub const SHORT_AGENDA: std::ops::Range<usize> = 10..16;
    /// How many entries the records of scopes may take before they are pruned. Backtracking does not undo it.
    pub const UNTIL_PRUNING: usize = SHORT_AGENDA.end;
    /// It is not 0 while a tabled call forbids adding and consuming bounded resources. Nor does backtracking undo this.
    pub const GUARD: usize = UNTIL_PRUNING + 1;
    /// While a search is in one of its states, the entries that have been added and consumed, latest first. Otherwise 0.
    pub const CHANGES: usize = GUARD + 1;
    /// The last cell of that list, which names the search. It is newer than the entries of the state.
    pub const FIRST_CHANGE: usize = CHANGES + 1;
    /// How many copies there are of the resources that are only counted.
    pub const COUNTERS: std::ops::Range<usize> = FIRST_CHANGE + 1..67;
    /// Binding a variable whose word is below this one wakes it. It is the heap's start, or the innermost `forall` goal's scope.
    pub const WATCHED: usize = COUNTERS.end;
    /// The variables that have been woken and not yet looked at, or 0.
    pub const WOKEN: usize = WATCHED + 1;
    /// How many words the slots of attributed variables take.
    pub const SLOT_WORDS: usize = WOKEN + 1;
    /// A mutable that holds the global variables of TAO, or 0. Backtracking does not undo it.
    pub const VARIABLES: usize = SLOT_WORDS + 1;
    pub const FIXED: usize = VARIABLES + 1;
}

/// Later than every tick.
pub const NO_SLACK: RawWord = RawWord::int(RawWord::MAX_INT);

/// The last tick that a delay may reach. The room above it is for `@`, which is not checked.
pub const LAST_TICK: i64 = (1 << 59) + (1 << 58);

/// Unlike 0, it differs from the word that the stack's bottom has in place of a link.
pub const NOT_JOINABLE: RawWord = RawWord(crate::word::tag::HEADER);
