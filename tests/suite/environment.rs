//! Running programs in unfriendly surroundings: no environment, nowhere to write, little memory.

use std::fs::File;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{Outcome, Sandbox, TLLP};

/// The native and the emulated run of `p.pl`, as commands whose streams can be redirected.
fn redirectable(sandbox: &Sandbox) -> [Command; 2] {
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    let mut emulated = Command::new(TLLP);
    emulated.arg("run").arg(sandbox.path("p.pl"));
    [Command::new(sandbox.path("p")), emulated]
}

#[test]
fn no_environment_is_needed() {
    let sandbox = Sandbox::with_file("p.pl", "main :- write('żółw').\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(command.env_clear()).assert_status(0).assert_stdout("żółw");
    }
}

#[test]
fn an_executable_does_not_need_its_source() {
    let sandbox = Sandbox::with_file("p.pl", "fact(1).\nmain :- G = fact(X), call(G), write(X).\n");
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    std::fs::remove_file(sandbox.path("p.pl")).unwrap();
    sandbox.execute("p").assert_status(0).assert_stdout("1");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let program = "main :- between(1, 10000000, N), write(N), nl, fail.\nmain :- write(user_error, went_on).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    for mut command in redirectable(&sandbox) {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let first_byte = child.stdout.take().unwrap().read_exact(&mut [0]);
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert!(first_byte.is_ok() && outcome.stderr.is_empty(), "{outcome:#?}");
    }
}

#[test]
fn output_that_cannot_be_written_is_never_a_success() {
    for body in ["write(little)", "write(little), halt", "forall(between(1, 100000, N), write(N))"] {
        let sandbox = Sandbox::with_file("p.pl", format!("main :- {body}.\n"));
        for mut command in redirectable(&sandbox) {
            let full_disk = File::options().write(true).open("/dev/full").unwrap();
            Outcome::from(command.stdout(full_disk).output().unwrap()).assert_refused();
        }
    }
}

#[test]
fn a_closed_standard_output_loses_nothing_silently() {
    let sandbox = Sandbox::with_file("p.pl", "main :- open(log, write, S), write(lost), flush_output, close(S).\n");
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    for script in ["./p >&-", "\"$0\" run p.pl >&-"] {
        let outcome = Outcome::of(sandbox.command("sh").args(["-c", script, TLLP]));
        outcome.assert_refused().assert_complains_of("standard output");
        assert_eq!(sandbox.read("log"), b"");
    }
}

#[test]
fn a_file_left_open_is_flushed_at_exit() {
    let sandbox = Sandbox::with_file("p.pl", "main :- open(log, write, S), write(S, kept), throw(up).\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        sandbox.write("log", "");
        Outcome::of(&mut command).assert_status(2);
        assert_eq!(sandbox.read("log"), b"kept");
    }
}

#[test]
fn the_memory_limit_is_read_at_each_run() {
    let program = "main :- catch((numlist(1, 2000000, L), length(L, N)), error(resource_error(_), _), N = full), \
                   write(N).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(&mut command).assert_status(0).assert_stdout("2000000");
        for (limit, printed) in [("16M", "full"), ("512M", "2000000"), ("2G", "2000000")] {
            Outcome::of(command.env("TLLP_MEMORY_LIMIT", limit)).assert_status(0).assert_stdout(printed);
        }
    }
}

#[test]
fn running_out_of_memory_is_an_ordinary_uncaught_error() {
    let sandbox = Sandbox::with_file("p.pl", "main :- grow([]).\ngrow(L) :- grow([x|L]), write(L).\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "16M")).assert_status(2).assert_complains_of("resource");
    }
}

#[test]
fn a_bad_memory_limit_is_refused_by_name() {
    let sandbox = Sandbox::with_file("p.pl", "main :- write(ran).\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        for limit in ["lots", "-1", "12Q", "M", "99999999999999999999G"] {
            let outcome = Outcome::of(command.env("TLLP_MEMORY_LIMIT", limit));
            outcome.assert_refused().assert_stdout("").assert_complains_of("TLLP_MEMORY_LIMIT");
        }
    }
}
