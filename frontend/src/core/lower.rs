//! Clause bodies to goals: control constructs become explicit and calls are resolved.

use super::formula::{Delay, Formula, FormulaError, WrittenResource, WrittenRule};
use super::freshness::Freshness;
use super::{
    Author, Clause, Goal, Language, Library, PredKey, Program, Resource, Rule, SourceClause, is_library_name, max_depth,
};
use crate::formula::FormulaFault;
use crate::located::Located;
use crate::{Atom, Construct, Span, Term, Var};

/// Something wrong with a clause. Its goal is then one that raises the error at run time.
pub enum Problem {
    NotCallable(Span),
    IllFormed(FormulaError),
    TooDeep,
    Undefined { key: PredKey, context: Atom, span: Span },
}

impl Program {
    /// Lowers a clause of the program or of the library. This recurses as deep as the body's control constructs are
    /// nested, up to [`max_depth`], but not along conjunctions and disjunctions.
    pub fn core_clause(&self, library: &Library, clause: &SourceClause) -> Clause {
        let mut lowering = Lowering::of_clause(self, library, clause);
        let body = lowering.goal(clause.located_body());
        let args = clause.head.callable().map_or_else(Vec::new, |(_, args)| args.to_vec());
        Clause { args, body, var_count: lowering.var_count, span: clause.span }
    }

    /// The clause's goal, and what is wrong in it and in the goals that it passes to meta-predicates.
    pub(crate) fn check_clause(&self, library: &Library, clause: &SourceClause) -> (Goal, Vec<Problem>) {
        let mut lowering = Lowering { checking: true, ..Lowering::of_clause(self, library, clause) };
        (lowering.goal(clause.located_body()), lowering.problems)
    }
}

pub(super) struct Lowering<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
    language: Language,
    is_library: bool,
    /// Where names are looked up.
    pub module: Atom,
    pub var_count: u32,
    /// The head's meta-arguments, which the caller has given a module.
    pub qualified_by_caller: Vec<Var>,
    /// The variables made up for the clause or rule being lowered.
    pub temporaries: Vec<Var>,
    pub freshness: Option<Freshness>,
    pub depth: u32,
    pub checking: bool,
    pub problems: Vec<Problem>,
}

impl<'a> Lowering<'a> {
    fn of_clause(program: &'a Program, library: &'a Library, clause: &SourceClause) -> Self {
        let mut lowering = Lowering {
            program,
            library,
            language: clause.language,
            is_library: clause.module == Atom::SYSTEM,
            module: clause.module,
            var_count: clause.var_count,
            qualified_by_caller: Vec::new(),
            temporaries: Vec::new(),
            freshness: (clause.language == Language::Tllp)
                .then(|| Freshness::of(&clause.head, &clause.body, clause.var_count))
                .flatten(),
            depth: 0,
            checking: false,
            problems: Vec::new(),
        };
        lowering.note_meta_arguments(&clause.head);
        lowering
    }

    pub fn goal_in(&mut self, module: Atom, goal: Located) -> Goal {
        let outer = std::mem::replace(&mut self.module, module);
        let lowered = self.goal(goal);
        self.module = outer;
        lowered
    }

    fn goal(&mut self, goal: Located) -> Goal {
        if self.depth >= max_depth() {
            self.problems.push(Problem::TooDeep);
            return self.call_at_run_time(goal, Vec::new());
        }
        self.depth += 1;
        let lowered = match goal.functor() {
            _ if let Some(construct) = self.construct_of(&goal) => self.construct(construct, goal),
            _ if self.is_quantified(&goal) => self.quantified(&goal),
            Some((name, arity)) => {
                let call = self.named(goal, name, arity as u32);
                self.note_goal_seen(&call);
                call
            }
            None => {
                if !goal.is_variable() {
                    self.problems.push(Problem::NotCallable(goal.span));
                }
                self.call_at_run_time(goal, Vec::new())
            }
        };
        self.depth -= 1;
        lowered
    }

    fn is_quantified(&self, goal: &Located) -> bool {
        self.language == Language::Tllp && self.program.quantifies(self.module, &goal.term)
    }

    /// What the goal is in this clause's language and module, unless it is a call.
    fn construct_of(&self, goal: &Located) -> Option<Construct> {
        let (name, arity) = goal.functor()?;
        let construct = Construct::in_language(name, arity, self.language == Language::Tllp)?;
        let is_replaced = (construct.yields_to_program() || name == Atom::FALSE && !self.program.is_open)
            && self.program.resolve_own(self.module, name, arity as u32).is_some();
        (!is_replaced).then_some(construct)
    }

    fn construct(&mut self, construct: Construct, goal: Located) -> Goal {
        match construct {
            Construct::True => Goal::TRUE,
            Construct::Fail => Goal::Fail,
            Construct::Cut => Goal::Cut,
            Construct::And => self.conjunction(goal.conjuncts()),
            Construct::Or | Construct::If | Construct::SoftIf => self.branches(goal),
            Construct::Not => negation(self.argument(goal.arg(0))),
            Construct::Qualified => self.qualified(goal),
            Construct::Assume => self.assume(goal.arg(0), goal.arg(1)),
            Construct::AssumeUnlimited => {
                self.assume(Located::compound(Atom::CUT, [goal.arg(0)], goal.arg(0).span), goal.arg(1))
            }
            Construct::With => Goal::With(Box::new([self.goal(goal.arg(0)), self.goal(goal.arg(1))])),
            Construct::Next => {
                Goal::Next { ticks: Term::Int(1), goal: Box::new(self.conjunction(goal.args().collect())) }
            }
            Construct::Delay => self.delayed(goal.arg(0), goal.arg(1)),
            Construct::Bang => Goal::Bang(Box::new(self.conjunction(goal.args().collect()))),
            Construct::Erase | Construct::Top => Goal::Erase,
        }
    }

    fn conjunction(&mut self, parts: Vec<Located>) -> Goal {
        all(parts.into_iter().map(|part| self.goal(part)))
    }

    /// Lowers a chain of `;`, `->` and `*->` without recursing along it.
    fn branches(&mut self, whole: Located) -> Goal {
        let depth = self.depth;
        let mut branches = Vec::new();
        let mut rest = Some(whole);
        while let Some(part) = rest.take() {
            let mut branch = part.clone();
            if part.construct() == Some(Construct::Or) && self.depth < max_depth() {
                (branch, rest) = (part.arg(0), Some(part.arg(1)));
            }
            branches.push(match branch.construct() {
                Some(arrow @ (Construct::If | Construct::SoftIf)) => {
                    let guard = Some((arrow, self.goal(branch.arg(0))));
                    let then = self.goal(branch.arg(1));
                    // The branches after this one become its `else`.
                    self.depth += 1;
                    (guard, then)
                }
                _ => (None, self.goal(branch)),
            });
        }
        self.depth = depth;
        let mut later = Vec::new();
        for (guard, then) in branches.into_iter().rev() {
            let Some((arrow, condition)) = guard else {
                later.push(then);
                continue;
            };
            // A program holds only its own dialect's side of the library.
            if !self.program.is_open
                && matches!(condition, Goal::Call { pred, .. } if pred.name.is_internal() && pred.name.name() == "$is_swi")
            {
                if self.program.dialect.is_swi() {
                    later = vec![then];
                }
                continue;
            }
            let parts = Box::new([condition, then, any_reversed(std::mem::take(&mut later))]);
            later.push(if arrow == Construct::If { Goal::If(parts) } else { Goal::SoftIf(parts) });
        }
        any_reversed(later)
    }

    fn qualified(&mut self, whole: Located) -> Goal {
        let (module, goal) = whole.clone().unqualified(self.module);
        match goal.functor() {
            None | Some((Atom::COLON, 2)) => self.call_at_run_time(whole, Vec::new()),
            _ if self.program.is_open => self.goal_in(module, goal),
            // `lists:append(...)` means the library's predicate even if the program has one of that name.
            Some((name, arity)) if is_library_name(module.name()) && !self.program.modules.contains(&module) => {
                let key = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
                if self.library.defines(key) { self.call(key, &goal) } else { self.goal_in(module, goal) }
            }
            _ => self.goal_in(module, goal),
        }
    }

    /// What a call names, unless that is surely the system's or nothing.
    pub fn own_predicate(&self, name: Atom, arity: u32) -> Option<PredKey> {
        let written = PredKey { module: self.module, name, arity };
        self.program.resolve_own(self.module, name, arity).or_else(|| self.program.stand_in(written).map(|_| written))
    }

    fn named(&mut self, goal: Located, name: Atom, arity: u32) -> Goal {
        let own = self.own_predicate(name, arity);
        if own.is_none()
            && let Some(lowered) = self.inlined(&goal, name, arity)
        {
            return lowered;
        }
        let system = PredKey { module: Atom::SYSTEM, name, arity };
        let key = own.or_else(|| self.program.sees(self.library, system).then_some(system)).unwrap_or_else(|| {
            let key = PredKey { module: if self.module == Atom::SYSTEM { Atom::USER } else { self.module }, ..system };
            self.problems.push(Problem::Undefined { key, context: self.module, span: goal.span });
            key
        });
        self.call(key, &goal)
    }

    /// A copy of a library predicate has the program's closure under another module.
    pub fn author(&self) -> Author {
        if self.is_library && self.module == Atom::SYSTEM { Author::Library } else { Author::Program }
    }

    pub fn call(&mut self, pred: PredKey, goal: &Located) -> Goal {
        let args = self.arguments(pred, goal);
        self.note_seen(&goal.term);
        Goal::Call { pred, args, span: goal.span, author: self.author() }
    }

    fn call_at_run_time(&mut self, closure: Located, extra: Vec<Located>) -> Goal {
        let mut args = vec![self.qualify(closure.term, extra.len(), Atom::SYSTEM)];
        args.extend(extra.into_iter().map(|arg| arg.term));
        args.iter().for_each(|arg| self.note_seen(arg));
        let pred = PredKey { module: Atom::SYSTEM, name: Atom::CALL, arity: args.len() as u32 };
        Goal::Call { pred, args, span: closure.span, author: self.author() }
    }

    /// The system's meta-predicates that need no call.
    fn inlined(&mut self, goal: &Located, name: Atom, arity: u32) -> Option<Goal> {
        Some(match (name.name(), arity) {
            ("$", 0) => Goal::Cut,
            ("not", 1) => negation(self.argument(goal.arg(0))),
            ("once", 1) => Goal::If(Box::new([self.argument(goal.arg(0)), Goal::TRUE, Goal::Fail])),
            ("ignore", 1) => Goal::If(Box::new([self.argument(goal.arg(0)), Goal::TRUE, Goal::TRUE])),
            ("forall", 2) => negation(all([opaque(self.argument(goal.arg(0))), negation(self.argument(goal.arg(1)))])),
            ("catch", 3) => {
                let (attempt, catcher) = (Box::new(self.argument(goal.arg(0))), goal.arg(1).term);
                self.note_seen(&catcher);
                Goal::Catch { goal: attempt, catcher, recovery: Box::new(self.argument(goal.arg(2))) }
            }
            ("findall", 3) => self.findall(self.expansion(goal), goal.arg(0).term, goal.arg(1), goal.arg(2).term),
            ("bagof", 3) => self.bagof(self.expansion(goal), goal.arg(0).term, goal.arg(1), goal.arg(2).term)?,
            ("setof", 3) => self.setof(self.expansion(goal), goal.arg(0).term, goal.arg(1), goal.arg(2).term)?,
            ("aggregate_all", 3) => {
                self.aggregate_all(self.expansion(goal), goal.arg(0).term, goal.arg(1), goal.arg(2).term)?
            }
            ("reachable", 2) | ("best_plan", 3 | 4) | ("$best_plan", 7) => self.search(goal, name, arity)?,
            // The library is Prolog, and its interpreter needs these two to be last calls.
            ("$assume", 2) if name.is_internal() => self.assume(goal.arg(0), goal.arg(1)),
            ("$after", 2) if name.is_internal() => self.delayed(goal.arg(1), goal.arg(0)),
            ("call", 1..) => self.closure_call(goal.arg(0), goal.args().skip(1).collect()),
            _ => return None,
        })
    }

    /// A goal given as an argument. A number in it is an error of the call, raised before any of it runs.
    pub fn argument(&mut self, goal: Located) -> Goal {
        let runnable = self.called_parts(&goal).iter().all(|part| part.is_variable() || part.functor().is_some());
        if runnable { self.goal(goal) } else { self.call_at_run_time(goal, Vec::new()) }
    }

    pub fn closure_call(&mut self, closure: Located, extra: Vec<Located>) -> Goal {
        let (module, inner) = closure.clone().unqualified(self.module);
        // A variable among control constructs is left to run time too: bound to `!`, it would cut the whole call.
        let known = |goal: &Located| self.called_parts(goal).iter().all(|part| part.functor().is_some());
        // So is a connective that a Prolog clause puts together, since only the running program knows what it means.
        let is_foreign = |goal: &Located| {
            !extra.is_empty()
                && self.language != Language::Tllp
                && goal.construct().is_some_and(Construct::is_connective)
        };
        let goal = inner.extended(extra.iter().cloned());
        match goal.filter(|goal| !inner.is(Atom::COLON, 2) && known(goal) && !is_foreign(goal)) {
            Some(goal) => opaque(self.goal_in(module, goal)),
            None => self.call_at_run_time(closure, extra),
        }
    }

    /// The goals that are left when the constructs which a cut passes through are taken away.
    fn called_parts(&self, goal: &Located) -> Vec<Located> {
        let (mut called, mut pending) = (Vec::new(), vec![goal.clone()]);
        while let Some(part) = pending.pop() {
            match self.construct_of(&part).filter(|construct| construct.passes_cut()).zip(part.functor()) {
                Some((construct, (_, arity))) => pending.extend(construct.goals(arity).map(|index| part.arg(index))),
                None if self.is_quantified(&part) => pending.push(part.arg(0).arg(1)),
                None => called.push(part),
            }
        }
        called
    }

    pub fn temporary(&mut self) -> Term {
        self.temporaries.push(Var(self.var_count));
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    fn delayed(&mut self, goal: Located, ticks: Located) -> Goal {
        let mut goals = Vec::new();
        let ticks = self.checked_delay(ticks.term, ticks.span, &mut goals);
        goals.push(Goal::Next { ticks, goal: Box::new(self.goal(goal)) });
        all(goals)
    }

    /// What stands for the expression's value once the `goals` have run.
    fn checked_delay(&mut self, expression: Term, span: Span, goals: &mut Vec<Goal>) -> Term {
        let mut value = expression.clone();
        if !matches!(expression, Term::Int(0..)) {
            value = self.temporary();
            goals.push(Goal::system_at(span, "is", vec![value.clone(), expression]));
        }
        goals.push(Goal::system_at(span, "$must_be_delay", vec![value.clone()]));
        value
    }

    fn assume(&mut self, formula: Located, goal: Located) -> Goal {
        let span = formula.span;
        let parsed = Formula::parse(formula.clone(), self.module, &mut self.var_count, &|module| {
            self.program.has_delays(module)
        });
        if parsed.errors.is_empty() && parsed.quantified.iter().all(|var| self.is_fresh(*var)) {
            let mut goals = Vec::new();
            let resources = self.resources(parsed, &mut goals);
            goals.push(Goal::Assume { resources, goal: Box::new(self.goal(goal)), span });
            return all(goals);
        }
        let written_out = parsed.errors.into_iter().filter(|error| error.fault != FormulaFault::Unbound);
        self.problems.extend(written_out.map(Problem::IllFormed));
        self.note_seen(&formula.term);
        Goal::AssumeBuilt { formula: formula.term, module: self.module, goal: Box::new(self.goal(goal)), span }
    }

    /// The `goals` get what evaluates the delays.
    fn resources(&mut self, formula: Formula, goals: &mut Vec<Goal>) -> Vec<Resource> {
        let mut delays: Vec<Term> = Vec::new();
        for Delay { ticks, outer } in formula.delays {
            let mut total = self.checked_delay(ticks.term, ticks.span, goals);
            if let Some(outer) = outer {
                total = self.checked_delay(
                    Term::compound(Atom::PLUS, vec![delays[outer].clone(), total]),
                    ticks.span,
                    goals,
                );
            }
            delays.push(total);
        }
        let lower = |WrittenResource { when, delay, rules }| Resource {
            when,
            delay: delay.map(|delay| delays[delay].clone()),
            rules: rules.iter().enumerate().filter_map(|(index, rule)| self.rule(rule, index > 0)).collect(),
        };
        formula.resources.into_iter().map(lower).collect()
    }

    fn rule(&mut self, written: &WrittenRule, shares_locals: bool) -> Option<Rule> {
        let written = if shares_locals { written.renamed(&mut self.var_count) } else { written.clone() };
        let (name, args) = written.head.term.callable()?;
        // Each use of the rule needs temporaries of its own.
        let outer = std::mem::replace(&mut self.temporaries, written.locals);
        args.iter().for_each(|arg| self.note_seen(arg));
        self.freshness.iter_mut().for_each(|own| own.rules += 1);
        let body = all(written.body.into_iter().map(|(module, goal)| self.goal_in(module, goal)));
        self.freshness.iter_mut().for_each(|own| own.rules -= 1);
        let locals = std::mem::replace(&mut self.temporaries, outer);
        let pred = self.program.resource_key(written.module, name, args.len() as u32);
        Some(Rule { pred, args: args.to_vec(), locals, body, span: written.head.span })
    }
}

/// Whether both arguments are goals and a cut in them may reach the clause.
pub fn is_control(goal: &Located) -> bool {
    goal.construct().is_some_and(Construct::joins_goals)
}

pub(super) fn control_leaves(goal: &Located) -> Vec<Located> {
    goal.leaves(is_control)
}

pub(super) fn all(goals: impl IntoIterator<Item = Goal>) -> Goal {
    let mut flat = Vec::new();
    for goal in goals {
        match goal {
            Goal::And(inner) => flat.extend(inner),
            _ => flat.push(goal),
        }
    }
    if flat.len() == 1 { flat.swap_remove(0) } else { Goal::And(flat) }
}

fn any_reversed(mut goals: Vec<Goal>) -> Goal {
    goals.reverse();
    if goals.len() > 1 { Goal::Or(goals) } else { goals.pop().unwrap_or(Goal::Fail) }
}

fn negation(goal: Goal) -> Goal {
    Goal::If(Box::new([goal, Goal::Fail, Goal::TRUE]))
}

pub(super) fn opaque(goal: Goal) -> Goal {
    // A single call holds no cut to confine.
    if matches!(goal, Goal::Call { .. }) { goal } else { Goal::Opaque(Box::new(goal)) }
}
