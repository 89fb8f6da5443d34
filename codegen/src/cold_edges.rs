//! Keeps the way back from a slow path out of the fast one.
//!
//! Cranelift makes a block for the moves on a conditional branch's edge, and places it with the branch's target. Were the
//! branch cold and the target hot, the hot code would have to jump over that block.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Block, BlockArg, BlockCall, Function, InstBuilder, InstructionData};

pub fn split(function: &mut Function) {
    let cold: Vec<Block> = function.layout.blocks().filter(|block| function.layout.is_cold(*block)).collect();
    for block in cold {
        let Some(branch) = function.layout.last_inst(block) else { continue };
        let InstructionData::Brif { mut blocks, opcode, arg } = function.dfg.insts[branch] else { continue };
        for edge in &mut blocks {
            let target = edge.block(&function.dfg.value_lists);
            if function.layout.is_cold(target) {
                continue;
            }
            let (args, via): (Vec<BlockArg>, _) =
                (edge.args(&function.dfg.value_lists).collect(), function.dfg.make_block());
            function.layout.append_block(via);
            function.layout.set_cold(via);
            FuncCursor::new(function).at_bottom(via).ins().jump(target, &args);
            *edge = BlockCall::new(via, [], &mut function.dfg.value_lists);
        }
        function.dfg.insts[branch] = InstructionData::Brif { blocks, opcode, arg };
    }
}
