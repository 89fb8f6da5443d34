//! What the whole program shows of each predicate's resources.

use super::Survey;
use super::goal::{DefId, Goal, Target};
use super::primitive::Primitive;
use crate::ir::{Class, Expected, Opening, PredRef};
use rustc_hash::FxHashSet;
use tllp_abi::Reach;
use tllp_frontend::{Term, Var};

pub const OWN: Term = Term::Var(Var(u32::MAX));

/// Past this many predicates, a goal is taken to look at resources.
const MOST_FOLLOWED: usize = 64;
const MOST_BLIND_GOALS: usize = 16;

/// A predicate that takes resources.
#[derive(Default)]
pub struct ResourceUse {
    /// What is tried after the resources.
    pub clauses: Option<Target>,
    pub expected: Expected,
    /// The rules that are written out.
    pub rules: Vec<DefId>,
    /// The arguments of the heads that are written out. A variable of a head's own is [`OWN`].
    pub heads: Vec<Vec<Term>>,
    pub openings: Vec<Opening>,
    /// The positions at which a resource may have something other than a variable of its own.
    pub keyed: u32,
    /// The longest delay of a resource that is written out, or the greatest number if one is computed.
    pub longest_delay: i64,
    /// Whether its resources are expected to come from formulas that are built at run time.
    pub is_built: bool,
    /// Whether calls that lowering does not see may reach it.
    pub exposed: bool,
    /// The counter that stands for its entries.
    pub counter: Option<u8>,
}

impl ResourceUse {
    pub fn has_only_facts(&self) -> bool {
        self.clauses.is_none() && !self.expected.closures
    }

    /// Whether using one of its resources does nothing but unify and take that one away.
    pub(super) fn has_only_lone_facts(&self) -> bool {
        self.has_only_facts() && !self.expected.siblings
    }
}

impl Survey<'_> {
    /// Adds what follows from the program as a whole.
    pub(super) fn complete_resources(&mut self) {
        // A formula that is built at run time, or a clause that is compiled then, may add to any of these.
        for predicate in self.source.program.predicates.iter().filter(|predicate| predicate.takes_resources) {
            let pred = self.pred_ref(predicate.key);
            self.resources.entry(pred).or_insert_with(|| ResourceUse { exposed: true, ..ResourceUse::default() });
        }
        for (pred, used) in &mut self.resources {
            used.is_built =
                used.expected.classes == Default::default() || self.exposure.may_build(self.predicates[pred.index()]);
            used.expected.special = used.expected.siblings || used.longest_delay > 0 && self.assumptions.agenda;
            used.expected.are_near = used.longest_delay <= tllp_abi::resource::NEAR_TICKS;
            if used.is_built {
                (used.expected, used.keyed) = (Expected::ANY, u32::MAX);
            }
        }
    }

    /// Gives whether that is worth trying. The caller must check it against the code.
    pub fn assume_closed(&mut self) -> bool {
        self.is_closed = self.optimise && !self.resources.is_empty() && !self.exposure.calls_built_goals();
        if self.is_closed {
            self.choose_counters();
        }
        self.is_closed
    }

    /// Whether all of the predicate's entries that have their keys are surely where a probe looks.
    pub fn stays_plain(&self, pred: PredRef) -> bool {
        let (used, assumed) = (&self.resources[&pred], self.assumptions);
        let may_wait_in_trees = used.expected.classes.has(Class::From) && used.longest_delay > 0;
        self.is_closed && !may_wait_in_trees && !(assumed.restricts && (assumed.timed || used.expected.siblings))
    }

    /// Whether the runtime will often walk all of the predicate's entries.
    pub fn is_listed(&self, pred: PredRef) -> bool {
        let classes = self.resources[&pred].expected.classes;
        self.exposure.lists_resources() && classes.has_bounded()
            || self.assumptions.guards_tables && classes.has(Class::Always)
    }

    pub fn is_by_tick(&self, pred: PredRef) -> bool {
        self.assumptions.timed && self.resources[&pred].expected.classes.only() == Some(Class::Exact)
    }

    /// How many of the first goals have no effect but to bind and to consume, and go the same way whichever of several equal
    /// facts was consumed before them.
    pub fn blind_goals(&self, goals: &[Goal]) -> usize {
        use Primitive::*;
        let is_blind = |goal: &&Goal| match goal {
            Goal::Call(Target::Primitive(Compare(_) | Order(_) | Test(_) | NotUnifiable | Is | Unify), ..) => true,
            Goal::Call(Target::Resources(pred, _), ..) => self.resources[pred].has_only_lone_facts(),
            _ => false,
        };
        goals.iter().take(MOST_BLIND_GOALS).take_while(is_blind).count()
    }

    /// False only if running the goal surely neither looks at a resource nor adds one.
    pub fn may_touch_resources(&self, goal: &Goal) -> bool {
        let (mut pending, mut seen) = (vec![goal], FxHashSet::default());
        while let Some(goal) = pending.pop() {
            match *goal {
                Goal::Call(Target::Primitive(Primitive::NextDelay | Primitive::CurrentResources), ..) => return true,
                Goal::Call(Target::Primitive(_), ..) => {}
                Goal::Call(Target::Builtin(index), ..)
                    if self.source.builtins[index as usize].reach == Reach::Nothing => {}
                Goal::Call(Target::Static(id), ..) if seen.len() < MOST_FOLLOWED => {
                    if seen.insert(id) {
                        pending.extend(self.definitions[id.0].clauses.iter().flat_map(|clause| &clause.goals));
                    }
                }
                Goal::Call(..) | Goal::Assume(..) | Goal::With(_) => return true,
                _ => pending.extend(goal.parts()),
            }
        }
        false
    }
}
