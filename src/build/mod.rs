//! `tllp build`.

mod advice;
mod c_code;
mod choices;
mod library;
mod link;
mod output;
mod progress;
mod python;

use crate::arguments::{Build, Cpu, Emit, ProgramOptions};
use crate::{Failure, load};
use c_code::CCode;
use choices::LinkChoices;
use library::Library;
use link::Linker;
use output::Output;
use progress::Progress;
use python::Package;
use tllp_codegen::{Form, Options, Product, Target};
use tllp_frontend::core::Program;
use tllp_wamir::print;

/// The bytes of an executable for this platform, made with the default linker.
pub fn executable(program: &Program, options: &ProgramOptions) -> Result<Vec<u8>, Failure> {
    let (choices, target) = (LinkChoices::default(), Target::new(None, false).map_err(Failure::Error)?);
    let linker = Linker::new(&choices, &target, CCode::of(&options.input, program)?)?;
    let module = options.compile(program);
    let linking = tllp_wamir::linking(tllp_runtime::library::source(program), &module, false);
    let (form, product) = (Form::Object, Product::Executable);
    let settings = Options { target: &target, form, product, optimise: options.optimises(), progress: &|_, _| {} };
    linker.executable(&tllp_codegen::generate(&module, &linking, &settings).map_err(Failure::Error)?)
}

/// What a build makes, and where it goes.
enum Goods {
    /// The result of `--emit`.
    Stage(Output),
    Executable(Output),
    Library(Output, Library),
    Package(Package),
}

impl Goods {
    fn of(options: &Build, program: &Program) -> Result<Goods, Failure> {
        let sources = &program.sources;
        Ok(match options {
            Build { emit: Some(_), .. } => Goods::Stage(Output::of(options, sources)?),
            Build { python: true, .. } => Goods::Package(Package::of(options, program)?),
            Build { lib: true, .. } => {
                let library = Library::of(options, sources)?;
                Goods::Library(Output::of(options, sources)?, library)
            }
            _ => Goods::Executable(Output::of(options, sources)?),
        })
    }

    fn link(&self, linker: &Linker, object: Vec<u8>, options: &Build) -> Result<Vec<u8>, Failure> {
        match self {
            Goods::Stage(_) => Ok(object),
            Goods::Executable(_) => linker.executable(&object),
            Goods::Library(_, library) => library.archive(linker, &object, options),
            Goods::Package(_) => Package::link(linker, &object),
        }
    }

    fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Goods::Stage(output) | Goods::Executable(output) => output.write(bytes),
            Goods::Library(output, library) => output.write(bytes).and_then(|()| library.write_header()),
            Goods::Package(package) => package.write(bytes),
        }
    }
}

pub fn build(options: &Build) -> Result<(), Failure> {
    let mut progress = Progress::new();
    let target = Target::new(options.target.as_deref(), options.cpu == Cpu::Native).map_err(Failure::Usage)?;
    let product = match options {
        Build { python: true, .. } => Product::Python,
        Build { lib: true, .. } => Product::Library,
        _ => Product::Executable,
    };
    let has_host = product != Product::Executable;
    // With a goal, a library that has no `main/0` draws no warning.
    let mut loaded =
        load::load(&options.program, options.program.goal.as_deref().or(has_host.then_some("true")), false)?;
    let output = Goods::of(options, &loaded.program)?;
    let (choices, c_code) = (LinkChoices::of(options), CCode::of(&options.program.input, &loaded.program)?);
    c_code.check_against(options)?;
    if options.emit == Some(Emit::Llp) {
        drop(progress);
        return output.write(crate::llp::translate(&loaded)?.as_bytes());
    }
    if matches!(output, Goods::Library(..)) {
        c_code.tell_host();
    }
    let linker = options.emit.is_none().then(|| Linker::new(&choices, &target, c_code)).transpose()?;
    progress.stage("analysing");
    let module = match has_host {
        true => library::compile(&mut loaded.program, options),
        false => options.program.compile(&loaded.program),
    };
    let linking = tllp_wamir::linking(tllp_runtime::library::source(&loaded.program), &module, has_host);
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
    let bytes = match &linker {
        None => code,
        Some(linker) => {
            progress.stage("linking");
            output.link(linker, code, options)?
        }
    };
    drop(progress);
    output.write(&bytes)
}
