//! Compiled copies of the static predicates of a file that the program loads while it runs.

use super::calls::{Calls, renamed};
use super::collector::Collector;
use crate::core::embedded::{Group, Member, fingerprint};
use crate::core::lower::Problem;
use crate::core::{MetaArg, PredKey, Predicate, Program, SourceClause, is_protected, single_sided};
use crate::goals::in_module;
use crate::located::Located;
use crate::{Atom, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A larger table of facts would only be stored a second time.
const MOST_FACTS: usize = 300;
const MOST_CLAUSES: usize = 1500;
/// As many as the compiler adds to a closure that it follows.
const MOST_ADDED_ARGUMENTS: usize = 7;

impl Collector<'_> {
    fn is_worth_copying(&self, surveyed: &Program, predicate: &Predicate) -> bool {
        let Predicate { key, clauses, .. } = predicate;
        let most = if clauses.iter().any(SourceClause::has_body) { MOST_CLAUSES } else { MOST_FACTS };
        let is_sound = |clause: &SourceClause| {
            let is_undefined = |problem: &_| matches!(problem, Problem::Undefined { .. });
            clause.module == key.module && surveyed.check_clause(self.library, clause).1.iter().all(is_undefined)
        };
        !predicate.dynamic
            && !key.name.is_internal()
            && self.program.get(*key).is_none()
            && (predicate.meta.is_none() || key.module == Atom::USER && !self.program.dialect.is_swi())
            && (1..=most).contains(&clauses.len())
            // The error that no rule matches would name the copy.
            && !clauses.iter().any(single_sided::is_rule)
            && clauses.iter().all(is_sound)
    }

    pub(super) fn add_copies(&mut self, surveyed: &Program, uncopied: &FxHashSet<PredKey>) {
        // A stored clause has the connectives in a program with TLLP, and a tool that watches must see every call.
        if self.program.has_tllp || surveyed.has_tllp || surveyed.has_tokio || self.program.is_watched {
            return;
        }
        let is_copied = |own: &&Predicate| !uncopied.contains(&own.key) && self.is_worth_copying(surveyed, own);
        let originals: Vec<&Predicate> = surveyed.predicates.iter().filter(is_copied).collect();
        let number = self.program.embedded.groups.len();
        let member = |own: &&Predicate| Member {
            key: own.key,
            copy: Atom::system(&format!("${} {number}", own.key.name.name())),
            clause_count: own.clauses.len(),
            fingerprint: fingerprint(own.clauses.iter().map(|clause| [&clause.head, &clause.body])),
        };
        let members: Vec<Member> = originals.iter().map(member).collect();
        let copies: FxHashMap<PredKey, Atom> = members.iter().map(|member| (member.key, member.copy)).collect();
        let (mut links, mut names) = (Vec::new(), FxHashSet::default());
        // The program does not know the file's declarations, by which the `swi` dialect would do this.
        let with_modules = |goal: Located, module: Atom| {
            let own = goal
                .functor()
                .and_then(|(name, arity)| Some((name, surveyed.resolve_own(module, name, arity as u32)?)));
            let kinds = own.and_then(|(name, key)| Some((name, surveyed.meta(self.library, key)?)));
            let Some((name, kinds)) = kinds.filter(|_| surveyed.dialect.is_swi()) else { return goal };
            let qualified = |(arg, kind): (Located, &MetaArg)| match *kind == MetaArg::Plain || arg.is(Atom::COLON, 2) {
                true => arg,
                false => Located::new(in_module(module, arg.term), arg.span),
            };
            Located::compound(name, goal.args().zip(kinds).map(qualified), goal.span)
        };
        let change = |goal: Located, module: Atom, extra: usize| {
            let Some((name, arity)) = goal.functor() else { return goal };
            let call = PredKey { module, name, arity: (arity + extra) as u32 };
            let Some((&callee, &copy)) =
                surveyed.resolve_own(module, name, call.arity).and_then(|key| copies.get_key_value(&key))
            else {
                return with_modules(goal, module);
            };
            links.push((call, callee));
            let goal = renamed(&goal, copy);
            let home = Located::new(Term::Atom(callee.module), goal.span);
            let is_meta = surveyed.meta(self.library, callee).is_some();
            match callee.module {
                same if same == module => goal,
                // Only the call's own module would be given to its arguments.
                _ if is_meta => renamed(&goal, name),
                _ => Located::compound(Atom::COLON, [home, goal.clone()], goal.span),
            }
        };
        let mut calls = Calls { program: surveyed, library: self.library, change };
        let mut made = Vec::new();
        for (own, member) in originals.iter().zip(&members) {
            for clause in &own.clauses {
                let head = renamed(&Located::new(clause.head.clone(), clause.span), member.copy).term;
                let body = calls.rewrite(clause.located_body(), clause.module).term;
                names.extend(
                    body.subterms().filter_map(Term::callable).map(|(name, args)| (clause.module, name, args.len())),
                );
                made.push((PredKey { name: member.copy, ..own.key }, SourceClause { head, body, ..clause.clone() }));
            }
        }
        // The compiler binds any name that is left to what the program or the library has now.
        for (module, name, written) in names {
            for arity in (written..=written + MOST_ADDED_ARGUMENTS).map(|arity| arity as u32) {
                let meant =
                    self.program.resolve(self.library, module, name, arity).filter(|_| !is_protected(name, arity));
                links.extend(meant.map(|meant| (PredKey { module, name, arity }, meant)));
            }
        }
        links.sort();
        links.dedup();
        // The checks have been made, and are not for these clauses.
        let checked = std::mem::take(&mut self.bodies);
        made.into_iter().for_each(|(key, clause)| self.push_clause(key, clause));
        self.compile_lambdas();
        self.bodies = checked;
        self.program.embedded.groups.extend((!members.is_empty()).then_some(Group { members, links }));
    }
}
