//! Finding the files that a program loads by constant names while it runs, and making them part of it.

use super::collector::Collector;
use crate::core::embedded::CompiledFile;
use crate::core::{Language, PredKey, Program};
use crate::load::agenda::Loader;
use crate::load::search::{file_name, find_file, is_alias, named_files, named_library, plain_path};
use crate::load::target::{File, Stage};
use crate::located::Located;
use crate::{Atom, Span, Term, Var, atom, os_text};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// A larger file is loaded from where it lies.
const MOST_EMBEDDED_BYTES: u64 = 64 << 20;

/// The first argument of each goal in the program that may load files.
fn loaded_by(program: &Program) -> Vec<Located> {
    let mut found = Vec::new();
    for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        for (name, args) in clause.body.subterms().filter_map(Term::callable) {
            let loads = matches!(
                (name.name(), args.len()),
                ("consult" | "reconsult" | "ensure_loaded", 1) | ("use_module" | "load_files", 1 | 2)
            );
            if loads && program.resolve_own(clause.module, name, args.len() as u32).is_none() {
                found.push(Located::new(args[0].clone(), clause.span));
            }
        }
    }
    found
}

impl Collector<'_> {
    pub(super) fn can_embed(&mut self, path: &Path) -> bool {
        // A name such as /dev/stdin means another file in each process.
        !["/dev", "/proc"].iter().any(|folder| path.starts_with(folder))
            && self.host.size(path).is_some_and(|size| size <= MOST_EMBEDDED_BYTES)
    }

    /// Takes a file that a start-up goal will load, and whose operators the text that follows may need.
    pub(super) fn load_later(&mut self, name: Located, module: Atom) {
        if let Some((_, file)) = self.find_for_run(&name) {
            let (before, known_files) = (self.syntax.clone(), self.sources.files().len());
            self.survey(file, module);
            self.sources.truncate(known_files);
            let after = std::mem::replace(&mut self.syntax, before);
            for goal in after.operators_beyond(&self.syntax) {
                _ = self.define_in_scope(&Located::new(goal, name.span), module, Language::Prolog);
            }
        }
        self.loaded_later.push(name);
    }

    /// `listed` has the goals that are lists. A program that stays with its sources only needs to know what the files define.
    pub(super) fn embed_files(&mut self, loader: &Loader, listed: &[Located], stays_with_sources: bool) {
        let mut pending = VecDeque::from(loaded_by(&self.program));
        pending.extend(listed.iter().cloned().chain(std::mem::take(&mut self.loaded_later)));
        let mut seen = FxHashSet::default();
        while let Some(names) = pending.pop_front() {
            for (module, name) in named_files(names, Atom::USER) {
                if self.is_ordered() && is_alias(&name) && named_library(&name).ok().flatten().is_none() {
                    let search = Term::compound(atom!(system "$alias_paths"), vec![name.term, Term::Var(Var(0))]);
                    pending.extend(self.query(&search).map(|found| Located::new(found.arg(1).term, name.span)));
                    continue;
                }
                let Some((folder, file)) = self.find_for_run(&name).filter(|_| !name.is(Atom::USER, 0)) else {
                    continue;
                };
                if !seen.insert((folder.clone(), file.path.clone())) {
                    continue;
                }
                let (known_files, is_compiled) = (self.sources.files().len(), loader.has_loaded(&file));
                let (program, uncopied) = self.survey(file, module);
                let keys = program.predicates.iter().map(|predicate| predicate.key);
                self.defined_later.extend(keys.map(|key| (key.name, key.arity as usize)));
                if self.program.dialect.is_swi() && !is_compiled {
                    self.allow_redefinition(&program, &uncopied);
                }
                if stays_with_sources {
                    self.sources.truncate(known_files);
                    continue;
                }
                pending.extend(loaded_by(&program));
                for source in &self.sources.files()[known_files..] {
                    let path = os_text::decode(plain_path(source.path.strip_prefix(&folder).unwrap_or(&source.path)));
                    if self.program.embedded.files.iter().all(|(known, _)| *known != path) {
                        self.program.embedded.files.push((path, source.text.clone()));
                    }
                }
                if !is_compiled {
                    self.add_copies(&program, &uncopied);
                }
            }
        }
        if self.program.dialect.is_swi() {
            self.note_compiled(loader);
        }
    }

    /// Tells the loader of the running program what this one has done.
    fn note_compiled(&mut self, loader: &Loader) {
        for (number, file) in &self.loads {
            let Some(text) = self.building.lessons.texts.get(&file.path) else { continue };
            let (stem, text_hash) = (CompiledFile::stem_of(&file.path), CompiledFile::hash_of(text));
            self.program.embedded.compiled.push(CompiledFile { stem, text_hash, exports: loader.exports_of(*number) });
        }
        for own in &self.program.predicates {
            match self.layouts.get(&own.key) {
                Some(layout) if layout.multifile => self.program.embedded.multifile.push(own.key),
                Some(layout) if own.dynamic && layout.unit.is_some() => self.program.embedded.replaceable.push(own.key),
                _ => {}
            }
        }
    }

    /// `shared` has the predicates whose clauses the file does not replace.
    fn allow_redefinition(&mut self, loaded: &Program, shared: &FxHashSet<PredKey>) {
        let defined = loaded.predicates.iter().filter(|own| !own.clauses.is_empty() && !own.key.name.is_internal());
        for key in defined.map(|own| own.key).filter(|key| !shared.contains(key)) {
            let is_plain = self.tables.iter().all(|table| table.key != key);
            if let Some(span) = self.program.get(key).filter(|own| !own.dynamic && is_plain).map(|own| own.span) {
                self.program.define(key, span).dynamic = true;
            }
        }
    }

    /// Looks beside the file that has the name, then beside the first. Gives the folder that stands for the current one.
    fn find_for_run(&mut self, name: &Located) -> Option<(PathBuf, File)> {
        let is_absolute = file_name(name).ok()?.starts_with('/');
        [name.span.file, 1].into_iter().find_map(|file| {
            let path = self.sources.file(Span { file, start: 0, end: 0 })?.path.clone();
            let beside = File { path, canonical: None, language: Language::Prolog };
            let canonical = |path: &Path| self.host.canonical(path).filter(|_| self.can_embed(path));
            let found = find_file(name, Some(&beside), Stage::Compiling, canonical).ok()?;
            let folder = beside.path.parent().filter(|_| !is_absolute).unwrap_or(Path::new(""));
            Some((folder.to_owned(), found))
        })
    }

    /// What the file and those that it loads define, as far as that shows without running anything, and the predicates
    /// whose clauses will not be stored as they stand. Its faults are reported when it is loaded.
    fn survey(&mut self, file: File, module: Atom) -> (Program, FxHashSet<PredKey>) {
        let (mut loader, mut other) = (Loader::default(), Collector::new(self.library, &mut *self.host));
        other.set_dialect(self.program.dialect);
        (other.is_survey, other.syntax, other.sources) = (true, self.syntax.clone(), std::mem::take(&mut self.sources));
        if matches!(file.language, Language::Prolog | Language::Tllp) {
            let job = loader.begin_file(file, module);
            other.drive(&mut loader, job);
        }
        let shared = other.layouts.iter().filter(|(_, layout)| layout.multifile).map(|(key, _)| *key);
        let uncopied = shared.chain(other.tables.iter().map(|table| table.key)).collect();
        (self.sources, self.syntax) = (other.sources, other.syntax);
        (other.program, uncopied)
    }
}
