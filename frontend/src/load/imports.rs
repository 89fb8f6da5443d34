//! Declaring a module, and importing from one.

use super::agenda::{Loader, Task};
use super::context::{export_fact, module_fact};
use super::directives::Part;
use super::fault::Fault;
use super::library_exports::library_module;
use super::modules::{Choice, Import, Module};
use super::target::{Declared, SourceTerm, Target, Unit};
use crate::core::clause::SplitClause;
use crate::core::{MetaArg, PredKey, declarations};
use crate::goals::{in_module, most_general};
use crate::located::Located;
use crate::{Atom, Span};
use std::path::Path;

impl Loader {
    pub(super) fn start_module<T: Target>(&mut self, directive: &Located, target: &mut T) -> Result<(), T::Error> {
        let (module, faults) = Module::declared(directive).map_err(Fault::from)?;
        target.declare(Declared::Module(module.name), directive.arg(0).span)?;
        faults.into_iter().for_each(|error| target.report(error));
        target.note_fact(module_fact(module.name, &self.text().file));
        module.predicates.iter().for_each(|(key, _)| target.note_fact(export_fact(*key)));
        self.unit().module = module.name;
        self.tasks.push(Task::Directive(vec![Part::Run(module.operators.clone())], 0));
        let number = self.unit().number;
        self.modules[number].get_or_insert(module);
        Ok(())
    }

    /// Imports from the unit with this number, if it is a module.
    pub(super) fn import<T: Target>(&mut self, number: usize, import: Import, target: &mut T) -> Result<(), T::Error> {
        let Some(module) = &self.modules[number] else { return Ok(()) };
        let Import { importer, span, language, .. } = import;
        target.declare(Declared::Operators { goals: &module.operators, importer, language }, span)?;
        let Choice { plain, renamed, not_exported } = module.chosen_by(&import)?;
        not_exported.into_iter().for_each(|error| target.report(error));
        for &source in plain.iter().filter(|source| source.module != importer) {
            target.declare(Declared::Import { importer, source }, span)?;
        }
        if import.is_reexport {
            plain.into_iter().for_each(|key| self.export(PredKey { module: importer, ..key }, span, target));
        }
        self.import_renamed(renamed, &import, target)
    }

    /// Most of the library is visible anyway, and a list may name what only another system's library has.
    pub(super) fn import_library<T: Target>(
        &mut self,
        name: &str,
        import: &Import,
        target: &mut T,
    ) -> Result<(), T::Error> {
        let module = library_module(name);
        let Import { importer, language, span, .. } = *import;
        if !module.operators.is_empty() {
            target.declare(Declared::Operators { goals: &module.operators, importer, language }, span)?;
            target.run_library_operators(name, &module.operators, span);
        }
        let Choice { plain, renamed, .. } = module.chosen_by(import).unwrap_or_default();
        for source in plain {
            target.declare(Declared::LibraryImport { importer: import.importer, source }, import.span)?;
        }
        self.import_renamed(renamed, import, target)
    }

    /// Gives each new name a clause that calls the old one.
    fn import_renamed<T: Target>(
        &mut self,
        renamed: Vec<(PredKey, Atom)>,
        import: &Import,
        target: &mut T,
    ) -> Result<(), T::Error> {
        let Import { importer: module, span, language, .. } = *import;
        let number = self.units.last().map_or(0, |unit| unit.number);
        let unit = Unit { number, language, module, warns_of_singletons: false, warns_of_scattered_clauses: false };
        for (source, name) in renamed {
            let key = PredKey { module, name, arity: source.arity };
            if target.resolve_own(key) != Some(key) {
                let kinds = target.argument_kinds(source).filter(|kinds| kinds.iter().any(|it| *it != MetaArg::Plain));
                if let Some(kinds) = kinds {
                    target.declare(Declared::Meta(key, kinds), span)?;
                }
                let call = in_module(source.module, most_general(source.name, key.arity));
                let [head, body] = [most_general(name, key.arity), call].map(|term| Located::new(term, span));
                target.add_clause(SplitClause { key, head, body, module }, key.arity, span, &unit)?;
            }
            if import.is_reexport {
                self.export(key, span, target);
            }
        }
        Ok(())
    }

    fn export(&mut self, key: PredKey, span: Span, target: &mut impl Target) {
        if let Some(exporter) = self.modules.iter_mut().rev().flatten().find(|module| module.name == key.module) {
            exporter.predicates.push((key, span));
            target.note_fact(export_fact(key));
        }
    }

    /// Carries out `export/1`.
    pub(super) fn export_listed(&mut self, directive: &SourceTerm, target: &mut impl Target) -> Result<(), Fault> {
        for item in declarations::indicators(directive.term.arg(0), directive.module) {
            let (key, span) = item?;
            self.export(key, span, target);
        }
        Ok(())
    }

    /// Carries out `import/1`.
    pub(super) fn import_listed<T: Target>(&mut self, directive: &SourceTerm, target: &mut T) -> Result<(), T::Error> {
        let importer = directive.module;
        for item in declarations::indicators(directive.term.arg(0), importer) {
            let (source, span) = item.map_err(Fault::from)?;
            if source.module != importer {
                target.declare(Declared::Import { importer, source }, span)?;
            }
        }
        Ok(())
    }

    pub(super) fn exports_of(&self, number: usize) -> Vec<PredKey> {
        self.modules[number].iter().flat_map(|module| &module.predicates).map(|(key, _)| *key).collect()
    }

    /// Imports from a file that is part of the running program. False if the path leads to none.
    pub(super) fn import_compiled<T: Target>(
        &mut self,
        path: &Path,
        import: &Import,
        target: &mut T,
    ) -> Result<bool, T::Error> {
        let Some(exports) = target.compiled_exports(path) else { return Ok(false) };
        if let Some(name) = exports.first().map(|key| key.module) {
            let predicates = exports.into_iter().map(|key| (key, Span::default())).collect();
            self.modules.push(Some(Module { name, predicates, operators: Vec::new() }));
            let imported = self.import(self.modules.len() - 1, import.clone(), target);
            self.modules.pop();
            imported?;
        }
        Ok(true)
    }

    /// Every predicate that a module exports, with the place that says so.
    pub(super) fn exports(&self) -> impl Iterator<Item = (PredKey, Span)> {
        self.modules.iter().flatten().flat_map(|module| module.predicates.iter().copied())
    }
}
