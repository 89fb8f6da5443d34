//! Alternatives and cuts.
//!
//! A choice point is put off for as long as possible. Until then a failing test jumps straight to the alternative,
//! after undoing the trail if anything was bound, and a cut costs nothing. A call forces the choice point.

use super::Lowerer;
use super::constraints::Constraints;
use super::control::{AltId, Control, NextRow, ON_FAILURE, Scope};
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Operand, Reg, Ty};
use std::rc::Rc;

pub struct Alternative {
    state: State,
    /// If the facts refute all of these, the alternative cannot succeed.
    tests: Option<Vec<Rc<Constraints>>>,
    /// Where a failing test goes.
    shallow: Option<Label>,
    undoers: Vec<(Reg, Label)>,
    /// What was known at the probe that fails to there, if nothing else does and nothing was bound.
    at_only_miss: Option<State>,
    /// The same for a type test: the term, its dereferenced word, and the kinds that it does not have.
    only_test: Option<(Value, Reg, Kinds)>,
    /// Where a choice point goes.
    deep: Option<Label>,
    /// For a loop over rows.
    next_row: Option<NextRow>,
}

impl State {
    pub fn has_pending_choices(&self) -> bool {
        self.control.iter().any(|item| matches!(item, Control::Alt { .. }))
    }

    pub fn is_marked(&self) -> bool {
        self.control.iter().any(|item| matches!(item, Control::Alt { mark: Some(_), .. }))
    }

    fn position(&self, wanted: Scope) -> usize {
        let is_wanted = |item: &Control| matches!(item, Control::Scope { scope, .. } if *scope == wanted);
        self.control.iter().rposition(is_wanted).unwrap_or(0)
    }

    /// Whether a cut would have a choice point to remove.
    pub fn is_dirty(&self, scope: Scope) -> bool {
        self.control[self.position(scope)..].iter().any(|item| matches!(item, Control::Scope { dirty: true, .. }))
    }

    pub fn close_scope(&mut self, scope: Scope) {
        let position = self.position(scope);
        if let Control::Scope { dirty: true, .. } = self.control.remove(position)
            && let Some(Control::Scope { dirty, .. }) = self.control[..position].last_mut()
        {
            *dirty = true;
        }
    }

    /// The control stack as it is once the choice points that were put off have been pushed.
    fn assume_choices_pushed(&mut self) {
        let Some(last) = self.control.iter().rposition(|item| matches!(item, Control::Alt { .. })) else { return };
        let above = self.control.split_off(last + 1);
        for item in std::mem::take(&mut self.control) {
            match item {
                Control::Scope { scope, dirty, .. } => {
                    self.control.push(Control::Scope { scope, has_level: true, dirty })
                }
                Control::Alt { .. } => self.note_choice_point(),
            }
        }
        self.control.extend(above);
    }
}

impl Lowerer<'_, '_> {
    pub fn open_scope(&mut self, s: &mut State) -> Scope {
        let scope = Scope(self.new_reg());
        s.control.push(Control::Scope { scope, has_level: false, dirty: false });
        scope
    }

    pub fn cut(&mut self, s: &mut State, scope: Scope) {
        self.wake(s);
        if s.is_dirty(scope) {
            self.emit(s, Instr::Cut { level: Operand::raw(scope.0) });
        }
        let position = s.position(scope);
        let mut kept = s.control.split_off(position);
        kept.retain_mut(|item| match item {
            Control::Scope { scope: inner, has_level, dirty } => {
                // An inner scope's old level is gone. Its new one is the same as that of the scope that was cut.
                *has_level &= *inner == scope;
                *dirty = false;
                true
            }
            Control::Alt { .. } => false,
        });
        s.control.extend(kept);
    }

    /// From here on, failure leads to a state like this one: see [`Lowerer::resume`].
    pub fn open_alternative(&mut self, s: &mut State, tests: Option<Vec<Rc<Constraints>>>) -> AltId {
        let (id, state) = (AltId(self.alternatives.len()), s.clone());
        self.alternatives.push(Alternative {
            state,
            tests,
            shallow: None,
            undoers: Vec::new(),
            at_only_miss: None,
            only_test: None,
            deep: None,
            next_row: None,
        });
        s.control.push(Control::Alt { id, mark: None });
        id
    }

    /// The alternative of running `go_on` if there is a next row. Whoever opens one ends with [`Lowerer::settle_rows`].
    /// `reclaim` runs first if there has been no backtracking.
    pub fn open_later_rows(&mut self, s: &mut State, next_row: NextRow, go_on: &[Instr], reclaim: Option<Instr>) {
        let (shallow, deep) = (self.new_block(false), self.new_block(false));
        self.blocks[shallow.index()].instrs = [&[next_row.test(Label::FAIL)], reclaim.as_slice(), go_on].concat();
        self.blocks[deep.index()].instrs = go_on.to_vec();
        let id = self.open_alternative(s, None);
        let alternative = &mut self.alternatives[id.0];
        (alternative.shallow, alternative.deep, alternative.next_row) = (Some(shallow), Some(deep), Some(next_row));
    }

    /// Stops putting off the loops that were not among the first `older` alternatives, by the cut that is due if any.
    pub fn settle_rows(&mut self, s: &mut State, older: usize, commit: Option<Scope>) {
        let is_loop = |id: AltId| id.0 >= older && self.alternatives[id.0].next_row.is_some();
        if s.control.iter().any(|item| matches!(item, Control::Alt { id, .. } if is_loop(*id))) {
            match commit {
                Some(scope) => self.cut(s, scope),
                None => self.push_choices(s),
            }
        }
    }

    /// The state in which the alternative runs, if anything leads to it. No state may still be putting it off.
    pub fn resume(&mut self, id: AltId) -> Option<State> {
        let states = self.ways_into(id);
        self.merge(states)
    }

    /// The same, but that the ways by a failing test and by backtracking may stay apart, for goals of this weight.
    pub fn resume_apart(&mut self, id: AltId, weight: usize) -> Vec<State> {
        let states = self.ways_into(id);
        let keeps_guarding = self.probes > 0
            && weight <= self.compiler.budget.repeated_goals
            && states.iter().any(State::has_pending_choices);
        if keeps_guarding || self.probes > 0 && self.keeps_cold_apart(&states, weight) {
            states
        } else {
            self.merge(states).into_iter().collect()
        }
    }

    fn ways_into(&mut self, id: AltId) -> Vec<State> {
        let alternative = &mut self.alternatives[id.0];
        let state = std::mem::replace(&mut alternative.state, State::new(Label::FAIL));
        let mut shallow = alternative.shallow.map(|label| state.at(label));
        if let Some((s, known)) = shallow.as_mut().zip(alternative.at_only_miss.take()) {
            s.facts
                .iter_mut()
                .for_each(|(reg, fact)| fact.ty = fact.ty.narrowed(Ty::of(known.ty(Value::Reg(*reg)).kinds)));
            s.plain = known.plain;
        }
        let mut deep = alternative.deep.map(|label| state.at(label));
        if let Some((s, (value, direct, kinds))) = shallow.as_mut().zip(alternative.only_test.take()) {
            self.note_tested(s, value, direct, Kinds::ALL - kinds);
        }
        deep.iter_mut().for_each(State::assume_choices_pushed);
        let mut states: Vec<State> = shallow.into_iter().chain(deep).collect();
        states.iter_mut().for_each(|s| s.cold = self.blocks[s.block.index()].cold);
        states
    }

    /// Where control goes if the next instruction fails.
    pub fn on_failure(&mut self, s: &State, is_miss: bool) -> Label {
        let newest = s.control.iter().rev().find(|item| matches!(item, Control::Alt { .. }));
        let Some(&Control::Alt { id, mark }) = newest else { return Label::FAIL };
        let is_only_miss = is_miss && mark.is_none() && self.alternatives[id.0].shallow.is_none();
        self.alternatives[id.0].at_only_miss = is_only_miss.then(|| s.clone());
        self.alternatives[id.0].only_test = None;
        let target = self.alternatives[id.0].shallow.unwrap_or_else(|| self.new_block(true));
        self.alternatives[id.0].shallow = Some(target);
        self.blocks[target.index()].cold &= s.cold;
        let Some(mark) = mark else { return target };
        if let Some((_, undoer)) = self.alternatives[id.0].undoers.iter().find(|(reg, _)| *reg == mark) {
            return *undoer;
        }
        let undoer = self.new_block(s.cold);
        self.blocks[undoer.index()].instrs = vec![Instr::Undo { mark: Operand::raw(mark) }, Instr::Jump { target }];
        self.alternatives[id.0].undoers.push((mark, undoer));
        undoer
    }

    /// A type test of a dereferenced value. If nothing else fails to the alternative, that knows what the term is not.
    pub fn emit_test(&mut self, s: &mut State, value: Value, direct: Value, kinds: Kinds, fail: Label) {
        let first_to_fail = match s.control.iter().rfind(|item| matches!(item, Control::Alt { .. })) {
            Some(&Control::Alt { id, mark: None }) if self.alternatives[id.0].shallow.is_none() => Some(id),
            _ => None,
        };
        self.emit(s, Instr::Test { src: s.operand(direct), kinds, fail });
        let Value::Reg(direct) = direct else { return };
        if let Some(id) = first_to_fail.filter(|_| fail == ON_FAILURE) {
            self.alternatives[id.0].only_test = Some((s.resolve(value), direct, kinds));
        }
        self.note_tested(s, value, direct, kinds);
    }

    fn note_tested(&mut self, s: &mut State, value: Value, direct: Reg, kinds: Kinds) {
        match s.resolve(value) {
            Value::Reg(reg) if kinds == Kinds::VAR => s.unbound.push((reg, direct)),
            _ if !kinds.overlaps(Kinds::VAR) => _ = self.note_dereferenced(s, value, direct, kinds),
            _ => {}
        }
    }

    /// Ends the state's block with a failure. Always false, for the callers that report whether the state lives.
    pub fn fail(&mut self, s: &mut State) -> bool {
        self.emit(s, Instr::Jump { target: ON_FAILURE });
        false
    }

    /// With no binding since an alternative was opened, what is known now held then, and may rule it out.
    pub fn drop_refuted_alternatives(&mut self, s: &mut State) {
        while let Some(position) = s.control.iter().rposition(|item| matches!(item, Control::Alt { .. }))
            && let Control::Alt { id, mark: None } = s.control[position]
            && self.alternatives[id.0].tests.as_ref().is_some_and(|all| all.iter().all(|tests| tests.refuted_by(s)))
        {
            s.control.remove(position);
        }
    }

    /// Whether the outcome of a comparison could rule out the newest alternative.
    pub fn awaits_comparison(&self, s: &State) -> bool {
        let newest = s.control.iter().rfind(|item| matches!(item, Control::Alt { .. }));
        let Some(Control::Alt { id, mark: None }) = newest else { return false };
        self.alternatives[id.0].tests.as_ref().is_some_and(|all| all.iter().any(|tests| tests.compare()))
    }

    pub fn mark_trail(&mut self, s: &mut State) {
        if s.control.iter().any(|item| matches!(item, Control::Alt { mark: None, .. })) {
            let dst = self.new_reg();
            self.emit(s, Instr::Mark { dst });
            for item in &mut s.control {
                if let Control::Alt { mark, .. } = item {
                    mark.get_or_insert(dst);
                }
            }
        }
    }

    /// Pushes the choice points that were put off, and notes each scope's level.
    pub fn push_choices(&mut self, s: &mut State) {
        self.drop_refuted_alternatives(s);
        if s.control.iter().all(|item| matches!(item, Control::Scope { has_level: true, .. })) {
            return;
        }
        for item in std::mem::take(&mut s.control) {
            match item {
                Control::Scope { scope, has_level, dirty } => {
                    if !has_level {
                        self.emit(s, Instr::GetLevel { dst: scope.0 });
                    }
                    s.control.push(Control::Scope { scope, has_level: true, dirty });
                }
                Control::Alt { id, mark } => {
                    let target = self.alternatives[id.0].deep.unwrap_or_else(|| self.new_block(true));
                    self.alternatives[id.0].deep = Some(target);
                    self.blocks[target.index()].cold &= s.cold;
                    let alt = self.alternative_block(s.cold);
                    self.blocks[alt.index()].instrs.extend([Instr::Trust, Instr::Jump { target }]);
                    let push = Instr::Try { alts: vec![alt], mark: mark.map(Operand::raw), saved: Vec::new() };
                    match self.alternatives[id.0].next_row {
                        Some(row) => self.unless_last_row(s, row, push),
                        None => self.emit(s, push),
                    }
                }
            }
        }
    }

    fn unless_last_row(&mut self, s: &mut State, next_row: NextRow, instr: Instr) {
        let after = self.new_block(s.cold);
        for instr in [next_row.test(after), instr, Instr::Jump { target: after }] {
            self.emit(s, instr);
        }
        s.block = after;
    }

    /// Goes on once for each of a series of answers, of which the first is at hand, with one choice point for all.
    ///
    /// `has_more` gives a test that leaves for its label if the first answer is the only one. `advance` gives the code
    /// of the alternative, which is its first label: that takes the next answer, and leaves for the second label if it
    /// is the last. No choice point may be put off.
    pub fn for_each_answer<const N: usize>(
        &mut self,
        s: &mut State,
        has_more: impl FnOnce(Label) -> Instr,
        advance: impl FnOnce(Label, Label) -> [Instr; N],
    ) {
        let (found, alt, last) = (self.new_block(s.cold), self.alternative_block(s.cold), self.new_block(s.cold));
        let go_on = Instr::Jump { target: found };
        for instr in [has_more(found), Instr::Try { alts: vec![alt], mark: None, saved: Vec::new() }, go_on.clone()] {
            self.emit(s, instr);
        }
        self.blocks[alt.index()].instrs.extend(advance(alt, last).into_iter().chain([go_on.clone()]));
        self.blocks[last.index()].instrs.extend([Instr::Trust, go_on]);
        s.block = found;
    }

    /// Makes sure that the state is no longer putting this alternative off.
    pub fn settle_alternative(&mut self, s: &mut State, wanted: AltId) {
        self.drop_refuted_alternatives(s);
        if s.control.iter().any(|item| matches!(item, Control::Alt { id, .. } if *id == wanted)) {
            self.push_choices(s);
        }
    }

    /// A block that a choice point can lead to.
    pub fn alternative_block(&mut self, cold: bool) -> Label {
        let label = self.new_block(cold);
        self.blocks[label.index()].instrs.push(Instr::Resume { saved: 0, loads: Vec::new(), slots: None });
        label
    }
}
