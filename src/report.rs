//! Diagnostics as text for a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::ops::Range;
use tllp_frontend::syntax::chars::is_invisible;
use tllp_frontend::{Diagnostic, Severity, SourceMap, Span};

/// Past this many of one severity, the rest are only counted.
const MAX_SHOWN: usize = 200;
/// How many characters of a line are shown on each side of the start of a span.
const CONTEXT_CHARACTERS: usize = 100;
const MAX_MESSAGE_CHARACTERS: usize = 500;

/// Each diagnostic with its place, source line and hint, followed by an empty line.
pub fn render(diagnostics: &[Diagnostic], sources: &SourceMap, colour: bool) -> String {
    // Lines are shortened here, so the renderer has no need to.
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(10 * CONTEXT_CHARACTERS);
    let (mut errors, mut warnings) = (0, 0);
    let mut text = String::new();
    for diagnostic in diagnostics {
        let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
        *count += 1;
        if *count <= MAX_SHOWN {
            text += &renderer.render(&[group(diagnostic, sources)]);
            text += "\n\n";
        }
    }
    for (count, kind) in [(errors, "errors"), (warnings, "warnings")] {
        if count > MAX_SHOWN {
            text += &format!("Only the first {MAX_SHOWN} of {count} {kind} are shown.\n");
        }
    }
    text
}

fn group<'a>(diagnostic: &'a Diagnostic, sources: &'a SourceMap) -> Group<'a> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    for (index, (span, remark)) in diagnostic.labels.iter().enumerate() {
        let (Some(location), Some(excerpt)) = (sources.location(*span), Excerpt::of(*span, sources)) else { continue };
        let path = printable(&location.path.display().to_string());
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let annotation = kind.span(excerpt.marked).label((!remark.is_empty()).then_some(remark.as_str()));
        let snippet = Snippet::source(excerpt.text).line_start(location.line as usize).annotation(annotation);
        // The renderer would count the column within the excerpt.
        group = if excerpt.starts_line {
            group.element(snippet.path(path))
        } else {
            let origin = Origin::path(path).line(location.line as usize).char_column(location.column as usize);
            group.element(origin).element(snippet)
        };
    }
    group.elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(printable(hint))))
}

/// The part of a line around the start of a span, safe to print.
struct Excerpt {
    text: String,
    marked: Range<usize>,
    starts_line: bool,
}

impl Excerpt {
    fn of(span: Span, sources: &SourceMap) -> Option<Excerpt> {
        let file = sources.file(span)?;
        let line = file.line_range(file.line_at(span.start));
        let before = file.text.get(line.start..span.start as usize)?;
        let after = file.text.get(span.start as usize..line.end)?;
        let cut = before.char_indices().rev().take(CONTEXT_CHARACTERS).last().map_or(0, |(at, _)| at);
        let mut text = String::from(if cut > 0 { "..." } else { "" });
        text.extend(before[cut..].chars().map(visible));
        let mut marked = text.len()..text.len();
        let mut rest = after.char_indices();
        for (at, c) in rest.by_ref().take(CONTEXT_CHARACTERS) {
            text.push(visible(c));
            if at < span.end.saturating_sub(span.start) as usize {
                marked.end = text.len();
            }
        }
        if rest.next().is_some() {
            text.push_str("...");
        }
        Some(Excerpt { text, marked, starts_line: cut == 0 })
    }
}

/// Source text must not steer the terminal, and a character of no width could not be pointed at.
fn visible(c: char) -> char {
    if c != '\t' && is_invisible(c) { char::REPLACEMENT_CHARACTER } else { c }
}

/// `file:line`, unless the span is nowhere.
pub fn file_and_line(sources: &SourceMap, span: Span) -> Option<String> {
    Some(format!("{}:{}", printable(&sources.file(span)?.path.display().to_string()), sources.line(span)))
}

pub fn printable(message: &str) -> String {
    let mut characters = message.chars().map(|c| if c == '\n' { ' ' } else { visible(c) });
    let mut text: String = characters.by_ref().take(MAX_MESSAGE_CHARACTERS).collect();
    if characters.next().is_some() {
        text.push_str("...");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(text: &str, start: usize, end: usize) -> String {
        let mut sources = SourceMap::default();
        let span = Span { file: sources.add("a.pl".into(), text.into()), start: start as u32, end: end as u32 };
        render(&[Diagnostic::error(span, "wrong").hint("mend it")], &sources, false)
    }

    #[test]
    fn shows_place_line_and_hint() {
        let expected = "error: wrong\n --> a.pl:2:6\n  |\n2 | ż :- foo(\n  |      ^^^^\n  |\n  = help: mend it\n\n";
        assert_eq!(rendered("a.\nż :- foo(\n1).\n", 9, 16), expected);
    }

    #[test]
    fn a_long_line_is_shortened_and_keeps_its_column() {
        let text = rendered(&format!("{0}X{0}", "é".repeat(100_000)), 200_000, 200_001);
        assert!(text.contains("a.pl:1:100001") && text.contains("éXé") && text.len() < 1000, "{text}");
    }

    #[test]
    fn any_span_of_awkward_text_is_safe() {
        let text = "\t\x1b[2J漢\u{202e}e\u{301}\n\n\0x";
        for start in 0..text.len() + 2 {
            for end in 0..text.len() + 2 {
                let shown = rendered(text, start, end);
                assert!(shown.contains("mend it") && !shown.contains(['\x1b', '\u{202e}', '\0']), "{shown}");
            }
        }
    }

    #[test]
    fn a_flood_of_warnings_hides_no_error() {
        let mut diagnostics = vec![Diagnostic::warning(Span::default(), "dull"); 1000];
        diagnostics.push(Diagnostic::error(Span::default(), "wrong"));
        let text = render(&diagnostics, &SourceMap::default(), false);
        assert!(text.ends_with("error: wrong\n\nOnly the first 200 of 1000 warnings are shown.\n"), "{text}");
    }
}
