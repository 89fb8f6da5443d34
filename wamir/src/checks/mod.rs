//! Makes a program test, as it runs, what the analysis has claimed of it.
//!
//! The tests are ordinary instructions, added once the analysis is over and before registers get their homes, so they
//! change no inference and need nothing of either engine. A false claim is reported by name and ends the program.
//!
//! | Claim | Tested |
//! |---|---|
//! | An argument's mode and type | At the entry |
//! | Determinacy | Where the procedure returns or makes its last call |
//! | An argument's type on success, or that there is no success | Where a call returns, so last calls stay last |
//! | An operand's kinds | Before its instruction |

mod helpers;

use crate::Source;
use crate::ir::{Block, Callee, Instr, Kinds, Label, Mode, Module, Operand, Part, Proc, Reg, Ty};
use crate::print::{instruction, kinds_name, short_name};
use helpers::Helpers;
use rustc_hash::FxHashMap;
use tllp_frontend::Atom;

pub fn insert(module: &mut Module, source: Source) {
    let helpers = Helpers::after(&module.procs);
    let checked = module.procs.iter().map(|proc| Checker::check(module, proc, helpers));
    module.procs = checked.chain(helpers.procs(source)).collect();
    module.procs.iter_mut().for_each(crate::passes::tidy);
}

/// Writes a copy of one procedure, with the tests. Its blocks keep their labels, and new ones come after them.
struct Checker<'m> {
    module: &'m Module,
    original: &'m Proc,
    helpers: Helpers,
    copy: Proc,
    /// Where the next instruction goes.
    block: Label,
    /// The newest choice point at the entry, if the procedure is said to be deterministic.
    level: Option<Reg>,
    /// The callee and the arguments of the call that each continuation belongs to.
    calls: FxHashMap<Label, (&'m Proc, &'m [Operand])>,
    /// The operands of this block that have been tested.
    tested: Vec<(Reg, Kinds)>,
}

impl<'m> Checker<'m> {
    fn check(module: &'m Module, original: &'m Proc, helpers: Helpers) -> Proc {
        let calls = original.instrs().filter_map(|instr| match instr {
            Instr::Call { callee: Callee::Proc(id), args, next } => {
                Some((*next, (&module.procs[id.index()], &args[..])))
            }
            _ => None,
        });
        let mut checker = Checker {
            module,
            original,
            helpers,
            copy: original.clone(),
            block: Label::ENTRY,
            level: None,
            calls: calls.collect(),
            tested: Vec::new(),
        };
        for label in original.labels() {
            checker.copy.blocks[label.index()].instrs.clear();
            (checker.block, checker.tested) = (label, Vec::new());
            original[label].instrs.iter().for_each(|instr| checker.instr(label, instr));
        }
        checker.copy
    }

    fn instr(&mut self, label: Label, instr: &Instr) {
        self.operands(instr);
        if matches!(instr, Instr::Proceed { .. } | Instr::Execute { .. }) {
            self.determinacy(instr);
        }
        self.push(instr.clone());
        instr.for_each_def(|defined| self.tested.retain(|(reg, _)| *reg != defined));
        match instr {
            Instr::Enter { params } => self.entry(params),
            Instr::Receive { results, .. } => self.success(label, results),
            _ => {}
        }
    }

    fn entry(&mut self, params: &[Reg]) {
        let (proc, signature) = (self.original, &self.original.signature);
        if !signature.may_leave_choices() {
            let dst = self.new_reg();
            self.level = Some(dst);
            self.push(Instr::GetLevel { dst });
        }
        let passed = || signature.passed().zip(params.iter().copied());
        for (position, param) in passed() {
            let claim = |what: &str| claim(proc, &format!("argument {} is {what} on entry", position + 1));
            self.has_type(param, signature.types[position], claim);
            if signature.modes[position] == Mode::Free {
                let others = passed().filter(|(other, _)| *other != position && !signature.types[*other].ground);
                self.is_free(param, others.map(|(_, other)| other), claim);
            }
        }
    }

    fn success(&mut self, continuation: Label, results: &[Reg]) {
        let Some(&(callee, args)) = self.calls.get(&continuation) else { return };
        let signature = &callee.signature;
        let Some(summary) = &signature.summary else {
            let target = self.refutation(claim(callee, "it never succeeds"));
            self.push(Instr::Jump { target });
            self.block = self.new_block(true);
            return;
        };
        // An argument that nothing new is said of is not kept alive for the test.
        let passed = signature.passed().zip(args).filter_map(|(position, arg)| match arg {
            Operand::Reg(reg, _) if !signature.types[position].implies(summary.args[position]) => {
                Some((position, *reg))
            }
            _ => None,
        });
        for (position, reg) in passed.chain(signature.returned().zip(results.iter().copied())) {
            let claim = |what: &str| claim(callee, &format!("argument {} is {what} on success", position + 1));
            self.has_type(reg, summary.args[position], claim);
        }
    }

    /// A last call's callee answers for the choice points that it leaves itself.
    fn determinacy(&mut self, exit: &Instr) {
        let never_returns = matches!(exit.callee(), Some(Callee::Proc(id)) if self.module.procs[id.index()].signature.summary.is_none());
        let Some(level) = self.level.filter(|_| !never_returns) else { return };
        let (dst, fail) = (self.new_reg(), self.refutation(claim(self.original, "it is deterministic")));
        let [left, right] = [level, dst].map(|reg| Operand::Reg(reg, Kinds::INT));
        self.push(Instr::GetLevel { dst });
        self.push(Instr::Identical { left, right, expected: true, fail });
    }

    fn operands(&mut self, instr: &Instr) {
        let (module, proc) = (self.module, self.original);
        let claim =
            |reg: Reg, what: &str| claim(proc, &format!("X{} is {what} in `{}`", reg.0, instruction(module, instr)));
        instr.visit(|part| match part {
            Part::Use(&Operand::Reg(reg, kinds)) if kinds != Kinds::ALL && !self.tested.contains(&(reg, kinds)) => {
                self.tested.push((reg, kinds));
                self.test(reg, kinds, claim(reg, &kinds_name(kinds)));
            }
            _ => {}
        });
        // These claim more than the kinds of a word can say.
        let (reg, kinds, what) = match *instr {
            Instr::Bind { var: Operand::Reg(reg, _), .. } => (reg, Kinds::VAR, "unbound"),
            Instr::Switch { src: Operand::Reg(reg, kinds), var: None, .. } if kinds.overlaps(Kinds::VAR) => {
                (reg, Kinds::NONVAR, "bound")
            }
            _ => return,
        };
        let term = self.dereferenced(reg);
        self.test(term, kinds, claim(reg, what));
    }

    fn has_type(&mut self, reg: Reg, ty: Ty, claim: impl Fn(&str) -> Operand) {
        if ty.may_be_unbound() {
            return;
        }
        let term = self.dereferenced(reg);
        self.test(term, ty.kinds, claim(&kinds_name(ty.kinds)));
        if ty.direct {
            self.test(reg, Kinds::NONVAR, claim("direct"));
        }
        if ty.ground && ty.kinds.overlaps(Kinds::COMPOUND) {
            self.lacks_variable(term, None, claim("ground"));
        }
    }

    fn is_free(&mut self, reg: Reg, others: impl Iterator<Item = Reg>, claim: impl Fn(&str) -> Operand) {
        let own = self.dereferenced(reg);
        self.test(own, Kinds::VAR, claim("unbound"));
        for other in others {
            let (other, unshared) = (self.dereferenced(other), claim("in no other argument"));
            let fail = self.refutation(unshared);
            self.push(Instr::Identical { left: Operand::raw(own), right: Operand::raw(other), expected: false, fail });
            self.lacks_variable(other, Some(own), unshared);
        }
    }

    /// This is a call, so it is only for an entry or a continuation, where no choice point is put off.
    fn lacks_variable(&mut self, term: Reg, variable: Option<Reg>, claim: Operand) {
        let cold = self.copy[self.block].cold;
        let (next, done, unused) = (self.new_block(cold), self.new_block(cold), self.new_reg());
        self.push(Instr::Test { src: Operand::raw(term), kinds: Kinds::COMPOUND, fail: done });
        self.push(self.helpers.search(term, variable, claim, next));
        self.copy.blocks[next.index()].instrs = vec![
            Instr::Receive { results: vec![unused], slots: Vec::new(), in_condition: false },
            Instr::Jump { target: done },
        ];
        self.block = done;
    }

    fn test(&mut self, reg: Reg, kinds: Kinds, claim: Operand) {
        let fail = self.refutation(claim);
        self.push(Instr::Test { src: Operand::raw(reg), kinds, fail });
    }

    fn dereferenced(&mut self, reg: Reg) -> Reg {
        let dst = self.new_reg();
        self.push(Instr::Deref { dst, src: Operand::raw(reg) });
        dst
    }

    /// Where to go if the claim is false.
    fn refutation(&mut self, claim: Operand) -> Label {
        let label = self.new_block(true);
        self.copy.blocks[label.index()].instrs.push(self.helpers.report(claim));
        label
    }

    fn push(&mut self, instr: Instr) {
        self.copy.blocks[self.block.index()].instrs.push(instr);
    }

    fn new_reg(&mut self) -> Reg {
        self.copy.reg_count += 1;
        Reg(self.copy.reg_count - 1)
    }

    fn new_block(&mut self, cold: bool) -> Label {
        self.copy.blocks.push(Block { instrs: Vec::new(), cold });
        Label(self.copy.blocks.len() as u32 - 1)
    }
}

/// The message for when it is false.
fn claim(proc: &Proc, text: &str) -> Operand {
    Operand::Atom(Atom::new(&format!("error: the analysis made a false claim of {}: {text}\n", short_name(proc))))
}
