//! The named resolvers as predicates of the module `user`, for the program's other files and for `-g`.

use super::analyse::World;
use super::forms::term;
use crate::core::{Language, PredKey, Program, SourceClause, is_protected};
use crate::{Atom, Diagnostic, Span, Term, Var, atom};

/// A dotted pattern is a predicate for each number of arguments up to this many more than it needs.
const MOST_EXTRA_ARGUMENTS: usize = 8;

pub struct Export {
    pub name: Atom,
    pub count: usize,
    span: Span,
}

pub fn of(world: World, diagnostics: &mut Vec<Diagnostic>) -> Vec<Export> {
    let mut exports = Vec::new();
    for (name, patterns) in &world.outline.patterns {
        for pattern in patterns {
            let (items, end) = pattern.list_items();
            let most = items.len() + if end.is(Atom::NIL, 0) { 0 } else { MOST_EXTRA_ARGUMENTS };
            exports.extend((items.len()..=most).map(|count| Export { name: *name, count, span: pattern.span }));
        }
    }
    exports.sort_by_key(|export| (export.name.name(), export.count, export.span));
    exports.dedup_by_key(|export| (export.name, export.count));
    exports.retain(|Export { name, count, span }| {
        let own = world.program.resolve_own(Atom::USER, *name, *count as u32).and_then(|key| world.program.get(key));
        if let Some(predicate) = own {
            let warning =
                Diagnostic::warning(*span, format!("`{}` is also a predicate of another file", predicate.key));
            diagnostics
                .push(warning.label(predicate.span, "the predicate").hint("each language calls its own; rename one"));
        }
        own.is_none() && !is_protected(*name, *count as u32)
    });
    exports
}

/// Whether the program's other files take `string(Codes)` apart or build it, and so want strings in that shape.
pub fn has_code_strings(program: &Program) -> bool {
    let has_string = |arg: &Term| {
        arg.subterms().filter_map(Term::callable).any(|(name, args)| name == atom!("string") && args.len() == 1)
    };
    program.predicates.iter().flat_map(|predicate| &predicate.clauses).any(|clause| {
        let is_own = |name: Atom, arity: usize| {
            matches!(name.name(), "=" | "==" | "\\=" | "\\==")
                || program.resolve_own(clause.module, name, arity as u32).is_some()
        };
        let calls = clause.body.subterms().filter_map(Term::callable).filter(|(name, args)| is_own(*name, args.len()));
        calls.chain(clause.head.callable()).any(|(_, args)| args.iter().any(has_string))
    })
}

impl Export {
    /// `entry` is the generated predicate that does the work.
    pub fn add_to(&self, program: &mut Program, entry: Atom) {
        let (span, var_count, module) = (self.span, self.count as u32, Atom::USER);
        let arguments: Vec<Term> = (0..var_count).map(|index| Term::Var(Var(index))).collect();
        let body = term(":", [Term::Atom(super::module()), Term::compound(entry, arguments.clone())]);
        let (head, language) = (Term::compound(self.name, arguments), Language::Prolog);
        let clause = SourceClause { head, body, var_count, module, language, span, body_span: span };
        program.define(PredKey { module, name: self.name, arity: var_count }, span).clauses.push(clause);
    }
}
