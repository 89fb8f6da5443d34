//! Checks the library's text, which nothing does when a program uses it.

use crate::core::lower::Problem;
use crate::core::{Library, Program};
use crate::{Atom, Diagnostic, SourceMap};

impl Library {
    /// Everything that is wrong with the library's text, one line each.
    pub fn problems(&self) -> Vec<String> {
        let mut library =
            Library { sources: self.sources.clone(), builtins: self.builtins.clone(), ..Library::default() };
        let mut found = library.read_sources(true);
        let no_program = Program::default();
        for predicate in library.predicates() {
            let key = predicate.key;
            if library.builtins.contains(&key) {
                found.push(Diagnostic::error(predicate.span, format!("{key} is also a built-in")));
            }
            if let Some(stray) = predicate.clauses.iter().find(|clause| clause.span.file != predicate.span.file) {
                found.push(Diagnostic::error(stray.span, format!("{key} is also defined in another file")));
            }
            for clause in &predicate.clauses {
                let problems = no_program.check_clause(&library, clause).1;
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
        let mut map = SourceMap::default();
        self.sources.iter().for_each(|&(name, text)| _ = map.add(name.into(), text.into()));
        let line = |problem: Diagnostic| match problem.span().and_then(|span| map.location(span)) {
            Some(location) => format!("{location}: {}", problem.message),
            None => problem.message,
        };
        found.into_iter().map(line).collect()
    }
}
