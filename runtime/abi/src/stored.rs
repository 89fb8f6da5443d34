//! Terms outside the heap: constants, the clauses of the database, thrown balls and the answers of `findall/3`.
//!
//! All are *records*. A record is laid out like the heap, with two differences that make it independent of its
//! position: a pointer holds an offset from the record's start, and a variable holds its number. It starts with a cell
//! for each of its roots. The blocks follow in depth-first order, so every subterm is one run of words, unless the
//! record is [`Shape::shared`].

use crate::word::{BoxKind, RawWord, TAG_BITS, tag};
use dashu_int::{IBig, Sign};
use tllp_syntax::{Atom, BodyPart, Construct, Term};

#[derive(Clone, Copy)]
pub struct Shape {
    /// Every variable's number is below this.
    pub variables: usize,
    /// Whether some block has several pointers to it. Such a record can only be restored whole.
    pub shared: bool,
}

/// A stored clause is a header word, and then a record whose roots are the head's arguments and the body.
#[derive(Clone, Copy)]
pub struct ClauseHeader(pub u64);

impl ClauseHeader {
    const SHARED: u64 = 1 << 63;
    const VARIABLES_SHIFT: u32 = 32;

    /// Nothing if a record of this many words is too large.
    #[inline]
    pub fn new(words: usize, shape: Shape) -> Option<ClauseHeader> {
        let shared = if shape.shared { ClauseHeader::SHARED } else { 0 };
        let header = words as u64 | (shape.variables as u64) << ClauseHeader::VARIABLES_SHIFT | shared;
        (words <= i32::MAX as usize).then_some(ClauseHeader(header))
    }

    #[inline(always)]
    pub fn words(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    pub fn shape(self) -> Shape {
        let variables = ((self.0 & !ClauseHeader::SHARED) >> ClauseHeader::VARIABLES_SHIFT) as usize;
        Shape { variables, shared: self.0 & ClauseHeader::SHARED != 0 }
    }
}

/// Clauses of one predicate, end to end. Only [`Clauses::push`] makes the words, so the machine can trust them.
#[derive(Clone, Default)]
pub struct Clauses {
    words: Vec<u64>,
    /// That of every head, once there is one.
    arity: Option<usize>,
}

impl Clauses {
    /// The body's names are looked up in `module`, and `has_connectives` if it is TLLP.
    pub fn push(&mut self, head: &Term, body: &Term, module: Atom, has_connectives: bool) {
        let (words, mut body) = (&mut self.words, with_calls(body, has_connectives));
        // The body may belong to another module than the head. A search drops the prefix where it does not.
        if !matches!(body, Term::Atom(Atom::TRUE)) {
            body = Term::compound(Atom::COLON, vec![Term::Atom(module), body]);
        }
        let (start, args) = (words.len(), head.callable().map_or(&[][..], |(_, args)| args));
        assert_eq!(*self.arity.get_or_insert(args.len()), args.len());
        words.push(0);
        let shape = encode(words, args.iter().chain([&body]), |_| {});
        match ClauseHeader::new(words.len() - start - 1, shape) {
            Some(header) => words[start] = header.0,
            None => unreachable!("a source file is too small to hold such a clause"),
        }
    }

    /// It panics unless the heads have this arity.
    pub fn into_words(self, arity: u32) -> Vec<u64> {
        assert!(self.arity.is_none_or(|own| own == arity as usize));
        self.words
    }
}

/// A variable that stands for a goal becomes `call/1`. The loader has bounded the depth of the variables.
fn with_calls(body: &Term, has_connectives: bool) -> Term {
    let goals = match BodyPart::of(&body, |name, arity| Construct::in_language(name, arity, has_connectives)) {
        _ if body.is_ground() => return body.clone(),
        BodyPart::Goals(goals) => goals,
        BodyPart::InModule(_) => 1..2,
        BodyPart::Unknown => return Term::compound(Atom::CALL, vec![body.clone()]),
        BodyPart::Call | BodyPart::NotCallable => return body.clone(),
    };
    let Some((name, args)) = body.callable() else { return body.clone() };
    let convert =
        |(at, arg): (usize, &Term)| if goals.contains(&at) { with_calls(arg, has_connectives) } else { arg.clone() };
    Term::compound(name, args.iter().enumerate().map(convert).collect())
}

/// Ground terms as one record, which becomes terms of the machine once its own address is added to its pointers.
#[derive(Default)]
pub struct Constants {
    /// The first are the roots.
    pub words: Vec<u64>,
    /// The positions of the words that are pointers.
    pub pointers: Vec<usize>,
}

impl Constants {
    pub fn of(terms: &[Term]) -> Constants {
        let mut constants = Constants::default();
        let shape = encode(&mut constants.words, terms.iter(), |position| constants.pointers.push(position));
        assert_eq!(shape.variables, 0, "constants are ground");
        constants
    }
}

/// Appends a record of the terms, and tells `note_pointer` of each word that leads to a block.
fn encode<'a>(
    words: &mut Vec<u64>,
    roots: impl Iterator<Item = &'a Term>,
    mut note_pointer: impl FnMut(usize),
) -> Shape {
    let origin = words.len();
    let mut pending: Vec<(usize, &Term)> = (origin..).zip(roots).collect();
    words.resize(origin + pending.len(), 0);
    pending.reverse();
    let mut variables = 0;
    while let Some((cell, term)) = pending.pop() {
        let offset = words.len() - origin;
        let mut boxed = |kind, contents: &[u64]| {
            words.push(RawWord::box_header(kind, contents.len()).0);
            words.extend_from_slice(contents);
            RawWord::offset(tag::BOX, offset)
        };
        let mut big = |(sign, digits): (Sign, &[u64])| boxed(BoxKind::of_big(sign), digits);
        let word = match term {
            Term::Var(var) => {
                variables = variables.max(var.0 as usize + 1);
                RawWord(u64::from(var.0) << TAG_BITS | tag::REF)
            }
            Term::Atom(atom) => RawWord::atom(*atom),
            Term::Int(value) => RawWord::small(*value).unwrap_or_else(|| big(IBig::from(*value).as_sign_words())),
            Term::Big(value) => big(value.as_sign_words()),
            Term::Float(value) => boxed(BoxKind::Float, &[value.to_bits()]),
            Term::String(text) => boxed(BoxKind::String, &crate::string::contents(text)),
            Term::Compound(compound) => {
                let is_list = compound.name == Atom::DOT && compound.args.len() == 2;
                if !is_list {
                    words.push(RawWord::functor(compound.name, compound.args.len()).0);
                }
                let cells = words.len()..words.len() + compound.args.len();
                words.resize(cells.end, 0);
                pending.extend(cells.zip(&compound.args).rev());
                RawWord::offset(if is_list { tag::LIST } else { tag::STRUCT }, offset)
            }
        };
        words[cell] = word.0;
        if words.len() > origin + offset {
            note_pointer(cell);
        }
    }
    Shape { variables, shared: false }
}
