//! A program as the bytes that an executable carries. Atoms are written by number.
//!
//! Of spans, only the lines of rules are kept. They come back as spans in files whose lines are all empty.

use super::embedded::{CompiledFile, Embedded, Group, Member};
use super::{Language, MetaArg, PredKey, Predicate, Program, SourceClause, Startup, StartupKind};
use crate::properties::Declaration;
use crate::{Atom, Dialect, SourceMap, Span, Term, Var};
use dashu_int::IBig;
use std::sync::Arc;

// A term is its subterms in prefix order. Each starts with a number whose low bits are one of these tags.
const TAG_BITS: u32 = 3;
const VAR: u64 = 0;
const ATOM: u64 = 1;
const INT: u64 = 2;
const BIG: u64 = 3;
const FLOAT: u64 = 4;
const COMPOUND: u64 = 5;
/// A compound term with an argument that starts on another line. The line of each follows its arity.
const SPREAD: u64 = 6;
const STRING: u64 = 7;

// Enumerations are written as positions in these tables.
const LANGUAGES: [Language; 2] = [Language::Prolog, Language::Tllp];
const STARTUP_KINDS: [StartupKind; 3] = [StartupKind::Directive, StartupKind::Initialization, StartupKind::Main];
/// `MetaArg::Goal` is numbered after these.
const META_ARGS: [MetaArg; 4] = [MetaArg::Plain, MetaArg::Qualified, MetaArg::Existential, MetaArg::Grammar];

impl Program {
    /// Predicates for which `keep_clauses` is false are written without their clauses.
    pub fn encode(&self, keep_clauses: impl Fn(&Predicate) -> bool) -> Vec<u8> {
        let mut writer = Writer { bytes: Vec::new(), sources: &self.sources };
        let mut last_lines = vec![0; self.sources.files().len() + 1];
        for rule in self.predicates.iter().flat_map(|predicate| &predicate.clauses).filter(|clause| clause.has_body()) {
            if let Some(last) = last_lines.get_mut(rule.span.file as usize) {
                *last = writer.last_line(rule.span).max(*last);
            }
        }
        writer.each(&Vec::from_iter(self.sources.files().iter().zip(&last_lines[1..])), |writer, (file, lines)| {
            // Only the name, so that an executable does not depend on where it was built.
            writer.bytes(file.path.file_name().unwrap_or_default().to_string_lossy().as_bytes());
            writer.number((**lines).into());
        });
        writer.number(self.dialect.is_swi().into());
        writer.number(self.has_tllp.into());
        writer.each(&Vec::from_iter(&self.replaceable), |writer, key| writer.key(**key));
        writer.each(&Vec::from_iter(&self.requested), |writer, key| writer.key(**key));
        writer.each(&self.modules, |writer, module| writer.atom(*module));
        let mut imports: Vec<_> = self.imports.iter().collect();
        imports.sort();
        writer.each(&imports, |writer, (name, source)| {
            writer.key(**name);
            writer.key(**source);
        });
        writer.each(&self.startup, |writer, startup| {
            writer.key(startup.pred);
            writer.position(&STARTUP_KINDS, startup.kind);
            writer.bytes(startup.description.as_bytes());
        });
        writer.embedded(&self.embedded);
        writer.each(&self.predicates, |writer, predicate| writer.predicate(predicate, keep_clauses(predicate)));
        writer.bytes
    }

    /// The inverse of [`Program::encode`], in a process whose atoms have the same numbers. Bytes that end too early
    /// give an empty program.
    pub fn decode(bytes: &[u8]) -> Program {
        Reader(bytes).program().unwrap_or_default()
    }
}

struct Writer<'a> {
    bytes: Vec<u8>,
    sources: &'a SourceMap,
}

impl Writer<'_> {
    fn last_line(&self, span: Span) -> u32 {
        self.sources.line(Span { start: span.end.saturating_sub(1), ..span })
    }

    /// Seven bits a byte, lowest first; the top bit says that more follow.
    fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.bytes.extend(bytes);
    }

    fn each<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| write(self, item));
    }

    fn position<T: PartialEq>(&mut self, table: &[T], value: T) {
        self.number(table.iter().take_while(|entry| **entry != value).count() as u64);
    }

    fn atom(&mut self, atom: Atom) {
        self.number(atom.index().into());
    }

    fn key(&mut self, key: PredKey) {
        self.atom(key.module);
        self.atom(key.name);
        self.number(key.arity.into());
    }

    fn embedded(&mut self, embedded: &Embedded) {
        self.each(&embedded.files, |writer, (path, text)| {
            writer.bytes(path.as_bytes());
            writer.bytes(text.as_bytes());
        });
        self.each(&embedded.compiled, |writer, file| {
            writer.bytes(file.stem.as_bytes());
            writer.number(file.text_hash);
            writer.each(&file.exports, |writer, key| writer.key(*key));
        });
        self.each(&embedded.replaceable, |writer, key| writer.key(*key));
        self.each(&embedded.multifile, |writer, key| writer.key(*key));
        self.each(&embedded.groups, |writer, group| {
            writer.each(&group.members, |writer, member| {
                writer.key(member.key);
                writer.atom(member.copy);
                writer.number(member.clause_count as u64);
                writer.number(member.fingerprint);
            });
            writer.each(&group.links, |writer, (call, meant)| {
                writer.key(*call);
                writer.key(*meant);
            });
        });
    }

    fn predicate(&mut self, predicate: &Predicate, with_clauses: bool) {
        self.key(predicate.key);
        for flag in [predicate.dynamic, predicate.takes_resources, predicate.meta.is_some()] {
            self.number(flag.into());
        }
        for kind in predicate.meta.iter().flatten() {
            match *kind {
                MetaArg::Goal(extra) => self.number(META_ARGS.len() as u64 + u64::from(extra)),
                other => self.position(&META_ARGS, other),
            }
        }
        self.clauses(if with_clauses { &predicate.clauses } else { &[] });
        self.number(predicate.declaration.is_some().into());
        if let Some(declaration) = &predicate.declaration {
            self.each(&declaration.written, |writer, (subject, list)| {
                writer.term(subject);
                writer.term(list);
            });
            self.clauses(&declaration.known_clauses);
        }
    }

    fn clauses(&mut self, clauses: &[SourceClause]) {
        self.each(clauses, |writer, clause| {
            let is_placed = clause.has_body() && writer.sources.file(clause.span).is_some();
            let (span, body_span) = if is_placed { (clause.span, clause.body_span) } else { Default::default() };
            writer.number(span.file.into());
            if is_placed {
                let lines = [writer.sources.line(span), writer.last_line(span), writer.sources.line(body_span)];
                lines.into_iter().for_each(|line| writer.number(line.into()));
            }
            writer.term(&clause.head);
            writer.placed_term(&clause.body, body_span);
            writer.number(clause.var_count.into());
            writer.atom(clause.module);
            writer.position(&LANGUAGES, clause.language);
        });
    }

    fn term(&mut self, whole: &Term) {
        self.placed_term(whole, Span::default());
    }

    fn placed_term(&mut self, whole: &Term, span: Span) {
        let tagged = |tag: u64, value: u32| u64::from(value) << TAG_BITS | tag;
        let first_line = self.sources.line(span);
        let mut pending = vec![(whole, first_line)];
        while let Some((term, line)) = pending.pop() {
            match term {
                Term::Var(var) => self.number(tagged(VAR, var.0)),
                Term::Atom(atom) => self.number(tagged(ATOM, atom.index())),
                Term::Int(value) => {
                    self.number(INT);
                    // The sign goes to the lowest bit, so that small negative numbers stay short.
                    self.number(((value << 1) ^ (value >> 63)) as u64);
                }
                Term::Big(value) => {
                    self.number(BIG);
                    self.bytes(format!("{:x}", **value).as_bytes());
                }
                Term::Float(value) => {
                    self.number(FLOAT);
                    self.number(value.to_bits().swap_bytes());
                }
                Term::String(text) => {
                    self.number(STRING);
                    self.bytes(text.as_bytes());
                }
                Term::Compound(compound) => {
                    let may_hold_goals = first_line > 0 && compound.name != Atom::DOT;
                    let spans = |index| compound.arg_spans.get(index).filter(|_| may_hold_goals);
                    let line_of = |index| spans(index).map_or(line, |span| self.sources.line(*span).max(first_line));
                    let lines: Vec<u32> = (0..compound.args.len()).map(line_of).collect();
                    let is_spread = lines.iter().any(|own| *own != line);
                    self.number(tagged(if is_spread { SPREAD } else { COMPOUND }, compound.name.index()));
                    self.number(compound.args.len() as u64);
                    if is_spread {
                        lines.iter().for_each(|line| self.number((line - first_line).into()));
                    }
                    pending.extend(compound.args.iter().zip(lines).rev());
                }
            }
        }
    }
}

/// A compound term's name and arity, its arguments so far, and the spans of all of them.
type Unfinished = (Atom, usize, Vec<Term>, Box<[Span]>);

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *self.0.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn small(&mut self) -> Option<u32> {
        self.number()?.try_into().ok()
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.number()? != 0)
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.number()? as usize;
        str::from_utf8(self.0.split_off(..length)?).ok()
    }

    fn each<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }

    fn entry<T: Copy>(&mut self, table: &[T]) -> Option<T> {
        table.get(self.number()? as usize).copied()
    }

    fn atom(&mut self) -> Option<Atom> {
        self.small().map(Atom::from_index)
    }

    fn key(&mut self) -> Option<PredKey> {
        Some(PredKey { module: self.atom()?, name: self.atom()?, arity: self.small()? })
    }

    fn program(&mut self) -> Option<Program> {
        let mut program = Program::default();
        for (name, lines) in self.each(|reader| Some((reader.text()?, reader.small()?)))? {
            program.sources.add(name.into(), "\n".repeat(lines as usize).into());
        }
        program.dialect = Dialect::swi_if(self.flag()?);
        program.has_tllp = self.flag()?;
        program.replaceable = self.each(Self::key)?.into_iter().collect();
        program.requested = self.each(Self::key)?.into_iter().collect();
        program.modules = self.each(Self::atom)?;
        program.imports = self.each(|reader| Some((reader.key()?, reader.key()?)))?.into_iter().collect();
        program.startup = self.each(|reader| {
            let (pred, kind) = (reader.key()?, reader.entry(&STARTUP_KINDS)?);
            Some(Startup { pred, kind, description: reader.text()?.to_owned() })
        })?;
        program.embedded = self.embedded()?;
        for _ in 0..self.number()? {
            let predicate = program.define(self.key()?, Span::default());
            predicate.dynamic = self.flag()?;
            predicate.takes_resources = self.flag()?;
            if self.flag()? {
                predicate.meta = Some((0..predicate.key.arity).map(|_| self.meta_arg()).collect::<Option<_>>()?);
            }
            predicate.clauses = self.each(Self::clause)?;
            if self.flag()? {
                let written = self.each(|reader| Some((reader.term()?, reader.term()?)))?;
                let mut declaration = Declaration::reread(predicate.key.arity, written)?;
                declaration.dynamic = predicate.dynamic.then_some(true).or(declaration.dynamic);
                declaration.known_clauses = self.each(Self::clause)?;
                predicate.declaration = Some(Arc::new(declaration));
            }
        }
        Some(program)
    }

    fn embedded(&mut self) -> Option<Embedded> {
        let member = |reader: &mut Self| {
            let (key, copy) = (reader.key()?, reader.atom()?);
            Some(Member { key, copy, clause_count: reader.number()? as usize, fingerprint: reader.number()? })
        };
        let file = |reader: &mut Self| {
            let (stem, text_hash) = (reader.text()?.into(), reader.number()?);
            Some(CompiledFile { stem, text_hash, exports: reader.each(Self::key)? })
        };
        let link = |reader: &mut Self| Some((reader.key()?, reader.key()?));
        Some(Embedded {
            files: self.each(|reader| Some((reader.text()?.into(), reader.text()?.into())))?,
            compiled: self.each(file)?,
            replaceable: self.each(Self::key)?,
            multifile: self.each(Self::key)?,
            groups: self.each(|reader| Some(Group { members: reader.each(member)?, links: reader.each(link)? }))?,
        })
    }

    fn meta_arg(&mut self) -> Option<MetaArg> {
        let number = self.number()? as usize;
        Some(META_ARGS.get(number).copied().unwrap_or_else(|| MetaArg::Goal((number - META_ARGS.len()) as u8)))
    }

    fn clause(&mut self) -> Option<SourceClause> {
        let file = self.small()?;
        let [first, last, body] = if file == 0 { [0; 3] } else { [self.small()?, self.small()?, self.small()?] };
        let span = |first: u32, end| Span { file, start: first.saturating_sub(1), end };
        Some(SourceClause {
            head: self.term()?,
            body: self.placed_term(span(body, body))?,
            var_count: self.small()?,
            module: self.atom()?,
            language: self.entry(&LANGUAGES)?,
            span: span(first, last),
            body_span: span(body, body),
        })
    }

    fn term(&mut self) -> Option<Term> {
        self.placed_term(Span::default())
    }

    fn placed_term(&mut self, span: Span) -> Option<Term> {
        let mut unfinished: Vec<Unfinished> = Vec::new();
        loop {
            let first = self.number()?;
            let value = (first >> TAG_BITS) as u32;
            let mut term = match first & ((1 << TAG_BITS) - 1) {
                VAR => Term::Var(Var(value)),
                ATOM => Term::Atom(Atom::from_index(value)),
                INT => self.number().map(|bits| Term::Int((bits >> 1) as i64 ^ -((bits & 1) as i64)))?,
                BIG => Term::integer(IBig::from_str_radix(self.text()?, 16).ok()?),
                FLOAT => Term::Float(f64::from_bits(self.number()?.swap_bytes())),
                STRING => Term::string(self.text()?),
                COMPOUND if self.0.first() == Some(&0) => {
                    self.number().map(|_| Term::without_arguments(Atom::from_index(value)))?
                }
                tag @ (COMPOUND | SPREAD) => {
                    let arity = self.number()? as usize;
                    let below = |lines| Span { start: span.start + lines, end: span.end + lines, ..span };
                    let placed = if tag == SPREAD { arity } else { 0 };
                    let spans = (0..placed).map(|_| self.small().map(below)).collect::<Option<_>>()?;
                    unfinished.push((
                        Atom::from_index(value),
                        arity,
                        Vec::with_capacity(arity.min(self.0.len())),
                        spans,
                    ));
                    continue;
                }
                _ => return None,
            };
            loop {
                let Some((_, arity, args, _)) = unfinished.last_mut() else { return Some(term) };
                args.push(term);
                if args.len() < *arity {
                    break;
                }
                let (name, _, args, spans) = unfinished.pop()?;
                term = Term::located(name, args, spans);
            }
        }
    }
}
