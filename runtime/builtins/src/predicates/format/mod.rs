//! Formatted output.

mod columns;
mod directives;
pub(super) mod numbers;
mod percent;

use super::char_io::evaluated;
use super::term_output::write_options;
use crate::io::{self, Content, streams};
use crate::text::{self, Target, Unit};
use crate::write::{self, Options};
use crate::{numerals, scan};
use columns::Page;
use directives::Directives;
use std::str::Chars;
use tllp_abi::Reach;
use tllp_machine::names::strip_module;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::{Atom, atom};

builtins! {
    "Formatted output"
    format_1: det("format(Format)", |m, args| format(m, None, args[0], Word::NIL), "As format/2, with no arguments.")
        .reaching(Reach::Format(0)),
    format_2: det("format(Format, Arguments)", |m, args| format(m, None, args[0], args[1]),
        "Writes a text with directives: ~w ~p ~q ~k ~W terms, ~a ~s ~c text, ~d ~D ~I ~r ~R ~f ~e ~g numbers, \
         ~n ~N lines, ~t ~| ~+ columns, ~i to skip, ~@ for a goal's output and ~~. A count before the letter is \
         digits, * for the next argument, or a back quote and a character.").reaching(Reach::Format(0)),
    format_3: det("format(Output, Format, Arguments)", |m, args| format(m, Some(args[0]), args[1], args[2]),
        "As format/2, to a stream or to atom(A), string(A), codes(C), codes(C, Tail), chars(C) or chars(C, Tail).")
        .reaching(Reach::Format(1)),
    format_predicate_2: det("format_predicate(Char, Head)", directives::define,
        "Makes a directive call Head's predicate, with the count or `default` and then as many arguments as it takes.")
        .reaching(Reach::Anything),
}

fn format(m: &mut Machine, output: Option<Word>, template: Word, arguments: Word) -> Result<bool> {
    text::with_scratch(m, |m, text| {
        if let Some(target) = output.and_then(Target::from_term) {
            return Ok(expand(m, template, arguments, 0, text)? && target.unify(m, text)?);
        }
        let stream = io::output_stream(m, output, Content::Text)?;
        let column = streams(m).output(stream).position.column;
        let expanded = expand(m, template, arguments, column, text);
        // What came before a faulty directive shows the user where it is.
        io::put_text(m, stream, text)?;
        expanded
    })
}

/// Puts in an empty string what `format/2` would write from a column on.
pub(super) fn expand(
    m: &mut Machine,
    template: Word,
    arguments: Word,
    column: usize,
    out: &mut String,
) -> Result<bool> {
    let template = text::of_any(template)?;
    let is_list = expect::skip_list(arguments).1 == Word::NIL;
    let arguments = if is_list { arguments } else { m.cons(arguments, Word::NIL) };
    expand_text(m, &template, arguments, column, out, !m.dialect().is_swi())
}

/// A `%` is a directive only where arguments would otherwise be left over.
fn expand_text(
    m: &mut Machine,
    template: &str,
    arguments: Word,
    column: usize,
    out: &mut String,
    allows_percent: bool,
) -> Result<bool> {
    let page = Page::new(out, column, text::text_limit(m), m.dialect());
    let mut formatter = Formatter { m, page, arguments, has_failed: false };
    let mut rest = template;
    while let Some(tilde) = scan::find(rest.as_bytes(), b'~') {
        formatter.page.text.push_str(&rest[..tilde]);
        let mut directive = rest[tilde + 1..].chars();
        formatter.directive(&mut directive)?;
        formatter.page.ensure_room(0)?;
        if formatter.has_failed {
            return Ok(false);
        }
        rest = directive.as_str();
    }
    formatter.page.text.push_str(rest);
    if formatter.arguments == Word::NIL {
        return Ok(true);
    }
    let template =
        percent::translated(template).filter(|_| allows_percent).ok_or_else(|| fault("too many arguments"))?;
    out.clear();
    expand_text(m, &template, arguments, column, out, false)
}

fn fault(message: &str) -> Error {
    Error::formal("format", &[message], None)
}

struct Formatter<'a> {
    m: &'a mut Machine,
    page: Page<'a>,
    /// The list of those not yet used.
    arguments: Word,
    /// The `swi` dialect stops at a directive whose goal fails.
    has_failed: bool,
}

impl Formatter<'_> {
    fn argument(&mut self) -> Result<Word> {
        let (first, rest) = self.arguments.as_cons().ok_or_else(|| fault("not enough arguments"))?;
        self.arguments = rest;
        Ok(first)
    }

    /// Reads and obeys what follows a tilde.
    fn directive(&mut self, chars: &mut Chars) -> Result<()> {
        let mut next = || chars.next().ok_or_else(|| fault("the format ends inside a directive"));
        let (mut letter, mut count) = (next()?, None);
        if letter == '*' {
            let given = expect::count(self.argument()?);
            count = Some(given.map_err(|_| fault("~* needs an integer that is not negative"))?);
            letter = next()?;
        } else if letter == '`' {
            count = Some(next()? as usize);
            letter = next()?;
        } else {
            while let Some(digit) = letter.to_digit(10) {
                count = Some(count.unwrap_or(0usize).saturating_mul(10).saturating_add(digit as usize));
                letter = next()?;
            }
        }
        // The colon asks for the locale's grouping, and there are no locales.
        if letter == ':' {
            letter = next()?;
        }
        match self.m.extension::<Directives>().head_of(letter) {
            Some(_) => self.obey_own(letter, count),
            None => self.obey(letter, count),
        }
    }

    /// A directive that `format_predicate/2` has defined.
    #[cold]
    fn obey_own(&mut self, letter: char, count: Option<usize>) -> Result<()> {
        let goal = directives::goal(self.m, letter)?;
        let (_, parameters) = strip_module(goal, Atom::USER)?.1.as_callable().ok_or_else(Error::instantiation)?;
        for (position, parameter) in parameters.iter().enumerate() {
            let given = count.map_or(atom!("default").into(), |count| self.m.integer(count as i64));
            let value = if position == 0 { given } else { self.argument()? };
            self.m.unify(parameter, value);
        }
        self.call(goal)
    }

    fn call(&mut self, goal: Word) -> Result<()> {
        let (succeeded, output) = write::output_of(self.m, goal)?;
        self.page.text.push_str(&output);
        self.has_failed |= !succeeded && self.m.dialect().is_swi();
        Ok(())
    }

    fn obey(&mut self, letter: char, count: Option<usize>) -> Result<()> {
        match letter {
            'w' => self.term(&Options::write())?,
            'q' => self.term(&Options::writeq())?,
            'p' => self.term(&Options::print())?,
            'k' => {
                let term = self.argument()?;
                let options = Options::canonical(self.m, term)?;
                write::to_text(self.m, term, &options, self.page.text)?;
            }
            'W' => {
                let (term, options) = (self.argument()?, self.argument()?);
                write::to_text(self.m, term, &write_options(self.m.dialect(), options)?, self.page.text)?;
            }
            'a' | 's' => {
                let term = self.argument()?;
                self.page.text.push_str(&if letter == 'a' { text::of_name(term) } else { text::of_any(term) }?);
            }
            'c' => {
                let c = Unit::Code.expect(self.argument()?)?;
                self.page.repeat(c, count.unwrap_or(1))?;
            }
            'd' => self.decimal(count.unwrap_or(0), None)?,
            'D' => self.decimal(count.unwrap_or(0), Some((',', 3)))?,
            'I' => self.decimal(0, Some(('_', count.unwrap_or(3).max(1))))?,
            'r' | 'R' => self.radix(count, letter == 'R')?,
            'f' | 'e' | 'g' => self.float(letter, count.unwrap_or(6))?,
            'n' if count.is_none() => self.page.text.push('\n'),
            'n' => self.page.repeat('\n', count.unwrap_or(1))?,
            'N' if self.page.column() > 0 => self.page.text.push('\n'),
            'N' => {}
            '~' => self.page.text.push('~'),
            'i' => _ = self.argument()?,
            '@' => {
                let goal = self.argument()?;
                self.call(goal)?;
            }
            't' => {
                let fill = count.map_or(Some(' '), |code| char::from_u32(code.try_into().ok()?));
                self.page.add_fill(fill.ok_or_else(|| fault("the count of ~t is not a character code"))?);
            }
            '|' => {
                let column = count.unwrap_or_else(|| self.page.column());
                self.page.stop_at(column)?
            }
            '+' => self.page.stop_after(count.unwrap_or(8))?,
            _ => return Err(fault(&format!("unknown directive ~{}", letter.escape_debug()))),
        }
        Ok(())
    }

    fn term(&mut self, options: &Options) -> Result<()> {
        let term = self.argument()?;
        if !options.quoted && text::push_atomic(self.page.text, term) {
            return Ok(());
        }
        write::to_text(self.m, term, options, self.page.text)
    }

    fn number(&mut self) -> Result<Word> {
        let expression = self.argument()?;
        evaluated(self.m, expression)
    }

    fn integer(&mut self) -> Result<Word> {
        let number = self.number()?;
        expect::integer(number).map(|_| number)
    }

    fn decimal(&mut self, decimals: usize, grouping: Option<(char, usize)>) -> Result<()> {
        let integer = self.integer()?;
        self.page.ensure_room(decimals)?;
        if decimals == 0 && grouping.is_none() {
            numerals::push_number(self.page.text, integer);
        } else {
            numbers::decimal(self.page.text, &text::of_any(integer)?, decimals, grouping);
        }
        Ok(())
    }

    fn radix(&mut self, radix: Option<usize>, upper_case: bool) -> Result<()> {
        let radix = radix.filter(|radix| (2..=36).contains(radix));
        let radix = radix.ok_or_else(|| fault("~r needs a radix from 2 to 36, as in ~16r"))?;
        let mut digits = self.integer()?.as_big().unwrap_or_default().in_radix(radix as _).to_string();
        if upper_case {
            digits.make_ascii_uppercase();
        }
        self.page.text.push_str(&digits);
        Ok(())
    }

    fn float(&mut self, letter: char, digits: usize) -> Result<()> {
        let number = self.number()?;
        self.page.ensure_room(digits)?;
        let (out, integer) = (&mut *self.page.text, number.as_big().unwrap_or_default());
        match (letter, number.as_float(), number.as_float().unwrap_or_else(|| integer.to_f64().value())) {
            ('f', None, _) => numbers::fixed_integer(out, &integer, digits),
            (_, None, value) if !value.is_finite() => return Err(Error::evaluation("float_overflow")),
            (_, _, value) if !value.is_finite() => out.push_str(&value.to_string().to_ascii_lowercase()),
            ('f', _, value) => numbers::fixed(out, value, digits),
            ('e', _, value) => numbers::scientific(out, value, digits),
            (_, _, value) => numbers::general(out, value, digits),
        }
        Ok(())
    }
}
