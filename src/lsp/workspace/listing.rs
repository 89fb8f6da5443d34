//! Finding the source files under some folders, with a bound on the work.

use super::file::Stamp;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use tllp_frontend::core::Language;
use tllp_frontend::test_units;

const MOST_ENTRIES: usize = 20_000;
const MOST_BYTES: u64 = 32 << 20;
/// A larger file is known only once it is opened or loaded.
const MOST_BYTES_IN_FILE: u64 = 4 << 20;
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];

pub fn named_language(path: &Path) -> Option<Language> {
    Language::from_extension(path.extension()?.to_str()?)
}

pub fn source_extensions() -> impl Iterator<Item = &'static str> {
    Language::ALL.into_iter().flat_map(Language::extensions).copied().chain([test_units::EXTENSION])
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| source_extensions().any(|own| extension.eq_ignore_ascii_case(own)))
}

/// Those directly in the `near` folders, and then all under the `whole` ones, the shallowest first. Links are not followed.
pub fn source_files(near: Vec<PathBuf>, whole: &[PathBuf]) -> Vec<PathBuf> {
    let mut pending = VecDeque::from_iter(near.into_iter().map(|folder| (folder, false)));
    pending.extend(whole.iter().map(|folder| (folder.clone(), true)));
    let (mut found, mut entries, mut bytes) = (Vec::new(), 0, 0);
    while let Some((folder, descends)) = pending.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            entries += 1;
            if entries > MOST_ENTRIES || bytes > MOST_BYTES {
                return found;
            }
            let (name, path, Ok(kind)) = (entry.file_name(), entry.path(), entry.file_type()) else { continue };
            if name.as_encoded_bytes().starts_with(b".") || SKIPPED_FOLDERS.iter().any(|skipped| name == *skipped) {
                continue;
            }
            if kind.is_dir() && descends {
                pending.push_back((path, true));
            } else if kind.is_file()
                && is_source(&path)
                && let Some(stamp) = Stamp::of(&path).filter(|stamp| stamp.bytes <= MOST_BYTES_IN_FILE)
            {
                bytes += stamp.bytes;
                found.push(path);
            }
        }
    }
    found
}
