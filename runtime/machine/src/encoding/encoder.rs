//! Making records.

use super::appender::Appender;
use super::recycle;
use super::sharing::{Visited, WORDS_PER_SHARED, shared_subterms};
use crate::memory::Addr;
use crate::word::DEEP_WALK;
use crate::{Error, Result, Word};
use rustc_hash::FxHashMap;
use tllp_abi::stored::Shape;
use tllp_abi::{RawWord, TAG_BITS, tag};

#[derive(Default)]
pub struct Encoder {
    /// Ranges of the output that still hold heap words.
    pending: Vec<(usize, usize)>,
    /// The variables met so far. Until the record is complete, each holds its number under the header tag.
    numbered: Vec<Addr>,
    /// Makes the next record keep all sharing, however small it is. Constraints change their parts in place.
    pub keeps_sharing: bool,
}

/// How a walk treats a compound term that it may have met before.
trait Sharing {
    fn meet(&mut self, term: Word, pointer: u64) -> Meeting;
}

enum Meeting {
    Copy,
    Reuse(u64),
    GiveUp,
}

/// Copies a term as a tree. Once it has proved large, it gives up at the first subterm that comes twice.
struct AsTree {
    unwatched: usize,
    visited: Option<Box<Visited>>,
}

impl AsTree {
    const UNWATCHED_TERMS: usize = 512;
}

impl Sharing for AsTree {
    #[inline(always)]
    fn meet(&mut self, term: Word, _: u64) -> Meeting {
        if self.unwatched > 0 {
            self.unwatched -= 1;
            return Meeting::Copy;
        }
        if self.visited.get_or_insert_default().insert(term) { Meeting::Copy } else { Meeting::GiveUp }
    }
}

/// The shared subterms, each with the pointer to its copy once there is one.
struct AsGraph(FxHashMap<Word, Option<u64>>);

impl Sharing for AsGraph {
    fn meet(&mut self, term: Word, pointer: u64) -> Meeting {
        match self.0.get_mut(&term) {
            Some(Some(copy)) => return Meeting::Reuse(*copy),
            Some(copy) => *copy = Some(pointer),
            None => {}
        }
        Meeting::Copy
    }
}

/// Where a record goes.
struct Output<'a> {
    words: &'a mut Vec<u64>,
    origin: usize,
    first_variable: usize,
    longest: usize,
}

impl Encoder {
    /// Appends the roots that `push_roots` pushes, and all that they reach, to the record that starts at `origin`.
    /// More than `room` words are refused, and then nothing is appended.
    #[inline(always)]
    pub fn encode(
        &mut self,
        words: &mut Vec<u64>,
        origin: usize,
        first_variable: usize,
        room: usize,
        push_roots: impl Fn(&mut Vec<u64>),
    ) -> Result<Shape> {
        let start = words.len();
        push_roots(words);
        if words[start..].iter().all(|word| Word::from_bits(*word).is_immediate()) {
            return Ok(Shape { variables: first_variable, shared: false });
        }
        self.encode_roots(Output { words, origin, first_variable, longest: start + room }, start, &push_roots)
    }

    fn encode_roots(&mut self, mut out: Output, start: usize, push_roots: &dyn Fn(&mut Vec<u64>)) -> Result<Shape> {
        let mut tree = AsTree { unwatched: AsTree::UNWATCHED_TERMS, visited: None };
        if !std::mem::take(&mut self.keeps_sharing) {
            if let Some(variables) = self.attempt(&mut out, start, &mut tree) {
                return Ok(Shape { variables, shared: false });
            }
            push_roots(out.words);
        }
        let shared = shared_subterms(
            out.words[start..].iter().map(|word| Word::from_bits(*word)).collect(),
            out.longest - start,
        );
        let shared = shared.inspect_err(|_| out.words.truncate(start))?;
        out.longest -= WORDS_PER_SHARED * shared.len();
        let mut graph = AsGraph(shared.into_iter().map(|term| (term, None)).collect());
        let variables = self.attempt(&mut out, start, &mut graph).ok_or_else(Error::memory)?;
        Ok(Shape { variables, shared: true })
    }

    /// The bound on the variables' numbers; or nothing, with the output cut back to `start`.
    #[inline(always)]
    fn attempt(&mut self, out: &mut Output, start: usize, sharing: &mut impl Sharing) -> Option<usize> {
        let complete = self.walk(out, start, sharing);
        let variables = out.first_variable + self.numbered.len();
        self.numbered.iter().for_each(|cell| cell.set(Word::reference(*cell)));
        recycle(&mut self.numbered);
        recycle(&mut self.pending);
        if !complete {
            out.words.truncate(start);
        }
        complete.then_some(variables)
    }

    #[inline(always)]
    fn walk(&mut self, out: &mut Output, start: usize, sharing: &mut impl Sharing) -> bool {
        let mut words = Appender::new(out.words);
        let (mut next, mut end) = (start, words.len());
        loop {
            if next == end {
                let Some(rest) = self.pending.pop() else { return true };
                (next, end) = rest;
            }
            let cell = next;
            next += 1;
            if words.get(cell).is_immediate() {
                continue;
            }
            let term = words.get(cell).deref();
            let stored = match term.tag() {
                tag::INT | tag::ATOM => term.0,
                tag::HEADER => term.0 - tag::HEADER + tag::REF,
                tag::REF => {
                    let number = ((out.first_variable + self.numbered.len()) as u64) << TAG_BITS;
                    if words.len() + self.numbered.len() > out.longest {
                        return false;
                    }
                    self.numbered.push(term.addr());
                    term.addr().set(Word::from_bits(number | tag::HEADER));
                    number | tag::REF
                }
                kind => {
                    let (block, source) = (words.len(), term.addr());
                    let pointer = RawWord::offset(kind, block - out.origin).0;
                    if kind != tag::BOX {
                        match sharing.meet(term, pointer) {
                            Meeting::Copy => {}
                            Meeting::Reuse(copy) => {
                                words.set(cell, copy);
                                continue;
                            }
                            Meeting::GiveUp => return false,
                        }
                    }
                    let size = if kind == tag::LIST { 2 } else { 1 + source.get().header_size() };
                    if block + size > out.longest {
                        return false;
                    }
                    words.append(source, size);
                    if kind != tag::BOX {
                        if self.pending.len() >= DEEP_WALK {
                            while next < end && words.get(end - 1).is_immediate() {
                                end -= 1;
                            }
                            if words.len() + 2 * self.pending.len() > out.longest {
                                return false;
                            }
                        }
                        if next < end {
                            self.pending.push((next, end));
                        }
                        (next, end) = (block + usize::from(kind == tag::STRUCT), block + size);
                    }
                    pointer
                }
            };
            words.set(cell, stored);
        }
    }
}
