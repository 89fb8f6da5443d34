//! Running a command of the shell.
//!
//! Every pointer that goes to the C library is to a local that outlives the call, and each list ends in a null.
#![allow(unsafe_code, reason = "Rust's own way would make executables need the newest glibc of the machine that links")]

use std::ffi::{CString, OsString, c_char};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStringExt;

fn c_string(text: OsString) -> io::Result<CString> {
    CString::new(text.into_vec()).map_err(|_| io::Error::new(ErrorKind::InvalidInput, "the text has a NUL character"))
}

/// The status as a shell gives it. Each of the variables is `name=value`.
pub fn run(command: OsString, variables: Vec<OsString>) -> io::Result<i32> {
    let (command, variables) =
        (c_string(command)?, variables.into_iter().map(c_string).collect::<io::Result<Vec<_>>>()?);
    let arguments = [c"/bin/sh".as_ptr(), c"-c".as_ptr(), command.as_ptr(), std::ptr::null()];
    let environment: Vec<*const c_char> =
        variables.iter().map(|text| text.as_ptr()).chain([std::ptr::null()]).collect();
    let (mut child, mut status) = (0, 0);
    // SAFETY: the module's invariant. All zeros are a set of signals.
    unsafe {
        let (mut attributes, mut restored) = std::mem::zeroed();
        libc::posix_spawnattr_init(&mut attributes);
        // This process ignores it, and commands count on it.
        libc::sigaddset(&mut restored, libc::SIGPIPE);
        libc::posix_spawnattr_setsigdefault(&mut attributes, &restored);
        libc::posix_spawnattr_setflags(&mut attributes, libc::POSIX_SPAWN_SETSIGDEF as libc::c_short);
        let (path, arguments, environment) = (arguments[0], arguments.as_ptr().cast(), environment.as_ptr().cast());
        let failure = libc::posix_spawn(&mut child, path, std::ptr::null(), &attributes, arguments, environment);
        libc::posix_spawnattr_destroy(&mut attributes);
        if failure != 0 {
            return Err(io::Error::from_raw_os_error(failure));
        }
        while libc::waitpid(child, &mut status, 0) == -1 {
            let error = io::Error::last_os_error();
            if error.kind() != ErrorKind::Interrupted {
                return Err(error);
            }
        }
    }
    Ok(if libc::WIFSIGNALED(status) { 128 + libc::WTERMSIG(status) } else { libc::WEXITSTATUS(status) })
}
