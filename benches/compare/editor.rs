//! How soon `tllp lsp` has the diagnostics for an edit, and answers about the edited text.

#[path = "../../tests/suite/editor/client.rs"]
mod client;

use std::fs;
use std::path::Path;
use std::time::Instant;

use serde_json::Value;

use crate::table::{self, Table};
use crate::{Options, Result};
use client::Client;

const TARGET_LINES: usize = 5_000;
const TARGET_MILLISECONDS: f64 = 300.0;

/// Each language's extension, a first line, an edit that draws one diagnostic, and a piece of program. There `{n}` is the
/// piece's number, and `{next}` that of the one which it calls.
const SAMPLES: [(&str, &str, &str, &str); 4] = [
    ("pl", "main :- walk0([1, 2], 0, Sum), write(Sum).\n", "edited :- missing.\n", PROLOG),
    ("tllp", "main :- walk0(3, Sum), write(Sum).\n", "edited :- coin -<> true.\n", TLLP),
    ("tokio", "main :- length(3), walk0(0, Out), #write(Out).\n", "edited :- missing.\n", TOKIO),
    ("tao", "(print (walk0 '(1 2) 0))\n", "(defun edited () (missing))\n", TAO),
];

const PROLOG: &str = "\
% Adds up the weights of a list.
walk{n}([], Sum, Sum).
walk{n}([Item|Items], Before, Sum) :-
    (   Item > {n}
    ->  walk{next}([Item], Before, After)
    ;   findall(W, weight{n}(Item, W), Ws), foldl(plus, Ws, Before, After)
    ),
    walk{n}(Items, After, Sum).
weight{n}(Item, Weight) :- member(Factor, [1, 2]), Weight is Item * Factor.

";

const TLLP: &str = "\
% Spends a token now, and a ticket at the next tick.
walk{n}(0, 0) :- !.
walk{n}(Left, Sum) :-
    token{n}(Left) -<>
    @ticket{n}({n}) -<>
    spend{n}(Sum).
spend{n}(Sum) :-
    token{n}(Left), Less is Left - 1,
    @(ticket{n}(Price), walk{next}(Less, Rest), Sum is Rest + Price).

";

const TOKIO: &str = "\
% A counter that feeds a latch.
walk{n}(In, Out) :-
    Count = 0,
    Count gets Count + In,
    latch{n}(Count, Out).
latch{n}(In, Out) :-
    Out = 0,
    keep(if In > {n} then @Out = In else @Out = Out).
check{n}(In) :- walk{next}(In, _).

";

const TAO: &str = "\
;; Adds up the weights of a list.
(defun walk{n} (items sum)
  (dolist (item items sum)
    (let ((weight (weight{n} item)))
      (if (> weight {n})
          (setq sum (walk{next} (cdr items) sum))
          (incf sum weight)))))
(defun weight{n} (item)
  (* item 2))

";

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let headings = ["lines", "diagnostics", "slowest", "references", "completion", "target", "met"];
    let table = Table::start("Median ms from an edit to the language server's answer, by the clock", &headings);
    for lines in [TARGET_LINES, 10 * TARGET_LINES] {
        for (extension, first, edit, piece) in SAMPLES {
            let (folder, name) = (scratch.join(format!("editor/{extension}{lines}")), format!("large.{extension}"));
            let count = lines / piece.lines().count();
            let numbered =
                |n: usize| piece.replace("{n}", &n.to_string()).replace("{next}", &((n + 1) % count).to_string());
            fs::create_dir_all(&folder)?;
            let mut client = Client::spawn(&folder, &[]).initialize(Value::Null);
            client.open(&name, &(first.to_owned() + &String::from_iter((0..count).map(numbered))));
            if let Some(found) = client.diagnostics_when(&name, |_| true).first() {
                return Err(format!("{name} is not clean: {found}").into());
            }
            let edits = 4 * options.runs() + 1;
            let middle = (lines / 2) as u32 + 1;
            let mut is_edited = false;
            let mut times = |answer: &dyn Fn(&mut Client, bool)| {
                let mut times = Vec::from_iter((0..edits).map(|_| {
                    let start = Instant::now();
                    client.edit(
                        &name,
                        (middle, 0),
                        (middle + u32::from(is_edited), 0),
                        if is_edited { "" } else { edit },
                    );
                    is_edited = !is_edited;
                    answer(&mut client, is_edited);
                    start.elapsed().as_secs_f64() * 1000.0
                }));
                times.sort_by(f64::total_cmp);
                [times[edits / 2], times[edits - 1]]
            };
            let [median, slowest] = times(&|client, is_edited| {
                assert_eq!(client.diagnostics_when(&name, |_| true).len(), usize::from(is_edited));
            });
            let call = (0, first.find("walk").unwrap_or(0) as u32 + 2);
            let [references, completion] = ["references", "completion"].map(|method| {
                times(&|client, _| assert!(client.ask_at(method, &name, call).to_string().contains("range")))[0]
            });
            let mut cells =
                Vec::from([lines as f64, median, slowest, references, completion].map(|own| format!("{own:.0}")));
            if lines == TARGET_LINES {
                cells.extend([format!("< {TARGET_MILLISECONDS}"), table::verdict(median < TARGET_MILLISECONDS)]);
            }
            table.row(&name, &cells);
        }
    }
    Ok(())
}
