//! Tokens to terms, by operator precedence. Unfinished terms wait on an explicit stack, so depth costs only memory.

use super::hints::{bare_operator, describe, operator_hint, priority_clash};
use super::lexer::{Lexer, Token, TokenKind};
use super::literals::negate;
use super::operators::DECLARATION_PRIORITY;
use super::{CharSource, Operator, Operators, Parsed, ReadOptions, ReadTerm, SyntaxError, TextSource};
use crate::{Atom, Span, Term};
use std::collections::VecDeque;

/// Reads a term and its full stop, or gives `None` at the end of input. After an error the source stands behind the
/// next full stop.
pub fn read_term<S: CharSource + ?Sized>(
    source: &mut S,
    options: &ReadOptions,
) -> Result<Option<ReadTerm>, SyntaxError> {
    let mut parser = Parser::new(source, options, false);
    parser.read().map_err(|error| {
        parser.lexer.skip_to_full_stop();
        *error
    })
}

/// Reads text that holds exactly one term. The full stop is optional.
pub fn parse_term(text: &str, options: &ReadOptions) -> Result<ReadTerm, SyntaxError> {
    let mut source = TextSource::new(text);
    let term = Parser::new(&mut source, options, true).read().map_err(|error| *error)?;
    let after = Lexer::new(&mut source, options).token().map_err(|error| *error)?;
    match (term, after.kind) {
        (Some(term), TokenKind::EndOfInput) => Ok(term),
        (Some(_), _) => Err(*SyntaxError::new(after.span, "text follows the full stop")),
        (None, _) => Err(*SyntaxError::new(after.span, "expected a term, found the end of the text")),
    }
}

/// ISO's priority for an atom that is an operator: too high for an operand.
const BARE_OPERATOR: u16 = 1201;
/// A longer list is data that no message points into, and spans would add a quarter to its size.
const LONGEST_LIST_WITH_SPANS: usize = 1000;

/// What the term being read may be.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    comma_separates: bool,
    bar_separates: bool,
}

const WHOLE_TERM: Context = Context { priority: 1200, comma_separates: false, bar_separates: false };

/// A term that waits for the one being read. Its finished parts are in `Parser::parts`.
struct Frame {
    kind: FrameKind,
    /// The operator or opening bracket.
    span: Span,
    first_part: usize,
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

struct Operand {
    term: Term,
    span: Span,
    priority: u16,
}

struct Parser<'a, S: ?Sized> {
    lexer: Lexer<'a, S>,
    operators: &'a Operators,
    lenient: bool,
    full_stop_optional: bool,
    ahead: VecDeque<Token>,
    /// Of the last token taken.
    previous: Span,
    context: Context,
    frames: Vec<Frame>,
    parts: Vec<(Term, Span)>,
}

impl<'a, S: CharSource + ?Sized> Parser<'a, S> {
    fn new(source: &'a mut S, options: &ReadOptions<'a>, full_stop_optional: bool) -> Self {
        let lexer = Lexer::new(source, options);
        Parser {
            operators: options.operators,
            lenient: lexer.options.lenient,
            lexer,
            full_stop_optional,
            ahead: VecDeque::new(),
            previous: Span::default(),
            context: WHOLE_TERM,
            frames: Vec::new(),
            parts: Vec::new(),
        }
    }

    fn peek(&mut self, index: usize) -> Parsed<&Token> {
        while self.ahead.len() <= index {
            self.ahead.push_back(self.lexer.token()?);
        }
        Ok(&self.ahead[index])
    }

    fn take(&mut self) -> Parsed<Token> {
        let token = self.ahead.pop_front().map_or_else(|| self.lexer.token(), Ok)?;
        if !matches!(token.kind, TokenKind::EndOfInput) {
            self.previous = token.span;
        }
        Ok(token)
    }

    fn read(&mut self) -> Parsed<Option<ReadTerm>> {
        if matches!(self.peek(0)?.kind, TokenKind::EndOfInput) {
            return Ok(None);
        }
        // Each step gives a finished operand, or `None` when it has opened a frame that needs one.
        let mut step = None;
        loop {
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

    fn finish(&mut self, whole: Operand) -> Parsed<ReadTerm> {
        let token = self.take()?;
        match token.kind {
            TokenKind::FullStop => {}
            TokenKind::EndOfInput if self.full_stop_optional => {}
            _ => return Err(self.unexpected_after(&whole, &token)),
        }
        Ok(ReadTerm { term: whole.term, span: whole.span, variables: std::mem::take(&mut self.lexer.variables) })
    }

    fn open(&mut self, kind: FrameKind, span: Span, inner: Context) -> Option<Operand> {
        let outer = std::mem::replace(&mut self.context, inner);
        self.frames.push(Frame { kind, span, first_part: self.parts.len(), outer });
        None
    }

    fn argument_context(&self, bar_separates: bool) -> Context {
        Context { priority: if self.lenient { 1200 } else { 999 }, comma_separates: true, bar_separates }
    }

    fn start_operand(&mut self) -> Parsed<Option<Operand>> {
        let token = self.take()?;
        let span = token.span;
        let term = match token.kind {
            TokenKind::Var(var) => Term::Var(var),
            TokenKind::Number(term) | TokenKind::Text(term) => term,
            TokenKind::Name(name) => return self.start_with_name(name, span, token.before_parenthesis),
            TokenKind::Punctuation('(') => return Ok(self.open(FrameKind::Parentheses, span, WHOLE_TERM)),
            TokenKind::Punctuation(bracket @ ('[' | '{')) => {
                let (empty, closing, kind, inner) = match bracket {
                    '[' => (Atom::NIL, ']', FrameKind::List, self.argument_context(true)),
                    _ => (Atom::CURLY, '}', FrameKind::Braces, WHOLE_TERM),
                };
                if !matches!(self.peek(0)?.kind, TokenKind::Punctuation(c) if c == closing) {
                    return Ok(self.open(kind, span, inner));
                }
                let last = self.take()?;
                return self.start_with_name(empty, Span { end: last.span.end, ..span }, last.before_parenthesis);
            }
            _ => return Err(self.missing_operand(&token)),
        };
        Ok(Some(Operand { term, span, priority: 0 }))
    }

    fn start_with_name(&mut self, name: Atom, span: Span, has_arguments: bool) -> Parsed<Option<Operand>> {
        if has_arguments {
            self.take()?;
            return Ok(self.open(FrameKind::Arguments(name), span, self.argument_context(false)));
        }
        if name == Atom::MINUS
            && let TokenKind::Number(number) = &self.peek(0)?.kind
        {
            let term = negate(number.clone());
            return Ok(Some(Operand { term, span: Span { end: self.take()?.span.end, ..span }, priority: 0 }));
        }
        let prefix = self.operators.prefix(name);
        if let Some(operator) = prefix
            && self.operand_follows(name)?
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
        Ok(Some(Operand { term: Term::Atom(name), span, priority: if bare { BARE_OPERATOR } else { 0 } }))
    }

    /// Whether the prefix operator just taken is applied, rather than being an atom as in `- = X` and `! ; a`.
    fn operand_follows(&mut self, prefix: Atom) -> Parsed<bool> {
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

    /// The next token, if it is an infix or postfix operator that may take `left` as its operand here.
    fn next_operator(&mut self, left: &Operand) -> Parsed<Option<(Atom, Operator)>> {
        let context = self.context;
        let name = match self.peek(0)?.kind {
            // In quotes, these two are never operators.
            TokenKind::Name(name) if name != Atom::COMMA && name != Atom::BAR => name,
            TokenKind::Punctuation(',') if !context.comma_separates => Atom::COMMA,
            TokenKind::Punctuation('|') if !context.bar_separates => Atom::BAR,
            _ => return Ok(None),
        };
        let operator = self.operators.infix(name).or_else(|| self.operators.postfix(name));
        let fits =
            |operator: &Operator| operator.priority <= context.priority && left.priority <= operator.left_priority();
        Ok(operator.filter(fits).map(|operator| (name, operator)))
    }

    fn apply_operator(&mut self, left: Operand, name: Atom, operator: Operator) -> Parsed<Option<Operand>> {
        self.take()?;
        let priority = operator.priority;
        if self.operators.infix(name).is_some() {
            let inner = Context { priority: operator.right_priority(), ..self.context };
            self.open(FrameKind::Operator { name, priority }, left.span, inner);
            self.parts.push((left.term, left.span));
            return Ok(None);
        }
        self.parts.push((left.term, left.span));
        let term = self.compound(name, self.parts.len() - 1);
        Ok(Some(Operand { term, span: Span { end: self.previous.end, ..left.span }, priority }))
    }

    /// Hands a finished term to the innermost frame.
    fn continue_frame(&mut self, part: Operand) -> Parsed<Option<Operand>> {
        let innermost = self.frames.len() - 1;
        let Frame { kind, span: opening, first_part, outer } = self.frames[innermost];
        if matches!(kind, FrameKind::Operator { .. }) {
            if part.priority == BARE_OPERATOR {
                return Err(bare_operator(part.span));
            }
        } else {
            let token = self.take()?;
            match (kind, &token.kind) {
                (FrameKind::Arguments(_) | FrameKind::List, TokenKind::Punctuation(',')) => {
                    self.parts.push((part.term, part.span));
                    return Ok(None);
                }
                (FrameKind::List, TokenKind::Punctuation('|')) => {
                    self.frames[innermost].kind = FrameKind::ListTail;
                    self.parts.push((part.term, part.span));
                    return Ok(None);
                }
                (_, TokenKind::Punctuation(c)) if Some(*c) == kind.closing_bracket() => {}
                _ => return Err(self.unexpected_after(&part, &token)),
            }
        }
        self.frames.pop();
        self.context = outer;
        let span = Span { end: self.previous.end, ..opening };
        let (name, priority) = match kind {
            FrameKind::Parentheses => return Ok(Some(Operand { term: part.term, span, priority: 0 })),
            FrameKind::ListTail => return Ok(Some(self.list(first_part, part.term, part.span, span))),
            FrameKind::List => {
                self.parts.push((part.term, part.span));
                return Ok(Some(self.list(first_part, Term::NIL, self.previous, span)));
            }
            FrameKind::Operator { name, priority } => (name, priority),
            FrameKind::Arguments(name) => (name, 0),
            FrameKind::Braces => (Atom::CURLY, 0),
        };
        self.parts.push((part.term, part.span));
        Ok(Some(Operand { term: self.compound(name, first_part), span, priority }))
    }

    fn compound(&mut self, name: Atom, first_part: usize) -> Term {
        let located = if self.lexer.options.file == 0 { &[] } else { &self.parts[first_part..] };
        let spans = located.iter().map(|(_, span)| *span).collect();
        Term::located(name, self.parts.drain(first_part..).map(|(term, _)| term).collect(), spans)
    }

    fn list(&mut self, first_part: usize, mut term: Term, mut rest_span: Span, span: Span) -> Operand {
        let located = self.lexer.options.file != 0 && self.parts.len() - first_part <= LONGEST_LIST_WITH_SPANS;
        for (item, item_span) in self.parts.drain(first_part..).rev() {
            let spans: Box<[Span]> = if located { Box::new([item_span, rest_span]) } else { Box::default() };
            term = Term::located(Atom::DOT, vec![item, term], spans);
            rest_span.start = item_span.start;
        }
        Operand { term, span, priority: 0 }
    }

    fn missing_operand(&self, token: &Token) -> Box<SyntaxError> {
        let frame = self.frames.last();
        let hint = match (frame.map(|frame| frame.kind), &token.kind) {
            (Some(FrameKind::Arguments(_)), TokenKind::Punctuation(')'))
                if frame.is_some_and(|frame| frame.first_part == self.parts.len()) =>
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
    fn unexpected_after(&self, left: &Operand, token: &Token) -> Box<SyntaxError> {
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
                let hint = operator_hint(&left.term, left.span, token, closing.is_some());
                SyntaxError::hinted(token.span, format!("expected an operator, found {found}"), hint)
            }
        }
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
