//! The primitives for languages whose terms change in place, whose strings are indexed, and whose type errors name a
//! place in the source.

use super::Lowerer;
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Operand, Setting, Ty};
use crate::survey::primitive::Primitive;
use tllp_frontend::{Atom, Term};

impl Lowerer<'_, '_> {
    pub fn mutable_arg(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let [index, term] = [&args[0], &args[1]].map(|arg| {
            let value = self.build(s, arg, base);
            self.dereferenced(s, value)
        });
        let dst = self.define(s, Ty::ANY);
        self.emit(s, Instr::Arg { dst, index: s.operand(index), term: s.operand(term), fail: ON_FAILURE });
        self.unify(s, Value::Reg(dst), &args[2], base)
    }

    /// The dereferenced operands, unless one of them can never be of its kinds.
    fn tested<const N: usize>(
        &mut self,
        s: &mut State,
        args: [(&Term, Kinds); N],
        base: usize,
    ) -> Option<[Operand; N]> {
        let given = args.map(|(arg, kinds)| (self.build(s, arg, base), kinds));
        let may_pass = given.into_iter().all(|(value, kinds)| self.test(s, value, kinds, ON_FAILURE));
        may_pass.then(|| given.map(|(value, _)| self.dereferenced(s, value)).map(|direct| s.operand(direct)))
    }

    /// The text of a string that is written out.
    fn known_text(&mut self, s: &mut State, arg: &Term, base: usize) -> Option<&str> {
        let Value::Constant(id, _) = self.build(s, arg, base) else { return None };
        if let Term::String(text) = &self.compiler.constants[id.index()] { Some(text) } else { None }
    }

    pub fn string_length(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        if let Some(length) = self.known_text(s, &args[0], base).map(|text| text.chars().count()) {
            return self.unify(s, Value::Int(length as i64), &args[1], base);
        }
        let Some([string]) = self.tested(s, [(&args[0], Kinds::STRING)], base) else { return false };
        let dst = self.define(s, Ty::direct(Kinds::INT));
        self.emit(s, Instr::GetLength { dst, string });
        self.unify(s, Value::Reg(dst), &args[1], base)
    }

    pub fn ascii_code(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        if let (Some(&[code]), Term::Int(0)) = (self.known_text(s, &args[0], base).map(str::as_bytes), &args[1]) {
            return self.unify(s, Value::Int(code.into()), &args[2], base);
        }
        let Some([string, index]) = self.tested(s, [(&args[0], Kinds::STRING), (&args[1], Kinds::INT)], base) else {
            return false;
        };
        let dst = self.define(s, Ty::direct(Kinds::INT));
        self.emit(s, Instr::GetAscii { dst, string, index, fail: ON_FAILURE });
        self.unify(s, Value::Reg(dst), &args[2], base)
    }

    pub fn rarely(&mut self, s: &mut State) -> bool {
        let rare = self.new_block(true);
        self.go_on_at(s, rare);
        s.cold = true;
        true
    }

    pub fn direct(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let value = self.build(s, &args[0], base);
        let direct = self.dereferenced(s, value);
        self.unify(s, direct, &args[1], base)
    }

    pub fn variables(&mut self, s: &mut State, result: &Term, base: usize) -> bool {
        let dst = self.define(s, Ty::direct(Kinds::STRUCT | Kinds::INT));
        self.emit(s, Instr::Get { dst, setting: Setting::Variables });
        self.unify(s, Value::Reg(dst), result, base)
    }

    pub fn item(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let Term::Atom(name) = args[0] else { return self.fail(s) };
        let Some([mutable, index]) = self.tested(s, [(&args[1], Kinds::STRUCT), (&args[2], Kinds::INT)], base) else {
            return false;
        };
        let dst = self.define(s, Ty::ANY);
        self.emit(s, Instr::GetItem { dst, name, mutable, index, fail: ON_FAILURE });
        self.unify(s, Value::Reg(dst), &args[3], base)
    }

    /// A value that points into the heap is left to the built-in of the same name, which makes it last.
    pub fn set_item(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let given = [0, 1, 2].map(|position| self.build(s, &args[position], base));
        let direct = given.map(|value| self.dereferenced(s, value));
        let (kinds, mut ends) = (s.ty(direct[2]).kinds, Vec::new());
        let pointing = (!kinds.within(Kinds::IMMEDIATE)).then(|| s.at(self.new_block(s.cold)));
        let mut plain = s.clone();
        if self.test(&mut plain, direct[2], Kinds::IMMEDIATE, pointing.as_ref().map_or(ON_FAILURE, |s| s.block)) {
            let [mutable, index, value] = direct.map(|value| plain.operand(value));
            self.emit(&mut plain, Instr::SetItem { mutable, index, value });
            ends.push(plain);
        }
        let builtin = self.compiler.survey.source.builtin(Primitive::SetItem.name(), 3);
        ends.extend(pointing.and_then(|mut s| self.call_builtin(&mut s, builtin, &direct, true).then_some(s)));
        self.merge(ends).map(|merged| *s = merged).is_some()
    }

    /// The test is in line, and the built-in of the same name raises the error.
    pub fn must_be(&mut self, s: &mut State, kinds: Kinds, args: &[Term], base: usize) -> bool {
        let value = self.build(s, &args[0], base);
        if s.ty(value).kinds.within(kinds) {
            return true;
        }
        let place = self.build(s, &args[1], base);
        let mut refused = s.at(self.new_block(true));
        let name = Primitive::MustBe(kinds).name();
        let (index, args) = (self.compiler.survey.source.builtin(name, 2), vec![s.operand(value), s.operand(place)]);
        self.emit(&mut refused, Instr::Builtin { index, name: Atom::new(name), binds: false, args, fail: Label::FAIL });
        self.emit(&mut refused, Instr::Jump { target: Label::FAIL });
        self.test(s, value, kinds, refused.block)
    }
}
