//! Building terms and unifying them.

use super::Lowerer;
use super::control::ON_FAILURE;
use super::state::{Binding, Fact, Relation, State, Value};
use crate::ir::{Cell, Instr, Key, Kinds, Label, Operand, Outcomes, Reg, Service, Ty};
use crate::survey::goal::term_weight;
use tllp_frontend::{Compound, Term};

/// A ground pattern with more nodes than this is compared by the runtime.
const LARGEST_MATCHED_CONSTANT: usize = 12;

fn is_small(term: &Term) -> bool {
    term.subterms().nth(LARGEST_MATCHED_CONSTANT).is_none()
}

impl Lowerer<'_, '_> {
    pub fn define(&mut self, s: &mut State, ty: Ty) -> Reg {
        // With `setarg/3` about, a ground structure need not stay ground.
        let ground = ty.ground && !(self.terms_may_change() && ty.kinds.overlaps(Kinds::COMPOUND));
        self.define_lasting(s, Ty { ground, ..ty })
    }

    /// For a type that comes from what is known already, and so allows for `setarg/3`.
    pub fn define_lasting(&mut self, s: &mut State, ty: Ty) -> Reg {
        let reg = self.new_reg();
        s.facts.insert(reg, Fact::of(ty));
        reg
    }

    fn define_free(&mut self, s: &mut State) -> Reg {
        let reg = self.new_reg();
        s.facts.insert(reg, Fact { free: self.compiler.survey.optimise, ..Fact::of(Ty::ANY) });
        reg
    }

    /// The variable's value. An unborn one gets its cell.
    pub fn value_of_variable(&mut self, s: &mut State, var: usize) -> Value {
        s.value_of(var).unwrap_or_else(|| {
            let dst = self.define_free(s);
            self.emit(s, Instr::PutVariable { dst });
            s.set(var, Value::Reg(dst));
            Value::Reg(dst)
        })
    }

    pub fn in_register(&mut self, s: &mut State, value: Value) -> Value {
        if let Value::Reg(_) = s.resolve(value) {
            return s.resolve(value);
        }
        let dst = self.define(s, s.ty(value));
        self.emit(s, Instr::Move { dst, src: s.operand(value) });
        Value::Reg(dst)
    }

    pub fn build(&mut self, s: &mut State, term: &Term, base: usize) -> Value {
        let mutable = self.terms_may_change();
        match (term, Key::of(term)) {
            (Term::Var(var), _) => self.value_of_variable(s, base + var.0 as usize),
            (_, Some(Key::Int(value))) => Value::Int(value),
            (_, Some(Key::Atom(name))) => Value::Atom(name),
            (Term::Compound(compound), Some(key)) if !term.is_ground() || mutable && is_small(term) => {
                self.build_structure(s, compound, key, base)
            }
            (_, Some(key)) if mutable => {
                let (dst, constant) = (self.define(s, Ty::direct(key.kinds())), self.compiler.constant(term));
                let args = vec![Operand::Constant(constant)];
                self.emit(
                    s,
                    Instr::Service { service: Service::Duplicate, args, results: vec![dst], fail: Label::FAIL },
                );
                Value::Reg(dst)
            }
            _ => Value::Constant(self.compiler.constant(term), Ty::of_constant(term)),
        }
    }

    fn build_structure(&mut self, s: &mut State, compound: &Compound, key: Key, base: usize) -> Value {
        let var_count = s.vars.len();
        let args = compound.args.iter().map(|arg| match arg {
            Term::Var(var) => base + var.0 as usize,
            _ => {
                let value = self.build(s, arg, base);
                s.new_var(Binding::Value(value))
            }
        });
        let args: Vec<usize> = args.collect();
        let built = self.put_structure(s, key, &args);
        s.vars.truncate(var_count);
        built
    }

    /// A structure whose arguments are these variables. An unborn one gets its cell inside it.
    pub fn put_structure(&mut self, s: &mut State, key: Key, args: &[usize]) -> Value {
        let mutable = self.terms_may_change();
        if let Some(matched) = s.matched_structure(key, args).filter(|_| !mutable) {
            return matched;
        }
        let mut cells = Vec::new();
        for (position, var) in args.iter().enumerate() {
            // A variable inside the cell would change with the cell, and one instruction cannot use what it defines.
            let needs_own_cell = mutable || args[position + 1..].iter().any(|later| s.root(*later) == s.root(*var));
            cells.push(if s.value_of(*var).is_some() || needs_own_cell {
                let value = self.value_of_variable(s, *var);
                Cell::Value(s.operand(value))
            } else {
                let fresh = self.define_free(s);
                s.set(*var, Value::Reg(fresh));
                Cell::Fresh(fresh)
            });
        }
        let dst = self.define(s, Ty::direct(key.kinds()));
        self.emit(s, Instr::PutStructure { dst, key, cells });
        Value::Reg(dst)
    }

    /// A register that holds the dereferenced term, and stays the way to it if it is no variable.
    pub fn dereferenced(&mut self, s: &mut State, value: Value) -> Value {
        let (value, ty) = (s.resolve(value), s.ty(value));
        if let Some(direct) = s.as_unbound(value) {
            return Value::Reg(direct);
        }
        if ty.direct {
            return value;
        }
        let dst = self.define(s, Ty::ANY);
        self.emit(s, Instr::Deref { dst, src: s.operand(value) });
        if ty.may_be_unbound() { Value::Reg(dst) } else { self.note_dereferenced(s, value, dst, Kinds::NONVAR) }
    }

    /// Records that `dst` holds the value's dereferenced term, which is of these kinds and no variable.
    pub fn note_dereferenced(&mut self, s: &mut State, value: Value, dst: Reg, kinds: Kinds) -> Value {
        let value = s.resolve(value);
        let Some(fact) = s.fact_mut(value) else { return value };
        fact.ty = fact.ty.narrowed(Ty::of(kinds));
        if fact.ty.direct || value == Value::Reg(dst) {
            return value;
        }
        let direct = Fact { ty: Ty { direct: true, ..fact.ty }, free: false, ..fact.clone() };
        fact.same = Some(Value::Reg(dst));
        s.facts.insert(dst, direct);
        Value::Reg(dst)
    }

    pub fn argument_ty(&self, s: &State, structure: Value) -> Ty {
        if s.ty(structure).ground { Ty::GROUND } else { Ty::ANY }
    }

    /// An argument of a term whose key is known.
    pub fn argument(&mut self, s: &mut State, structure: Value, index: u32) -> Value {
        let structure = self.dereferenced(s, structure);
        if let Some(value) = s.loaded_argument(structure, index) {
            return value;
        }
        let dst = self.define_lasting(s, self.argument_ty(s, structure));
        self.emit(s, Instr::GetArgument { dst, src: s.operand(structure), index });
        if let Value::Reg(reg) = structure
            && !self.terms_may_change()
        {
            s.loaded.push((reg, index, dst));
        }
        Value::Reg(dst)
    }

    /// `=/2`. Like the functions below, it returns false if the state has ended in a failure.
    pub fn unify_terms(&mut self, s: &mut State, left: &Term, right: &Term, base: usize) -> bool {
        match (left, right) {
            (Term::Var(var), other) | (other, Term::Var(var)) => {
                self.unify_variable(s, base + var.0 as usize, other, base)
            }
            _ if left.is_ground() && right.is_ground() => left == right || self.fail(s),
            (Term::Compound(a), Term::Compound(b)) if Key::of(left) == Key::of(right) => {
                a.args.iter().zip(&b.args).all(|(a, b)| self.unify_terms(s, a, b, base))
            }
            _ => self.fail(s),
        }
    }

    pub fn unify_variable(&mut self, s: &mut State, var: usize, pattern: &Term, base: usize) -> bool {
        if let Some(value) = s.value_of(var) {
            return self.unify(s, value, pattern, base);
        }
        if let Term::Var(other) = pattern
            && s.value_of(base + other.0 as usize).is_none()
        {
            let (a, b) = (s.root(var), s.root(base + other.0 as usize));
            if a != b {
                s.vars[a.max(b)] = Binding::Alias(a.min(b));
            }
            return true;
        }
        let value = self.build(s, pattern, base);
        self.unify_variable_with(s, var, value)
    }

    pub fn unify_variable_with(&mut self, s: &mut State, var: usize, value: Value) -> bool {
        match s.value_of(var) {
            Some(own) => self.unify_values(s, own, value),
            None => {
                s.set(var, value);
                true
            }
        }
    }

    pub fn unify(&mut self, s: &mut State, value: Value, pattern: &Term, base: usize) -> bool {
        match (pattern, Key::of(pattern)) {
            (Term::Var(var), _) => self.unify_variable_with(s, base + var.0 as usize, value),
            (Term::Compound(compound), Some(key))
                if s.as_unbound(value).is_none() && (!pattern.is_ground() || is_small(pattern)) =>
            {
                self.match_structure(s, value, pattern, compound, key, base)
            }
            _ => {
                let built = self.build(s, pattern, base);
                self.unify_values(s, value, built)
            }
        }
    }

    fn match_structure(
        &mut self,
        s: &mut State,
        value: Value,
        pattern: &Term,
        compound: &Compound,
        key: Key,
        base: usize,
    ) -> bool {
        if !s.ty(value).kinds.overlaps(key.kinds()) || s.key(value).is_some_and(|known| known != key) {
            return self.fail(s);
        }
        let value = self.in_register(s, value);
        let (read, write) = match s.key(value) {
            Some(_) => (Some(s.clone()), None),
            None => {
                let (mut cases, unbound) = self.branch_on_key(s.clone(), value, &[key]);
                (cases.pop(), unbound)
            }
        };
        // The write side builds all that the read side goes on to match, so a large pattern goes level by level.
        let whole =
            write.is_none() || pattern.is_ground() || term_weight(pattern) <= self.compiler.budget.two_stream_pattern;
        let var_count = s.vars.len();
        let mut later: Vec<(usize, &Term)> = Vec::new();
        let mut ends = Vec::new();
        if let Some(mut read) = read {
            let args: Vec<Value> =
                (0..compound.args.len() as u32).map(|index| self.argument(&mut read, value, index)).collect();
            if let Some(fact) = read.fact_mut(value).filter(|_| !self.terms_may_change()) {
                fact.parts.get_or_insert_with(|| args.as_slice().into());
            }
            let matched = compound.args.iter().zip(args).all(|(pattern, arg)| {
                if whole || !matches!(pattern, Term::Compound(_)) {
                    return self.unify(&mut read, arg, pattern, base);
                }
                read.new_var(Binding::Value(arg));
                true
            });
            ends.extend(matched.then_some(read));
        }
        if !whole {
            later = (var_count..).zip(compound.args.iter().filter(|arg| matches!(arg, Term::Compound(_)))).collect();
        }
        if let Some(mut write) = write {
            let built = if whole {
                self.build(&mut write, pattern, base)
            } else {
                self.build_outermost(&mut write, compound, key, base)
            };
            ends.extend(self.unify_values(&mut write, value, built).then_some(write));
        }
        let Some(merged) = self.merge(ends) else { return false };
        *s = merged;
        let matched = later.into_iter().all(|(var, pattern)| self.unify_variable(s, var, pattern, base));
        s.vars.truncate(var_count);
        matched
    }

    /// Builds the structure with a new variable, left at the end of the state's, for each structure inside it.
    fn build_outermost(&mut self, s: &mut State, compound: &Compound, key: Key, base: usize) -> Value {
        let mut inner = s.vars.len();
        let var_count = inner + compound.args.iter().filter(|arg| matches!(arg, Term::Compound(_))).count();
        s.vars.resize(var_count, Binding::Unborn);
        let mut args = Vec::new();
        for arg in &compound.args {
            args.push(match arg {
                Term::Var(var) => base + var.0 as usize,
                Term::Compound(_) => {
                    inner += 1;
                    inner - 1
                }
                _ => {
                    let value = self.build(s, arg, base);
                    s.new_var(Binding::Value(value))
                }
            });
        }
        let built = self.put_structure(s, key, &args);
        s.vars.truncate(var_count);
        built
    }

    pub fn unify_values(&mut self, s: &mut State, left: Value, right: Value) -> bool {
        let (left, right) = (s.resolve(left), s.resolve(right));
        if left == right {
            return true;
        }
        for (var, value) in [(left, right), (right, left)] {
            // A variable that is not free may be the very one that the other side leads to.
            let other_may_be_it = !s.is_free(var) && s.ty(value).may_be_unbound();
            if let Some(direct) = s.as_unbound(var).filter(|_| !other_may_be_it) {
                self.emit(s, Instr::Bind { var: Operand::Reg(direct, Kinds::VAR), value: s.operand(value) });
                return true;
            }
        }
        let (left_ty, right_ty) = (s.ty(left), s.ty(right));
        let keys = s.key(left).zip(s.key(right));
        if !left_ty.kinds.overlaps(right_ty.kinds) || keys.is_some_and(|(left, right)| left != right) {
            return self.fail(s);
        }
        let is_immediate = |value| matches!(value, Value::Int(_) | Value::Atom(_));
        let (left, right) = if is_immediate(left) { (right, left) } else { (left, right) };
        let instr = match (s.operand(left), s.operand(right)) {
            (src, value) if is_immediate(right) => Instr::GetConstant { src, value, fail: ON_FAILURE },
            (left, right) => Instr::Unify { left, right, fail: ON_FAILURE },
        };
        self.emit(s, instr);
        let both = left_ty.narrowed(right_ty);
        s.narrow(left, both);
        s.narrow(right, both);
        self.note_relation(s, Relation { arithmetic: false, outcomes: Outcomes::EQUAL, left, right });
        if let Some(fact) = s.fact_mut(left).filter(|_| is_immediate(right)) {
            fact.same = Some(right);
        }
        true
    }
}
