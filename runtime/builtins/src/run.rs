//! Starting a machine, and running a program to its exit status.

use crate::io::{self, streams};
use crate::messages;
use std::io::ErrorKind;
use tllp_machine::os::space;
use tllp_machine::{Driver, Error, Hooks, Machine, Needs};
use tllp_syntax::PredKey;

pub const FAILED: i32 = 1;
pub const UNCAUGHT: i32 = 2;

const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;
pub const MEMORY_LIMITS: std::ops::RangeInclusive<usize> = 1 << 20..=1 << 42;

/// How a run is set up.
pub struct Settings {
    /// In bytes.
    pub memory_limit: usize,
    /// Whether to collect garbage at every opportunity, to test the collector.
    pub stress_collector: bool,
    pub argv: Vec<String>,
}

impl Settings {
    pub fn from_environment(argv: Vec<String>) -> Result<Settings, String> {
        let limit = std::env::var_os("TLLP_MEMORY_LIMIT").filter(|limit| !limit.is_empty());
        let memory_limit = limit.map_or(Ok(DEFAULT_MEMORY_LIMIT), |limit| {
            let limit = limit.to_string_lossy();
            parse_size(&limit).filter(|bytes| MEMORY_LIMITS.contains(bytes)).ok_or_else(|| {
                format!("TLLP_MEMORY_LIMIT is {limit:?}, which is not a size from 1M to 4T, such as 256M or 2G")
            })
        })?;
        Ok(Settings::with_limit(memory_limit, argv))
    }

    pub fn with_limit(memory_limit: usize, argv: Vec<String>) -> Settings {
        let stress_collector = std::env::var_os("TLLP_GC_STRESS").is_some_and(|value| value == "1");
        Settings { memory_limit, stress_collector, argv }
    }

    /// A machine with no program on it yet, for a process of its own. Where address space is short, its limit is lower.
    pub fn start(mut self, mut needs: Needs) -> Result<Driver, String> {
        let (wanted, least) = (self.memory_limit, *MEMORY_LIMITS.start());
        if !space::has_space_for(needs.space(wanted)) {
            needs = needs.on_demand();
            while self.memory_limit >= least && !space::has_space_for(needs.space(self.memory_limit)) {
                self.memory_limit -= self.memory_limit / 32;
            }
        }
        space::fit_allocator_to(self.memory_limit);
        let is_cramped = self.memory_limit < wanted;
        let mut m = (self.memory_limit >= least).then(|| self.start_as_set(needs)).flatten().ok_or_else(|| {
            format!("the program needs {} MB more address space to start; see ulimit -v", needs.space(least) >> 20)
        })?;
        if is_cramped {
            m.note_cramped();
        }
        Ok(m)
    }

    /// The same with this very limit, and nothing changed in the process.
    pub fn start_as_set(self, needs: Needs) -> Option<Driver> {
        let mut m = Driver::new(self.memory_limit, self.stress_collector, needs)?;
        m.set_hooks(Hooks { report: Some(io::report), after_halt: Some(end_captures), ..Hooks::default() });
        m.flags.argv = self.argv;
        Some(m)
    }
}

/// A number of bytes, which may have a unit such as `M`, `MB` or `MiB`.
fn parse_size(text: &str) -> Option<usize> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit = unit.trim_start().trim_end_matches("ib").trim_end_matches('b');
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == unit)?;
    // Parsing it as a float would add that parser's tables to every executable.
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(10).map(f64::from));
    let value = digits.reduce(|value, digit| Some(10.0 * value? + digit?))??;
    let scale = fraction.chars().fold(1.0, |scale, _| 10.0 * scale);
    Some((value * (1u64 << (10 * power)) as f64 / scale) as usize)
}

fn end_captures(m: &mut Machine) {
    loop {
        let current = streams(m).current_output;
        if io::end_capture(m, current).is_none() {
            return;
        }
    }
}

/// Runs the goals, each of which has its description, on the machine that `start` makes. Gives the exit status.
pub fn to_exit(
    argv: Vec<String>,
    startup: &[(PredKey, String)],
    start: impl FnOnce(Settings) -> Result<Driver, String>,
) -> i32 {
    tllp_machine::os::ending::watch();
    let mut driver = match Settings::from_environment(argv).and_then(start) {
        Ok(driver) => driver,
        Err(message) => {
            _ = std::io::Write::write_all(&mut std::io::stderr(), format!("error: {message}\n").as_bytes());
            return UNCAUGHT;
        }
    };
    let status = run_startup(&mut driver, startup);
    // The process is about to end, and freeing a large database would only delay that.
    std::mem::forget(driver);
    status
}

/// Runs a program's start-up goals and then those for its end. Gives the exit status.
#[inline]
pub fn run_startup(driver: &mut Driver, startup: &[(PredKey, String)]) -> i32 {
    let run = |(index, (goal, description)): (usize, &(PredKey, String))| match driver.dialect().is_swi() {
        true if index + 1 < startup.len() => run_leniently(driver, *goal, description).err(),
        _ => run_goal(driver, *goal, description),
    };
    let status = startup.iter().enumerate().find_map(run).unwrap_or(0);
    if driver.predicates().defined(PredKey::system("$at_halt", 1)).is_some() {
        _ = driver.solve(PredKey::system("$run_at_halt", 0));
    }
    finish(driver, status)
}

/// Runs a directive of the `swi` dialect, which only draws a warning if it fails or throws. The error is a halt's status.
pub fn run_leniently(m: &mut Driver, goal: PredKey, description: &str) -> Result<(), i32> {
    let warning = match m.solve(goal) {
        Ok(true) => return Ok(()),
        Ok(false) => format!("{description} failed"),
        Err(error) => describe_uncaught(m, error, description)?,
    };
    io::report(m, &format!("warning: {warning}"));
    Ok(())
}

fn describe_uncaught(m: &mut Machine, error: Error, description: &str) -> Result<String, i32> {
    let ball = error.into_ball(m, None)?;
    let tick = m.blamed_tick().map_or_else(String::new, |tick| format!("\n  at tick {tick}"));
    let line = m.take_blamed_line().map_or_else(String::new, |line| format!("\n  in {line}"));
    Ok(format!("{}{line}{tick}\n  in {description}", messages::describe_ball(m, ball)))
}

/// The exit status, if the program ends with this goal.
fn run_goal(m: &mut Driver, goal: PredKey, description: &str) -> Option<i32> {
    match m.solve(goal) {
        Ok(true) => None,
        Ok(false) => {
            io::report(m, &format!("error: {description} failed"));
            Some(FAILED)
        }
        Err(error) => Some(report_uncaught(m, error, description)),
    }
}

/// Says what went wrong in the goal that is described, and gives the exit status.
pub fn report_uncaught(m: &mut Machine, error: Error, description: &str) -> i32 {
    describe_uncaught(m, error, description).map_or_else(
        |status| status,
        |text| {
            io::report(m, &format!("error: {text}"));
            UNCAUGHT
        },
    )
}

/// Flushes all output. Output that was lost turns a status of 0 into another.
pub fn finish(m: &mut Machine, status: i32) -> i32 {
    match io::flush_all(m) {
        Ok(()) => status,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            if status == 0 {
                io::CLOSED_PIPE_STATUS
            } else {
                status
            }
        }
        Err(error) => {
            io::report(m, &format!("error: {error}"));
            if status == 0 { UNCAUGHT } else { status }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["64M", "64 MiB", "1.5g", "2048kb", "1048576", "64X", "", "-1G"].map(parse_size);
        assert_eq!(
            sizes,
            [Some(64 << 20), Some(64 << 20), Some(3 << 29), Some(2 << 20), Some(1 << 20), None, None, None]
        );
    }
}
