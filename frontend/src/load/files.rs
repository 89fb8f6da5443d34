//! Loading a file once or again, including one, and importing from one.

use super::agenda::{Loader, Task, Text};
use super::directives::Reload;
use super::fault::Fault;
use super::library_exports::library_module;
use super::modules::Import;
use super::search::{find_file, named_files, named_library};
use super::target::{Declared, File, Stage, Target, Unit};
use crate::core::{Language, PredKey};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span};

impl Loader {
    /// `import` serves for each of the names, which bring their own places and perhaps their own modules.
    pub(super) fn request(&mut self, names: Located, reload: Reload, import: Import) {
        let find = |(importer, name): (Atom, Located)| {
            let span = import.selection.as_ref().unwrap_or(&name).span;
            Task::Find(name, reload, Import { importer, span, ..import.clone() })
        };
        self.schedule(named_files(names, import.importer).into_iter().map(find));
    }

    pub(super) fn find<T: Target>(&self, name: &Located, target: &mut T) -> Result<File, Fault> {
        find_file(name, self.texts.last().map(|text| &text.file), T::STAGE, |path| target.canonical(path))
    }

    pub(super) fn find_and_load<T: Target>(
        &mut self,
        name: &Located,
        reload: Reload,
        import: Import,
        target: &mut T,
    ) -> Result<(), T::Error> {
        if T::STAGE == Stage::Running && name.is(Atom::USER, 0) {
            let input = File { path: Atom::USER.name().into(), canonical: None, language: Language::Prolog };
            self.load(input, Reload::Always, import, name.span, target)
        } else if let Some(library) = named_library(name)? {
            // A list may name what only another system's library has.
            for source in library_module(&library).chosen_by(&import).map_or(Vec::new(), |(chosen, _)| chosen) {
                target.declare(Declared::LibraryImport { importer: import.importer, source }, import.span)?;
            }
            Ok(())
        } else {
            let file = self.find(name, target)?;
            self.load(file, reload, import, name.span, target)
        }
    }

    /// A file that is being loaded is never loaded again. Its clauses go to the importer unless it declares a module.
    pub(super) fn load<T: Target>(
        &mut self,
        file: File,
        reload: Reload,
        import: Import,
        asked_at: Span,
        target: &mut T,
    ) -> Result<(), T::Error> {
        let unused = self.modules.len();
        let number = *self.numbers.entry(file.canonical.clone()).or_insert(unused);
        let is_open = file.canonical.is_some() && self.units.iter().any(|unit| unit.number == number);
        let reload = if self.unfinished.remove(&number) { Reload::Always } else { reload };
        if number == unused {
            self.modules.push(None);
        } else if is_open || reload == Reload::Never || T::STAGE == Stage::Compiling {
            self.tasks.push(Task::Import(number, import));
            return Ok(());
        }
        self.modules[number] = None;
        let (language, module) = (file.language, import.importer);
        self.units.push(Unit { number, language, module, warns_of_singletons: true, warns_of_scattered_clauses: true });
        target.begin_unit(self.unit(), &file);
        self.schedule([Task::EndUnit, Task::Import(number, import), Task::Initialize(number)]);
        self.open(file, false, asked_at, target)
    }

    pub(super) fn include<T: Target>(&mut self, name: &Located, target: &mut T) -> Result<(), T::Error> {
        let file = self.find(name, target)?;
        if self.texts.iter().any(|text| text.file.canonical == file.canonical) {
            let error = Diagnostic::error(name.span, format!("`{}` would include itself", file.path.display()))
                .hint("remove this directive, or use ensure_loaded/1, which loads a file only once");
            return Err(Fault::from(error).into());
        }
        self.open(file, true, name.span, target)
    }

    fn open<T: Target>(&mut self, file: File, is_included: bool, at: Span, target: &mut T) -> Result<(), T::Error> {
        target.open(&file, at)?;
        self.unit().language = file.language;
        self.texts.push(Text { file, conditions: Default::default(), is_included });
        self.schedule([Task::Pause, Task::Read, Task::CloseText]);
        Ok(())
    }

    pub(super) fn close_text(&mut self, target: &mut impl Target) {
        target.close();
        if self.texts.pop().is_some_and(|text| text.is_included) {
            self.unit().language = self.text().file.language;
        }
    }

    pub(super) fn end_unit(&mut self, target: &mut impl Target) {
        target.end_unit();
        self.units.pop();
    }

    /// Imports from the unit with this number, if it is a module.
    pub(super) fn import<T: Target>(&mut self, number: usize, import: Import, target: &mut T) -> Result<(), T::Error> {
        let Some(module) = &self.modules[number] else { return Ok(()) };
        let Import { importer, span, .. } = import;
        target.declare(Declared::Operators(&module.operators, import.language), span)?;
        let (chosen, not_exported) = module.chosen_by(&import)?;
        not_exported.into_iter().for_each(|error| target.report(error));
        for &source in chosen.iter().filter(|source| source.module != importer) {
            target.declare(Declared::Import { importer, source }, span)?;
        }
        let mut modules = self.modules.iter_mut().rev().flatten();
        if import.is_reexport
            && let Some(exporter) = modules.find(|module| module.name == importer)
        {
            exporter.predicates.extend(chosen.into_iter().map(|key| (PredKey { module: importer, ..key }, span)));
        }
        Ok(())
    }

    /// Every predicate that a module exports, with the place that says so.
    pub(super) fn exports(&self) -> impl Iterator<Item = (PredKey, Span)> {
        self.modules.iter().flatten().flat_map(|module| module.predicates.iter().copied())
    }
}
