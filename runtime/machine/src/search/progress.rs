//! When a search shows how far it has come.

use crate::os::status;
use std::time::{Duration, Instant};

/// A search that is done sooner shows nothing.
const QUIET_FOR: Duration = Duration::from_secs(1);
const REDRAWN_EVERY: Duration = Duration::from_millis(200);
const VISITS_PER_LOOK: u64 = 32;

pub struct Progress {
    pub visits: u64,
    started: Instant,
    due: Duration,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { visits: 0, started: Instant::now(), due: QUIET_FOR }
    }

    /// Counts a visit. `describe` says what else there is to show.
    #[inline(always)]
    pub fn visit(&mut self, describe: impl FnOnce() -> String) {
        self.visits += 1;
        if !self.visits.is_multiple_of(VISITS_PER_LOOK)
            || self.due == Duration::MAX
            || self.started.elapsed() < self.due
        {
            return;
        }
        self.due = if status::can_be_shown() {
            let elapsed = self.started.elapsed();
            status::show(&format!("searching: {} visited, {} ({} s)", self.visits, describe(), elapsed.as_secs()));
            elapsed + REDRAWN_EVERY
        } else {
            Duration::MAX
        };
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.due != QUIET_FOR {
            status::clear();
        }
    }
}
