//! What a program, and each group of predicates in it, makes use of. The compiler chooses representations by that.

use crate::random::Dice;

/// Of a whole program.
#[derive(Clone, Copy)]
pub struct Style {
    /// `@` and `@+`.
    pub delays: bool,
    /// `next_delay/1` and `current_resources/1`.
    pub lists: bool,
    /// `!G`, `&` and `=>` in a rule.
    pub restricts: bool,
    pub erases: bool,
    /// Formulas and goals that are built at run time.
    pub builds: bool,
    /// Most resources are equal facts, and calls come in rows, as in a Petri net.
    pub has_tokens: bool,
}

impl Style {
    pub const EVERYTHING: Style =
        Style { delays: true, lists: true, restricts: true, erases: true, builds: true, has_tokens: false };

    pub(super) fn part_of_the_language(dice: &mut Dice) -> Style {
        Style {
            delays: dice.percent(65),
            lists: dice.percent(40),
            restricts: dice.percent(50),
            erases: dice.percent(75),
            builds: dice.percent(15),
            has_tokens: false,
        }
    }

    pub(super) fn of_nets(dice: &mut Dice) -> Style {
        let is_rich = dice.percent(30);
        Style { lists: is_rich, restricts: is_rich, has_tokens: true, ..Style::part_of_the_language(dice) }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Exact,
    From,
    Always,
}

/// How a number becomes an argument of a resource.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Small,
    /// Far apart, and some below zero.
    Sparse,
    Atom,
    Compound,
    /// A list or a nest of terms that differs from the others only at its end.
    Long,
    Deep,
    /// A compound term with a variable in it.
    Partial,
}

/// Of the resources of one group of predicates.
#[derive(Default)]
pub struct Habits {
    pub classes: Vec<Class>,
    pub keys: Vec<Key>,
    /// Rules and `&`-choices.
    pub has_rules: bool,
    pub has_forall: bool,
    /// Facts with variables, some of which are bound after the addition.
    pub has_open_facts: bool,
    /// Dozens of resources at once.
    pub is_crowded: bool,
    /// A cut follows each row of calls, and no formula has a delay, so that counting may be enough.
    pub commits: bool,
    /// How many different numbers go into keys.
    pub spread: usize,
}

impl Habits {
    pub(super) fn new(dice: &mut Dice, style: Style) -> Habits {
        use {Class::*, Key::*};
        let (is_crowded, seldom) = (dice.percent(35), if style.has_tokens { 4 } else { 1 });
        Habits {
            classes: dice
                .pick::<&[Class]>(&[
                    &[Exact],
                    &[Exact],
                    &[From],
                    &[From],
                    &[Always],
                    &[Exact, From],
                    &[Exact, Exact, Exact, From, From, Always],
                    &[Exact, Exact, Exact, From, From, Always],
                ])
                .to_vec(),
            keys: (0..dice.pick(&[1, 1, 2, 4]))
                .map(|_| dice.pick(&[Small, Small, Small, Sparse, Atom, Compound, Long, Deep, Partial]))
                .collect(),
            has_rules: dice.percent(45 / seldom),
            has_forall: dice.percent(35 / seldom),
            has_open_facts: dice.percent(50 / seldom),
            commits: style.has_tokens && dice.percent(60),
            is_crowded,
            spread: if is_crowded { dice.pick(&[3, 8, 50]) } else { dice.pick(&[2, 2, 3]) },
        }
    }
}
