//! Terms as the compiler sees them: immutable trees that are cheap to clone.

use crate::{Atom, Construct, Tree};
use dashu_int::IBig;
use std::sync::Arc;

/// A range of bytes in one source file. The default span is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// Counts from 1.
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

/// A variable, numbered from 0 within its clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

#[derive(Clone, Debug)]
pub enum Term {
    Var(Var),
    Atom(Atom),
    Int(i64),
    /// Always outside the range of `i64`.
    Big(Arc<IBig>),
    Float(f64),
    /// Behind one pointer, which keeps a term at two words.
    String(Arc<Box<str>>),
    /// A list cell is `'.'/2`.
    Compound(Arc<Compound>),
}

#[derive(Debug)]
pub struct Compound {
    pub name: Atom,
    pub args: Vec<Term>,
    /// Where each argument was written; empty for a term that was not read.
    pub arg_spans: Box<[Span]>,
    open_depth: u32,
}

impl Term {
    pub const NIL: Term = Term::Atom(Atom::NIL);

    /// A compound term, or an atom if there are no arguments.
    pub fn compound(name: Atom, args: Vec<Term>) -> Term {
        Term::located(name, args, Box::default())
    }

    pub fn located(name: Atom, args: Vec<Term>, arg_spans: Box<[Span]>) -> Term {
        let Some(deepest) = args.iter().map(Term::open_depth).max() else {
            return Term::Atom(name);
        };
        let open_depth = if deepest == 0 { 0 } else { deepest.saturating_add(1) };
        Term::Compound(Arc::new(Compound { name, args, arg_spans, open_depth }))
    }

    /// `name()`, which is not the atom. As a goal or a head it means the same.
    pub fn without_arguments(name: Atom) -> Term {
        Term::Compound(Arc::new(Compound { name, args: Vec::new(), arg_spans: Box::default(), open_depth: 0 }))
    }

    pub fn list(items: impl DoubleEndedIterator<Item = Term>, tail: Term) -> Term {
        items.rfold(tail, |rest, item| Term::compound(Atom::DOT, vec![item, rest]))
    }

    /// None unless it is a proper list of no more than `most` items.
    pub fn list_items(&self, most: usize) -> Option<Vec<&Term>> {
        let (mut items, mut list) = (Vec::new(), self);
        while let Some((Atom::DOT, [item, rest])) = list.callable().filter(|_| items.len() < most) {
            items.push(item);
            list = rest;
        }
        (*list == Term::NIL).then_some(items)
    }

    pub fn string(text: &str) -> Term {
        Term::String(Arc::new(text.into()))
    }

    pub fn integer(value: IBig) -> Term {
        i64::try_from(&value).map_or_else(|_| Term::Big(Arc::new(value)), Term::Int)
    }

    /// The name and arguments of an atom or compound term.
    pub fn callable(&self) -> Option<(Atom, &[Term])> {
        match self {
            Term::Atom(name) => Some((*name, &[])),
            Term::Compound(compound) => Some((compound.name, &compound.args)),
            _ => None,
        }
    }

    /// What this is as a goal of TLLP.
    pub fn construct(&self) -> Option<Construct> {
        self.callable().and_then(|(name, args)| Construct::of(name, args.len()))
    }

    /// The depth of the deepest variable, or 0 for a ground term. The loader bounds it, so a pass may recurse over
    /// a clause as long as it does not descend into ground terms.
    pub fn open_depth(&self) -> u32 {
        match self {
            Term::Var(_) => 1,
            Term::Compound(compound) => compound.open_depth,
            _ => 0,
        }
    }

    pub fn is_ground(&self) -> bool {
        self.open_depth() == 0
    }

    /// The term and all its subterms, depth first and left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.walk(|_| true)
    }

    /// Every occurrence of a variable, left to right.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.walk(|compound| compound.open_depth > 0).filter_map(|term| match term {
            Term::Var(var) => Some(*var),
            _ => None,
        })
    }

    fn walk(&self, descend: impl Fn(&Compound) -> bool) -> impl Iterator<Item = &Term> {
        let mut first = Some(self);
        let mut pending = Vec::new();
        std::iter::from_fn(move || {
            let term = first.take().or_else(|| pending.pop())?;
            if let Term::Compound(compound) = term
                && descend(compound)
            {
                pending.extend(compound.args.iter().rev());
            }
            Some(term)
        })
    }

    /// The term without operators or quotes, for tests to compare. This recurses.
    pub fn functional_notation(&self) -> String {
        match self {
            Term::Var(var) => format!("_{}", var.0),
            Term::Atom(name) => name.name().to_owned(),
            Term::Int(value) => value.to_string(),
            Term::Big(value) => value.to_string(),
            Term::Float(value) => format!("{value:?}"),
            Term::String(text) => format!("{text:?}"),
            Term::Compound(compound) => {
                let args: Vec<String> = compound.args.iter().map(Term::functional_notation).collect();
                format!("{}({})", compound.name.name(), args.join(","))
            }
        }
    }

    /// Replaces every variable.
    pub fn substitute(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(var) => replace(*var),
            Term::Compound(compound) if compound.open_depth > 0 => {
                let args = compound.args.iter().map(|arg| arg.substitute(replace)).collect();
                Term::located(compound.name, args, compound.arg_spans.clone())
            }
            _ => self.clone(),
        }
    }
}

impl Term {
    /// The X and the G of `forall X \ G` or `exists X \ G`.
    pub fn quantified(&self) -> Option<(&Term, &Term)> {
        let (name, [scope]) = self.callable()? else { return None };
        scope.callable().filter(|_| crate::is_quantifier(name, &scope)).map(|(_, args)| (&args[0], &args[1]))
    }
}

impl Tree for &Term {
    fn is_variable(&self) -> bool {
        matches!(self, Term::Var(_))
    }

    fn functor(&self) -> Option<(Atom, usize)> {
        self.callable().map(|(name, args)| (name, args.len()))
    }

    fn arg(&self, index: usize) -> Self {
        self.callable().map_or(self, |(_, args)| &args[index])
    }
}

/// Identity of terms, as `==/2` has it.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.subterms().zip(other.subterms()).all(|pair| match pair {
            (Term::Var(a), Term::Var(b)) => a == b,
            (Term::Atom(a), Term::Atom(b)) => a == b,
            (Term::Int(a), Term::Int(b)) => a == b,
            (Term::Big(a), Term::Big(b)) => a == b,
            (Term::Float(a), Term::Float(b)) => a.to_bits() == b.to_bits(),
            (Term::String(a), Term::String(b)) => a == b,
            (Term::Compound(a), Term::Compound(b)) => a.name == b.name && a.args.len() == b.args.len(),
            _ => false,
        })
    }
}

impl Drop for Compound {
    /// Dropping a long list must not recurse.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(term) = pending.pop() {
            if let Term::Compound(shared) = term
                && let Some(mut compound) = Arc::into_inner(shared)
            {
                pending.append(&mut compound.args);
            }
        }
    }
}
