//! Lists of codes that are read as they are looked at, and take a bounded amount of memory whatever the program holds on to.
//!
//! Such a list is ground data outside the heap, like a constant, so unification and the collector know nothing of it. It comes
//! in pieces. Touching one that is not in memory is a fault, whose handler reads it and drops the oldest.
//!
//! A piece that cannot be read ends the list in an atom. Its error is thrown at the next check of the memory, or in place of an
//! exception that comes sooner.

mod shelf;

pub use shelf::Source;

use crate::memory::faults::{self, Server};
use crate::memory::{Addr, WORD_BYTES};
use crate::{Error, Machine, Next, Result, Word, gc};
use shelf::{LEAST_RESIDENT, List, MOST_CODES, Shelf};
use std::cell::RefCell;
use tllp_abi::register;
use tllp_syntax::atom;

/// The pieces in memory get at most this fraction of the memory limit. They start with a few.
const WINDOW_SHARE: usize = 8;
const FIRST_WINDOW: usize = 1 << 20;
/// A stressed run has pieces of this many codes.
const STRESSED_CODES: usize = 5;
/// Lists may add this many open files, or bytes, before those that are out of use are looked for.
const LEAST_FILES: usize = 16;
const LEAST_BYTES: usize = 1 << 20;

thread_local! {
    static SHELF: RefCell<Shelf> = RefCell::default();
}

/// A machine's part of the shelf.
#[derive(Default)]
struct Lists {
    alarm: Addr,
    /// What its lists have added since they were last looked for.
    new_files: usize,
    new_bytes: usize,
}

crate::extension!(Lists);

impl Drop for Lists {
    fn drop(&mut self) {
        _ = SHELF.try_with(|shelf| shelf.borrow_mut().remove(&|list| list.alarm == self.alarm));
    }
}

fn serve_fault(address: usize) -> bool {
    shelf::may_hold(address) && SHELF.with(|shelf| shelf.try_borrow_mut().is_ok_and(|mut own| own.load(Addr(address))))
}

/// A host's signals are its own.
pub fn is_available() -> bool {
    !crate::os::host::is_present()
}

/// The list of a source that takes `bytes` of memory. Its first piece is read at once.
pub fn open(m: &mut Machine, source: Box<dyn Source>, bytes: usize, holds_file: bool) -> Result<Word> {
    assert!(is_available());
    m.charge_lasting(bytes)?;
    faults::serve(Server::LazyLists, serve_fault);
    m.control.late_error = Some(|| SHELF.with_borrow_mut(|shelf| shelf.failure.take()));
    let alarm = m.areas.base + register::HEAP_LIMIT / WORD_BYTES;
    let own = m.extension_mut::<Lists>();
    (own.alarm, own.new_files, own.new_bytes) = (alarm, own.new_files + usize::from(holds_file), own.new_bytes + bytes);
    let (window, piece_codes) = match m.limit() * WORD_BYTES / WINDOW_SHARE {
        _ if m.is_stressed() => (0, STRESSED_CODES),
        window => (window, (window / LEAST_RESIDENT / (2 * WORD_BYTES)).min(MOST_CODES)),
    };
    let name = SHELF.with_borrow_mut(|shelf| {
        let name = shelf.place(None, 0)?;
        (shelf.window, shelf.widest_window) = (shelf.window.max(FIRST_WINDOW), window);
        shelf.unreadable = atom!("$unreadable").into();
        shelf.lists.push(List { name, alarm, source, piece_codes, charged: bytes, is_reached: false });
        if shelf.load(name) { shelf.failure.take().map_or(Ok(name), Err) } else { Err(Error::memory()) }
    })?;
    Ok(name.get())
}

/// If the list cell is in a lazy list: what `describe` says of the source and the piece's number, the list from the start of that
/// piece on, and how many codes of it come before the cell.
pub fn locate<T>(cell: Word, describe: impl FnOnce(&dyn Source, usize) -> T) -> Option<(T, Word, usize)> {
    if !cell.is_compound() || !is_available() || !shelf::may_hold(cell.addr().0) {
        return None;
    }
    let (described, piece, before) = SHELF.with_borrow_mut(|shelf| {
        shelf.locate(cell.addr()).map(|(list, number, piece, before)| (describe(&*list.source, number), piece, before))
    })?;
    Some((described, piece.deref(), before))
}

/// Frees the lists that the program no longer reaches, once they may be worth a look at all that it holds.
pub(crate) fn release_unreached(m: &mut Machine) -> Result<Next> {
    let work = (m.areas.survivors + m.stack_words()) * WORD_BYTES;
    let most_bytes = work.max(LEAST_BYTES).min(m.words_left() * WORD_BYTES / 8);
    let Lists { alarm, new_files, new_bytes } = *m.extension();
    let is_due = new_files >= LEAST_FILES || new_bytes > most_bytes || new_bytes > 0 && m.is_stressed();
    if is_due && m.control.nesting == 0 {
        let charged = SHELF.with_borrow_mut(|shelf| {
            shelf.lists.iter_mut().for_each(|list| list.is_reached = list.alarm != alarm);
            gc::update_live_words(m, 0, |word| {
                // Lazy lists lie below every machine.
                if word.is_pointer()
                    && word.addr() < alarm
                    && let Some((list, ..)) = shelf.locate(word.addr())
                {
                    list.is_reached = true;
                }
                word
            });
            shelf.remove(&|list| !list.is_reached)
        });
        m.refund(charged);
        let own = m.extension_mut::<Lists>();
        (own.new_files, own.new_bytes) = (0, 0);
    }
    Ok(Next::Proceed)
}
