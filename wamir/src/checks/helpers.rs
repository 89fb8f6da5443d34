//! The two procedures that the tests of claims share.

use crate::Source;
use crate::ir::{
    Block, Callee, ExprItem, Function, Instr, Kinds, Label, Mode, Operand, Outcomes, Proc, ProcId, Reg, Signature,
    Summary, Ty,
};
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;

/// `EX_SOFTWARE`, which no other ending of a program has.
const FALSE_CLAIM_STATUS: i64 = 70;
/// A search gives up after this many subterms, or a recursion over a long list would take quadratic time.
const SEARCHED_SUBTERMS: i64 = 24;

#[derive(Clone, Copy)]
pub struct Helpers {
    report: ProcId,
    search: ProcId,
}

fn proc(name: &str, signature: Signature, blocks: Vec<Vec<Instr>>) -> Proc {
    let (pred, mut reg_count) = (PredKey::system(name, signature.modes.len() as u32), 0);
    blocks.iter().flatten().for_each(|instr| instr.for_each_def(|reg| reg_count = reg_count.max(reg.0 + 1)));
    let blocks = blocks.into_iter().map(|instrs| Block { instrs, cold: false }).collect();
    Proc { pred, name: pred.to_string(), variant: String::new(), signature, blocks, reg_count, steps: Vec::new() }
}

impl Helpers {
    pub fn after(procs: &[Proc]) -> Helpers {
        Helpers { report: ProcId(procs.len() as u32), search: ProcId(procs.len() as u32 + 1) }
    }

    pub fn procs(self, source: Source) -> [Proc; 2] {
        [report_proc(source), self.search_proc()]
    }

    /// Prints the claim and ends the program.
    pub fn report(self, claim: Operand) -> Instr {
        Instr::Execute { callee: Callee::Proc(self.report), args: vec![claim] }
    }

    /// Reports the claim if the compound term holds this variable or, without one, any variable.
    pub fn search(self, term: Reg, variable: Option<Reg>, claim: Operand, next: Label) -> Instr {
        let sought = variable.map_or(Operand::Int(0), Operand::raw);
        let args = vec![Operand::raw(term), Operand::Int(1), Operand::Int(SEARCHED_SUBTERMS), sought, claim];
        Instr::Call { callee: Callee::Proc(self.search), args, next }
    }

    /// It searches the arguments from a position on, and returns how many more subterms may be searched.
    fn search_proc(self) -> Proc {
        let [term, position, budget, sought, claim, cell, arg, left, following] =
            std::array::from_fn(|at| Reg(at as u32));
        let [_, below, returned, onward, done, refuted] = std::array::from_fn(|at| Label(at as u32));
        let (callee, raw, int) = (Callee::Proc(self.search), Operand::raw, |reg| Operand::Reg(reg, Kinds::INT));
        let step = |dst, reg, by| {
            let [number, by] = [int(reg), Operand::Int(by)].map(ExprItem::Operand);
            Instr::Eval { dst, expr: vec![number, by, ExprItem::Apply(Function::Add)] }
        };
        let has_budget = [int(budget), Operand::Int(0)].map(ExprItem::Operand).to_vec();
        let blocks = vec![
            vec![
                Instr::Enter { params: vec![term, position, budget, sought, claim] },
                Instr::Compare { outcomes: Outcomes::GREATER, exprs: has_budget, fail: done },
                Instr::Arg { dst: cell, index: int(position), term: raw(term), fail: done },
                Instr::Deref { dst: arg, src: raw(cell) },
                step(left, budget, -1),
                Instr::Test { src: raw(arg), kinds: Kinds::VAR, fail: below },
                Instr::Test { src: raw(sought), kinds: Kinds::VAR, fail: refuted },
                Instr::Identical { left: raw(arg), right: raw(sought), expected: false, fail: refuted },
                Instr::Jump { target: onward },
            ],
            vec![
                Instr::Test { src: raw(arg), kinds: Kinds::COMPOUND, fail: onward },
                Instr::Call {
                    callee,
                    args: vec![raw(arg), Operand::Int(1), int(left), raw(sought), raw(claim)],
                    next: returned,
                },
            ],
            vec![
                Instr::Receive { results: vec![left], slots: Vec::new(), in_condition: false },
                Instr::Jump { target: onward },
            ],
            vec![
                step(following, position, 1),
                Instr::Execute { callee, args: [term, following, left, sought, claim].map(raw).to_vec() },
            ],
            vec![Instr::Proceed { results: vec![int(budget)] }],
            vec![self.report(raw(claim))],
        ];
        let (modes, types) = ([&[Mode::In; 5][..], &[Mode::Out]].concat(), vec![Ty::ANY; 6]);
        let summary = Some(Summary { args: types.clone(), deterministic: true, may_wake: false });
        proc("$search_variable", Signature { modes, types, summary }, blocks)
    }
}

fn report_proc(source: Source) -> Proc {
    let builtin = |name, args: Vec<Operand>| {
        let index = source.builtin(name, args.len());
        Instr::Builtin { index, name: Atom::new(name), binds: false, args, fail: Label::FAIL }
    };
    let instrs = vec![
        Instr::Enter { params: vec![Reg(0)] },
        builtin("write", vec![Operand::Atom(Atom::new("user_error")), Operand::raw(Reg(0))]),
        builtin("halt", vec![Operand::Int(FALSE_CLAIM_STATUS)]),
        Instr::Jump { target: Label::FAIL },
    ];
    proc("$false_claim", Signature { modes: vec![Mode::In], types: vec![Ty::ANY], summary: None }, vec![instrs])
}
