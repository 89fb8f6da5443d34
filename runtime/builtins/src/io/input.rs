//! Buffered reading. Text arrives without its byte-order mark, and with CRLF as one newline unless it keeps returns.

use super::encoding::Decoded;
use super::{Encoding, Output, Position, reason, system_error};
use crate::scan;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::time::Duration;
use tllp_machine::os::{HostInput, host};
use tllp_machine::{Error, Result};

const FIRST_CHUNK: usize = 1 << 13;
const LARGEST_CHUNK: usize = 1 << 16;

pub enum Source {
    StandardInput,
    /// The standard input of a library's host. The buffer holds only what has been looked at.
    Host(HostInput),
    File(File),
    /// All the text is in the buffer.
    Memory,
    /// With the offset of the next byte to read.
    Rereadable(Box<dyn Rereadable>, u64),
}

/// Bytes that can be read from any offset that has been reached before.
pub trait Rereadable: Send {
    fn read_from(&mut self, offset: u64, buffer: &mut [u8]) -> std::io::Result<usize>;
}

impl Source {
    pub(super) fn standard() -> Source {
        if host::is_present() { Source::Host(HostInput::default()) } else { Source::StandardInput }
    }
}

pub struct Input {
    /// For messages.
    pub name: Box<str>,
    pub position: Position,
    pub encoding: Encoding,
    /// Whether a byte-order mark at the start is skipped and chooses the encoding.
    pub detects_mark: bool,
    pub has_mark: bool,
    /// It is set for each built-in that reads: the `swi` dialect keeps them, unless the stream has DOS lines.
    pub keeps_returns: bool,
    pub has_dos_lines: bool,
    /// The program has been given the end of the stream.
    pub past_end: bool,
    pub(super) source: Source,
    pub(super) buffer: Vec<u8>,
    pub(super) next: usize,
    /// The source has reported its end. A terminal does so only once.
    drained: bool,
}

impl Input {
    pub fn new(name: &str, source: Source, encoding: Encoding) -> Input {
        Input {
            name: name.into(),
            position: Position::START,
            encoding,
            detects_mark: false,
            has_mark: false,
            keeps_returns: false,
            has_dos_lines: false,
            past_end: false,
            source,
            buffer: Vec::new(),
            next: 0,
            drained: false,
        }
    }

    pub fn of_text(text: String) -> Input {
        Input { buffer: text.into_bytes(), ..Input::new("text", Source::Memory, Encoding::Utf8) }
    }

    /// The bytes of a stream that reads from memory.
    pub fn memory_held(&self) -> usize {
        if matches!(self.source, Source::Memory) { self.buffer.len() } else { 0 }
    }

    /// The bytes at hand. Those that are ASCII are characters as they stand, but for a carriage return.
    #[inline(always)]
    pub fn at_hand(&self) -> &[u8] {
        if self.encoding.unit() == 1 { &self.buffer[self.next..] } else { &[] }
    }

    /// Moves past bytes at hand that [`scan::plain_length`] would count.
    #[inline(always)]
    pub fn skip_plain(&mut self, count: usize) {
        self.next += count;
        self.position.advance_plainly(count);
    }

    /// The next character, if it is at hand and needs no decoding.
    #[inline(always)]
    pub fn ascii_char(&mut self, consumes: bool) -> Option<char> {
        let c = char::from(*self.at_hand().first().filter(|byte| byte.is_ascii() && **byte != b'\r')?);
        if consumes {
            self.next += 1;
            self.position.advance(c, 1);
        }
        Some(c)
    }

    /// Lets the source be asked again after its end.
    pub fn reset_end(&mut self) {
        (self.past_end, self.drained) = (false, false);
    }

    pub(super) fn is_drained(&self) -> bool {
        self.drained
    }

    /// Whether the end is next, as far as is known without asking the source.
    pub fn is_known_at_end(&self) -> bool {
        self.drained && self.next == self.buffer.len()
    }

    /// Whether asking the source for more may have to wait for someone.
    pub fn may_wait(&self) -> bool {
        match &self.source {
            Source::StandardInput | Source::Host(_) | Source::Rereadable(..) => true,
            Source::File(file) => !file.metadata().is_ok_and(|about| about.is_file()),
            Source::Memory => false,
        }
    }

    pub(super) fn give_back(&mut self) {
        if let Source::Host(host) = &mut self.source {
            host.give_back(&self.buffer[std::mem::take(&mut self.next)..]);
            self.buffer.clear();
            self.reset_end();
        }
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        if let Source::File(file) = &mut self.source {
            let sought = file.seek(SeekFrom::Start(position.bytes as u64));
            sought.map_err(|error| system_error(format!("cannot move in {}: {}", self.name, reason(&error))))?;
            self.buffer.clear();
        } else if let Source::Rereadable(_, offset) = &mut self.source {
            *offset = position.bytes as u64;
            self.buffer.clear();
        }
        self.next = position.bytes.min(self.buffer.len());
        self.position = position;
        self.reset_end();
        Ok(())
    }
}

/// An input stream in use.
pub struct Reader<'a> {
    pub input: &'a mut Input,
    /// Flushed before waiting for input, so that a prompt shows.
    pub(super) tied: Option<&'a mut Output>,
}

impl Reader<'_> {
    #[inline]
    fn unread(&self) -> &[u8] {
        &self.input.buffer[self.input.next..]
    }

    /// Adds to the buffer, unless the source has ended.
    #[cold]
    fn fill(&mut self) -> Result<bool> {
        let input = &mut *self.input;
        if input.drained || matches!(input.source, Source::Memory) {
            input.drained = true;
            return Ok(false);
        }
        let (chunk, may_wait) = match &mut input.source {
            Source::Host(host) => (1, host.may_wait()),
            _ => (input.buffer.len().saturating_mul(2).clamp(FIRST_CHUNK, LARGEST_CHUNK), true),
        };
        if may_wait && let Some(output) = &mut self.tied {
            host::flush();
            output.flush_in_passing()?;
        }
        input.buffer.drain(..std::mem::take(&mut input.next));
        let kept = input.buffer.len();
        input.buffer.resize(kept + chunk, 0);
        let outcome = loop {
            let outcome = match &mut input.source {
                Source::File(file) => file.read(&mut input.buffer[kept..]),
                Source::Rereadable(bytes, offset) => {
                    bytes.read_from(*offset, &mut input.buffer[kept..]).inspect(|count| *offset += *count as u64)
                }
                Source::Host(host) => {
                    host.next_byte().map(|byte| byte.map(|byte| input.buffer[kept] = byte).map_or(0, |()| 1))
                }
                _ => std::io::stdin().read(&mut input.buffer[kept..]),
            };
            match outcome {
                Err(error) if error.kind() == ErrorKind::Interrupted => {
                    tllp_machine::os::interrupt::poll().inspect_err(|_| input.buffer.truncate(kept))?;
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
                _ => break outcome,
            }
        };
        input.buffer.truncate(kept + outcome.as_ref().map_or(0, |count| *count));
        let count = outcome.map_err(|error| system_error(format!("cannot read {}: {}", input.name, reason(&error))))?;
        input.drained = count == 0;
        Ok(count > 0)
    }

    /// Skips a byte-order mark, if this is the start of a stream that may have one.
    pub fn skip_mark(&mut self) -> Result<()> {
        if !self.input.detects_mark || self.input.position.bytes > 0 {
            return Ok(());
        }
        for encoding in [Encoding::Utf8, Encoding::Utf16Little, Encoding::Utf16Big] {
            let mark = encoding.byte_order_mark();
            while self.unread().len() < mark.len() && mark.starts_with(self.unread()) && self.fill()? {}
            if self.unread().starts_with(mark) {
                (self.input.encoding, self.input.has_mark) = (encoding, true);
                self.input.next += mark.len();
                self.input.position.bytes = mark.len();
                break;
            }
        }
        Ok(())
    }

    /// The character that starts `offset` bytes ahead, and its length.
    #[inline(always)]
    pub fn char_at(&mut self, offset: usize) -> Result<Option<(char, usize)>> {
        match self.input.buffer.get(self.input.next + offset) {
            Some(&byte) if byte.is_ascii() && byte != b'\r' && self.input.encoding.unit() == 1 => {
                Ok(Some((char::from(byte), 1)))
            }
            _ => self.unusual_char_at(offset),
        }
    }

    fn unusual_char_at(&mut self, offset: usize) -> Result<Option<(char, usize)>> {
        self.skip_mark()?;
        match self.decode_at(offset)? {
            Decoded::Char('\r', length) if self.input.encoding != Encoding::Octet && !self.input.keeps_returns => {
                let before_newline = matches!(self.decode_at(offset + length)?, Decoded::Char('\n', _));
                Ok(Some(if before_newline { ('\n', 2 * length) } else { ('\r', length) }))
            }
            Decoded::Char(c, length) => Ok(Some((c, length))),
            Decoded::Incomplete => Ok(None),
            Decoded::Invalid(length) => Err(self.undecodable(offset, length)),
        }
    }

    /// `Incomplete` stands for the end of the stream.
    fn decode_at(&mut self, offset: usize) -> Result<Decoded> {
        loop {
            match self.input.encoding.decode(&self.unread()[offset..]) {
                Decoded::Incomplete if self.fill()? => {}
                Decoded::Incomplete if self.unread().len() > offset => {
                    return Ok(Decoded::Invalid(self.unread().len() - offset));
                }
                decoded => return Ok(decoded),
            }
        }
    }

    /// Bytes that are next are dropped, so that a program that catches the error gets further.
    #[cold]
    fn undecodable(&mut self, offset: usize, length: usize) -> Error {
        let (byte, Input { name, encoding, position, .. }) = (self.unread()[offset], &*self.input);
        let fix = match encoding {
            Encoding::Utf8 => "UTF-8; save the text as UTF-8, or open it with encoding(iso_latin_1) or type(binary)",
            Encoding::Ascii => "ASCII; open the file with encoding(utf8) or encoding(iso_latin_1)",
            _ => "UTF-16; save the text as UTF-8, or open it with type(binary)",
        };
        let message = format!("{name}:{}:{}: byte 0x{byte:02X} is not {fix}", position.line, position.column + 1);
        if offset == 0 {
            self.consume(char::REPLACEMENT_CHARACTER, length);
        }
        Error::representation("character").with_message(message)
    }

    /// Moves past what `char_at(0)` gave.
    #[inline(always)]
    pub fn consume(&mut self, c: char, length: usize) {
        self.input.next += length;
        self.input.position.advance(c, length);
    }

    /// Moves up to `most` codes that need no decoding out of the buffer. False if there are none.
    pub(super) fn take_ascii(&mut self, most: usize, codes: &mut Vec<u32>) -> bool {
        let Input { buffer, next, position, encoding, .. } = &mut *self.input;
        let unread = &buffer[*next..][..if encoding.unit() == 1 { most.min(buffer.len() - *next) } else { 0 }];
        let plain =
            &unread[..unread.iter().position(|byte| !byte.is_ascii() || *byte == b'\r').unwrap_or(unread.len())];
        let mut reached = *position;
        plain.iter().for_each(|byte| reached.advance(char::from(*byte), 1));
        codes.extend(plain.iter().map(|byte| u32::from(*byte)));
        (*next, *position) = (*next + plain.len(), reached);
        !plain.is_empty()
    }

    #[inline]
    pub fn peek_char(&mut self) -> Result<Option<char>> {
        Ok(self.char_at(0)?.map(|(c, _)| c))
    }

    #[inline]
    pub fn get_char(&mut self) -> Result<Option<char>> {
        let next = self.char_at(0)?;
        match next {
            Some((c, length)) => self.consume(c, length),
            None => self.input.past_end = true,
        }
        Ok(next.map(|(c, _)| c))
    }

    #[inline]
    pub fn peek_byte(&mut self) -> Result<Option<u8>> {
        if self.unread().is_empty() {
            self.fill()?;
        }
        Ok(self.unread().first().copied())
    }

    #[inline]
    pub fn get_byte(&mut self) -> Result<Option<u8>> {
        let next = self.peek_byte()?;
        match next {
            Some(byte) => self.consume(char::from(byte), 1),
            None => self.input.past_end = true,
        }
        Ok(next)
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        self.skip_mark()?;
        Ok(self.input.past_end || self.peek_byte()?.is_none())
    }

    /// Appends the rest of the line with its end, or of the stream. That is nothing only at the end. `limit` is in bytes.
    pub fn take_text(&mut self, is_line: bool, limit: usize, text: &mut String) -> Result<()> {
        loop {
            let at_hand = self.input.at_hand();
            let plain = str::from_utf8(&at_hand[..scan::plain_length(at_hand)]).unwrap_or_default();
            text.push_str(plain);
            self.input.skip_plain(plain.len());
            if text.len() > limit {
                return Err(Error::memory());
            }
            let Some((c, length)) = self.char_at(0)? else { break };
            self.consume(c, length);
            text.push(c);
            if is_line && c == '\n' {
                break;
            }
        }
        self.input.past_end = text.is_empty();
        Ok(())
    }
}
