//! Random Tokio goals obey the laws of interval temporal logic, and do what a plain interpreter of the manual does.

use super::{Dice, check_program, for_each_seed};
use crate::support::seeds::{is_light, portion};
use crate::support::{Mode, Sandbox};

/// Equal goals. `$P`, `$Q` and `$R` are goals, `$C` is a test, and `$M` and `$N` are lengths.
const LAWS: &[(&str, &str)] = &[
    ("(length($M), $P && length($N), $Q) && $R", "length($M), $P && (length($N), $Q && $R)"),
    ("length($M) && length($N), $P", "length($M + $N), (length($M) && $P)"),
    ("empty && $P", "$P"),
    ("(length($M), ($P ; $Q)) && $R", "(length($M), $P && $R) ; (length($M), $Q && $R)"),
    ("$P && ($Q ; $R)", "($P && $Q) ; ($P && $R)"),
    ("@ $P", "skip && $P"),
    ("next $P", "empty ; @ $P"),
    ("# $P", "$P, next # $P"),
    ("# $P", "keep $P, fin $P"),
    ("# ($P, $Q)", "# $P, # $Q"),
    ("keep $P", "empty ; $P, @ (keep $P)"),
    ("fin $P", "empty, $P ; @ (fin $P)"),
    ("<> $P", "$P ; @ (<> $P)"),
    ("<> $P", "$P ; (true && $P)"),
    ("halt($C), # $P", "keep not $C, fin $C, # $P"),
    ("while $C do (skip, $P) && $Q", "if $C then (skip, $P && while $C do (skip, $P)) else empty && $Q"),
];

#[test]
fn the_laws_of_intervals_hold() {
    for_each_seed(0..1, |seed, mut dice| {
        let mut sides = [String::new(), String::new()];
        let count = portion(2 * LAWS.len());
        for (law, number) in LAWS.iter().cycle().skip(seed as usize % LAWS.len()).take(count).zip(1..) {
            let mut goals = Goals { dice: &mut dice, marks: 0, choices: 2, orderless: true };
            let [p, q, r] = [(); 3].map(|()| goals.goal(2, false));
            let (test, [m, n]) = (goals.test(), [(); 2].map(|()| dice.below(3)));
            let parts = [("$P", p), ("$Q", q), ("$R", r), ("$C", test), ("$M", m.to_string()), ("$N", n.to_string())];
            for (side, goal) in sides.iter_mut().zip([law.0, law.1]) {
                let goal = parts.iter().fold(goal.to_owned(), |goal, (name, part)| goal.replace(name, part));
                *side += &format!("query({number}, T) :- {goal}.\n");
            }
        }
        let [left, right] = sides.map(|queries| queries + &print_histories(count));
        let expected = output("left.tokio", &left)?;
        let satisfied = expected.lines().filter(|line| line.contains("e(")).count();
        assert!(is_light() || satisfied >= LAWS.len(), "too few goals have a history:\n{expected}");
        let loops = [&left, &right].map(|side| count_loops("laws.tokio", side));
        assert!(is_light() || loops.iter().all(|loops| 2 * loops >= count), "only {loops:?} are loops");
        check_program(&format!("laws_left_{seed}.tokio"), &left, &expected, &[Mode::Native, Mode::EmulatedGcStress])?;
        check_program(
            &format!("laws_right_{seed}.tokio"),
            &right,
            &expected,
            &[Mode::NativeGcStress, Mode::EmulatedChecked, Mode::NativeUnoptimised],
        )
    });
}

/// Prints the set of each query's histories over intervals up to 4 long. A history is the set of marks and their ticks.
fn print_histories(count: usize) -> String {
    let run = |n| format!("run({n}, Length) :- tokio((length(Length), T = 0, T gets T + 1, query({n}, T))).\n");
    let runs: String = (1..=count).map(run).collect();
    format!(
        "{runs}mark(Mark, T) :- *log := [e(Mark, T) | *log].
history(N, Length, History) :- *log := [], run(N, Length), sort(*log, History).
main :-
    forall(between(1, {count}, N), (
        findall(L/H, (between(0, 4, L), history(N, L, H)), All), sort(All, Set), write(N:Set), nl)).
"
    )
}

#[test]
fn compiled_goals_agree_with_the_model() {
    let count = portion(30);
    for_each_seed(0..1, |seed, mut dice| {
        let bodies = (0..count).map(|_| {
            let mut goals = Goals { dice: &mut dice, marks: 0, choices: 2, orderless: false };
            let parts = [(); 4].map(|()| goals.goal(3, false)).join(", ");
            format!("length({}), T = 0, T gets T + 1, {parts}", 2 + dice.below(4))
        });
        let queries: String = bodies.zip(1..).map(|(body, n)| format!("query({n}, _) :- {body}.\n")).collect();
        // Each has an interval of its own in the text, and so becomes a loop of its own.
        let runs: String = (1..=count).map(|n| format!("run({n}) :- true, tokio(query({n}, _)).\n")).collect();
        let main =
            format!("{runs}main :- forall(between(1, {count}, N), (write(N), forall(run(N), write(' yes')), nl)).\n");
        let model = [include_str!("intervals_model.pl"), ":- dynamic(query/2).\n", &queries, &main].concat();
        let program = [":- style_check(-singleton).\n", &queries, &main, SHOW].concat();
        let expected = output("model.pl", &model)?;
        assert!(is_light() || expected.contains("yes"), "no goal succeeds:\n{expected}");
        let modes = &[Mode::Native, Mode::EmulatedUnoptimised, Mode::EmulatedGcStress];
        check_program(&format!("intervals_{seed}.tokio"), &program, &expected, modes)
    });
}

const SHOW: &str = "mark(Mark, T) :- write(' '), write(Mark:T).\n";

/// How many of the program's simulations leave the queues.
pub fn count_loops(name: &str, text: &str) -> usize {
    let outcome = Sandbox::with_file(name, text).tllp(&["build", "-v", "--emit", "types", name]);
    outcome.assert_status(0).stderr.matches("runs as a loop").count()
}

/// That of the general code.
pub fn output(name: &str, text: &str) -> Result<String, String> {
    let outcome = Sandbox::with_file(name, text).tllp(&["run", "-O0", name]);
    if outcome.status == Some(0) { Ok(outcome.stdout) } else { Err(format!("{text}\n{}", outcome.stderr)) }
}

/// Makes goals over the clock `T`.
struct Goals<'d> {
    dice: &'d mut Dice,
    marks: usize,
    /// How many more goals may have several solutions.
    choices: usize,
    /// Whether to leave out the goals whose outcome depends on their order within a tick.
    orderless: bool,
}

impl Goals<'_> {
    fn test(&mut self) -> String {
        format!("(T {} {})", self.dice.pick(&["<", ">=", "=", "=\\="]), self.dice.below(4))
    }

    fn goal(&mut self, depth: usize, repeated: bool) -> String {
        if depth == 0 || self.dice.percent(15) {
            return self.simple_goal();
        }
        let kind = self.dice.below(17);
        let is_choice = kind >= 14;
        if is_choice && (repeated || self.choices == 0) {
            return self.simple_goal();
        }
        self.choices -= usize::from(is_choice);
        let [a, b] = [(); 2].map(|()| self.goal(depth - 1, repeated || (3..=7).contains(&kind)));
        match kind {
            0..=2 => format!("({a}, {b})"),
            3 | 4 => format!("(# {a})"),
            5 | 6 => format!("(keep {a})"),
            7 => format!("(while {} do (skip, {a}) && {b})", self.test()),
            8 => format!("(fin {a})"),
            9 => format!("(next {a})"),
            10 if !repeated => format!("(@ {a})"),
            10 | 11 => format!("(if {} then {a} else {b})", self.test()),
            12 | 13 if !repeated => format!("(length({}), {a} && {b})", self.dice.below(3)),
            12 | 13 => format!("(empty, {a} && {b})"),
            14 => format!("({a} ; {b})"),
            15 => format!("(<> {a})"),
            _ => format!("({a} && {b})"),
        }
    }

    fn simple_goal(&mut self) -> String {
        self.marks += 1;
        let (mark, [x, y]) = (self.marks, [(); 2].map(|()| self.dice.pick(&["A", "B", "C", "D", "E"])));
        match self.dice.below(if self.orderless { 10 } else { 24 }) {
            0 => self.test(),
            1..12 => format!("mark({mark}, T)"),
            12..16 => format!("(if var({x}) then mark({mark}, none) else mark({mark}, {x}))"),
            16 => format!("({x} = T)"),
            17 => format!("(@ {x} = T + 1)"),
            18 => format!("({x} gets {y})"),
            19 => format!("({x} <- T)"),
            20 => format!("({x} <-- T)"),
            21 => format!("({x} = {y})"),
            22 => format!("(if var({x}) then {x} = {mark} else mark({mark}, {x}))"),
            _ => format!("(if empty then mark({mark}, last) else mark({mark}, T))"),
        }
    }
}
