//! What a built-in's row may promise the optimiser about an argument on success.

use crate::Kinds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    Is(Kinds),
    Ground,
    /// An atom, where the default dialect takes no other text.
    Name,
}

impl Promise {
    /// By the word that follows the argument's name and a colon.
    pub fn named(name: &str) -> Option<Promise> {
        Some(match name {
            "int" => Promise::Is(Kinds::INTEGER),
            "float" => Promise::Is(Kinds::FLOAT),
            "number" => Promise::Is(Kinds::NUMBER),
            "atom" => Promise::Is(Kinds::ATOM),
            "string" => Promise::Is(Kinds::STRING),
            "atomic" => Promise::Is(Kinds::ATOMIC),
            "nonvar" => Promise::Is(Kinds::NONVAR),
            "name" => Promise::Name,
            "ground" => Promise::Ground,
            _ => return None,
        })
    }
}
