//! The provers of `examples`, on random problems that a naive method decides too.

use std::array;
use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;

use fastrand::Rng;

use crate::support::seeds::seeds;
use crate::support::{Outcome, Sandbox, TLLP, files_under, project_root};

const PROBLEMS: u64 = 400;

/// Asks `goal` about each seed's problem `P`, native and emulated, and compares the verdicts.
fn check(example: &str, goal: &str, problem: impl Fn(Rng) -> (String, bool)) {
    let problems: Vec<_> = seeds(0..PROBLEMS).map(Rng::with_seed).map(problem).collect();
    let provable = problems.iter().filter(|(_, verdict)| *verdict).count();
    assert!(
        provable.min(problems.len() - provable) >= problems.len() / 20,
        "{provable} are provable, which tests little"
    );
    let facts: String = problems.iter().map(|(text, _)| format!("random_problem({text}).\n")).collect();
    let sandbox = Sandbox::with_file("problems.tllp", facts);
    let example = project_root().join("examples").join(example);
    let goal = format!("forall(random_problem(P), ({goal} -> writeln(true) ; writeln(false)))");
    for mut command in sandbox.both_engines(&[example.to_str().unwrap(), "problems.tllp", "-g", &goal]) {
        let outcome = Outcome::of(&mut command);
        assert_eq!(outcome.assert_status(0).stdout.lines().count(), problems.len());
        for ((problem, verdict), line) in problems.iter().zip(outcome.stdout.lines()) {
            assert_eq!(line, verdict.to_string(), "{problem}");
        }
    }
}

/// A sign, one of two predicates, and an argument: two constants, or the clause's variable.
type Literal = (bool, usize, usize);

/// Without function symbols, a model gives a truth value to each of four ground atoms.
fn is_satisfiable(clauses: &[Vec<Literal>]) -> bool {
    let holds =
        |model: usize, x: usize, &(sign, name, arg): &Literal| (model >> (2 * name + [0, 1, x][arg]) & 1 == 1) == sign;
    (0..16)
        .any(|model| clauses.iter().all(|clause| (0..2).all(|x| clause.iter().any(|literal| holds(model, x, literal)))))
}

#[test]
fn the_connection_prover_agrees_with_truth_tables() {
    let literal = |rng: &mut Rng| (rng.bool(), rng.usize(..2), rng.usize(..3));
    let set = |rng: &mut Rng| {
        (0..rng.usize(3..7)).map(|_| (0..rng.usize(1..3)).map(|_| literal(rng)).collect()).collect::<Vec<Vec<_>>>()
    };
    let clause_text = |(number, clause): (usize, &Vec<Literal>)| {
        let literals = clause.iter().map(|&(sign, name, arg)| {
            format!("{}{}({})", if sign { "" } else { "-" }, ["p", "q"][name], ["a", "b", &format!("_X{number}")][arg])
        });
        format!("[{}]", literals.collect::<Vec<_>>().join(", "))
    };
    let problem = |mut rng: Rng| {
        // The search starts from the first clause, the negated conjecture, so the axioms must be consistent.
        let clauses = std::iter::repeat_with(|| set(&mut rng)).find(|clauses| is_satisfiable(&clauses[1..])).unwrap();
        let text = clauses.iter().enumerate().map(clause_text).collect::<Vec<_>>().join(", ");
        (format!("[{text}]"), !is_satisfiable(&clauses))
    };
    check("connection_prover.tllp", "refute(P, _)", problem);
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Formula {
    Leaf(&'static str),
    Prefix(&'static str, Rc<Formula>),
    Binary(Rc<Formula>, &'static str, Rc<Formula>),
}

use Formula::{Binary, Leaf, Prefix};

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Leaf(name) => write!(f, "{name}"),
            Prefix(sign, operand) => write!(f, "{sign}{operand}"),
            Binary(left, connective, right) => write!(f, "({left} {connective} {right})"),
        }
    }
}

fn formula(rng: &mut Rng, leaves: usize, prefixes: &[&'static str]) -> Formula {
    if !prefixes.is_empty() && rng.u8(..10) < 3 {
        return match (*rng.choice(prefixes).unwrap(), formula(rng, leaves, prefixes)) {
            // A tower of `!` adds nothing, and costs the naive search a copy for each.
            ("!", operand @ Prefix("!", _)) => operand,
            (sign, operand) => Prefix(sign, operand.into()),
        };
    }
    if leaves == 1 {
        return Leaf(rng.choice(["a", "a", "a", "a", "a", "b", "b", "b", "1", "top", "0"]).unwrap());
    }
    let (left, connective) = (rng.usize(1..leaves), rng.choice(["*", "*", "&", "+", "-o", "-o"]).unwrap());
    Binary(formula(rng, left, prefixes).into(), connective, formula(rng, leaves - left, prefixes).into())
}

/// The hypotheses under `!` are a set of their own, from which each branch may take `copies`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Sequent {
    unlimited: Vec<Formula>,
    linear: Vec<Formula>,
    goal: Formula,
    copies: usize,
}

fn any_split(all: &[Formula], mut works: impl FnMut(&[Formula], &[Formula]) -> bool) -> bool {
    let part = |mask: usize| {
        (0..all.len()).filter(|index| mask >> index & 1 == 1).map(|index| all[index].clone()).collect::<Vec<_>>()
    };
    (0..1 << all.len()).any(|mask| works(&part(mask), &part(!mask)))
}

/// The sequent calculus as it is written, with every rule and every split tried.
#[derive(Default)]
struct Calculus(HashMap<Sequent, bool>);

impl Calculus {
    fn proves(&mut self, mut sequent: Sequent) -> bool {
        sequent.linear.sort();
        sequent.unlimited.sort();
        sequent.unlimited.dedup();
        if let Some(&known) = self.0.get(&sequent) {
            return known;
        }
        let verdict = self.by_right_rule(&sequent)
            || (0..sequent.linear.len()).any(|index| self.by_left_rule(&sequent, index))
            || self.by_copy(&sequent);
        self.0.insert(sequent, verdict);
        verdict
    }

    fn premise(&mut self, below: &Sequent, kept: &[Formula], added: &[&Formula], goal: &Formula) -> bool {
        let linear = kept.iter().chain(added.iter().copied()).cloned().collect();
        self.proves(Sequent { unlimited: below.unlimited.clone(), linear, goal: goal.clone(), copies: below.copies })
    }

    fn by_right_rule(&mut self, sequent: &Sequent) -> bool {
        let context = &sequent.linear[..];
        let mut follows = |kept: &[Formula], added: &[&Formula], goal| self.premise(sequent, kept, added, goal);
        let a_tick_later = |hypothesis: &Formula| match hypothesis {
            Prefix("@", a) => Some(Formula::clone(a)),
            Prefix("#", _) => Some(hypothesis.clone()),
            _ => None,
        };
        match &sequent.goal {
            Leaf("top") => true,
            Leaf("1") => context.is_empty(),
            Leaf(_) => context == [sequent.goal.clone()],
            Prefix("!", a) => context.is_empty() && follows(context, &[], a),
            Prefix("#", a) => context.iter().all(|f| matches!(f, Prefix("#", _))) && follows(context, &[], a),
            Prefix(_, a) => {
                context.iter().map(a_tick_later).collect::<Option<Vec<_>>>().is_some_and(|next| follows(&next, &[], a))
            }
            Binary(a, "*", b) => any_split(context, |left, right| follows(left, &[], a) && follows(right, &[], b)),
            Binary(a, "&", b) => follows(context, &[], a) && follows(context, &[], b),
            Binary(a, "+", b) => follows(context, &[], a) || follows(context, &[], b),
            Binary(a, _, b) => follows(context, &[a], b),
        }
    }

    fn by_left_rule(&mut self, sequent: &Sequent, index: usize) -> bool {
        let (mut rest, goal) = (sequent.linear.clone(), &sequent.goal);
        let chosen = rest.remove(index);
        let mut follows = |kept: &[Formula], added: &[&Formula], goal| self.premise(sequent, kept, added, goal);
        match &chosen {
            Leaf("0") => true,
            Leaf("1") => follows(&rest, &[], goal),
            Leaf(_) | Prefix("@", _) => false,
            Prefix("#", a) => follows(&rest, &[a], goal),
            Prefix(_, a) => {
                let unlimited = [&sequent.unlimited[..], &[Formula::clone(a)]].concat();
                self.proves(Sequent { unlimited, linear: rest, ..sequent.clone() })
            }
            Binary(a, "*", b) => follows(&rest, &[a, b], goal),
            Binary(a, "&", b) => follows(&rest, &[a], goal) || follows(&rest, &[b], goal),
            Binary(a, "+", b) => follows(&rest, &[a], goal) && follows(&rest, &[b], goal),
            Binary(a, _, b) => any_split(&rest, |left, right| follows(left, &[], a) && follows(right, &[b], goal)),
        }
    }

    fn by_copy(&mut self, sequent: &Sequent) -> bool {
        let Some(copies) = sequent.copies.checked_sub(1) else { return false };
        let poorer = Sequent { copies, ..sequent.clone() };
        sequent.unlimited.iter().any(|copy| self.premise(&poorer, &sequent.linear, &[copy], &sequent.goal))
    }
}

fn example(name: &str) -> String {
    project_root().join("examples").join(name).to_str().unwrap().into()
}

fn prover(sandbox: &Sandbox, logic: &str, arguments: &[&str]) -> Outcome {
    Outcome::of(sandbox.command(TLLP).args(["run", &example(&format!("{logic}_prover.tllp")), "--"]).args(arguments))
}

fn problem_text(axioms: &[impl Display], conjecture: impl Display) -> String {
    let axioms: String = axioms.iter().map(|axiom| format!("fof(given, axiom, {axiom}).\n")).collect();
    format!("{axioms}fof(claim, conjecture, {conjecture}).\n")
}

/// With these many copies the naive search is quick. A theorem that it misses gets more.
const FEW_COPIES: usize = 2;
const MANY_COPIES: usize = 12;

fn check_against_the_calculus(logic: &str, problem: impl Fn(&mut Rng) -> (Vec<Formula>, Formula)) {
    let sandbox = Sandbox::new();
    let problems: Vec<_> =
        seeds(0..PROBLEMS).map(|seed| (seed.to_string(), problem(&mut Rng::with_seed(seed)))).collect();
    let mut arguments = vec!["--bound", "4", "--time-limit", "100"];
    for (file, (axioms, goal)) in &problems {
        sandbox.write(file, problem_text(axioms, goal));
        arguments.push(file);
    }
    let outcome = prover(&sandbox, logic, &arguments);
    assert_eq!(outcome.assert_status(0).stdout.lines().count(), problems.len());
    for ((file, (axioms, goal)), line) in problems.iter().zip(outcome.stdout.lines()) {
        let (text, mut calculus) = (problem_text(axioms, goal), Calculus::default());
        let mut follows = |most| {
            let sequent = |copies| Sequent { unlimited: vec![], linear: axioms.clone(), goal: goal.clone(), copies };
            (0..=most).any(|copies| calculus.proves(sequent(copies)))
        };
        let agrees = match line.strip_prefix(&format!("{file}: ")) {
            Some("theorem") => follows(MANY_COPIES),
            Some("refuted") => !follows(FEW_COPIES),
            // Uses that the calculus spreads over its branches may all lie on one branch of a focused proof.
            Some("bound reached") if follows(FEW_COPIES) => prover(&sandbox, logic, &[file]).stdout.contains("theorem"),
            Some("bound reached") => text.contains('!'),
            _ => false,
        };
        assert!(agrees, "{line}\n{text}");
    }
    for verdict in ["theorem", "refuted"] {
        assert!(outcome.stdout.matches(verdict).count() >= problems.len() / 20, "too few have the verdict {verdict}");
    }
}

fn random_sequent(rng: &mut Rng, prefixes: &[&'static str]) -> (Vec<Formula>, Formula) {
    let sizes: Vec<_> = (0..rng.usize(1..4)).map(|_| rng.usize(1..4)).collect();
    let goal_size = rng.usize(1..5);
    (sizes.into_iter().map(|leaves| formula(rng, leaves, prefixes)).collect(), formula(rng, goal_size, prefixes))
}

fn product(factors: impl IntoIterator<Item = Formula>) -> Formula {
    factors.into_iter().reduce(|a, b| Binary(a.into(), "*", b.into())).unwrap_or(Leaf("1"))
}

/// So many hypotheses are shared out by the language, not split by name. The goal is a changed product of them.
fn wide_sequent(rng: &mut Rng, prefixes: &[&'static str]) -> (Vec<Formula>, Formula) {
    let small = |rng: &mut Rng| {
        let leaves = rng.choice([1, 1, 1, 2]).unwrap();
        formula(rng, leaves, prefixes)
    };
    let axioms: Vec<_> = (0..6).map(|_| small(rng)).collect();
    let mut factors = axioms.clone();
    rng.shuffle(&mut factors);
    factors.truncate(rng.usize(4..=6));
    factors[rng.usize(..4)] = small(rng);
    (axioms, product(factors))
}

#[test]
fn the_linear_prover_agrees_with_the_sequent_calculus() {
    check_against_the_calculus("linear", |rng| match rng.u8(..8) {
        0 => wide_sequent(rng, &[]),
        1 | 2 => random_sequent(rng, &[]),
        _ => random_sequent(rng, &["!"]),
    });
}

#[test]
fn the_temporal_prover_agrees_with_the_sequent_calculus() {
    check_against_the_calculus("temporal", |rng| match rng.u8(..8) {
        0 => wide_sequent(rng, &["@", "@", "#"]),
        1..4 => random_sequent(rng, &["@", "@", "#"]),
        _ => random_sequent(rng, &["@", "@", "#", "!"]),
    });
}

const PLACES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

type Marking = [usize; PLACES.len()];

fn marking(rng: &mut Rng, tokens: usize) -> Marking {
    let mut marking = Marking::default();
    (0..tokens).for_each(|_| marking[rng.usize(..PLACES.len())] += 1);
    marking
}

fn tokens(marking: &Marking) -> Formula {
    product(PLACES.iter().zip(marking).flat_map(|(place, &count)| vec![Leaf(place); count]))
}

fn covers(marking: &Marking, part: &Marking) -> bool {
    marking.iter().zip(part).all(|(held, needed)| held >= needed)
}

fn reachable(start: Marking, transitions: &[(Marking, Marking)]) -> HashSet<Marking> {
    let (mut seen, mut pending) = (HashSet::new(), vec![start]);
    while let Some(here) = pending.pop() {
        if seen.insert(here) {
            let enabled = transitions.iter().filter(|(inputs, _)| covers(&here, inputs));
            pending.extend(enabled.map(|(inputs, outputs)| array::from_fn(|p| here[p] - inputs[p] + outputs[p])));
        }
    }
    seen
}

#[test]
fn petri_nets_agree_with_a_search_of_every_marking() {
    // No transition adds tokens, so the markings are few.
    let transition = |rng: &mut Rng| {
        let (taken, given) = rng.choice([(1, 1), (1, 1), (2, 2), (2, 2), (3, 3), (2, 1), (1, 0)]).unwrap();
        (marking(rng, taken), marking(rng, given))
    };
    let case = |mut rng: Rng| {
        let transitions: Vec<_> = (0..rng.usize(4..12)).map(|_| transition(&mut rng)).collect();
        let (left, slack) = (rng.usize(3..=5), rng.choice(["1", "top"]).unwrap());
        let (start, end) = (marking(&mut rng, 5), marking(&mut rng, left));
        let is_reached = reachable(start, &transitions).iter().any(|m| *m == end || slack == "top" && covers(m, &end));
        let rules = transitions.iter().map(|(inputs, outputs)| format!("!({} -o {})", tokens(inputs), tokens(outputs)));
        let axioms: Vec<_> = rules.chain([tokens(&start).to_string()]).collect();
        (problem_text(&axioms, product([tokens(&end), Leaf(slack)])), if is_reached { "theorem" } else { "refuted" })
    };
    let cases: Vec<_> = seeds(0..PROBLEMS).map(Rng::with_seed).map(case).collect();
    assert_verdicts("linear", &["--time-limit", "100"], &cases);
}

#[track_caller]
fn assert_verdicts(logic: &str, options: &[&str], cases: &[(String, &str)]) {
    let sandbox = Sandbox::new();
    let files: Vec<_> = (0..cases.len()).map(|index| format!("{index}.p")).collect();
    let mut expected = String::new();
    for (file, (text, verdict)) in files.iter().zip(cases) {
        sandbox.write(file, text);
        expected += &format!("{file}: {verdict}\n");
    }
    let arguments: Vec<_> = options.iter().copied().chain(files.iter().map(String::as_str)).collect();
    prover(&sandbox, logic, &arguments).assert_status(0).assert_stdout(&expected);
}

fn claim(conjecture: &str) -> String {
    format!("fof(claim, conjecture, {conjecture}).")
}

#[test]
fn the_syntax_of_the_library_is_read() {
    let net = "% A comment.\r\nfof(start, axiom, P-out.1 * 2nd_É).\r\n\
               fof(T-go+1, axiom, !( (P-out.1) % here too\n -o (1) ) ).fof(c, conjecture, 2nd_É). % the end";
    let cases = [
        (net.into(), "theorem"),
        (claim("a-o(a -oa)-o a"), "theorem"),
        (claim("A -o a"), "refuted"),
        (claim("a -o a + b & c * d"), "theorem"),
        (claim("a -o a & b + c"), "refuted"),
        (claim("! a * b -o b"), "theorem"),
        (claim("a -o (a -o bot) -o bot"), "theorem"),
        (claim("bot -o a"), "refuted"),
    ];
    assert_verdicts("linear", &[], &cases);
}

#[test]
fn loops_are_refuted_without_a_bound() {
    let cases = [
        "!(a -o b) * !(b -o a) * (a & b) -o c",
        "!(!(!a -o 0) -o 0) -o a",
        "!(!a -o !b) * !(!b -o !a + !c) * !a -o !c",
        "!(a -o b) * !(b -o a) * a -o a * b",
        "!(a -o a * a) * a -o b",
        "!(a -o @a) * a -o @@@b",
    ];
    assert_verdicts("temporal", &["--time-limit", "100"], &cases.map(|text| (claim(text), "refuted")));
}

#[test]
fn the_bound_limits_the_uses_of_unlimited_hypotheses() {
    let cases = ["!(a -o a * a) * a -o a * a * a * a", "!(a -o @a) * a -o @@@a"];
    for (bound, verdict) in [("2", "bound reached"), ("3", "theorem")] {
        assert_verdicts("temporal", &["--bound", bound], &cases.map(|text| (claim(text), verdict)));
    }
}

#[test]
fn each_problem_has_its_own_time_limit() {
    let endless = "!(a -o a * a * a) * !(a * a -o 1) * a -o 1";
    let cases = [(claim(endless), "time limit reached"), (claim(&format!("{endless} & 1")), "time limit reached")];
    assert_verdicts("linear", &["--time-limit", "0.05"], &cases);
}

#[test]
fn long_proofs_are_found() {
    let chain = |link: fn(usize) -> String, first: &str, last: &str| {
        let axioms: Vec<_> = (0..1000).map(link).chain([first.into()]).collect();
        (problem_text(&axioms, last), "theorem")
    };
    let cases = [
        chain(|n| format!("!(p{n} -o p{})", n + 1), "p0", "p1000"),
        chain(|n| format!("p{n} -o p{}", n + 1), "p0", "p1000"),
        chain(|n| format!("!(!p{n} -o p{})", n + 1), "!p0", "p1000"),
        chain(|n| format!("!(!p{n} -o !p{})", n + 1), "!p0", "!p1000"),
    ];
    assert_verdicts("linear", &["--time-limit", "100"], &cases);
}

#[test]
fn bad_input_is_reported_with_its_line_and_the_other_files_are_still_tried() {
    let cases = [
        ("\nfof(c, conjecture,\n a | b).", "3: `|` belongs to classical linear logic"),
        ("fof(c, conjecture, @a).", "1: `@` belongs to temporal linear logic"),
        ("fof(c, conjecture, a * ).", "1: expected a formula, found `)`"),
        ("fof(c, conjecture, a b).", "1: expected `)`, found `b`"),
        ("fof(c, conjecture, a)", "1: expected `.`, found the end of the file"),
        ("fof(c, lemma, a).", "1: expected `axiom` or `conjecture`, found `lemma`"),
        ("cnf(c, axiom, a).", "1: expected `fof`, found `cnf`"),
        ("fof(c, axiom, a).", "1: there is no conjecture"),
        ("fof(c, conjecture, a).\nfof(d, conjecture, b).", "2: there is a second conjecture"),
    ];
    let sandbox = Sandbox::with_file("good", b"% Caf\xe9 is not UTF-8.\nfof(c, conjecture, 1).");
    let files: Vec<_> = (0..cases.len()).map(|index| index.to_string()).collect();
    files.iter().zip(cases).for_each(|(file, (text, _))| sandbox.write(file, text));
    let arguments: Vec<_> = files.iter().map(String::as_str).chain(["missing", ".", "good"]).collect();
    let outcome = prover(&sandbox, "linear", &arguments);
    outcome.assert_status(1).assert_stdout("good: theorem\n");
    outcome.assert_complains_of("missing: cannot read the file").assert_complains_of(".: cannot read the file");
    for (file, (_, message)) in files.iter().zip(cases) {
        outcome.assert_complains_of(&format!("{file}:{message}\n"));
    }
}

#[test]
fn a_wrong_command_line_gets_the_usage() {
    for arguments in [&["--bound", "-1"][..], &["--time-limit"], &["--fast"]] {
        let outcome = prover(&Sandbox::new(), "temporal", arguments);
        outcome.assert_status(2).assert_complains_of(arguments[0]).assert_complains_of("usage: temporal_prover");
    }
}

#[test]
fn the_sample_problems_have_the_verdicts_that_they_state() {
    let sandbox = Sandbox::new();
    let mut samples = files_under(&project_root().join("examples/provers"));
    samples.retain(|path| path.extension().is_some_and(|extension| extension == "p"));
    let expected = |path: &PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        format!("{}: {}\n", path.display(), text.lines().find_map(|line| line.strip_prefix("% Verdict: ")).unwrap())
    };
    for mut command in sandbox.both_engines(&[&example("temporal_prover.tllp")]) {
        Outcome::of(command.args(&samples))
            .assert_status(0)
            .assert_stdout(&String::from_iter(samples.iter().map(expected)));
    }
}
