//! No program reaches a built-in or library predicate whose name starts with `$`, and any may use such a name itself.

use crate::support::{Case, Mode, Outcome, Sandbox, TLLP};
use tllp_frontend::core::PredKey;

fn internal_predicates() -> Vec<PredKey> {
    let mut keys = Vec::from_iter(tllp_runtime::library::parsed().keys());
    keys.retain(|key| key.name.is_internal() && !tllp_runtime::library::parsed().is_optional(*key));
    keys.sort_by_key(|key| (key.name.name(), key.arity));
    assert!(keys.contains(&PredKey::system("$solve", 3)) && keys.contains(&PredKey::system("$cut", 1)));
    keys
}

fn arguments(key: PredKey) -> Vec<&'static str> {
    vec!["1"; key.arity as usize]
}

fn goal(key: PredKey) -> String {
    let name = format!("'{}'", key.name.name());
    if key.arity == 0 { name } else { format!("{name}({})", arguments(key).join(", ")) }
}

fn for_each_goal(text: impl Fn(&str) -> String) -> String {
    internal_predicates().into_iter().map(|key| text(&goal(key))).collect()
}

#[track_caller]
fn assert_prints(name: &str, program: &str, stdout: &str) {
    assert_prints_in(&[Mode::Native, Mode::EmulatedGcStress, Mode::Emulated], name, program, stdout);
}

#[track_caller]
fn assert_prints_in(modes: &'static [Mode], name: &str, program: &str, stdout: &str) {
    let sandbox = Sandbox::with_file(name, program);
    Case { modes, ..Case::new(&sandbox.path(name), stdout.into()) }.check().unwrap_or_else(|fault| panic!("{fault}"));
}

/// `unknown(Goal)` prints a goal that does anything but raise an existence error.
const UNKNOWN: &str = "\
unknown(Goal) :- catch(( Goal -> true ; true ), error(existence_error(procedure, _), _), Found = no),
    ( Found == no -> true ; print(Goal), nl ).
";

#[test]
fn written_calls_do_not_reach_them() {
    let clauses = for_each_goal(|goal| {
        format!("c(plain({goal})) :- {goal}.\nc(system({goal})) :- system:{goal}.\nc(lists({goal})) :- lists:{goal}.\n")
    });
    let cases = for_each_goal(|goal| format!("internal({goal}).\n"));
    let main =
        "main :- forall(( internal(G), member(Way, [plain(G), system(G), lists(G)]) ), unknown(c(Way))), write(done).";
    assert_prints("written.pl", &format!("{clauses}{cases}{UNKNOWN}{main}\n"), "done");
}

#[test]
fn built_read_stored_and_consulted_calls_do_not_reach_them() {
    let main = r#"
way(G, G).
way(G, M:G) :- member(M, [system, lists, user, '$tao', '$tokio', '$observer']).
way(G, system:(true, \+ G)).
way(G, system:call(Name, Last)) :- G =.. List, append(Front, [Last], List), Front = [_|_], Name =.. Front.
way(G, apply(system:Name, Arguments)) :- G =.. [Name|Arguments].
way(G, system:findall(x, G, _)).
way(G, system:maplist([_]>>G, [x])).
way(G, system:phrase({G}, [])).
way(G, system:format("~@", [G])).
way(G, system:((r :- G) -<> call(r))).
way(G, system:Read) :- term_to_atom(G, Text), term_to_atom(Read, Text).
way(G, stored) :- member(Body, [G, system:G]), retractall(stored), assertz((stored :- Body)).
way(G, loaded) :- open('more.pl', write, S), portray_clause(S, (loaded :- system:G)), close(S), consult('more.pl').

shown(G) :- functor(G, Name, Arity), member(M, [user, system, _]), current_predicate(M:Name/Arity).
shown(G) :- member(M, [user, system]), predicate_property(M:G, _).
shown(G) :- functor(G, Name, Arity), functor(Head, Name, Arity), clause(system:Head, _).

:- dynamic(stored/0).
main :-
    recordz(key, value), debug(topic),
    forall(( internal(G), way(G, Goal) ), unknown(Goal)),
    forall(( internal(G), shown(G) ), ( print(shown(G)), nl )),
    catch(clause(system:once(_), _), error(permission_error(_, _, _), _), write(done)).
"#;
    let cases = for_each_goal(|goal| format!("internal({goal}).\n"));
    assert_prints_in(&[Mode::Native, Mode::Emulated], "built.tllp", &format!("{cases}{UNKNOWN}{main}"), "done");
}

#[test]
fn errors_do_not_hand_them_out() {
    let main = "culprit(findall(_, true, list)). culprit(dynamic(1)). culprit(phrase(1, _)). culprit(consult(_)).
        culprit(distinct((true, 1))). culprit(findnsols(1, _, (true, 1), _)). culprit(with_output_to(_, true)).
        leak(Name) :- culprit(Culprit), catch(Culprit, Ball, true), sub_term(Part, Ball), callable(Part),
            functor(Part, Name, _), atom_concat($, _, Name).
        main :- forall(culprit(Culprit), catch(( Culprit, fail ), _, true)), findall(Name, leak(Name), Names), write(Names).\n";
    assert_prints("errors.pl", main, "[]");
}

#[test]
fn a_stored_clause_that_is_compiled_does_not_reach_them() {
    let main = ":- dynamic(stored/0).
        main :- forall(( internal(G), member(Body, [G, system:G]) ), hot(Body)), write(done).
        hot(Body) :- abolish(stored/0), assertz((stored :- Body)), forall(between(1, 3, _), unknown(stored)).\n";
    assert_prints(
        "hot.pl",
        &format!("{}{UNKNOWN}{main}", for_each_goal(|goal| format!("internal({goal}).\n"))),
        "done",
    );
}

#[test]
fn tokio_does_not_reach_them() {
    let attempts = for_each_goal(|goal| {
        let attempt = |goal| format!("catch(({goal}, write(reached)), error(existence_error(_, _), _), true)");
        format!("attempt :- {}, {}.\n", attempt(goal.to_owned()), attempt(format!("system:{goal}")))
    });
    let count = internal_predicates().len();
    let main = "main :- findall(x, attempt, All), length(All, Count), write(Count).\n";
    assert_prints("calls.tokio", &format!("{attempts}{main}"), &count.to_string());
}

#[test]
fn tao_does_not_reach_them() {
    let keys = internal_predicates();
    let forms = |key: &PredKey| {
        let [plain, qualified] =
            ["", "system:"].map(|module| format!("(|{module}{}| {})", key.name.name(), arguments(*key).join(" ")));
        format!("(assert (attempt {plain}) {qualified})\n(assert (attempt evaluated {plain}) (eval '{qualified}))\n")
    };
    let main =
        "main :- forall(( internal(G), G =.. Form ), ( unknown(attempt(Form)), unknown(attempt(evaluated, Form)) )),
        findall(M, current_predicate(M:_/_), Modules), sort(Modules, Shown), write(Shown).\n";
    let cases = for_each_goal(|goal| format!("internal({goal}).\n"));
    let sandbox = Sandbox::with_file("main.pl", format!("{cases}{UNKNOWN}{main}"));
    sandbox.write("calls.tao", keys.iter().map(forms).collect::<String>());
    sandbox.tllp(&["run", "main.pl", "calls.tao"]).assert_status(0).assert_stdout("[user]");
    sandbox.write("plain.tao", "(|$cut| 1)\n");
    sandbox.tllp(&["run", "plain.tao"]).assert_refused().assert_complains_of("`$cut` is not defined");
}

#[test]
fn the_command_line_and_the_top_level_do_not_reach_them() {
    let sandbox = Sandbox::with_file("p.pl", UNKNOWN);
    let attempts = for_each_goal(|goal| format!("catch(({goal}, fail), error(existence_error(_, _), _), true), "));
    sandbox.tllp(&["run", "p.pl", "-g", &format!("{attempts}write(done)")]).assert_status(0).assert_stdout("done");
    let queries = for_each_goal(|goal| format!("{goal}.\nsystem:{goal}.\n"));
    let outcome = Outcome::of(sandbox.command(TLLP).arg("repl").write_stdin(queries));
    assert_eq!(outcome.stderr.matches("unknown procedure").count(), 2 * internal_predicates().len(), "{outcome:#?}");
}

#[test]
fn a_program_may_define_them_without_disturbing_the_system() {
    let own = for_each_goal(|goal| format!("{goal} :- count.\n"));
    let calls = for_each_goal(|goal| format!("calls :- {goal}, built({goal}), fail.\n"));
    let main = "calls.
        '$directive_1' :- count.
        :- initialization(main).
        built(Goal) :- Goal =.. Parts, Copy =.. Parts, call(Copy).
        count :- flag(calls, N, N + 1).
        main :- calls, flag(calls, Count, Count), write(Count),
            Goal = (member(X, [2, 1]) *-> r -<> ((!true, r) & erase) ; fail), catch(setof(X, Goal, Set), _, fail), write(Set),
            (rule :- findall(Y, '$findall_start'(Y, Y), Ys), write(Ys)) -<> rule.\n";
    let expected = format!("{}[1,2][1]", 2 * internal_predicates().len());
    assert_prints("own.tllp", &format!("{own}{calls}{main}"), &expected);
}
