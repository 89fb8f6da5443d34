//! The diagnostics of `tllp check`, as an editor takes them.

use crate::check::add_lints;
use crate::load::eventual_path;
use crate::lsp::text::Text;
use crate::lsp::uri::uri_of;
use gen_lsp_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Range};
use std::collections::BTreeMap;
use tllp_frontend::{Diagnostic, Loaded, Severity, Span, os_text};
use tllp_runtime::building::Refusal;

/// An editor grows slow with more, and errors come first.
const MOST_IN_FILE: usize = 1000;

pub fn diagnostic(range: Range, severity: DiagnosticSeverity, message: String) -> lsp::Diagnostic {
    let (severity, source) = (Some(severity), Some("tllp".into()));
    lsp::Diagnostic { range, severity, source, message: message.into(), ..Default::default() }
}

/// Every file that was read has an entry. An error without a place goes to the top of the `first` file.
pub fn by_file(loaded: &mut Loaded, first: &str) -> BTreeMap<String, Vec<lsp::Diagnostic>> {
    add_lints(loaded);
    soften_refusals(&mut loaded.diagnostics);
    // The one warning without a place is that nothing runs, which is no fault of a file that is being written.
    loaded.diagnostics.retain(|found| found.is_error() || found.span().is_some());
    loaded.diagnostics.sort_by_key(|found| !found.is_error());
    let files = loaded.sources.files().iter().map(|file| (eventual_path(&file.path), Text::new(file.text.clone())));
    let files = Vec::from_iter(files);
    let place =
        |span: Span| files.get((span.file as usize).checked_sub(1)?).map(|(path, text)| (path, text.range(span)));
    let mut all = BTreeMap::from_iter(files.iter().map(|(path, _)| (os_text::decode(path), Vec::new())));
    for found in &loaded.diagnostics {
        let placed = found.span().and_then(place).map(|(path, range)| (os_text::decode(path), range));
        let (path, range) = placed.unwrap_or_else(|| (first.to_owned(), Range::default()));
        let related = found.labels.iter().skip(1).filter_map(|(span, remark)| {
            let (path, range) = place(*span)?;
            Some(DiagnosticRelatedInformation {
                location: Location { uri: uri_of(path), range },
                message: remark.clone(),
            })
        });
        let severity = if found.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
        let hint = found.hint.as_ref().map_or(String::new(), |hint| format!("\nhelp: {hint}"));
        let own = all.entry(path).or_default();
        if own.len() < MOST_IN_FILE {
            let related_information = Some(Vec::from_iter(related)).filter(|related| !related.is_empty());
            own.push(lsp::Diagnostic {
                related_information,
                ..diagnostic(range, severity, found.message.clone() + &hint)
            });
        }
    }
    all
}

/// A hook that only the editor has stopped is no error of the program's. One warning tells of it, and none tells of what
/// the hook would have defined.
fn soften_refusals(diagnostics: &mut Vec<Diagnostic>) {
    let is_refusal = |found: &Diagnostic| Refusal::ALL.iter().any(|refusal| found.message.ends_with(refusal.reason()));
    let Some(first) = diagnostics.iter().find(|found| is_refusal(found)).cloned() else { return };
    diagnostics.retain(|found| !is_refusal(found) && !found.message.ends_with("not defined"));
    let message = first.message.replacen("raised an error", "did not finish", 1);
    let hint = "only the editor stops it, so these diagnostics may be incomplete; `tllp check` lets it run";
    diagnostics.insert(0, Diagnostic { severity: Severity::Warning, message, ..first }.hint(hint));
}
