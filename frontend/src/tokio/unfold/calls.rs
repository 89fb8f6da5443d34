//! Calls of Tokio predicates, which are unfolded in place or else left to their general code.

use super::branches::Branch;
use super::facts::{Fact, Key};
use super::run::{Run, Step};
use super::temporal::{Frame, Temporal};
use crate::core::max_depth;
use crate::located::Located;
use crate::tokio::analysis::Queues;
use crate::tokio::selection::{Selector, guard, is_atomic};
use crate::tokio::tree::{DefinitionId, Goal, Rule, Sight};
use crate::{Atom, Span, Term, Var, atom};

/// A predicate with more clauses is a table, which is not copied to each of its calls.
const MOST_CLAUSES_IN_LINE: usize = 64;
/// A level of calls takes as much stack as so many of a term.
const STACK_PER_CALL: u32 = 50;

impl<'a> Run<'a> {
    pub fn call(&mut self, id: DefinitionId, args: Vec<Temporal>) -> Step {
        let args: Vec<Temporal> = args.iter().map(|arg| self.followed(arg)).collect();
        self.spend(args.iter().map(Temporal::size).sum::<usize>() / 32)?;
        let (rules, earlier) =
            (&self.knowledge.design.definitions[id].rules, self.calls.get(&id).and_then(|calls| calls.last()));
        if self.knowledge.effects.0[id] == Queues::NONE {
            let shrinks =
                |earlier: &Vec<Temporal>| args.iter().zip(earlier).any(|(arg, earlier)| arg.size() < earlier.size());
            let is_table = rules.len() > MOST_CLAUSES_IN_LINE;
            if is_table || earlier.is_some_and(|earlier| !shrinks(earlier)) {
                return self.call_general_code(id, &args);
            }
        }
        if earlier == Some(&args) || self.depth as u32 >= max_depth() / STACK_PER_CALL {
            return self
                .give_up("a loop or a recursion with temporal goals may go round any number of times in one tick");
        }
        self.calls.entry(id).or_default().push(args.clone());
        self.depth += 1;
        let span = self.setting.span;
        let outcome = match &rules[..] {
            [only] => self.opaque(|run| run.rule(id, only, &args, &[])),
            _ => self.opaque(|run| run.rival_rules(id, rules, &args)),
        };
        (self.depth, self.setting.span) = (self.depth - 1, span);
        self.calls.entry(id).or_default().pop();
        outcome
    }

    fn rival_rules(&mut self, id: DefinitionId, rules: &'a [Rule], args: &[Temporal]) -> Step {
        // With functions evaluated first, the guards stand where the back end looks for them.
        let mut selected = Vec::new();
        for (arg, parameter) in args.iter().zip(self.knowledge.parameters(id).iter()) {
            let is_evaluated = parameter.evaluates && parameter.selector != Selector::Nothing && arg.is_function();
            selected.push(is_evaluated.then(|| self.read(arg, 0, Sight::Values)).transpose()?);
        }
        let mut branches = Vec::new();
        for (rule, number) in rules.iter().zip(1..) {
            self.scope.start = Some(self.doubts);
            if number == rules.len() && branches.iter().all(Branch::is_impossible) {
                return self.rule(id, rule, args, &selected);
            }
            branches.push(self.branch(|run| run.rule(id, rule, args, &selected))?);
            if self.scope.is_committed {
                break;
            }
        }
        self.any_of(branches)
    }

    /// `selected` is empty unless the clause has rivals.
    fn rule(&mut self, id: DefinitionId, rule: &'a Rule, args: &[Temporal], selected: &[Option<Term>]) -> Step {
        self.setting.span = rule.span;
        let (mut frame, mut known) = (Frame::new(), Vec::new());
        let parameters = self.knowledge.parameters(id);
        for (index, (arg, pattern)) in args.iter().zip(&rule.args).enumerate() {
            let value = selected.get(index).cloned().flatten();
            if parameters[index].evaluates && arg.is_function() && is_atomic(pattern) {
                let value = value.map_or_else(|| self.read(arg, 0, Sight::Values), Ok)?;
                self.unify(&value, pattern)?;
                continue;
            }
            if let (Term::Var(var), Some(value)) = (pattern, value) {
                known.push((*var, value));
            }
            self.match_pattern(arg, pattern, &mut frame)?;
        }
        self.complete(&mut frame, &rule.body);
        let has_rivals = self.knowledge.design.definitions[id].rules.len() > 1;
        if !has_rivals {
            return self.goal(&rule.body, &frame);
        }
        // The variables of the compiler's own are new for each run of the body.
        let mut body = &rule.body;
        while let Goal::Local(locals, inner) = body {
            self.add_locals(locals, inner, &mut frame);
            body = inner;
        }
        let (tests, others) = body.conjuncts().split_at(guard(rule).len());
        let outer = (std::mem::replace(&mut self.setting.selected, known), self.setting.checks_operands);
        for test in tests {
            self.setting.checks_operands = !matches!(test, Goal::Arithmetic(name, ..) if name.name() != "is");
            self.goal(test, &frame)?;
        }
        (self.setting.selected, self.setting.checks_operands) = outer;
        others.iter().try_for_each(|goal| self.goal(goal, &frame))
    }

    /// Makes signals for the variables of the goal that the frame lacks.
    pub fn complete(&mut self, frame: &mut Frame, goal: &'a Goal) {
        for var in self.knowledge.uses(goal).0.keys() {
            frame.entry(*var).or_insert_with(|| self.new_signal());
        }
    }

    pub fn add_locals(&mut self, locals: &[Var], goal: &'a Goal, frame: &mut Frame) {
        let uses = self.knowledge.uses(goal);
        for var in locals {
            let is_saved = uses.0.get(var).is_some_and(|usage| usage.saved);
            frame.insert(*var, if is_saved { Temporal::Constant(self.fresh()) } else { self.new_signal() });
        }
    }

    /// For a predicate that queues nothing.
    fn call_general_code(&mut self, id: DefinitionId, args: &[Temporal]) -> Step {
        let knowledge = self.knowledge;
        let reaches: Vec<_> = (0..args.len()).map(|position| knowledge.reach(id, position)).collect();
        let (mut chains, mut terms) = (Vec::new(), Vec::new());
        // The first round makes the cells, so that a signal has as many in each argument.
        for _ in 0..2 {
            terms = args
                .iter()
                .zip(&reaches)
                .map(|(arg, reach)| self.chain(arg, *reach, &mut chains))
                .collect::<Step<_>>()?;
        }
        for (signal, _) in chains {
            let is_bound_for_good = |(arg, reach): (&Temporal, &Option<usize>)| {
                reach.is_none() && arg.has(&|part| *part == Temporal::Signal(signal))
            };
            if args.iter().zip(&reaches).any(is_bound_for_good) {
                self.facts.set(Key::Signal(signal), Fact::Lost(self.signals[signal].len()));
            }
        }
        let traits = knowledge.traits(id);
        let runs_conditions =
            knowledge.design.calls_variables && args.iter().any(|arg| arg.has(&Temporal::is_function));
        if traits.uses_statics || runs_conditions {
            self.expose_statics();
        }
        terms.push(if traits.uses_interval || runs_conditions { self.expose_interval() } else { self.clock() });
        let name = Atom::new(&knowledge.design.definitions[id].label);
        self.emit(Located::new(Term::compound(name, terms), Span::default()));
        Ok(())
    }

    /// `callable_goal/5` and `select_goal/8` of the general code.
    pub fn passed_goal(&mut self, goal: &Temporal, extra: Vec<Temporal>) -> Step {
        let goal = self.followed(goal);
        if let Some((code, written)) = goal.tagged(atom!("$goal")) {
            return self.passed_goal(if extra.is_empty() { code } else { written }, extra);
        }
        let callee = match &goal {
            Temporal::Structure(name, parts) => Some((*name, parts.to_vec())),
            Temporal::Constant(value) => {
                value.callable().map(|(name, args)| (name, args.iter().cloned().map(Temporal::Constant).collect()))
            }
            Temporal::Signal(_) => None,
        };
        let known = callee.and_then(|(name, mut args)| {
            args.extend(extra);
            Some((*self.knowledge.callable.get(&(name, args.len()))?, args))
        });
        known
            .map_or_else(|| self.give_up("it calls a goal that is known only at run time"), Ok)
            .and_then(|(id, args)| self.call(id, args))
    }

    /// The code of a goal argument that only tests values.
    pub fn test_code(&self, goal: &Temporal) -> Option<Temporal> {
        let goal = self.follow(goal);
        let (code, _) = goal.tagged(atom!("$goal"))?;
        let (Temporal::Structure(name, _) | Temporal::Constant(Term::Atom(name))) = code else { return None };
        self.knowledge.design.test_codes.contains(name).then(|| code.clone())
    }
}
