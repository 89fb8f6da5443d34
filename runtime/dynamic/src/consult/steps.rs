//! The built-ins with which the library drives the loader.

use super::errors::{Problem, fault_to_error};
use super::state::{Consulting, with_loader};
use tllp_builtins::predicates::clauses::indicated;
use tllp_frontend::core::Language;
use tllp_frontend::load::{Answer, Hook, Loader, Mark, Purpose, Question, SourceTerm, Step, Target};
use tllp_frontend::{Atom, Located, Span, Term, atom};
use tllp_machine::convert::{from_heap, from_heap_with_cycles, to_heap};
use tllp_machine::{Error, Machine, Result, Word, expect};

fn job_term(job: Mark) -> Word {
    Word::int(job.0 as i64)
}

fn job(term: Word) -> Result<Mark> {
    expect::count(term).map(Mark)
}

pub fn begin_load(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut variables = Vec::new();
    let request = Located::new(from_heap(m, args[0], &mut variables)?, Span::default());
    let job = with_loader(m, |loader, _| loader.begin_request(&request, variables.len() as u32));
    Ok(job.is_some_and(|job| m.unify(args[1], job_term(job))))
}

pub fn begin_expansion(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_loader(m, |loader, target| {
        if Hook::Goal.seen_in(Atom::USER, target).is_empty() {
            return Ok(false);
        }
        let term = Located::new(from_heap_with_cycles(target.m, args[0], &mut target.variables)?, Span::default());
        let (variables, var_count) = (target.m.list(&target.variables)?, target.variables.len() as u32);
        let goal = SourceTerm { term, var_count, module: Atom::USER, language: Language::Prolog };
        let job = loader.begin_expansion(goal, target);
        Ok(target.m.unify(args[1], variables) && target.m.unify(args[2], job_term(job)))
    })
}

pub fn end_job(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let job = job(args[0])?;
    with_loader(m, |loader, target| loader.abandon(job, target));
    Ok(true)
}

pub fn declare_multifile(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = indicated(args[0])?;
    with_loader(m, |_, target| target.make_multifile(key)).map(|()| true)
}

/// The answer is `none`, `failed`, `threw(Ball)` or `solved(Purpose, Goal)`, and the step is `ask(Purpose, Goal)`,
/// `pause` or `done(Result)`. The variables of the term in hand go from one step to the next as a list.
pub fn step(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_loader(m, |loader, target| {
        target.m.ensure_room_to_keep(0)?;
        target.variables = expect::list(args[2])?;
        let step = target.advance(loader, job(args[0])?, args[1])?;
        let (variables, notes) = (target.m.list(&target.variables)?, target.m.list(&target.notes)?);
        Ok(args[3..].iter().zip([variables, notes, step]).all(|(arg, value)| target.m.unify(*arg, value)))
    })
}

fn purpose_name(purpose: Purpose) -> Atom {
    match purpose {
        Purpose::Expansion(hook) => hook.name(),
        // Its result is a list of terms too.
        Purpose::Search => Hook::Term.name(),
        Purpose::Directive | Purpose::Initialization | Purpose::Condition => Atom::CALL,
    }
}

impl Consulting<'_> {
    /// A problem with a term of a file is reported, and loading goes on with the next. Any other is the caller's.
    fn advance(&mut self, loader: &mut Loader, job: Mark, answer: Word) -> Result<Word> {
        let ball = match answer.matching(atom!("threw")) {
            Some([ball]) => self.survivable(Error::ball(ball))?,
            None => match self.take_step(loader, job, answer) {
                Ok(step) => return Ok(step),
                Err(Problem::Raised(error)) => self.survivable(error)?,
                Err(Problem::Fault(fault)) => {
                    let Some(span) = loader.abandon_term(job, self) else { return Err(fault_to_error(self.m, fault)) };
                    self.show(&fault.diagnostic, span);
                    return Ok(atom!("pause").into());
                }
            },
        };
        let span = loader.abandon_term(job, self).ok_or_else(|| Error::ball(ball))?;
        self.show_ball(ball, span);
        Ok(atom!("pause").into())
    }

    fn take_step(&mut self, loader: &mut Loader, job: Mark, answer: Word) -> std::result::Result<Word, Problem> {
        let answer = match answer.matching(atom!("solved")) {
            Some([purpose, goal]) => Some(self.solution(purpose, goal)?),
            None => (answer == atom!("failed").into()).then_some(Answer::Failed),
        };
        let step = match loader.step(job, answer, self)? {
            Step::Pause => return Ok(atom!("pause").into()),
            Step::Done(result) => {
                self.review_copies();
                Term::compound(atom!("done"), vec![result.map_or(Term::NIL, |goal| goal.term.term)])
            }
            Step::Ask(Question { purpose, mut goal }) => {
                // Any beyond the goal's own are left from other questions, as a hook's last argument would be.
                let own = goal.var_count - u32::from(purpose.has_result());
                self.variables.truncate(own as usize);
                if matches!(purpose, Purpose::Directive | Purpose::Initialization) {
                    self.review_copies();
                    self.declare_resource_heads(&goal);
                    goal = goal.passing_arguments(|call| self.resolve_own(call).is_some());
                }
                let goal = Term::compound(Atom::COLON, vec![Term::Atom(goal.module), goal.term.term]);
                Term::compound(atom!("ask"), vec![Term::Atom(purpose_name(purpose)), goal])
            }
        };
        Ok(to_heap(self.m, &step, &mut self.variables)?)
    }

    fn solution(&mut self, purpose: Word, goal: Word) -> Result<Answer> {
        let asked = |hook: &Hook| purpose == hook.name().into();
        let Some(hook) = [Hook::Term, Hook::Goal].into_iter().find(asked) else { return Ok(Answer::Succeeded) };
        let malformed = || Error::wrong_type("callable", goal);
        let [_, instance] = goal.matching(Atom::COLON).ok_or_else(malformed)?;
        let expansion = instance.as_compound().and_then(|(_, args)| args.iter().last()).ok_or_else(malformed)?;
        if hook == Hook::Term {
            return self.terms_of(expansion).map(Answer::Terms);
        }
        // It was the hook's last argument.
        self.variables.pop();
        let instance = Located::new(from_heap_with_cycles(self.m, instance, &mut self.variables)?, Span::default());
        let [replaced, replacement] =
            [1, 0].map(|index| instance.args().nth_back(index).map_or(Term::NIL, |it| it.term));
        Ok(Answer::Goal { replaced, replacement, var_count: self.variables.len() as u32 })
    }

    /// The items of a list, or else the term. The loader pauses after the first, so the others must leave the heap.
    fn terms_of(&mut self, expansion: Word) -> Result<Vec<(Term, u32)>> {
        let is_list = expect::skip_list(expansion).1 == Word::NIL;
        let mut terms = Vec::new();
        for item in if is_list { expect::list(expansion)? } else { vec![expansion] } {
            let mut own = Vec::new();
            terms.push(match terms.len() {
                0 => self.take_in_hand(item)?,
                _ => (from_heap(self.m, item, &mut own)?, own.len() as u32),
            });
        }
        Ok(terms)
    }
}
