//! Paths as the protocol names them.

use crate::load::eventual_path;
use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The canonical path. A buffer that is no file gets a path at which none can be.
pub fn path_of(Uri(uri): &Uri) -> PathBuf {
    let local = ["file://localhost/", "file:///", "file:/"].iter().find_map(|start| uri.strip_prefix(start));
    match local {
        Some(rest) => eventual_path(&Path::new("/").join(OsString::from_vec(percent_decode_str(rest).collect()))),
        None => Path::new("/dev/null").join(uri.replace('/', "%2F")),
    }
}

pub fn uri_of(path: &Path) -> Uri {
    Uri(format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)))
}
