//! The instructions.

use super::{
    Class, Function, Key, Kinds, Label, Line, Operand, Outcomes, PredRef, ProcId, Reg, Service, TableId, TableOp,
};
use tllp_abi::global;
use tllp_frontend::Atom;

/// An argument of a structure that is being built.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Value(Operand),
    /// A new variable, which lives in the cell itself.
    Fresh(Reg),
}

#[derive(Clone, Copy, Debug)]
pub struct Sum {
    pub dst: Option<Reg>,
    pub left: Operand,
    pub right: Operand,
    pub subtracts: bool,
}

/// An arithmetic expression is a sequence of these in postfix order.
#[derive(Clone, Copy, Debug)]
pub enum ExprItem {
    /// Dereferenced. It may be any term, which is then evaluated.
    Operand(Operand),
    Apply(Function),
}

impl ExprItem {
    /// The expression as the runtime takes it.
    pub fn encode(items: &[ExprItem]) -> Vec<u64> {
        tllp_abi::expression::encode(items.iter().map(|item| match *item {
            ExprItem::Operand(_) => None,
            ExprItem::Apply(function) => Some(function),
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Proc(ProcId),
    /// Whatever defines the predicate at the time of the call.
    Late(PredRef),
    /// The predicate's clauses in the database, without its resources.
    Stored(PredRef),
    /// The rule whose closure is the first argument. The second is the level that its cut goes back to.
    Closure,
}

/// A part of the machine's state that the connectives read and change. `tllp_abi::global` describes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Clock,
    Slack,
    Floor,
    Logger,
    Log,
    Counter(u8),
    Variables,
}

impl Setting {
    pub fn global(self) -> usize {
        match self {
            Setting::Clock => global::CLOCK,
            Setting::Slack => global::SLACK,
            Setting::Floor => global::FLOOR,
            Setting::Logger => global::LOGGER,
            Setting::Log => global::LOG,
            Setting::Variables => global::VARIABLES,
            Setting::Counter(number) => global::COUNTERS.start + usize::from(number),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Instr {
    /// Starts a procedure.
    Enter {
        params: Vec<Reg>,
    },
    /// Starts the continuation of a call. `slots` are those of the environment that are live.
    Receive {
        results: Vec<Reg>,
        slots: Vec<u32>,
        /// See [`tllp_abi::site::IN_CONDITION`].
        in_condition: bool,
    },
    /// Starts an alternative: puts the machine back to the newest choice point, and loads from its `saved` words.
    Resume {
        saved: u32,
        loads: Vec<(u32, Reg)>,
        slots: Option<Vec<u32>>,
    },

    /// Needs no code. It gives the line of the next instruction that may raise an error.
    At {
        line: Line,
    },

    Move {
        dst: Reg,
        src: Operand,
    },
    Deref {
        dst: Reg,
        src: Operand,
    },
    PutVariable {
        dst: Reg,
    },
    PutStructure {
        dst: Reg,
        key: Key,
        cells: Vec<Cell>,
    },
    /// `src` is known to be a list cell or known to be a structure.
    GetArgument {
        dst: Reg,
        src: Operand,
        index: u32,
    },
    /// An argument of a structure, by a number that counts from 1 and is known to be within it.
    GetCell {
        dst: Reg,
        column: Operand,
        number: Operand,
    },
    /// `var` refers directly to an unbound variable.
    Bind {
        var: Operand,
        value: Operand,
    },
    /// Unifies with a small integer or an atom.
    GetConstant {
        src: Operand,
        value: Operand,
        fail: Label,
    },
    Unify {
        left: Operand,
        right: Operand,
        fail: Label,
    },
    /// `==/2`, or `\==/2` if not `expected`, on dereferenced terms.
    Identical {
        left: Operand,
        right: Operand,
        expected: bool,
        fail: Label,
    },
    /// Compares the words themselves, which may be the machine's own data.
    SameWord {
        left: Operand,
        right: Operand,
        fail: Label,
    },
    /// The atom that `compare/3` gives for dereferenced terms.
    Order {
        dst: Reg,
        left: Operand,
        right: Operand,
    },
    /// Looks at the word as it is, so any reference counts as a variable.
    Test {
        src: Operand,
        kinds: Kinds,
        fail: Label,
    },
    /// `src` is dereferenced and not a variable.
    GetFunctor {
        name: Reg,
        arity: Reg,
        src: Operand,
    },
    /// `arg/3` on dereferenced terms.
    Arg {
        dst: Reg,
        index: Operand,
        term: Operand,
        fail: Label,
    },
    /// Fails unless the dereferenced terms are a mutable of this name and an index among the items after its serial number.
    GetItem {
        dst: Reg,
        name: Atom,
        mutable: Operand,
        index: Operand,
        fail: Label,
    },
    /// Stores a small integer or an atom for good, at an index that is known to be within the mutable.
    SetItem {
        mutable: Operand,
        index: Operand,
        value: Operand,
    },
    /// How many characters a string has.
    GetLength {
        dst: Reg,
        string: Operand,
    },
    /// The code at a small integer index. Fails unless the string is all ASCII and has that index.
    GetAscii {
        dst: Reg,
        string: Operand,
        index: Operand,
        fail: Label,
    },
    Eval {
        dst: Reg,
        expr: Vec<ExprItem>,
    },
    /// `exprs` leaves the left and the right value.
    Compare {
        outcomes: Outcomes,
        exprs: Vec<ExprItem>,
        fail: Label,
    },
    /// A deterministic built-in, by its position in the runtime's table.
    Builtin {
        index: u32,
        name: Atom,
        /// If not, it only looks at its arguments.
        binds: bool,
        args: Vec<Operand>,
        fail: Label,
    },
    Service {
        service: Service,
        args: Vec<Operand>,
        results: Vec<Reg>,
        fail: Label,
    },
    /// On a dynamic predicate that has a representation of its own.
    Table {
        op: TableOp,
        table: TableId,
        args: Vec<Operand>,
        results: Vec<Reg>,
        fail: Label,
    },

    /// Leaves if a binding has woken a variable.
    TestWoken {
        otherwise: Label,
    },

    GetLevel {
        dst: Reg,
    },
    Cut {
        level: Operand,
    },
    /// Starts trailing every change, so that a guard can be undone without a choice point.
    Mark {
        dst: Reg,
    },
    Undo {
        mark: Operand,
    },
    GetHeapTop {
        dst: Reg,
    },
    /// Gives back the heap above a top, when nothing leads there any more.
    Reclaim {
        top: Operand,
    },
    /// Pushes a choice point that goes to the first of `alts`; the others are reached through [`Instr::Retry`].
    /// With a `mark`, backtracking also undoes the changes made since then.
    Try {
        alts: Vec<Label>,
        mark: Option<Operand>,
        saved: Vec<Operand>,
    },
    Retry {
        alt: Label,
    },
    Trust,
    /// Replaces what the newest choice point, whose alternative is `alt`, holds for `reg` at position `index`.
    Resave {
        alt: Label,
        reg: Reg,
        index: u32,
        src: Operand,
    },

    Allocate {
        size: u32,
    },
    Deallocate,
    Save {
        slot: u32,
        src: Operand,
    },
    Load {
        dst: Reg,
        slot: u32,
    },

    /// `ticks` is a small integer.
    BeginNext {
        ticks: Operand,
    },
    EndNext {
        ticks: Operand,
    },
    Get {
        dst: Reg,
        setting: Setting,
    },
    /// Backtracking undoes it.
    Set {
        setting: Setting,
        src: Operand,
    },
    /// Leaves if the stack is so deep that a last call should keep no frame for its scopes, and no choice point
    /// would keep that frame's place anyway.
    TestShallow {
        otherwise: Label,
    },
    /// `erase`: records slack.
    Top,
    /// Sets aside the slack so far, at the start of `R -<> G`.
    BeginScope {
        dst: Reg,
    },
    EndScope {
        slack: Operand,
    },
    /// Ends the right side of `&`: the slack becomes the later of its own and this.
    RaiseSlack {
        slack: Operand,
    },
    /// `args` are dereferenced. `sibling` is an entry that is used up together with this one.
    AddResource {
        dst: Reg,
        pred: PredRef,
        class: Class,
        delay: Operand,
        args: Vec<Operand>,
        closure: Option<Operand>,
        sibling: Option<Operand>,
    },
    /// Takes an entry out of scope. Fails if it is bounded, not consumed, and not absorbed by the slack.
    RemoveResource {
        pred: PredRef,
        entry: Operand,
        class: Class,
        fail: Label,
    },
    /// Leaves unless the predicate has only entries that its plan expects and that this index finds. Without an
    /// index it is enough that none lacks a key.
    CheckPlain {
        pred: PredRef,
        mask: Option<u32>,
        otherwise: Label,
    },
    /// The small integer or atom that stands for a dereferenced term in a hash. Fails if the term is open or long.
    KeyOf {
        dst: Reg,
        src: Operand,
        fail: Label,
    },
    /// The newest usable entry, or the next one `after` an entry, whose arguments at the positions of `mask` are the
    /// dereferenced `terms`. `keys` are what `KeyOf` gives for those.
    Pickup {
        dst: Reg,
        pred: PredRef,
        mask: u32,
        terms: Vec<Operand>,
        keys: Vec<Operand>,
        after: Option<Operand>,
        /// Whether the result of a `Mark` is still needed, so that the trail must not be shifted.
        is_marked: bool,
        none: Label,
    },
    /// Does the work of the sums, of `CheckPlain` and of a first `Pickup` with the sums as its keys, if that is easy. An
    /// engine may always leave it to the code at `otherwise`.
    PickupAtSums {
        dst: Reg,
        pred: PredRef,
        mask: u32,
        keys: Vec<Sum>,
        /// False if there was no `CheckPlain`.
        checks_plain: bool,
        otherwise: Label,
        none: Label,
    },
    /// Does nothing to an unlimited entry.
    Consume {
        pred: PredRef,
        entry: Operand,
    },
    GetClosure {
        dst: Reg,
        entry: Operand,
    },
    GetResourceArgument {
        dst: Reg,
        entry: Operand,
        index: u32,
    },

    Jump {
        target: Label,
    },
    /// Dereferences `src` into `dst`. An unbound variable goes to `var`, or without one to `default`.
    Switch {
        dst: Reg,
        src: Operand,
        var: Option<Label>,
        cases: Vec<(Key, Label)>,
        default: Label,
    },
    Call {
        callee: Callee,
        args: Vec<Operand>,
        next: Label,
    },
    Execute {
        callee: Callee,
        args: Vec<Operand>,
    },
    Proceed {
        results: Vec<Operand>,
    },
}

impl Instr {
    pub fn ends_block(&self) -> bool {
        use Instr::*;
        matches!(self, Jump { .. } | Switch { .. } | Call { .. } | Execute { .. } | Proceed { .. })
    }

    pub fn starts_site(&self) -> bool {
        matches!(self, Instr::Enter { .. } | Instr::Receive { .. } | Instr::Resume { .. })
    }

    pub fn callee(&self) -> Option<Callee> {
        match self {
            Instr::Call { callee, .. } | Instr::Execute { callee, .. } => Some(*callee),
            _ => None,
        }
    }
}
