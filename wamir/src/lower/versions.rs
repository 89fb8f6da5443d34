//! The whole-program analysis.
//!
//! A predicate gets a version for each way its arguments are passed. Lowering a version shows the types that its
//! callees get and the types that it leaves, which may call for lowering others again, until nothing grows. The code
//! that is kept is thus the very code that was analysed.

use super::families::Family;
use super::{Compiler, Lowerer};
use crate::ir::{Block, Mode, ProcId, Reg, Signature, Summary, Ty};
use crate::survey::goal::{DefId, Goal, Target, View};
use crate::survey::volatile::Positions;
use std::rc::Rc;
use tllp_frontend::Term;

/// Lowering waits for a callee's summary to this depth. Deeper ones are queued.
const DEEPEST_NESTING: usize = 40;
const MOST_RESULTS: usize = 5;

/// A version's blocks, and how many registers they use.
pub struct Code {
    pub blocks: Vec<Block>,
    pub reg_count: u32,
    pub steps: Vec<Reg>,
}

pub struct Version {
    pub target: Target,
    pub family: Family,
    /// The arguments that may be volatile. They grow too.
    pub volatile: Positions,
    /// Its types grow with each call that is found, and its summary with each way to succeed.
    pub signature: Signature,
    pub code: Option<Code>,
    callers: Vec<ProcId>,
    stale: bool,
    being_lowered: bool,
}

impl Compiler<'_> {
    pub fn arity(&self, target: Target) -> usize {
        match target {
            Target::Static(id) => self.survey.definitions[id.0].arity,
            Target::Resources(pred, view) => self.survey.positions(pred, view).len(),
            Target::ResourceSearch(pred) => self.survey.predicates[pred.index()].arity as usize,
            _ => 0,
        }
    }

    /// The version that assumes nothing.
    pub fn general_version(&mut self, target: Target) -> ProcId {
        let arity = self.arity(target);
        let id = self.choose_version(target, self.family_of_entry(target), vec![Mode::In; arity], false).0;
        self.widen(id, vec![Ty::ANY; arity]);
        self.note_volatile(id, if arity > 0 { Positions::ALL } else { Positions::NONE });
        id
    }

    /// The version for these modes or, once a predicate has its share of versions, one that assumes less.
    pub fn choose_version(
        &mut self,
        target: Target,
        family: Family,
        mut modes: Vec<Mode>,
        cold: bool,
    ) -> (ProcId, Vec<Mode>) {
        let weight = match target {
            Target::Static(id) => self.survey.definitions[id.0].weight,
            _ => 0,
        };
        let existing = self.by_family.entry((target, family.clone())).or_default();
        let modes_of = |id: &ProcId| &self.versions[id.index()].signature.modes;
        let fitting = existing.iter().filter(|id| modes_of(id).iter().zip(&modes).all(|(own, wanted)| own <= wanted));
        let best = fitting.max_by_key(|id| modes_of(id).iter().map(|mode| *mode as usize).sum::<usize>());
        let special = existing.iter().filter(|id| modes_of(id).iter().any(|mode| *mode != Mode::In)).count();
        let is_full = special >= self.budget.versions(weight) || cold && best.is_some();
        match best {
            Some(id) if is_full || *modes_of(id) == modes => return (*id, modes_of(id).clone()),
            None if is_full => modes.fill(Mode::In),
            _ => {}
        }
        let id = ProcId(self.versions.len() as u32);
        existing.push(id);
        let types = modes
            .iter()
            .map(|mode| if *mode == Mode::In && self.survey.optimise { Ty::NONE } else { Ty::ANY })
            .collect();
        let summary = (!self.survey.optimise).then(|| Summary::unknown(modes.len()));
        self.versions.push(Version {
            target,
            family,
            volatile: Positions::NONE,
            signature: Signature { modes: modes.clone(), types, summary },
            code: None,
            callers: Vec::new(),
            stale: true,
            being_lowered: false,
        });
        self.queue.push(id);
        // Nothing follows the terms of resources.
        if !matches!(target, Target::Static(_)) {
            self.note_volatile(id, Positions::ALL);
        }
        (id, modes)
    }

    fn widen(&mut self, id: ProcId, types: Vec<Ty>) {
        let version = &mut self.versions[id.index()];
        let joined: Vec<Ty> = version.signature.types.iter().zip(types).map(|(known, ty)| known.join(ty)).collect();
        if joined != version.signature.types {
            version.signature.types = joined;
            self.invalidate(id);
        }
    }

    pub fn note_volatile(&mut self, id: ProcId, passed: Positions) {
        let known = self.versions[id.index()].volatile;
        if self.survey.has_volatile_terms() && known.with(passed) != known {
            self.versions[id.index()].volatile = known.with(passed);
            self.invalidate(id);
        }
    }

    pub fn invalidate(&mut self, id: ProcId) {
        if !std::mem::replace(&mut self.versions[id.index()].stale, true) {
            self.queue.push(id);
        }
    }

    /// Records a call, and gives what is known so far of its success.
    pub fn note_call(&mut self, caller: ProcId, callee: ProcId, types: Vec<Ty>) -> Option<Summary> {
        self.widen(callee, types);
        if self.nesting < DEEPEST_NESTING {
            self.bring_up_to_date(callee);
        }
        let version = &mut self.versions[callee.index()];
        if !version.callers.contains(&caller) {
            version.callers.push(caller);
        }
        version.signature.summary.clone()
    }

    pub fn reach_fixed_point(&mut self) {
        while let Some(id) = self.queue.pop() {
            self.bring_up_to_date(id);
        }
    }

    fn bring_up_to_date(&mut self, id: ProcId) {
        while let Version { stale: stale @ true, being_lowered: being_lowered @ false, .. } =
            &mut self.versions[id.index()]
        {
            (*stale, *being_lowered) = (false, true);
            self.nesting += 1;
            let (code, summary) = Lowerer::lower(self, id);
            self.nesting -= 1;
            let version = &mut self.versions[id.index()];
            (version.code, version.being_lowered) = (Some(code), false);
            let summary = Summary::join(version.signature.summary.clone(), summary);
            if summary != version.signature.summary {
                version.signature.summary = summary;
                std::mem::take(&mut version.callers).into_iter().for_each(|caller| self.invalidate(caller));
            }
        }
    }

    /// Which arguments are worth returning in registers: not those that a loop builds around its last call.
    pub fn returnable(&mut self, target: Target, arity: usize) -> Rc<[bool]> {
        // A rule that is called takes every argument, and may loop. So do clauses that get a structure made anew.
        let passes_on = matches!(target, Target::Resources(pred, view)
            if self.calls_rules(pred) || view != View::WHOLE && self.survey.resources[&pred].clauses.is_some());
        let Target::Static(id) = target else {
            return (0..arity).map(|at| at < MOST_RESULTS && !passes_on).collect();
        };
        if let Some(known) = self.returnable.get(&id) {
            return Rc::clone(known);
        }
        let returnable: Rc<[bool]> = (0..arity).map(|position| self.is_passed_through(id, position)).collect();
        self.returnable.insert(id, Rc::clone(&returnable));
        returnable
    }

    fn is_passed_through(&self, id: DefId, position: usize) -> bool {
        let survey = &self.survey;
        survey.definitions[id.0].clauses.iter().all(|clause| {
            let (arg, mut passed) = (&clause.args[position], true);
            let mut check = |target, args: &[Term]| {
                let loops = survey
                    .definition_of(target)
                    .is_some_and(|callee| survey.components[callee.0] == survey.components[id.0]);
                passed &= !loops || matches!(arg, Term::Var(_)) && args.contains(arg);
            };
            clause.goals.last().into_iter().for_each(|goal: &Goal| goal.for_each_last_call(&mut check));
            passed
        })
    }
}
