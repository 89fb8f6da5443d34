//! Hover, completion and symbols.

use serde_json::{Value, json};

use super::{NONE, Session, start_of};
use crate::support::wait_until;

impl Session {
    fn hover(&mut self, name: &str, piece: &str) -> String {
        self.ask("hover", name, piece)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    fn offers(&mut self, name: &str, piece: &str) -> Vec<String> {
        let list = self.ask("completion", name, piece);
        list["items"].as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
    }

    fn symbols(&mut self, method: &str, params: Value) -> Vec<String> {
        let shown = |symbol: &Value| {
            let range = &symbol["location"]["range"];
            format!(
                "{} {}-{}",
                symbol["name"].as_str().unwrap(),
                start_of(range),
                range["end"]["line"].as_u64().unwrap() + 1
            )
        };
        self.client.request(method, params)["result"].as_array().unwrap().iter().map(shown).collect()
    }

    fn outline(&mut self, name: &str) -> Vec<String> {
        let document = json!({"textDocument": {"uri": self.client.uri(name)}});
        self.symbols("textDocument/documentSymbol", document)
    }
}

#[test]
fn hover_has_the_reference_of_the_systems_names() {
    let text = ":- table p/0.\np :- r -<> (atom_length(a, N), M is max(N, 1), format(\"~w\", M), r, erase), _ = a-b, not(p).\n";
    let mut session = Session::new(&[("p.tllp", text)]);
    for (piece, wanted) in [
        ("‸atom_length", "```prolog\natom_length("),
        ("-<‸>", "Resources -<> Goal"),
        ("‸erase", "Allows leftovers"),
        ("‸max", "max/2"),
        ("‸table", "left recursion"),
        ("‸not", "has no solution"),
        ("‸format", "\\~w"),
    ] {
        assert!(session.hover("p.tllp", piece).contains(wanted), "{piece}: {}", session.hover("p.tllp", piece));
    }
    assert_eq!(session.hover("p.tllp", "a‸-b"), "");
    session.open("p.tao", "(let ((x 1)) x)");
    assert!(session.hover("p.tao", "‸let").contains("(let (VARIABLE"));
}

#[test]
fn hover_has_a_predicates_comment_as_text() {
    let text = "\
% The file's own comment.

bare. % Beside it.
next.

%!  marked(+X) is det.
%
%   *Not* <b>bold</b>, nor ``` a fence.

marked(_).

/** Counts
 *  things. */
count --> [].

% How often.
:- dynamic seen/1.
";
    let mut session = Session::new(&[("p.pl", text)]);
    for (piece, wanted) in [
        ("‸bare", "bare/0\n```\n\n```text\nBeside it.\n```"),
        ("‸marked(_", "````text\nmarked(+X) is det.\n\n *Not* <b>bold</b>, nor ``` a fence.\n````"),
        ("‸count -->", "count//0\n```\n\n```text\nCounts\n things.\n```"),
        ("‸seen", "How often."),
    ] {
        assert!(session.hover("p.pl", piece).contains(wanted), "{}", session.hover("p.pl", piece));
    }
    assert!(!session.hover("p.pl", "‸next").contains("Beside"));
}

#[test]
fn hover_has_the_modes_of_the_present_text() {
    let rules =
        "size([], 0).\nsize([_|Rest], Size) :- size(Rest, Less), Size is Less + 1.\nunused(X) :- X is 1.5 * 2.\n";
    let mut session = Session::new(&[("p.pl", &format!("main :- size([a, b], Size), write(Size).\n{rules}"))]);
    wait_until(|| session.hover("p.pl", "‸size(").contains("from its calls"));
    let listing = session.sandbox.tllp(&["build", "p.pl", "--emit", "types"]).stdout;
    let hover = session.hover("p.pl", "‸size(");
    let shown = hover.split_once("```text\n").unwrap().1.trim_end_matches('`');
    assert!(shown.starts_with("size/2 [io]: deterministic") && listing.contains(shown), "{hover}");
    assert!(session.hover("p.pl", "‸unused").contains("any arguments:\n\n```text\nunused/1: deterministic"));
    session.replace("p.pl", &format!("main :- size(List, 2), write(List).\n{rules}"));
    assert!(!session.hover("p.pl", "‸size(").contains("[io]: deterministic"));
    wait_until(|| session.hover("p.pl", "‸size(").contains("may leave choice points"));
}

#[test]
fn completion_offers_what_the_clause_can_see() {
    let text = "\
:- use_module(shapes).
:- use_module(library(li
% Says which.
atom_like(_).
p(Area, Angle, Other) :- write(A), atom_l, shapes:are, are(1), % atom_l
    'atom_l
fresh";
    let shapes = ":- module(shapes, [area/2]).\narea(_, _).\narena.\n";
    let mut session = Session::new(&[("p.pl", text), ("shapes.pl", shapes)]);
    assert_eq!(session.offers("p.pl", "write(A‸"), ["Angle", "Area"]);
    assert_eq!(session.offers("p.pl", ", atom_l‸"), ["atom_like/1", "atom_length/2"]);
    assert_eq!(session.offers("p.pl", "shapes:are‸"), ["area/2", "arena/0"]);
    assert_eq!(session.offers("p.pl", ", are‸"), ["area/2"]);
    assert!(session.offers("p.pl", "library(li‸").contains(&"lists".into()));
    for piece in ["% atom_l‸", "'atom_l‸", "% ‸atom_l", "fresh‸"] {
        assert_eq!(session.offers("p.pl", piece), NONE, "{piece}");
    }
    let items = &session.ask("completion", "p.pl", ", atom_l‸")["items"];
    assert!(items[0]["documentation"]["value"].as_str().unwrap().contains("Says which."));
    assert_eq!(items[1]["textEdit"]["newText"], "atom_length(${1:Atom}, ${2:Length})");
    assert_eq!(start_of(&items[1]["textEdit"]["range"]), "5:36");
    assert_eq!(session.ask("completion", "p.pl", ", are‸")["items"][0]["textEdit"]["newText"], "area");
    assert_eq!(session.ask("completion", "p.pl", ":- ‸write")["isIncomplete"], true);
    session.open("p.tao", "(defun my-car (my-list) (my-");
    assert_eq!(session.offers("p.tao", ") (my-‸"), ["my-list", "my-car"]);
}

#[test]
fn symbols_list_what_is_defined() {
    let text = "\
:- dynamic seen/1.
size([], 0).
size([_|_], N) :-
    coin -<> N = 1.
digits --> [].
:- begin_tests(sizes).
test(empty) :- size([], 0).
test(other).
:- end_tests(sizes).
";
    let mut session = Session::new(&[("p.tllp", text), ("lisp/q.tao", "(defun resize (x)\n x)\n(defvar *n*)\n")]);
    let wanted =
        ["seen/1 1:12-1", "size/2 2:1-4", "coin/0 4:5-4", "digits//0 5:1-5", "test empty 7:1-7", "test other 8:1-8"];
    assert_eq!(session.outline("p.tllp"), wanted);
    assert_eq!(session.outline("lisp/q.tao"), ["resize 1:1-2", "*n* 3:1-3"]);
    assert_eq!(session.symbols("workspace/symbol", json!({"query": "Siz"})), ["size/2 2:1-4", "resize 1:1-2"]);
}
