//! No program can act through the server, hang it, or leave a process behind.

use std::fs;

use serde_json::json;

use super::{NONE, Session};
use crate::support::wait_until;

const DIALECTS: [&str; 2] = ["default", "swi"];

/// It calls no predicate as it loops, so only the time limit stops it.
const SPINNING: &str = "term_expansion(_, _) :- between(1, inf, _), fail.\nspin.\n";

const EFFECTS: [&str; 8] = [
    "open('made', write, S), write(S, x), close(S)",
    "tell('made')",
    "shell('touch made')",
    "atom_to_term('shell(\"touch made\")', G, _), catch(G, _, true)",
    "maplist(make_directory, [made])",
    "delete_file('kept')",
    "rename_file('kept', 'made')",
    "read(_)",
];

#[test]
fn opening_a_file_performs_none_of_its_effects() {
    for dialect in DIALECTS {
        let mut session = Session::with_options(&[("p.pl", ""), ("kept", "")], json!({"dialect": dialect}));
        for effect in EFFECTS {
            let hooks = [
                format!("term_expansion(a, b) :- {effect}.\na.\nc :- b.\n"),
                format!("goal_expansion(a, true) :- {effect}.\nb :- a.\n"),
                format!("\n:- if(({effect})).\n:- endif.\n"),
            ];
            for text in hooks {
                session.replace("p.pl", &text);
                let found = session.diagnostics("p.pl");
                let is_told = |only: &str| {
                    only.starts_with("2:") && only.contains(" warning ") && only.contains("stopped before")
                };
                assert!(matches!(&found[..], [only] if is_told(only)), "{dialect}: {text}{found:#?}");
            }
            session.replace("p.pl", &format!(":- {effect}.\n:- initialization(({effect})).\nmain :- {effect}.\n"));
            assert_eq!(session.diagnostics("p.pl"), NONE, "{dialect}: {effect}");
            session.ask("hover", "p.pl", "\n‸main");
        }
        assert_eq!(session.sandbox.listing(), ["kept", "p.pl"]);
    }
}

#[test]
fn a_tao_macro_performs_none_either() {
    let mut session = Session::new(&[("p.tao", "(defmacro m () (shell \"touch made\") 1)\n(print (m))\n")]);
    assert!(session.diagnostics("p.tao")[0].contains("may not read input"));
    session.replace("p.tao", "(defmacro m () (print 'noise) 1)\n(print (m))\n");
    assert_eq!(session.diagnostics("p.tao"), NONE);
    assert_eq!(session.sandbox.listing(), ["p.tao"]);
}

#[test]
fn harmless_hooks_run_as_in_a_build() {
    let text = "term_expansion(make(Name), Clause) :-
        write(noise), nl, format(user_error, \"noise~n\", []), op(700, xfx, is_a), dynamic(seen/1), assertz(seen(Name), _),
        recorda(key, Name), nb_setval(last, Name), open(names, read, In), read(In, Suffix), close(In),
        catch(open(missing, read, _), _, true), atom_concat(Name, Suffix, Clause).
make(big).
main :- big_one.\n";
    for dialect in DIALECTS {
        let mut session = Session::with_options(&[("p.pl", text), ("names", "'_one'.")], json!({"dialect": dialect}));
        assert_eq!(session.diagnostics("p.pl"), NONE, "{dialect}");
        session.replace("p.pl", "term_expansion(a, _) :- halt.\na.\n");
        assert!(session.diagnostics("p.pl")[0].contains("halt"));
    }
}

#[test]
fn a_file_that_a_hook_loads_is_confined_too() {
    let text = "term_expansion(a(File), Fact) :- consult(File), fact(Fact).\na(calm).\nmain :- b.\n";
    for dialect in DIALECTS {
        let files = [("p.pl", text), ("calm.pl", "fact(b).\n"), ("wild.pl", ":- shell('touch made').\nfact(b).\n")];
        let mut session = Session::with_options(&files, json!({"dialect": dialect}));
        assert!(!session.diagnostics("p.pl").concat().contains("b/0"), "{dialect}: {:?}", session.diagnostics("p.pl"));
        session.replace("p.pl", &text.replace("calm", "wild"));
        session.diagnostics("p.pl");
        assert_eq!(session.sandbox.listing(), ["calm.pl", "p.pl", "wild.pl"]);
    }
}

#[test]
fn a_hook_that_loops_is_named_and_the_rest_is_checked() {
    for dialect in DIALECTS {
        let text = format!("loop :- loop.\nterm_expansion(a, _) :- loop.\n{}b(X).\n", "a.\n".repeat(100));
        let mut session = Session::with_options(&[("p.pl", &text)], json!({"dialect": dialect, "timeLimit": 100}));
        let endless =
            "3:1 warning `term_expansion/2` did not finish: it was stopped, since it runs for long and may never end";
        assert_eq!(session.diagnostics("p.pl"), [endless, "103:3 warning the variable `X` occurs only once"]);
    }
}

#[test]
fn whatever_else_loops_meets_the_time_limit() {
    let mut session = Session::with_options(&[("p.pl", SPINNING)], json!({"timeLimit": 0.3}));
    session.open("p.tao", "(defmacro m () (loop))\n(m)\n");
    for name in ["p.pl", "p.tao"] {
        let stopped = "1:1 warning checking this program was stopped: it took more than 0.3 s, and may never end";
        assert_eq!(session.diagnostics(name), [stopped]);
    }
}

#[test]
fn memory_is_limited() {
    let text = "grow(L) :- grow([L, L|L]), true(L).\ntrue(_).\nterm_expansion(a, _) :- grow([]).\na.\n";
    let mut session = Session::with_options(&[("p.pl", text)], json!({"memoryLimit": 64, "timeLimit": 100}));
    assert!(session.diagnostics("p.pl")[0].contains("memory"), "{:?}", session.diagnostics("p.pl"));
    // The compiler's own memory counts too.
    session.replace("p.pl", &"fact([a, b, c, d, e, f, g, h]).\n".repeat(100_000));
    assert_eq!(
        session.diagnostics("p.pl"),
        ["1:1 warning checking this program was stopped: it took more than 64 MB of memory"]
    );
}

#[test]
fn a_device_or_a_pipe_is_not_read() {
    let mut session = Session::new(&[]);
    nix::unistd::mkfifo(&session.sandbox.path("pipe.pl"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    session.open("p.pl", ":- include(pipe).\n:- include('/dev/zero').\n");
    let found = session.diagnostics("p.pl");
    assert!(found.len() == 2 && found.iter().all(|own| own.contains("only regular files")), "{found:#?}");
}

/// Nothing for a process that has ended.
fn parent_if_alive(process: &str) -> Option<u32> {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = status.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|state| *state != "Z").and(fields.next()?.parse().ok())
}

fn workers(session: &Session) -> Vec<String> {
    let processes = fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    processes.filter(|process| parent_if_alive(process) == Some(session.client.server.id())).collect()
}

#[test]
fn the_server_answers_during_a_loop_and_an_edit_ends_it() {
    let mut session = Session::with_options(&[("p.pl", SPINNING)], json!({"timeLimit": 1000}));
    wait_until(|| workers(&session).len() == 1);
    assert_eq!(session.places("definition", "p.pl", "‸spin"), ["p.pl:2:1"]);
    assert!(session.ask("hover", "p.pl", "‸spin").to_string().contains("spin/0"));
    session.open("other.pl", "p(X).");
    assert_eq!(session.diagnostics("other.pl").len(), 1);
    session.replace("p.pl", "spin.\n");
    assert_eq!(session.diagnostics("p.pl"), NONE);
    assert_eq!(workers(&session), NONE);
}

#[test]
fn no_worker_outlives_a_server_that_is_killed() {
    let session = Session::with_options(&[("p.pl", SPINNING)], json!({"timeLimit": 1000}));
    wait_until(|| workers(&session).len() == 1);
    let worker = workers(&session).remove(0);
    drop(session);
    wait_until(|| parent_if_alive(&worker).is_none());
}
