//! Which functions return multiple values.
//!
//! Several values travel as one term, which a caller that wants only the first must take apart. So a function makes that
//! term only if it may give several *and* some form may want them all. Any other gives its first value alone.

use super::outline::Outline;
use super::support::support;
use super::tree::{Expr, Function, Kind, Local, Tree};
use crate::{Atom, atom};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The forms that want all of another's values.
const CONSUMERS: [&str; 8] = [
    ":no-error",
    "multiple-value-bind",
    "multiple-value-list",
    "multiple-value-call",
    "multiple-value-setq",
    "multiple-value-prog1",
    "nth-value",
    "setf",
];
/// The built-ins that give the values of a function that is not known.
const PASSING_ON: [&str; 10] = [
    "funcall",
    "apply",
    "eval",
    "$ eval",
    "$ send",
    "$ send-next",
    "$ block",
    "catch throws",
    "unwind-protect of",
    "handler-case of",
];

#[derive(Default)]
pub struct Values {
    /// Any function that is called as a value may give several.
    pub reach_closures: bool,
    giving_all: FxHashSet<*const Function>,
}

/// The parts whose values are those of the whole.
fn results<'e>(expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    match &expr.kind {
        Kind::If(parts) => parts[1..].iter().for_each(|part| results(part, found)),
        Kind::Or(_) | Kind::Let(..) | Kind::Sequence(_) => {
            expr.kind.parts().last().into_iter().for_each(|last| results(last, found))
        }
        Kind::Block(tag, body) => {
            results(body, found);
            exit_results(body, *tag, found);
        }
        _ => found.push(expr),
    }
}

fn exit_results<'e>(expr: &'e Expr, block: Local, found: &mut Vec<&'e Expr>) {
    if let Kind::Exit(tag, value, _) = &expr.kind
        && *tag == block
    {
        results(value, found);
    }
    expr.kind.parts().iter().filter(|part| part.has_jumps).for_each(|part| exit_results(part, block, found));
}

fn results_of(expr: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    results(expr, &mut found);
    found
}

fn callees<'t>(tree: &'t Tree, expr: &Expr) -> Vec<&'t Rc<Function>> {
    match &expr.kind {
        Kind::Call { name, .. } => Vec::from_iter(tree.function(*name)),
        Kind::Send(message, _) => {
            tree.methods.get(&message.selector).into_iter().flat_map(|own| own.ordinary.values()).collect()
        }
        _ => Vec::new(),
    }
}

fn calls_unknown(expr: &Expr, outline: &Outline) -> bool {
    match &expr.kind {
        Kind::Builtin { name, .. } => PASSING_ON.contains(&name.name()),
        Kind::Send(message, _) => message.spreads || outline.has_late_classes,
        _ => false,
    }
}

impl Values {
    /// With `is_interactive`, forms that are not known yet may want values.
    pub fn of(tree: &Tree, outline: &Outline, is_interactive: bool) -> Values {
        let (mut wanted, mut if_closures, mut closures) = (Vec::new(), Vec::new(), Vec::new());
        for body in tree.bodies() {
            body.visit(&mut |expr| match &expr.kind {
                Kind::AllValues(inner) => results(inner, &mut wanted),
                Kind::Exit(_, value, _) => if_closures.push(&**value),
                Kind::Lambda(function) => closures.push(function),
                Kind::Named(name) => closures.extend(tree.function(*name)),
                _ => {}
            });
        }
        match outline.makes_names() {
            true => closures.extend(tree.functions()),
            false => closures.extend(tree.data.iter().filter_map(|name| tree.function(*name))),
        }
        let is_data = |name: &&str| {
            tree.data.contains(&Atom::new(name)) && (*name != "setf" || tree.data.contains(&atom!("values")))
        };
        let mut reach_closures = is_interactive || outline.has_interpreter && CONSUMERS.iter().any(is_data);
        let (mut seen, mut demanded, mut pending) = (FxHashSet::default(), Vec::new(), Vec::new());
        loop {
            if reach_closures {
                pending.append(&mut closures);
                if_closures.drain(..).for_each(|value| results(value, &mut wanted));
            }
            for function in pending.drain(..).filter(|function| seen.insert(Rc::as_ptr(function))) {
                let own = results_of(&function.body);
                wanted.extend(&own);
                demanded.push((function, own));
            }
            let Some(expr) = wanted.pop() else { break };
            reach_closures |= calls_unknown(expr, outline);
            pending.extend(callees(tree, expr));
        }
        let mut values = Values { reach_closures, giving_all: FxHashSet::default() };
        values.find_givers(demanded, tree, outline);
        values
    }

    fn find_givers(&mut self, mut demanded: Vec<(&Rc<Function>, Vec<&Expr>)>, tree: &Tree, outline: &Outline) {
        loop {
            let has_twin = |expr: &Expr| matches!(expr.kind, Kind::Builtin { name, .. } if support().with_all_values(name).is_some());
            let gives = |expr: &&Expr| has_twin(expr) || self.may_give_all(expr, tree, outline);
            let found = Vec::from_iter(
                demanded.extract_if(.., |(_, own)| own.iter().any(gives)).map(|(own, _)| Rc::as_ptr(own)),
            );
            if found.is_empty() {
                return;
            }
            self.giving_all.extend(found);
        }
    }

    pub fn gives_all(&self, function: &Function) -> bool {
        self.giving_all.contains(&std::ptr::from_ref(function))
    }

    /// Whether a call or a message may give several values, even where one is wanted.
    pub fn may_give_all(&self, expr: &Expr, tree: &Tree, outline: &Outline) -> bool {
        let is_unknown = matches!(expr.kind, Kind::Send(..)) && self.reach_closures && calls_unknown(expr, outline);
        is_unknown
            || !self.giving_all.is_empty() && callees(tree, expr).into_iter().any(|callee| self.gives_all(callee))
    }
}
