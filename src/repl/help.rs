//! `help` and `help(Name)`.

use crate::comments;
use crate::report::{file_and_line, printable};
use tllp_dynamic::reference::{self, Entry, Kind};
use tllp_frontend::core::{Language, Predicate, Program};
use tllp_frontend::spelling::nearest;
use tllp_frontend::{Atom, Span, Term};
use tllp_runtime::program::source_of;
use tllp_runtime::{Definition, Machine};

pub const COMMANDS: &str = "\
Goal.            Runs a query, which may take several lines. `;` asks for another answer, and Enter stops.
help(Name).      Describes a predicate, a function or an operator, or lists those that mention a word.
explain(Goal).   Runs Goal, and says what stopped it if it fails.
time(Goal).      Runs Goal, and says how long it took.
trace.           Shows each step of later queries, until `notrace.` trace(Name) shows one predicate's.
run_tests.       Runs the program's unit tests.
[file].          Adds a file to the program.
make.            Loads the program again if a file has changed. Every query does that first.
halt.            Leaves, as Ctrl-D does.
Tab completes a predicate's name, Up and Ctrl-R search the history, and Ctrl-C stops a query.
";

const MOST_MENTIONS: usize = 30;

/// `Name`, `Name/Arity` or `Name//Arity`, perhaps with a module, or a goal.
pub fn subject(term: &Term) -> Option<(Atom, Option<usize>)> {
    let character =
        |code: &&Term| if let Term::Int(code) = code { char::from_u32(u32::try_from(*code).ok()?) } else { None };
    match term.callable() {
        Some((Atom::DOT, [_, _])) => {
            Some((Atom::new(&term.list_items(usize::MAX)?.iter().map(character).collect::<Option<String>>()?), None))
        }
        Some((Atom::COLON, [_, inner])) => subject(inner),
        Some((slash, [name, Term::Int(arity)])) if matches!(slash.name(), "/" | "//") => {
            Some((subject(name)?.0, Some(usize::try_from(*arity).ok()? + if slash.name() == "//" { 2 } else { 0 })))
        }
        Some((name, args)) => Some((name, (!args.is_empty()).then_some(args.len()))),
        None => {
            if let Term::String(text) = term {
                Some((Atom::new(text), None))
            } else {
                None
            }
        }
    }
}

fn of_own(program: &Program, own: &Predicate) -> String {
    let span = program.place_of(own.key).unwrap_or_default();
    let kinds = [(own.dynamic, ", dynamic"), (own.takes_resources, ", takes resources")];
    let kinds: String = kinds.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect();
    let place = file_and_line(&program.sources, span).map_or_else(String::new, |place| format!("  % {place}{kinds}"));
    let before = program.sources.text(Span { start: 0, ..span }).and_then(|text| text.get(..span.start as usize));
    let comment = before
        .and_then(|text| comments::ending(text, Language::Prolog))
        .filter(|_| !own.clauses.is_empty())
        .unwrap_or_default();
    let lines: String = comment.lines().map(|line| format!("    {}\n", printable(line))).collect();
    format!("{}{place}\n{lines}", own.key)
}

fn of_entry(entry: &Entry) -> String {
    let kind = match entry.kind {
        Kind::Function => "  % a function",
        Kind::Connective => "  % in TLLP",
        Kind::Temporal => "  % in Tokio",
        Kind::Directive => "  % a directive",
        Kind::Predicate | Kind::Optional | Kind::Control => "",
    };
    format!("{}{kind}\n    {}\n", entry.head, entry.summary)
}

fn mentions(word: &str) -> Vec<&'static str> {
    let word = word.to_lowercase();
    let has_word = |text: &str| text.to_lowercase().contains(&word);
    reference::entries()
        .filter(|entry| has_word(entry.key.name.name()) || has_word(entry.summary))
        .map(|entry| entry.head.as_str())
        .collect()
}

/// The error says what else there is.
pub fn about(m: &Machine, topic: &Term) -> Result<String, String> {
    let program = source_of(m);
    let (name, arity) = subject(topic).ok_or("help/1 takes a name, as in help(append) or help(append/3)")?;
    let fits = |own: u32| arity.is_none_or(|arity| arity == own as usize);
    let written =
        || program.predicates.iter().filter(|own| !own.key.module.is_internal() && !own.key.name.is_internal());
    let own = Vec::from_iter(written().filter(|own| own.key.name == name && fits(own.key.arity)));
    let is_replaced = |entry: &Entry| {
        let mut keys = own.iter().map(|own| own.key);
        entry.kind != Kind::Function
            && keys.any(|key| key.module == Atom::USER && (key.name, key.arity) == (entry.key.name, entry.key.arity))
    };
    let entries = reference::named(name.name()).into_iter();
    let entries = entries.filter(|entry| (entry.key.name != name || fits(entry.key.arity)) && !is_replaced(entry));
    let mut text: String = own.iter().map(|own| of_own(program, own)).collect();
    let made = m
        .predicates()
        .ids()
        .map(|pred| &m.predicates()[pred])
        .filter(|own| matches!(own.definition, Definition::Stored));
    let made = made.map(|own| own.key).filter(|key| key.name == name && fits(key.arity) && key.module != Atom::SYSTEM);
    text.extend(
        made.filter(|key| program.get(*key).is_none()).map(|key| format!("{key}  % made while the program runs\n")),
    );
    let is_command = |line: &&str| {
        line.split(['(', '.']).next() == Some(name.name()) || name.name() == "notrace" && line.contains("notrace")
    };
    let command = COMMANDS.lines().find(is_command).filter(|_| text.is_empty()).and_then(|line| line.split_once("  "));
    match command.filter(|_| !matches!(name.name(), "time" | "halt" | "run_tests")) {
        Some((head, summary)) => text += &format!("{head}  % at the top level\n    {}\n", summary.trim_start()),
        None => text.extend(entries.map(of_entry)),
    }
    if !text.is_empty() {
        return Ok(text);
    }
    let (found, shown) = (mentions(name.name()), printable(name.name()));
    if !found.is_empty() {
        let more = (found.len() > MOST_MENTIONS).then(|| format!("and {} more", found.len() - MOST_MENTIONS));
        let lines: String =
            found.into_iter().take(MOST_MENTIONS).chain(more.as_deref()).map(|head| format!("    {head}\n")).collect();
        return Ok(format!("These mention `{shown}`:\n{lines}"));
    }
    let names =
        written().map(|own| own.key).chain(reference::entries().map(|entry| entry.key)).map(|key| key.name.name());
    let similar = nearest(name.name(), names.map(|name| (name, name))).filter(|similar| *similar != name.name());
    let hint = similar.map_or_else(String::new, |similar| format!("; did you mean `{}`?", printable(similar)));
    Err(format!("there is no help on `{shown}{}`{hint}", arity.map_or_else(String::new, |arity| format!("/{arity}"))))
}
