//! The record that `--timeline` draws: a row for each resource.

mod page;
mod plan;

pub use page::{Ending, PageFile};

use super::token::{Token, Usable};
use super::{clock, number};
use plan::Plan;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tllp_runtime::{Machine, Place, Word};

/// The most rows of each kind: those that stand, and those that backtracking undid.
const MOST_ROWS: usize = 2000;
const MOST_PLANS: usize = 20;
const MOST_MARKS_IN_ROW: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Consumed,
    Used,
    Erased,
    LeftOver,
    Wanted,
}

/// The same event at the same tick and place has one mark, however often it happens.
struct Mark {
    event: Event,
    tick: i64,
    place: i64,
    is_undone: bool,
}

struct Row {
    text: String,
    place: i64,
    added: i64,
    usable: Usable,
    marks: Vec<Mark>,
    has_more_marks: bool,
    is_undone: bool,
}

/// What the page shows.
#[derive(Default)]
struct Record {
    /// By the moment of the addition.
    rows: BTreeMap<i64, Row>,
    undone_rows: usize,
    additions: u64,
    plans: Vec<Plan>,
    plans_found: usize,
}

/// After a signal, another thread writes the page, since the program may be in a long step or a wait.
#[derive(Clone, Default)]
struct SharedRecord(Arc<Mutex<Record>>);

impl SharedRecord {
    fn lock(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Timeline {
    record: SharedRecord,
    standing: Standing,
}

/// The rows, and the marks in them, that lie on the way to the present goal.
struct Standing {
    items: Vec<(i64, Option<usize>)>,
    /// A cell of the machine with the length that `items` should have.
    length: Place,
}

impl Standing {
    fn undo(&mut self, record: &mut Record, most_undone_rows: usize) {
        for (moment, mark) in self.items.drain(number(self.length) as usize..) {
            match (record.rows.get_mut(&moment), mark) {
                (Some(row), Some(index)) => row.marks[index].is_undone = true,
                (Some(row), None) if record.undone_rows < most_undone_rows => {
                    row.is_undone = true;
                    record.undone_rows += 1;
                }
                _ => _ = record.rows.remove(&moment),
            }
        }
    }

    fn push(&mut self, m: &mut Machine, moment: i64, mark: Option<usize>) {
        self.items.push((moment, mark));
        m.assign(self.length, Word::int(self.items.len() as i64));
    }
}

impl Timeline {
    pub fn new(standing_length: Place) -> Timeline {
        Timeline { record: SharedRecord::default(), standing: Standing { items: Vec::new(), length: standing_length } }
    }

    /// Takes note of the backtracking since the last event.
    pub fn catch_up(&mut self) {
        self.standing.undo(&mut self.record.lock(), MOST_ROWS);
    }

    pub fn add(&mut self, m: &mut Machine, token: Token) {
        self.catch_up();
        let mut record = self.record.lock();
        record.additions += 1;
        if record.rows.len() - record.undone_rows < MOST_ROWS {
            let (text, place, added, usable) = (token.text(m), token.place(), clock(m), token.usable());
            let row = Row { text, place, added, usable, marks: Vec::new(), has_more_marks: false, is_undone: false };
            record.rows.insert(token.moment(), row);
            self.standing.push(m, token.moment(), None);
        }
    }

    pub fn add_plan(&mut self, m: &Machine, plan: Word, states: &[(i64, Word)]) {
        let mut record = self.record.lock();
        record.plans_found += 1;
        if record.plans.len() < MOST_PLANS {
            record.plans.push(Plan::new(m, plan, states));
        }
    }

    pub fn note(&mut self, m: &mut Machine, token: Token, event: Event, tick: i64, place: i64) {
        self.catch_up();
        let mut record = self.record.lock();
        let Some(row) = record.rows.get_mut(&token.moment()) else { return };
        // Its arguments may have been bound since it was added.
        if row.text.contains('_') && event != Event::Used {
            row.text = token.text(m);
        }
        if let Some(index) = row.mark(event, tick, place)
            && std::mem::take(&mut row.marks[index].is_undone)
        {
            self.standing.push(m, token.moment(), Some(index));
        }
    }

    /// Keeps the rows of the last attempt, and marks where resources were wanted: by moment, tick and place.
    pub fn end_in_failure(&mut self, wanted: impl Iterator<Item = (i64, i64, i64)>) {
        let mut record = self.record.lock();
        self.standing.undo(&mut record, usize::MAX);
        for (moment, tick, place) in wanted {
            record.rows.get_mut(&moment).and_then(|row| row.mark(Event::Wanted, tick, place));
        }
    }
}

impl Row {
    /// The position of the mark. A new one starts as undone.
    fn mark(&mut self, event: Event, tick: i64, place: i64) -> Option<usize> {
        let known = self.marks.iter().position(|mark| (mark.event, mark.tick, mark.place) == (event, tick, place));
        if known.is_some() {
            return known;
        }
        let mark = Mark { event, tick, place, is_undone: true };
        if self.marks.len() < MOST_MARKS_IN_ROW {
            self.marks.push(mark);
            return Some(self.marks.len() - 1);
        }
        // What stands matters more than what was undone.
        self.has_more_marks = true;
        let spare = self.marks.iter().rposition(|mark| mark.is_undone)?;
        self.marks[spare] = mark;
        Some(spare)
    }
}
