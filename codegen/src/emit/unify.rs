//! Unifying and comparing terms.

use super::Emitter;
use super::terms::tags_of;
use crate::glue::{self, Glue};
use crate::helpers::Helper;
use crate::matcher::match_leaves;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::{register, tag};
use tllp_syntax::Atom;
use tllp_wamir::ir::{Kinds, Label, Operand};

/// The kinds of which two different words may be the same term.
const POINTERS: Kinds = Kinds(Kinds::COMPOUND.0 | Kinds::BOXED.0);

impl Emitter<'_> {
    pub(super) fn unify(&mut self, left: Operand, right: Operand, fail: Label) {
        let (open, known) = if right.kinds().overlaps(Kinds::VAR) { (right, left) } else { (left, right) };
        let (mut word, other, done, fail) = (self.value(open), self.value(known), self.b.block(), self.target(fail));
        if known.kinds().overlaps(Kinds::VAR) {
            self.require_a_pointer([word, other], done, fail);
            if self.layout.binds_in_line[self.routine.proc.index()] {
                let [word, other] = match_leaves(&mut self.b, Helper::Unify, &[word, other], done);
                let terms = [(word, open.kinds() - Kinds::VAR), (other, known.kinds() - Kinds::VAR)];
                self.match_values(Helper::Unify, terms, done, fail);
            } else {
                self.call_matcher(Glue::Matcher(Helper::Unify), [word, other], done, fail);
            }
            return self.b.enter(done);
        }
        if open.kinds().overlaps(Kinds::VAR) {
            word = self.bind_if_unbound(word, other, done);
        } else {
            let differ = self.b.differ(word, other);
            self.b.require(differ, done);
        }
        self.match_values(Helper::Unify, [(word, open.kinds() - Kinds::VAR), (other, known.kinds())], done, fail);
        self.b.enter(done);
    }

    /// Settles equal words, and two constants.
    fn require_a_pointer(&mut self, [left, right]: [Value; 2], same: Block, different: Block) {
        let differ = self.b.differ(left, right);
        self.b.require(differ, same);
        let either = self.b.ins().bor(left, right);
        let has_pointer = self.b.is_pointer(either);
        self.b.require(has_pointer, different);
    }

    /// Goes to `done` if the word is the value or has been bound to it, and else goes on with the word dereferenced.
    fn bind_if_unbound(&mut self, word: Value, value: Value, done: Block) -> Value {
        let ((head, word_so_far), is_value) = (self.b.block_with_word(), self.b.block());
        self.b.go(head, &[word]);
        self.b.enter_loop(head);
        let differs = self.b.differ(word_so_far, value);
        self.b.require(differs, done);
        self.b.require_tag(word_so_far, tag::REF, is_value);
        let next = self.b.field(word_so_far, tag::REF, 0);
        let is_unbound = self.b.equal(next, word_so_far);
        self.b.require_with(is_unbound, head, &[next]);
        self.b.seal_block(head);
        self.b.bind(next, value);
        self.b.go(done, &[]);
        self.b.enter(is_value);
        word_so_far
    }

    /// Ends the block, for two dereferenced words that differ and of which none is to be bound.
    pub(super) fn match_values(&mut self, helper: Helper, terms: [(Value, Kinds); 2], same: Block, different: Block) {
        let [(left, left_kinds), (right, right_kinds)] = terms;
        let shared = left_kinds & right_kinds & POINTERS;
        if shared == Kinds::NONE {
            return self.b.go(different, &[]);
        }
        if !left_kinds.within(shared) && !right_kinds.within(shared) {
            let (may_match, rest) = (
                self.has_any_tag(left, tags_of(shared), tags_of(left_kinds)),
                self.b.block_that_is_cold(shared.within(Kinds::BOXED)),
            );
            self.b.branch(may_match, rest, different);
            self.b.enter(rest);
        }
        let matcher = if shared.overlaps(Kinds::STRUCT) { Glue::Matcher(helper) } else { Glue::Walker(helper) };
        self.call_matcher(matcher, [left, right], same, different);
    }

    fn call_matcher(&mut self, matcher: Glue, terms: [Value; 2], same: Block, different: Block) {
        self.b.call_preserving(matcher, &terms);
        let answer = self.b.register(register::ANSWER);
        self.b.branch(answer, same, different);
    }

    pub(super) fn identical(&mut self, left: Operand, right: Operand, expected: bool, fail: Label) {
        let (done, fail) = (self.b.block(), self.target(fail));
        let (same, different) = if expected { (done, fail) } else { (fail, done) };
        let terms = [left, right].map(|operand| (self.value(operand), operand.kinds()));
        let differ = self.b.differ(terms[0].0, terms[1].0);
        self.b.require(differ, same);
        self.match_values(Helper::Identical, terms, same, different);
        self.b.enter(done);
    }

    pub(super) fn order(&mut self, left: Operand, right: Operand) -> Value {
        let ((done, symbol), [a, b]) = (self.b.block_with_word(), [left, right].map(|operand| self.value(operand)));
        if (left.kinds() & right.kinds()).overlaps(Kinds::INT) {
            let (either, other) = (self.b.ins().bor(a, b), self.b.block());
            self.b.require_tag(either, tag::INT, other);
            let [less, equal, greater] =
                [Atom::LESS, Atom::EQUAL, Atom::GREATER].map(|name| self.b.word(RawWord::atom(name)));
            let (is_less, is_equal) = (self.b.ins().icmp(IntCC::SignedLessThan, a, b), self.b.equal(a, b));
            let unequal = self.b.ins().select(is_less, less, greater);
            let found = self.b.ins().select(is_equal, equal, unequal);
            self.b.go(done, &[found]);
            self.b.enter(other);
        }
        let machine = self.b.machine();
        let found = self.b.call_glue(glue::import(Helper::Order), &[machine, a, b]);
        self.b.join(done, &found);
        symbol
    }
}
