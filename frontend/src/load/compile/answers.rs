//! Answering the loader's questions. In the default dialect a directive waits for the program's start, and the host runs
//! the other goals.

use super::collector::Collector;
use crate::core::{PredKey, StartupKind, clause};
use crate::load::agenda::{Loader, Mark, Step};
use crate::load::expansion::{Answer, Hook, Purpose, Question};
use crate::load::fault::{Cause, Fault};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::properties::grammar::one_or_many;
use crate::{Atom, Diagnostic, Term, Var};
use rustc_hash::FxHashMap;

impl Collector<'_> {
    /// Sees the job through all its errors, and gives its result if it has one.
    pub(super) fn drive(&mut self, loader: &mut Loader, job: Mark) -> Option<SourceTerm> {
        loop {
            match self.drive_to_fault(loader, job) {
                Ok(result) => return result,
                Err(fault) => self.keep_fault(fault),
            }
        }
    }

    pub(super) fn keep_fault(&mut self, fault: Fault) {
        self.text_was_lost |= fault.loses_text();
        if let Cause::NoSuchLibrary(_, name) = fault.cause {
            self.unknown_libraries.push(name);
        }
        self.diagnostics.push(*fault.diagnostic);
    }

    /// The job may go on after the fault.
    pub(super) fn drive_to_fault(&mut self, loader: &mut Loader, job: Mark) -> Result<Option<SourceTerm>, Fault> {
        let mut answer = None;
        while !self.building.is_void {
            match loader.step(job, answer.take(), self)? {
                Step::Done(result) => return Ok(result),
                Step::Pause => {}
                Step::Ask(question) => {
                    let loses_clause = question.purpose == Purpose::Expansion(Hook::Goal);
                    let answered = self.answer(loader, question);
                    answer = self.check(answered);
                    if answer.is_none() {
                        self.text_was_lost |= loses_clause;
                        self.building.has_forgiven |= self.is_ordered();
                        loader.abandon_term(job, self);
                    }
                }
            }
        }
        Ok(None)
    }

    fn answer(&mut self, loader: &mut Loader, Question { purpose, goal }: Question) -> Result<Answer, Diagnostic> {
        let role = match purpose {
            Purpose::Directive | Purpose::Initialization if self.is_ordered() => {
                return self.run_directive(loader, goal, purpose);
            }
            Purpose::Directive | Purpose::Initialization => {
                self.leave_for_startup(loader, goal, StartupKind::Directive);
                return Ok(Answer::Succeeded);
            }
            Purpose::Condition if self.is_survey => return Ok(Answer::Succeeded),
            _ if self.is_survey => return Ok(Answer::Failed),
            Purpose::Condition => "the condition".into(),
            Purpose::Search => "`file_search_path/2`".into(),
            Purpose::Expansion(hook) => {
                let module = if goal.module.is_internal() { Atom::USER } else { goal.module };
                format!("`{}`", PredKey { module, name: hook.name(), arity: 2 })
            }
        };
        let Some(instance) = self.solve(loader, &goal, purpose, &role)? else { return Ok(Answer::Failed) };
        let mut arguments = instance.args().rev();
        match (purpose, arguments.next(), arguments.next().zip(goal.term.args().nth_back(1))) {
            (Purpose::Condition, ..) => Ok(Answer::Succeeded),
            // The hook's own last argument is not one of the clause's variables.
            (Purpose::Expansion(Hook::Goal), Some(result), Some((left, asked))) => {
                replacement(asked, &left, &result, goal.var_count - 1)
            }
            (_, Some(result), _) => terms_of(result).map(Answer::Terms),
            _ => Ok(Answer::Failed),
        }
    }

    /// Gives the instance of the goal on its first success.
    fn solve(
        &mut self,
        loader: &mut Loader,
        goal: &SourceTerm,
        purpose: Purpose,
        role: &str,
    ) -> Result<Option<Located>, Diagnostic> {
        let instance = match self.is_ordered() {
            true => self.run_hook(loader, goal, purpose),
            false => self.solve_in_context(loader, goal),
        };
        let instance = instance.map_err(|error| {
            Diagnostic::error(goal.term.span, format!("{role} raised an error: {error}"))
                .hint("it runs while the program is compiled, and sees only the clauses above this point")
        })?;
        Ok(instance.map(|instance| Located::new(instance, goal.term.span).unqualified(goal.module).1))
    }
}

/// The items of a list, or else the term, each with variables of its own.
pub(super) fn terms_of(expansion: Located) -> Result<Vec<(Term, u32)>, Diagnostic> {
    let renumber = |item: Located| {
        let mut var_count = 0;
        Ok((adopt(&item, &mut FxHashMap::default(), &mut var_count)?.term, var_count))
    };
    one_or_many(&expansion).into_iter().map(renumber).collect()
}

/// What `goal_expansion/2` makes of the goal, in the clause's own variables, given the goal as it has left it.
fn replacement(goal: Located, left: &Located, result: &Located, mut var_count: u32) -> Result<Answer, Diagnostic> {
    // A variable that the hook left alone keeps its name; one that it bound is bound by a goal instead.
    let mut names = FxHashMap::default();
    let mut bindings = Vec::new();
    for (var, value) in bindings_of(&goal.term, &left.term) {
        if !matches!(value, Term::Var(theirs) if *names.entry(theirs).or_insert(var) == var) {
            bindings.push((var, value));
        }
    }
    let mut goals = Vec::new();
    for (var, value) in bindings {
        let value = adopt(&Located::new(value, goal.span), &mut names, &mut var_count)?;
        goals.push(Located::compound(Atom::EQUAL, [Located::new(Term::Var(var), goal.span), value], goal.span));
    }
    goals.push(adopt(result, &mut names, &mut var_count)?);
    Ok(Answer::Goal { replacement: Located::conjunction(goals, goal.span).term, replaced: goal.term, var_count })
}

/// Renames a term of the host's. Variables that `names` lacks are numbered from `var_count`.
fn adopt(term: &Located, names: &mut FxHashMap<Var, Var>, var_count: &mut u32) -> Result<Located, Diagnostic> {
    clause::check_depth(term)?;
    let mut rename = |theirs| {
        Term::Var(*names.entry(theirs).or_insert_with(|| {
            *var_count += 1;
            Var(*var_count - 1)
        }))
    };
    Ok(Located::new(term.term.substitute(&mut rename), term.span))
}

/// Each occurrence of a variable in `general`, with the subterm that `instance` has in its place.
fn bindings_of(general: &Term, instance: &Term) -> Vec<(Var, Term)> {
    let (mut bindings, mut pending) = (Vec::new(), vec![(general, instance)]);
    while let Some(pair) = pending.pop() {
        match pair {
            (Term::Var(var), value) => bindings.push((*var, value.clone())),
            (Term::Compound(ours), Term::Compound(theirs)) if !pair.0.is_ground() => {
                pending.extend(ours.args.iter().zip(&theirs.args).rev());
            }
            _ => {}
        }
    }
    bindings
}
