//! Sharing standard input with a host, which may read it through `stdin` or through its descriptor.
//!
//! Bytes are taken one at a time, first those that `stdin` holds. A file is read through `stdin`, and is then put back to
//! the first byte that was not used. A pipe or a terminal cannot be, so it is read past the stream, which would read ahead.
//!
//! Every pointer that goes to the C library is to a local, or is its own `stdin` as it is at that moment.
#![allow(unsafe_code, reason = "C's streams have no safe interface")]

use libc::c_int;
use std::io;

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

/// It remembers nothing once the host has had its turn, since the host may replace the stream.
#[derive(Default)]
pub struct HostInput {
    origin: Option<Origin>,
    /// How many bytes are known to be in the pipe.
    arrived: c_int,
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

    /// Whether the next byte has yet to be sent.
    pub fn may_wait(&mut self) -> bool {
        let Some(descriptor) = self.bare_pipe().filter(|_| self.arrived <= 0) else { return false };
        // SAFETY: the request stores one integer.
        unsafe { libc::ioctl(descriptor, libc::FIONREAD, &mut self.arrived) };
        self.arrived <= 0
    }

    pub fn next_byte(&mut self) -> io::Result<Option<u8>> {
        if let Some(descriptor) = self.bare_pipe() {
            let mut byte = 0u8;
            self.arrived = (self.arrived - 1).max(0);
            // SAFETY: the pointer is to one byte.
            return match unsafe { libc::read(descriptor, (&raw mut byte).cast(), 1) } {
                -1 => Err(io::Error::last_os_error()),
                count => Ok((count > 0).then_some(byte)),
            };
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
    pub fn give_back(&mut self, unused: &[u8]) {
        let Some(origin) = std::mem::take(self).origin else { return };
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
