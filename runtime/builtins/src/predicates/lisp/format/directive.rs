//! The syntax of a directive: `~`, parameters, `:` and `@`, and a letter.

use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Absent,
    Number(i64),
    Char(char),
    /// `v`: the next value.
    Value,
    /// `#`: how many values are left.
    Count,
}

#[derive(Default)]
pub struct Directive {
    pub parameters: SmallVec<[Parameter; 4]>,
    pub colon: bool,
    pub at: bool,
    /// In lower case.
    pub letter: char,
}

impl Directive {
    /// Takes it from the text after a `~`. Nothing if the text ends first.
    #[inline(always)]
    pub fn read(text: &mut &str) -> Option<Directive> {
        let mut directive = Directive::default();
        if !text.starts_with(|c: char| c.is_ascii_alphabetic() && c != 'v' && c != 'V' || c == '%') {
            directive.read_modifiers(text)?;
        }
        directive.letter = take(text)?.to_ascii_lowercase();
        Some(directive)
    }

    fn read_modifiers(&mut self, text: &mut &str) -> Option<()> {
        loop {
            self.parameters.push(parameter(text)?);
            let Some(rest) = text.strip_prefix(',') else { break };
            *text = rest;
        }
        let rest = text.trim_start_matches([':', '@']);
        let flags = &text[..text.len() - rest.len()];
        (self.colon, self.at, *text) = (flags.contains(':'), flags.contains('@'), rest);
        Some(())
    }

    pub fn number(&self, position: usize) -> Option<i64> {
        if let Some(Parameter::Number(number)) = self.parameters.get(position) { Some(*number) } else { None }
    }

    pub fn count(&self, position: usize) -> Option<usize> {
        self.number(position).map(|number| number.max(0) as usize)
    }

    pub fn char(&self, position: usize) -> Option<char> {
        if let Some(Parameter::Char(c)) = self.parameters.get(position) { Some(*c) } else { None }
    }
}

#[inline(always)]
fn take(text: &mut &str) -> Option<char> {
    text.chars().next().inspect(|c| *text = &text[c.len_utf8()..])
}

fn parameter(text: &mut &str) -> Option<Parameter> {
    Some(match text.chars().next()? {
        '\'' => take(text).and(take(text)).map(Parameter::Char)?,
        'v' | 'V' => take(text).map(|_| Parameter::Value)?,
        '#' => take(text).map(|_| Parameter::Count)?,
        '0'..='9' | '+' | '-' => {
            let (digits, rest) =
                text.split_at(text.len() - text[1..].trim_start_matches(|c: char| c.is_ascii_digit()).len());
            *text = rest;
            Parameter::Number(digits.parse().unwrap_or(i32::MAX).into())
        }
        _ => Parameter::Absent,
    })
}

/// Each part of a group with the directive that ends it: a `~;`, or the one that closes the group.
pub type Sections<'a> = SmallVec<[(&'a str, Directive); 2]>;

/// Takes the rest of a group from the text. Nothing if it is not closed by this letter.
pub fn sections<'a>(text: &mut &'a str, close: char) -> Option<Sections<'a>> {
    let (mut sections, mut start, mut depth) = (Sections::new(), *text, 0usize);
    loop {
        let tilde = text.find('~')?;
        let section = &start[..start.len() - text.len() + tilde];
        *text = &text[tilde + 1..];
        let directive = Directive::read(text)?;
        match directive.letter {
            '{' | '[' | '(' | '<' => depth += 1,
            '}' | ']' | ')' | '>' if depth > 0 => depth -= 1,
            letter @ ('}' | ']' | ')' | '>') => {
                sections.push((section, directive));
                return (letter == close).then_some(sections);
            }
            ';' if depth == 0 => {
                sections.push((section, directive));
                start = text;
            }
            _ => {}
        }
    }
}
