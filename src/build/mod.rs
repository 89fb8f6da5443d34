//! `tllp build`.

mod link;
mod output;
mod progress;

use crate::arguments::{Build, Emit};
use crate::{Failure, load};
use output::Output;
use progress::Progress;
use tllp_codegen::{Form, Options, Target};

pub fn build(options: &Build) -> Result<(), Failure> {
    let mut progress = Progress::new();
    let loaded = load::load(&options.program.input, options.program.goal.as_deref())?;
    let output = Output::of(options, &loaded.sources)?;
    progress.stage("analysing");
    let module = options.program.compile(&loaded.program);
    if options.verbose {
        // Its line must be off the terminal first.
        drop(progress);
        crate::complain(&tllp_wamir::print::representations(&module));
        progress = Progress::new();
    }
    let form = match options.emit {
        Some(Emit::Wam) => {
            drop(progress);
            return output.write(tllp_wamir::print::listing(&module).as_bytes());
        }
        Some(Emit::Clif) => Form::Clif,
        Some(Emit::Asm) => Form::Assembly,
        Some(Emit::Obj) | None => Form::Object,
    };
    progress.stage("generating code");
    let target = Target::host().map_err(Failure::Error)?;
    let settings = Options { target: &target, form, progress: &|done, all| progress.count(done, all) };
    let code = tllp_codegen::generate(&loaded.program, &module, &settings).map_err(Failure::Error)?;
    // The process is about to end, and freeing a large program would only delay that.
    std::mem::forget((loaded, module));
    let product = if options.emit.is_some() {
        code
    } else {
        progress.stage("linking");
        link::executable(&code, options)?
    };
    drop(progress);
    output.write(&product)
}
