//! Streams, and how terms name them.

mod capture;
mod encoding;
mod input;
pub(crate) mod lazy_text;
mod open;
mod output;
mod position;
mod spool;
mod table;

pub(crate) use capture::{begin_capture, end_capture};
pub use capture::{divert_output, has_diverted_output, open_text, silence_output};
pub use encoding::Encoding;
pub use input::{Input, Reader, Source};
pub use open::{OpenOptions, file_error, file_name, open_file};
pub use output::{Buffering, CLOSED_PIPE_STATUS, Output};
pub use position::{Position, column_after};
pub use table::{Channel, EofAction, Mode, Stream, StreamId, Streams, streams};
pub use tllp_machine::os::Sink;

use tllp_machine::{Error, Machine, Result, Word};
use tllp_syntax::{Atom, Dialect, atom};

/// What an operation needs a stream to carry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Bytes,
    Either,
}

/// The open stream that a stream term or an alias names, if any.
#[inline]
pub fn find_stream(m: &Machine, term: Word) -> Option<StreamId> {
    m.extension::<Streams>().named(term)
}

#[inline]
pub(crate) fn expect_stream(m: &Machine, term: Word) -> Result<StreamId> {
    find_stream(m, term).ok_or_else(|| not_a_stream(term))
}

/// In the `swi` dialect, `user` names the standard stream that has this alias.
#[cold]
fn as_user(m: &Machine, term: Word, alias: Atom) -> Result<StreamId> {
    let is_user = term == Atom::USER.into() && m.dialect().is_swi();
    expect_stream(m, if is_user { alias.into() } else { term })
}

/// The named input stream, or else the current one.
#[inline]
pub fn input_stream(m: &mut Machine, named: Option<Word>, content: Content) -> Result<StreamId> {
    let id = match named {
        Some(term) => find_stream(m, term).map_or_else(|| as_user(m, term, atom!("user_input")), Ok)?,
        None => streams(m).current_input,
    };
    let (dialect, stream) = (m.dialect(), streams(m).get(id));
    let Channel::Input(input) = &mut stream.channel else {
        return Err(stream_refusal(m, "input", "stream", id, named));
    };
    input.keeps_returns = dialect.is_swi() && !input.has_dos_lines;
    let refusal = match mismatch(content, stream.binary, dialect) {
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
    refusal.map_or(Ok(id), |kind| Err(stream_refusal(m, "input", kind, id, named)))
}

/// Lends the bytes that an input has at hand to work which uses no stream. If that gives a result, it also says how many
/// bytes to consume. They must be ASCII, with no carriage return.
#[inline(always)]
pub(crate) fn with_ascii_at_hand<T>(
    m: &mut Machine,
    id: StreamId,
    work: impl FnOnce(&mut Machine, &[u8]) -> Option<(usize, T)>,
) -> Option<T> {
    let input = streams(m).reader(id).input;
    let (start, buffer) = (input.buffer.len() - input.at_hand().len(), std::mem::take(&mut input.buffer));
    let outcome = work(m, &buffer[start..]);
    let input = streams(m).reader(id).input;
    input.buffer = buffer;
    let (count, result) = outcome?;
    input.position.advance_over(str::from_utf8(&input.buffer[start..][..count]).unwrap_or_default());
    (input.next, input.past_end) = (start + count, false);
    Some(result)
}

/// The named output stream, or else the current one.
#[inline]
pub(crate) fn output_stream(m: &mut Machine, named: Option<Word>, content: Content) -> Result<StreamId> {
    let id = match named {
        Some(term) => find_stream(m, term).map_or_else(|| as_user(m, term, atom!("user_output")), Ok)?,
        None => streams(m).current_output,
    };
    let (dialect, stream) = (m.dialect(), streams(m).get(id));
    let refusal = if stream.mode == Mode::Read { Some("stream") } else { mismatch(content, stream.binary, dialect) };
    refusal.map_or(Ok(id), |kind| Err(stream_refusal(m, "output", kind, id, named)))
}

#[cold]
fn stream_refusal(m: &mut Machine, action: &str, kind: &str, id: StreamId, named: Option<Word>) -> Error {
    let error = Error::permission(action, kind, named.unwrap_or_else(|| id.to_term(m)));
    match kind {
        "text_stream" => error.with_message("bytes need type(binary), given to open/4 or set_stream/2"),
        _ => error,
    }
}

/// Writes to the named stream, or else to the current one.
pub(crate) fn put_text_to(m: &mut Machine, named: Option<Word>, text: &str) -> Result<()> {
    match streams(m).ready_output(named) {
        Some(output) => output.put_text(text),
        None => output_stream(m, named, Content::Text).and_then(|id| put_text(m, id, text)),
    }
}

/// Writes to a stream that was open for output.
pub fn put_text(m: &mut Machine, id: StreamId, text: &str) -> Result<()> {
    if id != StreamId::OUTPUT {
        prepare_to_write(m, id, text.len())?;
    }
    streams(m).output(id).put_text(text)
}

#[inline(always)]
fn prepare_to_write(m: &mut Machine, id: StreamId, bytes: usize) -> Result<()> {
    if id == StreamId::ERROR {
        return streams(m).output(StreamId::OUTPUT).flush_in_passing();
    }
    // A hook such as `portray/1` may have closed it.
    let open = streams(m);
    if !open.is_open(id) {
        return Err(Error::existence("stream", id.to_term(m)));
    }
    if open.get(id).replaced.is_some() {
        m.charge(bytes)?;
        streams(m).get(id).charged += bytes;
    }
    Ok(())
}

/// Closes a stream, even if what it holds cannot be written. Standard and capturing streams stay open.
pub fn close_stream(m: &mut Machine, id: StreamId) -> Result<()> {
    let stream = streams(m).get(id);
    let flushed = if let Channel::Output(output) = &mut stream.channel { output.flush() } else { Ok(()) };
    if !id.is_standard() && stream.replaced.is_none() {
        let charged = streams(m).remove(id).map_or(0, |stream| stream.charged);
        m.refund(charged);
    }
    flushed
}

/// Writes a line to standard error, after all that the program has written to standard output.
pub fn report(m: &mut Machine, text: &str) {
    _ = streams(m).output(StreamId::OUTPUT).flush();
    _ = streams(m).output(StreamId::ERROR).put_text(&format!("{text}\n"));
}

/// Leaves to a host what the program has not used of standard input.
pub fn give_back_input(m: &mut Machine) {
    streams(m).reader(StreamId::INPUT).input.give_back();
}

/// Flushes every stream, and fails if any output was lost since the last call, even if the program was told.
/// The kind `BrokenPipe` means that the reader of a standard stream has gone, which needs no message.
pub fn flush_all(m: &mut Machine) -> std::io::Result<()> {
    streams(m).flush_all();
    streams(m).take_loss().map_or(Ok(()), Err)
}

#[inline]
fn mismatch(content: Content, binary: bool, dialect: Dialect) -> Option<&'static str> {
    match (content, binary) {
        (Content::Text, true) if !dialect.is_swi() => Some("binary_stream"),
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
