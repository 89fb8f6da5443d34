//! How much code the optimisations may spend. A large program gets less, so that it still builds quickly.

pub struct Budget {
    /// The weight of heads that may be lowered again for the case of an unbound argument.
    pub repeated_heads: usize,
    /// How many arguments in a row may be switched on and turn out to be unbound, however heavy the heads.
    pub open_switches: usize,
    /// The weight of goals that may be repeated to keep paths apart.
    pub repeated_goals: usize,
    /// The largest pattern whose reading and writing are lowered apart, all the way down.
    pub two_stream_pattern: usize,
    /// The heaviest predicate to put in line: one with a single clause or with no calls, and any other.
    pub inlined_leaf: usize,
    pub inlined_other: usize,
    /// The weight that one procedure may take in.
    pub inlined_in_all: usize,
    /// The same for the steps along lists that are written out.
    pub unrolled: usize,
    /// The weight of the clauses that follow a predicate's resources in line.
    pub own_clauses: usize,
    /// The weight of goals that one procedure may repeat for the paths through the runtime's search.
    pub cold_copies: usize,
    /// How many look-ups of resources one procedure may have in line.
    pub probes: usize,
    /// A heavier predicate has one family.
    pub heaviest_apart: usize,
    /// For how many mixes of integers and floats a predicate may be compiled apart, and how heavy it may be.
    pub numeric_families: usize,
    pub heaviest_numeric: usize,
    /// The weight that the versions of a predicate's family may have together.
    versioned: usize,
}

impl Budget {
    const LARGE_PROGRAM: usize = 4000;

    pub fn new(optimise: bool, program_weight: usize) -> Budget {
        let scaled = |small: usize, large: usize| match optimise {
            false => 0,
            true if program_weight < Budget::LARGE_PROGRAM => small,
            true => large,
        };
        Budget {
            repeated_heads: scaled(60, 24),
            open_switches: scaled(2, 1).max(1),
            repeated_goals: scaled(24, 8),
            two_stream_pattern: scaled(16, 8),
            inlined_leaf: scaled(48, 16),
            inlined_other: scaled(24, 0),
            inlined_in_all: scaled(400, 100),
            unrolled: scaled(1000, 0),
            cold_copies: scaled(1000, 100),
            own_clauses: scaled(150, 0),
            probes: scaled(32, 16),
            heaviest_apart: scaled(2000, 600),
            numeric_families: scaled(3, 2),
            heaviest_numeric: scaled(300, 100),
            versioned: scaled(600, 100),
        }
    }

    /// How many versions a predicate of this weight may have beside the one that takes any arguments.
    pub fn versions(&self, weight: usize) -> usize {
        (self.versioned / weight.max(1)).clamp(1, 6)
    }
}
