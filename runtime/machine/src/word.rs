//! Terms as the machine holds them: 64-bit words with a tag in the low three bits.
//!
//! What is public here reads only what a word's tag says there is. Making a pointer is private to the crate.

use crate::memory::Addr;
use dashu_int::{IBig, Sign, UBig};
use std::marker::PhantomData;
use tllp_abi::string::{self, Lengths};
use tllp_abi::{ARITY_SHIFT, BOX_FLAG, BoxKind, Kinds, NAME_SHIFT, RawWord, TAG_BITS, TAG_MASK, tag};
use tllp_syntax::{Atom, Tree};

/// A term. It is not `Send`, which keeps it out of statics and extensions, where a collection would leave it stale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word(pub(crate) u64, PhantomData<*const ()>);

/// Later than every tick.
pub(crate) const NO_SLACK: Word = Word::of(tllp_abi::NO_SLACK);

impl Addr {
    #[inline(always)]
    pub fn get(self) -> Word {
        Word::from_bits(self.read())
    }

    #[inline(always)]
    pub fn set(self, word: Word) {
        self.write(word.0);
    }
}

/// A dereferenced term, ready to be matched on.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Var,
    /// Within [`Word::MIN_INT`] and [`Word::MAX_INT`].
    Int(i64),
    /// Outside that range; see [`Word::as_big`].
    Big,
    Float(f64),
    /// See [`Word::as_string`].
    String,
    Atom(Atom),
    /// A list cell shows as `'.'/2`.
    Compound(Atom, Args),
}

/// A word that is a string. It dereferences to the text.
#[derive(Clone, Copy, Debug)]
pub struct Str(Word);

impl Str {
    #[inline(always)]
    pub fn lengths(self) -> Lengths {
        Lengths::from_word((self.0.addr() + 1).read())
    }

    /// As [`Atom::prefix`].
    #[inline(always)]
    pub fn prefix(self) -> u64 {
        if self.lengths().bytes == 0 { 0 } else { (self.0.addr() + 2).read().to_be() }
    }

    /// The byte offset of a character, or of the end.
    #[inline]
    pub fn offset(self, position: usize) -> usize {
        let lengths = self.lengths();
        let index = (self.0.addr() + 2 + lengths.text_words()).words(lengths.index_words());
        string::offset(&self, lengths, index, position)
    }
}

impl Word {
    #[inline]
    pub fn string_length(self) -> Option<Word> {
        self.as_string().map(|string| Word::int(string.lengths().chars as i64))
    }

    /// The code at an index, if this is a string of ASCII.
    #[inline]
    pub fn ascii_at(self, index: Word) -> Option<Word> {
        let string = self.as_string().filter(|string| string.lengths().chars == string.lengths().bytes)?;
        string.as_bytes().get(index.as_int()? as usize).map(|code| Word::int((*code).into()))
    }
}

impl std::ops::Deref for Str {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        (self.0.addr() + 2).text(self.lengths().bytes)
    }
}

/// The arguments of a compound term.
#[derive(Clone, Copy, Debug)]
pub struct Args {
    pub(crate) first: Addr,
    pub(crate) count: usize,
}

/// A walk with this many terms waiting leaves out what needs no visit, so that nesting to the left takes it no memory.
pub(crate) const DEEP_WALK: usize = 1 << 8;

impl Args {
    /// Without the small integers and atoms at the end.
    #[cold]
    pub(crate) fn without_last_leaves(self) -> Args {
        let leaves = self.iter().rev().take_while(|arg| arg.is_immediate()).count();
        Args { count: self.count - leaves, ..self }
    }

    /// How many arguments are left without the last ones that are the same leaves as those from `other` on.
    #[cold]
    pub(crate) fn count_unlike(self, other: Addr) -> usize {
        let is_alike = |(own, other): &(Word, Word)| own == other && own.is_immediate();
        self.count - self.iter().rev().zip(Args { first: other, ..self }.iter().rev()).take_while(is_alike).count()
    }

    pub const NONE: Args = Args { first: Addr::NULL, count: 0 };

    /// Terms that are in no structure. It is good only while they are borrowed.
    #[inline(always)]
    pub(crate) fn of(terms: &[Word]) -> Args {
        Args { first: Addr(terms.as_ptr().expose_provenance()), count: terms.len() }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The dereferenced argument, counting from 0. It panics if there is none.
    #[inline(always)]
    pub fn get(self, index: usize) -> Word {
        assert!(index < self.count);
        (self.first + index).get().deref()
    }

    /// Takes away the first argument, and gives it dereferenced.
    #[inline(always)]
    pub fn take_first(&mut self) -> Word {
        let first = self.get(0);
        *self = Args { first: self.first + 1, count: self.count - 1 };
        first
    }

    /// At most the first `count` arguments.
    pub fn prefix(self, count: usize) -> Args {
        Args { count: count.min(self.count), ..self }
    }

    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        (0..self.count).map(move |index| (self.first + index).get().deref())
    }
}

impl Word {
    pub const ZERO: Word = Word::from_bits(0);
    pub const NIL: Word = Word::atom(Atom::NIL);
    pub const MAX_INT: i64 = RawWord::MAX_INT;
    pub const MIN_INT: i64 = RawWord::MIN_INT;
    pub const MAX_ARITY: usize = RawWord::MAX_ARITY;
    pub(crate) const FLOAT_HEADER: Word = Word::of(RawWord::FLOAT_HEADER);

    #[inline(always)]
    pub(crate) const fn from_bits(bits: u64) -> Word {
        Word(bits, PhantomData)
    }

    #[inline(always)]
    pub(crate) const fn of(raw: RawWord) -> Word {
        Word::from_bits(raw.0)
    }

    /// The value must be small; see [`Word::small`].
    #[inline(always)]
    pub const fn int(value: i64) -> Word {
        Word::of(RawWord::int(value))
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<Word> {
        RawWord::small(value).map(Word::of)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Word {
        Word::of(RawWord::atom(atom))
    }

    #[inline(always)]
    pub(crate) const fn pointer(tag: u64, addr: Addr) -> Word {
        Word::from_bits(addr.0 as u64 + tag)
    }

    /// A reference to a cell. A cell that refers to itself is an unbound variable.
    #[inline(always)]
    pub(crate) const fn reference(cell: Addr) -> Word {
        Word::pointer(tag::REF, cell)
    }

    /// An address outside the heap. Being aligned, it passes for an integer.
    #[inline(always)]
    pub(crate) const fn raw(addr: Addr) -> Word {
        Word::from_bits(addr.0 as u64)
    }

    /// The header of a structure. `'.'/2` has none: it is always a list cell.
    #[inline(always)]
    pub(crate) const fn functor(name: Atom, arity: usize) -> Word {
        Word::of(RawWord::functor(name, arity))
    }

    pub(crate) const fn box_header(kind: BoxKind, words: usize) -> Word {
        Word::of(RawWord::box_header(kind, words))
    }

    #[inline(always)]
    pub const fn tag(self) -> u64 {
        self.0 & TAG_MASK
    }

    /// Where a pointer of any tag points.
    #[inline(always)]
    pub(crate) const fn addr(self) -> Addr {
        Addr((self.0 & !TAG_MASK) as usize)
    }

    /// Where this pointer, taken from the image at `origin`, leads.
    #[inline(always)]
    pub(crate) fn addr_in(self, origin: Addr) -> Addr {
        Addr(origin.0 + self.addr().0)
    }

    #[inline(always)]
    pub(crate) const fn as_raw(self) -> Addr {
        Addr(self.0 as usize)
    }

    #[inline(always)]
    pub(crate) const fn header_name(self) -> Atom {
        Atom::from_index((self.0 >> NAME_SHIFT) as u32)
    }

    /// The number of words after a functor or a box header.
    #[inline(always)]
    pub(crate) const fn header_size(self) -> usize {
        (self.0 as u32 >> ARITY_SHIFT) as usize
    }

    #[inline(always)]
    pub(crate) const fn is_box_header(self) -> bool {
        self.0 & (BOX_FLAG | TAG_MASK) == BOX_FLAG | tag::HEADER
    }

    /// Follows references to a value or an unbound variable. The tests and accessors below expect its result.
    #[inline(always)]
    #[allow(clippy::should_implement_trait, reason = "the WAM's name for it")]
    pub fn deref(mut self) -> Word {
        while self.is_var() {
            let next = self.addr().get();
            if next == self {
                break;
            }
            self = next;
        }
        self
    }

    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.tag() == tag::REF
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        matches!(self.tag(), tag::LIST | tag::STRUCT)
    }

    /// A small integer or an atom: equal to another term only if the words are equal.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        matches!(self.tag(), tag::INT | tag::ATOM)
    }

    #[inline(always)]
    pub(crate) const fn is_pointer(self) -> bool {
        RawWord(self.0).is_pointer()
    }

    /// The value of a word that is known to be a small integer.
    #[inline(always)]
    pub const fn int_value(self) -> i64 {
        self.0 as i64 >> TAG_BITS
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.tag() == tag::INT).then_some(self.int_value())
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        (self.tag() == tag::ATOM).then_some(Atom::from_index((self.0 >> TAG_BITS) as u32))
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.tag() == tag::BOX && self.addr().get() == Word::FLOAT_HEADER)
            .then(|| f64::from_bits((self.addr() + 1).get().0))
    }

    /// The value of any integer, small or not.
    pub fn as_big(self) -> Option<IBig> {
        match self.view() {
            View::Int(value) => Some(IBig::from(value)),
            View::Big => {
                let negative = self.box_kind() == BoxKind::NegativeBig;
                let sign = if negative { Sign::Negative } else { Sign::Positive };
                Some(IBig::from_parts(sign, UBig::from_words(&self.box_words()[1..])))
            }
            _ => None,
        }
    }

    /// Whether a big integer is negative, and its magnitude with the least significant word first.
    #[inline(always)]
    pub fn big_digits(&self) -> Option<(bool, &[u64])> {
        let is_big = self.tag() == tag::BOX && self.box_kind().kinds() == Kinds::BIG;
        if is_big { Some((self.box_kind() == BoxKind::NegativeBig, &self.box_words()[1..])) } else { None }
    }

    /// Of a word that is known to be a box.
    #[inline(always)]
    pub(crate) fn box_kind(self) -> BoxKind {
        BoxKind::ALL[(self.addr().get().0 >> NAME_SHIFT) as usize % BoxKind::ALL.len()]
    }

    #[inline(always)]
    pub fn is_string(self) -> bool {
        self.tag() == tag::BOX && self.box_kind() == BoxKind::String
    }

    #[inline(always)]
    pub fn is_number(self) -> bool {
        self.tag() == tag::INT || self.tag() == tag::BOX && self.box_kind() != BoxKind::String
    }

    #[inline(always)]
    pub fn is_integer(self) -> bool {
        self.tag() == tag::INT || self.tag() == tag::BOX && self.box_kind().kinds() == Kinds::BIG
    }

    #[inline(always)]
    pub fn as_string(self) -> Option<Str> {
        self.is_string().then_some(Str(self))
    }

    /// The header and contents of a float, a big integer or a string, and nothing for any other term.
    #[inline(always)]
    pub fn box_words(&self) -> &[u64] {
        if self.tag() == tag::BOX { self.addr().words(1 + self.addr().get().header_size()) } else { &[] }
    }

    /// Of two boxes. Most that differ do so in their first or last word.
    #[inline(always)]
    pub fn is_same_box(self, other: Word) -> bool {
        let (own, other) = (self.box_words(), other.box_words());
        own.first() == other.first() && own.last() == other.last() && (own.len() == 2 || own == other)
    }

    /// The dereferenced head and tail of a list cell.
    #[inline(always)]
    pub fn as_cons(self) -> Option<(Word, Word)> {
        (self.tag() == tag::LIST).then(|| (self.addr().get().deref(), (self.addr() + 1).get().deref()))
    }

    #[inline(always)]
    pub fn as_compound(self) -> Option<(Atom, Args)> {
        match self.tag() {
            tag::LIST => Some((Atom::DOT, Args { first: self.addr(), count: 2 })),
            tag::STRUCT => {
                let header = self.addr().get();
                Some((header.header_name(), Args { first: self.addr() + 1, count: header.header_size() }))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn as_callable(self) -> Option<(Atom, Args)> {
        self.as_compound().or_else(|| self.as_atom().map(|name| (name, Args::NONE)))
    }

    /// The dereferenced arguments, if this is `name/N`.
    #[inline(always)]
    pub fn matching<const N: usize>(self, name: Atom) -> Option<[Word; N]> {
        let (found, args) = self.as_compound()?;
        if found != name || args.count != N {
            return None;
        }
        // At the runtime's level of optimisation, `array::from_fn` calls its closure out of line.
        let (mut all, mut index) = ([Word::ZERO; N], 0);
        while index < N {
            all[index] = args.get(index);
            index += 1;
        }
        Some(all)
    }

    /// Dereferences and classifies.
    #[inline]
    pub fn view(self) -> View {
        let word = self.deref();
        if let Some((name, args)) = word.as_compound() {
            return View::Compound(name, args);
        }
        match word.tag() {
            tag::INT => View::Int(word.int_value()),
            tag::ATOM => View::Atom(Atom::from_index((word.0 >> TAG_BITS) as u32)),
            tag::BOX if word.is_string() => View::String,
            tag::BOX => word.as_float().map_or(View::Big, View::Float),
            _ => View::Var,
        }
    }
}

impl From<Atom> for Word {
    fn from(atom: Atom) -> Word {
        Word::atom(atom)
    }
}

impl Tree for Word {
    #[inline(always)]
    fn is_variable(&self) -> bool {
        self.is_var()
    }

    #[inline(always)]
    fn functor(&self) -> Option<(Atom, usize)> {
        self.as_callable().map(|(name, args)| (name, args.count))
    }

    #[inline(always)]
    fn arg(&self, index: usize) -> Word {
        self.as_compound().map_or(*self, |(_, args)| args.get(index))
    }
}
