//! Running the sites that are not native code, and entering those that are.
//!
//! A site whose code is `NATIVE` comes from an executable's image, and so does the stub that enters it.

#![allow(unsafe_code, reason = "native code is known only by its address")]

use crate::memory::Addr;
use crate::state::builtin::{MAX_ARITY, Step};
use crate::{Error, Machine, Next, Result, Site, Word, gc, resources};
use tllp_abi::site::code;
use tllp_syntax::Atom;

impl Machine {
    /// Runs from a site until the innermost query has an answer or has none.
    pub(super) fn run_from(&mut self, start: Site) {
        self.limit_direct_code();
        let site = self.run_until_native(start);
        if site != self.control.exit {
            // SAFETY: the module's invariant.
            let enter: extern "C" fn(&mut Machine, Site) =
                unsafe { std::mem::transmute(self.control.stubs.enter as usize) };
            enter(self, site);
        }
    }

    /// Runs until control is bound for native code or the query is over.
    pub(crate) fn run_until_native(&mut self, mut site: Site) -> Site {
        loop {
            site = match site.code() {
                code::NATIVE => return site,
                code::SUCCEEDED if self.has_woken() => {
                    self.cp = site;
                    let next = self.wake_before(Atom::TRUE.into(), Atom::USER.into(), self.level());
                    self.site_after(next, None)
                }
                outcome @ (code::SUCCEEDED | code::EXHAUSTED) => {
                    self.control.has_answer = outcome == code::SUCCEEDED;
                    return self.control.exit;
                }
                code::CALL_PREDICATE => {
                    let next = self.call_callee();
                    self.site_after(next, None)
                }
                // An exception that is on its way to a choice point goes first.
                code::RESUME_BUILTIN if self.heap_limit == Addr::NULL && self.control.pending.is_none() => {
                    self.check_memory_at_alternative()
                }
                code::RESUME_BUILTIN => {
                    let (step, count) = self.take_alternative();
                    let next = self.run_step(step, count);
                    self.site_after(next, None)
                }
                code::BUILT_RULE => {
                    let next = resources::run_built_rule(self);
                    self.site_after(next, None)
                }
                code::RUN_BODY => {
                    let module = self.x(1).get().as_atom().unwrap_or(Atom::USER);
                    let next = self.run_body(self.x(0).get(), module, self.x(2).get().as_raw());
                    self.site_after(next, None)
                }
                code::PASS_ON => {
                    self.restore_choice();
                    self.pop_choice();
                    if let Some(pending) = self.control.pending.take() {
                        self.unwind(pending);
                    }
                    self.alternative_site()
                }
                // The emulator checks when it returns, and not when something else returns to it.
                _ if self.heap_limit == Addr::NULL && site == self.cp => self.check_memory_at(site),
                address => match self.program.emulate {
                    Some(emulate) => emulate(self, Addr(address as usize)),
                    None => unreachable!("whatever makes such a site sets the hook"),
                },
            };
        }
    }

    #[inline(always)]
    pub(super) fn site_after(&mut self, next: Result<Next>, raiser: Option<(&str, usize)>) -> Site {
        match next {
            Ok(Next::Jump(site)) => site,
            Ok(Next::Proceed) => self.cp,
            Ok(Next::Fail) => self.alternative_site(),
            Err(error) => self.site_after_error(error, raiser),
        }
    }

    #[cold]
    fn site_after_error(&mut self, error: Error, raiser: Option<(&str, usize)>) -> Site {
        let line = self.cp.line();
        self.status(Err(error), raiser);
        if raiser.is_some() && line.is_in_library() {
            self.blame(line);
        }
        self.alternative_site()
    }

    /// Checks the memory at an entry or a continuation. Gives that site again, or else the catcher's.
    pub(crate) fn check_memory_at(&mut self, site: Site) -> Site {
        let checked = gc::check_memory(self, site.count() as usize);
        let next = self.site_after(checked.map(|()| Next::Jump(site)), None);
        if next != site {
            self.blame(site.line().plain());
        }
        next
    }

    /// The same for the alternative of the newest choice point.
    #[cold]
    pub(crate) fn check_memory_at_alternative(&mut self) -> Site {
        let checked = gc::check_memory_on_backtracking(self);
        self.site_after(checked.map(|()| Next::Fail), None)
    }

    /// Runs a built-in's function on the first `count` argument registers.
    #[inline(always)]
    pub(super) fn run_step(&mut self, step: Step, count: usize) -> Result<Next> {
        match step {
            Step::Raw(function) => function(self),
            Step::Checked(function) => {
                let (mut args, first) = ([Word::ZERO; MAX_ARITY], self.x(0));
                let args = &mut args[..count];
                args.iter_mut().enumerate().for_each(|(position, word)| *word = (first + position).get().deref());
                function(self, args)
            }
        }
    }
}
