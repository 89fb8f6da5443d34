//! From structures to the fields of their openings, and back.

use super::Lowerer;
use super::state::{Binding, State, Value};
use crate::ir::{Instr, Key, Kinds, Opening, Operand, PredRef, Reg, Ty};
use crate::survey::goal::View;
use tllp_abi::resource::misfit;
use tllp_frontend::Term;

/// A call of resources.
pub struct Wanted {
    pub pred: PredRef,
    pub view: View,
    /// What it passes, and for which positions.
    pub vars: Vec<usize>,
    pub positions: Vec<u32>,
}

impl Wanted {
    pub fn passed(&self) -> impl Iterator<Item = (u32, usize)> + '_ {
        self.positions.iter().copied().zip(self.vars.iter().copied())
    }
}

fn key_of(opening: Opening) -> Key {
    Key::compound(opening.name, opening.arity as usize)
}

impl Lowerer<'_, '_> {
    pub fn wanted(&self, pred: PredRef, view: View, vars: Vec<usize>) -> Wanted {
        Wanted { pred, view, vars, positions: self.compiler.survey.positions(pred, view) }
    }

    /// A variable for each argument of the predicate itself.
    pub fn whole_arguments(&mut self, s: &mut State, wanted: &Wanted) -> Vec<usize> {
        let mut passed: Vec<(u32, usize)> = wanted.passed().collect();
        for opening in Vec::from_iter(self.compiler.survey.resources[&wanted.pred].opened(wanted.view).rev()) {
            let parts = passed.extract_if(.., |(position, _)| opening.parts().contains(position));
            let parts: Vec<usize> = parts.map(|(_, var)| var).collect();
            let structure = self.put_structure(s, key_of(opening), &parts);
            passed.push((opening.position, s.new_var(Binding::Value(structure))));
            passed.sort_unstable();
        }
        passed.into_iter().map(|(_, var)| var).collect()
    }

    /// The dereferenced arguments and fields of an entry.
    pub fn fields(&mut self, s: &mut State, pred: PredRef, args: &[Term], base: usize) -> Vec<Value> {
        let built: Vec<Value> = args.iter().map(|arg| self.build(s, arg, base)).collect();
        let mut fields: Vec<Value> = built.into_iter().map(|value| self.dereferenced(s, value)).collect();
        let mut written: Vec<Option<&Term>> = args.iter().map(Some).collect();
        for opening in self.compiler.survey.resources[&pred].openings.clone() {
            let (value, count) = (fields[opening.position as usize], 1 + opening.arity as usize);
            match written[opening.position as usize] {
                Some(term @ Term::Compound(own)) if Key::of(term) == Some(key_of(opening)) => {
                    fields.push(Value::Int(0));
                    for part in &own.args {
                        let value = self.build(s, part, base);
                        fields.push(self.dereferenced(s, value));
                    }
                    written.extend([None].into_iter().chain(own.args.iter().map(Some)));
                }
                None | Some(Term::Var(_)) if s.ty(value).kinds.overlaps(key_of(opening).kinds() | Kinds::VAR) => {
                    fields.extend(self.take_apart(s, value, opening).into_iter().map(Value::Reg));
                }
                _ => fields.extend(vec![Value::Atom(misfit()); count]),
            }
            written.resize(fields.len(), None);
        }
        fields
    }

    fn take_apart(&mut self, s: &mut State, value: Value, opening: Opening) -> Vec<Reg> {
        let (key, value) = (key_of(opening), self.in_register(s, value));
        let (ty, first) = (s.ty(value), Ty::direct(Kinds::IMMEDIATE));
        let part = if ty.ground { Ty { direct: true, ..Ty::GROUND } } else { Ty::ANY };
        let types = (0..=opening.arity).map(|field| if field == 0 && !ty.may_be_unbound() { first } else { part });
        let fields: Vec<Reg> = types.map(|ty| self.define(s, ty)).collect();
        let ([fits, other, unbound, done], dst) = ([(); 4].map(|()| self.new_block(s.cold)), self.new_reg());
        let cases = vec![(key, fits)];
        self.emit(
            s,
            Instr::Switch {
                dst,
                src: s.operand(value),
                var: ty.may_be_unbound().then_some(unbound),
                cases,
                default: other,
            },
        );
        let all = |src| fields.iter().map(|dst| Instr::Move { dst: *dst, src }).collect::<Vec<Instr>>();
        let mut parts = vec![Instr::Move { dst: fields[0], src: Operand::Int(0) }];
        for (field, index) in fields[1..].iter().zip(0..) {
            let part = self.new_reg();
            parts.push(Instr::GetArgument { dst: part, src: Operand::Reg(dst, key.kinds()), index });
            parts.push(Instr::Deref { dst: *field, src: Operand::raw(part) });
        }
        for (label, instrs) in [(fits, parts), (other, all(Operand::Atom(misfit()))), (unbound, all(Operand::raw(dst)))]
        {
            self.blocks[label.index()].instrs.extend(instrs.into_iter().chain([Instr::Jump { target: done }]));
        }
        s.block = done;
        fields
    }
}
