//! A trace that waits for a key at each port.

use tllp_runtime::interrupt::INTERRUPTED;
use tllp_runtime::io::{self, StreamId, streams};
use tllp_runtime::{Error, Machine, Result};

/// Waits for a key. Nothing if the terminal has gone.
pub type ReadKey = fn() -> Option<u8>;

const KEYS: &str = "Enter: next step, s: skip this goal, l: show the rest, n: run the rest unseen, a: stop the query";
const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;

#[derive(Clone, Copy)]
enum Pace {
    Stepping,
    /// Nothing is shown below this depth.
    Skipping(usize),
    Showing,
    Hidden,
}

pub struct Stepper {
    read_key: ReadKey,
    pace: Pace,
}

fn write(m: &mut Machine, text: &str) -> Result<()> {
    io::put_text(m, StreamId::ERROR, text)?;
    streams(m).output(StreamId::ERROR).flush()
}

impl Stepper {
    pub fn new(read_key: ReadKey) -> Stepper {
        Stepper { read_key, pace: Pace::Stepping }
    }

    pub fn show(&mut self, m: &mut Machine, line: &str, event: &str, depth: usize) -> Result<()> {
        match self.pace {
            Pace::Hidden => return Ok(()),
            Pace::Skipping(limit) if depth > limit => return Ok(()),
            Pace::Skipping(_) => self.pace = Pace::Stepping,
            Pace::Stepping | Pace::Showing => {}
        }
        if matches!(self.pace, Pace::Showing) || !matches!(event, "call" | "redo" | "exit" | "fail") {
            return write(m, &format!("{line}\n"));
        }
        loop {
            write(m, &format!("{line} ? "))?;
            let key = (self.read_key)();
            write(m, "\n")?;
            self.pace = match key {
                Some(b'\n' | b'\r' | b' ' | b'c') => Pace::Stepping,
                Some(b's') => Pace::Skipping(depth),
                Some(b'l') => Pace::Showing,
                Some(b'n') => Pace::Hidden,
                Some(b'a' | CONTROL_C | CONTROL_D) | None => {
                    // Clean-up handlers run on the way out.
                    self.pace = Pace::Hidden;
                    return Err(Error::halt(INTERRUPTED));
                }
                Some(_) => {
                    write(m, &format!("{KEYS}\n"))?;
                    continue;
                }
            };
            return Ok(());
        }
    }
}
