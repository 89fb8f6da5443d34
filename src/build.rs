//! `tllp build`.

use crate::arguments::Build;
use crate::{Failure, load};

pub fn build(options: &Build) -> Result<(), Failure> {
    let loaded = load::load(&options.program.input, options.program.goal.as_deref())?;
    let module = options.program.compile(&loaded.program);
    print!("{}", tllp_wamir::print::listing(&module));
    Ok(())
}
