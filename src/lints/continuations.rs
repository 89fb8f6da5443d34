//! Resources whose goal runs goals that are data, as in `R -<> Then`. Only the whole program says what those may do.

use super::graph::{Graph, Node, Reach};
use super::origins;
use tllp_frontend::core::{Resource, Rule};
use tllp_frontend::spelling::nearest;
use tllp_frontend::{Atom, Diagnostic};

/// The starts of the names of the system's predicates that can give an atom which the source does not have.
const MAKE_NAMES: &[&str] = &[
    "read",
    "atom_",
    "atomic_",
    "term_to_atom",
    "term_string",
    "sub_",
    "name",
    "char_",
    "get_",
    "peek_",
    "string",
    "text_",
    "concat_",
    "split_",
    "upcase_",
    "downcase_",
    "normalize_",
    "with_output_to",
    "sformat",
    "current_",
    "argument_",
    "getenv",
    "environ",
    "gensym",
    "directory_files",
];

pub struct Continuations<'a> {
    graph: &'a Graph<'a>,
    /// A goal that is data may erase, or have any name at all.
    may_take_anything: bool,
}

impl<'a> Continuations<'a> {
    pub fn of(graph: &'a Graph<'a>, erased: &Reach) -> Self {
        let are_written = !graph.has_hidden_goals
            && origins::are_written_out(graph.program, graph.library, graph.unknown_goals.clone());
        let makes_name = |(name, arity): &(Atom, usize)| {
            let is_system = graph.program.resolve_own(Atom::USER, *name, *arity as u32).is_none();
            is_system
                && (MAKE_NAMES.iter().any(|start| name.name().starts_with(start))
                    || (name.name(), *arity) == ("format", 3))
        };
        let has_foreign_goals =
            (!are_written || graph.adds_unseen_rules) && graph.system_calls.iter().chain(&graph.data).any(makes_name);
        let may_be_continuation =
            |node: &Node| matches!(node, Node::Predicate(key) if !are_written || graph.names_as_data(*key));
        let erases = [Atom::ERASE, Atom::TOP].iter().any(|name| graph.data.contains(&(*name, 0)))
            || erased.keys().any(may_be_continuation);
        // What a step adds stays in the state.
        let is_search = |(name, _): &(Atom, usize)| matches!(name.name(), "$search" | "reachable" | "best_plan");
        let searches = graph.system_calls.iter().chain(&graph.data).any(is_search);
        Continuations { graph, may_take_anything: graph.loads_clauses || has_foreign_goals || erases || searches }
    }

    /// For a resource that no call in the source matches, and whose goal reaches no `erase` by written calls.
    pub fn warning(&self, resource: &Resource) -> Option<Diagnostic> {
        if self.may_take_anything || resource.rules.iter().any(|rule| self.graph.names_as_data(rule.pred)) {
            return None;
        }
        let Rule { pred, span, .. } = resource.rules.first()?;
        let namesakes = self.graph.calls.keys().filter(|key| key.arity == pred.arity && key.name != pred.name);
        let hint = match nearest(pred.name.name(), namesakes.map(|key| (key.name.name(), key))) {
            Some(similar) if self.graph.calls_of(*pred).is_empty() => {
                format!("nothing in the program calls or erases it; did you mean `{similar}`?")
            }
            _ => "no call in the program matches it and nothing erases it, so its goal cannot succeed".to_owned(),
        };
        Some(super::unconsumed(*pred, *span).hint(hint))
    }
}
