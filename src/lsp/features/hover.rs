//! What is shown for the name under the pointer.

use super::comments::comment_for;
use super::cursor::{Cursor, Target, label};
use super::markup::Markup;
use super::system;
use crate::lsp::checks::Modes;
use crate::lsp::outline::{ANY_ARITY, Kind, Mention, Role};
use crate::lsp::workspace::{Member, Program};
use gen_lsp_types::Hover;
use tllp_frontend::Atom;
use tllp_frontend::core::{Language, PredKey};

/// References list them all.
const MOST_PLACES: usize = 8;
const MOST_TAO_DEFINITIONS: usize = 5;

/// Whether the compiler may have something to add.
pub fn wants_modes(cursor: &Cursor) -> bool {
    let Some(Target::Predicate(key, _)) = cursor.target() else { return false };
    let mut own = cursor.program.definitions_of(key);
    own.any(|(member, _)| matches!(member.file.language(), Language::Prolog | Language::Tllp))
}

pub fn describe(cursor: &Cursor, modes: &[Modes], is_markdown: bool) -> Option<Hover> {
    let Target::Predicate(key, mention) = cursor.target()? else { return None };
    let (file, mut page) = (&cursor.member.file, Markup::new(is_markdown));
    if key.module == Atom::SYSTEM {
        system::describe(key, mention.role, file.language(), &mut page);
    } else if key.arity == ANY_ARITY {
        describe_tao(&cursor.program, key, &mut page);
    } else {
        describe_predicate(&cursor.program, key, &mut page);
        let is_own =
            |own: &&Modes| (&*own.module, &*own.name, own.arity) == (key.module.name(), key.name.name(), key.arity);
        if let Some(Modes { listing, is_general, .. }) = modes.iter().find(is_own) {
            page.prose(if *is_general {
                "Inferred for a call with any arguments:"
            } else {
                "Inferred from its calls:"
            });
            page.code("text", listing);
        }
    }
    Some(Hover { contents: page.finish()?.into(), range: Some(file.text.range(mention.span)) })
}

fn describe_tao(program: &Program, key: PredKey, page: &mut Markup) {
    for (Member { file, .. }, definition) in program.definitions_of(key).take(MOST_TAO_DEFINITIONS) {
        page.code("lisp", file.text.slice(definition.head));
        if let Some(comment) = comment_for(file, definition.whole).filter(|_| definition.kind != Kind::Slot) {
            page.code("text", &comment);
        }
    }
}

fn describe_predicate(program: &Program, key: PredKey, page: &mut Markup) {
    let first = program.definitions_of(key).next();
    let name = label(key.name, key.arity, first.map_or(Kind::Predicate, |(_, definition)| definition.kind));
    let module = tllp_frontend::syntax::chars::spell_atom(key.module.name());
    page.code("prolog", &if key.module == Atom::USER { name } else { format!("{module}:{name}") });
    let all = program.mentions_of(key);
    let with = |role| all.iter().filter(move |(_, mention)| mention.role == role);
    let mut homes = with(Role::Defined).take(1).chain(with(Role::Declared));
    if let Some(comment) = homes.find_map(|(member, mention)| comment_for(&member.file, mention.span)) {
        page.code("text", &comment);
    }
    if with(Role::Added).next().is_some() {
        let [added, consumed] = [Role::Added, Role::Called].map(|role| places(with(role)));
        page.prose("A resource:");
        page.code("text", &format!("added {added}\nconsumed {consumed}"));
    }
}

fn places<'a>(mentions: impl Iterator<Item = &'a (&'a Member, Mention)>) -> String {
    let mut places = Vec::from_iter(mentions.map(|(Member { file, .. }, mention)| {
        let line = file.text.position(mention.span.start).line + 1;
        format!("{}:{line}", file.path.file_name().unwrap_or_default().display())
    }));
    places.dedup();
    match places.len() {
        0 => "by no call that is written out".into(),
        1..=MOST_PLACES => format!("at {}", places.join(", ")),
        count => format!("at {} and {} more", places[..MOST_PLACES].join(", "), count - MOST_PLACES),
    }
}
