//! The addresses of the C functions that a program declares, for the linker to fill in.

use crate::Product;
use cranelift_module::{DataDescription, Linkage, Module, ModuleError};
use cranelift_object::ObjectModule;
use tllp_abi::WORD_BYTES;
use tllp_abi::image::C_FUNCTIONS;

pub fn define(names: &[&str], product: Product, object: &mut ObjectModule) -> Result<(), Box<ModuleError>> {
    // A library's link keeps the runtime's reference, and GNU ld forgets that it is weak.
    if names.is_empty() && product != Product::Library {
        return Ok(());
    }
    let mut table = DataDescription::new();
    crate::layout::fill(&mut table, &vec![0; names.len().max(1)]);
    for (name, offset) in names.iter().zip((0..).step_by(WORD_BYTES)) {
        let function = object.declare_function(name, Linkage::Import, &object.make_signature())?;
        let function = object.declare_func_in_data(function, &mut table);
        table.write_function_addr(offset, function);
    }
    let id = object.declare_data(C_FUNCTIONS, Linkage::Hidden, false, false)?;
    Ok(object.define_data(id, &table)?)
}
