//! The instructions that native code and the emulator both hand to the runtime. Each answers with a status.

use crate::memory::Addr;
use crate::resources::Entry;
use crate::state::builtin::{Control, Deterministic, MAX_ARITY};
use crate::{Args, Arithmetic, Builtin, Error, Machine, Next, PredId, Result, Word, expect, resources};
use tllp_abi::{Outcomes, SCRATCH, Service, status};
use tllp_syntax::Atom;

impl Machine {
    /// Throws the error, if there is one, in the name of the built-in that raised it.
    #[inline(always)]
    pub(crate) fn status(&mut self, outcome: Result<bool>, raiser: Option<(&str, usize)>) -> u64 {
        match outcome {
            Ok(succeeded) => succeeded.into(),
            Err(error) => {
                self.throw_from(error, raiser);
                status::THREW
            }
        }
    }

    #[cold]
    fn throw_from(&mut self, error: Error, builtin: Option<(&str, usize)>) {
        let public = builtin.filter(|(name, _)| !name.starts_with('$'));
        self.throw(error, public.map(|(name, arity)| (Atom::new(name), arity)));
    }

    #[inline(always)]
    pub(crate) fn run_builtin(
        &mut self,
        builtin: &Builtin,
        function: Deterministic,
        arg: impl Fn(usize) -> Word,
    ) -> u64 {
        let mut args = [Word::ZERO; MAX_ARITY];
        let args = &mut args[..builtin.arity as usize];
        args.iter_mut().enumerate().for_each(|(position, word)| *word = arg(position).deref());
        let outcome = function(self, args);
        self.status(outcome, Some((builtin.name, args.len())))
    }

    /// Runs a repeatable built-in on the scratch registers, for code that cannot have a choice point left.
    #[inline(always)]
    pub(crate) fn try_builtin(&mut self, builtin: &Builtin, function: Control) -> u64 {
        let (mut args, scratch, level) = ([Word::ZERO; MAX_ARITY], self.x(SCRATCH), self.b);
        let args = &mut args[..builtin.arity as usize];
        args.iter_mut().enumerate().for_each(|(position, word)| *word = (scratch + position).get().deref());
        let outcome = function(self, args);
        if outcome.is_ok() && self.b != level {
            while self.b != level {
                self.restore_choice();
                self.pop_choice();
            }
            return status::UNDECIDED;
        }
        self.status(outcome.map(|next| matches!(next, Next::Proceed)), Some((builtin.name, args.len())))
    }

    #[inline(always)]
    pub(crate) fn run_service(&mut self, service: Service) -> u64 {
        let scratch = self.x(SCRATCH);
        match service {
            Service::MakeTerm => self.make_term(scratch.get(), (scratch + 1).get()),
            _ => self.run_rare_service(service, scratch),
        }
    }

    #[inline(always)]
    pub(crate) fn run_resource_service(&mut self, service: Service) -> u64 {
        let scratch = self.x(SCRATCH);
        let (first, second) = (scratch.get(), (scratch + 1).get());
        let result = match service {
            Service::Pickup => {
                let found = resources::pick_up(self, PredId(first.int_value() as usize), second, scratch + 2);
                Ok(found.map(|(entry, cursor)| {
                    (scratch + 1).set(cursor);
                    entry
                }))
            }
            Service::Consume => resources::use_resource(self, Entry(first.addr()), scratch + 1),
            Service::Instantiate => resources::instantiate(self, first).map(Some),
            Service::Offer => resources::offer(self, first, second, (scratch + 2).get()).map(Some),
            Service::NextDelay => Ok(resources::next_delay(self)),
            Service::RemoveAll => return resources::remove_all(self, first.deref()).into(),
            Service::Agree => return resources::agree(self, first).into(),
            Service::Absorb => return resources::absorb(self, first, second).into(),
            Service::JoinScopes => return resources::join_scopes(self, scratch).into(),
            Service::CloseScopes => return resources::close_scopes(self).into(),
            Service::State => return self.list_resources(),
            Service::MakeTerm | Service::Table | Service::Duplicate | Service::Wake => {
                unreachable!("these are not for resources")
            }
        };
        self.status(result.map(|result| result.map(|word| scratch.set(word)).is_some()), None)
    }

    #[inline(never)]
    fn list_resources(&mut self) -> u64 {
        let listed = resources::current_resources(self).map(|state| self.x(SCRATCH).set(state));
        self.status(listed.map(|()| true), Some(("current_resources", 1)))
    }

    #[inline(never)]
    fn make_term(&mut self, name: Word, arity: Word) -> u64 {
        let made = most_general_term(self, name.deref(), arity.deref()).map(|term| self.x(SCRATCH).set(term));
        self.status(made.map(|()| true), Some(("functor", 3)))
    }

    #[inline(never)]
    fn run_rare_service(&mut self, service: Service, scratch: Addr) -> u64 {
        let outcome = match service {
            Service::Table => (self.tables().run)(self, scratch.get().int_value() as usize, scratch + 1),
            Service::Wake => self.wake().map(|hooks| hooks.is_some()),
            _ => self.duplicate_term(scratch.get()).map(|copy| scratch.set(copy)).map(|()| true),
        };
        self.status(outcome, None)
    }

    /// `<`, `=` or `>`.
    #[inline]
    pub(crate) fn order_symbol(&self, left: Word, right: Word) -> Word {
        [Atom::LESS, Atom::EQUAL, Atom::GREATER][(self.compare(left, right) as isize + 1) as usize].into()
    }

    /// What `arg/3` does when the position is not a small integer at least 0, or the term is not compound.
    #[cold]
    pub(crate) fn reject_arg(&mut self, index: Word, term: Word) -> u64 {
        let outcome = argument_at(index, term).map(|_| false);
        self.status(outcome, Some(("arg", 3)))
    }

    /// The evaluator, an expression's steps, and its operands, which are in the scratch registers.
    #[inline(always)]
    fn expression_at(&self, code: Addr) -> Result<(Arithmetic, &'static [u64], Args)> {
        let hooks = self.hooks.arithmetic.ok_or_else(|| Error::not_linked("arithmetic"))?;
        let (steps, count) = tllp_abi::expression::sizes(code.read());
        Ok((hooks, (code + 1).words(steps), Args { first: self.x(SCRATCH), count }))
    }

    #[inline]
    pub(crate) fn evaluate_or_throw(&mut self, code: Addr) -> Option<Word> {
        let value =
            self.expression_at(code).and_then(|(hooks, steps, operands)| (hooks.evaluate)(self, steps, operands));
        value.map_err(|error| self.status(Err(error), Some(("is", 2)))).ok()
    }

    #[inline]
    pub(crate) fn compare_or_throw(&mut self, code: Addr, outcomes: Outcomes) -> u64 {
        let outcome = self
            .expression_at(code)
            .and_then(|(hooks, steps, operands)| (hooks.compare)(self, steps, operands, outcomes));
        self.status(outcome, Some((["", "<", "=:=", "=<", ">", "=\\=", ">=", ""][usize::from(outcomes.0 & 7)], 2)))
    }
}

/// `functor/3` on an unbound term. The name and the arity are dereferenced.
#[inline]
pub fn most_general_term(m: &mut Machine, name: Word, arity: Word) -> Result<Word> {
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    }
    if name.is_compound() {
        return Err(Error::wrong_type("atomic", name));
    }
    match expect::count(arity)? {
        0 => Ok(name),
        count => m.fresh_compound(m.dialect().held_name(expect::atom(name)?, count), count),
    }
}

/// What `arg/3` finds, with its errors in the standard's order.
pub fn argument_at(position: Word, term: Word) -> Result<Option<Word>> {
    if term.is_var() {
        return Err(Error::instantiation());
    }
    if position.is_var() {
        return Err(Error::instantiation().with_message("genarg/3 enumerates the positions"));
    }
    expect::integer(position)?;
    let (_, arguments) = term.as_compound().ok_or_else(|| Error::wrong_type("compound", term))?;
    let position = expect::count(position)?;
    Ok((1..=arguments.count).contains(&position).then(|| arguments.get(position - 1)))
}
