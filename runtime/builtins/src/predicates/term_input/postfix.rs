//! A term on its way from the parser to the heap. This form is compact, and it keeps to the memory limit.

use tllp_abi::WORD_BYTES;
use tllp_machine::{Machine, Result, Word, convert};
use tllp_syntax::reader::Builder;
use tllp_syntax::{Atom, Span, Term};

enum Step {
    Leaf(Term),
    Compound(Atom, u32),
    List(u32),
}

/// What the allocator spends on a string beside its text.
const STRING_OVERHEAD_BYTES: usize = 80;

pub struct Postfix {
    steps: Vec<Step>,
    /// What the strings among the steps hold.
    string_bytes: usize,
    /// In bytes.
    room: usize,
    /// What atoms took when reading began.
    atom_bytes: usize,
}

impl Postfix {
    pub fn new(m: &Machine) -> Postfix {
        Postfix {
            steps: Vec::with_capacity(48),
            string_bytes: 0,
            room: m.words_left() * WORD_BYTES,
            atom_bytes: Atom::bytes_used(),
        }
    }

    /// Builds the term. `variables` gets the term's variables by number.
    pub fn to_heap(&self, m: &mut Machine, variables: &mut Vec<Word>) -> Result<Word> {
        let mut made = Vec::with_capacity(16);
        for step in &self.steps {
            let term = match *step {
                Step::Leaf(Term::Atom(name)) => name.into(),
                Step::Leaf(Term::Int(value)) if let Some(small) = Word::small(value) => small,
                Step::Leaf(ref leaf) => convert::leaf_to_heap(m, leaf, variables)?,
                Step::Compound(name, arity) => m.compound_of(name, made.drain(made.len() - arity as usize..))?,
                Step::List(items) => {
                    let tail = made.pop().unwrap_or(Word::NIL);
                    m.list_with_tail(made.drain(made.len() - items as usize..), tail)?
                }
            };
            made.push(term);
        }
        Ok(made[0])
    }
}

/// A text has fewer than 2^32 characters, so no count is cut short.
impl Builder for Postfix {
    type Output = Postfix;

    #[inline(always)]
    fn leaf(&mut self, term: Term, _: Span) {
        if let Term::String(text) = &term {
            self.string_bytes += text.len() + STRING_OVERHEAD_BYTES;
        }
        self.steps.push(Step::Leaf(term));
    }

    fn compound(&mut self, name: Atom, arity: usize, _: Span) {
        self.steps.push(Step::Compound(name, arity as u32));
    }

    fn list(&mut self, items: usize, _: Span) {
        self.steps.push(Step::List(items as u32));
    }

    #[inline(always)]
    fn has_room(&self, parser_bytes: usize) -> bool {
        size_of_val(&*self.steps) + self.string_bytes + parser_bytes + (Atom::bytes_used() - self.atom_bytes)
            <= self.room
    }

    fn finish(self) -> Postfix {
        self
    }
}
