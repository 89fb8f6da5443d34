//! Tidies the control flow: skips empty blocks, joins straight lines, drops what cannot be reached, and orders the
//! blocks so that each comes after those that lead to it, loops aside.

use crate::ir::{Block, Instr, Label, Proc};

pub fn simplify(proc: &mut Proc) {
    skip_empty_blocks(proc);
    reorder(proc);
    join_straight_lines(proc);
    reorder(proc);
}

fn skip_empty_blocks(proc: &mut Proc) {
    let forward = |label: Label| match proc.blocks.get(label.index()).map(|block| &block.instrs[..]) {
        Some([Instr::Jump { target }]) => Some(*target),
        _ => None,
    };
    let destination = |label| std::iter::successors(Some(label), |label| forward(*label)).last().unwrap_or(label);
    let destinations: Vec<Label> = proc.labels().map(destination).collect();
    let instrs = proc.blocks.iter_mut().flat_map(|block| &mut block.instrs);
    instrs.for_each(|instr| instr.relabel(|label| destinations[label.index()]));
}

fn join_straight_lines(proc: &mut Proc) {
    let mut references = vec![0u32; proc.blocks.len()];
    proc.instrs().for_each(|instr| instr.for_each_target(|target| references[target.index()] += 1));
    for index in 0..proc.blocks.len() {
        while let Some(&Instr::Jump { target }) = proc.blocks[index].instrs.last()
            && references.get(target.index()) == Some(&1)
            && target.index() != index
        {
            let Block { instrs, .. } = std::mem::take(&mut proc.blocks[target.index()]);
            proc.blocks[index].instrs.pop();
            proc.blocks[index].instrs.extend(instrs);
        }
    }
}

/// Reverse postorder, with a block's last target right after it.
fn reorder(proc: &mut Proc) {
    let mut postorder = Vec::new();
    let mut visited = vec![false; proc.blocks.len()];
    let mut pending = vec![(Label::ENTRY, false)];
    while let Some((label, finished)) = pending.pop() {
        if finished {
            postorder.push(label);
        } else if !std::mem::replace(&mut visited[label.index()], true) {
            pending.push((label, true));
            for instr in proc[label].instrs.iter().rev() {
                instr.for_each_target(|target| pending.push((target, false)));
            }
        }
    }
    let mut new_labels = vec![Label::FAIL; proc.blocks.len()];
    postorder.iter().rev().enumerate().for_each(|(index, label)| new_labels[label.index()] = Label(index as u32));
    proc.blocks = postorder.iter().rev().map(|label| std::mem::take(&mut proc.blocks[label.index()])).collect();
    let instrs = proc.blocks.iter_mut().flat_map(|block| &mut block.instrs);
    instrs.for_each(|instr| instr.relabel(|label| new_labels[label.index()]));
}
