//! Text for an editor to show, in Markdown if it can.

use gen_lsp_types::{MarkupContent, MarkupKind};

pub struct Markup {
    is_markdown: bool,
    blocks: Vec<String>,
}

impl Markup {
    pub fn new(is_markdown: bool) -> Markup {
        Markup { is_markdown, blocks: Vec::new() }
    }

    /// Any text, shown as it is. All that a user has written goes here.
    pub fn code(&mut self, language: &str, text: &str) {
        let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let (fence, text) = ("`".repeat(longest_run.max(2) + 1), text.trim_end());
        self.blocks.push(if self.is_markdown { format!("{fence}{language}\n{text}\n{fence}") } else { text.into() });
    }

    /// The system's own words, in which back quotes hold code.
    pub fn prose(&mut self, text: &str) {
        let (mut escaped, mut is_code) = (String::new(), false);
        for c in text.chars() {
            is_code ^= c == '`';
            escaped.extend((self.is_markdown && !is_code && "\\*_~<[&#".contains(c)).then_some('\\'));
            escaped.push(c);
        }
        self.blocks.push(escaped);
    }

    /// Nothing if it is empty.
    pub fn finish(self) -> Option<MarkupContent> {
        let kind = if self.is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        (!self.blocks.is_empty()).then(|| MarkupContent { kind, value: self.blocks.join("\n\n") })
    }
}
