//! What an executable holds and needs: `--strip`, `--static`, `--cpu` and `--target`.

use std::fs;

use crate::support::{Outcome, Sandbox, TLLP, has_tool, project_root};

const HELLO: &str = "main :- write(hello), nl.";

/// Uses instructions that not every x86-64 processor has, where it may.
const ARITHMETIC: &str = "\
main :- forall(member(X-N, [2.5-3, -7.25-12]), (step(X, N, A, B), write(A/B), nl)).
step(X, N, A, B) :- Y is X * 1.5, A is floor(Y) + ceiling(X) + round(X) + truncate(X), B is (1 << N) >> (N - 2) + msb(N) + popcount(N).";
const ARITHMETIC_PRINTS: &str = "11/7\n-32/9\n";

fn tool(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> String {
    let outcome = Outcome::of(sandbox.command(program).args(arguments).env("LC_ALL", "C"));
    outcome.assert_status(0).stdout.clone()
}

#[test]
fn the_same_input_gives_the_same_bytes_wherever_it_is_built() {
    let source = fs::read(project_root().join("examples/planner.tllp")).unwrap();
    for options in [&[][..], &["--strip", "--static"]] {
        let (here, there) = (Sandbox::with_file("p.tllp", &source), Sandbox::with_file("deep/er/p.tllp", &source));
        here.tllp(&[&["build", "p.tllp"], options].concat()).assert_status(0);
        let mut build = there.command(TLLP);
        build.arg("build").arg(there.path("deep/er/p.tllp")).args(["-o", "other"]).args(options);
        Outcome::of(build.env("TMPDIR", there.path("deep"))).assert_status(0);
        assert!(here.read("p") == there.read("other"), "two builds with {options:?} differ");
    }
}

#[test]
fn only_a_static_executable_needs_no_shared_library() {
    let sandbox = Sandbox::with_file("hello.pl", HELLO);
    for (options, is_static) in [(&[][..], false), (&["--static"], true)] {
        assert_eq!(sandbox.tllp(&[&["build", "hello.pl"], options].concat()).assert_status(0).stderr, "");
        sandbox.execute("hello").assert_status(0).assert_stdout("hello\n");
        let headers = tool(&sandbox, "readelf", &["--program-headers", "--dynamic", "hello"]);
        assert_eq!([headers.contains("INTERP"), headers.contains("NEEDED")], [!is_static; 2], "{headers}");
        assert!(!headers.contains("libgcc") && !headers.contains("TEXTREL"), "{headers}");
    }
}

#[test]
fn a_stripped_hello_world_is_small() {
    let sandbox = Sandbox::with_file("hello.pl", HELLO);
    sandbox.tllp(&["build", "hello.pl", "--strip"]).assert_status(0);
    sandbox.execute("hello").assert_status(0).assert_stdout("hello\n");
    assert!(!tool(&sandbox, "readelf", &["--sections", "hello"]).contains(".symtab"));
    // An archive from outside the build need not be optimised.
    if option_env!("TLLP_OUTSIDE_ARCHIVE").is_none() {
        assert!(sandbox.read("hello").len() < 800_000, "{} bytes", sandbox.read("hello").len());
    }
}

#[test]
fn symbols_name_the_predicates() {
    let program = ":- module(m, [main/0]).\nmain :- 'odd @name'(3), nl.\n\
                   'odd @name'(0) :- !.\n'odd @name'(N) :- write(N), M is N - 1, 'odd @name'(M), write(N).";
    let sandbox = Sandbox::with_file("p.pl", program);
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    sandbox.execute("p").assert_stdout("321123\n");
    // A profiler needs each function's size too.
    let symbols = tool(&sandbox, "readelf", &["--symbols", "--wide", "p"]);
    let named = symbols.lines().filter(|line| line.contains("m:'odd _name'/1"));
    let named: Vec<Vec<&str>> = named.map(|line| line.split_whitespace().collect()).collect();
    assert!(!named.is_empty() && named.iter().all(|fields| fields[2] != "0" && fields[3] == "FUNC"), "{named:?}");
}

#[test]
fn code_for_this_processor_gives_the_same_results() {
    let sandbox = Sandbox::with_file("p.pl", ARITHMETIC);
    sandbox.tllp(&["build", "p.pl", "--cpu", "native"]).assert_status(0);
    sandbox.execute("p").assert_status(0).assert_stdout(ARITHMETIC_PRINTS);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn later_instructions_are_used_only_on_request() {
    let sandbox = Sandbox::with_file("p.pl", ARITHMETIC);
    let uses_avx = |cpu| {
        sandbox.tllp(&["build", "p.pl", "--emit", "asm", "--cpu", cpu]).assert_status(0).stdout.contains("vmulsd")
    };
    assert_eq!([uses_avx("baseline"), uses_avx("native")], [false, is_x86_feature_detected!("avx")]);
    if has_tool("qemu-x86_64") {
        sandbox.tllp(&["build", "p.pl"]).assert_status(0);
        assert_eq!(tool(&sandbox, "qemu-x86_64", &["-cpu", "Opteron_G1", "./p"]), ARITHMETIC_PRINTS);
    }
}

#[test]
fn targets_that_cannot_be_served_are_refused() {
    let sandbox = Sandbox::with_file("hello.pl", HELLO);
    for target in [
        "sparc9000",
        "",
        "x86_64-pc-windows-msvc",
        "aarch64-apple-darwin",
        "i686-unknown-linux-gnu",
        "x86_64-unknown-linux-gnux32",
    ] {
        let outcome = sandbox.tllp(&["build", "hello.pl", "--emit", "obj", "--target", target]);
        outcome
            .assert_status(2)
            .assert_complains_of(&format!("`{target}`"))
            .assert_complains_of("x86_64-unknown-linux-gnu");
    }
    let musl = format!("{}-unknown-linux-musl", std::env::consts::ARCH);
    sandbox.tllp(&["build", "hello.pl", "--target", &musl]).assert_status(2).assert_complains_of("--runtime");
    assert_eq!(sandbox.listing(), ["hello.pl"]);
    sandbox.tllp(&["build", "hello.pl", "--target", &format!("{}-linux-gnu", std::env::consts::ARCH)]).assert_status(0);
}

#[test]
fn a_wrong_runtime_archive_is_explained() {
    let sandbox = Sandbox::with_file("hello.pl", HELLO);
    sandbox.write("empty.a", "!<arch>\n");
    for options in [&[][..], &["--lib"]] {
        let outcome = sandbox.tllp(&[&["build", "hello.pl", "--runtime", "empty.a"], options].concat());
        outcome.assert_status(1).assert_complains_of("cargo rustc -p tllp-runtime");
    }
}
