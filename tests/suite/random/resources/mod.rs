//! Random TLLP programs must give the answers of the model, in its order.

mod formulas;
mod generator;
mod goals;
mod queries;
mod style;

use super::{Dice, check_program, for_each_seed, print_answers};
use crate::support::Mode;
use crate::support::seeds::portion;
pub use generator::Generator;
pub use style::Style;

const GROUPS: usize = 12;
const QUERIES_IN_GROUP: usize = 6;

#[test]
fn answers_agree_with_the_model() {
    for_each_seed(0..6, |seed, dice| check(&format!("resources_{seed}"), dice, Style::EVERYTHING, Mode::ALL));
}

#[test]
fn observed_answers_agree_with_the_model() {
    for_each_seed(0..8, |seed, dice| check(&format!("observed_{seed}"), dice, Style::EVERYTHING, &[Mode::Observed]));
}

/// The compiler makes use of what a whole program does without.
#[test]
fn parts_of_the_language_agree_with_the_model() {
    for_each_seed(0..10, |seed, mut dice| {
        let style = Style::part_of_the_language(&mut dice);
        check(&format!("part_{seed}"), dice, style, Mode::ALL)
    });
}

#[test]
fn nets_agree_with_the_model() {
    for_each_seed(0..6, |seed, mut dice| {
        let style = Style::of_nets(&mut dice);
        check(&format!("net_{seed}"), dice, style, Mode::ALL)
    });
}

fn check(name: &str, dice: Dice, style: Style, modes: &'static [Mode]) -> Result<(), String> {
    let mut generator = Generator::new(dice, style);
    let (mut text, mut expected) = (String::from(":- discontiguous(query/2).\n"), String::new());
    for group in 0..portion(GROUPS) {
        let clauses = generator.begin_group();
        text += &format!("{}\n", generator.declaration());
        text.extend(clauses.iter().map(|clause| format!("{clause}.\n")));
        for number in (group * QUERIES_IN_GROUP + 1..).take(QUERIES_IN_GROUP) {
            let query = generator.query(number, &clauses);
            text += &format!("{}\n", query.text);
            expected += &format!("{number}:{}\n", query.output);
        }
    }
    check_program(
        &format!("{name}.tllp"),
        &(text + &print_answers(portion(GROUPS) * QUERIES_IN_GROUP)),
        &expected,
        modes,
    )
}
