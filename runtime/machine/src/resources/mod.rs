//! Resources, the clock and the slack. `tllp_abi::resource` gives the layout.
//!
//! Each module uses only those that are listed before it.

mod clock;
mod entry;
mod keys;
mod tree;

mod changed_keys;
mod changes;
mod index;
mod table;

mod call;
mod dating;
mod fact;
mod mould;
mod shape;
mod sieve;

mod search;

mod reflect;
mod restrict;
mod scopes;
mod template;

mod formula;

pub use changes::is_searching;
pub(crate) use changes::{are_changes_logged, check_guard, guard_breaker, lower_guard, raise_guard};
pub(crate) use clock::{advance_clock, begin_scope, checked_delay, end_scope, erase, raise_slack, set_global};
pub use clock::{erased_from, now};
pub(crate) use entry::{Entry, resource_set};
pub(crate) use fact::Fact;
pub(crate) use formula::{add_formula, run_built_rule, use_resource};
pub(crate) use keys::short_key;
pub(crate) use mould::Mould;
pub(crate) use reflect::{current_resources, newest_unlimited, next_delay, state, unlimited_context};
pub(crate) use restrict::{absorb, agree, begin_bang, begin_with, end_bang, end_with, middle_with, offer};
pub(crate) use scopes::{close_scopes, join_scopes, remove_all};
pub(crate) use search::{is_regular, pick_up, pick_up_by_keys, skip_ahead};
pub use table::expect_change;
pub(crate) use table::{
    add_resource_from_scratch, consume, expect_ticks, install_resources, remove_resource, schedule, unlink, use_up,
};
pub(crate) use template::instantiate;
