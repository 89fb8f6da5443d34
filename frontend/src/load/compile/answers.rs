//! Answering the loader's questions: a directive waits for the program's start, and the host runs the other goals.

use super::collector::Collector;
use crate::core::{PredKey, StartupKind, clause};
use crate::load::agenda::{Loader, Mark, Step};
use crate::load::expansion::{Answer, Hook, Purpose, Question};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::properties::grammar::one_or_many;
use crate::{Atom, Diagnostic, Term, Var};
use rustc_hash::FxHashMap;

impl Collector<'_> {
    /// Sees the job through all its errors, and gives its result if it has one.
    pub(super) fn drive(&mut self, loader: &mut Loader, job: Mark) -> Option<SourceTerm> {
        let mut answer = None;
        loop {
            match loader.step(job, answer.take(), self) {
                Ok(Step::Done(result)) => return result,
                Ok(Step::Pause) => {}
                Ok(Step::Ask(question)) => {
                    let loses_clause = question.purpose == Purpose::Expansion(Hook::Goal);
                    let answered = self.answer(question);
                    answer = self.check(answered);
                    if answer.is_none() {
                        self.text_was_lost |= loses_clause;
                        loader.abandon_term(job, self);
                    }
                }
                Err(fault) => {
                    self.text_was_lost |= fault.loses_text();
                    self.diagnostics.push(*fault.diagnostic);
                }
            }
        }
    }

    fn answer(&mut self, Question { purpose, goal }: Question) -> Result<Answer, Diagnostic> {
        let hook = match purpose {
            Purpose::Directive | Purpose::Initialization => {
                self.add_written_startup(goal, StartupKind::Directive);
                return Ok(Answer::Succeeded);
            }
            Purpose::Condition => {
                return Ok(if self.solve(&goal, "the condition")?.is_some() {
                    Answer::Succeeded
                } else {
                    Answer::Failed
                });
            }
            Purpose::Expansion(hook) => hook,
        };
        let key = PredKey { module: goal.module, name: hook.name(), arity: 2 };
        match (self.solve(&goal, &format!("`{key}`"))?.filter(|instance| instance.is(key.name, 2)), hook) {
            (None, _) => Ok(Answer::Failed),
            (Some(instance), Hook::Term) => terms_of(instance.arg(1)).map(Answer::Terms),
            // The hook's own second argument is not one of the clause's variables.
            (Some(instance), Hook::Goal) => replacement(goal.term.arg(0), &instance, goal.var_count - 1),
        }
    }

    /// Gives the instance of the goal on its first success.
    fn solve(&mut self, goal: &SourceTerm, role: &str) -> Result<Option<Located>, Diagnostic> {
        let instance = self.host.solve(&self.program, self.library, &goal.qualified()).map_err(|error| {
            Diagnostic::error(goal.term.span, format!("{role} raised an error: {error}"))
                .hint("it runs while the program is compiled, and sees only the clauses above this point")
        })?;
        Ok(instance.map(|instance| Located::new(instance, goal.term.span).unqualified(goal.module).1))
    }
}

/// The items of a list, or else the term, each with variables of its own.
fn terms_of(expansion: Located) -> Result<Vec<(Term, u32)>, Diagnostic> {
    let renumber = |item: Located| {
        let mut var_count = 0;
        Ok((adopt(&item, &mut FxHashMap::default(), &mut var_count)?.term, var_count))
    };
    one_or_many(&expansion).into_iter().map(renumber).collect()
}

/// What the instance of `goal_expansion/2` makes of the goal, in the clause's own variables.
fn replacement(goal: Located, instance: &Located, mut var_count: u32) -> Result<Answer, Diagnostic> {
    // A variable that the hook left alone keeps its name; one that it bound is bound by a goal instead.
    let mut names = FxHashMap::default();
    let mut bindings = Vec::new();
    for (var, value) in bindings_of(&goal.term, &instance.arg(0).term) {
        if !matches!(value, Term::Var(theirs) if *names.entry(theirs).or_insert(var) == var) {
            bindings.push((var, value));
        }
    }
    let mut goals = Vec::new();
    for (var, value) in bindings {
        let value = adopt(&Located::new(value, goal.span), &mut names, &mut var_count)?;
        goals.push(Located::compound(Atom::EQUAL, [Located::new(Term::Var(var), goal.span), value], goal.span));
    }
    goals.push(adopt(&instance.arg(1), &mut names, &mut var_count)?);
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
