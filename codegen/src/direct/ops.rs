//! What direct code is made of.

use crate::unboxed::{Unboxed, is_float, result_types};
use tllp_abi::direct::Step;
use tllp_wamir::ir::{Instr, Kinds, Label, Operand, ProcId, Reg, Signature, Ty};

/// How a function takes an argument or gives a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Word,
    /// A word that is a small integer. Code that has another term to pass leaves.
    Small,
    Float,
}

pub struct Convention {
    pub params: Vec<Passing>,
    pub results: Vec<Passing>,
}

impl Convention {
    pub fn of(signature: &Signature, has_floats: bool) -> Convention {
        let integers = if has_floats { Kinds::INTEGER } else { Kinds::NUMBER };
        let passing = |ty: Ty| match ty {
            _ if is_float(ty) => Passing::Float,
            Ty { direct: true, kinds, .. } if kinds.overlaps(Kinds::INT) && kinds.within(integers) => Passing::Small,
            _ => Passing::Word,
        };
        Convention {
            params: signature.passed().map(|position| passing(signature.types[position])).collect(),
            results: result_types(signature).map(passing).collect(),
        }
    }
}

/// What a frame pushes when it is left. The steps give their sites in words from the start of the data.
#[derive(Clone, Default)]
pub struct Exit {
    pub values: Vec<Operand>,
    pub steps: Vec<Step>,
}

/// The registers that stand for a choice point.
#[derive(Clone, Copy)]
pub struct Choice {
    pub mark: Reg,
    pub heap: Reg,
    /// The machine's `hb` before it.
    pub boundary: Reg,
}

pub struct Call {
    pub callee: ProcId,
    pub args: Vec<Operand>,
    /// If an argument is not the small integer that it should be.
    pub refused: Option<Exit>,
    pub then: Then,
}

pub enum Then {
    /// The callee takes the caller's place.
    Nothing,
    /// `waiting` is for a callee that leaves.
    Return { results: Vec<Reg>, next: Label, fail: Label, waiting: Exit },
}

pub enum Op {
    /// Starts a site's block. Until something is changed, the program can start over at that site.
    Checkpoint(Exit),
    /// As in general code. [`Label::FAIL`] returns a failure.
    Plain(Instr),
    /// Arithmetic that starts over at this block's checkpoint, rather than call the runtime.
    Guarded(Instr, Label),
    StartOver(Label),
    Leave(Exit),
    Try(Choice, Option<Operand>),
    Backtrack(Choice),
    /// Removes this choice point and all newer ones.
    Drop(Choice),
    Call(Call),
    Return {
        results: Vec<Operand>,
        refused: Option<Exit>,
    },
}

impl Op {
    /// The arguments, if it is a procedure's last call of itself and they need no test.
    pub fn next_round(&self, id: ProcId) -> Option<&[Operand]> {
        match self {
            Op::Call(Call { callee, args, refused: None, then: Then::Nothing }) if *callee == id => Some(args),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Block {
    pub ops: Vec<Op>,
    pub cold: bool,
    /// Whether its checkpoint looks at the heap's limit.
    pub checks_heap: bool,
}

/// A whole procedure. Its labels are its own, and the first is the entry.
pub struct Body {
    pub blocks: Vec<Block>,
    pub unboxed: Unboxed,
}

impl Body {
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.iter().flat_map(|block| &block.ops)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.ops().filter_map(|op| if let Op::Call(call) = op { Some(call) } else { None })
    }

    pub fn waits_for_calls(&self) -> bool {
        self.calls().any(|call| matches!(call.then, Then::Return { .. }))
    }

    pub fn exits<'a>(&'a self) -> impl Iterator<Item = &'a Exit> {
        let of = |op: &'a Op| match op {
            Op::Checkpoint(exit) | Op::Leave(exit) => [Some(exit), None],
            Op::Call(Call { refused, then: Then::Return { waiting, .. }, .. }) => [refused.as_ref(), Some(waiting)],
            Op::Call(Call { refused, .. }) | Op::Return { refused, .. } => [refused.as_ref(), None],
            _ => [None, None],
        };
        self.ops().flat_map(of).flatten()
    }
}
