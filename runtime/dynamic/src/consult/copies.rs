//! The files that the program carries, and running their compiled copies in place of the stored clauses.

use super::state::Consulting;
use crate::sources::Sources;
use std::path::Path;
use std::sync::Arc;
use tllp_frontend::core::PredKey;
use tllp_frontend::core::embedded::{CompiledFile, Embedded, Group, Member, fingerprint};
use tllp_frontend::decode::decode_source;
use tllp_frontend::{Atom, os_text};
use tllp_machine::{Machine, PredId, database};

pub fn embedded(m: &Machine) -> &Embedded {
    &m.extension::<Sources>().program().embedded
}

pub fn embedded_text(m: &Machine, path: &Path) -> Option<Arc<str>> {
    let path = os_text::decode(path);
    embedded(m).files.iter().find(|(known, _)| *known == path).map(|(_, text)| text.clone())
}

/// The file of the build that has the same name, and the same text unless there is none at the path.
pub fn compiled_file<'a>(m: &'a Machine, path: &Path) -> Option<&'a CompiledFile> {
    let stem = CompiledFile::stem_of(path);
    let mut namesakes = embedded(m).compiled.iter().filter(|file| file.stem == stem).peekable();
    namesakes.peek()?;
    let read = || Some(decode_source(&std::fs::read(path).ok()?).unwrap_or_else(|error| error.text).into());
    let text = if path.is_file() { read() } else { embedded_text(m, path) };
    let text_hash = text.map(|text| CompiledFile::hash_of(&text));
    namesakes.find(|file| text_hash.is_none_or(|hash| hash == file.text_hash))
}

/// Whether every call of the group's copies means what it did when they were compiled.
fn links_hold(m: &Machine, group: &Group) -> bool {
    group.links.iter().all(|(call, meant)| match m.resolve_own(call.module, call.name, call.arity as usize) {
        Some(pred) => m.predicates()[pred].key == *meant,
        None => meant.module == Atom::SYSTEM,
    })
}

/// The stored predicate and its copy, if the first is static and has as many clauses.
fn pair(m: &mut Machine, member: &Member) -> Option<(PredId, PredId)> {
    let (stored, copy) =
        (m.predicates().defined(member.key)?, m.predicates().defined(PredKey { name: member.copy, ..member.key })?);
    let is_plain = database::is_consulted(m, stored) && !m.predicates()[stored].dynamic;
    (is_plain && database::clause_count(m, stored) == member.clause_count).then_some((stored, copy))
}

fn is_same(m: &mut Machine, stored: PredId, member: &Member) -> bool {
    let clauses = database::stored_clauses(m, stored).unwrap_or_default();
    fingerprint(clauses.iter().map(|clause| [&clause.head, &clause.body])) == member.fingerprint
}

impl Consulting<'_> {
    /// Starts or stops using each group of copies, as the clauses that have been loaded allow.
    pub fn review_copies(&mut self) {
        if !std::mem::take(&mut self.files.has_new_clauses) {
            return;
        }
        let groups = self
            .files
            .groups
            .get_or_insert_with(|| embedded(self.m).groups.iter().map(|it| (it.clone(), false)).collect());
        for (group, is_used) in groups {
            let pairs: Option<Vec<_>> = group.members.iter().map(|member| pair(self.m, member)).collect();
            let first = self.m.predicates().defined(group.members[0].key);
            let in_use = first.filter(|first| *is_used && database::uses_copy(self.m, *first));
            *is_used = match (in_use, pairs.filter(|_| links_hold(self.m, group))) {
                (Some(_), Some(_)) => true,
                (Some(first), None) => {
                    database::drop_copies(self.m, first);
                    false
                }
                (None, Some(pairs))
                    if pairs.iter().zip(&group.members).all(|(pair, it)| is_same(self.m, pair.0, it)) =>
                {
                    database::use_copies(self.m, &pairs);
                    true
                }
                (None, _) => false,
            };
        }
    }
}
