//! The primitives for languages whose terms change in place, and whose type errors name a place in the source.

use super::Lowerer;
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Ty};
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
