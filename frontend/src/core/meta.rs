//! Meta-arguments. At run time a goal without a module belongs to `user`, so others are given theirs here.

use super::lower::{Lowering, Problem, is_control};
use super::{MetaArg, PredKey, dcg};
use crate::located::Located;
use crate::{Atom, Connectives, Span, Term, Var};

impl Lowering<'_> {
    /// Whether the module's predicates get goals of `user` without a prefix. Programs for SWI-Prolog match on it.
    fn takes_plain_goals(&self, module: Atom) -> bool {
        module == Atom::SYSTEM || module == Atom::USER && !self.program.dialect.is_swi()
    }

    /// Qualifying these again would make a recursive meta-predicate pile up one prefix for each call.
    pub fn note_meta_arguments(&mut self, head: &Term) {
        if !self.takes_plain_goals(self.module)
            && let Some((name, args)) = head.callable()
            && let Some(meta) =
                self.program.meta(self.library, PredKey { module: self.module, name, arity: args.len() as u32 })
        {
            let meta_arguments = args.iter().zip(meta).filter(|(_, kind)| **kind != MetaArg::Plain);
            self.qualified_by_caller.extend(meta_arguments.filter_map(|(arg, _)| match arg {
                Term::Var(var) => Some(*var),
                _ => None,
            }));
        }
    }

    /// The arguments of a call of `callee`.
    pub fn arguments(&mut self, callee: PredKey, goal: &Located) -> Vec<Term> {
        let Some(meta) = self.program.meta(self.library, callee) else {
            return goal.term.callable().map_or_else(Vec::new, |(_, args)| args.to_vec());
        };
        let prepare = |(arg, &kind): (Located, &MetaArg)| {
            if self.checking {
                self.check_meta_argument(arg.clone(), kind);
            }
            match kind {
                MetaArg::Plain => arg.term,
                _ => self.qualify(arg.term, kind.extra_arguments(), callee.module),
            }
        };
        goal.args().zip(meta).map(prepare).collect()
    }

    /// Gives a meta-argument the current module, unless a predicate of `callee_module` would understand it without.
    pub fn qualify(&self, argument: Term, extra_arguments: usize, callee_module: Atom) -> Term {
        let argument = Located::new(argument, Span::default());
        let understood = match argument.term {
            _ if self.module == Atom::USER && self.takes_plain_goals(callee_module) => true,
            Term::Var(var) => self.module == Atom::SYSTEM || self.qualified_by_caller.contains(&var),
            _ => argument.is(Atom::COLON, 2),
        };
        match self.module {
            _ if understood => argument.term,
            Atom::SYSTEM => with_module(Atom::SYSTEM, self.keep_callers_goals(argument, extra_arguments, 0).term),
            module => with_module(module, argument.term),
        }
    }

    /// A goal variable in library text comes from the caller, so it must not fall under a `system:` around it.
    fn keep_callers_goals(&self, goal: Located, extra_arguments: usize, depth: u32) -> Located {
        /// Deeper than any goal that the library writes.
        const DEEPEST: u32 = 100;
        let Some((name, arity)) = goal.functor().filter(|_| !goal.term.is_ground() && depth < DEEPEST) else {
            return if goal.is_variable() { Located::new(with_module(Atom::USER, goal.term), goal.span) } else { goal };
        };
        let key = PredKey { module: Atom::SYSTEM, name, arity: (arity + extra_arguments) as u32 };
        let kind_of = |index: usize| match (name, index) {
            _ if is_control(&goal) => Some(MetaArg::Goal(0)),
            (Atom::NOT | Atom::CALL, 0) => Some(MetaArg::Goal((key.arity - 1) as u8)),
            (Atom::CARET, 1) => Some(MetaArg::Goal(0)),
            _ => self.library.meta(key).map(|meta| meta[index]).filter(|kind| *kind != MetaArg::Plain),
        };
        let args = goal.args().enumerate().map(|(index, arg)| match kind_of(index) {
            Some(kind) => self.keep_callers_goals(arg, kind.extra_arguments(), depth + 1),
            None => arg,
        });
        Located::compound(name, args, goal.span)
    }

    /// Looks for undefined predicates in a goal that will be called at run time.
    fn check_meta_argument(&mut self, argument: Located, kind: MetaArg) {
        let (mut module, mut closure) = argument.unqualified(self.module);
        while kind == MetaArg::Existential && closure.is(Atom::CARET, 2) {
            (module, closure) = closure.arg(1).unqualified(module);
        }
        let any = Term::Var(Var(0));
        let goal = match kind {
            MetaArg::Plain | MetaArg::Qualified => None,
            _ if closure.is_variable() || closure.is(Atom::COLON, 2) => None,
            MetaArg::Grammar => {
                let connectives =
                    if self.program.has_tllp { self.program.connectives(module) } else { Connectives::NONE };
                dcg::translate_body(closure, any.clone(), any, &mut self.var_count, connectives).ok()
            }
            _ => closure.extended(vec![Located::new(any, closure.span); kind.extra_arguments()]),
        };
        let Some(goal) = goal else { return };
        let known = self.problems.len();
        self.goal_in(module, goal);
        // Whether the goal is ever run is up to the callee, so its other faults wait until then.
        let found = self.problems.split_off(known);
        self.problems.extend(found.into_iter().filter(|problem| matches!(problem, Problem::Undefined { .. })));
    }
}

fn with_module(module: Atom, term: Term) -> Term {
    Term::compound(Atom::COLON, vec![Term::Atom(module), term])
}
