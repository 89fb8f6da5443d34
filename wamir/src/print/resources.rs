//! The representations of resource predicates, in a listing and in the report of `--verbose`.

use super::list;
use crate::ir::{Class, Module, ResourcePlan};

/// `1.2` is the second part of the first argument.
fn path(plan: &ResourcePlan, position: u32) -> String {
    match plan.openings.iter().rfind(|opening| opening.first <= position) {
        None => (position + 1).to_string(),
        Some(opening) if opening.first == position => format!("the name of {}", path(plan, opening.position)),
        Some(opening) => format!("{}.{}", path(plan, opening.position), position - opening.first),
    }
}

pub(super) fn representation(module: &Module, plan: &ResourcePlan) -> String {
    if module.counted.contains(&plan.pred) {
        return "counter".to_owned();
    }
    let positions = |mask| format!("({})", list(tllp_abi::resource::positions(mask).map(|at| path(plan, at as u32))));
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
