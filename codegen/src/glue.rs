//! The functions between compiled code and the runtime, which are the same in every program: names and signatures.

use crate::Product;
use crate::convention::{ARGUMENT_REGISTERS, signature};
use crate::helpers::Helper;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_module::Linkage;
use tllp_abi::site::Stub;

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

pub const RESUME: Glue = Glue::Import("tllp_resume", 2);
pub const CHECK_MEMORY: Glue = Glue::Import("tllp_check_memory", 2);
pub const LEAVE_DIRECT_CODE: Glue = Glue::Import("tllp_leave_direct_code", 2);

pub fn import(helper: Helper) -> Glue {
    Glue::Import(helper.symbol(), 1 + helper.operands())
}

impl Glue {
    pub fn all(product: Product) -> impl Iterator<Item = Glue> {
        let helpers = Helper::ALL.iter().flat_map(|helper| [Glue::Wrapper(*helper), import(*helper)]);
        [Glue::Main(product), Glue::Start(product), Glue::CheckMemory, RESUME, CHECK_MEMORY, LEAVE_DIRECT_CODE]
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
            Glue::Main(Product::Python) => "PyInit__native".into(),
            Glue::Start(Product::Python) => concat!("tllp_start_python_", env!("CARGO_PKG_VERSION")).into(),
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
            Glue::Main(Product::Python) => (isa.default_call_conv(), 0, Some(I64)),
            Glue::Start(Product::Python) => (isa.default_call_conv(), 2, Some(I64)),
            Glue::Import(_, params) => (isa.default_call_conv(), params, Some(I64)),
            Glue::Stub(Stub::Enter) => (isa.default_call_conv(), 2, None),
            Glue::Wrapper(_) | Glue::Matcher(_) | Glue::Walker(_) => (CallConv::PreserveAll, 0, None),
            Glue::Stub(_) | Glue::CheckMemory => return signature(ARGUMENT_REGISTERS),
        };
        let returns = result.into_iter().map(AbiParam::new).collect();
        Signature { params: vec![AbiParam::new(I64); params], returns, call_conv }
    }
}
