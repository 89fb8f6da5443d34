//! Timed Petri nets with costs, against a plain search.

use std::collections::{BTreeMap, BTreeSet};

use super::{Dice, check_program, for_each_seed, print_answers};
use crate::support::Mode;

/// The places are the facts of several predicates, with every kind of key.
const PLACES: [&str; 6] = ["idle", "slot(1)", "slot(2)", "slot(x)", "held(f(1), a)", "held(g, 2.5)"];

/// A place, and the ticks until the token is usable.
type Token = (usize, usize);
/// Sorted.
type Marking = Vec<Token>;

/// It gives as many tokens as it takes, or fewer, so the net is bounded.
struct Transition {
    inputs: Vec<usize>,
    outputs: Vec<Token>,
    ticks: usize,
    cost: usize,
}

fn formula(tokens: &[Token]) -> String {
    Vec::from_iter(tokens.iter().map(|(place, delay)| format!("#{} @+ {delay}", PLACES[*place]))).join(", ")
}

fn goals(places: &[usize]) -> String {
    places.iter().map(|place| format!("{}, ", PLACES[*place])).collect()
}

/// What is left once a usable token has been taken from each of the places.
fn without(marking: &Marking, places: &[usize]) -> Option<Marking> {
    let mut left = marking.clone();
    for place in places {
        left.remove(left.iter().position(|token| *token == (*place, 0))?);
    }
    Some(left)
}

impl Transition {
    fn random(dice: &mut Dice, is_timed: bool) -> Transition {
        let inputs: Vec<usize> = (0..1 + dice.below(2)).map(|_| dice.below(PLACES.len())).collect();
        let delay = |dice: &mut Dice| if is_timed && dice.percent(50) { dice.below(4) } else { 0 };
        let count = inputs.len() - usize::from(inputs.len() > 1 && dice.percent(10));
        let outputs = (0..count).map(|_| (dice.below(PLACES.len()), delay(dice))).collect();
        Transition { inputs, outputs, ticks: delay(dice), cost: dice.below(6) }
    }

    fn fire(&self, marking: &Marking) -> Option<Marking> {
        let tokens = without(marking, &self.inputs)?.into_iter().chain(self.outputs.iter().copied());
        let mut next: Marking = tokens.map(|(place, delay)| (place, delay.saturating_sub(self.ticks))).collect();
        next.sort_unstable();
        Some(next)
    }
}

/// For each marking that can be reached, the least sum of the measure on a way to it.
fn distances(net: &[Transition], first: &Marking, measure: fn(&Transition) -> usize) -> BTreeMap<Marking, usize> {
    let (mut known, mut waiting) = (BTreeMap::new(), BTreeSet::from([(0, first.clone())]));
    while let Some((distance, marking)) = waiting.pop_first() {
        known.entry(marking).or_insert_with_key(|marking| {
            waiting.extend(net.iter().filter_map(|step| Some((distance + measure(step), step.fire(marking)?))));
            distance
        });
    }
    known
}

/// A plan is followed again, so that it counts only if it can be carried out, and at its own ticks.
const SUPPORT: &str = "
    follow([], Goal, Sums, Sums) :- call(Goal), erase.
    follow([Tick-N|Plan], Goal, [S0, T0, C0], Sums) :- now(Tick), takes(N, Ticks), costs(N, Cost),
        S is S0 + 1, T is T0 + Ticks, C is C0 + Cost, fire(N, follow(Plan, Goal, [S, T, C], Sums)).
    measured(Plan, Goal, Which, Sum) :- once(follow(Plan, Goal, [0, 0, 0], Sums)), nth0(Which, Sums, Sum).
    % It never overestimates, and does not fall evenly.
    guess(Goal, Rest) :- ( \\+ \\+ Goal -> Rest = 0 ; \\+ \\+ idle -> Rest = 1 ; Rest = 0 ).
";

#[test]
fn searches_agree_with_a_plain_one() {
    for_each_seed(0..10, |seed, mut dice| {
        let is_timed = seed % 2 == 1;
        let mut net: Vec<Transition> = (0..9).map(|_| Transition::random(&mut dice, is_timed)).collect();
        net.extend(is_timed.then(|| Transition { inputs: Vec::new(), outputs: Vec::new(), ticks: 1, cost: 1 }));
        let mut first: Marking =
            (0..4).map(|_| (dice.below(PLACES.len()), usize::from(is_timed) * dice.below(2))).collect();
        let start = formula(&first);
        first.sort_unstable();

        let mut program = format!(":- resource idle/0, slot/1, held/2.\n{SUPPORT}");
        for (number, Transition { inputs, outputs, ticks, .. }) in net.iter().enumerate() {
            let added = if outputs.is_empty() { String::new() } else { format!("({}) -<> ", formula(outputs)) };
            program += &format!("fire({number}, Then) :- {}{added}Then @+ {ticks}.\n", goals(inputs));
        }
        program.extend(net.iter().enumerate().map(|(number, step)| format!("takes({number}, {}).\n", step.ticks)));
        program.extend(net.iter().enumerate().map(|(number, step)| format!("costs({number}, {}).\n", step.cost)));

        let measures: [fn(&Transition) -> usize; 3] = [|_| 1, |step| step.ticks, |step| step.cost];
        let distances = measures.map(|measure| distances(&net, &first, measure));
        let mut queries: Vec<(String, Option<usize>)> = Vec::new();
        for _ in 0..3 {
            let wanted: Vec<usize> = (0..dice.below(4)).map(|_| dice.below(PLACES.len())).collect();
            let (goal, holds) = (format!("({}true)", goals(&wanted)), |marking| without(marking, &wanted).is_some());
            let count = distances[0].keys().filter(|marking| holds(marking)).count();
            queries.push((format!("aggregate_all(count, reachable(fire, {goal}), Answer)"), Some(count)));
            let guess = format!("estimate(guess({goal}))");
            for (options, which) in [("", 0), (&guess, 0), ("minimise(ticks)", 1), ("minimise(cost(costs))", 2)] {
                let best = distances[which].iter().filter(|(marking, _)| holds(marking)).map(|(_, sum)| *sum).min();
                queries.push((
                    format!("best_plan(fire, {goal}, Plan, [{options}]), measured(Plan, {goal}, {which}, Answer)"),
                    best,
                ));
            }
        }
        let mut expected = String::new();
        for ((query, answer), number) in queries.iter().zip(1..) {
            program += &format!("query({number}, Answer) :- ({start}) -<> ({query}, erase).\n");
            expected += &format!("{number}:{}\n", answer.map_or(String::new(), |answer| format!(" {answer}")));
        }
        check_program(&format!("net_{seed}.tllp"), &(program + &print_answers(queries.len())), &expected, Mode::ALL)
    });
}
