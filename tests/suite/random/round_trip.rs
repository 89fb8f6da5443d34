//! `read/2` must give back the term that `writeq/2` wrote, whatever the operators are.

use super::{Dice, check_program, for_each_seed};
use crate::support::Mode;

const TERMS: usize = 400;

/// Names are quoted in the source, so that reading the program depends on no operator.
#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "-", "-", "+", "*", "^", "**", "=", ":-", "-->", ",", ";", "->", "|", ":", "\\\\+", "\\\\", "is", "mod", "dynamic",
    "@", "#", "!", "&", "-<>", "=>", "forall",
];
const OWN_OPERATORS: &[&str] = &["alpha", "beta", "~>", "$$", "Two words"];
#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "a", "f", "[]", "{}", "", " ", "A", "_", "1", "it\\'s", "\\n", "\\t\\x1\\", ".", "..", "/*", "%", "(", "é", "Żółw",
    "→", "a.b", "e", "@@",
];
#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "1", "-1", "1.0", "-0.0", "-2.5", "0.1", "1.0e100", "1.0e-7", "5.0e-324", "1.7976931348623157e308",
    "1152921504606846976", "-9223372036854775809",
];

const CHECK: &str = "
main :- open(terms, write, Out), forall(query(_, T), (writeq(Out, T), write(Out, ' .'), nl(Out))), close(Out),
    open(terms, read, In), forall(query(N, T), read_back(In, N, T)).
read_back(In, N, Term) :-
    catch(read(In, Back), error(Back, _), true), numbervars(Term, 0, _), numbervars(Back, 0, _),
    ( Term == Back -> write(N) ; writeq(Term), write(' came back as '), write_canonical(Back) ), nl.
";

#[test]
fn written_terms_read_back() {
    for_each_seed(0..8, |seed, mut dice| {
        let mut program = String::new();
        for number in 1..=TERMS {
            program += &format!("query({number}, {}).\n", term(&mut dice, 3));
        }
        program += CHECK;
        for name in OWN_OPERATORS {
            // A name may be both prefix and one of infix and postfix.
            for kinds in [&["fy", "fx"][..], &["xfx", "xfy", "yfx", "xf", "yf"]] {
                if dice.percent(70) {
                    let priority = dice.pick(&[1, 200, 400, 500, 700, 999, 1000, 1200]);
                    program += &format!(":- op({priority}, {}, ('{name}')).\n", dice.pick(kinds));
                }
            }
        }
        let expected: String = (1..=TERMS).map(|number| format!("{number}\n")).collect();
        let name = format!("round_trip_{seed}.{}", if seed % 2 == 0 { "pl" } else { "tllp" });
        check_program(&name, &program, &expected, &[Mode::Native, Mode::Emulated])
    });
}

fn term(dice: &mut Dice, depth: usize) -> String {
    if depth == 0 || dice.percent(20) {
        return match dice.below(10) {
            0..4 => dice.pick(NUMBERS).into(),
            4 => dice.pick(&["_x", "_y", "_"]).into(),
            _ => format!("({})", name(dice)),
        };
    }
    let [a, b, c] = [(); 3].map(|()| term(dice, depth - 1));
    match dice.below(16) {
        0..5 => format!("{}({a})", name(dice)),
        5..12 => format!("{}({a}, {b})", name(dice)),
        12 => format!("{}({a}, {b}, {c})", name(dice)),
        13 => format!("[{a}, {b}]"),
        14 => format!("[{a}|{b}]"),
        _ => format!("{{{a}}}"),
    }
}

fn name(dice: &mut Dice) -> String {
    let names = dice.pick(&[OPERATORS, OPERATORS, OWN_OPERATORS, ATOMS]);
    format!("'{}'", dice.pick(names))
}
