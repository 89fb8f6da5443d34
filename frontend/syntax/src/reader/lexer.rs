//! Characters to tokens.

use super::chars::{is_alphanumeric, is_atom_start, is_layout, is_symbol, is_variable_start, plain_look_alike};
use super::{CharSource, DoubleQuotes, Parsed, ReadOptions, SyntaxError, TextSource, Variable};
use crate::{Atom, Dialect, Span, Term, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub enum TokenKind {
    Name(Atom),
    Var(Var),
    Number(Term),
    /// Text in double or back quotes, and what it stands for.
    Text(Box<str>, DoubleQuotes),
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    FullStop,
    #[default]
    EndOfInput,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// An opening parenthesis follows with no layout between.
    pub before_parenthesis: bool,
    pub first_on_line: bool,
}

/// The tokens from an offset to the end of the text, which need not make terms. What is no token is passed over.
pub fn tokens(text: &str, offset: u32, options: &ReadOptions) -> Vec<Token> {
    let (mut source, mut tokens) = (TextSource::starting_at(text, offset), Vec::new());
    let mut lexer = Lexer::new(&mut source, options);
    loop {
        lexer.finished = false;
        match lexer.token() {
            Ok(Token { kind: TokenKind::EndOfInput, .. }) => return tokens,
            token => tokens.extend(token),
        }
    }
}

/// Which digits continue an integer after a space, as in `1 000 000`.
#[derive(Clone, Copy)]
pub enum DigitGroups {
    None,
    OfThree,
    Any,
}

/// Reads the tokens of one term, and nothing beyond its full stop.
pub struct Lexer<'a, S: ?Sized> {
    pub source: &'a mut S,
    pub options: ReadOptions<'a>,
    pub dialect: Dialect,
    pub digit_groups: DigitGroups,
    /// The characters of the token being read.
    pub text: String,
    /// Set at the full stop or the end of input; only `EndOfInput` follows.
    pub finished: bool,
    /// Makes any name but a sign the empty atom, so that a text which is no number leaves nothing behind.
    pub wants_number: bool,
    pub variables: Vec<Variable>,
    /// Covers the variables after the first `SEARCHED_VARIABLES`.
    later_variables: FxHashMap<String, usize>,
    /// The rest of a run of TLLP connectives, last first.
    split_tokens: Vec<Token>,
}

/// Up to this many variables, a search is quicker than hashing.
const SEARCHED_VARIABLES: usize = 16;

const CONNECTIVES: [Atom; 5] = [Atom::NEXT, Atom::BOX, Atom::WITH, Atom::LOLLI, Atom::IMPLIES];

impl<'a, S: CharSource + ?Sized> Lexer<'a, S> {
    /// The atom of the token being read.
    #[inline]
    fn name(&self) -> Atom {
        if self.wants_number && !matches!(&*self.text, "-" | "+") { Atom::EMPTY } else { self.options.atom(&self.text) }
    }

    pub fn new(source: &'a mut S, options: &ReadOptions<'a>) -> Self {
        let dialect = options.operators.dialect();
        let lenient = options.lenient || options.operators.is_tllp() || dialect.is_swi();
        Lexer {
            source,
            options: ReadOptions { lenient, ..*options },
            dialect,
            digit_groups: match dialect {
                Dialect::Swi => DigitGroups::Any,
                Dialect::Default if lenient => DigitGroups::OfThree,
                Dialect::Default => DigitGroups::None,
            },
            text: String::with_capacity(32),
            finished: false,
            wants_number: false,
            variables: Vec::new(),
            later_variables: FxHashMap::default(),
            split_tokens: Vec::new(),
        }
    }

    /// Peeks at a character outside quotes.
    #[inline]
    pub fn peek(&mut self, ahead: usize) -> Option<char> {
        let c = self.source.peek(ahead)?;
        Some(self.options.char_conversion.map_or(c, |convert| convert(c)))
    }

    /// A shortcut over the ASCII characters that the source has at hand. It may stop early.
    #[inline]
    pub fn take_buffered(&mut self, belongs: impl Fn(char) -> bool) {
        let at_hand = self.source.at_hand();
        let count =
            at_hand.iter().take_while(|byte| matches!(byte, b' '..=b'~') && belongs(char::from(**byte))).count();
        self.text.push_str(ascii(&at_hand[..count]));
        self.source.skip_plain(count);
    }

    #[inline]
    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) {
        if self.options.char_conversion.is_none() {
            self.take_buffered(&belongs);
        }
        while let Some(c) = self.peek(0).filter(|c| belongs(*c)) {
            self.text.push(c);
            self.source.advance();
        }
    }

    pub fn span_from(&self, start: u32) -> Span {
        Span { file: self.options.file, start, end: self.source.offset() }
    }

    /// After an error the lexer has moved on, so calling this again makes progress.
    pub fn token(&mut self) -> Parsed<Token> {
        let mut token = Token::default();
        self.read_token(&mut token).map(|()| token)
    }

    /// As [`Lexer::token`], in place: copying a token that has just been written stalls the processor.
    pub fn read_token(&mut self, token: &mut Token) -> Parsed<()> {
        if let Some(split) = self.split_tokens.pop() {
            *token = split;
            return Ok(());
        }
        if !self.finished && self.options.char_conversion.is_none() && self.read_plain_token(token) {
            return Ok(());
        }
        self.read_any_token(token)
    }

    /// Reads punctuation, a word, a name with no escapes or a small integer, if it is at hand together with the character that ends it.
    #[inline(always)]
    fn read_plain_token(&mut self, token: &mut Token) -> bool {
        /// So many always fit in a small integer.
        const MOST_DIGITS: usize = 18;
        let at_hand = self.source.at_hand();
        let spaces = run_length(at_hand, |byte| byte == b' ');
        let (rest, Some(&first)) = (&at_hand[spaces..], at_hand.get(spaces)) else { return false };
        let length = match first {
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|' => 1,
            b'0'..=b'9' => run_length(rest, |byte| byte.is_ascii_digit()),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => run_length(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_'),
            b'\'' => 2 + run_length(&rest[1..], |byte| matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\'),
            _ => return false,
        };
        let Some(&next @ ..0x80) = rest.get(length) else { return false };
        let word = &rest[..length];
        let start = self.source.offset() + spaces as u32;
        token.span = Span { file: self.options.file, start, end: start + length as u32 };
        token.kind = match first {
            b'0'..=b'9' if length > MOST_DIGITS || !matches!(next, b',' | b')' | b']' | b'-' | b'|') => return false,
            b'0'..=b'9' => {
                TokenKind::Number(Term::Int(word.iter().fold(0, |high, digit| 10 * high + i64::from(digit - b'0'))))
            }
            b'a'..=b'z' | b'\'' if self.wants_number => return false,
            b'\'' if word[length - 1] != first || next == first || self.options.is_system => return false,
            b'\'' => TokenKind::Name(self.dialect.text_atom(self.options.atom(ascii(&word[1..length - 1])))),
            b'a'..=b'z' => TokenKind::Name(self.options.atom(ascii(word))),
            b'A'..=b'Z' | b'_' => {
                self.text.clear();
                self.text.push_str(ascii(word));
                TokenKind::Var(self.variable(token.span))
            }
            _ => TokenKind::Punctuation(first.into()),
        };
        (token.first_on_line, token.before_parenthesis) = (false, next == b'(');
        self.source.skip_plain(spaces + length);
        true
    }

    #[inline(never)]
    fn read_any_token(&mut self, token: &mut Token) -> Parsed<()> {
        token.first_on_line = !self.finished && self.skip_layout()?;
        let start = self.source.offset();
        let first = if self.finished { None } else { self.peek(0) };
        match first {
            Some(first) => self.read_kind(first, start, &mut token.kind)?,
            None => token.kind = TokenKind::EndOfInput,
        }
        self.finished = matches!(token.kind, TokenKind::FullStop | TokenKind::EndOfInput);
        token.before_parenthesis = !self.finished && self.peek(0) == Some('(');
        token.span = self.span_from(start);
        if self.options.operators.is_tllp() && first.is_some_and(is_symbol) {
            *token = self.split_connectives(std::mem::take(token));
        }
        Ok(())
    }

    /// Discards the rest of the term.
    pub fn skip_to_full_stop(&mut self) {
        while !self.finished {
            self.variables.clear();
            self.later_variables.clear();
            _ = self.token();
        }
    }

    #[inline]
    fn is_layout(&self, c: char) -> bool {
        is_layout(c) || !c.is_ascii() && self.dialect.is_swi() && c.is_whitespace()
    }

    /// Skips layout and comments, and tells whether a line ended among them.
    fn skip_layout(&mut self) -> Parsed<bool> {
        let mut line_ended = false;
        loop {
            match self.peek(0) {
                Some(c) if self.is_layout(c) => {
                    line_ended |= c == '\n';
                    self.source.advance();
                }
                Some('%') => {
                    while self.source.peek(0).is_some_and(|c| c != '\n' && c != '\r') {
                        self.source.advance();
                    }
                }
                Some('/') if self.peek(1) == Some('*') => self.skip_block_comment()?,
                _ => return Ok(line_ended),
            }
        }
    }

    fn skip_block_comment(&mut self) -> Parsed<()> {
        let start = self.source.offset();
        self.source.advance();
        self.source.advance();
        let opening = self.span_from(start);
        let mut after_star = false;
        while let Some(c) = self.peek(0) {
            self.source.advance();
            if after_star && c == '/' {
                return Ok(());
            }
            after_star = c == '*';
        }
        self.finished = true;
        Err(SyntaxError::hinted(opening, "this comment is never closed", "end it with `*/`"))
    }

    fn read_kind(&mut self, first: char, start: u32, kind: &mut TokenKind) -> Parsed<()> {
        self.text.clear();
        match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => {
                self.source.advance();
                *kind = TokenKind::Punctuation(first);
            }
            _ if is_atom_start(first) => {
                self.take_while(is_alphanumeric);
                *kind = TokenKind::Name(self.name());
            }
            _ if is_variable_start(first) => {
                self.take_while(is_alphanumeric);
                *kind = TokenKind::Var(self.variable(self.span_from(start)));
            }
            '0'..='9' => *kind = TokenKind::Number(self.number(start)?),
            '!' | ';' => {
                self.source.advance();
                *kind = TokenKind::Name(if first == '!' { Atom::CUT } else { Atom::SEMICOLON });
            }
            '\'' => {
                self.quoted(first)?;
                let name = if self.options.is_system { Atom::system(&self.text) } else { self.name() };
                *kind = TokenKind::Name(self.dialect.text_atom(name));
            }
            '"' | '`' => {
                self.quoted(first)?;
                let meaning = if first == '"' { self.options.double_quotes } else { DoubleQuotes::Codes };
                *kind = TokenKind::Text(self.text.as_str().into(), meaning);
            }
            '.' if self.peek(1).is_none_or(|next| self.is_layout(next) || next == '%') => {
                self.source.advance();
                *kind = TokenKind::FullStop;
            }
            _ if is_symbol(first) => {
                self.take_while(is_symbol);
                *kind = TokenKind::Name(self.name());
            }
            _ => {
                self.source.advance();
                return Err(stray_character(first, self.span_from(start)));
            }
        }
        Ok(())
    }

    fn variable(&mut self, span: Span) -> Var {
        if self.text != "_" {
            let mut early = self.variables.iter().take(SEARCHED_VARIABLES);
            let known = early.position(|variable| variable.name == self.text);
            if let Some(index) = known.or_else(|| self.later_variables.get(&self.text).copied()) {
                self.variables[index].occurrences += 1;
                return Var(index as u32);
            }
            if self.variables.len() >= SEARCHED_VARIABLES {
                self.later_variables.insert(self.text.clone(), self.variables.len());
            }
        }
        self.variables.push(Variable { name: self.text.clone(), occurrences: 1, span });
        Var(self.variables.len() as u32 - 1)
    }

    /// Reads a name such as `-<>@`, which is no operator, as the connectives that it consists of.
    fn split_connectives(&mut self, whole: Token) -> Token {
        if !matches!(whole.kind, TokenKind::Name(name) if !self.options.operators.is_operator(name)) {
            return whole;
        }
        let mut rest = self.text.as_str();
        while let Some(name) = CONNECTIVES.into_iter().find(|name| rest.ends_with(name.name())) {
            let end = whole.span.start + rest.len() as u32;
            rest = &rest[..rest.len() - name.name().len()];
            self.split_tokens.push(Token {
                kind: TokenKind::Name(name),
                span: Span { start: whole.span.start + rest.len() as u32, end, ..whole.span },
                before_parenthesis: whole.before_parenthesis && self.split_tokens.is_empty(),
                first_on_line: whole.first_on_line && rest.is_empty(),
            });
        }
        if !rest.is_empty() {
            self.split_tokens.clear();
        }
        self.split_tokens.pop().unwrap_or(whole)
    }
}

#[inline(always)]
fn run_length(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    let mut length = 0;
    while length < bytes.len() && belongs(bytes[length]) {
        length += 1;
    }
    length
}

#[inline(always)]
fn ascii(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

fn stray_character(c: char, span: Span) -> Box<SyntaxError> {
    let (what, hint) = match (c, plain_look_alike(c)) {
        (_, Some('-')) => ("typographic dash", "type a plain `-` in its place".to_owned()),
        (_, Some(plain)) => ("typographic quote", format!("type a plain `{plain}` in its place")),
        ('\u{feff}', _) => ("byte-order mark", "delete it; joining two files can leave one in the middle".to_owned()),
        ('\u{a0}' | '\u{202f}', _) => ("no-break space", "type an ordinary space in its place".to_owned()),
        _ if c.is_whitespace() => ("unusual space", "type an ordinary space in its place".to_owned()),
        _ if c.is_control() => ("control character", "delete it".to_owned()),
        _ if super::chars::is_invisible(c) => ("invisible character", "delete it".to_owned()),
        _ => ("unexpected character", "it can only stand inside quotes".to_owned()),
    };
    SyntaxError::hinted(span, format!("{what} (U+{:04X}) outside quotes", c as u32), hint)
}
