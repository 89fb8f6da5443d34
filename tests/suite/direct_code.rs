//! Which predicates get the quickest code, and that nothing elsewhere in a program takes it from them.

use crate::support::Sandbox;

const PREDICATES: &str = "
steps(N, S) :- ( N < 2 -> S = 1 ; A is N - 1, B is N - 2, steps(A, X), steps(B, Y), S is X + Y ).
halved(N, X, Y) :- ( N =:= 0 -> Y = X ; Z is X / 2, M is N - 1, halved(M, Z, Y) ).
doubled([], []).
doubled([X|Xs], [X, X|Ys]) :- doubled(Xs, Ys).
pick([X|_], X).
pick([_|Xs], X) :- pick(Xs, X).
job :- steps(20, S), halved(3, 8.0, H), doubled([a, b], L), forall(pick(L, X), write(X)), write(S/H).
";

/// The ways to start `job/0`.
const STARTS: &[&str] = &[
    "job",
    "current_prolog_flag(argv, [_, Name]), call(Name)",
    "getenv('JOB', Name), call(Name)",
    "term_to_atom(Goal, job), call(Goal)",
    "Runs = runs(0), setarg(1, Runs, 1), job",
    "freeze(Go, job), Go = now",
];

fn listing(start: &str, options: &[&str]) -> String {
    let sandbox = Sandbox::with_file("p.pl", format!("{PREDICATES}main :- {start}.\n"));
    sandbox.tllp(&[&["build", "p.pl", "--emit"], options].concat()).assert_status(0).stdout.clone()
}

/// The first line of each direct function of a predicate, which has its signature.
fn direct_functions<'l>(clif: &'l str, predicate: &str) -> Vec<&'l str> {
    let lines: Vec<&str> = clif.lines().collect();
    let is_named = |name: &str| name.starts_with(&format!("; {predicate} ")) && name.contains(" direct ");
    lines.windows(2).filter(|pair| is_named(pair[0])).map(|pair| pair[1]).collect()
}

#[test]
fn determinate_predicates_return_and_pass_floats_unboxed() {
    for start in STARTS {
        let clif = listing(start, &["clif"]);
        let has = |predicate, signature| direct_functions(&clif, predicate).iter().any(|own| own.contains(signature));
        assert!(has("steps/2", "(i64, i64) -> i64, i64"), "{start}");
        assert!(has("halved/3", "(i64, i64, f64) -> i64, f64"), "{start}");
        assert!(direct_functions(&clif, "pick/2").is_empty(), "{start}");
    }
    assert!(direct_functions(&listing("job", &["clif", "-O0"]), "steps/2").is_empty());
}

#[test]
fn a_goal_that_is_named_at_run_time_costs_the_others_no_type() {
    let closed = listing("job", &["types"]);
    let is_own = |entry: &&str| ["steps/", "halved/", "doubled/"].iter().any(|name| entry.starts_with(name));
    let expected: Vec<&str> = closed.split("\n\n").filter(is_own).map(str::trim_end).collect();
    assert_eq!(expected.len(), 3, "{closed}");
    for start in STARTS {
        let open = listing(start, &["types"]).replace(" v2", "").replace(" v3", "");
        assert!(expected.iter().all(|entry| open.contains(entry)), "{start}: {open}");
    }
}
