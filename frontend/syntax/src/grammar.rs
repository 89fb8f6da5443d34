//! The one classifier of the parts of a grammar rule's body.

use crate::{Atom, Construct};

/// Which of TLLP's connectives a grammar body has. The others are non-terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Connectives {
    /// `@` and `!`.
    prefixes: bool,
    /// For each of [`YIELDING`].
    yielding: [bool; YIELDING.len()],
}

/// A program may have non-terminals of its own with these names.
const YIELDING: [Atom; 6] = [Atom::LOLLI, Atom::IMPLIES, Atom::WITH, Atom::DELAY, Atom::FORALL, Atom::EXISTS];

impl Connectives {
    pub const NONE: Connectives = Connectives { prefixes: false, yielding: [false; YIELDING.len()] };
    pub const PREFIXES: Connectives = Connectives { prefixes: true, ..Connectives::NONE };
    pub const ALL: Connectives = Connectives { prefixes: true, yielding: [true; YIELDING.len()] };

    /// Those of a TLLP program. `defines` says whether it has its own predicate with a name and an arity.
    pub fn of_program(mut defines: impl FnMut(Atom, usize) -> bool) -> Connectives {
        let is_own = |name| match name {
            Atom::FORALL | Atom::EXISTS => defines(name, 3) || defines(name, 1),
            _ => defines(name, 4) || name == Atom::DELAY && defines(name, 2),
        };
        Connectives { prefixes: true, yielding: YIELDING.map(is_own).map(|is_own| !is_own) }
    }

    fn has(self, name: Atom) -> bool {
        YIELDING.iter().position(|own| *own == name).map_or(self.prefixes, |index| self.yielding[index])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrammarPart {
    /// `A, B`, `A -> B`, `A *-> B` and `A & B`, where B goes on from where A has stopped.
    Sequence,
    Alternatives,
    Not,
    /// `Module:B`, `R -<> B`, `R => B` and `B @+ N`, with the position of B.
    Around(usize),
    /// `@B` and `!B`. Several operands are a sequence.
    Prefixed,
    /// `forall X \ B` and `exists X \ B`. With any other operand it is a non-terminal.
    Quantifier,
    Cut,
    /// `{Goal}`, and `{}`.
    Goal,
    Terminals,
    NonTerminal,
}

impl GrammarPart {
    pub fn of(name: Atom, arity: usize, connectives: Connectives) -> GrammarPart {
        match (Construct::of(name, arity), name, arity) {
            (Some(Construct::And | Construct::If | Construct::SoftIf), ..) => GrammarPart::Sequence,
            (Some(Construct::Or), ..) => GrammarPart::Alternatives,
            (Some(Construct::Not), ..) => GrammarPart::Not,
            (Some(Construct::Qualified), ..) => GrammarPart::Around(1),
            (Some(Construct::Cut), ..) => GrammarPart::Cut,
            (Some(Construct::With), ..) if connectives.has(name) => GrammarPart::Sequence,
            (Some(Construct::Next | Construct::Bang), ..) if connectives.has(name) => GrammarPart::Prefixed,
            (Some(other), ..) if other.passes_cut() && connectives.has(name) => {
                GrammarPart::Around(other.goals(arity).start)
            }
            (_, Atom::FORALL | Atom::EXISTS, 1) if connectives.has(name) => GrammarPart::Quantifier,
            (_, Atom::CURLY, 0 | 1) => GrammarPart::Goal,
            (_, Atom::DOT, 2) | (_, Atom::NIL, 0) => GrammarPart::Terminals,
            _ => GrammarPart::NonTerminal,
        }
    }
}
