//! Arithmetic, tests and the other built-ins.

use super::Lowerer;
use super::constraints::possible;
use super::control::ON_FAILURE;
use super::state::{Relation, State, Value};
use crate::ir::{ExprItem, Function, Instr, Key, Kinds, Label, Operand, Outcomes, Service, Setting, Ty, Waking};
use crate::survey::primitive::Primitive;
use tllp_frontend::{Atom, Term};

/// An expression nested deeper than this is built as a term and evaluated by the runtime.
const DEEPEST_EXPRESSION: usize = 100;

/// An expression that is being put in postfix order.
#[derive(Default)]
struct Expression {
    items: Vec<ExprItem>,
    /// Each operand's value and the register that holds it dereferenced.
    operands: Vec<(Value, Value)>,
}

impl Lowerer<'_, '_> {
    /// False if the state has ended in a failure.
    pub fn primitive(&mut self, s: &mut State, primitive: Primitive, args: &[Term], base: usize) -> bool {
        match primitive {
            Primitive::Unify => self.unify_terms(s, &args[0], &args[1], base),
            Primitive::NotUnifiable => self.not_unifiable(s, args, base),
            Primitive::Is => self.evaluate(s, &args[0], &args[1], base),
            Primitive::Compare(outcomes) => self.compare(s, outcomes, args, base),
            Primitive::Constrain(_, solver) => self.builtin(s, solver, args, base),
            Primitive::Order(outcomes) => {
                let (left, right) = (self.build(s, &args[0], base), self.build(s, &args[1], base));
                self.order(s, outcomes, left, right)
            }
            Primitive::Test(kinds) => match &args[0] {
                Term::Var(var) if s.is_output(base + var.0 as usize) => kinds == Kinds::VAR || self.fail(s),
                term => {
                    let value = self.build(s, term, base);
                    self.test(s, value, kinds, ON_FAILURE)
                }
            },
            Primitive::Functor => self.functor(s, args, base),
            Primitive::Arg => self.arg(s, args, base),
            Primitive::MutableArg => self.mutable_arg(s, args, base),
            Primitive::Item => self.item(s, args, base),
            Primitive::SetItem => self.set_item(s, args, base),
            Primitive::Rarely => self.rarely(s),
            Primitive::Direct => self.direct(s, args, base),
            Primitive::Variables => self.variables(s, &args[0], base),
            Primitive::Length => self.string_length(s, args, base),
            Primitive::Ascii => self.ascii_code(s, args, base),
            Primitive::Cell => self.cell(s, args, base),
            Primitive::MustBe(kinds) => self.must_be(s, kinds, args, base),
            Primitive::Table(op, table) => self.table_op(s, op, table, args, base),
            Primitive::Count => self.count(s, args, base),
            Primitive::Erase => {
                self.emit(s, Instr::Top);
                true
            }
            Primitive::Now => {
                let now = self.get(s, Setting::Clock);
                self.unify(s, Value::Reg(now), &args[0], base)
            }
            Primitive::NextDelay => self.reflect(s, Service::NextDelay, Kinds::INT, &args[0], base),
            Primitive::CurrentResources => {
                self.settle_rows(s, 0, None);
                self.reflect(s, Service::State, Kinds::LIST | Kinds::ATOM, &args[0], base)
            }
            Primitive::MustBeDelay => self.must_be_delay(s, &args[0], base),
            Primitive::PushChoices => {
                self.push_choices(s);
                true
            }
            Primitive::GetLevel => {
                let dst = self.define(s, Ty::direct(Kinds::INT));
                self.emit(s, Instr::GetLevel { dst });
                self.unify(s, Value::Reg(dst), &args[0], base)
            }
            Primitive::CutTo => {
                self.push_choices(s);
                let level = self.build(s, &args[0], base);
                let level = self.dereferenced(s, level);
                self.emit(s, Instr::Cut { level: s.operand(level) });
                true
            }
        }
    }

    pub fn builtin(&mut self, s: &mut State, index: u32, args: &[Term], base: usize) -> bool {
        if let ("compare", [symbol, left, right]) = (self.compiler.survey.source.builtins[index as usize].name, args) {
            // Any other first argument may be an error.
            let is_plain = matches!(symbol, Term::Var(var) if s.is_output(base + var.0 as usize));
            if is_plain || matches!(symbol, Term::Atom(Atom::LESS | Atom::EQUAL | Atom::GREATER)) {
                let (left, right) = (self.build(s, left, base), self.build(s, right, base));
                let found = self.order_symbol(s, left, right);
                return self.unify(s, found, symbol, base);
            }
        }
        // It may look at the choice points, or take much heap, which only real backtracking gives back.
        self.settle_rows(s, 0, None);
        let values: Vec<Value> = args.iter().map(|arg| self.build(s, arg, base)).collect();
        self.call_builtin(s, index, &values, true)
    }

    pub fn call_builtin(&mut self, s: &mut State, index: u32, values: &[Value], binds: bool) -> bool {
        let builtin = &self.compiler.survey.source.builtins[index as usize];
        let (name, args) = (Atom::new(builtin.name), values.iter().map(|value| s.operand(*value)).collect());
        if matches!(builtin.name, "throw" | "halt") {
            self.emit(s, Instr::Builtin { index, name, binds, args, fail: Label::FAIL });
            self.emit(s, Instr::Jump { target: Label::FAIL });
            return false;
        }
        self.emit(s, Instr::Builtin { index, name, binds, args, fail: ON_FAILURE });
        for (value, promise) in values.iter().zip(builtin.promises()) {
            if let Some(promise) = promise {
                self.narrow(s, *value, Ty::promised(promise, self.compiler.survey.assumptions));
            }
        }
        true
    }

    /// As [`State::narrow`], for what may not last if terms are mutable.
    pub fn narrow(&self, s: &mut State, value: Value, ty: Ty) {
        s.narrow(value, if self.terms_may_change() { Ty::of(ty.kinds) } else { ty });
    }

    /// A type test. False if it always goes to `fail`.
    pub fn test(&mut self, s: &mut State, value: Value, kinds: Kinds, fail: Label) -> bool {
        let known = if s.as_unbound(value).is_some() { Kinds::VAR } else { s.ty(value).kinds };
        if known.within(kinds) {
            return true;
        }
        if !known.overlaps(kinds) {
            self.emit(s, Instr::Jump { target: fail });
            return false;
        }
        let direct = self.dereferenced(s, value);
        self.emit_test(s, value, direct, kinds, fail);
        true
    }

    fn not_unifiable(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let (left, right) = (self.build(s, &args[0], base), self.build(s, &args[1], base));
        let is_atomic = |s: &State, value| s.ty(value).kinds.within(Kinds::ATOMIC);
        let (has_atomic, are_ground) =
            (is_atomic(s, left) || is_atomic(s, right), s.ty(left).ground && s.ty(right).ground);
        if has_atomic && self.waking_here() != Waking::Nothing {
            let open = if is_atomic(s, left) { right } else { left };
            if s.ty(open).may_be_unbound() && !s.is_free(open) {
                return self.differs_from_atomic(s, [left, right], open);
            }
        }
        if has_atomic || are_ground {
            return [left, right].into_iter().all(|side| self.test(s, side, Kinds::NONVAR, ON_FAILURE))
                && self.order(s, Outcomes::UNEQUAL, left, right);
        }
        self.call_not_unifiable(s, [left, right])
    }

    fn call_not_unifiable(&mut self, s: &mut State, sides: [Value; 2]) -> bool {
        // A woken goal may look at the resources.
        if self.waking_here() == Waking::Goals {
            self.consume_put_off(s);
        }
        self.call_builtin(s, self.compiler.survey.source.builtin(Primitive::NotUnifiable.name(), 2), &sides, false)
    }

    /// `\=` in a program where the `open` side may be a variable with attributes.
    fn differs_from_atomic(&mut self, s: &mut State, [left, right]: [Value; 2], open: Value) -> bool {
        let (mut known, mut unbound) = (s.clone(), self.cold_state(s));
        let differs = self.test(&mut known, open, Kinds::NONVAR, unbound.block)
            && self.order(&mut known, Outcomes::UNEQUAL, left, right);
        let is_refused = self.call_not_unifiable(&mut unbound, [left, right]);
        let ends = differs.then_some(known).into_iter().chain(is_refused.then_some(unbound)).collect();
        self.merge(ends).map(|merged| *s = merged).is_some()
    }

    fn order_symbol(&mut self, s: &mut State, left: Value, right: Value) -> Value {
        let (left, right) = (self.dereferenced(s, left), self.dereferenced(s, right));
        let dst = self.define(s, Ty::direct(Kinds::ATOM));
        self.emit(s, Instr::Order { dst, left: s.operand(left), right: s.operand(right) });
        Value::Reg(dst)
    }

    fn order(&mut self, s: &mut State, outcomes: Outcomes, left: Value, right: Value) -> bool {
        let known = possible(s, false, left, right);
        if !known.overlaps(outcomes) {
            return self.fail(s);
        }
        if known.0 & !outcomes.0 == 0 {
            return true;
        }
        let (a, b) = match outcomes {
            Outcomes::EQUAL | Outcomes::UNEQUAL => (self.dereferenced(s, left), self.dereferenced(s, right)),
            Outcomes::LESS | Outcomes::AT_LEAST => (self.order_symbol(s, left, right), Value::Atom(Atom::LESS)),
            _ => (self.order_symbol(s, left, right), Value::Atom(Atom::GREATER)),
        };
        let (expected, fail) = (outcomes.0.is_power_of_two(), ON_FAILURE);
        self.emit(s, Instr::Identical { left: s.operand(a), right: s.operand(b), expected, fail });
        self.note_relation(s, Relation { arithmetic: false, outcomes, left, right });
        true
    }

    fn expression(&mut self, s: &mut State, term: &Term, base: usize, depth: usize, out: &mut Expression) -> Kinds {
        if let Some((name, args)) = term.callable().filter(|_| depth < DEEPEST_EXPRESSION)
            && let Some(function) = Function::find(name, args.len())
        {
            let function = match (function.in_dialect(self.compiler.survey.assumptions.dialect), args) {
                (Function::MixedPower, [_, Term::Int(1..)]) => Function::Power,
                (function, _) => function,
            };
            let kinds: Vec<Kinds> = args.iter().map(|arg| self.expression(s, arg, base, depth + 1, out)).collect();
            out.items.push(ExprItem::Apply(function));
            let is_mask = |(arg, kinds): (&Term, &Kinds)| matches!(arg, Term::Int(0..)) && *kinds == Kinds::INT;
            let is_masked = function == Function::And && args.iter().zip(&kinds).any(is_mask);
            return if is_masked { Kinds::INT } else { function.result(&kinds) };
        }
        let value = self.build(s, term, base);
        let known = out.operands.iter().find(|(known, _)| *known == value).map(|(_, direct)| *direct);
        let direct = known.unwrap_or_else(|| self.dereferenced(s, value));
        out.operands.push((value, direct));
        out.items.push(ExprItem::Operand(s.operand(direct)));
        Some(s.ty(direct).kinds).filter(|kinds| kinds.within(Kinds::NUMBER)).unwrap_or(Kinds::NUMBER)
    }

    /// What was evaluated without an error is ground.
    fn note_evaluated(&mut self, s: &mut State, operands: Vec<(Value, Value)>) {
        for (value, direct) in operands {
            if let Value::Reg(direct) = direct {
                self.note_dereferenced(s, value, direct, Kinds::NONVAR);
                self.narrow(s, value, Ty::GROUND);
            }
        }
    }

    fn evaluate(&mut self, s: &mut State, result: &Term, term: &Term, base: usize) -> bool {
        let mut expression = Expression::default();
        let kinds = self.expression(s, term, base, 0, &mut expression);
        let value = match (&expression.items[..], &expression.operands[..]) {
            ([_], [(_, direct)]) if s.ty(*direct).kinds.within(Kinds::NUMBER) => *direct,
            _ => {
                let dst = self.define(s, Ty::direct(kinds));
                self.emit(s, Instr::Eval { dst, expr: expression.items });
                self.note_evaluated(s, expression.operands);
                Value::Reg(dst)
            }
        };
        self.unify(s, value, result, base)
    }

    fn compare(&mut self, s: &mut State, outcomes: Outcomes, args: &[Term], base: usize) -> bool {
        let mut expression = Expression::default();
        args.iter().for_each(|arg| _ = self.expression(s, arg, base, 0, &mut expression));
        let sides = match (&expression.items[..], &expression.operands[..]) {
            ([_, _], [(left, _), (right, _)]) => Some((*left, *right)),
            _ => None,
        };
        if let Some((Value::Int(left), Value::Int(right))) = sides {
            return outcomes.admits(left.cmp(&right)) || self.fail(s);
        }
        self.emit(s, Instr::Compare { outcomes, exprs: expression.items, fail: ON_FAILURE });
        self.note_evaluated(s, expression.operands);
        if let Some((left, right)) = sides {
            self.note_relation(s, Relation { arithmetic: true, outcomes, left, right });
        }
        true
    }

    fn functor(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        if let Term::Var(var) = &args[0]
            && s.is_output(base + var.0 as usize)
        {
            return self.make_term(s, args, base);
        }
        let term = self.build(s, &args[0], base);
        let mut ends = Vec::new();
        let mut known = s.clone();
        let unbound = s.ty(term).may_be_unbound().then(|| s.at(self.new_block(s.cold)));
        if self.test(&mut known, term, Kinds::NONVAR, unbound.as_ref().map_or(ON_FAILURE, |s| s.block)) {
            let term = self.dereferenced(&mut known, term);
            let name = self.define(&mut known, Ty::direct(Kinds::ATOMIC));
            let arity = self.define(&mut known, Ty::direct(Kinds::INT));
            let src = known.operand(term);
            self.emit(&mut known, Instr::GetFunctor { name, arity, src });
            let matched = [(name, &args[1]), (arity, &args[2])]
                .into_iter()
                .all(|(reg, pattern)| self.unify(&mut known, Value::Reg(reg), pattern, base));
            ends.extend(matched.then_some(known));
        }
        ends.extend(unbound.and_then(|mut s| self.make_term(&mut s, args, base).then_some(s)));
        self.merge(ends).map(|merged| *s = merged).is_some()
    }

    fn make_term(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let values = [self.build(s, &args[1], base), self.build(s, &args[2], base)];
        let dst = self.define(s, Ty::direct(Kinds::NONVAR));
        let may_change = Operand::Int(self.terms_may_change().into());
        let operands = values.iter().map(|value| s.operand(*value)).chain([may_change]).collect();
        self.emit(
            s,
            Instr::Service { service: Service::MakeTerm, args: operands, results: vec![dst], fail: Label::FAIL },
        );
        s.narrow(values[0], Ty::of(Kinds::ATOMIC));
        s.narrow(values[1], Ty::of(Kinds::INT));
        self.unify(s, Value::Reg(dst), &args[0], base)
    }

    fn arg(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let (index, term) = (self.build(s, &args[0], base), self.build(s, &args[1], base));
        if let (Value::Int(index), Some(Key::Struct(_, arity))) = (index, s.key(term))
            && (1..=i64::from(arity)).contains(&index)
        {
            let value = self.argument(s, term, index as u32 - 1);
            return self.unify(s, value, &args[2], base);
        }
        let direct = [(index, Kinds::INT), (term, Kinds::COMPOUND)]
            .map(|(value, kinds)| (value, self.dereferenced(s, value), kinds));
        let (dst, fail) = (self.define(s, self.argument_ty(s, term)), ON_FAILURE);
        self.emit(s, Instr::Arg { dst, index: s.operand(direct[0].1), term: s.operand(direct[1].1), fail });
        for (value, direct, kinds) in direct {
            if let Value::Reg(direct) = direct {
                self.note_dereferenced(s, value, direct, kinds);
            }
        }
        self.unify(s, Value::Reg(dst), &args[2], base)
    }
}
