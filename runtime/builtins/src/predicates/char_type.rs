//! Classes of characters.

use super::solutions::{arguments, enumerate};
use crate::text::{self, Unit, to_lower, to_upper};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use tllp_machine::{Error, Machine, Next, Result, Resume, Word, builtins, control};
use tllp_syntax::Atom;
use tllp_syntax::reader::chars;

builtins! {
    "Classes of characters"
    char_type_2: control("char_type(Char, Type)", |m, args| classify(m, args, Unit::Char),
        "Tests or enumerates alpha, alnum, digit, digit(Weight), xdigit(Weight), space, white, upper, lower, \
         upper(Lower), lower(Upper), to_lower(Other), to_upper(Other), punct, graph, print, csym, csymf, ascii, \
         cntrl, end_of_line, newline, end_of_file, period, quote and paren."),
    code_type_2: control("code_type(Code, Type)", |m, args| classify(m, args, Unit::Code),
        "As char_type/2, giving codes."),
}

#[derive(Clone, Copy)]
enum Test {
    Plain(fn(char) -> bool),
    /// The argument is the digit's value in this radix.
    Weight(u32),
    /// The argument is a character that the first function gives. The second goes back.
    Paired(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

struct Class {
    name: &'static str,
    /// No later character is in the class, so enumerating can stop there.
    last: char,
    test: Test,
}

const ASCII: char = '\x7f';
const ANY: char = char::MAX;

const fn plain(name: &'static str, last: char, test: fn(char) -> bool) -> Class {
    Class { name, last, test: Test::Plain(test) }
}

fn is_graphic(c: char) -> bool {
    !c.is_whitespace() && !c.is_control()
}

fn lower_of_upper(c: char) -> Option<char> {
    c.is_uppercase().then(|| to_lower(c))
}

fn upper_of_lower(c: char) -> Option<char> {
    c.is_lowercase().then(|| to_upper(c))
}

/// In the `swi` dialect, as in the C library, a space that does not break is none.
fn is_left_out(m: &Machine, class: &Class, c: char) -> bool {
    matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}') && class.name == "space" && m.dialect().is_swi()
}

static CLASSES: &[Class] = &[
    plain("alpha", ANY, char::is_alphabetic),
    plain("alnum", ANY, char::is_alphanumeric),
    plain("digit", ASCII, |c| c.is_ascii_digit()),
    plain("space", '\u{3000}', char::is_whitespace),
    plain("white", ASCII, |c| c == ' ' || c == '\t'),
    plain("upper", ANY, char::is_uppercase),
    plain("lower", ANY, char::is_lowercase),
    plain("punct", ANY, |c| is_graphic(c) && !c.is_alphanumeric()),
    plain("graph", ANY, is_graphic),
    plain("print", ANY, |c| c == ' ' || is_graphic(c)),
    plain("csym", ANY, |c| c == '_' || c.is_alphanumeric()),
    plain("csymf", ANY, |c| c == '_' || c.is_alphabetic()),
    plain("ascii", ASCII, |c| c.is_ascii()),
    plain("cntrl", '\u{9f}', char::is_control),
    plain("end_of_line", ASCII, |c| c == '\n' || c == '\r'),
    plain("newline", ASCII, |c| c == '\n'),
    plain("period", ASCII, |c| ".!?".contains(c)),
    plain("quote", ASCII, |c| "'\"`".contains(c)),
    plain("paren", ASCII, |c| "()[]{}".contains(c)),
    plain("prolog_var_start", ANY, chars::is_variable_start),
    plain("prolog_atom_start", ANY, chars::is_atom_start),
    plain("prolog_identifier_continue", ANY, chars::is_alphanumeric),
    plain("prolog_symbol", ANY, chars::is_symbol),
    Class { name: "digit", last: ASCII, test: Test::Weight(10) },
    Class { name: "xdigit", last: ASCII, test: Test::Weight(16) },
    Class { name: "upper", last: ANY, test: Test::Paired(lower_of_upper, upper_of_lower) },
    Class { name: "lower", last: ANY, test: Test::Paired(upper_of_lower, lower_of_upper) },
    Class { name: "to_lower", last: ANY, test: Test::Paired(|c| Some(to_upper(c)), |c| Some(to_lower(c))) },
    Class { name: "to_upper", last: ANY, test: Test::Paired(|c| Some(to_lower(c)), |c| Some(to_upper(c))) },
];

impl Class {
    fn arity(&self) -> usize {
        usize::from(!matches!(self.test, Test::Plain(_)))
    }

    /// Whether the character is in the class, with the argument `wanted` if one is given.
    #[inline(always)]
    fn admits(&self, m: &Machine, c: char, wanted: Option<Word>) -> bool {
        match self.test {
            Test::Plain(test) => test(c) && !is_left_out(m, self, c),
            Test::Weight(radix) => c.to_digit(radix).is_some_and(|n| wanted.is_none_or(|w| w == Word::int(n.into()))),
            Test::Paired(other, _) => other(c).is_some(),
        }
    }

    #[inline(always)]
    fn argument(&self, c: char, unit: Unit) -> Option<Word> {
        match self.test {
            Test::Plain(_) => None,
            Test::Weight(radix) => c.to_digit(radix).map(|weight| Word::int(weight.into())),
            Test::Paired(other, _) => other(c).map(|other| unit.term(other)),
        }
    }
}

/// The names that were found lately, by a hash. Each has its atom, its arity and, in the lowest byte, its class plus one.
static FOUND: [AtomicU64; 64] = [const { AtomicU64::new(0) }; _];

#[inline(always)]
fn class_number(name: Atom, arity: usize) -> Option<usize> {
    let key = 2 * u64::from(name.index()) + (arity < 2).then_some(arity as u64)?;
    let place = &FOUND[key as usize % FOUND.len()];
    let found = place.load(Relaxed);
    if found >> u8::BITS == key && found != 0 {
        return Some(usize::from(found as u8) - 1);
    }
    let number = CLASSES.iter().position(|class| class.arity() == arity && class.name == name.name())?;
    name.pin();
    place.store(key << u8::BITS | (number as u64 + 1), Relaxed);
    Some(number)
}

/// Either form of a character is accepted, and so is a text of one.
#[inline(always)]
fn character(term: Word) -> Result<char> {
    text::as_code(term).or(text::as_char(term)).map_or_else(|| listed_character(term), Ok)
}

#[cold]
fn listed_character(term: Word) -> Result<char> {
    text::of_sequence(term).and_then(|text| text::only_char(&text)).ok_or_else(|| Error::expected("character", term))
}

fn classify(m: &mut Machine, args: &[Word], unit: Unit) -> Result<Next> {
    let [subject, kind] = arguments(args);
    let is_end = subject == Word::int(-1) || subject == Atom::END_OF_FILE.into();
    if kind == Atom::END_OF_FILE.into() || is_end {
        let end = if unit == Unit::Code { Word::int(-1) } else { Atom::END_OF_FILE.into() };
        return Ok((m.unify(kind, Atom::END_OF_FILE.into()) && (is_end || m.unify(subject, end))).into());
    }
    if kind.is_var() {
        let c = character(subject)?;
        let kinds = Vec::from_iter(CLASSES.iter().filter(|class| class.admits(m, c, None))).into_iter();
        let kinds = kinds.map(|class| m.compound(Atom::new(class.name), class.argument(c, unit).as_slice())).collect();
        return enumerate(m, kind, kinds);
    }
    let number = kind.as_callable().and_then(|(name, args)| class_number(name, args.len()));
    let number = number.ok_or_else(|| Error::domain("char_type", kind))?;
    let (class, argument) =
        (&CLASSES[number], kind.as_compound().and_then(|(_, args)| args.iter().next()).unwrap_or(Word::NIL));
    if let (Test::Paired(_, back), false) = (class.test, argument.is_var()) {
        let Some(found) = back(character(argument)?) else { return Ok(Next::Fail) };
        return Ok(
            (if subject.is_var() { m.unify(subject, unit.term(found)) } else { character(subject)? == found }).into()
        );
    }
    if !subject.is_var() {
        let c = character(subject)?;
        return Ok(
            (class.admits(m, c, None) && class.argument(c, unit).is_none_or(|own| m.unify(argument, own))).into()
        );
    }
    next_member(m, &[subject, argument, Word::int(number as i64), Word::int((unit == Unit::Code).into()), Word::ZERO])
}

fn next_member(m: &mut Machine, args: &[Word]) -> Result<Next> {
    static NEXT_MEMBER: Resume = Resume::new(next_member);
    let [subject, argument, number, gives_codes, from] = arguments(args);
    let class = &CLASSES[number.int_value() as usize];
    let unit = if gives_codes == Word::ZERO { Unit::Char } else { Unit::Code };
    let wanted = (!argument.is_var()).then_some(argument);
    let mut members = (text::as_code(from).unwrap_or_default()..=class.last).filter(|c| class.admits(m, *c, wanted));
    let Some(c) = members.next() else { return Ok(Next::Fail) };
    if let Some(next) = members.next() {
        m.push_alternative(&NEXT_MEMBER, &[subject, argument, number, gives_codes, Unit::Code.term(next)]);
    }
    Ok((m.unify(subject, unit.term(c)) && class.argument(c, unit).is_none_or(|own| m.unify(argument, own))).into())
}
