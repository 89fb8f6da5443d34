//! Every built-in is called with ill-typed, unbound and cyclic arguments, in line and through `call/N`, on both engines.
//!
//! No call may crash or hang, and the four runs must agree on whether each succeeds, fails, or raises which error.

use std::fmt::Write;

use tllp_abi::Reach;
use tllp_runtime::{builtins, library};
use tllp_syntax::reader::chars::spell_atom;

use crate::support::{Outcome, Sandbox, TLLP, check_all};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Other,
    /// It is bound by unification before the call, so that the compiler learns nothing of it.
    Cyclic,
}

/// In a cyclic one, `Self` stands for the whole.
const VALUES: &[(&str, Kind)] = &[
    ("_", Kind::Other),
    ("a", Kind::Other),
    ("[]", Kind::Other),
    ("-1", Kind::Number),
    ("2", Kind::Number),
    ("1.5", Kind::Number),
    (BIG, Kind::Number),
    ("f(_)", Kind::Other),
    ("[a|_]", Kind::Other),
    ("[b-1,97]", Kind::Other),
    ("user_error", Kind::Other),
    ("1+Self", Kind::Cyclic),
    ("[a|Self]", Kind::Cyclic),
    ("(Self,Self)", Kind::Cyclic),
    ("m:Self", Kind::Cyclic),
];

/// A number would end the run, make it wait, or be compared with a clock.
const NO_NUMBERS: &[&str] =
    &["alarm", "alarm_at", "halt", "sleep", "cpu_time", "real_time", "user_time", "system_time"];
/// Given an unbound list or tree, the library predicates whose names start so try ever larger ones.
const ENUMERATORS: &str =
    "del_max_assoc del_min_assoc max_assoc min_assoc delete max_member ord_ digits float integer number string";
const BIG: &str = "1180591620717411303424";

const DRIVER: &str = "
main :- open(log, write, Log), ( subject(Name, Arity, Values), try(Log, Name, Arity, Values), fail ; close(Log) ).
try(Log, Name, Arity, Values) :-
    arguments(Arity, Values, Numbers), values(Numbers, Arguments),
    logged(Log, Name-Numbers, given(Name, Arguments)).
try(Log, Name, Arity, _) :- is_written(Name, Arity, Number), logged(Log, Name/Arity-Number, written(Name, Arity, Number)).
logged(Log, What, Goal) :-
    writeq(Log, What), flush_output(Log), set_random(seed(1)),
    catch(( attempt(Goal) -> Outcome = true ; Outcome = false ), Ball, error_name(Ball, Outcome)),
    set_input(user_input), set_output(user_output), write(Log, ' '), write(Log, Outcome), nl(Log).
attempt(given(Name, Arguments)) :- given(Name, Arguments).
attempt(written(Name, Arity, Number)) :- written(Name, Arity, Number).
error_name(Ball, Name) :- ( Ball = error(Formal, _), callable(Formal) -> functor(Formal, Name, _) ; Name = ball ).

% Every pair of values at every two positions, with one of a few values at all the others.
arguments(0, _, []).
arguments(1, Values, [A]) :- member(A, Values).
arguments(Arity, Values, Numbers) :-
    Arity > 1, length(Numbers, Arity), between(1, Arity, I), between(I, Arity, J), I < J, J =< 5,
    nth1(I, Numbers, A), nth1(J, Numbers, B), member(A, Values), member(B, Values),
    ( Arity =:= 2 -> true ; member(Filler, [0, 1, 4]), memberchk(Filler, Values), fill(Numbers, Filler) ).
fill([], _).
fill([Number|Numbers], Filler) :- ( Number = Filler -> true ; true ), fill(Numbers, Filler).
values([], []).
values([Number|Numbers], [Value|Values]) :- value(Number, Value), values(Numbers, Values).
";

#[derive(Clone, Copy)]
struct Subject {
    name: &'static str,
    arity: usize,
    /// A predicate in Prolog may walk a cyclic list or count to a big integer for ever, as it does in any system.
    always_ends: bool,
}

impl Subject {
    /// The numbers of the values that it is given.
    fn values(&self) -> impl Iterator<Item = usize> {
        (0..VALUES.len()).filter(|number| match VALUES[*number] {
            (_, Kind::Number) if NO_NUMBERS.contains(&self.name) => false,
            (BIG, _) if self.name == "tab" => false,
            _ if self.always_ends => true,
            (BIG, _) | (_, Kind::Cyclic) => false,
            (text, _) => {
                !(text.ends_with(['_', ')', ']'])
                    && text.contains('_')
                    && ENUMERATORS.split(' ').any(|start| self.name.starts_with(start)))
            }
        })
    }

    fn goal(&self, args: &[String], is_built: bool) -> String {
        let name = format!("({})", spell_atom(self.name));
        match (is_built, args.join(", ")) {
            // There is no `call/12` to call `call/11` with.
            (true, args) if self.arity == 11 => format!("Goal =.. [{name}, {args}], call(Goal)"),
            (true, _) => format!("Goal =.. [call, {}], call(Goal)", [&[name], args].concat().join(", ")),
            (false, _) if args.is_empty() => name,
            (false, args) => format!("{}({args})", spell_atom(self.name)),
        }
    }
}

fn program(subjects: &[Subject], is_built: bool) -> String {
    let mut text = format!(":- discontiguous((subject/3, given/2, is_written/3, written/3)).\n{DRIVER}");
    for (number, (value, kind)) in VALUES.iter().enumerate() {
        let variable = if *kind == Kind::Cyclic { "Self" } else { "Value" };
        writeln!(text, "value({number}, {variable}) :- {variable} = {value}.").unwrap();
    }
    for subject @ Subject { name, arity, .. } in subjects {
        let (name, values) = (format!("({})", spell_atom(name)), Vec::from_iter(subject.values()));
        let variables: Vec<String> = (0..*arity).map(|position| format!("A{position}")).collect();
        writeln!(text, "subject({name}, {arity}, {values:?}).").unwrap();
        writeln!(text, "given({name}, [{}]) :- {}.", variables.join(", "), subject.goal(&variables, is_built)).unwrap();
        // Here the compiler sees the arguments. It may make new variables in any order, which `@<` would show.
        let is_tried = |number: &usize| {
            values.contains(number) && *arity > 0 && !(subject.name.starts_with('@') && VALUES[*number].0.contains('_'))
        };
        for number in [0, 1, 5, 7].into_iter().filter(is_tried) {
            let goal = subject.goal(&vec![VALUES[number].0.to_owned(); *arity], is_built);
            writeln!(text, "is_written({name}, {arity}, {number}).\nwritten({name}, {arity}, {number}) :- {goal}.")
                .unwrap();
        }
    }
    text
}

/// Each call and its outcome, a line each.
fn log_of(subjects: &[Subject], is_built: bool, is_native: bool, is_closed: bool) -> Result<String, String> {
    let sandbox = Sandbox::with_file("calls.pl", program(subjects, is_built));
    let mut command = match is_native {
        true => {
            let built = Outcome::of(
                sandbox.command(TLLP).args(["build", "--verbose", "calls.pl"]).env("TLLP_CHECK_TYPES", "1"),
            );
            let has_all = built.assert_status(0).stderr.contains("the whole runtime is linked");
            assert!(!(has_all && is_closed && !is_built), "{}", built.stderr);
            sandbox.command(sandbox.path("calls"))
        }
        false => sandbox.command(TLLP),
    };
    // With no search path, the shell finds none of the commands that it is given.
    command
        .args(["run", "calls.pl"].iter().filter(|_| !is_native))
        .env("TLLP_MEMORY_LIMIT", "2M")
        .env("PATH", sandbox.path("none"));
    let outcome = Outcome::of(&mut command);
    let log = String::from_utf8_lossy(&std::fs::read(sandbox.path("log")).unwrap_or_default()).into_owned();
    let last_words = outcome.stderr.lines().last().unwrap_or_default();
    match outcome.status {
        Some(0) => Ok(log),
        status => Err(format!("the run ended with {status:?} at {:?}: {last_words}", log.lines().last())),
    }
}

/// `is_closed` says that a program which calls the subjects in line needs nothing else of the system.
fn check(subjects: Vec<Subject>, is_closed: bool) {
    const SUBJECTS_IN_A_PROGRAM: usize = 60;
    assert!(!subjects.is_empty());
    check_all(&Vec::from_iter(subjects.chunks(SUBJECTS_IN_A_PROGRAM)), |subjects| {
        let first = log_of(subjects, false, false, is_closed)?;
        assert!(first.lines().count() >= subjects.len() && first.contains("_error\n"));
        for (is_built, is_native) in [(true, false), (false, true), (true, true)] {
            let other = log_of(subjects, is_built, is_native, is_closed)?;
            let differences = first.lines().zip(other.lines()).filter(|(one, other)| one != other);
            let shown: Vec<String> = differences.take(8).map(|(one, other)| format!("{one}, but {other}")).collect();
            if first != other {
                return Err(format!("with built: {is_built}, native: {is_native}\n{}", shown.join("\n")));
            }
        }
        Ok(())
    });
}

fn rows(is_wanted: impl Fn(Reach) -> bool) -> Vec<Subject> {
    let rows = builtins::all().iter().filter(|row| !row.name.starts_with('$') && is_wanted(row.reach));
    let rows = rows.filter(|row| (row.name, row.arity) != ("halt", 0));
    rows.map(|row| Subject { name: row.name, arity: row.arity as usize, always_ends: true }).collect()
}

#[test]
fn builtins_that_need_nothing_else_refuse_them() {
    check(rows(|reach| reach == Reach::Nothing), true);
}

#[test]
fn builtins_that_call_goals_or_name_predicates_refuse_them() {
    check(rows(|reach| reach != Reach::Nothing), false);
}

#[test]
fn library_predicates_refuse_them() {
    let keys = library::parsed().predicates().map(|predicate| predicate.key);
    // The optional ones include those that remove whole directories.
    let keys = keys.filter(|key| !key.name.is_internal() && !library::parsed().is_optional(*key));
    check(
        keys.map(|key| Subject { name: key.name.name(), arity: key.arity as usize, always_ends: false }).collect(),
        false,
    );
}
