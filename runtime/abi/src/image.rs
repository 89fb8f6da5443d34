//! What a compiled program gives the runtime beside its code. Only the runtime that it was linked with reads it.
//!
//! An executable holds it as data without addresses, and as *links*, which are addresses: the stubs, the site of each
//! entry, the built-ins, and then the features.

use crate::operations::{Assumptions, PredRef};
use crate::resource::{Classes, Expected, Opening, ResourcePlan};
use crate::table::{KeyRange, Layout, MOST_RANGES, Overflow, Positions, TableShape};
use crate::word::WORD_BYTES;
use std::borrow::Cow;
use tllp_syntax::{Atom, Dialect, MetaArg, PredKey};

/// A part of the runtime that an executable holds only if its image asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Whatever compiled expressions do not do in line.
    Arithmetic,
    /// The checks of property declarations.
    Declarations,
    /// The representations that the compiler chooses for dynamic predicates.
    Tables,
    /// The compiler and the emulator, for dynamic predicates that are called often.
    Emulator,
    /// The solver's share of the next one.
    Solver,
    /// Every built-in, the library's text and the reader, for goals that are named at run time.
    Library,
    /// Calls of C functions, whose addresses are at [`C_FUNCTIONS`].
    Foreign,
}

pub const C_FUNCTIONS: &str = "tllp_c_functions";

impl Feature {
    pub fn symbol(self) -> &'static str {
        match self {
            Feature::Arithmetic => "tllp_feature_arithmetic",
            Feature::Declarations => "tllp_feature_declarations",
            Feature::Tables => "tllp_feature_tables",
            Feature::Emulator => "tllp_feature_emulator",
            Feature::Solver => "tllp_feature_solver",
            Feature::Library => "tllp_feature_library",
            Feature::Foreign => "tllp_feature_foreign",
        }
    }
}

/// One of the program's own predicates.
#[derive(Clone)]
pub struct Defined {
    pub key: PredKey,
    pub dynamic: bool,
    pub has_clauses: bool,
    pub meta: Option<Vec<MetaArg>>,
}

#[derive(Default)]
pub struct Image {
    pub assumptions: Assumptions,
    pub has_tllp: bool,
    /// The code knows these by their positions.
    pub predicates: Vec<PredKey>,
    pub defined: Vec<Defined>,
    /// From a name in the importing module to the predicate that it means.
    pub imports: Vec<(PredKey, PredKey)>,
    /// The predicates that have code for any arguments.
    pub entries: Vec<PredKey>,
    /// The words of [`crate::stored::Clauses`] that each stored predicate starts with.
    pub stored: Vec<(PredKey, Cow<'static, [u64]>)>,
    pub resources: Vec<ResourcePlan>,
    pub tables: Vec<TableShape>,
    /// The goals to run, each with its description.
    pub startup: Vec<(PredKey, String)>,
    /// The text of each [`crate::Line`].
    pub lines: Cow<'static, str>,
    /// How many built-ins the links have.
    pub builtins: usize,
    /// For each feature of the links, as much of the program's source as it needs, in the front end's form.
    pub features: Vec<Cow<'static, [u8]>>,
}

/// Enumerations are written as positions in these tables. `MetaArg::Goal` is numbered after the others.
const OVERFLOWS: [Overflow; 3] = [Overflow::Never, Overflow::Handled, Overflow::Guarded];
const META_ARGS: [MetaArg; 4] = [MetaArg::Plain, MetaArg::Qualified, MetaArg::Existential, MetaArg::Grammar];

impl Image {
    /// The numbers of words and of bytes, and then both. It takes in the atom table, so the code must have been
    /// generated before.
    pub fn encode(&self) -> Vec<u64> {
        let mut out = Writer { words: vec![0; 2], bytes: Vec::new() };
        out.bytes(&Atom::snapshot().flat_map(|name| encode_length(name.len())).collect::<Vec<u8>>());
        out.bytes(Atom::snapshot().collect::<String>().as_bytes());
        let Assumptions {
            dialect,
            timed,
            restricts,
            agenda,
            searches,
            guards_tables,
            mutable_terms,
            occurs_check,
            alarms,
            strings_are_names,
            waking,
            counters,
        } = self.assumptions;
        out.word(dialect.is_swi().into());
        out.words.extend(
            [timed, restricts, agenda, searches, guards_tables, mutable_terms, occurs_check, alarms, strings_are_names]
                .map(u64::from),
        );
        out.words.extend([waking as u64, u64::from(counters), self.has_tllp.into()]);
        out.list(&self.predicates, |out, key| out.key(*key));
        out.list(&self.defined, Writer::defined);
        out.list(&self.imports, |out, (name, source)| [name, source].into_iter().for_each(|key| out.key(*key)));
        out.list(&self.entries, |out, key| out.key(*key));
        out.list(&self.stored, |out, (key, words)| {
            out.key(*key);
            out.word(words.len());
            out.words.extend_from_slice(words);
        });
        out.list(&self.resources, |out, plan| {
            out.word(plan.pred.index());
            out.word(plan.arity as usize);
            out.list(&plan.openings, |out, own| {
                out.words.extend([own.position, own.name.index(), own.arity, own.first].map(u64::from))
            });
            let Expected { classes, closures, special, siblings, are_near } = plan.expected;
            out.word(classes.0.into());
            [closures, special, siblings, are_near, plan.by_tick, plan.is_dense]
                .into_iter()
                .for_each(|flag| out.word(flag.into()));
            out.list(&plan.indexes, |out, mask| out.word(*mask as usize));
        });
        out.list(&self.tables, |out, shape| out.words.extend(encode_table(shape)));
        out.list(&self.startup, |out, (key, description)| {
            out.key(*key);
            out.bytes(description.as_bytes());
        });
        out.bytes(self.lines.as_bytes());
        out.word(self.builtins);
        out.list(&self.features, |out, source| out.bytes(source));

        let Writer { mut words, mut bytes } = out;
        (words[0], words[1]) = (words.len() as u64 - 2, bytes.len() as u64);
        bytes.resize(bytes.len().next_multiple_of(WORD_BYTES), 0);
        words.extend(bytes.as_chunks().0.iter().map(|chunk| u64::from_le_bytes(*chunk)));
        words
    }

    /// Restores the atom table, so it must come before anything is interned.
    pub fn decode(words: &'static [u64], bytes: &'static [u8]) -> Image {
        let mut data = Reader { words, bytes };
        let (lengths, mut names) = (data.bytes(), data.text());
        Atom::preload(lengths.split_inclusive(|&part| part < u8::MAX).map(|parts| {
            let name;
            (name, names) = names.split_at(parts.iter().copied().map(usize::from).sum());
            name
        }));
        Image {
            assumptions: Assumptions {
                dialect: Dialect::swi_if(data.flag()),
                timed: data.flag(),
                restricts: data.flag(),
                agenda: data.flag(),
                searches: data.flag(),
                guards_tables: data.flag(),
                mutable_terms: data.flag(),
                occurs_check: data.flag(),
                alarms: data.flag(),
                strings_are_names: data.flag(),
                waking: crate::Waking::ALL[data.word()],
                counters: data.word() as u8,
            },
            has_tllp: data.flag(),
            predicates: data.list(Reader::key),
            defined: data.list(Reader::defined),
            imports: data.list(|data| (data.key(), data.key())),
            entries: data.list(Reader::key),
            stored: data.list(|data| {
                let (key, length) = (data.key(), data.word());
                (key, data.words(length).into())
            }),
            resources: data.list(|data| ResourcePlan {
                pred: PredRef(data.word() as u32),
                arity: data.word() as u32,
                openings: data.list(|data| {
                    let [position, name, arity, first] = [(); 4].map(|()| data.word() as u32);
                    Opening { position, name: Atom::from_index(name), arity, first }
                }),
                expected: Expected {
                    classes: Classes(data.word() as u8),
                    closures: data.flag(),
                    special: data.flag(),
                    siblings: data.flag(),
                    are_near: data.flag(),
                },
                by_tick: data.flag(),
                is_dense: data.flag(),
                indexes: data.list(|data| data.word() as u32),
            }),
            tables: data.list(|data| decode_table(std::array::from_fn(|_| data.word() as u64))),
            startup: data.list(|data| (data.key(), data.text().to_owned())),
            lines: data.text().into(),
            builtins: data.word(),
            features: data.list(|data| data.bytes().into()),
        }
    }
}

struct Writer {
    words: Vec<u64>,
    bytes: Vec<u8>,
}

impl Writer {
    fn word(&mut self, word: usize) {
        self.words.push(word as u64);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.word(bytes.len());
        self.bytes.extend_from_slice(bytes);
    }

    fn key(&mut self, key: PredKey) {
        self.words.extend([key.module.index(), key.name.index(), key.arity].map(u64::from));
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Writer, &T)) {
        self.word(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn defined(&mut self, defined: &Defined) {
        self.key(defined.key);
        self.words.extend([defined.dynamic, defined.has_clauses, defined.meta.is_some()].map(u64::from));
        for kind in defined.meta.iter().flatten() {
            self.word(match kind {
                MetaArg::Goal(extra) => META_ARGS.len() + usize::from(*extra),
                other => META_ARGS.iter().take_while(|known| *known != other).count(),
            });
        }
    }
}

struct Reader {
    words: &'static [u64],
    bytes: &'static [u8],
}

impl Reader {
    fn words(&mut self, count: usize) -> &'static [u64] {
        let taken;
        (taken, self.words) = self.words.split_at(count);
        taken
    }

    fn word(&mut self) -> usize {
        self.words(1)[0] as usize
    }

    fn flag(&mut self) -> bool {
        self.word() != 0
    }

    fn bytes(&mut self) -> &'static [u8] {
        let (length, taken) = (self.word(), self.bytes);
        self.bytes = &taken[length..];
        &taken[..length]
    }

    fn text(&mut self) -> &'static str {
        str::from_utf8(self.bytes()).unwrap_or_default()
    }

    fn key(&mut self) -> PredKey {
        let [module, name, arity] = [(); 3].map(|()| self.word() as u32);
        PredKey { module: Atom::from_index(module), name: Atom::from_index(name), arity }
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Reader) -> T) -> Vec<T> {
        (0..self.word()).map(|_| read(self)).collect()
    }

    fn defined(&mut self) -> Defined {
        let (key, dynamic, has_clauses, has_meta) = (self.key(), self.flag(), self.flag(), self.flag());
        let kind = |number: usize| {
            META_ARGS.get(number).copied().unwrap_or_else(|| MetaArg::Goal((number - META_ARGS.len()) as u8))
        };
        let meta = has_meta.then(|| (0..key.arity).map(|_| kind(self.word())).collect());
        Defined { key, dynamic, has_clauses, meta }
    }
}

/// Bytes that add up to the length, of which only the last is below the largest. Nearly every name needs just one.
fn encode_length(length: usize) -> impl Iterator<Item = u8> {
    let largest = usize::from(u8::MAX);
    std::iter::repeat_n(u8::MAX, length / largest).chain([(length % largest) as u8])
}

fn encode_table(plan: &TableShape) -> impl Iterator<Item = u64> {
    let (kind, clauses) = match plan.layout {
        Layout::Cell => (0, 0),
        Layout::Status => (1, 0),
        Layout::Bits => (2, 0),
        Layout::Array => (3, 0),
        Layout::Hash => (4, 0),
        Layout::Links(clauses) => (5, clauses as u64),
        Layout::Stack => (6, 0),
        Layout::Queue => (7, 0),
    };
    let (width, key, max) = (plan.width as u64, plan.key.0.into(), plan.max.unwrap_or(u64::MAX));
    let ranges = plan.ranges.into_iter().flat_map(|range| [range.low as u64, range.count as u64]);
    [plan.pred.0.into(), kind, clauses, width, key, plan.other_key.0.into(), max, plan.overflow as u64]
        .into_iter()
        .chain(ranges)
}

fn decode_table(words: [u64; 8 + 2 * MOST_RANGES]) -> TableShape {
    use Layout::*;
    let [pred, kind, clauses, width, key, other_key, max, overflow, ranges @ ..] = words;
    TableShape {
        pred: PredRef(pred as u32),
        layout: [Cell, Status, Bits, Array, Hash, Links(clauses as usize), Stack, Queue][kind as usize],
        width: width as usize,
        key: Positions(key as u32),
        other_key: Positions(other_key as u32),
        ranges: std::array::from_fn(|at| KeyRange { low: ranges[2 * at] as i64, count: ranges[2 * at + 1] as usize }),
        max: (max != u64::MAX).then_some(max),
        overflow: OVERFLOWS[overflow as usize],
    }
}
