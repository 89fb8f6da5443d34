//! Runs thousands of goals in the `swi` dialect beside `swipl`: read at run time, and compiled to native code.
//!
//! It needs SWI-Prolog 9.0, so it runs only on request: `cargo test --test suite differential -- --ignored`.
//!
//! The goals are in `tests/differential/*.txt`, and their answers are the values of `X`, `Y` and `Z`.
//!
//! | Line | Meaning |
//! |---|---|
//! | `<name> = A  B  C` | A pool of terms, with two spaces between them |
//! | `goal(<name>)` | One goal for each choice from the pools. `{<name>}` is the choice as a string |
//! | `? goal` | Where `swipl` raises an error, `tllp` may raise another or give an answer |
//! | `! goal` | This one goal is known to differ. `docs/porting.md` says how |

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use crate::support::{Outcome, Sandbox, TLLP, check_all, files_under, project_root};

struct Goal {
    text: String,
    may_be_lenient: bool,
    is_known_to_differ: bool,
}

/// Every way to fill the template from the pools.
fn instances(template: &str, pools: &HashMap<&str, Vec<&str>>) -> Vec<String> {
    let first = pools.iter().filter_map(|(name, items)| Some((template.find(name)?, *name, items))).min();
    let Some((start, name, items)) = first else { return vec![template.to_owned()] };
    let (before, after) = (&template[..start], &template[start + name.len()..]);
    let fill = |item: &str| match before.strip_suffix('{').zip(after.strip_prefix('}')) {
        Some((before, after)) => (format!("{before}\"{}\"", item.replace('"', "\\\"")), after),
        None => (format!("{before}{item}"), after),
    };
    let complete =
        |(front, after): (String, &str)| instances(after, pools).into_iter().map(move |rest| front.clone() + &rest);
    items.iter().map(|item| fill(item)).flat_map(complete).collect()
}

fn goals_of(file: &Path) -> Vec<Goal> {
    let (text, mut pools, mut goals) = (fs::read_to_string(file).unwrap(), HashMap::new(), Vec::new());
    let known: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("! ")).collect();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with(['#', '!'])) {
        match line.split_once(" = ").filter(|(name, _)| name.starts_with('<') && !pools.contains_key(name)) {
            Some((name, items)) => _ = pools.insert(name, items.split("  ").collect()),
            None => goals.extend(instances(line.trim_start_matches("? "), &pools).into_iter().map(|text| Goal {
                may_be_lenient: line.starts_with("? "),
                is_known_to_differ: known.contains(&&*text),
                text,
            })),
        }
    }
    goals
}

/// A line for each goal, without the numbers that the systems give to variables.
fn reports(outcome: &Outcome, count: usize) -> Vec<String> {
    let unnumbered = |line: &str| {
        let mut parts = line.split('_');
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |text, part| text + "_" + part.trim_start_matches(|c: char| c == 'G' || c.is_ascii_digit()))
    };
    let lines: Vec<String> = outcome.stdout.lines().map(unnumbered).collect();
    assert_eq!(lines.len(), count, "{}", outcome.stderr);
    lines
}

fn program(goals: &[&Goal]) -> String {
    const GOALS_PER_CLAUSE: usize = 20;
    let mut text = String::from(":- style_check(-singleton).\n:- set_stream(user_output, encoding(utf8)).\n");
    for (number, goal) in goals.iter().enumerate() {
        text += &format!("goal_{number}([X, Y, Z]) :- {}.\n", goal.text);
    }
    for numbers in Vec::from_iter(0..goals.len()).chunks(GOALS_PER_CLAUSE) {
        let calls = Vec::from_iter(numbers.iter().map(|number| format!("report(S{number}, goal_{number}(S{number}))")));
        text += &format!(":- initialization(({})).\n", calls.join(", "));
    }
    text
}

fn judge(goal: &Goal, expected: &str, found: &str, way: &str) -> Option<String> {
    let is_error = !expected.rsplit_once("\" [").is_some_and(|(_, answers)| answers.ends_with(']'));
    match (expected == found, goal.is_known_to_differ) {
        (true, true) if way == "read" => Some(format!("{} no longer differs", goal.text)),
        (false, false) if !(goal.may_be_lenient && is_error) => {
            Some(format!("{}\n  swipl: {expected}\n  {way}: {found}", goal.text))
        }
        _ => None,
    }
}

fn check(file: &Path) -> Result<(), String> {
    let (goals, sandbox) = (goals_of(file), Sandbox::new());
    sandbox.write("driver.pl", fs::read(file.with_file_name("driver.pl")).unwrap());
    sandbox.write("goals", String::from_iter(goals.iter().flat_map(|goal| [&*goal.text, "\n"])));
    let run = |program: &str, args: &[&str]| Outcome::of(sandbox.command(program).env("LANG", "C.UTF-8").args(args));
    let expected = reports(&run("swipl", &["-g", "run_lines(goals)", "-t", "halt", "driver.pl"]), goals.len());
    let read = reports(&run(TLLP, &["run", "--dialect", "swi", "driver.pl", "-g", "run_lines(goals)"]), goals.len());
    let mut faults: Vec<String> = (goals.iter().zip(&expected).zip(&read))
        .filter_map(|((goal, swi), own)| judge(goal, swi, own, "read"))
        .collect();

    // A goal that cannot be read, or that holds a number as a goal, is no clause.
    let is_clause =
        |(_, own): &((&Goal, &String), &String)| !own.ends_with(" syntax_error") && !own.contains("(callable,");
    let (clauses, expected): (Vec<&Goal>, Vec<&String>) =
        goals.iter().zip(&expected).zip(&read).filter(is_clause).map(|(pair, _)| pair).unzip();
    sandbox.write("goals.pl", program(&clauses));
    let build = ["build", "--dialect", "swi", "driver.pl", "goals.pl", "-o", "goals.exe"];
    Outcome::of(sandbox.command(TLLP).args(build).timeout(std::time::Duration::from_secs(1200))).assert_status(0);
    let compiled = reports(&sandbox.execute("goals.exe"), clauses.len());
    let compared = clauses.iter().zip(expected).zip(&compiled);
    faults.extend(compared.filter_map(|((goal, swi), own)| judge(goal, swi, own, "compiled")));
    println!("{}: {} goals, of which {} were also compiled", file.display(), goals.len(), clauses.len());
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
}

#[test]
#[ignore = "needs swipl"]
fn goals_answer_as_in_swipl() {
    let mut files = files_under(&project_root().join("tests/differential"));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.retain(|file| file.to_string_lossy().contains(&std::env::var("CASE").unwrap_or_default()));
    check_all(&files, |file| check(file));
}
