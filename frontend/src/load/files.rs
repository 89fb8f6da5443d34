//! Finding, decoding and loading files.

use super::{Loader, Unit};
use crate::core::Language;
use crate::decode::decode_source;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files that load one another nest no deeper, which bounds the loader's recursion.
const MAX_OPEN_FILES: usize = 1000;

/// Decoding can triple a file's length, and spans hold 32 bits.
pub const MAX_FILE_BYTES: usize = 1 << 30;

pub struct FoundFile {
    path: PathBuf,
    canonical_path: PathBuf,
    language: Language,
}

/// The text of a file name, which may be written `'dir/name'`, `dir/name` or in double quotes.
pub fn file_name(name: &Located) -> Option<String> {
    let character = |item: &Located| match item.term {
        Term::Int(code) => char::from_u32(code.try_into().ok()?),
        _ => None,
    };
    if name.is(Atom::DOT, 2) {
        return name.list_items().0.iter().map(character).collect();
    }
    let parts = name.leaves(|part| part.is(Atom::SLASH, 2));
    Some(parts.iter().map(|part| part.atom().map(Atom::name)).collect::<Option<Vec<_>>>()?.join("/"))
}

impl Loader<'_> {
    pub(super) fn load_requested(&mut self, path: &Path, language: Language) {
        // A missing file is reported when it is read, in the words of the operating system.
        let canonical_path = self.host.canonical(path).unwrap_or_else(|| path.to_owned());
        let file = FoundFile { path: path.to_owned(), canonical_path, language };
        let loaded = self.load_once(file, Atom::USER, Span::default());
        if let Some(Some(module)) = self.report(loaded) {
            self.import_all(module, Atom::USER, language, Span::default());
        }
    }

    /// Looks for a file beside the one being read.
    pub(super) fn find_file(&mut self, name: &Located, unit: &Unit) -> Result<FoundFile, Diagnostic> {
        let text = file_name(name).ok_or_else(|| {
            Diagnostic::error(name.span, "expected a file name")
                .hint("write it in single quotes, such as 'lib/util.pl'")
        })?;
        let base = unit.path.parent().unwrap_or(Path::new("")).join(&text);
        let languages = [unit.language, Language::Prolog, Language::Tllp, Language::Tokio, Language::Tao];
        let extended =
            languages.iter().flat_map(|language| language.extensions()).map(|e| base.with_added_extension(e));
        // `util` means `util.pl` even beside an executable or a folder called `util`.
        let exact_first = base.extension().map(|_| base.clone());
        for path in exact_first.into_iter().chain(extended).chain([base.clone()]) {
            if let Some(canonical_path) = self.host.canonical(&path) {
                let language = path.extension().and_then(|extension| Language::from_extension(extension.to_str()?));
                return Ok(FoundFile { language: language.unwrap_or(unit.language), path, canonical_path });
            }
        }
        Err(Diagnostic::error(name.span, format!("cannot find the file `{text}`"))
            .hint(format!("looked for `{}`, also with the extensions of source files", base.display())))
    }

    /// Loads a file unless it has been or is being loaded, and gives the module that it declares. If it declares
    /// none, its clauses go to `module`.
    pub(super) fn load_once(
        &mut self,
        file: FoundFile,
        module: Atom,
        asked_at: Span,
    ) -> Result<Option<Atom>, Diagnostic> {
        if let Some(declared) = self.loaded_files.get(&file.canonical_path) {
            return Ok(*declared);
        }
        self.loaded_files.insert(file.canonical_path.clone(), None);
        let mut unit = Unit {
            number: self.loaded_files.len(),
            canonical_path: file.canonical_path.clone(),
            path: file.path.clone(),
            language: file.language,
            module,
            previous_predicate: None,
            warns_of_singletons: true,
            warns_of_scattered_clauses: true,
        };
        let outer_syntax = self.syntax.clone();
        let end = self.read_file(file, asked_at, &mut unit)?;
        self.expand_end_of_file(end, &mut unit);
        let declared = self.loaded_files.get(&unit.canonical_path).copied().flatten();
        // A module keeps its operators to itself. Flags end with any file.
        if declared.is_some() {
            self.syntax = outer_syntax;
        } else {
            self.syntax.double_quotes = outer_syntax.double_quotes;
        }
        Ok(declared)
    }

    pub(super) fn include(&mut self, name: &Located, unit: &mut Unit) -> Result<(), Diagnostic> {
        let file = self.find_file(name, unit).inspect_err(|_| self.text_was_lost = true)?;
        if self.open_files.contains(&file.canonical_path) {
            return Err(Diagnostic::error(name.span, format!("`{}` would include itself", file.path.display()))
                .hint("remove this directive, or use ensure_loaded/1, which loads a file only once"));
        }
        let outer_path = std::mem::replace(&mut unit.path, file.path.clone());
        let outer_language = std::mem::replace(&mut unit.language, file.language);
        let read = self.read_file(file, name.span, unit);
        (unit.path, unit.language) = (outer_path, outer_language);
        read.map(drop)
    }

    /// Gives the place where the file ends.
    fn read_file(&mut self, file: FoundFile, asked_at: Span, unit: &mut Unit) -> Result<Span, Diagnostic> {
        let text = self.text_of(&file.path, asked_at).inspect_err(|_| self.text_was_lost = true)?;
        let number = self.sources.add(file.path, text.clone());
        self.program.has_tllp |= file.language == Language::Tllp;
        self.program.has_tokio |= file.language == Language::Tokio;
        self.open_files.push(file.canonical_path);
        match file.language {
            Language::Tao => self.read_tao(&text, number),
            _ => self.read_terms(&text, number, unit),
        }
        self.open_files.pop();
        let end = text.trim_end().len() as u32;
        Ok(Span { file: number, start: end, end })
    }

    fn text_of(&mut self, path: &Path, asked_at: Span) -> Result<Arc<str>, Diagnostic> {
        let unreadable = |why: &str| Diagnostic::error(asked_at, format!("cannot read `{}`: {why}", path.display()));
        if self.open_files.len() >= MAX_OPEN_FILES {
            return Err(unreadable(&format!("more than {MAX_OPEN_FILES} files are loading one another")));
        }
        let bytes = self.host.read(path).map_err(|error| {
            let reason = error.to_string();
            unreadable(reason.split(" (os error").next().unwrap_or(&reason))
        })?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(
                unreadable("a source file may hold at most 1 GiB").hint("split it, or read its data at run time")
            );
        }
        decode_source(&bytes).map(Arc::from).map_err(|error| {
            let file = self.sources.add(path.to_owned(), error.text.into());
            let (start, width) = (error.offset as u32, char::REPLACEMENT_CHARACTER.len_utf8() as u32);
            Diagnostic::error(Span { file, start, end: start + width }, error.message).hint(error.hint)
        })
    }
}
