//! Nested cuts, conditions, negations and exceptions must mean the same compiled, asserted and passed to `call/1`.

use super::{Dice, Program, check_program, for_each_seed, print_answers};
use crate::support::Mode;
use crate::support::seeds::portion;

const PREDICATES: usize = 80;
/// Only the first predicates are called by others, which bounds the number of answers.
const CALLABLE: usize = 6;

#[test]
fn compiled_and_interpreted_control_agree() {
    for_each_seed(0..5, |seed, mut dice| {
        let definitions: Vec<Vec<String>> = (0..portion(PREDICATES))
            .map(|index| {
                let (depth, callable) = if index < CALLABLE { (2, 0) } else { (3, CALLABLE) };
                (0..=dice.below(3)).map(|_| goal(&mut dice, depth, callable)).collect()
            })
            .collect();
        let compiled = program(&definitions, |name, bodies| {
            bodies.iter().map(|body| format!("{name}(_x, _y, _z) :- {body}")).collect()
        });
        // The clauses become the branches of one goal; `true` keeps a condition from taking the next as its else.
        let called = program(&definitions, |name, bodies| {
            let branches: Vec<_> = bodies.iter().map(|body| format!("true, {body}")).collect();
            let stored = format!("{name}(_x, _y, _z, ({}))", branches.join(" ; "));
            vec![stored, format!("{name}(X, Y, Z) :- {name}(X, Y, Z, Goal), call(Goal)")]
        });
        let asserted: String = compiled.all_clauses().map(|clause| format!(":- assertz(({clause})).\n")).collect();
        let asserted = format!(":- dynamic(query/2).\n{asserted}{}", print_answers(compiled.queries.len()));

        let name = |variant| format!("control_{variant}_{seed}.pl");
        let expected = compiled.interpreted_output(&name("compiled"))?;
        check_program(&name("compiled"), &compiled.text(), &expected, Mode::ALL)?;
        check_program(&name("called"), &called.text(), &expected, &[Mode::Native, Mode::EmulatedGcStress])?;
        check_program(&name("asserted"), &asserted, &expected, &[Mode::NativeGcStress, Mode::EmulatedChecked])
    });
}

fn program(definitions: &[Vec<String>], define: impl Fn(&str, &[String]) -> Vec<String>) -> Program {
    let facts = ["digit(1)", "digit(2)", "row(1, 2)", "row(2, f(1))", "row(3, 3)"];
    let mut program = Program { clauses: facts.map(String::from).into(), ..Program::default() };
    program.predicates.push("row/2".into());
    for (index, bodies) in definitions.iter().enumerate() {
        program.predicates.push(format!("p{index}/3"));
        program.clauses.extend(define(&format!("p{index}"), bodies));
        // The caller's own choice point shows a cut that goes too far.
        program.queries.push(format!("digit(N), p{index}(X, Y, Z), Answer = v(N, X, Y, Z)"));
    }
    program
}

fn goal(dice: &mut Dice, depth: usize, callable: usize) -> String {
    if depth == 0 || dice.percent(10) {
        return simple_goal(dice, callable);
    }
    let [a, b, c] = [(); 3].map(|()| goal(dice, depth - 1, callable));
    match dice.below(22) {
        0..6 => format!("({a}, {b})"),
        6..10 => format!("({a} ; {b})"),
        10..12 => format!("({a} -> {b} ; {c})"),
        12 => format!("({a} -> {b})"),
        13 | 14 => format!("({a} *-> {b} ; {c})"),
        15 => format!("({a} *-> {b})"),
        16 => format!("(\\+ {a})"),
        17 => format!("{}({a})", dice.pick(&["call", "once", "\\+ \\+ call"])),
        18 => format!("findall(x, {a}, {})", variable(dice)),
        19 => format!("({a}, !, {b})"),
        _ => format!("catch({a}, ball({}), {b})", dice.pick(&["1", "_", "_x"])),
    }
}

fn simple_goal(dice: &mut Dice, callable: usize) -> String {
    let (a, b) = (variable(dice), variable(dice));
    match dice.below(28) {
        0..6 => format!("digit({a})"),
        6..10 => format!("{a} = {}", dice.pick(&["1", "2", "3"])),
        10 => format!("{a} = {b}"),
        11 => format!("{a} {} {b}", dice.pick(&["==", "\\==", "\\="])),
        12 => format!("{}({a})", dice.pick(&["var", "nonvar"])),
        13..17 => "!".into(),
        17 => "fail".into(),
        18 => format!("throw(ball({a}))"),
        19..22 if callable > 0 => format!("p{}({a}, {b}, {})", dice.below(callable), variable(dice)),
        24.. => generate_and_test(dice, a, b),
        _ => "true".into(),
    }
}

/// These compile to a loop whose choice point is put off.
fn generate_and_test(dice: &mut Dice, a: &str, b: &str) -> String {
    let (fresh, other) = (format!("_a{}", dice.below(1000)), format!("_b{}", dice.below(1000)));
    let generator = match dice.below(5) {
        0 => format!("member({a}, [1, 2, 3])"),
        1 => format!("member({fresh}-{a}, [1-1, 2-f(1), 3-2])"),
        2 => format!("member(f({fresh}), [f(1), 2, f(3)])"),
        3 => format!("row({fresh}, {a})"),
        _ => format!("row({fresh}, {other})"),
    };
    let test = match dice.below(4) {
        0 => format!("{fresh} \\== {}", dice.pick(&["1", "2", "3"])),
        1 => format!("{b} = {fresh}, {b} \\== 2"),
        2 => format!("\\+ {fresh} = {b}"),
        _ => format!("nonvar({fresh}), {a} = {fresh}"),
    };
    format!("({generator}, {test})")
}

/// `_local` is not in the head, so its first occurrence may be in any branch.
fn variable(dice: &mut Dice) -> &'static str {
    dice.pick(&["_x", "_y", "_z", "_local"])
}
