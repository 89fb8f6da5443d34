//! The part of the system that is written in Prolog.

macro_rules! sources {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("../library/", $name)))),*] };
}

/// Each file's name and text. A comment line `%! head(Args): summary` puts a predicate in the manual.
pub static SOURCES: &[(&str, &str)] = sources![
    // Control and the database.
    "database.pl",
    "solutions.pl",
    "grammar.pl",
    "listing.pl",
    "consult.pl",
    // Terms and collections.
    "lists.pl",
    "integers.pl",
    "apply.pl",
    "lambdas.pl",
    "pairs.pl",
    "ordsets.pl",
    "assoc.pl",
    "subterms.pl",
    "checks.pl",
    "dcg_basics.pl",
    // Text, streams and the system.
    "streams.pl",
    "system.pl",
];
