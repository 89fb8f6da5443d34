//! Terms, their source text, and unification.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

/// Atoms and numbers are compounds without arguments.
#[derive(Clone, PartialEq)]
pub enum Term {
    Var(usize),
    Compound(&'static str, Rc<[Term]>),
}

impl Term {
    pub fn new(name: &'static str, args: impl IntoIterator<Item = Self>) -> Self {
        Self::Compound(name, args.into_iter().collect())
    }

    pub fn atom(name: &'static str) -> Self {
        Self::new(name, [])
    }

    pub fn list(items: Vec<Self>) -> Self {
        items.into_iter().rfold(Self::atom("[]"), |tail, item| Self::new(".", [item, tail]))
    }

    pub fn parts(&self) -> (&'static str, &[Self]) {
        match self {
            Self::Var(_) => ("_", &[]),
            Self::Compound(name, args) => (name, args),
        }
    }

    /// Each variable once, from left to right.
    pub fn variables(&self) -> Vec<usize> {
        if let Self::Var(variable) = self {
            return vec![*variable];
        }
        let mut found = Vec::new();
        for variable in self.parts().1.iter().flat_map(Self::variables) {
            if !found.contains(&variable) {
                found.push(variable);
            }
        }
        found
    }

    pub fn substitute(&self, value: &impl Fn(usize) -> Self) -> Self {
        match self {
            Self::Var(variable) => value(*variable),
            Self::Compound(name, args) => Self::new(name, args.iter().map(|arg| arg.substitute(value))),
        }
    }
}

/// Source text. For terms without operators and variables, it is also what `write/1` prints.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Self::Var(variable) = self {
            return write!(f, "_v{variable}");
        }
        match self.parts() {
            ("!", []) => write!(f, "(!)"),
            (name, []) => write!(f, "{name}"),
            (name @ ("@" | "#" | "!" | "\\+" | "forall"), [operand]) => write!(f, "({name} {operand})"),
            (".", _) => {
                let cells = std::iter::successors(Some(self), |cell| cell.parts().1.get(1));
                let items: Vec<_> = cells.filter_map(|cell| cell.parts().1.first()).map(Self::to_string).collect();
                write!(f, "[{}]", items.join(","))
            }
            (name, [left, right]) if !name.starts_with(char::is_alphabetic) => write!(f, "({left} {name} {right})"),
            (name, args) => write!(f, "{name}({})", args.iter().map(Self::to_string).collect::<Vec<_>>().join(",")),
        }
    }
}

#[derive(Clone, Default)]
pub struct Bindings(BTreeMap<usize, Term>);

impl Bindings {
    pub fn resolve(&self, term: &Term) -> Term {
        term.substitute(&|variable| self.0.get(&variable).map_or(Term::Var(variable), |value| self.resolve(value)))
    }

    /// There is no occurs check: the programs under test build no cyclic term.
    pub fn unify(&mut self, a: &Term, b: &Term) -> bool {
        match (self.resolve(a), self.resolve(b)) {
            (a, b) if a == b => true,
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                self.0.insert(variable, value);
                true
            }
            (Term::Compound(f, xs), Term::Compound(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(ys.iter()).all(|(x, y)| self.unify(x, y))
            }
        }
    }
}
