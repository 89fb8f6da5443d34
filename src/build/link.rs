//! Links an object file with the runtime, through the system's C compiler.

use super::advice::{Adviser, INSTALL_BINUTILS, how_to_make_runtime};
use super::c_code::CCode;
use super::choices::LinkChoices;
use crate::Failure;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use tllp_codegen::Target;
use tllp_runtime::foreign::{CInputs, command_words};

static CARRIED_ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libtllp_runtime.a"));

/// Every runtime of this version has this symbol.
const RUNTIME_MARK: &str = concat!("tllp_main_", env!("CARGO_PKG_VERSION"), "\0");

/// A C compiler for the target, the runtime, and a scratch folder.
pub struct Linker<'a> {
    /// The program and its first arguments.
    command: Vec<OsString>,
    runtime: PathBuf,
    folder: TempDir,
    adviser: Adviser<'a>,
    c_code: CCode,
    /// The C code's objects and archives.
    c_objects: Vec<OsString>,
}

fn command_line(options: &LinkChoices, target: &Target) -> Vec<OsString> {
    let named = options.linker.clone().or_else(|| std::env::var_os("CC")).unwrap_or_default();
    match command_words(named) {
        words if !words.is_empty() => words,
        _ if target.is_host() => vec!["cc".into()],
        _ => vec![format!("{}-gcc", target.tool_prefix()).into()],
    }
}

/// It looks from the end, where an executable has its names.
fn mentions(file: &[u8], name: &str) -> bool {
    file.windows(name.len()).rev().any(|part| part == name.as_bytes())
}

fn unwritable(error: io::Error) -> Failure {
    let folder = std::env::temp_dir();
    Failure::Error(format!("cannot write in `{}`: {}; set TMPDIR to another folder", folder.display(), error.kind()))
}

fn runtime_archive(options: &LinkChoices, target: &Target, folder: &Path) -> Result<PathBuf, Failure> {
    if options.runtime.is_none() && !target.is_host() {
        let (name, how) = (target.rust_name(), how_to_make_runtime(target));
        let other = "`--emit obj` needs none.";
        return Err(Failure::Usage(format!(
            "linking for {name} needs its runtime archive, as --runtime. {how}\n{other}"
        )));
    }
    let Some(path) = options.runtime.clone().or(option_env!("TLLP_OUTSIDE_ARCHIVE").map(PathBuf::from)) else {
        let path = folder.join("libtllp_runtime.a");
        return fs::write(&path, CARRIED_ARCHIVE).map(|()| path).map_err(unwritable);
    };
    let found = std::path::absolute(&path).ok().filter(|path| path.is_file());
    let found = found.ok_or_else(|| Failure::Error(format!("there is no runtime archive at `{}`", path.display())))?;
    // A library's link would pass over what is missing.
    if options.runtime.is_some() && fs::read(&found).is_ok_and(|archive| !mentions(&archive, RUNTIME_MARK)) {
        let (path, how) = (path.display(), how_to_make_runtime(target));
        return Err(Failure::Error(format!("`{path}` is not a runtime archive of this version. {how}")));
    }
    Ok(found)
}

impl<'a> Linker<'a> {
    pub fn new(options: &'a LinkChoices, target: &'a Target, c_code: CCode) -> Result<Linker<'a>, Failure> {
        let folder = tempfile::Builder::new().prefix("tllp").tempdir().map_err(unwritable)?;
        let runtime = runtime_archive(options, target, folder.path())?;
        let (command, adviser) = (command_line(options, target), Adviser { options, target });
        let linker = Linker { command, runtime, folder, adviser, c_code, c_objects: Vec::new() };
        let objects = linker.c_code.inputs.unshared().into_iter().enumerate();
        let c_objects = objects.map(|(number, file)| linker.object_of(file, number)).collect::<Result<_, _>>()?;
        Ok(Linker { c_objects, ..linker })
    }

    /// The compiler's own errors and warnings go to the user as they are.
    fn object_of(&self, file: &Path, number: usize) -> Result<OsString, Failure> {
        if !CInputs::is_source(file) {
            return Ok(CInputs::argument(file));
        }
        let (mut command, object) = (self.compiler(), self.scratch(&format!("c{number}.o")));
        command.args(CInputs::compiler_flags()).arg("-c").arg(CInputs::argument(file)).arg("-o").arg(&object);
        match command.status() {
            Ok(status) if status.success() => Ok(object.into()),
            Ok(_) => Err(Failure::Error(format!("cannot compile `{}`", file.display()))),
            Err(error) => Err(self.unrunnable(
                &format!("the C compiler `{}`", self.command[0].display()),
                error,
                &self.adviser.without_compiler(),
            )),
        }
    }

    fn unrunnable(&self, name: &str, error: io::Error, if_missing: &str) -> Failure {
        Failure::Error(match error.kind() {
            ErrorKind::NotFound => format!("cannot find {name}.\n{if_missing}"),
            _ => format!("cannot run {name}: {error}.\n{}", self.adviser.after(&error.to_string())),
        })
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn compiler(&self) -> Command {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        command
    }

    /// The program of binutils that goes with the compiler, and so with the target.
    pub fn tool(&self, name: &str) -> Result<Command, Failure> {
        let path = self.run_compiler(self.compiler().arg(format!("-print-prog-name={name}")))?;
        Ok(Command::new(OsStr::from_bytes(
            Some(path.trim_ascii()).filter(|path| !path.is_empty()).unwrap_or(name.as_bytes()),
        )))
    }

    pub fn is_gnu_ld(&self) -> bool {
        self.run_compiler(self.compiler().arg("-Wl,--version")).is_ok_and(|said| said.starts_with(b"GNU ld "))
    }

    pub fn run_tool(&self, command: &mut Command) -> Result<(), Failure> {
        self.run("the tool", command, INSTALL_BINUTILS).map(drop)
    }

    fn run_compiler(&self, command: &mut Command) -> Result<Vec<u8>, Failure> {
        self.run("the linker", command, &self.adviser.without_compiler())
    }

    /// Gives what the command prints.
    fn run(&self, role: &str, command: &mut Command, if_missing: &str) -> Result<Vec<u8>, Failure> {
        let name = format!("{role} `{}`", command.get_program().display());
        // The advice depends on the words of its messages.
        let ran = command.env("LC_ALL", "C").output().map_err(|error| self.unrunnable(&name, error, if_missing))?;
        if ran.status.success() {
            return Ok(ran.stdout);
        }
        let said = String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).into_owned();
        let advice = self.c_code.advice(&said).map_or_else(|| self.adviser.after(&said), String::from);
        Err(Failure::Error(
            self.c_code.explain(&said).unwrap_or(format!("{name} failed ({}):\n{said}{advice}", ran.status)),
        ))
    }

    /// Without the C code.
    pub fn link_runtime(&self, object: &[u8], arguments: &[impl AsRef<OsStr>], output: &Path) -> Result<(), Failure> {
        let input = self.scratch("program.o");
        fs::write(&input, object).map_err(unwritable)?;
        let mut command = self.compiler();
        command.arg(input).arg(&self.runtime).arg("-o").arg(output);
        self.run_compiler(command.arg("-Wl,-z,noexecstack").args(arguments)).map(drop)
    }

    fn link(&self, object: &[u8], arguments: &[impl AsRef<OsStr>], output: &Path) -> Result<(), Failure> {
        let (libraries, mut all) = (&self.c_code.inputs, self.c_objects.clone());
        all.extend(libraries.library_arguments());
        all.extend(libraries.run_path_arguments().into_iter().filter(|_| !self.adviser.options.link_statically));
        all.extend(arguments.iter().map(|argument| argument.as_ref().to_owned()));
        self.link_runtime(object, &all, output)
    }

    /// Joins the C code's objects, and what it needs of its archives, to an object.
    pub fn add_c_objects(&self, object: &Path, output: &Path) -> Result<(), Failure> {
        let mut command = self.compiler();
        command.args(["-r", "-nostdlib", "-Wl,-z,noexecstack", "-o"]).args([output, object]).args(&self.c_objects);
        self.run_compiler(&mut command).map(drop)
    }

    pub fn has_c_objects(&self) -> bool {
        !self.c_objects.is_empty()
    }

    pub fn product(&self, what: &str, path: &Path) -> Result<Vec<u8>, Failure> {
        let name = self.command[0].display();
        fs::read(path)
            .map_err(|_| Failure::Error(format!("the linker `{name}` made no {what}.\n{}", self.adviser.after(""))))
    }

    /// Nothing unwinds, so the tables serve only debuggers.
    fn link_without_unwind_tables(&self, object: &[u8], arguments: &[&str], output: &Path) -> Result<(), Failure> {
        let script = self.scratch("strip.ld");
        let discard = "SECTIONS { /DISCARD/ : { *libtllp_runtime.a(.eh_frame) *libtllp_runtime.a:*(.eh_frame) } }";
        fs::write(&script, format!("{discard} INSERT AFTER .text;")).map_err(unwritable)?;
        let arguments: Vec<&OsStr> =
            arguments.iter().chain(&["-T"]).map(OsStr::new).chain([script.as_os_str()]).collect();
        self.link(object, &arguments, output)
    }

    /// One that shows only this symbol.
    pub fn shared_object(&self, object: &[u8], exported: &str) -> Result<Vec<u8>, Failure> {
        let (script, output) = (self.scratch("exports.map"), self.scratch("shared.so"));
        fs::write(&script, format!("{{ global: {exported}; local: *; }};")).map_err(unwritable)?;
        let stripping = if self.adviser.options.strip { "-Wl,-s" } else { "-Wl,-S" };
        let common = ["-shared", "-Wl,--gc-sections,--as-needed,-z,defs", "-lpthread", "-ldl", "-lm", "-static-libgcc"];
        let own = [stripping, "-Xlinker", "--version-script", "-Xlinker"];
        let arguments = Vec::from_iter(common.iter().chain(&own).map(OsStr::new).chain([script.as_os_str()]));
        self.link(object, &arguments, &output)?;
        self.product("shared object", &output)
    }

    pub fn executable(&self, object: &[u8]) -> Result<Vec<u8>, Failure> {
        let options = self.adviser.options;
        // At a fixed address, it has no relocations to carry and to apply at each start.
        let mut arguments = vec!["-no-pie", "-Wl,--gc-sections,--as-needed", "-lpthread", "-ldl", "-lm"];
        arguments.push(if options.link_statically { "-static" } else { "-static-libgcc" });
        let stripping = [&arguments[..], &[if options.strip { "-Wl,-s" } else { "-Wl,-S" }]].concat();
        let output = self.scratch("program");
        // Not every linker takes the script, and the executable is only larger without it.
        if !options.strip || self.link_without_unwind_tables(object, &stripping, &output).is_err() {
            self.link(object, &stripping, &output)?;
        }
        let executable = self.product("executable", &output)?;
        if options.strip || mentions(&executable, ".symtab\0") {
            return Ok(executable);
        }
        // Some versions of mold drop the symbols with the debugging information.
        self.link(object, &arguments, &output)?;
        self.product("executable", &output)
    }
}
