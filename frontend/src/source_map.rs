//! The texts that spans point into.

use crate::Span;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user would write it, not canonical.
    pub path: PathBuf,
    /// Decoded, with `\n` ending every line.
    pub text: Arc<str>,
    line_starts: Vec<u32>,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub path: &'a Path,
    pub line: u32,
    pub column: u32,
}

impl SourceMap {
    /// Gives the number that the file has in spans.
    pub fn add(&mut self, path: PathBuf, text: Arc<str>) -> u32 {
        let later_lines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        self.files.push(SourceFile { path, line_starts: std::iter::once(0).chain(later_lines).collect(), text });
        self.files.len() as u32
    }

    /// Forgets all but the first files.
    pub fn truncate(&mut self, count: usize) {
        self.files.truncate(count);
    }

    /// Every text that was read, included files too.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        self.files.get((span.file as usize).checked_sub(1)?)
    }

    /// Without its folder, so that an executable which holds it does not depend on where it was built.
    pub fn file_name(&self, span: Span) -> Option<&OsStr> {
        self.file(span)?.path.file_name()
    }

    pub fn text(&self, span: Span) -> Option<&str> {
        self.file(span)?.text.get(span.start as usize..span.end as usize)
    }

    /// The line on which the span starts, or 0 if it is nowhere.
    pub fn line(&self, span: Span) -> u32 {
        self.file(span).map_or(0, |file| file.line_at(span.start))
    }

    pub fn location(&self, span: Span) -> Option<Location<'_>> {
        let file = self.file(span)?;
        let line = file.line_at(span.start);
        let before = file.text.get(file.line_range(line).start..span.start as usize)?;
        Some(Location { path: &file.path, line, column: before.chars().count() as u32 + 1 })
    }
}

impl SourceFile {
    pub fn line_at(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|start| *start <= offset) as u32
    }

    /// The bytes of a line that [`SourceFile::line_at`] gave, without its line break.
    pub fn line_range(&self, line: u32) -> std::ops::Range<usize> {
        let end = self.line_starts.get(line as usize).map_or(self.text.len(), |next| *next as usize - 1);
        self.line_starts[line as usize - 1] as usize..end
    }
}

impl std::fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}
