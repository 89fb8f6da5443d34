//! Running a function at a deadline, at the next place where the program can be interrupted.

use super::Machine;
use super::bookkeeping::Ring;
use crate::memory::Addr;
use crate::os::interrupt;
use crate::os::timer::Timer;
use crate::{Error, Result};
use std::time::{Duration, Instant};

crate::extension!(Timer);

impl Machine {
    /// Replaces the deadline.
    pub fn set_alarm(&mut self, deadline: Option<Instant>, ring: Ring) -> Result<()> {
        self.control.alarm = deadline.map(|deadline| (deadline, ring));
        let heap_limit = &raw mut self.heap_limit;
        self.extension_mut::<Timer>().set(deadline, heap_limit).map_err(|_| {
            Error::formal("resource_error", &["threads"], None).with_message("a time limit needs a thread of its own")
        })
    }

    /// A clean-up handler is not interrupted, nor is an exception on its way.
    fn next_alarm(&self) -> Option<(Instant, Ring)> {
        self.control.alarm.filter(|_| self.control.nesting == 0 && self.control.pending.is_none())
    }

    /// Rings if that is due, keeping this many argument registers.
    #[cold]
    pub(crate) fn heed_alarm(&mut self, registers: usize) -> Result<()> {
        let alarm = self.next_alarm().filter(|(deadline, _)| *deadline <= Instant::now());
        let Some((_, ring)) = alarm else { return Ok(()) };
        let saved = self.x(0).words(registers).to_vec();
        ring(self).map(|()| self.x(0).copy_from(Addr::of(&saved), registers))
    }

    /// Waits, and heeds alarms and Ctrl-C.
    pub fn sleep(&mut self, duration: Duration) -> Result<()> {
        let start = Instant::now();
        while let Some(left) = duration.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) {
            let alarm = self.next_alarm();
            interrupt::sleep(alarm.map_or(left, |(deadline, _)| left.min(deadline - Instant::now())))?;
            self.heed_alarm(0)?;
        }
        Ok(())
    }
}
