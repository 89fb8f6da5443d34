//! What a process takes: resident memory beside its limit, and address space where that is short.

use std::ffi::OsStr;
use std::path::PathBuf;

use crate::support::{Outcome, Sandbox, TLLP, check_all, project_root};

const LIMIT_MB: u64 = 24;
/// An executable holds no compiler, so it needs less than the manual allows.
const MOST_NATIVE_MB: u64 = LIMIT_MB * 3 / 2 + 8;
const MOST_MB: u64 = LIMIT_MB * 3 / 2 + 16;

fn hogs_file() -> PathBuf {
    project_root().join("tests/memory/hogs.pl")
}

/// Each name, with each size if it takes one.
fn hogs() -> Vec<(String, &'static str)> {
    let text = std::fs::read_to_string(hogs_file()).unwrap();
    let heads = text.lines().filter_map(|line| line.strip_prefix("hog(")?.split_once(", "));
    let sizes = |rest: &str| if rest.starts_with('_') { &["0"][..] } else { &["40", "60", "85"] };
    heads.flat_map(|(name, rest)| sizes(rest).iter().map(|size| (name.to_owned(), *size))).collect()
}

/// `command` is a program and its first arguments.
fn check_peak(command: &[&OsStr], (name, size): &(String, &str), most_mb: u64) -> Result<(), String> {
    let folder = Sandbox::new();
    let mut run = folder.command(command[0]);
    let outcome =
        Outcome::of(run.args(&command[1..]).args([name, *size]).env("TLLP_MEMORY_LIMIT", format!("{LIMIT_MB}M")));
    let is_right = match outcome.stdout.split_whitespace().collect::<Vec<_>>()[..] {
        [answer, "VmHWM:", peak, "kB"] => {
            (answer == "refused" || *size != "0") && peak.parse::<u64>().unwrap() <= most_mb << 10
        }
        _ => false,
    };
    is_right.then_some(()).ok_or_else(|| format!("{name} {size}: {:?}, status {:?}", outcome.stdout, outcome.status))
}

#[test]
fn an_executable_stays_near_its_limit_whatever_it_allocates() {
    let sandbox = Sandbox::new();
    sandbox.tllp(&["build", hogs_file().to_str().unwrap()]).assert_status(0);
    check_all(&hogs(), |hog| check_peak(&[sandbox.path("hogs").as_ref()], hog, MOST_NATIVE_MB));
}

#[test]
fn so_does_the_emulator() {
    let endless: Vec<_> = hogs().into_iter().filter(|(_, size)| *size == "0").collect();
    check_all(&endless, |hog| {
        check_peak(&[TLLP.as_ref(), "run".as_ref(), hogs_file().as_ref(), "--".as_ref()], hog, MOST_MB)
    });
}

#[test]
fn a_declared_array_counts_against_the_limit() {
    let program = "property(seen(in(n, integer(1, 4000000), excl), out(value, integer)), [dynamic, unit_clause]).
        main :- catch(forall(between(1, 4000000, I), assertz(seen(I, I))), error(resource_error(_), _), write(full)).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "16M")).assert_status(0).assert_stdout("full");
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "256M")).assert_status(0).assert_stdout("");
    }
}

#[test]
fn running_out_of_memory_ends_a_load_and_leaves_the_file_unloaded() {
    let program = "main :- forall(member(File, [directive, outer]), (try(consult(File)), try(ensure_loaded(File)))),
            try(consult(goal)).
        try(Goal) :- catch((Goal, write('loaded ')), error(resource_error(memory), _), write('refused ')).
        grow(List) :- grow([x|List]), write(List).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    sandbox.write("directive.pl", "early.\n:- grow([]).\nlate.\n");
    sandbox.write("outer.pl", ":- consult(directive).\nafter.\n");
    sandbox.write("goal.pl", ":- initialization(grow([])).\n");
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "8M")).assert_status(0).assert_stdout(&"refused ".repeat(5));
    }
}

fn within(sandbox: &Sandbox, limit: &str, script: &str) -> Outcome {
    Outcome::of(sandbox.command("sh").args(["-c", &format!("ulimit {limit} && {script}"), TLLP]))
}

#[test]
fn programs_and_the_compiler_adapt_to_the_address_space() {
    let program = "main :- numlist(1, 12000000, L), length(L, N), write(N), nl, fail.
        main :- forall(member(Hog, [stack([]), heap([]), findall(x, repeat, _), clauses]), catch(Hog, E, report(E))).
        report(error(resource_error(memory), context(_, Why))) :- sub_atom(Why, _, _, _, 'ulimit -v'), write(refused), nl.
        stack(L) :- stack([x|L]), write(L).
        heap(L) :- L \\== stop, heap([x|L]).
        clauses :- numlist(1, 1000, L), repeat, assertz(kept(L)), fail.\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    let expected = format!("12000000\n{}", "refused\n".repeat(4));
    within(&sandbox, "-v 1000000", "\"$0\" build p.pl && ./p").assert_status(0).assert_stdout(&expected);
    within(&sandbox, "-v 1000000", "\"$0\" run p.pl").assert_status(0).assert_stdout(&expected);
    within(&sandbox, "-d 1000000", "TLLP_MEMORY_LIMIT=4G ./p").assert_status(0).assert_stdout(&expected);
}

#[test]
fn very_little_address_space_is_enough_or_is_named() {
    let sandbox = Sandbox::with_file("p.pl", "main :- write(hello).\n");
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    within(&sandbox, "-v 65000", "./p").assert_status(0).assert_stdout("hello");
    within(&sandbox, "-v 150000", "\"$0\" run p.pl").assert_status(0).assert_stdout("hello");
    within(&sandbox, "-v 25000", "./p").assert_status(2).assert_complains_of("ulimit -v");
}

#[test]
fn a_condition_that_fails_gives_its_heap_back_without_a_collection() {
    let program = "down(0, []) :- !.
        down(N, [N|Ns]) :- M is N - 1, down(M, Ns).
        starts_with(N) :- down(500, Ns), msort(Ns, [N|_]).
        tries(1) :- !.
        tries(N) :- ( starts_with(N) -> write(N) ; true ), M is N - 1, tries(M).
        main :- tries(5000), statistics(garbage_collection, [Collections|_]), write(Collections).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(&mut command).assert_status(0).assert_stdout("0");
    }
}

#[test]
fn tables_that_are_emptied_clause_by_clause_give_their_memory_back() {
    let names = ["a", "b", "c", "d"];
    let job = |name| {
        format!(
            ":- dynamic({name}/2).
            {name}(L) :- forall(between(1, 3000, I), ( \\+ {name}(I, _), assertz({name}(I, L)) )),
                forall(between(1, 3000, I), retract({name}(I, _))).\n"
        )
    };
    let main = "main :- numlist(1, 50, L), a(L), b(L), c(L), d(L), numlist(1, 1200000, M), length(M, N), write(N).\n";
    let sandbox = Sandbox::with_file("p.pl", names.map(job).concat() + main);
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "24M")).assert_status(0).assert_stdout("1200000");
    }
}

#[test]
fn deep_recursion_fits_a_small_system_stack() {
    let program = "depth(0, 0) :- !.
        depth(N, D) :- M is N - 1, depth(M, C), D is C + 1.
        main :- depth(1000000, D), write(D).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    sandbox.tllp(&["build", "p.pl"]).assert_status(0);
    within(&sandbox, "-s 128", "./p").assert_status(0).assert_stdout("1000000");
}

#[test]
fn a_smaller_stack_lowers_the_depth_that_the_compiler_takes() {
    let nested = |depth: usize| format!("main :- {}write(deep){}.\n", "\\+ \\+ (".repeat(depth), ")".repeat(depth));
    let sandbox = Sandbox::with_file("fits.pl", nested(500));
    sandbox.write("deeper.pl", nested(90_000));
    within(&sandbox, "-v 1000000", "\"$0\" run fits.pl").assert_status(0).assert_stdout("deep");
    within(&sandbox, "-v 1000000", "\"$0\" check deeper.pl").assert_status(1).assert_complains_of("levels deep");
}

#[test]
fn nested_catchers_get_code_in_proportion_to_their_number() {
    let size_at = |depth: usize| {
        let catchers: String = (0..depth).map(|number| format!(", ball(X{number}), write(X{number}))")).collect();
        let sandbox = Sandbox::with_file("p.pl", format!("main :- {}read(_){catchers}.\n", "catch(".repeat(depth)));
        sandbox.tllp(&["build", "p.pl", "--emit", "wam"]).assert_status(0).stdout.len()
    };
    assert!(size_at(300) < 4 * size_at(100));
}
