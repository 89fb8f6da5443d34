//! Unification and identity as native code, for terms of ordinary size. The runtime takes over on boxed numbers and
//! on terms that are deep, long or cyclic, and starts afresh: the bindings made so far are ones it would make too.

use crate::builder::{Builder, WORD};
use crate::glue::Glue;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::Variable;
use tllp_abi::{register, tag};

/// How many pairs of compound terms may wait, and how many may be entered in all.
const DEEPEST: i64 = 64;
const MOST_STEPS: i64 = 4096;
/// The arity up to which structures are sifted before they are walked.
const MOST_SIFTED: i64 = 12;

/// The frame's words: the two terms, the steps that are left, and then the cursors that wait.
const STEPS: usize = 2;
const WAITING: i64 = 3;
const CURSOR_BYTES: i64 = 3 * WORD;

struct Matcher<'b, 'a> {
    b: &'b mut Builder<'a>,
    /// The next arguments of the left and the right term, and the end of the left term's.
    cursor: [Variable; 3],
    /// How many bytes the waiting cursors take.
    depth: Variable,
    frame: cranelift_codegen::ir::StackSlot,
    next: Block,
    different: Block,
    general: Block,
}

/// Settles what needs no walk, with few registers to save.
pub fn define_entry(b: &mut Builder, helper: Helper) {
    let terms = &b.operands(2);
    let [same, different] = [(); 2].map(|()| b.block());
    let [left, right] = match_leaves(b, helper, terms, same);
    let tags = b.ins().bxor(left, right);
    b.require_tag(tags, 0, different);
    sift(b, [left, right], same, different);
    b.call_preserving(Glue::Walker(helper), &[]);
    b.ins().return_(&[]);
    answer(b, same, different);
}

/// Goes to `different` if two small structures have different constants in one place, and to `same` if they have
/// the same words. A search that tries many structures mostly ends here, with few branches and nothing to undo.
fn sift(b: &mut Builder, [left, right]: [Value; 2], same: Block, different: Block) {
    let (done, (head, offset)) = (b.block(), b.block_with_word());
    let [clashes, differences] = [(); 2].map(|()| b.append_block_param(head, I64));
    b.require_tag(left, tag::STRUCT, done);
    let [functor, other] = [left, right].map(|term| b.field(term, tag::STRUCT, 0));
    let is_same = b.equal(functor, other);
    b.require(is_same, different);
    let (bytes, zero) = (b.arity_of(functor), b.int(0));
    // A structure without arguments wraps round, and is left to the walker.
    let last = b.add(bytes, -WORD);
    let is_small = b.ins().icmp_imm_u(IntCC::UnsignedLessThan, last, MOST_SIFTED * WORD);
    b.require(is_small, done);
    b.go(head, &[bytes, zero, zero]);
    b.enter_loop(head);
    let [one, another] = [left, right].map(|term| {
        let moved = b.ins().iadd(term, offset);
        b.field(moved, tag::STRUCT, 0)
    });
    let (either, difference) = (b.ins().bor(one, another), b.ins().bxor(one, another));
    let (has_pointer, with_this) = (b.is_pointer(either), b.ins().bor(clashes, difference));
    let (clashes, offset) = (b.ins().select(has_pointer, clashes, with_this), b.add(offset, -WORD));
    let (sifted, differences) = (b.block(), b.ins().bor(differences, difference));
    b.ins().brif(offset, head, &[offset.into(), clashes.into(), differences.into()], sifted, &[]);
    b.seal_block(head);
    b.enter(sifted);
    b.leave_if(clashes, different);
    b.require(differences, same);
    b.join(done, &[]);
}

fn answer(b: &mut Builder, same: Block, different: Block) {
    for (block, answer) in [(same, 1), (different, 0)] {
        b.enter(block);
        let answer = b.int(answer);
        b.set_register(register::ANSWER, answer);
        b.ins().return_(&[]);
    }
}

/// Goes to `same` if the terms are one or a variable has been bound, and else on with them dereferenced.
pub fn match_leaves(b: &mut Builder, helper: Helper, terms: &[Value], same: Block) -> [Value; 2] {
    let (left, right) = (b.dereference(terms[0]), b.dereference(terms[1]));
    let differ = b.differ(left, right);
    b.require(differ, same);
    if helper == Helper::Unify {
        bind_either(b, left, right, same);
    }
    [left, right]
}

/// Goes on only if neither is a variable. The younger of two is bound, as the runtime does.
fn bind_either(b: &mut Builder, left: Value, right: Value, bound: Block) {
    let (left_unbound, neither, (bind, variable)) = (b.block(), b.block(), b.block_with_word());
    let (value, [left_to_right, right_to_left]) = (b.append_block_param(bind, I64), [[left, right], [right, left]]);
    let is_bound = b.lacks_tag(left, tag::REF);
    b.require(is_bound, left_unbound);
    let is_bound = b.lacks_tag(right, tag::REF);
    b.branch_with(is_bound, (neither, &[]), (bind, &right_to_left));
    b.enter(left_unbound);
    let is_unbound = b.has_tag(right, tag::REF);
    b.require_with(is_unbound, bind, &left_to_right);
    let (younger, older) = (b.ins().umax(left, right), b.ins().umin(left, right));
    b.join(bind, &[younger, older]);
    b.bind(variable, value);
    b.go(bound, &[]);
    b.enter(neither);
}

pub fn define_walker(b: &mut Builder, helper: Helper) {
    let terms = &b.operands(2);
    let size = WAITING * WORD + DEEPEST * CURSOR_BYTES;
    let mut matcher = Matcher {
        cursor: [(); 3].map(|()| b.declare_var(I64)),
        depth: b.declare_var(I64),
        frame: b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size as u32, 3)),
        next: b.block(),
        different: b.block(),
        general: b.cold_block(),
        b,
    };
    matcher.run(helper, terms);
}

impl Matcher<'_, '_> {
    fn frame(&mut self) -> Value {
        self.b.ins().stack_addr(I64, self.frame, 0)
    }

    fn run(&mut self, helper: Helper, terms: &[Value]) {
        let (frame, zero, steps) = (self.frame(), self.b.int(0), self.b.int(MOST_STEPS));
        [terms[0], terms[1], steps].into_iter().enumerate().for_each(|(at, word)| self.b.store(frame, at, word));
        self.cursor.into_iter().chain([self.depth]).for_each(|variable| self.b.def_var(variable, zero));
        let (pair, left) = self.b.block_with_word();
        let right = self.b.append_block_param(pair, I64);
        self.b.go(pair, terms);
        self.b.enter_loop(pair);
        self.pair(helper, left, right);

        self.b.enter(self.next);
        let (exhausted, load) = (self.b.block(), self.b.block());
        let [left, _, end] = self.cursor.map(|variable| self.b.use_var(variable));
        let has_more = self.b.differ(left, end);
        self.b.branch(has_more, load, exhausted);
        self.b.enter(exhausted);
        let same = self.b.block();
        self.pop(same);
        self.b.join(load, &[]);
        let args = [0, 1].map(|side| {
            let cell = self.b.use_var(self.cursor[side]);
            let after = self.b.add(cell, WORD);
            self.b.def_var(self.cursor[side], after);
            self.b.load(cell, 0)
        });
        self.b.go(pair, &args);

        answer(self.b, same, self.different);
        self.b.enter(self.general);
        let frame = self.frame();
        let terms = [0, 1].map(|at| self.b.load(frame, at));
        self.b.call_preserving(Glue::Wrapper(helper), &terms);
        self.b.ins().return_(&[]);
    }

    fn pair(&mut self, helper: Helper, left: Value, right: Value) {
        let [left, right] = match_leaves(self.b, helper, &[left, right], self.next);
        let (arguments, not_structure) = (self.b.block(), self.b.block());
        let [first_left, first_right, bytes] = [(); 3].map(|()| self.b.append_block_param(arguments, I64));
        self.b.require_tag(left, tag::STRUCT, not_structure);
        self.b.require_tag(right, tag::STRUCT, self.different);
        let [functor, other] = [left, right].map(|term| self.b.field(term, tag::STRUCT, 0));
        let is_same = self.b.equal(functor, other);
        self.b.require(is_same, self.different);
        let [a, b] = [left, right].map(|term| self.b.add(term, WORD - tag::STRUCT as i64));
        let size = self.b.arity_of(functor);
        self.b.go(arguments, &[a, b, size]);

        self.b.enter(not_structure);
        let not_list = self.b.block();
        self.b.require_tag(left, tag::LIST, not_list);
        self.b.require_tag(right, tag::LIST, self.different);
        let ([a, b], size) = ([left, right].map(|term| self.b.add(term, -(tag::LIST as i64))), self.b.int(2 * WORD));
        self.b.go(arguments, &[a, b, size]);

        self.b.enter(not_list);
        let is_box = self.b.has_tag(left, tag::BOX);
        self.b.ins().brif(is_box, self.general, &[], self.different, &[]);

        self.b.enter(arguments);
        let frame = self.frame();
        let steps = self.b.load(frame, STEPS);
        self.b.require(steps, self.general);
        let steps = self.b.add(steps, -1);
        self.b.store(frame, STEPS, steps);
        self.push();
        let end = self.b.ins().iadd(first_left, bytes);
        self.cursor.into_iter().zip([first_left, first_right, end]).for_each(|(at, word)| self.b.def_var(at, word));
        self.b.go(self.next, &[]);
    }

    fn place(&mut self, depth: Value) -> Value {
        let frame = self.frame();
        self.b.ins().iadd(frame, depth)
    }

    /// Sets the cursor aside, unless it is at its end.
    fn push(&mut self) {
        let (cursor, depth, done) =
            (self.cursor.map(|at| self.b.use_var(at)), self.b.use_var(self.depth), self.b.block());
        let has_more = self.b.differ(cursor[0], cursor[2]);
        self.b.require(has_more, done);
        let has_room = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, depth, DEEPEST * CURSOR_BYTES);
        self.b.require(has_room, self.general);
        let place = self.place(depth);
        (WAITING as usize..).zip(cursor).for_each(|(at, word)| self.b.store(place, at, word));
        let depth = self.b.add(depth, CURSOR_BYTES);
        self.b.def_var(self.depth, depth);
        self.b.join(done, &[]);
    }

    fn pop(&mut self, none_waits: Block) {
        let depth = self.b.use_var(self.depth);
        self.b.require(depth, none_waits);
        let depth = self.b.add(depth, -CURSOR_BYTES);
        self.b.def_var(self.depth, depth);
        let place = self.place(depth);
        for (at, variable) in (WAITING as usize..).zip(self.cursor) {
            let word = self.b.load(place, at);
            self.b.def_var(variable, word);
        }
    }
}
