//! Compiles the functions in parallel, and puts them in an object file or a listing.

use crate::builder::Builder;
use crate::glue::Glue;
use crate::layout::{self, Layout};
use crate::{Form, Options, emit};
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{DataDescription, FuncId, Module as _, ModuleReloc, ModuleRelocTarget};
use cranelift_object::{ObjectBuilder, ObjectModule};
use rustc_hash::FxHashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use tllp_wamir::Linking;
use tllp_wamir::ir::{Module, ProcId};

/// A cache line. The loop at a function's start is then fetched in the fewest steps.
const ALIGNMENT: u64 = 64;

#[derive(Clone, Copy)]
enum Job<'l> {
    Routine(&'l layout::Routine),
    Direct(ProcId),
    Door(ProcId, &'l (FuncId, String)),
    Glue(Glue),
}

struct Compiled {
    id: FuncId,
    /// Machine code, or the text of a listing.
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
}

fn internal(error: impl std::fmt::Debug) -> String {
    format!("the code generator has a bug: {error:?}")
}

pub fn generate(module: &Module, linking: &Linking, options: &Options) -> Result<Vec<u8>, String> {
    let names = cranelift_module::default_libcall_names();
    let mut object =
        ObjectModule::new(ObjectBuilder::new(options.target.isa.clone(), "tllp", names).map_err(internal)?);
    let layout = Layout::declare(module, linking, options, &mut object).map_err(internal)?;
    let mut jobs: Vec<Job> = layout.routines.iter().map(Job::Routine).collect();
    for (proc, routine) in &layout.directs {
        jobs.extend(routine.door.iter().map(|door| Job::Door(*proc, door)).chain([Job::Direct(*proc)]));
    }
    let mut compiled = compile_all(&layout, &jobs, options)?;
    compile_glue(&layout, &mut compiled, options)?;
    if options.form != Form::Object {
        return Ok(compiled.into_iter().flat_map(|function| function.bytes).collect());
    }
    for function in compiled {
        object
            .define_function_bytes(function.id, ALIGNMENT, &function.bytes, &function.relocations)
            .map_err(internal)?;
    }
    let data = layout.describe_data(&mut object);
    object.define_data(layout.data, &data).map_err(internal)?;
    let mut image = DataDescription::new();
    layout::fill(&mut image, &linking.image.encode());
    object.define_data(layout.image, &image).map_err(internal)?;
    crate::c_functions::define(&linking.c_functions, options.product, &mut object).map_err(internal)?;
    object.finish().emit().map_err(internal)
}

/// Adds the glue that the code leads to. The rest stays empty, so that the runtime's functions behind it are not linked.
fn compile_glue(layout: &Layout, compiled: &mut Vec<Compiled>, options: &Options) -> Result<(), String> {
    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    let mut unused: Vec<Glue> = Glue::all(options.product).filter(|glue| glue.linkage().is_definable()).collect();
    let (mut named, mut seen) = (FxHashSet::default(), 0);
    loop {
        let relocations = compiled[seen..].iter().flat_map(|function| &function.relocations);
        named.extend(relocations.filter_map(|relocation| match relocation.name {
            ModuleRelocTarget::User { namespace: 0, index } => Some(FuncId::from_u32(index)),
            _ => None,
        }));
        seen = compiled.len();
        let is_needed = |glue: &mut Glue| {
            options.form != Form::Object
                || matches!(glue, Glue::Main(_) | Glue::Stub(_))
                || named.contains(&layout.glue[glue])
        };
        for glue in unused.extract_if(.., is_needed) {
            compiled.push(compile(layout, Job::Glue(glue), options, &mut context, &mut scratch)?);
        }
        if seen == compiled.len() {
            let empty = |glue: &Glue| Compiled { id: layout.glue[glue], bytes: Vec::new(), relocations: Vec::new() };
            compiled.extend(unused.iter().map(empty));
            return Ok(());
        }
    }
}

/// The results are in the order of the jobs, however the threads take turns.
fn compile_all(layout: &Layout, jobs: &[Job], options: &Options) -> Result<Vec<Compiled>, String> {
    let next = AtomicUsize::new(0);
    let work = || {
        let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else { return done };
            (options.progress)(index, jobs.len());
            done.push((index, compile(layout, *job, options, &mut context, &mut scratch)));
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(jobs.len().div_ceil(16));
    let mut results = std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let others: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn compile(
    layout: &Layout,
    job: Job,
    options: &Options,
    context: &mut Context,
    scratch: &mut FunctionBuilderContext,
) -> Result<Compiled, String> {
    let isa = &*options.target.isa;
    context.clear();
    let b = Builder::new(layout, isa, &mut context.func, scratch);
    let (id, name) = match job {
        Job::Routine(routine) => {
            emit::routine(layout, routine, b);
            (routine.id, routine.name.clone())
        }
        Job::Direct(proc) => {
            let routine = &layout.directs[&proc];
            emit::direct(layout, proc, routine, b);
            (routine.id, routine.name.clone())
        }
        Job::Door(proc, door) => {
            emit::door(layout, proc, b);
            door.clone()
        }
        Job::Glue(glue) => {
            glue.define(b);
            (layout.glue[&glue], glue.name())
        }
    };
    let listed = |text: &dyn std::fmt::Display| Compiled {
        id,
        bytes: format!("; {name}  (u0:{})\n{text}\n", id.as_u32()).into_bytes(),
        relocations: Vec::new(),
    };
    if options.form == Form::Clif {
        return Ok(listed(&context.func.display()));
    }
    context.set_disasm(options.form == Form::Assembly);
    context.compile(isa, &mut ControlPlane::default()).map_err(|error| match error.inner {
        cranelift_codegen::CodegenError::CodeTooLarge | cranelift_codegen::CodegenError::ImplLimitExceeded => {
            format!("{name} is too large to compile; split its clauses")
        }
        other => internal((&name, other)),
    })?;
    let code = context.compiled_code().ok_or_else(|| internal(&name))?;
    Ok(code.vcode.as_ref().map(|text| listed(text)).unwrap_or_else(|| {
        let relocations =
            code.buffer.relocs().iter().map(|reloc| ModuleReloc::from_mach_reloc(reloc, &context.func, id));
        Compiled { id, bytes: code.code_buffer().to_vec(), relocations: relocations.collect() }
    }))
}
