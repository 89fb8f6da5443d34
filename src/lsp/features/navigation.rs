//! Going to a definition, and finding the uses.

use super::cursor::{Cursor, Target};
use crate::lsp::outline::{ANY_ARITY, Mention, Role};
use crate::lsp::workspace::{Member, Program, Workspace};
use gen_lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Range};
use rustc_hash::FxHashSet;
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;

/// Where its resources are added and its first clause in each file, or else its declarations, or else where it is asserted.
fn origins(program: &Program, key: PredKey) -> Vec<(&Member, Mention)> {
    let (all, mut files) = (program.mentions_of(key), FxHashSet::default());
    let mut is_origin = |(member, mention): &(&Member, Mention), wanted| match (mention.role, wanted) {
        (Role::Added, Role::Defined) => true,
        // A TAO name may be that of a class, a function and many methods.
        (Role::Defined, Role::Defined) if key.arity != ANY_ARITY => files.insert(member.file.path.clone()),
        (role, wanted) => role == wanted,
    };
    let mut choices = [Role::Defined, Role::Declared, Role::Asserted]
        .map(|wanted| Vec::from_iter(all.iter().copied().filter(|found| is_origin(found, wanted))))
        .into_iter();
    choices.find(|found| !found.is_empty()).unwrap_or_default()
}

pub fn definition(cursor: &Cursor, workspace: &mut Workspace) -> Vec<Location> {
    let file = &cursor.member.file;
    if let Some((_, path)) = workspace.loaded_at(file, cursor.offset) {
        return vec![Location { uri: workspace.files.uri(&path), range: Range::default() }];
    }
    match cursor.target() {
        None => Vec::new(),
        Some(Target::Variable(places)) => places.iter().take(1).map(|first| file.location(*first)).collect(),
        Some(Target::Predicate(key, mention)) if key.module == Atom::SYSTEM => {
            let is_unknown = mention.role == Role::Called && !super::system::knows(key, file.language());
            if is_unknown { namesakes(key, workspace) } else { Vec::new() }
        }
        Some(Target::Predicate(key, _)) => {
            origins(&cursor.program, key).iter().map(|(member, mention)| member.file.location(mention.span)).collect()
        }
    }
}

/// The definitions in any file, since a command line may join files that do not load each other.
fn namesakes(key: PredKey, workspace: &Workspace) -> Vec<Location> {
    let files = workspace.files.all().filter(|file| file.text.content.contains(key.name.name()));
    let is_namesake = |own: &Mention| own.name == key.name && [key.arity, ANY_ARITY].contains(&own.arity);
    let firsts = files.filter_map(|file| {
        let first = file.outline().definitions.iter().find(|definition| is_namesake(&definition.mention))?;
        Some(file.location(first.mention.span))
    });
    firsts.collect()
}

/// The system's names stand in data too often for that to be a use.
fn is_use(key: PredKey, asked: Role, found: Role) -> bool {
    key.module != Atom::SYSTEM || found == asked || ![asked, found].contains(&Role::Evaluated) && found != Role::Data
}

/// Those in every program that holds the definition.
pub fn references(cursor: &Cursor, with_definitions: bool, workspace: &mut Workspace) -> Vec<Location> {
    let (key, asked) = match cursor.target() {
        None => return Vec::new(),
        Some(Target::Variable(places)) => return places.iter().map(|own| cursor.member.file.location(*own)).collect(),
        Some(Target::Predicate(key, mention)) => (key, mention.role),
    };
    let home = origins(&cursor.program, key).first().map(|(member, _)| member.file.path.clone());
    let roots = home.map(|home| workspace.roots(&home)).unwrap_or_default();
    let others = Vec::from_iter(roots.iter().filter(|root| **root != cursor.root).map(|root| workspace.program(root)));
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for (member, mention) in [&cursor.program].into_iter().chain(&others).flat_map(|program| program.mentions_of(key)) {
        let is_wanted = is_use(key, asked, mention.role) && (with_definitions || mention.role != Role::Defined);
        if is_wanted && seen.insert((&member.file.path, mention.span)) {
            found.push(member.file.location(mention.span));
        }
    }
    found
}

/// What gives a predicate clauses or resources writes it, and a call reads it.
pub fn highlights(cursor: &Cursor) -> Vec<DocumentHighlight> {
    let file = &cursor.member.file;
    let highlight = |span, kind| DocumentHighlight { range: file.text.range(span), kind: Some(kind) };
    let kind = |role| match role {
        Role::Defined | Role::Added | Role::Asserted => DocumentHighlightKind::Write,
        Role::Called | Role::Evaluated => DocumentHighlightKind::Read,
        _ => DocumentHighlightKind::Text,
    };
    match cursor.target() {
        None => Vec::new(),
        Some(Target::Variable(places)) => {
            places.iter().map(|own| highlight(*own, DocumentHighlightKind::Text)).collect()
        }
        Some(Target::Predicate(key, asked)) => {
            let all = cursor.program.mentions_of(key).into_iter();
            let here =
                all.filter(|(member, found)| member.file.path == file.path && is_use(key, asked.role, found.role));
            here.map(|(_, mention)| highlight(mention.span, kind(mention.role))).collect()
        }
    }
}
