//! Which predicates get the clock.

use super::goal::Body;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{PredKey, Program};

/// Those that take resources, add them or use the clock, and all that call them.
pub fn predicates(program: &Program, bodies: &[Body]) -> FxHashSet<PredKey> {
    let mut callers: FxHashMap<PredKey, Vec<PredKey>> = FxHashMap::default();
    for body in bodies {
        body.goal.callees().into_iter().for_each(|callee| callers.entry(callee).or_default().push(body.key));
    }
    let takers = program.predicates.iter().filter(|predicate| predicate.takes_resources);
    let readers = bodies.iter().filter(|body| body.goal.reads_clock());
    let mut pending: Vec<_> = takers.map(|predicate| predicate.key).chain(readers.map(|body| body.key)).collect();
    let mut clocked = FxHashSet::default();
    while let Some(key) = pending.pop() {
        clocked.insert(key);
        pending.extend(callers.remove(&key).unwrap_or_default());
    }
    clocked
}
