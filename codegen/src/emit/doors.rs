//! The way from general code into direct code and back. A door is called as its procedure's entry is.

use super::{Emitter, Form};
use crate::builder::Builder;
use crate::convention::signature;
use crate::direct::Passing;
use crate::glue::LEAVE_DIRECT_CODE;
use crate::layout::Layout;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_abi::direct::PAUSES;
use tllp_abi::register;
use tllp_wamir::ir::{Label, Operand, ProcId};

pub fn door<'a>(layout: &'a Layout<'a>, id: ProcId, mut b: Builder<'a>) {
    let (entry, convention) = (layout.site(id, Label::ENTRY), &layout.conventions[id.index()]);
    let params = b.start(signature(entry.params.len()));
    let mut e = Emitter::new(layout, entry, &layout.temporaries[id.index()], Form::General, b);
    e.take_parameters(&params);
    let (closed, leaving, fail) = (e.b.block(), e.b.cold_block(), e.target(Label::FAIL));
    let args: Vec<Operand> = entry.params.iter().copied().map(Operand::raw).collect();
    e.require_no_pause(id, closed);
    e.require_small(&args, &convention.params, closed);
    if convention.results.contains(&Passing::Float) {
        e.require_heap_room(closed);
    }
    let passed = e.passed(&args, &convention.params);
    let results = e.call_direct(id, &passed, fail, leaving);
    let word =
        |(value, passing): (Value, &Passing)| if *passing == Passing::Float { e.box_float(value) } else { value };
    let results: Vec<Value> = results.into_iter().zip(&convention.results).map(word).collect();
    e.proceed(&results);

    e.b.enter(closed);
    let args = e.values(&args);
    e.go_to_function(entry.id, &args);

    e.b.enter(leaving);
    let pause = e.b.int((id.index() % PAUSES) as i64);
    crate::stubs::resume(&mut e.b, pause, LEAVE_DIRECT_CODE);
    e.leave_region();
    e.b.finish();
}

impl Emitter<'_> {
    /// Goes on unless direct code has lately been left after this procedure's door, and counts that pause down.
    pub(super) fn require_no_pause(&mut self, id: ProcId, otherwise: Block) {
        let (machine, place) = (self.b.machine(), (register::PAUSES + id.index() % PAUSES) as i32);
        let (left, paused) = (self.b.ins().uload8(I64, MemFlagsData::trusted(), machine, place), self.b.block());
        let (is_over, open) = (self.b.is(left, tllp_abi::RawWord::ZERO), self.b.block());
        self.b.branch(is_over, open, paused);
        self.b.enter(paused);
        let (machine, fewer) = (self.b.machine(), self.b.add(left, -1));
        self.b.ins().istore8(MemFlagsData::trusted(), fewer, machine, place);
        self.b.go(otherwise, &[]);
        self.b.enter(open);
    }
}
