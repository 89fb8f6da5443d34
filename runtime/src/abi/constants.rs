//! Ground terms laid out as the heap would hold them, but outside it.

use super::tag;
use crate::Word;
use crate::memory::{Addr, WORD_BYTES};
use crate::word::BoxKind;
use dashu_int::{IBig, Sign};
use tllp_frontend::{Atom, Term};

/// A pointer among the words or the roots holds its tag plus an offset in bytes from the first word.
#[derive(Default)]
pub struct Constants {
    pub words: Vec<u64>,
    /// The positions of the words that are pointers.
    pub pointers: Vec<usize>,
    pub roots: Vec<Word>,
}

impl Constants {
    pub fn of(terms: &[Term]) -> Constants {
        let mut constants = Constants::default();
        let mut pending = Vec::new();
        for term in terms {
            let root = constants.place(term, &mut pending);
            constants.roots.push(root);
            while let Some((position, term)) = pending.pop() {
                let word = constants.place(term, &mut pending);
                constants.words[position] = word.0;
                constants.pointers.extend(word.is_pointer().then_some(position));
            }
        }
        constants
    }

    /// The term's word. Its arguments are left in `pending`, with the positions they go to.
    fn place<'t>(&mut self, term: &'t Term, pending: &mut Vec<(usize, &'t Term)>) -> Word {
        let start = Addr(self.words.len() * WORD_BYTES);
        let mut boxed = |kind, content: &[u64]| {
            self.words.push(Word::box_header(kind, content.len()).0);
            self.words.extend(content);
            Word::pointer(tag::BOX, start)
        };
        let mut big = |value: &IBig| match value.as_sign_words() {
            (Sign::Negative, digits) => boxed(BoxKind::NegativeBig, digits),
            (Sign::Positive, digits) => boxed(BoxKind::PositiveBig, digits),
        };
        match term {
            Term::Var(_) => unreachable!("constants are ground"),
            Term::Atom(name) => Word::atom(*name),
            Term::Int(value) => Word::small(*value).unwrap_or_else(|| big(&IBig::from(*value))),
            Term::Big(value) => big(value),
            Term::Float(value) => boxed(BoxKind::Float, &[value.to_bits()]),
            Term::Compound(compound) => {
                let is_list = compound.name == Atom::DOT && compound.args.len() == 2;
                self.words.extend((!is_list).then(|| Word::functor(compound.name, compound.args.len()).0));
                let first = self.words.len();
                self.words.resize(first + compound.args.len(), 0);
                pending.extend(compound.args.iter().enumerate().map(|(index, arg)| (first + index, arg)).rev());
                Word::pointer(if is_list { tag::LIST } else { tag::STRUCT }, start)
            }
        }
    }

    /// Gives the terms an address for the life of the process, and returns the roots.
    pub fn leak(self) -> Vec<Word> {
        let base = Addr::leak(self.words);
        let placed = |word: Word| if word.is_pointer() { Word(word.0 + base.0 as u64) } else { word };
        self.pointers.iter().for_each(|position| (base + *position).set(placed((base + *position).get())));
        self.roots.into_iter().map(placed).collect()
    }
}
