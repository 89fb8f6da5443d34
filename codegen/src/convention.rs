//! How control passes between the functions of compiled code.

use crate::direct::{Convention, Passing};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_codegen::isa::CallConv;

/// How many arguments follow the heap's top in machine registers. The rest go in the argument registers.
pub const ARGUMENT_REGISTERS: usize = 5;

/// A caller may pass more or fewer arguments than its callee takes, since none is on the stack.
pub fn signature(arguments: usize) -> Signature {
    let params = vec![AbiParam::new(I64); 1 + arguments.min(ARGUMENT_REGISTERS)];
    Signature { params, returns: Vec::new(), call_conv: CallConv::Tail }
}

/// The heap's top goes first, both ways.
pub fn direct_signature(convention: &Convention) -> Signature {
    let [params, returns] = [&convention.params, &convention.results].map(|all| {
        let types = all.iter().map(|passing| if *passing == Passing::Float { F64 } else { I64 });
        [I64].into_iter().chain(types).map(AbiParam::new).collect()
    });
    Signature { params, returns, call_conv: CallConv::Tail }
}
