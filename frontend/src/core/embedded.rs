//! The source files that a program loads while it runs, and carries with it.
//!
//! Loading one stores its clauses, as loading any file does. The program also has compiled copies of the file's static
//! predicates under internal names, which run in their place for as long as the stored clauses are the same.

use super::PredKey;
use crate::{Atom, Term, os_text};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Embedded {
    /// Each file's path, as the program's name for it leads there, and its text.
    pub files: Vec<(String, Arc<str>)>,
    /// The files that are part of the program already. These three lists are for the `swi` dialect.
    pub compiled: Vec<CompiledFile>,
    /// The dynamic predicates whose clauses come from those files, and which another file replaces. A static one that
    /// an embedded file defines anew is made so.
    pub replaceable: Vec<PredKey>,
    pub multifile: Vec<PredKey>,
    pub groups: Vec<Group>,
}

/// It has no path, so that an executable does not depend on where it was built.
#[derive(Clone, Debug)]
pub struct CompiledFile {
    pub stem: String,
    pub text_hash: u64,
    pub exports: Vec<PredKey>,
}

impl CompiledFile {
    pub fn hash_of(text: &str) -> u64 {
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        hasher.finish()
    }

    pub fn stem_of(path: &Path) -> String {
        path.file_stem().map(os_text::decode).unwrap_or_default()
    }
}

/// Copies that call each other, so that either all of them run or none.
#[derive(Clone, Debug)]
pub struct Group {
    pub members: Vec<Member>,
    /// Each other call that the copies may make, and the predicate that they take it to mean.
    pub links: Vec<(PredKey, PredKey)>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub key: PredKey,
    /// The copy's name.
    pub copy: Atom,
    pub clause_count: usize,
    pub fingerprint: u64,
}

/// Equal for clauses that differ only in the names of their variables, or in `call/1` around a variable.
pub fn fingerprint<'a>(clauses: impl Iterator<Item = [&'a Term; 2]>) -> u64 {
    let mut hasher = DefaultHasher::new();
    for clause in clauses {
        let mut numbers = FxHashMap::default();
        for part in clause.into_iter().flat_map(Term::subterms) {
            if matches!(part.callable(), Some((Atom::CALL, [Term::Var(_)]))) {
                continue;
            }
            std::mem::discriminant(part).hash(&mut hasher);
            let unused = numbers.len();
            match part {
                Term::Var(var) => numbers.entry(*var).or_insert(unused).hash(&mut hasher),
                Term::Atom(name) => name.name().hash(&mut hasher),
                Term::Int(value) => value.hash(&mut hasher),
                Term::Big(value) => value.hash(&mut hasher),
                Term::Float(value) => value.to_bits().hash(&mut hasher),
                Term::String(text) => text.hash(&mut hasher),
                Term::Compound(compound) => (compound.name.name(), compound.args.len()).hash(&mut hasher),
            }
        }
    }
    hasher.finish()
}
