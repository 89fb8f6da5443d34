//! A random TLLP program whose translation to LLP is accepted must print what the original prints.

use std::collections::BTreeSet;

use super::resources::{Generator, Style};
use super::{Dice, check_program, for_each_seed, print_answers};
use crate::support::seeds::{is_light, portion};
use crate::support::{Mode, Sandbox};

const QUERIES: usize = 100;

#[test]
fn translations_print_what_the_originals_print() {
    for_each_seed(0..4, |seed, dice| {
        let mut lines = independent_queries(dice);
        let translate = |lines: &[String]| {
            let text = lines.join("\n") + "\n" + &print_answers(portion(QUERIES));
            let sandbox = Sandbox::with_file("original.tllp", text);
            (sandbox.tllp(&["build", "--emit", "llp", "original.tllp"]), sandbox)
        };
        let refused = refused_lines(&translate(&lines).0.stderr);
        assert!(is_light() || refused.len() < QUERIES * 2 / 3, "{} of {QUERIES} queries are refused", refused.len());
        refused.into_iter().for_each(|line| lines[line - 1].clear());

        let (translation, sandbox) = translate(&lines);
        let text = &translation.assert_status(0).stdout;
        assert!(!text.contains(['@', '#']), "{text}");
        let original = sandbox.tllp(&["run", "original.tllp"]);
        let modes = &[Mode::EmulatedChecked, Mode::NativeUnoptimised];
        check_program(&format!("translated_{seed}.llp"), text, &original.assert_status(0).stdout, modes)
    });
}

/// Each line has a query and the predicates that it reaches, under names of their own, so that it is refused alone.
fn independent_queries(dice: Dice) -> Vec<String> {
    let mut generator = Generator::new(dice, Style { lists: false, ..Style::EVERYTHING });
    let line = |number: usize| {
        let clauses = generator.begin_group();
        let mut text = generator.query(number, &clauses).text;
        // A clause calls only those before it.
        for clause in clauses.iter().rev() {
            let name = clause.parts().1[0].parts().0;
            if words(&text).any(|word| word == name) {
                text = format!("{clause}. {text}");
            }
        }
        format!("{} {text}", generator.declaration())
    };
    (1..=portion(QUERIES)).map(line).collect()
}

/// The names in the text, and what stands between them.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric());
    runs.map(|run| str::from_utf8(run).unwrap())
}

fn refused_lines(messages: &str) -> BTreeSet<usize> {
    let line = |refusal: &str| refusal.split_once("original.tllp:")?.1.split_once(':')?.0.parse().ok();
    messages.split("cannot translate to LLP").skip(1).map(|refusal| line(refusal).expect("it has a place")).collect()
}
