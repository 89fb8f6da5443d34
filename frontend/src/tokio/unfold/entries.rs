//! The places where Tokio goals are started over fresh intervals, and how their arguments are likely to be given.

use crate::core::PredKey;
use crate::tokio::Source;
use crate::tokio::clauses::Emitted;
use crate::tokio::parse::is_written_in_tokio;
use crate::tokio::tree::{DefinitionId, Design};
use crate::{Atom, Term, Var};
use rustc_hash::FxHashMap;

/// A predicate that is called in more ways keeps its general code for the others.
const MOST_WAYS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A ground term.
    Constant,
    /// An unbound variable, which gets the signal's last value.
    Output,
    /// A variable that is certain to be unbound, and that nothing looks at.
    Local,
}

#[derive(PartialEq, Eq)]
pub struct Call {
    pub definition: DefinitionId,
    pub modes: Vec<Mode>,
}

struct Finder<'a> {
    module: Atom,
    entries: FxHashMap<(Atom, usize), Vec<(DefinitionId, PredKey)>>,
    calls: &'a mut Vec<Call>,
    /// For the clause at hand: how often each variable occurs, and whether it has been met.
    variables: FxHashMap<Var, (usize, bool)>,
}

/// `general` is the generated code, and `rewritten` the clauses of other languages that hold Tokio goals.
pub fn calls(source: &Source, design: &Design, general: &[Emitted], rewritten: &[(PredKey, usize, Term)]) -> Vec<Call> {
    let mut calls = Vec::new();
    let mut finder = Finder {
        module: source.module,
        entries: FxHashMap::default(),
        calls: &mut calls,
        variables: FxHashMap::default(),
    };
    for (id, key) in design.definitions.iter().enumerate().filter_map(|(id, own)| Some((id, own.entry?))) {
        finder.entries.entry((key.name, key.arity as usize)).or_default().push((id, key));
    }
    for startup in &source.program.startup {
        finder.goal(&Term::Atom(startup.pred.name), true);
    }
    let bodies: FxHashMap<_, _> = rewritten.iter().map(|(key, index, body)| ((*key, *index), body)).collect();
    for predicate in source.program.predicates.iter().filter(|predicate| !is_written_in_tokio(predicate)) {
        for (index, clause) in predicate.clauses.iter().enumerate() {
            finder.clause(&clause.head, bodies.get(&(predicate.key, index)).copied().unwrap_or(&clause.body));
        }
    }
    // Tokio code starts only the goals that the compiler has named.
    finder.entries.retain(|_, own| own.iter().all(|(_, key)| key.module == source.module));
    general.iter().for_each(|clause| finder.clause(&clause.head, &clause.body));
    calls
}

impl Finder<'_> {
    fn clause(&mut self, head: &Term, body: &Term) {
        self.variables.clear();
        head.variables().chain(body.variables()).for_each(|var| self.variables.entry(var).or_default().0 += 1);
        head.variables().for_each(|var| self.variables.entry(var).or_default().1 = true);
        let mut pending = vec![(body, true)];
        while let Some((term, is_plain_goal)) = pending.pop() {
            self.goal(term, is_plain_goal);
            if let Term::Var(var) = term {
                self.variables.entry(*var).or_default().1 = true;
            }
            let Some((name, args)) = term.callable() else { continue };
            // Another caller, such as `bagof/3`, may look at a variable that occurs only once.
            let is_plain =
                matches!(name.name(), "," | ";" | "->" | "*->" | "\\+" | ":" | "forall" | "findall" | "catch" | "call");
            pending.extend(args.iter().rev().map(|arg| (arg, is_plain_goal && is_plain)));
        }
    }

    fn goal(&mut self, term: &Term, is_plain_goal: bool) {
        let Some((name, args)) = term.callable() else { return };
        for (definition, key) in self.entries.get(&(name, args.len())).into_iter().flatten() {
            let mode = |arg: &Term| match arg {
                Term::Var(var) => match self.variables[var] {
                    (1, _) if is_plain_goal && key.module == self.module => Mode::Local,
                    (_, false) => Mode::Output,
                    _ => Mode::Constant,
                },
                _ => Mode::Constant,
            };
            let call = Call { definition: *definition, modes: args.iter().map(mode).collect() };
            let ways = self.calls.iter().filter(|own| own.definition == *definition).count();
            if ways < MOST_WAYS && !self.calls.contains(&call) {
                self.calls.push(call);
            }
        }
    }
}
