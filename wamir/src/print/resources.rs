//! The representations of resource predicates, in a listing and in the report of `--verbose`.

use super::{list, positions};
use crate::ir::{Class, Module, ResourcePlan};

pub(super) fn representation(module: &Module, plan: &ResourcePlan) -> String {
    let table = if plan.is_dense { "dense array" } else { "hash index" };
    let index = |mask: &u32| match (*mask, plan.by_tick) {
        (0, false) => "stack".to_owned(),
        (0, true) => format!("{table} on the tick"),
        (mask, by_tick) => format!("{table} on {}{}", positions(mask), if by_tick { " and the tick" } else { "" }),
    };
    let may_wait = module.assumptions.timed && plan.expected.classes.has(Class::From);
    let tree = may_wait.then(|| "a tree for many that are not yet due".to_owned());
    list(plan.indexes.iter().map(index).chain(tree))
}

/// A line for each predicate that takes resources.
pub(super) fn report(module: &Module) -> String {
    let line = |plan: &ResourcePlan| {
        format!("{}: {} (resources)\n", module.predicates[plan.pred.index()], representation(module, plan))
    };
    module.resources.iter().map(line).collect()
}
