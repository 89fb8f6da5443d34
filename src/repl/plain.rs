//! Lines from a terminal that edits them itself.

use super::screen;
use nix::errno::Errno;
use rustyline::error::ReadlineError;
use std::io::ErrorKind;
use tllp_runtime::{Driver, interrupt};

#[derive(Default)]
pub struct PlainLines {
    /// What has been read and not given out.
    typed: Vec<u8>,
}

impl PlainLines {
    /// Ends in the same ways as the line editor does.
    pub fn read(&mut self, m: &mut Driver, prompt: &str) -> rustyline::Result<String> {
        let line = m.interruptible(|_| {
            screen::show(prompt);
            self.next_line()
        });
        if matches!(line, Err(ReadlineError::Interrupted | ReadlineError::Eof)) {
            screen::show("\n");
        }
        String::from_utf8(line?).map_err(|_| ReadlineError::Io(ErrorKind::InvalidData.into()))
    }

    fn next_line(&mut self) -> rustyline::Result<Vec<u8>> {
        let (mut chunk, mut before_wait) = ([0; 4096], 0);
        loop {
            // The terminal drops what was typed before a Ctrl-C, so what has just been read came after it.
            if interrupt::poll().is_err() {
                self.typed.drain(..before_wait);
                return Err(ReadlineError::Interrupted);
            }
            if let Some(end) = self.typed.iter().position(|byte| *byte == b'\n') {
                return Ok(self.typed.drain(..=end).take(end).collect());
            }
            before_wait = self.typed.len();
            match nix::unistd::read(std::io::stdin(), &mut chunk) {
                Ok(0) if self.typed.is_empty() => return Err(ReadlineError::Eof),
                Ok(0) => self.typed.push(b'\n'),
                Ok(count) => self.typed.extend_from_slice(&chunk[..count]),
                Err(Errno::EINTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}
