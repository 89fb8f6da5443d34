//! Which definitions call each other.

use super::Survey;
use super::goal::{DefId, Target};

const UNSET: usize = usize::MAX;

impl Survey<'_> {
    /// The clauses that a call of the target ends up in.
    pub fn definition_of(&self, target: Target) -> Option<DefId> {
        match target {
            Target::Static(id) => Some(id),
            Target::Resources(pred, _) | Target::ResourceSearch(pred) => {
                self.definition_of(self.resources[&pred].clauses?)
            }
            _ => None,
        }
    }

    /// Visits the caller and the callee.
    pub(super) fn for_each_call_between_definitions(&self, mut visit: impl FnMut(DefId, DefId)) {
        for (caller, definition) in self.definitions.iter().enumerate() {
            for goal in definition.clauses.iter().flat_map(|clause| &clause.goals) {
                goal.for_each_call(&mut |target, _| {
                    if let Some(callee) = self.definition_of(target) {
                        visit(DefId(caller), callee);
                    }
                });
            }
        }
    }

    /// Kosaraju's algorithm.
    pub(super) fn find_components(&mut self) {
        let count = self.definitions.len();
        let (mut callees, mut callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        self.for_each_call_between_definitions(|DefId(caller), DefId(callee)| {
            callees[caller].push(callee);
            callers[callee].push(caller);
        });
        let (mut finished, mut visited) = (Vec::new(), vec![false; count]);
        let mut pending: Vec<(usize, bool)> = (0..count).map(|node| (node, false)).collect();
        while let Some((node, done)) = pending.pop() {
            if done {
                finished.push(node);
            } else if !std::mem::replace(&mut visited[node], true) {
                pending.push((node, true));
                pending.extend(callees[node].iter().map(|callee| (*callee, false)));
            }
        }
        self.components = vec![UNSET; count];
        for leader in finished.into_iter().rev() {
            let mut members = vec![leader];
            while let Some(node) = members.pop() {
                if self.components[node] == UNSET {
                    self.components[node] = leader;
                    members.extend(&callers[node]);
                }
            }
        }
        let calls_own_component =
            |node: usize| callees[node].iter().any(|callee| self.components[*callee] == self.components[node]);
        self.recursive = (0..count).map(calls_own_component).collect();
    }
}
