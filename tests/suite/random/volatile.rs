//! A term is made in one predicate and travels through others, and only then is changed in place or given a goal to wake.
//! Each predicate that it passes must have been compiled to allow for that.

use super::{Dice, Program, check_against_interpreter, for_each_seed};
use crate::support::Mode;
use crate::support::seeds::portion;

/// Each gives `pair(_, _)` as `T`.
const MAKERS: &[&str] =
    &["T = pair(1, 2)", "T = pair(V, V)", "functor(T, pair, 2)", "T =.. [pair, 1, _]", "L = [1], T = pair(L, _)"];

/// Each takes `A` to `B`.
const WAYS: &[&str] = &[
    "B = A",
    "W = wrap(0, A), arg(2, W, B)",
    "reverse([A, x], [_, B])",
    "member(at(1, B), [at(0, x), at(1, A)])",
    "L = [at(0, x), at(1, A)], member(at(1, B), L)",
    "keysort([2-x, 1-A], [_-B|_])",
    "A =.. L, B =.. L",
    "copy_term(A, B)",
    "findall(A, true, [B])",
    "b_setval(held, A), held(B)",
    "catch(throw(A), B, true)",
    "same(A, B)",
    "G = (B = A), call(G)",
    "last([x, A], B)",
    "( A == x -> B = x ; swapped(3, A, x, _, B) )",
];

/// Each gets the term as `T`, and as it was made as `U`.
const USES: &[&str] = &[
    "setarg(1, T, new), R = T - U",
    "first(U, X), nb_setarg(1, T, 7), first(U, Y), R = X - Y",
    "( ground(U) -> setarg(2, T, _), ( ground(U) -> R = still ; R = open ) ; R = no )",
    "T = pair(_, V), freeze(V, R = woken), fill(U)",
    "T = pair(_, V), dif(V, 2), ( fill(U) -> R = filled ; R = refused )",
    "T = pair(_, V), freeze(V, member(R, [1, 2])), fill(T)",
    "first(U, X), freeze(V, nb_setarg(1, V, 7)), ( V \\= T ; true ), first(U, Y), R = X - Y",
];

const SUPPORT: &[&str] = &[
    "held(B) :- b_getval(held, B)",
    ":- dynamic(same/2)",
    "same(X, X)",
    "swapped(0, A, B, A, B) :- !",
    "swapped(N, A, B, C, D) :- M is N - 1, swapped(M, B, A, C, D)",
    "first(pair(X, _), X)",
    "fill(pair(_, 2))",
];

#[test]
fn terms_are_followed_to_where_they_change() {
    for_each_seed(0..3, |seed, mut dice| {
        let mut program =
            Program { clauses: SUPPORT.iter().map(|own| own.to_string()).collect(), ..Program::default() };
        program.predicates.extend(["held/1", "swapped/5", "first/2", "fill/1"].map(String::from));
        (0..portion(30)).for_each(|_| query(&mut dice, &mut program));
        let modes = &[Mode::Native, Mode::EmulatedChecked, Mode::NativeGcStress];
        check_against_interpreter(&format!("volatile_{seed}.pl"), &program, modes)
    });
}

fn query(dice: &mut Dice, program: &mut Program) {
    let mut define = |parameters: &str, body: &str| {
        let name = format!("p{}", program.predicates.len());
        program.predicates.push(format!("{name}/{}", parameters.split(',').count()));
        program.clauses.push(format!("{name}({parameters}) :- {body}"));
        name
    };
    let steps = 1 + dice.below(3);
    let mut goals = vec![format!("{}(T0)", define("T", dice.pick(MAKERS)))];
    goals.extend((0..steps).map(|step| format!("{}(T{step}, T{})", define("A, B", dice.pick(WAYS)), step + 1)));
    goals.push(format!("{}(T{steps}, T0, R)", define("T, U, R", dice.pick(USES))));
    // The second time shows whether the first has changed the program's own constants.
    let whole = define("R", &goals.join(", "));
    program.queries.push(format!("{whole}(First), {whole}(Second), copy_term_nat(First/Second, Answer)"));
}
