//! Gathers what the calls and the additions of resources bind, and chooses each table's indexes from that.

use super::Compiler;
use crate::ir::{Kinds, PredRef, ProcId, ResourcePlan, Ty};
use tllp_abi::resource::{MOST_INDEXES, default_indexes, width};

/// Each index costs time whenever an entry is added or consumed.
const MOST_CALLED_INDEXES: usize = 7;
const MOST_WITH_UNLIKELY_INDEXES: usize = 4;
/// The collector looks at every cell of a window.
const MOST_DENSE: usize = 12;

/// What the calls and the additions of one predicate have bound.
#[derive(Default)]
pub struct Lookups {
    masks: Vec<u32>,
    /// For calls whose arguments may turn out to be unbound.
    fallbacks: Vec<u32>,
    /// The positions where an addition or a call surely has an integer, and those where one surely has not.
    integers: u32,
    others: u32,
    compound: u32,
    /// Of the arguments and fields that the additions have, once there is one.
    fields: Option<Vec<Ty>>,
    probers: Vec<ProcId>,
}

impl Lookups {
    fn note_kinds(&mut self, position: usize, kinds: Kinds) {
        self.integers |= u32::from(kinds.within(Kinds::INTEGER)) << position;
        self.others |= u32::from(!kinds.overlaps(Kinds::INTEGER)) << position;
    }
}

fn single_positions(mask: u32) -> impl Iterator<Item = u32> {
    (0..32).map(|position| 1 << position).filter(move |bit| mask & bit != 0)
}

impl Compiler<'_> {
    /// Records a call with the arguments of `mask` given, of which the `uncertain` ones may not be ground.
    /// False if there will be no index for it.
    pub fn note_lookup(&mut self, pred: PredRef, mask: u32, uncertain: u32, is_unlikely: bool) -> bool {
        let most = if is_unlikely { MOST_WITH_UNLIKELY_INDEXES } else { MOST_CALLED_INDEXES };
        let lookups = self.lookups.entry(pred).or_default();
        if !lookups.masks.contains(&mask) && lookups.masks.len() < most {
            lookups.masks.push(mask);
        }
        let is_planned = lookups.masks.contains(&mask);
        if uncertain != 0 || !is_planned {
            let certain = if is_planned { mask & !uncertain } else { 0 };
            let partial = single_positions(uncertain).map(|bit| certain | bit);
            for fallback in [certain].into_iter().chain(partial) {
                if !lookups.fallbacks.contains(&fallback) {
                    lookups.fallbacks.push(fallback);
                }
            }
        }
        is_planned
    }

    pub fn note_key(&mut self, pred: PredRef, position: usize, kinds: Kinds) {
        self.lookups.entry(pred).or_default().note_kinds(position, kinds);
    }

    /// Records the types of an addition's dereferenced arguments and fields.
    pub fn note_addition(&mut self, pred: PredRef, mut types: Vec<Ty>) {
        let lookups = self.lookups.entry(pred).or_default();
        let before = lookups.compound;
        for (ty, position) in types.iter().zip(0..32) {
            lookups.note_kinds(position, ty.kinds);
            lookups.compound |=
                u32::from(ty.kinds.overlaps(Kinds::COMPOUND | Kinds::FLOAT | Kinds::STRING)) << position;
        }
        types.iter_mut().for_each(|ty| *ty = Ty { direct: !ty.may_be_unbound(), ..*ty });
        types.iter_mut().zip(lookups.fields.iter().flatten()).for_each(|(ty, known)| *ty = ty.join(*known));
        let has_grown = self.survey.is_closed && lookups.fields.as_ref() != Some(&types);
        lookups.fields = Some(types);
        if has_grown || lookups.compound != before {
            std::mem::take(&mut lookups.probers).into_iter().for_each(|version| self.invalidate(version));
        }
    }

    /// The version is lowered again if the additions show more.
    fn additions(&mut self, pred: PredRef, version: ProcId) -> &Lookups {
        let lookups = self.lookups.entry(pred).or_default();
        if !lookups.probers.contains(&version) {
            lookups.probers.push(version);
        }
        lookups
    }

    /// The positions where a resource may have a compound term or a float.
    pub fn compound_positions(&mut self, pred: PredRef, version: ProcId) -> u32 {
        if self.survey.resources[&pred].is_built { u32::MAX } else { self.additions(pred, version).compound }
    }

    /// The types of an entry's arguments and fields. None if there is never an entry.
    pub fn field_types(&mut self, pred: PredRef, version: ProcId) -> Option<Vec<Ty>> {
        if self.survey.is_closed {
            return self.additions(pred, version).fields.clone();
        }
        let count = width(self.survey.predicates[pred.index()].arity, &self.survey.resources[&pred].openings);
        Some(vec![Ty::ANY; count as usize])
    }

    pub fn resource_plans(&mut self) -> Vec<ResourcePlan> {
        let mut preds: Vec<PredRef> = (0..self.survey.predicates.len() as u32).map(PredRef).collect();
        preds.retain(|pred| self.survey.plans_resources() && self.survey.resources.contains_key(pred));
        let mut dense = 0;
        let plan = |pred: PredRef| {
            let Lookups { masks: mut indexes, mut fallbacks, integers, others, .. } =
                self.lookups.remove(&pred).unwrap_or_default();
            let used = &self.survey.resources[&pred];
            if used.exposed || indexes.is_empty() {
                fallbacks.extend(
                    default_indexes(self.survey.predicates[pred.index()].arity)
                        .into_iter()
                        .map(|mask| mask & used.keyed),
                );
            }
            fallbacks.extend(self.survey.is_listed(pred).then_some(0));
            for fallback in fallbacks {
                // Any call can make do with the index that has no keys.
                let index = if indexes.len() < MOST_INDEXES { fallback } else { 0 };
                if !indexes.contains(&fallback) && !indexes.contains(&index) {
                    indexes.push(index);
                }
            }
            let has_keys = indexes.iter().any(|mask| *mask != 0);
            let is_dense = has_keys
                && dense < MOST_DENSE
                && !used.is_built
                && indexes.iter().all(|mask| mask & (others | !integers) == 0);
            dense += usize::from(is_dense);
            ResourcePlan {
                pred,
                arity: self.survey.predicates[pred.index()].arity,
                openings: used.openings.clone(),
                expected: used.expected,
                by_tick: self.survey.is_by_tick(pred),
                is_dense,
                indexes,
            }
        };
        preds.into_iter().map(plan).collect()
    }
}
