//! A note on the terminal that says how a long task is going.
//!
//! It is drawn to the right of the cursor, which stays where it is, and goes before any other output. So it covers nothing.

use std::io::{IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

const CLEAR: &str = "\x1b[K";

static IS_SHOWN: AtomicBool = AtomicBool::new(false);

pub fn can_be_shown() -> bool {
    std::io::stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        && !super::host::is_present()
}

pub fn show(text: &str) {
    // Saves the cursor and turns wrapping off, and then the reverse.
    _ = std::io::stderr().write_all(format!("\x1b7\x1b[?7l{CLEAR}{text}\x1b[?7h\x1b8").as_bytes());
    IS_SHOWN.store(true, Relaxed);
}

#[inline]
pub fn clear() {
    if IS_SHOWN.load(Relaxed) {
        IS_SHOWN.store(false, Relaxed);
        // A signal's handler comes here too, so no lock may be taken.
        _ = super::descriptors::write(libc::STDERR_FILENO, CLEAR.as_bytes());
    }
}
