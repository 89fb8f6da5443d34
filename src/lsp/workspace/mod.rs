//! Which files load which, and so which program a file is part of.

mod file;
mod files;
mod listing;
mod program;

pub use file::{File, Origin};
pub use files::Files;
pub use listing::source_extensions;
pub use program::{Member, Program};

use super::outline::{Context, Load};
use super::settings::Settings;
use crate::load::eventual_path;
use listing::named_language;
use program::Import;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use tllp_frontend::load::{self, Stage, find_file};
use tllp_frontend::test_units::is_test_file;
use tllp_frontend::{Atom, Dialect, Span};

/// The files that a command line would name.
pub type Root = Vec<PathBuf>;

/// The file that each of a file's loads names, if there is one.
type Targets = Rc<[Option<PathBuf>]>;

pub struct Workspace {
    pub files: Files,
    pub folders: Vec<PathBuf>,
    listed_programs: Vec<Root>,
    /// Whether no file is known to have come or gone since the folders were listed.
    is_surveyed: bool,
    /// With the version that they hold for.
    targets: FxHashMap<PathBuf, (Rc<File>, Targets)>,
    /// The closed files whose text has a file's stem, which are all that may load it.
    mentioners: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// What the compiler has read for a first file. It knows the names that are computed.
    pub seen_loading: FxHashMap<PathBuf, BTreeSet<PathBuf>>,
}

impl Workspace {
    pub fn new(settings: &Settings) -> Workspace {
        let (is_surveyed, targets, mentioners, seen_loading) = Default::default();
        let (files, folders) = (Files::new(settings.dialect), settings.folders.clone());
        let listed_programs = settings.programs.clone();
        Workspace { files, folders, listed_programs, is_surveyed, targets, mentioners, seen_loading }
    }

    /// Files may have come, gone or changed on disk.
    pub fn doubt(&mut self) {
        self.is_surveyed = false;
    }

    pub fn survey(&mut self) {
        if !std::mem::replace(&mut self.is_surveyed, true) {
            self.files.survey(&self.folders);
            self.targets.clear();
            self.mentioners.clear();
        }
    }

    pub fn targets(&mut self, file: &Rc<File>) -> Targets {
        if let Some((_, targets)) = self.targets.get(&file.path).filter(|(known, _)| Rc::ptr_eq(known, file)) {
            return targets.clone();
        }
        let targets: Targets = file.outline().loads.iter().map(|load| self.find(file, load)).collect();
        self.targets.insert(file.path.clone(), (file.clone(), targets.clone()));
        targets
    }

    fn find(&self, file: &File, Load { name, .. }: &Load) -> Option<PathBuf> {
        let beside = load::File { path: file.path.clone(), canonical: None, language: file.language() };
        if !matches!(name.functor(), Some((_, 1))) {
            let existing = |path: &Path| {
                Some(eventual_path(path)).filter(|path| path.is_file() || self.files.version(path).is_some())
            };
            return find_file(name, Some(&beside), Stage::Compiling, existing).ok()?.canonical;
        }
        // Only the running program knows where an alias leads, so the nearest file with the rest of the name is taken.
        let shared = |other: &&Rc<File>| other.path.iter().zip(&file.path).take_while(|(a, b)| a == b).count();
        let nearest = |end: &Path| {
            let others = self.files.all().filter(|other| other.path.ends_with(end) && other.path != file.path);
            others.max_by_key(shared).map(|other| other.path.clone())
        };
        find_file(&name.arg(0), None, Stage::Compiling, nearest).ok()?.canonical
    }

    /// The files whose directives load this one, or whose tests it holds.
    fn loaders(&mut self, path: &Path) -> Vec<PathBuf> {
        let (files, stem) = (&self.files, path.file_stem().unwrap_or_default().to_string_lossy());
        let mentioners = self.mentioners.entry(path.into()).or_insert_with(|| {
            let closed = files.all().filter(|file| file.version().is_none() && file.text.content.contains(&*stem));
            closed.map(|file| file.path.clone()).collect()
        });
        let mut loaders = Vec::from_iter(files.all_open().map(|file| &file.path).chain(&*mentioners).cloned());
        loaders.retain(|loader| {
            let Some(file) = self.files.get(loader).filter(|_| loader != path) else { return false };
            let targets = self.targets(&file);
            let mut loads = file.outline().loads.iter().zip(targets.iter());
            loads.any(|(load, target)| load.is_directive && target.as_deref() == Some(path))
        });
        let is_subject = |file: &&Rc<File>| named_language(&file.path).is_some() && tests_of(&file.path) == path;
        if is_test_file(path) {
            loaders.extend(self.files.all().filter(is_subject).map(|file| file.path.clone()));
        }
        let seen = self.seen_loading.iter().filter(|(first, read)| *first != path && read.contains(path));
        loaders.extend(seen.map(|(first, _)| first.clone()));
        loaders
    }

    /// Those of all the programs that hold the file, the likeliest first. There is at least one.
    pub fn roots(&mut self, path: &Path) -> Vec<Root> {
        self.climb(path, &mut FxHashMap::default())
    }

    /// The open files, by the programs that they are checked with.
    pub fn open_files_by_root(&mut self) -> BTreeMap<Root, Vec<PathBuf>> {
        let (mut by_root, mut known_loaders) = (BTreeMap::<Root, Vec<PathBuf>>::new(), FxHashMap::default());
        for path in Vec::from_iter(self.files.all_open().map(|file| file.path.clone())) {
            by_root.entry(self.climb(&path, &mut known_loaders).swap_remove(0)).or_default().push(path);
        }
        by_root
    }

    fn climb(&mut self, path: &Path, known_loaders: &mut FxHashMap<PathBuf, Vec<PathBuf>>) -> Vec<Root> {
        self.survey();
        let (mut ancestors, mut seen, mut tops) = (vec![path.to_owned()], FxHashSet::default(), Vec::new());
        seen.insert(path.to_owned());
        let mut next = 0;
        while let Some(file) = ancestors.get(next).cloned() {
            let loaders = known_loaders.entry(file.clone()).or_insert_with(|| self.loaders(&file));
            tops.extend(loaders.is_empty().then_some(file));
            ancestors.extend(
                loaders.iter().filter(|loader| !seen.contains(*loader) && seen.insert(loader.to_path_buf())).cloned(),
            );
            next += 1;
        }
        if tops.is_empty() {
            // Files that load each other.
            tops.extend(ancestors.into_iter().rev());
        }
        tops.sort_by_cached_key(|top| {
            (is_test_file(top), !self.files.get(top).is_some_and(|file| file.outline().starts))
        });
        let listed = self.listed_programs.iter().filter(|files| files.iter().any(|file| seen.contains(file)));
        listed.cloned().chain(tops.into_iter().map(|top| vec![top])).collect()
    }

    pub fn root(&mut self, path: &Path) -> Root {
        self.roots(path).swap_remove(0)
    }

    pub fn program(&mut self, root: &Root) -> Program {
        self.survey();
        let first = self.gather(root);
        // What one file's operators let another say may bring in more files.
        if self.share_context(&first) { self.gather(root) } else { first }
    }

    fn gather(&mut self, root: &Root) -> Program {
        let (mut program, mut next) = (Program::default(), 0);
        let seen = root.first().and_then(|first| self.seen_loading.get(first)).cloned().unwrap_or_default();
        for path in root.iter().chain(&seen) {
            self.files.get(path).map(|file| program.add(file, Atom::USER, None));
            while let Some(Member { file, module, .. }) = program.members.get(next).cloned() {
                for (load, target) in file.outline().loads.iter().zip(self.targets(&file).iter()) {
                    let Some(loaded) = target.as_ref().and_then(|target| self.files.get(target)) else { continue };
                    let exporter = program.add(loaded, module, Some(next));
                    let (selection, is_reexport) = (load.selection.clone(), load.is_reexport);
                    program.imports.push(Import { importer: module, exporter, selection, is_reexport });
                }
                self.files.get(&tests_of(&file.path)).map(|tests| program.add(tests, module, Some(next)));
                next += 1;
            }
        }
        program
    }

    /// Has each file read with what the others declare, and says whether that is news to any.
    fn share_context(&mut self, program: &Program) -> bool {
        let outlines = || program.members.iter().map(|member| member.file.outline());
        let asks_for_swi = outlines().next().is_some_and(|first| first.asks_for_swi);
        let dialect = if asks_for_swi { Dialect::Swi } else { self.files.dialect };
        let metas = Vec::from_iter(outlines().flat_map(|outline| &outline.metas).cloned());
        let (mut languages, mut has_changed) = (Vec::new(), false);
        for (index, Member { file, loader, .. }) in program.members.iter().enumerate() {
            let language = named_language(&file.path).or(loader.map(|loader| languages[loader]));
            let language = language.unwrap_or(file.language());
            let others = outlines().enumerate().filter(|(other, _)| *other != index);
            let operators = others.flat_map(|(_, outline)| &outline.operators).cloned().collect();
            let context = Context { language, dialect, operators, metas: metas.clone() };
            has_changed |= !Rc::ptr_eq(file, &self.files.in_context(file, context));
            languages.push(language);
        }
        has_changed
    }

    /// The file that is named at this offset, and the place of its name.
    pub fn loaded_at(&mut self, file: &Rc<File>, offset: u32) -> Option<(Span, PathBuf)> {
        let targets = self.targets(file);
        let mut loads = file.outline().loads.iter().map(|load| load.name.span).zip(targets.iter());
        loads
            .find(|(name, _)| (name.start..=name.end).contains(&offset))
            .and_then(|(name, to)| Some((name, to.clone()?)))
    }
}

fn tests_of(path: &Path) -> PathBuf {
    path.with_extension(tllp_frontend::test_units::EXTENSION)
}
