//! What a machine remembers of the files that it loads.

use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use tllp_builtins::io::StreamId;
use tllp_frontend::core::PredKey;
use tllp_frontend::core::embedded::Group;
use tllp_frontend::load::{File, Loader, Moment, Pattern, SourceTerm};
use tllp_frontend::syntax::{DoubleQuotes, Operators};
use tllp_frontend::{Atom, Span};
use tllp_machine::{Machine, Word, extension};

#[derive(Default)]
struct Loading {
    loader: Loader,
    files: Files,
}

extension!(Loading);

#[derive(Default)]
pub struct Files {
    /// The paths that spans number from 1. A span's start is its line.
    pub names: Vec<Atom>,
    /// Outermost first.
    pub units: Vec<OpenUnit>,
    pub texts: Vec<OpenText>,
    /// By the unit's number.
    pub loaded: Vec<LoadedUnit>,
    pub multifile: FxHashSet<PredKey>,
    /// What each name in a module is imported as, until a clause replaces it.
    pub imported: FxHashMap<PredKey, PredKey>,
    /// Each with the number of the unit that has declared it.
    pub tabled: FxHashMap<PredKey, usize>,
    /// Of the hooks that are compiled into the program.
    pub compiled_patterns: FxHashMap<PredKey, Vec<Pattern>>,
    /// The program's groups of compiled copies, each with whether it was in use when they were last reviewed.
    pub groups: Option<Vec<(Group, bool)>>,
    pub has_new_clauses: bool,
    /// Whether the latest term was written with an operator.
    pub has_read_operation: bool,
}

pub struct OpenUnit {
    pub number: usize,
    pub outer_quotes: DoubleQuotes,
    /// In the `swi` dialect, those that a module's own end with it.
    pub outer_operators: Option<Operators>,
    pub file: File,
}

#[derive(Clone, Copy)]
pub struct OpenText {
    pub stream: StreamId,
    /// Its number in spans.
    pub file: u32,
    /// The encodings that it declares have been applied already.
    pub is_decoded: bool,
    /// It is standard input, which stays open.
    pub is_borrowed: bool,
}

#[derive(Default)]
pub struct LoadedUnit {
    /// What loading the file again removes.
    pub predicates: FxHashSet<PredKey>,
    /// Those that it has declared dynamic, and so adds to.
    pub declared: FxHashSet<PredKey>,
    /// The goals that have not run yet.
    pub initializations: VecDeque<(SourceTerm, Moment)>,
}

/// The machine as the loader's target, for the length of one built-in.
pub struct Consulting<'a> {
    pub m: &'a mut Machine,
    pub files: &'a mut Files,
    /// The variables of the term in hand, by number. They stay on the heap, so what a hook binds holds for all of it.
    pub variables: Vec<Word>,
    /// What the library has to record about files, modules and the clauses of multifile predicates.
    pub notes: Vec<Word>,
}

pub fn with_loader<T>(m: &mut Machine, work: impl FnOnce(&mut Loader, &mut Consulting) -> T) -> T {
    let mut loading = std::mem::take(m.extension_mut::<Loading>());
    let Loading { loader, files } = &mut loading;
    let result = work(loader, &mut Consulting { m, files, variables: Vec::new(), notes: Vec::new() });
    *m.extension_mut() = loading;
    result
}

impl Files {
    /// The number that spans give the path.
    pub fn number_of(&mut self, path: Atom) -> u32 {
        let index = self.names.iter().position(|name| *name == path).unwrap_or(self.names.len());
        self.names.extend((index == self.names.len()).then_some(path));
        index as u32 + 1
    }

    /// `path:line: `, or nothing if the span is nowhere.
    pub fn place(&self, span: Span) -> String {
        let name = (span.file as usize).checked_sub(1).and_then(|index| self.names.get(index));
        name.map_or_else(String::new, |name| format!("{}:{}: ", name.name(), span.start))
    }

    /// The innermost unit.
    pub fn current(&mut self) -> &mut LoadedUnit {
        &mut self.loaded[self.units.last().expect("a file is being loaded").number]
    }

    pub fn text(&self) -> OpenText {
        *self.texts.last().expect("a file is open")
    }
}
