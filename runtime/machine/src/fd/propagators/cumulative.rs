//! `cumulative/2`, by the profile of the parts that tasks must cover wherever they are placed.

use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::variable::Var;

pub const LIMIT: usize = FIRST;
/// From here on, each task's start, duration, end and use. Another propagator relates the first three.
pub const TASKS: usize = FIRST + 1;

/// What is known of a task when a run starts.
struct Task {
    start: Var,
    end: Var,
    usage: Var,
    least_duration: Int,
    least_usage: Int,
    /// It surely runs from the first of these until before the second.
    sure: (Int, Int),
}

/// From `from` until before `until`, this much is surely used.
struct Level {
    from: Int,
    until: Int,
    height: Int,
}

impl Task {
    fn covers(&self, level: &Level) -> bool {
        self.sure.0 <= level.from && level.until <= self.sure.1
    }
}

fn profile(tasks: &[Task]) -> Vec<Level> {
    let mut changes = Vec::with_capacity(2 * tasks.len());
    for task in tasks.iter().filter(|task| task.sure.0 < task.sure.1 && task.least_usage.is_positive()) {
        changes.extend([(task.sure.0, task.least_usage), (task.sure.1, -task.least_usage)]);
    }
    changes.sort_unstable_by_key(|change| change.0);
    let (mut levels, mut height) = (Vec::with_capacity(changes.len()), Int::ZERO);
    for pair in changes.windows(2) {
        height = height + pair[0].1;
        if pair[0].0 < pair[1].0 && height.is_positive() {
            levels.push(Level { from: pair[0].0, until: pair[1].0, height });
        }
    }
    levels
}

pub fn run(s: &mut Solver, resource: Propagator) -> Outcome {
    let limit = resource.int(LIMIT);
    let task_at = |cell| {
        let [start, duration, end, usage] = [0, 1, 2, 3].map(|offset| resource.var(cell + offset));
        Task {
            start,
            end,
            usage,
            least_duration: duration.min(),
            least_usage: usage.min(),
            sure: (start.max(), end.min()),
        }
    };
    let tasks: Vec<Task> = (TASKS..resource.len()).step_by(4).map(task_at).collect();
    let levels = profile(&tasks);
    require(levels.iter().all(|level| level.height <= limit))?;
    for task in &tasks {
        let own = |level: &Level| if task.covers(level) { task.least_usage } else { Int::ZERO };
        let from = |time: Int| &levels[levels.partition_point(|level| level.until <= time)..];
        if !task.usage.is_fixed() {
            for level in from(task.sure.0).iter().take_while(|level| task.covers(level)) {
                s.at_most(task.usage, limit - level.height + task.least_usage)?;
            }
        }
        if task.start.is_fixed() && task.end.is_fixed() {
            continue;
        }
        let is_full = |level: &Level| level.height - own(level) + task.least_usage > limit;
        let mut earliest = task.start.min();
        for level in from(earliest) {
            if level.from >= task.sure.1.max(earliest + task.least_duration) {
                break;
            }
            earliest = if is_full(level) { level.until } else { earliest };
        }
        s.at_least(task.start, earliest)?;
        let mut latest = task.end.max();
        for level in levels[..levels.partition_point(|level| level.from < latest)].iter().rev() {
            if level.until <= task.sure.0.min(latest - task.least_duration) {
                break;
            }
            latest = if is_full(level) { level.from } else { latest };
        }
        s.at_most(task.end, latest)?;
    }
    Ok(())
}
