//! Random systems of constraints must have exactly the solutions that trying every assignment finds.

use std::rc::Rc;

use super::{Dice, check_program, for_each_seed};
use crate::support::Mode;
use crate::support::seeds::portion;

const SYSTEMS: usize = 60;
const NAMES: [&str; 4] = ["A", "B", "C", "D"];
/// Domains lie around one of these, so that sums and products leave the small integers.
const CENTRES: [i128; 6] = [0, 0, 0, 60, 1 << 31, 1 << 60];

type Values = [i128; NAMES.len()];

/// Source text and its meaning. An expression has no value if it divides by 0.
#[derive(Clone)]
struct Written<T>(String, Rc<dyn Fn(&Values) -> T>);
type Expression = Written<Option<i128>>;
type Constraint = Written<bool>;
/// An operator and its meaning.
type Relation<T> = (&'static str, fn(T, T) -> bool);

fn written<T>(text: String, meaning: impl Fn(&Values) -> T + 'static) -> Written<T> {
    Written(text, Rc::new(meaning))
}

#[test]
fn labeling_finds_the_solutions_of_enumeration() {
    for_each_seed(0..4, |seed, mut dice| {
        let (mut program, mut expected) = (String::from(":- use_module(library(clpfd)).\n"), String::new());
        for number in 1..=portion(SYSTEMS) {
            let (body, solutions) = system(&mut dice);
            program += &format!("query({number}, [A, B, C, D]) :- {body}.\n");
            expected += &format!("{number}: {}\n", format!("{solutions:?}").replace(' ', ""));
        }
        program += &format!(
            "main :- forall(between(1, {}, N), (findall(S, query(N, S), All), msort(All, L), format('~d: ~w~n', [N, L]))).\n",
            portion(SYSTEMS)
        );
        check_program(&format!("constraints_{seed}.pl"), &program, &expected, Mode::ALL)
    });
}

fn system(dice: &mut Dice) -> (String, Vec<Values>) {
    let centre = dice.pick(&CENTRES);
    let mut generator = Generator { dice, centre };
    let domains = [(); NAMES.len()].map(|()| generator.domain());
    let constraints: Vec<Constraint> = (0..=generator.dice.below(3)).map(|_| generator.constraint()).collect();
    let mut solutions = vec![Values::default()];
    for (position, domain) in domains.iter().enumerate() {
        let with = |values: Values| {
            domain.iter().map(move |value| std::array::from_fn(|at| if at == position { *value } else { values[at] }))
        };
        solutions = solutions.into_iter().flat_map(with).collect();
    }
    solutions.retain(|values| constraints.iter().all(|constraint| constraint.1(values)));

    // A domain may come after the constraints, and a variable may get its value before them.
    let mut goals: Vec<String> = constraints.into_iter().map(|constraint| constraint.0).collect();
    for (name, domain) in NAMES.iter().zip(&domains) {
        let values: Vec<String> = domain.iter().map(|value| format!("({value})")).collect();
        let goal = match dice.below(6) {
            0 => format!("member({name}, [{}])", values.join(", ")),
            _ => format!("{name} in {}", values.join("\\/")),
        };
        goals.insert(if dice.percent(75) { 0 } else { dice.below(goals.len() + 1) }, goal);
    }
    let options = [&["leftmost", "ff", "ffc", "min", "max"][..], &["up", "down"], &["step", "enum", "bisect"]]
        .map(|all| dice.pick(all));
    let goal = dice.pick(&["", "", "", ", min(A - B)", ", max(C), min(D)"]);
    (format!("{}, labeling([{}{goal}], [A, B, C, D])", goals.join(", "), options.join(", ")), solutions)
}

struct Generator<'d> {
    dice: &'d mut Dice,
    centre: i128,
}

impl Generator<'_> {
    fn small(&mut self) -> i128 {
        self.dice.below(9) as i128 - 3
    }

    fn domain(&mut self) -> Vec<i128> {
        let (centre, step) = (if self.dice.percent(70) { self.centre } else { 0 }, self.dice.pick(&[1, 1, 1, 1, 50]));
        let mut values: Vec<i128> = (0..2 + self.dice.below(5)).map(|_| centre + step * self.small()).collect();
        values.sort_unstable();
        values.dedup();
        values
    }

    /// A variable or an integer.
    fn leaf(&mut self) -> Written<i128> {
        if self.dice.percent(75) {
            let position = self.dice.below(NAMES.len());
            return written(NAMES[position].into(), move |values| values[position]);
        }
        let value = self.small() + if self.dice.percent(30) { self.centre } else { 0 };
        written(format!("({value})"), move |_| value)
    }

    fn leaves(&mut self, count: usize) -> Written<Vec<i128>> {
        let leaves: Vec<_> = (0..count).map(|_| self.leaf()).collect();
        let text = Vec::from_iter(leaves.iter().map(|leaf| leaf.0.as_str())).join(", ");
        written(format!("[{text}]"), move |values| leaves.iter().map(|leaf| leaf.1(values)).collect())
    }

    fn expression(&mut self, depth: usize) -> Expression {
        if depth == 0 || self.dice.percent(30) {
            let leaf = self.leaf();
            return written(leaf.0.clone(), move |values| Some(leaf.1(values)));
        }
        let floor =
            |a: i128, b: i128| a.checked_div(b).map(|quotient| quotient - i128::from(a % b != 0 && (a < 0) != (b < 0)));
        let form = self.dice.pick(&[
            "X + Y",
            "X + Y",
            "X - Y",
            "X - Y",
            "X * Y",
            "X // Y",
            "X div Y",
            "X mod Y",
            "X rem Y",
            "min(X, Y)",
            "max(X, Y)",
            "abs(X)",
            "- X",
            "X ^ 2",
        ]);
        // A product of products could overflow here.
        let inner = if form.contains(['*', '^']) { 0 } else { depth - 1 };
        let (left, right) = (self.expression(inner), self.expression(inner));
        let text = form.replace('X', &left.0).replace('Y', &right.0);
        written(format!("({text})"), move |values| {
            let (a, b) = (left.1(values)?, if form.contains('Y') { right.1(values)? } else { 0 });
            match form {
                "X + Y" => Some(a + b),
                "X - Y" => Some(a - b),
                "X * Y" => Some(a * b),
                "X // Y" => a.checked_div(b),
                "X div Y" => floor(a, b),
                "X mod Y" => floor(a, b).map(|quotient| a - b * quotient),
                "X rem Y" => a.checked_rem(b),
                "min(X, Y)" => Some(a.min(b)),
                "max(X, Y)" => Some(a.max(b)),
                "abs(X)" => Some(a.abs()),
                "- X" => Some(-a),
                _ => Some(a * a),
            }
        })
    }

    fn relation(&mut self) -> Relation<i128> {
        let all: [Relation<i128>; 6] = [
            ("#=", |a, b| a == b),
            ("#\\=", |a, b| a != b),
            ("#<", |a, b| a < b),
            ("#>", |a, b| a > b),
            ("#=<", |a, b| a <= b),
            ("#>=", |a, b| a >= b),
        ];
        self.dice.pick(&all)
    }

    fn formula(&mut self, depth: usize) -> Constraint {
        if depth == 0 || self.dice.percent(50) {
            let (left, right, (name, holds)) = (self.expression(2), self.expression(1), self.relation());
            let text = format!("({} {name} {})", left.0, right.0);
            return written(text, move |values| left.1(values).zip(right.1(values)).is_some_and(|(a, b)| holds(a, b)));
        }
        let (left, right) = (self.formula(depth - 1), self.formula(depth - 1));
        let all: [Relation<bool>; 7] = [
            ("#/\\", |a, b| a && b),
            ("#\\/", |a, b| a || b),
            ("#\\", |a, b| a != b),
            ("#<==>", |a, b| a == b),
            ("#==>", |a, b| !a || b),
            ("#<==", |a, b| a || !b),
            ("#/\\ #\\", |a, b| a && !b),
        ];
        let (name, holds) = self.dice.pick(&all);
        written(format!("({} {name} {})", left.0, right.0), move |values| holds(left.1(values), right.1(values)))
    }

    fn constraint(&mut self) -> Constraint {
        let count = 2 + self.dice.below(3);
        let (list, other, leaf, (name, holds)) = (self.leaves(count), self.leaves(count), self.leaf(), self.relation());
        let (items, one) = (list.0.clone(), leaf.0.clone());
        let are_distinct = |items: &[i128]| items.iter().enumerate().all(|(at, item)| !items[..at].contains(item));
        let factors: Vec<i128> = (0..count).map(|_| self.small()).collect();
        match self.dice.below(24) {
            0 | 1 => written(format!("{}({items})", self.dice.pick(&["all_different", "all_distinct"])), move |v| {
                are_distinct(&list.1(v))
            }),
            2 => written(format!("sum({items}, {name}, {one})"), move |v| holds(list.1(v).iter().sum(), leaf.1(v))),
            3 => written(format!("scalar_product({factors:?}, {items}, {name}, {one})"), move |v| {
                holds(list.1(v).iter().zip(&factors).map(|(item, factor)| item * factor).sum(), leaf.1(v))
            }),
            4 => written(format!("element(A, {items}, {one})"), move |v| {
                (1..).zip(list.1(v)).any(|found| found == (v[0], leaf.1(v)))
            }),
            5 => {
                let rows: Vec<[i128; 2]> = (0..30).map(|_| [self.small() + self.centre, self.small()]).collect();
                written(format!("tuples_in([[B, {one}]], {rows:?})"), move |v| rows.contains(&[v[1], leaf.1(v)]))
            }
            6 => written(format!("global_cardinality([A, B, C], [0-D, 1-_, 2-{one}, 3-_])"), move |v| {
                let occurrences = |key| v[..3].iter().filter(|value| **value == key).count() as i128;
                v[..3].iter().all(|value| (0..=3).contains(value))
                    && (occurrences(0), occurrences(2)) == (v[3], leaf.1(v))
            }),
            7 => written("circuit([A, B, C])".into(), |v| matches!(v[..3], [2, 3, 1] | [3, 1, 2])),
            8 if name != "#\\=" => {
                written(format!("chain({items}, {name})"), move |v| list.1(v).is_sorted_by(|a, b| holds(*a, *b)))
            }
            9 => written(format!("lex_chain([{items}, {}])", other.0), move |v| list.1(v) <= other.1(v)),
            10 => {
                let (symbol, order) = self.dice.pick(&[("<", -1), ("=", 0), (">", 1)]);
                let text =
                    format!("zcompare(_O{count}{}, C, {one}), _O{count}{0} = ({symbol})", self.dice.below(1_000_000));
                written(text, move |v| (v[2] - leaf.1(v)).signum() == order)
            }
            11 => {
                let tasks: Vec<[i128; 2]> =
                    (0..3).map(|_| [1 + self.dice.below(3) as i128, 1 + self.dice.below(2) as i128]).collect();
                let texts = tasks
                    .iter()
                    .zip(NAMES)
                    .map(|([length, load], start)| format!("task({start}, {length}, _, {load}, _)"));
                written(format!("cumulative([{}], [limit(2)])", Vec::from_iter(texts).join(", ")), move |v| {
                    let load_at = |time| {
                        tasks.iter().zip(v).filter(move |(task, start)| (**start..*start + task[0]).contains(time))
                    };
                    v[..3].iter().all(|time| load_at(time).map(|(task, _)| task[1]).sum::<i128>() <= 2)
                })
            }
            12 => written(format!("D = {one}"), move |v| v[3] == leaf.1(v)),
            13 => written(format!("dif(B, {one})"), move |v| v[1] != leaf.1(v)),
            14 => {
                let formula = self.formula(1);
                written(format!("C in 0..1, ({} #<==> C)", formula.0), move |v| v[2] == i128::from(formula.1(v)))
            }
            _ => self.formula(2),
        }
    }
}
