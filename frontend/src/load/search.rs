//! From the names that a program gives to files and libraries.

use super::fault::{Cause, Fault};
use super::target::{File, Stage};
use crate::core::{Language, is_library_name, library_names};
use crate::located::Located;
use crate::spelling::nearest;
use crate::{Atom, Diagnostic, Term, atom, os_text};
use std::path::{Component, Path, PathBuf};

/// The text of a list of character codes or of characters.
fn quoted_text(list: &Located) -> Option<String> {
    let character = |item: &Located| match item.term {
        Term::Int(code) => char::from_u32(code.try_into().ok()?).filter(|c| !c.is_control()),
        _ => item.atom()?.name().parse().ok(),
    };
    let (items, end) = list.list_items();
    items.iter().map(character).collect::<Option<_>>().filter(|_| end.is(Atom::NIL, 0))
}

/// The text of a file name, which may be written `'dir/name'`, `dir/name` or in double quotes.
pub(super) fn file_name(name: &Located) -> Result<String, Fault> {
    let refuse = |cause| {
        let error = Diagnostic::error(name.span, "expected a file name");
        Fault::new(cause, error.hint("write it in single quotes, such as 'lib/util.pl'"))
    };
    let text = |part: &Located| match &part.term {
        Term::Var(_) => Err(refuse(Cause::UnboundName)),
        Term::Atom(atom) => Ok(atom.name().to_owned()),
        Term::Int(number) => Ok(number.to_string()),
        Term::String(text) => Ok(text.to_string()),
        Term::Big(number) => Ok(number.to_string()),
        Term::Float(number) => Ok(format!("{number:?}")),
        Term::Compound(_) => quoted_text(part).ok_or_else(|| refuse(Cause::NotAName(name.term.clone()))),
    };
    let parts = name.leaves(|part| part.is(Atom::SLASH, 2));
    Ok(parts.iter().map(text).collect::<Result<Vec<_>, _>>()?.join("/"))
}

/// Each name in the argument of `consult/1` and its kin, with the module that it is loaded for.
pub fn named_files(argument: Located, module: Atom) -> Vec<(Atom, Located)> {
    let (mut names, mut pending) = (Vec::new(), vec![(module, argument)]);
    while let Some((module, item)) = pending.pop() {
        let (module, item) = item.unqualified(module);
        let is_text = || matches!(item.arg(0).term, Term::Int(_)) && quoted_text(&item).is_some();
        match item.functor() {
            Some((Atom::NIL, 0)) => {}
            Some((Atom::DOT, 2)) if is_text() => names.push((module, item)),
            Some((Atom::DOT | Atom::COMMA, 2)) => pending.extend(item.args().rev().map(|part| (module, part))),
            _ => names.push((module, item)),
        }
    }
    names
}

/// The name in `library(Name)`, which needs no loading. It is a fault if there is no such library.
pub fn named_library(file: &Located) -> Result<Option<String>, Fault> {
    if !file.is(atom!("library"), 1) {
        return Ok(None);
    }
    // SWI-Prolog keeps this one in a folder, which programs may name.
    let name = file_name(&file.arg(0)).map(|name| if name == "clp/clpfd" { "clpfd".into() } else { name })?;
    if is_library_name(&name) {
        return Ok(Some(name));
    }
    let hint = match nearest(&name, library_names().map(|name| (name, name))) {
        Some(similar) => format!("did you mean `library({similar})`?"),
        None => "the program works without it, unless it calls one of that library's predicates".into(),
    };
    let warning = Diagnostic::warning(file.span, format!("there is no `library({name})`")).hint(hint);
    Err(Fault::new(Cause::NoSuchLibrary(file.term.clone(), name), warning))
}

/// Whether the name is `Alias(Path)`, for `file_search_path/2`.
pub(super) fn is_alias(name: &Located) -> bool {
    matches!(name.functor(), Some((_, 1))) && name.term.is_ground()
}

/// Without `.`, and without `..` where a folder stands before it.
pub fn plain_path(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            other => plain.push(other),
        }
    }
    plain
}

/// Looks for a file beside the one that names it. A running program also looks in the current folder, on which a build
/// must not depend.
pub fn find_file(
    name: &Located,
    named_in: Option<&File>,
    stage: Stage,
    mut canonical: impl FnMut(&Path) -> Option<PathBuf>,
) -> Result<File, Fault> {
    let text = file_name(name)?;
    let given = PathBuf::from(os_text::encode(&text));
    let beside = named_in.and_then(|file| file.path.parent()).unwrap_or(Path::new("")).join(&given);
    let own = named_in.map_or(Language::Prolog, |file| file.language);
    let (bases, languages): (&[&Path], &[Language]) = match stage {
        Stage::Compiling => (&[&beside], &[own, Language::Prolog, Language::Tllp, Language::Tokio, Language::Tao]),
        Stage::Running => (&[&beside, &given], &[Language::Prolog, Language::Tllp]),
    };
    for path in bases.iter().flat_map(|base| spellings(base, languages)) {
        if let Some(canonical) = canonical(&path) {
            // A directive may change the current folder.
            let path = if stage == Stage::Running { canonical.clone() } else { path };
            let language = path.extension().and_then(|extension| Language::from_extension(extension.to_str()?));
            return Ok(File { language: language.unwrap_or(own), path, canonical: Some(canonical) });
        }
    }
    let error = Diagnostic::error(name.span, format!("cannot find the file `{text}`"))
        .hint(format!("looked for `{}`, also with the extensions of source files", beside.display()));
    Err(Fault::new(Cause::NoSuchFile(name.term.clone()), error))
}

/// The paths that a name may stand for. `util` means `util.pl` even beside an executable or a folder called `util`.
fn spellings(base: &Path, languages: &[Language]) -> impl Iterator<Item = PathBuf> {
    let extensions = languages.iter().flat_map(|language| language.extensions());
    let extended = extensions.map(|extension| base.with_added_extension(extension));
    base.extension().map(|_| base.to_owned()).into_iter().chain(extended).chain([base.to_owned()])
}
