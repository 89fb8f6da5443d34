//! Sharing standard input with a host, which may read it through `stdin` or through its descriptor.
//!
//! Bytes are given out one at a time, first those that `stdin` holds. A file is read through `stdin`, and is then put back
//! to the first byte that was not used. Anything else is read past the stream, which would read ahead: a pipe by way of a
//! copy, so that only what is used leaves it, and a terminal or a socket byte by byte.
//!
//! Every pointer that goes to the C library is to a slice, or is its own `stdin` as it is at that moment.
#![allow(unsafe_code, reason = "C's streams have no safe interface")]

use libc::c_int;
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsRawFd;

const COPIED_BYTES: usize = 1 << 13;

unsafe extern "C" {
    static mut stdin: *mut libc::FILE;
}

/// What `stdin` holds.
struct Held {
    bytes: usize,
    /// It is reading what `ungetc` gave it, which a seek would drop.
    is_pushed_back: bool,
}

#[cfg(target_env = "gnu")]
fn held() -> Held {
    /// The start of glibc's `FILE`, which its headers show and its macros read.
    #[repr(C)]
    struct Stream {
        flags: c_int,
        read_next: usize,
        read_end: usize,
        _others: [usize; 6],
        saved_start: usize,
        _backup_start: usize,
        saved_end: usize,
    }
    unsafe extern "C" {
        fn flockfile(stream: *mut libc::FILE);
        fn funlockfile(stream: *mut libc::FILE);
    }
    const IN_BACKUP: c_int = 0x100;
    // SAFETY: the layout is part of glibc's binary interface, and the lock keeps other threads away.
    let stream = unsafe {
        flockfile(stdin);
        let copy = stdin.cast::<Stream>().read();
        funlockfile(stdin);
        copy
    };
    let is_pushed_back = stream.flags & IN_BACKUP != 0;
    let behind = if is_pushed_back { stream.saved_end - stream.saved_start } else { 0 };
    Held { bytes: stream.read_end - stream.read_next + behind, is_pushed_back }
}

#[cfg(not(target_env = "gnu"))]
fn held() -> Held {
    unsafe extern "C" {
        fn __freadahead(stream: *mut libc::FILE) -> usize;
    }
    // SAFETY: the module's invariant.
    Held { bytes: unsafe { __freadahead(stdin) }, is_pushed_back: false }
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    File,
    /// Or a terminal or a socket, with its descriptor.
    Pipe(c_int),
    Memory,
}

fn read(descriptor: c_int, bytes: &mut [u8]) -> io::Result<usize> {
    // SAFETY: the pointer and the length are a slice's.
    let count = unsafe { libc::read(descriptor, bytes.as_mut_ptr().cast(), bytes.len()) };
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}

/// Waits for bytes in a pipe, and leaves them there. There are none at its end.
fn copy_of(descriptor: c_int) -> io::Result<Vec<u8>> {
    let (mut reader, writer) = io::pipe()?;
    // SAFETY: the call touches no memory.
    let count = unsafe { libc::tee(descriptor, writer.as_raw_fd(), COPIED_BYTES, 0) };
    let mut copy = vec![0; usize::try_from(count).map_err(|_| io::Error::last_os_error())?];
    reader.read_exact(&mut copy).map(|()| copy)
}

/// It remembers nothing once the host has had its turn, since the host may replace the stream.
#[derive(Default)]
pub struct HostInput {
    origin: Option<Origin>,
    /// The first bytes of the pipe, and how many of them have been given out.
    copy: Vec<u8>,
    given: usize,
    cannot_copy: bool,
}

impl HostInput {
    fn origin(&mut self) -> Origin {
        // SAFETY: the module's invariant.
        *self.origin.get_or_insert_with(|| match unsafe { libc::fileno(stdin) } {
            ..0 => Origin::Memory,
            // SAFETY: this moves nothing.
            descriptor if unsafe { libc::lseek(descriptor, 0, libc::SEEK_CUR) } < 0 => Origin::Pipe(descriptor),
            _ => Origin::File,
        })
    }

    /// The descriptor, if the next byte is to be read past the stream.
    fn bare_pipe(&mut self) -> Option<c_int> {
        if let Origin::Pipe(descriptor) = self.origin() { (held().bytes == 0).then_some(descriptor) } else { None }
    }

    /// Whether the next byte may have yet to be sent.
    pub fn may_wait(&mut self) -> bool {
        self.given == self.copy.len() && self.bare_pipe().is_some()
    }

    /// Takes the first bytes of the copy out of the pipe, and forgets the copy.
    fn take_from_pipe(&mut self, descriptor: c_int, mut count: usize) {
        while count > 0 {
            match read(descriptor, &mut self.copy[..count]) {
                Ok(taken @ 1..) => count -= taken,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        (self.copy, self.given) = (Vec::new(), 0);
    }

    fn next_of_copy(&mut self) -> Option<u8> {
        self.copy.get(self.given).copied().inspect(|_| self.given += 1)
    }

    fn next_of_pipe(&mut self, descriptor: c_int) -> io::Result<Option<u8>> {
        self.take_from_pipe(descriptor, self.given);
        if !self.cannot_copy {
            match copy_of(descriptor) {
                Ok(copy) => {
                    self.copy = copy;
                    return Ok(self.next_of_copy());
                }
                Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {
                    return Err(error);
                }
                Err(_) => self.cannot_copy = true,
            }
        }
        let mut byte = [0];
        read(descriptor, &mut byte).map(|count| (count > 0).then_some(byte[0]))
    }

    pub fn next_byte(&mut self) -> io::Result<Option<u8>> {
        if let Some(byte) = self.next_of_copy() {
            return Ok(Some(byte));
        }
        if let Some(descriptor) = self.bare_pipe() {
            return self.next_of_pipe(descriptor);
        }
        // SAFETY: the module's invariant.
        unsafe {
            // An end that was met earlier may be that of another file.
            if libc::feof(stdin) != 0 {
                libc::clearerr(stdin);
            }
            match u8::try_from(libc::fgetc(stdin)) {
                Err(_) if libc::feof(stdin) == 0 => Err(io::Error::last_os_error()),
                byte => Ok(byte.ok()),
            }
        }
    }

    /// Gives the host its turn, starting with the bytes that were only looked at.
    pub fn give_back(&mut self, mut unused: &[u8]) {
        let Some(origin) = self.origin.take() else { return };
        if let Origin::Pipe(descriptor) = origin {
            let left_in_pipe = unused.len().min(self.given);
            unused = &unused[..unused.len() - left_in_pipe];
            self.take_from_pipe(descriptor, self.given - left_in_pipe);
            self.cannot_copy = false;
        }
        let can_seek = origin == Origin::File && !held().is_pushed_back;
        // SAFETY: the module's invariant.
        unsafe {
            if can_seek && libc::fseek(stdin, -(unused.len() as libc::c_long), libc::SEEK_CUR) == 0 {
                libc::fflush(stdin);
            } else {
                unused.iter().rev().for_each(|byte| _ = libc::ungetc((*byte).into(), stdin));
            }
        }
    }
}
