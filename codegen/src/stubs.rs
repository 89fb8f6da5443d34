//! The code of the glue that the object file defines.

use crate::builder::Builder;
use crate::convention::{ARGUMENT_REGISTERS, signature};
use crate::glue::{CHECK_MEMORY, Glue, RESUME, import};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::site::Stub;
use tllp_abi::site::field;
use tllp_abi::{choice, register};

impl Glue {
    pub fn define(self, mut b: Builder) {
        let params = b.start(self.signature(b.isa));
        match self {
            Glue::Main(product) => {
                let args: Vec<Value> = [b.image_address(), b.data_address(0)].into_iter().chain(params).collect();
                let status = b.call_glue(Glue::Start(product), &args);
                b.ins().return_(&status);
            }
            Glue::Stub(Stub::Enter) => {
                let outer = b.ins().get_pinned_reg(I64);
                b.ins().set_pinned_reg(params[0]);
                let (function, args) = reload(&mut b, params[1]);
                let callee = b.import_signature(signature(ARGUMENT_REGISTERS));
                b.ins().call_indirect(callee, function, &args);
                b.ins().set_pinned_reg(outer);
                b.ins().return_(&[]);
            }
            Glue::Stub(Stub::Exit) => _ = b.ins().return_(&[]),
            Glue::Stub(Stub::Entry) => hand_over(&mut b, &params, register::ENTERING, RESUME),
            Glue::Stub(Stub::Continuation) => hand_over(&mut b, &params, register::CP, RESUME),
            Glue::CheckMemory => hand_over(&mut b, &params, register::ENTERING, CHECK_MEMORY),
            Glue::Stub(Stub::Alternative) => {
                let newest = b.register(register::B);
                let site = b.load_below(newest, choice::ALTERNATIVE);
                resume(&mut b, site, RESUME);
            }
            Glue::Wrapper(helper) => {
                let args: Vec<Value> = [b.machine()].into_iter().chain(b.operands(helper.operands())).collect();
                let answer = b.call_glue(import(helper), &args)[0];
                b.set_register(register::ANSWER, answer);
                b.ins().return_(&[]);
            }
            Glue::Matcher(helper) => crate::matcher::define_entry(&mut b, helper),
            Glue::Walker(helper) => crate::matcher::define_walker(&mut b, helper),
            Glue::Start(_) | Glue::Import(..) => unreachable!("the runtime defines it"),
        }
        b.finish();
    }
}

/// Puts the parameters where the runtime keeps them, and hands it the site that is in a register.
fn hand_over(b: &mut Builder, params: &[Value], site: usize, runner: Glue) {
    b.set_register(register::H, params[0]);
    params[1..].iter().enumerate().for_each(|(index, arg)| b.set_x(index, *arg));
    let site = b.register(site);
    resume(b, site, runner);
}

/// Goes on at the site that a function of the runtime gives for the operand.
pub fn resume(b: &mut Builder, operand: Value, runner: Glue) {
    let machine = b.machine();
    let site = b.call_glue(runner, &[machine, operand])[0];
    let (function, args) = reload(b, site);
    let callee = b.import_signature(signature(ARGUMENT_REGISTERS));
    b.ins().return_call_indirect(callee, function, &args);
}

/// A site's function, and the arguments to call it with.
fn reload(b: &mut Builder, site: Value) -> (Value, Vec<Value>) {
    b.forget_machine();
    let mut args = vec![b.register(register::H)];
    args.extend((0..ARGUMENT_REGISTERS).map(|index| b.x(index)));
    (b.load(site, field::NATIVE), args)
}
