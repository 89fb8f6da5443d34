//! The functions of a program that is itself a shared object.
//!
//! The system's loader binds a name to the first definition in the whole process, and takes two shared objects with one file
//! name for the same. So each function is looked up again, in the libraries that the build was given.
#![allow(unsafe_code, reason = "it asks the system's loader")]

use super::linked::{CHOSEN, linked_address};
use super::loading::{address_in, open};
use std::ffi::{CStr, OsStr, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// A file beside the shared object. It has the names of the program's functions in their order, an empty name, and the paths of
/// the shared objects. A zero byte ends each.
pub const C_NAMES_FILE: &str = "_c_names";

/// The loaded file that holds the address.
fn file_of(address: usize) -> Option<PathBuf> {
    // SAFETY: zeros are a valid answer to overwrite, and a name that it gives is a C string.
    unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        let is_known = libc::dladdr(address as *const c_void, &mut found) != 0 && !found.dli_fname.is_null();
        is_known.then(|| OsStr::from_bytes(CStr::from_ptr(found.dli_fname).to_bytes()).into())
    }
}

/// Comes before the program starts. Whatever cannot be found stays as the loader has bound it.
pub fn rebind() {
    let Some(own) = file_of(rebind as *const () as usize) else { return };
    let listing = std::fs::read(own.with_file_name(C_NAMES_FILE)).unwrap_or_default();
    let mut items = listing.split(|byte| *byte == 0);
    let names = Vec::from_iter(items.by_ref().take_while(|name| !name.is_empty()));
    if names.is_empty() {
        return;
    }
    let paths = items.filter(|path| !path.is_empty()).map(|path| Path::new(OsStr::from_bytes(path)));
    let load = |path: &Path| open(&own.with_file_name(path.file_name()?)).or_else(|_| open(path)).ok();
    // Its own handle leads to the libraries of `-l`, ahead of the C library.
    let handles = Vec::from_iter(paths.filter_map(load).chain(open(&own)));
    let choose = |(position, name): (usize, &&[u8])| {
        // SAFETY: the build wrote the file together with the program.
        let linked = unsafe { linked_address(position) };
        address_in(&handles, name).filter(|_| file_of(linked).as_ref() != Some(&own)).unwrap_or(linked)
    };
    _ = CHOSEN.set(names.iter().enumerate().map(choose).collect());
}
