//! What the loader needs from the place that it loads into.

use super::fault::Fault;
use crate::core::clause::SplitClause;
use crate::core::{Language, MetaArg, PredKey, SourceClause};
use crate::located::Located;
use crate::tabling::Table;
use crate::{Atom, Connectives, Diagnostic, Dialect, Span, Term, Var, atom};
use std::path::{Path, PathBuf};

/// When the loading happens. Wherever the loader itself treats the two differently, it asks for this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Directives run later, when all the text has been read.
    Compiling,
    /// Directives run at once.
    Running,
}

#[derive(Clone, Debug)]
pub struct File {
    /// For messages, and for finding the files beside it.
    pub path: PathBuf,
    /// One name for all the paths that lead to it. Standard input has none.
    pub canonical: Option<PathBuf>,
    pub language: Language,
}

/// The state of loading one file together with those that it includes.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    /// Tells files apart, and stays the same when one is loaded again.
    pub number: usize,
    /// Of the file being read, which may be an included one.
    pub language: Language,
    pub module: Atom,
    pub warns_of_singletons: bool,
    pub warns_of_scattered_clauses: bool,
}

/// A term or a goal, with the number of variables that it and its clause have.
#[derive(Clone, Debug)]
pub struct SourceTerm {
    pub term: Located,
    pub var_count: u32,
    /// Where its names are looked up.
    pub module: Atom,
    pub language: Language,
}

pub enum Read {
    /// With its number of variables.
    Term(Located, u32),
    /// There was a syntax error, or the target has added a clause that [is final](super::Shape::is_final).
    Handled,
    End(Span),
}

/// The name and arity of a term, or of the first argument of a hook's clause, if that is callable.
pub type Pattern = Option<(Atom, usize)>;

/// How well the first arguments of a hook's clauses fit a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    None,
    /// A variable takes any term.
    Any,
    /// A clause spells out the term's name and arity.
    Named,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Dynamic,
    Discontiguous,
    Multifile,
    Resource,
    Public,
    Transparent,
}

/// When an initialization goal that does not run at once runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    AfterLoad,
    /// The program ends with it.
    Main,
}

pub enum Declared<'a> {
    /// With the language that says so.
    Property(Property, PredKey, Language),
    Meta(PredKey, Vec<MetaArg>),
    /// The goal of a `property/1,2` or `preassert/1` directive.
    Contract(SourceTerm),
    Table(Table, Language),
    Initialization(SourceTerm, Moment),
    Encoding(Atom),
    Module(Atom),
    Import {
        importer: Atom,
        source: PredKey,
    },
    /// The source's module is the library's name.
    LibraryImport {
        importer: Atom,
        source: PredKey,
    },
    /// The `op/3` goals of a module that is being imported.
    Operators {
        goals: &'a [Located],
        importer: Atom,
        language: Language,
    },
}

/// A back end of the loader. Units nest, and so do the texts that are open; each call is about the innermost.
pub trait Target {
    type Error: From<Fault>;

    const STAGE: Stage;

    fn dialect(&self) -> Dialect {
        Dialect::Default
    }

    /// Whether directives run where they stand, which in the `swi` dialect they do in a build too.
    fn runs_directives(&self) -> bool {
        Self::STAGE == Stage::Running
    }

    /// One name for all the paths that lead to a file, or `None` if there is no such file.
    fn canonical(&mut self, path: &Path) -> Option<PathBuf>;

    /// The same among the files that the program carries.
    fn embedded(&mut self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// What the file exports, if the build has loaded it. The file need not be there.
    fn compiled_exports(&mut self, _path: &Path) -> Option<Vec<PredKey>> {
        None
    }

    /// Takes a fact for `source_file/1`, `module_property/2` and their kin.
    fn note_fact(&mut self, _fact: Term) {}

    fn begin_unit(&mut self, unit: &Unit, file: &File);

    /// Undoes the changes of syntax that end with a file.
    fn end_unit(&mut self);

    fn open(&mut self, file: &File, asked_at: Span) -> Result<(), Self::Error>;

    /// Text that `is_skipped` may be in the syntax of another system, so its errors do not count.
    fn read(&mut self, unit: &Unit, is_skipped: bool) -> Result<Read, Self::Error>;

    fn close(&mut self);

    /// Whether the term was a directive about tests, which the target has carried out. Otherwise their units are skipped.
    fn takes_test_directive(&mut self, _term: &Located, _var_count: u32, _: &mut Unit) -> bool {
        false
    }

    /// Lets the running program have the operators of a library that has been imported.
    fn run_library_operators(&mut self, _library: &str, _goals: &[Located], _: Span) {}

    fn add_clause(&mut self, clause: SplitClause, var_count: u32, span: Span, unit: &Unit) -> Result<(), Self::Error>;

    /// Whether a Prolog file's `Left => Right` is a rule, and not a fact of the program's own `=>`.
    fn is_rule(&mut self, _term: &Located) -> bool {
        true
    }

    /// The next clause, which is one of `key`, comes from this grammar rule of TLLP, read with these connectives.
    fn note_grammar_rule(&mut self, _key: PredKey, _rule: SourceTerm, _connectives: Connectives) {}

    fn declare(&mut self, declared: Declared, span: Span) -> Result<(), Self::Error>;

    /// Takes the goal of a `foreign/1,2` directive.
    fn declare_foreign(&mut self, goal: &Located, _unit: &Unit) -> Result<(), Self::Error> {
        Err(Fault::from(Diagnostic::error(goal.span, "foreign/1,2 must be compiled, not consulted")).into())
    }

    /// Lets goals that will run later, such as `op/3`, act on the text now. It may drop those that are wrong.
    fn anticipate(&mut self, _goals: &mut Vec<Located>, _unit: &Unit) {}

    /// The next goal to run now that the unit with this number is loaded.
    fn next_initialization(&mut self, _unit: usize) -> Option<SourceTerm> {
        None
    }

    /// The program's own predicate that a call would reach.
    fn resolve_own(&mut self, call: PredKey) -> Option<PredKey>;

    /// The kinds of the arguments of the predicate that a call would reach, if there is one. The list is empty without
    /// a `meta_predicate` declaration.
    fn argument_kinds(&mut self, call: PredKey) -> Option<Vec<MetaArg>>;

    fn fit(&mut self, hook: PredKey, functor: Pattern) -> Fit;

    /// Takes a problem that loading goes on after.
    fn report(&mut self, diagnostic: Diagnostic);
}

impl Fit {
    pub fn of(patterns: impl Iterator<Item = Pattern>, functor: Pattern) -> Fit {
        let fit = |pattern: Option<_>| match pattern {
            None => Fit::Any,
            _ if pattern == functor => Fit::Named,
            _ => Fit::None,
        };
        patterns.map(fit).max().unwrap_or(Fit::None)
    }

    /// That of a hook's clause.
    pub fn pattern(clause: &SourceClause) -> Pattern {
        clause.head_args().first()?.callable().map(|(name, args)| (name, args.len()))
    }
}

impl Unit {
    pub fn source_term(&self, term: Located, var_count: u32) -> SourceTerm {
        SourceTerm { term, var_count, module: self.module, language: self.language }
    }
}

impl SourceTerm {
    /// Another term over the same variables.
    pub fn with(&self, term: Located) -> SourceTerm {
        SourceTerm { term, ..*self }
    }

    /// The term with its module in front, unless that is `user`.
    pub fn qualified(&self) -> Term {
        match self.module {
            Atom::USER => self.term.term.clone(),
            module => Term::compound(Atom::COLON, vec![Term::Atom(module), self.term.term.clone()]),
        }
    }

    /// In a program that has only `main/1`, the start-up goal `main` calls it with the command-line arguments.
    pub fn passing_arguments(self, mut is_defined: impl FnMut(PredKey) -> bool) -> SourceTerm {
        let name = atom!("main");
        let mut defines = |arity| is_defined(PredKey { module: self.module, name, arity });
        if !defines(1) || defines(0) {
            return self;
        }
        let [get, call] =
            [atom!("argument_list"), name].map(|name| Term::compound(name, vec![Term::Var(Var(self.var_count))]));
        let get = Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), get]);
        let main = Term::compound(Atom::COMMA, vec![get, call]);
        let replace = |part: Located| if part.is(name, 0) { Located::new(main.clone(), part.span) } else { part };
        let term = Located::conjunction(self.term.conjuncts().into_iter().map(replace).collect(), self.term.span);
        SourceTerm { term, var_count: self.var_count + 1, ..self }
    }
}
