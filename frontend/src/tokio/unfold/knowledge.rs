//! What the unfolding asks about the source, found once.

use crate::core::{Language, PredKey, SourceClause};
use crate::tokio::Source;
use crate::tokio::analysis::{Effects, Uses};
use crate::tokio::parse::is_table;
use crate::tokio::selection::{Parameter, parameters};
use crate::tokio::tree::{DefinitionId, Design, Goal, Value};
use crate::{Atom, Term, Var, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

const MOST_ROWS_IN_LINE: usize = 16;

struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn new() -> Self {
        Memo(RefCell::default())
    }

    fn get(&self, key: K, find: impl FnOnce() -> V) -> V {
        let known = self.0.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let found = find();
            self.0.borrow_mut().insert(key, found.clone());
            found
        })
    }
}

/// What a predicate that queues nothing may do, or have done by its callees.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Those without indices.
    pub uses_statics: bool,
    pub uses_interval: bool,
}

pub struct Knowledge<'a> {
    pub source: &'a Source<'a>,
    pub design: &'a Design,
    pub effects: &'a Effects,
    pub globals: Vec<Atom>,
    /// By the name and arity with which a goal in a variable reaches them.
    pub callable: FxHashMap<(Atom, usize), DefinitionId>,
    uses: Memo<*const Goal, Rc<Uses>>,
    parameters: Memo<DefinitionId, Rc<[Parameter]>>,
    reaches: Memo<(DefinitionId, usize), Option<usize>>,
    traits: Memo<DefinitionId, Traits>,
    predicates_with_statics: Memo<PredKey, bool>,
}

impl<'a> Knowledge<'a> {
    pub fn new(source: &'a Source<'a>, design: &'a Design, effects: &'a Effects) -> Self {
        let named = design.definitions.iter().zip(0..).filter_map(|(own, id)| Some(((own.called_as?, own.arity), id)));
        Knowledge {
            source,
            design,
            effects,
            globals: design.globals(),
            callable: named.collect(),
            uses: Memo::new(),
            parameters: Memo::new(),
            reaches: Memo::new(),
            traits: Memo::new(),
            predicates_with_statics: Memo::new(),
        }
    }

    pub fn uses(&self, goal: &'a Goal) -> Rc<Uses> {
        self.uses.get(goal, || Rc::new(Uses::of(goal)))
    }

    pub fn parameters(&self, id: DefinitionId) -> Rc<[Parameter]> {
        let (definition, passes_functions) = (&self.design.definitions[id], self.design.passes_functions);
        self.parameters.get(id, || parameters(definition, self.source.library, passes_functions).into())
    }

    /// How many ticks ahead a predicate that queues nothing may look in an argument. `None` if it may bind them all.
    pub fn reach(&self, id: DefinitionId, position: usize) -> Option<usize> {
        self.reaches.get((id, position), || {
            let (mut pending, mut seen, mut furthest) = (vec![(id, position)], FxHashSet::default(), 0);
            while let Some((id, position)) = pending.pop() {
                for rule in self.design.definitions[id].rules.iter().filter(|_| !seen.contains(&(id, position))) {
                    let Term::Var(var) = rule.args[position] else { return None };
                    if rule.args.iter().flat_map(Term::variables).filter(|other| *other == var).count() > 1 {
                        return None;
                    }
                    for goal in rule.body.walk() {
                        furthest = furthest.max(reach_in(goal, var, &mut pending)?);
                    }
                }
                seen.insert((id, position));
            }
            Some(furthest)
        })
    }

    /// The goals of a definition, of its callees, and of the goals and predicates that it passes.
    pub fn reached_goals(&self, id: DefinitionId) -> Vec<&'a Goal> {
        let (mut pending, mut seen, mut goals) = (vec![id], FxHashSet::from_iter([id]), Vec::new());
        while let Some(id) = pending.pop() {
            for goal in self.design.definitions[id].goals() {
                goals.push(goal);
                let Goal::Call { definition, .. } = goal else { continue };
                let passed = goal.values().into_iter().filter_map(|value| match value {
                    Value::Structure(name, parts, _) => self.callable.get(&(*name, parts.len())),
                    _ => None,
                });
                pending.extend(passed.chain([definition]).filter(|id| seen.insert(**id)));
            }
        }
        goals
    }

    pub fn traits(&self, id: DefinitionId) -> Traits {
        let is_plain = |value: &&Value| matches!(value, Value::Static(place) if place.indices.is_empty());
        let uses_statics = |goal: &&Goal| match goal {
            Goal::Store(place, _) if place.indices.is_empty() => true,
            Goal::Prolog { module, name, args, .. } if self.may_use_statics(*module, *name, args.len()) => true,
            _ => goal.values().iter().any(is_plain),
        };
        self.traits.get(id, || {
            let goals = self.reached_goals(id);
            let uses_interval = goals.iter().any(|goal| matches!(goal, Goal::Support { .. }));
            Traits { uses_statics: goals.iter().any(uses_statics), uses_interval }
        })
    }

    /// The clauses of a short table of facts.
    pub fn small_table(&self, module: Atom, name: Atom, arity: usize) -> Option<&'a [SourceClause]> {
        let table = self.source.program.get(self.source.program.resolve_own(module, name, arity as u32)?)?;
        (table.clauses.len() <= MOST_ROWS_IN_LINE && is_table(table) && !table.takes_resources)
            .then_some(&table.clauses)
    }

    /// Whether a goal of another language may lead to Tokio code.
    pub fn may_use_statics(&self, module: Atom, name: Atom, arity: usize) -> bool {
        let Source { program, library, .. } = *self.source;
        let first = PredKey { module, name, arity: arity as u32 };
        self.predicates_with_statics.get(first, || {
            let portrays = program.resolve_own(Atom::USER, atom!("portray"), 1).is_some();
            let (mut pending, mut seen) = (vec![first], FxHashSet::default());
            while let Some(PredKey { module, name, arity }) = pending.pop() {
                let Some(key) = program.resolve(library, module, name, arity) else { return true };
                let Some(own) = program.get(key) else {
                    let calls_goals = library.meta(key).is_some() && name != atom!("format");
                    if portrays || calls_goals || matches!(name, Atom::CALL | Atom::COLON) || key.module != Atom::SYSTEM
                    {
                        return true;
                    }
                    continue;
                };
                if own.dynamic || own.takes_resources {
                    return true;
                }
                for clause in own.clauses.iter().filter(|_| !is_table(own) && !seen.contains(&key)) {
                    let goals = clause.located_body().leaves(|part| {
                        matches!(
                            part.functor(),
                            Some((Atom::COMMA | Atom::SEMICOLON | Atom::ARROW, 2) | (Atom::NOT, 1))
                        )
                    });
                    for goal in goals {
                        match (clause.language, goal.functor()) {
                            (Language::Prolog, Some((Atom::TRUE | Atom::CUT | Atom::FAIL, 0))) => {}
                            (Language::Prolog, Some((name, arity))) => {
                                pending.push(PredKey { module: clause.module, name, arity: arity as u32 });
                            }
                            _ => return true,
                        }
                    }
                }
                seen.insert(key);
            }
            false
        })
    }
}

/// Adds the arguments of calls that the variable is passed in.
fn reach_in(goal: &Goal, var: Var, passed: &mut Vec<(DefinitionId, usize)>) -> Option<usize> {
    fn holds(value: &Value, var: Var) -> bool {
        matches!(value, Value::Variable { var: own, .. } if *own == var)
            || value.parts().iter().any(|part| holds(part, var))
    }
    let ahead = |value: &Value| match value {
        Value::Variable { var: own, ahead, .. } if *own == var => Some(*ahead),
        _ => None,
    };
    let furthest = goal.values().into_iter().filter_map(ahead).max();
    match goal {
        Goal::Variable { .. } if furthest.is_some() => return None,
        Goal::Temporal(_, whole, _) if holds(whole, var) => return None,
        Goal::Call { definition, args } => {
            passed.extend((0..args.len()).filter(|index| holds(&args[*index], var)).map(|index| (*definition, index)));
        }
        _ => {}
    }
    Some(furthest.unwrap_or(0))
}
