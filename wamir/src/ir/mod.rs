//! The IR: procedures made of blocks of WAM-level instructions over unlimited registers.
//!
//! A block is left through a failing test or through its last instruction. The first instruction of a block that
//! control can enter from outside says how: [`Instr::Enter`], [`Instr::Receive`] or [`Instr::Resume`].

mod effects;
mod instr;
mod line;
mod parts;
mod signature;
mod table;
mod types;

pub use effects::Effect;
pub use instr::{Callee, Cell, ExprItem, Instr, Setting, Sum};
pub use parts::Part;
pub use signature::{Mode, Signature, Summary};
pub use table::{TableId, TablePlan, dense_integers, service_operands};
pub use tllp_abi::table::{KeyRange, Layout, Overflow, Positions, TableOp};
pub use tllp_abi::{
    Assumptions, Class, Classes, Expected, Function, Kinds, Line, Opening, Outcomes, PredRef, ResourcePlan, Service,
    Waking,
};
pub use types::Ty;

use tllp_abi::resource::irregular;
use tllp_frontend::core::PredKey;
use tllp_frontend::{Atom, Term};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    Reg
    Label
    ProcId
    /// An index into [`Module::constants`].
    ConstId

}

impl Label {
    pub const ENTRY: Label = Label(0);
    /// Not a block: backtracks to the newest choice point.
    pub const FAIL: Label = Label(u32::MAX);
}

/// The range of integers that fit in a word beside its tag.
pub const SMALL_INTS: std::ops::RangeInclusive<i64> = -(1 << 60)..=(1 << 60) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// With what the word may be at this point. [`Kinds::VAR`] stands for any reference, bound or not.
    Reg(Reg, Kinds),
    Int(i64),
    Atom(Atom),
    Constant(ConstId),
    /// The address of a procedure's entry, for a closure.
    Proc(ProcId),
    /// The machine's number for a predicate.
    Pred(PredRef),
}

impl Operand {
    /// A register of which nothing is claimed. It may hold the machine's own data, such as a resource entry.
    pub fn raw(reg: Reg) -> Operand {
        Operand::Reg(reg, Kinds::ALL)
    }

    pub fn kinds(self) -> Kinds {
        match self {
            Operand::Reg(_, kinds) => kinds,
            Operand::Int(_) | Operand::Proc(_) | Operand::Pred(_) => Kinds::INT,
            Operand::Atom(_) => Kinds::ATOM,
            Operand::Constant(_) => Kinds::COMPOUND | Kinds::BOXED,
        }
    }
}

/// The principal functor of a term that can be switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Int(i64),
    Atom(Atom),
    List,
    Struct(Atom, u32),
}

impl Key {
    pub fn of(term: &Term) -> Option<Key> {
        match term {
            Term::Int(value) if SMALL_INTS.contains(value) => Some(Key::Int(*value)),
            Term::Atom(name) => Some(Key::Atom(*name)),
            Term::Compound(compound) => Some(Key::compound(compound.name, compound.args.len())),
            _ => None,
        }
    }

    pub fn compound(name: Atom, arity: usize) -> Key {
        if name == Atom::DOT && arity == 2 { Key::List } else { Key::Struct(name, arity as u32) }
    }

    pub fn kinds(self) -> Kinds {
        match self {
            Key::Int(_) => Kinds::INT,
            Key::Atom(_) => Kinds::ATOM,
            Key::List => Kinds::LIST,
            Key::Struct(..) => Kinds::STRUCT,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub instrs: Vec<Instr>,
    /// Expected to run rarely.
    pub cold: bool,
}

#[derive(Clone, Debug)]
pub struct Proc {
    /// The predicate that it implements, or that it was written in.
    pub pred: PredKey,
    /// What listings call that predicate.
    pub name: String,
    /// What sets it apart from that predicate's other procedures; empty for the general entry.
    pub variant: String,
    pub signature: Signature,
    pub blocks: Vec<Block>,
    pub reg_count: u32,
    /// The registers that are known to hold integers of 32 bits.
    pub steps: Vec<Reg>,
}

impl Proc {
    pub fn labels(&self) -> impl DoubleEndedIterator<Item = Label> + use<> {
        (0..self.blocks.len() as u32).map(Label)
    }

    pub fn instrs(&self) -> impl Iterator<Item = &Instr> {
        self.blocks.iter().flat_map(|block| &block.instrs)
    }
}

impl std::ops::Index<Label> for Proc {
    type Output = Block;
    fn index(&self, label: Label) -> &Block {
        &self.blocks[label.index()]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub procs: Vec<Proc>,
    /// Ground terms that are not small integers or atoms.
    pub constants: Vec<Term>,
    /// The predicates that the code names at run time.
    pub predicates: Vec<PredKey>,
    /// The procedures that take any arguments, for `call/N` and the start of the program.
    pub entries: Vec<(PredKey, ProcId)>,
    /// The program's predicates whose clauses go in the database, and whether each is dynamic.
    pub stored: Vec<(PredKey, bool)>,
    pub resources: Vec<ResourcePlan>,
    /// The predicates whose resources are only counted, in the order of their counters.
    pub counted: Vec<PredRef>,
    pub tables: Vec<TablePlan>,
    /// Each dynamic predicate's layout, unless it stays in the general database, and the reason.
    pub representations: Vec<(PredKey, Option<Layout>, String)>,
    /// The text of each [`Line`].
    pub lines: String,
    pub assumptions: Assumptions,
}

impl Module {
    /// The bits of [`irregular`] that a `CheckPlain` looks at.
    pub fn irregularities(&self, pred: PredRef, mask: Option<u32>) -> i64 {
        mask.map_or(irregular::UNLIKE, |mask| irregular::for_probe(self.index_of(pred, mask)))
    }

    /// Which of a predicate's indexes is the one on these argument positions.
    pub fn index_of(&self, pred: PredRef, mask: u32) -> usize {
        let indexes = self.resources.iter().filter(|plan| plan.pred == pred).flat_map(|plan| &plan.indexes);
        indexes.take_while(|known| **known != mask).count()
    }
}
