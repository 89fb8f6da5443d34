//! Making expressions, which works out what is known of each.

use super::{Binder, Expr, Kind, Local};
use crate::tao::support::support;
use crate::{Atom, Term, atom};

/// A larger expression may be split over several predicates, to keep each clause small enough to compile.
const LARGEST_IN_LINE: usize = 80;

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        let parts = kind.parts();
        let size = 1 + parts.iter().map(|part| part.size).sum::<usize>();
        let jumps_itself = matches!(kind, Kind::Exit(..) | Kind::Repeat(_));
        let has_jumps = jumps_itself || size > LARGEST_IN_LINE || parts.iter().any(|part| part.has_jumps);
        let is_pure = !has_jumps
            && parts.iter().all(|part| part.is_pure)
            && match &kind {
                Kind::Builtin { name, .. } => support().is_in_line(*name),
                _ => matches!(kind, Kind::Constant(_) | Kind::Key(_) | Kind::Local(_) | Kind::If(_) | Kind::Or(_)),
            };
        let is_relational = matches!(kind, Kind::Cut | Kind::Steps(_) | Kind::Solve { is_in_body: true, .. })
            || parts.iter().any(|part| part.is_relational);
        let mut assigns: Vec<Local> = parts.iter().flat_map(|part| &part.assigns).copied().collect();
        match kind {
            Kind::Assign(local, _) => assigns.push(local),
            Kind::Let(Binder::Local(own), _) => assigns.retain(|local| *local != own),
            _ => {}
        }
        assigns.sort();
        assigns.dedup();
        Expr { kind, size, has_jumps, is_pure, is_relational, assigns }
    }
}

impl Expr {
    pub fn constant(term: Term) -> Expr {
        Kind::Constant(term).into()
    }

    pub fn symbol(name: Atom) -> Expr {
        Expr::constant(Term::Atom(name))
    }

    pub fn nil() -> Expr {
        Expr::constant(Term::NIL)
    }

    pub fn builtin(name: &str, arguments: Vec<Expr>, at: Atom) -> Expr {
        Kind::Builtin { name: Atom::new(name), arguments, at }.into()
    }

    pub fn as_constant(&self) -> Option<&Term> {
        match &self.kind {
            Kind::Constant(term) => Some(term),
            _ => None,
        }
    }

    pub fn is_nil(&self) -> bool {
        self.as_constant() == Some(&Term::NIL)
    }

    pub fn is_t(&self) -> bool {
        self.as_constant() == Some(&Term::Atom(atom!("t")))
    }

    pub fn list(mut items: Vec<Expr>, tail: Expr) -> Expr {
        let constants: Option<Vec<Term>> = items.iter().map(|item| item.as_constant().cloned()).collect();
        match (constants, tail.as_constant()) {
            (Some(items), Some(tail)) => Expr::constant(Term::list(items.into_iter(), tail.clone())),
            _ => {
                items.push(tail);
                Kind::List(items).into()
            }
        }
    }

    pub fn sequence(mut parts: Vec<Expr>) -> Expr {
        if parts.len() > 1 { Kind::Sequence(parts).into() } else { parts.pop().unwrap_or_else(Expr::nil) }
    }

    pub fn choice(test: Expr, then: Expr, otherwise: Expr) -> Expr {
        match test.kind {
            Kind::Constant(Term::Atom(Atom::NIL)) => otherwise,
            Kind::Constant(_) => then,
            Kind::If(negation) if negation[1].is_nil() && negation[2].is_t() => {
                let [test, ..] = *negation;
                Expr::choice(test, otherwise, then)
            }
            _ => Kind::If(Box::new([test, then, otherwise])).into(),
        }
    }

    /// The body inside the bindings, of which the first is the outermost.
    pub fn within(bindings: Vec<(Binder, Expr)>, body: Expr) -> Expr {
        bindings.into_iter().rfold(body, |body, (binder, value)| Kind::Let(binder, Box::new([value, body])).into())
    }
}
