//! An error's context names the predicate that the program has called, or nothing.

use std::fmt::Write;

use tllp_syntax::reader::chars::spell_atom;

use crate::support::{Outcome, Sandbox, check_all};

/// They end the run, wait, start other programs, or throw what they are given or later.
const LEFT_OUT: &[&str] =
    &["alarm", "alarm_at", "call_with_time_limit", "halt", "sleep", "shell", "syntax_error", "system", "throw"];

const DRIVER: &str = "
:- discontiguous((subject/2, written/2)).
value(_). value(a). value(-1). value(2). value(1.5). value(f(_)). value([a, _]). value([b-1]). value(true).

% Each two values, one of them at one position and the other at the rest.
arguments(Arity, Arguments) :-
    length(Arguments, Arity), nth1(_, Arguments, One), value(One), ( Arity =:= 1 -> true ; value(Other), fill(Arguments, One, Other) ).
fill([], _, _).
fill([Argument|Arguments], One, Other) :- ( Argument == One -> true ; copy_term(Other, Argument) ), fill(Arguments, One, Other).

run(written, Name, Arguments) :- written(Name, Arguments).
run(built, Name, Arguments) :- Goal =.. [Name|Arguments], call(Goal).

% A goal that is not one is an error of call/N, and a list as a goal loads files. An unknown procedure names itself.
is_fitting(Context, Called) :- Context = context(Raiser, _), ( Raiser = Called ; Raiser = call/_ ; Raiser = '.'/2 ), !.
is_fitting(_/_, _).

main :-
    getenv('WAY', Way), open(log, write, Log),
    (   subject(Name, Arity), arguments(Arity, Arguments),
        catch(( run(Way, Name, Arguments) -> fail ), error(Formal, Context), true),
        set_input(user_input), set_output(user_output),
        (   \\+ is_fitting(Context, Name/Arity) -> format(Log, '~q~n', [Name/Arity-Formal-Context])
        ;   subsumes_term(context(Name/Arity, _), Context) -> format(Log, 'named~n', [])
        ),
        fail
    ;   close(Log)
    ).
";

#[test]
fn no_builtin_or_library_predicate_names_another() {
    let mut keys = Vec::from_iter(tllp_runtime::library::parsed().keys());
    keys.retain(|key| !key.name.is_internal() && key.arity > 0 && !LEFT_OUT.contains(&key.name.name()));
    keys.retain(|key| !tllp_runtime::library::parsed().is_optional(*key));
    keys.sort_by_key(|key| (key.name.name(), key.arity));
    check_all(&Vec::from_iter(keys.chunks(100)), |keys| {
        let mut program = DRIVER.to_owned();
        for key in *keys {
            let name = spell_atom(key.name.name());
            let variables = Vec::from_iter((0..key.arity).map(|position| format!("A{position}"))).join(", ");
            writeln!(program, "subject(({name}), {}).", key.arity).unwrap();
            writeln!(program, "written(({name}), [{variables}]) :- {name}({variables}).").unwrap();
        }
        let sandbox = Sandbox::with_file("p.pl", program);
        for mut command in sandbox.both_engines(&["p.pl"]) {
            for way in ["written", "built"] {
                Outcome::of(command.env("WAY", way).env("TLLP_MEMORY_LIMIT", "2M")).assert_status(0);
                let log = String::from_utf8(sandbox.read("log")).unwrap();
                let (named, mut others): (Vec<_>, Vec<_>) = log.lines().partition(|line| *line == "named");
                others.dedup_by_key(|line| line.split('-').next());
                if named.is_empty() || !others.is_empty() {
                    return Err(format!("{way}, {} named:\n{}", named.len(), others.join("\n")));
                }
            }
        }
        Ok(())
    });
}
