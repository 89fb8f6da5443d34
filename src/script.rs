//! Source files whose `#!` line starts `tllp run`.

use crate::arguments::LanguageName;
use clap::ValueEnum;
use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tllp_frontend::core::Language;
use tllp_frontend::os_text;

/// The kernel reads no more of the line.
const LONGEST_LINE: u64 = 256;

pub struct Script {
    /// The words of the line after `run`.
    pub words: Vec<String>,
    pub is_executable: bool,
}

impl Script {
    pub fn at(path: &Path) -> Option<Script> {
        // What is read from a pipe would be lost to the loader.
        let about = path.metadata().ok().filter(|about| about.is_file())?;
        let mut start = Vec::new();
        File::open(path).ok()?.take(LONGEST_LINE).read_to_end(&mut start).ok()?;
        let line = start.strip_prefix(b"#!")?.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
        let words = shlex::split(&os_text::decode(OsStr::from_bytes(line)))?;
        let names_tllp = |word: &str| word.rsplit('/').next().is_some_and(|name| name.contains("tllp"));
        let command = words.windows(2).position(|pair| names_tllp(&pair[0]) && pair[1] == "run")?;
        Some(Script { words: words[command + 2..].into(), is_executable: about.permissions().mode() & 0o111 != 0 })
    }

    /// The language of a script whose name does not tell it.
    pub fn language(&self) -> Language {
        let mut words = self.words.iter().flat_map(|word| word.splitn(2, '='));
        let named =
            words.find(|word| *word == "--lang").and_then(|_| LanguageName::from_str(words.next()?, false).ok());
        named.map_or(Language::Tllp, Language::from)
    }
}
