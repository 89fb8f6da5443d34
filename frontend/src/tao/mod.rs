//! TAO to core clauses.
//!
//! `reader` makes forms, `outline` finds what they define, `analyse` makes the tree, `emit` writes clauses, and `link`
//! adds those and the support code that they reach to the program. All of them go in one module.

mod analyse;
mod classes;
mod definitions;
mod emit;
mod exports;
mod forms;
mod link;
mod outline;
mod query;
mod reader;
mod support;
mod tree;

pub(crate) use emit::{file_predicate, start_predicate};
pub use query::{TypedForm, built_in_names, defined_name, read_typed_form};
pub(crate) use reader::Reader;
pub use reader::ends_token;

use crate::core::{Library, Program};
use crate::located::Located;
use crate::{Atom, Diagnostic, SourceMap, atom};
use analyse::World;
use classes::Classes;
use definitions::Definition;
use emit::Emitter;
use link::Linker;
use outline::Outline;
use rustc_hash::FxHashMap;

/// The module of the generated clauses and the support code.
pub fn module() -> Atom {
    atom!(system "$tao")
}

/// What a generated predicate is a part of, such as `function f` for `function f @3`.
pub fn written_name(predicate: Atom) -> &'static str {
    let name = predicate.name();
    let end = name.match_indices(' ').map(|(space, _)| space).find(|&space| {
        let rest = &name[space + 1..];
        rest.starts_with(|c: char| c.is_ascii_digit() || c == '#' || c == '@')
            || rest == "list"
            || rest == "list valued"
    });
    &name[..end.unwrap_or(name.len())]
}

/// The name of the function, named resolver or method that this predicate is the entry of.
pub fn entry_name(predicate: Atom) -> Option<Atom> {
    let (kind, name) = written_name(predicate).split_once(' ')?;
    let is_entry = matches!(kind, "function" | "resolver" | "method") && !predicate.name().contains(" @");
    is_entry.then(|| Atom::new(name.rsplit_once(' ').map_or(name, |(_, selector)| selector)))
}

pub(crate) struct Input<'a> {
    /// The forms of each TAO file.
    pub files: Vec<Vec<Located>>,
    /// A top level will evaluate further forms, which may define anything anew.
    pub is_interactive: bool,
    pub library: &'a Library,
    pub sources: &'a SourceMap,
}

pub(crate) fn translate(input: Input, program: &mut Program) -> Vec<Diagnostic> {
    let Input { files, is_interactive, library, sources } = input;
    let (file_count, mut diagnostics) = (files.len(), Vec::new());
    let outline = Outline::of(files, is_interactive, &mut diagnostics);
    let classes = classes_of(&outline, &mut diagnostics);
    let world = World { outline: &outline, classes: &classes, program, library, sources };
    let tree = analyse::analyse(world, &mut diagnostics);
    let exports = exports::of(world, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return diagnostics;
    }
    let mut emitter = Emitter::new(world, &tree);
    emitter.top_level(file_count);
    let entries: Vec<Atom> = exports.iter().map(|export| emitter.export(export.name, export.count)).collect();
    emitter.tables(sources.files().len() > file_count);
    let generated = emitter.finish();
    let mut roots: Vec<_> =
        (0..file_count).map(file_predicate).chain([start_predicate()]).map(|name| (name, 0)).collect();
    roots.extend(is_interactive.then_some((atom!("answer"), 2)));
    for (export, entry) in exports.iter().zip(entries) {
        export.add_to(program, entry);
        roots.push((entry, export.count));
    }
    Linker::new(program, outline.has_interpreter, generated).link(roots);
    diagnostics
}

fn classes_of(outline: &Outline, diagnostics: &mut Vec<Diagnostic>) -> Classes {
    let (mut classes, mut forms) = (Classes::new(), FxHashMap::default());
    for top in &outline.forms {
        let Some(Definition::Class(form)) = &top.definition else { continue };
        // A class below one that is made at run time is made then too.
        if outline.has_late_classes && form.superclasses.iter().any(|superclass| classes.named(superclass).is_err()) {
            continue;
        }
        match classes.add(form, &forms) {
            Ok(()) => _ = forms.insert(form.name, form),
            Err(error) => diagnostics.push(error),
        }
    }
    classes.lay_out();
    classes
}
