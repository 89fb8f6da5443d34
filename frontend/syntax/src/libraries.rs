//! The names under which programs know parts of the library.

/// The names that `use_module(library(Name))` accepts. All of the library is visible with or without it.
pub const LIBRARY_NAMES: &[&str] = &[
    "aggregate",
    "ansi_term",
    "apply",
    "apply_macros",
    "assoc",
    "between",
    "dcg/basics",
    "dcg/high_order",
    "debug",
    "dif",
    "error",
    "gensym",
    "heaps",
    "listing",
    "lists",
    "main",
    "occurs",
    "option",
    "ordsets",
    "pairs",
    "pio",
    "pure_input",
    "random",
    "readutil",
    "solution_sequences",
    "statistics",
    "tabling",
    "terms",
    "writef",
    "yall",
];

/// Whether `use_module(library(Name))` is accepted.
pub fn is_library_name(name: &str) -> bool {
    LIBRARY_NAMES.contains(&name)
}
