//! Taking forms apart, and putting terms together.

use crate::located::Located;
use crate::{Atom, Construct, SourceMap, Span, Term, atom};

/// How much of a form's text an error shows.
const SHOWN_CHARACTERS: usize = 50;

pub fn list(items: Vec<Located>, tail: Option<Located>, span: Span) -> Located {
    let end = tail.unwrap_or(Located::new(Term::NIL, span));
    items.into_iter().rfold(end, |rest, item| Located::compound(Atom::DOT, [item, rest], span))
}

/// A call of one of TAO's own names, whatever the program defines.
pub fn implied_call(name: &str, arguments: Vec<Located>, span: Span) -> Located {
    let operator = Located::new(symbol(name), Span { end: span.start, ..span });
    list([vec![operator], arguments].concat(), None, span)
}

/// The items of a proper list.
pub fn items(form: &Located) -> Option<Vec<Located>> {
    let (items, end) = form.list_items();
    end.is(Atom::NIL, 0).then_some(items)
}

/// The symbol that a list starts with.
pub fn head(form: &Located) -> Option<Atom> {
    form.is(Atom::DOT, 2).then(|| form.arg(0).atom())?
}

pub fn starts_with(form: &Located, name: &str) -> bool {
    head(form).is_some_and(|head| head.name() == name)
}

/// The symbol of `'symbol`.
pub fn quoted_symbol(form: &Located) -> Option<Atom> {
    match &items(form).filter(|_| starts_with(form, "quote"))?[..] {
        [_, symbol] => symbol.atom(),
        _ => None,
    }
}

/// A symbol that a macro or a prefix has put there. It means what it does in TAO, whatever the program defines.
pub fn is_implied(symbol: &Located) -> bool {
    symbol.span.start == symbol.span.end
}

pub fn is_constant(name: Atom) -> bool {
    name == Atom::NIL || name == atom!("t") || name.name().starts_with(':')
}

/// A symbol that may name a variable or a definition.
pub fn name_of(form: &Located) -> Option<Atom> {
    form.atom().filter(|name| !is_constant(*name))
}

/// A name, or `(setf NAME)`.
pub fn function_name(form: &Located) -> Option<Atom> {
    match items(form).as_deref() {
        Some([_, reader]) if starts_with(form, "setf") => Some(setter_name(name_of(reader)?)),
        _ => name_of(form),
    }
}

fn setter_name(reader: Atom) -> Atom {
    Atom::new(&format!("(setf {})", reader.name()))
}

/// What `return-from` calls a function.
pub fn block_name(function: Atom) -> Atom {
    function.name().strip_prefix("(setf ").and_then(|rest| rest.strip_suffix(')')).map_or(function, Atom::new)
}

/// The variables that a `declare` form makes special.
pub fn declared_specials(form: &Located) -> impl Iterator<Item = Atom> {
    let claims = items(form).filter(|_| starts_with(form, "declare")).into_iter().flatten();
    let special = claims.filter(|claim| starts_with(claim, "special"));
    special.flat_map(|claim| claim.list_items().0.split_off(1)).filter_map(|name| name.atom())
}

pub fn is_logic_name(name: Atom) -> bool {
    name.name().starts_with('_')
}

/// `VARIABLE`, `(VARIABLE)` or `(VARIABLE VALUE)`.
pub fn binding(form: &Located) -> Option<(Atom, Option<Located>)> {
    match items(form).as_deref() {
        Some([name]) => Some((name_of(name)?, None)),
        Some([name, value]) => Some((name_of(name)?, Some(value.clone()))),
        _ => Some((name_of(form)?, None)),
    }
}

pub fn symbols(form: &Term) -> impl Iterator<Item = Atom> {
    form.subterms().filter_map(|term| match term {
        Term::Atom(name) => Some(*name),
        _ => None,
    })
}

/// The start of a form's text, on one line.
pub fn shown(sources: &SourceMap, form: Span) -> String {
    let words = sources.text(form).unwrap_or_default().split_whitespace();
    let mut characters = words.flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let start: String = characters.by_ref().take(SHOWN_CHARACTERS - 1).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

/// `file:line: form`, for errors at run time.
pub fn describe(sources: &SourceMap, line_of: Span, form: Span) -> Atom {
    let file = sources.file_name(line_of).unwrap_or_default().display();
    Atom::new(&format!("{file}:{}: {}", sources.line(line_of), shown(sources, form)))
}

pub fn symbol(name: &str) -> Term {
    Term::Atom(Atom::new(name))
}

/// The name of a generated predicate or a global.
pub fn labelled(label: &str, name: Atom) -> Atom {
    Atom::new(&format!("{label} {}", name.name()))
}

pub fn term<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::compound(Atom::new(name), args.into())
}

pub fn term_list(items: Vec<Term>) -> Term {
    Term::list(items.into_iter(), Term::NIL)
}

/// The items of a list, and what ends it.
pub fn split_list(mut list: &Term) -> (Vec<Term>, Term) {
    let mut items = Vec::new();
    while let Some((Atom::DOT, [item, rest])) = list.callable() {
        items.push(item.clone());
        list = rest;
    }
    (items, list.clone())
}

/// Whether this is a control construct of Prolog whose arguments are all goals.
pub fn holds_only_goals(name: Atom, arity: usize) -> bool {
    Construct::of(name, arity).is_some_and(|construct| construct.joins_goals() || construct == Construct::Not)
}

/// What a generated predicate is a part of, such as `function f` for `function f @3`.
pub fn written_name(predicate: Atom) -> &'static str {
    let name = predicate.name();
    let end = name.match_indices(' ').map(|(space, _)| space).find(|&space| {
        let rest = &name[space + 1..];
        rest.starts_with(|c: char| c.is_ascii_digit() || c == '#' || c == '@')
            || rest == "list"
            || rest == "list valued"
    });
    &name[..end.unwrap_or(name.len())]
}
