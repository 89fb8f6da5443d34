//! The lazy lists of one thread, and the pieces of them that are in memory.
//!
//! A piece has an address of its own for good. Its first word is the rest of the list from there on, and its cells follow. The
//! last tail refers to the first word of the next piece, so no one has to know yet whether there is more.

use crate::memory::faults::{self, Pages, Server};
use crate::memory::{Addr, WORD_BYTES};
use crate::{Error, Result, Word};
use std::any::Any;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tllp_abi::tag;

/// The distance between pieces.
const STRIDE: usize = 1 << 18;
const FIRST_CELL: usize = 2;
pub const MOST_CODES: usize = (STRIDE / WORD_BYTES - FIRST_CELL) / 2;
/// One instruction may look at several pieces.
pub const LEAST_RESIDENT: usize = 4;
const PAGE_BYTES: usize = 1 << 12;

/// How many pieces all threads have given an address.
static PLACED: AtomicUsize = AtomicUsize::new(0);

/// Where the codes of a list come from. It runs in a signal handler, which has interrupted nothing but the reading of a term,
/// and must not touch the machine.
pub trait Source: Any {
    /// Appends the next piece, of at most `most` codes. True if it is the last, which alone may be empty.
    fn read_next(&mut self, most: usize, codes: &mut Vec<u32>) -> Result<bool>;

    /// Appends the codes of an earlier piece, counting from 0.
    fn read_again(&mut self, number: usize, codes: &mut Vec<u32>) -> Result<()>;
}

pub struct List {
    /// The address of its first piece.
    pub name: Addr,
    /// The heap limit of its machine.
    pub alarm: Addr,
    pub source: Box<dyn Source>,
    pub piece_codes: usize,
    pub charged: usize,
    pub is_reached: bool,
}

#[derive(Clone, Copy)]
struct Piece {
    start: Addr,
    list: Addr,
    number: usize,
    /// Once it has been read: the number of its codes, and what follows them.
    contents: Option<(usize, Word)>,
}

/// Both the lists and the pieces are in the order of their addresses.
#[derive(Default)]
pub struct Shelf {
    pub lists: Vec<List>,
    pieces: Vec<Piece>,
    /// Oldest first.
    resident: VecDeque<Pages>,
    resident_bytes: usize,
    /// How many bytes of pieces may be in memory, and how many that may become.
    pub window: usize,
    pub widest_window: usize,
    /// The first that has not been thrown yet.
    pub failure: Option<Error>,
    /// What stands for the rest of a list that could not be read. No grammar accepts it.
    pub unreadable: Word,
    codes: Vec<u32>,
}

fn space() -> std::ops::Range<usize> {
    let space = faults::unused_space(Server::LazyLists);
    space.start.next_multiple_of(STRIDE)..space.end
}

/// Whether a piece of any thread may be at the address.
pub fn may_hold(address: usize) -> bool {
    address.wrapping_sub(space().start) / STRIDE < PLACED.load(Relaxed)
}

impl Shelf {
    /// Gives an address to a piece. Without a list, it is the first of a new one.
    pub fn place(&mut self, list: Option<Addr>, number: usize) -> Result<Addr> {
        let start = Addr(space().start + PLACED.fetch_add(1, Relaxed) * STRIDE);
        if start.0 + STRIDE > space().end {
            return Err(Error::memory().with_message("lazy lists have used up their address space"));
        }
        self.pieces.push(Piece { start, list: list.unwrap_or(start), number, contents: None });
        Ok(start)
    }

    /// The positions of the piece that a cell is in, and of its list.
    fn find(&self, cell: Addr) -> Option<(usize, usize)> {
        let piece = self.pieces.binary_search_by_key(&Addr(cell.0 / STRIDE * STRIDE), |piece| piece.start).ok()?;
        Some((piece, self.lists.binary_search_by_key(&self.pieces[piece].list, |list| list.name).ok()?))
    }

    /// The list that a cell is in, its piece's number and first word, and how many codes of that piece come before it.
    pub fn locate(&mut self, cell: Addr) -> Option<(&mut List, usize, Word, usize)> {
        let (piece, list) = self.find(cell)?;
        let Piece { start, number, .. } = self.pieces[piece];
        let before = cell.words_above(start).saturating_sub(FIRST_CELL) / 2;
        Some((&mut self.lists[list], number, Word::reference(start), before))
    }

    /// Brings the piece that a cell is in into memory. False if there is no such piece, or no memory.
    pub fn load(&mut self, cell: Addr) -> bool {
        let Some((piece, list)) = self.find(cell) else { return false };
        let Piece { start, number, contents, .. } = self.pieces[piece];
        self.codes.clear();
        let (count, tail) = contents.unwrap_or_else(|| self.read_next(list, number));
        self.pieces[piece].contents = Some((count, tail));
        let reread = match contents {
            Some((1.., _)) => self.lists[list].source.read_again(number, &mut self.codes),
            _ => Ok(()),
        };
        let is_lost = reread.map_err(|error| self.fail(list, error)).is_err();

        let bytes = ((FIRST_CELL + 2 * count) * WORD_BYTES).next_multiple_of(PAGE_BYTES);
        // A program that has gone back is likely to do so again.
        self.window = self.widest_window.min(self.window + if contents.is_some() { bytes } else { 0 });
        let mut spare = None;
        while self.resident_bytes + bytes > self.window && self.resident.len() >= LEAST_RESIDENT {
            spare = self.resident.pop_front();
            self.resident_bytes -= spare.as_ref().map_or(0, Pages::bytes);
        }
        let Some(pages) = Pages::at(start, bytes, spare) else { return false };
        self.resident.push_back(pages);
        self.resident_bytes += bytes;

        // Words may lead to any cell that there once was, so all of them are made even if their codes are lost.
        self.codes.resize(count, char::REPLACEMENT_CHARACTER.into());
        let (mut link, mut cell) = (start, start + FIRST_CELL);
        for code in &self.codes {
            link.set(if is_lost { self.unreadable } else { Word::pointer(tag::LIST, cell) });
            cell.set(Word::int((*code).into()));
            (link, cell) = (cell + 1, cell + 2);
        }
        link.set(if is_lost { self.unreadable } else { tail });
        true
    }

    fn read_next(&mut self, list: usize, number: usize) -> (usize, Word) {
        let List { name, piece_codes, ref mut source, .. } = self.lists[list];
        let tail = source.read_next(piece_codes, &mut self.codes).and_then(|is_last| match is_last {
            true => Ok(Word::NIL),
            false => self.place(Some(name), number + 1).map(Word::reference),
        });
        match tail {
            Ok(tail) => (self.codes.len().min(MOST_CODES), tail),
            Err(error) => {
                self.fail(list, error);
                (0, self.unreadable)
            }
        }
    }

    /// Nothing can be thrown from here, so the machine is made to look soon.
    fn fail(&mut self, list: usize, error: Error) {
        self.failure.get_or_insert(error);
        self.lists[list].alarm.set(Word::raw(Addr::NULL));
    }

    /// Drops the lists for which the test holds, and gives what was charged for them.
    pub fn remove(&mut self, is_gone: &dyn Fn(&List) -> bool) -> usize {
        let charged = self.lists.extract_if(.., |list| is_gone(list)).map(|list| list.charged).sum();
        self.pieces.retain(|piece| self.lists.binary_search_by_key(&piece.list, |list| list.name).is_ok());
        let mut resident = std::mem::take(&mut self.resident);
        resident.retain(|pages| self.find(pages.start()).is_some());
        self.resident_bytes = resident.iter().map(Pages::bytes).sum();
        self.resident = resident;
        charged
    }
}
