//! The terminal that queries are typed at, which standard output need not be.

use nix::sys::termios::{self, SetArg};
use nix::unistd;
use rustyline::Behavior;
use std::fs::File;
use std::io::{IsTerminal, Write, stdin};

/// The line editor takes these for terminals that it cannot steer, and then prompts on standard output.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];
const END_BRACKETED_PASTE: &str = "\x1b[?2004l";

/// Shows text on the terminal. A prompt that cannot be shown is no reason to stop.
pub fn show(text: &str) {
    // A terminal is nearly always open both ways.
    if unistd::write(stdin(), text.as_bytes()).is_err()
        && let Ok(mut terminal) = File::options().write(true).open("/dev/stdin")
    {
        _ = terminal.write_all(text.as_bytes());
    }
}

/// How the line editor reaches the terminal, if it can.
pub fn editor_behaviour() -> Option<Behavior> {
    let name = std::env::var("TERM").unwrap_or_default();
    if PLAIN_TERMINALS.iter().any(|plain| plain.eq_ignore_ascii_case(&name)) {
        return None;
    }
    if std::io::stdout().is_terminal() {
        return Some(Behavior::Stdio);
    }
    // Its only other way is the controlling terminal.
    let is_controlling = termios::tcgetsid(stdin()).is_ok_and(|session| unistd::getsid(None) == Ok(session));
    (is_controlling && File::options().read(true).write(true).open("/dev/tty").is_ok()).then_some(Behavior::PreferTerm)
}

/// What puts the terminal back as it is now, if the top level is ended while it waits for a key.
pub fn restorer(has_editor: bool) -> impl FnOnce() + Send {
    let usual = termios::tcgetattr(stdin()).ok();
    move || {
        // From the background, the change would stop the process.
        let is_behind = unistd::tcgetpgrp(stdin()).is_ok_and(|front| front != unistd::getpgrp());
        if let Some(usual) =
            usual.filter(|usual| !is_behind && termios::tcgetattr(stdin()).is_ok_and(|now| now != *usual))
        {
            _ = termios::tcsetattr(stdin(), SetArg::TCSANOW, &usual);
            show(if has_editor { END_BRACKETED_PASTE } else { "" });
        }
    }
}
