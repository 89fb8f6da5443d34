//! Reading the goals of queries. One that is asked again and again is only copied.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::any::Any;
use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::rc::Rc;
use tllp_builtins::text;
use tllp_machine::{Error, Machine, Record, Result, Word, convert};
use tllp_syntax::Atom;
use tllp_syntax::reader::{self, DoubleQuotes, Operator, ReadOptions};

const LONGEST_TEXT: usize = 4096;
const MOST_SEEN: usize = 512;
/// The goals that are kept may take this many bytes, or this share of the memory limit.
const MOST_BYTES: usize = 1 << 20;
const LIMIT_SHARE: usize = 256;

/// A goal's variables.
pub struct Variables {
    pub names: Vec<String>,
    /// The same in the host's own form.
    pub for_host: OnceCell<Box<dyn Any>>,
}

/// All that the reading of a text depends on.
struct Syntax {
    settings: (DoubleQuotes, bool),
    /// The goal's record keeps these atoms.
    operators: Vec<(Atom, [Option<Operator>; 3])>,
}

struct Goal {
    contents: Record,
    variables: Rc<Variables>,
    syntax: Syntax,
}

#[derive(Default)]
pub(super) struct Goals {
    kept: FxHashMap<Box<str>, Goal>,
    bytes: usize,
    /// The hashes of recent texts. Most that come once never come again.
    seen: FxHashSet<u64>,
}

fn settings(m: &Machine) -> (DoubleQuotes, bool) {
    (m.flags.double_quotes, m.operators.is_tllp())
}

fn definitions(m: &Machine, name: Atom) -> [Option<Operator>; 3] {
    match m.operators.is_operator(name) {
        true => [m.operators.prefix(name), m.operators.infix(name), m.operators.postfix(name)],
        false => [None; 3],
    }
}

impl Syntax {
    fn of(m: &Machine, goal: Word) -> Syntax {
        let (mut operators, mut pending) = (Vec::new(), vec![goal]);
        while let Some(term) = pending.pop() {
            let Some((name, args)) = term.deref().as_callable() else { continue };
            pending.extend(args.iter());
            if operators.iter().all(|(known, _)| *known != name) {
                operators.push((name, definitions(m, name)));
            }
        }
        Syntax { settings: settings(m), operators }
    }

    fn holds(&self, m: &Machine) -> bool {
        self.settings == settings(m) && self.operators.iter().all(|(name, known)| *known == definitions(m, *name))
    }
}

/// The names of the goal's variables, and what a frame's cell holds.
fn read_goal(m: &mut Machine, text: &str) -> Result<(Vec<String>, Word)> {
    if text.len() > text::text_limit(m).min(u32::MAX as usize) {
        return Err(Error::memory());
    }
    m.ensure_atom_room(text.len())?;
    let holder = m.atom_holder();
    let options = ReadOptions {
        double_quotes: m.flags.double_quotes,
        holder: Some(&holder),
        ..ReadOptions::lenient(&m.operators)
    };
    let read = reader::parse_term(text, &options).map_err(|error| {
        let before = text.get(..error.span.start as usize).map_or(0, |before| before.chars().count());
        let hint = error.hint.map_or(String::new(), |hint| format!("; {hint}"));
        Error::syntax(&error.message).with_message(format!("character {} of the query{hint}", before + 1))
    })?;
    let mut variables = Vec::new();
    let goal = convert::to_heap(m, &read.term, &mut variables)?;
    let named = read.variables.into_iter().zip(variables).filter(|(variable, _)| !variable.is_anonymous());
    let (names, values): (Vec<String>, Vec<Word>) = named.map(|(variable, value)| (variable.name, value)).unzip();
    m.ensure_room(values.len() + 3)?;
    let values = m.compound(Atom::VAR, &values);
    Ok((names, m.cons(goal, values)))
}

impl Goals {
    /// Also gives what a frame's cell holds.
    pub fn read(&mut self, m: &mut Machine, text: &str) -> Result<(Rc<Variables>, Word)> {
        if let Some(goal) = self.kept.get(text).filter(|goal| goal.syntax.holds(m)) {
            return Ok((goal.variables.clone(), goal.contents.restore(m)?));
        }
        let (names, contents) = read_goal(m, text)?;
        let variables = Rc::new(Variables { names, for_host: OnceCell::new() });
        if self.seen.len() == MOST_SEEN {
            self.seen.clear();
        }
        if text.len() <= LONGEST_TEXT
            && !self.seen.insert(FxBuildHasher.hash_one(text))
            && let (Some((goal, _)), Ok(record)) = (contents.as_cons(), Record::new(m, contents))
        {
            if self.bytes > MOST_BYTES.min(m.limit() / LIMIT_SHARE * size_of::<Word>()) {
                (self.kept, self.bytes) = Default::default();
            }
            self.bytes += size_of::<Goal>() + text.len() + record.bytes();
            self.kept.insert(
                text.into(),
                Goal { contents: record, variables: variables.clone(), syntax: Syntax::of(m, goal) },
            );
        }
        Ok((variables, contents))
    }
}
