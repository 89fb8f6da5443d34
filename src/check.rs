//! `tllp check`.

use crate::arguments::{Check, MessageFormat};
use crate::{Failure, complain, lints, load, output};
use serde_json::{Value, json};
use tllp_frontend::{Diagnostic, Loaded, Request, SourceMap, Span, os_text};

pub fn check(options: &Check) -> Result<(), Failure> {
    let files = load::with_languages(&options.input.files, options.input.lang)?;
    let dialect = options.input.dialect.into();
    let mut loaded = load::read(Request { files, dialect, is_plain: true, ..Request::default() });
    add_lints(&mut loaded);
    let has_errors = loaded.has_errors();
    let is_denied = options.deny_warnings && !has_errors && !loaded.diagnostics.is_empty();
    match options.message_format {
        MessageFormat::Human => {
            complain(&load::rendered(&loaded.diagnostics, &loaded.sources));
            if is_denied {
                return Err(Failure::Error("there are warnings, and --deny-warnings was given".into()));
            }
        }
        MessageFormat::Json => {
            let lines = loaded.diagnostics.iter().map(|found| format!("{}\n", as_json(found, &loaded.sources)));
            output(lines.collect::<String>().as_bytes())?;
        }
    }
    if has_errors || is_denied { Err(Failure::Reported) } else { Ok(()) }
}

/// Adds the warnings that a build does not look for.
pub fn add_lints(loaded: &mut Loaded) {
    // In a program with errors, the clause that consumes a resource may be among those that were lost.
    if !loaded.has_errors() {
        loaded.report(lints::resource_warnings(&loaded.program, tllp_runtime::library::parsed()));
        loaded.report(loaded.tokio.iter().flat_map(|tokio| tokio.warnings(tllp_runtime::library::parsed())).collect());
    }
}

fn as_json(diagnostic: &Diagnostic, sources: &SourceMap) -> Value {
    let related = diagnostic.labels.iter().skip(1).map(|(span, remark)| placed(remark, *span, sources));
    let mut object = placed(&diagnostic.message, diagnostic.span().unwrap_or_default(), sources);
    object["severity"] = json!(if diagnostic.is_error() { "error" } else { "warning" });
    object["hint"] = json!(diagnostic.hint);
    object["related"] = related.collect();
    object
}

/// The fields of the place are null if the span is nowhere.
fn placed(message: &str, span: Span, sources: &SourceMap) -> Value {
    let start = sources.location(span);
    let end = sources.location(Span { start: span.end, ..span }).or(start);
    json!({
        "message": message,
        "file": start.map(|start| os_text::decode(start.path)),
        "line": start.map(|start| start.line),
        "column": start.map(|start| start.column),
        "end_line": end.map(|end| end.line),
        "end_column": end.map(|end| end.column),
    })
}
