//! Buffered writing.

use super::{Encoding, Position, reason, system_error};
use std::io::{self, ErrorKind, Seek, SeekFrom};
use tllp_frontend::os_text;
use tllp_machine::os::{Outlet, Sink};
use tllp_machine::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// What a shell reports for a process that SIGPIPE ended.
pub const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    Unbuffered,
}

pub struct Output {
    /// For messages.
    pub name: Box<str>,
    pub position: Position,
    pub encoding: Encoding,
    pub buffering: Buffering,
    pub has_mark: bool,
    /// The first failure to write. It outlives the Prolog error, which the program may catch.
    pub(super) lost: Option<io::Error>,
    pub(super) outlet: Outlet,
}

impl Output {
    pub fn new(name: &str, sink: Sink, encoding: Encoding, buffering: Buffering) -> Output {
        let position = Position::START;
        Output {
            name: name.into(),
            position,
            encoding,
            buffering,
            has_mark: false,
            lost: None,
            outlet: Outlet::new(sink),
        }
    }

    pub fn put_mark(&mut self) {
        let mark = self.encoding.byte_order_mark();
        self.outlet.append(mark);
        self.position.bytes += mark.len();
        self.has_mark = !mark.is_empty();
    }

    #[inline]
    pub(super) fn put_text(&mut self, text: &str) -> Result<()> {
        let line = self.position.line;
        if self.encoding == Encoding::Utf8 && (!os_text::has_made_stand_ins() || text.is_ascii()) {
            self.position.advance_over(text);
            match text.as_bytes() {
                [only] => self.outlet.push(*only),
                bytes => self.outlet.append(bytes),
            }
        } else {
            self.position = self.put_encoded(text)?;
        }
        self.flush_if_due(self.position.line != line)
    }

    /// Buffers all of the text or none, and gives the position after it.
    #[inline(never)]
    fn put_encoded(&mut self, text: &str) -> Result<Position> {
        let (mut position, name, encoding) = (self.position, &self.name, self.encoding);
        let keeps_bytes =
            os_text::has_made_stand_ins() && encoding.unit() == 1 && !matches!(self.outlet.sink(), Sink::Memory);
        self.outlet.edit(|buffer| {
            let start = buffer.len();
            for c in text.chars() {
                if let Some(byte) = os_text::byte_of(c).filter(|_| keeps_bytes) {
                    buffer.push(byte);
                } else if !encoding.encode(c, buffer) {
                    buffer.truncate(start);
                    let message =
                        format!("{name} has the encoding {}, which lacks U+{:04X}", encoding.name(), c as u32);
                    return Err(Error::representation("encoding").with_message(message));
                }
                position.advance(c, 0);
            }
            position.bytes += buffer.len() - start;
            Ok(position)
        })
    }

    #[inline]
    pub fn put_byte(&mut self, byte: u8) -> Result<()> {
        self.outlet.push(byte);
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
        if due || self.outlet.buffered() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write_out().map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Error::halt(CLOSED_PIPE_STATUS),
            _ => system_error(error.to_string()),
        })
    }

    #[inline(always)]
    pub fn flush_if_used(&mut self) -> Result<()> {
        if self.outlet.buffered() == 0 { Ok(()) } else { self.flush() }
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
        self.outlet.write_out(2 * BUFFER_BYTES).map_err(|error| {
            let kind = if matches!(self.outlet.sink(), Sink::File(_)) { ErrorKind::Other } else { error.kind() };
            let message = format!("cannot write to {}: {}", self.name, reason(&error));
            self.lost.get_or_insert_with(|| io::Error::new(kind, message.clone()));
            io::Error::new(kind, message)
        })
    }

    pub fn truncate(&mut self) -> Result<()> {
        self.flush()?;
        let Sink::File(file) = self.outlet.sink() else { return Ok(()) };
        let cut = file.set_len(self.position.bytes as u64);
        cut.map_err(|error| system_error(format!("cannot shorten {}: {}", self.name, reason(&error))))
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        self.flush()?;
        if let Sink::File(file) = self.outlet.sink() {
            let sought = (&*file).seek(SeekFrom::Start(position.bytes as u64));
            sought.map_err(|error| system_error(format!("cannot move in {}: {}", self.name, reason(&error))))?;
            self.position = position;
        }
        Ok(())
    }
}
