//! Finds the source line at which an exception arose.
//!
//! An instruction of the program's own code gives its line once it has thrown. An error in the library or in a clause
//! that is data belongs to the nearest call that led there, which the continuations tell.

use crate::{Machine, Site};
use tllp_abi::site::code;
use tllp_abi::{Line, environment, status};

/// The search for a line gives up after this many environments.
const MOST_ENVIRONMENTS: usize = 1000;

impl Machine {
    /// The line of the innermost call that the program's own code is waiting for.
    pub(super) fn calling_line(&self) -> Line {
        let previous = |e| Some(crate::memory::Addr::get(e - environment::PREVIOUS).as_raw());
        let environments =
            std::iter::successors(Some(self.e), |e| (*e > self.areas.stack).then_some(*e).and_then(previous));
        let saved =
            environments.take_while(|e| *e > self.areas.stack).map(|e| Site::stored_at(e - environment::CONTINUATION));
        // The library comes back to one continuation from many goals, so a note under such a one may be out of date.
        let is_own = |site: &Site| site.line() != Line::NONE || site.code() == code::SUCCEEDED;
        let line =
            |site: Site| if site == self.noted_continuation { Line(self.noted_line as u32) } else { site.line() };
        let mut lines = [self.cp].into_iter().chain(saved).take(MOST_ENVIRONMENTS).filter(is_own).map(line);
        lines.find(|line| *line != Line::NONE).unwrap_or_default()
    }

    /// The exception that has just been thrown comes from this line.
    #[cold]
    pub(crate) fn blame(&mut self, line: Line) {
        if line != Line::NONE {
            self.control.blame = line;
        }
    }

    /// Passes on the status of an instruction at this line.
    #[inline(always)]
    pub(crate) fn at_line(&mut self, line: u64, status: u64) -> u64 {
        if status == status::THREW {
            self.blame(Line(line as u32));
        }
        status
    }

    /// The line of the latest exception, such as `area/2 at shapes.pl:7`, once for each.
    pub fn take_blamed_line(&mut self) -> Option<String> {
        std::mem::take(&mut self.control.blame).text(&self.program.lines).map(str::to_owned)
    }
}
