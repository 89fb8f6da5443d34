//! Links an object file with the runtime, through the system's C compiler.

use crate::Failure;
use crate::arguments::Build;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use tllp_codegen::Target;

static CARRIED_ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libtllp_runtime.a"));

const VERSION: &str = env!("CARGO_PKG_VERSION");

const ADVICE: &str = "Install a C compiler with the C library's development files (on Debian or Ubuntu: \
                      `apt-get install gcc libc6-dev`), or name one with --linker or the CC variable.\n\
                      `tllp run` needs no linker.";

/// A C compiler for the target, the runtime, and a scratch folder.
pub struct Linker {
    /// The program and its first arguments.
    command: Vec<OsString>,
    runtime: PathBuf,
    folder: TempDir,
    advice: String,
}

/// As in make, a value such as `ccache gcc` is split at spaces.
fn command_line(options: &Build, target: &Target) -> Vec<OsString> {
    let named = options.linker.clone().or_else(|| std::env::var_os("CC")).unwrap_or_default();
    match named.to_str().filter(|_| !Path::new(&named).is_file()) {
        Some(text) if text.trim().is_empty() && target.is_host() => vec!["cc".into()],
        Some(text) if text.trim().is_empty() => vec![format!("{}-gcc", target.tool_prefix()).into()],
        Some(text) => text.split_whitespace().map(OsString::from).collect(),
        None => vec![named],
    }
}

fn unwritable(error: io::Error) -> Failure {
    let folder = std::env::temp_dir();
    Failure::Error(format!("cannot write in `{}`: {}; set TMPDIR to another folder", folder.display(), error.kind()))
}

fn how_to_make_runtime(target: &Target) -> String {
    format!(
        "Make one in the source of tllp {VERSION}, with\n  cargo rustc -p tllp-runtime --profile archive --crate-type \
         staticlib --target {}",
        target.rust_name()
    )
}

fn runtime_archive(options: &Build, target: &Target, folder: &Path) -> Result<PathBuf, Failure> {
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
    found.ok_or_else(|| Failure::Error(format!("there is no runtime archive at `{}`", path.display())))
}

impl Linker {
    pub fn new(options: &Build, target: &Target) -> Result<Linker, Failure> {
        let folder = tempfile::Builder::new().prefix("tllp").tempdir().map_err(unwritable)?;
        let mut advice = match target.is_host() {
            true => ADVICE.to_owned(),
            false => format!("Name a C compiler for {} with --linker.", target.rust_name()),
        };
        if options.runtime.is_some() {
            advice += &format!("\nThe runtime archive must be for this target. {}", how_to_make_runtime(target));
        }
        if options.link_statically {
            advice += "\n--static needs the static C library, libc.a (on Fedora: `dnf install glibc-static`).";
        }
        let runtime = runtime_archive(options, target, folder.path())?;
        Ok(Linker { command: command_line(options, target), runtime, folder, advice })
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
        let path = self.run("the linker", self.compiler().arg(format!("-print-prog-name={name}")))?;
        Ok(Command::new(Some(path.trim()).filter(|path| !path.is_empty()).unwrap_or(name)))
    }

    /// Gives what the command prints.
    pub fn run(&self, role: &str, command: &mut Command) -> Result<String, Failure> {
        let (name, advice) = (format!("{role} `{}`", command.get_program().display()), &self.advice);
        let ran = command.output().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Error(format!("cannot find {name}.\n{advice}")),
            _ => Failure::Error(format!("cannot run {name}: {error}.\n{advice}")),
        })?;
        let [printed, said] = [ran.stdout, ran.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        match ran.status.success() {
            true => Ok(printed),
            false => Err(Failure::Error(format!("{name} failed ({}):\n{printed}{said}{advice}", ran.status))),
        }
    }

    pub fn link(&self, object: &[u8], arguments: &[impl AsRef<OsStr>], output: &Path) -> Result<(), Failure> {
        let input = self.scratch("program.o");
        fs::write(&input, object).map_err(unwritable)?;
        let mut command = self.compiler();
        command.arg(input).arg(&self.runtime).arg("-o").arg(output);
        self.run("the linker", command.arg("-Wl,--gc-sections,-S,-z,noexecstack").args(arguments)).map(drop)
    }

    pub fn product(&self, what: &str, path: &Path) -> Result<Vec<u8>, Failure> {
        let name = self.command[0].display();
        fs::read(path).map_err(|_| Failure::Error(format!("the linker `{name}` made no {what}.\n{}", self.advice)))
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

    pub fn executable(&self, object: &[u8], options: &Build) -> Result<Vec<u8>, Failure> {
        // With its unwinder inside, an executable needs the C library alone.
        let mut arguments = vec![if options.link_statically { "-static" } else { "-static-libgcc" }];
        // At a fixed address, it has no relocations to carry and to apply at each start.
        arguments.push("-no-pie");
        arguments.extend(options.strip.then_some("-Wl,-s"));
        arguments.extend(["-Wl,--as-needed", "-lpthread", "-ldl", "-lm"]);
        let output = self.scratch("program");
        // Not every linker takes the script, and the executable is only larger without it.
        if !options.strip || self.link_without_unwind_tables(object, &arguments, &output).is_err() {
            self.link(object, &arguments, &output)?;
        }
        self.product("executable", &output)
    }
}
