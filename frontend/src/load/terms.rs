//! The way of one term: from the text, through conditions and expansion, to a clause or a directive.

use super::agenda::{Loader, Outcome, Step, Task, Then};
use super::conditions::{Conditional, settle};
use super::directives::plan;
use super::expansion::{Answer, BodyExpansion, Hook, Progress, Purpose, Question, outside_system};
use super::fault::Fault;
use super::search::{is_alias, named_library};
use super::target::{Declared, Fit, Read, SourceTerm, Stage, Target, Unit};
use crate::core::clause::{self, SplitClause};
use crate::core::{Language, PredKey, declarations, single_sided};
use crate::located::Located;
use crate::{Atom, Connectives, Diagnostic, Span, Term, atom};

/// What the loader takes a term for, going by its name and arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The loader does not look at its arguments.
    Fact,
    Rule,
    /// A directive, a grammar rule, a list, a term with a module, or the end of the file.
    Other,
}

impl Shape {
    pub fn of(name: Atom, arity: usize) -> Shape {
        match (name, arity) {
            (Atom::NECK, 2) => Shape::Rule,
            (Atom::NIL | Atom::END_OF_FILE, 0) | (Atom::NECK, 1) | (Atom::DOT | Atom::COLON, 2) => Shape::Other,
            (_, 1) if name == atom!("?-") => Shape::Other,
            (_, 2) if name == atom!("-->") || tllp_syntax::single_sided::is_neck(name) => Shape::Other,
            _ => Shape::Fact,
        }
    }

    /// Whether the loader would add a term with this name and arity as a clause, just as it stands.
    pub fn is_final(name: Atom, arity: usize, unit: &Unit, target: &mut impl Target) -> bool {
        let needs_no_look_inside = match Shape::of(name, arity) {
            Shape::Fact => true,
            Shape::Rule => unit.language != Language::Tllp && Hook::Goal.seen_in(unit.module, target).is_empty(),
            Shape::Other => false,
        };
        needs_no_look_inside && Hook::Term.takers(Some((name, arity)), unit.module, Fit::Any, target).is_empty()
    }
}

fn split<T: Target>(
    term: Located,
    unit: &Unit,
    var_count: &mut u32,
    target: &mut T,
) -> Result<SplitClause, Diagnostic> {
    let (module, mut term) = term.unqualified(unit.module);
    if unit.language == Language::Prolog && single_sided::has_rule_form(&term) && target.is_rule(&term) {
        term = single_sided::marked(&term);
    }
    if unit.language != Language::Tllp || !term.is(atom!("-->"), 2) {
        return clause::split(term, module, var_count);
    }
    let rule = SourceTerm { module, ..unit.source_term(term, *var_count) };
    let defines = |name, arity| target.resolve_own(PredKey { module, name, arity: arity as u32 }).is_some();
    let mut read_with = |connectives| {
        clause::split_with(rule.term.clone(), module, var_count, connectives).map(|clause| (clause, connectives))
    };
    let (clause, connectives) = read_with(Connectives::of_program(defines)).or_else(|error| match T::STAGE {
        // What looks like a faulty connective may be a non-terminal that is defined further on.
        Stage::Compiling => read_with(Connectives::PREFIXES).map_err(|_| error),
        Stage::Running => Err(error),
    })?;
    target.note_grammar_rule(clause.key, rule, connectives);
    Ok(clause)
}

impl Loader {
    pub(super) fn read<T: Target>(&mut self, target: &mut T) -> Outcome<T::Error> {
        let (unit, skipping) = (*self.unit(), self.text().conditions.skipping());
        let (term, var_count) = match target.read(&unit, skipping)? {
            Read::Term(term, var_count) => (term, var_count),
            Read::Handled => {
                self.tasks.push(Task::Read);
                return Ok(Some(Step::Pause));
            }
            Read::End(span) => {
                self.end_text(span, target);
                return Ok(None);
            }
        };
        self.schedule([Task::EndOfTerm(term.span), Task::Read]);
        if !skipping && target.takes_test_directive(&term, var_count, self.unit()) {
            return Ok(None);
        }
        let defines =
            |name, arity| target.resolve_own(PredKey { module: unit.module, name, arity: arity as u32 }).is_some();
        match Conditional::of(&term).or_else(|| Conditional::around_tests(&term, defines)) {
            Some(directive) => match self.text().conditions.follow(directive).map_err(Fault::from)? {
                Some(condition) => return Ok(self.decide(unit.source_term(condition, var_count), target)),
                None => return Ok(None),
            },
            None if skipping => {}
            None => self.offer(unit.source_term(term, var_count), Fit::Any, target),
        }
        Ok(None)
    }

    /// Lets `term_expansion/2` add clauses at the start of a file.
    pub(super) fn begin_text(&mut self, span: Span, target: &mut impl Target) {
        let start = self.unit().source_term(Located::new(Term::Atom(atom!("begin_of_file")), span), 0);
        self.tasks.push(Task::EndOfTerm(span));
        self.offer(start, Fit::Any, target);
    }

    /// Lets `term_expansion/2` add clauses at the end of a file.
    fn end_text<T: Target>(&mut self, span: Span, target: &mut T) {
        self.text().conditions.unclosed().for_each(|error| target.report(error));
        if !self.text().is_included {
            // A running program's catch-all clause sees only the terms that the file has.
            let least = if T::STAGE == Stage::Running && !target.dialect().is_swi() { Fit::Named } else { Fit::Any };
            let end = self.unit().source_term(Located::new(Term::Atom(Atom::END_OF_FILE), span), 0);
            self.tasks.push(Task::EndOfTerm(span));
            self.offer(end, least, target);
        }
    }

    /// Answers questions about what can be or has been loaded, which only the loader can, and asks the rest.
    fn decide<T: Target>(&mut self, condition: SourceTerm, target: &mut T) -> Option<Step> {
        let module = condition.module;
        let mut known = |goal: &Located| match (goal.functor().map(|(name, arity)| (name.name(), arity))?, T::STAGE) {
            (("exists_source", 1), _) if is_alias(&goal.arg(0)) && target.runs_directives() => None,
            (("exists_source", 1), stage) => {
                let own = PredKey { module, name: atom!("exists_source"), arity: 1 };
                let library = named_library(&goal.arg(0));
                (stage == Stage::Compiling || target.resolve_own(own).is_none())
                    .then(|| library.is_ok_and(|name| name.is_some() || self.find(&goal.arg(0), target).is_ok()))
            }
            (("current_predicate", 1), _) if !target.runs_directives() => {
                Some(target.argument_kinds(declarations::indicator(goal.arg(0), module).ok()?).is_some())
            }
            _ => None,
        };
        match settle(condition.term.clone(), 0, &mut known) {
            (_, Some(true)) => self.text().conditions.accept(),
            (_, Some(false)) => {}
            (goal, None) => {
                self.tasks.push(Task::Decide);
                return Some(Step::Ask(Question { purpose: Purpose::Condition, goal: condition.with(goal) }));
            }
        }
        None
    }

    fn offer(&mut self, term: SourceTerm, least: Fit, target: &mut impl Target) {
        let hooks = Hook::Term.takers(term.term.functor(), term.module, least, target);
        self.tasks.push(Task::OfferTerm(term, hooks));
    }

    /// Asks one hook after the other, until one succeeds. In the `swi` dialect, later modules' hooks get its result.
    pub(super) fn ask_hooks(
        &mut self,
        term: SourceTerm,
        mut hooks: Vec<PredKey>,
        last: Option<Answer>,
        target: &mut impl Target,
    ) -> Option<Step> {
        let asked = hooks.pop_if(|_| last.is_some());
        if let Some(Answer::Terms(terms)) = last {
            let passes_on = target.dialect().is_swi();
            let offer = |(item, var_count)| {
                let item = SourceTerm { term: Located::new(item, term.term.span), var_count, ..term };
                let mut later = Vec::new();
                if passes_on {
                    later = Hook::Term.takers(item.term.functor(), item.module, Fit::Any, target);
                    later.retain(|hook| Some(Hook::rank(*hook)) > asked.map(Hook::rank));
                }
                [Task::Pause, Task::OfferTerm(item, later)]
            };
            self.schedule(terms.into_iter().flat_map(offer));
            // Nothing is left of the term that they replace.
            self.tasks.pop_if(|first| matches!(first, Task::Pause));
        } else if let Some(&hook) = hooks.last() {
            let question = Hook::Term.question(hook, term.clone());
            self.tasks.push(Task::OfferTerm(term, hooks));
            return Some(Step::Ask(question));
        } else {
            self.tasks.push(Task::Add(term.term, term.var_count));
        }
        None
    }

    pub(super) fn add<T: Target>(&mut self, term: Located, mut var_count: u32, target: &mut T) -> Result<(), Fault> {
        let (unit, is_swi) = (*self.unit(), target.dialect().is_swi());
        if let Some(goal) = clause::directive_goal(&term) {
            let goal = unit.source_term(goal, var_count);
            match T::STAGE {
                // The compiler must see a declaration as it is written, while here a hook may make one.
                Stage::Running => self.expand(goal, Then::Plan, target),
                Stage::Compiling => self.plan(goal, target),
            }
        } else if target.runs_directives()
            && let (items, end) = term.list_items()
            && end.is(Atom::NIL, 0)
        {
            // `expand_term/2` cannot tell a list that was read from the list that a hook gives.
            self.schedule(items.into_iter().flat_map(|item| [Task::Pause, Task::Add(item, var_count)]));
        } else if !(term.is(Atom::END_OF_FILE, 0) || is_swi && term.is(atom!("begin_of_file"), 0)) {
            let span = term.span;
            let mut clause = split(term, &unit, &mut var_count, target).map_err(Fault::lost_text)?;
            if is_swi {
                clause.key = outside_system(clause.key);
                clause.body = clause::without_bars(clause.body);
                clause.module = if clause.module == Atom::SYSTEM { unit.module } else { clause.module };
            }
            let body = SourceTerm { module: clause.module, ..unit.source_term(clause.body.clone(), var_count) };
            self.expand(body, Then::AddClause(clause, span), target);
        }
        Ok(())
    }

    fn plan(&mut self, directive: SourceTerm, target: &mut impl Target) {
        let mut parts = plan(&directive.term, self.unit(), target);
        parts.reverse();
        self.tasks.push(Task::Directive(parts, directive.var_count));
    }

    pub(super) fn expand(&mut self, goal: SourceTerm, then: Then, target: &mut impl Target) {
        self.tasks.push(Task::ExpandGoals(Box::new(BodyExpansion::new(goal, target)), then));
    }

    pub(super) fn go_on_expanding<T: Target>(
        &mut self,
        mut expansion: Box<BodyExpansion>,
        then: Then,
        answer: Option<Answer>,
        target: &mut T,
    ) -> Outcome<T::Error> {
        let goal = match expansion.advance(answer, target)? {
            Progress::Expanded(goal) => goal,
            Progress::Ask(question) => {
                self.tasks.push(Task::ExpandGoals(expansion, then));
                return Ok(Some(Step::Ask(question)));
            }
        };
        match then {
            Then::AddClause(clause, span) => {
                target.add_clause(SplitClause { body: goal.term, ..clause }, goal.var_count, span, self.unit())?;
            }
            Then::Plan => self.plan(goal, target),
            Then::Run => return Ok(Some(self.run(goal, Purpose::Directive))),
            Then::Defer(moment) => {
                let span = goal.term.span;
                target.declare(Declared::Initialization(goal, moment), span)?;
            }
            Then::Give => return Ok(Some(Step::Done(Some(goal)))),
        }
        Ok(None)
    }

    pub(super) fn run(&mut self, goal: SourceTerm, purpose: Purpose) -> Step {
        self.tasks.push(Task::Ran(purpose, goal.term.span));
        Step::Ask(Question { purpose, goal })
    }
}
