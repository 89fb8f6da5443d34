//! Looking a predicate up in a program and the library together.

use super::{Library, MetaArg, PredKey, Predicate, Program};
use crate::Atom;
use tllp_syntax::{Dialect, is_generic};

impl Program {
    /// The program's or the library's predicate. Built-ins written in Rust have none.
    pub fn predicate<'a>(&'a self, library: &'a Library, key: PredKey) -> Option<&'a Predicate> {
        if key.module == Atom::SYSTEM { library.predicate(key) } else { self.get(key) }
    }

    /// The `meta_predicate` declaration of any predicate, built-ins included.
    pub fn meta<'a>(&'a self, library: &'a Library, key: PredKey) -> Option<&'a [MetaArg]> {
        if key.module == Atom::SYSTEM { library.meta(key) } else { self.get(key)?.meta.as_deref() }
    }

    /// What a call in `module` means: its own definition, an import, what `user` sees, or else the system's. The
    /// module `system` sees only itself.
    pub fn resolve(&self, library: &Library, module: Atom, name: Atom, arity: u32) -> Option<PredKey> {
        let system = PredKey { module: Atom::SYSTEM, name, arity };
        self.resolve_own(module, name, arity).or_else(|| self.sees(library, system).then_some(system))
    }

    /// Whether the system has this predicate, and offers it to this program.
    pub fn sees(&self, library: &Library, key: PredKey) -> bool {
        library.defines(key) && (self.dialect == Dialect::Swi || !library.is_optional(key) || !self.lacks_import(key))
    }

    /// Whether the system's predicate has a generic name, and has not been imported.
    pub fn lacks_import(&self, key: PredKey) -> bool {
        is_generic(key) && !self.requested.contains(&key)
    }

    /// The generic names that have been imported.
    pub fn requests(&self) -> impl Iterator<Item = PredKey> {
        self.requested.iter().copied()
    }

    pub fn imports_clpfd(&self) -> bool {
        self.requested.contains(&PredKey::system("in", 2))
    }

    /// Imports a library's predicate if its name is generic, and says whether it is.
    pub fn request(&mut self, source: PredKey) -> bool {
        let is_generic = is_generic(source);
        self.requested.extend(is_generic.then_some(PredKey { module: Atom::SYSTEM, ..source }));
        is_generic
    }
}
