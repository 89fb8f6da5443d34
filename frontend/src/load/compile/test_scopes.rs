//! Letting a unit of tests see what the module around it, its *home*, does.
//!
//! The unit imports those names. A module sees `user` anyway, but what it asserts or adds there would be its own.

use super::calls::Calls;
use super::collector::Collector;
use super::engine::Change;
use super::implicit::asserted_head;
use crate::core::{Language, PredKey, SourceClause, max_depth};
use crate::load::resources::resource_heads;
use crate::located::Located;
use crate::{Atom, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where all the units together would have more imports than this, one that shows no sign of computing a name takes only
/// the names that it has.
const MOST_BLIND_IMPORTS: usize = 250_000;

/// What the clauses of one module name.
#[derive(Default)]
struct Mentions {
    names: FxHashSet<Atom>,
    /// The heads that they assert or retract, and those that they add as resources.
    stored: FxHashSet<(Atom, u32)>,
    added: FxHashSet<(Atom, u32)>,
    /// One has a goal or a head that is a variable, which may stand for any name.
    is_open: bool,
}

impl Collector<'_> {
    /// A directive that runs during the build cannot wait for the unit's end.
    pub(super) fn open_to_directives(&mut self, module: Atom) {
        let is_ordered = self.is_ordered();
        let open = self.tests.units.iter_mut().rev().take_while(|_| is_ordered).find(|unit| unit.module == module);
        if let Some(home) =
            open.and_then(|unit| (!std::mem::replace(&mut unit.has_directives, true)).then_some(unit.home))
        {
            let imports = self.names_in(home).into_values().flatten().map(|source| Change::Import(module, source));
            self.building.changes.extend(Vec::from_iter(imports));
        }
    }

    /// What the module defines or imports and a unit would not see without importing it, by name.
    fn names_in(&self, module: Atom) -> FxHashMap<Atom, Vec<PredKey>> {
        let (defined, mut found) =
            (self.program.predicates.iter().map(|own| own.key), FxHashMap::<_, Vec<_>>::default());
        for key in defined
            .chain(self.program.imports.keys().copied())
            .filter(|key| key.module == module && !key.name.is_internal())
        {
            let is_needed =
                |source: &PredKey| module != Atom::USER || self.program.get(*source).is_some_and(|own| own.dynamic);
            found
                .entry(key.name)
                .or_default()
                .extend(self.program.resolve_own(module, key.name, key.arity).filter(is_needed));
        }
        found
    }

    fn note_mentions(&self, clause: &SourceClause, mentions: &mut Mentions) {
        for (name, args) in clause.head.subterms().chain(clause.body.subterms()).filter_map(Term::callable) {
            mentions.names.insert(name);
            if let ("assert" | "asserta" | "assertz" | "retract" | "retractall", [first, ..]) = (name.name(), args) {
                let head = asserted_head(Located::new(first.clone(), Span::default())).1;
                mentions.stored.extend(head.functor().map(|(name, arity)| (name, arity as u32)));
                mentions.is_open |= head.is_variable();
            }
        }
        let change = |goal: Located, _, _| {
            mentions.is_open |= goal.is_variable();
            goal
        };
        Calls { program: &self.program, library: self.library, change }.rewrite(clause.located_body(), clause.module);
        if clause.language == Language::Tllp {
            let has_delays = |module| self.program.has_delays(module);
            let heads =
                resource_heads(clause.located_body(), clause.module, clause.var_count, max_depth(), &has_delays);
            mentions.added.extend(heads.iter().map(|(key, _)| (key.name, key.arity)));
            // `Calls` does not look inside the connectives.
            let mut goals = clause.body.subterms().filter(|goal| goal.construct().is_some()).filter_map(Term::callable);
            mentions.is_open |= goals.any(|(_, args)| args.iter().any(|arg| matches!(arg, Term::Var(_))));
        }
    }

    pub(super) fn open_units_to_their_homes(&mut self) {
        let units = Vec::from_iter(self.tests.units.iter().map(|unit| (unit.module, unit.home, unit.span)));
        let modules = units.iter().flat_map(|(module, home, _)| [*module, *home]);
        let mut all = FxHashMap::from_iter(modules.map(|module| (module, Mentions::default())));
        for clause in self.program.predicates.iter().flat_map(|own| &own.clauses) {
            all.get_mut(&clause.module).into_iter().for_each(|mentions| self.note_mentions(clause, mentions));
        }
        for (module, home, span) in &units {
            // Whichever of the two asserts first, it must be one predicate.
            for &(name, arity) in all[module].stored.intersection(&all[home].stored) {
                if [module, home].iter().all(|&&seen| self.program.resolve(self.library, seen, name, arity).is_none()) {
                    self.program.define(PredKey { module: *home, name, arity }, *span).dynamic = true;
                }
            }
        }
        let (mut homes, count) = (FxHashMap::default(), units.len());
        for (module, home, _) in units {
            let (own, names) = (&all[&module], &*homes.entry(home).or_insert_with(|| self.names_in(home)));
            // A unit inside another sees only what that one has imported.
            let takes_all = own.is_open
                || names.len() * count <= MOST_BLIND_IMPORTS
                || self.tests.units.iter().any(|inner| inner.home == module);
            let mut sources: Vec<PredKey> = match takes_all {
                true => names.values().flatten().copied().collect(),
                false => own.names.iter().filter_map(|name| names.get(name)).flatten().copied().collect(),
            };
            let is_unknown =
                |&&(name, arity): &&(Atom, u32)| self.program.resolve(self.library, home, name, arity).is_none();
            let later = all
                .get(&home)
                .filter(|_| home != Atom::USER)
                .into_iter()
                .flat_map(|home| home.added.iter().chain(&home.stored))
                .filter(is_unknown);
            let later = later.filter(|(name, _)| takes_all || own.names.contains(name)).chain(&own.added);
            sources.extend(later.map(|&(name, arity)| self.program.resource_key(home, name, arity)));
            for source in sources {
                let name = PredKey { module, ..source };
                if self.program.get(name).is_none() {
                    self.program.imports.entry(name).or_insert(source);
                }
            }
        }
    }
}
