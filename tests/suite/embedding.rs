//! `tllp build --lib`, through C programs that link its result. The larger ones are in `tests/host`.

use std::fs;

use crate::support::{Outcome, Sandbox, project_root};

fn source(path: &str) -> String {
    project_root().join(path).to_str().unwrap().into()
}

/// Compiles `./host`. A warning about the header or the host is an error.
fn compile(sandbox: &Sandbox, arguments: &[&str]) {
    let mut cc = sandbox.command("cc");
    cc.args(["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I.", "-o", "host"]).args(arguments);
    let outcome = Outcome::of(cc.args(["-lm", "-lpthread", "-ldl"]));
    assert_eq!(outcome.assert_status(0).stderr, "");
}

fn host_of_subject(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.tllp(&["build", "--lib", &source("tests/host/subject.tllp")]).assert_status(0);
    compile(&sandbox, &[&source(&format!("tests/host/{name}.c")), "libsubject.a"]);
    sandbox
}

#[test]
fn the_example_runs_and_also_links_statically_and_as_a_shared_object() {
    let sandbox = Sandbox::new();
    let built = sandbox.tllp(&["build", "--lib", "--strip", &source("examples/embedding/routes.tllp")]);
    assert_eq!(built.assert_status(0).stderr, "");
    assert_eq!(sandbox.listing(), ["libroutes.a", "routes.h"]);
    let main = source("examples/embedding/main.c");
    let expected = fs::read_to_string(source("examples/embedding/main.expected")).unwrap();
    compile(&sandbox, &["-shared", "-Wl,--whole-archive", "libroutes.a", "-Wl,--no-whole-archive,-z,text"]);
    fs::rename(sandbox.path("host"), sandbox.path("shared.so")).unwrap();
    for linking in [&["libroutes.a"][..], &["libroutes.a", "-static"], &["./shared.so"]] {
        compile(&sandbox, &[&["-std=c99", &main], linking].concat());
        sandbox.execute("host").assert_status(0).assert_stdout(&expected);
    }
}

#[test]
fn a_host_steps_through_answers_and_reads_terms() {
    let sandbox = host_of_subject("answers");
    for stress in ["0", "1"] {
        let outcome = Outcome::of(sandbox.command(sandbox.path("host")).env("TLLP_GC_STRESS", stress));
        outcome.assert_status(0).assert_stdout("host, program, host\n");
    }
}

#[test]
fn a_host_passes_strings_to_a_program_in_the_swi_dialect() {
    let sandbox = Sandbox::with_file("subject.pl", "words(Line, Words) :- split_string(Line, \" \", \"\", Words).\n");
    sandbox.tllp(&["build", "--lib", "--dialect", "swi", "subject.pl"]).assert_status(0);
    compile(&sandbox, &[&source("tests/host/strings.c"), "libsubject.a"]);
    sandbox.execute("host").assert_status(0).assert_stdout("north 2\n");
}

#[test]
fn a_host_supplies_predicates() {
    let sandbox = host_of_subject("callbacks");
    for stress in ["0", "1"] {
        let outcome = Outcome::of(sandbox.command(sandbox.path("host")).env("TLLP_GC_STRESS", stress));
        outcome.assert_status(0).assert_stdout("program host host end\n");
    }
}

#[test]
fn errors_are_values() {
    assert_eq!(host_of_subject("errors").execute("host").assert_status(0).stderr, "the host has the last word\n");
}

#[test]
fn the_standard_streams_are_the_hosts() {
    let sandbox = host_of_subject("streams");
    let outcome = sandbox.execute("host");
    let later_errors = std::fs::read_to_string(sandbox.path("errors"));
    assert_eq!((outcome.status, &*outcome.stdout, &*outcome.stderr), (Some(0), "first", "first"), "{later_errors:?}");
}

#[test]
fn engines_are_independent() {
    let sandbox = host_of_subject("engines");
    // The allocator would count the blocks in its own caches as used.
    let outcome =
        Outcome::of(sandbox.command(sandbox.path("host")).env("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0"));
    outcome.assert_status(0).assert_stdout("done\n");
}

#[test]
fn one_host_links_several_libraries_and_hears_why_one_did_not_start() {
    let sandbox = Sandbox::new();
    let mut host = String::from("#include <stdio.h>\n");
    let mut calls = String::new();
    let programs = [
        ("works", "works", ":- initialization((write(hello), nl)).\nmain :- halt."),
        ("2-fails", "lib2_fails", ":- fail."),
        ("throws", "throws", "\n:- atom_length(_, _)."),
        ("halts", "halts", ":- initialization(halt(4))."),
    ];
    for (name, prefix, text) in programs {
        sandbox.write("p.pl", text);
        sandbox.tllp(&["build", "--lib", "p.pl", "-o", &format!("lib{name}.a")]).assert_status(0);
        host += &format!("#include \"{name}.h\"\n");
        calls += &format!(
            "{{ {prefix}_engine *e; int status = {prefix}_engine_new(0, &e);\n\
             printf(\"%d %d %.42s\\n\", status, {prefix}_halt_status(e), {prefix}_error_message(e));\n\
             {prefix}_engine_free(e); }}\n"
        );
    }
    sandbox.write("host.c", format!("{host}int main(void) {{\n{calls}return 0; }}\n"));
    compile(&sandbox, &["host.c", "-L.", "-lworks", "-l2-fails", "-lthrows", "-lhalts"]);
    sandbox.execute("host").assert_status(0).assert_stdout(
        "hello\n0 0 \n1 0 p.pl:1: directive fail failed\n2 0 p.pl:2: directive atom_length(_, _): atom_\n\
         4 4 p.pl:1: initialization goal halt(4): the p\n",
    );
}

#[test]
fn a_library_shows_the_functions_of_its_header_and_nothing_else() {
    let sandbox = Sandbox::with_file("my.pl", "p(1).");
    sandbox.tllp(&["build", "--lib", "my.pl"]).assert_status(0);
    let header = String::from_utf8(sandbox.read("my.h")).unwrap();
    let symbols = Outcome::of(sandbox.command("nm").args(["-gj", "--defined-only", "libmy.a"])).stdout;
    let mut shown: Vec<&str> = symbols.lines().filter(|line| !line.is_empty() && !line.ends_with(':')).collect();
    let calls = header.split([' ', '*']).filter_map(|word| Some(word.split_once('(')?.0));
    let mut declared: Vec<&str> = calls.filter(|name| name.starts_with("my_") && !name.ends_with(')')).collect();
    shown.sort();
    declared.sort();
    assert_eq!(shown, declared);
    assert!(shown.contains(&"my_query_next"));
    assert!(!Outcome::of(sandbox.command("nm").args(["-u", "libmy.a"])).stdout.contains("tllp_"));
}

#[test]
fn a_header_replaces_only_an_earlier_one() {
    let sandbox = Sandbox::with_file("p.pl", "p(1).");
    sandbox.write("p.h", "/* mine */");
    sandbox.tllp(&["build", "--lib", "p.pl"]).assert_status(1).assert_complains_of("would overwrite `p.h`");
    sandbox.tllp(&["build", "--lib", "p.pl", "-o", "p"]).assert_status(2).assert_complains_of("libNAME.a");
    sandbox.tllp(&["build", "--lib", "p.pl", "-g", "p(_)"]).assert_status(2);
    assert_eq!((sandbox.listing(), sandbox.read("p.h")), (vec!["p.h".into(), "p.pl".into()], b"/* mine */".into()));

    sandbox.write("out/q.h", "");
    let build = || {
        sandbox.tllp(&["build", "--lib", "p.pl", "-o", "out/libq.a"]).assert_status(0);
        [sandbox.read("out/libq.a"), sandbox.read("out/q.h")]
    };
    assert!(build() == build(), "two builds differ");
}
