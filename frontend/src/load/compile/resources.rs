//! Declaring the predicates that take resources.

use super::collector::Collector;
use crate::core::{Language, max_depth};
use crate::load::resources::resource_heads;

impl Collector<'_> {
    /// Only now is it known which of the heads are imported.
    pub(super) fn declare_resource_heads(&mut self) {
        for index in 0..self.bodies.len() {
            let body = self.bodies[index];
            let clause = &self.program.define(body.key, Default::default()).clauses[body.clause];
            if clause.language == Language::Tllp {
                let (module, var_count) = (clause.module, clause.var_count);
                let body = clause.located_body();
                let has_delays = |module| self.program.has_delays(module);
                for (head, span) in resource_heads(body, module, var_count, max_depth(), &has_delays) {
                    let key = self.program.resource_key(head.module, head.name, head.arity);
                    // The formula's parser has set aside every head that could not be defined.
                    if let Ok(predicate) = self.define(key, span, Language::Tllp) {
                        predicate.takes_resources = true;
                    }
                }
            }
        }
    }
}
