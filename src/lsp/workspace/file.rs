//! One version of one file.

use crate::lsp::outline::{Context, Outline};
use crate::lsp::text::{Text, as_source};
use crate::sources;
use gen_lsp_types::{Location, Uri};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;
use tllp_frontend::core::Language;
use tllp_frontend::decode::decode_source;
use tllp_frontend::{Dialect, Span};

/// A larger file is data, in which nothing is looked for.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone)]
pub enum Origin {
    /// With the text as the client has it, to which its edits refer.
    Editor {
        version: i32,
        buffer: Rc<Text>,
    },
    Disk(Stamp),
}

/// It changes when the file does.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    modified: Option<SystemTime>,
    pub bytes: u64,
}

pub struct File {
    /// Canonical.
    pub path: PathBuf,
    pub uri: Uri,
    pub origin: Origin,
    /// As the loader decodes it.
    pub text: Rc<Text>,
    pub context: Context,
    outline: OnceCell<Outline>,
}

impl Stamp {
    /// Only a regular file has one.
    pub fn of(path: &Path) -> Option<Stamp> {
        let about = path.metadata().ok().filter(|about| about.is_file() && about.len() <= MOST_BYTES)?;
        Some(Stamp { modified: about.modified().ok(), bytes: about.len() })
    }
}

/// The context of a file until more of its program is known.
pub fn alone(language: Language, dialect: Dialect) -> Context {
    Context { language, dialect, operators: Vec::new(), metas: Vec::new() }
}

impl File {
    fn new(path: PathBuf, uri: Uri, origin: Origin, bytes: &[u8], context: Context) -> File {
        let text = Rc::new(Text::new(decode_source(bytes).unwrap_or_else(|error| error.text).into()));
        File { path, uri, origin, text, context, outline: OnceCell::new() }
    }

    pub fn in_editor(path: PathBuf, uri: Uri, version: i32, buffer: Rc<Text>, context: Context) -> File {
        let source = as_source(&buffer.content);
        File::new(path, uri, Origin::Editor { version, buffer }, source.as_bytes(), context)
    }

    pub fn on_disk(path: &Path, stamp: Stamp, dialect: Dialect) -> Option<File> {
        let context = alone(sources::language_of(path).unwrap_or(Language::Prolog), dialect);
        let bytes = sources::read(path).ok()?;
        Some(File::new(path.into(), crate::lsp::uri::uri_of(path), Origin::Disk(stamp), &bytes, context))
    }

    pub fn in_context(&self, context: Context) -> File {
        let (path, uri, origin, text) = (self.path.clone(), self.uri.clone(), self.origin.clone(), self.text.clone());
        File { path, uri, origin, text, context, outline: OnceCell::new() }
    }

    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.text.content, &self.context))
    }

    /// Only an open file has one.
    pub fn version(&self) -> Option<i32> {
        if let Origin::Editor { version, .. } = self.origin { Some(version) } else { None }
    }

    pub fn language(&self) -> Language {
        self.context.language
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: self.uri.clone(), range: self.text.range(span) }
    }
}
