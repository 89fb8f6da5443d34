//! Programs that learn something about a term, change the term in place, and then ask again.
//!
//! Every structure is a sum or a list cell, so that it can be evaluated, taken apart and assigned to. Each query makes its terms
//! before its first choice point, since an interpreted body is built once and a compiled one whenever it is reached.

use super::{Dice, Program, check_program, for_each_seed};
use crate::support::Mode;

const QUERIES: usize = 24;

/// Each leaves a sum or a list cell in `T`, and its first argument in `V`. Most have the runtime make that variable.
const MAKERS: &[&str] = &[
    "T = V + 2",
    "V = 1, T = V + 2",
    "length(T, 1), T = [V]",
    "length(T, 2), T = [V, V]",
    "functor(T, +, 2), T = V + 1",
    "T =.. [+, V, V]",
    "copy_term(_ + 1, T), arg(1, T, V)",
    "duplicate_term(_same + _same, T), arg(1, T, V)",
    "findall(_, true, T), T = [V]",
    "findall(_ + 3, true, [T]), T = V + _",
    "stored(T), T = V + _",
    "catch(throw(_ + 2), T, true), T = V + _",
    "nb_setval(key, _ + 2), nb_getval(key, T), T = V + _",
    "remembered(T), T = V + _",
];

const SUPPORT: &[&str] = &[
    "fill(0, 3) :- !",
    "fill(N, V) :- N > 0, M is N - 1, fill(M, V)",
    "plus_own(A, B, Sum) :- Sum is A + B",
    "bump(T) :- arg(1, T, N), M is N + 1, setarg(1, T, M)",
    "steps(0, _, []) :- !",
    "steps(K, G, [R|Rs]) :- call(G, K, R), bump(G), J is K - 1, steps(J, G, Rs)",
    "twice(G, R, S) :- call(G, 1, R), call(G, 2, S)",
    "counted(T, K, R) :- bump(T), R is K + T",
    "each([], _)",
    "each([T|_], _) :- nb_setarg(1, T, 7), fail",
    "each([T|Ts], [V|Vs]) :- arg(1, T, V), each(Ts, Vs)",
];
const PREDICATES: &[&str] = &["fill/2", "plus_own/3", "bump/1", "steps/3", "twice/3", "counted/3", "each/2"];

const OPPOSITES: &[(&str, &str)] =
    &[("<", ">="), (">", "=<"), ("=:=", "=\\="), ("=\\=", "=:="), ("==", "\\=="), ("\\=", "="), ("=", "\\==")];

#[test]
fn nothing_that_was_inferred_outlasts_an_assignment() {
    for_each_seed(0..6, |seed, dice| {
        let mut generator = Generator { dice, program: Program::default(), results: 0 };
        generator.program.predicates.extend(PREDICATES.iter().map(|name| name.to_string()));
        generator.program.clauses.extend(SUPPORT.iter().map(|clause| clause.to_string()));
        let facts = [":- dynamic(stored/1)", "stored(_ + 1)", ":- table(remembered/1)", "remembered(_ + 4)"];
        generator.program.clauses.extend(facts.map(String::from));
        (0..QUERIES).for_each(|_| generator.query());
        let (program, name) = (generator.program, format!("mutation_{seed}.pl"));
        let expected = program.interpreted_output(&name)?;
        check_program(&name, &program.text(), &expected, Mode::ALL)?;
        check_program(&format!("hot_{name}"), &program.dynamic_text(), &expected, &[Mode::EmulatedGcStress])
    });
}

struct Generator {
    dice: Dice,
    program: Program,
    /// How many variables for results the query has.
    results: usize,
}

impl Generator {
    fn query(&mut self) {
        self.results = 0;
        let mut goals = Vec::new();
        for number in 0..2 {
            let maker = self.dice.pick(MAKERS).replace("_same", &format!("_same{number}"));
            goals.push(maker.replace('T', &format!("_t{number}")).replace('V', &format!("_v{number}")));
            let binding = self.dice.pick(&["fill(2, V)", "fill(2, V)", "V = 1", "V is 1 + 0", "V = 1 + 0", "true"]);
            goals.push(format!("({} -> true ; true)", binding.replace('V', &format!("_v{number}"))));
        }
        for _ in 0..2 + self.dice.below(5) {
            goals.push(self.goal());
        }
        let results: String = (0..self.results).map(|number| format!(", _r{number}")).collect();
        self.program.queries.push(format!("{}, Answer = [_t0, _v0, _t1, _v1{results}]", goals.join(", ")));
    }

    fn goal(&mut self) -> String {
        let (a, b, result) = (self.operand(), self.operand(), self.result());
        let ((test, opposite), change) = (self.dice.pick(OPPOSITES), self.change("_t0", "_t1"));
        match self.dice.below(12) {
            0 | 1 => change,
            2 => format!("({} -> {result} = yes ; {result} = no)", self.question()),
            3 => {
                let question = self.question();
                format!("({question} -> {change}, ({question} -> {result} = still ; {result} = not) ; {change})")
            }
            4 => {
                format!("({a} {test} {b} -> {change}, ({a} {opposite} {b}, {result} = turned ; {result} = any) ; true)")
            }
            5 => format!("({a} {test} {b} -> ({change}, fail ; {a} {opposite} {b}, {result} = turned ; true) ; true)"),
            6 => format!("({a} {test} {b}, {change}, {result} = first ; {a} {opposite} {b}, {result} = second)"),
            7 | 8 => {
                let (name, change) = (format!("choose{}", self.program.predicates.len()), self.change("S", "T"));
                self.program.predicates.push(format!("{name}/5"));
                self.program.clauses.push(format!("{name}(A, B, S, T, R) :- A {test} B, {change}, R = first(S, T)"));
                self.program.clauses.push(format!("{name}(A, B, _, _, R) :- A {opposite} B, R = second"));
                format!("{name}({a}, {b}, _t0, _t1, {result})")
            }
            9 => match self.dice.below(3) {
                0 => format!("steps(3, plus_own({a}), {result})"),
                1 => format!("twice(counted(1 + 2), {result}, {})", self.result()),
                _ => format!("maplist(counted(_t0), [1, 2], {result})"),
            },
            10 => format!("once(each([{a} + 1, f(_t0), 1 + _v1], {result}))"),
            _ => "garbage_collect, fill(1, _)".into(),
        }
    }

    /// It makes no cycle.
    fn change(&mut self, first: &str, second: &str) -> String {
        let (target, setter) = (self.dice.pick(&[first, first, second]), self.dice.pick(&["setarg", "nb_setarg"]));
        format!("{setter}(1, {target}, {})", self.dice.pick(&["0", "1", "9", "2 + 2", "0.5", "[5]", "_"]))
    }

    fn question(&mut self) -> String {
        let (a, b) = (self.operand(), self.operand());
        match self.dice.below(4) {
            0 => format!("{}({a})", self.dice.pick(&["var", "integer", "compound", "ground", "float"])),
            1 => format!("\\+ {a} \\= {}", self.dice.pick(&["1 + _", "3 + _", "[3|_]", "3", "[_|_]"])),
            2 => format!("ground({a}), ground({b}), {a} @< {b}"),
            _ => format!("{a} {} {b}", self.dice.pick(OPPOSITES).0),
        }
    }

    fn operand(&mut self) -> &'static str {
        self.dice.pick(&["_t0", "_t0", "_t0", "_t1", "_v0", "_v0", "_v1", "3"])
    }

    fn result(&mut self) -> String {
        self.results += 1;
        format!("_r{}", self.results - 1)
    }
}
