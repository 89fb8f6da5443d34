//! Values as Lisp writes them.

use super::data::{Instance, instance, is_text_vector, vector_items};
use crate::predicates::mutables::items_of;
use crate::text::{self, Text};
use crate::write;
use tllp_machine::{Args, Error, Machine, Result, Word, expect};
use tllp_syntax::atom;

/// How deep a message shows a value, and how many items of each list.
const BRIEF_DEPTH: usize = 4;
const BRIEF_ITEMS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Quoted,
    /// Quoted, and with much left out.
    Brief,
}

/// What is left of a compound value.
enum Rest {
    List(Word),
    Items(Args),
    /// The names of a structure's slots, and their values.
    Fields(Word, Args),
}

struct Open {
    rest: Rest,
    written: usize,
    close: &'static str,
}

struct Printer<'a> {
    m: &'a mut Machine,
    out: &'a mut String,
    style: Style,
    open: Vec<Open>,
}

#[inline]
pub fn print(m: &mut Machine, out: &mut String, value: Word, style: Style) -> Result<()> {
    if value != Word::NIL && (style == Style::Plain || !value.is_string()) && text::push_atomic(out, value) {
        return Ok(());
    }
    let limit = text::text_limit(m);
    let (mut printer, mut next) = (Printer { m, out, style, open: Vec::new() }, Some(value));
    while let Some(value) = next {
        printer.start(value);
        next = printer.advance();
        if printer.out.len() + printer.open.len() * size_of::<Open>() > limit {
            return Err(Error::memory());
        }
    }
    Ok(())
}

pub fn sentence(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut text = String::new();
    for part in expect::list(args[0])? {
        let value = part.matching(atom!("value")).map(|[value]| value);
        text.extend(value.map(|_| '`'));
        print(m, &mut text, value.unwrap_or(part), if value.is_some() { Style::Brief } else { Style::Plain })?;
        text.extend(value.map(|_| '`'));
    }
    m.string(&text).map(|string| m.unify(args[1], string))
}

fn text_of(value: Word) -> Option<Text> {
    let chars = || vector_items(value).filter(|_| is_text_vector(value));
    let joined = |chars: Args| chars.iter().filter_map(Word::as_string).fold(String::new(), |text, c| text + &*c);
    value.as_string().map(Text::String).or_else(|| chars().map(joined).map(Text::Made))
}

impl Printer<'_> {
    fn enter(&mut self, opening: &str, rest: Rest, close: &'static str) {
        self.out.push_str(opening);
        self.open.push(Open { rest, written: 0, close });
    }

    fn start(&mut self, value: Word) {
        if let Some(string) = text_of(value) {
            if self.style == Style::Plain {
                return self.out.push_str(&string);
            }
            self.out.push('"');
            string
                .chars()
                .for_each(|c| self.out.extend(matches!(c, '"' | '\\').then_some('\\').into_iter().chain([c])));
            self.out.push('"');
        } else if value.is_var() || value == Word::NIL {
            self.out.push_str(if value.is_var() { "{undef}" } else { "nil" });
        } else if text::push_atomic(self.out, value) {
        } else if self.style == Style::Brief && self.open.len() == BRIEF_DEPTH {
            self.out.push_str("...");
        } else {
            self.start_compound(value);
        }
    }

    fn start_compound(&mut self, value: Word) {
        let Some((name, parts)) = value.as_compound() else { return };
        if value.as_cons().is_some() {
            self.enter("(", Rest::List(value), ")");
        } else if let Some([items]) = value.matching(atom!("$send")) {
            self.enter("[", Rest::List(items), "]");
        } else if name == atom!("$comma") {
            self.enter(",", Rest::Items(parts), "");
        } else if let Some(items) = vector_items(value) {
            self.enter("#(", Rest::Items(items), ")");
        } else if let Some(Instance { class, fields, slots }) = instance(value) {
            match fields {
                Some(names) => self.enter(&format!("#S({}", class.name()), Rest::Fields(names, slots), ")"),
                None => self.out.extend(["#<", class.name(), ">"]),
            }
        } else if let Some(parts) = items_of(value, atom!("$mutable condition")).filter(|parts| parts.len() > 1) {
            match parts.get(1).as_string().filter(|_| self.style == Style::Plain) {
                Some(report) => self.out.push_str(&report),
                None => self.out.extend(["#<", parts.get(0).as_atom().map_or("", |kind| kind.name()), ">"]),
            }
        } else {
            match name.name() {
                "$function" | "$resolver" => self.out.extend(["#<", &name.name()[1..], ">"]),
                "$mutable hash" => self.out.push_str("#<hash-table>"),
                "$mutable stream" => self.out.push_str("#<stream>"),
                _ => self.out.push_str(&write::quoted(self.m, value)),
            }
        }
    }

    /// Writes what comes before the next value, and gives that.
    fn advance(&mut self) -> Option<Word> {
        loop {
            let open = self.open.last_mut()?;
            let gap = if open.written == 0 { "" } else { " " };
            let next = match &mut open.rest {
                Rest::List(Word::NIL) => None,
                Rest::Items(items) | Rest::Fields(_, items) if items.is_empty() => None,
                _ if self.style == Style::Brief && open.written == BRIEF_ITEMS => {
                    self.out.push_str(" ...");
                    None
                }
                Rest::List(list) => {
                    let (item, rest) = list.as_cons().unwrap_or((*list, Word::NIL));
                    self.out.push_str(if list.as_cons().is_some() { gap } else { " . " });
                    *list = rest.deref();
                    Some(item)
                }
                Rest::Items(items) => {
                    self.out.push_str(gap);
                    Some(items.take_first())
                }
                Rest::Fields(names, slots) => names.as_cons().map(|(name, later)| {
                    self.out.extend([" :", name.as_atom().map_or("", |name| name.name()), " "]);
                    *names = later;
                    slots.take_first()
                }),
            };
            open.written += 1;
            if let Some(next) = next {
                return Some(next.deref());
            }
            self.out.push_str(open.close);
            self.open.pop();
        }
    }
}
