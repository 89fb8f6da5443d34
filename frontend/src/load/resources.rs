//! Finding the predicates that a clause's formulas give resources to.

use crate::core::PredKey;
use crate::core::formula::{Formula, HasDelays};
use crate::located::Located;
use crate::{Atom, Construct, Span};

/// The head of every formula in a TLLP goal. A formula that is only data there counts too, since it may be called
/// later. Reading a formula recurses, so one whose variables lie deeper than `deepest` is passed over.
pub fn resource_heads(
    goal: Located,
    module: Atom,
    mut var_count: u32,
    deepest: u32,
    has_delays: HasDelays,
) -> Vec<(PredKey, Span)> {
    let (mut heads, mut pending) = (Vec::new(), vec![(module, goal)]);
    while let Some((module, term)) = pending.pop() {
        let (module, term) = term.unqualified(module);
        if !term.construct().is_some_and(Construct::adds_resources) || term.arg(0).term.open_depth() > deepest {
            pending.extend(term.args().rev().map(|arg| (module, arg)));
            continue;
        }
        pending.push((module, term.arg(1)));
        let formula = Formula::parse(term.arg(0), module, &mut var_count, has_delays);
        for rule in formula.resources.into_iter().flat_map(|resource| resource.rules) {
            if let Some((name, arity)) = rule.head.functor() {
                heads.push((PredKey { module: rule.module, name, arity: arity as u32 }, rule.head.span));
            }
            pending.extend(rule.body);
        }
    }
    heads
}
