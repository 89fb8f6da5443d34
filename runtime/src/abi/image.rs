//! What an executable holds for the runtime beside its code. It is read only by the runtime that it was linked with.
//!
//! The data is words without addresses. The links are addresses: the stubs, then the site of each entry.

use crate::memory::{Addr, WORD_BYTES};
use crate::program::{Linkage, Sources};
use crate::site::{Site, Stubs};
use tllp_abi::site::Stub;
use tllp_abi::table::{KeyRange, Layout, Overflow, TableShape};
use tllp_frontend::Atom;
use tllp_frontend::core::{PredKey, Program};
use tllp_wamir::ir::{Class, Module, PredRef, ResourcePlan};

struct Writer(Vec<u64>);

impl Writer {
    fn word(&mut self, word: usize) {
        self.0.push(word as u64);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.word(bytes.len());
        self.0.extend(bytes.chunks(WORD_BYTES).map(|chunk| {
            let mut word = [0; WORD_BYTES];
            word[..chunk.len()].copy_from_slice(chunk);
            u64::from_le_bytes(word)
        }));
    }

    fn key(&mut self, key: PredKey) {
        self.0.extend([key.module.index(), key.name.index(), key.arity].map(u64::from));
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Writer, &T)) {
        self.word(items.len());
        items.iter().for_each(|item| write(self, item));
    }
}

/// The data. It takes in the atom table, so the code must have been generated before.
pub fn encode(program: &Program, module: &Module) -> Vec<u64> {
    let mut out = Writer(Vec::new());
    out.word(module.assumptions.timed.into());
    out.word(module.assumptions.restricts.into());
    out.word(module.assumptions.mutable_terms.into());
    out.list(&module.predicates, |out, key| out.key(*key));
    out.list(&module.entries, |out, (key, _)| out.key(*key));
    out.list(&module.stored, |out, (key, _)| {
        let words = crate::program::stored_words(program, *key);
        out.key(*key);
        out.word(words.len());
        out.0.extend(words);
    });
    out.list(&module.resources, |out, plan| {
        out.word(plan.pred.index());
        out.word(plan.class as usize);
        out.list(&plan.indexes, |out, mask| out.word(*mask as usize));
    });
    out.list(&module.tables, |out, plan| out.0.extend(encode_table(&plan.shape())));
    out.bytes(module.lines.as_bytes());
    out.bytes(&program.encode(|_| false));
    out.bytes(&program.encode(|predicate| !tllp_wamir::is_stored(predicate)));

    let mut atoms = Writer(Vec::new());
    atoms.bytes(&Atom::snapshot().flat_map(|name| (name.len() as u32).to_le_bytes()).collect::<Vec<u8>>());
    atoms.bytes(Atom::snapshot().collect::<String>().as_bytes());
    atoms.0.extend(out.0);
    atoms.0
}

struct Reader(Addr);

impl Reader {
    fn words(&mut self, count: usize) -> &'static [u64] {
        self.0 += count;
        (self.0 - count).words(count)
    }

    fn word(&mut self) -> usize {
        self.words(1)[0] as usize
    }

    fn bytes(&mut self) -> &'static [u8] {
        let length = self.word();
        Addr::of(self.words(length.div_ceil(WORD_BYTES))).bytes(length)
    }

    fn key(&mut self) -> PredKey {
        let [module, name, arity] = [(); 3].map(|()| self.word() as u32);
        PredKey { module: Atom::from_index(module), name: Atom::from_index(name), arity }
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Reader) -> T) -> Vec<T> {
        (0..self.word()).map(|_| read(self)).collect()
    }
}

/// Restores the atom table, so it must come before anything is interned.
pub fn decode(data: Addr, links: Addr) -> (Stubs, Sources, Linkage) {
    let (mut data, mut links) = (Reader(data), Reader(links));
    let (lengths, mut names) = (data.bytes(), std::str::from_utf8(data.bytes()).unwrap_or_default());
    Atom::preload(lengths.as_chunks().0.iter().map(|length| {
        let name;
        (name, names) = names.split_at(u32::from_le_bytes(*length) as usize);
        name
    }));
    let [enter, exit, entry, continuation, alternative] = Stub::ALL.map(|_| links.word() as u64);
    let linkage = Linkage {
        timed: data.word() != 0,
        restricts: data.word() != 0,
        mutable_terms: data.word() != 0,
        predicates: data.list(Reader::key),
        entries: data.list(|data| (data.key(), Site(Addr(links.word())))),
        stored: data.list(|data| {
            let (key, length) = (data.key(), data.word());
            (key, data.words(length))
        }),
        resources: data.list(|data| ResourcePlan {
            pred: PredRef(data.word() as u32),
            class: Class::ALL[data.word()],
            indexes: data.list(|data| data.word() as u32),
        }),
        tables: data.list(|data| decode_table(std::array::from_fn(|_| data.word() as u64))),
        lines: std::str::from_utf8(data.bytes()).unwrap_or_default(),
    };
    let sources = Sources::encoded(Program::decode(data.bytes()), data.bytes());
    (Stubs { enter, exit, entry, continuation, alternative }, sources, linkage)
}

const OVERFLOWS: [Overflow; 3] = [Overflow::Never, Overflow::Handled, Overflow::Guarded];

/// As much of a plan as the running program needs.
fn encode_table(plan: &TableShape) -> [u64; 8] {
    let (kind, low, count) = match plan.layout {
        Layout::Cell => (0, 0, 0),
        Layout::Status => (1, 0, 0),
        Layout::Bits(range) => (2, range.low, range.count),
        Layout::Array(range) => (3, range.low, range.count),
        Layout::Hash => (4, 0, 0),
        Layout::Links(clauses) => (5, 0, clauses),
        Layout::Stack => (6, 0, 0),
        Layout::Queue => (7, 0, 0),
    };
    let (width, key, max) = (plan.width as u64, plan.key as u64, plan.max.unwrap_or(u64::MAX));
    [plan.pred.0.into(), kind, low as u64, count as u64, width, key, max, plan.overflow as u64]
}

fn decode_table([pred, kind, low, count, width, key, max, overflow]: [u64; 8]) -> TableShape {
    use Layout::*;
    let range = KeyRange { low: low as i64, count: count as usize };
    TableShape {
        pred: PredRef(pred as u32),
        layout: [Cell, Status, Bits(range), Array(range), Hash, Links(range.count), Stack, Queue][kind as usize],
        width: width as usize,
        key: key as usize,
        max: (max != u64::MAX).then_some(max),
        overflow: OVERFLOWS[overflow as usize],
    }
}
