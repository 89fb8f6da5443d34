//! Tabled Datalog programs with stratified negation and cheapest paths, against a naive fixed point.

use std::collections::BTreeSet;

use super::{Dice, check_program, for_each_seed, print_answers};
use crate::support::Mode;

const CONSTANTS: usize = 5;
const VARIABLES: usize = 3;
/// The first has only facts. Each of the others may call those of its stratum and below, and negate those below.
const STRATA: [usize; 8] = [0, 1, 1, 1, 1, 2, 2, 2];
/// A constant is written as one of these terms, so that tables hold every kind.
const SPELLINGS: [&str; CONSTANTS] = ["a", "1", "2.5", "f(b,[c])", "100000000000000000000"];

#[derive(Clone, Copy)]
enum Argument {
    Variable(usize),
    Constant(usize),
}

#[derive(Clone, Copy)]
struct Literal {
    predicate: usize,
    args: [Argument; 2],
}

struct Rule {
    head: Literal,
    body: Vec<Literal>,
    negated: Option<Literal>,
}

type Fact = (usize, [usize; 2]);

impl Literal {
    fn random(dice: &mut Dice, predicate: usize, variables: &[usize]) -> Literal {
        let mut argument = || match variables.is_empty() || dice.percent(12) {
            true => Argument::Constant(dice.below(CONSTANTS)),
            false => Argument::Variable(dice.pick(variables)),
        };
        Literal { predicate, args: [argument(), argument()] }
    }

    fn variables(self) -> impl Iterator<Item = usize> {
        self.args.into_iter().filter_map(|arg| if let Argument::Variable(number) = arg { Some(number) } else { None })
    }

    fn under(self, values: [usize; VARIABLES]) -> Fact {
        let value = |arg| match arg {
            Argument::Variable(number) => values[number],
            Argument::Constant(value) => value,
        };
        (self.predicate, self.args.map(value))
    }

    fn arguments(self) -> String {
        let text = |arg| match arg {
            Argument::Variable(number) => format!("_V{number}"),
            Argument::Constant(value) => SPELLINGS[value].to_owned(),
        };
        self.args.map(text).join(", ")
    }

    fn text(self) -> String {
        format!("p{}({})", self.predicate, self.arguments())
    }
}

impl Rule {
    fn random(dice: &mut Dice, predicate: usize) -> Rule {
        let up_to = |stratum| Vec::from_iter((0..STRATA.len()).filter(|other| STRATA[*other] <= stratum).chain([0, 0]));
        let mut body = Vec::new();
        for _ in 0..if predicate == 0 { 0 } else { 1 + dice.below(3) } {
            let callee = dice.pick(&up_to(STRATA[predicate]));
            body.push(Literal::random(dice, callee, &Vec::from_iter(0..VARIABLES)));
        }
        let bound: Vec<usize> = body.iter().flat_map(|literal| literal.variables()).collect();
        let negated = (predicate > 0 && dice.percent(25)).then(|| dice.pick(&up_to(STRATA[predicate] - 1)));
        let negated = negated.map(|callee| Literal::random(dice, callee, &bound));
        Rule { head: Literal::random(dice, predicate, &bound), body, negated }
    }

    /// A call may stand where its continuation has frames, choice points and catchers.
    fn text(&self, dice: &mut Dice) -> String {
        let call = |literal: &Literal| {
            let ways = ["G", "G", "G", "catch(G, never, fail)", "through(G)", "( G ; fail )", "built(G)"];
            dice.pick(&ways).replace('G', &literal.text())
        };
        let mut goals: Vec<String> = self.body.iter().map(call).collect();
        goals.extend(self.negated.map(|literal| format!("{}({})", dice.pick(&["\\+", "tnot"]), literal.text())));
        goals.push("true".into());
        format!("{} :- {}.\n", self.head.text(), goals.join(", "))
    }
}

fn assignments() -> impl Iterator<Item = [usize; VARIABLES]> {
    (0..CONSTANTS.pow(VARIABLES as u32)).map(|all| std::array::from_fn(|at| all / CONSTANTS.pow(at as u32) % CONSTANTS))
}

fn fixed_point(rules: &[Rule]) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    for stratum in 0..=STRATA[STRATA.len() - 1] {
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, facts.len()) != facts.len() {
            for (rule, values) in rules.iter().flat_map(|rule| assignments().map(move |values| (rule, values))) {
                let holds = |literal: &Literal| facts.contains(&literal.under(values));
                if STRATA[rule.head.predicate] == stratum
                    && rule.body.iter().all(holds)
                    && !rule.negated.iter().any(holds)
                {
                    facts.insert(rule.head.under(values));
                }
            }
        }
    }
    facts
}

#[test]
fn tables_hold_the_least_model() {
    for_each_seed(0..12, |seed, mut dice| {
        let counts = (0..STRATA.len()).map(|predicate| (predicate, if predicate == 0 { 9 } else { 2 + predicate % 3 }));
        let predicates = counts.flat_map(|(predicate, count)| std::iter::repeat_n(predicate, count));
        let rules: Vec<Rule> = predicates.map(|predicate| Rule::random(&mut dice, predicate)).collect();
        let facts = fixed_point(&rules);
        let mut program: String = (1..STRATA.len()).map(|predicate| format!(":- table p{predicate}/2.\n")).collect();
        program.extend(rules.iter().map(|rule| rule.text(&mut dice)));
        program.extend(SPELLINGS.iter().enumerate().map(|(value, text)| format!("value({text}, {value}).\n")));
        program += "through(Goal) :- member(N, [1, 2]), call(Goal), N > 1.
            built(Goal) :- copy_term(Body-Body, Same-Also), Same = (true, Goal, true), call(Also).\n";
        let mut expected = String::new();
        for number in 1..=30 {
            let predicate = 1 + dice.below(STRATA.len() - 1);
            let variables = dice.pick(&[&[][..], &[0], &[0, 1], &[0, 1]]);
            let query = Literal::random(&mut dice, predicate, variables);
            let first = dice.pick(&["true", "true", "abolish_all_tables", "ignore(p2(_, _))"]);
            let (call, pair) = (query.text(), query.arguments());
            program += &format!(
                "query({number}, Sorted) :- {first}, \
                 findall(A-B, ({call}, [X, Y] = [{pair}], value(X, A), value(Y, B)), All), msort(All, Sorted).\n"
            );
            let answers: BTreeSet<Fact> = assignments().map(|values| query.under(values)).collect();
            let answers = answers.intersection(&facts).map(|(_, [a, b])| format!("{a}-{b}"));
            expected += &format!("{number}: [{}]\n", Vec::from_iter(answers).join(","));
        }
        check_program(&format!("datalog_{seed}.pl"), &(program + &print_answers(30)), &expected, Mode::ALL)
    });
}

#[test]
fn moded_tables_hold_the_cheapest_paths() {
    const NODES: usize = 9;
    for_each_seed(0..4, |seed, mut dice| {
        let mut program = ":- table left(_, _, min), right(_, _, min), double(_, _, lattice(less/3)).
            left(X, Y, C) :- left(X, Z, A), edge(Z, Y, B), C is A + B.
            left(X, Y, C) :- edge(X, Y, C).
            right(X, Y, C) :- edge(X, Y, C) ; edge(X, Z, A), right(Z, Y, B), C is A + B.
            double(X, Y, C) :- double(X, Z, A), double(Z, Y, B), C is A + B ; edge(X, Y, C).
            less(A, B, C) :- C is min(A, B).
            query(N, Sorted) :- X is (N - 1) // 3, Way is N mod 3, nth0(Way, [left, right, double], P),
                findall(Y-C, call(P, X, Y, C), All), msort(All, Sorted).\n"
            .to_owned();
        let mut costs = [[None::<usize>; NODES]; NODES];
        let improve =
            |known: &mut Option<usize>, cost: usize| *known = Some(known.map_or(cost, |known| known.min(cost)));
        for _ in 0..2 * NODES {
            let (from, to, cost) = (dice.below(NODES), dice.below(NODES), dice.below(20));
            program += &format!("edge({from}, {to}, {cost}).\n");
            improve(&mut costs[from][to], cost);
        }
        for (by, from, to) in (0..NODES.pow(3)).map(|all| (all / NODES / NODES, all / NODES % NODES, all % NODES)) {
            if let Some((first, second)) = costs[from][by].zip(costs[by][to]) {
                improve(&mut costs[from][to], first + second);
            }
        }
        let line = |number: usize| {
            let reached =
                costs[number / 3].iter().enumerate().filter_map(|(to, cost)| Some(format!("{to}-{}", (*cost)?)));
            format!("{}: [{}]\n", number + 1, Vec::from_iter(reached).join(","))
        };
        let expected: String = (0..3 * NODES).map(line).collect();
        check_program(&format!("cheapest_{seed}.pl"), &(program + &print_answers(3 * NODES)), &expected, Mode::ALL)
    });
}
