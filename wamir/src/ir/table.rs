//! Dynamic predicates that have a representation of their own, and the instructions on it.
//!
//! Such a table holds only facts whose arguments are bound and whose keys are ground. When it is given a clause that it cannot hold, the general
//! database takes over until the predicate is empty again.

use super::{Kinds, Operand};
use tllp_abi::table::{KeyRange, TableOp, TableShape, pack_op};

/// An index into [`super::Module::tables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

#[derive(Clone, Debug)]
pub struct TablePlan {
    pub shape: TableShape,
    /// What each of a clause's words may be when [`TableOp::Get`] gives it.
    pub kinds: Vec<Kinds>,
    /// The known facts of small integers and atoms, each with its number.
    pub facts: Vec<(i64, Vec<Operand>)>,
    /// Whether the program has calls that the instructions do not serve.
    pub leaves_calls: bool,
}

impl std::ops::Deref for TablePlan {
    type Target = TableShape;

    fn deref(&self) -> &TableShape {
        &self.shape
    }
}

/// The span of the integers among a switch's keys, if they are close enough for a jump table.
pub fn dense_integers(keys: impl Iterator<Item = super::Key>) -> Option<KeyRange> {
    /// A table may have this many entries for each key.
    const SPREAD: i64 = 4;
    let values: Vec<i64> =
        keys.filter_map(|key| if let super::Key::Int(value) = key { Some(value) } else { None }).collect();
    let (low, high) = (*values.iter().min()?, *values.iter().max()?);
    let is_dense = values.len() >= 3 && high - low < SPREAD * values.len() as i64;
    is_dense.then_some(KeyRange { low, count: (high - low + 1) as usize })
}

/// The operands of the service that does all of an instruction's work.
pub fn service_operands(op: TableOp, table: TableId, args: &[Operand]) -> Vec<Operand> {
    [Operand::Int(pack_op(op, table.0 as usize) as i64)].into_iter().chain(args.iter().copied()).collect()
}
