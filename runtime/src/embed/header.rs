//! The functions of a library's header, `src/build/library.h` in `tllp`, which says what each does.
//!
//! The build gives them the library's own prefix. The host keeps to the header: each pointer is null, which is an
//! `Option`'s `None`, or is valid for its type and length during the call, and an engine is used by one thread at a time.
#![allow(unsafe_code, reason = "the host's pointers are as the header asks")]

use super::engine::Engine;
use super::fault::{Fault, Outcome, Status};
use super::handles::Handle;
use super::session::Session;
use super::terms::Kind;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::rc::Rc;
use tllp_machine::Args;
use tllp_machine::native::Compiled;

type Host<'a> = Option<&'a Engine>;

/// Where a result goes, unless the host does not want it.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

fn give<T>(out: Out<T>, value: T) -> bool {
    if let Some(out) = out {
        out.write(value);
    }
    true
}

fn give_text(start: Out<*const u8>, length: Out<usize>, text: &[u8]) -> bool {
    give(start, text.as_ptr()) && give(length, text.len())
}

fn call(engine: Host, work: impl FnOnce(&mut Session) -> Outcome<bool>) -> Status {
    engine.map_or(Status::Misuse, |engine| engine.report(engine.visit(work)))
}

/// As [`call`], for a function whose result is a handle. After an error, that is one which is never valid.
fn call_for_handle(engine: Host, out: Out<Handle>, work: impl FnOnce(&mut Session) -> Outcome<Handle>) -> Status {
    let mut made = Handle::NONE;
    let status = call(engine, |session| work(session).map(|handle| made = handle).map(|()| true));
    give(out, made);
    status
}

fn utf8(bytes: &[u8]) -> Outcome<&str> {
    str::from_utf8(bytes)
        .map_err(|error| Fault::misuse(format!("the text is not UTF-8 at byte {}", error.valid_up_to())))
}

/// A C string of the host's.
#[repr(transparent)]
struct Text(*const c_char);

impl Text {
    fn get(&self) -> Outcome<&str> {
        // SAFETY: a pointer that is not null leads to a C string.
        let text = (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) });
        utf8(text.ok_or_else(|| Fault::misuse("a string is NULL"))?.to_bytes())
    }
}

/// An array of the host's, whose length is another parameter.
#[repr(transparent)]
struct Array<T>(*const T);

impl<T> Array<T> {
    fn get(&self, count: usize) -> Outcome<&[T]> {
        match count {
            0 => Ok(&[]),
            _ if self.0.is_null() => Err(Fault::misuse("an array is NULL")),
            _ if count > isize::MAX as usize / size_of::<T>() => Err(Fault::misuse("a length is negative")),
            // SAFETY: the array has this many items.
            _ => Ok(unsafe { std::slice::from_raw_parts(self.0, count) }),
        }
    }
}

/// The library's `engine_new` calls this with its image.
#[unsafe(export_name = concat!("tllp_start_engine_", env!("CARGO_PKG_VERSION")))]
extern "C" fn start_engine(data: usize, links: usize, memory_limit: usize, out: Out<Box<Engine>>) -> Status {
    tllp_machine::os::host::install(&tllp_machine::os::host::C);
    // SAFETY: the addresses come from the library's own object file.
    let read = || unsafe { Compiled::read(data, links) };
    out.map_or(Status::Misuse, |out| out.write(Box::default()).start(read, memory_limit))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_engine_free(engine: *mut Engine) {
    // SAFETY: the pointer is null, or is a box of `start_engine`'s. Nothing refers to an idle engine.
    unsafe {
        if engine.as_ref().is_some_and(Engine::is_idle) {
            drop(Box::from_raw(engine));
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn tllp_error_message(engine: Option<&Engine>) -> *const c_char {
    let message = |engine: &Engine| engine.fault().as_ref().map_or(c"", |fault| &fault.message).as_ptr();
    engine.map_or(c"the engine is NULL".as_ptr(), message)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_error_term(engine: Host, out: Out<Handle>) -> Status {
    let fault = engine.and_then(|engine| engine.fault().clone());
    call(engine, |session| Ok(session.thrown(fault.as_ref())?.is_some_and(|ball| give(out, ball))))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_halt_status(engine: Option<&Engine>) -> c_int {
    engine.and_then(|engine| Some(engine.fault().as_ref()?.halt_status)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_open(engine: Host, goal: Text, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.open(goal.get()?))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_bind(engine: Host, query: Handle, name: Text, term: Handle) -> Status {
    call(engine, |session| session.bind(query, name.get()?, term))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_next(engine: Host, query: Handle) -> Status {
    call(engine, |session| session.step(query))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_value(engine: Host, query: Handle, name: Text, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.variable(query, name.get()?))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_name(engine: Host, query: Handle, position: usize, out: Out<*const u8>) -> Status {
    call(engine, |session| Ok(session.variable_name(query, position)?.is_some_and(|name| give(out, name.as_ptr()))))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_query_close(engine: Host, query: Handle) -> Status {
    call(engine, |session| session.close(query).map(|()| true))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_kind(engine: Host, term: Handle, out: Out<Kind>) -> Status {
    call(engine, |session| Ok(give(out, session.kind(term)?)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_integer(engine: Host, term: Handle, out: Out<i64>) -> Status {
    call(engine, |session| Ok(give(out, session.integer(term)?)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_float(engine: Host, term: Handle, out: Out<f64>) -> Status {
    call(engine, |session| Ok(give(out, session.float(term)?)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_text(engine: Host, term: Handle, text: Out<*const u8>, length: Out<usize>) -> Status {
    call(engine, |session| Ok(give_text(text, length, session.text(term)?)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_quoted(engine: Host, term: Handle, text: Out<*const u8>, length: Out<usize>) -> Status {
    call(engine, |session| Ok(give_text(text, length, session.quoted(term)?)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_functor(engine: Host, term: Handle, name: Out<*const u8>, arity: Out<usize>) -> Status {
    call(engine, |session| session.functor(term).map(|(text, count)| give(name, text.as_ptr()) && give(arity, count)))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_argument(engine: Host, term: Handle, position: usize, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.argument(term, position))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_get_list(engine: Host, term: Handle, head: Out<Handle>, tail: Out<Handle>) -> Status {
    call(engine, |session| Ok(session.list(term)?.is_some_and(|(first, rest)| give(head, first) && give(tail, rest))))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_integer(engine: Host, value: i64, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.new_integer(value))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_float(engine: Host, value: f64, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.new_float(value))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_atom(engine: Host, text: Array<u8>, length: usize, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.new_atom(utf8(text.get(length)?)?))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_string(engine: Host, text: Array<u8>, length: usize, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.new_string(utf8(text.get(length)?)?))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_compound(
    engine: Host,
    name: Text,
    args: Array<Handle>,
    arity: usize,
    out: Out<Handle>,
) -> Status {
    call_for_handle(engine, out, |session| session.new_compound(name.get()?, args.get(arity)?))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_new_list(engine: Host, items: Array<Handle>, count: usize, out: Out<Handle>) -> Status {
    call_for_handle(engine, out, |session| session.new_list(items.get(count)?))
}

/// A status comes back as a number, since the host may give any.
type Function = extern "C" fn(&Engine, *const Handle, *mut c_void) -> c_int;

fn call_function(engine: &Engine, function: Function, args: Args, data: *mut c_void) -> Outcome<bool> {
    let handles = engine.visit(|session| Ok(session.arguments(args)))?;
    let errors_before = engine.errors();
    match function(engine, handles.as_ptr(), data) {
        status if status == Status::Ok as c_int => Ok(true),
        status if status == Status::Failed as c_int => Ok(false),
        status => Err(engine.fault().clone().filter(|_| engine.errors() > errors_before).unwrap_or_else(|| {
            Fault::misuse(format!("the callback returned the status {status}, though none of its calls gave an error"))
        })),
    }
}

#[unsafe(no_mangle)]
extern "C" fn tllp_callback_define(
    engine: Host,
    name: Text,
    arity: usize,
    function: Option<Function>,
    data: *mut c_void,
) -> Status {
    call(engine, |session| {
        let (engine, function) = engine.zip(function).ok_or_else(|| Fault::misuse("the callback is NULL"))?;
        let callback = move |engine: &Engine, args: Args| call_function(engine, function, args, data);
        engine.define(session, name.get()?, arity, Rc::new(callback)).map(|_| true)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tllp_callback_unify(engine: Host, left: Handle, right: Handle) -> Status {
    call(engine, |session| session.unify(left, right))
}

#[unsafe(no_mangle)]
extern "C" fn tllp_callback_throw(engine: Host, ball: Handle) -> Status {
    call(engine, |session| session.throw(ball))
}
