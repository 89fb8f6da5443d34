//! Buffered writing.

use super::{Encoding, Position, reason, system_error};
use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use tllp_machine::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// What a shell reports for a process that SIGPIPE ended.
pub const CLOSED_PIPE_STATUS: i32 = 141;

pub enum Sink {
    /// With a handle of its own from the first write on, since Rust's would flush at every line.
    StandardOutput(Option<File>),
    StandardError,
    File(File),
    /// The text stays in the buffer.
    Memory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    Unbuffered,
}

pub struct Output {
    /// For messages.
    pub name: &'static str,
    pub position: Position,
    pub encoding: Encoding,
    pub buffering: Buffering,
    pub has_mark: bool,
    /// The first failure to write. It outlives the Prolog error, which the program may catch.
    pub(super) lost: Option<io::Error>,
    pub(super) sink: Sink,
    pub(super) buffer: Vec<u8>,
}

impl Output {
    pub fn new(name: &'static str, sink: Sink, encoding: Encoding, buffering: Buffering) -> Output {
        let position = Position::START;
        Output { name, position, encoding, buffering, has_mark: false, lost: None, sink, buffer: Vec::new() }
    }

    pub fn put_mark(&mut self) {
        let mark = self.encoding.byte_order_mark();
        self.buffer.extend_from_slice(mark);
        self.position.bytes += mark.len();
        self.has_mark = !mark.is_empty();
    }

    #[inline]
    pub(super) fn put_text(&mut self, text: &str) -> Result<()> {
        let mut position = self.position;
        if self.encoding == Encoding::Utf8 {
            text.chars().for_each(|c| position.advance(c, 0));
            position.bytes += text.len();
            match text.as_bytes() {
                [only] => self.buffer.push(*only),
                bytes => self.buffer.extend_from_slice(bytes),
            }
        } else {
            position = self.put_encoded(text)?;
        }
        let line_ended = position.line != self.position.line;
        self.position = position;
        self.flush_if_due(line_ended)
    }

    /// Buffers all of the text or none, and gives the position after it.
    fn put_encoded(&mut self, text: &str) -> Result<Position> {
        let (mut position, start) = (self.position, self.buffer.len());
        for c in text.chars() {
            if !self.encoding.encode(c, &mut self.buffer) {
                self.buffer.truncate(start);
                let (name, encoding) = (self.name, self.encoding.name());
                let message = format!("{name} has the encoding {encoding}, which lacks U+{:04X}", c as u32);
                return Err(Error::representation("encoding").with_message(message));
            }
            position.advance(c, 0);
        }
        position.bytes += self.buffer.len() - start;
        Ok(position)
    }

    #[inline]
    pub fn put_byte(&mut self, byte: u8) -> Result<()> {
        self.buffer.push(byte);
        self.position.advance(char::from(byte), 1);
        self.flush_if_due(byte == b'\n')
    }

    #[inline]
    fn flush_if_due(&mut self, line_ended: bool) -> Result<()> {
        let due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => line_ended,
            Buffering::Unbuffered => true,
        };
        if due || self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write_out().map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Error::halt(CLOSED_PIPE_STATUS),
            _ => system_error(error.to_string()),
        })
    }

    /// Flushes for the sake of another stream, whose operation a full disk here should not stop.
    pub fn flush_in_passing(&mut self) -> Result<()> {
        match self.write_out() {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Error::halt(CLOSED_PIPE_STATUS)),
            _ => Ok(()),
        }
    }

    /// Empties the buffer. The error is a `BrokenPipe` only for a standard stream.
    pub(super) fn write_out(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let _writing = match self.sink {
            Sink::Memory => return Ok(()),
            _ => tllp_machine::os::Writing::start(matches!(self.sink, Sink::StandardOutput(_))),
        };
        if !matches!(self.sink, Sink::File(_)) {
            tllp_machine::os::status::clear();
        }
        let outcome = match &mut self.sink {
            Sink::Memory => Ok(()),
            Sink::StandardError => write_patiently(&mut io::stderr(), &self.buffer),
            Sink::File(file) | Sink::StandardOutput(Some(file)) => write_patiently(file, &self.buffer),
            Sink::StandardOutput(handle) => (io::stdout().as_fd().try_clone_to_owned())
                .and_then(|descriptor| write_patiently(handle.insert(descriptor.into()), &self.buffer)),
        };
        self.buffer.clear();
        self.buffer.shrink_to(2 * BUFFER_BYTES);
        outcome.map_err(|error| {
            let kind = if matches!(self.sink, Sink::File(_)) { ErrorKind::Other } else { error.kind() };
            let message = format!("cannot write to {}: {}", self.name, reason(&error));
            self.lost.get_or_insert_with(|| io::Error::new(kind, message.clone()));
            io::Error::new(kind, message)
        })
    }

    pub fn truncate(&mut self) -> Result<()> {
        self.flush()?;
        let Sink::File(file) = &self.sink else { return Ok(()) };
        let cut = file.set_len(self.position.bytes as u64);
        cut.map_err(|error| system_error(format!("cannot shorten {}: {}", self.name, reason(&error))))
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        self.flush()?;
        if let Sink::File(file) = &mut self.sink {
            let sought = file.seek(SeekFrom::Start(position.bytes as u64));
            sought.map_err(|error| system_error(format!("cannot move in {}: {}", self.name, reason(&error))))?;
            self.position = position;
        }
        Ok(())
    }
}

/// `write_all` that also copes with a descriptor that the parent process made non-blocking.
fn write_patiently(sink: &mut dyn Write, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match sink.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => super::wait_briefly(),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
