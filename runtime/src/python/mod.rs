//! The extension module inside a package of `tllp build --python`. `src/build/python/_native.pyi` in `tllp` describes it.
//!
//! Only the package's own code calls it, with the arguments that are described there. Python calls each function with the
//! interpreter's lock held, and an engine's capsule owns its [`Hosted`].
#![allow(unsafe_code, reason = "it is exported, and Python gives it addresses")]

mod api;
mod ctrl_c;
mod from_python;
mod functions;
mod hosted;
mod lock;
mod object;
mod package;
mod queries;
mod to_python;

use crate::embed::{Fault, Handle};
use api::{ABI_VERSION, Head, METH_FASTCALL, Method, MethodDef, ModuleDef, Raw, api, c_names};
use hosted::{Hosted, MAIN_THREAD, PYTHON};
use object::{Done, Object, Raised};
use package::Package;
use std::ffi::CStr;
use std::ptr::{null, null_mut};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use tllp_machine::native::Compiled;

const CAPSULE: &CStr = c"tllp.engine";

/// The addresses of the program's data and links.
static IMAGE: OnceLock<(usize, usize)> = OnceLock::new();

fn hosted(capsule: &Object) -> Done<&Hosted> {
    // SAFETY: a capsule of this name holds one, for as long as it lives.
    unsafe { (api().PyCapsule_GetPointer)(capsule.raw(), CAPSULE.as_ptr()).cast::<Hosted>().as_ref() }
        .ok_or_else(Raised::take)
}

extern "C" fn drop_hosted(capsule: Raw) {
    // SAFETY: `create` made the box, and Python calls this once.
    drop(unsafe { Box::from_raw((api().PyCapsule_GetPointer)(capsule, CAPSULE.as_ptr()).cast::<Hosted>()) });
}

fn count(number: &Object) -> usize {
    number.to_int().and_then(|number| number.try_into().ok()).unwrap_or(usize::MAX)
}

fn ticket(number: &Object) -> Handle {
    Handle::numbered(count(number) as u64)
}

fn pair((answer, is_open): (Object, bool)) -> Done<Object> {
    Object::tuple([answer, Object::int(is_open.into())?].into_iter())
}

fn set_main_thread([id]: &[Object; 1]) -> Done<Object> {
    MAIN_THREAD.store(count(id) as u64, Relaxed);
    Object::none()
}

fn create([bridge]: &[Object; 1]) -> Done<Object> {
    let hosted = Box::into_raw(Box::new(Hosted::new(Package::of(bridge)?)));
    // SAFETY: the name is static.
    Object::new(unsafe { (api().PyCapsule_New)(hosted.cast(), CAPSULE.as_ptr(), drop_hosted) })
}

fn start([engine, memory_limit]: &[Object; 2]) -> Done<Object> {
    let (hosted, (data, links)) = (hosted(engine)?, IMAGE.get().copied().unwrap_or_default());
    // SAFETY: the addresses come from the module's own object file.
    let directives = hosted.engine.load(|| unsafe { Compiled::read(data, links) }, count(memory_limit));
    let directives = directives.map_err(|fault| hosted.package.raise_fault(&fault, None))?;
    hosted.with_session(|session| {
        // SAFETY: `stop` silences it before the machine goes.
        _ = hosted.bell.set(unsafe { session.machine().bell() });
        hosted.run(session, |session| session.run_directives(&directives))
    })?;
    Object::none()
}

fn stop([engine]: &[Object; 1]) -> Done<Object> {
    let hosted = hosted(engine)?;
    if !hosted.engine.is_idle() {
        return Err(hosted.package.raise_fault(&Fault::misuse("an engine cannot be closed while it runs"), None));
    }
    let closed =
        hosted.engine.is_loaded().then(|| hosted.with_session(|session| hosted.run(session, |it| it.close_all())));
    hosted.bell.get().map(tllp_machine::os::interrupt::Bell::silence);
    hosted.engine.stop();
    closed.unwrap_or(Ok(())).and_then(|()| Object::none())
}

fn once([engine, goal, values]: &[Object; 3]) -> Done<Object> {
    hosted(engine)?.first(Handle::NONE, goal, values, false).map(|(answer, _)| answer)
}

fn first([engine, query, goal, values]: &[Object; 4]) -> Done<Object> {
    pair(hosted(engine)?.first(ticket(query), goal, values, true)?)
}

fn following([engine, query]: &[Object; 2]) -> Done<Object> {
    pair(hosted(engine)?.next(ticket(query))?)
}

fn close([engine, query]: &[Object; 2]) -> Done<Object> {
    Object::int(hosted(engine)?.close(ticket(query))?.into())
}

fn define([engine, name, arity, inputs, wrapper]: &[Object; 5]) -> Done<Object> {
    let name = name.to_text()?;
    let (module, name) = hosted(engine)?.define(&name, count(arity), count(inputs), wrapper.clone())?;
    Object::tuple([Object::str(module.name())?, Object::str(name)?].into_iter())
}

fn interrupt([engine]: &[Object; 1]) -> Done<Object> {
    hosted(engine)?.interrupt();
    Object::none()
}

fn enter<const N: usize>(function: fn(&[Object; N]) -> Done<Object>, arguments: *const Raw, count: isize) -> Raw {
    // With no exception set, Python raises a `SystemError` that names the function.
    if count != N as isize {
        return null_mut();
    }
    // SAFETY: Python passes this many objects, and keeps them during the call.
    function(unsafe { &*arguments.cast() }).map(Object::into_raw).unwrap_or_else(|raised| {
        raised.restore();
        null_mut()
    })
}

macro_rules! methods {
    ($($function:ident)*) => {{
        let functions: &[Method] = &[$({
            extern "C" fn method(_: Raw, arguments: *const Raw, count: isize) -> Raw {
                enter($function, arguments, count)
            }
            method
        }),*];
        c_names(concat!($(stringify!($function), " "),*)).zip(functions)
    }};
}

fn method_table() -> Vec<MethodDef> {
    let methods = methods!(set_main_thread create start stop once first following close define interrupt);
    let row = |name, function| MethodDef { name, function, flags: METH_FASTCALL, doc: null() };
    methods
        .map(|(name, function)| row(name.into_raw().cast_const(), Some(*function)))
        .chain([row(null(), None)])
        .collect()
}

/// The module's `PyInit__native` calls this with its image. The package has checked the interpreter's version.
#[unsafe(export_name = concat!("tllp_start_python_", env!("CARGO_PKG_VERSION")))]
extern "C" fn start_python(data: usize, links: usize) -> Raw {
    if !api::load() {
        return null_mut();
    }
    _ = IMAGE.set((data, links));
    crate::foreign::rebind();
    tllp_machine::os::host::install(&PYTHON);
    let definition = ModuleDef {
        head: Head { references: 1, class: null_mut() },
        base: [0; 3],
        name: c"_native".as_ptr(),
        doc: null(),
        state_size: -1,
        methods: method_table().leak().as_ptr(),
        hooks: [0; 4],
    };
    // SAFETY: the definition lasts as long as the process.
    unsafe { (api().PyModule_Create2)(Box::leak(Box::new(definition)), ABI_VERSION) }
}
