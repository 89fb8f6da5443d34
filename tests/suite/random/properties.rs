//! Random changes, calls and backtracking must give the same answers on each representation of a dynamic predicate
//! as in the general database, also while calls are open. What a declaration refuses must change nothing.

use super::{Dice, check_program, for_each_seed};
use crate::support::seeds::portion;
use crate::support::{Mode, Sandbox};

const QUERIES: usize = 24;

/// A predicate `p(Key)`, `p(Key, Value)` or `p(Key, Key, Value)`.
struct Subject {
    /// As `--verbose` names it.
    representation: &'static str,
    /// Empty if the compiler has to find the representation.
    declaration: &'static str,
    /// What must hold for `Head` to be added.
    condition: &'static str,
    /// The values of each argument. A known predicate has every combination but the last as a clause.
    values: &'static [&'static [&'static str]],
    asserts: &'static [&'static str],
}

const BOTH_ENDS: &[&str] = &["asserta", "assertz"];
const NUMBERS: &[&str] = &["0", "1", "2", "-3", "64", "500", "501"];
const ATOMS: &[&str] = &["a", "b", "[]", "c"];
const MIXED: &[&str] = &["0", "1", "2", "a", "b", "7", "8", "9", "c", "d", "f(x)", "1.5"];
const FLOATS: &[&str] = &["0.0", "-0.0", "1.5", "-2.25", "1.0e300", "1.0e-300", "7"];
const TERMS: &[&str] = &[
    "0",
    "a",
    "1.5",
    "1.0e300",
    "p(1, 2)",
    "p(2, 1)",
    "[1, 2]",
    "[1, [2.5], f(a)]",
    "f(g(h), 3)",
    "12345678901234567890123",
];
/// A variable in a key sends the predicate to the general database.
const OPEN_TERMS: &[&str] = &["1", "2", "p(1, 2)", "p(1, 3)", "[a]", "[a, b]", "2.5", "a", "p(1, Z)"];
const POINTS: &[&str] = &["p(0, 1)", "p(1, 0)", "p(1, 1)", "p(-3, 9)", "q(0, 1)"];
const MANY: &[&str] =
    &["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16", "17", "18"];
const EMPTY: &str = "functor(Head, Name, Arity), functor(Any, Name, Arity), \\+ Any";
const NEW_KEY: &str = "new_key(Head)";
const NEW_PAIR: &str = "new_pair(Head)";
const PAIR_IN_RANGE: &str = "new_pair(Head), forall(( member(N, [1, 2]), arg(N, Head, Key) ), between(-3, 500, Key))";

const fn subject(
    representation: &'static str,
    declaration: &'static str,
    condition: &'static str,
    values: &'static [&'static [&'static str]],
    asserts: &'static [&'static str],
) -> Subject {
    Subject { representation, declaration, condition, values, asserts }
}

const IN_RANGE: &str = "new_key(Head), arg(1, Head, Key), between(-3, 500, Key)";
const SUBJECTS: &[Subject] = &[
    subject("global cell", "p(io(n, integer(-3, 501))), [max=1, unit_clause]", EMPTY, &[NUMBERS], BOTH_ENDS),
    subject("global cell", "p/2, [max=1, unit_clause]", EMPTY, &[MIXED, &["0", "a", "1", "g(Z, Z)"]], BOTH_ENDS),
    subject("global cell", "p/1, max=1", EMPTY, &[MIXED], BOTH_ENDS),
    subject("bit set", "p(io(n, integer(-3, 500), excl)), unit_clause", IN_RANGE, &[NUMBERS], BOTH_ENDS),
    subject("array", "p(io(n, integer(-3, 500), excl), out), unit_clause", IN_RANGE, &[NUMBERS, MIXED], BOTH_ENDS),
    subject("hash table", "p(io(k, term, excl), out(v, atom)), unit_clause", NEW_KEY, &[MIXED, ATOMS], BOTH_ENDS),
    subject("hash table", "p(io(k, integer, excl)), max=5", "new_key(Head), fewer(Head, 5)", &[NUMBERS], BOTH_ENDS),
    subject("hash table", "p(io(k, term, excl), out), unit_clause", NEW_KEY, &[OPEN_TERMS, TERMS], BOTH_ENDS),
    subject("hash table", "p(io(k, term, excl)), order=queue", NEW_KEY, &[TERMS], &["assertz"]),
    subject(
        "hash table",
        "p(io(k, [integer, struct(p(in(x, integer), io(y, integer(0, 9))))], excl), out(v, float)), unit_clause",
        "new_key(Head), arg(1, Head, Key), Key \\= q(_, _), arg(2, Head, Value), float(Value)",
        &[POINTS, FLOATS],
        BOTH_ENDS,
    ),
    subject(
        "hash table",
        "p(io(x, integer), io(y, atom), out), [unit_clause, excl=[x, y]]",
        NEW_PAIR,
        &[NUMBERS, ATOMS, OPEN_TERMS],
        BOTH_ENDS,
    ),
    subject("hash table", "p(io(x), io(y), out), excl=[x, y]", NEW_PAIR, &[MIXED, OPEN_TERMS, FLOATS], BOTH_ENDS),
    subject(
        "bit set",
        "p(io(x, integer(-3, 500)), io(y, integer(-3, 500))), [unit_clause, excl]",
        PAIR_IN_RANGE,
        &[NUMBERS, NUMBERS],
        BOTH_ENDS,
    ),
    subject(
        "array",
        "p(io(x, integer(-3, 500)), io(y, integer(-3, 500)), out), [unit_clause, excl=[x, y]]",
        PAIR_IN_RANGE,
        &[NUMBERS, NUMBERS, TERMS],
        BOTH_ENDS,
    ),
    subject("global cell", "p/2, [max=1, unit_clause]", EMPTY, &[TERMS, FLOATS], BOTH_ENDS),
    subject("ring", "p/2, order=queue", "true", &[TERMS, OPEN_TERMS], &["assertz"]),
    subject("ring", "p/2, order=queue", "true", &[OPEN_TERMS, &["f(Z)", "g(Z, Z)", "1", "[Z|Z]"]], &["assertz"]),
    subject("stack", "p/2, unit_clause", "true", &[NUMBERS, TERMS], &["asserta"]),
    subject("state number", "p/1, [max=1, known]", EMPTY, &[&["a", "b", "f(x)", "0", "c"]], BOTH_ENDS),
    subject("linked clauses", "p(io(k, term, excl), out), known", NEW_KEY, &[&["1", "a", "2"], ATOMS], BOTH_ENDS),
    subject("linked clauses", "p(io(k, integer, excl)), known", NEW_KEY, &[MANY], BOTH_ENDS),
    subject("linked clauses", "p/1, [known, max=4]", "fewer(Head, 4)", &[MIXED], BOTH_ENDS),
    subject("stack", "p/2, [order=stack, unit_clause]", "true", &[MIXED, ATOMS], &["asserta"]),
    subject("ring", "p/1, [order=queue, max=100]", "fewer(Head, 100)", &[MIXED], &["assertz"]),
    subject("ring", "p/1, order=bag", "true", &[NUMBERS], &["assert"]),
    subject(
        "hash table",
        "p(io(k, term, excl), io(v, term, excl)), []",
        "new_key(Head), new_value(Head)",
        &[MIXED, TERMS],
        BOTH_ENDS,
    ),
    subject(
        "general database",
        "p(io(k, term, excl), io(v, atom, excl)), excl",
        "new_key(Head), new_value(Head)",
        &[MIXED, ATOMS],
        BOTH_ENDS,
    ),
    subject("global cell", "", "true", &[MIXED], BOTH_ENDS),
    subject("hash table", "", "true", &[MIXED, NUMBERS], BOTH_ENDS),
    subject("hash table", "", "true", &[OPEN_TERMS, TERMS], BOTH_ENDS),
    subject("hash table", "", "true", &[NUMBERS, MIXED, FLOATS], BOTH_ENDS),
    subject("stack", "", "true", &[MIXED], &["asserta"]),
    subject("ring", "", "true", &[MIXED], &["assertz"]),
];

const HELPERS: &str = r"
new_key(Head) :- Head =.. [Name, Key|Rest], same_length(Rest, Any), Other =.. [Name, Key|Any], \+ Other.
new_pair(Head) :- Head =.. [Name, X, Y|Rest], same_length(Rest, Any), Other =.. [Name, X, Y|Any], \+ Other.
new_value(Head) :- Head =.. [Name, _, Value], \+ call(Name, _, Value).
fewer(Head, Most) :- functor(Head, Name, Arity), functor(Any, Name, Arity), aggregate_all(count, Any, N), N < Most.
require(Name, Head) :- ( \+ \+ admits(Name, Head) -> true ; throw(error(property_error(_, _, _), _)) ).
built(Goal) :- copy_term(Goal, Copy), call(Copy), Goal = Copy.
is_sixth(Name) :- flag(Name, N, (N + 1) mod 6), N =:= 5.
show(Term) :- write(' '), \+ \+ ( numbervars(Term, 0, _), writeq(Term) ).
main :- query(N, _), write(N), write(:), nl, fail.
main.
";

#[test]
fn representations_agree_with_the_general_database() {
    for_each_seed(0..2, |seed, mut dice| {
        let (mut declarations, mut clauses, mut queries) = (String::new(), String::from(HELPERS), Vec::new());
        let subjects = SUBJECTS.iter().cycle().skip(seed as usize % SUBJECTS.len()).take(portion(SUBJECTS.len()));
        for (index, subject) in subjects.clone().enumerate() {
            let mut writer = Writer { dice: &mut dice, subject, name: format!("p{index}"), variables: 0 };
            declarations += &writer.declarations();
            clauses += &writer.clauses();
            queries.extend((0..QUERIES).map(|number| writer.query(number)));
        }
        clauses.extend(queries.iter().zip(1..).map(|(goal, number)| format!("query({number}, _) :- {goal}.\n")));
        // What stands between guillemets does by hand what the declarations do.
        let declared: String = declarations + &clauses.split(['«', '»']).step_by(2).collect::<String>();
        let sandbox = Sandbox::with_file("plain.pl", clauses.replace(['«', '»'], ""));
        let expected = sandbox.tllp(&["run", "-O0", "plain.pl"]);
        assert_eq!(expected.assert_status(0).stdout.lines().count(), queries.len());
        let modes = &[Mode::Native, Mode::NativeGcStress, Mode::EmulatedChecked, Mode::EmulatedUnoptimised];
        check_program(&format!("properties_{seed}.pl"), &declared, &expected.stdout, modes)?;

        sandbox.write("declared.pl", declared);
        let report = sandbox.tllp(&["build", "--verbose", "--emit", "wam", "declared.pl"]);
        for (index, subject) in subjects.enumerate() {
            report.assert_complains_of(&format!("p{index}/{}: {} (", subject.values.len(), subject.representation));
        }
        Ok(())
    });
}

struct Writer<'a> {
    dice: &'a mut Dice,
    subject: &'a Subject,
    name: String,
    variables: usize,
}

impl Writer<'_> {
    fn is_known(&self) -> bool {
        self.subject.declaration.contains("known")
    }

    fn head(&self, args: &[String]) -> String {
        format!("{}({})", self.name, args.join(", "))
    }

    fn known_heads(&self) -> Vec<String> {
        let extend = |rows: Vec<Vec<String>>, values: &&[&str]| {
            rows.iter().flat_map(|row| values.iter().map(|value| [&row[..], &[value.to_string()]].concat())).collect()
        };
        let rows = self.subject.values.iter().fold(vec![Vec::new()], extend);
        rows[..rows.len() - 1].iter().map(|row| self.head(row)).collect()
    }

    fn declarations(&self) -> String {
        let Some(rest) = self.subject.declaration.strip_prefix('p') else { return String::new() };
        let heads = self.known_heads().into_iter().filter(|_| self.is_known());
        let preasserts: String = heads.map(|head| format!(":- preassert({head}).\n")).collect();
        format!(":- property({}{rest}).\n{preasserts}", self.name)
    }

    fn clauses(&self) -> String {
        let (name, Subject { condition, values, .. }) = (&self.name, self.subject);
        let first = self.head(&values.iter().map(|values| values[0].to_owned()).collect::<Vec<_>>());
        let known = if self.is_known() {
            format!("memberchk(Head, [{}]), ", self.known_heads().join(", "))
        } else {
            String::new()
        };
        let admits = format!(":- discontiguous(admits/2).\nadmits({name}, Head) :- nonvar(Head), {known}{condition}.");
        format!(":- dynamic({name}/{}).\n{first}.\n«{admits}»\n", values.len())
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("_V{}", self.variables)
    }

    /// Goals that give values that the compiler cannot see, and the arguments. Each is bound with this chance.
    fn arguments(&mut self, chance: usize) -> (String, Vec<String>) {
        let mut goals = String::new();
        let args = self.subject.values.iter().map(|values| {
            let (variable, position) = (self.variable(), self.dice.below(values.len()));
            if !self.dice.percent(chance) {
                return variable;
            }
            // A declaration may refuse the last value, and that must not show in the source.
            if position + 1 < values.len() && !self.subject.declaration.is_empty() && self.dice.percent(40) {
                return values[position].to_owned();
            }
            goals += &format!("copy_term({}, {variable}), ", values[position].replace('Z', "_Z"));
            variable
        });
        let args = args.collect();
        (goals, args)
    }

    fn addition(&mut self, head: &str, is_built: bool) -> String {
        let goal = format!("{}({head})", self.dice.pick(self.subject.asserts));
        let goal = if is_built { format!("built({goal})") } else { goal };
        format!("catch((«require({}, {head}), »{goal}), error(property_error(_, _, _), _), write(-))", self.name)
    }

    /// An addition as an undeclared predicate's have to be written, if it is to get its representation.
    fn evident_addition(&mut self, args: &[String]) -> String {
        let (head, assert) = (self.head(args), self.dice.pick(self.subject.asserts));
        match self.subject.representation {
            "global cell" => format!("retractall({}(_)), {assert}({head})", self.name),
            "hash table" => {
                format!("ignore(retract({}({}, _))), {assert}({head})", self.name, args[..args.len() - 1].join(", "))
            }
            _ => format!("{assert}({head})"),
        }
    }

    fn add(&mut self, args: &[String], may_be_built: bool) -> String {
        let is_built = may_be_built && self.dice.percent(12);
        if self.subject.declaration.is_empty() && !is_built {
            return self.evident_addition(args);
        }
        self.addition(&self.head(args), is_built)
    }

    /// Many changes in a row, which make buffers grow and be tidied.
    fn burst(&mut self) -> String {
        let (counter, (goals, mut args)) = (self.variable(), self.arguments(100));
        args[0] = self.variable();
        let (most, step) = (self.dice.pick(&[20, 150, 600]), self.dice.pick(&[1, 7]));
        let add = self.add(&args, false);
        let removal = if self.dice.percent(50) { self.search(0, 0) } else { "true".to_owned() };
        let key = format!("{} is {counter} * {step} mod 499", args[0]);
        format!("{goals}forall(between(1, {most}, {counter}), ({key}, {add}, {removal}))")
    }

    fn search(&mut self, depth: usize, general_chance: usize) -> String {
        let reads_only_first = self.subject.declaration.is_empty() && self.subject.asserts.len() == 1;
        let is_built = self.dice.percent(general_chance);
        let is_plain = reads_only_first && !is_built || general_chance == 0 && self.subject.asserts.len() == 1;
        let chance = if is_plain { 0 } else { self.dice.pick(&[0, 50, 50, 100]) };
        let (goals, args) = self.arguments(chance);
        let head = self.head(&args);
        let goal = match self.dice.below(10) {
            _ if general_chance == 0 => format!("retract({head})"),
            0..4 => head.clone(),
            4..8 => format!("retract({head})"),
            8 if is_built => format!("clause({head}, true)"),
            _ => format!("retractall({head})"),
        };
        let goal = if is_built { format!("built({goal})") } else { goal };
        // A test right after a call may make it a loop.
        let (order, bound) = (self.dice.pick(&[r"\==", "@>", "@<"]), self.dice.pick(self.subject.values[0]));
        let goal =
            if !is_plain && self.dice.percent(40) { format!("{goal}, {} {order} {bound}", args[0]) } else { goal };
        let then = if depth > 0 && self.dice.percent(50) { self.step(depth - 1) } else { "true".to_owned() };
        if is_plain || general_chance == 0 || self.dice.percent(40) {
            format!("{goals}( {goal} -> show({head}), {then} ; write(~) )")
        } else {
            format!("{goals}( {goal}, show({head}), {then}, is_sixth(answer{depth}) -> true ; true )")
        }
    }

    fn step(&mut self, depth: usize) -> String {
        match self.dice.below(20) {
            0..9 => {
                let (goals, args) = self.arguments(100);
                goals + &self.add(&args, true)
            }
            9 if depth == 2 => self.burst(),
            10 | 11 => format!("{}, {}", self.step(depth.saturating_sub(1)), self.step(0)),
            _ => self.search(depth, 15),
        }
    }

    fn query(&mut self, number: usize) -> String {
        let (_, args) = self.arguments(0);
        let head = self.head(&args);
        match number {
            // Each kind of goal that the choice of a representation rests on is there at least once.
            0 => {
                let (goals, values) = self.arguments(100);
                format!("{}, {goals}{}", self.search(0, 0), self.add(&values, false))
            }
            _ if number % 8 == 7 => format!(
                "predicate_property({head}, number_of_clauses(N)), show(N), forall(clause({head}, true), show({head}))"
            ),
            _ => format!("{}, {}", self.step(2), self.step(1)),
        }
    }
}
