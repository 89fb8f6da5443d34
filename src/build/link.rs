//! Links an object file with the runtime, through the system's C compiler.

use super::advice::{Adviser, INSTALL_BINUTILS, how_to_make_runtime};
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
use tllp_frontend::os_text;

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
}

/// As in make, a value such as `ccache gcc` is split at spaces.
fn command_line(options: &LinkChoices, target: &Target) -> Vec<OsString> {
    let named = options.linker.clone().or_else(|| std::env::var_os("CC")).unwrap_or_default();
    if Path::new(&named).is_file() {
        return vec![named];
    }
    match os_text::decode(named).trim() {
        "" if target.is_host() => vec!["cc".into()],
        "" => vec![format!("{}-gcc", target.tool_prefix()).into()],
        text => text.split_whitespace().map(os_text::encode).collect(),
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
    pub fn new(options: &'a LinkChoices, target: &'a Target) -> Result<Linker<'a>, Failure> {
        let folder = tempfile::Builder::new().prefix("tllp").tempdir().map_err(unwritable)?;
        let runtime = runtime_archive(options, target, folder.path())?;
        Ok(Linker { command: command_line(options, target), runtime, folder, adviser: Adviser { options, target } })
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
        let ran = command.env("LC_ALL", "C").output().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Error(format!("cannot find {name}.\n{if_missing}")),
            _ => Failure::Error(format!("cannot run {name}: {error}.\n{}", self.adviser.after(&error.to_string()))),
        })?;
        if ran.status.success() {
            return Ok(ran.stdout);
        }
        let said = String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).into_owned();
        Err(Failure::Error(format!("{name} failed ({}):\n{said}{}", ran.status, self.adviser.after(&said))))
    }

    pub fn link(&self, object: &[u8], arguments: &[impl AsRef<OsStr>], output: &Path) -> Result<(), Failure> {
        let input = self.scratch("program.o");
        fs::write(&input, object).map_err(unwritable)?;
        let mut command = self.compiler();
        command.arg(input).arg(&self.runtime).arg("-o").arg(output);
        self.run_compiler(command.arg("-Wl,-z,noexecstack").args(arguments)).map(drop)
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
