//! Unfolding the goals that run at once.

use super::branches::Branch;
use super::run::{Run, Step, Stop};
use super::temporal::{Frame, Temporal};
use crate::core::SourceClause;
use crate::located::Located;
use crate::tokio::clauses::{construct, qualified};
use crate::tokio::tree::{Goal, Sight, Value};
use crate::{Atom, Span, Term, atom};

impl<'a> Run<'a> {
    pub fn goal(&mut self, goal: &'a Goal, frame: &Frame) -> Step {
        self.spend(1)?;
        let sight = goal.sight();
        match goal {
            Goal::Cut => self.cut(),
            Goal::And(goals) => goals.iter().try_for_each(|goal| self.goal(goal, frame))?,
            Goal::Or(_) => self.disjunction(goal, frame)?,
            Goal::If(arrow, goals) => self.testing(|run| {
                let [condition, then, otherwise] = &**goals;
                let condition = |run: &mut Self| run.condition(condition, frame);
                run.choose(*arrow, condition, |run| run.goal(then, frame), |run| run.goal(otherwise, frame))
            })?,
            Goal::Not(tested) => self.testing(|run| run.negation(tested, frame))?,
            Goal::Opaque(goal) => self.opaque(|run| run.goal(goal, frame))?,
            Goal::Catch { goals, catcher } => self.catch(goals, catcher, frame)?,
            Goal::Findall { template, goal, list } => self.findall(template, goal, list, frame)?,
            Goal::Local(locals, inner) => {
                let mut frame = frame.clone();
                self.add_locals(locals, inner, &mut frame);
                self.goal(inner, &frame)?;
            }

            Goal::Prolog { module, name, args, span } => {
                let args = self.values(args, frame, sight)?;
                self.prolog_goal(*module, *name, args, *span)?;
            }
            Goal::Support { name, place, args } => {
                let args = self.values(args, frame, sight)?;
                self.support(name, *place, args)?;
            }
            Goal::Call { definition, args } => {
                let args = args.iter().map(|arg| self.temporal(arg, frame)).collect::<Step<_>>()?;
                self.call(*definition, args)?;
            }
            Goal::Variable { goal, extra, .. } => {
                let extra = extra.iter().map(|arg| self.temporal(arg, frame)).collect::<Step<_>>()?;
                let goal = self.temporal(goal, frame)?;
                self.passed_goal(&goal, extra)?;
            }
            Goal::IsReadyTest(goal) => {
                let goal = self.temporal(goal, frame)?;
                let code = self.test_code(&goal).ok_or(Stop::Fails)?;
                let values = self.term_at(&code, 0)?;
                self.test_ground(&values)?;
            }

            Goal::Equal(left, right) => {
                let values = [self.value(left, frame, sight)?, self.value(right, frame, sight)?];
                self.note_order([left, right], &values, frame)?;
                self.unify(&values[0], &values[1])?;
            }
            Goal::Arithmetic(name, left, right, span) => {
                self.note_order_of_arithmetic(goal, frame)?;
                self.arithmetic(*name, [left, right], frame, *span)?;
            }
            Goal::Temporal("hold", whole, value) => {
                let (whole, value) = (self.temporal(whole, frame)?, self.value(value, frame, sight)?);
                self.hold(&whole, &value)?;
            }
            Goal::Store(place, value) => self.store(place, value, frame)?,
            Goal::Temporal(..) => self.give_up("it gives `tokio/1` a goal that is in a variable")?,
            Goal::Observed { .. } => self.give_up("a tool is watching it")?,

            Goal::Next { strong, goal } => self.next(*strong, goal, frame)?,
            Goal::Repeat(waits, goals) => self.repeat(goal, waits, goals, frame)?,
            Goal::Sometime(body) => self.sometime(goal, body, frame)?,
            Goal::Await(goals) => self.wait_for(goal, goals, frame)?,
            Goal::Chop(pieces) => self.chop(pieces, frame)?,
        }
        Ok(())
    }

    fn disjunction(&mut self, mut rest: &'a Goal, frame: &Frame) -> Step {
        self.scope.start = None;
        let mut branches = Vec::new();
        while let Goal::Or(both) = rest {
            branches.push(self.branch(|run| run.goal(&both[0], frame))?);
            rest = &both[1];
        }
        branches.push(self.branch(|run| run.goal(rest, frame))?);
        self.any_of(branches)
    }

    fn condition(&mut self, goal: &'a Goal, frame: &Frame) -> Step {
        let outer = std::mem::replace(&mut self.setting.in_condition, true);
        self.goal(goal, frame)?;
        self.setting.in_condition = outer;
        Ok(())
    }

    fn scoped_branch(&mut self, unfold: impl FnOnce(&mut Self) -> Step) -> Step<Branch<'a>> {
        self.branch(|run| run.scoped(unfold).0)
    }

    fn negation(&mut self, tested: &'a Goal, frame: &Frame) -> Step {
        let branch = self.scoped_branch(|run| run.condition(tested, frame))?;
        match (branch.is_certain, branch.is_live) {
            (true, true) => return Err(Stop::Fails),
            (true, false) => {}
            (false, _) => self.goals.push(construct(Atom::NOT, [branch.code()])),
        }
        Ok(())
    }

    fn catch(&mut self, [attempt, recovery]: &'a [Goal; 2], catcher: &Value, frame: &Frame) -> Step {
        let catcher = self.value(catcher, frame, Sight::Pairs)?;
        self.facts.mention(&catcher);
        self.doubts += 1;
        let mut both =
            [self.scoped_branch(|run| run.goal(attempt, frame))?, self.scoped_branch(|run| run.goal(recovery, frame))?];
        let outcome = self.join(&mut both);
        let [attempt, recovery] = both.map(Branch::code);
        self.goals.push(construct(atom!("catch"), [attempt, Located::new(catcher, Span::default()), recovery]));
        outcome
    }

    fn findall(&mut self, template: &Value, goal: &'a Goal, list: &Value, frame: &Frame) -> Step {
        let (list, item) = (self.value(list, frame, Sight::Pairs)?, self.fresh());
        let each = self.scoped_branch(|run| {
            run.goal(goal, frame)?;
            let template = run.value(template, frame, Sight::Pairs)?;
            run.unify(&item, &template)
        })?;
        self.facts.mention(&list);
        let [item, list] = [item, list].map(|term| Located::new(term, Span::default()));
        self.emit_test(construct(atom!("findall"), [item, each.code(), list]));
        Ok(())
    }

    fn prolog_goal(&mut self, module: Atom, name: Atom, args: Vec<Term>, span: Span) -> Step {
        let is_systems = self.knowledge.source.program.resolve_own(module, name, args.len() as u32).is_none();
        match (name.name(), &args[..]) {
            ("ground", [value]) if is_systems => return self.test_ground(value),
            ("fail" | "false", []) if is_systems && self.order.is_none() => return Err(Stop::Fails),
            _ => {}
        }
        // The back end has only so much room for this, and a call would have it save every register.
        if let Some(rows) = self.knowledge.small_table(module, name, args.len()) {
            let matches = |row: &SourceClause| {
                self.branch(|run| args.iter().zip(row.head_args()).try_for_each(|(arg, cell)| run.unify(arg, cell)))
            };
            let branches = rows.iter().map(matches).collect::<Step<_>>()?;
            return self.any_of(branches);
        }
        if !self.knowledge.globals.is_empty() && self.knowledge.may_use_statics(module, name, args.len()) {
            self.expose_statics();
        }
        let throws = is_systems && (name, args.len()) == (atom!("throw"), 1);
        self.emit(qualified(module, Located::new(Term::compound(name, args), span)));
        if throws && self.order.is_none() { Err(Stop::Fails) } else { Ok(()) }
    }

    /// Unfolds a goal that has a condition.
    fn testing(&mut self, unfold: impl FnOnce(&mut Self) -> Step) -> Step {
        let mark = self.order.as_ref().map(|order| order.mark()).filter(|_| !self.setting.in_condition);
        let outcome = unfold(self);
        if let Some((order, mark)) = self.order.as_mut().zip(mark) {
            order.end_tests(mark);
        }
        outcome
    }

    fn note_order(&mut self, sides: [&Value; 2], values: &[Term; 2], frame: &Frame) -> Step {
        for (side, other) in sides.into_iter().zip(values.iter().rev()) {
            if !self.facts.is_fresh(other) {
                self.note_use(side, self.setting.in_condition, frame)?;
            }
        }
        Ok(())
    }

    fn note_order_of_arithmetic(&mut self, goal: &Goal, frame: &Frame) -> Step {
        match goal {
            _ if self.order.is_none() => Ok(()),
            Goal::Arithmetic(name, target, ..) if *name == atom!("is") => {
                self.note_use(target, self.setting.in_condition, frame)
            }
            _ if self.setting.in_condition => {
                goal.values().into_iter().try_for_each(|value| self.note_use(value, true, frame))
            }
            _ => Ok(()),
        }
    }

    fn note_use(&mut self, value: &Value, is_test: bool, frame: &Frame) -> Step {
        let (Value::Variable { var, ahead, span }, Some(_)) = (value, &self.order) else { return Ok(()) };
        let Temporal::Signal(signal) = self.follow(&frame[var]) else { return Ok(()) };
        let value = self.cell(signal, *ahead)?;
        let (Term::Var(cell), Some(order)) = (&value, &mut self.order) else { return Ok(()) };
        if is_test {
            order.note_test(*cell, self.facts.is_fresh(&value), *span);
            // Both outcomes are looked at, as the author has meant them to be.
            self.facts.mention(&value);
        } else {
            order.note_driver(*cell, *span);
        }
        Ok(())
    }
}
