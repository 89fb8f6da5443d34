//! Python's objects and exceptions, as values that Rust owns.
//!
//! An [`Object`] holds one reference. It is made, used and dropped only by a thread that holds the interpreter's lock:
//! inside a function that Python has called, or inside `locked`, and never inside `unlocked`.
#![allow(unsafe_code, reason = "it calls CPython")]

use super::api::{Raw, api};
use dashu_int::IBig;
use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::ptr::{NonNull, null, null_mut};
use tllp_frontend::os_text;

/// How Python keeps bytes that are not UTF-8 in a `str`, as `os_text` does in an atom.
const ESCAPING: &std::ffi::CStr = c"surrogateescape";

#[repr(transparent)]
pub struct Object(NonNull<super::api::Head>);

/// An exception that has been taken from the interpreter: its class, value and traceback.
pub struct Raised([Option<Object>; 3]);

pub type Done<T> = Result<T, Raised>;

/// The built-in classes that convert directly. A subclass is `Other`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Int,
    Float,
    Str,
    List,
    Tuple,
    Other,
}

/// Calls a function of CPython, as the module's invariant allows.
macro_rules! python {
    ($function:ident($($argument:expr),*)) => {
        // SAFETY: the module's invariant. Each pointer is to a live object, or to a local.
        unsafe { (api().$function)($($argument),*) }
    };
}

impl Raised {
    #[cold]
    pub fn take() -> Raised {
        let [mut class, mut value, mut traceback] = [null_mut(); 3];
        python!(PyErr_Fetch(&mut class, &mut value, &mut traceback));
        Raised([class, value, traceback].map(|part| NonNull::new(part).map(Object)))
    }

    pub fn of(exception: Done<Object>) -> Raised {
        exception.map_or_else(std::convert::identity, |exception| {
            python!(PyErr_SetObject(exception.class_address() as Raw, exception.raw()));
            Raised::take()
        })
    }

    pub fn restore(self) {
        let [class, value, traceback] = self.0.map(|part| part.map_or(null_mut(), Object::into_raw));
        python!(PyErr_Restore(class, value, traceback));
    }
}

fn checked(status: std::ffi::c_int) -> Done<()> {
    if status < 0 { Err(Raised::take()) } else { Ok(()) }
}

/// Runs Python's handlers of the signals that have come, if this is the main thread.
pub fn check_signals() -> Done<()> {
    checked(python!(PyErr_CheckSignals()))
}

pub fn thread_id() -> u64 {
    python!(PyThread_get_thread_ident())
}

impl Clone for Object {
    #[inline(always)]
    fn clone(&self) -> Object {
        python!(Py_IncRef(self.raw()));
        Object(self.0)
    }
}

impl Drop for Object {
    #[inline(always)]
    fn drop(&mut self) {
        python!(Py_DecRef(self.raw()));
    }
}

impl Object {
    /// Takes over the result of a function of CPython, which is null after an exception.
    #[inline(always)]
    pub(super) fn new(result: Raw) -> Done<Object> {
        NonNull::new(result).map(Object).ok_or_else(Raised::take)
    }

    #[inline(always)]
    fn borrowed(result: Raw) -> Done<Object> {
        Object::new(result).inspect(|object| python!(Py_IncRef(object.raw())))
    }

    #[inline(always)]
    pub(super) fn raw(&self) -> Raw {
        self.0.as_ptr()
    }

    #[inline(always)]
    pub(super) fn into_raw(self) -> Raw {
        std::mem::ManuallyDrop::new(self).raw()
    }

    /// Python's `id`.
    pub fn id(&self) -> usize {
        self.raw().addr()
    }

    #[inline(always)]
    fn class_address(&self) -> usize {
        // SAFETY: every object starts with this head.
        unsafe { (*self.raw()).class }.expose_provenance()
    }

    #[inline(always)]
    pub fn class(&self) -> Class {
        match (self.class_address(), api()) {
            (own, api) if own == api.PyLong_Type => Class::Int,
            (own, api) if own == api.PyUnicode_Type => Class::Str,
            (own, api) if own == api.PyFloat_Type => Class::Float,
            (own, api) if own == api.PyList_Type => Class::List,
            (own, api) if own == api.PyTuple_Type => Class::Tuple,
            _ => Class::Other,
        }
    }

    pub fn has_class(&self, class: &Object) -> bool {
        self.class_address() == class.id()
    }

    pub fn none() -> Done<Object> {
        Object::borrowed(api()._Py_NoneStruct as Raw)
    }

    #[inline(always)]
    pub fn int(value: i64) -> Done<Object> {
        Object::new(python!(PyLong_FromLongLong(value)))
    }

    /// In hexadecimal, which takes linear time and has no limit on its digits.
    pub fn big(value: &IBig) -> Done<Object> {
        let digits = format!("{value:x}\0");
        Object::new(python!(PyLong_FromString(digits.as_ptr().cast(), null_mut(), 16)))
    }

    pub fn float(value: f64) -> Done<Object> {
        Object::new(python!(PyFloat_FromDouble(value)))
    }

    pub fn str(text: &str) -> Done<Object> {
        let encoded = os_text::has_made_stand_ins().then(|| os_text::encode(text));
        let bytes = encoded.as_ref().map_or(text.as_bytes(), |encoded| encoded.as_bytes());
        Object::new(python!(PyUnicode_DecodeUTF8(bytes.as_ptr(), bytes.len() as isize, ESCAPING.as_ptr())))
    }

    /// A `str` that look-ups find by its address.
    pub fn key(text: &str) -> Done<Object> {
        let mut raw = Object::str(text)?.into_raw();
        python!(PyUnicode_InternInPlace(&mut raw));
        Object::new(raw)
    }

    pub fn bytes(bytes: &[u8]) -> Done<Object> {
        Object::new(python!(PyBytes_FromStringAndSize(bytes.as_ptr(), bytes.len() as isize)))
    }

    pub fn list(items: impl ExactSizeIterator<Item = Object>) -> Done<Object> {
        let list = Object::new(python!(PyList_New(items.len() as isize)))?;
        (0..).zip(items).for_each(|(index, item)| _ = python!(PyList_SetItem(list.raw(), index, item.into_raw())));
        Ok(list)
    }

    pub fn tuple(items: impl ExactSizeIterator<Item = Object>) -> Done<Object> {
        let tuple = Object::new(python!(PyTuple_New(items.len() as isize)))?;
        (0..).zip(items).for_each(|(index, item)| _ = python!(PyTuple_SetItem(tuple.raw(), index, item.into_raw())));
        Ok(tuple)
    }

    pub fn dict() -> Done<Object> {
        Object::new(python!(PyDict_New()))
    }

    /// An instance of this class with these attributes, for which no Python code runs.
    pub fn instance(&self, attributes: &[(&Object, Object)]) -> Done<Object> {
        let instance = Object::new(python!(PyType_GenericAlloc(self.raw(), 0)))?;
        for (name, value) in attributes {
            checked(python!(PyObject_GenericSetAttr(instance.raw(), name.raw(), value.raw())))?;
        }
        Ok(instance)
    }

    /// The value of an `int`, if it fits.
    #[inline(always)]
    pub fn to_int(&self) -> Option<i64> {
        let mut overflow = i32::from(self.class() != Class::Int);
        let value = (overflow == 0).then(|| python!(PyLong_AsLongLongAndOverflow(self.raw(), &mut overflow)));
        value.filter(|_| overflow == 0)
    }

    pub fn to_big(&self) -> Done<IBig> {
        let digits = Object::new(python!(PyNumber_ToBase(self.raw(), 16)))?;
        Ok(IBig::from_str_with_radix_prefix(&digits.to_text()?).map(|(value, _)| value).unwrap_or_default())
    }

    /// The value of a `float`.
    pub fn to_float(&self) -> f64 {
        python!(PyFloat_AsDouble(self.raw()))
    }

    #[inline]
    pub fn to_text(&self) -> Done<Cow<'_, str>> {
        let mut length = 0;
        let mut start = python!(PyUnicode_AsUTF8AndSize(self.raw(), &mut length));
        if !start.is_null() {
            // SAFETY: the object keeps these bytes, which are UTF-8, for as long as it lives.
            return Ok(unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(start, length as usize)) }.into());
        }
        drop(Raised::take());
        let encoded = Object::new(python!(PyUnicode_AsEncodedString(self.raw(), null(), ESCAPING.as_ptr())))?;
        checked(python!(PyBytes_AsStringAndSize(encoded.raw(), &mut start, &mut length)))?;
        // SAFETY: `encoded` keeps these bytes.
        Ok(os_text::decode(OsStr::from_bytes(unsafe { std::slice::from_raw_parts(start, length as usize) })).into())
    }

    /// Of a `list` or a `tuple`. Python code that runs between two calls may change a list's length.
    #[inline]
    pub fn item(&self, index: usize) -> Option<Object> {
        let (api, index) = (api(), index as isize);
        let (size, get) = match self.class() {
            Class::List => (api.PyList_Size, api.PyList_GetItem),
            Class::Tuple => (api.PyTuple_Size, api.PyTuple_GetItem),
            _ => return None,
        };
        // SAFETY: the module's invariant.
        unsafe { (index < size(self.raw())).then(|| get(self.raw(), index)) }.and_then(|raw| Object::borrowed(raw).ok())
    }

    /// The next key and value of a `dict`. The position starts at 0.
    pub fn next_entry(&self, position: &mut isize) -> Option<(Object, Object)> {
        let (mut key, mut value) = (null_mut(), null_mut());
        let found = python!(PyDict_Next(self.raw(), position, &mut key, &mut value)) != 0;
        found.then(|| Object::borrowed(key).ok().zip(Object::borrowed(value).ok()))?
    }

    pub fn set_entry(&self, key: &Object, value: &Object) -> Done<()> {
        checked(python!(PyDict_SetItem(self.raw(), key.raw(), value.raw())))
    }

    pub fn attribute(&self, name: &Object) -> Done<Object> {
        Object::new(python!(PyObject_GetAttr(self.raw(), name.raw())))
    }

    pub fn call(&self, arguments: impl IntoIterator<Item = Object, IntoIter: ExactSizeIterator>) -> Done<Object> {
        let arguments = Object::tuple(arguments.into_iter())?;
        Object::new(python!(PyObject_CallObject(self.raw(), arguments.raw())))
    }
}
