//! What can be seen in one instruction at a time, and in what it names.

use super::{Verdict, ensure};
use crate::ir::{Callee, Effect, ExprItem, Instr, Key, Kinds, Label, Module, Operand, Part, PredRef, Proc, Reg};
use rustc_hash::FxHashSet;

fn first(proc: &Proc, label: Label) -> Option<&Instr> {
    proc.blocks.get(label.index())?.instrs.first()
}

pub fn check(module: &Module, proc: &Proc) -> Verdict {
    let expected = (0..proc.signature.passed().count() as u32).map(Reg);
    match first(proc, Label::ENTRY) {
        Some(Instr::Enter { params }) => {
            ensure(params.iter().copied().eq(expected), Label::ENTRY, "the parameters are not those of the signature")?
        }
        _ => ensure(false, Label::ENTRY, "no entry")?,
    }
    for label in proc.labels() {
        let instrs = &proc[label].instrs;
        ensure(!instrs.is_empty(), label, "empty block")?;
        for (position, instr) in instrs.iter().enumerate() {
            let later = &instrs[position + 1..];
            ensure(instr.ends_block() == later.is_empty(), label, "a block ends once, at its end")?;
            ensure(position == 0 || !instr.starts_site(), label, "a site starts inside a block")?;
            let is_stray = matches!(instr, Instr::At { .. }) && !later.iter().any(|next| next.has(Effect::Raises));
            ensure(!is_stray, label, "a line belongs to no instruction")?;
            ensure(names_exist(module, proc, instr), label, "an instruction names what does not exist")?;
            ensure(targets_fit(proc, instr), label, "a target does not fit its instruction")?;
            ensure(operands_fit(instr), label, "an operand does not fit its instruction")?;
            ensure(fits_choice_point(proc, instr), label, "an instruction does not fit its choice point")?;
            check_transfer(module, proc, label, instr)?;
        }
    }
    Ok(())
}

fn names_exist(module: &Module, proc: &Proc, instr: &Instr) -> bool {
    let is_declared = |pred: PredRef| pred.index() < module.predicates.len();
    let plan = |pred: PredRef| module.resources.iter().find(|plan| plan.pred == pred);
    let mut exist = match (instr, instr.callee()) {
        (_, Some(Callee::Proc(id))) => id.index() < module.procs.len(),
        (_, Some(Callee::Late(pred) | Callee::Stored(pred))) => is_declared(pred),
        (Instr::AddResource { pred, .. } | Instr::RemoveResource { pred, .. }, _) => is_declared(*pred),
        (Instr::Consume { pred, .. } | Instr::CheckPlain { pred, mask: None, .. }, _) => plan(*pred).is_some(),
        (Instr::Pickup { pred, mask, .. } | Instr::CheckPlain { pred, mask: Some(mask), .. }, _) => {
            plan(*pred).is_some_and(|plan| plan.indexes.contains(mask))
        }
        (Instr::Table { table, .. }, _) => (table.0 as usize) < module.tables.len(),
        _ => true,
    };
    instr.visit(|part| {
        exist &= match part {
            Part::Def(reg) | Part::Use(Operand::Reg(reg, _)) => reg.0 < proc.reg_count,
            Part::Use(Operand::Constant(id)) => id.index() < module.constants.len(),
            Part::Use(Operand::Proc(id)) => id.index() < module.procs.len(),
            Part::Use(Operand::Pred(pred)) => is_declared(*pred),
            Part::Use(Operand::Int(_) | Operand::Atom(_)) | Part::Target(_) => true,
        }
    });
    exist
}

/// A site is reached only by the instruction that it is made for.
fn targets_fit(proc: &Proc, instr: &Instr) -> bool {
    let mut fit = true;
    instr.visit(|part| {
        let Part::Target(&target) = part else { return };
        fit &= match (instr, first(proc, target)) {
            (Instr::Call { .. }, start) => matches!(start, Some(Instr::Receive { .. })),
            (Instr::Try { .. }, start) => matches!(start, Some(Instr::Resume { .. })),
            (_, start) => target == Label::FAIL || start.is_some_and(|start| !start.starts_site()),
        };
    });
    fit
}

/// How many values an expression leaves, unless a function lacks its operands.
fn values_left(items: &[ExprItem]) -> Option<usize> {
    items.iter().try_fold(0usize, |depth, item| match item {
        ExprItem::Operand(_) => Some(depth + 1),
        ExprItem::Apply(function) => Some(depth.checked_sub(function.arity())? + 1),
    })
}

fn operands_fit(instr: &Instr) -> bool {
    match instr {
        Instr::PutStructure { key: Key::List, cells, .. } => cells.len() == 2,
        Instr::PutStructure { key, cells, .. } => {
            matches!(key, Key::Struct(_, arity) if *arity as usize == cells.len())
        }
        Instr::GetArgument { src, index, .. } => {
            src.kinds().within(Kinds::STRUCT) || src.kinds() == Kinds::LIST && *index < 2
        }
        Instr::Bind { var, .. } => matches!(var, Operand::Reg(_, Kinds::VAR)),
        Instr::GetConstant { value, .. } => matches!(value, Operand::Int(_) | Operand::Atom(_)),
        Instr::Eval { expr, .. } => values_left(expr) == Some(1),
        Instr::Compare { exprs, .. } => values_left(exprs) == Some(2),
        Instr::Pickup { mask, keys, .. } => {
            keys.len() == mask.count_ones() as usize && keys.iter().all(|key| key.kinds().within(Kinds::IMMEDIATE))
        }
        Instr::Switch { cases, .. } => cases.iter().map(|(key, _)| key).collect::<FxHashSet<_>>().len() == cases.len(),
        _ => true,
    }
}

fn fits_choice_point(proc: &Proc, instr: &Instr) -> bool {
    let saved_at = |alt: &Label| match first(proc, *alt) {
        Some(Instr::Resume { saved, .. }) => Some(*saved),
        _ => None,
    };
    match instr {
        Instr::Try { alts, saved, .. } => {
            !alts.is_empty() && alts.iter().all(|alt| saved_at(alt) == Some(saved.len() as u32))
        }
        Instr::Retry { alt } => saved_at(alt).is_some(),
        Instr::Resave { alt, index, .. } => saved_at(alt).is_some_and(|saved| *index < saved),
        Instr::Resume { saved, loads, .. } => loads.iter().all(|(index, _)| index < saved),
        _ => true,
    }
}

/// Calls and returns agree with the signatures on both sides.
fn check_transfer(module: &Module, proc: &Proc, label: Label, instr: &Instr) -> Verdict {
    let own = &proc.signature;
    let (callee, args) = match instr {
        Instr::Call { callee, args, .. } | Instr::Execute { callee, args } => (*callee, args.len()),
        Instr::Proceed { results } => {
            ensure(own.summary.is_some(), label, "a procedure that never succeeds returns")?;
            return ensure(results.len() == own.returned().count(), label, "a return has the wrong number of results");
        }
        _ => return Ok(()),
    };
    let (takes_args, signature) = match callee {
        Callee::Proc(id) => {
            let signature = &module.procs[id.index()].signature;
            (args == signature.passed().count(), Some(signature))
        }
        Callee::Late(pred) | Callee::Stored(pred) => (args == module.predicates[pred.index()].arity as usize, None),
        Callee::Closure => (args >= 2, None),
    };
    ensure(takes_args, label, "a call has the wrong number of arguments")?;
    if signature.is_some_and(|signature| signature.summary.is_none()) {
        return Ok(());
    }
    let results = signature.map_or(0, |signature| signature.returned().count());
    if let Instr::Call { next, .. } = instr {
        let agrees =
            matches!(first(proc, *next), Some(Instr::Receive { results: taken, .. }) if taken.len() == results);
        return ensure(agrees, label, "a continuation takes the wrong number of results");
    }
    ensure(results == own.returned().count(), label, "a last call gives the wrong number of results")?;
    let passes_on_choices = signature.is_none_or(|signature| signature.may_leave_choices());
    ensure(own.may_leave_choices() || !passes_on_choices, label, "a deterministic procedure ends in one that is not")
}
