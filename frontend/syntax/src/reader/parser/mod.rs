//! Tokens to terms, by operator precedence. Unfinished terms wait on an explicit stack, so depth costs only memory.

mod errors;
mod roles;

use super::builder::{Builder, Tree};
use super::hints::{bare_operator, priority_clash};
use super::lexer::{Lexer, Token, TokenKind};
use super::literals::negate;
use super::operators::DECLARATION_PRIORITY;
use super::{
    CharSource, DoubleQuotes, Operator, OperatorKind, Operators, Parsed, ReadOptions, ReadTerm, SyntaxError,
    TextSource, Variable,
};
use crate::{Atom, Span, Term};

/// Reads a term and its full stop, or gives `None` at the end of input. After an error the source stands behind the
/// next full stop.
pub fn read_term<S: CharSource + ?Sized>(
    source: &mut S,
    options: &ReadOptions,
) -> Result<Option<ReadTerm>, SyntaxError> {
    read_term_with(source, options, Tree::new(options))
}

/// Reads text that holds exactly one term. The full stop is optional.
pub fn parse_term(text: &str, options: &ReadOptions) -> Result<ReadTerm, SyntaxError> {
    parse_term_with(text, options, Tree::new(options))
}

/// As [`read_term`], for a term in the builder's own form.
pub fn read_term_with<S: CharSource + ?Sized, B: Builder>(
    source: &mut S,
    options: &ReadOptions,
    builder: B,
) -> Result<Option<ReadTerm<B::Output>>, SyntaxError> {
    Parser::new(source, options, builder, false).read().map_err(|error| *error)
}

/// As [`parse_term`], for a term in the builder's own form.
pub fn parse_term_with<B: Builder>(
    text: &str,
    options: &ReadOptions,
    builder: B,
) -> Result<ReadTerm<B::Output>, SyntaxError> {
    let mut source = TextSource::new(text);
    let term = Parser::new(&mut source, options, builder, true).read().map_err(|error| *error)?;
    let after = Lexer::new(&mut source, options).token().map_err(|error| *error)?;
    match (term, after.kind) {
        (Some(term), TokenKind::EndOfInput) => Ok(term),
        (Some(term), _) if options.operators.dialect().is_swi() => Ok(term),
        (Some(_), _) => Err(*SyntaxError::new(after.span, "text follows the full stop")),
        (None, _) => Err(*SyntaxError::new(after.span, "expected a term, found the end of the text")),
    }
}

/// The message of the error that a builder without room causes.
pub const TOO_LARGE: &str = "the term is too large";

/// The parser looks three tokens ahead at most.
const RING: usize = 4;
/// ISO's priority for an atom that is an operator: too high for an operand.
const BARE_OPERATOR: u16 = 1201;
/// What a variable takes while its term is read, with its name and its place in the table of names.
const VARIABLE_BYTES: usize = 4 * size_of::<Variable>();

/// What the term being read may be.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    comma_separates: bool,
    bar_separates: bool,
}

const WHOLE_TERM: Context = Context { priority: 1200, comma_separates: false, bar_separates: false };

/// A term that waits for the one being read. Its finished parts are with the builder.
struct Frame {
    kind: FrameKind,
    /// The operator or opening bracket.
    span: Span,
    parts: usize,
    outer: Context,
}

#[derive(Clone, Copy)]
enum FrameKind {
    Operator { name: Atom, priority: u16 },
    Parentheses,
    Braces,
    Arguments(Atom),
    List,
    ListTail,
}

/// The term that the builder was given last.
#[derive(Clone, Copy)]
struct Operand {
    span: Span,
    priority: u16,
}

struct Parser<'a, S: ?Sized, B> {
    lexer: Lexer<'a, S>,
    operators: &'a Operators,
    lenient: bool,
    full_stop_optional: bool,
    /// A ring, indexed by the counts below, that holds the last token taken and those after it.
    tokens: [Token; RING],
    tokens_taken: usize,
    tokens_read: usize,
    /// Of the last token taken.
    previous: Span,
    context: Context,
    frames: Vec<Frame>,
    builder: B,
    /// The last atom, variable or number, for hints.
    last_leaf: Term,
    has_gnu_constraint: bool,
}

impl<'a, S: CharSource + ?Sized, B: Builder> Parser<'a, S, B> {
    fn new(source: &'a mut S, options: &ReadOptions<'a>, builder: B, full_stop_optional: bool) -> Self {
        let lexer = Lexer::new(source, options);
        Parser {
            operators: options.operators,
            lenient: lexer.options.lenient,
            lexer,
            full_stop_optional,
            tokens: Default::default(),
            tokens_taken: 0,
            tokens_read: 0,
            previous: Span::default(),
            context: WHOLE_TERM,
            frames: Vec::new(),
            builder,
            last_leaf: Term::NIL,
            has_gnu_constraint: false,
        }
    }

    #[inline(always)]
    fn peek(&mut self, index: usize) -> Parsed<&Token> {
        while self.tokens_read <= self.tokens_taken + index {
            self.lexer.read_token(&mut self.tokens[self.tokens_read % RING])?;
            self.tokens_read += 1;
        }
        Ok(&self.tokens[(self.tokens_taken + index) % RING])
    }

    /// Moves past a token, which [`Parser::taken`] then gives.
    #[inline(always)]
    fn take(&mut self) -> Parsed<()> {
        let token = self.peek(0)?;
        if !matches!(token.kind, TokenKind::EndOfInput) {
            self.previous = token.span;
        }
        self.tokens_taken += 1;
        Ok(())
    }

    #[inline(always)]
    fn taken(&self) -> &Token {
        &self.tokens[(self.tokens_taken - 1) % RING]
    }

    fn read(mut self) -> Parsed<Option<ReadTerm<B::Output>>> {
        let whole = self.whole_term().inspect_err(|_| self.lexer.skip_to_full_stop())?;
        Ok(whole.map(|Operand { span, priority }| ReadTerm {
            term: self.builder.finish(),
            span,
            variables: self.lexer.variables,
            is_operation: priority > 0,
            has_gnu_constraint: self.has_gnu_constraint,
        }))
    }

    fn whole_term(&mut self) -> Parsed<Option<Operand>> {
        if matches!(self.peek(0)?.kind, TokenKind::EndOfInput) {
            return Ok(None);
        }
        // Each step gives a finished operand, or `None` when it has opened a frame that needs one.
        let mut step = None;
        loop {
            if !self.builder.has_room(size_of_val(&*self.frames) + self.lexer.variables.len() * VARIABLE_BYTES) {
                return Err(SyntaxError::new(self.previous, TOO_LARGE));
            }
            step = match step {
                None => self.start_operand()?,
                Some(left) => match self.next_operator(&left)? {
                    Some((name, operator)) => self.apply_operator(left, name, operator)?,
                    None if self.frames.is_empty() => return self.finish(left).map(Some),
                    None => self.continue_frame(left)?,
                },
            };
        }
    }

    fn finish(&mut self, whole: Operand) -> Parsed<Operand> {
        self.take()?;
        match self.taken().kind {
            TokenKind::FullStop => {}
            TokenKind::EndOfInput if self.full_stop_optional => {}
            _ => return Err(self.unexpected_after(&whole, self.taken())),
        }
        Ok(whole)
    }

    #[inline(always)]
    fn leaf(&mut self, term: Term, span: Span, priority: u16) -> Option<Operand> {
        self.last_leaf = term.clone();
        self.builder.leaf(term, span);
        Some(Operand { span, priority })
    }

    fn open(&mut self, kind: FrameKind, span: Span, inner: Context) -> Option<Operand> {
        let outer = std::mem::replace(&mut self.context, inner);
        self.frames.push(Frame { kind, span, parts: 0, outer });
        None
    }

    fn argument_context(&self, bar_separates: bool) -> Context {
        Context { priority: if self.lenient { 1200 } else { 999 }, comma_separates: true, bar_separates }
    }

    fn start_operand(&mut self) -> Parsed<Option<Operand>> {
        self.take()?;
        let token = &mut self.tokens[(self.tokens_taken - 1) % RING];
        let (span, has_arguments) = (token.span, token.before_parenthesis);
        let term = match token.kind {
            TokenKind::Var(var) => Term::Var(var),
            TokenKind::Number(ref term) => term.clone(),
            TokenKind::Text(ref text, DoubleQuotes::Atom) => Term::Atom(self.lexer.options.atom(text)),
            TokenKind::Text(ref text, DoubleQuotes::String) => Term::string(text),
            TokenKind::Text(ref mut text, meaning) => {
                let text = std::mem::take(text);
                return self.characters(&text, meaning, span);
            }
            TokenKind::Name(name) => return self.start_with_name(name, span, has_arguments),
            TokenKind::Punctuation('(') => return Ok(self.open(FrameKind::Parentheses, span, WHOLE_TERM)),
            TokenKind::Punctuation(bracket @ ('[' | '{')) => {
                let (empty, closing, kind, inner) = match bracket {
                    '[' => (Atom::NIL, ']', FrameKind::List, self.argument_context(true)),
                    _ => (Atom::CURLY, '}', FrameKind::Braces, WHOLE_TERM),
                };
                if !matches!(self.peek(0)?.kind, TokenKind::Punctuation(c) if c == closing) {
                    return Ok(self.open(kind, span, inner));
                }
                self.take()?;
                let last = self.taken();
                return self.start_with_name(empty, Span { end: last.span.end, ..span }, last.before_parenthesis);
            }
            _ => return Err(self.missing_operand(self.taken())),
        };
        Ok(self.leaf(term, span, 0))
    }

    fn characters(&mut self, text: &str, meaning: DoubleQuotes, span: Span) -> Parsed<Option<Operand>> {
        for c in text.chars() {
            if !self.builder.has_room(text.len()) {
                return Err(SyntaxError::new(span, TOO_LARGE));
            }
            let item = match meaning {
                DoubleQuotes::Chars => Term::Atom(Atom::new(c.encode_utf8(&mut [0; 4]))),
                _ => Term::Int(c as i64),
            };
            self.builder.leaf(item, span);
        }
        let whole = self.leaf(Term::NIL, span, 0);
        self.builder.list(text.chars().count(), span);
        Ok(whole)
    }

    fn start_with_name(&mut self, name: Atom, span: Span, has_arguments: bool) -> Parsed<Option<Operand>> {
        if has_arguments {
            self.take()?;
            if self.lenient && matches!(self.peek(0)?.kind, TokenKind::Punctuation(')')) {
                self.take()?;
                return Ok(self.leaf(Term::without_arguments(name), Span { end: self.previous.end, ..span }, 0));
            }
            return Ok(self.open(FrameKind::Arguments(name), span, self.argument_context(false)));
        }
        let is_swi = self.lexer.dialect.is_swi();
        if name == Atom::MINUS
            && let Token { kind: TokenKind::Number(number), span: digits, .. } = self.peek(0)?
            && (digits.start == span.end || !is_swi)
        {
            let term = negate(number.clone());
            self.take()?;
            return Ok(self.leaf(term, Span { end: self.previous.end, ..span }, 0));
        }
        let prefix = match self.prefix(name)? {
            None if self.lexer.options.offers_constraints => self.offered_prefix(name)?,
            prefix => prefix,
        };
        if let Some(operator) = prefix
            && self.operand_follows(name)?
            && !self.is_plain_word(operator)?
        {
            if operator.priority > self.context.priority && !self.lenient {
                return Err(priority_clash(name, span));
            }
            let priority = operator.priority.min(self.context.priority);
            let inner = Context { priority: operator.right_priority().min(priority), ..self.context };
            return Ok(self.open(FrameKind::Operator { name, priority }, span, inner));
        }
        // Text written for a system without `table` or `dynamic` as operators uses them as plain atoms.
        let bare = !self.lenient
            && self.operators.is_operator(name)
            && prefix.is_none_or(|operator| operator.priority != DECLARATION_PRIORITY);
        Ok(self.leaf(Term::Atom(name), span, if bare { BARE_OPERATOR } else { 0 }))
    }

    fn apply_operator(&mut self, left: Operand, name: Atom, operator: Operator) -> Parsed<Option<Operand>> {
        self.take()?;
        let priority = operator.priority;
        if !matches!(operator.kind, OperatorKind::Xf | OperatorKind::Yf) {
            let inner = Context { priority: operator.right_priority(), ..self.context };
            self.open(FrameKind::Operator { name, priority }, left.span, inner);
            return Ok(self.await_next_part());
        }
        let span = Span { end: self.previous.end, ..left.span };
        self.builder.compound(name, 1, span);
        Ok(Some(Operand { span, priority }))
    }

    /// Counts the last term among the parts of the innermost frame.
    fn await_next_part(&mut self) -> Option<Operand> {
        self.frames.last_mut()?.parts += 1;
        None
    }

    /// Hands a finished term to the innermost frame.
    fn continue_frame(&mut self, part: Operand) -> Parsed<Option<Operand>> {
        let innermost = self.frames.len() - 1;
        let Frame { kind, span: opening, parts, outer } = self.frames[innermost];
        if matches!(kind, FrameKind::Operator { .. }) {
            if part.priority == BARE_OPERATOR {
                return Err(bare_operator(part.span));
            }
        } else {
            self.take()?;
            match (kind, &self.taken().kind) {
                (FrameKind::Arguments(_) | FrameKind::List, TokenKind::Punctuation(',')) => {
                    return Ok(self.await_next_part());
                }
                (FrameKind::List, TokenKind::Punctuation('|')) => {
                    self.frames[innermost].kind = FrameKind::ListTail;
                    return Ok(self.await_next_part());
                }
                (_, TokenKind::Punctuation(c)) if Some(*c) == kind.closing_bracket() => {}
                _ => return Err(self.unexpected_after(&part, self.taken())),
            }
        }
        self.frames.pop();
        self.context = outer;
        let span = Span { end: self.previous.end, ..opening };
        match kind {
            FrameKind::Parentheses => self.builder.enclose(span),
            FrameKind::ListTail => self.builder.list(parts, span),
            FrameKind::List => {
                self.leaf(Term::NIL, self.previous, 0);
                self.builder.list(parts + 1, span);
            }
            FrameKind::Operator { name, .. } | FrameKind::Arguments(name) => {
                self.builder.compound(self.lexer.dialect.held_name(name, parts + 1), parts + 1, span)
            }
            FrameKind::Braces => self.builder.compound(Atom::CURLY, 1, span),
        }
        let priority = if let FrameKind::Operator { priority, .. } = kind { priority } else { 0 };
        Ok(Some(Operand { span, priority }))
    }
}

impl FrameKind {
    fn closing_bracket(self) -> Option<char> {
        match self {
            FrameKind::Operator { .. } => None,
            FrameKind::Parentheses | FrameKind::Arguments(_) => Some(')'),
            FrameKind::Braces => Some('}'),
            FrameKind::List | FrameKind::ListTail => Some(']'),
        }
    }
}
