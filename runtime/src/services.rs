//! The instructions that native code and the emulator both hand to the runtime. Each answers with a status.

use crate::abi::{SCRATCH, status};
use crate::builtins::terms::argument_at;
use crate::builtins::{Builtin, Deterministic, MAX_ARITY, expect};
use crate::memory::Addr;
use crate::predicates::PredId;
use crate::{Error, Machine, Result, Word};
use tllp_frontend::Atom;
use tllp_wamir::ir::{Outcomes, Service};

impl Machine {
    /// Throws the error, if there is one, in the name of the built-in that raised it.
    #[inline(always)]
    pub(crate) fn status(&mut self, outcome: Result<bool>, raiser: Option<(&str, usize)>) -> u64 {
        match outcome {
            Ok(succeeded) => succeeded.into(),
            Err(error) => {
                self.throw(error, raiser.map(|(name, arity)| (Atom::new(name), arity)));
                status::THREW
            }
        }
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

    /// The services for resources raise no error, and run too often for the others' prologue.
    #[inline(always)]
    pub(crate) fn run_service(&mut self, service: Service) -> u64 {
        let scratch = self.x(SCRATCH);
        let (first, second) = (scratch.get(), (scratch + 1).get());
        let pred = PredId(first.int_value() as usize);
        let result = match service {
            Service::Pickup => self.pick_up(pred, second, scratch + 2).map(|(entry, cursor)| {
                (scratch + 1).set(cursor);
                entry
            }),
            Service::Consume => self.use_resource(first, scratch + 1),
            Service::HashKeys => self.hash_of_keys(self.resource_set(pred), scratch + 2, second.int_value() as u32),
            Service::MakeTerm => return self.make_term(first, second),
            Service::Table | Service::Duplicate => return self.run_rare_service(service, scratch),
        };
        result.map(|word| scratch.set(word)).is_some().into()
    }

    #[inline(never)]
    fn make_term(&mut self, name: Word, arity: Word) -> u64 {
        let made = self.most_general_term(name.deref(), arity.deref()).map(|term| self.x(SCRATCH).set(term));
        self.status(made.map(|()| true), Some(("functor", 3)))
    }

    #[inline(never)]
    fn run_rare_service(&mut self, service: Service, scratch: Addr) -> u64 {
        let outcome = match service {
            Service::Table => self.run_table_op(scratch),
            _ => self.duplicate_term(scratch.get()).map(|copy| scratch.set(copy)).map(|()| true),
        };
        self.status(outcome, None)
    }

    /// `<`, `=` or `>`.
    #[inline]
    pub(crate) fn order_symbol(&self, left: Word, right: Word) -> Word {
        [Atom::LESS, Atom::EQUAL, Atom::GREATER][(crate::order::compare(self, left, right) as isize + 1) as usize]
            .into()
    }

    /// `functor/3` on an unbound term.
    #[inline]
    pub(crate) fn most_general_term(&mut self, name: Word, arity: Word) -> Result<Word> {
        if name.is_var() || arity.is_var() {
            return Err(Error::instantiation());
        }
        if name.is_compound() {
            return Err(Error::wrong_type("atomic", name));
        }
        let count = expect::count(arity)?;
        if count == 0 {
            return Ok(name);
        }
        let (term, first) = self.allocate_compound(expect::atom(name)?, count)?;
        (0..count).for_each(|index| (first + index).set(Word::reference(first + index)));
        Ok(term)
    }

    /// What `arg/3` does when the position is not a small integer at least 0, or the term is not compound.
    #[cold]
    pub(crate) fn reject_arg(&mut self, index: Word, term: Word) -> u64 {
        let outcome = argument_at(index, term).map(|_| false);
        self.status(outcome, Some(("arg", 3)))
    }

    #[inline]
    pub(crate) fn evaluate_or_throw(&mut self, code: Addr) -> Option<Word> {
        self.evaluate_code(code).map_err(|error| self.status(Err(error), Some(("is", 2)))).ok()
    }

    #[inline]
    pub(crate) fn compare_or_throw(&mut self, code: Addr, outcomes: Outcomes) -> u64 {
        let outcome = self.compare_code(code, outcomes);
        self.status(outcome, Some((["", "<", "=:=", "=<", ">", "=\\=", ">=", ""][usize::from(outcomes.0 & 7)], 2)))
    }
}
