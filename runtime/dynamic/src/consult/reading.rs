//! Source files as streams, which are read one term at a time under the machine's operators and flags.

use super::copies::embedded_text;
use super::errors::raised_by;
use super::state::{Consulting, OpenText};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use tllp_builtins::io::{self, Content, Encoding, Mode, OpenOptions, StreamId, streams};
use tllp_builtins::predicates::term_input::read_source_term;
use tllp_builtins::text;
use tllp_frontend::core::Language;
use tllp_frontend::load::File;
use tllp_frontend::{Atom, Span, atom, decode, os_text};
use tllp_machine::{Machine, Result, Word};

/// How much of a file's start shows how it was saved.
const INSPECTED_BYTES: u64 = 8 << 10;

/// One name for all the paths that lead to a file, or `None` if there is no file there.
pub fn canonical_source(path: &Path) -> Option<PathBuf> {
    // A pipe has no canonical path.
    (path.exists() && !path.is_dir()).then(|| path.canonicalize().unwrap_or_else(|_| path.to_owned()))
}

/// The text of a file that only the compiler's decoder can read. Any other is left to a stream, which holds little of
/// it at a time, and which reports what is wrong with it.
fn decoded_whole(path: &Path, limit: usize) -> Option<String> {
    path.metadata().ok().filter(|about| about.is_file() && about.len() <= limit as u64)?;
    let (mut file, mut start, mut last) = (std::fs::File::open(path).ok()?, Vec::new(), [0]);
    file.by_ref().take(INSPECTED_BYTES).read_to_end(&mut start).ok()?;
    file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last)).ok()?;
    if decode::suits_a_stream(&start, last[0]) { None } else { decode::decode_source(&std::fs::read(path).ok()?).ok() }
}

fn skip_script_line(m: &mut Machine, stream: StreamId) -> Result<()> {
    let (limit, mut reader) = (text::text_limit(m), streams(m).reader(stream));
    if reader.peek_char()? == Some('#') {
        reader.take_text(true, limit, &mut String::new())?;
    }
    Ok(())
}

impl Consulting<'_> {
    pub fn open_text(&mut self, file: &File) -> Result<()> {
        let m = &mut *self.m;
        let path = text::new_atom(m, &os_text::decode(&file.path))?.pin();
        let number = self.files.number_of(path);
        if file.canonical.is_none() {
            let stream = io::input_stream(m, Some(atom!("user_input").into()), Content::Text)?;
            self.files.texts.push(OpenText { stream, file: number, is_decoded: false, is_borrowed: true });
            return Ok(());
        }
        if file.language == Language::Tllp && !m.operators.is_tllp() {
            m.operators = m.operators.clone().into_tllp();
        }
        let carried = canonical_source(&file.path).is_none().then(|| embedded_text(m, &file.path)).flatten();
        let decoded =
            carried.map(|text| String::from(&*text)).or_else(|| decoded_whole(&file.path, text::text_limit(m)));
        let is_decoded = decoded.is_some();
        let stream = match decoded {
            Some(text) => io::open_text(m, text).inspect(|stream| {
                streams(m).get(*stream).file = Some(path);
                streams(m).reader(*stream).input.name = path.name().into();
            })?,
            None => io::open_file(m, path.into(), Mode::Read, &OpenOptions::default())?,
        };
        streams(m).reader(stream).input.has_dos_lines = true;
        skip_script_line(m, stream).inspect_err(|_| _ = io::close_stream(m, stream))?;
        self.files.texts.push(OpenText { stream, file: number, is_decoded, is_borrowed: false });
        Ok(())
    }

    pub fn close_text(&mut self) {
        // A directive may have closed it.
        if let Some(text) =
            self.files.texts.pop().filter(|text| !text.is_borrowed && streams(self.m).is_open(text.stream))
        {
            // Only output can fail to close.
            _ = io::close_stream(self.m, text.stream);
        }
    }

    /// The stream of the innermost text, unless a directive has made it unfit.
    fn stream(&mut self) -> Result<StreamId> {
        let named = self.files.text().stream.to_term(self.m);
        io::input_stream(self.m, Some(named), Content::Text)
    }

    /// The next term, or `None` after a syntax error.
    pub fn read_term(&mut self, reports_errors: bool) -> Result<Option<(Word, Span)>> {
        let read = self.stream().and_then(|stream| read_source_term(self.m, stream, reports_errors));
        let read = read.map_err(|error| raised_by(self.m, error, atom!("read_term"), 3))?;
        self.files.has_read_operation = read.as_ref().is_some_and(|read| read.is_operation);
        if reports_errors && read.as_ref().is_some_and(|read| read.has_gnu_constraint) {
            tllp_machine::fd::meet_gnu_constraint(self.m);
        }
        let span = |line| Span { file: self.files.text().file, start: line, end: line };
        Ok(read.map(|read| (read.term, span(u32::try_from(read.line).unwrap_or(u32::MAX)))))
    }

    /// UTF-16 is recognised by its bytes, so no directive leads into it or out of it.
    pub fn set_encoding(&mut self, name: Atom) -> Result<()> {
        let declared = Encoding::from_name(name.name()).or_else(|| {
            Some(match decode::Encoding::from_name(name.name())? {
                decode::Encoding::Utf8 => Encoding::Utf8,
                decode::Encoding::Ascii => Encoding::Ascii,
                decode::Encoding::Latin1 => Encoding::Latin1,
                decode::Encoding::Windows1252 => Encoding::Windows1252,
                decode::Encoding::Utf16 => Encoding::Utf16Little,
            })
        });
        let stream = self.stream()?;
        let input = streams(self.m).reader(stream).input;
        if let Some(declared) = declared.filter(|declared| declared.unit() == 1 && input.encoding.unit() == 1)
            && !self.files.text().is_decoded
        {
            input.encoding = declared;
        }
        Ok(())
    }
}
