//! `tllp repl`: the top level.

mod answer;
mod commands;
mod completion;
mod console;
mod help;
mod plain;
mod query;
mod screen;
mod session;
mod tao;
mod terminal;
mod tokio;
mod watch;

use crate::arguments::Repl;
use crate::observe::{Filter, Live};
use crate::{Failure, load};
use commands::Command;
use console::{Console, Line, Pipe, Prompt};
use query::{Query, Reading};
use session::Session;
use std::io::IsTerminal;
use terminal::Terminal;
use tllp_frontend::Atom;
use tllp_frontend::core::Language;
use tllp_runtime::interrupt::INTERRUPTED;
use tllp_runtime::io::{self, StreamId, streams};
use tllp_runtime::program::source_of;
use tllp_runtime::run;
use tllp_runtime::{Error, Machine, Result, convert};

struct TopLevel {
    session: Session,
    console: Box<dyn Console>,
    /// What has been typed and not run.
    unread: String,
    /// What queries show of their steps.
    trace: Option<Filter>,
}

/// Gives the exit status.
pub fn run(options: &Repl) -> std::result::Result<i32, Failure> {
    let is_terminal = std::io::stdin().is_terminal();
    let files = load::with_languages(&options.sources(), options.lang)?;
    let is_tao = options.lang.map(Into::into).or(files.first().map(|file| file.1)) == Some(Language::Tao);
    let console: Box<dyn Console> = if is_terminal { Box::new(Terminal::open(is_tao)?) } else { Box::new(Pipe) };
    tllp_runtime::ending::watch();
    let mut top = TopLevel { session: Session::empty(options)?, console, unread: String::new(), trace: None };
    let mut outcome = match top.session.load(files) {
        // At a terminal the file can be mended without leaving.
        Ok(false) if !is_terminal => return Err(Failure::Reported),
        loaded => loaded.map(drop),
    };
    loop {
        if let Some(status) = outcome.err().and_then(|error| top.session.report(error)) {
            return Ok(run::finish(&mut top.session.machine, status));
        }
        outcome = top.read_query().and_then(|query| top.obey(&query));
    }
}

impl TopLevel {
    /// The end of the input is a halt.
    fn read_query(&mut self) -> Result<Query> {
        let mut at_end = false;
        loop {
            let reading = query::read(self.session.language(), &self.session.machine, &self.unread, at_end);
            let is_begun = match reading {
                Reading::Blank if at_end => return Err(Error::halt(0)),
                Reading::Blank => false,
                Reading::Unfinished => true,
                Reading::Finished { length, .. } => {
                    let text: String = self.unread.drain(..length).collect();
                    self.console.remember(text.trim());
                    // The operators of the newest program are the ones to read with.
                    self.session.refresh()?;
                    match query::read(self.session.language(), &self.session.machine, &text, true) {
                        Reading::Finished { query: Ok(query), .. } => return Ok(query),
                        Reading::Finished { query: Err(problem), .. } => self.session.complain(&text, problem),
                        Reading::Blank | Reading::Unfinished => {}
                    }
                    continue;
                }
            };
            if !is_begun {
                self.unread.clear();
            }
            match self.console.read_line(&mut self.session.machine, Prompt::of(is_begun, self.trace.is_some()))? {
                Line::Text(line) => self.unread += &line,
                Line::Cancelled => self.unread.clear(),
                Line::End => at_end = true,
            }
        }
    }

    fn obey(&mut self, query: &Query) -> Result<()> {
        let is_tao = self.session.language() == Language::Tao;
        let is_help = matches!(Command::of(&self.session.machine, &query.goal), Some(Command::Help(_)));
        if !is_tao && !is_help && commands::needs_tests(&self.session.machine, &query.goal) {
            self.session.load_tests()?;
        }
        let m = &mut self.session.machine;
        if query.has_gnu_constraint {
            tllp_machine::fd::meet_gnu_constraint(m);
        }
        if let Some((Atom::COMMA, [first, rest])) = query.goal.callable() {
            match Command::of(m, first) {
                Some(Command::Trace(named)) if !self.begin_trace(&named) => return Ok(()),
                Some(Command::Trace(_)) => return self.obey(&query.part(rest)),
                Some(Command::NoTrace) => {
                    self.trace = None;
                    return self.obey(&query.part(rest));
                }
                _ => {}
            }
        }
        let m = &mut self.session.machine;
        let ends_trace = matches!(Command::of(m, commands::last_goal(&query.goal)), Some(Command::NoTrace));
        let succeeded = match Command::of(m, &query.goal) {
            None => {
                let outcome = self.ask(query, false);
                self.trace.take_if(|_| ends_trace);
                return outcome;
            }
            Some(Command::Explain(goal)) => return self.ask(&query.part(goal), true),
            Some(Command::Help(None)) => return say(m, if is_tao { tao::HELP } else { help::COMMANDS }),
            Some(Command::Help(Some(topic))) => match help::about(m, topic) {
                Ok(text) => return say(m, &text),
                Err(problem) => {
                    io::report(m, &format!("error: {problem}"));
                    return Ok(());
                }
            },
            Some(Command::Make) => self.session.make()?,
            Some(Command::Load(names)) => self.session.add(names)?,
            Some(Command::Trace(named)) => self.begin_trace(&named),
            Some(Command::NoTrace) => {
                self.trace = None;
                true
            }
        };
        let [yes, no] = if is_tao { ["t\n", "nil\n"] } else { ["true.\n", "false.\n"] };
        say(&mut self.session.machine, if succeeded { yes } else { no })
    }

    /// Says whether the trace is now on, which it is not after an error.
    fn begin_trace(&mut self, named: &[String]) -> bool {
        let m = &mut self.session.machine;
        let made = Vec::from_iter(m.predicates().ids().map(|pred| m.predicates()[pred].key));
        let filter =
            Filter::parse(named, source_of(m), &made).map_err(|problem| io::report(m, &format!("error: {problem}")));
        filter.map(|filter| self.trace = Some(filter)).is_ok()
    }

    fn ask(&mut self, written: &Query, explains: bool) -> Result<()> {
        let (session, is_watched) = (&mut self.session, explains || self.trace.is_some());
        let mut compiled = None;
        if session.language() == Language::Tokio {
            let Some(own) = session.tokio.compile(&mut session.machine, written, is_watched) else { return Ok(()) };
            compiled = Some(own);
        }
        let query = compiled.as_ref().unwrap_or(written);
        if !is_watched {
            return self.solve(query, None, false);
        }
        let mut live = session.live.take().map_or_else(|| Live::attach(&mut session.machine), Ok)?;
        live.begin(&mut session.machine, self.trace.clone(), self.console.keys(), explains);
        let outcome = self.solve(query, Some(&live), explains);
        live.end(&mut self.session.machine);
        self.session.live = Some(live);
        outcome
    }

    /// If it `explains`, the watcher says why there is no answer at all.
    fn solve(&mut self, query: &Query, watcher: Option<&Live>, explains: bool) -> Result<()> {
        let (m, held) = (&mut self.session.machine, self.session.held);
        let mut variables = Vec::new();
        let goal = convert::to_heap(m, &query.goal, &mut variables)?;
        let goal = if watcher.is_some() { Live::query_of(m, goal) } else { goal };
        let mut explainer = watcher.filter(|_| explains);
        let values = m.list(&variables)?;
        m.assign(held, values);
        let mut open = m.open_query(goal);
        let mut answer_all = || loop {
            if !m.interruptible(|m| m.next_answer(&mut open))? {
                explainer.iter().for_each(|live| io::report(m, &live.explanation()));
                return say(m, "false.\n");
            }
            explainer = None;
            let Some(show) = query.show else { return say(m, "") };
            let text = m.interruptible(|m| show(m, &query.names, held.get()))?;
            say(m, &text)?;
            if !(m.may_have_more_answers(&open) && self.console.wants_more(m, &mut self.unread)?) {
                return write(m, if text.ends_with(tllp_frontend::syntax::chars::is_symbol) { " .\n" } else { ".\n" });
            }
            write(m, " ;\n")?;
        };
        // The error's term is on the heap, so it is reported before the query is undone.
        let status = answer_all().err().and_then(|error| self.session.report(error));
        if let Some(status) = status {
            return Err(Error::halt(status));
        }
        self.session.machine.discard_query(open)
    }
}

fn write(m: &mut Machine, text: &str) -> Result<()> {
    io::put_text(m, StreamId::OUTPUT, text)?;
    streams(m).output(StreamId::OUTPUT).flush()
}

/// Writes at the start of a line.
fn say(m: &mut Machine, text: &str) -> Result<()> {
    if streams(m).output(StreamId::OUTPUT).position.column > 0 {
        io::put_text(m, StreamId::OUTPUT, "\n")?;
    }
    write(m, text)
}

impl Session {
    /// Gives the exit status if the error ends the top level.
    fn report(&mut self, error: Error) -> Option<i32> {
        let m = &mut *self.machine;
        match error.halt_status() {
            Some(INTERRUPTED) => {
                _ = say(m, "");
                io::report(m, "% interrupted");
            }
            Some(status) => return Some(status),
            None => {
                let unwritable = say(m, "").is_err();
                let status = run::report_uncaught(m, error, "the query");
                return unwritable.then_some(status);
            }
        }
        None
    }
}
