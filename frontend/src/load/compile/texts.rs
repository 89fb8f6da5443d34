//! From a source file to its text. The first text may choose the dialect.

use super::collector::Collector;
use super::host::MAX_FILE_BYTES;
use crate::decode::{DecodeError, decode_source};
use crate::load::dialect::asks_for_swi;
use crate::load::syntax::Cursor;
use crate::load::target::File;
use crate::{Diagnostic, Dialect, Severity, Span};
use std::path::Path;
use std::sync::Arc;

impl Collector<'_> {
    pub(super) fn open_text(&mut self, file: &File, asked_at: Span) -> Result<Cursor<Arc<str>>, Diagnostic> {
        let (text, fault) = self.text_of(&file.path, asked_at)?;
        self.building.lessons.texts.insert(file.path.clone(), text.clone());
        if self.sources.files().is_empty() && asks_for_swi(&text, file.language) {
            self.set_dialect(Dialect::Swi);
            self.open_unit().outer_syntax = self.syntax.clone();
            self.introspection.facts.clone().into_iter().for_each(|fact| self.mirror_fact(fact));
        }
        let file = self.sources.add(file.path.clone(), text.clone());
        if let Some(DecodeError { offset, message, hint, .. }) = fault {
            let width = char::REPLACEMENT_CHARACTER.len_utf8();
            let span = Span { file, start: offset as u32, end: (offset + width) as u32 };
            let error = Diagnostic::error(span, message).hint(hint);
            // Old programs have names in Latin-1 in their comments, and SWI-Prolog loads them.
            if !self.program.dialect.is_swi() || text.len() == width {
                return Err(error);
            }
            self.diagnostics.push(Diagnostic { severity: Severity::Warning, ..error });
        }
        Ok(Cursor { file, text, offset: 0 })
    }

    /// As much as can be decoded, and the first fault.
    fn text_of(&mut self, path: &Path, asked_at: Span) -> Result<(Arc<str>, Option<DecodeError>), Diagnostic> {
        if let Some(text) = self.building.lessons.texts.get(path).filter(|_| self.host.size(path).is_none()) {
            return Ok((text.clone(), None));
        }
        let unreadable = |why: &str| Diagnostic::error(asked_at, format!("cannot read `{}`: {why}", path.display()));
        let bytes = self.host.read(path).map_err(|error| {
            let reason = error.to_string();
            unreadable(reason.split(" (os error").next().unwrap_or(&reason))
        })?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(
                unreadable("a source file may hold at most 1 GiB").hint("split it, or read its data at run time")
            );
        }
        Ok(match decode_source(&bytes) {
            Ok(text) => (text.into(), None),
            Err(error) => (error.text.as_str().into(), Some(error)),
        })
    }
}
