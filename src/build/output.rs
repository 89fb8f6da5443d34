//! Where a build's result goes. A file appears whole or not at all, and never in place of a source.

use crate::Failure;
use crate::arguments::{Build, Emit};
use std::fs::{self, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tllp_frontend::SourceMap;

pub enum Output {
    Standard,
    /// The mode is before the umask.
    File {
        path: PathBuf,
        mode: u32,
    },
}

pub fn default_library_path(options: &Build) -> PathBuf {
    let mut name = std::ffi::OsString::from("lib");
    name.extend([options.program.input.files[0].file_stem().unwrap_or_default(), ".a".as_ref()]);
    name.into()
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

impl Output {
    pub fn of(options: &Build, sources: &SourceMap) -> Result<Output, Failure> {
        let mut stem = options.program.input.files[0].file_stem().unwrap_or_default().to_owned();
        let path = match (&options.output, options.emit) {
            (Some(path), _) => path.clone(),
            (None, None) if options.lib => default_library_path(options),
            (None, None) => stem.into(),
            (None, Some(Emit::Obj)) => {
                stem.push(".o");
                stem.into()
            }
            (None, Some(_)) => return Ok(Output::Standard),
        };
        if identity(&path)
            .is_some_and(|own| options.program.input.c.files.iter().any(|file| identity(file) == Some(own)))
        {
            let path = path.display();
            return Err(Failure::Error(format!("the output `{path}` would overwrite C code; name another with -o")));
        }
        Output::file(path, options.emit.is_none() && !options.lib, sources)
    }

    pub fn file(path: PathBuf, is_executable: bool, sources: &SourceMap) -> Result<Output, Failure> {
        let own = identity(&path).filter(|_| path.is_file());
        let problem = if own.is_some() && sources.files().iter().any(|source| identity(&source.path) == own) {
            "would overwrite a source file"
        } else if path.is_dir() {
            "is a directory"
        } else {
            return Ok(Output::File { path, mode: if is_executable { 0o777 } else { 0o666 } });
        };
        Err(Failure::Error(format!("the output `{}` {problem}; name another with -o", path.display())))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Output::Standard => match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Failure::Reported),
                written => written.map_err(|error| Failure::Error(format!("cannot write to standard output: {error}"))),
            },
            Output::File { path, mode } => replace(path, *mode, bytes)
                .map_err(|error| Failure::Error(format!("cannot write `{}`: {}", path.display(), error.kind()))),
        }
    }
}

fn replace(path: &Path, mode: u32, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe is written to, not replaced.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().prefix(".tllp").permissions(Permissions::from_mode(mode)).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Whether the file holds something other than what an earlier build wrote, which has the same first line.
pub fn is_written_by_hand(path: &Path, generated: &str) -> bool {
    let (mark, mut start) = (generated.lines().next().unwrap_or_default(), Vec::new());
    let read = std::fs::File::open(path).and_then(|file| file.take(mark.len() as u64).read_to_end(&mut start));
    read.is_ok_and(|length| length > 0) && start != mark.as_bytes()
}
