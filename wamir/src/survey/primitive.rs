//! The predicates of the system that compile to instructions.

use crate::ir::{Kinds, Outcomes, TableId, TableOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Unify,
    NotUnifiable,
    Is,
    Compare(Outcomes),
    /// A constraint on integers, with the solver's built-in for it.
    Constrain(Outcomes, u32),
    /// A comparison in the standard order of terms.
    Order(Outcomes),
    Test(Kinds),
    Functor,
    Arg,
    /// `arg/3` for a term whose arguments change in place, so that nothing is known or remembered of them.
    MutableArg,
    /// An item of a mutable, by its index. Fails unless the mutable has the given name and such an item.
    Item,
    /// Stores an item at an index that is known to be within the mutable.
    SetItem,
    /// The same term, dereferenced, so that a structure that holds it refers to no variable.
    Direct,
    /// The length of a string. Fails for any other term.
    Length,
    /// The code at an index. Fails for any term but a string of ASCII that has the index.
    Ascii,
    /// Says that the code after it seldom runs.
    Rarely,
    /// The mutable that holds TAO's global variables.
    Variables,
    /// `arg/3` on a column of atomic terms that is written out, at a number that is within it.
    Cell,
    /// A type test that raises an error in place of failing.
    MustBe(Kinds),
    /// Enumerates a range of small integers.
    Count,
    Erase,
    Now,
    NextDelay,
    CurrentResources,
    MustBeDelay,
    /// `TryLink` stands for the whole walk along the links.
    Table(TableOp, TableId),
    /// Pushes the choice points that lowering has put off, for a built-in that looks at them.
    PushChoices,
    GetLevel,
    CutTo,
}

const NAMES: &[(&str, u32, Primitive)] = &[
    ("=", 2, Primitive::Unify),
    ("\\=", 2, Primitive::NotUnifiable),
    ("is", 2, Primitive::Is),
    ("<", 2, Primitive::Compare(Outcomes::LESS)),
    ("=<", 2, Primitive::Compare(Outcomes::AT_MOST)),
    ("=:=", 2, Primitive::Compare(Outcomes::EQUAL)),
    ("=\\=", 2, Primitive::Compare(Outcomes::UNEQUAL)),
    (">=", 2, Primitive::Compare(Outcomes::AT_LEAST)),
    (">", 2, Primitive::Compare(Outcomes::GREATER)),
    ("@<", 2, Primitive::Order(Outcomes::LESS)),
    ("@=<", 2, Primitive::Order(Outcomes::AT_MOST)),
    ("==", 2, Primitive::Order(Outcomes::EQUAL)),
    ("\\==", 2, Primitive::Order(Outcomes::UNEQUAL)),
    ("@>=", 2, Primitive::Order(Outcomes::AT_LEAST)),
    ("@>", 2, Primitive::Order(Outcomes::GREATER)),
    ("var", 1, Primitive::Test(Kinds::VAR)),
    ("nonvar", 1, Primitive::Test(Kinds::NONVAR)),
    ("atom", 1, Primitive::Test(Kinds::ATOM)),
    ("$symbol", 1, Primitive::Test(Kinds::ATOM)),
    ("number", 1, Primitive::Test(Kinds::NUMBER)),
    ("atomic", 1, Primitive::Test(Kinds::ATOMIC)),
    ("compound", 1, Primitive::Test(Kinds::COMPOUND)),
    ("callable", 1, Primitive::Test(Kinds::CALLABLE)),
    ("integer", 1, Primitive::Test(Kinds::INTEGER)),
    ("float", 1, Primitive::Test(Kinds::FLOAT)),
    ("string", 1, Primitive::Test(Kinds::STRING)),
    ("functor", 3, Primitive::Functor),
    ("arg", 3, Primitive::Arg),
    ("$mutable_arg", 3, Primitive::MutableArg),
    ("$item", 4, Primitive::Item),
    ("$set_item", 3, Primitive::SetItem),
    ("$direct", 2, Primitive::Direct),
    ("$rarely", 0, Primitive::Rarely),
    ("$length", 2, Primitive::Length),
    ("$ascii", 3, Primitive::Ascii),
    ("$cell", 3, Primitive::Cell),
    ("$variables", 1, Primitive::Variables),
    ("$must_be_number", 2, Primitive::MustBe(Kinds::NUMBER)),
    ("$must_be_integer", 2, Primitive::MustBe(Kinds::INTEGER)),
    ("$small_integer", 1, Primitive::Test(Kinds::INT)),
    ("now", 1, Primitive::Now),
    ("next_delay", 1, Primitive::NextDelay),
    ("current_resources", 1, Primitive::CurrentResources),
    ("$must_be_delay", 1, Primitive::MustBeDelay),
    ("$count", 3, Primitive::Count),
    ("$get_level", 1, Primitive::GetLevel),
    ("$cut", 1, Primitive::CutTo),
];

/// Each with the solver's built-in, and whether that takes the sides the other way round.
pub const CONSTRAINTS: &[(&str, Outcomes, &str, bool)] = &[
    ("#=", Outcomes::EQUAL, "$fd_equal", false),
    ("#\\=", Outcomes::UNEQUAL, "$fd_unequal", false),
    ("#<", Outcomes::LESS, "$fd_less", false),
    ("#>", Outcomes::LESS, "$fd_less", true),
    ("#=<", Outcomes::AT_MOST, "$fd_at_most", false),
    ("#>=", Outcomes::AT_MOST, "$fd_at_most", true),
];

impl Primitive {
    pub fn named(name: &str, arity: u32) -> Option<Primitive> {
        NAMES.iter().find(|row| row.0 == name && row.1 == arity).map(|row| row.2)
    }

    /// The name of the built-in that does the same.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|row| row.2 == self).map_or("", |row| row.0)
    }

    pub fn needs_choice_points(self) -> bool {
        matches!(
            self,
            Primitive::Table(TableOp::TryLink, _)
                | Primitive::Count
                | Primitive::PushChoices
                | Primitive::GetLevel
                | Primitive::CutTo
        )
    }
}
