//! Code for the goals that run at once.

use super::writer::{Flow, Writer};
use super::{Procedure, construct, term};
use crate::located::Located;
use crate::tokio::analysis::{Queues, Uses};
use crate::tokio::clauses::qualified;
use crate::tokio::tree::{Goal, Sight, Value};
use crate::{Atom, Span, Term, atom};

impl Writer<'_, '_> {
    pub fn queues_of(&self, goal: &Goal) -> Queues {
        self.emitter.effects.of_goal(goal)
    }

    pub fn goal(&mut self, goal: &Goal, flow: &Flow) {
        self.sight = goal.sight();
        match goal {
            Goal::And(goals) => self.conjunction(goals, flow),
            Goal::Local(_, goal) => self.goal(goal, flow),
            Goal::Observed { shown, span, goal } => self.observed(shown, *span, goal, flow),
            Goal::Or(goals) => {
                let branches = goals.each_ref().map(|goal| self.branch(|writer| writer.goal(goal, flow)));
                // `true` keeps a conditional from taking the second branch as its `else`.
                let [first, second] = branches;
                let first = construct(Atom::COMMA, [construct(Atom::TRUE, []), first]);
                self.goals.push(construct(Atom::SEMICOLON, [first, second]));
            }
            Goal::If(arrow, goals) => self.conditional(*arrow, goals, flow),
            Goal::Opaque(goal) => self.opaque(goal, flow),
            Goal::Catch { goals, catcher } => {
                let catcher = self.value(catcher);
                let [attempt, recovery] = goals.each_ref().map(|goal| self.branch(|writer| writer.goal(goal, flow)));
                self.goals.push(construct(atom!("catch"), [attempt, catcher, recovery]));
            }
            Goal::Call { definition, args } => {
                let args = args.iter().map(|arg| self.temporal(arg)).collect();
                self.call(self.emitter.procedure_of(*definition), args, flow);
            }
            Goal::Variable { goal, extra, span } => self.variable_goal(goal, extra, *span, flow),
            Goal::Next { strong, goal } => self.next(*strong, goal, flow),
            Goal::Repeat(waits, goals) => self.repeat(waits, goals, flow),
            Goal::Sometime(goal) => self.sometime(goal, flow),
            Goal::Await(goals) => self.wait_for(goal, goals, flow),
            Goal::Chop(pieces) => self.chop(&pieces[0], &pieces[1], flow),
            _ => {
                self.pass_other_queues(Queues::NONE, flow);
                self.action(goal);
            }
        }
    }

    /// A goal that adds to no queue.
    pub fn action(&mut self, goal: &Goal) {
        self.sight = goal.sight();
        match goal {
            Goal::Cut => self.push("!", []),
            Goal::Not(goal) => {
                self.split_for_test(goal);
                let tested = self.branch(|writer| writer.undone(goal));
                self.goals.push(construct(Atom::NOT, [tested]));
            }
            Goal::Findall { template, goal, list } => {
                let (list, item) = (self.value(list), Located::new(self.fresh(), Span::default()));
                let each = self.branch(|writer| {
                    writer.undone(goal);
                    writer.sight = Sight::Pairs;
                    let template = writer.value(template).term;
                    writer.unify(item.term.clone(), template);
                });
                self.goals.push(construct(atom!("findall"), [item, each, list]));
            }
            Goal::Prolog { module, name, args, span } => {
                let call = Located::compound(*name, args.iter().map(|arg| self.value(arg)).collect::<Vec<_>>(), *span);
                self.goals.push(qualified(*module, call));
            }
            Goal::Support { name, place, args } => {
                let leading =
                    [self.interval.clone()].into_iter().chain(place.map(|span| self.clause().place_term(span)));
                let args = leading.chain(self.values(args));
                self.push(name, args);
            }
            Goal::Equal(left, right) => self.equate(left, right),
            Goal::Arithmetic(name, left, right, span) => {
                let left = if name.name() == "is" { self.value(left).term } else { self.expression(left) };
                let right = self.expression(right);
                self.goals.push(Located::new(Term::compound(*name, vec![left, right]), *span));
            }
            Goal::Temporal(name, whole, value) => {
                let args = [self.temporal(whole), self.value(value).term];
                self.push(name, args);
            }
            Goal::IsReadyTest(value) => {
                let passed = self.temporal(value);
                self.push("is_ready_test", [passed]);
            }
            Goal::Store(place, value) => self.store(place, value),
            _ => unreachable!("this goal may add to a queue"),
        }
    }

    pub fn conjunction(&mut self, goals: &[Goal], flow: &Flow) {
        let Some((last, leading)) = goals.split_last() else { return self.pass_other_queues(Queues::NONE, flow) };
        let rest = leading.iter().fold(flow.clone(), |flow, goal| self.goal_before(goal, flow));
        self.goal(last, &rest);
    }

    /// Writes a goal that others follow, and gives the flow for them.
    pub fn goal_before(&mut self, goal: &Goal, flow: Flow) -> Flow {
        let (own, rest) = self.divide(self.queues_of(goal), flow);
        self.goal(goal, &own);
        rest
    }

    /// The flow of a goal that adds to these queues, and that of what follows it.
    pub fn divide(&mut self, queues: Queues, flow: Flow) -> (Flow, Flow) {
        let (mut first, mut second) = (flow.clone(), flow);
        for queue in Queues::ALL.iter() {
            let index = queue as usize;
            let between = if queues.has(queue) { self.fresh() } else { first.0[index].0.clone() };
            (first.0[index].1, second.0[index].0) = (between.clone(), between);
        }
        (first, second)
    }

    fn conditional(&mut self, arrow: Atom, [condition, then, otherwise]: &[Goal; 3], flow: &Flow) {
        self.split_for_test(condition);
        let (tested, rest) = self.divide(self.queues_of(condition), flow.clone());
        let known = self.known.clone();
        let condition = self.apart(|writer| writer.goal(condition, &tested));
        let then = self.apart(|writer| writer.goal(then, &rest));
        self.known = known;
        let otherwise = self.branch(|writer| writer.goal(otherwise, flow));
        self.goals.push(construct(Atom::SEMICOLON, [construct(arrow, [condition, then]), otherwise]));
    }

    /// Fetches values ahead of a test, which then has nothing to undo and shares them with both branches.
    fn split_for_test(&mut self, test: &Goal) {
        for (var, usage) in Uses::of(test).0 {
            if !usage.lasts && !usage.saved && !self.momentary.contains(&var) {
                self.split_at(var, 0, None);
            }
        }
    }

    pub fn opaque(&mut self, goal: &Goal, flow: &Flow) {
        let goal = self.apart(|writer| writer.goal(goal, flow));
        self.goals.push(construct(Atom::CALL, [goal]));
    }

    /// A goal that is backtracked over at once, so that what it queues is lost.
    pub fn undone(&mut self, goal: &Goal) {
        let scratch = self.new_flow(self.queues_of(goal));
        self.goal(goal, &scratch);
    }

    fn observed(&mut self, shown: &Value, span: Span, goal: &Goal, flow: &Flow) {
        let (shown, frame) = (self.value(shown).term, self.fresh());
        self.push("show_tick", [self.interval.clone()]);
        self.goals.push(Located::new(term("begin_goal", [shown, frame.clone()]), span));
        self.goal(goal, flow);
        self.push("end_goal", [frame]);
    }

    fn variable_goal(&mut self, goal: &Value, extra: &[Value], span: Span, flow: &Flow) {
        let extra: Vec<Term> = extra.iter().map(|arg| self.temporal(arg)).collect();
        let (written, callable) = (self.temporal(goal), self.fresh());
        let (interval, place) = (self.interval.clone(), self.clause().describe_variable(span));
        self.push(
            "callable_goal",
            [interval, place, written, Term::list(extra.into_iter(), Term::NIL), callable.clone()],
        );
        self.call(Procedure { name: atom!("select_goal"), arity: 1, queues: Queues::ALL }, vec![callable], flow);
    }
}
