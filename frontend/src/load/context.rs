//! What a program can ask about its own loading. Paths are strings here, since an executable carries every atom.

use super::agenda::{Loader, Task};
use super::target::File;
use crate::core::PredKey;
use crate::{Atom, Span, Term, atom, os_text};

fn path_of(file: &File) -> Term {
    Term::string(&os_text::decode(file.canonical.as_ref().unwrap_or(&file.path)))
}

pub fn loaded_fact(file: &File) -> Term {
    Term::compound(atom!("file"), vec![path_of(file)])
}

pub fn module_fact(name: Atom, file: &File) -> Term {
    Term::compound(atom!("module"), vec![Term::Atom(name), path_of(file)])
}

fn key_parts(key: PredKey) -> Vec<Term> {
    vec![Term::Atom(key.name), Term::Int(key.arity.into()), Term::Atom(key.module)]
}

pub fn export_fact(key: PredKey) -> Term {
    Term::compound(atom!("exports"), key_parts(key))
}

pub fn definition_fact(key: PredKey, file: &File) -> Term {
    Term::compound(atom!("defines"), [key_parts(key), vec![path_of(file)]].concat())
}

impl Loader {
    /// `context(Source, File, Line, Module)`, where File may be one that Source includes. `[]` outside a file.
    pub fn context(&self, line_of: impl Fn(Span) -> u32) -> Term {
        let source = self.texts.iter().rfind(|text| !text.is_included);
        let (Some(source), Some(text), Some(unit)) = (source, self.texts.last(), self.units.last()) else {
            return Term::NIL;
        };
        let term = self.tasks.iter().rev().find_map(|task| match task {
            Task::EndOfTerm(span) => Some(*span),
            _ => None,
        });
        let line = Term::Int(term.map_or(0, line_of).into());
        Term::compound(
            atom!("context"),
            vec![path_of(&source.file), path_of(&text.file), line, Term::Atom(unit.module)],
        )
    }
}
