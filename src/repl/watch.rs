//! Tells which of a program's files have changed.

use crate::sources;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use tllp_frontend::SourceMap;
use tllp_frontend::decode::decode_source;

/// A file may be written again within one step of its file system's clock, which is at most this.
const CLOCK_STEP: Duration = Duration::from_secs(2);

/// The text that each file had when it was loaded, if it had any.
#[derive(Clone, Default)]
pub struct Watch(BTreeMap<PathBuf, Version>);

#[derive(Clone, Default)]
struct Version {
    text: Option<Arc<str>>,
    /// A time of modification that is known to stand for this text, so that the file need not be read.
    modified: Option<SystemTime>,
}

impl Watch {
    /// `requested` names the files that may be missing from the sources, since they could not be read.
    pub fn of<'a>(sources: &SourceMap, requested: impl Iterator<Item = &'a Path>) -> Watch {
        let unread = requested.map(|path| (path.to_owned(), Version::default()));
        let read = sources
            .files()
            .iter()
            .map(|file| (file.path.clone(), Version { text: Some(file.text.clone()), modified: None }));
        Watch(unread.chain(read).collect())
    }

    pub fn changed(&mut self) -> impl Iterator<Item = &Path> {
        self.0.iter_mut().filter_map(|(path, version)| version.differs_from(path).then_some(path.as_path()))
    }
}

impl Version {
    /// A file that is gone, or is a pipe, has no newer text to offer.
    fn differs_from(&mut self, path: &Path) -> bool {
        let Some(about) = path.metadata().ok().filter(|about| about.is_file()) else { return false };
        let settled = about.modified().ok().filter(|time| time.elapsed().is_ok_and(|age| age > CLOCK_STEP));
        if settled.is_some() && std::mem::replace(&mut self.modified, settled) == settled {
            return false;
        }
        let Ok(bytes) = sources::read(path) else { return false };
        let text: Arc<str> = decode_source(&bytes).map_or_else(|error| error.text.into(), Arc::from);
        self.text.as_ref() != Some(&text)
    }
}
