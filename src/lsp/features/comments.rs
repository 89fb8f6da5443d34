//! The comment that goes with a clause or a declaration.

use crate::comments;
use crate::lsp::workspace::File;
use tllp_frontend::Span;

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
    comments::ending(gap, file.language()).or_else(|| beside(file, sentence))
}

fn beside(file: &File, sentence: Span) -> Option<String> {
    let rest = file.text.content.get(sentence.end as usize..)?.lines().next()?.trim_start_matches(['.', ' ', '\t']);
    comments::in_line(rest, file.language()).filter(|_| !file.text.slice(sentence).contains('\n'))
}
