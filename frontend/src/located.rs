//! A term together with the place where it was written.

use crate::{Atom, Construct, Span, Term};
use tllp_syntax::Tree;

#[derive(Clone, Debug)]
pub struct Located {
    pub term: Term,
    pub span: Span,
}

impl Located {
    pub fn new(term: Term, span: Span) -> Located {
        Located { term, span }
    }

    /// The compound term of these parts, which keeps their places.
    pub fn compound(name: Atom, parts: impl IntoIterator<Item = Located>, span: Span) -> Located {
        let (args, spans): (Vec<Term>, Vec<Span>) = parts.into_iter().map(|part| (part.term, part.span)).unzip();
        Located::new(Term::located(name, args, spans.into()), span)
    }

    /// `first, second, ...`, or `true` if there are no parts.
    pub fn conjunction(parts: Vec<Located>, span: Span) -> Located {
        let joined = parts.into_iter().rev().reduce(|rest, part| Located::compound(Atom::COMMA, [part, rest], span));
        joined.unwrap_or(Located::new(Term::Atom(Atom::TRUE), span))
    }

    pub fn functor(&self) -> Option<(Atom, usize)> {
        self.term.callable().map(|(name, args)| (name, args.len()))
    }

    /// What this is as a goal of TLLP.
    pub fn construct(&self) -> Option<Construct> {
        self.term.construct()
    }

    /// This quantified goal with `change` applied to the goal inside.
    pub fn map_quantified(&self, change: impl FnOnce(Located) -> Located) -> Located {
        let (scope, name) = (self.arg(0), self.functor().map_or(Atom::EMPTY, |(name, _)| name));
        let scope = Located::compound(Atom::BACKSLASH, [scope.arg(0), change(scope.arg(1))], scope.span);
        Located::compound(name, [scope], self.span)
    }

    pub fn is(&self, name: Atom, arity: usize) -> bool {
        self.functor() == Some((name, arity))
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.term, Term::Var(_))
    }

    pub fn atom(&self) -> Option<Atom> {
        match self.term {
            Term::Atom(name) => Some(name),
            _ => None,
        }
    }

    /// The argument at `index`, which the caller knows to exist. One that was not read takes this term's place.
    pub fn arg(&self, index: usize) -> Located {
        let Term::Compound(compound) = &self.term else { unreachable!("only compound terms have arguments") };
        Located::new(compound.args[index].clone(), compound.arg_spans.get(index).copied().unwrap_or(self.span))
    }

    pub fn args(&self) -> impl DoubleEndedIterator<Item = Located> {
        (0..self.functor().map_or(0, |(_, arity)| arity)).map(|index| self.arg(index))
    }

    /// This callable term with more arguments at its end.
    pub fn extended(&self, extra: impl IntoIterator<Item = Located>) -> Option<Located> {
        let (name, _) = self.functor()?;
        Some(Located::compound(name, self.args().chain(extra), self.span))
    }

    /// The term inside any `Module:` prefixes, with the innermost module or else `module`.
    pub fn unqualified(mut self, mut module: Atom) -> (Atom, Located) {
        while self.is(Atom::COLON, 2)
            && let Some(inner) = self.arg(0).atom()
        {
            (module, self) = (inner, self.arg(1));
        }
        (module, self)
    }

    /// The leaves of a tree of commas, left to right.
    pub fn conjuncts(&self) -> Vec<Located> {
        self.leaves(|part| part.is(Atom::COMMA, 2))
    }

    /// The items of a declaration's argument, which may mix commas and lists.
    pub fn declared_items(&self) -> Vec<Located> {
        self.leaves(|part| part.is(Atom::COMMA, 2) || part.is(Atom::DOT, 2) || part.is(Atom::NIL, 0))
    }

    /// The subterms reached by descending through those that satisfy `is_branch`, left to right.
    pub fn leaves(&self, is_branch: impl Fn(&Located) -> bool) -> Vec<Located> {
        let (mut leaves, mut pending) = (Vec::new(), vec![self.clone()]);
        while let Some(part) = pending.pop() {
            if is_branch(&part) { pending.extend(part.args().rev()) } else { leaves.push(part) }
        }
        leaves
    }

    /// The items of a list, and what ends it: `[]` if it is a proper list.
    pub fn list_items(&self) -> (Vec<Located>, Located) {
        let (mut items, mut rest) = (Vec::new(), self.clone());
        while rest.is(Atom::DOT, 2) {
            items.push(rest.arg(0));
            rest = rest.arg(1);
        }
        (items, rest)
    }
}

impl Tree for Located {
    fn is_variable(&self) -> bool {
        self.is_variable()
    }

    fn functor(&self) -> Option<(Atom, usize)> {
        self.functor()
    }

    fn arg(&self, index: usize) -> Located {
        self.arg(index)
    }
}
