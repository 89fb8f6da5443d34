//! Random Tokio designs do the same as loops as they do on the queues, which `-O0` keeps them on.

use super::intervals::{count_loops, output};
use super::{Dice, check_program, for_each_seed};
use crate::support::Mode;
use crate::support::seeds::{is_light, portion};

/// A clock, three registers, two wires, and two signals that anything may bind.
const SIGNALS: &str = "T, A, B, C, U, V, X, Y";

const PARTS: &str = ":- style_check(-singleton).
:- discontiguous(query/2).
say(Mark, Value) :- if ground(Value) then format(' ~w:~w', [Mark, Value]) else format(' ~w:open', [Mark]).
register(D, Q) :- Q gets D.
same(X, X).
weight(0, 3). weight(1, 0). weight(2, 7). weight(3, 1).
weigh(In, Out) :- Key = In mod 4, weight(Key, Found), Out = Found.
decode(In, Out) :- In = 0, Out = 5.
decode(In, Out) :- In = 1, !, Out = 2.
decode(In, Out) :- In > 0, Out = In - 1.
gate(0, 0, 0, 1). gate(1, 0, 1, 0). gate(1, 1, 0, 1). gate(0, 1, 1, 0). gate(2, 1, 1, 0).
mix(In, Other, Out) :- P = In mod 2, Q = Other mod 2, gate(Found, P, Q, _), Out = Found.
ones(In, Count) :- In =< 0, Count = 0.
ones(In, Count) :- In > 0, Rest = In >> 1, ones(Rest, Fewer), Count = Fewer + (In /\\ 1).
bump(Times) :- if Times > 0 then {*s := *s + 1, Left = Times - 1, bump(Left)}.
sum([], Sum) :- Sum = 0.
sum([In|Ins], Sum) :- sum(Ins, Rest), Sum = In + Rest.
delay(0, In, Out) :- !, #(Out = In).
delay(Stages, In, Out) :- Fewer <-- Stages - 1, Stage = 0, Stage gets In, delay(Fewer, Stage, Out).
swapping(P, Q) :- say(swap, P), next swapping(Q, P).
whenever(P, Q) :- #(if P then Q).
report(error(Formal, context(_, Message))) :- !, write(Formal), if atom(Message) then write(Message).
report(Ball) :- write(Ball).
";

#[test]
fn loops_agree_with_the_queues() {
    let count = portion(30);
    for_each_seed(0..2, |seed, mut dice| {
        let mut text = PARTS.to_owned();
        for number in 1..=count {
            text += &Design { dice: &mut dice, number, names: 0, choices: 2, clauses: String::new() }.text();
        }
        text += &format!("main :- forall(between(1, {count}, N), (write(N), attempt(N), nl)).\n");
        text += "attempt(N) :- catch(forall(limit(3, query(N, Last)), say(last, Last)), Ball, report(Ball)).\n";
        // Messages have the file's name in them.
        let name = format!("designs_{seed}.tokio");
        let (expected, loops) = (output(&name, &text)?, count_loops(&name, &text));
        let is_telling = 2 * loops >= count && expected.contains("last");
        assert!(is_light() || is_telling, "only {loops} are loops, or none succeeds:\n{text}");
        check_program(&name, &text, &expected, &[Mode::Native, Mode::EmulatedChecked, Mode::NativeGcStress])
    });
}

struct Design<'d> {
    dice: &'d mut Dice,
    number: usize,
    names: usize,
    /// How many more goals may have several solutions.
    choices: usize,
    clauses: String,
}

impl Design<'_> {
    fn text(mut self) -> String {
        let length = match self.dice.below(4) {
            0 => format!("halt(T = {})", self.dice.below(9)),
            _ => format!("length({})", self.dice.below(12)),
        };
        let mut goals =
            vec![format!("T = 0, T gets T + 1, {length}, *s := 0, *m(0) := 1, *m(1) := 2, A = 1, B = 2, C = 3")];
        goals.push(self.wire("U", &["T", "A", "B", "C"]));
        goals.push(self.wire("V", &["T", "A", "U", "*s"]));
        goals.extend(["A", "B", "C"].map(|register| self.register(register)));
        for _ in 0..1 + self.dice.below(3) {
            goals.push(self.process(3));
        }
        let (number, last) = (self.number, self.dice.pick(&["A", "V", "X", "done"]));
        let query = format!("{}, fin(say(end, [A, B, C, *s, *m(1)]))", goals.join(", "));
        format!("query({number}, Last) :- tokio(({query})), Last = {last}.\n{}", self.clauses)
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("p{}_{}", self.number, self.names)
    }

    fn operand(&mut self) -> &'static str {
        self.dice.pick(&["T", "A", "B", "C", "U", "V", "*s", "*m(T mod 2)", "1"])
    }

    fn expression(&mut self, operands: &[&'static str]) -> String {
        let [a, b, c] = [(); 3].map(|()| if operands.is_empty() { self.operand() } else { self.dice.pick(operands) });
        match self.dice.below(5) {
            0 => a.to_owned(),
            1 => format!("(if {a} mod 2 =:= 0 then {b} else {c} + 1)"),
            _ => format!("({a} {} {b}) mod {}", self.dice.pick(&["+", "*", "xor", "-"]), 2 + self.dice.below(6)),
        }
    }

    fn test(&mut self) -> String {
        let (operand, bound) = (self.operand(), self.dice.below(4));
        match self.dice.below(12) {
            0 => format!("({}, {})", self.test(), self.test()),
            1 => format!("(not {})", self.test()),
            2 => self.dice.pick(&["nonvar(X)", "(Y == 1)", "empty", "notEmpty"]).into(),
            3..6 => format!("({operand} mod 2 =:= {})", bound % 2),
            _ => format!("({operand} {} {bound})", self.dice.pick(&["<", ">=", "=", "\\="])),
        }
    }

    /// A predicate whose clauses have guards that may or may not exclude one another.
    fn guarded(&mut self) -> String {
        let name = self.name();
        for number in 0..4 {
            let guards = [(); 2].map(|()| {
                let [left, right] =
                    [&["P", "P", "Q", "P mod 2"][..], &["0", "1", "2", "P"]].map(|sides| self.dice.pick(sides));
                format!("{left} {} {right}", self.dice.pick(&["=", "=", "=", "\\=", "<", ">=", "=:=", "=\\="]))
            });
            self.clauses += &format!("{name}(P, Q, R) :- {}, R = {number}.\n", guards.join(", "));
        }
        if self.dice.percent(60) {
            self.clauses += &format!("{name}(_, _, R) :- R = 4.\n");
        }
        name
    }

    fn wire(&mut self, wire: &str, inputs: &[&'static str]) -> String {
        let value = self.expression(inputs);
        match self.dice.below(10) {
            5 => format!("#once(mix({value}, {}, {wire}))", self.dice.pick(&["1", "T"])),
            6 | 7 => format!("#once({}({value}, {}, {wire}))", self.guarded(), self.dice.pick(&["1", "T"])),
            0 => format!("#weigh({value}, {wire})"),
            1 => format!("#decode({value}, {wire})"),
            2 => format!("#ones({value}, {wire})"),
            3 => format!("#sum([{value}, A, T], {wire})"),
            4 => format!("delay({}, {value}, {wire})", self.dice.below(4)),
            _ => format!("#({wire} = {value})"),
        }
    }

    fn register(&mut self, register: &str) -> String {
        let [value, other] = [(); 2].map(|()| self.expression(&[]));
        match self.dice.below(6) {
            0 => format!("register({value}, {register})"),
            1 => format!("stable({register})"),
            2 => format!("keep(if {} then @{register} = {value} else @{register} = {other})", self.test()),
            3 => format!("(length({}), stable({register}) && {register} gets {value})", self.dice.below(3)),
            _ => format!("{register} gets {value}"),
        }
    }

    /// It acts at one tick.
    fn action(&mut self) -> String {
        let (mark, value, loose) = (self.name(), self.expression(&[]), self.dice.pick(&["X", "Y"]));
        match self.dice.below(24) {
            0 | 1 => format!("(*s := {value})"),
            2 => format!("(*m({} mod 2) := {value})", self.operand()),
            3 => format!("(*s <= {value})"),
            4 => format!("ignore({loose} = {value})"),
            5 => format!("ignore(@{loose} = {value})"),
            6 => format!("ignore(@ @{loose} = 1)"),
            7 | 8 => format!("say({mark}, {loose})"),
            9 => format!("bump({} mod 3)", self.operand()),
            10 => format!("catch((*s := 9, if {} then throw(up)), up, say({mark}, caught))", self.test()),
            11 => format!("\\+ \\+ (findall(E, (member(E, [0, 1, 2]), E < {value}), Es), say({mark}, Es))"),
            12 if self.dice.percent(30) => format!("(if {} then say({mark}, 6 // {value} + {loose}))", self.test()),
            13 if self.dice.percent(30) => format!("({loose} > 0)"),
            16 => format!("forall({}({value}, {}, G), say({mark}, G))", self.guarded(), self.operand()),
            14 => format!("tokio(say({mark}, *s))"),
            15 => format!("once(({} ; say({mark}, second)))", self.test()),
            _ => format!("say({mark}, T - {})", self.operand()),
        }
    }

    /// It may last some ticks, but queues no more as time goes on.
    fn burst(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.action();
        }
        let [a, b] = [(); 2].map(|()| self.burst(depth - 1));
        match self.dice.below(7) {
            0 | 1 => format!("(if {} then {a} else {b})", self.test()),
            2 => format!("(if {} then {a})", self.test()),
            3 => format!("({a}, {b})"),
            4 => format!("(next {a})"),
            5 => {
                let (mark, value) = (self.name(), self.expression(&[]));
                self.unit(&format!(
                    "Held <-- {value}, Own = T, @Own = A, next next say({mark}, Held), next say({mark}, Own)"
                ))
            }
            _ => a,
        }
    }

    fn unit(&mut self, body: &str) -> String {
        let call = format!("{}({SIGNALS})", self.name());
        self.clauses += &format!("{call} :- {body}.\n");
        call
    }

    fn process(&mut self, depth: usize) -> String {
        let (burst, test) = (self.burst(2), self.test());
        let kind = self.dice.below(if depth == 0 { 7 } else { 19 });
        let is_choice = kind >= 16 && self.choices > 0;
        self.choices -= usize::from(is_choice);
        let mut inner = || self.process(depth - 1);
        match kind {
            0 | 1 => format!("(# {burst})"),
            2 => format!("(keep {burst})"),
            3 => format!("(fin {burst})"),
            4 => format!("whenever({test}, {burst})"),
            5 => format!("#(if (T < 2, {test}) then <>(T mod 4 =:= {}))", self.dice.below(4)),
            6 => self.state_machine(),
            7 => format!("({}, {})", inner(), inner()),
            8 => format!("(if {test} then {} else {})", inner(), inner()),
            9 => format!("(next {})", inner()),
            10 => format!("(if T < 1 then (length(1 + A mod 2), {} && {}))", inner(), inner()),
            11 => format!("(halt(({test} ; T > 1)), {} && {})", inner(), inner()),
            12 => format!("((while T < 3 do (length(1 + T mod 2), notEmpty, {})) && {})", inner(), inner()),
            13 => {
                let (body, mark) = (inner(), self.name());
                self.unit(&format!("Own = T, Own gets Own + U, #say({mark}, Own), {body}"))
            }
            14 => self.dice.pick(&["swapping(A, U)", "swapping(X, T)", "same(X, Y)", "(Y <-- 1)", "(X <- A)"]).into(),
            16 if is_choice => format!("({} ; {})", inner(), inner()),
            17 if is_choice => format!("({} && {})", inner(), inner()),
            18 if is_choice => format!("(<> ({test}, {burst}))"),
            _ => burst,
        }
    }

    /// States that call one another at the next tick.
    fn state_machine(&mut self) -> String {
        let states = [(); 3].map(|()| self.name());
        for state in &states {
            let [a, b] = [(); 2].map(|()| format!("next {}({SIGNALS})", self.dice.pick(&states)));
            let (burst, test) = (self.burst(1), self.test());
            self.clauses += &match self.dice.below(3) {
                0 => format!("{state}({SIGNALS}) :- {test}, !, {a}.\n{state}({SIGNALS}) :- {burst}, {b}.\n"),
                _ => format!("{state}({SIGNALS}) :- {burst}, if {test} then {a} else {b}.\n"),
            };
        }
        format!("{}({SIGNALS})", states[0])
    }
}
