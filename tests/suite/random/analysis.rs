//! Programs that tempt a whole-program optimiser into wrong conclusions.
//!
//! Each predicate has a signature that most calls respect, so that there are modes, types and determinacy to infer.
//! Now and then a call or a clause breaks it: an output is bound or aliased, a number is a float, a term has holes.
//! A program holds many unrelated families of predicates, since one such call spoils the inferences for its family.

use super::{Dice, Program, check_program, for_each_seed};
use crate::support::Mode;

const FAMILIES: usize = 14;
const FAMILY_SIZE: usize = 4;
/// The longest recursion.
const DEPTH: usize = 3;

#[rustfmt::skip]
const EDGE_NUMBERS: &[&str] = &[
    "1152921504606846975", "1152921504606846976", "-1152921504606846976", "-1152921504606846977", "576460752303423488",
    "4611686018427387904", "9223372036854775807", "9223372036854775808", "-9223372036854775808", "1073741824",
    "3037000500", "-1", "1.0", "0.0", "-2.5", "1.0e18",
];
const TYPE_TESTS: &[&str] =
    &["var", "nonvar", "atom", "integer", "float", "number", "atomic", "compound", "callable", "ground"];

#[test]
fn compiled_predicates_agree_with_the_interpreter() {
    for_each_seed(0..12, |seed, dice| {
        // One assignment changes how the whole program is compiled.
        let assigns = seed % 4 == 3;
        let mut generator = Generator { dice, assigns, mischief: 0, family: Vec::new(), program: Program::default() };
        for _ in 0..FAMILIES {
            generator.family();
        }
        let (program, name) = (generator.program, format!("analysis_{seed}.pl"));
        let expected = program.interpreted_output(&name)?;
        check_program(&name, &program.text(), &expected, Mode::ALL)?;
        // A stressed run compiles each dynamic predicate at its first call.
        check_program(&format!("hot_{name}"), &program.dynamic_text(), &expected, &[Mode::EmulatedGcStress])
    });
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Term,
}

#[derive(Clone, Copy)]
enum Parameter {
    /// A small count or a short list that gets smaller in each recursive call, so that every program ends.
    Count,
    List,
    In(Kind),
    Out(Kind),
}

#[derive(Clone)]
struct Predicate {
    name: String,
    parameters: Vec<Parameter>,
    /// An upper bound on the answers of one call.
    answers: usize,
}

/// What is known at one point of a clause.
#[derive(Clone, Default)]
struct Scope {
    /// The variables so far, with what they probably hold.
    variables: Vec<(String, Kind)>,
    /// Outputs that are still to be bound.
    outputs: Vec<(String, Kind)>,
    named: usize,
    /// An upper bound on the answers of the goals so far, and the most that it may become.
    answers: usize,
    budget: usize,
}

impl Scope {
    fn with_budget(budget: usize) -> Self {
        Self { answers: 1, budget, ..Self::default() }
    }

    fn name(&mut self) -> String {
        self.named += 1;
        format!("_v{}", self.named)
    }

    fn fresh(&mut self, kind: Kind) -> String {
        let name = self.name();
        self.variables.push((name.clone(), kind));
        name
    }

    /// Accounts for a goal with up to `answers` answers, keeping only its first if there would be too many.
    fn admit(&mut self, goal: String, answers: usize) -> String {
        if self.answers * answers > self.budget {
            return format!("({goal} -> true)");
        }
        self.answers *= answers;
        goal
    }
}

struct Generator {
    dice: Dice,
    /// Whether terms are changed in place.
    assigns: bool,
    /// The chance, in per cent, of breaking a signature at each opportunity.
    mischief: usize,
    family: Vec<Predicate>,
    program: Program,
}

impl Generator {
    fn family(&mut self) {
        self.family.clear();
        self.mischief = self.dice.pick(&[0, 0, 3, 10]);
        for _ in 0..FAMILY_SIZE {
            let predicate = self.predicate();
            self.family.push(predicate);
        }
        self.mischief = self.dice.pick(&[0, 10, 30]);
        for _ in 0..2 + self.dice.below(7) {
            let mut scope = Scope::with_budget(200);
            let callee = self.dice.pick(&self.family);
            let call = self.call(&callee, None, &mut scope);
            let call = scope.admit(call, callee.answers);
            let shown: Vec<_> = scope.variables.iter().map(|(name, _)| name.as_str()).collect();
            self.program.queries.push(format!("{call}, Answer = [{}]", shown.join(", ")));
        }
    }

    fn predicate(&mut self) -> Predicate {
        let mut parameters = Vec::new();
        for _ in 0..self.dice.pick(&[1, 1, 2, 2, 3, 6]) {
            parameters.push(Parameter::In(self.kind()));
        }
        for _ in 0..self.dice.pick(&[0, 1, 1, 1, 2, 3]) {
            parameters.push(Parameter::Out(self.kind()));
        }
        let driver = self.dice.pick(&[None, Some(Parameter::Count), Some(Parameter::List)]);
        parameters.extend(driver);
        self.dice.0.shuffle(&mut parameters);
        let name = format!("p{}", self.program.predicates.len());
        self.program.predicates.push(format!("{name}/{}", parameters.len()));
        let mut predicate = Predicate { name, parameters, answers: 0 };

        // Guards on the same two operands exclude each other, or nearly do.
        let mut guards = self.dice.pick(&[
            &["A < B", "A >= B"][..],
            &["A =< B", "A > B"],
            &["A =< B", "A >= B"],
            &["A < B", "A =:= B", "A > B"],
            &["A < B", "B =< A"],
            &["A == B", "A \\== B"],
            &["A = B", "A \\= B"],
            &["A == B", "A =\\= B"],
            &["var(A)", "nonvar(A)"],
            &["integer(A)", "atom(A)", "compound(A)"],
            &["atomic(A)", "number(A)", "true"],
            &["true", "true"],
            &["true", "true", "true"],
            &["true"],
        ]);
        if !predicate.parameters.iter().any(|parameter| matches!(parameter, Parameter::In(Kind::Number))) {
            guards = if guards[0].contains('<') { &["true", "true"] } else { guards };
        }
        let (mut base, mut growth) = (0, 0);
        let mut clauses = Vec::new();
        for guard in guards {
            let (clause, answers) = self.clause(&predicate, guard, driver.is_some());
            clauses.push(clause);
            *if driver.is_some() { &mut growth } else { &mut base } += answers;
        }
        if driver.is_some() {
            let (clause, answers) = self.clause(&predicate, "true", false);
            clauses.insert(self.dice.pick(&[0, 0, clauses.len()]), clause);
            base += answers;
        }
        self.program.clauses.extend(clauses);
        predicate.answers = (0..DEPTH).fold(base, |deeper, _| base + growth * deeper);
        predicate
    }

    /// The clause, and a bound on its answers for each answer of its recursive call.
    fn clause(&mut self, predicate: &Predicate, guard: &str, recursive: bool) -> (String, usize) {
        let mut scope = Scope::with_budget(if recursive { 2 } else { 8 });
        let mut goals = Vec::new();
        let mut args = Vec::new();
        for parameter in &predicate.parameters {
            args.push(match *parameter {
                Parameter::Count if recursive => {
                    goals.push("_count > 0, _less is _count - 1".into());
                    "_count".into()
                }
                Parameter::Count => self.dice.pick(&["0", "0", "0", "_"]).into(),
                Parameter::List if recursive => format!("[{}|_less]", self.pattern(Kind::Term, &mut scope)),
                Parameter::List => self.dice.pick(&["[]", "[]", "[]", "_"]).into(),
                Parameter::In(kind) if guard == "true" => self.pattern(kind, &mut scope),
                Parameter::In(kind) => scope.fresh(kind),
                Parameter::Out(kind) => {
                    let name = scope.name();
                    scope.outputs.push((name.clone(), kind));
                    name
                }
            });
        }
        if guard != "true" {
            let mut operands = scope.variables.clone();
            operands.retain(|(_, kind)| *kind == Kind::Number || !guard.contains(['<', '>']));
            let operand = |index: usize| operands.get(index).map_or("1", |(name, _)| name);
            goals.push(guard.replace('A', operand(0)).replace('B', operand(1)));
        }
        if self.dice.percent(25) {
            goals.push("!".into());
        }
        let length = self.dice.below(4);
        let recursion_at = self.dice.below(length + 1);
        for position in 0..=length {
            if recursive && position == recursion_at {
                goals.push(self.call(predicate, Some("_less"), &mut scope));
            }
            if position < length {
                goals.push(self.goal(2, &mut scope));
            }
        }
        for (name, kind) in std::mem::take(&mut scope.outputs) {
            let value = self.value(kind, &mut scope);
            match self.dice.below(10) {
                0..4 => *args.iter_mut().find(|arg| **arg == name).unwrap() = value,
                4..7 if kind == Kind::Number => goals.push(format!("{name} is {}", self.expression(2, &mut scope))),
                _ if self.dice.percent(self.mischief) => {}
                _ => goals.push(format!("{name} = {value}")),
            }
        }
        let body = if goals.is_empty() { "true".into() } else { goals.join(", ") };
        (format!("{}({}) :- {body}", predicate.name, args.join(", ")), scope.answers)
    }

    fn pattern(&mut self, kind: Kind, scope: &mut Scope) -> String {
        match (self.dice.below(20), kind) {
            (0, _) => self.known(kind, scope).unwrap_or("_".into()),
            (1 | 2, _) => self.constant(kind),
            (3, Kind::Term) => format!("f({})", self.pattern(kind, scope)),
            (4, Kind::Term) => format!("g({}, {})", self.pattern(kind, scope), scope.fresh(kind)),
            (5, Kind::Term) => format!("[{}|{}]", scope.fresh(kind), scope.fresh(kind)),
            _ => scope.fresh(kind),
        }
    }

    fn call(&mut self, callee: &Predicate, smaller: Option<&str>, scope: &mut Scope) -> String {
        let mut results: Vec<(String, Kind)> = Vec::new();
        let mut args = Vec::new();
        for parameter in &callee.parameters {
            args.push(match (*parameter, smaller) {
                (Parameter::Count | Parameter::List, Some(smaller)) => smaller.into(),
                (Parameter::Count, None) => self.dice.below(DEPTH + 1).to_string(),
                (Parameter::List, None) => {
                    let items: Vec<_> =
                        (0..self.dice.below(DEPTH + 1)).map(|_| self.value(Kind::Term, scope)).collect();
                    format!("[{}]", items.join(", "))
                }
                (Parameter::In(kind), _) => self.value(kind, scope),
                (Parameter::Out(kind), _) if self.dice.percent(self.mischief) => match results.last() {
                    Some((alias, _)) if self.dice.percent(60) => alias.clone(),
                    _ => self.value(kind, scope),
                },
                (Parameter::Out(kind), _) => {
                    // Passing on an output of the clause makes a last call possible.
                    let own = scope.outputs.iter().position(|output| output.1 == kind && self.dice.percent(50));
                    let name = if let Some(index) = own { scope.outputs.remove(index).0 } else { scope.name() };
                    results.push((name.clone(), kind));
                    name
                }
            });
        }
        scope.variables.extend(results);
        format!("{}({})", callee.name, args.join(", "))
    }

    fn goal(&mut self, depth: usize, scope: &mut Scope) -> String {
        let kind = self.kind();
        if self.assigns && self.dice.percent(20) {
            let (term, value) = (self.value(Kind::Term, scope), self.constant(kind));
            return format!("(compound({term}) -> setarg(1, {term}, {value}) ; true)");
        }
        match self.dice.below(if depth == 0 { 18 } else { 24 }) {
            0..6 if !self.family.is_empty() => {
                let callee = self.dice.pick(&self.family);
                let call = self.call(&callee, None, scope);
                scope.admit(call, callee.answers)
            }
            0..9 => {
                let expression = self.expression(2, scope);
                format!("{} is {expression}", self.result(Kind::Number, scope))
            }
            9..12 => {
                let value = self.value(kind, scope);
                format!("{} = {value}", self.result(kind, scope))
            }
            12 => self.test(scope),
            13 => "!".into(),
            14 => {
                let (index, term) = (1 + self.dice.below(2), self.value(Kind::Term, scope));
                format!("(compound({term}), arg({index}, {term}, {}) -> true ; true)", self.result(Kind::Term, scope))
            }
            15 => {
                let term = self.value(Kind::Term, scope);
                let (name, arity) = (scope.fresh(Kind::Term), scope.fresh(Kind::Number));
                format!("(var({term}) -> functor({term}, g, 2) ; true), functor({term}, {name}, {arity})")
            }
            16 => format!("copy_term({}, {})", self.value(kind, scope), self.result(kind, scope)),
            17 => format!("({} -> throw(ball({})) ; true)", self.test(scope), self.value(kind, scope)),
            18..21 => {
                let (test, a, b) = (self.test(scope), self.value(kind, scope), self.value(kind, scope));
                let (then, result) = (self.branch(depth, scope), self.result(kind, scope));
                format!("({test} -> {then}, {result} = {a} ; {result} = {b})")
            }
            21 => {
                let (a, b, result) = (self.value(kind, scope), self.value(kind, scope), self.result(kind, scope));
                scope.admit(format!("({result} = {a} ; {result} = {b})"), 2)
            }
            22 => {
                let (attempt, ball) = (self.branch(depth, scope), scope.fresh(Kind::Term));
                let catchers = [format!("ball({ball})"), "_".into()];
                scope.admit(format!("catch(({attempt}), {}, true)", self.dice.pick(&catchers)), 2)
            }
            _ => {
                let mut inner = scope.clone();
                let (goal, template) = (self.goal(depth - 1, &mut inner), self.value(kind, &mut inner));
                scope.named = inner.named;
                match self.dice.below(3) {
                    0 => format!("\\+ \\+ ({goal})"),
                    _ => format!("findall({template}, ({goal}), {})", scope.fresh(Kind::Term)),
                }
            }
        }
    }

    /// A goal that may not run. Later goals see its variables only as terms, which may be unbound.
    fn branch(&mut self, depth: usize, scope: &mut Scope) -> String {
        let known = scope.variables.len();
        let goal = self.goal(depth - 1, scope);
        scope.variables[known..].iter_mut().for_each(|(_, kind)| *kind = Kind::Term);
        goal
    }

    fn test(&mut self, scope: &mut Scope) -> String {
        let kind = self.kind();
        let (a, b) = (self.value(kind, scope), self.value(kind, scope));
        match self.dice.below(10) {
            0..4 => {
                let comparison = self.dice.pick(&["<", "=<", ">", ">=", "=:=", "=\\="]);
                format!("{} {comparison} {}", self.expression(1, scope), self.expression(0, scope))
            }
            4..7 => format!("{}({a})", self.dice.pick(TYPE_TESTS)),
            // The order of two variables is not defined.
            7 => format!("ground({a}), {a} {} {b}", self.dice.pick(&["@<", "@>="])),
            _ => format!("{a} {} {b}", self.dice.pick(&["==", "\\==", "=", "\\="])),
        }
    }

    fn expression(&mut self, depth: usize, scope: &mut Scope) -> String {
        if depth == 0 || self.dice.percent(25) {
            return format!("({})", self.value(Kind::Number, scope));
        }
        let (a, b) = (self.expression(depth - 1, scope), self.expression(depth - 1, scope));
        match self.dice.below(16) {
            0..8 => format!("({a} {} {b})", self.dice.pick(&["+", "+", "-"])),
            8 | 9 => format!("({a} * {b})"),
            10 => {
                let divisor = self.dice.pick(&[b.as_str(), "3", "4", "-1", "-7"]);
                format!("({a} {} {divisor})", self.dice.pick(&["//", "mod", "rem", "div", "/"]))
            }
            11 => format!("({a} {} {b})", self.dice.pick(&["/\\", "\\/"])),
            12 => format!("({a} {} {})", self.dice.pick(&["<<", ">>"]), self.dice.pick(&[1, 3, 59, 60, 63, 64])),
            13 => format!("{}({a}, {b})", self.dice.pick(&["min", "max"])),
            _ => format!("{}({a})", self.dice.pick(&["-", "abs", "sign", "truncate", "\\"])),
        }
    }

    /// Where a goal puts its result: usually a new variable.
    fn result(&mut self, kind: Kind, scope: &mut Scope) -> String {
        match self.known(kind, scope) {
            Some(variable) if self.dice.percent(5 + self.mischief) => variable,
            _ => scope.fresh(kind),
        }
    }

    fn value(&mut self, kind: Kind, scope: &mut Scope) -> String {
        if self.dice.percent(self.mischief) {
            let any: Vec<_> = scope.variables.iter().chain(&scope.outputs).cloned().collect();
            return if any.is_empty() || self.dice.percent(40) {
                scope.fresh(Kind::Term)
            } else {
                self.dice.pick(&any).0
            };
        }
        match (self.dice.below(10), kind) {
            (0, Kind::Term) => format!("f({})", self.value(kind, scope)),
            (1, Kind::Term) => format!("g({}, {})", self.value(kind, scope), self.value(Kind::Number, scope)),
            (2, Kind::Term) => format!("[{}|{}]", self.value(Kind::Number, scope), self.value(kind, scope)),
            (3, _) => self.constant(kind),
            _ => self.known(kind, scope).unwrap_or_else(|| self.constant(kind)),
        }
    }

    fn known(&mut self, kind: Kind, scope: &Scope) -> Option<String> {
        let fitting: Vec<_> = scope.variables.iter().filter(|known| kind == Kind::Term || known.1 == kind).collect();
        (!fitting.is_empty()).then(|| self.dice.pick(&fitting).0.clone())
    }

    fn constant(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Term if self.dice.percent(70) => self.dice.pick(&["a", "a", "b", "[]", "f(a)"]).into(),
            _ if self.dice.percent(30) => self.dice.pick(EDGE_NUMBERS).into(),
            _ => self.dice.below(4).to_string(),
        }
    }

    fn kind(&mut self) -> Kind {
        self.dice.pick(&[Kind::Number, Kind::Term])
    }
}
