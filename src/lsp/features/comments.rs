//! The comment that goes with a clause or a declaration.

use crate::lsp::workspace::File;
use tllp_frontend::Span;
use tllp_frontend::core::Language;

/// A longer one is most likely code that has been put aside.
const MOST_LINES: usize = 60;

/// The comment above the sentence that holds this place, or else the one at the end of the place's line.
pub fn comment_for(file: &File, place: Span) -> Option<String> {
    let outline = file.outline();
    let sentence = outline.sentence_from(place.start)?;
    let previous = sentence.start.checked_sub(1).and_then(|before| outline.sentence_from(before));
    let mut gap = file.text.slice(Span { start: previous.map_or(0, |own| own.end), end: sentence.start, ..sentence });
    if previous.is_some() {
        // The rest of its last line belongs to the sentence before.
        gap = gap.split_once('\n').map_or("", |(_, rest)| rest);
    }
    let (mark, block) = if file.language() == Language::Tao { (';', ["#|", "|#"]) } else { ('%', ["/*", "*/"]) };
    let mut lines = above(gap, mark, block).or_else(|| Some(vec![beside(file, sentence, mark)?]))?;
    lines.retain(|line| line.is_empty() || line.contains(char::is_alphanumeric));
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = lines.iter().filter(|line| !line.is_empty()).map(indent).min()?;
    let kept = lines.iter().take(MOST_LINES).map(|line| line.get(margin..).unwrap_or_default());
    Some(Vec::from_iter(kept).join("\n").trim_matches('\n').to_owned())
}

/// Only a structured comment, which starts with `%!`, `%%` or `/**`, may stand apart from its clause.
fn above<'a>(gap: &'a str, mark: char, [open, close]: [&str; 2]) -> Option<Vec<&'a str>> {
    let text = gap.trim_end();
    let is_apart = gap[text.len()..].matches('\n').count() > 1;
    if let Some((_, inside)) = text.strip_suffix(close).and_then(|text| text.rsplit_once(open)) {
        let lines = inside.lines().map(|line| line.trim_start().strip_prefix('*').unwrap_or(line).trim_end());
        return (!is_apart || inside.starts_with('*')).then(|| lines.collect());
    }
    let is_comment = |line: &&str| line.starts_with(mark) && !line.starts_with("%!/");
    let mut lines = Vec::from_iter(text.lines().rev().map(str::trim).take_while(is_comment));
    lines.reverse();
    let first = lines.first()?;
    let is_structured = first.starts_with("%!") || first.starts_with("%% ");
    (!is_apart || is_structured).then(|| lines.iter().map(|line| unmarked(line, mark)).collect())
}

fn beside(file: &File, sentence: Span, mark: char) -> Option<&str> {
    let rest = file.text.content.get(sentence.end as usize..)?.lines().next()?.trim_start_matches(['.', ' ', '\t']);
    let is_one_line = !file.text.slice(sentence).contains('\n');
    (is_one_line && rest.starts_with(mark)).then(|| unmarked(rest, mark))
}

fn unmarked(line: &str, mark: char) -> &str {
    let text = line.trim_start_matches(mark);
    text.strip_prefix('!').unwrap_or(text)
}
