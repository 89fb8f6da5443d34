//! The glue between compiled code and the runtime, which is the same in every program.

use crate::Product;
use crate::emit::{ARGUMENT_REGISTERS, Builder, signature};
use crate::helpers::Helper;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_module::Linkage;
use tllp_abi::site::Stub;
use tllp_abi::site::field;
use tllp_abi::{choice, register};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Glue {
    /// What the outside calls. It passes the image and its own parameters to [`Glue::Start`].
    Main(Product),
    /// The runtime's entry point. With the version in its name, an archive of another version does not link.
    Start(Product),
    Stub(Stub),
    /// Like [`Stub::Entry`], but has the memory checked first.
    CheckMemory,
    Wrapper(Helper),
    /// Does the common cases of [`Helper::Unify`] or [`Helper::Identical`] itself, and answers as a wrapper does.
    Matcher(Helper),
    /// The part of a matcher that walks compound terms.
    Walker(Helper),
    /// A function of the runtime, and how many words it takes.
    Import(&'static str, usize),
}

const RESUME: Glue = Glue::Import("tllp_resume", 2);
const CHECK_MEMORY: Glue = Glue::Import("tllp_check_memory", 2);

pub fn import(helper: Helper) -> Glue {
    Glue::Import(helper.symbol(), 1 + helper.operands())
}

impl Glue {
    pub fn all(product: Product) -> impl Iterator<Item = Glue> {
        let helpers = Helper::ALL.iter().flat_map(|helper| [Glue::Wrapper(*helper), import(*helper)]);
        [Glue::Main(product), Glue::Start(product), Glue::CheckMemory, RESUME, CHECK_MEMORY]
            .into_iter()
            .chain(Stub::ALL.map(Glue::Stub))
            .chain(
                [Helper::Unify, Helper::Identical]
                    .into_iter()
                    .flat_map(|helper| [Glue::Matcher(helper), Glue::Walker(helper)]),
            )
            .chain(helpers)
    }

    pub fn name(self) -> String {
        match self {
            Glue::Main(Product::Executable) => "main".into(),
            Glue::Main(Product::Library) => "tllp_engine_new".into(),
            Glue::Start(Product::Executable) => concat!("tllp_main_", env!("CARGO_PKG_VERSION")).into(),
            Glue::Start(Product::Library) => concat!("tllp_start_engine_", env!("CARGO_PKG_VERSION")).into(),
            Glue::Stub(stub) => format!("tllp_stub_{stub:?}").to_lowercase(),
            Glue::CheckMemory => "tllp_stub_check_memory".into(),
            Glue::Wrapper(helper) => format!("{}_preserving", helper.symbol()),
            Glue::Matcher(helper) => format!("{}_natively", helper.symbol()),
            Glue::Walker(helper) => format!("{}_compounds", helper.symbol()),
            Glue::Import(name, _) => name.into(),
        }
    }

    pub fn linkage(self) -> Linkage {
        match self {
            Glue::Main(_) => Linkage::Export,
            Glue::Start(_) | Glue::Import(..) => Linkage::Import,
            _ => Linkage::Local,
        }
    }

    pub fn signature(self, isa: &dyn TargetIsa) -> Signature {
        let (call_conv, params, result) = match self {
            Glue::Main(Product::Executable) => (isa.default_call_conv(), 0, Some(I32)),
            Glue::Start(Product::Executable) | Glue::Main(Product::Library) => (isa.default_call_conv(), 2, Some(I32)),
            Glue::Start(Product::Library) => (isa.default_call_conv(), 4, Some(I32)),
            Glue::Import(_, params) => (isa.default_call_conv(), params, Some(I64)),
            Glue::Stub(Stub::Enter) => (isa.default_call_conv(), 2, None),
            Glue::Wrapper(helper) | Glue::Matcher(helper) | Glue::Walker(helper) => {
                (CallConv::PreserveAll, helper.operands(), None)
            }
            Glue::Stub(_) | Glue::CheckMemory => return signature(ARGUMENT_REGISTERS),
        };
        let returns = result.into_iter().map(AbiParam::new).collect();
        Signature { params: vec![AbiParam::new(I64); params], returns, call_conv }
    }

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
                let args: Vec<Value> = [b.machine()].into_iter().chain(params).collect();
                let answer = b.call_glue(import(helper), &args)[0];
                b.set_register(register::ANSWER, answer);
                b.ins().return_(&[]);
            }
            Glue::Matcher(helper) => crate::matcher::define_entry(&mut b, helper, &params),
            Glue::Walker(helper) => crate::matcher::define_walker(&mut b, helper, &params),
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

fn resume(b: &mut Builder, site: Value, runner: Glue) {
    let machine = b.machine();
    let site = b.call_glue(runner, &[machine, site])[0];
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
