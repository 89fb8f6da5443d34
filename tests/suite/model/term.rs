//! Terms, their source text, their order, and unification.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

/// An atom is a compound without arguments.
#[derive(Clone, PartialEq)]
pub enum Term {
    Var(usize),
    Int(i64),
    Compound(Rc<str>, Rc<[Term]>),
}

impl Term {
    pub fn new(name: &str, args: impl IntoIterator<Item = Self>) -> Self {
        Self::Compound(name.into(), args.into_iter().collect())
    }

    pub fn atom(name: &str) -> Self {
        Self::new(name, [])
    }

    pub fn list(items: Vec<Self>) -> Self {
        items.into_iter().rfold(Self::atom("[]"), |tail, item| Self::new(".", [item, tail]))
    }

    /// The name is empty for a variable or a number.
    pub fn parts(&self) -> (&str, &[Self]) {
        match self {
            Self::Var(_) | Self::Int(_) => ("", &[]),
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
            Self::Compound(name, args) if !args.is_empty() => {
                Self::Compound(name.clone(), args.iter().map(|arg| arg.substitute(value)).collect())
            }
            constant => constant.clone(),
        }
    }

    /// As an arithmetic expression.
    pub fn value(&self) -> Option<i64> {
        match (self, self.parts()) {
            (Self::Int(value), _) => Some(*value),
            (_, ("+", [a, b])) => a.value()?.checked_add(b.value()?),
            (_, ("-", [a, b])) => a.value()?.checked_sub(b.value()?),
            (_, ("*", [a, b])) => a.value()?.checked_mul(b.value()?),
            (_, ("mod", [a, b])) => a.value()?.checked_rem_euclid(b.value()?),
            _ => None,
        }
    }

    /// The standard order, unless it depends on that of two variables.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Var(a), Self::Var(b)) => (a == b).then_some(Ordering::Equal),
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Compound(f, xs), Self::Compound(g, ys)) => {
                let arguments = xs.iter().zip(ys.iter()).map(|(x, y)| x.order(y));
                let mut orders = [Some((xs.len(), f).cmp(&(ys.len(), g)))].into_iter().chain(arguments);
                orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
            }
            (Self::Var(_), _) | (Self::Int(_), Self::Compound(..)) => Some(Ordering::Less),
            _ => Some(Ordering::Greater),
        }
    }
}

/// Source text. With `{:#}`, it is what `write/1` prints of an answer.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_answer = f.alternate();
        let text = |term: &Self| if is_answer { format!("{term:#}") } else { term.to_string() };
        match (self, self.parts()) {
            (Self::Var(variable), _) => write!(f, "_v{variable}"),
            (Self::Int(value), _) => write!(f, "{value}"),
            (_, ("#", [fact])) if is_answer => write!(f, "#{fact:#}"),
            (_, ("@+", [fact, delay])) if is_answer => write!(f, "{fact:#}@+{delay}"),
            (_, ("!", [])) => write!(f, "(!)"),
            (_, (name, [])) => write!(f, "{name}"),
            (_, (name @ ("@" | "#" | "!" | "\\+" | "forall" | "exists"), [operand])) => write!(f, "({name} {operand})"),
            (_, (".", [first, rest])) => {
                let (mut items, mut rest) = (text(first), rest);
                while let (".", [item, more]) = rest.parts() {
                    (items, rest) = (format!("{items},{}", text(item)), more);
                }
                if rest.parts().0 == "[]" { write!(f, "[{items}]") } else { write!(f, "[{items}|{}]", text(rest)) }
            }
            (_, (name, [left, right])) if !name.starts_with(char::is_alphabetic) => {
                write!(f, "({left} {name} {right})")
            }
            (_, (name, args)) => write!(f, "{name}({})", args.iter().map(text).collect::<Vec<_>>().join(",")),
        }
    }
}

/// The newest binding, and those before it, which answers share.
#[derive(Clone, Default)]
pub struct Bindings(Option<Rc<(usize, Term, Bindings)>>);

impl Bindings {
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Term)> {
        std::iter::successors(self.0.as_deref(), |(_, _, older)| older.0.as_deref())
            .map(|(bound, value, _)| (*bound, value))
    }

    fn get(&self, variable: usize) -> Option<&Term> {
        self.iter().find(|(bound, _)| *bound == variable).map(|(_, value)| value)
    }

    pub fn resolve(&self, term: &Term) -> Term {
        term.substitute(&|variable| self.get(variable).map_or(Term::Var(variable), |value| self.resolve(value)))
    }

    /// `None` if it would make a cyclic term.
    pub fn unify(&mut self, a: &Term, b: &Term) -> Option<bool> {
        match (a, b) {
            (Term::Var(variable), other) | (other, Term::Var(variable)) => {
                if let Some(value) = self.get(*variable).cloned() {
                    return self.unify(&value, other);
                }
                let value = self.resolve(other);
                if value != Term::Var(*variable) {
                    if value.variables().contains(variable) {
                        return None;
                    }
                    self.0 = Some(Rc::new((*variable, value, self.clone())));
                }
                Some(true)
            }
            (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g && xs.len() == ys.len() => {
                let mut outcomes = xs.iter().zip(ys.iter()).map(|(x, y)| self.unify(x, y));
                outcomes.find(|outcome| *outcome != Some(true)).unwrap_or(Some(true))
            }
            _ => Some(a == b),
        }
    }
}
