//! Source files on disk, and the language that each is in.

use crate::script::Script;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use tllp_frontend::core::Language;
use tllp_frontend::test_units::is_test_file;

/// The loader refuses a larger file, so a device that never ends need not be read further.
const MAX_BYTES_READ: u64 = tllp_frontend::MAX_FILE_BYTES as u64 + 1;

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_BYTES_READ) as usize);
    file.take(MAX_BYTES_READ).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// One name for all the paths that lead to a file, or `None` if there is no file there.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().filter(|canonical| !canonical.is_dir())
}

/// The language that the file's extension stands for, or else its `#!` line. The error is a message for the user.
pub fn language_of(path: &Path) -> Result<Language, String> {
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or("");
    let file = path.display();
    let named = Language::from_extension(extension).or(is_test_file(path).then_some(Language::Prolog));
    named.or_else(|| Some(Script::at(path)?.language())).ok_or_else(|| match path.is_dir() {
        true => format!("`{file}` is a directory; name the source files in it"),
        false => format!(
            "cannot tell the language of `{file}`: end its name in .tllp or .llp for TLLP, in .pl, .pro or .prolog \
             for Prolog, in .tokio for Tokio, or in .tao for TAO, or give --lang"
        ),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extension_picks_the_language() {
        assert_eq!(language_of(Path::new("a b/ż.llp")), Ok(Language::Tllp));
        assert_eq!(language_of(Path::new("OLD.PRO")), Ok(Language::Prolog));
        assert!(language_of(Path::new("notes.txt")).unwrap_err().contains("--lang"));
    }

    #[test]
    fn only_files_have_a_canonical_path() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.pl");
        assert_eq!((canonical(&file), canonical(folder.path())), (None, None));
        std::fs::write(&file, "a.").unwrap();
        assert_eq!(canonical(&folder.path().join("./a.pl")), Some(file.canonicalize().unwrap()));
        assert_eq!(read(&file).unwrap(), b"a.");
    }
}
