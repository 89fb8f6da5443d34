//! The process: its environment, its clocks, its memory and its messages.

use super::char_io::evaluated;
use super::format;
use crate::io::{self, StreamId, reason, streams, system_error};
use crate::{messages, text, write};
use rustix::time::{ClockId, clock_gettime};
use std::time::{Duration, SystemTime};
use tllp_abi::{Reach, WORD_BYTES};
use tllp_frontend::os_text;
use tllp_machine::{Error, Machine, Result, Usage, Word, builtins, det, expect, extension};
use tllp_syntax::{Atom, atom};

builtins! {
    "The system"
    getenv_2: det("getenv(Name, Value)", getenv, "The value of an environment variable. Fails if it has none."),
    setenv_2: det("setenv(Name, Value)", setenv, "Sets an environment variable for getenv/2 and shell/1,2."),
    unsetenv_1: det("unsetenv(Name)", setenv, "Removes an environment variable for getenv/2 and shell/1,2."),
    shell_1: det("shell(Command)", shell, "Runs a command with /bin/sh. Fails unless its status is 0."),
    shell_2: det("shell(Command, Status:int)", shell, "Runs a command with /bin/sh, and gives its status."),
    get_time_1: det("get_time(Seconds:float)", get_time, "The time since 1970."),
    elapsed_1: det("$elapsed(Milliseconds:int)", elapsed, "The time since the program started."),
    sleep_1: det("sleep(Seconds)", sleep, "Waits."),
    statistics_2: det("statistics(Key:atom, Value)", statistics,
        "Milliseconds as [Total, SinceLast]: runtime, cpu_time, user_time, system_time, walltime. Seconds: \
         real_time (a pair), cputime, process_cputime. Bytes as [Used, Free]: memory, global_stack, local_stack, \
         trail_stack; and alone: globalused, localused, trailused, stack, stack_limit, heapused. Also atoms, epoch, collections, \
         inferences (only those under a limit on depth or inferences), \
         and garbage_collection as [Count, BytesFreed, Milliseconds, BytesFree]."),
    print_message_2: det("$print_message(Kind, Message)", print_message, "That of the default dialect.")
        .reaching(Reach::Anything),
    describe_ball_2: det("$describe_ball(Ball, Text)",
        |m, args| { let text = messages::describe_ball(m, args[0]); text::unify_text(m, args[1], &text) }, ""),
    report_error_2: det("$report_error(Place, Ball)", report_error, "Writes what an exception at Place means."),
}

/// What the built-ins of this file remember.
#[derive(Default)]
struct Process {
    /// Changes to the environment. Changing the real one is not safe in Rust.
    environment: Vec<(String, Option<String>)>,
    /// The last reading of each clock that also reports the time since then.
    readings: Vec<(Atom, i64)>,
}

extension!(Process);

fn getenv(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = text::of_any(args[0])?;
    let value = match m.extension::<Process>().environment.iter().find(|(changed, _)| *changed == *name) {
        Some((_, value)) => value.clone(),
        None => std::env::var_os(os_text::encode(&name)).map(os_text::decode),
    };
    value.map_or(Ok(false), |value| text::unify_text(m, args[1], &value))
}

fn setenv(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, value) = (text::of_any(args[0])?, args.get(1).map(|value| text::of_any(*value)).transpose()?);
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(Error::domain("variable_name", args[0]));
    }
    m.ensure_room_to_keep(name.len() + value.as_ref().map_or(0, |value| value.len()))?;
    m.extension_mut::<Process>().environment.retain(|(changed, _)| *changed != *name);
    m.extension_mut::<Process>().environment.push((name.into(), value.map(String::from)));
    Ok(true)
}

fn shell(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let command = os_text::encode(&text::of_any(args[0])?);
    let mut variables: Vec<_> = std::env::vars_os().collect();
    for (name, value) in &m.extension::<Process>().environment {
        let name = os_text::encode(name);
        variables.retain(|(other, _)| *other != *name);
        variables.extend(value.as_ref().map(|value| (name, os_text::encode(value))));
    }
    let variables = variables.into_iter().map(|(name, value)| [name, value].join("=".as_ref())).collect();
    tllp_machine::os::host::flush();
    streams(m).flush_all();
    io::give_back_input(m);
    let code = tllp_machine::os::shell::run(command, variables)
        .map_err(|error| system_error(format!("cannot run /bin/sh: {}", reason(&error))))?;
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
    Ok(m.unify(args[0], Word::int(m.usage().elapsed.as_millis() as i64)))
}

fn sleep(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let time = evaluated(m, args[0])?;
    let seconds = time.as_float().map_or_else(|| expect::integer(time).map(|whole| whole as f64), Ok)?;
    streams(m).output(StreamId::OUTPUT).flush()?;
    m.sleep(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))?;
    Ok(true)
}

fn with_interval(m: &mut Machine, key: Atom, now: i64, first: i64) -> Result<Word> {
    let readings = &mut m.extension_mut::<Process>().readings;
    let last = readings.iter().position(|(clock, _)| *clock == key).map_or(first, |index| readings.remove(index).1);
    readings.push((key.pin(), now));
    m.list(&[Word::int(now), Word::int(now - last)])
}

fn statistics(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = expect::atom(args[0])?;
    let bytes = |words: usize| Word::int((words * WORD_BYTES) as i64);
    let usage @ Usage { heap, trail, stack, elapsed, .. } = m.usage();
    let free = bytes(m.words_left());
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
        "memory" => m.list(&[bytes(usage.total), free])?,
        "global_stack" | "heap" => m.list(&[bytes(heap), free])?,
        "local_stack" => m.list(&[bytes(stack), free])?,
        "trail" if m.dialect().is_swi() => bytes(trail),
        "stacks" => m.list(&[bytes(heap), bytes(stack)])?,
        "trail_stack" | "trail" => m.list(&[bytes(trail), free])?,
        "globalused" => bytes(heap),
        "localused" => bytes(stack),
        "trailused" => bytes(trail),
        "stack" => bytes(heap + stack + trail),
        "stack_limit" => bytes(m.limit()),
        "atoms" => Word::int(Atom::count() as i64),
        "garbage_collection" => {
            let (count, time) = (usage.collections as i64, usage.time_collecting.as_millis() as i64);
            m.list(&[Word::int(count), bytes(usage.words_freed), Word::int(time), free])?
        }
        "inferences" => Word::int(super::meter::inferences(m)),
        "epoch" | "process_epoch" => m.float(since_1970().saturating_sub(elapsed).as_secs_f64()),
        "core" | "program" => m.list(&[bytes(usage.total), free])?,
        "heapused" => bytes(usage.total.saturating_sub(heap + stack + trail)),
        "global" => bytes(heap),
        "local" => bytes(stack),
        "collections" => Word::int(usage.collections as i64),
        "collected" => bytes(usage.words_freed),
        "predicates" => Word::int(m.predicates().ids().count() as i64),
        "threads" => Word::int(1),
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
        Some([template, arguments]) => _ = format::expand(m, template, arguments, 0, &mut text)?,
        None if args[1].matching::<2>(Atom::ERROR).is_some() => text = messages::describe_ball(m, args[1]),
        None => text = write::abridged(m, args[1]),
    }
    let stream = io::output_stream(m, Some(atom!("user_error").into()), crate::io::Content::Text)?;
    io::put_text(m, stream, &format!("{kind}: {}\n", text.trim_end_matches('\n'))).map(|()| true)
}

fn report_error(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let text = format!("error: {}: {}", expect::atom(args[0])?.name(), messages::describe_ball(m, args[1]));
    io::report(m, &text);
    Ok(true)
}
