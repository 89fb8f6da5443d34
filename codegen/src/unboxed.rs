//! Which registers of a procedure hold a float's bits in place of a word. One is boxed wherever a word is needed.

use crate::tree::{Attempts, kinds_of, result_kinds};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_wamir::ir::{Callee, ExprItem, Instr, Kinds, Module, Operand, Proc, Reg, Signature, Ty};

pub type Unboxed = FxHashSet<Reg>;

pub fn is_float(ty: Ty) -> bool {
    ty.direct && ty.kinds == Kinds::FLOAT
}

/// The type of each of a procedure's results.
pub fn result_types(signature: &Signature) -> impl Iterator<Item = Ty> {
    signature.returned().map(|position| signature.summary.as_ref().map_or(Ty::ANY, |summary| summary.args[position]))
}

/// For code that passes and saves only words: the floats that nothing but arithmetic takes.
pub fn temporaries(module: &Module, proc: &Proc) -> Unboxed {
    let floats = proc.instrs().filter_map(|instr| match instr {
        Instr::Eval { dst, expr } if result_kinds(module, expr) == Kinds::FLOAT => Some(*dst),
        _ => None,
    });
    let mut floats: Unboxed = floats.collect();
    if !floats.is_empty() {
        for instr in proc.instrs().filter(|instr| !matches!(instr, Instr::Eval { .. } | Instr::Compare { .. })) {
            instr.for_each_use(|reg| _ = floats.remove(&reg));
            instr.for_each_def(|reg| _ = floats.remove(&reg));
        }
    }
    floats
}

/// The results that could be integers, but that go into arithmetic on floats and so are likely to be floats too.
pub fn likely_floats(module: &Module, proc: &Proc) -> Unboxed {
    let (mut feeds_float, mut likely) = (FxHashSet::default(), Unboxed::default());
    for instr in proc.blocks.iter().flat_map(|block| &block.instrs).rev() {
        let Instr::Eval { dst, expr } = instr else { continue };
        let kinds = result_kinds(module, expr);
        if kinds == Kinds::NUMBER && feeds_float.contains(dst) && Attempts::of(expr, true).on_floats {
            likely.insert(*dst);
        }
        if kinds == Kinds::FLOAT || likely.contains(dst) {
            instr.for_each_use(|reg| _ = feeds_float.insert(reg));
        }
    }
    likely
}

/// For direct code: all that are only ever given floats, if the `expected` results are floats.
pub fn floats(module: &Module, proc: &Proc, expected: &Unboxed) -> Unboxed {
    let mut only_floats = FxHashMap::default();
    let mut note = |reg: Reg, is_float: bool| *only_floats.entry(reg).or_insert(true) &= is_float;
    let mut results = expected.clone();
    for instr in proc.instrs() {
        match instr {
            Instr::Enter { params } => {
                let types = proc.signature.passed().map(|position| proc.signature.types[position]);
                params.iter().zip(types).for_each(|(reg, ty)| note(*reg, is_float(ty)));
            }
            Instr::Call { callee: Callee::Proc(id), next, .. } => {
                let mut types = result_types(&module.procs[id.index()].signature);
                proc[*next].instrs[0].for_each_def(|reg| note(reg, types.next().is_some_and(is_float)));
            }
            Instr::Eval { dst, expr } => {
                let known = |item: &ExprItem| match *item {
                    ExprItem::Operand(Operand::Reg(reg, _)) if results.contains(&reg) => {
                        ExprItem::Operand(Operand::Reg(reg, Kinds::FLOAT))
                    }
                    other => other,
                };
                if result_kinds(module, &Vec::from_iter(expr.iter().map(known))) == Kinds::FLOAT {
                    results.insert(*dst);
                }
                note(*dst, results.contains(dst));
            }
            Instr::Move { dst, src } => note(*dst, kinds_of(module, *src) == Kinds::FLOAT),
            Instr::Receive { .. } | Instr::Resume { .. } | Instr::Load { .. } => {}
            _ => instr.for_each_def(|reg| note(reg, false)),
        }
    }
    only_floats.into_iter().filter_map(|(reg, is_float)| is_float.then_some(reg)).collect()
}
