//! Streams, and how terms name them.

mod capture;
mod encoding;
mod input;
mod open;
mod output;
mod position;
mod table;

pub use encoding::Encoding;
pub use input::{Input, Reader, Source};
pub use open::{OpenOptions, file_error, file_name};
pub use output::{Buffering, CLOSED_PIPE_STATUS, Output, Sink};
pub use position::{Position, column_after};
pub use table::{Channel, EofAction, Mode, Stream, StreamId, Streams};

use crate::{Error, Machine, Result, Word};
use tllp_frontend::atom;

/// What an operation needs a stream to carry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Bytes,
    Either,
}

impl StreamId {
    pub fn to_term(self, m: &mut Machine) -> Word {
        m.compound(atom!("$stream"), &[Word::int(self.0 as i64)])
    }

    #[inline]
    pub fn from_term(term: Word) -> Option<StreamId> {
        let [number] = term.matching(atom!("$stream"))?;
        usize::try_from(number.as_int()?).ok().map(StreamId)
    }
}

impl Machine {
    /// The open stream that a stream term or an alias names, if any.
    #[inline]
    pub fn find_stream(&self, term: Word) -> Option<StreamId> {
        match term.as_atom() {
            Some(alias) => self.streams.with_alias(alias),
            None => StreamId::from_term(term).filter(|id| self.streams.is_open(*id)),
        }
    }

    #[inline]
    pub fn stream(&self, term: Word) -> Result<StreamId> {
        self.find_stream(term).ok_or_else(|| not_a_stream(term))
    }

    /// The named input stream, or else the current one.
    #[inline]
    pub fn input_stream(&mut self, named: Option<Word>, content: Content) -> Result<StreamId> {
        let id = named.map_or(Ok(self.streams.current_input), |term| self.stream(term))?;
        let stream = self.streams.get(id);
        let Channel::Input(input) = &mut stream.channel else { return Err(self.refusal("input", "stream", id, named)) };
        let refusal = match mismatch(content, stream.binary) {
            None if input.past_end && content != Content::Either => match stream.eof_action {
                EofAction::Error => Some("past_end_of_stream"),
                EofAction::EofCode => None,
                EofAction::Reset => {
                    input.reset_end();
                    None
                }
            },
            mismatch => mismatch,
        };
        refusal.map_or(Ok(id), |kind| Err(self.refusal("input", kind, id, named)))
    }

    /// The named output stream, or else the current one.
    #[inline]
    pub fn output_stream(&mut self, named: Option<Word>, content: Content) -> Result<StreamId> {
        let id = named.map_or(Ok(self.streams.current_output), |term| self.stream(term))?;
        let stream = self.streams.get(id);
        let refusal = if stream.mode == Mode::Read { Some("stream") } else { mismatch(content, stream.binary) };
        refusal.map_or(Ok(id), |kind| Err(self.refusal("output", kind, id, named)))
    }

    #[cold]
    fn refusal(&mut self, action: &str, kind: &str, id: StreamId, named: Option<Word>) -> Error {
        let error = Error::permission(action, kind, named.unwrap_or_else(|| id.to_term(self)));
        match kind {
            "text_stream" => error.with_message("bytes need type(binary), given to open/4 or set_stream/2"),
            _ => error,
        }
    }

    /// Writes to a stream that was open for output.
    pub fn put_text(&mut self, id: StreamId, text: &str) -> Result<()> {
        if id != StreamId::OUTPUT {
            self.prepare_to_write(id, text.len())?;
        }
        self.streams.output(id).put_text(text)
    }

    fn prepare_to_write(&mut self, id: StreamId, bytes: usize) -> Result<()> {
        if id == StreamId::ERROR {
            return self.streams.output(StreamId::OUTPUT).flush_in_passing();
        }
        // A hook such as `portray/1` may have closed it.
        if !self.streams.is_open(id) {
            return Err(Error::existence("stream", id.to_term(self)));
        }
        if self.streams.get(id).replaced.is_some() {
            self.charge(bytes)?;
            self.streams.get(id).charged += bytes;
        }
        Ok(())
    }

    /// Closes a stream, even if what it holds cannot be written. Standard and capturing streams stay open.
    pub fn close_stream(&mut self, id: StreamId) -> Result<()> {
        let stream = self.streams.get(id);
        let flushed = if let Channel::Output(output) = &mut stream.channel { output.flush() } else { Ok(()) };
        if !id.is_standard() && stream.replaced.is_none() {
            let charged = self.streams.remove(id).map_or(0, |stream| stream.charged);
            self.refund(charged);
        }
        flushed
    }

    /// Writes a line to standard error, after all that the program has written to standard output.
    pub fn report(&mut self, text: &str) {
        _ = self.streams.output(StreamId::OUTPUT).flush();
        _ = self.streams.output(StreamId::ERROR).put_text(&format!("{text}\n"));
    }

    /// Flushes every stream, and fails if any output was lost since the last call, even if the program was told.
    /// The kind `BrokenPipe` means that the reader of a standard stream has gone, which needs no message.
    pub fn flush_all(&mut self) -> std::io::Result<()> {
        self.streams.flush_all();
        self.streams.take_loss().map_or(Ok(()), Err)
    }
}

#[inline]
fn mismatch(content: Content, binary: bool) -> Option<&'static str> {
    match (content, binary) {
        (Content::Text, true) => Some("binary_stream"),
        (Content::Bytes, false) => Some("text_stream"),
        _ => None,
    }
}

#[cold]
fn not_a_stream(term: Word) -> Error {
    if term.is_var() {
        Error::instantiation()
    } else if term.as_atom().is_some() || StreamId::from_term(term).is_some() {
        Error::existence("stream", term)
    } else {
        Error::domain("stream_or_alias", term)
    }
}

pub fn system_error(message: String) -> Error {
    Error::formal("system_error", &[], None).with_message(message)
}

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

fn wait_briefly() {
    std::thread::sleep(std::time::Duration::from_millis(1));
}
