//! How long the unfolding of one simulation may go on. The unit is about one goal.

const FOR_A_PROCEDURE: usize = 1_000_000;
/// All procedures together may take this much, and so many times the most by which one has outgrown those before it.
/// That admits a large design, and soon gives up on one that grows a little in each of many layouts.
const FOR_ALL: usize = 300_000;
const MOST_REPETITIONS: usize = 24;

#[derive(Default)]
pub struct Work {
    total: usize,
    largest: usize,
    largest_step: usize,
}

impl Work {
    /// For the next procedure.
    pub fn allowed(&self) -> usize {
        if self.total > self.limit() { 0 } else { FOR_A_PROCEDURE }
    }

    pub fn is_half_spent(&self) -> bool {
        self.total > self.limit() / 2
    }

    fn limit(&self) -> usize {
        FOR_ALL + MOST_REPETITIONS * self.largest_step
    }

    pub fn add(&mut self, procedure: usize) {
        self.total += procedure;
        self.largest_step = self.largest_step.max(procedure.saturating_sub(self.largest));
        self.largest = self.largest.max(procedure);
    }
}
