//! The representations of resource predicates, in a listing and in the report of `--verbose`.

use super::{list, positions};
use crate::ir::{Class, Module, ResourcePlan};

pub(super) fn representation(module: &Module, plan: &ResourcePlan) -> String {
    let index = |(index, mask): (usize, &u32)| match (*mask, plan.by_tick) {
        (0, false) => "stack".to_owned(),
        (0, true) => "stack for each tick".to_owned(),
        (mask, _) if plan.window(index).is_some() => format!("dense array on {}", positions(mask)),
        (mask, by_tick) => format!("hash index on {}{}", positions(mask), if by_tick { " and the tick" } else { "" }),
    };
    let may_wait = module.assumptions.timed && plan.expected.classes.has(Class::From);
    let tree = may_wait.then(|| "a tree for many that are not yet due".to_owned());
    list(plan.indexes.iter().enumerate().map(index).chain(tree))
}

/// A line for each predicate that takes resources.
pub(super) fn report(module: &Module) -> String {
    let line = |plan: &ResourcePlan| {
        format!("{}: {} (resources)\n", module.predicates[plan.pred.index()], representation(module, plan))
    };
    module.resources.iter().map(line).collect()
}
