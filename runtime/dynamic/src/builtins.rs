//! Every built-in. Whatever uses this list brings them all into an executable.

use crate::{consult, sources};
use std::sync::OnceLock;
use tllp_builtins::predicates::{GROUPS, foreign, lisp, tokio};
use tllp_machine::{Builtin, Group};

pub fn groups() -> impl Iterator<Item = &'static Group> {
    let solver = crate::solver::linked().map(|solver| solver.builtins);
    // Only compiled TAO, Tokio and foreign predicates call these, and an executable names those that it needs.
    let of_languages =
        if cfg!(feature = "archive") { None } else { Some([&lisp::GROUP, &tokio::GROUP, &foreign::GROUP]) };
    let common = GROUPS.iter().copied().chain([&sources::GROUP, &consult::GROUP]).chain(solver);
    common.chain(of_languages.into_iter().flatten())
}

/// A built-in's position here is its number in the IR.
pub fn all_builtins() -> &'static [&'static Builtin] {
    static ALL: OnceLock<Vec<&Builtin>> = OnceLock::new();
    ALL.get_or_init(|| groups().flat_map(|group| group.rows).copied().collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_promise_is_one_that_the_compiler_knows() {
        for builtin in super::all_builtins() {
            let mut promises = builtin.parameters().zip(builtin.promises());
            assert!(promises.all(|((_, word), promise)| word.is_some() == promise.is_some()), "{}", builtin.template);
        }
    }
}
