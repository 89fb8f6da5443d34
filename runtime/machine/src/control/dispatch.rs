//! Calls of predicates that are looked up at run time, and of goals that are terms.

use crate::flags::{OccursCheck, Unknown};
use crate::memory::Addr;
use crate::state::builtin::{Deterministic, Function};
use crate::state::{Definition, Next};
use crate::{Args, Builtin, Error, Machine, PredId, Predicate, Result, Site, Word, database, gc, names, resources};
use tllp_abi::{MAX_GOAL_ARITY, status};
use tllp_syntax::{Atom, Construct, MetaArg, PredKey, atom, is_quantifier};

/// A longer closure takes the general path, which checks the arity.
const SHORT_CLOSURE: usize = 64;

impl Machine {
    pub(super) fn call_callee(&mut self) -> Result<Next> {
        let pred = PredId(self.callee >> 1);
        if self.callee & 1 == 1 { database::call(self, pred) } else { self.call_pred(pred) }
    }

    /// The code that a value of the `callee` register leads straight to, if any.
    #[inline(always)]
    pub(crate) fn entry_of(&self, callee: usize) -> Option<Site> {
        self.predicates[PredId(callee >> 1)].entry.filter(|_| callee & 1 == 0 && !self.must_check_memory())
    }

    /// The arguments are in the argument registers.
    #[inline]
    pub(crate) fn call_pred(&mut self, pred: PredId) -> Result<Next> {
        let predicate = &self.predicates[pred];
        let (key, definition, entry) = (predicate.key, predicate.definition, predicate.entry);
        let takes_resources = predicate.resources.is_some();
        if self.must_check_memory() {
            gc::check_memory(self, key.arity as usize)?;
        }
        if let Some(entry) = entry {
            return Ok(Next::Jump(entry));
        }
        match definition {
            Definition::Stored if !takes_resources => database::call(self, pred),
            Definition::Static | Definition::Stored => self.compile_on_demand(pred),
            Definition::Builtin(builtin) => Ok(match builtin.function {
                Function::Control(step) => {
                    let next = self.run_step(step, builtin.arity as usize);
                    Next::Jump(self.site_after(next, Some((builtin.name, builtin.arity as usize))))
                }
                Function::Deterministic(function) => {
                    self.call_builtin(builtin, function, Args { first: self.x(0), count: key.arity as usize }).into()
                }
            }),
            Definition::Undefined => self.call_named(key.module, key.name, key.arity as usize),
        }
    }

    /// Compiled code has its own occurs checks.
    #[inline(always)]
    fn call_builtin(&mut self, builtin: &Builtin, function: Deterministic, args: Args) -> bool {
        let mark = (self.occurs_check() != OccursCheck::Off).then(|| self.mark());
        self.run_builtin(builtin, function, |position| (args.first + position).get()) == status::SUCCEEDED
            && mark.is_none_or(|mark| self.passes_occurs_check(mark))
    }

    #[cold]
    fn passes_occurs_check(&mut self, mark: Addr) -> bool {
        let outcome = self.check_bindings(mark);
        self.status(outcome, None) == status::SUCCEEDED
    }

    /// For a predicate that was not compiled with the program.
    #[cold]
    fn compile_on_demand(&mut self, pred: PredId) -> Result<Next> {
        let Predicate { has_clauses, resources, .. } = self.predicates[pred];
        let entry = match self.hooks.library {
            _ if !has_clauses && resources.is_none() => None,
            Some(library) => (library.compile)(self, pred),
            None => return Err(Error::not_linked("the compiler")),
        };
        self.predicates[pred].entry = entry;
        Ok(entry.map_or(Next::Fail, Next::Jump))
    }

    fn call_named(&mut self, module: Atom, name: Atom, arity: usize) -> Result<Next> {
        let Some(pred) = self.resolve_goal(module, name, arity) else {
            if arity == 1 && is_quantifier(name, &self.x(0).get().deref()) && self.has_tllp {
                let goal = self.compound(name, &[self.x(0).get()]);
                return self.interpret(goal, module, self.b);
            }
            return self.unknown_procedure(module, name, arity);
        };
        let home = self.predicates[pred].key.module;
        if home == Atom::SYSTEM
            && module != Atom::SYSTEM
            && matches!(self.predicates[pred].definition, Definition::Static)
        {
            self.note_call(Some(pred));
        }
        // An argument without a module is taken to be the callee's own, or the user's if the callee is the system's.
        let is_understood =
            if home == Atom::SYSTEM { module == Atom::USER } else { module == home && !self.dialect().is_swi() };
        if module != Atom::SYSTEM && !is_understood {
            for (position, kind) in self.meta_spec(pred).unwrap_or_default().into_iter().enumerate() {
                let arg = self.x(position).get().deref();
                if kind != MetaArg::Plain && arg.matching::<2>(Atom::COLON).is_none() {
                    let qualified = self.compound(Atom::COLON, &[Word::atom(module), arg]);
                    self.x(position).set(qualified);
                }
            }
        }
        if name == Atom::CALL {
            // Going round by a site keeps a deep nest of `call/N` off the system's stack.
            self.callee = tllp_abi::callee(pred.0, false);
            return Ok(Next::Jump(self.call_predicate));
        }
        self.call_pred(pred)
    }

    #[cold]
    fn unknown_procedure(&mut self, module: Atom, name: Atom, arity: usize) -> Result<Next> {
        match self.flags.unknown {
            Unknown::Fail => Ok(Next::Fail),
            Unknown::Warning => {
                if let Some(report) = self.hooks.report {
                    report(
                        self,
                        &format!("warning: unknown procedure {}", PredKey { module, name, arity: arity as u32 }),
                    );
                }
                Ok(Next::Fail)
            }
            Unknown::Error => {
                let indicator = self.indicator(name, arity);
                let culprit = match module {
                    Atom::USER | Atom::SYSTEM => indicator,
                    _ if module.is_internal() => indicator,
                    _ => self.compound(Atom::COLON, &[Word::atom(module), indicator]),
                };
                let formal = self.compound(atom!("existence_error"), &[atom!("procedure").into(), culprit]);
                if self.dialect().is_swi() {
                    let message = self.new_var();
                    return Err(Error::ball(self.error_term(formal, None, message)));
                }
                Err(Error::ball(self.compound(Atom::ERROR, &[formal, culprit])))
            }
        }
    }

    /// The predicate of `user` that a short closure names with `extra` more arguments, and the closure's own arguments.
    #[inline(always)]
    fn user_closure(&self, closure: Word, extra: usize) -> Option<(PredId, Args)> {
        let (name, args) =
            closure.as_callable().filter(|(name, args)| *name != Atom::COLON && args.count <= SHORT_CLOSURE)?;
        let key = PredKey { module: Atom::USER, name, arity: (args.count + extra) as u32 };
        let metas = &self.predicates.metas;
        let needs_modules = !metas.is_empty() && self.dialect().is_swi() && metas.contains_key(&key);
        Some((self.predicates.defined(key).filter(|_| !needs_modules)?, args))
    }

    /// The code of a closure that names a compiled predicate of `user`, with the arguments put in place for it.
    #[inline(always)]
    pub(crate) fn enter_closure(&mut self, extra: usize) -> Option<Site> {
        let (pred, args) = self.user_closure(self.x(0).get().deref(), extra)?;
        let entry = self.predicates[pred].entry?;
        if self.must_check_memory() {
            return None;
        }
        self.place_arguments(args, extra);
        Some(entry)
    }

    /// Puts a closure's arguments in front of the `extra` ones, which start at the second register.
    #[inline(always)]
    fn place_arguments(&mut self, args: Args, extra: usize) {
        let (from, to) = (self.x(1), self.x(args.count));
        match args.count {
            0 => (0..extra).for_each(|index| (to + index).set((from + index).get())),
            _ => (0..extra).rev().for_each(|index| (to + index).set((from + index).get())),
        }
        (0..args.count).for_each(|position| self.x(position).set((args.first + position).get()));
    }

    /// `call/N`. The `extra` arguments are in the argument registers, from the second on.
    pub(crate) fn call_goal(&mut self, goal: Word, module: Atom, extra: usize) -> Result<Next> {
        let (module, goal) = names::strip_module(goal, module)?;
        let (name, args) = goal.as_callable().ok_or_else(|| Error::expected("callable", goal))?;
        let arity = args.count + extra;
        if arity > MAX_GOAL_ARITY {
            return Err(Error::representation("max_procedure_arity"));
        }
        self.place_arguments(args, extra);
        self.drop_doubtful_note();
        match self.construct(module, name, arity) {
            Some(Construct::Erase | Construct::Top) => {
                resources::erase(self);
                Ok(Next::Proceed)
            }
            Some(construct) if construct.passes_cut() => {
                let args = Args { first: self.x(0), count: arity };
                let goal = if extra == 0 { goal } else { self.compound(name, &Vec::from_iter(args.iter())) };
                let body = database::convert_body(self, goal, module)?;
                self.interpret(body, module, self.b)
            }
            _ => self.call_named(module, name, arity),
        }
    }

    /// Runs the body of a clause that is data. Its cut goes back to `cut_level`.
    pub(super) fn run_body(&mut self, mut body: Word, mut module: Atom, cut_level: Addr) -> Result<Next> {
        // The leading tests and arithmetic, and a last call, need no interpreter.
        loop {
            if self.has_woken() {
                return self.wake_before(body, module.into(), Word::raw(cut_level));
            }
            (module, body) = names::strip_module(body, module)?;
            let Some([goal, rest]) = body.matching(Atom::COMMA) else { break };
            let Some((name, args)) = goal.as_callable() else { break };
            if goal == Word::atom(Atom::CUT) {
                self.cut(cut_level)?;
            } else if module == Atom::USER
                && let Some(Definition::Builtin(builtin)) = self.resolve_known(name, args.count)
                && let Function::Deterministic(function) = builtin.function
            {
                if !self.call_builtin(builtin, function, args) {
                    return Ok(Next::Fail);
                }
            } else {
                break;
            }
            body = rest;
        }
        match body.as_callable() {
            Some((Atom::TRUE, Args { count: 0, .. })) => Ok(Next::Proceed),
            Some((name, args)) if self.construct(module, name, args.count).is_some_and(Construct::passes_cut) => {
                self.interpret(body, module, cut_level)
            }
            Some((Atom::FORALL | Atom::EXISTS, _)) if self.is_quantified(body, module) => {
                self.interpret(body, module, cut_level)
            }
            _ => {
                // Going round by a site keeps a loop of stored clauses off the system's stack.
                self.callee = tllp_abi::callee(self.prepare_last_call(body, module).0, false);
                Ok(Next::Jump(self.call_predicate))
            }
        }
    }

    /// The predicate that runs a goal which is no control construct, with its arguments put in the registers.
    #[inline(always)]
    fn prepare_last_call(&mut self, goal: Word, module: Atom) -> PredId {
        if !self.is_watched()
            && module == Atom::USER
            && let Some((pred, args)) = self.user_closure(goal, 0)
        {
            self.place_arguments(args, 0);
            return pred;
        }
        self.x(0).set(goal);
        self.x(1).set(Word::atom(module));
        self.goal_caller()
    }

    fn interpret(&mut self, body: Word, module: Atom, cut_level: Addr) -> Result<Next> {
        self.keep_note();
        for (position, word) in [body, Word::atom(module), Word::raw(cut_level)].into_iter().enumerate() {
            self.x(position).set(word);
        }
        let interpreter =
            *self.control.interpreter.get_or_insert_with(|| self.predicates.declare(PredKey::system("$solve", 3)));
        self.call_pred(interpreter)
    }
}
