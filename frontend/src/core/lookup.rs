//! Looking a predicate up in a program and the library together.

use super::{Library, MetaArg, PredKey, Predicate, Program};
use crate::Atom;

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
        self.resolve_own(module, name, arity).or_else(|| library.defines(system).then_some(system))
    }
}
