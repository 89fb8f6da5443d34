//! From codes to terms.

use super::nodes::Code;
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use smallvec::SmallVec;
use tllp_abi::{TAG_BITS, tag};

#[inline(always)]
pub fn is_ground(code: Code) -> bool {
    !matches!(Word::from_bits(code).tag(), tag::REF | tag::HEADER)
}

/// Whether the program may have the code as it is. One that changes terms gets copies.
#[inline(always)]
pub fn is_term(m: &Machine, code: Code) -> bool {
    Word::from_bits(code).is_immediate() || is_ground(code) && !m.program.assumptions.mutable_terms
}

/// The terms that one decoder makes share their variables.
#[derive(Default)]
pub struct Decoder {
    /// The cell of each, by number.
    pub variables: SmallVec<[Addr; 8]>,
}

impl Decoder {
    /// A term that may point into the pool.
    #[inline(always)]
    pub fn decode(&mut self, m: &mut Machine, code: Code) -> Result<Word> {
        if is_term(m, code) {
            Ok(Word::from_bits(code))
        } else {
            self.build(m, code, m.program.assumptions.mutable_terms)
        }
    }

    /// A term that outlasts the pool.
    pub fn copy_out(m: &mut Machine, code: Code) -> Result<Word> {
        Decoder::default().build(m, code, true)
    }

    fn build(&mut self, m: &mut Machine, code: Code, copies: bool) -> Result<Word> {
        let root = m.take(1);
        root.write(code);
        // These cells still hold codes.
        let (mut cell, mut undecoded) = (root, SmallVec::<[Addr; 8]>::new());
        loop {
            let word = cell.get();
            match word.tag() {
                tag::HEADER => {
                    let number = (word.0 >> TAG_BITS) as usize;
                    while self.variables.len() <= number {
                        self.variables.push(m.new_var().addr());
                    }
                    cell.set(Word::reference(self.variables[number]));
                }
                tag::REF => {
                    let functor = word.addr().get();
                    let (term, first) = m.allocate_compound(functor.header_name(), functor.header_size())?;
                    for at in 0..functor.header_size() {
                        (first + at).set((word.addr() + 1 + at).get());
                        if !(first + at).get().is_immediate() {
                            undecoded.push(first + at);
                        }
                    }
                    cell.set(term);
                }
                _ if copies => cell.set(m.duplicate_term(word)?),
                _ => {}
            }
            let Some(next) = undecoded.pop() else { return Ok(root.get()) };
            cell = next;
        }
    }
}
