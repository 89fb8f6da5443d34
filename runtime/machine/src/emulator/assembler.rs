//! Putting operations on a machine.
//!
//! The loop checks nothing: not a register's number, a jump, a tag or a frame's size. So making an [`Assembler`] is
//! unsafe, and whoever does vouches for all that is put together with it.

#![allow(unsafe_code, reason = "the loop trusts its code")]

use super::R;
use super::arithmetic::{Expression, Item};
use super::op::Op;
use crate::memory::kept::{keep, keep_all};
use crate::memory::{Addr, Cursor};
use crate::{Machine, PredId, Site, Stubs, Word};
use tllp_abi::site::{code, field};
use tllp_abi::stored::Constants;
use tllp_abi::{Line, POOL};
use tllp_syntax::{PredKey, Term};

pub struct Assembler<'m> {
    m: &'m mut Machine,
}

#[derive(Clone, Copy)]
pub enum SiteKind {
    Entry,
    Continuation { in_condition: bool },
    Alternative,
}

impl<'m> Assembler<'m> {
    /// The code may use this many registers.
    ///
    /// # Safety
    /// The operations and sites must be a faithful translation of a module that the compiler made for this machine's
    /// program, and none of what is given out may be used for anything else.
    pub unsafe fn new(m: &'m mut Machine, registers: usize) -> Assembler<'m> {
        m.program.emulate = Some(super::execute::run);
        m.program.emulator_registers = m.program.emulator_registers.max(registers);
        Assembler { m }
    }

    pub fn predicate(&mut self, key: PredKey) -> PredId {
        self.m.predicates.declare(key)
    }

    /// Adds a module's table of lines to the machine's, and gives the number of entries that come before it.
    pub fn add_lines(&mut self, table: &str) -> usize {
        if table.is_empty() {
            return 0;
        }
        let earlier = Line::count_entries(&self.m.program.lines);
        self.m.program.lines.to_mut().push_str(table);
        earlier
    }

    /// `count` is that of the live registers, or of the words that a choice point saves.
    pub fn site(&self, kind: SiteKind, count: usize, live_slots: Option<&[u32]>) -> Site {
        let Stubs { entry, continuation, alternative, .. } = self.m.control.stubs;
        let stub = match kind {
            SiteKind::Entry => entry,
            SiteKind::Continuation { .. } => continuation,
            SiteKind::Alternative => alternative,
        };
        let site = Site::new(stub, code::NATIVE, count as u64, live_slots);
        if let SiteKind::Continuation { in_condition: true } = kind {
            (site.0 + field::LINE).write(tllp_abi::site::IN_CONDITION);
        }
        site
    }

    /// Gives ground terms a place outside the heap.
    pub fn constants(&self, terms: &[Term]) -> Vec<Word> {
        let Constants { words, pointers } = Constants::of(terms);
        let base = Addr::leak(words);
        pointers.iter().map(|position| base + *position).for_each(|cell| cell.write(cell.read() + base.0 as u64));
        (0..terms.len()).map(|root| (base + root).get()).collect()
    }

    /// A register that always holds the constant.
    pub fn register_of(&mut self, constant: Word) -> R {
        let next = (POOL + self.m.program.emulator_constants.len()) as R;
        let register = *self.m.program.emulator_constants.entry(constant).or_insert(next);
        self.m.x(register as usize).set(constant);
        register
    }

    pub fn register_of_site(&mut self, site: Site) -> R {
        self.register_of(site.word())
    }

    pub fn expression(&self, items: &[Item]) -> &'static Expression {
        keep(Expression::new(items))
    }

    /// Keeps a part of an operation as long as the machine.
    pub fn keep<T: 'static>(&self, part: T) -> &'static T {
        keep(part)
    }

    pub fn keep_all<T: 'static>(&self, parts: Vec<T>) -> &'static [T] {
        keep_all(parts)
    }

    /// Each site comes with the position of its operation and its line, and so does each operation that may throw.
    pub fn finish(self, ops: Vec<Op>, sites: impl Iterator<Item = (Site, usize, Line)>, lines: &[(usize, Line)]) {
        let ops: &'static [Op] = keep_all(ops);
        let address = |position: usize| Cursor::address_of(&ops[position..]);
        for (site, position, line) in sites {
            (site.0 + field::CODE).set(Word::raw(address(position)));
            (site.0 + field::LINE).write((site.0 + field::LINE).read() | u64::from(line.0));
        }
        self.m.program.emulator_lines.extend(lines.iter().map(|(position, line)| (address(*position).0, *line)));
    }
}
