//! TAO to core clauses.
//!
//! `reader` makes forms, `expand` expands macros, `outline` finds what they define, `analyse` makes the tree, `emit` writes clauses, and `link`
//! adds those and the support code that they reach to the program. All of them go in one module.

mod analyse;
mod backquote;
mod captures;
mod classes;
mod definitions;
mod emit;
mod expand;
mod exports;
mod forms;
mod link;
mod outline;
mod query;
mod reader;
mod support;
mod tree;
mod values;

pub(crate) use emit::{file_predicate, start_predicate};
pub use expand::Interpreter;
pub(crate) use expand::NoMacros;
pub use forms::written_name;
pub use query::{TypedForm, built_in_names, defined_name, read_typed_form, usage};
pub use reader::{Reader, ends_token};

use crate::core::{Library, Program};
use crate::located::Located;
use crate::{Atom, Diagnostic, SourceMap, atom};
use analyse::World;
use classes::Classes;
use definitions::Definition;
use emit::Emitter;
use expand::{Expander, Macros, TopForm};
use link::{Linker, Uses};
use outline::Outline;
use rustc_hash::FxHashMap;
use support::Functor;
use values::Values;

/// The module of the generated clauses and the support code.
pub fn module() -> Atom {
    atom!(system "$tao")
}

/// The name of the function, named resolver or method that this predicate is the entry of.
pub fn entry_name(predicate: Atom) -> Option<Atom> {
    let (kind, name) = written_name(predicate).split_once(' ')?;
    let is_entry = matches!(kind, "function" | "resolver" | "method") && !predicate.name().contains(" @");
    let selector = name.rsplit_once(' ').filter(|_| kind == "method");
    is_entry.then(|| Atom::new(selector.map_or(name, |(_, selector)| selector)))
}

/// Whether this predicate is the entry of a function that is a value.
pub fn is_lambda(predicate: Atom) -> bool {
    predicate.name().strip_prefix("lambda #").is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(crate) struct Input<'a> {
    /// The forms of each TAO file.
    pub files: Vec<Vec<Located>>,
    /// A top level will evaluate further forms, which may define anything anew.
    pub is_interactive: bool,
    pub library: &'a Library,
    pub sources: &'a SourceMap,
}

/// The interpreter alone, for a build to run macros on.
fn interpreter(library: &Library) -> Program {
    let mut program = Program::default();
    let input = Input { files: Vec::new(), is_interactive: true, library, sources: &SourceMap::default() };
    translate_with(input, &mut program, &mut NoMacros, &[(atom!("at_build"), 2)]);
    program
}

pub(crate) fn translate(input: Input, program: &mut Program, host: &mut dyn Interpreter) -> Vec<Diagnostic> {
    let roots = Vec::from_iter(input.is_interactive.then_some((atom!("answer"), 2)));
    translate_with(input, program, host, &roots)
}

fn translate_with(
    input: Input,
    program: &mut Program,
    host: &mut dyn Interpreter,
    roots: &[Functor],
) -> Vec<Diagnostic> {
    let Input { files, is_interactive, library, sources } = input;
    let (file_count, make_support, mut early) = (files.len(), || interpreter(library), Vec::new());
    let mut expander = Expander::new(Macros::new(host, &make_support), sources);
    let is_predicate = |name, count| program.resolve_own(Atom::USER, name, count as u32).is_some();
    let forms = expander.top_forms(files, &is_predicate, &mut early);
    let (outline, classes, tree, mut diagnostics) = loop {
        let (known, mut diagnostics) = (expander.expansions.len(), early.clone());
        let outline = Outline::of(&forms, &expander.expansions, is_interactive);
        let classes = classes_of(&forms, &outline, &mut diagnostics);
        let world = World { forms: &forms, outline: &outline, classes: &classes, program, library, sources };
        let tree = analyse::analyse(world, &mut expander, &mut diagnostics);
        diagnostics.extend(expander.macros.fatal.clone());
        if expander.expansions.len() == known || expander.macros.fatal.is_some() {
            break (outline, classes, tree, diagnostics);
        }
    };
    let world = World { forms: &forms, outline: &outline, classes: &classes, program, library, sources };
    let exports = exports::of(world, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return diagnostics;
    }
    let values = Values::of(&tree, &outline, is_interactive);
    let uses = Uses { values: values.reach_closures, code_strings: exports::has_code_strings(program) };
    let mut emitter = Emitter::new(world, &tree, &values, uses.code_strings);
    emitter.top_level(file_count);
    let entries: Vec<Atom> = exports.iter().map(|export| emitter.export(export.name, export.count)).collect();
    emitter.tables(sources.files().len() > file_count);
    let generated = emitter.finish();
    let starts = (0..file_count).map(file_predicate).chain([start_predicate()]).map(|name| (name, 0));
    let mut roots: Vec<Functor> = starts.chain(roots.iter().copied()).collect();
    for (export, entry) in exports.iter().zip(entries) {
        export.add_to(program, entry);
        roots.push((entry, export.count));
    }
    Linker::new(program, &outline, uses, generated).link(roots);
    diagnostics
}

fn classes_of(all: &[TopForm], outline: &Outline, diagnostics: &mut Vec<Diagnostic>) -> Classes {
    let (mut classes, mut forms) = (Classes::new(), FxHashMap::default());
    for top in all {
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
