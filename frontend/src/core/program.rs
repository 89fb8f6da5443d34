//! A loaded program: its predicates, what runs when it starts, and which names each module sees.

use super::{MetaArg, PredKey, SourceClause, is_protected};
use crate::properties::Declaration;
use crate::{Atom, Connectives, Dialect, Span, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// In source order, without the library's. Add to it with [`Program::define`].
    pub predicates: Vec<Predicate>,
    /// In the order they run.
    pub startup: Vec<Startup>,
    pub dialect: Dialect,
    pub has_tllp: bool,
    /// Whether `#=` and its kin may have GNU Prolog's meaning, where no variable is negative.
    pub has_gnu_constraints: bool,
    /// The system's predicates that the running program may come to have its own of. Their calls are resolved only then.
    pub(crate) replaceable: BTreeSet<PredKey>,
    /// The library's generic predicates that the program imports.
    pub(crate) requested: BTreeSet<PredKey>,
    pub(crate) is_watched: bool,
    /// The texts that the spans point into. An executable does not keep them.
    pub sources: crate::SourceMap,
    pub has_tokio: bool,
    pub has_tao: bool,
    /// The modules that the program declares.
    pub modules: Vec<Atom>,
    pub embedded: super::embedded::Embedded,
    /// A clause calls one by its position. An executable keeps only their signatures, apart from its source.
    pub foreign: Vec<super::foreign::Foreign>,
    /// From a name in the importing module to the exporting module's.
    pub(crate) imports: FxHashMap<PredKey, PredKey>,
    index: FxHashMap<PredKey, usize>,
    pub(super) is_open: bool,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub key: PredKey,
    pub dynamic: bool,
    pub takes_resources: bool,
    /// A front end has made it large for the sake of speed, so it is never kept as data.
    pub is_unfolded: bool,
    pub meta: Option<Vec<MetaArg>>,
    pub declaration: Option<Arc<Declaration>>,
    /// None at all if the predicate is only declared; calling it then fails.
    pub clauses: Vec<SourceClause>,
    /// Of the first clause or declaration.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Startup {
    /// A generated predicate without arguments.
    pub pred: PredKey,
    pub kind: StartupKind,
    /// Such as `life.pl:3: directive foo(X)`, for the message if it fails.
    pub description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartupKind {
    Directive,
    Initialization,
    /// The last goal, if there is one: from `-g`, from `initialization(Goal, main)`, or `main/0`.
    Main,
}

impl Predicate {
    /// Static, and without clauses.
    pub fn new(key: PredKey, span: Span) -> Predicate {
        let clauses = Vec::new();
        Predicate {
            key,
            dynamic: false,
            takes_resources: false,
            is_unfolded: false,
            meta: None,
            declaration: None,
            clauses,
            span,
        }
    }

    /// Whether an `in` argument of another type is an error. A look-up among facts only fails.
    pub fn checks_input_types(&self) -> bool {
        !self.dynamic && self.clauses.iter().any(|clause| clause.has_body() || !clause.head.is_ground())
    }
}

impl Program {
    /// A program of which nothing is known. Every call is left to run time, but for those of protected predicates in
    /// `user`, which nothing can redefine.
    pub fn open() -> Program {
        Program { is_open: true, ..Program::default() }
    }

    /// The program's own predicate with this key.
    pub fn get(&self, key: PredKey) -> Option<&Predicate> {
        self.index.get(&key).map(|&index| &self.predicates[index])
    }

    /// Where the predicate's first clause is written, or else its declaration.
    pub fn place_of(&self, key: PredKey) -> Option<Span> {
        let own = self.get(crate::tabled::clauses(key)).or(self.get(key))?;
        Some(own.clauses.first().map_or(own.span, |first| first.span))
    }

    /// What running the start-up goals takes: the predicate of each, and its name in a message.
    pub fn startup_goals(&self) -> Vec<(PredKey, String)> {
        self.startup.iter().map(|goal| (goal.pred, goal.description.clone())).collect()
    }

    /// The predicate with this key, which is added, static and without clauses, if it is new.
    pub fn define(&mut self, key: PredKey, span: Span) -> &mut Predicate {
        let index = *self.index.entry(key).or_insert_with(|| {
            self.predicates.push(Predicate::new(key, span));
            self.predicates.len() - 1
        });
        &mut self.predicates[index]
    }

    /// Each importing module with a predicate that it imports.
    pub fn imports(&self) -> impl Iterator<Item = (Atom, PredKey)> {
        self.imports.iter().map(|(local, exported)| (local.module, *exported))
    }

    /// As [`Program::resolve`], without the system's predicates.
    pub fn resolve_own(&self, module: Atom, name: Atom, arity: u32) -> Option<PredKey> {
        let within = |module| self.defined_or_imported(PredKey { module, name, arity });
        match module {
            Atom::USER if self.is_open && is_protected(name, arity) => None,
            _ if self.is_open => Some(PredKey { module, name, arity }),
            Atom::SYSTEM => None,
            Atom::USER => within(module),
            _ => within(module).or_else(|| within(Atom::USER)),
        }
    }

    /// The system's predicate that a call of the program's means until the program defines its own.
    pub fn stand_in(&self, call: PredKey) -> Option<PredKey> {
        let system = PredKey { module: Atom::SYSTEM, ..call };
        (call != system && self.replaceable.contains(&system) && self.get(call).is_none()).then_some(system)
    }

    /// Whether `@+` is the connective in this module's TLLP clauses, and not a predicate of the program.
    pub fn has_delays(&self, module: Atom) -> bool {
        self.resolve_own(module, Atom::DELAY, 2).is_none()
    }

    /// Those of this module's grammar rules in TLLP files.
    pub fn connectives(&self, module: Atom) -> Connectives {
        Connectives::of_program(|name, arity| self.resolve_own(module, name, arity as u32).is_some())
    }

    /// Whether a goal of TLLP in this module is quantified, and no call of the program's own `forall/1` or `exists/1`.
    pub fn quantifies(&self, module: Atom, goal: &Term) -> bool {
        goal.quantified().and(goal.callable()).is_some_and(|(name, _)| self.resolve_own(module, name, 1).is_none())
    }

    /// The predicate to which a resource with this head, added in `module`, belongs.
    pub fn resource_key(&self, module: Atom, name: Atom, arity: u32) -> PredKey {
        let key = PredKey { module: if module == Atom::SYSTEM { Atom::USER } else { module }, name, arity };
        self.defined_or_imported(key).unwrap_or(key)
    }

    fn defined_or_imported(&self, mut key: PredKey) -> Option<PredKey> {
        // A module may export what it imports. The bound ends a ring of modules that only import from each other.
        for step in 0..=self.modules.len() {
            if self.index.contains_key(&key) {
                return Some(key);
            }
            match self.imports.get(&key) {
                Some(source) => key = *source,
                None => return (step > 0).then_some(key),
            }
        }
        None
    }
}
