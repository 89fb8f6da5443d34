//! IR to the emulator's operations.
//!
//! The emulator trusts its code as native code is trusted. Each instruction is translated as it stands, so the result
//! is sound if the module is: it must come from `tllp_wamir`, compiled for the program that is on the machine.

#![allow(unsafe_code, reason = "the emulator checks nothing")]

use tllp_abi::resource::entry;
use tllp_abi::{self, RawWord, SCRATCH, tag};
use tllp_machine::emulator::{
    Addition, Assembler, BuiltinCall, Cases, Expression, FRESH, Item, Jump, Op, Probe, R, ServiceCall, SiteKind,
};
use tllp_machine::{Builtin, Machine, PredId, Site, Word};
use tllp_wamir::ir::{
    Block, Callee, Cell, ExprItem, Instr, Key, Kinds, Label, Line, Module, Operand, PredRef, Proc, Service,
    dense_integers,
};

/// Where a cycle of moves is broken.
const SPARE: R = SCRATCH as R - 1;

struct Loader<'a> {
    assembler: Assembler<'a>,
    builtins: &'a [&'static Builtin],
    module: &'a Module,
    preds: Vec<PredId>,
    constants: Vec<Word>,
    /// By procedure and label, for the blocks that start one.
    sites: Vec<Vec<Option<Site>>>,
    /// Where each block starts. The first pass finds these out, and the second uses them.
    positions: Vec<Vec<usize>>,
    proc: usize,
    ops: Vec<Op>,
    /// The operations before this may be jumped to, and are not joined with later ones.
    block_start: usize,
    /// Of the next instruction that takes one.
    line: Line,
    /// By the position of the operation.
    lines: Vec<(usize, Line)>,
    /// How many entries the machine's table of lines had before this module's.
    earlier_lines: usize,
}

/// Gives the entry of each procedure. The module's numbers of built-ins are positions in `builtins`.
pub fn load(m: &mut Machine, module: &Module, builtins: &[&'static Builtin]) -> Vec<Site> {
    let registers = module.procs.iter().map(|proc| proc.reg_count as usize).max().unwrap_or(0);
    // SAFETY: the module's invariant.
    let mut assembler = unsafe { Assembler::new(m, registers) };
    let preds = module.predicates.iter().map(|key| assembler.predicate(*key)).collect();
    let earlier_lines = assembler.add_lines(&module.lines);
    let site = |block: &Block| match &block.instrs[0] {
        Instr::Enter { params } => Some(assembler.site(SiteKind::Entry, params.len(), None)),
        Instr::Receive { results, slots, in_condition } => {
            Some(assembler.site(SiteKind::Continuation { in_condition: *in_condition }, results.len(), Some(slots)))
        }
        Instr::Resume { saved, slots, .. } => {
            Some(assembler.site(SiteKind::Alternative, *saved as usize, slots.as_deref()))
        }
        _ => None,
    };
    let mut loader = Loader {
        sites: module.procs.iter().map(|proc| proc.blocks.iter().map(site).collect()).collect(),
        constants: assembler.constants(&module.constants),
        assembler,
        builtins,
        module,
        preds,
        positions: module.procs.iter().map(|proc| vec![0; proc.blocks.len()]).collect(),
        proc: 0,
        ops: Vec::new(),
        block_start: 0,
        line: Line::NONE,
        lines: Vec::new(),
        earlier_lines,
    };
    for _pass in 0..2 {
        (loader.ops, loader.lines) = (vec![Op::Fail], Vec::new());
        module.procs.iter().enumerate().for_each(|(index, proc)| loader.procedure(index, proc));
    }
    let entries = (0..module.procs.len()).map(|proc| loader.site_in(proc, Label::ENTRY)).collect();
    let Loader { assembler, sites, positions, ops, lines, .. } = loader;
    let placed = module.procs.iter().zip(sites).zip(positions).flat_map(|((proc, sites), positions)| {
        let lines = module.site_lines(proc);
        let place = move |label: Label| {
            Some((
                sites[label.index()]?,
                positions[label.index()],
                lines.get(&label).map_or(Line::NONE, |line| line.after(earlier_lines)),
            ))
        };
        proc.labels().filter_map(place)
    });
    assembler.finish(ops, placed, &lines);
    entries
}

/// Loads the code of one predicate, and gives its entry.
pub fn load_entry(m: &mut Machine, module: &Module, builtins: &[&'static Builtin]) -> Option<Site> {
    let sites = load(m, module, builtins);
    module.entries.first().map(|(_, id)| sites[id.index()])
}

fn key_word(key: Key) -> u64 {
    match key {
        Key::Int(value) => RawWord::int(value).0,
        Key::Atom(name) => RawWord::atom(name).0,
        Key::List => tag::LIST,
        Key::Struct(name, arity) => RawWord::functor(name, arity as usize).0,
    }
}

impl Loader<'_> {
    fn procedure(&mut self, index: usize, proc: &Proc) {
        self.proc = index;
        for label in proc.labels() {
            self.block_start = self.ops.len();
            self.positions[index][label.index()] = self.block_start;
            proc[label].instrs.iter().for_each(|instr| self.instr(instr, Label(label.0 + 1)));
        }
    }

    fn register(&mut self, operand: Operand) -> R {
        let constant = match operand {
            Operand::Reg(reg, _) => return reg.0,
            Operand::Int(value) => Word::int(value),
            Operand::Atom(name) => Word::atom(name),
            Operand::Constant(id) => self.constants[id.index()],
            Operand::Proc(id) => return self.assembler.register_of_site(self.site_in(id.index(), Label::ENTRY)),
            Operand::Pred(pred) => Word::int(self.pred(pred).index() as i64),
        };
        self.assembler.register_of(constant)
    }

    fn registers(&mut self, operands: &[Operand]) -> Vec<R> {
        operands.iter().map(|operand| self.register(*operand)).collect()
    }

    fn pred(&self, pred: PredRef) -> PredId {
        self.preds[pred.index()]
    }

    fn site(&self, label: Label) -> Site {
        self.site_in(self.proc, label)
    }

    fn site_in(&self, proc: usize, label: Label) -> Site {
        self.sites[proc][label.index()]
            .unwrap_or_else(|| unreachable!("control is sent only to blocks that start a site"))
    }

    /// From the operation that is about to be pushed.
    fn jump(&self, label: Label) -> Jump {
        let position = if label == Label::FAIL { 0 } else { self.positions[self.proc][label.index()] };
        position as Jump - self.ops.len() as Jump
    }

    fn expression(&mut self, items: &[ExprItem]) -> &'static Expression {
        let item = |item: &ExprItem| match *item {
            ExprItem::Operand(operand) => Item::Operand(self.register(operand)),
            ExprItem::Apply(function) => Item::Apply(function),
        };
        let items: Vec<Item> = items.iter().map(item).collect();
        self.assembler.expression(&items)
    }

    /// Pushes an operation, as one with the last where that saves a dispatch.
    fn push(&mut self, op: Op) {
        let joined = match (self.ops[self.block_start..].last(), &op) {
            (Some(&Op::Move { dst, src }), &Op::Move { dst: dst2, src: src2 }) => Op::Move2 { dst, src, dst2, src2 },
            (Some(&Op::Save { slot, src }), &Op::Save { slot: slot2, src: src2 }) => {
                Op::Save2 { slot, src, slot2, src2 }
            }
            (Some(&Op::Load { dst, slot }), &Op::Load { dst: dst2, slot: slot2 }) => {
                Op::Load2 { dst, slot, dst2, slot2 }
            }
            (Some(&Op::Get { dst, src, offset }), &Op::Get { dst: dst2, src: same, offset: offset2 })
                if src == same =>
            {
                Op::Get2 { dst, src, offset, dst2, offset2 }
            }
            (Some(&Op::Resume { loads }), Op::Trust) => Op::ResumeAndTrust { loads },
            _ => return self.ops.push(op),
        };
        self.ops.pop();
        self.ops.push(joined);
    }

    /// Does the moves as if at once.
    fn shuffle(&mut self, moves: impl Iterator<Item = (R, R)>) {
        let mut moves: Vec<(R, R)> = moves.filter(|(dst, src)| dst != src).collect();
        while let Some(&(blocked, _)) = moves.first() {
            match moves.iter().position(|(dst, _)| moves.iter().all(|(_, src)| src != dst)) {
                Some(position) => {
                    let (dst, src) = moves.remove(position);
                    self.push(Op::Move { dst, src });
                }
                None => {
                    self.push(Op::Move { dst: SPARE, src: blocked });
                    moves.iter_mut().filter(|(_, src)| *src == blocked).for_each(|(_, src)| *src = SPARE);
                }
            }
        }
    }

    fn pass(&mut self, args: &[Operand]) {
        let sources = self.registers(args);
        self.shuffle((0..).zip(sources));
    }

    fn transfer(&mut self, callee: Callee, args: &[Operand], continuation: Option<Site>) -> Op {
        self.pass(args);
        let line = std::mem::take(&mut self.line);
        let note =
            self.module.notes_call(line, callee, continuation.is_none()).then_some(Op::NoteCall { line: line.0 });
        let named =
            |pred, clauses_only| Op::ExecuteNamed { callee: tllp_abi::callee(self.pred(pred).index(), clauses_only) };
        let op = match callee {
            Callee::Proc(id) => {
                self.ops.extend(note);
                let (target, entry) = (
                    self.positions[id.index()][0] as Jump - self.ops.len() as Jump,
                    self.site_in(id.index(), Label::ENTRY),
                );
                return continuation.map_or(Op::Execute { target, entry }, |continuation| Op::Call {
                    target,
                    entry,
                    continuation,
                });
            }
            Callee::Late(pred) => named(pred, false),
            Callee::Stored(pred) => named(pred, true),
            Callee::Closure => Op::ExecuteClosure,
        };
        self.ops.extend(continuation.map(|continuation| Op::SetContinuation { continuation }).into_iter().chain(note));
        op
    }

    fn go_to(&mut self, target: Label, next: Label) {
        if target != next {
            self.ops.push(if target == Label::FAIL { Op::Fail } else { Op::Jump { target: self.jump(target) } });
        }
    }

    fn switch(&mut self, dst: R, src: R, var: Label, cases: &[(Key, Label)], default: Label, next: Label) {
        let (var, other) = (self.jump(var), self.jump(default));
        match cases {
            [(key @ (Key::List | Key::Struct(..)), target)] => {
                let functor = RawWord(key_word(*key));
                self.ops.push(match key {
                    Key::List => Op::SwitchList { dst, src, var, other },
                    _ => Op::SwitchStructure { dst, src, var, other, functor },
                });
                self.go_to(*target, next);
            }
            _ => {
                let range = dense_integers(cases.iter().map(|(key, _)| *key));
                let cases: Vec<(u64, Jump)> =
                    cases.iter().map(|(key, label)| (key_word(*key), self.jump(*label))).collect();
                self.ops.push(Op::Switch {
                    dst,
                    src,
                    var,
                    other,
                    cases: self.assembler.keep(Cases::new(cases, range)),
                });
            }
        }
    }

    fn eval(&mut self, dst: R, items: &[ExprItem]) -> Op {
        let general = self.expression(items);
        match items {
            [ExprItem::Operand(left), ExprItem::Operand(right), ExprItem::Apply(function)]
                if matches!(function, tllp_abi::Function::Add | tllp_abi::Function::Subtract) =>
            {
                let (left, right) = (self.register(*left), self.register(*right));
                if *function == tllp_abi::Function::Add {
                    Op::Add { dst, left, right, general }
                } else {
                    Op::Subtract { dst, left, right, general }
                }
            }
            _ => Op::Eval { dst, expression: general },
        }
    }

    fn put_structure(&mut self, dst: R, key: Key, cells: &[Cell]) -> Op {
        let cells = cells.iter().map(|cell| match cell {
            Cell::Value(operand) => self.register(*operand),
            Cell::Fresh(reg) => reg.0 + FRESH,
        });
        let cells: Vec<R> = cells.collect();
        match key {
            Key::List => Op::PutList { dst, head: cells[0], tail: cells[1] },
            _ => Op::PutStructure { dst, functor: RawWord(key_word(key)), cells: self.assembler.keep_all(cells) },
        }
    }

    /// `next` is the block that follows this one.
    fn instr(&mut self, instr: &Instr, next: Label) {
        let op = match *instr {
            // Lowering numbers a procedure's parameters from 0.
            Instr::Enter { .. } => return,
            Instr::At { line } => return self.line = line.after(self.earlier_lines),
            Instr::Receive { ref results, .. } => return self.shuffle(results.iter().map(|reg| reg.0).zip(0..)),
            Instr::Resume { ref loads, .. } => Op::Resume {
                loads: self.assembler.keep_all(loads.iter().map(|(index, reg)| (*index, reg.0)).collect()),
            },
            Instr::Move { dst, src } => Op::Move { dst: dst.0, src: self.register(src) },
            Instr::Deref { dst, src } => Op::Deref { dst: dst.0, src: self.register(src) },
            Instr::PutVariable { dst } => Op::PutVariable { dst: dst.0 },
            Instr::PutStructure { dst, key, ref cells } => self.put_structure(dst.0, key, cells),
            Instr::GetArgument { dst, src, index } => {
                Op::Get { dst: dst.0, src: self.register(src), offset: index + u32::from(src.kinds() != Kinds::LIST) }
            }
            Instr::GetResourceArgument { dst, entry, index } => {
                Op::Get { dst: dst.0, src: self.register(entry), offset: entry::ARGS as u32 + index }
            }
            Instr::Bind { var, value } => Op::Bind { var: self.register(var), value: self.register(value) },
            Instr::GetConstant { src, value, fail } => {
                Op::GetConstant { src: self.register(src), value: self.register(value), fail: self.jump(fail) }
            }
            Instr::Unify { left, right, fail } => {
                Op::Unify { left: self.register(left), right: self.register(right), fail: self.jump(fail) }
            }
            Instr::Identical { left, right, expected, fail } => Op::Identical {
                expected,
                left: self.register(left),
                right: self.register(right),
                fail: self.jump(fail),
            },
            Instr::Order { dst, left, right } => {
                Op::Order { dst: dst.0, left: self.register(left), right: self.register(right) }
            }
            Instr::Test { src, kinds, fail } => Op::Test { kinds, src: self.register(src), fail: self.jump(fail) },
            Instr::GetFunctor { name, arity, src } => {
                Op::GetFunctor { name: name.0, arity: arity.0, src: self.register(src) }
            }
            Instr::GetCell { dst, column, number } => {
                let (index, term) = (self.register(number), self.register(column));
                Op::Arg { dst: dst.0, index, term, fail: self.jump(Label::FAIL) }
            }
            Instr::Arg { dst, index, term, fail } => {
                Op::Arg { dst: dst.0, index: self.register(index), term: self.register(term), fail: self.jump(fail) }
            }
            Instr::GetItem { dst, name, mutable, index, fail } => {
                let [name, mutable, index] = [Operand::Atom(name), mutable, index].map(|own| self.register(own));
                Op::GetItem { dst: dst.0, name, mutable, index, fail: self.jump(fail) }
            }
            Instr::GetLength { dst, string } => Op::GetLength { dst: dst.0, string: self.register(string) },
            Instr::GetAscii { dst, string, index, fail } => Op::GetAscii {
                dst: dst.0,
                string: self.register(string),
                index: self.register(index),
                fail: self.jump(fail),
            },
            Instr::SetItem { mutable, index, value } => Op::SetItem {
                mutable: self.register(mutable),
                index: self.register(index),
                value: self.register(value),
            },
            Instr::Eval { dst, ref expr } => self.eval(dst.0, expr),
            Instr::Compare { outcomes, ref exprs, fail } => match (self.expression(exprs), &exprs[..], self.jump(fail))
            {
                (general, [ExprItem::Operand(left), ExprItem::Operand(right)], fail) => {
                    Op::CompareTwo { outcomes, left: self.register(*left), right: self.register(*right), fail, general }
                }
                (expression, _, fail) => Op::Compare { outcomes, fail, expression },
            },
            Instr::Builtin { index, ref args, fail, .. } => {
                let call = BuiltinCall::new(self.builtins[index as usize], self.registers(args));
                let call = call.unwrap_or_else(|| unreachable!("the others are called by name"));
                Op::Builtin { fail: self.jump(fail), call: self.assembler.keep(call) }
            }
            Instr::Service { service, ref args, ref results, fail } => {
                let (args, results) = (self.registers(args), results.iter().map(|reg| reg.0).collect());
                Op::Service { fail: self.jump(fail), call: self.assembler.keep(ServiceCall { service, args, results }) }
            }
            Instr::Table { op, table, ref args, ref results, fail } => {
                let (args, results) = (tllp_wamir::ir::service_operands(op, table, args), results.clone());
                return self.instr(&Instr::Service { service: Service::Table, args, results, fail }, next);
            }
            Instr::GetLevel { dst } => Op::GetLevel { dst: dst.0 },
            Instr::Cut { level } => Op::Cut { level: self.register(level) },
            Instr::Mark { dst } => Op::Mark { dst: dst.0 },
            Instr::Undo { mark } => Op::Undo { mark: self.register(mark) },
            Instr::Try { ref alts, mark, ref saved } => {
                let (mark, saved) = (mark.map_or(R::MAX, |mark| self.register(mark)), self.registers(saved));
                Op::Try { mark, alternative: self.site(alts[0]), saved: self.assembler.keep_all(saved) }
            }
            Instr::Retry { alt } => Op::Retry { alternative: self.site(alt) },
            Instr::Trust => Op::Trust,
            Instr::Resave { index, src, .. } => Op::Resave { index, src: self.register(src) },
            Instr::Allocate { size } => Op::Allocate { size },
            Instr::Deallocate => Op::Deallocate,
            Instr::Save { slot, src } => Op::Save { slot, src: self.register(src) },
            Instr::Load { dst, slot } => Op::Load { dst: dst.0, slot },
            Instr::BeginNext { ticks } => Op::Advance { ticks: self.register(ticks), sign: 1 },
            Instr::EndNext { ticks } => Op::Advance { ticks: self.register(ticks), sign: -1 },
            Instr::Get { dst, setting } => Op::GetGlobal { dst: dst.0, global: setting.global() as u32 },
            Instr::Set { setting, src } => Op::SetGlobal { global: setting.global() as u32, src: self.register(src) },
            Instr::SameWord { left, right, fail } => {
                Op::SameWord { left: self.register(left), right: self.register(right), fail: self.jump(fail) }
            }
            Instr::TestWoken { otherwise } => Op::TestWoken { otherwise: self.jump(otherwise) },
            Instr::TestShallow { otherwise } => Op::TestShallow { otherwise: self.jump(otherwise) },
            Instr::GetHeapTop { dst } => Op::GetHeapTop { dst: dst.0 },
            Instr::Reclaim { top } => Op::Reclaim { top: self.register(top) },
            Instr::RaiseSlack { slack } => Op::RaiseSlack { slack: self.register(slack) },
            Instr::PickupAtSums { otherwise, .. } => Op::Jump { target: self.jump(otherwise) },
            Instr::KeyOf { dst, src, fail } => Op::KeyOf { dst: dst.0, src: self.register(src), fail: self.jump(fail) },
            Instr::GetClosure { dst, entry } => {
                Op::Get { dst: dst.0, src: self.register(entry), offset: entry::CLOSURE as u32 }
            }
            Instr::Top => Op::Top,
            Instr::BeginScope { dst } => Op::BeginScope { dst: dst.0 },
            Instr::EndScope { slack } => Op::EndScope { slack: self.register(slack) },
            Instr::AddResource { dst, pred, class, delay, ref args, closure, sibling } => {
                let mut operands = self.registers(&args[..self.module.predicates[pred.index()].arity as usize]);
                operands.extend(self.registers(&[closure, sibling].map(|extra| extra.unwrap_or(Operand::Int(0)))));
                operands.push(self.register(delay));
                Op::AddResource {
                    dst: dst.0,
                    addition: self.assembler.keep(Addition { pred: self.pred(pred), class, operands }),
                }
            }
            Instr::RemoveResource { entry, fail, .. } => {
                Op::RemoveResource { entry: self.register(entry), fail: self.jump(fail) }
            }
            Instr::CheckPlain { pred, mask, otherwise } => Op::CheckPlain {
                ways: self.module.irregularities(pred, mask) as u32,
                otherwise: self.jump(otherwise),
                pred: self.pred(pred),
            },
            Instr::Pickup { dst, pred, mask, ref terms, ref keys, after, is_marked, none } => {
                let (keys, after) = (self.registers(keys), after.map(|entry| self.register(entry)));
                let probe = Probe {
                    pred: self.pred(pred),
                    index: self.module.index_of(pred, mask),
                    terms: self.registers(terms),
                    is_marked,
                    keys,
                    after,
                };
                Op::Pickup { dst: dst.0, none: self.jump(none), probe: self.assembler.keep(probe) }
            }
            Instr::Consume { entry, .. } => Op::Consume { entry: self.register(entry) },
            Instr::Jump { target } => return self.go_to(target, next),
            Instr::Switch { dst, src, var, ref cases, default } => {
                let src = self.register(src);
                return self.switch(dst.0, src, var.unwrap_or(default), cases, default, next);
            }
            Instr::Call { callee, ref args, next } => self.transfer(callee, args, Some(self.site(next))),
            Instr::Execute { callee, ref args } => self.transfer(callee, args, None),
            Instr::Proceed { ref results } => {
                self.pass(results);
                Op::Proceed
            }
        };
        if instr.has(tllp_wamir::ir::Effect::Raises) && self.line != Line::NONE {
            self.lines.push((self.ops.len(), std::mem::take(&mut self.line)));
        }
        self.push(op);
    }
}
