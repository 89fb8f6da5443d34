//! Predicates that call each other and leave no choice point, which become direct code. They meet all that makes it leave:
//! overflows, floats among integers, unbound inputs, errors and collections, also under conditions that are still open.

use super::{Dice, Program, check_against_interpreter, for_each_seed};
use crate::support::Mode;
use crate::support::seeds::portion;

const FUNCTIONS: usize = 4;
const TESTS: usize = 2;

const SUPPORT: &[&str] = &[
    "total([], S, S)",
    "total([X|Xs], S0, S) :- S1 is S0 + X, total(Xs, S1, S)",
    "joined([], L, L)",
    "joined([X|Xs], L, [X|Ys]) :- joined(Xs, L, Ys)",
    "shifted([], _, [])",
    "shifted([X|Xs], D, [Y|Ys]) :- Y is X + D, shifted(Xs, D, Ys)",
    "above([], _, [])",
    "above([X|Xs], Low, Kept) :- ( X > Low -> Kept = [X|Rest] ; Kept = Rest ), above(Xs, Low, Rest)",
    "holds([X|_], Y) :- X =:= Y, !",
    "holds([_|Xs], Y) :- holds(Xs, Y)",
    "kind(1, one)",
    "kind(2, two)",
];
const PREDICATES: &[&str] = &["total/3", "joined/3", "shifted/3", "above/3", "holds/2", "kind/2"];

#[test]
fn direct_code_agrees_with_the_interpreter() {
    for_each_seed(0..8, |seed, dice| {
        let mut generator = Generator { dice, program: Program::default(), group: 0, constants: &[], variables: 0 };
        generator.program.predicates.extend(PREDICATES.iter().map(|name| name.to_string()));
        generator.program.clauses.extend(SUPPORT.iter().map(|clause| clause.to_string()));
        // Without a float anywhere, the compiler expects integers more boldly.
        (0..portion(4)).for_each(|group| generator.group(group, seed % 2 == 1));
        let modes = &[Mode::Native, Mode::NativeGcStress, Mode::NativeUnoptimised, Mode::EmulatedChecked];
        check_against_interpreter(&format!("determinate_{seed}.pl"), &generator.program, modes)
    });
}

struct Generator {
    dice: Dice,
    program: Program,
    /// The predicates of a group call only each other.
    group: usize,
    constants: &'static [&'static str],
    variables: usize,
}

/// The variables that have values.
#[derive(Clone)]
struct Scope {
    numbers: Vec<String>,
    lists: Vec<String>,
}

impl Generator {
    fn group(&mut self, group: usize, has_floats: bool) {
        const KINDS: [&[&str]; 4] = [
            &["0", "1", "2", "3", "-5"],
            &["1", "2", "-7", "576460752303423487", "-1152921504606846975"],
            &["0.5", "-2.25", "3.0", "1.0e307"],
            &["1", "2", "0.25", "1152921504606846975"],
        ];
        (self.group, self.constants) = (group, KINDS[self.dice.below(if has_floats { 4 } else { 2 })]);
        (0..FUNCTIONS).for_each(|index| self.function(&format!("f{group}_{index}")));
        (0..TESTS).for_each(|index| self.test(&format!("t{group}_{index}")));
        for index in 0..2 * FUNCTIONS {
            let [start, first, second] = [(); 3].map(|()| self.dice.pick(self.constants));
            let list = self.dice.pick(&["[]", "[A, B]", "[A, B, A, A, B]", "[B, A, B]", "[A, 1 + 1]"]);
            let (list, fuel) = (list.replace('A', first).replace('B', second), 1 + self.dice.below(4));
            self.program.queries.push(format!("f{group}_{}({fuel}, {start}, {list}, Answer)", index % FUNCTIONS));
        }
    }

    fn scope() -> Scope {
        Scope { numbers: vec!["_a".into()], lists: vec!["_l".into()] }
    }

    fn function(&mut self, name: &str) {
        self.program.predicates.push(format!("{name}/4"));
        let base = self.dice.pick(&["_a", "_a", self.constants[0]]);
        self.program.clauses.push(format!("{name}(0, _a, _, R) :- !, R = {base}"));
        if self.dice.percent(40) {
            let mut scope = Generator::scope();
            let guard = self.condition(&mut scope);
            let body = self.body(scope, "R", 0);
            self.program.clauses.push(format!("{name}(N, _a, _l, R) :- _m is N - 1, {guard}, !, {body}"));
        }
        let body = self.body(Generator::scope(), "R", 2);
        self.program.clauses.push(format!("{name}(N, _a, _l, R) :- _m is N - 1, {body}"));
    }

    fn test(&mut self, name: &str) {
        self.program.predicates.push(format!("{name}/3"));
        for _ in 0..1 + self.dice.below(3) {
            let condition = self.condition(&mut Generator::scope());
            self.program.clauses.push(format!("{name}(N, _a, _l) :- N > 0, _m is N - 1, {condition}, !"));
        }
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("_v{}", self.variables)
    }

    fn number(&mut self, scope: &Scope) -> String {
        if self.dice.percent(25) { self.dice.pick(self.constants).into() } else { self.dice.pick(&scope.numbers) }
    }

    fn expression(&mut self, scope: &Scope) -> String {
        let form = self.dice.pick(&["A + B", "A - B", "A * 3 + B", "max(A, B)", "abs(A) - 1", "truncate(A) mod 7 + B"]);
        form.replace('A', &format!("({})", self.number(scope))).replace('B', &format!("({})", self.number(scope)))
    }

    fn call(&mut self, scope: &Scope, result: &str) -> String {
        let (index, number, list) = (self.dice.below(FUNCTIONS), self.number(scope), self.dice.pick(&scope.lists));
        format!("f{}_{index}(_m, {number}, {list}, {result})", self.group)
    }

    fn condition(&mut self, scope: &mut Scope) -> String {
        let (number, list) = (self.number(scope), self.dice.pick(&scope.lists));
        match self.dice.below(9) {
            0 | 1 => format!("{} {} {number}", self.expression(scope), self.dice.pick(&["<", ">=", "=:="])),
            2 | 3 => format!("t{}_{}(_m, {number}, {list})", self.group, self.dice.below(TESTS)),
            4 => format!("\\+ ( {} )", self.condition(&mut scope.clone())),
            5 => format!("holds({list}, {number})"),
            6 => format!("{}, {} > {number}", self.goal(scope, 0), self.number(scope)),
            7 => format!("( {} ; {} )", self.condition(&mut scope.clone()), self.condition(&mut scope.clone())),
            _ => format!("{}, {}", self.goal(scope, 0), self.dice.pick(&["kind(_m, _)", "kind(_, two)", "_m > 0"])),
        }
    }

    fn body(&mut self, mut scope: Scope, result: &str, depth: usize) -> String {
        let mut goals = Vec::from_iter((0..self.dice.below(3)).map(|_| self.goal(&mut scope, depth)));
        goals.push(match self.dice.below(3) {
            0 => self.call(&scope, result),
            1 => format!("{result} = {}", self.number(&scope)),
            _ => format!("{result} is {}", self.expression(&scope)),
        });
        goals.join(", ")
    }

    /// It gives a new variable a value.
    fn goal(&mut self, scope: &mut Scope, depth: usize) -> String {
        let (new, number, list) = (self.variable(), self.number(scope), self.dice.pick(&scope.lists));
        if self.dice.percent(30) {
            scope.lists.push(new.clone());
            return match self.dice.below(5) {
                0 => format!("{new} = [{number}|{list}]"),
                1 => format!("joined({list}, [{number}], {new})"),
                2 => format!("shifted({list}, {number}, {new})"),
                3 => format!("above({list}, {number}, {new})"),
                _ => format!("\\+ ( nb_setval(kept, [{number}|{list}]), holds([], 0) ), nb_getval(kept, {new})"),
            };
        }
        let goal = match self.dice.below(if depth == 0 { 8 } else { 12 }) {
            0 | 1 => format!("{new} is {}", self.expression(scope)),
            2..=4 => self.call(scope, &new),
            5 => format!("total({list}, {number}, {new})"),
            6 => format!("{new} = {number}, write({new}), write(' ')"),
            7 => format!("( {number} =:= 3 -> throw(three({list})) ; sum_list({list}, {new}) )"),
            _ => {
                let mut inner = scope.clone();
                let condition = self.condition(&mut inner);
                let [then, otherwise] = [inner, scope.clone()].map(|scope| self.body(scope, &new, depth - 1));
                format!("( {condition} -> {then} ; {otherwise} )")
            }
        };
        scope.numbers.push(new);
        goal
    }
}
