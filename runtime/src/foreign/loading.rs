//! The functions of a program that runs on the emulator. They are loaded into this process, and stay there.
#![allow(unsafe_code, reason = "loading C code runs it, which the command line has asked for")]

use super::function::{Function, Functions};
use super::inputs::{CInputs, WHERE_TO_NAME_FUNCTIONS, command_words};
use std::ffi::{CStr, CString, OsString, c_void};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use tllp_builtins::predicates::foreign::Linked;
use tllp_frontend::core::Program;
use tllp_frontend::core::foreign::Foreign;
use tllp_machine::Machine;

static OFFERED: Mutex<Option<CInputs>> = Mutex::new(None);

/// Says where to look for functions. Nothing is compiled or loaded until a program that has some starts.
pub fn offer(inputs: CInputs) {
    *OFFERED.lock().unwrap_or_else(PoisonError::into_inner) = Some(inputs);
}

fn c_string(bytes: impl Into<Vec<u8>>) -> CString {
    CString::new(bytes).unwrap_or_default()
}

pub(super) fn open(path: &Path) -> Result<*mut c_void, String> {
    // SAFETY: it is given a C string, and after a failure `dlerror` gives one.
    unsafe {
        match libc::dlopen(c_string(path.as_os_str().as_bytes()).as_ptr(), libc::RTLD_NOW) {
            handle if handle.is_null() => {
                Err(format!("cannot load the C code: {}", CStr::from_ptr(libc::dlerror()).to_string_lossy()))
            }
            handle => Ok(handle),
        }
    }
}

/// The handles come from [`open`], or are the default one.
pub(super) fn address_in(handles: &[*mut c_void], symbol: &[u8]) -> Option<usize> {
    // SAFETY: the handles are open, and it is given a C string.
    let mut found = handles.iter().map(|handle| unsafe { libc::dlsym(*handle, c_string(symbol).as_ptr()) });
    found.find(|address| !address.is_null()).map(|address| address.expose_provenance())
}

fn temporary_folder() -> Result<PathBuf, String> {
    let mut name = c_string(std::env::temp_dir().join("tllpXXXXXX").into_os_string().into_vec()).into_bytes_with_nul();
    // SAFETY: it changes the C string in place.
    if unsafe { libc::mkdtemp(name.as_mut_ptr().cast()) }.is_null() {
        return Err(format!("cannot write in `{}`; set TMPDIR to another folder", std::env::temp_dir().display()));
    }
    name.pop();
    Ok(OsString::from_vec(name).into())
}

fn link_shared_object(inputs: &CInputs, symbols: &[&str], output: &Path) -> Result<(), String> {
    let words =
        std::env::var_os("CC").map(command_words).filter(|words| !words.is_empty()).unwrap_or(vec!["cc".into()]);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args(CInputs::compiler_flags()).args(["-shared", "-Wl,-Bsymbolic,--no-as-needed", "-o"]);
    command.arg(output).args(symbols.iter().map(|symbol| format!("-Wl,-u,{symbol}")));
    command.args(inputs.unshared().into_iter().map(|file| CInputs::argument(file)));
    command.args(inputs.library_arguments()).args(inputs.run_path_arguments()).arg("-lm");
    let name = words[0].display();
    let ran = command.output().map_err(|error| {
        let reason = tllp_builtins::io::reason(&error);
        format!("cannot run the C compiler `{name}`: {reason}.\nOnly .so files and the C library need none; CC names another.")
    })?;
    let said = String::from_utf8_lossy(&ran.stderr);
    match ran.status.success() {
        true => Ok(_ = std::io::Write::write_all(&mut std::io::stderr(), said.as_bytes())),
        false if said.contains("-fPIC") => Err(format!(
            "only code that was compiled with -fPIC can be loaded; `tllp build` takes any:\n{}",
            said.trim_end()
        )),
        false => Err(format!("the C compiler `{name}` failed ({}):\n{}", ran.status, said.trim_end())),
    }
}

/// In the order in which they are searched.
fn load(inputs: &CInputs, symbols: &[&str]) -> Result<Vec<*mut c_void>, String> {
    inputs.check()?;
    if inputs.unshared().is_empty() && inputs.libraries.is_empty() {
        return inputs.shared().map(|file| open(&Path::new(".").join(file))).collect();
    }
    let folder = temporary_folder()?;
    let object = folder.join("c_code.so");
    let handle = link_shared_object(inputs, symbols, &object).and_then(|()| open(&object));
    _ = std::fs::remove_dir_all(folder);
    Ok(vec![handle?])
}

/// A program's functions, if it has any.
pub struct Found(Option<&'static Functions>);

impl Found {
    pub fn of(program: &Program) -> Result<Found, String> {
        if program.foreign.is_empty() {
            return Ok(Found(None));
        }
        let inputs = OFFERED.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let symbols = Foreign::all_symbols(&program.foreign);
        let mut handles = inputs.as_ref().map_or(Ok(Vec::new()), |inputs| load(inputs, &symbols))?;
        handles.extend([libc::RTLD_DEFAULT].into_iter().chain(open("libm.so.6".as_ref())));
        let address_of = |symbol: &str| address_in(&handles, symbol.as_bytes());
        let missing = Foreign::describe_missing(&program.foreign, &program.sources, |name| address_of(name).is_none());
        if let Some(missing) = missing {
            return Err(missing + WHERE_TO_NAME_FUNCTIONS);
        }
        let signatures = program.foreign.iter().map(|foreign| foreign.signature.clone());
        // SAFETY: the program's author vouches for the declarations.
        let functions = unsafe { Function::all(signatures, symbols.into_iter().filter_map(address_of)) };
        Ok(Found(Some(Box::leak(Box::new(functions)))))
    }

    pub fn give_to(self, m: &mut Machine) {
        m.extension_mut::<Linked>().0 = self.0.map(|functions| functions as _);
    }
}
