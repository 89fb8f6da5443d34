//! Source files that start with `#!/usr/bin/env -S tllp run`.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use assert_cmd::Command;

use crate::support::{Outcome, Sandbox, TLLP};

const ECHO: &str = "main :- current_prolog_flag(argv, All), writeq(All), ( catch(other, _, fail) -> true ; true ).\n";

fn with_script(name: &str, line: &str, program: &str) -> Sandbox {
    let sandbox = Sandbox::with_file(name, format!("#!{line}\n{program}"));
    sandbox.write("other.pl", "other :- write(' and other').\n");
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    sandbox
}

fn script(sandbox: &Sandbox, name: &str) -> Command {
    let path = format!("{}:{}", Path::new(TLLP).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command("sh");
    // A process that another test has just forked may still have the script open for writing, so a copy runs.
    let run = "cp -p \"$0\" copy && mv copy \"$0\" && exec \"./$0\" \"$@\"";
    command.env("PATH", path).args(["-c", run, name]);
    command
}

#[test]
fn a_script_takes_every_argument_as_its_own() {
    let direct = format!("{TLLP} run");
    let lines = ["/usr/bin/env -S tllp run", " /usr/bin/env -S A=b tllp run -O0 --lang prolog\r", &direct];
    for (name, line) in ["s", "s.pl", "s.v2"].into_iter().flat_map(|name| lines.map(|line| (name, line))) {
        let sandbox = with_script(name, line, ECHO);
        for (arguments, shown) in [
            (&[][..], ""),
            (&["--help"], ",'--help'"),
            (&["other.pl"], ",'other.pl'"),
            (&["--", "x", "--"], ",--,x,--"),
            (&["-g", "halt", "", "a b"], ",'-g',halt,'','a b'"),
        ] {
            Outcome::of(script(&sandbox, name).args(arguments))
                .assert_status(0)
                .assert_stdout(&format!("['./{name}'{shown}]"));
        }
    }
}

#[test]
fn the_line_may_name_a_goal_and_an_argument_may_be_any_bytes() {
    let line = "/usr/bin/env -S tllp run -g 'show(<, >)'";
    let sandbox =
        with_script("s", line, "show(L, R) :- current_prolog_flag(argv, [_, A]), write(L), write(A), write(R).\n");
    assert_eq!(script(&sandbox, "s").arg(OsStr::from_bytes(b"-\xe9")).output().unwrap().stdout, b"<-\xe9>");
}

#[test]
fn a_script_without_an_extension_is_in_the_language_of_its_line() {
    for (options, program) in [
        ("", "main :- r(1) -<> r(X), write(X), nl.\n"),
        ("--lang=tokio", "main :- @(write(1)), @(nl).\n"),
        ("--lang tao", "(print 1)\n"),
    ] {
        let sandbox = with_script("s", &format!("/usr/bin/env -S tllp run {options}"), program);
        assert_eq!(Outcome::of(script(&sandbox, "s").arg("-x")).assert_status(0).stdout.trim(), "1");
        sandbox.tllp(&["check", "s"]).assert_status(0);
        for mut command in sandbox.both_engines(&["s"]) {
            assert_eq!(Outcome::of(&mut command).assert_status(0).stdout.trim(), "1");
        }
    }
}

#[test]
fn a_command_that_is_typed_out_keeps_its_meaning() {
    let sandbox = with_script("s.pl", "/usr/bin/env -S tllp run", ECHO);
    sandbox.tllp(&["run", "s.pl", "other.pl"]).assert_stdout("['s.pl'] and other");
    sandbox.tllp(&["run", "s.pl", "--", "x"]).assert_stdout("['s.pl',x]");
    sandbox.tllp(&["run", "s.pl", "-g", "write(goal)"]).assert_stdout("goal");
    sandbox.tllp(&["run", "-O0", "./s.pl", "other.pl"]).assert_stdout("['./s.pl'] and other");
    sandbox.tllp(&["run", "other.pl", "./s.pl", "--", "x"]).assert_stdout("['other.pl',x] and other");
    // This has no other meaning.
    sandbox.tllp(&["run", "s.pl", "x", "--why"]).assert_stdout("['s.pl',x,'--why']");
    fs::set_permissions(sandbox.path("s.pl"), fs::Permissions::from_mode(0o644)).unwrap();
    sandbox.tllp(&["run", "./s.pl", "other.pl"]).assert_stdout("['./s.pl'] and other");
}

#[test]
fn another_programs_line_is_only_a_comment() {
    for line in ["/usr/bin/env swipl", "/usr/bin/env -S deno run", "/usr/bin/env tllp"] {
        let sandbox = with_script("s.pl", line, ECHO);
        sandbox.tllp(&["run", "./s.pl", "other.pl"]).assert_stdout("['./s.pl'] and other");
        sandbox.tllp(&["run", "./s.pl", "x"]).assert_status(2).assert_complains_of("language of `x`");
    }
}
