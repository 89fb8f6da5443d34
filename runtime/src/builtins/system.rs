//! The process: its environment, its clocks, its memory and its messages.

use super::char_io::evaluated;
use super::{Group, det, expect, format};
use crate::io::{StreamId, reason, system_error};
use crate::memory::WORD_BYTES;
use crate::{Error, Machine, Result, Word, messages, text, write};
use rustix::time::{ClockId, clock_gettime};
use std::os::unix::process::ExitStatusExt;
use std::time::{Duration, Instant, SystemTime};
use tllp_frontend::{Atom, atom};

pub static GROUP: Group = Group {
    title: "The system",
    rows: &[
        det("getenv(Name, Value)", getenv, "The value of an environment variable. Fails if it has none."),
        det("setenv(Name, Value)", setenv, "Sets an environment variable for getenv/2 and shell/1,2."),
        det("unsetenv(Name)", setenv, "Removes an environment variable for getenv/2 and shell/1,2."),
        det("shell(Command)", shell, "Runs a command with /bin/sh. Fails unless its status is 0."),
        det("shell(Command, Status:int)", shell, "Runs a command with /bin/sh, and gives its status."),
        det("get_time(Seconds:float)", get_time, "The time since 1970."),
        det("$elapsed(Milliseconds:int)", elapsed, "The time since the program started."),
        det("sleep(Seconds)", sleep, "Waits."),
        det(
            "statistics(Key:atom, Value)",
            statistics,
            "Milliseconds as [Total, SinceLast]: runtime, cpu_time, user_time, system_time, walltime. Seconds: \
             real_time (a pair), cputime, process_cputime. Bytes as [Used, Free]: memory, global_stack, local_stack, \
             trail_stack; and alone: globalused, localused, trailused, stack, stack_limit. Also atoms, \
             and garbage_collection as [Count, BytesFreed, Milliseconds, BytesFree].",
        ),
        det(
            "print_message(Kind, Message)",
            print_message,
            "Writes an error or a warning to standard error: an error term, or format(Format, Arguments). Other \
             kinds are silent.",
        ),
    ],
};

/// What the built-ins of this file remember.
pub struct Process {
    started: Instant,
    /// Changes to the environment. Changing the real one is not safe in Rust.
    environment: Vec<(String, Option<String>)>,
    /// The last reading of each clock that also reports the time since then.
    readings: Vec<(Atom, i64)>,
}

impl Default for Process {
    fn default() -> Process {
        Process { started: Instant::now(), environment: Vec::new(), readings: Vec::new() }
    }
}

fn getenv(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = text::of_any(args[0])?;
    let value = match m.process.environment.iter().find(|(changed, _)| *changed == name) {
        Some((_, value)) => value.clone(),
        None => std::env::var_os(&*name).map(|value| value.to_string_lossy().into_owned()),
    };
    value.map_or(Ok(false), |value| m.unify_text(args[1], &value))
}

fn setenv(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, value) = (text::of_any(args[0])?, args.get(1).map(|value| text::of_any(*value)).transpose()?);
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(Error::domain("variable_name", args[0]));
    }
    m.process.environment.retain(|(changed, _)| *changed != name);
    m.process.environment.push((name.into(), value.map(String::from)));
    Ok(true)
}

fn shell(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut command = std::process::Command::new("/bin/sh");
    command.arg("-c").arg(&*text::of_any(args[0])?);
    for (name, value) in &m.process.environment {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    m.streams.flush_all();
    let status = command.status().map_err(|error| system_error(format!("cannot run /bin/sh: {}", reason(&error))))?;
    let code = status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1);
    Ok(m.unify(args.get(1).copied().unwrap_or(Word::ZERO), Word::int(code.into())))
}

fn since_1970() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}

fn get_time(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let now = m.float(since_1970().as_secs_f64());
    Ok(m.unify(args[0], now))
}

fn elapsed(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(m.unify(args[0], Word::int(m.process.started.elapsed().as_millis() as i64)))
}

fn sleep(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let time = evaluated(m, args[0])?;
    let seconds = time.as_float().map_or_else(|| expect::integer(time).map(|whole| whole as f64), Ok)?;
    m.streams.output(StreamId::OUTPUT).flush()?;
    crate::abi::interrupt::sleep(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))?;
    Ok(true)
}

fn with_interval(m: &mut Machine, key: Atom, now: i64, first: i64) -> Result<Word> {
    let readings = &mut m.process.readings;
    let last = readings.iter().position(|(clock, _)| *clock == key).map_or(first, |index| readings.remove(index).1);
    readings.push((key, now));
    m.list(&[Word::int(now), Word::int(now - last)])
}

fn statistics(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = expect::atom(args[0])?;
    let bytes = |words: usize| Word::int((words * WORD_BYTES) as i64);
    let (heap, trail) = (m.h.words_above(m.areas.heap), m.tr.words_above(m.areas.trail));
    let stack = m.e.max(m.b).words_above(m.areas.stack);
    let (free, elapsed) = (bytes(m.words_left()), m.process.started.elapsed());
    let value = match key.name() {
        "runtime" | "cpu_time" | "user_time" => with_interval(m, key, processor_time().as_millis() as i64, 0)?,
        // The processor's time is not divided between the program and the kernel.
        "system_time" => with_interval(m, key, 0, 0)?,
        "walltime" => with_interval(m, key, elapsed.as_millis() as i64, 0)?,
        "real_time" => {
            let now = since_1970();
            with_interval(m, key, now.as_secs() as i64, now.saturating_sub(elapsed).as_secs() as i64)?
        }
        "cputime" | "process_cputime" => m.float(processor_time().as_secs_f64()),
        "memory" => m.list(&[bytes(heap + trail + m.words_beside_heap()), free])?,
        "global_stack" | "heap" => m.list(&[bytes(heap), free])?,
        "local_stack" => m.list(&[bytes(stack), free])?,
        "trail_stack" | "trail" => m.list(&[bytes(trail), free])?,
        "globalused" => bytes(heap),
        "localused" => bytes(stack),
        "trailused" => bytes(trail),
        "stack" => bytes(heap + stack + trail),
        "stack_limit" => bytes(m.areas.limit),
        "atoms" => Word::int(Atom::count() as i64),
        "garbage_collection" => {
            let (count, time) = (m.collector.collections as i64, m.collector.time.as_millis() as i64);
            m.list(&[Word::int(count), bytes(m.collector.words_freed), Word::int(time), free])?
        }
        "inferences" => return Err(Error::domain("statistics_key", args[0]).with_message("inferences are not counted")),
        _ => return Err(Error::domain("statistics_key", args[0])),
    };
    Ok(m.unify(args[1], value))
}

fn print_message(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_var() {
        return Err(Error::instantiation());
    }
    let Some(kind @ ("error" | "warning")) = args[0].as_atom().map(Atom::name) else { return Ok(true) };
    let mut text = String::new();
    match args[1].matching(atom!("format")) {
        Some([template, arguments]) => format::expand(m, template, arguments, 0, &mut text)?,
        None if args[1].matching::<2>(Atom::ERROR).is_some() => text = messages::describe_ball(m, args[1]),
        None => text = write::abridged(m, args[1]),
    }
    let stream = m.output_stream(Some(atom!("user_error").into()), crate::io::Content::Text)?;
    m.put_text(stream, &format!("{kind}: {}\n", text.trim_end_matches('\n'))).map(|()| true)
}
