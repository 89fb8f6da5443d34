//! Whether a name that may be an operator is one where it stands.

use super::{FrameKind, Operand, Parser};
use crate::Atom;
use crate::reader::builder::Builder;
use crate::reader::lexer::TokenKind;
use crate::reader::operators::{DECLARATION_PRIORITY, gnu_constraint};
use crate::reader::{CharSource, Operator, Parsed};

impl<S: CharSource + ?Sized, B: Builder> Parser<'_, S, B> {
    /// The name that has just been taken as a prefix operator. TLLP's `exists` is one only where an atom could not stand, so it
    /// is not in the table.
    pub(super) fn prefix(&mut self, name: Atom) -> Parsed<Option<Operator>> {
        if name != Atom::EXISTS
            || !self.operators.is_tllp()
            || self.operators.is_operator(name)
            || !self.starts_term(0)?
        {
            return Ok(self.operators.prefix(name));
        }
        let operators = self.operators;
        let is_operand = matches!(self.peek(0)?.kind, TokenKind::Name(next) if operators.is_operator(next));
        Ok(operators.prefix(Atom::FORALL).filter(|_| !is_operand))
    }

    /// GNU Prolog's `#\`, where the name could not be an atom.
    pub(super) fn offered_prefix(&mut self, name: Atom) -> Parsed<Option<Operator>> {
        let Some(operator) = gnu_constraint(name, true) else { return Ok(None) };
        let follows_operand = match self.peek(0)?.kind {
            TokenKind::Name(next) => self.infix(next).or(self.operators.postfix(next)).is_some(),
            _ => false,
        };
        let is_applied = !follows_operand && self.starts_term(0)?;
        self.has_gnu_constraint |= is_applied;
        Ok(is_applied.then_some(operator))
    }

    /// Whether the prefix operator just taken is applied, rather than being an atom as in `- = X` and `! ; a`.
    pub(super) fn operand_follows(&mut self, prefix: Atom) -> Parsed<bool> {
        if !self.starts_term(0)? {
            return Ok(false);
        }
        if !self.is_only_infix(0)? {
            return Ok(true);
        }
        if self.peek(0)?.before_parenthesis {
            return Ok(prefix != Atom::CUT);
        }
        // The infix operator may itself be the operand, as in `dynamic mod/2`.
        Ok(!self.starts_term(1)?
            || (self.is_only_infix(1)? && !self.peek(1)?.before_parenthesis && self.starts_term(2)?))
    }

    /// Whether `table` or one of its kin is an atom, as in `f(table-1)`, since no declaration can stand here.
    pub(super) fn is_plain_word(&mut self, prefix: Operator) -> Parsed<bool> {
        let fits = prefix.priority <= self.context.priority && !self.context.comma_separates;
        if fits || prefix.priority != DECLARATION_PRIORITY || self.lexer.dialect.is_swi() {
            return Ok(false);
        }
        Ok(matches!(self.peek(0)?.kind, TokenKind::Name(Atom::MINUS | Atom::PLUS)))
    }

    fn starts_term(&mut self, index: usize) -> Parsed<bool> {
        Ok(!matches!(
            self.peek(index)?.kind,
            TokenKind::Punctuation(')' | ']' | '}' | ',' | '|') | TokenKind::FullStop | TokenKind::EndOfInput
        ))
    }

    fn is_only_infix(&mut self, index: usize) -> Parsed<bool> {
        let TokenKind::Name(name) = self.peek(index)?.kind else { return Ok(false) };
        Ok(self.operators.infix(name).is_some() && self.operators.prefix(name).is_none())
    }

    /// After an operand, `=>` and `?=>` need no declaration. In the table they would change how terms are written.
    fn infix(&self, name: Atom) -> Option<Operator> {
        let is_neck = || self.lenient && crate::single_sided::is_neck(name) && self.operators.postfix(name).is_none();
        self.operators.infix(name).or_else(|| self.operators.infix(Atom::NECK).filter(|_| is_neck()))
    }

    /// The next token, if it is an infix or postfix operator that may take `left` as its operand here.
    pub(super) fn next_operator(&mut self, left: &Operand) -> Parsed<Option<(Atom, Operator)>> {
        let context = self.context;
        let name = match self.peek(0)?.kind {
            // In quotes, these two are never operators.
            TokenKind::Name(name) if name != Atom::COMMA && name != Atom::BAR => name,
            TokenKind::Punctuation(',') if !context.comma_separates => Atom::COMMA,
            TokenKind::Punctuation('|') if !context.bar_separates => Atom::BAR,
            _ => return Ok(None),
        };
        let operator = match (self.infix(name), self.operators.postfix(name)) {
            (Some(_), Some(postfix)) if !self.starts_term(1)? || self.is_only_infix(1)? => Some(postfix),
            (None, None) if self.lexer.options.offers_constraints => {
                gnu_constraint(name, false).inspect(|_| self.has_gnu_constraint = true)
            }
            (infix, postfix) => infix.or(postfix),
        };
        let fits = |operator: &Operator| {
            operator.priority <= context.priority
                && left.priority <= operator.left_priority()
                && !self.takes_whole_operation(*operator)
        };
        Ok(operator.filter(fits).map(|operator| (name, operator)))
    }

    /// Where `xfy` or `fy` meets `yfx` or `yf` of the same priority, SWI-Prolog applies the left one first.
    fn takes_whole_operation(&self, operator: Operator) -> bool {
        self.lexer.dialect.is_swi()
            && self.frames.last().is_some_and(
                |open| matches!(open.kind, FrameKind::Operator { priority, .. } if priority <= operator.left_priority()),
            )
    }
}
