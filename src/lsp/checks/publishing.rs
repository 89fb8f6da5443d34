//! Telling the client of the diagnostics that have changed.

use crate::lsp::transport::notify;
use crate::lsp::uri::path_of;
use crate::lsp::workspace::Files;
use gen_lsp_types::{Diagnostic, PublishDiagnosticsNotification, PublishDiagnosticsParams};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

type ByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

#[derive(Default)]
pub struct Publisher {
    /// What the client has of each file.
    shown: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Publisher {
    /// Takes each program's open files, its diagnostics, and whether those are current. An open file gets those of its own
    /// program, and a closed one those of the first that has any for it.
    pub fn show<'a>(&mut self, programs: impl Iterator<Item = (&'a [PathBuf], &'a ByFile, bool)>, files: &Files) {
        // A file whose check has yet to end keeps what it has.
        let mut wanted = BTreeMap::<&PathBuf, Option<&[Diagnostic]>>::new();
        for (parts, diagnostics, is_current) in programs {
            for part in parts {
                wanted.insert(part, is_current.then(|| diagnostics.get(part).map_or(&[][..], Vec::as_slice)));
            }
            for (path, found) in
                diagnostics.iter().filter(|(path, own)| !own.is_empty() && files.version(path).is_none())
            {
                wanted.entry(path).or_insert(is_current.then_some(found));
            }
        }
        for (_, old) in self.shown.extract_if(.., |path, _| !wanted.contains_key(path)) {
            if !old.diagnostics.is_empty() {
                publish(PublishDiagnosticsParams { uri: old.uri, version: None, diagnostics: Vec::new() });
            }
        }
        for (path, found) in wanted {
            let Some(mut diagnostics) = found.map(<[_]>::to_vec) else { continue };
            for related in diagnostics.iter_mut().flat_map(|found| &mut found.related_information).flatten() {
                related.location.uri = files.uri(&path_of(&related.location.uri));
            }
            let new = PublishDiagnosticsParams { uri: files.uri(path), version: files.version(path), diagnostics };
            if self.shown.get(path) != Some(&new) {
                publish(new.clone());
                self.shown.insert(path.clone(), new);
            }
        }
    }

    /// A client may have dropped what it had of a file that it opens again.
    pub fn forget_version(&mut self, path: &Path) {
        if let Some(shown) = self.shown.get_mut(path) {
            shown.version = None;
        }
    }
}

fn publish(params: PublishDiagnosticsParams) {
    notify::<PublishDiagnosticsNotification>(params);
}
