//! The files that the server knows: those that are open, and those around them on disk.

use super::file::{File, Origin, Stamp, alone};
use super::listing::source_files;
use crate::lsp::outline::Context;
use crate::lsp::text::Text;
use crate::lsp::uri::{path_of, uri_of};
use crate::sources;
use gen_lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use tllp_frontend::Dialect;
use tllp_frontend::core::Language;

pub struct Files {
    pub dialect: Dialect,
    known: BTreeMap<PathBuf, Rc<File>>,
}

impl Files {
    pub fn new(dialect: Dialect) -> Files {
        Files { dialect, known: BTreeMap::new() }
    }

    /// As they were when they were last asked for.
    pub fn all(&self) -> impl Iterator<Item = &Rc<File>> {
        self.known.values()
    }

    pub fn all_open(&self) -> impl Iterator<Item = &Rc<File>> {
        self.all().filter(|file| file.version().is_some())
    }

    pub fn version(&self, path: &Path) -> Option<i32> {
        self.known.get(path)?.version()
    }

    /// In the client's own spelling, if the file is open.
    pub fn uri(&self, path: &Path) -> Uri {
        self.known.get(path).map_or_else(|| uri_of(path), |file| file.uri.clone())
    }

    /// The buffer, or else what is on disk now.
    pub fn get(&mut self, path: &Path) -> Option<Rc<File>> {
        let is_current = |file: &&Rc<File>| match file.origin {
            Origin::Editor { .. } => true,
            Origin::Disk(stamp) => Stamp::of(path) == Some(stamp),
        };
        if let Some(file) = self.known.get(path).filter(is_current) {
            return Some(file.clone());
        }
        self.known.remove(path);
        Some(self.keep(File::on_disk(path, Stamp::of(path)?, self.dialect)?))
    }

    fn keep(&mut self, file: File) -> Rc<File> {
        let file = Rc::new(file);
        self.known.insert(file.path.clone(), file.clone());
        file
    }

    pub fn in_context(&mut self, file: &Rc<File>, context: Context) -> Rc<File> {
        if file.context == context { file.clone() } else { self.keep(file.in_context(context)) }
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) -> PathBuf {
        let (path, id) = (path_of(&uri), String::from(language_id));
        let language = sources::language_of(&path).ok().or(Language::from_extension(&id)).unwrap_or(Language::Prolog);
        let buffer = Rc::new(Text::new(text.into()));
        self.keep(File::in_editor(path.clone(), uri, version, buffer, alone(language, self.dialect)));
        path
    }

    /// The path of an open file. It stays what it was, even if a link has changed since.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        self.all_open().find(|file| file.uri == *uri).map_or_else(|| path_of(uri), |file| file.path.clone())
    }

    pub fn edit(&mut self, path: &Path, version: i32, changes: Vec<Change>) {
        let Some(file) = self.known.get(path) else { return };
        let Origin::Editor { buffer, .. } = &file.origin else { return };
        let edited = changes.into_iter().fold(buffer.clone(), |text, change| match change {
            Change::TextDocumentContentChangePartial(part) => Rc::new(text.replaced(part.range, &part.text)),
            Change::TextDocumentContentChangeWholeDocument(whole) => Rc::new(Text::new(whole.text.into())),
        });
        self.keep(File::in_editor(path.into(), file.uri.clone(), version, edited, file.context.clone()));
    }

    pub fn close(&mut self, path: &Path) {
        self.known.remove(path);
    }

    /// Brings all up to date. What loads a file outside the folders is looked for beside it and one level up.
    pub fn survey(&mut self, folders: &[PathBuf]) {
        let near = BTreeSet::from_iter(self.all_open().flat_map(|file| file.path.ancestors().skip(1).take(2)));
        let mut paths = BTreeSet::from_iter(source_files(near.into_iter().map(Path::to_owned).collect(), folders));
        paths.extend(self.known.keys().cloned());
        paths.iter().for_each(|path| _ = self.get(path));
    }
}
