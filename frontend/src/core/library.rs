//! The module `system`: the library that is written in Prolog, and the names of the built-ins written in Rust.

use super::{Language, MetaArg, PredKey, Predicate, Program, SourceClause, clause, declarations};
use crate::located::Located;
use crate::syntax::{DoubleQuotes, Operators, ReadOptions, ReadTerm, TextSource, read_term};
use crate::{Atom, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The names that `use_module(library(Name))` accepts. All of the library is visible with or without it.
pub(crate) const LIBRARY_NAMES: &[&str] = &[
    "aggregate",
    "ansi_term",
    "apply",
    "apply_macros",
    "assoc",
    "between",
    "dcg/basics",
    "dcg/high_order",
    "debug",
    "dif",
    "error",
    "gensym",
    "heaps",
    "listing",
    "lists",
    "main",
    "occurs",
    "option",
    "ordsets",
    "pairs",
    "pio",
    "pure_input",
    "random",
    "readutil",
    "solution_sequences",
    "statistics",
    "terms",
    "writef",
    "yall",
];

/// Whether `use_module(library(Name))` is accepted.
pub fn is_library_name(name: &str) -> bool {
    LIBRARY_NAMES.contains(&name)
}

#[derive(Clone, Debug, Default)]
pub struct Library {
    pub(super) sources: Vec<(&'static str, &'static str)>,
    written: Program,
    pub(super) builtins: FxHashSet<PredKey>,
    metas: FxHashMap<PredKey, Vec<MetaArg>>,
    evaluable: Option<fn(Atom, usize) -> bool>,
}

impl Library {
    /// Reads the library from each file's name and text. Faulty clauses are left out; see [`Library::problems`].
    pub fn new(
        sources: &[(&'static str, &'static str)],
        builtins: impl Iterator<Item = (&'static str, u32)>,
    ) -> Library {
        let builtins = builtins.map(|(name, arity)| PredKey::system(name, arity)).collect();
        let mut library = Library { sources: sources.to_vec(), builtins, ..Library::default() };
        library.read_sources(false);
        library
    }

    /// This library with a test for the names and arities of arithmetic functions.
    pub fn with_functions(self, is_evaluable: fn(Atom, usize) -> bool) -> Library {
        Library { evaluable: Some(is_evaluable), ..self }
    }

    pub fn is_evaluable(&self, name: Atom, arity: usize) -> bool {
        self.evaluable.is_some_and(|is_evaluable| is_evaluable(name, arity))
    }

    /// The predicates that are written in Prolog, in source order.
    pub fn predicates(&self) -> &[Predicate] {
        &self.written.predicates
    }

    pub fn predicate(&self, key: PredKey) -> Option<&Predicate> {
        self.written.get(key)
    }

    /// Whether the key names a library predicate, a built-in or `call/N`.
    pub fn defines(&self, key: PredKey) -> bool {
        let is_call = key.module == Atom::SYSTEM && key.name == Atom::CALL && key.arity > 0;
        is_call || self.builtins.contains(&key) || self.written.get(key).is_some()
    }

    pub fn meta(&self, key: PredKey) -> Option<&[MetaArg]> {
        self.metas.get(&key).map(Vec::as_slice)
    }

    /// Every built-in and library predicate, in no order.
    pub fn keys(&self) -> impl Iterator<Item = PredKey> {
        self.builtins.iter().copied().chain(self.predicates().iter().map(|predicate| predicate.key))
    }

    /// The same library, whose spans number its files from 1, and what is wrong with its clauses' form.
    pub(super) fn read_again_with_spans(&self) -> (Library, Vec<Diagnostic>) {
        let mut library =
            Library { sources: self.sources.clone(), builtins: self.builtins.clone(), ..Library::default() };
        let found = library.read_sources(true);
        (library, found)
    }

    /// Spans are kept only when `checking`: in a program's source map they would point into the wrong files.
    fn read_sources(&mut self, checking: bool) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let standard_operators = Operators::prolog();
        for (index, (_, text)) in self.sources.clone().into_iter().enumerate() {
            let mut file =
                FileState { operators: standard_operators.clone(), double_quotes: DoubleQuotes::Codes, line: 1 };
            let number = if checking { index as u32 + 1 } else { 0 };
            let (mut source, mut counted) = (TextSource::new(text), 0);
            loop {
                let options = ReadOptions { is_system: true, ..ReadOptions::lenient(&file.operators) };
                match read_term(
                    &mut source,
                    &ReadOptions { double_quotes: file.double_quotes, file: number, ..options },
                ) {
                    Ok(None) => break,
                    Ok(Some(read)) => {
                        let start = read.span.start as usize;
                        file.line += text[counted..start].bytes().filter(|byte| *byte == b'\n').count() as u32;
                        counted = start;
                        if checking {
                            found.extend(clause::singleton_warnings(&read));
                        }
                        found.extend(self.add(read, &mut file).err());
                    }
                    Err(error) => found.push(error.into()),
                }
            }
        }
        for predicate in &mut self.written.predicates {
            predicate.meta = self.metas.get(&predicate.key).cloned();
        }
        found
    }

    fn add(&mut self, read: ReadTerm, file: &mut FileState) -> Result<(), Diagnostic> {
        let span = if read.span.file == 0 { Span::default() } else { read.span };
        let term = Located::new(read.term, span);
        if let Some(goal) = clause::directive_goal(&term) {
            return goal.conjuncts().iter().try_for_each(|goal| self.declare(goal, file));
        }
        let mut var_count = read.variables.len() as u32;
        let clause::SplitClause { key, head, body, module } = clause::split(term, Atom::SYSTEM, &mut var_count)?;
        if key.module != Atom::SYSTEM {
            return Err(Diagnostic::error(span, "the library defines predicates only in the module system"));
        }
        let (head, body, language) = (head.term, body.term, Language::Prolog);
        let clause = SourceClause { head, body, var_count, module, language, span, line: file.line };
        self.written.define(key, span).clauses.push(clause);
        Ok(())
    }

    fn declare(&mut self, goal: &Located, file: &mut FileState) -> Result<(), Diagnostic> {
        match goal.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("dynamic", 1)) => {
                for item in declarations::indicators(goal.arg(0), Atom::SYSTEM) {
                    let (key, span) = item?;
                    self.written.define(key, span).dynamic = true;
                }
            }
            Some(("meta_predicate", 1)) => {
                for item in goal.arg(0).declared_items() {
                    let (key, meta) = declarations::meta_declaration(item, Atom::SYSTEM)?;
                    self.metas.insert(key, meta);
                }
            }
            Some(("op", 3)) => _ = declarations::define_operators(goal, &mut file.operators)?,
            Some(("set_prolog_flag", 2)) if goal.arg(0).atom().is_some_and(|flag| flag.name() == "double_quotes") => {
                file.double_quotes = declarations::double_quotes(&goal.arg(1))?;
            }
            Some(("discontiguous", 1)) => {}
            _ => return Err(Diagnostic::error(goal.span, "the library cannot run directives")),
        }
        Ok(())
    }
}

/// What a library file's directives set, for that file only.
struct FileState {
    operators: Operators,
    double_quotes: DoubleQuotes,
    line: u32,
}
