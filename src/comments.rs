//! The text of a comment that describes a clause or a form.

use tllp_frontend::core::Language;

/// A longer one is most likely code that has been put aside.
const MOST_LINES: usize = 60;

fn marks(language: Language) -> (char, [&'static str; 2]) {
    if language == Language::Tao { (';', ["#|", "|#"]) } else { ('%', ["/*", "*/"]) }
}

/// The comment with which the text before a clause ends.
pub fn ending(before: &str, language: Language) -> Option<String> {
    let (mark, block) = marks(language);
    tidied(above(before, mark, block)?)
}

/// The comment that the rest of a line is.
pub fn in_line(rest: &str, language: Language) -> Option<String> {
    let (mark, _) = marks(language);
    tidied(vec![unmarked(rest, mark)]).filter(|_| rest.starts_with(mark))
}

fn tidied(mut lines: Vec<&str>) -> Option<String> {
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

fn unmarked(line: &str, mark: char) -> &str {
    let text = line.trim_start_matches(mark);
    text.strip_prefix('!').unwrap_or(text)
}
