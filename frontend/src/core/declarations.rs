//! The arguments of declarations, which programs and the library write alike.

use super::{MetaArg, PredKey};
use crate::located::Located;
use crate::syntax::{DoubleQuotes, OperatorError, OperatorKind, Operators};
use crate::{Atom, Diagnostic, Span, Term};

/// Reads `name/arity` or `name//arity`, perhaps with a module.
pub fn indicator(item: Located, module: Atom) -> Result<PredKey, Diagnostic> {
    let span = item.span;
    let (module, item) = item.unqualified(module);
    let key = item.term.callable().and_then(|(slash, args)| {
        let [_, Term::Int(arity)] = args else { return None };
        let hidden = [("/", 0), ("//", 2)].into_iter().find(|(name, _)| *name == slash.name())?.1;
        let (module, name) = item.arg(0).unqualified(module);
        Some(PredKey { module, name: name.atom()?, arity: u32::try_from(*arity).ok()?.checked_add(hidden)? })
    });
    key.ok_or_else(|| Diagnostic::error(span, "expected a predicate indicator").hint("write it as `name/2`"))
}

/// The items of a declaration's argument, each with its module. A module may stand before a list of them.
pub fn qualified_items(argument: Located, module: Atom) -> Vec<(Atom, Located)> {
    let (mut items, mut pending) = (Vec::new(), vec![(module, argument)]);
    while let Some((module, item)) = pending.pop() {
        let (inner, plain) = item.clone().unqualified(module);
        match plain.functor() {
            Some((Atom::DOT | Atom::COMMA, 2) | (Atom::NIL, 0)) => {
                pending.extend(plain.args().rev().map(|it| (inner, it)))
            }
            _ => items.push((module, item)),
        }
    }
    items
}

/// Reads the argument of `dynamic/1` and its kin.
pub fn indicators(argument: Located, module: Atom) -> Vec<Result<(PredKey, Span), Diagnostic>> {
    let read = |(module, item): (Atom, Located)| Ok((indicator(item.clone(), module)?, item.span));
    qualified_items(argument, module).into_iter().map(read).collect()
}

/// Reads one item of a `meta_predicate` declaration.
pub fn meta_declaration(item: Located, module: Atom) -> Result<(PredKey, Vec<MetaArg>), Diagnostic> {
    let wrong = |span| {
        Diagnostic::error(span, "malformed meta_predicate declaration")
            .hint("write it as `name(0, ?)`, where each argument is a digit or one of `:  ^  //  ?  +  -  *`")
    };
    let (module, item) = item.unqualified(module);
    let (name, arity) = item.functor().ok_or_else(|| wrong(item.span))?;
    let specifiers = item.args().map(|arg| match (&arg.term, arg.atom().map(Atom::name)) {
        (Term::Int(extra @ 0..=9), _) => Ok(MetaArg::Goal(*extra as u8)),
        (_, Some(":")) => Ok(MetaArg::Qualified),
        (_, Some("^")) => Ok(MetaArg::Existential),
        (_, Some("//")) => Ok(MetaArg::Grammar),
        (_, Some("?" | "+" | "-" | "*" | "@" | "++" | "--")) => Ok(MetaArg::Plain),
        _ => Err(wrong(arg.span)),
    });
    Ok((PredKey { module, name, arity: arity as u32 }, specifiers.collect::<Result<_, _>>()?))
}

/// One name of an `op/3` goal.
#[derive(Clone, Copy)]
pub struct OperatorDefinition {
    pub priority: u16,
    pub kind: OperatorKind,
    pub name: Atom,
}

/// Reads an `op/3` goal and carries it out.
pub fn define_operators(goal: &Located, operators: &mut Operators) -> Result<Vec<OperatorDefinition>, Diagnostic> {
    let Term::Int(priority @ 0..=1200) = goal.arg(0).term else {
        return Err(Diagnostic::error(goal.arg(0).span, "invalid operator priority")
            .hint("it is an integer from 1 to 1200, or 0 to remove the operator"));
    };
    let kind = goal.arg(1).atom().and_then(|kind| OperatorKind::from_name(kind.name())).ok_or_else(|| {
        Diagnostic::error(goal.arg(1).span, "invalid operator type")
            .hint("the types are xfx, xfy, yfx, fx, fy, xf and yf")
    })?;
    let define = |item: Located| {
        let refused = |hint| Diagnostic::error(item.span, "this cannot be made such an operator").hint(hint);
        let name = item.clone().unqualified(Atom::USER).1.atom().ok_or_else(|| refused("an operator is an atom"))?;
        operators.add(priority as u16, kind, name).map_err(|error| match (error, name) {
            (OperatorError::Modify, _) => refused("the comma cannot be changed"),
            (_, Atom::BAR) => refused("`|` can only be infix, with a priority above 1000"),
            (_, Atom::NIL | Atom::CURLY) => refused("`[]` and `{}` are never operators"),
            _ => refused("a name cannot be both infix and postfix"),
        })?;
        Ok(OperatorDefinition { priority: priority as u16, kind, name })
    };
    goal.arg(2).declared_items().into_iter().map(define).collect()
}

/// Reads a value of the flag `double_quotes`.
pub fn double_quotes(value: &Located) -> Result<DoubleQuotes, Diagnostic> {
    value.atom().and_then(|name| DoubleQuotes::named(name.name())).ok_or_else(|| {
        Diagnostic::error(value.span, "invalid value for the flag double_quotes")
            .hint("double_quotes may be codes, chars, atom or string")
    })
}
