//! Reading a text whose directives run later: the syntax that they will set up is in force at once.

use super::conditions::Conditional;
use super::target::{Read, Unit};
use crate::core::declarations::{self, OperatorDefinition};
use crate::core::{Language, clause};
use crate::located::Located;
use crate::syntax::{
    CharSource, DoubleQuotes, Operator, OperatorKind, Operators, ReadOptions, ReadTerm, TextSource, read_term,
};
use crate::{Atom, Diagnostic, Dialect, Span, Term, atom, tokio};
use rustc_hash::FxHashMap;

/// A place in a text.
pub struct Cursor<Text> {
    pub text: Text,
    /// The text's number in spans.
    pub file: u32,
    pub offset: u32,
}

#[derive(Clone)]
pub struct Syntax {
    prolog: Operators,
    tllp: Operators,
    tokio: Operators,
    pub double_quotes: DoubleQuotes,
    conversions: FxHashMap<char, char>,
    converts: bool,
    is_system: bool,
    /// Whether the last term that was read has one of GNU Prolog's operators for constraints, with no definition.
    pub has_read_gnu_constraint: bool,
}

impl Syntax {
    pub fn new(dialect: Dialect) -> Syntax {
        Syntax {
            prolog: Operators::of(dialect),
            tllp: Operators::of(dialect).into_tllp(),
            tokio: tokio::with_operators(Operators::of(dialect)),
            double_quotes: DoubleQuotes::of(dialect),
            conversions: FxHashMap::default(),
            converts: true,
            is_system: false,
            has_read_gnu_constraint: false,
        }
    }

    /// For the system's own text, which may name its internal predicates.
    pub fn of_system() -> Syntax {
        Syntax { is_system: true, ..Syntax::new(Dialect::Default) }
    }

    pub fn options(&self, language: Language, file: u32) -> ReadOptions<'_> {
        let operators = match language {
            Language::Prolog | Language::Tao => &self.prolog,
            Language::Tllp => &self.tllp,
            Language::Tokio => &self.tokio,
        };
        ReadOptions {
            double_quotes: self.double_quotes,
            file,
            is_system: self.is_system,
            offers_constraints: true,
            ..ReadOptions::lenient(operators)
        }
    }

    /// Goes back to the operators that a program starts with.
    pub fn reset_operators(&mut self, dialect: Dialect) {
        let Syntax { prolog, tllp, tokio, .. } = Syntax::new(dialect);
        (self.prolog, self.tllp, self.tokio) = (prolog, tllp, tokio);
    }

    /// An `op/3` goal for each operator that the other does not have alike.
    pub fn operators_beyond(&self, other: &Syntax) -> Vec<Term> {
        let known = Vec::from_iter(other.prolog.iter());
        let goal = |(name, Operator { priority, kind }): (Atom, Operator)| {
            let parts = vec![Term::Int(i64::from(priority)), Term::Atom(Atom::new(kind.name())), Term::Atom(name)];
            Term::compound(atom!("op"), parts)
        };
        self.prolog.iter().filter(|definition| !known.contains(definition)).map(goal).collect()
    }

    /// Whether `@+` is still the operator that TLLP makes it.
    pub fn has_delay_operator(&self) -> bool {
        self.tllp.has_delay()
    }

    /// Reads the next term. Syntax errors and singleton variables go to `problems`.
    pub fn read(
        &mut self,
        cursor: &mut Cursor<impl AsRef<str>>,
        unit: &Unit,
        is_skipped: bool,
        problems: &mut Vec<Diagnostic>,
    ) -> Read {
        let convert = |c| *self.conversions.get(&c).unwrap_or(&c);
        let mut options = self.options(unit.language, cursor.file);
        if self.converts && !self.conversions.is_empty() {
            options.char_conversion = Some(&convert);
        }
        let mut source = TextSource::starting_at(cursor.text.as_ref(), cursor.offset);
        let mut read = read_term(&mut source, &options);
        if read.is_err() {
            // These are no operators in the default dialect, where programs may use them as atoms.
            let mut operators = options.operators.clone();
            _ = operators.add(700, OperatorKind::Xfx, atom!("as"));
            _ = [atom!("thread_local"), atom!("volatile")].map(|name| operators.add(1150, OperatorKind::Fx, name));
            let mut again = TextSource::starting_at(cursor.text.as_ref(), cursor.offset);
            if let Ok(Some(directive)) = read_term(&mut again, &ReadOptions { operators: &operators, ..options })
                && matches!(directive.term.callable(), Some((Atom::NECK, [_])))
            {
                (read, source) = (Ok(Some(directive)), again);
            }
        }
        cursor.offset = source.offset();
        self.has_read_gnu_constraint =
            !is_skipped && matches!(read, Ok(Some(ReadTerm { has_gnu_constraint: true, .. })));
        match read {
            Ok(None | Some(ReadTerm { term: Term::Atom(Atom::END_OF_FILE), .. })) => {
                let end = cursor.text.as_ref().trim_end().len() as u32;
                Read::End(Span { file: cursor.file, start: end, end })
            }
            Ok(Some(read)) => {
                if unit.warns_of_singletons && !is_skipped && !is_condition(&read) {
                    problems.extend(clause::singleton_warnings(&read));
                }
                Read::Term(Located::new(read.term, read.span), read.variables.len() as u32)
            }
            Err(error) => {
                problems.extend((!is_skipped).then(|| error.into()));
                Read::Handled
            }
        }
    }

    /// Does what the goal will do to `read/1` when it runs, and tells whether that is anything.
    pub fn anticipate(&mut self, goal: &Located, language: Language) -> Result<bool, Diagnostic> {
        let name_of = |index| goal.arg(index).atom().map_or("", Atom::name);
        match goal.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("op", 3)) => self.define_operators(goal, language)?,
            Some(("set_prolog_flag", 2)) => match name_of(0) {
                "double_quotes" => self.double_quotes = declarations::double_quotes(&goal.arg(1))?,
                "char_conversion" => self.converts = matches!(name_of(1), "on" | "true"),
                _ => return Ok(false),
            },
            Some(("char_conversion", 2)) => {
                let [from, to] = [0, 1].map(|index| name_of(index).parse::<char>().ok());
                let (from, to) = from.zip(to).ok_or_else(|| {
                    Diagnostic::error(goal.span, "char_conversion/2 needs two characters").hint("write each in quotes")
                })?;
                self.conversions.insert(from, to);
            }
            _ => return Ok(false),
        }
        Ok(true)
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

fn is_condition(read: &ReadTerm) -> bool {
    Conditional::of(&Located::new(read.term.clone(), read.span)).is_some()
}
