//! Making terms on the heap.

use super::Machine;
use crate::memory::Addr;
use crate::{Error, Result, Word};
use dashu_int::{IBig, Sign};
use tllp_abi::string::{self, Lengths};
use tllp_abi::{BoxKind, tag};
use tllp_syntax::Atom;

impl Machine {
    /// Takes cells without a check. The heap has room past its limits for amounts that do not depend on the user's
    /// data; for the others, use [`Machine::allocate`].
    #[inline(always)]
    pub(crate) fn take(&mut self, words: usize) -> Addr {
        let start = self.h;
        self.h += words;
        start
    }

    /// Takes cells, or raises the resource error. The caller fills every cell that a term can reach.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, words: usize) -> Result<Addr> {
        self.ensure_room(words)?;
        Ok(self.take(words))
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Word {
        let cell = self.take(1);
        cell.set(Word::reference(cell));
        Word::reference(cell)
    }

    #[inline(always)]
    pub fn cons(&mut self, head: Word, tail: Word) -> Word {
        let cell = self.take(2);
        cell.set(head);
        (cell + 1).set(tail);
        Word::pointer(tag::LIST, cell)
    }

    /// A term with a few arguments: an atom if there are none, and a list cell for `'.'/2`.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Word]) -> Word {
        if args.is_empty() {
            return Word::atom(name);
        }
        let (term, first) = self.take_compound(name, args.len());
        args.iter().enumerate().for_each(|(index, arg)| (first + index).set(*arg));
        term
    }

    /// `name()`.
    pub fn compound_without_arguments(&mut self, name: Atom) -> Word {
        self.take_compound(name, 0).0
    }

    /// What `functor/3` gives for a dereferenced term that is no variable.
    #[inline(always)]
    pub fn name_and_arity(&self, term: Word) -> (Word, usize) {
        let Some((name, args)) = term.as_compound() else { return (term, 0) };
        (self.dialect().shown_name(name, args.count).into(), args.count)
    }

    /// A compound term of any arity, and its first argument's cell. The caller fills the arguments.
    #[inline]
    pub(crate) fn allocate_compound(&mut self, name: Atom, arity: usize) -> Result<(Word, Addr)> {
        if arity > Word::MAX_ARITY {
            return Err(Error::representation("max_arity"));
        }
        self.ensure_room(arity + 1)?;
        Ok(self.take_compound(name, arity))
    }

    #[inline(always)]
    fn take_compound(&mut self, name: Atom, arity: usize) -> (Word, Addr) {
        if name == Atom::DOT && arity == 2 {
            let cell = self.take(2);
            return (Word::pointer(tag::LIST, cell), cell);
        }
        let cell = self.take(1 + arity);
        cell.set(Word::functor(name, arity));
        (Word::pointer(tag::STRUCT, cell), cell + 1)
    }

    /// As [`Machine::compound`], for any number of arguments.
    #[inline]
    pub fn compound_of(&mut self, name: Atom, mut args: impl ExactSizeIterator<Item = Word>) -> Result<Word> {
        self.compound_with(name, args.len(), |own| args.next().unwrap_or(own))
    }

    /// The term whose arguments are new variables.
    #[inline]
    pub fn fresh_compound(&mut self, name: Atom, arity: usize) -> Result<Word> {
        if self.keeps_variables_apart() && arity <= Word::MAX_ARITY {
            return self.variables_apart(arity).and_then(|variables| self.compound_of(name, variables));
        }
        self.compound_with(name, arity, |own| own)
    }

    /// Whether no variable may live in an argument's cell. `setarg/3` would replace it for every term that has it.
    #[inline(always)]
    pub(crate) fn keeps_variables_apart(&self) -> bool {
        self.program.assumptions.mutable_terms
    }

    /// New variables, each in a cell of its own.
    fn variables_apart(&mut self, count: usize) -> Result<impl ExactSizeIterator<Item = Word> + use<>> {
        let first = self.allocate(count)?;
        let variables = (0..count).map(move |index| Word::reference(first + index));
        variables.clone().for_each(|variable| variable.addr().set(variable));
        Ok(variables)
    }

    /// `argument` is given the variable that its cell would be.
    #[inline(always)]
    fn compound_with(&mut self, name: Atom, arity: usize, mut argument: impl FnMut(Word) -> Word) -> Result<Word> {
        if arity == 0 {
            return Ok(name.into());
        }
        let (term, first) = self.allocate_compound(name, arity)?;
        (0..arity).for_each(|index| (first + index).set(argument(Word::reference(first + index))));
        Ok(term)
    }

    /// A list of new variables.
    pub fn fresh_list(&mut self, length: usize) -> Result<Word> {
        if self.keeps_variables_apart() {
            return self.variables_apart(length).and_then(|variables| self.list_with_tail(variables, Word::NIL));
        }
        let start = self.allocate(length.saturating_mul(2))?;
        let mut list = Word::NIL;
        for cell in (0..length).rev().map(|index| start + 2 * index) {
            cell.set(Word::reference(cell));
            (cell + 1).set(list);
            list = Word::pointer(tag::LIST, cell);
        }
        Ok(list)
    }

    /// A list of the items, ending in `tail`.
    #[inline(always)]
    pub fn list_with_tail(&mut self, items: impl ExactSizeIterator<Item = Word>, tail: Word) -> Result<Word> {
        self.list_of_at_most(items.len(), items, tail)
    }

    /// The same for the first items of any iterator.
    #[inline(always)]
    pub fn list_of_at_most(&mut self, length: usize, items: impl Iterator<Item = Word>, tail: Word) -> Result<Word> {
        if length == 0 {
            return Ok(tail);
        }
        let start = self.allocate(length.saturating_mul(2))?;
        let mut cell = start;
        for item in items {
            cell.set(item);
            (cell + 1).set(Word::pointer(tag::LIST, cell + 2));
            cell += 2;
            if cell == self.h {
                break;
            }
        }
        if cell == start {
            return Ok(tail);
        }
        (cell - 1).set(tail);
        Ok(Word::pointer(tag::LIST, start))
    }

    pub fn list(&mut self, items: &[Word]) -> Result<Word> {
        self.list_with_tail(items.iter().copied(), Word::NIL)
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, name: Atom, arity: usize) -> Word {
        self.compound(Atom::SLASH, &[Word::atom(name), Word::int(arity as i64)])
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Word {
        self.one_word_box(BoxKind::Float, value.to_bits())
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Word {
        let kind = if value < 0 { BoxKind::NegativeBig } else { BoxKind::PositiveBig };
        Word::small(value).unwrap_or_else(|| self.one_word_box(kind, value.unsigned_abs()))
    }

    #[inline]
    fn one_word_box(&mut self, kind: BoxKind, content: u64) -> Word {
        let cell = self.take(2);
        cell.set(Word::box_header(kind, 1));
        (cell + 1).set(Word::from_bits(content));
        Word::pointer(tag::BOX, cell)
    }

    #[inline]
    pub fn string(&mut self, text: &str) -> Result<Word> {
        let lengths = Lengths::of(text);
        if lengths.words() > Word::MAX_ARITY {
            return Err(Error::memory());
        }
        let cell = self.allocate(1 + lengths.words())?;
        cell.set(Word::box_header(BoxKind::String, lengths.words()));
        (cell + 1).write(lengths.to_word());
        (cell + 2).write_text(text);
        if lengths.index_words() > 0 {
            let first = cell + 2 + lengths.text_words();
            string::index(text, lengths).enumerate().for_each(|(place, offset)| (first + place).write(offset));
        }
        Ok(Word::pointer(tag::BOX, cell))
    }

    /// Any integer, in its one representation: small if it fits.
    pub fn big_integer(&mut self, value: &IBig) -> Result<Word> {
        let (sign, digits) = value.as_sign_words();
        self.integer_of_digits(sign, digits)
    }

    /// The same from a magnitude of this many words, which `fill` sets. The most significant come last, and may be zero.
    #[inline(always)]
    pub fn integer_with(&mut self, sign: Sign, words: usize, fill: impl FnOnce(&mut [u64])) -> Result<Word> {
        if words > Word::MAX_ARITY {
            return Err(Error::memory());
        }
        let cell = self.allocate(1 + words)?;
        (cell + 1).fill_with(words, fill);
        let digits = (cell + 1).words(words);
        let length = digits.iter().rposition(|digit| *digit != 0).map_or(0, |last| last + 1);
        if length < 2 {
            let only = [(cell + 1).read()];
            self.h = cell;
            return self.integer_of_digits(sign, &only[..length]);
        }
        cell.set(Word::box_header(BoxKind::of_big(sign), length));
        self.h = cell + 1 + length;
        Ok(Word::pointer(tag::BOX, cell))
    }

    /// The same from a magnitude, whose most significant word comes last and is not zero.
    #[inline]
    pub fn integer_of_digits(&mut self, sign: Sign, digits: &[u64]) -> Result<Word> {
        match *digits {
            [] => return Ok(Word::ZERO),
            [only] if let Ok(value) = i64::try_from(only) => {
                return Ok(self.integer(if sign == Sign::Negative { -value } else { value }));
            }
            [only] => return Ok(self.one_word_box(BoxKind::of_big(sign), only)),
            _ if digits.len() > Word::MAX_ARITY => return Err(Error::memory()),
            _ => {}
        }
        let cell = self.allocate(1 + digits.len())?;
        cell.set(Word::box_header(BoxKind::of_big(sign), digits.len()));
        (cell + 1).copy_from(Addr::of(digits), digits.len());
        Ok(Word::pointer(tag::BOX, cell))
    }
}
