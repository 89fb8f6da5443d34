//! A clause as it was written, and the language that it was written in.

use crate::located::Located;
use crate::{Atom, Span, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Prolog,
    Tllp,
    /// Its clauses have become Prolog by the time that loading ends.
    Tokio,
    /// So have these.
    Tao,
}

impl Language {
    pub const ALL: [Language; 4] = [Language::Prolog, Language::Tllp, Language::Tokio, Language::Tao];

    /// The file extensions, without the dot, in the order they are tried for a name that has none.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Prolog => &["pl", "pro", "prolog"],
            Language::Tllp => &["tllp", "llp"],
            Language::Tokio => &["tokio"],
            Language::Tao => &["tao"],
        }
    }

    pub fn from_extension(extension: &str) -> Option<Language> {
        let claims = |language: &Language| language.extensions().iter().any(|own| own.eq_ignore_ascii_case(extension));
        Language::ALL.into_iter().find(claims)
    }
}

#[derive(Clone, Debug)]
pub struct SourceClause {
    /// Without a module.
    pub head: Term,
    /// After grammar translation and expansion.
    pub body: Term,
    pub var_count: u32,
    /// Where the body's names are looked up.
    pub module: Atom,
    pub language: Language,
    pub span: Span,
    pub body_span: Span,
}

impl SourceClause {
    pub fn head_args(&self) -> &[Term] {
        self.head.callable().map_or(&[], |(_, args)| args)
    }

    pub fn located_body(&self) -> Located {
        Located::new(self.body.clone(), self.body_span)
    }

    pub fn has_connectives(&self) -> bool {
        self.language == Language::Tllp
    }

    pub fn has_body(&self) -> bool {
        !matches!(self.body, Term::Atom(Atom::TRUE))
    }
}
