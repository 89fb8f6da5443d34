//! A good module, spoilt in one way at a time.

use super::verify;
use crate::ir::Instr::*;
use crate::ir::*;
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;

const X0: Operand = Operand::Reg(Reg(0), Kinds::ALL);
const X1: Operand = Operand::Reg(Reg(1), Kinds::ALL);
const ONE: Operand = Operand::Int(1);
const FAIL: Label = Label::FAIL;
const CALLEE: Callee = Callee::Proc(ProcId(1));

fn proc(name: &str, modes: &[Mode], deterministic: bool, blocks: Vec<Vec<Instr>>) -> Proc {
    let types = vec![Ty::ANY; modes.len()];
    let summary = Some(Summary { args: types.clone(), deterministic, may_wake: false });
    Proc {
        pred: PredKey::system(name, modes.len() as u32),
        name: name.to_owned(),
        variant: String::new(),
        signature: Signature { modes: modes.to_vec(), types, summary },
        blocks: blocks.into_iter().map(|instrs| Block { instrs, cold: false }).collect(),
        reg_count: 2,
        steps: Vec::new(),
    }
}

/// `p(X) :- q(X, Y), X = Y.  p(X) :- late(X).  q(X, X).`
fn good_module() -> Module {
    let caller = vec![
        vec![
            Enter { params: vec![Reg(0)] },
            Try { alts: vec![Label(2)], mark: None, saved: vec![X0] },
            Allocate { size: 1 },
            Save { slot: 0, src: X0 },
            Call { callee: CALLEE, args: vec![X0], next: Label(1) },
        ],
        vec![
            Receive { results: vec![Reg(1)], slots: vec![0], in_condition: false },
            Load { dst: Reg(0), slot: 0 },
            Unify { left: X0, right: X1, fail: FAIL },
            Deallocate,
            Proceed { results: vec![] },
        ],
        vec![
            Resume { saved: 1, loads: vec![(0, Reg(0))], slots: None },
            Trust,
            Execute { callee: Callee::Late(PredRef(0)), args: vec![X0] },
        ],
    ];
    let callee = vec![vec![Enter { params: vec![Reg(0)] }, Proceed { results: vec![X0] }]];
    Module {
        procs: vec![proc("p", &[Mode::In], false, caller), proc("q", &[Mode::In, Mode::Out], true, callee)],
        predicates: vec![PredKey::system("late", 1)],
        entries: vec![(PredKey::system("p", 1), ProcId(0))],
        ..Module::default()
    }
}

#[track_caller]
fn refuses(fault: &str, spoil: impl FnOnce(&mut Module)) {
    let mut module = good_module();
    spoil(&mut module);
    let found = verify(&module).expect_err(fault);
    assert!(found.contains(fault), "expected `{fault}`, got `{found}`");
}

/// With this instruction in place of the one at a block and a position of `p/1`.
#[track_caller]
fn refuses_at(fault: &str, (block, position): (usize, usize), instr: Instr) {
    refuses(fault, |module| module.procs[0].blocks[block].instrs[position] = instr);
}

/// With each of these instructions in place of the unification.
#[track_caller]
fn refuses_each<const N: usize>(fault: &str, instrs: [Instr; N]) {
    for instr in instrs {
        refuses_at(fault, (1, 2), instr);
    }
}

#[test]
fn accepts_the_good_module() {
    assert_eq!(verify(&good_module()), Ok(()));
}

#[test]
fn refuses_bad_blocks() {
    refuses("p/1: L0: no entry", |module| module.procs[0].blocks.clear());
    refuses("L3: empty block", |module| module.procs[0].blocks.push(Block::default()));
    refuses("L3: out of order", |module| {
        module.procs[0].blocks.push(Block { instrs: vec![Jump { target: FAIL }], cold: false })
    });
    refuses_at("L1: a block ends once", (1, 4), Trust);
    refuses_each("a block ends once", [Jump { target: FAIL }]);
    refuses_each("a site starts inside a block", [Enter { params: vec![] }]);
    refuses_each("a line belongs to no instruction", [At { line: Line::STARTUP }]);
}

#[test]
fn refuses_names_of_nothing() {
    let (dst, pred, fault) = (Reg(0), PredRef(0), "names what does not exist");
    let operands =
        [Operand::raw(Reg(2)), Operand::Constant(ConstId(0)), Operand::Proc(ProcId(2)), Operand::Pred(PredRef(1))];
    refuses_each(fault, operands.map(|src| Move { dst, src }));
    refuses_each(
        fault,
        [
            PutVariable { dst: Reg(2) },
            CheckPlain { pred, mask: Some(0), otherwise: FAIL },
            Pickup { dst, pred, mask: 0, terms: vec![], keys: vec![], after: None, is_marked: false, none: FAIL },
            Table { op: TableOp::Clear, table: TableId(0), args: vec![], results: vec![], fail: FAIL },
        ],
    );
    refuses_at(fault, (2, 2), Execute { callee: Callee::Proc(ProcId(2)), args: vec![] });
    refuses(fault, |module| module.predicates.clear());
}

#[test]
fn refuses_bad_targets() {
    let fault = "a target does not fit";
    refuses_each(fault, [Label::ENTRY, Label(2), Label(9)].map(|fail| Unify { left: X0, right: X1, fail }));
    refuses_at(fault, (0, 4), Call { callee: CALLEE, args: vec![X0], next: Label(2) });
    refuses_at(fault, (0, 4), Call { callee: CALLEE, args: vec![X0], next: FAIL });
    refuses_at(fault, (0, 1), Try { alts: vec![Label(1)], mark: None, saved: vec![X0] });
}

#[test]
fn refuses_bad_operands() {
    let (dst, one, fault) = (Reg(0), ExprItem::Operand(ONE), "an operand does not fit");
    refuses_each(
        fault,
        [
            PutStructure { dst, key: Key::List, cells: vec![Cell::Value(ONE)] },
            PutStructure { dst, key: Key::Struct(Atom::PLUS, 2), cells: vec![Cell::Value(ONE)] },
            GetArgument { dst, src: X0, index: 0 },
            GetArgument { dst, src: Operand::Reg(dst, Kinds::LIST), index: 2 },
            Bind { var: X0, value: ONE },
            GetConstant { src: X0, value: X1, fail: FAIL },
            Eval { dst, expr: vec![one, one] },
            Eval { dst, expr: vec![one, ExprItem::Apply(Function::Add)] },
            Compare { outcomes: Outcomes::LESS, exprs: vec![one], fail: FAIL },
        ],
    );
    refuses_at(fault, (2, 2), Switch { dst, src: X0, var: None, cases: vec![(Key::List, FAIL); 2], default: FAIL });
}

#[test]
fn refuses_bad_choice_points() {
    let fault = "does not fit its choice point";
    refuses_at(fault, (0, 1), Try { alts: vec![], mark: None, saved: vec![] });
    refuses_at(fault, (0, 1), Try { alts: vec![Label(2)], mark: None, saved: vec![] });
    refuses_at(fault, (2, 0), Resume { saved: 1, loads: vec![(1, Reg(0))], slots: None });
    refuses_at(fault, (2, 1), Retry { alt: Label(1) });
    refuses_at(fault, (2, 1), Resave { alt: Label(2), reg: Reg(0), index: 1, src: X0 });
}

#[test]
fn refuses_code_that_belies_a_signature() {
    refuses("its entry does not take any arguments", |module| module.procs[0].signature.types[0] = Ty::GROUND);
    refuses("its entry does not take any arguments", |module| module.procs[0].signature.modes[0] = Mode::Free);
    refuses("q/2: L0: a procedure that never succeeds returns", |module| module.procs[1].signature.summary = None);
    refuses("a deterministic procedure ends in one that is not", |module| {
        module.procs[0].signature.summary = Some(Summary { args: vec![Ty::ANY], deterministic: true, may_wake: false })
    });
    refuses_at("the parameters are not those of the signature", (0, 0), Enter { params: vec![Reg(1)] });
    refuses_at("wrong number of arguments", (0, 4), Call { callee: CALLEE, args: vec![X0, X0], next: Label(1) });
    refuses_at("wrong number of arguments", (2, 2), Execute { callee: Callee::Late(PredRef(0)), args: vec![] });
    refuses_at(
        "a continuation takes the wrong number",
        (1, 0),
        Receive { results: vec![], slots: vec![0], in_condition: false },
    );
    refuses_at("a return has the wrong number", (1, 4), Proceed { results: vec![X0] });
    refuses_at("a last call gives the wrong number", (2, 2), Execute { callee: CALLEE, args: vec![X0] });
}

#[test]
fn refuses_values_that_may_be_lost() {
    refuses_at("L1: X0 may be used before it is set", (1, 1), Top);
    refuses_at("L2: X0 may be used before it is set", (2, 0), Resume { saved: 1, loads: vec![], slots: None });
    refuses_at("L1: Y0 may hold no value", (0, 3), Top);
    refuses_at(
        "L1: Y0 may hold no value",
        (1, 0),
        Receive { results: vec![Reg(1)], slots: vec![], in_condition: false },
    );
}

#[test]
fn refuses_bad_environments() {
    let fault = "does not fit the environment";
    refuses_at(fault, (0, 2), Top);
    refuses_at(fault, (0, 2), Allocate { size: 0 });
    refuses_at(fault, (1, 3), Top);
    refuses_at(fault, (2, 0), Resume { saved: 1, loads: vec![(0, Reg(0))], slots: Some(vec![]) });
    refuses_each(fault, [Allocate { size: 1 }, Deallocate, Load { dst: Reg(0), slot: 1 }]);
    refuses("paths with different environments join", |module| {
        let blocks = &mut module.procs[0].blocks;
        blocks.push(Block { instrs: vec![Jump { target: FAIL }], cold: false });
        blocks[1].instrs[2] = Unify { left: X0, right: X1, fail: Label(3) };
        blocks[2].instrs[2] = Jump { target: Label(3) };
    });
}
