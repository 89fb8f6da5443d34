//! The system's names, as each language sees them.

use super::markup::Markup;
use crate::lsp::outline::Role;
use tllp_dynamic::reference::{self, Entry, Kind};
use tllp_frontend::core::{Language, PredKey};
use tllp_frontend::tao;

pub fn is_offered(entry: &Entry, language: Language) -> bool {
    match entry.kind {
        Kind::Connective => language == Language::Tllp,
        Kind::Temporal => language == Language::Tokio,
        Kind::Predicate | Kind::Optional => true,
        Kind::Function | Kind::Control | Kind::Directive => language != Language::Tao,
    }
}

fn is_tao_name(key: PredKey, language: Language) -> bool {
    language == Language::Tao && tao::built_in_names().any(|name| name == key.name.name())
}

pub fn knows(key: PredKey, language: Language) -> bool {
    is_tao_name(key, language)
        || tllp_runtime::library::parsed().defines(key)
        || !entries(key, Role::Called, language).is_empty()
}

/// The entry for this very use or, for a goal that has none, all those of its name.
fn entries(key: PredKey, role: Role, language: Language) -> Vec<&'static Entry> {
    let suits = |entry: &&Entry| match role {
        Role::Evaluated => matches!(entry.kind, Kind::Function | Kind::Temporal),
        _ => entry.kind != Kind::Function,
    };
    let mut all = reference::named(key.name.name());
    all.retain(|entry| suits(entry) && is_offered(entry, language));
    let mut exact = Vec::from_iter(all.iter().copied().filter(|entry| entry.key.arity == key.arity));
    if exact.iter().any(|entry| entry.kind == Kind::Temporal) {
        exact.retain(|entry| entry.kind == Kind::Temporal);
    }
    match role {
        Role::Data if key.arity == 0 || language == Language::Tao => Vec::new(),
        Role::Data | Role::Evaluated => exact,
        _ if exact.is_empty() => all,
        _ => exact,
    }
}

pub fn add_entry(entry: &Entry, page: &mut Markup) {
    page.code("prolog", &entry.head);
    page.prose(entry.summary);
    if let Some(library) = tllp_syntax::library_with(entry.key).filter(|_| entry.kind == Kind::Optional) {
        page.prose(&format!("It comes with `:- use_module(library({library})).`"));
    }
}

pub fn describe(key: PredKey, role: Role, language: Language, page: &mut Markup) {
    if role == Role::Called && is_tao_name(key, language) {
        let usage = tao::usage(key.name);
        page.code("lisp", usage.unwrap_or(key.name.name()));
        page.prose(if usage.is_some() { "A special form." } else { "A built-in function." });
    } else {
        entries(key, role, language).iter().for_each(|entry| add_entry(entry, page));
    }
}
