//! Module declarations, and the directives that load files and import from them.

use super::files::file_name;
use super::{Loader, Unit};
use crate::core::{LIBRARY_NAMES, Language, PredKey, declarations, is_library_name};
use crate::located::Located;
use crate::spelling::nearest;
use crate::{Atom, Diagnostic, Span, Term, atom};

#[derive(Clone, Default)]
pub struct Exports {
    predicates: Vec<(PredKey, Span)>,
    /// `op/3` goals.
    operators: Vec<Located>,
}

/// The name in `library(Name)`.
pub fn library_name(file: &Located) -> Option<String> {
    file.is(atom!("library"), 1).then(|| file_name(&file.arg(0)))?
}

impl Loader<'_> {
    pub(super) fn start_module(&mut self, directive: &Located, unit: &mut Unit) -> Result<(), Diagnostic> {
        let refused = |message: &str, hint| Err(Diagnostic::error(directive.arg(0).span, message).hint(hint));
        let module = match directive.arg(0).atom() {
            None => return refused("a module's name must be an atom", "write `:- module(name, [predicate/1]).`"),
            Some(Atom::SYSTEM) => return refused("the module `system` is the library's", "choose another name"),
            Some(name) if self.exports.contains_key(&name) => {
                return refused("another file already declares this module", "give each module a name of its own");
            }
            Some(name) => name,
        };
        if unit.previous_predicate.is_some() || self.loaded_files.get(&unit.canonical_path).is_some_and(Option::is_some)
        {
            return refused("a module declaration must come first in its file", "move it up, or to a file of its own");
        }
        unit.module = module;
        self.loaded_files.insert(unit.canonical_path.clone(), Some(module));
        self.program.modules.push(module);
        let mut exports = Exports::default();
        for item in directive.arg(1).declared_items() {
            let exported = if item.is(atom!("op"), 3) {
                self.syntax.define_operators(&item, unit.language).map(|()| exports.operators.push(item))
            } else {
                declarations::indicator(item.clone(), module).map(|key| exports.predicates.push((key, item.span)))
            };
            self.report(exported);
        }
        self.run_at_start(exports.operators.clone(), 0, unit);
        self.exports.insert(module, exports);
        Ok(())
    }

    /// Carries out `use_module/1,2`, `ensure_loaded/1`, `[File]` and their kin.
    pub(super) fn load_directive(&mut self, directive: &Located, reexport: bool, importer: Atom, unit: &Unit) {
        let (files, selection) = if directive.is(Atom::DOT, 2) {
            (directive.clone(), None)
        } else {
            (directive.arg(0), directive.args().nth(1))
        };
        let is_text = files.is(Atom::DOT, 2) && matches!(files.arg(0).term, Term::Int(_));
        for file in if is_text { vec![files] } else { files.declared_items() } {
            let loaded = self.load_named(&file, importer, unit).inspect_err(|_| self.text_was_lost = true);
            let Some(Some(module)) = self.report(loaded) else { continue };
            let imported = match &selection {
                Some(selection) => self.import_selected(module, importer, selection, unit.language),
                None => self.import_all(module, importer, unit.language, file.span),
            };
            if reexport && let Some(exports) = self.exports.get_mut(&importer) {
                exports.predicates.extend(imported.into_iter().map(|key| (key, file.span)));
            }
        }
    }

    fn load_named(&mut self, file: &Located, importer: Atom, unit: &Unit) -> Result<Option<Atom>, Diagnostic> {
        let Some(name) = library_name(file) else {
            let found = self.find_file(file, unit)?;
            return self.load_once(found, importer, file.span);
        };
        if is_library_name(&name) {
            return Ok(None);
        }
        let hint = match nearest(&name, LIBRARY_NAMES.iter().map(|name| (*name, name))) {
            Some(similar) => format!("did you mean `library({similar})`?"),
            None => format!("the libraries are {}", LIBRARY_NAMES.join(", ")),
        };
        Err(Diagnostic::error(file.span, format!("`library({name})` is not supported")).hint(hint))
    }

    /// Gives the imported predicates under their names in `importer`.
    pub(super) fn import_all(&mut self, module: Atom, importer: Atom, language: Language, span: Span) -> Vec<PredKey> {
        let exported = self.import_operators(module, language);
        exported.into_iter().map(|key| self.import(key, importer, span)).collect()
    }

    /// Imports by a list of indicators or by `except(List)`.
    fn import_selected(
        &mut self,
        module: Atom,
        importer: Atom,
        selection: &Located,
        language: Language,
    ) -> Vec<PredKey> {
        let exported = self.import_operators(module, language);
        let excepting = selection.is(atom!("except"), 1);
        let mut named = Vec::new();
        for item in if excepting { selection.arg(0) } else { selection.clone() }.declared_items() {
            if item.is(atom!("op"), 3) {
                continue;
            }
            let key = declarations::indicator(item.clone(), module).and_then(|key| {
                let hidden = Diagnostic::error(item.span, format!("`{key}` is not exported"));
                exported.contains(&key).then_some(key).ok_or_else(|| hidden.hint("add it to the module's list"))
            });
            named.extend(self.report(key));
        }
        let chosen = exported.into_iter().filter(|key| named.contains(key) != excepting);
        chosen.map(|key| self.import(key, importer, selection.span)).collect()
    }

    /// Defines the module's exported operators, and gives its exported predicates.
    fn import_operators(&mut self, module: Atom, language: Language) -> Vec<PredKey> {
        let exports = self.exports.get(&module).cloned().unwrap_or_default();
        for goal in &exports.operators {
            let defined = self.syntax.define_operators(goal, language);
            self.report(defined);
        }
        exports.predicates.into_iter().map(|(key, _)| key).collect()
    }

    fn import(&mut self, source: PredKey, importer: Atom, span: Span) -> PredKey {
        let name = PredKey { module: importer, ..source };
        if name != source {
            let earlier = *self.program.imports.entry(name).or_insert(source);
            let origin = |key: PredKey| self.program.resolve_own(key.module, key.name, key.arity);
            if origin(earlier) != origin(source) {
                let message = format!("cannot import `{source}`: `{earlier}` is imported already");
                let hint = "choose what to import with use_module/2, and call the other as `module:goal`";
                self.diagnostics.push(Diagnostic::error(span, message).hint(hint));
            }
        }
        name
    }

    pub(super) fn check_exports(&mut self) {
        let exported = self.exports.values().flat_map(|exports| &exports.predicates);
        let missing = |key: &PredKey| self.program.get(*key).is_none() && !self.program.imports.contains_key(key);
        for (key, span) in exported.filter(|(key, _)| missing(key) && !self.text_was_lost) {
            let warning = Diagnostic::warning(*span, format!("`{key}` is exported but not defined"));
            self.diagnostics.push(warning.hint("define it, declare it dynamic, or take it off the list"));
        }
    }
}
