//! The part of CPython's stable ABI that a module uses, as of version 3.10.
//!
//! The functions are looked up in the process, so building needs no headers, and the runtime names no symbol of Python's
//! that another link would miss. They are called only after [`load`], and by a thread that holds the interpreter's lock
//! unless CPython says that it need not.
#![allow(unsafe_code, reason = "these are C functions")]

use std::ffi::{CString, c_char, c_int, c_ulong, c_void};
use std::sync::OnceLock;

#[repr(C)]
pub struct Head {
    pub references: isize,
    pub class: Raw,
}

pub type Raw = *mut Head;
pub type Method = extern "C" fn(Raw, *const Raw, isize) -> Raw;

#[repr(C)]
pub struct MethodDef {
    pub name: *const c_char,
    pub function: Option<Method>,
    pub flags: c_int,
    pub doc: *const c_char,
}

#[repr(C)]
pub struct ModuleDef {
    pub head: Head,
    pub base: [usize; 3],
    pub name: *const c_char,
    pub doc: *const c_char,
    pub state_size: isize,
    pub methods: *const MethodDef,
    pub hooks: [usize; 4],
}

pub const METH_FASTCALL: c_int = 0x80;
pub const ABI_VERSION: c_int = 3;

/// Names are kept as one text, since the linker would give every executable all the constants that are C strings.
pub fn c_names(names: &str) -> impl Iterator<Item = CString> {
    names.split(' ').filter_map(|name| CString::new(name).ok())
}

fn symbol(name: CString) -> Option<usize> {
    // SAFETY: it is given a C string.
    let address = unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) };
    (!address.is_null()).then(|| address.expose_provenance())
}

macro_rules! api {
    ($(fn $function:ident($($parameter:ty),*) $(-> $result:ty)?;)* $(static $object:ident;)*) => {
        #[allow(non_snake_case, reason = "the names are CPython's")]
        pub struct Api {
            $(pub $function: unsafe extern "C" fn($($parameter),*) $(-> $result)?,)*
            $(pub $object: usize,)*
        }

        fn look_up() -> Option<Api> {
            let mut addresses = c_names(concat!($(stringify!($function), " ",)* $(stringify!($object), " ",)*)).map(symbol);
            Some(Api {
                // SAFETY: the stable ABI fixes each function's type.
                $($function: unsafe {
                    std::mem::transmute::<usize, unsafe extern "C" fn($($parameter),*) $(-> $result)?>(
                        addresses.next()??,
                    )
                },)*
                $($object: addresses.next()??,)*
            })
        }
    };
}

api! {
    fn Py_IncRef(Raw);
    fn Py_DecRef(Raw);
    fn PyModule_Create2(*mut ModuleDef, c_int) -> Raw;
    fn PyCapsule_New(*mut c_void, *const c_char, extern "C" fn(Raw)) -> Raw;
    fn PyCapsule_GetPointer(Raw, *const c_char) -> *mut c_void;
    fn PyErr_CheckSignals() -> c_int;
    fn PyErr_Fetch(*mut Raw, *mut Raw, *mut Raw);
    fn PyErr_Restore(Raw, Raw, Raw);
    fn PyErr_SetObject(Raw, Raw);
    fn PyEval_SaveThread() -> *mut c_void;
    fn PyEval_RestoreThread(*mut c_void);
    fn PyGILState_Ensure() -> c_int;
    fn PyGILState_Release(c_int);
    fn PyThread_get_thread_ident() -> c_ulong;
    fn PyObject_CallObject(Raw, Raw) -> Raw;
    fn PyObject_GetAttr(Raw, Raw) -> Raw;
    fn PyObject_GenericSetAttr(Raw, Raw, Raw) -> c_int;
    fn PyType_GenericAlloc(Raw, isize) -> Raw;
    fn PyLong_FromLongLong(i64) -> Raw;
    fn PyLong_AsLongLongAndOverflow(Raw, *mut c_int) -> i64;
    fn PyLong_FromString(*const c_char, *mut *mut c_char, c_int) -> Raw;
    fn PyNumber_ToBase(Raw, c_int) -> Raw;
    fn PyFloat_FromDouble(f64) -> Raw;
    fn PyFloat_AsDouble(Raw) -> f64;
    fn PyUnicode_DecodeUTF8(*const u8, isize, *const c_char) -> Raw;
    fn PyUnicode_AsUTF8AndSize(Raw, *mut isize) -> *const u8;
    fn PyUnicode_AsEncodedString(Raw, *const c_char, *const c_char) -> Raw;
    fn PyUnicode_InternInPlace(*mut Raw);
    fn PyBytes_FromStringAndSize(*const u8, isize) -> Raw;
    fn PyBytes_AsStringAndSize(Raw, *mut *const u8, *mut isize) -> c_int;
    fn PyList_New(isize) -> Raw;
    fn PyList_Size(Raw) -> isize;
    fn PyList_GetItem(Raw, isize) -> Raw;
    fn PyList_SetItem(Raw, isize, Raw) -> c_int;
    fn PyTuple_New(isize) -> Raw;
    fn PyTuple_Size(Raw) -> isize;
    fn PyTuple_GetItem(Raw, isize) -> Raw;
    fn PyTuple_SetItem(Raw, isize, Raw) -> c_int;
    fn PyDict_New() -> Raw;
    fn PyDict_SetItem(Raw, Raw, Raw) -> c_int;
    fn PyDict_Next(Raw, *mut isize, *mut Raw, *mut Raw) -> c_int;
    static PyLong_Type;
    static PyFloat_Type;
    static PyUnicode_Type;
    static PyList_Type;
    static PyTuple_Type;
    static _Py_NoneStruct;
}

static API: OnceLock<Api> = OnceLock::new();

/// Whether the interpreter has them all.
pub fn load() -> bool {
    look_up().map(|api| API.get_or_init(|| api)).is_some()
}

#[inline(always)]
pub fn api() -> &'static Api {
    API.get().unwrap_or_else(|| unreachable!("importing the module loads it"))
}
