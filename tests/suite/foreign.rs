//! Foreign predicates, with the C code in `tests/foreign` and the C library.

use std::fs;

use crate::support::{Outcome, Sandbox, TLLP, has_tool, project_root};

fn source(name: &str) -> String {
    project_root().join("tests/foreign").join(name).to_str().unwrap().into()
}

fn cc(sandbox: &Sandbox, arguments: &[&str]) {
    Outcome::of(sandbox.command("cc").args(arguments)).assert_status(0);
}

/// `p.pl` prints 42 with the function in `twice.c`.
fn doubling() -> Sandbox {
    let program = "\n:- foreign(twice(+int, [-int])).\nmain :- twice(21, X), writeln(X).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    let started = "static int two; __attribute__((constructor)) static void start(void) { two = 2; }";
    sandbox.write("twice.c", format!("{started}\nint twice(int x) {{ return two * x; }}\n"));
    sandbox
}

#[test]
fn values_pass_both_ways_in_every_mode() {
    let (sandbox, files) = (Sandbox::new(), [source("calls.pl"), source("functions.c")]);
    let expected = fs::read_to_string(source("calls.expected")).unwrap();
    for options in [&[][..], &["-O0"], &["--dialect", "swi"]] {
        for mut command in sandbox.both_engines(&[&[&*files[0], &files[1]], options].concat()) {
            let outcome = Outcome::of(&mut command);
            assert_eq!(outcome.assert_status(0).assert_stdout(&expected).stderr, "");
        }
    }
}

#[test]
fn a_string_is_the_dialects() {
    let program = ":- foreign(strchr(+string, +int, [-string])).\nmain :- strchr(\"abc\", 0'b, X), writeq(X).";
    let sandbox = Sandbox::with_file("p.pl", program);
    for (dialect, printed) in [("default", "bc"), ("swi", "\"bc\"")] {
        for mut command in sandbox.both_engines(&["p.pl", "--dialect", dialect]) {
            Outcome::of(&mut command).assert_stdout(printed);
        }
    }
}

#[test]
fn the_code_may_be_in_any_kind_of_file() {
    let sandbox = doubling();
    fs::create_dir(sandbox.path("lib")).unwrap();
    cc(&sandbox, &["-c", "-fPIC", "twice.c"]);
    cc(&sandbox, &["-shared", "twice.o", "-o", "lib/libshared.so"]);
    Outcome::of(sandbox.command("ar").args(["rcs", "lib/libtwice.a", "twice.o"])).assert_status(0);
    let ways: [&[&str]; 6] = [
        &["twice.c"],
        &["twice.o"],
        &["lib/libtwice.a"],
        &["lib/libshared.so"],
        &["-Llib", "-ltwice"],
        &["-L", "lib", "-l", "shared"],
    ];
    for code in ways {
        for mut command in sandbox.both_engines(&[code, &["p.pl"]].concat()) {
            Outcome::of(&mut command).assert_status(0).assert_stdout("42\n");
        }
    }
    fs::rename(sandbox.path("lib/libshared.so"), sandbox.path("libshared.so")).unwrap();
    sandbox.execute("program").assert_stdout("42\n");
    let without_compiler = Outcome::of(sandbox.command(TLLP).args(["run", "p.pl", "libshared.so"]).env("CC", "absent"));
    without_compiler.assert_stdout("42\n");

    sandbox.tllp(&["build", "p.pl", "twice.c", "--static", "--strip"]).assert_status(0);
    sandbox.execute("p").assert_stdout("42\n");
    sandbox.tllp(&["build", "p.pl", "libshared.so", "--static"]).assert_status(2).assert_complains_of("name a .a file");
}

#[test]
fn a_library_and_a_package_hold_their_c_code() {
    let sandbox = doubling();
    let host = "#include \"p.h\"\nint main(void) { p_engine *e; tllp_query q;\n\
                return p_engine_new(0, &e) || p_query_open(e, \"main\", &q) || p_query_next(e, q); }\n";
    sandbox.write("host.c", format!("{host}int twice(int x) {{ return x; }}\n"));
    for (code, printed) in [(&["twice.c"][..], "42\n"), (&[], "21\n")] {
        sandbox.tllp(&[&["build", "--lib", "p.pl"], code].concat()).assert_status(0);
        cc(&sandbox, &["host.c", "libp.a", "-lm", "-o", "host"]);
        sandbox.execute("host").assert_status(0).assert_stdout(printed);
    }
    sandbox.tllp(&["build", "--lib", "p.pl", "-lm"]).assert_status(0).assert_complains_of("link the host with -lm");
    sandbox.tllp(&["build", "--python", "p.pl", "twice.c"]).assert_status(0);
    if has_tool("python3") {
        let script = "import p; print(p.once('twice(N, X)', N=4))";
        Outcome::of(sandbox.command("python3").args(["-c", script])).assert_stdout("{'X': 8}\n");
    }
}

#[test]
fn a_package_calls_the_shared_object_that_it_was_built_with() {
    let sandbox = Sandbox::with_file("p.pl", ":- foreign(random([-long])).\n");
    for number in [1, 2] {
        let (source, shared) = (format!("d{number}/glue.c"), format!("d{number}/glue.so"));
        sandbox.write(&source, format!("long random(void) {{ return {number}; }}\n"));
        Outcome::of(sandbox.command("cc").args(["-shared", "-fPIC", &source, "-o", &shared])).assert_status(0);
        sandbox.tllp(&["build", "--python", "p.pl", &shared, "-o", &format!("p{number}")]).assert_status(0);
    }
    sandbox.tllp(&["build", "--python", "p.pl", "d2/glue.c", "d1/glue.so", "-o", "own"]).assert_status(0);
    if has_tool("python3") {
        let script = "import p1, p2, own; print([it.once('random(X)')['X'] for it in (p1, p2, own)])";
        Outcome::of(sandbox.command("python3").args(["-c", script])).assert_stdout("[1, 2, 2]\n");
    }
    sandbox
        .tllp(&["build", "p.pl", "d1/glue.so", "d2/glue.so"])
        .assert_refused()
        .assert_complains_of("different file names");
}

#[test]
fn the_tools_call_c_too() {
    let sandbox = doubling();
    sandbox.write("p.plt", ":- begin_tests(c).\ntest(twice, X == 4) :- twice(2, X).\n:- end_tests(c).\n");
    for tool in [&["test"][..], &["test", "--native"], &["run", "--trace"], &["run", "--profile"], &["check"]] {
        let outcome = sandbox.tllp(&[tool, &["p.pl", "twice.c"]].concat());
        assert!(!outcome.assert_status(0).stderr.contains("$foreign"), "{outcome:?}");
    }
    let ask = |files: &[&str]| Outcome::of(sandbox.command(TLLP).arg("repl").args(files).write_stdin("twice(2, X).\n"));
    ask(&["p.pl", "twice.c"]).assert_stdout("X = 4.\n");
    ask(&["p.pl"]).assert_complains_of("cannot find the C function `twice`");
}

#[test]
fn what_is_missing_or_broken_is_named() {
    let sandbox = doubling();
    sandbox.write("broken.c", "int twice(int x) { return y; }\n");
    sandbox.write("needy.c", "int helper(void);\nint twice(int x) { return x + helper(); }\n");
    let faults: [(&[&str], &str); 6] = [
        (&["p.pl"], "p.pl:2: cannot find the C function `twice`, which `twice/2` calls"),
        (&["p.pl", "absent.c"], "cannot read `absent.c`"),
        (&["p.pl", "broken.c"], "broken.c:1:"),
        (&["p.pl", "needy.c"], "helper"),
        (&["p.pl", "twice.c", "-labsent"], "-labsent"),
        (&["twice.c"], "there is only C code here"),
    ];
    for (arguments, message) in faults {
        for command in [&["build"][..], &["build", "--python"], &["run"]] {
            sandbox.tllp(&[command, arguments].concat()).assert_refused().assert_complains_of(message);
        }
    }
    for linker in ["gold", "lld", "mold"].into_iter().filter(|name| has_tool(&format!("ld.{name}"))) {
        sandbox.tllp(&["build", "p.pl", "--linker", &format!("cc -fuse-ld={linker}")]).assert_complains_of(faults[0].1);
    }
    sandbox.tllp(&["build", "p.pl", "--emit", "llp"]).assert_status(1).assert_complains_of("LLP cannot call C");
    sandbox.tllp(&["build", "p.pl", "twice.c", "-o", "twice.c"]).assert_complains_of("would overwrite C code");
    let without_compiler = Outcome::of(sandbox.command(TLLP).args(["run", "p.pl", "twice.c"]).env("CC", "absent"));
    without_compiler.assert_refused().assert_complains_of("cannot run the C compiler `absent`");
}

#[test]
fn a_faulty_declaration_is_refused() {
    let too_many = format!(":- foreign(p({})).", ["+int"; 25].join(", "));
    let faults = [
        (":- foreign(p/1).", "expected a predicate's name with the types"),
        (":- foreign(_).", "expected a predicate's name with the types"),
        (":- foreign(p(int)).", "expected a mode and a type"),
        (":- foreign(p(+term)).", "not a type that a C function can have"),
        (":- foreign(p([-int], [-int])).", "only one value"),
        (":- foreign(p([-int]), [return(none)]).", "already an argument"),
        (":- foreign(p, [choice_size(1)]).", "this option of a foreign declaration is not supported"),
        (":- foreign(p(+string), [free(free)]).", "no text to free"),
        (":- foreign('p q').", "cannot be the name of a C function"),
        (":- foreign(p, [fct_name(main)]).", "is the runtime's"),
        (":- foreign(write(+string)).", "it is an ISO built-in"),
        (":- foreign(p(+int)).\n:- foreign(p(+long)).", "declared in two ways"),
        (":- foreign(p(+int)).\np(1).", "so it cannot have clauses"),
        (":- foreign(p(+int)).\n:- dynamic p/1.", "both foreign and dynamic"),
        (&too_many, "at most 24 arguments"),
    ];
    for (text, message) in faults {
        Sandbox::with_file("p.pl", text).tllp(&["check", "p.pl"]).assert_status(1).assert_complains_of(message);
    }
    let sandbox = doubling();
    sandbox.write("q.pl", "main :- consult(p).");
    sandbox.tllp(&["run", "q.pl"]).assert_complains_of("must be compiled, not consulted");
}

#[test]
fn compiling_never_calls_c() {
    let declaration = ":- foreign(creat(+atom, +int, [-int])).\n";
    let sandbox = Sandbox::with_file("p.pl", format!("{declaration}:- creat(made, 0o600, _).\nmain.\n"));
    sandbox.write("q.pl", format!("{declaration}term_expansion(a, b) :- creat(made, 0o600, _).\na.\nmain.\n"));
    for dialect in ["default", "swi"] {
        for command in ["check", "build"] {
            sandbox.tllp(&[command, "p.pl", "--dialect", dialect]).assert_status(0);
            assert!(!sandbox.tllp(&[command, "q.pl", "--dialect", dialect]).stderr.is_empty());
            assert!(!sandbox.path("made").exists());
        }
        sandbox.execute("p").assert_status(0);
        fs::remove_file(sandbox.path("made")).unwrap();
    }
}

#[test]
fn a_program_keeps_its_own_foreign_and_a_script_its_arguments() {
    let sandbox = Sandbox::with_file("p.pl", "foreign(X) :- writeln(X).\n:- foreign(land).\nmain.\n");
    sandbox.tllp(&["run", "p.pl"]).assert_status(0).assert_stdout("land\n");
    sandbox.write(
        "s.pl",
        "#!/usr/bin/env -S tllp run\n:- initialization(main, main).\nmain(Arguments) :- writeln(Arguments).\n",
    );
    sandbox.write("x.c", "");
    sandbox.tllp(&["run", "s.pl", "x.c"]).assert_stdout("[x.c]\n");
    sandbox.tllp(&["run", "s.pl", "-l", "x"]).assert_stdout("[-l,x]\n");
    sandbox.write("facts.c", "main :- writeln(prolog).");
    sandbox.tllp(&["run", "--lang", "prolog", "facts.c"]).assert_stdout("prolog\n");
}
