//! Bytes on their way to a descriptor, kept so that a signal's handler can write them out at any moment.
//!
//! The buffer moves or shrinks only inside `hold`. Elsewhere bytes are stored first, and counted afterwards.
#![allow(unsafe_code, reason = "a vector would check its room a second time, in a call that is not put in line")]

use super::descriptors::write_some;
use super::ending::{Unwritten, hold};
use super::{host, status};
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, RawFd};
use std::sync::Arc;

pub enum Sink {
    StandardOutput,
    StandardError,
    File(File),
    /// The bytes stay in the buffer.
    Memory,
}

impl Sink {
    fn descriptor(&self) -> Option<RawFd> {
        match self {
            Sink::StandardOutput => Some(libc::STDOUT_FILENO),
            Sink::StandardError => Some(libc::STDERR_FILENO),
            Sink::File(file) => Some(file.as_raw_fd()),
            Sink::Memory => None,
        }
    }
}

pub struct Outlet {
    sink: Sink,
    bytes: Vec<u8>,
    /// There is none for memory, or where no signal is watched.
    unwritten: Option<Arc<Unwritten>>,
}

impl Outlet {
    pub fn new(sink: Sink) -> Outlet {
        Outlet { unwritten: sink.descriptor().and_then(Unwritten::list), sink, bytes: Vec::new() }
    }

    pub fn sink(&self) -> &Sink {
        &self.sink
    }

    #[inline(always)]
    pub fn buffered(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        if self.bytes.len() == self.bytes.capacity() {
            self.reserve(1);
        }
        self.bytes.push(byte);
        self.publish();
    }

    /// A signal finds all of these bytes or none.
    #[inline(always)]
    pub fn append(&mut self, bytes: &[u8]) {
        if self.bytes.capacity() - self.bytes.len() < bytes.len() {
            self.reserve(bytes.len());
        }
        let length = self.bytes.len();
        self.bytes.spare_capacity_mut()[..bytes.len()].write_copy_of_slice(bytes);
        // SAFETY: the bytes up to there have just been stored.
        unsafe { self.bytes.set_len(length + bytes.len()) };
        self.publish();
    }

    #[inline(always)]
    fn publish(&self) {
        if let Some(unwritten) = &self.unwritten {
            unwritten.grow_to(self.bytes.len());
        }
    }

    #[cold]
    fn reserve(&mut self, more: usize) {
        self.edit(|bytes| bytes.reserve(more));
    }

    /// A signal finds the buffer as it was before the change, or as it is after.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        self.step(|bytes| (change(bytes), 0))
    }

    /// `work` also gives the position of the first byte that is not yet written.
    fn step<T>(&mut self, work: impl FnOnce(&mut Vec<u8>) -> (T, usize)) -> T {
        let Some(unwritten) = &self.unwritten else { return work(&mut self.bytes).0 };
        hold(|| {
            let (result, written) = work(&mut self.bytes);
            unwritten.set(&self.bytes[written..]);
            result
        })
    }

    /// Empties the buffer, also if the write fails, and frees what it has beyond `kept_capacity`.
    pub fn write_out(&mut self, kept_capacity: usize) -> io::Result<()> {
        let Some(own) = self.sink.descriptor().filter(|_| !self.bytes.is_empty()) else { return Ok(()) };
        let _writing = host::Writing::start();
        let is_standard = !matches!(self.sink, Sink::File(_));
        if is_standard {
            status::clear();
        }
        let outcome = match host::present().filter(|_| is_standard) {
            Some(host) => (host.write)(own, &self.bytes),
            None => self.write_all(own),
        };
        self.edit(|bytes| {
            bytes.clear();
            bytes.shrink_to(kept_capacity);
        });
        match outcome {
            // Closing standard error is a way to silence it.
            Err(error) if matches!(self.sink, Sink::StandardError) && error.raw_os_error() == Some(libc::EBADF) => {
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn write_all(&mut self, descriptor: RawFd) -> io::Result<()> {
        let mut written = 0;
        while written < self.bytes.len() {
            self.step(|bytes| (write_some(descriptor, &bytes[written..]).map(|count| written += count), written))?;
        }
        Ok(())
    }
}

impl Drop for Outlet {
    fn drop(&mut self) {
        if let Some(unwritten) = &self.unwritten {
            unwritten.unlist();
        }
    }
}
