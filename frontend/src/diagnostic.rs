//! Errors and warnings about source text.

use crate::Span;
use crate::syntax::SyntaxError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// Places with a remark on each, which may be empty. The first is where the problem is. A problem with no place
    /// in the text, such as a missing file, has none.
    pub labels: Vec<(Span, String)>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let bare = Diagnostic { severity: Severity::Error, message: message.into(), labels: Vec::new(), hint: None };
        bare.label(span, "")
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// Adds a place, unless the span is nowhere.
    pub fn label(mut self, span: Span, remark: impl Into<String>) -> Diagnostic {
        if span.file != 0 {
            self.labels.push((span, remark.into()));
        }
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }
}

impl From<SyntaxError> for Diagnostic {
    fn from(error: SyntaxError) -> Diagnostic {
        Diagnostic { hint: error.hint, ..Diagnostic::error(error.span, format!("syntax error: {}", error.message)) }
    }
}
