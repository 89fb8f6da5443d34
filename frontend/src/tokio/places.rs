//! Places in the source, as messages give them.

use crate::{Atom, SourceMap, Span, Term};

/// Such as `counter.tokio:3`.
pub fn place(sources: &SourceMap, span: Span) -> String {
    let name = sources.file_name(span);
    name.map_or_else(|| "the goal".into(), |name| format!("{}:{}", name.display(), sources.line(span)))
}

pub fn variable_name(sources: &SourceMap, span: Span) -> Option<&str> {
    sources.text(span).filter(|text| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_'))
}

/// The clause that code is written for, whose place stands in for that of a part which has none.
#[derive(Clone, Copy)]
pub struct Clause<'a>(pub &'a SourceMap, pub Span);

impl Clause<'_> {
    fn place(self, span: Span) -> String {
        place(self.0, if span.file == 0 { self.1 } else { span })
    }

    pub fn place_term(self, span: Span) -> Term {
        Term::Atom(Atom::new(&self.place(span)))
    }

    /// Such as `counter.tokio:3: N`.
    pub fn describe_variable(self, span: Span) -> Term {
        let name = variable_name(self.0, span).unwrap_or("a variable");
        Term::Atom(Atom::new(&format!("{}: {name}", self.place(span))))
    }
}
