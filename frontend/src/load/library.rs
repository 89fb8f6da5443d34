//! The back end of the loader that reads the library's text, whose directives can only declare.

use super::agenda::{Loader, Step};
use super::fault::Fault;
use super::syntax::{Cursor, Syntax};
use super::target::{Declared, File, Fit, Pattern, Property, Read, Stage, Target, Unit};
use crate::core::clause::SplitClause;
use crate::core::{Language, Library, LibraryFile, MetaArg, Part, PredKey, SourceClause};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span};
use std::path::{Path, PathBuf};

impl Library {
    /// Faulty clauses are left out; see [`Library::problems`].
    pub fn new(files: &[LibraryFile], builtins: impl Iterator<Item = (&'static str, u32)>) -> Library {
        let mut library = Library {
            files: files.iter().map(|file| (*file, Default::default())).collect(),
            read: Some(|file| read_file(file, 0, &mut Vec::new())),
            builtins: builtins.map(|(name, arity)| PredKey::system(name, arity)).collect(),
            ..Library::default()
        };
        for (position, file) in files.iter().enumerate() {
            file.names.lines().for_each(|name| library.index.entry(name).or_default().push(position));
        }
        library
    }
}

/// Spans are kept only if the file's number is not 0: in a program's source map they would point into the wrong files.
pub(super) fn read_file(file: &LibraryFile, number: u32, problems: &mut Vec<Diagnostic>) -> Part {
    let (mut part, text) = (Part::default(), file.text());
    let cursor = Cursor { text: &*text, file: number, offset: 0 };
    Reading { part: &mut part, cursor, syntax: Syntax::of_system(), problems }.load(file.name);
    for predicate in &mut part.written.predicates {
        predicate.meta = part.metas.get(&predicate.key).cloned();
    }
    part
}

/// One file, whose operators and flags are its own.
struct Reading<'a> {
    part: &'a mut Part,
    cursor: Cursor<&'a str>,
    syntax: Syntax,
    problems: &'a mut Vec<Diagnostic>,
}

fn refusal(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the library cannot have this directive")
}

impl Reading<'_> {
    fn load(&mut self, name: &str) {
        let mut loader = Loader::default();
        let job =
            loader.begin_file(File { path: name.into(), canonical: None, language: Language::Prolog }, Atom::SYSTEM);
        loop {
            match loader.step(job, None, self) {
                Ok(Step::Done(_)) => return,
                Ok(Step::Pause) => {}
                Ok(Step::Ask(question)) => {
                    self.report(refusal(question.goal.term.span));
                    loader.abandon_term(job, self);
                }
                Err(fault) => self.report(*fault.diagnostic),
            }
        }
    }
}

impl Target for Reading<'_> {
    type Error = Fault;

    const STAGE: Stage = Stage::Compiling;

    fn canonical(&mut self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn begin_unit(&mut self, _: &Unit, _: &File) {}

    fn end_unit(&mut self) {}

    fn open(&mut self, _: &File, _: Span) -> Result<(), Fault> {
        Ok(())
    }

    fn read(&mut self, unit: &Unit, is_skipped: bool) -> Result<Read, Fault> {
        let mut read = self.syntax.read(&mut self.cursor, unit, is_skipped, self.problems);
        if let Read::Term(Located { span: span @ Span { file: 0, .. }, .. }, _) = &mut read {
            *span = Span::default();
        }
        Ok(read)
    }

    fn close(&mut self) {}

    fn add_clause(&mut self, clause: SplitClause, var_count: u32, span: Span, _: &Unit) -> Result<(), Fault> {
        let SplitClause { key, head, body, module } = clause;
        if key.module != Atom::SYSTEM {
            return Err(Diagnostic::error(span, "the library defines predicates only in the module system").into());
        }
        let (head, body_span, body, language) = (head.term, body.span, body.term, Language::Prolog);
        let clause = SourceClause { head, body, var_count, module, language, span, body_span };
        self.part.written.define(key, span).clauses.push(clause);
        Ok(())
    }

    fn declare(&mut self, declared: Declared, span: Span) -> Result<(), Fault> {
        match declared {
            Declared::Property(Property::Dynamic, key, _) => self.part.written.define(key, span).dynamic = true,
            Declared::Property(Property::Discontiguous, ..) => {}
            Declared::Meta(key, kinds) => _ = self.part.metas.insert(key, kinds),
            _ => return Err(refusal(span).into()),
        }
        Ok(())
    }

    /// A goal that changes the syntax has then done all that it can.
    fn anticipate(&mut self, goals: &mut Vec<Located>, unit: &Unit) {
        goals.retain(|goal| {
            let anticipated = self.syntax.anticipate(goal, unit.language);
            anticipated.map_err(|error| self.problems.push(error)) == Ok(false)
        });
    }

    /// The library has no hooks.
    fn resolve_own(&mut self, _: PredKey) -> Option<PredKey> {
        None
    }

    fn argument_kinds(&mut self, call: PredKey) -> Option<Vec<MetaArg>> {
        self.part.metas.get(&call).cloned()
    }

    fn fit(&mut self, _: PredKey, _: Pattern) -> Fit {
        Fit::None
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.problems.push(diagnostic);
    }
}
