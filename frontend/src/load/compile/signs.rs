//! Signs that a program in the default dialect expects text in double quotes to be a string.

use crate::core::{Goal, PredKey};
use crate::{Atom, Diagnostic, SourceMap, Span, Term};

const HINT: &str = "if the program is written for SWI-Prolog, give `--dialect swi`";

/// The position of the argument in which a string predicate gives text, which here is an atom or a list of atoms.
fn result_position(name: &str, arity: usize) -> Option<usize> {
    match (name, arity) {
        ("split_string", 4) | ("sub_string", 5) | ("string_concat", 3) => Some(arity - 1),
        ("read_line_to_string" | "string_upper" | "string_lower" | "text_to_string", 2) => Some(1),
        _ => None,
    }
}

fn is_codes(term: &Term) -> bool {
    matches!(term.callable(), Some((Atom::DOT, [Term::Int(_), _]))) && term.is_ground()
}

/// Whether the term is a list with an item that was written in double quotes.
fn has_quoted_item(term: &Term, sources: &SourceMap) -> bool {
    let mut list = term;
    while let Term::Compound(cell) = list
        && let (Atom::DOT, [item, rest]) = (cell.name, &cell.args[..])
    {
        if is_codes(item)
            && cell.arg_spans.first().and_then(|span| sources.text(*span)).is_some_and(|text| text.starts_with('"'))
        {
            return true;
        }
        list = rest;
    }
    false
}

/// Whether a format that is written out has `~w` and takes no codes.
fn only_writes(format: &Term) -> bool {
    let code = |item: &&Term| if let Term::Int(code) = item { char::from_u32(*code as u32) } else { None };
    let text: Option<String> = match format {
        Term::Atom(name) => Some(name.name().into()),
        _ => format.list_items(usize::MAX).and_then(|items| items.iter().map(code).collect()),
    };
    text.is_some_and(|text| text.contains("~w") && !text.contains("~s"))
}

pub fn signs_of_strings(body: &Goal, sources: &SourceMap) -> Vec<Diagnostic> {
    let (mut warnings, mut results) = (Vec::new(), Vec::new());
    body.visit(&mut |goal| {
        let Goal::Call { pred: PredKey { module: Atom::SYSTEM, name, .. }, args, span, .. } = goal else { return };
        let ends_quoted =
            |span: Span| sources.text(span).is_some_and(|text| text.trim_end_matches([')', ' ']).ends_with('"'));
        let is_last_quoted = args.last().is_some_and(is_codes) && ends_quoted(*span);
        let result = result_position(name.name(), args.len()).map(|position| &args[position]);
        let writes_codes = match (name.name(), &args[..]) {
            ("write" | "writeln", _) => is_last_quoted,
            ("format", [.., format, list]) => has_quoted_item(list, sources) && only_writes(format),
            _ => false,
        };
        let compares = match (name.name(), &args[..]) {
            ("=" | "==" | "\\=" | "\\==", [Term::Var(left), _]) => is_last_quoted && results.contains(left),
            _ => result.is_some_and(|result| has_quoted_item(result, sources)),
        };
        if writes_codes {
            let hint = format!("use single quotes; {HINT}");
            warnings.push(Diagnostic::warning(*span, "this writes a list of character codes").hint(hint));
        } else if compares {
            let warning = Diagnostic::warning(*span, "this compares a list of character codes with an atom");
            warnings.push(warning.hint(format!("string predicates give atoms; {HINT}")));
        }
        results.extend(result.into_iter().flat_map(Term::variables));
    });
    warnings
}
