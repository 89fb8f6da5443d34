//! Predicates whose clauses are data: dynamic ones, consulted ones, and large tables of facts.
//!
//! Calls have the logical update view. Hash indexes are made when searches have wasted enough time to pay for one,
//! on whichever arguments or subterms tell the clauses apart.

mod atoms;
mod body;
mod clauses;
mod compact;
mod direct;
mod hot;
mod instructions;
mod linked;
mod matching;
mod references;
mod rules;
mod search;

pub(crate) use atoms::mark_atoms;
pub use body::convert_body;
pub(crate) use clauses::install_words;
pub use clauses::{
    add_clause, add_source_clause, clause_count, declare_properties, first_functors, has_clause_with, has_only_facts,
    install_clauses, is_consulted, number_of_clause, number_of_fact, undefine, version,
};
pub(crate) use compact::retire_table;
pub use hot::{StoredClause, drop_copies, stored_clauses, use_copies, uses_copy};
pub(crate) use instructions::run_table_op;
pub use linked::link_tables;
pub use references::{Referred, keep_source, newest_reference, references, rule_count};
pub use rules::{has_rules, makes_rules, marked_clause, no_matching_rule};
pub(crate) use search::call;
pub use search::{erase_all, inspect, inspect_referring, retract, retract_all};
