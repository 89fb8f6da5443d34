//! `module_transparent`: each module that imports such a predicate gets a copy that works in that module.

use super::calls::{Calls, renamed};
use super::collector::Collector;
use crate::core::{Language, MetaArg, PredKey, SourceClause};
use crate::goals::{in_module, most_general};
use crate::located::Located;
use crate::{Atom, Term};
use std::collections::BTreeSet;

fn copy_name(key: PredKey, context: Atom) -> Atom {
    Atom::system(&format!("${} in {}", key.name.name(), context.name()))
}

impl Collector<'_> {
    pub(super) fn copy_transparent_predicates(&mut self) {
        let mut transparent = BTreeSet::from_iter(std::mem::take(&mut self.transparent));
        let is_plain = |clause: &SourceClause| clause.language == Language::Prolog;
        transparent.retain(|key| {
            let own = self.program.get(*key).filter(|own| !own.dynamic && own.meta.is_none());
            own.is_some_and(|own| own.clauses.iter().all(is_plain)) && self.tables.iter().all(|table| table.key != *key)
        });
        let source_of = |name: &PredKey| self.program.resolve_own(name.module, name.name, name.arity);
        let imports = self.program.imports.keys().filter_map(|name| Some((*name, source_of(name)?)));
        let imports =
            BTreeSet::from_iter(imports.filter(|(name, source)| name != source && transparent.contains(source)));
        for (context, home) in BTreeSet::from_iter(imports.iter().map(|(name, source)| (name.module, source.module))) {
            for &key in transparent.iter().filter(|key| key.module == home) {
                for clause in self.program.get(key).map_or(Vec::new(), |own| own.clauses.clone()) {
                    let name = copy_name(key, context);
                    let head = renamed(&Located::new(clause.head.clone(), clause.span), name).term;
                    let body = self.in_context(&clause, context, &transparent).term;
                    self.push_clause(PredKey { name, ..key }, SourceClause { head, body, ..clause });
                }
            }
        }
        for (name, source) in imports {
            let Some(model) = self.program.get(source).and_then(|own| own.clauses.first()) else { continue };
            let body = in_module(source.module, most_general(copy_name(source, name.module), name.arity));
            let head = most_general(name.name, name.arity);
            self.push_clause(
                name,
                SourceClause { head, body, var_count: name.arity, module: name.module, ..model.clone() },
            );
        }
    }

    /// The body, with the context as the module of what it is given.
    fn in_context(&self, clause: &SourceClause, context: Atom, transparent: &BTreeSet<PredKey>) -> Located {
        let (program, library) = (&self.program, self.library);
        let qualified = |term: Located| Located::new(in_module(context, term.term), term.span);
        let change = |goal: Located, module: Atom, extra: usize| {
            let Some((name, arity)) = goal.functor().filter(|_| module == clause.module) else {
                return if module == clause.module { qualified(goal) } else { goal };
            };
            let Some(callee) = program.resolve(library, module, name, (arity + extra) as u32) else { return goal };
            if callee.module == module && transparent.contains(&callee) {
                return renamed(&goal, copy_name(callee, context));
            }
            let Some(kinds) = program.meta(library, callee) else { return goal };
            let args = goal.args().zip(kinds).map(|(arg, kind)| match (kind, &arg.term) {
                (MetaArg::Plain, _) => arg,
                (MetaArg::Qualified, _) | (_, Term::Var(_)) => qualified(arg),
                _ => arg,
            });
            Located::compound(name, args, goal.span)
        };
        Calls { program, library, change }.rewrite(clause.located_body(), clause.module)
    }
}
