//! Finding the predicate or the construct that a name means.

use crate::{Definition, Error, Machine, PredId, Result, Word};
use tllp_syntax::{Atom, Construct, PredKey, is_library_name};

impl Machine {
    /// What a call in `module` means among the program's own predicates: the library is not consulted.
    #[inline]
    pub fn resolve_own(&self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let key = PredKey { module, name, arity: arity as u32 };
        let is_all_user = module == Atom::USER && self.predicates.imports.is_empty();
        self.predicates.defined(key).or_else(|| if is_all_user { None } else { self.resolve_elsewhere(key) })
    }

    fn resolve_elsewhere(&self, key: PredKey) -> Option<PredId> {
        if key.module == Atom::SYSTEM {
            return None;
        }
        let in_user = PredKey { module: Atom::USER, ..key };
        let imports = &self.predicates.imports;
        // A module may export what it imports. The bound ends a ring of modules that only import from each other.
        let sources =
            |key| std::iter::successors(imports.get(&key), |key| imports.get(key)).take(imports.len()).copied();
        sources(key).chain([in_user]).chain(sources(in_user)).find_map(|key| self.predicates.defined(key))
    }

    /// What a call in `module` means, built-ins and the library included.
    #[inline]
    pub fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let key = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
        let known = self.resolve_own(module, name, arity).or_else(|| self.predicates.defined(key));
        known.or_else(|| (self.hooks.library?.define)(self, key))
    }

    /// What a goal in `module` calls, where the module may also be a way of naming the system.
    #[inline]
    pub fn resolve_goal(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let found = self.resolve(module, name, arity);
        match found.map(|pred| self.predicates[pred].key.module) {
            None if module == Atom::SYSTEM => self.resolve_own(Atom::USER, name, arity),
            // `lists:append(...)` means the library's predicate even if the program has one of that name.
            Some(home) if home != module && home != Atom::SYSTEM && self.names_library(module) => {
                self.resolve(Atom::SYSTEM, name, arity).or(found)
            }
            _ => found,
        }
    }

    fn names_library(&self, module: Atom) -> bool {
        module != Atom::USER && !self.predicates.modules.contains(&module) && is_library_name(module.name())
    }

    /// The definition that a call in `user` finds, if it has been looked up before.
    #[inline]
    pub(crate) fn resolve_known(&self, name: Atom, arity: usize) -> Option<Definition> {
        let key = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
        let found = self.resolve_own(Atom::USER, name, arity).or_else(|| self.predicates.defined(key));
        found.map(|pred| self.predicates[pred].definition)
    }

    /// What a goal in `module` is, unless it is a call. Only a program with a TLLP file has the connectives, and its
    /// Prolog files may define the names otherwise.
    #[inline(always)]
    pub fn construct(&self, module: Atom, name: Atom, arity: usize) -> Option<Construct> {
        Construct::of(name, arity).filter(|found| !found.is_connective() || self.has_connective(module, name, arity))
    }

    #[inline(never)]
    fn has_connective(&self, module: Atom, name: Atom, arity: usize) -> bool {
        self.has_tllp && self.resolve_own(module, name, arity).is_none()
    }

    /// Whether the dereferenced goal is `forall X \ G` or `exists X \ G`, and not a call of the program's own predicate.
    #[inline(never)]
    pub fn is_quantified(&self, goal: Word, module: Atom) -> bool {
        matches!(goal.as_compound(), Some((name, args))
            if args.count == 1 && tllp_syntax::is_quantifier(name, &args.get(0)) && self.has_connective(module, name, 1))
    }

    /// A traced run gives the caller of goals code of its own, which has to see every goal.
    #[inline(always)]
    pub(crate) fn is_watched(&mut self) -> bool {
        let caller = self.goal_caller();
        self.predicates[caller].entry.is_some()
    }

    pub(crate) fn goal_caller(&mut self) -> PredId {
        *self.control.caller.get_or_insert_with(|| self.predicates.declare(PredKey::system("$call", 2)))
    }
}

/// The innermost module that qualifies a term, and the dereferenced term without it.
#[inline(always)]
pub fn strip_module(term: Word, default: Atom) -> Result<(Atom, Word)> {
    let term = term.deref();
    if term.matching::<2>(Atom::COLON).is_some() { strip_qualifiers(term, default) } else { Ok((default, term)) }
}

fn strip_qualifiers(mut term: Word, mut module: Atom) -> Result<(Atom, Word)> {
    let (mut landmark, mut depth) = (term, 0usize);
    while let Some([qualifier, inner]) = term.matching(Atom::COLON) {
        module = qualifier.as_atom().ok_or_else(|| Error::expected("module", qualifier))?;
        (term, depth) = (inner, depth + 1);
        if term == landmark {
            return Err(Error::cyclic());
        }
        if depth.is_power_of_two() {
            landmark = term;
        }
    }
    Ok((module, term))
}
