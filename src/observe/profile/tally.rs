//! What has been counted. A signal's thread may read it while the program runs.

use super::stacks::Stacks;
use crate::report::file_and_line;
use rustc_hash::FxHashMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tllp_frontend::core::{PredKey, Program};
use tllp_frontend::names::written_name;
use tllp_frontend::{Atom, tao};

/// Only the program's thread adds to it.
#[derive(Default)]
pub struct Count(AtomicU64);

impl Count {
    pub fn add(&self, amount: i64) {
        self.0.store(self.get().wrapping_add_signed(amount), Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

#[derive(Default)]
pub struct Row {
    pub name: String,
    pub place: String,
    pub takes_resources: bool,
    pub calls: Count,
    pub adds: Count,
    /// The calls that a resource has answered.
    pub hits: Count,
}

#[derive(Default)]
struct Rows {
    all: Vec<Arc<Row>>,
    by_name: FxHashMap<(bool, String), usize>,
}

#[derive(Default)]
pub struct Tally {
    rows: Mutex<Rows>,
    stacks: Mutex<Stacks>,
}

impl Tally {
    /// The number of the predicate's row, which is made if it is new. All the parts of a generated one share it.
    pub fn row_of(&self, program: &Program, key: PredKey) -> usize {
        let mut rows = self.rows.lock().unwrap_or_else(PoisonError::into_inner);
        let name =
            written_name(PredKey { module: if key.module == Atom::SYSTEM { Atom::USER } else { key.module }, ..key });
        let (own, next) = (program.get(key), rows.all.len());
        let is_lambda = key.module == tao::module() && tao::is_lambda(key.name);
        let unique = (key.module == Atom::SYSTEM, if is_lambda { key.name.name() } else { &name }.to_owned());
        let number = *rows.by_name.entry(unique).or_insert(next);
        if number == next {
            let place = match program.place_of(key).and_then(|span| file_and_line(&program.sources, span)) {
                None if key.module == Atom::SYSTEM || key.module == tao::module() => "built in".into(),
                place => place.unwrap_or_default(),
            };
            let takes_resources = own.is_some_and(|own| own.takes_resources);
            rows.all.push(Arc::new(Row { name, place, takes_resources, ..Row::default() }));
        }
        number
    }

    pub fn rows_from(&self, first: usize) -> Vec<Arc<Row>> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner).all[first..].to_vec()
    }

    pub fn stacks(&self) -> MutexGuard<'_, Stacks> {
        self.stacks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
