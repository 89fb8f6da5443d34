//! The command line: subcommands, options, exit statuses and the files that a build writes.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Outcome, Sandbox, TLLP};

const HELLO: &str = "main :- greeting(hello) -<> greeting(Text), write(Text), nl.\n";
const BROKEN: &str = "main :- write(hello.\n";

fn hello() -> Sandbox {
    Sandbox::with_file("hello.tllp", HELLO)
}

fn run_both(program: &str, options: &[&str]) -> [Outcome; 2] {
    let sandbox = Sandbox::with_file("p.tllp", program);
    sandbox.both_engines(&[&["p.tllp"], options].concat()).map(|mut command| Outcome::of(&mut command))
}

#[test]
fn success_is_silent() {
    for outcome in run_both(HELLO, &[]) {
        assert_eq!(outcome.assert_status(0).assert_stdout("hello\n").stderr, "");
    }
}

#[test]
fn a_failed_goal_is_named_in_one_line() {
    for outcome in run_both("main :- fail.\n", &[]) {
        assert_eq!(outcome.assert_status(1).assert_complains_of("main").stderr.lines().count(), 1);
    }
}

#[test]
fn an_uncaught_exception_is_shown() {
    for outcome in run_both("main :- throw(custard(42)).\n", &[]) {
        outcome.assert_status(2).assert_stdout("").assert_complains_of("custard(42)");
    }
}

#[test]
fn an_undefined_predicate_is_an_error_only_when_called() {
    for outcome in run_both("main :- write(a), missing(1).\n", &[]) {
        outcome.assert_status(2).assert_stdout("a").assert_complains_of("missing/1");
    }
}

#[test]
fn a_goal_option_replaces_main() {
    for outcome in run_both("main :- write(main).\nshow(X) :- write(X).\n", &["-g", "@r(1) -<> @r(X), show(X)"]) {
        outcome.assert_status(0).assert_stdout("1");
    }
}

#[test]
fn a_goal_option_runs_after_initialization() {
    for outcome in run_both(":- initialization(write(a)).\n", &["-g", "write(b), fail"]) {
        outcome.assert_status(1).assert_stdout("ab");
    }
}

#[test]
fn a_goal_option_with_a_syntax_error_is_refused() {
    hello().tllp(&["run", "hello.tllp", "-g", "write("]).assert_refused().assert_stdout("");
}

#[test]
fn a_program_needs_no_main() {
    for outcome in run_both("fact(1).\n", &[]) {
        outcome.assert_status(0).assert_stdout("");
    }
}

#[test]
fn every_argument_belongs_to_the_program() {
    let sandbox = Sandbox::with_file("p.pl", "main :- current_prolog_flag(argv, [_|Args]), writeq(Args).\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        let outcome = Outcome::of(command.args(["--help", "-g", "two words", "42", "é", ""]));
        outcome.assert_status(0).assert_stdout("['--help','-g','two words','42',é,'']");
    }
}

#[test]
fn wrong_use_has_status_2() {
    let sandbox = hello();
    for args in [&[][..], &["frobnicate"], &["build"], &["run", "--nope", "hello.tllp"]] {
        sandbox.tllp(args).assert_status(2);
    }
    sandbox.tllp(&["build", "hello.tllp", "--emit", "poetry"]).assert_status(2).assert_complains_of("poetry");
}

#[test]
fn source_errors_have_status_1_and_nothing_runs() {
    let sandbox = Sandbox::with_file("broken.pl", format!(":- write(ran).\n{BROKEN}"));
    for subcommand in ["build", "run", "check"] {
        sandbox.tllp(&[subcommand, "broken.pl"]).assert_status(1).assert_stdout("").assert_complains_of("broken.pl:2");
    }
    assert_eq!(sandbox.listing(), ["broken.pl"]);
}

#[test]
fn a_missing_source_is_named() {
    for subcommand in ["build", "run", "check"] {
        Sandbox::new().tllp(&[subcommand, "absent.pl"]).assert_refused().assert_complains_of("absent.pl");
    }
}

#[test]
fn only_a_run_performs_output() {
    let sandbox = Sandbox::with_file("p.pl", ":- write(directive).\n:- initialization(write(goal)).\n");
    sandbox.tllp(&["check", "p.pl"]).assert_status(0).assert_stdout("");
    sandbox.tllp(&["build", "p.pl"]).assert_status(0).assert_stdout("");
    sandbox.execute("p").assert_status(0).assert_stdout("directivegoal");
}

#[test]
fn languages_mix_in_one_program() {
    let sandbox = Sandbox::with_file("a.tllp", "main :- r(1) -<> (r(X), show(X)).\n");
    sandbox.write("b.pl", "show(X) :- write(X).\n");
    for mut command in sandbox.both_engines(&["a.tllp", "b.pl"]) {
        Outcome::of(&mut command).assert_status(0).assert_stdout("1");
    }
}

#[test]
fn the_extension_picks_the_language_unless_an_option_does() {
    let sandbox = Sandbox::with_file("hello.pl", HELLO);
    sandbox.write("hello.llp", HELLO);
    sandbox.tllp(&["run", "hello.llp"]).assert_status(0).assert_stdout("hello\n");
    sandbox.tllp(&["run", "hello.pl"]).assert_status(1);
    sandbox.tllp(&["run", "hello.pl", "--lang", "tllp"]).assert_status(0).assert_stdout("hello\n");
}

#[test]
fn the_output_is_named_after_the_first_file() {
    let sandbox = hello();
    sandbox.write("more.pl", "fact(1).\n");
    sandbox.tllp(&["build", "hello.tllp", "more.pl"]).assert_status(0);
    assert_eq!(sandbox.listing(), ["hello", "hello.tllp", "more.pl"]);
    sandbox.execute("hello").assert_stdout("hello\n");
}

#[test]
fn the_output_option_replaces_an_older_file() {
    let sandbox = hello();
    sandbox.write("bin/greet", "stale");
    sandbox.tllp(&["build", "hello.tllp", "-o", "bin/greet"]).assert_status(0);
    sandbox.execute("bin/greet").assert_stdout("hello\n");
}

#[test]
fn an_output_in_a_missing_folder_is_refused() {
    hello().tllp(&["build", "hello.tllp", "-o", "absent/out"]).assert_refused().assert_complains_of("absent");
}

#[test]
fn a_build_never_overwrites_its_source() {
    let sandbox = hello();
    sandbox.write("bare", HELLO);
    symlink("hello.tllp", sandbox.path("link.tllp")).unwrap();
    for args in [
        &["hello.tllp", "-o", "hello.tllp"][..],
        &["hello.tllp", "-o", "./hello.tllp", "--emit", "wam"],
        &["link.tllp", "-o", "hello.tllp"],
        &["bare", "--lang", "tllp"],
    ] {
        sandbox.tllp(&[&["build"], args].concat()).assert_refused();
        assert_eq!([sandbox.read("hello.tllp"), sandbox.read("bare")], [HELLO.as_bytes(); 2], "{args:?}");
    }
}

#[test]
fn a_build_never_overwrites_an_included_file() {
    let sandbox = hello();
    sandbox.write("outer.tllp", ":- include('hello.tllp').\n");
    sandbox.tllp(&["build", "outer.tllp", "-o", "hello.tllp"]).assert_refused();
    assert_eq!(sandbox.read("hello.tllp"), HELLO.as_bytes());
}

#[test]
fn a_missing_linker_is_explained() {
    let sandbox = hello();
    let build = || {
        let mut command = sandbox.command(TLLP);
        command.args(["build", "hello.tllp"]).env_remove("CC");
        command
    };
    Outcome::of(build().args(["--linker", "no-such-cc"])).assert_refused().assert_complains_of("no-such-cc");
    Outcome::of(build().env("CC", "no-such-cc")).assert_refused().assert_complains_of("no-such-cc");
    let without_cc = Outcome::of(build().env("PATH", sandbox.path("empty")));
    without_cc.assert_refused().assert_complains_of("CC").assert_complains_of("--linker");
    assert_eq!(sandbox.listing(), ["hello.tllp"]);
}

#[test]
fn the_linker_option_wins_over_the_environment() {
    let sandbox = hello();
    Outcome::of(sandbox.command(TLLP).args(["build", "hello.tllp", "--linker", "cc"]).env("CC", "no-such-cc"))
        .assert_status(0);
}

#[test]
fn a_failing_linker_is_quoted_and_leaves_nothing_behind() {
    let sandbox = hello();
    let script = "#!/bin/sh\nwhile [ $# -gt 1 ]; do [ \"$1\" = -o ] && echo partial >\"$2\"; shift; done\n\
                  echo 'out of glue' >&2\nexit 1\n";
    sandbox.write("linker", script);
    let linker = sandbox.path("linker");
    fs::set_permissions(&linker, fs::Permissions::from_mode(0o755)).unwrap();
    let outcome = sandbox.tllp(&["build", "hello.tllp", "--linker", linker.to_str().unwrap()]);
    outcome.assert_refused().assert_complains_of("out of glue");
    assert_eq!(sandbox.listing(), ["hello.tllp", "linker"]);
}

#[test]
fn the_emulator_needs_no_linker_and_writes_no_file() {
    let sandbox = hello();
    let outcome = Outcome::of(sandbox.command(TLLP).args(["run", "hello.tllp"]).env("CC", "no-such-cc"));
    outcome.assert_status(0).assert_stdout("hello\n");
    assert_eq!(sandbox.listing(), ["hello.tllp"]);
}

#[test]
fn text_forms_go_to_standard_output_or_the_named_file() {
    for (kind, landmark) in [("wam", "greeting/1"), ("clif", "block0"), ("asm", "main")] {
        let sandbox = hello();
        let printed = sandbox.tllp(&["build", "hello.tllp", "--emit", kind]);
        assert!(printed.assert_status(0).stdout.contains(landmark), "{printed:#?}");
        assert_eq!(sandbox.listing(), ["hello.tllp"]);
        sandbox.tllp(&["build", "hello.tllp", "--emit", kind, "-o", "listing"]).assert_status(0).assert_stdout("");
        assert_eq!(sandbox.read("listing"), printed.stdout.as_bytes());
    }
}

#[test]
fn an_object_file_needs_no_linker() {
    let sandbox = hello();
    sandbox.tllp(&["build", "hello.tllp", "--emit", "obj", "-o", "hello.o", "--linker", "no-such-cc"]).assert_status(0);
    assert!(sandbox.read("hello.o").starts_with(b"\x7fELF"));
}

#[test]
fn a_meta_call_compiles_only_the_library_that_the_program_names() {
    let sandbox = Sandbox::with_file("p.pl", "main :- member(G, [length([a], _), last([b], _)]), call(G).\n");
    let listing = sandbox.tllp(&["build", "p.pl", "--emit", "wam"]);
    let has = |name: &str| listing.stdout.lines().any(|line| line.starts_with(name));
    assert_eq!(["last/2", "'$load_files'/3", "integer/3"].map(has), [true, false, false], "{listing:#?}");
}
