//! The emulator's operations.

use super::R;
use super::arithmetic::Expression;
use crate::state::Builtin;
use crate::state::builtin::{Deterministic, Function};
use crate::{PredId, Site, Word};
use tllp_abi::table::KeyRange;
use tllp_abi::{Class, Kinds, Outcomes, RawWord, Service};

/// A distance in operations.
pub type Jump = i32;

/// Added to the register of a cell that is a new variable.
pub const FRESH: R = 1 << 31;

pub struct Cases {
    /// Sorted. A structure is known by its functor, and a list cell by its tag.
    keys: Vec<u64>,
    targets: Vec<Jump>,
    /// A jump table for the integers from `low` on, which are not among the keys.
    low: i64,
    table: Vec<Option<Jump>>,
}

impl Cases {
    pub fn new(mut cases: Vec<(u64, Jump)>, range: Option<KeyRange>) -> Cases {
        let KeyRange { low, count } = range.unwrap_or(KeyRange { low: 0, count: 0 });
        let mut table = vec![None; count];
        for (key, target) in cases.extract_if(.., |(key, _)| count > 0 && Word::from_bits(*key).as_int().is_some()) {
            table[(Word::from_bits(key).int_value() - low) as usize] = Some(target);
        }
        cases.sort_unstable();
        let (keys, targets) = cases.into_iter().unzip();
        Cases { keys, targets, low, table }
    }

    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> Option<Jump> {
        const SEARCHED_IN_TURN: usize = 8;
        if let Some(target) =
            Word::from_bits(key).as_int().and_then(|value| self.table.get((value - self.low) as usize))
        {
            return *target;
        }
        let position = match self.keys.len() {
            ..=SEARCHED_IN_TURN => self.keys.iter().position(|known| *known == key),
            _ => self.keys.binary_search(&key).ok(),
        };
        position.map(|position| self.targets[position])
    }
}

pub struct Addition {
    pub pred: PredId,
    pub class: Class,
    /// The arguments, the closure, the sibling and the delay.
    pub operands: Vec<R>,
}

pub struct Probe {
    pub pred: PredId,
    pub index: usize,
    pub terms: Vec<R>,
    pub is_marked: bool,
    pub keys: Vec<R>,
    pub after: Option<R>,
}

pub struct BuiltinCall {
    pub(super) builtin: &'static Builtin,
    pub(super) function: Deterministic,
    pub(super) args: Vec<R>,
}

impl BuiltinCall {
    /// Nothing if the built-in is not deterministic.
    pub fn new(builtin: &'static Builtin, args: Vec<R>) -> Option<BuiltinCall> {
        let Function::Deterministic(function) = builtin.function else { return None };
        Some(BuiltinCall { builtin, function, args })
    }
}

pub struct ServiceCall {
    pub service: Service,
    pub args: Vec<R>,
    pub results: Vec<R>,
}

#[repr(u8)]
pub enum Op {
    Move {
        dst: R,
        src: R,
    },
    Move2 {
        dst: R,
        src: R,
        dst2: R,
        src2: R,
    },
    Deref {
        dst: R,
        src: R,
    },
    PutVariable {
        dst: R,
    },
    PutList {
        dst: R,
        head: R,
        tail: R,
    },
    PutStructure {
        dst: R,
        functor: RawWord,
        cells: &'static [R],
    },
    /// Offsets are in words from where the pointer points.
    Get {
        dst: R,
        src: R,
        offset: u32,
    },
    Get2 {
        dst: R,
        src: R,
        offset: u32,
        dst2: R,
        offset2: u32,
    },
    Bind {
        var: R,
        value: R,
    },
    GetConstant {
        src: R,
        value: R,
        fail: Jump,
    },
    Unify {
        left: R,
        right: R,
        fail: Jump,
    },
    Identical {
        expected: bool,
        left: R,
        right: R,
        fail: Jump,
    },
    Order {
        dst: R,
        left: R,
        right: R,
    },
    Test {
        kinds: Kinds,
        src: R,
        fail: Jump,
    },
    GetFunctor {
        name: R,
        arity: R,
        src: R,
    },
    Arg {
        dst: R,
        index: R,
        term: R,
        fail: Jump,
    },
    GetItem {
        dst: R,
        name: R,
        mutable: R,
        index: R,
        fail: Jump,
    },
    GetLength {
        dst: R,
        string: R,
    },
    GetAscii {
        dst: R,
        string: R,
        index: R,
        fail: Jump,
    },
    SetItem {
        mutable: R,
        index: R,
        value: R,
    },
    Add {
        dst: R,
        left: R,
        right: R,
        general: &'static Expression,
    },
    Subtract {
        dst: R,
        left: R,
        right: R,
        general: &'static Expression,
    },
    Eval {
        dst: R,
        expression: &'static Expression,
    },
    CompareTwo {
        outcomes: Outcomes,
        left: R,
        right: R,
        fail: Jump,
        general: &'static Expression,
    },
    Compare {
        outcomes: Outcomes,
        fail: Jump,
        expression: &'static Expression,
    },
    Builtin {
        fail: Jump,
        call: &'static BuiltinCall,
    },
    Service {
        fail: Jump,
        call: &'static ServiceCall,
    },

    GetLevel {
        dst: R,
    },
    Cut {
        level: R,
    },
    Mark {
        dst: R,
    },
    Undo {
        mark: R,
    },
    /// The mark is `R::MAX` if there is none.
    Try {
        mark: R,
        alternative: Site,
        saved: &'static [R],
    },
    Resume {
        loads: &'static [(u32, R)],
    },
    ResumeAndTrust {
        loads: &'static [(u32, R)],
    },
    Retry {
        alternative: Site,
    },
    Trust,
    Resave {
        index: u32,
        src: R,
    },

    Allocate {
        size: u32,
    },
    Deallocate,
    Save {
        slot: u32,
        src: R,
    },
    Save2 {
        slot: u32,
        src: R,
        slot2: u32,
        src2: R,
    },
    Load {
        dst: R,
        slot: u32,
    },
    Load2 {
        dst: R,
        slot: u32,
        dst2: R,
        slot2: u32,
    },

    Advance {
        ticks: R,
        sign: i8,
    },
    GetGlobal {
        dst: R,
        global: u32,
    },
    SetGlobal {
        global: u32,
        src: R,
    },
    SameWord {
        left: R,
        right: R,
        fail: Jump,
    },
    TestWoken {
        otherwise: Jump,
    },
    TestShallow {
        otherwise: Jump,
    },
    GetHeapTop {
        dst: R,
    },
    Reclaim {
        top: R,
    },
    RaiseSlack {
        slack: R,
    },
    KeyOf {
        dst: R,
        src: R,
        fail: Jump,
    },
    Top,
    BeginScope {
        dst: R,
    },
    EndScope {
        slack: R,
    },
    AddResource {
        dst: R,
        addition: &'static Addition,
    },
    RemoveResource {
        entry: R,
        fail: Jump,
    },
    CheckPlain {
        ways: u32,
        otherwise: Jump,
        pred: PredId,
    },
    Pickup {
        dst: R,
        none: Jump,
        probe: &'static Probe,
    },
    Consume {
        entry: R,
    },

    Jump {
        target: Jump,
    },
    /// These go on with the next operation if the term has the key.
    SwitchList {
        dst: R,
        src: R,
        var: Jump,
        other: Jump,
    },
    SwitchStructure {
        dst: R,
        src: R,
        var: Jump,
        other: Jump,
        functor: RawWord,
    },
    Switch {
        dst: R,
        src: R,
        var: Jump,
        other: Jump,
        cases: &'static Cases,
    },
    Call {
        target: Jump,
        entry: Site,
        continuation: Site,
    },
    Execute {
        target: Jump,
        entry: Site,
    },
    SetContinuation {
        continuation: Site,
    },
    NoteCall {
        line: u32,
    },
    ExecuteNamed {
        callee: usize,
    },
    ExecuteClosure,
    Proceed,
    Fail,
}
