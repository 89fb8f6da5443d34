//! Which calls of a predicate share its versions, and so widen each other's types.
//!
//! An entry that `call/N` may use takes any terms, and what it passes on must not cost the calls that are written out. Nor
//! should a call on floats cost one on integers, or a call with a volatile term cost one without.

use super::Compiler;
use crate::ir::{Kinds, ProcId, Ty};
use crate::survey::goal::{Definition, Target};
use crate::survey::primitive::Primitive;
use crate::survey::volatile::Positions;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Family {
    /// Its arguments come from such an entry.
    is_open: bool,
    /// Some of them may be volatile.
    is_wary: bool,
    /// The arguments that are known to be integers or floats, and which.
    numbers: Vec<(usize, Kinds)>,
}

impl Family {
    fn floats(&self) -> impl Iterator<Item = usize> {
        self.numbers.iter().filter(|(_, kinds)| *kinds == Kinds::FLOAT).map(|(position, _)| *position)
    }
}

fn calculates(definition: &Definition) -> bool {
    let mut found = false;
    for goal in definition.clauses.iter().flat_map(|clause| &clause.goals) {
        goal.for_each_call(&mut |target, _| {
            found |=
                matches!(target, Target::Primitive(Primitive::Is | Primitive::Compare(_) | Primitive::Constrain(..)));
        });
    }
    found
}

fn number(ty: Ty) -> Option<Kinds> {
    [Kinds::INTEGER, Kinds::FLOAT].into_iter().find(|kinds| ty.kinds.within(*kinds))
}

impl Compiler<'_> {
    fn has_families(&self, target: Target) -> Option<&Definition> {
        let Target::Static(id) = target else { return None };
        Some(&*self.survey.definitions[id.0]).filter(|own| self.survey.sees_all_calls() && !own.is_rule)
    }

    pub fn family_of_entry(&self, target: Target) -> Family {
        let is_open = self.has_families(target).is_some_and(|own| own.arity > 0);
        Family { is_open, is_wary: is_open && self.survey.has_volatile_terms(), numbers: Vec::new() }
    }

    /// `inputs` are the positions and types of the arguments that may have values.
    pub fn family_of_call(
        &mut self,
        caller: ProcId,
        target: Target,
        inputs: &[(usize, Ty)],
        volatile: Positions,
    ) -> Family {
        let Some(definition) = self.has_families(target) else { return Family::default() };
        if definition.weight > self.budget.heaviest_apart {
            let is_entry = self.survey.roots.iter().any(|(_, root)| *root == target);
            return if is_entry { self.family_of_entry(target) } else { Family::default() };
        }
        let caller = &self.versions[caller.index()];
        let is_exact = |ty: Ty| ty.direct && ty.ground && (number(ty).is_some() || !ty.kinds.overlaps(Kinds::NUMBER));
        let is_open = caller.family.is_open && !inputs.iter().all(|(_, ty)| is_exact(*ty));
        let mut numbers = Vec::from_iter(inputs.iter().filter_map(|(position, ty)| Some((*position, number(*ty)?))));
        if definition.weight > self.budget.heaviest_numeric || !numbers.is_empty() && !calculates(definition) {
            numbers.clear();
        }
        let family = Family { is_open, is_wary: volatile != Positions::NONE && definition.arity > 0, numbers };
        // A loop's first round is worth a copy only if the others have floats that it has not.
        if caller.target == target
            && caller.family.is_wary == family.is_wary
            && caller.family.floats().eq(family.floats())
        {
            return caller.family.clone();
        }
        let known = self.numeric_families.entry(target).or_default();
        if !family.numbers.is_empty() && !known.contains(&family) {
            if known.len() == self.budget.numeric_families {
                return Family { numbers: Vec::new(), ..family };
            }
            known.push(family.clone());
        }
        family
    }
}
