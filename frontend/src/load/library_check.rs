//! Checks the library's text, which nothing does when a program uses it.

use super::library::read_file;
use crate::core::lower::Problem;
use crate::core::{Library, Program};
use crate::{Atom, Diagnostic, SourceMap, Span};
use rustc_hash::FxHashSet;

impl Library {
    /// Everything that is wrong with the library's text, one line each.
    pub fn problems(&self) -> Vec<String> {
        let (mut found, mut map, mut seen) = (Vec::new(), SourceMap::default(), FxHashSet::default());
        let mut parts = Vec::new();
        for (file, _) in &self.files {
            let part = read_file(file, map.add(file.name.into(), file.text().into()), &mut found);
            let declared = part.metas.keys().filter(|key| key.arity > 0);
            for key in part.written.predicates.iter().map(|predicate| &predicate.key).chain(declared) {
                if !file.names.lines().any(|name| name == key.name.name()) {
                    found.push(Diagnostic::error(Span::default(), format!("the index of {} lacks {key}", file.name)));
                }
            }
            parts.push(part);
        }
        let no_program = Program::default();
        for predicate in parts.iter().flat_map(|part| &part.written.predicates) {
            let key = predicate.key;
            if self.builtins.contains(&key) {
                found.push(Diagnostic::error(predicate.span, format!("{key} is also a built-in")));
            }
            if !seen.insert(key) {
                found.push(Diagnostic::error(predicate.span, format!("{key} is also defined in another file")));
            }
            for clause in &predicate.clauses {
                let problems = no_program.check_clause(self, clause).1;
                found.extend(problems.into_iter().filter_map(|problem| match problem {
                    Problem::Undefined { key, context: Atom::SYSTEM, span } => {
                        Some(Diagnostic::error(span, format!("{key} is not defined")))
                    }
                    // A hook that the program may define.
                    Problem::Undefined { .. } => None,
                    _ => Some(Diagnostic::error(clause.span, "the body is malformed")),
                }));
            }
        }
        let line = |problem: Diagnostic| match problem.span().and_then(|span| map.location(span)) {
            Some(location) => format!("{location}: {}", problem.message),
            None => problem.message,
        };
        found.into_iter().map(line).collect()
    }
}
