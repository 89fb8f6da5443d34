//! Going through the tree.

use super::{Expr, Fixed, Function, Kind, Target, Tree};
use crate::Atom;
use std::rc::Rc;

impl Kind {
    pub fn parts(&self) -> &[Expr] {
        match self {
            Kind::Assign(_, part)
            | Kind::Block(_, part)
            | Kind::Exit(_, part, _)
            | Kind::Repeat(part)
            | Kind::AllValues(part) => std::slice::from_ref(part),
            Kind::If(parts) => &parts[..],
            Kind::Or(parts) | Kind::Offer(parts) | Kind::Let(_, parts) => &parts[..],
            Kind::List(parts) | Kind::Compound(_, parts) | Kind::Sequence(parts) | Kind::Steps(parts) => parts,
            Kind::Call { arguments: parts, .. } | Kind::Send(_, parts) => parts,
            Kind::Builtin { arguments: parts, .. } | Kind::Solve { operands: parts, .. } => parts,
            _ => &[],
        }
    }
}

impl Tree {
    /// The bodies of all its definitions and actions.
    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        let clauses = self.fixed.values().flat_map(|own| if let Fixed::Resolver(all) = own { &all[..] } else { &[] });
        let clauses =
            clauses.chain(self.methods.values().flat_map(|methods| &methods.logic).map(|(.., clause)| clause));
        let actions = self.actions.iter().map(|action| &action.body);
        self.functions().map(|function| &function.body).chain(clauses.map(|clause| &clause.body)).chain(actions)
    }

    /// The fixed functions and ordinary methods.
    pub fn functions(&self) -> impl Iterator<Item = &Rc<Function>> {
        let methods = self.methods.values().flat_map(|methods| methods.ordinary.values());
        self.fixed.keys().filter_map(|name| self.function(*name)).chain(methods)
    }

    pub fn function(&self, name: Atom) -> Option<&Rc<Function>> {
        if let Some(Fixed::Function(function)) = self.fixed.get(&name) { Some(function) } else { None }
    }
}

impl Expr {
    /// Visits it and all that it holds, the bodies of lambdas and clauses too.
    pub fn visit<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        visit(self);
        self.kind.parts().iter().for_each(|part| part.visit(visit));
        match &self.kind {
            Kind::Lambda(function) => function.body.visit(visit),
            Kind::Resolver { clauses, .. }
            | Kind::Goal(clauses)
            | Kind::Solve { target: Target::Anonymous(clauses), .. } => {
                clauses.iter().for_each(|clause| clause.body.visit(visit));
            }
            _ => {}
        }
    }
}
