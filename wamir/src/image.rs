//! What the runtime is told of a compiled program.

use crate::ir::Module;
use tllp_abi::image::{Defined, Image};
use tllp_abi::stored::Clauses;
use tllp_frontend::core::{PredKey, Predicate, Program};

/// The image of a program that was compiled to the module, without anything that only an executable has.
pub fn image(program: &Program, module: &Module) -> Image {
    let stored = |(key, _): &(PredKey, bool)| {
        (*key, program.get(*key).map(stored_form).unwrap_or_default().into_words(key.arity).into())
    };
    let imported = program.imports().map(|(importer, exported)| PredKey { module: importer, ..exported });
    let mut imports: Vec<(PredKey, PredKey)> =
        imported.filter_map(|name| Some((name, program.resolve_own(name.module, name.name, name.arity)?))).collect();
    imports.sort();
    Image {
        assumptions: module.assumptions,
        has_tllp: program.has_tllp,
        predicates: module.predicates.clone(),
        defined: program.predicates.iter().map(defined).collect(),
        imports,
        entries: module.entries.iter().map(|(key, _)| *key).collect(),
        stored: module.stored.iter().map(stored).collect(),
        resources: module.resources.clone(),
        tables: module.tables.iter().map(|plan| plan.shape).collect(),
        startup: program.startup_goals(),
        lines: module.lines.clone().into(),
        ..Image::default()
    }
}

pub fn defined(predicate: &Predicate) -> Defined {
    let Predicate { key, dynamic, .. } = *predicate;
    Defined { key, dynamic, has_clauses: !predicate.clauses.is_empty(), meta: predicate.meta.clone() }
}

/// The clauses as the database holds them.
pub fn stored_form(predicate: &Predicate) -> Clauses {
    let mut clauses = Clauses::default();
    for clause in &predicate.clauses {
        clauses.push(&clause.head, &clause.body, clause.module, clause.has_connectives());
    }
    clauses
}
