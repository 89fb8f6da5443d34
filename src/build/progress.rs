//! One line on the terminal that says what a slow build is doing.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A build that is done sooner shows nothing.
const QUIET_FOR: Duration = Duration::from_secs(1);
const REDRAWN_EVERY: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

enum Event {
    Stage(&'static str),
    Count(usize, usize),
}

/// Dropping it clears the line.
pub struct Progress(Option<(Sender<Event>, JoinHandle<()>)>);

impl Progress {
    /// Nothing is shown before the first stage, so diagnostics may be printed until then.
    pub fn new() -> Progress {
        if !std::io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
            return Progress(None);
        }
        let ((sender, events), started) = (mpsc::channel(), Instant::now());
        let show = move || {
            let (mut stage, mut count, mut due) = (None, String::new(), started + QUIET_FOR);
            let mut is_shown = false;
            loop {
                match events.recv_timeout(REDRAWN_EVERY) {
                    Ok(Event::Stage(name)) => (stage, count) = (Some(name), String::new()),
                    Ok(Event::Count(done, all)) => count = format!(" {done}/{all}"),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                if let Some(stage) = stage.filter(|_| Instant::now() >= due) {
                    crate::complain(&format!("{CLEAR_LINE}{stage}{count} ({} s)", started.elapsed().as_secs()));
                    (is_shown, due) = (true, Instant::now() + REDRAWN_EVERY);
                }
            }
            if is_shown {
                crate::complain(CLEAR_LINE);
            }
        };
        Progress(std::thread::Builder::new().spawn(show).ok().map(|thread| (sender, thread)))
    }

    fn send(&self, event: Event) {
        if let Some((sender, _)) = &self.0 {
            _ = sender.send(event);
        }
    }

    pub fn stage(&self, name: &'static str) {
        self.send(Event::Stage(name));
    }

    pub fn count(&self, done: usize, all: usize) {
        self.send(Event::Count(done, all));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}
