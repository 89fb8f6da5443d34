//! The goals that say what is known of a variable. Showing a propagator entails it, so the caller must backtrack.

use super::int::Int;
use super::propagation::value_term;
use super::propagator::{FIRST, Kind, Propagator};
use super::propagators::different::{self, Apart};
use super::propagators::operation::{OPERATIONS, Operation};
use super::propagators::sum::{Relation, Sum};
use super::propagators::truth::{self, connective};
use super::propagators::{counting, cumulative, function, lookup, order};
use super::ranges;
use super::solver::{Outcome, Solver};
use super::spans::{ALL, Spans};
use super::variable::{Sort, Var, field};
use crate::Word;
use tllp_syntax::Atom;

struct Shown<'a, 'm> {
    s: &'a mut Solver<'m>,
    goals: Vec<Word>,
    /// No other call shows the solver's own variables, so this one does.
    waiting: Vec<Var>,
}

pub fn goals(s: &mut Solver, var: Var) -> Outcome<Vec<Word>> {
    let mut shown = Shown { s, goals: Vec::new(), waiting: vec![var] };
    while let Some(var) = shown.waiting.pop() {
        let domain = var.spans();
        // A propagator that has been shown for another variable says that this one is an integer too.
        if !var.is(Sort::Order) && (domain != ALL.into() || var.all_watchers().next().is_none()) {
            let goal = shown.membership(var, &domain)?;
            shown.add(goal)?;
        }
        for propagator in Vec::from_iter(var.all_watchers()).into_iter().rev() {
            shown.propagator(propagator)?;
            shown.s.entail(propagator)?;
        }
    }
    Ok(shown.goals)
}

impl Shown<'_, '_> {
    fn term(&mut self, name: &str, args: &[Word]) -> Outcome<Word> {
        self.s.on_heap(|m| m.compound_of(Atom::new(name), args.iter().copied()))
    }

    fn add(&mut self, goal: Word) -> Outcome {
        let goal = self.term(":", &[Atom::new("clpfd").into(), goal])?;
        self.goals.push(goal);
        Ok(())
    }

    fn var(&mut self, var: Var) -> Outcome<Word> {
        if var.is_fixed() {
            return Ok(value_term(var));
        } else if var.0.get(field::OWNER) == Word::ZERO {
            let name = self.s.on_heap(|m| m.ensure_room(1).map(|()| m.new_var()))?;
            var.0.set(self.s.m, field::OWNER, name);
            self.waiting.push(var);
        }
        Ok(var.0.get(field::OWNER))
    }

    fn vars(&mut self, vars: impl Iterator<Item = Var>) -> Outcome<Vec<Word>> {
        vars.map(|var| self.var(var)).collect()
    }

    fn list(&mut self, items: &[Word]) -> Outcome<Word> {
        self.s.on_heap(|m| m.list(items))
    }

    fn list_of(&mut self, vars: impl Iterator<Item = Var>) -> Outcome<Word> {
        self.vars(vars).and_then(|items| self.list(&items))
    }

    fn membership(&mut self, var: Var, set: &Spans) -> Outcome<Word> {
        let args = [self.var(var)?, self.s.on_heap(|m| ranges::term(m, set))?];
        self.term("in", &args)
    }

    fn reified(&mut self, goal: Word, truth: Option<Var>) -> Outcome<Word> {
        match truth.map(|truth| self.var(truth)).transpose()?.filter(|truth| *truth != Word::int(1)) {
            None => Ok(goal),
            Some(Word::ZERO) => self.term("#\\", &[goal]),
            Some(truth) => self.term("#<==>", &[goal, truth]),
        }
    }

    /// Positive multiples of variables, plus a constant.
    fn side(&mut self, terms: impl Iterator<Item = (Int, Var)>, constant: Int) -> Outcome<Word> {
        let mut parts = Vec::new();
        for (factor, var) in terms {
            let product = [self.s.word(factor)?, self.var(var)?];
            parts.push(if factor == Int::ONE { product[1] } else { self.term("*", &product)? });
        }
        if parts.is_empty() || !constant.is_zero() {
            parts.push(self.s.word(constant)?);
        }
        parts[1..].iter().try_fold(parts[0], |sum, part| self.term("+", &[sum, *part]))
    }

    fn comparison(&mut self, terms: &[(Int, Var)], relation: Relation, mut constant: Int) -> Outcome<Word> {
        for (factor, var) in terms {
            constant = constant - *factor * var.value().unwrap_or_default();
        }
        let open = |sign: Int| {
            terms
                .iter()
                .map(move |term| (sign * term.0, term.1))
                .filter(|term| term.0.is_positive() && !term.1.is_fixed())
        };
        let is_left = relation == Relation::Equal && constant.is_negative() && open(Int::MINUS_ONE).next().is_some();
        let left = self.side(open(Int::ONE), if is_left { -constant } else { Int::ZERO })?;
        let right = self.side(open(Int::MINUS_ONE), if is_left { Int::ZERO } else { constant })?;
        match relation {
            Relation::Equal => self.term("#=", &[left, right]),
            Relation::Unequal => self.term("#\\=", &[left, right]),
            Relation::AtMost if left.is_var() && right.is_var() => self.term("#>=", &[right, left]),
            Relation::AtMost => self.term("#=<", &[left, right]),
        }
    }

    fn propagator(&mut self, p: Propagator) -> Outcome {
        let goal = match p.kind() {
            Kind::Entailed | Kind::Ranking => return Ok(()),
            Kind::Apart => {
                let (x, y) = Apart(p).pair();
                for difference in Apart(p).differences().filter(|_| !x.is_fixed() && !y.is_fixed()) {
                    let (x, y) = if difference < 0 { (y, x) } else { (x, y) };
                    let terms = [(Int::ONE, x), (Int::MINUS_ONE, y)];
                    self.comparison(&terms, Relation::Unequal, Int::small(difference.abs()))
                        .and_then(|goal| self.add(goal))?;
                }
                return Ok(());
            }
            Kind::Precedes if Sum(p).var(0).max() - Sum(p).var(1).min() <= Sum(p).constant() => return Ok(()),
            Kind::Precedes | Kind::IsBefore | Kind::Plus | Kind::Equation | Kind::Inequality | Kind::Linear => {
                let goal = self.comparison(&Vec::from_iter(Sum(p).terms()), Sum(p).relation(), Sum(p).constant())?;
                self.reified(goal, Sum(p).truth())?
            }
            Kind::IsValue | Kind::IsAtMost | Kind::IsMember => {
                let goal = self.test(p)?;
                self.reified(goal, Some(p.var(truth::TRUTH)))?
            }
            Kind::Logic => {
                let goal = self.gate(p)?;
                self.reified(goal, Some(p.var(truth::OPERANDS + 2)))?
            }
            Kind::Function => {
                let (operation, vars) = function::parts(p);
                let args = self.vars(vars.into_iter())?;
                let value = self.term(OPERATIONS[operation as usize].1, &args[..operation.arity()])?;
                let is_named = matches!(operation, Operation::Abs | Operation::Min | Operation::Max);
                self.term("#=", &if is_named { [args[2], value] } else { [value, args[2]] })?
            }
            Kind::AllDifferent if p.small(different::IS_PART) == 1 => return Ok(()),
            kind => {
                let (name, args) = self.global(kind, p)?;
                self.term(name, &args)?
            }
        };
        self.add(goal)
    }

    fn test(&mut self, p: Propagator) -> Outcome<Word> {
        let (subject, passes) = (p.var(truth::SUBJECT), p.small(truth::IF_PASSED));
        if p.kind() == Kind::IsMember {
            let set = truth::stored_set(p.block(truth::OPERAND));
            return self.membership(subject, &if passes == 1 { set } else { set.complement() });
        }
        let names = if p.kind() == Kind::IsValue { ["#\\=", "#="] } else { ["#>", "#=<"] };
        self.var(subject).and_then(|subject| self.term(names[passes as usize], &[subject, p.get(truth::OPERAND)]))
    }

    fn gate(&mut self, p: Propagator) -> Outcome<Word> {
        use connective::{AND, EQUIVALENT, IMPLIED, IMPLIES, OR, not};
        let names = [
            (AND, "#/\\"),
            (OR, "#\\/"),
            (IMPLIES, "#==>"),
            (IMPLIED, "#<=="),
            (EQUIVALENT, "#<==>"),
            (not(EQUIVALENT), "#\\"),
        ];
        let named = |results| names.iter().find(|known| known.0 == results).map(|known| known.1);
        let (results, operands) = (p.small(truth::RESULTS) as u8, self.vars(p.vars(truth::OPERANDS).take(2))?);
        match named(results) {
            Some(name) => self.term(name, &operands),
            None => {
                self.term(named(not(results)).unwrap_or_default(), &operands).and_then(|goal| self.term("#\\", &[goal]))
            }
        }
    }

    fn global(&mut self, kind: Kind, p: Propagator) -> Outcome<(&'static str, Vec<Word>)> {
        Ok(match kind {
            Kind::AllDifferent => ("all_different", vec![self.list_of(p.vars(different::MEMBERS))?]),
            Kind::Distinct => ("all_distinct", vec![self.list_of(p.vars(FIRST))?]),
            Kind::Circuit => ("circuit", vec![self.list_of(p.vars(FIRST))?]),
            Kind::Compare => ("zcompare", self.vars(p.vars(FIRST))?),
            Kind::Element => {
                let entries = self.list_of(p.vars(lookup::ENTRIES))?;
                ("element", vec![self.var(p.var(lookup::INDEX))?, entries, self.var(p.var(lookup::VALUE))?])
            }
            Kind::Lexical => {
                let rows = [
                    self.list_of(p.vars(order::PAIRS).step_by(2))?,
                    self.list_of(p.vars(order::PAIRS + 1).step_by(2))?,
                ];
                ("lex_chain", vec![self.list(&rows)?])
            }
            Kind::Table => {
                let (relation, width, mut rows) = (p.block(lookup::RELATION), p.len() - lookup::COLUMNS, Vec::new());
                let mut starts =
                    Vec::from_iter((0..p.small(lookup::LIVE)).map(|row| p.block(lookup::ROWS).small(row as usize)));
                starts.sort_unstable();
                for start in starts {
                    rows.push(
                        self.list(&Vec::from_iter((0..width).map(|column| relation.get(start as usize + column))))?,
                    );
                }
                let tuple = self.list_of(p.vars(lookup::COLUMNS))?;
                ("tuples_in", vec![self.list(&[tuple])?, self.list(&rows)?])
            }
            Kind::Cardinality => {
                let (keys, all) = (p.block(counting::KEYS), self.vars(p.vars(counting::COUNTS))?);
                let pairs: Vec<Word> =
                    (0..keys.len()).map(|key| self.term("-", &[keys.get(key), all[key]])).collect::<Outcome<_>>()?;
                ("global_cardinality", vec![self.list(&all[keys.len()..])?, self.list(&pairs)?])
            }
            _ => {
                let mut tasks = Vec::new();
                for (number, task) in self.vars(p.vars(cumulative::TASKS))?.chunks(4).enumerate() {
                    tasks.push(self.term("task", &[task, &[Word::int(number as i64 + 1)]].concat())?);
                }
                let limit = self.term("limit", &[p.get(cumulative::LIMIT)])?;
                ("cumulative", vec![self.list(&tasks)?, self.list(&[limit])?])
            }
        })
    }
}
