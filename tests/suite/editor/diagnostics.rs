//! Diagnostics follow the buffers, and are those of the file's whole program.

use serde_json::{Value, json};

use super::{Client, NONE, Session, brief};
use crate::support::{Sandbox, files_under, project_root};

#[test]
fn they_follow_edits_and_go_with_the_file() {
    let mut session = Session::new(&[("p.pl", "greet :- write(Text).\n")]);
    let found = session.client.diagnostics_when("p.pl", |_| true);
    assert_eq!(Vec::from_iter(found.iter().map(brief)), ["1:16 warning the variable `Text` occurs only once"]);
    assert!(found[0]["message"].as_str().unwrap().contains("\nhelp: check its spelling"));
    assert_eq!(found[0]["range"]["end"], json!({"line": 0, "character": 19}));
    session.client.edit("p.pl", (0, 15), (0, 20), "text");
    assert!(session.diagnostics("p.pl")[0].contains("error syntax error"));
    session.client.edit("p.pl", (0, 19), (0, 19), ")");
    assert_eq!(session.diagnostics("p.pl"), NONE);
    session.replace("p.pl", "a :- b.");
    assert_eq!(session.diagnostics("p.pl"), ["1:6 warning `b/0` is not defined"]);
    let uri = session.client.uri("p.pl");
    session.client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    session.open("other.pl", "");
    assert_eq!(session.diagnostics("other.pl"), NONE);
    let last = session.client.notes.iter().rfind(|note| note["params"]["uri"] == uri).unwrap();
    assert_eq!(last["params"]["diagnostics"], json!([]));
}

#[test]
fn they_are_those_of_check_in_every_language() {
    let files = [
        ("stuck.tllp", "main :- coin(1) -<> @ticket(7) -<> (coin(_), ticket(_)).\n"),
        ("a.tokio", "main :- length(2), #write(X), missing.\n"),
        ("b.tao", "(defun f (x) (g x))\n(print (f 1 2))\n"),
        ("c.pl", "main :- p(1).\np(1).\nq.\np(2).\nr :- 3.\n"),
    ];
    let mut session = Session::new(&files);
    for (name, text) in files {
        let printed = session.sandbox.tllp(&["check", name, "--message-format", "json"]).stdout;
        let line = |line| {
            let found: Value = serde_json::from_str(line).unwrap();
            let [severity, message] = ["severity", "message"].map(|field| found[field].as_str().unwrap());
            format!("{}:{} {severity} {message}", found["line"], found["column"])
        };
        session.open(name, text);
        let (mut wanted, mut found) = (Vec::from_iter(printed.lines().map(line)), session.diagnostics(name));
        wanted.sort();
        found.sort();
        assert!(!wanted.is_empty() && found == wanted, "{found:#?} {wanted:#?}");
    }
    let related = &session.client.diagnostics_when("stuck.tllp", |_| true)[0]["relatedInformation"][0];
    assert_eq!(related["location"]["uri"], session.client.uri("stuck.tllp"));
}

#[test]
fn the_examples_have_none() {
    let mut session = Session::new(&[]);
    for path in files_under(&project_root().join("examples")) {
        if path.extension().is_some_and(|own| ["tllp", "pl", "tokio", "tao"].iter().any(|known| own == *known)) {
            let name = path.to_str().unwrap();
            session.open(name, &std::fs::read_to_string(&path).unwrap());
            assert_eq!(session.diagnostics(name), NONE, "{name}");
        }
    }
}

#[test]
fn a_part_is_checked_with_its_program() {
    let main =
        ":- op(700, xfx, likes).\n:- include('parts/rules.inc').\n:- ensure_loaded(util).\nmain :- rule.\nown.\n";
    let part = "rule :- helper, own, ann likes bob.\n_ likes _.\n";
    let mut session = Session::new(&[("parts/rules.inc", part), ("main.pl", main), ("util.pl", "helper.\n")]);
    assert_eq!(session.diagnostics("parts/rules.inc"), NONE);
    session.open("util.pl", "renamed.\n");
    session.await_diagnostics("parts/rules.inc", &["1:9 warning `helper/0` is not defined"]);
    // The closed file's warnings are shown too, and withdrawn.
    session.replace("parts/rules.inc", "other.\n");
    session.await_diagnostics("main.pl", &["4:9 warning `rule/0` is not defined"]);
    session.replace("parts/rules.inc", "rule.\n");
    session.await_diagnostics("main.pl", &NONE);
}

#[test]
fn a_buffer_serves_for_a_file_that_was_never_saved() {
    let mut session = Session::new(&[("main.pl", ":- use_module(new/greeting).\nmain :- greet.\n")]);
    assert!(session.diagnostics("main.pl")[0].contains("cannot find the file"));
    session.open("new/greeting.pl", ":- module(greeting, [greet/0]).\ngreet.\n");
    session.await_diagnostics("main.pl", &NONE);
    let document =
        json!({"uri": "untitled:Untitled-1", "languageId": "tllp", "version": 1, "text": "a :- r -<> true."});
    session.client.notify("textDocument/didOpen", json!({"textDocument": document}));
    let is_shown =
        |note: &Value| note["params"]["uri"] == "untitled:Untitled-1" && note.to_string().contains("consume");
    crate::support::wait_until(|| {
        session.ask("hover", "main.pl", "‸use_module");
        session.client.notes.iter().any(is_shown)
    });
}

#[test]
fn a_change_on_disk_is_seen() {
    let mut session = Session::new(&[("main.pl", ":- include(part).\nmain :- p.\n"), ("part.pl", "p.\n")]);
    assert_eq!(session.diagnostics("main.pl"), NONE);
    session.sandbox.write("part.pl", "other.\n");
    let changes = json!({"changes": [{"uri": session.client.uri("part.pl"), "type": 2}]});
    session.client.notify("workspace/didChangeWatchedFiles", changes);
    session.await_diagnostics("main.pl", &["2:9 warning `p/0` is not defined"]);
}

#[test]
fn a_part_that_its_program_skips_is_checked_alone() {
    let main = ":- if(fail).\n:- include(part).\n:- endif.\nmain.\n";
    let mut session = Session::new(&[("part.pl", "p(X).\n"), ("main.pl", main)]);
    assert_eq!(session.diagnostics("part.pl"), ["1:3 warning the variable `X` occurs only once"]);
}

#[test]
fn computed_loads_and_command_lines_make_programs_too() {
    let main = ":- expects_dialect(swi).\n:- atom_concat(pa, rt, File), consult(File).\nmain :- p.\nq.\n";
    let mut session = Session::new(&[("main.pl", main), ("part.pl", "")]);
    assert_eq!(session.diagnostics("main.pl"), ["3:9 warning `p/0` is not defined"]);
    session.open("part.pl", "p :- q.\n");
    session.await_diagnostics("main.pl", &NONE);
    assert_eq!(session.diagnostics("part.pl"), NONE);

    let files = [("shop.pl", "main :- doubled(1, _).\n"), ("prices.tao", "(assert (doubled _x (_x _x)))\n")];
    assert_eq!(Session::new(&files).diagnostics("shop.pl").len(), 1);
    assert_eq!(
        Session::with_options(&files, json!({"programs": [["shop.pl", "prices.tao"]]})).diagnostics("shop.pl"),
        NONE
    );
}

#[test]
fn the_dialect_is_a_flag_and_an_option() {
    let sandbox = Sandbox::new();
    let choices = [
        (&[][..], json!({}), 1),
        (&["--dialect", "swi"], json!(null), 2),
        (&["--stdio"], json!({"dialect": "swi"}), 2),
    ];
    for (arguments, options, severity) in choices {
        let mut client = Client::spawn(&sandbox.path(""), arguments).initialize(options);
        client.open("p.pl", "main :- .\n");
        assert_eq!(client.diagnostics_when("p.pl", |_| true)[0]["severity"], severity);
    }
}

#[test]
fn positions_hold_for_any_way_of_saving() {
    let name = "ä b#%/ż.pl";
    let mut session =
        Session::new(&[(name, "\u{feff}p('𝄞é', A).\r\n:- encoding(iso_latin_1).\r\nq('é', B).\rr(C).\r\n")]);
    let starts =
        |session: &mut Session| Vec::from_iter(session.diagnostics(name).iter().map(|own| own[..4].trim().to_owned()));
    assert_eq!(starts(&mut session), ["1:11", "3:8", "4:3"]);
    session.client.edit(name, (0, 10), (0, 11), "_");
    session.client.edit(name, (2, 7), (3, 3), "_).\r\nr(_");
    assert_eq!(starts(&mut session), NONE);
}

#[test]
fn a_burst_of_edits_shows_nothing_stale() {
    let mut session = Session::new(&[("p.pl", "")]);
    for line in 0..300 {
        session.client.edit("p.pl", (line, 0), (line, 0), "p(X).\n");
        if line % 50 == 0 {
            session.diagnostics("p.pl");
        }
    }
    assert_eq!(session.diagnostics("p.pl").len(), 300);
    for shown in session.client.notes.iter().map(|note| &note["params"]) {
        assert_eq!(shown["version"], shown["diagnostics"].as_array().unwrap().len() + 1);
    }
}

#[test]
fn unit_tests_are_checked_and_navigated() {
    let subject =
        ":- module(purse, []).\nspend :- coin(_).\n:- begin_tests(inner).\ntest(a) :- spent.\n:- end_tests(inner).\n";
    let tests = ":- begin_tests(outer).\ntest(b) :- coin(1) -<> spend.\ntest(c, [setup(spend)]) :- lost.\n:- end_tests(outer).\n";
    let mut session = Session::new(&[("purse.plt", tests), ("purse.tllp", subject)]);
    let found = session.diagnostics("purse.plt");
    assert!(matches!(&found[..], [only] if only.starts_with("3:28") && only.contains("lost/0")), "{found:#?}");
    session.open("purse.tllp", subject);
    assert!(session.diagnostics("purse.tllp").iter().any(|own| own.starts_with("4:12") && own.contains("spent/0")));
    assert_eq!(
        session.places("references", "purse.tllp", "‸spend"),
        ["purse.tllp:2:1", "purse.plt:2:24", "purse.plt:3:16"]
    );
    assert_eq!(session.places("definition", "purse.tllp", "‸coin"), ["purse.plt:2:12"]);
}
