//! The outlines of one program's files, and what a name means in each of its modules.

use super::file::File;
use crate::lsp::outline::{ANY_ARITY, Definition, Mention, Role, Selection};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;

#[derive(Clone)]
pub struct Member {
    pub file: Rc<File>,
    /// Its own, or else that of the file which loads it.
    pub module: Atom,
    /// The position of that file, which comes earlier.
    pub loader: Option<usize>,
}

pub struct Import {
    pub importer: Atom,
    /// A position among the members. That file need not be a module.
    pub exporter: usize,
    pub selection: Selection,
    pub is_reexport: bool,
}

/// What makes a predicate the program's own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// A goal gives it clauses or resources.
    Implied,
    Written,
}

#[derive(Default)]
pub struct Program {
    pub members: Vec<Member>,
    pub(super) imports: Vec<Import>,
    positions: FxHashMap<PathBuf, usize>,
    claims: OnceCell<FxHashMap<PredKey, Claim>>,
}

impl Member {
    /// As it is written, before any import is followed.
    pub fn key(&self, mention: &Mention) -> PredKey {
        PredKey { module: mention.module.unwrap_or(self.module), name: mention.name, arity: mention.arity }
    }
}

impl Program {
    /// Gives the file's position. It may be a member already.
    pub(super) fn add(&mut self, file: Rc<File>, module: Atom, loader: Option<usize>) -> usize {
        *self.positions.entry(file.path.clone()).or_insert_with(|| {
            self.members.push(Member { module: file.outline().module.unwrap_or(module), file, loader });
            self.members.len() - 1
        })
    }

    pub fn member(&self, path: &Path) -> Option<&Member> {
        self.positions.get(path).map(|position| &self.members[*position])
    }

    fn claims(&self) -> &FxHashMap<PredKey, Claim> {
        self.claims.get_or_init(|| {
            let mut claims = FxHashMap::default();
            for member in &self.members {
                for mention in &member.file.outline().mentions {
                    match mention.role {
                        Role::Defined | Role::Declared => _ = claims.insert(member.key(mention), Claim::Written),
                        Role::Added | Role::Asserted => _ = claims.entry(member.key(mention)).or_insert(Claim::Implied),
                        _ => {}
                    }
                }
            }
            claims
        })
    }

    /// The program's own predicate that a call means.
    pub fn resolve(&self, call: PredKey) -> Option<PredKey> {
        let in_user = PredKey { module: Atom::USER, ..call };
        let searches = [(call, Claim::Written), (call, Claim::Implied), (in_user, Claim::Written)];
        let last = [(in_user, Claim::Implied), (PredKey { arity: ANY_ARITY, ..in_user }, Claim::Written)];
        searches
            .into_iter()
            .chain(last)
            .find_map(|(key, least)| self.find(key, least, false, &mut FxHashSet::default()))
    }

    /// The predicate in the key's module, or one that the module imports or, if `only_passed_on`, exports again.
    fn find(&self, key: PredKey, least: Claim, only_passed_on: bool, seen: &mut FxHashSet<PredKey>) -> Option<PredKey> {
        if !only_passed_on && self.claims().get(&key).is_some_and(|claim| *claim >= least) {
            return Some(key);
        }
        let imports = self.imports.iter().filter(|import| import.importer == key.module);
        imports.filter(|import| import.is_reexport || !only_passed_on).find_map(|import| {
            let exporter = self.members[import.exporter].file.outline();
            let source =
                PredKey { module: exporter.module?, name: import.selection.original(key.name, key.arity)?, ..key };
            let is_exported = exporter.exports.contains(&(source.name, source.arity));
            seen.insert(source).then(|| self.find(source, least, !is_exported, seen))?
        })
    }

    /// As [`Program::resolve`], but any other name is the system's.
    pub fn meaning(&self, member: &Member, mention: &Mention) -> PredKey {
        let written = member.key(mention);
        let own = match mention.role {
            Role::Defined => Some(written),
            Role::Evaluated | Role::Local => None,
            Role::Renamed => self.alias(written).and_then(|name| self.resolve(PredKey { name, ..written })),
            _ => self.resolve(written),
        };
        own.unwrap_or(PredKey { module: Atom::SYSTEM, ..written })
    }

    fn renamings(&self) -> impl Iterator<Item = (Atom, Atom, u32)> {
        self.imports.iter().flat_map(|import| import.selection.renamed.iter().copied())
    }

    fn alias(&self, key: PredKey) -> Option<Atom> {
        self.renamings().find(|(_, old, arity)| (*old, *arity) == (key.name, key.arity)).map(|(new, ..)| new)
    }

    /// Every one that means the key, in the order of loading.
    pub fn mentions_of(&self, key: PredKey) -> Vec<(&Member, Mention)> {
        let names = Vec::from_iter(self.renamings().map(|(new, ..)| new).chain([key.name]));
        let (mut found, mut meanings) = (Vec::new(), FxHashMap::default());
        for member in &self.members {
            let named = member.file.outline().mentions.iter().filter(|mention| names.contains(&mention.name));
            for mention in named.filter(|mention| mention.role != Role::Local) {
                let meaning = meanings.entry((member.key(mention), mention.role as u8));
                if *meaning.or_insert_with(|| self.meaning(member, mention)) == key {
                    found.push((member, *mention));
                }
            }
        }
        found
    }

    pub fn definitions(&self) -> impl Iterator<Item = (&Member, &Definition)> {
        self.members.iter().flat_map(|member| member.file.outline().definitions.iter().map(move |own| (member, own)))
    }

    pub fn definitions_of(&self, key: PredKey) -> impl Iterator<Item = (&Member, &Definition)> {
        self.definitions().filter(move |(member, own)| member.key(&own.mention) == key)
    }

    /// The program's own predicates that the module sees, each by the name that it has there.
    pub fn visible(&self, module: Atom, is_wanted: impl Fn(&str) -> bool) -> Vec<(Atom, PredKey)> {
        let own = self.claims().keys().map(|key| (key.name, key.arity));
        let names = FxHashSet::from_iter(own.chain(self.renamings().map(|(new, _, arity)| (new, arity))));
        let wanted = names.into_iter().filter(|(name, _)| is_wanted(name.name()));
        wanted.filter_map(|(name, arity)| Some((name, self.resolve(PredKey { module, name, arity })?))).collect()
    }
}
