//! An executable holds only the parts of the runtime that its program can reach, and all of those.

use tllp_frontend::core::{Goal, Language};

use crate::support::{Outcome, Sandbox, TLLP, check_all, files_under, load, project_root};

/// A piece of the name of a symbol that only this part of the runtime has, or of its text.
const ARITHMETIC: &str = "tllp_feature_arithmetic";
const EMULATOR: &str = "emulator7execute";
const READER: &str = "reader6parser";
const LIBRARY_TEXT: &str = "pairs_keys_values\n";
const SORT: &str = "tllp_builtin_msort_2";
const SHELL: &str = "tllp_builtin_shell_1";
const SOLVER: &str = "tllp_builtin_fd_equal_2";
const WAKING: &str = "attributes6waking";
const BACKTRACES: &str = "symbolize5gimli";
const MANUAL_TEXT: &str = "Adds a clause before the others";
const ALL: &[&str] = &[EMULATOR, READER, LIBRARY_TEXT, SORT, SHELL, WAKING];
const ALL_WITH_SOLVER: &[&str] = &[EMULATOR, READER, LIBRARY_TEXT, SORT, SHELL, WAKING, SOLVER];

struct Program {
    text: &'static str,
    prints: &'static str,
    holds: &'static [&'static str],
}

const fn program(text: &'static str, prints: &'static str, holds: &'static [&'static str]) -> Program {
    Program { text, prints, holds }
}

const PROGRAMS: &[Program] = &[
    program("main :- write(hello).", "hello", &[]),
    program("main :- msort([b, a], L), maplist(write, L).", "ab", &[SORT]),
    program("main :- atom_length(abc, N), M is 2 ** 70 + N, format('~d~n', [M]).", "1180591620717411303427\n", &[ARITHMETIC]),
    program("main :- term_to_atom(T, 'f(x)'), print(T).", "f(x)", &[READER]),
    program("main :- catch(missing(1), error(E, _), write(E)).", "existence_error(procedure,missing/1)", &[]),
    program(":- discontiguous(none/1). main :- \\+ none(_), write(no).", "no", &[]),
    // A predicate of facts may be called often enough to be compiled.
    program(
        ":- dynamic(seen/1).
         main :- assertz(seen(f(a))), assertz(seen(g(_))), forall(between(1, 9000, _), seen(g(1))), retract(seen(f(X))), write(X).",
        "a",
        &[EMULATOR, ARITHMETIC],
    ),
    program("main :- dif(X, a), member(X, [a, b]), write(X).", "b", &[WAKING]),
    program(":- use_module(library(clpfd)). main :- X #> 1, X + X #= 6, write(X).", "3", &[WAKING, SOLVER, ARITHMETIC]),
    // These constraints are known to be on integers.
    program(
        ":- use_module(library(clpfd)). down(0). down(N) :- N #> 0, M #= N - 1, write(M), down(M). main :- down(2).",
        "10",
        &[ARITHMETIC],
    ),
    program("main :- term_to_atom(G, 'fd_domain(X, 1, 1), write(X)'), call(G).", "1", ALL_WITH_SOLVER),
    // Only the run-time system calls what constrains here.
    program("main :- setup_call_cleanup(true, true, p(_)), write(yes). p(X) :- dif(X, a), write(ok).", "okyes", ALL_WITH_SOLVER),
    program("main :- format('~@', [p]). p :- freeze(X, write(X)), X = 1.", "1", ALL_WITH_SOLVER),
    program("main :- foreach(member(Y, [a, b]), dif(X, Y)), member(X, [a, b, c]), write(X).", "c", ALL_WITH_SOLVER),
    // Each of these reaches a predicate that its code does not name.
    program("main :- atom_concat(num, list, Name), call(Name, 1, 2, L), write(L).", "[1,2]", ALL),
    program("main :- assertz((p(L) :- numlist(1, 2, L))), p(L), write(L).", "[1,2]", ALL),
    program("main :- assertz(m:(p(L) :- numlist(1, 2, L))), m:p(L), write(L).", "[1,2]", ALL),
    program(":- dynamic(p/1). p(L) :- numlist(1, 2, L). main :- p(L), write(L).", "[1,2]", ALL),
    program("main :- format(\"~@\", [forall(member(X, [1, 2]), write(X))]).", "12", ALL),
    program("say(Format) :- format(Format, [tab(1)]). main :- atom_codes(F, [0'~, 64]), say(F).", " ", ALL),
    program("portray(secret) :- write(hidden). main :- print(f(secret)).", "f(hidden)", ALL),
    program("main :- assertz(portray(secret)), print(f(secret, a)).", "f(,a)", ALL),
    program("main :- catch(clause(append(_, _, _), _), error(permission_error(P, _, _), _), write(P)).", "access", ALL),
    program("main :- predicate_property(append(_, _, _), built_in), write(yes).", "yes", ALL),
    program("main :- setup_call_cleanup(true, true, (numlist(1, 2, L), write(L))).", "[1,2]", ALL),
];

#[test]
fn an_executable_holds_what_its_program_can_reach() {
    check_all(PROGRAMS, |Program { text, prints, holds }| {
        let sandbox = Sandbox::with_file("p.pl", text);
        sandbox.tllp(&["build", "p.pl"]).assert_status(0);
        for mut engine in [sandbox.command(sandbox.path("p")), sandbox.command(TLLP)] {
            Outcome::of(engine.args(["run", "p.pl"])).assert_status(0).assert_stdout(prints);
        }
        let bytes = String::from_utf8_lossy(&sandbox.read("p")).into_owned();
        // The library's feature has arithmetic inside it, and an archive from outside the build keeps what is never used.
        let parts = ALL_WITH_SOLVER.iter().chain((!holds.contains(&LIBRARY_TEXT)).then_some(&ARITHMETIC));
        let parts = parts.chain(
            option_env!("TLLP_OUTSIDE_ARCHIVE").is_none().then_some(&[BACKTRACES, MANUAL_TEXT]).into_iter().flatten(),
        );
        let wrong: Vec<_> = parts.filter(|part| bytes.contains(**part) != holds.contains(part)).collect();
        if wrong.is_empty() { Ok(()) } else { Err(format!("{text}\nwrongly holds or lacks {wrong:?}")) }
    });
}

#[test]
fn verbose_says_why_the_whole_runtime_is_linked() {
    let sandbox = Sandbox::with_file("p.pl", "main :- read(Goal), run(Goal).\nrun(Goal) :- call(Goal), run(Goal).");
    sandbox
        .tllp(&["build", "--verbose", "p.pl"])
        .assert_status(0)
        .assert_complains_of("what call/1 runs or names in run/1");
}

/// Such a call may be on a path that only an error takes, where no other test would miss its predicate.
#[test]
fn generated_code_calls_no_internal_name_that_is_missing() {
    let mut calls = 0;
    for path in ["tests/cases/tao", "tests/cases/tokio", "examples"]
        .iter()
        .flat_map(|folder| files_under(&project_root().join(folder)))
    {
        let language = path.extension().and_then(|extension| Language::from_extension(extension.to_str()?));
        let Some(language @ (Language::Tao | Language::Tokio)) = language else { continue };
        let (program, library) = (load(&path, language), tllp_runtime::library::parsed());
        for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
            program.core_clause(library, clause).body.visit(&mut |goal| {
                if let Goal::Call { pred, .. } = goal
                    && pred.name.is_internal()
                {
                    calls += 1;
                    assert!(library.defines(*pred) || program.get(*pred).is_some(), "{} calls {pred}", path.display());
                }
            });
        }
    }
    assert!(calls > 100);
}
