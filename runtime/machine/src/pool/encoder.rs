//! From terms to codes.

use super::nodes::{Code, Nodes};
use crate::memory::Addr;
use crate::{Args, Error, Machine, Result, Word, names_mutable};
use tllp_abi::{TAG_BITS, tag};
use tllp_syntax::Atom;

const LIST_CELL: Word = Word::functor(Atom::DOT, 2);

/// A compound term whose arguments from `next` to `end` have no codes yet. Its functor is at `start` among the codes.
struct Unfinished {
    next: Addr,
    end: Addr,
    start: usize,
    /// Whether those before have variables.
    is_open: bool,
}

#[inline(always)]
fn code_of_variable(number: usize) -> Code {
    (number as u64) << TAG_BITS | tag::HEADER
}

#[derive(Default)]
pub struct Pool {
    pub nodes: Nodes,
    /// What has been encoded since [`Pool::begin`].
    pub codes: Vec<Code>,
    /// The cells of the variables that have been encoded since then, by number.
    pub variables: Vec<Addr>,
    unfinished: Vec<Unfinished>,
    /// The last functor that was found to be no mutable's.
    plain_functor: u64,
}

impl Pool {
    #[inline(always)]
    pub fn begin(&mut self) {
        self.codes.clear();
        self.variables.clear();
    }

    /// Adds the codes of the terms. Their variables are numbered in the order in which they occur, so variants get the
    /// same codes.
    #[inline(always)]
    pub fn encode(&mut self, m: &Machine, terms: Args) -> Result<()> {
        let (mut next, end) = (terms.first, terms.first + terms.count);
        while next < end {
            let term = next.get().deref();
            let Some(code) = (if term.is_immediate() { Some(term.0) } else { self.flat(term) }) else {
                return self.encode_rest(m, next, end);
            };
            self.codes.push(code);
            next += 1;
        }
        Ok(())
    }

    /// The code of one term, for which it begins anew.
    #[inline(always)]
    pub fn code_of(&mut self, m: &Machine, term: Word) -> Result<Code> {
        self.begin();
        self.encode(m, Args::of(&[term]))?;
        Ok(self.codes[0])
    }

    /// The code of a structure whose arguments are integers and atoms as they stand, which most are.
    #[inline(never)]
    fn flat(&mut self, term: Word) -> Option<Code> {
        if term.tag() != tag::STRUCT
            || term.addr().read() != self.plain_functor && names_mutable(term.addr().get().header_name())
        {
            return None;
        }
        let words = term.addr().words(1 + term.addr().get().header_size());
        for word in &words[1..] {
            if !Word::from_bits(*word).is_immediate() {
                return None;
            }
        }
        self.plain_functor = words[0];
        Some(self.nodes.block(tag::STRUCT, words))
    }

    /// While it runs, each variable that has a number holds its code.
    fn encode_rest(&mut self, m: &Machine, next: Addr, end: Addr) -> Result<()> {
        for number in 0..self.variables.len() {
            self.variables[number].write(code_of_variable(number));
        }
        let outcome = self.walk(m, Unfinished { next, end, start: 0, is_open: false });
        for cell in &self.variables {
            cell.set(Word::reference(*cell));
        }
        let mut variables = self.variables.iter().map(|cell| Word::reference(*cell));
        match variables.find(|variable| m.is_attributed(*variable)) {
            Some(variable) => Err(Error::wrong_type("free_of_attvar", variable)
                .with_message("a table or a search cannot remember the constraints of a variable")),
            None => outcome,
        }
    }

    #[inline(always)]
    fn walk(&mut self, m: &Machine, mut own: Unfinished) -> Result<()> {
        self.unfinished.clear();
        loop {
            while own.next < own.end {
                let term = own.next.get().deref();
                own.next += 1;
                let code = match term.tag() {
                    tag::INT | tag::ATOM => term.0,
                    tag::REF | tag::HEADER => {
                        own.is_open = true;
                        self.variable(term)
                    }
                    _ if !m.is_on_heap(term.addr()) && self.nodes.arena.holds(term.addr()) => term.0,
                    tag::BOX => self.number(term),
                    _ => self.enter(term, &mut own)?,
                };
                self.codes.push(code);
            }
            let Some(outer) = self.unfinished.pop() else { return Ok(()) };
            let (mut words, mut tag) = (&self.codes[own.start..], tag::REF);
            let functor = Word::from_bits(words[0]);
            if !own.is_open && functor == LIST_CELL {
                (words, tag) = (&words[1..], tag::LIST);
            } else if !own.is_open && (functor.0 == self.plain_functor || !names_mutable(functor.header_name())) {
                // Each use of a mutable needs a copy of its own.
                (tag, self.plain_functor) = (tag::STRUCT, functor.0);
            }
            self.codes[own.start] = self.nodes.block(tag, words);
            self.codes.truncate(own.start + 1);
            own = Unfinished { is_open: outer.is_open || tag == tag::REF, ..outer };
        }
    }

    #[inline(always)]
    fn variable(&mut self, term: Word) -> Code {
        if term.is_var() {
            term.addr().write(code_of_variable(self.variables.len()));
            self.variables.push(term.addr());
            return term.addr().read();
        }
        term.0
    }

    #[inline(never)]
    fn number(&mut self, term: Word) -> Code {
        self.nodes.block(tag::BOX, term.box_words())
    }

    /// Goes on with the term's arguments, and gives its functor.
    #[inline(always)]
    fn enter(&mut self, term: Word, own: &mut Unfinished) -> Result<u64> {
        let (functor, next) =
            if term.tag() == tag::LIST { (LIST_CELL, term.addr()) } else { (term.addr().get(), term.addr() + 1) };
        let end = next + functor.header_size();
        // The way into a cyclic term repeats, so some term on it is also the one halfway.
        if self.unfinished.len() > 1 && self.unfinished[self.unfinished.len() / 2].end == end {
            return Err(Error::representation("acyclic_term").with_message("a cyclic term cannot be remembered"));
        }
        self.unfinished.push(std::mem::replace(own, Unfinished { next, end, start: self.codes.len(), is_open: false }));
        Ok(functor.0)
    }
}
