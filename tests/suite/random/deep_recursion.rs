//! Recursion deep enough to need the collector and a large stack, while integers outgrow a word and exceptions unwind.

use super::{Dice, Program, check_against_interpreter, for_each_seed};
use crate::support::Mode;
use crate::support::seeds::portion;

#[test]
fn deep_calls_agree_with_the_interpreter() {
    for_each_seed(0..3, |seed, mut dice| {
        check_against_interpreter(&format!("deep_{seed}.pl"), &program(&mut dice, 100_000), Mode::UNSTRESSED)
    });
}

#[test]
fn frames_survive_constant_collection() {
    for_each_seed(0..3, |seed, mut dice| {
        let modes = &[Mode::NativeGcStress, Mode::EmulatedGcStress];
        check_against_interpreter(&format!("shallow_{seed}.pl"), &program(&mut dice, 60), modes)
    });
}

const DIGEST: [&str; 4] = [
    "digest(T, Sum, Sum-open) :- var(T), !",
    "digest([X|T], Sum0, Digest) :- !, digest(X, 0, N-_), Sum is (Sum0 * 31 + truncate(N)) mod 1000003, \
     digest(T, Sum, Digest)",
    "digest(T, Sum0, Sum-T) :- number(T), !, Sum is Sum0 + T",
    "digest(T, Sum, Sum-Name) :- functor(T, Name, _)",
];

fn program(dice: &mut Dice, depth: u64) -> Program {
    let mut program = Program { clauses: DIGEST.map(String::from).into(), ..Program::default() };
    for index in 0..portion(12) {
        let name = format!("down{index}");
        // Steps of this size cross the edge of small integers, or of a word, halfway.
        let step = dice.pick(&[1, (1 << 61) / depth, u64::MAX / depth]);
        let (start, descend, ascend) = if dice.percent(60) {
            let descend = dice.pick(&["B is A + STEP", "B is A - STEP", "B = A", "B is A + 0.5", "B is max(A, N)"]);
            ("0", descend, dice.pick(&["R = S", "R is S + STEP", "R is S - B", "R = [B|S]", "R is N - S"]))
        } else {
            let descend = dice.pick(&["B = [N|A]", "B = [_|A]", "K is N * STEP, B = [K|A]", "B = f(A, N)"]);
            ("[]", descend, dice.pick(&["R = S", "R = [N|S]", "R = [N, _|S]", "( nonvar(B) -> R = S ; R = B )"]))
        };
        let bottom = dice.pick(&["R = A", "R = A", "R = A", "( R = A ; R = 1 )", "throw(bottom(A))", "R = _", "fail"]);
        let step = match ascend {
            "R = S" if dice.percent(70) => format!("M is N - 1, {descend}, {name}(M, B, R)"),
            _ => format!("M is N - 1, {descend}, {name}(M, B, S), {ascend}"),
        }
        .replace("STEP", &step.to_string());
        let head = format!("{name}(N, A, R)");
        program.clauses.extend(match dice.below(4) {
            0 => vec![format!("{name}(0, A, R) :- !, {bottom}"), format!("{head} :- {step}")],
            1 => vec![format!("{name}(0, A, R) :- {bottom}"), format!("{head} :- N > 0, {step}")],
            2 => vec![format!("{head} :- N > 0, {step}"), format!("{head} :- N =< 0, {bottom}")],
            _ => vec![format!("{head} :- ( N =:= 0 -> {bottom} ; {step} )")],
        });
        program.predicates.push(format!("{name}/3"));
        program.queries.push(format!("catch({name}({depth}, {start}, R), bottom(R), true), digest(R, 0, Answer)"));
    }
    program
}
