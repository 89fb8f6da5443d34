//! Following a control string, and the directives that stand alone.

use super::directive::{Directive, Parameter};
use super::{numbers, numerals};
use crate::arith::Number;
use crate::predicates::lisp::printer::{Style, print};
use crate::text::only_char;
use tllp_machine::{Error, Machine, Word};

/// Groups and `~?` recurse this far.
const DEEPEST: usize = 50;

pub enum Fault {
    Error(Error),
    Expected(&'static str, Word),
    Control(String),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Error(error)
    }
}

pub type Outcome<T> = Result<T, Fault>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Ended,
    /// By `~^`.
    Left,
    /// By `~:^`.
    LeftAll,
}

pub struct Values<'a> {
    pub items: &'a [Word],
    pub next: usize,
    /// It is the last list that `~:{` goes through.
    pub is_last: bool,
}

impl<'a> Values<'a> {
    pub fn of(items: &'a [Word]) -> Values<'a> {
        Values { items, next: 0, is_last: false }
    }

    pub fn left(&self) -> usize {
        self.items.len() - self.next
    }

    #[inline(always)]
    pub fn take(&mut self) -> Outcome<Word> {
        let missing = || Fault::Control("the format has more directives than there are values".into());
        self.items.get(self.next).copied().inspect(|_| self.next += 1).ok_or_else(missing)
    }

    fn go_to(&mut self, position: i64) -> Outcome<()> {
        let next = usize::try_from(position).ok().filter(|next| *next <= self.items.len());
        next.map(|next| self.next = next).ok_or_else(|| Fault::Control("the format moves outside its values".into()))
    }
}

pub struct Formatter<'a> {
    pub m: &'a mut Machine,
    pub out: &'a mut String,
    pub start: &'a dyn Fn() -> usize,
    /// The most bytes that there is room for.
    pub limit: usize,
    pub depth: usize,
}

impl Formatter<'_> {
    pub fn run(&mut self, mut control: &str, values: &mut Values) -> Outcome<Flow> {
        if self.depth == DEEPEST {
            return Err(Fault::Control(format!("the format is nested more than {DEEPEST} deep")));
        }
        let mut flow = Flow::Ended;
        self.depth += 1;
        while flow == Flow::Ended {
            let tilde = control.bytes().position(|byte| byte == b'~');
            self.put(&control[..tilde.unwrap_or(control.len())])?;
            let Some(tilde) = tilde else { break };
            control = &control[tilde + 1..];
            let unfinished = || Fault::Control("the format ends inside a directive".into());
            let mut directive = Directive::read(&mut control).ok_or_else(unfinished)?;
            directive.parameters.iter_mut().try_for_each(|parameter| self.supply(parameter, values))?;
            match directive.letter {
                '{' | '[' | '(' | '<' | '?' | '^' => flow = self.group(&directive, &mut control, values)?,
                '\n' => {
                    self.out.extend(directive.at.then_some('\n'));
                    control = if directive.colon { control } else { control.trim_start_matches([' ', '\t']) };
                }
                _ => self.directive(&directive, values)?,
            }
        }
        self.depth -= 1;
        Ok(flow)
    }

    #[inline(always)]
    fn ensure_room(&self, bytes: usize) -> Outcome<()> {
        if self.out.len().saturating_add(bytes) > self.limit { Err(Error::memory().into()) } else { Ok(()) }
    }

    #[inline(always)]
    fn put(&mut self, text: &str) -> Outcome<()> {
        self.ensure_room(text.len()).map(|()| self.out.push_str(text))
    }

    fn supply(&self, parameter: &mut Parameter, values: &mut Values) -> Outcome<()> {
        if *parameter == Parameter::Count {
            *parameter = Parameter::Number(values.left() as i64);
        } else if *parameter == Parameter::Value {
            let value = values.take()?;
            let given = value.as_string().and_then(|text| only_char(&text)).map(Parameter::Char);
            let given = given.or(value.as_int().map(Parameter::Number));
            *parameter =
                given.or((value == Word::NIL).then_some(Parameter::Absent)).ok_or(Fault::Expected("integer", value))?;
        }
        Ok(())
    }

    pub fn column(&self) -> usize {
        match self.out.rsplit_once('\n') {
            Some((_, line)) => line.chars().count(),
            None => (self.start)() + self.out.chars().count(),
        }
    }

    /// Puts so many of a character in at a byte offset.
    pub fn fill(&mut self, at: usize, count: usize, c: char) -> Outcome<()> {
        self.ensure_room(count.saturating_mul(c.len_utf8()))?;
        self.out.insert_str(at, &String::from_iter(std::iter::repeat_n(c, count)));
        Ok(())
    }

    /// How far the text from this byte offset on is short of a width.
    pub fn lack(&self, from: usize, width: Option<usize>) -> usize {
        width.unwrap_or(0).saturating_sub(self.out[from..].chars().count())
    }

    fn directive(&mut self, d: &Directive, values: &mut Values) -> Outcome<()> {
        let (start, times) = (self.out.len(), d.count(0).unwrap_or(1));
        match d.letter {
            'a' | 's' | 'w' => {
                print(self.m, self.out, values.take()?, if d.letter == 'a' { Style::Plain } else { Style::Quoted })?;
                if d.parameters.is_empty() {
                    return Ok(());
                }
                let (least, step) = (d.count(2).unwrap_or(0), d.count(1).unwrap_or(1).max(1));
                let count = least + self.lack(start, d.count(0)).saturating_sub(least).next_multiple_of(step);
                self.fill(if d.at { start } else { self.out.len() }, count, d.char(3).unwrap_or(' '))
            }
            'd' if d.parameters.is_empty() => Ok(print(self.m, self.out, values.take()?, Style::Plain)?),
            'd' | 'b' | 'o' | 'x' | 'r' => self.integer(d, values.take()?),
            'f' | 'g' | 'e' | '$' => self.float(d, values.take()?),
            'c' => match values.take()? {
                value
                    if d.colon
                        && let Some(name) = value.as_string().and_then(|own| name_of_blank(&own)) =>
                {
                    self.put(name)
                }
                value => Ok(print(self.m, self.out, value, Style::Plain)?),
            },
            '%' if times == 1 => self.put("\n"),
            '%' => self.fill(start, times, '\n'),
            '&' => self.fill(start, times.saturating_sub(usize::from(self.column() == 0)), '\n'),
            '|' => self.fill(start, times, '\x0c'),
            '~' => self.fill(start, times, '~'),
            't' => self.fill(start, tabulation(d, self.column()), ' '),
            'p' => {
                values.go_to(values.next as i64 - i64::from(d.colon))?;
                let endings = if d.at { ["ies", "y"] } else { ["s", ""] };
                self.put(endings[usize::from(values.take()? == Word::int(1))])
            }
            '*' if d.at => values.go_to(d.number(0).unwrap_or(0)),
            '*' => values.go_to(values.next as i64 + if d.colon { -(times as i64) } else { times as i64 }),
            letter => Err(Fault::Control(format!("`~{letter}` is no directive of a format, or is out of place"))),
        }
    }

    fn integer(&mut self, d: &Directive, value: Word) -> Outcome<()> {
        let (start, first) = (self.out.len(), usize::from(d.letter == 'r'));
        let radix = match (d.letter, d.number(0)) {
            ('r', None) => return self.numeral(d, value),
            ('r', Some(radix @ 2..=36)) => radix as u8,
            ('r', Some(radix)) => return Err(Fault::Control(format!("{radix} is no radix from 2 to 36"))),
            ('b', _) => 2,
            ('o', _) => 8,
            ('x', _) => 16,
            _ => 10,
        };
        match value.as_int().map(Into::into).or_else(|| value.as_big()) {
            Some(integer) if radix != 10 || d.colon || d.at => {
                self.out.push_str(&numbers::integer(&integer, radix, d, first))
            }
            _ => print(self.m, self.out, value, Style::Plain)?,
        }
        self.fill(start, self.lack(start, d.count(first)), d.char(first + 1).unwrap_or(' '))
    }

    fn numeral(&mut self, d: &Directive, value: Word) -> Outcome<()> {
        let text = match value.as_int().ok_or(Fault::Expected("integer", value))? {
            number if d.at => numerals::roman(number).ok_or(Fault::Expected("number from 1 to 3999", value))?,
            number if d.colon => numerals::ordinal(number),
            number => numerals::cardinal(number),
        };
        self.put(&text)
    }

    fn float(&mut self, d: &Directive, value: Word) -> Outcome<()> {
        let start = self.out.len();
        (0..3).try_for_each(|position| self.ensure_room(d.count(position).unwrap_or(0)))?;
        let (text, width, pad): (fn(f64, &Directive) -> String, _, _) = match d.letter {
            '$' => (numbers::money, 2, 3),
            'e' => (numbers::scientific, 0, 5),
            _ => (numbers::float, 0, 4),
        };
        match Number::of(value).and_then(|number| number.to_float().ok()).filter(|float| float.is_finite()) {
            Some(float) => self.out.push_str(&text(float, d)),
            None => print(self.m, self.out, value, Style::Plain)?,
        }
        self.fill(start, self.lack(start, d.count(width)), d.char(pad).unwrap_or(' '))
    }
}

fn name_of_blank(character: &str) -> Option<&'static str> {
    [(" ", "Space"), ("\n", "Newline"), ("\t", "Tab")]
        .into_iter()
        .find(|(own, _)| *own == character)
        .map(|(_, name)| name)
}

/// How many spaces `~column,stepT` writes.
fn tabulation(d: &Directive, column: usize) -> usize {
    let (target, step) = (d.count(0).unwrap_or(1), d.count(1).unwrap_or(1));
    match () {
        _ if d.at => (column + target).next_multiple_of(step.max(1)) - column,
        _ if column < target => target - column,
        _ if step == 0 => 0,
        _ => step - (column - target) % step,
    }
}
