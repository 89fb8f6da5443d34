//! Choice points and environments.

use super::Machine;
use super::builtin::{Control, MAX_ARITY, Step};
use crate::memory::{Addr, address_of, value_at};
use crate::{Site, Word};
use tllp_abi::site::SELF_COUNTED;
use tllp_abi::{choice, environment};

/// What a built-in does on backtracking. When it runs, the choice point is gone, the machine is as it was when the
/// choice point was pushed, and its arguments are the saved words.
pub struct Resume(pub(crate) Step);

impl Resume {
    pub const fn new(function: Control) -> Resume {
        Resume(Step::Checked(function))
    }
}

/// A built-in's choice point that is on the stack.
pub(crate) struct Alternative {
    pub resume: &'static Resume,
    first_saved: Addr,
}

impl Alternative {
    pub fn saved(&self, index: usize) -> Word {
        (self.first_saved - index).get()
    }

    pub fn set_saved(&self, index: usize, word: Word) {
        (self.first_saved - index).set(word);
    }
}

/// A built-in's choice point saves its size and its `Resume` before the built-in's own words.
const RESUME_FIELDS: usize = 2;

impl Machine {
    #[inline(always)]
    pub(crate) fn push_environment(&mut self, size: usize) {
        let e = self.e.max(self.b) + (environment::FIRST_SLOT - 1 + size);
        (e - environment::PREVIOUS).set(Word::raw(self.e));
        (e - environment::CONTINUATION).set(self.cp.word());
        self.e = e;
    }

    #[inline(always)]
    pub(crate) fn pop_environment(&mut self) {
        self.cp = Site::stored_at(self.e - environment::CONTINUATION);
        self.e = (self.e - environment::PREVIOUS).get().as_raw();
    }

    /// Pushes a choice point whose `saved` words the caller fills.
    #[inline(always)]
    pub(crate) fn push_choice(&mut self, alternative: Site, saved: usize, trail_mark: Addr) -> Addr {
        let b = self.e.max(self.b) + (choice::FIRST_SAVED - 1 + saved);
        (b - choice::ALTERNATIVE).set(alternative.word());
        (b - choice::PREVIOUS).set(Word::raw(self.b));
        (b - choice::HEAP).set(Word::raw(self.h));
        (b - choice::TRAIL).set(Word::raw(trail_mark));
        (b - choice::ENVIRONMENT).set(Word::raw(self.e));
        (b - choice::CONTINUATION).set(self.cp.word());
        self.b = b;
        self.hb = self.h;
        b
    }

    /// Puts the machine back to the newest choice point, which stays.
    #[inline(always)]
    pub(crate) fn restore_choice(&mut self) {
        let b = self.b;
        self.undo((b - choice::TRAIL).get().as_raw());
        self.h = (b - choice::HEAP).get().as_raw();
        self.hb = self.h;
        self.e = (b - choice::ENVIRONMENT).get().as_raw();
        self.cp = Site::stored_at(b - choice::CONTINUATION);
    }

    #[inline(always)]
    pub(crate) fn pop_choice(&mut self) {
        self.discard_choices((self.b - choice::PREVIOUS).get().as_raw());
    }

    /// Makes `level` the newest choice point, without regard for clean-up handlers.
    #[inline(always)]
    pub(crate) fn discard_choices(&mut self, level: Addr) {
        self.b = level;
        self.hb = (level - choice::HEAP).get().as_raw();
    }

    /// Where control goes on failure.
    #[inline(always)]
    pub(crate) fn alternative_site(&self) -> Site {
        Site::stored_at(self.b - choice::ALTERNATIVE)
    }

    /// Pushes a choice point for a built-in that is not deterministic.
    #[inline]
    pub fn push_alternative(&mut self, resume: &'static Resume, saved: &[Word]) {
        assert!(
            saved.len() <= MAX_ARITY && self.e.max(self.b) + 2 * choice::FIRST_SAVED + MAX_ARITY < self.areas.trail
        );
        self.push_saving(resume, 0, saved);
    }

    /// An integer that stands for the newest choice point.
    pub fn level(&self) -> Word {
        Word::raw(self.b)
    }

    /// Removes the newest choice point if it has this level and would run `resume`.
    pub fn pop_alternative(&mut self, resume: &'static Resume, level: Word) -> bool {
        let is_newest = level == self.level()
            && self.alternatives().next().is_some_and(|newest| {
                newest.first_saved == Machine::saved_by_builtin(self.b, 0) && std::ptr::eq(newest.resume, resume)
            });
        if is_newest {
            self.pop_choice();
        }
        is_newest
    }

    /// Pushes a built-in's choice point that saves the first `registers` argument registers and then `extra`.
    #[inline]
    pub(crate) fn push_saving(&mut self, resume: &'static Resume, registers: usize, extra: &[Word]) {
        let count = RESUME_FIELDS + registers + extra.len();
        let saved = self.push_choice(self.resume_builtin, count, self.tr) - choice::FIRST_SAVED;
        saved.set(Word::int(count as i64));
        (saved - 1).set(Word::raw(address_of(resume)));
        (0..registers).for_each(|index| (saved - RESUME_FIELDS - index).set(self.x(index).get()));
        for (index, word) in extra.iter().enumerate() {
            (saved - RESUME_FIELDS - registers - index).set(*word);
        }
    }

    /// The same for a few words and no registers, where speed counts.
    #[inline(always)]
    pub(crate) fn push_words<const N: usize>(&mut self, resume: &'static Resume, words: [Word; N]) {
        let saved = self.push_choice(self.resume_builtin, RESUME_FIELDS + N, self.tr) - choice::FIRST_SAVED;
        saved.set(Word::int((RESUME_FIELDS + N) as i64));
        (saved - 1).set(Word::raw(address_of(resume)));
        let mut index = 0;
        while index < N {
            (saved - RESUME_FIELDS - index).set(words[index]);
            index += 1;
        }
    }

    /// Backtracks to the newest choice point, which is a built-in's, and pops it. Gives its function, and how
    /// many saved words it has put in the argument registers.
    #[inline]
    pub(crate) fn take_alternative(&mut self) -> (Step, usize) {
        let (saved, count) = (self.b - choice::FIRST_SAVED, Machine::saved_count(self.b) - RESUME_FIELDS);
        for index in 0..count {
            self.x(index).set((saved - RESUME_FIELDS - index).get());
        }
        self.restore_choice();
        self.pop_choice();
        (value_at::<Resume>((saved - 1).get().as_raw()).0, count)
    }

    /// Every choice point, newest first.
    pub(crate) fn choice_points(&self) -> impl Iterator<Item = Addr> + use<> {
        let bottom = self.areas.stack;
        std::iter::successors(Some(self.b), move |b| (*b > bottom).then(|| (*b - choice::PREVIOUS).get().as_raw()))
            .take_while(move |b| *b > bottom)
    }

    /// The cell of a word that the built-in's choice point at `b` has saved.
    pub(crate) fn saved_by_builtin(b: Addr, index: usize) -> Addr {
        b - choice::FIRST_SAVED - RESUME_FIELDS - index
    }

    /// The choice points of built-ins, newest first.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = Alternative> + use<> {
        let site = self.resume_builtin;
        self.choice_points().filter(move |b| Site::stored_at(*b - choice::ALTERNATIVE) == site).map(|b| Alternative {
            resume: value_at((b - choice::FIRST_SAVED - 1).get().as_raw()),
            first_saved: b - choice::FIRST_SAVED - RESUME_FIELDS,
        })
    }

    #[inline]
    pub(crate) fn saved_count(b: Addr) -> usize {
        match Site::stored_at(b - choice::ALTERNATIVE).count() {
            SELF_COUNTED => (b - choice::FIRST_SAVED).get().int_value() as usize,
            count => count as usize,
        }
    }
}
