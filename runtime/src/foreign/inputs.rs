//! The C code that a command line names, as a C compiler takes it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use tllp_frontend::os_text;

pub const WHERE_TO_NAME_FUNCTIONS: &str =
    "Name the .c, .o, .a or .so file that has it beside the sources, or its library with -l.";

#[derive(Clone, Default)]
pub struct CInputs {
    pub files: Vec<PathBuf>,
    pub libraries: Vec<OsString>,
    pub folders: Vec<PathBuf>,
}

/// As in make, a command such as `ccache gcc` is split at spaces.
pub fn command_words(named: OsString) -> Vec<OsString> {
    if Path::new(&named).is_file() {
        return vec![named];
    }
    os_text::decode(named).split_whitespace().map(os_text::encode).collect()
}

fn joined(option: &str, value: impl AsRef<OsStr>) -> OsString {
    [option.as_ref(), value.as_ref()].join(OsStr::new(""))
}

impl CInputs {
    pub fn is_source(file: &Path) -> bool {
        file.extension().is_some_and(|extension| extension == "c")
    }

    /// `libz.so`, or `libz.so.1.3`.
    pub fn is_shared(file: &Path) -> bool {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').ends_with(".so")
    }

    pub fn takes(file: &Path) -> bool {
        CInputs::is_shared(file)
            || file.extension().is_some_and(|own| ["c", "o", "a"].iter().any(|known| own == *known))
    }

    /// No compiler can take it for an option.
    pub fn argument(file: &Path) -> OsString {
        if file.as_os_str().as_encoded_bytes().starts_with(b"-") { Path::new(".").join(file) } else { file.into() }
            .into()
    }

    pub fn check(&self) -> Result<(), String> {
        let is_namesake = |one: &PathBuf, other: &PathBuf| {
            one.file_name() == other.file_name() && one.canonicalize().ok() != other.canonicalize().ok()
        };
        for (position, file) in self.shared().enumerate() {
            if let Some(earlier) = self.shared().take(position).find(|earlier| is_namesake(earlier, file)) {
                let (earlier, file) = (earlier.display(), file.display());
                return Err(format!(
                    "the system cannot tell `{earlier}` from `{file}`; give them different file names"
                ));
            }
        }
        self.files.iter().try_for_each(|file| match std::fs::File::open(file) {
            Ok(_) => Ok(()),
            Err(error) => Err(format!("cannot read `{}`: {}", file.display(), tllp_builtins::io::reason(&error))),
        })
    }

    pub fn compiler_flags() -> Vec<OsString> {
        let own = os_text::decode(std::env::var_os("CFLAGS").unwrap_or_default());
        ["-O2", "-fPIC"].into_iter().chain(own.split_whitespace()).map(os_text::encode).collect()
    }

    /// Those for the shared objects and the libraries.
    pub fn library_arguments(&self) -> Vec<OsString> {
        let shared = self.shared().map(|file| joined("-l:", file.file_name().unwrap_or_default()));
        let named = self.libraries.iter().map(|name| joined("-l", name));
        self.library_folders().map(|folder| joined("-L", folder)).chain(shared).chain(named).collect()
    }

    /// They make the result look for its shared objects beside itself, and then where they are now.
    pub fn run_path_arguments(&self) -> Vec<OsString> {
        let mut folders = Vec::from_iter(self.library_folders().filter_map(|folder| folder.canonicalize().ok()));
        if !folders.is_empty() {
            folders.insert(0, "$ORIGIN".into());
        }
        folders.iter().flat_map(|folder| ["-Xlinker".into(), joined("-rpath=", folder)]).collect()
    }

    pub fn shared(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().filter(|file| CInputs::is_shared(file))
    }

    /// The files whose code becomes part of the result, with the archives after all that may need them.
    pub fn unshared(&self) -> Vec<&PathBuf> {
        let mut files = Vec::from_iter(self.files.iter().filter(|file| !CInputs::is_shared(file)));
        files.sort_by_key(|file| file.extension().is_some_and(|extension| extension == "a"));
        files
    }

    fn library_folders(&self) -> impl Iterator<Item = PathBuf> {
        let beside = self.shared().map(|file| Path::new(".").join(file.parent().unwrap_or(Path::new(""))));
        beside.chain(self.folders.iter().cloned())
    }
}
