//! Errors in plain words.

use crate::write::abridged;
use tllp_machine::{Machine, Word};
use tllp_syntax::{Atom, atom};

/// A line that tells a user what an exception means.
pub fn describe_ball(m: &Machine, ball: Word) -> String {
    let Some([formal, context]) = ball.deref().matching(Atom::ERROR) else {
        return format!("unhandled exception: {}", abridged(m, ball));
    };
    let mut text = describe_formal(m, formal).unwrap_or_else(|| format!("unhandled error: {}", abridged(m, formal)));
    let [raiser, detail] = context.matching(atom!("context")).unwrap_or([context, Word::NIL]);
    let names_itself = formal.matching::<2>(atom!("existence_error")).is_some_and(|[_, culprit]| {
        culprit.matching::<2>(Atom::SLASH).is_some() && abridged(m, culprit) == abridged(m, raiser)
    });
    if let Some([file, line, column, _]) = context.matching(atom!("file")) {
        text =
            format!("{}:{}:{}: {text}", sentence(m, file), abridged(m, line), column.as_int().map_or(0, |at| at + 1));
    } else if !raiser.is_var() && !names_itself {
        text = format!("{}: {text}", indicator(m, raiser));
    }
    if !detail.is_var() && detail != Word::NIL {
        text = format!("{text} ({})", sentence(m, detail));
    }
    text
}

/// `is/2` rather than `(is)/2`.
fn indicator(m: &Machine, term: Word) -> String {
    let term = term
        .matching(Atom::COLON)
        .filter(|[module, _]| *module == Atom::SYSTEM.into())
        .map_or(term, |[_, plain]| plain);
    match term.matching(Atom::SLASH) {
        Some([name, arity]) if name.as_atom().is_some() => format!("{}/{}", abridged(m, name), abridged(m, arity)),
        _ => abridged(m, term),
    }
}

fn sentence(m: &Machine, term: Word) -> String {
    let text = crate::text::of_any(term).ok().filter(|text| text.len() <= 2000);
    text.map_or_else(|| abridged(m, term), String::from)
}

fn describe_formal(m: &Machine, formal: Word) -> Option<String> {
    let (name, args) = formal.as_callable().filter(|(_, args)| args.len() <= 3)?;
    let words = |index| sentence(m, args.get(index)).replace('_', " ");
    let term = |index| indicator(m, args.get(index));
    Some(match (name.name(), args.len()) {
        ("instantiation_error", 0) => "instantiation error: an argument is not sufficiently bound".into(),
        ("uninstantiation_error", 1) => format!("expected an unbound variable, found {}", term(0)),
        ("type_error", 2) if words(0) == "evaluable" => {
            format!("type error: {} is not an arithmetic function", term(1))
        }
        ("type_error", 2) => format!("type error: expected {}, found {}", kind(words(0)), term(1)),
        ("domain_error", 2) => format!("domain error: expected {}, found {}", kind(words(0)), term(1)),
        ("existence_error", 2) if words(0) == "procedure" => match missing_feature(args.get(1)) {
            Some(feature) => format!("unknown procedure {} ({feature})", term(1)),
            None => format!("unknown procedure {}", term(1)),
        },
        ("existence_error", 2) if words(0) == "matching rule" => format!("no rule matches {}", term(1)),
        ("occurs_check", 2) => format!("cannot unify {} with {}, which would make a cycle", term(0), term(1)),
        ("existence_error", 2) => format!("{} {} does not exist", noun(words(0)), term(1)),
        ("permission_error", 3) => {
            let action = match words(0).as_str() {
                "input" if words(1) == "past end of stream" => {
                    return Some(format!("permission error: cannot read past the end of stream {}", term(2)));
                }
                "input" => "read from".into(),
                "output" => "write to".into(),
                other => other.to_owned(),
            };
            format!("permission error: cannot {action} {} {}", noun(words(1)), term(2))
        }
        ("representation_error", 1) if words(0).starts_with("max ") => format!("the limit {} is exceeded", term(0)),
        ("representation_error", 1) => format!("representation error: not a valid {}", words(0)),
        ("evaluation_error", 1) => match words(0).as_str() {
            "zero divisor" => "arithmetic error: division by zero".into(),
            "undefined" => "arithmetic error: the result is undefined".into(),
            other => format!("arithmetic error: {other}"),
        },
        ("resource_error", 1) => format!("resource error: out of {}", words(0)),
        ("syntax_error", 1) if args.get(0) == atom!("illegal_number").into() => "syntax error: not a number".into(),
        ("syntax_error", 1) => format!("syntax error: {}", sentence(m, args.get(0))),
        ("property_error", 3) => format!("the declaration of {} is false for {}", term(0), term(2)),
        ("system_error", 0) => "system error".into(),
        ("format", 1) => format!("format error: {}", sentence(m, args.get(0))),
        _ => return None,
    })
}

fn missing_feature(procedure: Word) -> Option<String> {
    let [name, arity] = procedure.matching(Atom::COLON).map_or(procedure, |[_, plain]| plain).matching(Atom::SLASH)?;
    tllp_frontend::core::unsupported_feature(name.as_atom()?.name(), arity.as_int()? as usize)
}

fn noun(words: String) -> String {
    if words == "source sink" { "file".into() } else { words }
}

/// A type or a domain, with its article.
fn kind(words: String) -> String {
    let phrase = match words.as_str() {
        "atomic" => "an atom or a number",
        "callable" => "a callable term",
        "compound" => "a compound term",
        "in byte" => "a byte or -1",
        "in character" => "a character or end_of_file",
        "io mode" => "read, write or append",
        "not less than zero" => "a number that is not negative",
        "source sink" => "a file name",
        "text" => "text",
        _ if words.starts_with(['a', 'e', 'i', 'o']) => return format!("an {words}"),
        _ => return format!("a {words}"),
    };
    phrase.into()
}
