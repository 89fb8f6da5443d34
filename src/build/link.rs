//! Links an object file with the runtime, through the system's C compiler.

use crate::Failure;
use crate::arguments::Build;
use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;

static CARRIED_ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libtllp_runtime.a"));

const ADVICE: &str = "Install a C compiler with the C library's development files (on Debian or Ubuntu: \
                      `apt-get install gcc libc6-dev`), or name one with --linker or the CC variable.\n\
                      `tllp run` needs no linker.";

/// The linker's program and first arguments. As in make, a value such as `ccache gcc` is split at spaces.
fn linker(options: &Build) -> Vec<OsString> {
    let named = options.linker.clone().or_else(|| std::env::var_os("CC")).unwrap_or_default();
    match named.to_str().filter(|_| !Path::new(&named).is_file()) {
        Some(text) if text.trim().is_empty() => vec!["cc".into()],
        Some(text) => text.split_whitespace().map(OsString::from).collect(),
        None => vec![named],
    }
}

fn runtime_archive(options: &Build, folder: &Path) -> std::io::Result<PathBuf> {
    if let Some(path) = options.runtime.clone().or(option_env!("TLLP_OUTSIDE_ARCHIVE").map(PathBuf::from)) {
        return std::path::absolute(path);
    }
    let path = folder.join("libtllp_runtime.a");
    fs::write(&path, CARRIED_ARCHIVE).map(|()| path)
}

pub fn executable(object: &[u8], options: &Build) -> Result<Vec<u8>, Failure> {
    let unwritable = |error: std::io::Error| {
        let folder = std::env::temp_dir();
        Failure::Error(format!(
            "cannot write in `{}`: {}; set TMPDIR to another folder",
            folder.display(),
            error.kind()
        ))
    };
    let folder = tempfile::Builder::new().prefix("tllp").tempdir().map_err(unwritable)?;
    let (input, output) = (folder.path().join("program.o"), folder.path().join("program"));
    fs::write(&input, object).map_err(unwritable)?;
    let archive = runtime_archive(options, folder.path()).map_err(unwritable)?;
    if !archive.is_file() {
        return Err(Failure::Error(format!("there is no runtime archive at `{}`", archive.display())));
    }

    let linker = linker(options);
    let name = linker[0].display();
    let mut command = Command::new(&linker[0]);
    command.args(&linker[1..]).arg(input).arg(archive).arg("-o").arg(&output);
    command.args(["-Wl,--gc-sections,--as-needed,-S,-z,noexecstack", "-lpthread", "-ldl", "-lm"]);
    let linked = command.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Failure::Error(format!("cannot find the linker `{name}`.\n{ADVICE}")),
        _ => Failure::Error(format!("cannot run the linker `{name}`: {error}.\n{ADVICE}")),
    })?;
    if !linked.status.success() {
        let said = String::from_utf8_lossy(&[linked.stdout, linked.stderr].concat()).into_owned();
        return Err(Failure::Error(format!("the linker `{name}` failed ({}):\n{said}{ADVICE}", linked.status)));
    }
    fs::read(output).map_err(|_| Failure::Error(format!("the linker `{name}` made no executable.\n{ADVICE}")))
}
