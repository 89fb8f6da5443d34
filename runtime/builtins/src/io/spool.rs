//! A pipe that can be read again: what has come through it is kept, first in memory and then in a file without a name.

use super::input::Rereadable;
use super::reason;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::{FileExt, OpenOptionsExt};

/// The most that stays in memory.
pub const MOST_RECENT: usize = 1 << 17;

pub struct Spool {
    /// Until its end.
    pipe: Option<Box<dyn Read + Send>>,
    /// The offset of the file's first byte.
    start: u64,
    file: Option<File>,
    /// The bytes that follow the file's, and their offset.
    recent: Vec<u8>,
    recent_start: u64,
}

fn nameless_file() -> io::Result<File> {
    let mut attempt = 0;
    loop {
        let path = std::env::temp_dir().join(format!("tllp_input_{}_{attempt}", std::process::id()));
        match File::options().read(true).write(true).create_new(true).mode(0o600).open(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            opened => return opened.and_then(|file| fs::remove_file(path).map(|()| file)),
        }
    }
}

impl Spool {
    /// `taken` has come through the pipe already, and is at the offset `start`.
    pub fn new(pipe: Option<Box<dyn Read + Send>>, taken: Vec<u8>, start: u64) -> Spool {
        Spool { pipe, start, file: None, recent: taken, recent_start: start }
    }

    fn write_out(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(nameless_file, Ok)?;
        self.file.insert(file).write_all_at(&self.recent, self.recent_start - self.start)?;
        self.recent_start += self.recent.len() as u64;
        self.recent.clear();
        Ok(())
    }
}

impl Rereadable for Spool {
    fn read_from(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(file) = self.file.as_ref().filter(|_| offset < self.recent_start) {
            return file.read_at(buffer, offset - self.start);
        }
        if let Some(mut known @ [_, ..]) = self.recent.get((offset - self.recent_start) as usize..) {
            return known.read(buffer);
        }
        if self.recent.len() + buffer.len() > MOST_RECENT && self.pipe.is_some() {
            self.write_out().map_err(|error| {
                let folder = std::env::temp_dir();
                io::Error::other(format!("no copy can be kept in {}: {}; set TMPDIR", folder.display(), reason(&error)))
            })?;
        }
        let count = self.pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(buffer))?;
        self.recent.extend_from_slice(&buffer[..count]);
        self.pipe.take_if(|_| count == 0);
        Ok(count)
    }
}
