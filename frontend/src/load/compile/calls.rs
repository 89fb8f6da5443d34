//! Rewriting the calls that a Prolog clause writes out.

use crate::core::{Library, MetaArg, PredKey, Program};
use crate::located::Located;
use crate::{Atom, Construct};

/// A goal that is nested deeper stays as it is, which bounds the recursion.
const DEEPEST: usize = 2000;

pub struct Calls<'a, F> {
    pub program: &'a Program,
    pub library: &'a Library,
    /// Takes a goal, a closure or a variable, its module, and how many arguments will be added to it.
    pub change: F,
}

impl<F: FnMut(Located, Atom, usize) -> Located> Calls<'_, F> {
    pub fn rewrite(&mut self, body: Located, module: Atom) -> Located {
        self.visit(body, module, 0, 0)
    }

    fn visit(&mut self, goal: Located, module: Atom, extra: usize, depth: usize) -> Located {
        let Some((name, arity)) = goal.functor().filter(|_| depth < DEEPEST) else {
            return if goal.is_variable() { (self.change)(goal, module, extra) } else { goal };
        };
        if goal.is(Atom::COLON, 2) {
            let Some(inner) = goal.arg(0).atom() else { return goal };
            return Located::compound(name, [goal.arg(0), self.visit(goal.arg(1), inner, extra, depth + 1)], goal.span);
        }
        let construct = Construct::in_language(name, arity, false).filter(|_| extra == 0);
        let callee = self.program.resolve(self.library, module, name, (arity + extra) as u32);
        let system: Option<PredKey> = callee.filter(|callee| callee.module == Atom::SYSTEM);
        let kinds = system.and_then(|callee| self.library.meta(callee)).unwrap_or_default();
        let added = |index: usize| match (name, index, kinds.get(index)) {
            _ if let Some(construct) = construct => construct.goals(arity).contains(&index).then_some(0),
            (Atom::CALL, 0, _) if system.is_some() => Some(arity + extra - 1),
            (Atom::CARET, 1, _) if arity + extra == 2 && callee == system => Some(0),
            (_, _, Some(MetaArg::Goal(added))) => Some(usize::from(*added)),
            (_, _, Some(MetaArg::Existential)) => Some(0),
            _ => None,
        };
        let args = goal.args().enumerate().map(|(index, arg)| match added(index) {
            Some(added) => self.visit(arg, module, added, depth + 1),
            None => arg,
        });
        let rebuilt = if arity == 0 { goal.clone() } else { Located::compound(name, Vec::from_iter(args), goal.span) };
        if construct.is_some() { rebuilt } else { (self.change)(rebuilt, module, extra) }
    }
}

/// The goal or head with another name.
pub fn renamed(goal: &Located, name: Atom) -> Located {
    Located::compound(name, goal.args(), goal.span)
}
