//! Holding a goal to its leeway and its budget, noting what it changes, and passing its messages to the driver.

use rustc_hash::FxHashSet;
use std::path::Path;
use tllp_builtins::arith::Random;
use tllp_builtins::io::{self, StreamId};
use tllp_builtins::predicates::clauses::{indicated, own_predicate, split_clause_or_rule};
use tllp_frontend::core::Language;
use tllp_frontend::load::engine::{Journal, Leeway};
use tllp_machine::convert::{from_heap, to_heap};
use tllp_machine::{Builtin, Error, Machine, Next, Result, Word, control, det, extension};
use tllp_syntax::{Atom, PredKey, Term, atom};

/// How many calls a directive may make, those of the library included.
const BUDGET: u64 = 3_000_000;
/// And how many more once it is sure to be left for start-up.
const BUDGET_AFTER_REACHING: u64 = 200_000;
/// How many a hook may make on a confined machine, and how many once one has been stopped for it.
const HOOK_BUDGET: u64 = 30_000_000;
const HOOK_BUDGET_AFTER_LOOP: u64 = 2_000;

/// Why a confined machine has stopped a hook that a build would let go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    Effect,
    Endless,
}

impl Refusal {
    pub const ALL: [Refusal; 2] = [Refusal::Effect, Refusal::Endless];

    pub fn reason(self) -> &'static str {
        match self {
            Refusal::Effect => "it was stopped before it could read input, change a file or run a command",
            Refusal::Endless => "it was stopped, since it runs for long and may never end",
        }
    }
}

/// Any halt stops the goal, whatever its status.
fn stop() -> Error {
    Error::halt(1)
}

/// What one goal has left.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    pub leeway: Leeway,
    calls: u64,
    /// Those that are left to a goal with any leeway, if they are counted.
    hook_calls: Option<u64>,
    pub has_reached_out: bool,
    streams_at_start: usize,
}

impl Allowance {
    pub fn new(m: &mut Machine, leeway: Leeway) -> Allowance {
        let hook_budget = if guard(m).has_met_loop { HOOK_BUDGET_AFTER_LOOP } else { HOOK_BUDGET };
        let (hook_calls, streams_at_start) =
            (guard(m).is_confined.then_some(hook_budget), io::streams(m).iter().count());
        Allowance { leeway, calls: BUDGET, hook_calls, has_reached_out: false, streams_at_start }
    }

    pub fn with_calls(self, calls: u64) -> Allowance {
        Allowance { calls, ..self }
    }

    pub fn is_spent(&self) -> bool {
        self.calls == 0
    }

    fn look(&mut self) -> Result<()> {
        if self.leeway != Leeway::Any {
            (self.has_reached_out, self.calls) = (true, self.calls.min(BUDGET_AFTER_REACHING));
        }
        if self.leeway == Leeway::None { Err(stop()) } else { Ok(()) }
    }
}

#[derive(Default)]
pub struct Guard {
    pub allowance: Allowance,
    /// No goal may act on the outside, or run for ever, whatever its leeway.
    pub is_confined: bool,
    pub refusal: Option<Refusal>,
    has_met_loop: bool,
    pub logs_changes: bool,
    /// What the goal writes is thrown away, so it is no reason to stop.
    pub drops_output: bool,
    journal: Journal,
    /// What the journal has already.
    predicates: FxHashSet<PredKey>,
    globals: FxHashSet<(Atom, Atom)>,
    /// With its number of variables.
    pub message: Option<(Term, u32)>,
    pub reply: Option<Term>,
    /// The goal is looking for a source file, which is no look outside.
    seeks_source: bool,
}

extension!(Guard);

impl Guard {
    pub fn take_journal(&mut self) -> Journal {
        (self.predicates, self.globals, self.seeks_source) = Default::default();
        std::mem::take(&mut self.journal)
    }

    fn refuse(&mut self, refusal: Refusal) -> Error {
        self.refusal = Some(refusal);
        self.has_met_loop |= refusal == Refusal::Endless;
        stop()
    }
}

pub static BUILTINS: [Builtin; 10] = [
    det("$look", look, ""),
    det("$stir", stir, ""),
    det("$act", act, ""),
    det("$read(Goal)", read, ""),
    det("$search(Goal)", search, ""),
    det("$open(Name, Mode)", open, ""),
    det("$changed(Goal)", changed, ""),
    det("$seek_source(Switch)", seek_source, ""),
    control("$suspend(Message)", suspend, ""),
    det("$reply(Reply)", reply, ""),
];

pub fn guard(m: &mut Machine) -> &mut Guard {
    m.extension_mut()
}

fn look(m: &mut Machine, _: &[Word]) -> Result<bool> {
    if guard(m).seeks_source { Ok(true) } else { guard(m).allowance.look().map(|()| true) }
}

fn stir(m: &mut Machine, _: &[Word]) -> Result<bool> {
    if guard(m).allowance.leeway == Leeway::Any { Ok(true) } else { Err(stop()) }
}

fn act(m: &mut Machine, args: &[Word]) -> Result<bool> {
    stir(m, args)?;
    if guard(m).is_confined { Err(guard(m).refuse(Refusal::Effect)) } else { Ok(true) }
}

fn first_argument(goal: Word) -> Option<Word> {
    goal.as_compound().and_then(|(_, args)| args.iter().next())
}

fn names_source(name: Word) -> bool {
    let name = io::file_name(name).unwrap_or_default();
    name.rsplit_once('.').and_then(|(_, extension)| Language::from_extension(extension)).is_some()
}

fn read(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let named = first_argument(args[0]);
    let stream = named.and_then(|named| io::find_stream(m, named)).unwrap_or(io::streams(m).current_input);
    if stream == StreamId::INPUT || named == Some(Atom::USER.into()) { act(m, args) } else { Ok(true) }
}

/// Reading a source file, or a stream that is open, is part of loading. A pipe or a device must be left alone.
fn open(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let is_open = args[0] == Atom::USER.into() || io::find_stream(m, args[0]).is_some();
    let is_file = io::file_name(args[0]).is_ok_and(|name| Path::new(&*name).is_file());
    match args[1] == atom!("read").into() {
        true if is_open || is_file && names_source(args[0]) => Ok(true),
        true if is_file => look(m, args),
        true if io::file_name(args[0]).is_ok_and(|name| !Path::new(&*name).exists()) => stir(m, args),
        _ => act(m, args),
    }
}

/// Only a rehearsal may search, since it counts only if it goes on to load a file. One that asks whether its saved
/// data exists must ask again at each run.
fn search(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let asks_for_data = args[0].matching(atom!("exists_file")).is_some_and(|[name]| !names_source(name));
    if guard(m).allowance.leeway == Leeway::Looking && !asks_for_data { Ok(true) } else { look(m, args) }
}

fn seek_source(m: &mut Machine, args: &[Word]) -> Result<bool> {
    guard(m).seeks_source = args[0] == Atom::TRUE.into();
    Ok(true)
}

/// Notices what arithmetic and output have done, which no wrapper sees.
pub fn notice(m: &mut Machine) -> Result<()> {
    let has_drawn = std::mem::take(m.extension_mut::<Random>()).has_started();
    let has_looked = std::mem::take(&mut m.flags.has_read_clock)
        || has_drawn
        || !guard(m).drops_output && io::has_diverted_output(m);
    if has_looked { guard(m).allowance.look() } else { Ok(()) }
}

/// Comes at the end of a goal. The started program would not have a stream that it leaves open.
pub fn notice_streams(m: &mut Machine) -> Result<()> {
    if io::streams(m).iter().count() <= guard(m).allowance.streams_at_start {
        return Ok(());
    }
    io::streams(m).current_input = StreamId::INPUT;
    stir(m, &[]).map(drop)
}

pub fn step(m: &mut Machine) -> Result<()> {
    if guard(m).allowance.leeway == Leeway::Any {
        let guard = guard(m);
        match &mut guard.allowance.hook_calls {
            Some(0) => return Err(guard.refuse(Refusal::Endless)),
            Some(left) => *left -= 1,
            None => {}
        }
        return Ok(());
    }
    notice(m)?;
    let allowance = &mut guard(m).allowance;
    allowance.calls.checked_sub(1).map(|left| allowance.calls = left).ok_or_else(stop)
}

fn term_of(m: &mut Machine, word: Word) -> Result<(Term, u32)> {
    let mut variables = Vec::new();
    from_heap(m, word, &mut variables).map(|term| (term, variables.len() as u32))
}

fn changed(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some((name, arguments)) = args[0].as_compound() else { return Ok(true) };
    let (first, mut is_logged) = (arguments.get(0), guard(m).logs_changes);
    guard(m).journal.has_changes = true;
    match name.name() {
        "nb_setarg" => is_logged = false,
        "set_prolog_flag" | "create_prolog_flag" | "char_conversion" => is_logged = true,
        // A program cannot hold a cyclic term, or attributes.
        _ if name == atom!("nb_setval") && (!m.is_acyclic(arguments.get(1)) || m.has_attributes(arguments.get(1))) => {
            return Err(stop());
        }
        "nb_setval" | "nb_delete" | "set_flag" => {
            let kind = if name == atom!("set_flag") { atom!("flag") } else { atom!("variable") };
            let (key, _) = term_of(m, first)?;
            if !matches!(key, Term::Atom(key) if !guard(m).globals.insert((kind, key))) {
                guard(m).journal.globals.push(Term::compound(kind, vec![key]));
            }
        }
        other => {
            let named = if other == "abolish" { indicated(first)? } else { split_clause_or_rule(m, first)?.0.key };
            let key = own_predicate(m, named).map_or(named, |pred| m.predicates()[pred].key).pin();
            let guard = guard(m);
            guard.journal.predicates.extend(guard.predicates.insert(key).then_some(key));
        }
    }
    if is_logged {
        let (goal, _) = term_of(m, args[0]).map_err(|_| stop())?;
        let goal = if name == atom!("retract") { Term::compound(atom!("ignore"), vec![goal]) } else { goal };
        guard(m).journal.goals.push(goal);
    }
    Ok(true)
}

/// Hands the message to the driver, and fails when that lets the goal go on.
fn suspend(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let site = m.suspension().ok_or_else(stop)?;
    guard(m).message = Some(term_of(m, args[0])?);
    Ok(Next::Jump(site))
}

fn reply(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let reply = guard(m).reply.take().ok_or_else(stop)?;
    let reply = to_heap(m, &reply, &mut Vec::new())?;
    Ok(m.unify(args[0], reply))
}
