//! The names that may stand at the cursor.

use super::comments::comment_for;
use super::cursor::{Cursor, label};
use super::markup::Markup;
use super::system;
use crate::lsp::outline::{ANY_ARITY, Definition, Kind, Role};
use crate::lsp::settings::Settings;
use crate::lsp::workspace::Member;
use gen_lsp_types::{
    CompletionItem, CompletionItemKind as ItemKind, CompletionList, InsertTextFormat, Range, TextEdit,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_dynamic::reference;
use tllp_frontend::core::{Language, PredKey, library_names};
use tllp_frontend::syntax::chars::{is_alphanumeric, is_atom_start, is_variable_start, spell_atom};
use tllp_frontend::syntax::{Token, TokenKind};
use tllp_frontend::{Atom, Span, atom, tao};

/// With more, the client asks again as the name grows.
const MOST_ITEMS: usize = 300;

struct Offer<'a> {
    cursor: &'a Cursor,
    settings: &'a Settings,
    /// The part of the name that stands before the cursor, and its place.
    typed: &'a str,
    range: Range,
    /// No arguments follow yet, and the client can fill some in.
    adds_arguments: bool,
    items: Vec<CompletionItem>,
}

pub fn complete(cursor: &Cursor, settings: &Settings) -> CompletionList {
    let file = &cursor.member.file;
    let (is_tao, (before, after)) =
        (file.language() == Language::Tao, file.text.content.split_at(cursor.offset as usize));
    let start = before.trim_end_matches(|c| if is_tao { !tao::ends_token(c) } else { is_alphanumeric(c) }).len();
    let word = Span { file: 1, start: start as u32, end: cursor.offset };
    let adds_arguments =
        settings.takes_snippets && !is_tao && !after.trim_start_matches(is_alphanumeric).starts_with('(');
    let (typed, range) = (&before[start..], file.text.range(word));
    let mut offer = Offer { cursor, settings, typed, range, adds_arguments, items: Vec::new() };
    if is_tao {
        offer.tao(word)
    } else {
        offer.logic(word)
    }
    let is_incomplete = offer.items.len() > MOST_ITEMS;
    offer.items.truncate(MOST_ITEMS);
    CompletionList { is_incomplete, items: offer.items, ..Default::default() }
}

impl Offer<'_> {
    fn logic(&mut self, word: Span) {
        let file = &self.cursor.member.file;
        let start = file.outline().sentence_from(word.start).map_or(0, |sentence| sentence.start);
        let mut tokens = self.cursor.tokens(Span { start, ..word });
        // Inside a comment or quotes, the word is no token.
        let is_code = match tokens.pop_if(|last| last.span.start == word.start && last.span.end == word.end) {
            Some(_) => true,
            None => {
                let rest = file.text.slice(Span { start: tokens.last().map_or(start, |last| last.span.end), ..word });
                let is_in_block = rest.rfind("/*") > rest.rfind("*/");
                self.typed.is_empty()
                    && !is_in_block
                    && !rest.rsplit('\n').next().unwrap_or("").contains(['%', '\'', '"'])
            }
        };
        let name = |token: &Token| if let TokenKind::Name(name) = token.kind { Some(name) } else { None };
        match &tokens[..] {
            _ if !is_code => {}
            _ if self.typed.starts_with(is_variable_start) => self.variables(word),
            [.., opener, _] if name(opener) == Some(atom!("library")) && opener.before_parenthesis => {
                library_names().for_each(|name| _ = self.add(name, name.into(), ItemKind::Module));
            }
            [.., module, colon] if name(colon) == Some(Atom::COLON) => {
                let known = self.cursor.program.members.iter().map(|member| member.module);
                let Some(module) = known.into_iter().find(|own| Some(*own) == name(module)) else {
                    return self.all(word);
                };
                self.own(module, word, |key| key.module == module);
            }
            _ => self.all(word),
        }
    }

    fn all(&mut self, word: Span) {
        let own = self.own(self.cursor.member.module, word, |_| true);
        self.system(&own);
    }

    fn tao(&mut self, word: Span) {
        let line = self.cursor.member.file.text.content[..word.start as usize].rsplit('\n').next().unwrap_or("");
        let is_in_string = line.replace("\\\"", "").matches('"').count() % 2 == 1;
        if is_in_string || line.split('"').step_by(2).any(|code| code.contains(';')) {
            return;
        }
        self.variables(word);
        let mut taken = self.own(Atom::USER, word, |_| true);
        for name in BTreeSet::from_iter(tao::built_in_names()) {
            if taken.insert((Atom::new(name), ANY_ARITY))
                && let Some(item) = self.add(name, name.into(), ItemKind::Function)
            {
                item.detail = tao::usage(Atom::new(name)).map(str::to_owned);
            }
        }
        self.system(&taken);
    }

    /// Adds the name if it starts with what was typed. Items stay in the order of their adding.
    fn add(&mut self, name: &str, label: String, kind: ItemKind) -> Option<&mut CompletionItem> {
        if !name.trim_start_matches('\'').starts_with(self.typed) || self.items.len() > MOST_ITEMS {
            return None;
        }
        self.items.push(CompletionItem {
            label,
            kind: Some(kind),
            filter_text: Some(name.trim_matches('\'').into()),
            sort_text: Some(format!("{:03}", self.items.len())),
            text_edit: Some(TextEdit { range: self.range, new_text: name.into() }.into()),
            ..Default::default()
        });
        self.items.last_mut()
    }

    /// Makes the last item bring a place for each argument.
    fn add_arguments(&mut self, name: &str, arguments: &[String]) {
        let Some(item) = self.items.last_mut().filter(|_| self.adds_arguments && !arguments.is_empty()) else { return };
        let escaped = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
        let places = arguments.iter().zip(1..).map(|(argument, number)| format!("${{{number}:{}}}", escaped(argument)));
        let new_text = format!("{}({})", escaped(name), Vec::from_iter(places).join(", "));
        item.text_edit = Some(TextEdit { range: self.range, new_text }.into());
        item.insert_text_format = Some(InsertTextFormat::Snippet);
    }

    fn variables(&mut self, word: Span) {
        let (cursor, text) = (self.cursor, &self.cursor.member.file.text);
        let others = cursor.variables().into_iter().filter(|span| span.start != word.start);
        for name in BTreeSet::from_iter(others.map(|span| text.slice(span))).into_iter().filter(|name| *name != "_") {
            self.add(name, name.into(), ItemKind::Variable);
        }
    }

    /// Gives the names and arities that it has found.
    fn own(&mut self, module: Atom, word: Span, is_wanted: impl Fn(PredKey) -> bool) -> FxHashSet<(Atom, u32)> {
        let (cursor, file) = (self.cursor, &self.cursor.member.file);
        let mut visible = cursor.program.visible(module, |name| name.starts_with(self.typed));
        // The start of a clause that is being typed defines a name too.
        let being_typed = file.outline().mention_at(word.end).filter(|own| own.role == Role::Defined);
        let being_typed = being_typed.map(|own| cursor.member.key(&own));
        let being_typed = being_typed.filter(|key| cursor.program.mentions_of(*key).len() == 1);
        visible.retain(|(_, key)| is_wanted(*key) && Some(*key) != being_typed);
        visible.sort_by_key(|(name, key)| (name.name(), key.arity));
        let mut firsts = FxHashMap::<PredKey, (&Member, &Definition)>::default();
        for (member, definition) in cursor.program.definitions() {
            firsts.entry(member.key(&definition.mention)).or_insert((member, definition));
        }
        for &(name, key) in visible.iter().take(MOST_ITEMS + 1) {
            let first = firsts.get(&key).copied();
            let kind = first.map_or(Kind::Predicate, |(_, definition)| definition.kind);
            let spelt = if file.language() == Language::Tao { name.name().into() } else { spell_atom(name.name()) };
            let mut page = Markup::new(self.settings.shows_markdown);
            let item_kind = match kind {
                Kind::Variable => ItemKind::Variable,
                Kind::Class => ItemKind::Class,
                Kind::Slot => ItemKind::Field,
                _ => ItemKind::Function,
            };
            let Some(item) = self.add(&spelt, label(name, key.arity, kind), item_kind) else { continue };
            if let Some((Member { file, .. }, definition)) = first {
                item.detail =
                    file.text.slice(definition.head).lines().next().map(|line| line.chars().take(100).collect());
                comment_for(file, definition.whole).inspect(|comment| page.code("text", comment));
                item.documentation = page.finish().map(Into::into);
            }
            // A declaration may give any arity.
            if let Some(count @ 0..=20) = key.arity.checked_sub(if kind == Kind::NonTerminal { 2 } else { 0 }) {
                self.add_arguments(&spelt, &vec!["_".to_owned(); count as usize]);
            }
        }
        visible.iter().map(|(name, key)| (*name, key.arity)).collect()
    }

    fn system(&mut self, taken: &FxHashSet<(Atom, u32)>) {
        let language = self.cursor.member.file.language();
        let mut entries = Vec::from_iter(reference::entries().filter(|entry| system::is_offered(entry, language)));
        entries.retain(|entry| entry.key.name.name().starts_with(is_atom_start));
        entries.sort_by_key(|entry| (entry.key.name.name(), entry.key.arity));
        for entry in entries {
            let PredKey { name, arity, .. } = entry.key;
            let kind = if entry.head.ends_with("//") { Kind::NonTerminal } else { Kind::Predicate };
            let is_predicate = matches!(entry.kind, reference::Kind::Predicate | reference::Kind::Optional);
            let item_kind = if is_predicate { ItemKind::Function } else { ItemKind::Keyword };
            let mut page = Markup::new(self.settings.shows_markdown);
            if !taken.contains(&(name, arity))
                && !taken.contains(&(name, ANY_ARITY))
                && let Some(item) = self.add(name.name(), label(name, arity, kind), item_kind)
            {
                system::add_entry(entry, &mut page);
                (item.detail, item.documentation) = (Some(entry.head.clone()), page.finish().map(Into::into));
                let list = entry.head.strip_prefix(name.name()).and_then(|rest| rest.strip_prefix('('));
                let arguments = list.into_iter().flat_map(|list| list.trim_end_matches([')', '/']).split(", "));
                self.add_arguments(name.name(), &Vec::from_iter(arguments.map(str::to_owned)));
            }
        }
    }
}
