//! Giving the loader a job, and driving it to its end.

use super::agenda::{Loader, Mark, Outcome, Step, Task, Then};
use super::directives::{Part, Reload, declaration_named};
use super::expansion::{Answer, Purpose};
use super::modules::Import;
use super::target::{File, SourceTerm, Target};
use crate::core::Language;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, atom};

fn plain_import(importer: Atom, language: Language) -> Import {
    Import { importer, language, selection: None, is_reexport: false, span: Span::default() }
}

impl Loader {
    fn mark(&self) -> Mark {
        Mark(self.tasks.len())
    }

    /// The job of loading a file that needs no finding.
    pub fn begin_file(&mut self, file: File, module: Atom) -> Mark {
        let (mark, import) = (self.mark(), plain_import(module, file.language));
        self.tasks.push(Task::Load(file, Reload::Never, import));
        mark
    }

    /// The job that a running goal asks for: `load(Files, Again, Imports)`, `declare(Directive)` or `add(Clauses)`. The
    /// last two need a file that is being loaded.
    pub fn begin_request(&mut self, request: &Located, var_count: u32) -> Option<Mark> {
        let mark = self.mark();
        match request.functor().map(|(name, arity)| (name.name(), arity))? {
            ("load", 3) => {
                let reload = if request.arg(1).is(atom!("true"), 0) { Reload::Always } else { Reload::Never };
                let import = Import { selection: Some(request.arg(2)), ..plain_import(Atom::USER, Language::Prolog) };
                self.request(request.arg(0), reload, import);
            }
            _ if self.units.is_empty() => return None,
            ("declare", 1) => {
                let declaration = declaration_named(&request.arg(0).unqualified(Atom::USER).1)?;
                self.tasks.push(Task::Directive(vec![Part::Declare(declaration, request.arg(0))], var_count));
            }
            ("add", 1) => self.tasks.push(Task::Add(request.arg(0), var_count)),
            _ => return None,
        }
        Some(mark)
    }

    /// Whether the job is busy with a term of a file. If not, a fault is in what the job was given.
    pub fn is_within_term(&self, job: Mark) -> bool {
        self.tasks.iter().skip(job.0).any(|task| matches!(task, Task::EndOfTerm(_)))
    }

    /// The job of applying `goal_expansion/2` to a goal and the goals inside it.
    pub fn begin_expansion(&mut self, goal: SourceTerm, target: &mut impl Target) -> Mark {
        let mark = self.mark();
        self.expand(goal, Then::Give, target);
        mark
    }

    /// Works until there is something to tell. After an error the job may go on from where it is, or after
    /// [`Loader::abandon_term`].
    pub fn step<T: Target>(&mut self, job: Mark, mut answer: Option<Answer>, target: &mut T) -> Result<Step, T::Error> {
        while let Some(task) = self.next_task(job) {
            if let Some(step) = self.perform(task, answer.take(), target)? {
                if matches!(step, Step::Pause) {
                    while self.tasks.len() > job.0 && self.tasks.pop_if(|next| next.only_pauses()).is_some() {}
                }
                return Ok(step);
            }
        }
        Ok(Step::Done(None))
    }

    /// Drops what is left to do for the job's innermost term, and gives that term's place. If there is none, the job is
    /// over, and the error that led here is its caller's.
    pub fn abandon_term(&mut self, job: Mark, target: &mut impl Target) -> Option<Span> {
        while let Some(task) = self.next_task(job) {
            match task {
                Task::EndOfTerm(span) => {
                    self.tasks.push(task);
                    return Some(span);
                }
                Task::CloseText => self.close_text(target),
                Task::EndUnit => {
                    self.unfinished.extend(self.units.last().map(|unit| unit.number));
                    self.end_unit(target);
                }
                _ => {}
            }
        }
        None
    }

    /// Ends the job, and closes its files.
    pub fn abandon(&mut self, job: Mark, target: &mut impl Target) {
        while self.abandon_term(job, target).is_some() {
            self.tasks.pop();
        }
    }

    fn next_task(&mut self, job: Mark) -> Option<Task> {
        if self.tasks.len() > job.0 { self.tasks.pop() } else { None }
    }

    /// Only a task that has asked a question gets an answer.
    fn perform<T: Target>(&mut self, task: Task, answer: Option<Answer>, target: &mut T) -> Outcome<T::Error> {
        let succeeded = matches!(answer, Some(Answer::Succeeded));
        match task {
            Task::Pause | Task::EndOfTerm(_) => return Ok(Some(Step::Pause)),
            Task::Find(name, wanted) => return self.look_for(name, wanted, target),
            Task::FindAmong(name, wanted) => self.look_among(&name, answer, wanted, target)?,
            Task::Load(file, reload, import) => self.load(file, reload, import, Span::default(), target)?,
            Task::Read => return self.read(target),
            Task::CloseText => self.close_text(target),
            Task::EndUnit => self.end_unit(target),
            Task::Import(number, import) => self.import(number, import, target)?,
            Task::Initialize(number) => {
                if let Some(goal) = target.next_initialization(number) {
                    self.schedule([Task::EndOfTerm(goal.term.span), Task::Initialize(number)]);
                    return Ok(Some(self.run(goal, Purpose::Initialization)));
                }
            }
            Task::Decide if succeeded => self.text().conditions.accept(),
            Task::Decide => {}
            Task::OfferTerm(term, hooks) => return Ok(self.ask_hooks(term, hooks, answer, target)),
            Task::Add(term, var_count) => self.add(term, var_count, target)?,
            Task::ExpandGoals(expansion, then) => return self.go_on_expanding(expansion, then, answer, target),
            Task::Directive(mut parts, var_count) => {
                if let Some(part) = parts.pop() {
                    self.tasks.extend((!parts.is_empty()).then_some(Task::Directive(parts, var_count)));
                    return self.carry_out(part, var_count, target);
                }
            }
            Task::Ran(purpose, span) => {
                if !succeeded {
                    let what = if purpose == Purpose::Directive { "directive" } else { "initialization goal" };
                    target.report(Diagnostic::warning(span, format!("the {what} failed")));
                    self.tasks.pop_if(|next| matches!(next, Task::Directive(..)));
                }
                return Ok(Some(Step::Pause));
            }
        }
        Ok(None)
    }
}
