//! SIGHUP, SIGINT and SIGTERM write out every stream, and then end the process.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::Signal::{self, SIGHUP, SIGINT, SIGTERM};

use crate::support::{Sandbox, TLLP, send_signal, wait_until};

const PROGRAM: &str = "\
main :- current_prolog_flag(argv, [_, Task]), start, task(Task).
start :- write(answer), open(log, write, S, [encoding(iso_latin_1)]), write(S, entry), ready.
ready :- open(ready, write, S), close(S).
task(spin) :- spin.
task(power) :- X is 7 ** (7 ** 10), write(X).
task(collect) :- numlist(1, 1000000, L), repeat, garbage_collect, L = [].
task(read) :- read(_).
task(sleep) :- sleep(1000).
task(shell) :- shell('exec >&-; read line').
task(count) :- open(copy, write, S), between(1, inf, N), format('~d~n', [N]), format(S, '~d~n', [N]), fail.
task(finish) :- get_char(_), write(' done').
spin :- spin.
";

const NATIVE: &[&str] = &["./p"];
const EMULATED: &[&str] = &[TLLP, "run", "p.pl", "--"];

fn built() -> Sandbox {
    let sandbox = Sandbox::with_file("p.pl", PROGRAM);
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    sandbox
}

/// A process whose standard input stays open.
struct Running(Child);

impl Running {
    /// Whoever runs the tests may be ignoring signals.
    fn start(sandbox: &Sandbox, words: &[&[&str]]) -> Running {
        _ = std::fs::remove_file(sandbox.path("ready"));
        let mut command = Command::new("env");
        command.arg("--default-signal").args(words.concat()).current_dir(sandbox.path(""));
        Running(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap())
    }

    fn when_ready(self, sandbox: &Sandbox) -> Running {
        wait_until(|| sandbox.path("ready").exists());
        self
    }

    fn when_asleep(self) -> Running {
        let is_asleep = |thread: std::fs::DirEntry| {
            std::fs::read_to_string(thread.path().join("stat")).is_ok_and(|about| about.contains(") S "))
        };
        wait_until(|| std::fs::read_dir(format!("/proc/{}/task", self.0.id())).unwrap().flatten().all(is_asleep));
        self
    }

    fn typing(mut self, text: &str) -> Running {
        self.0.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        self
    }

    fn output(&mut self) -> String {
        std::io::read_to_string(self.0.stdout.as_mut().unwrap()).unwrap()
    }

    #[track_caller]
    fn assert_ended_by(&mut self, signal: Signal) {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal as i32));
    }

    /// Sends the signal twice, as `timeout` does.
    #[track_caller]
    fn end_by(mut self, signal: Signal) -> String {
        (0..2).for_each(|_| send_signal(&self.0, signal));
        let output = self.output();
        self.assert_ended_by(signal);
        output
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn nothing_is_lost_whatever_the_program_is_doing() {
    let sandbox = built();
    let (traced, explained) = ([TLLP, "run", "p.pl", "--trace=start", "--"], [TLLP, "run", "p.pl", "--explain", "--"]);
    let mut signals = [SIGINT, SIGTERM, SIGHUP].into_iter().cycle();
    for task in ["spin", "power", "collect", "read", "sleep", "shell"] {
        for (command, signal) in [NATIVE, EMULATED, &traced, &explained].into_iter().zip(&mut signals) {
            let running = Running::start(&sandbox, &[command, &[task]]).when_ready(&sandbox);
            let running = if ["read", "sleep"].contains(&task) { running.when_asleep() } else { running };
            assert_eq!(running.end_by(signal), "answer", "{task} {command:?}");
            assert_eq!(sandbox.read("log"), b"entry", "{task} {command:?}");
        }
    }
}

/// How many lines there are, which must be whole and count from 1.
#[track_caller]
fn counted(text: &str) -> usize {
    let wrong = text.split_inclusive('\n').zip(1..).find(|(line, number)| *line != format!("{number}\n"));
    assert_eq!(wrong, None);
    text.lines().count()
}

#[test]
fn nothing_is_doubled_or_torn_in_the_middle_of_writing() {
    let sandbox = built();
    for (round, command) in [NATIVE, EMULATED].into_iter().cycle().take(24).enumerate() {
        let mut running = Running::start(&sandbox, &[command, &["count"]]);
        let mut start = vec![0; 100 + 23_456 * round];
        running.0.stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
        // Every third waits on its full pipe.
        let running = if round % 3 == 0 { running.when_asleep() } else { running };
        let output = String::from_utf8(start).unwrap() + &running.end_by(SIGTERM);
        let copied = counted(str::from_utf8(&sandbox.read("copy")).unwrap());
        assert!([copied, copied + 1].contains(&counted(output.strip_prefix("answer").unwrap())));
    }
}

#[test]
fn a_reader_that_takes_nothing_keeps_neither_the_process_nor_its_files() {
    let sandbox = built();
    for (command, insists) in [(NATIVE, false), (NATIVE, true), (EMULATED, true)] {
        let mut running = Running::start(&sandbox, &[command, &["count"]]).when_ready(&sandbox).when_asleep();
        send_signal(&running.0, SIGHUP);
        wait_until(|| sandbox.read("log") == b"entry");
        while insists && running.0.try_wait().unwrap().is_none() {
            send_signal(&running.0, SIGTERM);
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        running.assert_ended_by(SIGHUP);
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let sandbox = built();
    let top_level = [TLLP, "repl", "p.pl", "--"];
    for (command, query, answer) in [(NATIVE, "", ""), (EMULATED, "", ""), (&top_level, "main, !.\n", "\ntrue.\n")] {
        let running = Running::start(&sandbox, &[&["--ignore-signal=HUP,INT"], command, &["finish"]]);
        let running = running.typing(query);
        let running = running.when_ready(&sandbox).when_asleep();
        [SIGHUP, SIGINT].into_iter().for_each(|signal| send_signal(&running.0, signal));
        let mut running = running.typing("\n");
        drop(running.0.stdin.take());
        assert_eq!(running.output(), format!("answer done{answer}"));
        assert!(running.0.wait().unwrap().success());
    }
}

#[test]
fn the_top_level_loses_nothing() {
    let sandbox = Sandbox::with_file("p.pl", PROGRAM);
    for (query, signal) in [("start, spin.\n", SIGTERM), ("start.\n", SIGHUP)] {
        let running = Running::start(&sandbox, &[&[TLLP, "repl", "p.pl"]]).typing(query).when_ready(&sandbox);
        assert!(running.end_by(signal).starts_with("answer"));
        assert_eq!(sandbox.read("log"), b"entry");
    }
}

#[test]
fn an_interrupted_run_writes_its_timeline() {
    let sandbox = Sandbox::with_file("p.pl", PROGRAM);
    for (task, signal) in [("spin", SIGINT), ("power", SIGTERM), ("read", SIGHUP), ("shell", SIGTERM)] {
        sandbox.write("t.tllp", format!("go :- coin({task}) -<> (coin(Task), start, task(Task)).\n"));
        let running = Running::start(&sandbox, &[&[TLLP, "run", "t.tllp", "p.pl", "-g", "go", "--timeline", "t.html"]]);
        assert_eq!(running.when_ready(&sandbox).end_by(signal), "answer");
        let page = String::from_utf8(sandbox.read("t.html")).unwrap();
        let wanted = [&format!("coin({task})"), "consumed at tick 0", "was interrupted", "</html>"];
        assert!(wanted.iter().all(|text| page.contains(text)), "{page}");
        assert_eq!(sandbox.read("log"), b"entry");
    }
}

#[test]
fn an_interrupted_waveform_has_the_ticks_that_are_over() {
    let sandbox = Sandbox::with_file("p.pl", PROGRAM.replace("main :-", "unused :-"));
    let program =
        "main :- length(9), vcd('a.vcd', [n:8 = N]), N = 0, N gets N + 1, @(@(@(stop))).\nstop :- ready, spin.\n";
    sandbox.write("t.tokio", program);
    sandbox.tllp(&["build", "t.tokio", "p.pl", "-o", "p"]).assert_status(0);
    for command in [NATIVE, &[TLLP, "run", "t.tokio", "p.pl"]] {
        Running::start(&sandbox, &[command]).when_ready(&sandbox).end_by(SIGINT);
        let waveform = String::from_utf8(sandbox.read("a.vcd")).unwrap();
        assert!(waveform.ends_with("#2\nb10 !\n"), "{waveform}");
    }
}
