//! The rest of an input stream as the source of a lazy list.
//!
//! The list gets an input of its own, so it may outlive the stream, and reading it never has to reach the machine.

use super::input::Rereadable;
use super::spool::{MOST_RECENT, Spool};
use super::{Input, Position, Reader, Source, StreamId, reason, streams, system_error};
use rustc_hash::FxBuildHasher;
use std::fs::File;
use std::hash::BuildHasher;
use std::io;
use std::os::unix::fs::FileExt;
use tllp_machine::{Error, Machine, Result, Word, lazy};

/// A file of up to this size is copied, so that it needs no descriptor and may change afterwards.
const LARGEST_COPIED: u64 = 1 << 17;
/// What a list takes beside its text, and what the buffer of one that has a descriptor grows to.
const LIST_BYTES: usize = 1 << 9;
const BUFFER_BYTES: usize = 1 << 16;

struct Piece {
    start: Position,
    count: usize,
    hash: u64,
}

pub struct LazyText {
    pub stream: StreamId,
    pub file: Option<Box<str>>,
    input: Input,
    /// Whether reading more than has come may have to wait for someone.
    may_wait: bool,
    pieces: Vec<Piece>,
    /// Where the next piece starts, and what has kept the one before it short.
    end: Position,
    failure: Option<Error>,
}

impl Rereadable for File {
    fn read_from(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_at(buffer, offset)
    }
}

/// All of the file, unless it is large. Its size is only a hint, since the system's own files have none.
fn small_content(file: &File, size: u64) -> io::Result<Option<Vec<u8>>> {
    let (mut bytes, mut length) = (Vec::new(), 0);
    while size.max(length as u64) <= LARGEST_COPIED {
        bytes.resize((size as usize + 1).max(2 * length + 64), 0);
        match file.read_at(&mut bytes[length..], length as u64)? {
            0 => return Ok(Some(bytes[..length].to_vec())),
            count => length += count,
        }
    }
    Ok(None)
}

/// An input for all that is left of this one, which is then at its end.
fn take_rest(old: &mut Input) -> io::Result<Input> {
    let (offset, may_wait, has_ended) = (old.position.bytes, old.may_wait(), old.is_drained());
    let mut size = old.buffer.len() as u64;
    let (source, buffer) = match &old.source {
        Source::Memory => (Source::Memory, old.buffer.clone()),
        Source::File(file) if !may_wait => {
            size = file.metadata()?.len();
            match small_content(file, size)? {
                Some(bytes) => (Source::Memory, bytes),
                None => (Source::Rereadable(Box::new(file.try_clone()?), 0), Vec::new()),
            }
        }
        _ => {
            let pipe: Box<dyn io::Read + Send> = match std::mem::replace(&mut old.source, Source::Memory) {
                Source::File(file) => Box::new(file),
                standard => {
                    old.source = standard;
                    Box::new(io::stdin())
                }
            };
            let taken = std::mem::take(&mut old.buffer).split_off(std::mem::take(&mut old.next));
            let spool = Spool::new((!has_ended).then_some(pipe), taken, offset as u64);
            (Source::Rereadable(Box::new(spool), 0), Vec::new())
        }
    };
    let mut new = Input::new(&old.name, source, old.encoding);
    (new.buffer, new.detects_mark, new.keeps_returns) = (buffer, old.detects_mark, old.keeps_returns);
    _ = new.seek(old.position);
    if !may_wait {
        _ = old.seek(Position { bytes: offset.max(size as usize), ..old.position });
    }
    Ok(new)
}

pub fn lazy_list(m: &mut Machine, stream: StreamId) -> Result<Word> {
    let file = streams(m).get(stream).file.map(|name| name.name().into());
    let Reader { input: old, tied } = streams(m).reader(stream);
    if let Some(output) = tied {
        output.flush_in_passing()?;
    }
    let may_wait = old.may_wait();
    let input =
        take_rest(old).map_err(|error| system_error(format!("cannot read {}: {}", old.name, reason(&error))))?;
    let holds_file = !matches!(input.source, Source::Memory);
    let buffers = if holds_file { BUFFER_BYTES + usize::from(may_wait) * MOST_RECENT } else { input.memory_held() };
    let text = LazyText { stream, file, end: input.position, input, may_wait, pieces: Vec::new(), failure: None };
    lazy::open(m, Box::new(text), LIST_BYTES + buffers, holds_file)
}

impl LazyText {
    pub fn start_of(&self, piece: usize) -> Position {
        self.pieces[piece].start
    }

    /// True if it has met the end. If it `yields`, it stops where it might have to wait.
    fn read(&mut self, start: Position, most: usize, yields: bool, codes: &mut Vec<u32>) -> Result<bool> {
        if self.input.position.bytes != start.bytes {
            self.input.seek(start)?;
        }
        let mut reader = Reader { input: &mut self.input, tied: None };
        while codes.len() < most {
            if reader.take_ascii(most - codes.len(), codes) {
                continue;
            }
            if yields && !codes.is_empty() && reader.input.next == reader.input.buffer.len() {
                break;
            }
            let Some((c, length)) = reader.char_at(0)? else { return Ok(true) };
            reader.consume(c, length);
            codes.push(c.into());
        }
        Ok(false)
    }
}

impl lazy::Source for LazyText {
    fn read_next(&mut self, most: usize, codes: &mut Vec<u32>) -> Result<bool> {
        self.failure.take().map_or(Ok(()), Err)?;
        let start = self.end;
        let is_last = match self.read(start, most, self.may_wait, codes) {
            Err(error) if codes.is_empty() => return Err(error),
            // What comes before the bad bytes is good, and the grammar may want no more.
            outcome => outcome.map_err(|error| self.failure = Some(error)).unwrap_or(false),
        };
        self.pieces.push(Piece { start, count: codes.len(), hash: FxBuildHasher.hash_one(&codes) });
        self.end = self.input.position;
        Ok(is_last)
    }

    fn read_again(&mut self, number: usize, codes: &mut Vec<u32>) -> Result<()> {
        let Piece { start, count, hash } = self.pieces[number];
        self.read(start, count, false, codes)?;
        if FxBuildHasher.hash_one(&codes) == hash {
            return Ok(());
        }
        let place = format!("{}:{}", self.input.name, start.line);
        Err(system_error(format!("{place}: the file has changed while a lazy list of its codes is in use")))
    }
}
