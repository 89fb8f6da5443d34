//! From terms to codes, and back.

use super::nodes::{Code, Nodes};
use crate::memory::Addr;
use crate::{Error, Machine, Result, Word, names_mutable};
use tllp_abi::{TAG_BITS, tag};
use tllp_syntax::Atom;

const LIST_CELL: Word = Word::functor(Atom::DOT, 2);

/// A compound term whose arguments from `next` to `end` have no codes yet. Its functor is at `start` among the codes.
struct Unfinished {
    next: Addr,
    end: Addr,
    start: usize,
}

#[derive(Default)]
pub struct Pool {
    pub nodes: Nodes,
    /// What has been encoded since [`Pool::begin`].
    pub codes: Vec<Code>,
    /// The cells of the variables that have been encoded or decoded since then, by number.
    pub variables: Vec<Addr>,
    unfinished: Vec<Unfinished>,
    /// Cells of the heap that still hold codes.
    undecoded: Vec<Addr>,
}

impl Pool {
    pub fn is_ground(code: Code) -> bool {
        !matches!(Word::from_bits(code).tag(), tag::REF | tag::HEADER)
    }

    #[inline(always)]
    pub fn begin(&mut self) {
        self.codes.clear();
        self.variables.clear();
    }

    /// Adds the codes of the terms. Their variables are numbered in the order in which they occur, so variants get the
    /// same codes.
    #[inline(always)]
    pub fn encode(&mut self, m: &Machine, terms: impl Iterator<Item = Word>) -> Result<()> {
        let mut outcome = Ok(());
        for term in terms {
            let term = term.deref();
            if term.is_immediate() {
                self.codes.push(term.0);
            } else if let Err(error) = self.encode_term(m, term) {
                outcome = Err(error);
                break;
            }
        }
        self.variables.iter().for_each(|cell| cell.set(Word::reference(*cell)));
        outcome
    }

    /// Until the encoding is over, each variable that it has met holds its code.
    fn encode_term(&mut self, m: &Machine, mut term: Word) -> Result<()> {
        self.unfinished.clear();
        loop {
            match term.tag() {
                tag::REF => {
                    let code = (self.variables.len() as u64) << TAG_BITS | tag::HEADER;
                    self.variables.push(term.addr());
                    term.addr().write(code);
                    self.codes.push(code);
                }
                _ if !term.is_pointer() || !m.is_on_heap(term.addr()) && self.nodes.arena.holds(term.addr()) => {
                    self.codes.push(term.0);
                }
                tag::BOX => self.codes.push(self.nodes.block(tag::BOX, term.box_words())),
                _ => self.enter(term)?,
            }
            term = loop {
                let Some(innermost) = self.unfinished.last_mut() else { return Ok(()) };
                if innermost.next < innermost.end {
                    innermost.next += 1;
                    break (innermost.next - 1).get().deref();
                }
                let start = innermost.start;
                self.unfinished.pop();
                self.finish(start);
            };
        }
    }

    #[inline(always)]
    fn enter(&mut self, term: Word) -> Result<()> {
        let (functor, next) =
            if term.tag() == tag::LIST { (LIST_CELL, term.addr()) } else { (term.addr().get(), term.addr() + 1) };
        let end = next + functor.header_size();
        // The way into a cyclic term repeats, so some term on it is also the one halfway.
        if self.unfinished.get(self.unfinished.len() / 2).is_some_and(|halfway| halfway.end == end) {
            return Err(Error::representation("acyclic_term").with_message("a cyclic term cannot be remembered"));
        }
        self.unfinished.push(Unfinished { next, end, start: self.codes.len() });
        self.codes.push(functor.0);
        Ok(())
    }

    #[inline(always)]
    fn finish(&mut self, start: usize) {
        let (words, functor) = (&self.codes[start..], Word::from_bits(self.codes[start]));
        let (tag, words) = match words[1..].iter().all(|code| Pool::is_ground(*code)) {
            true if functor == LIST_CELL => (tag::LIST, &words[1..]),
            // Each use of a mutable needs a copy of its own.
            true if !names_mutable(functor.header_name()) => (tag::STRUCT, words),
            _ => (tag::REF, words),
        };
        self.codes[start] = self.nodes.block(tag, words);
        self.codes.truncate(start + 1);
    }

    /// A term that may point into the pool, unless the program may change it.
    #[inline(always)]
    pub fn decode(&mut self, m: &mut Machine, code: Code) -> Result<Word> {
        let term = Word::from_bits(code);
        if term.is_immediate() || Pool::is_ground(code) && !m.program.assumptions.mutable_terms {
            return Ok(term);
        }
        self.build(m, code, m.program.assumptions.mutable_terms)
    }

    /// A term that outlasts the pool.
    #[inline(always)]
    pub fn copy_out(&mut self, m: &mut Machine, code: Code) -> Result<Word> {
        let term = Word::from_bits(code);
        if term.is_immediate() { Ok(term) } else { self.build(m, code, true) }
    }

    fn build(&mut self, m: &mut Machine, code: Code, copies: bool) -> Result<Word> {
        self.undecoded.clear();
        let term = self.build_block(m, code, copies)?;
        while let Some(cell) = self.undecoded.pop() {
            cell.set(self.build_block(m, cell.read(), copies)?);
        }
        Ok(term)
    }

    #[inline(always)]
    fn build_block(&mut self, m: &mut Machine, code: Code, copies: bool) -> Result<Word> {
        let word = Word::from_bits(code);
        match word.tag() {
            tag::HEADER => {
                let number = (code >> TAG_BITS) as usize;
                while self.variables.len() <= number {
                    self.variables.push(m.new_var().addr());
                }
                Ok(Word::reference(self.variables[number]))
            }
            tag::REF => {
                let functor = word.addr().get();
                let (term, first) = m.allocate_compound(functor.header_name(), functor.header_size())?;
                first.copy_from(word.addr() + 1, functor.header_size());
                self.undecoded.extend((0..functor.header_size()).map(|at| first + at));
                Ok(term)
            }
            _ if copies => m.duplicate_term(word),
            _ => Ok(word),
        }
    }
}
