//! What the parser says about a token that does not fit.

use super::{BARE_OPERATOR, FrameKind, Operand, Parser};
use crate::Atom;
use crate::reader::SyntaxError;
use crate::reader::hints::{bare_operator, describe, operator_hint, priority_clash};
use crate::reader::lexer::{Token, TokenKind};

impl<S: ?Sized, B> Parser<'_, S, B> {
    pub(super) fn missing_operand(&self, token: &Token) -> Box<SyntaxError> {
        let frame = self.frames.last();
        let hint = match (frame.map(|frame| frame.kind), &token.kind) {
            (Some(FrameKind::Arguments(_)), TokenKind::Punctuation(')'))
                if frame.is_some_and(|frame| frame.parts == 0) =>
            {
                "a name without arguments takes no parentheses".to_owned()
            }
            (Some(FrameKind::Operator { name: Atom::COMMA, .. } | FrameKind::Arguments(_) | FrameKind::List), _) => {
                "remove the comma before it, or add the missing term".to_owned()
            }
            (Some(FrameKind::Operator { name, .. }), _) => format!("`{}` needs a term on its right", name.name()),
            _ => "remove it, or add the missing term".to_owned(),
        };
        let span = if matches!(token.kind, TokenKind::EndOfInput) { self.previous } else { token.span };
        SyntaxError::hinted(span, format!("expected a term, found {}", describe(token)), hint)
    }

    /// Explains why `token` cannot follow the finished term `left`.
    pub(super) fn unexpected_after(&self, left: &Operand, token: &Token) -> Box<SyntaxError> {
        let frame = self.frames.last();
        let found = describe(token);
        match (&token.kind, frame.and_then(|frame| frame.kind.closing_bracket())) {
            (TokenKind::FullStop | TokenKind::EndOfInput | TokenKind::Punctuation(')' | ']' | '}'), Some(closing)) => {
                let span = if matches!(token.kind, TokenKind::EndOfInput) { self.previous } else { token.span };
                SyntaxError::hinted(
                    span,
                    format!("expected `{closing}`, found {found}"),
                    "a bracket is still open here",
                )
            }
            (TokenKind::EndOfInput, None) => {
                SyntaxError::hinted(self.previous, "the text ends inside a clause", "end the clause with a full stop")
            }
            (TokenKind::Punctuation(')' | ']' | '}'), None) => SyntaxError::hinted(
                token.span,
                format!("{found} closes nothing"),
                "remove it, or add its opening bracket",
            ),
            (TokenKind::Punctuation(',' | '|'), Some(']')) => {
                SyntaxError::hinted(token.span, format!("expected `]`, found {found}"), "only the tail may follow `|`")
            }
            _ if left.priority == BARE_OPERATOR => bare_operator(left.span),
            (TokenKind::Name(name), _) if self.operators.infix(*name).or(self.operators.postfix(*name)).is_some() => {
                priority_clash(*name, token.span)
            }
            (_, closing) => {
                let hint = operator_hint(&self.last_leaf, left.span, token, closing.is_some());
                SyntaxError::hinted(token.span, format!("expected an operator, found {found}"), hint)
            }
        }
    }
}
