//! The Tokio examples, each run for millions of ticks.

use crate::benches_folder;
use crate::catalogue::Benchmark;
use crate::system::{Job, System};

/// Each example, and the size that its `simulate/1` gets.
const EXAMPLES: [(&str, u32); 4] =
    [("counter", 3_000_000), ("pipeline", 2_000_000), ("handshake", 300_000), ("traffic_light", 2_000_000)];

pub fn all() -> impl Iterator<Item = Benchmark> {
    EXAMPLES.into_iter().map(|(name, size)| {
        let job = Job::new(benches_folder().join(format!("../examples/{name}.tokio")), &format!("simulate({size})"));
        let jobs = vec![(System::Native, job.clone()), (System::Emulator, job)];
        Benchmark { section: "tokio", name: name.into(), jobs }
    })
}
