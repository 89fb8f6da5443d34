//! The tables that are being filled: their components, and which consumer runs next.

use super::answers::Answers;
use super::continuation::{Continuation, Copies};
use crate::memory::{Addr, WORD_BYTES};
use crate::pool::{Arena, Code, Hash, Pool, append};
use crate::{AtomMarks, Error, Machine, Result, resources};

/// An evaluation of more tables than this leaves no buffers to the next.
const KEPT_TABLES: usize = 1 << 12;
const BATCH: usize = 32;
const ANSWERS_PER_CHARGE: usize = 8;

/// The state of a variant, in the cell that goes with its key.
#[derive(Clone, Copy)]
pub enum Status {
    Unknown,
    /// Its position among the incomplete tables.
    Incomplete(usize),
    /// The number of its rows, which follow.
    Complete(Addr),
}

impl Status {
    #[inline(always)]
    pub fn at(cell: Addr) -> Status {
        match cell.read() as usize {
            0 => Status::Unknown,
            odd if odd & 1 == 1 => Status::Incomplete(odd >> 1),
            rows => Status::Complete(Addr(rows)),
        }
    }

    #[inline(always)]
    fn store(self, cell: Addr) {
        cell.write(match self {
            Status::Unknown => 0,
            Status::Incomplete(position) => position << 1 | 1,
            Status::Complete(rows) => rows.0,
        } as u64);
    }
}

#[derive(Default)]
pub struct Incomplete {
    /// The cell with its status.
    pub cell: Addr,
    pub answers: Answers,
    /// Its consumers that have had every answer. Each other one is in the queue.
    idle: Vec<u32>,
    charged: usize,
}

/// A generator whose choice point is on the stack.
pub struct Running {
    pub position: usize,
    level: Addr,
    /// The level and the position of the generator that the code which runs above this one belongs to.
    pub base: Addr,
    pub owner: usize,
    /// The consumers, and the part of the queue, that have come since it started.
    first_consumer: usize,
    queue_start: usize,
    /// The next of that part.
    queue_next: usize,
    /// Whether it is the outermost that has to keep away from bounded resources.
    has_raised_guard: bool,
}

pub struct Consumer {
    pub position: usize,
    pub next_row: usize,
    /// The position of the table that its continuation adds to.
    owner: usize,
    pub continuation: Continuation,
}

#[derive(Default)]
pub struct Tables {
    pub pool: Pool,
    /// What abolished tables had. The heap may still point into it.
    pub retired: Arena,
    /// How large that was when it had last been rid of its garbage.
    pub rescued_bytes: usize,
    /// Oldest first. Those from `depth` on only keep their buffers.
    pub incomplete: Vec<Incomplete>,
    depth: usize,
    /// The position of the oldest table of each component.
    leaders: Vec<usize>,
    pub running: Vec<Running>,
    pub consumers: Vec<Consumer>,
    pub copies: Copies,
    queue: Vec<u32>,
    waiting: Vec<Code>,
    waiting_hashes: Vec<Hash>,
    answer_bytes: usize,
    charged: usize,
    /// The pool may grow to this size before it is charged again.
    charged_arena: usize,
    /// Whether they have outgrown the memory limit since they were last abolished.
    pub are_full: bool,
}

#[derive(Default)]
struct Kept(Option<Box<Tables>>);

crate::extension!(Kept, |kept, marks| kept.0.iter().for_each(|tables| tables.mark_atoms(marks)));

/// The work must not run a goal.
#[inline(always)]
pub fn with_tables<T>(m: &mut Machine, work: impl FnOnce(&mut Machine, &mut Tables) -> T) -> T {
    let mut tables = m.extension_mut::<Kept>().0.take().unwrap_or_default();
    let result = work(m, &mut tables);
    std::mem::forget(m.extension_mut::<Kept>().0.replace(tables));
    result
}

impl Tables {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        self.pool.nodes.arena.mark_atoms(marks);
        self.retired.mark_atoms(marks);
        self.incomplete[..self.depth].iter().for_each(|table| table.answers.mark_atoms(marks));
        self.copies.mark_atoms(marks);
        marks.words(&self.waiting);
    }

    #[inline(always)]
    pub fn charge(&mut self, m: &mut Machine) -> Result<()> {
        const EACH_INCOMPLETE: usize =
            size_of::<Incomplete>() + size_of::<Running>() + 2 * ANSWERS_PER_CHARGE * WORD_BYTES;
        let evaluation = self.depth * EACH_INCOMPLETE + size_of_val(&self.consumers[..]) + self.copies.bytes();
        let bytes = self.pool.nodes.bytes() + self.retired.bytes() + self.answer_bytes + evaluation;
        self.charged_arena = self.pool.nodes.arena.bytes() + (1 << 12);
        if m.charge_store(&mut self.charged, bytes) {
            return Ok(());
        }
        self.are_full = true;
        Err(Error::memory().with_message("the tables need more memory than TLLP_MEMORY_LIMIT allows"))
    }

    /// The generator's choice point must be the newest.
    #[inline(always)]
    pub fn open(&mut self, m: &mut Machine, cell: Addr, widths: (usize, usize), sees_resources: bool) {
        let position = self.depth;
        if position == self.incomplete.len() {
            self.incomplete.push(Incomplete::default());
            m.control.abandon_tables = Some(|m, level| with_tables(m, |m, tables| tables.abandon(m, level)));
        }
        let table = &mut self.incomplete[position];
        table.cell = cell;
        table.answers.reset(widths.0, widths.1);
        Status::Incomplete(position).store(cell);
        self.depth += 1;
        self.leaders.push(position);
        let has_raised_guard = sees_resources && resources::raise_guard(m);
        let (first_consumer, queue_start) = (self.consumers.len(), self.queue.len());
        let (level, base, queue_next) = (m.b, m.b, queue_start);
        self.running.push(Running {
            position,
            level,
            base,
            owner: position,
            first_consumer,
            queue_start,
            queue_next,
            has_raised_guard,
        });
    }

    /// The position of the table that the running code adds to.
    #[inline(always)]
    pub fn owner(&self) -> usize {
        self.running.last().map_or(0, |running| running.owner)
    }

    /// Adds the row that has just been encoded to that table, unless it is there. A large table takes them in batches, and
    /// whatever looks at a table or changes the owner must first call [`Tables::add_waiting`].
    #[inline(always)]
    pub fn offer_answer(&mut self, m: &mut Machine) -> Result<()> {
        let answers = &self.incomplete[self.owner()].answers;
        if !answers.is_large() {
            return if answers.find(&self.pool.codes).is_none() { self.add_answer(m, None) } else { Ok(()) };
        }
        self.waiting_hashes.push(answers.announce_slot(&self.pool.codes));
        append(&mut self.waiting, &self.pool.codes);
        let is_due = self.waiting_hashes.len() == BATCH || self.pool.nodes.arena.bytes() > self.charged_arena;
        if is_due { self.add_batch(m) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn add_waiting(&mut self, m: &mut Machine) -> Result<()> {
        if self.waiting.is_empty() { Ok(()) } else { self.add_batch(m) }
    }

    #[inline(never)]
    fn add_batch(&mut self, m: &mut Machine) -> Result<()> {
        let owner = self.owner();
        let Incomplete { answers, idle, .. } = &mut self.incomplete[owner];
        let before = answers.count;
        answers.add_all(&self.waiting, &self.waiting_hashes);
        self.waiting.clear();
        self.waiting_hashes.clear();
        if answers.count > before {
            self.queue.append(idle);
        }
        self.charge_answers(m, owner)
    }

    /// Adds the row that has just been encoded to that table, or puts it in place of another.
    #[inline(always)]
    pub fn add_answer(&mut self, m: &mut Machine, replaced: Option<usize>) -> Result<()> {
        let owner = self.owner();
        let Incomplete { answers, idle, .. } = &mut self.incomplete[owner];
        match replaced {
            None => answers.push(&self.pool.codes),
            Some(number) => answers.replace(number, &self.pool.codes),
        }
        if !idle.is_empty() {
            self.queue.append(idle);
        }
        // One answer may have any size.
        if answers.count.is_multiple_of(ANSWERS_PER_CHARGE) || self.pool.nodes.arena.bytes() > self.charged_arena {
            return self.charge_answers(m, owner);
        }
        Ok(())
    }

    #[inline(never)]
    fn charge_answers(&mut self, m: &mut Machine, position: usize) -> Result<()> {
        let Incomplete { answers, charged, .. } = &mut self.incomplete[position];
        self.answer_bytes = self.answer_bytes + answers.bytes() - std::mem::replace(charged, answers.bytes());
        if answers.count >= u32::MAX as usize / 2 { Err(Error::memory()) } else { self.charge(m) }
    }

    /// Joins the table's component with all newer ones, and gives the consumer's number.
    pub fn add_consumer(&mut self, position: usize, owner: usize, continuation: Continuation) -> usize {
        while self.leaders.pop_if(|leader| *leader > position).is_some() {}
        self.queue.push(self.consumers.len() as u32);
        self.consumers.push(Consumer { position, next_row: 0, owner, continuation });
        self.consumers.len() - 1
    }

    #[inline(always)]
    pub fn is_leader(&self, position: usize) -> bool {
        self.leaders.last() == Some(&position)
    }

    /// A consumer with answers to read, in the component that the newest generator leads. Its code is to run next.
    #[inline(always)]
    pub fn next_consumer(&mut self) -> Option<usize> {
        let leader = self.running.last_mut()?;
        while let Some(&number) = self.queue.get(leader.queue_next) {
            leader.queue_next += 1;
            let consumer = &self.consumers[number as usize];
            if self.incomplete[consumer.owner].answers.is_settled() {
                continue;
            }
            let table = &mut self.incomplete[consumer.position];
            if consumer.next_row == table.answers.count {
                table.idle.push(number);
                continue;
            }
            if leader.queue_next - leader.queue_start > self.queue.len() - leader.queue_next {
                self.queue.drain(leader.queue_start..std::mem::replace(&mut leader.queue_next, leader.queue_start));
            }
            // A cut may stop it before it has read them all.
            self.queue.push(number);
            (leader.base, leader.owner) = (consumer.continuation.base, consumer.owner);
            return Some(number as usize);
        }
        None
    }

    /// Ends the newest generator. If it is a leader, the tables of its component are complete.
    #[inline(always)]
    pub fn end_generator(&mut self, m: &mut Machine) {
        let Some(running) = self.pop_running(m) else { return };
        if !self.is_leader(running.position) {
            self.queue.drain(running.queue_start..running.queue_next);
            return;
        }
        self.close(&running, |arena, answers| {
            let (codes, count) = answers.finish();
            Status::Complete(arena.push(&[count as u64], codes))
        });
    }

    #[inline(always)]
    fn pop_running(&mut self, m: &mut Machine) -> Option<Running> {
        let running = self.running.pop()?;
        if running.has_raised_guard {
            resources::lower_guard(m);
        }
        Some(running)
    }

    /// Forgets the tables that have been opened since the choice point at `level`.
    fn abandon(&mut self, m: &mut Machine, level: Addr) {
        _ = self.add_waiting(m);
        while self.running.last().is_some_and(|running| running.level > level)
            && let Some(running) = self.pop_running(m)
        {
            self.close(&running, |_, _| Status::Unknown);
        }
        _ = self.charge(m);
    }

    /// Ends the evaluation of the generator's table and of all newer ones.
    #[inline(always)]
    fn close(&mut self, running: &Running, status: impl Fn(&mut Arena, &mut Answers) -> Status) {
        for table in &mut self.incomplete[running.position..self.depth] {
            self.answer_bytes -= std::mem::take(&mut table.charged);
            status(&mut self.pool.nodes.arena, &mut table.answers).store(table.cell);
            table.answers.release();
            table.idle.clear();
        }
        self.depth = running.position;
        while self.leaders.pop_if(|leader| *leader >= running.position).is_some() {}
        if let Some(first) = self.consumers.get(running.first_consumer) {
            self.copies.drop_from(&first.continuation);
            self.consumers.truncate(running.first_consumer);
            self.queue.truncate(running.queue_start);
        }
        if self.depth == 0 && self.incomplete.len() + self.consumers.capacity() > KEPT_TABLES {
            (self.incomplete, self.leaders, self.running) = Default::default();
            (self.consumers, self.queue) = Default::default();
            self.copies.shrink();
        }
    }
}
