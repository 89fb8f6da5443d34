//! The tables that reading consults: operators and character conversions.

use super::solutions::{arguments, enumerate, enumerate_pairs};
use crate::text::{self, Unit};
use tllp_machine::{Error, Machine, Next, Result, Word, builtins, control, det, expect};
use tllp_syntax::Atom;
use tllp_syntax::reader::{OperatorError, OperatorKind};

builtins! {
    "Operators and character conversion"
    op_3: det("op(Priority:int, Type:atom, Names)", op, "Defines operators, or removes them if Priority is 0."),
    current_op_3: control("current_op(Priority:int, Type:atom, Name:atom)", current_op, "Enumerates the operators.")
        .repeatable(),
    char_conversion_2: det("char_conversion(From:atom, To:atom)", char_conversion,
        "Makes reading take one character for another outside quotes, while the flag char_conversion is on."),
    current_char_conversion_2: control("current_char_conversion(From:atom, To:atom)", current_conversion,
        "Enumerates the conversions."),
}

fn priority(term: Word) -> Result<u16> {
    let value = term.as_int().and_then(|value| u16::try_from(value).ok());
    value.filter(|value| *value <= 1200).ok_or_else(|| Error::domain("operator_priority", term))
}

fn kind(term: Word) -> Result<OperatorKind> {
    let kind = term.as_atom().and_then(|name| OperatorKind::from_name(name.name()));
    kind.ok_or_else(|| Error::domain("operator_specifier", term))
}

/// Operators are global, so a module before a name is ignored.
fn without_module(term: Word) -> Word {
    term.matching(Atom::COLON).filter(|[module, _]| module.as_atom().is_some()).map_or(term, |[_, names]| names)
}

fn op(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let names = without_module(args[2]);
    let listed = if names.as_atom().is_some() && names != Word::NIL { Ok(vec![names]) } else { expect::list(names) };
    let unbound_name =
        listed.as_ref().map_or(expect::skip_list(names).1.is_var(), |all| all.iter().any(|n| n.is_var()));
    if args[0].is_var() || args[1].is_var() || unbound_name {
        return Err(Error::instantiation());
    }
    expect::integer(args[0])?;
    expect::atom(args[1])?;
    let names = listed?.into_iter().map(expect::atom).collect::<Result<Vec<Atom>>>()?;
    let (priority, kind) = (priority(args[0])?, kind(args[1])?);
    m.ensure_room_to_keep(size_of::<[Word; 8]>() * names.len())?;
    for &name in &names {
        m.operators.check(priority, kind, name).map_err(|refusal| {
            let action = if refusal == OperatorError::Modify { "modify" } else { "create" };
            Error::permission(action, "operator", name.into())
        })?;
    }
    Ok(names.into_iter().all(|name| m.operators.add(priority, kind, name).is_ok()))
}

fn current_op(m: &mut Machine, args: &[Word]) -> Result<Next> {
    /// For the sorted definitions of one name, and their terms.
    const WORDS_PER_NAME: usize = 16;
    let mut args: [Word; 3] = arguments(args);
    expect::optional(args[0], priority)?;
    expect::optional(args[1], kind)?;
    if m.dialect().is_swi() {
        args[2] = without_module(args[2]);
    }
    if args[2].is_var() {
        m.ensure_workspace(WORDS_PER_NAME * m.operators.name_count())?;
    }
    let table = &m.operators;
    let operators: Vec<_> = match expect::optional(args[2], expect::atom)? {
        None => table.iter().collect(),
        Some(name) => [table.prefix(name), table.infix(name), table.postfix(name)]
            .into_iter()
            .flatten()
            .map(|o| (name, o))
            .collect(),
    };
    m.ensure_room(4 * operators.len())?;
    let candidates = operators.into_iter().map(|(name, operator)| {
        let fields = [Word::int(operator.priority.into()), Atom::new(operator.kind.name()).into(), name.into()];
        m.compound(Atom::MINUS, &fields)
    });
    let candidates = candidates.collect();
    let pattern = m.compound(Atom::MINUS, &args);
    enumerate(m, pattern, candidates)
}

fn char_conversion(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args.iter().any(|arg| arg.is_var()) {
        return Err(Error::instantiation());
    }
    let character = |term| text::as_char(term).ok_or_else(|| Error::representation("character"));
    let (from, to) = (character(args[0])?, character(args[1])?);
    m.ensure_room_to_keep(0)?;
    _ = if from == to { m.flags.conversions.remove(&from) } else { m.flags.conversions.insert(from, to) };
    Ok(true)
}

/// Characters that convert to themselves are enumerated only up to code 255.
fn current_conversion(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [from, to] = arguments(args).map(|term| expect::optional(term, |term| Unit::Char.expect(term)));
    let mut sources: Vec<char> = match (from?, to?) {
        (Some(from), _) => vec![from],
        (None, to) => ('\0'..='\u{ff}').chain(to).chain(m.flags.conversions.keys().copied()).collect(),
    };
    sources.sort_unstable();
    sources.dedup();
    let pair = |from| [from, m.flags.conversions.get(&from).copied().unwrap_or(from)].map(|c| Unit::Char.term(c));
    let pairs: Vec<_> = sources.into_iter().map(pair).collect();
    enumerate_pairs(m, arguments(args), pairs)
}
