//! What a module exports, and which of that an importer takes.

use super::fault::{Cause, Fault};
use crate::core::{Language, PredKey, declarations};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, atom};

pub struct Module {
    pub name: Atom,
    pub predicates: Vec<(PredKey, Span)>,
    /// `op/3` goals.
    pub operators: Vec<Located>,
}

/// How the exports of a file are taken, if it turns out to be a module.
#[derive(Clone)]
pub struct Import {
    pub importer: Atom,
    pub language: Language,
    /// A list of indicators, or `except(List)`. Without one, everything is imported.
    pub selection: Option<Located>,
    pub is_reexport: bool,
    pub span: Span,
}

/// What an import takes.
#[derive(Default)]
pub struct Choice {
    pub plain: Vec<PredKey>,
    /// Each with the name that `as` gives it.
    pub renamed: Vec<(PredKey, Atom)>,
    /// An error for each predicate that it names in vain.
    pub not_exported: Vec<Diagnostic>,
}

impl Module {
    /// Reads `module(Name, Exports)`, and gives the faults of the list too.
    pub fn declared(goal: &Located) -> Result<(Module, Vec<Diagnostic>), Diagnostic> {
        let refused = |message: &str, hint| Err(Diagnostic::error(goal.arg(0).span, message).hint(hint));
        let name = match goal.arg(0).atom() {
            None => return refused("a module's name must be an atom", "write `:- module(name, [predicate/1]).`"),
            Some(Atom::SYSTEM) => return refused("the module `system` is the library's", "choose another name"),
            Some(name) => name,
        };
        let (mut module, mut faults) = (Module { name, predicates: Vec::new(), operators: Vec::new() }, Vec::new());
        for item in goal.arg(1).declared_items() {
            if item.is(atom!("op"), 3) {
                module.operators.push(item);
                continue;
            }
            match declarations::indicator(item.clone(), name) {
                Ok(key) => module.predicates.push((key, item.span)),
                Err(fault) => faults.push(fault),
            }
        }
        Ok((module, faults))
    }

    pub fn chosen_by(&self, import: &Import) -> Result<Choice, Fault> {
        let mut choice = Choice { plain: self.predicates.iter().map(|(key, _)| *key).collect(), ..Choice::default() };
        let Some(selection) = import.selection.as_ref().filter(|selection| !selection.is(atom!("all"), 0)) else {
            return Ok(choice);
        };
        let excepting = selection.is(atom!("except"), 1);
        let list = if excepting { selection.arg(0) } else { selection.clone() };
        let mut named = Vec::new();
        for item in list.declared_items().into_iter().filter(|item| !item.is(atom!("op"), 3)) {
            let malformed =
                |error| Fault::new(Cause::Import { list: list.term.clone(), item: item.term.clone() }, error);
            let new_name = item.is(atom!("as"), 2).then(|| item.arg(1).atom()).flatten();
            let indicator = if new_name.is_some() { item.arg(0) } else { item.clone() };
            let key = declarations::indicator(indicator, self.name).map_err(malformed)?;
            if !choice.plain.iter().any(|own| (own.name, own.arity) == (key.name, key.arity)) {
                let error = Diagnostic::error(item.span, format!("`{key}` is not exported"));
                choice.not_exported.push(error.hint("add it to the module's list"));
            }
            let new_name = new_name.filter(|name| *name != key.name);
            choice.renamed.extend(new_name.map(|name| (key, name)));
            named.extend((excepting || new_name.is_none()).then_some((key.name, key.arity)));
        }
        choice.plain.retain(|key| named.contains(&(key.name, key.arity)) != excepting);
        Ok(choice)
    }
}

/// The warning about a clause, at `span`, that takes the place of what its module imports.
pub fn replaced_import(source: PredKey, span: Span) -> Diagnostic {
    let (plain, exporter) = (PredKey { module: Atom::USER, ..source }, source.module.name());
    Diagnostic::warning(span, format!("a clause replaces `{plain}`, which is imported from `{exporter}`")).hint(
        format!(
            "if that is meant, import with `except([{plain}])`; if not, a full stop may stand where a comma was meant"
        ),
    )
}
