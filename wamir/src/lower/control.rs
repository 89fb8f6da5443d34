//! The cuts and the alternatives that are open at a point of a procedure.

use crate::ir::{Instr, Kinds, Label, Operand, Reg, TableId, TableOp};

/// Stands for wherever a failure goes. Emitting an instruction puts the real label in its place.
pub const ON_FAILURE: Label = Label(Label::FAIL.0 - 1);

/// The reach of a cut. It is known by the register that holds its level, once that is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(pub Reg);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AltId(pub usize);

/// An item of the control stack. Those that are put off lie above all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// `dirty` if there may be choice points between its level and the next scope's.
    Scope { scope: Scope, has_level: bool, dirty: bool },
    /// An alternative whose choice point is put off, and the trail's top if there have been bindings since.
    Alt { id: AltId, mark: Option<Reg> },
}

/// What shows whether a loop has another row.
#[derive(Clone, Copy)]
pub enum NextRow {
    /// A structure, unless the last row has been reached.
    Term(Operand),
    /// A cursor on a table's links.
    Link(TableId, Reg),
}

impl NextRow {
    pub fn test(self, fail: Label) -> Instr {
        match self {
            NextRow::Term(src) => Instr::Test { src, kinds: Kinds::STRUCT, fail },
            NextRow::Link(table, cursor) => link_step(TableOp::NopLink, table, &[cursor], &[], fail),
        }
    }
}

pub fn link_step(op: TableOp, table: TableId, from: &[Reg], results: &[Reg], fail: Label) -> Instr {
    Instr::Table { op, table, args: from.iter().copied().map(Operand::raw).collect(), results: results.to_vec(), fail }
}
