//! `tllp build`.

mod advice;
mod choices;
mod library;
mod link;
mod output;
mod progress;

use crate::arguments::{Build, Cpu, Emit, ProgramOptions};
use crate::{Failure, load};
use choices::LinkChoices;
use library::Library;
use link::Linker;
use output::Output;
use progress::Progress;
use tllp_codegen::{Form, Options, Product, Target};
use tllp_frontend::core::Program;
use tllp_wamir::print;

/// The bytes of an executable for this platform, made with the default linker.
pub fn executable(program: &Program, options: &ProgramOptions) -> Result<Vec<u8>, Failure> {
    let (choices, target) = (LinkChoices::default(), Target::new(None, false).map_err(Failure::Error)?);
    let (linker, module) = (Linker::new(&choices, &target)?, options.compile(program));
    let linking = tllp_wamir::linking(tllp_runtime::library::source(program), &module, false);
    let (form, product) = (Form::Object, Product::Executable);
    let settings = Options { target: &target, form, product, optimise: options.optimises(), progress: &|_, _| {} };
    linker.executable(&tllp_codegen::generate(&module, &linking, &settings).map_err(Failure::Error)?)
}

pub fn build(options: &Build) -> Result<(), Failure> {
    let mut progress = Progress::new();
    let target = Target::new(options.target.as_deref(), options.cpu == Cpu::Native).map_err(Failure::Usage)?;
    // With a goal, a library that has no `main/0` draws no warning.
    let mut loaded =
        load::load(&options.program, options.program.goal.as_deref().or(options.lib.then_some("true")), false)?;
    let library = (options.lib && options.emit.is_none()).then(|| Library::of(options, &loaded.sources)).transpose()?;
    let output = Output::of(options, &loaded.sources)?;
    if options.emit == Some(Emit::Llp) {
        drop(progress);
        return output.write(crate::llp::translate(&loaded)?.as_bytes());
    }
    let choices = LinkChoices::of(options);
    let linker = options.emit.is_none().then(|| Linker::new(&choices, &target)).transpose()?;
    progress.stage("analysing");
    let (product, module) = match options.lib {
        true => (Product::Library, library::compile(&mut loaded.program, options)),
        false => (Product::Executable, options.program.compile(&loaded.program)),
    };
    let linking = tllp_wamir::linking(tllp_runtime::library::source(&loaded.program), &module, options.lib);
    if options.verbose {
        // Its line must be off the terminal first.
        drop(progress);
        loaded.tokio.iter().flat_map(|tokio| &tokio.report).for_each(|line| crate::complain(&format!("{line}\n")));
        crate::complain(&print::representations(&module));
        if let Some(reason) = &linking.reason_for_all {
            crate::complain(&format!("the whole runtime is linked: {reason}\n"));
        }
        progress = Progress::new();
    }
    let form = match options.emit {
        Some(stage @ (Emit::Types | Emit::Wam)) => {
            drop(progress);
            let text = if stage == Emit::Types { print::signatures(&module) } else { print::listing(&module) };
            return output.write(text.as_bytes());
        }
        Some(Emit::Clif) => Form::Clif,
        Some(Emit::Asm) => Form::Assembly,
        _ => Form::Object,
    };
    progress.stage("generating code");
    let settings = Options {
        target: &target,
        form,
        product,
        optimise: options.program.optimises(),
        progress: &|done, all| progress.count(done, all),
    };
    let code = tllp_codegen::generate(&module, &linking, &settings).map_err(Failure::Error)?;
    // The process is about to end, and freeing a large program would only delay that.
    std::mem::forget((loaded, module, linking));
    let bytes = match (&linker, &library) {
        (None, _) => code,
        (Some(linker), library) => {
            progress.stage("linking");
            match library {
                Some(library) => library.archive(linker, &code, options)?,
                None => linker.executable(&code)?,
            }
        }
    };
    drop(progress);
    output.write(&bytes)?;
    library.map_or(Ok(()), |library| library.write_header())
}
