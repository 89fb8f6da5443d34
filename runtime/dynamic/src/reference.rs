//! What the manual, the top level's help and an editor say about the system's names. No executable holds it.

use crate::{builtins, library};
use std::sync::OnceLock;
use tllp_abi::Function;
use tllp_machine::Builtin;
use tllp_syntax::reader::{Operators, ReadOptions, parse_term};
use tllp_syntax::{Atom, PredKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A built-in, or a predicate of the library's common part.
    Predicate,
    /// A predicate of one of the libraries whose names give way to a program's own.
    Optional,
    Function,
    Control,
    /// Only TLLP has it.
    Connective,
    /// Only Tokio has it.
    Temporal,
    /// It has a meaning only as a directive.
    Directive,
}

#[derive(Debug)]
pub struct Entry {
    /// Such as `atom_length(Atom, Length)`. That of a non-terminal ends in `//`, and that of a function is `name/arity`.
    pub head: String,
    pub key: PredKey,
    /// Plain text, with code in back quotes.
    pub summary: &'static str,
    pub kind: Kind,
}

pub struct Section {
    pub title: &'static str,
    pub kind: Kind,
    pub entries: Vec<Entry>,
}

/// Each file of the library, with its first line and then its `%!` lines.
static LIBRARY: &[(&str, &str, &[&str])] = include!(concat!(env!("OUT_DIR"), "/reference.rs"));

/// These and the next three are written as the library's `%!` lines are.
const CONTROL: &[&str] = &[
    "A, B: Runs A and then B.",
    "A ; B: Runs A, and B on backtracking. After `Condition -> Then`, B is the else.",
    "Condition -> Then: Runs Then for the first solution of Condition.",
    "Condition *-> Then: Runs Then for each solution of Condition. An else runs only if it has none.",
    "!: The cut. Discards the choices that were made since its clause's predicate was called.",
    "Module:Goal: Runs Goal with the predicates that Module sees.",
];

const CONNECTIVES: &[&str] = &[
    "Resources -<> Goal: Runs Goal with Resources added. Fails unless Goal consumes or erases each bounded one. In a \
     formula, `Body -<> Head` is a rule.",
    "Resources => Goal: Runs Goal with Resources added as unlimited. In a formula, `Body => Head` is the rule \
     `!Body -<> Head`.",
    "A & B: Runs A and then B, each with the same resources, of which they must consume the same ones. In a formula, it \
     is one resource that serves as A or as B.",
    "@Goal: Runs Goal one tick later. In a formula, it shifts the resource by one tick.",
    "Goal @+ N: Runs Goal N ticks later. In a formula, it shifts the resource by N ticks.",
    "#Resource: A resource with one use, which is good now or at any later tick.",
    "!Goal: Runs Goal without access to the bounded resources that exist so far. In a formula, it is a resource with any \
     number of uses, at every tick.",
    "erase: Allows leftovers, which are the `#` resources and the other bounded ones for this tick or later.",
    "top: The same as `erase`, unless the program has a `top/0` of its own.",
    "forall X \\ Goal: Runs Goal with X as a new constant. In a formula, it gives each use new copies of the variables.",
    "exists X \\ Goal: Runs Goal with X as a new variable.",
    "resource(Indicators): Declares predicates that take resources from formulas which are built at run time.",
];

const TEMPORAL: &[&str] = &[
    "empty: The interval ends at this tick.",
    "notEmpty: The interval does not end at this tick.",
    "length(N): The interval ends N ticks from now.",
    "skip: The interval ends one tick from now.",
    "@P: The interval goes on, and P runs at the next tick. As a function, it is a variable's next value.",
    "next(P): P runs at the next tick if there is one.",
    "#P: P runs at every tick.",
    "keep(P): P runs at every tick but the last.",
    "fin(P): P runs at the last tick.",
    "<>P: P runs now or, on backtracking, at each later tick.",
    "halt(P): The interval ends at the first tick where P holds. With an integer, it is Prolog's halt/1.",
    "A gets B: At every tick but the last, the next value of A is that of B.",
    "stable(A): A keeps its value over the interval.",
    "A <-- B: A holds the present value of B from now on.",
    "A <- B: At the last tick, A has the value that B has now.",
    "P && Q: P runs over a first piece of the interval, and Q over the rest. They share the tick between them.",
    "if C then A else B: Tests C now, and commits to A or B. The `else` is optional.",
    "while C do B: Runs B over one piece of the interval after another, as long as C holds at its start.",
    "*Name := Value: Stores the value in the static variable at once.",
    "*Name <= Value: Evaluates Value now, and stores it in the static variable at the last tick.",
];

const DIRECTIVES: &[&str] = &[
    "module(Name, Exports): Makes the file a module, of which importers see the predicates and operators in Exports.",
    "reexport(Files): Loads modules, and exports what they export.",
    "include(File): Reads the text of File in place of the directive.",
    "meta_predicate(Heads): Declares which arguments are goals. A digit says how many arguments a call adds.",
    "module_transparent(Indicators): Declares predicates that work in the module which imports them.",
    "public(Indicators): Declares predicates whose clauses clause/2 may read.",
    "table(Indicators): Declares predicates whose answers are remembered, so that left recursion ends.",
    "if(Goal): The text up to the next `elif`, `else` or `endif` is read only if Goal succeeds.",
    "elif(Goal): As if/1, where no earlier branch has been taken.",
    "else: The text up to `endif` is read only if no earlier branch has been taken.",
    "endif: Ends what if/1 has begun.",
    "encoding(Name): Says which encoding the file is in.",
    "expects_dialect(Name): With `swi`, before the first clause, makes the whole program follow SWI-Prolog.",
    "foreign(Template): Makes a predicate of a C function, as in `foreign(hypot(+float, +float, [-float]))`. foreign/2 takes options.",
    "begin_tests(Unit): Begins a unit of tests, each `test(Name, Options) :- Body`. begin_tests/2 takes the unit's options.",
    "end_tests(Unit): Ends what begin_tests/1 has begun.",
    "run_tests: Runs the program's unit tests, and fails if one does. run_tests/1 takes a unit, `Unit:Name` or a list. It may be a goal too.",
];

/// In the manual's order.
pub fn sections() -> &'static [Section] {
    static SECTIONS: OnceLock<Vec<Section>> = OnceLock::new();
    SECTIONS.get_or_init(gather)
}

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    sections().iter().flat_map(|section| &section.entries)
}

/// The entries with this name or, if it has none, those that describe it in passing, as that of `fail` does `false`.
pub fn named(name: &str) -> Vec<&'static Entry> {
    let own = Vec::from_iter(entries().filter(|entry| entry.key.name.name() == name));
    if own.is_empty() { entries().filter(|entry| entry.mentions(name)).collect() } else { own }
}

impl Entry {
    fn mentions(&self, name: &str) -> bool {
        let is_name = |word: &str| {
            let word = word.trim_end_matches([',', '.', ';']);
            let code = word.strip_prefix('`').and_then(|quoted| quoted.strip_suffix('`'));
            let arity = code.unwrap_or(word).strip_prefix(name).and_then(|rest| rest.strip_prefix('/'));
            let is_indicator = arity.is_some_and(|arity| arity.trim_start_matches('/').starts_with(char::is_numeric));
            is_indicator || code == Some(name) && library::parsed().defines(PredKey::system(name, self.key.arity))
        };
        self.summary.split(' ').any(is_name)
    }
}

fn gather() -> Vec<Section> {
    let operators = Operators::tllp();
    let written = |title, kind, lines: &[&'static str], operators: &Operators| {
        let entries = lines.iter().map(|line| written_entry(line, kind, operators)).collect();
        Section { title, kind, entries }
    };
    let groups = builtins::groups().map(|group| {
        let entries = group.rows.iter().map(|row| builtin_entry(row)).collect();
        Section { title: group.title, kind: Kind::Predicate, entries }
    });
    let files = library::files().filter_map(|file| {
        let (_, opening, lines) = LIBRARY.iter().find(|(name, ..)| *name == file.name)?;
        let title = opening.trim_start_matches("% ").split(['.', ':']).next()?;
        let kind = if file.is_optional { Kind::Optional } else { Kind::Predicate };
        Some(written(title, kind, lines, &Operators::prolog()))
    });
    let functions = Function::all().map(function_entry).collect();
    let others = [
        Section { title: "Evaluable functors", kind: Kind::Function, entries: functions },
        written("Control constructs", Kind::Control, CONTROL, &operators),
        written("TLLP's connectives", Kind::Connective, CONNECTIVES, &operators),
        written("Tokio's goals", Kind::Temporal, TEMPORAL, &tllp_frontend::tokio::with_operators(Operators::prolog())),
        written("Directives", Kind::Directive, DIRECTIVES, &operators),
    ];
    let mut sections: Vec<Section> = Vec::new();
    for mut section in groups.chain(files).chain(others) {
        section.entries.retain(|entry| !entry.key.name.name().starts_with('$') && !entry.summary.is_empty());
        match sections.iter_mut().find(|known| (known.title, known.kind) == (section.title, section.kind)) {
            Some(earlier) => earlier.entries.extend(section.entries),
            None if section.entries.is_empty() => {}
            None => sections.push(section),
        }
    }
    sections
}

fn builtin_entry(builtin: &Builtin) -> Entry {
    let names: Vec<_> = builtin.parameters().map(|(name, _)| name).collect();
    let head = if names.is_empty() { builtin.name.into() } else { format!("{}({})", builtin.name, names.join(", ")) };
    let key = PredKey::system(builtin.name, builtin.arity);
    Entry { head, key, summary: builtin.summary.text(), kind: Kind::Predicate }
}

fn function_entry(function: Function) -> Entry {
    let key = PredKey::system(function.name(), function.arity() as u32);
    Entry { head: key.to_string(), key, summary: function.summary(), kind: Kind::Function }
}

/// The line is the system's own text, which the manual's test reads in full.
fn written_entry(line: &'static str, kind: Kind, operators: &Operators) -> Entry {
    let (head, summary) = line.split_once(": ").unwrap_or_else(|| panic!("`{line}` has no summary"));
    let (goal, hidden) = head.strip_suffix("//").map_or((head, 0), |goal| (goal, 2));
    let read = parse_term(goal, &ReadOptions::lenient(operators)).expect(line);
    let (name, args) = read.term.callable().expect(line);
    let key = PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 + hidden };
    Entry { head: head.into(), key, summary, kind }
}
