//! Reading the terms of a text, under the syntax that directives have set up.

use super::conditional::Conditions;
use super::{Loader, Unit};
use crate::core::declarations::{self, OperatorDefinition};
use crate::core::{Language, clause};
use crate::located::Located;
use crate::syntax::{DoubleQuotes, Operators, ReadOptions, ReadTerm, SyntaxError, TextSource, read_term};
use crate::{Atom, Diagnostic, Span, Term, tokio};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub struct Syntax {
    prolog: Operators,
    tllp: Operators,
    tokio: Operators,
    pub double_quotes: DoubleQuotes,
    pub conversions: FxHashMap<char, char>,
    pub converts: bool,
}

impl Syntax {
    pub fn new() -> Syntax {
        Syntax {
            prolog: Operators::prolog(),
            tllp: Operators::tllp(),
            tokio: tokio::with_operators(Operators::prolog()),
            double_quotes: DoubleQuotes::Codes,
            conversions: FxHashMap::default(),
            converts: true,
        }
    }

    pub fn options(&self, language: Language, file: u32) -> ReadOptions<'_> {
        let operators = match language {
            Language::Prolog | Language::Tao => &self.prolog,
            Language::Tllp => &self.tllp,
            Language::Tokio => &self.tokio,
        };
        ReadOptions { double_quotes: self.double_quotes, file, ..ReadOptions::lenient(operators) }
    }

    fn read(&self, source: &mut TextSource, language: Language, file: u32) -> Result<Option<ReadTerm>, SyntaxError> {
        let convert = |c| *self.conversions.get(&c).unwrap_or(&c);
        let mut options = self.options(language, file);
        if self.converts && !self.conversions.is_empty() {
            options.char_conversion = Some(&convert);
        }
        read_term(source, &options)
    }

    /// Carries out `op/3` for files of all languages, except that the operators of a language are its files' alone.
    pub fn define_operators(&mut self, goal: &Located, language: Language) -> Result<(), Diagnostic> {
        let own = match language {
            Language::Prolog | Language::Tao => &mut self.prolog,
            Language::Tllp => &mut self.tllp,
            Language::Tokio => &mut self.tokio,
        };
        for OperatorDefinition { priority, kind, name } in declarations::define_operators(goal, own)? {
            let (is_tllp, is_tokio) = (Operators::is_tllp_name(name), tokio::is_operator(name));
            let tables = [(&mut self.prolog, false), (&mut self.tllp, is_tllp), (&mut self.tokio, is_tokio)];
            let is_private = language == Language::Tllp && is_tllp || language == Language::Tokio && is_tokio;
            for (table, _) in tables.into_iter().filter(|(_, is_reserved)| !is_private && !is_reserved) {
                // A clash with another table leaves that one as it is.
                _ = table.add(priority, kind, name);
            }
        }
        Ok(())
    }
}

impl Loader<'_> {
    /// Loads the text that has this number in the source map.
    pub(super) fn read_terms(&mut self, text: &str, file: u32, unit: &mut Unit) {
        let mut source = TextSource::new(text);
        let mut conditions = Conditions::default();
        loop {
            let read = match self.syntax.read(&mut source, unit.language, file) {
                Ok(None | Some(ReadTerm { term: Term::Atom(Atom::END_OF_FILE), .. })) => break,
                Ok(Some(read)) => read,
                // Skipped text may be in the syntax of another system.
                Err(_) if conditions.skipping() => continue,
                Err(error) => {
                    self.text_was_lost = true;
                    self.diagnostics.push(error.into());
                    continue;
                }
            };
            let term = Located::new(read.term.clone(), read.span);
            if self.conditional_directive(&term, &mut conditions, unit) || conditions.skipping() {
                continue;
            }
            if unit.warns_of_singletons {
                self.diagnostics.extend(clause::singleton_warnings(&read));
            }
            self.expand_and_add(term, read.variables.len() as u32, unit);
        }
        self.diagnostics.extend(conditions.unclosed());
    }

    /// Lets `term_expansion/2` add clauses at the end of a file.
    pub(super) fn expand_end_of_file(&mut self, span: Span, unit: &mut Unit) {
        self.expand_and_add(Located::new(Term::Atom(Atom::END_OF_FILE), span), 0, unit);
    }

    fn expand_and_add(&mut self, term: Located, var_count: u32, unit: &mut Unit) {
        match self.expand_term(&term, var_count, unit.module) {
            Ok(None) => self.add_term(term, var_count, unit),
            Ok(Some(terms)) => terms.into_iter().for_each(|(term, var_count)| self.add_term(term, var_count, unit)),
            Err(error) => self.diagnostics.push(error),
        }
    }

    fn add_term(&mut self, term: Located, var_count: u32, unit: &mut Unit) {
        let added = match clause::directive_goal(&term) {
            Some(goal) => self.directive(goal, var_count, unit),
            None if term.is(Atom::END_OF_FILE, 0) => Ok(()),
            None => self.add_clause(term, var_count, unit).inspect_err(|_| self.text_was_lost = true),
        };
        self.report(added);
    }
}
