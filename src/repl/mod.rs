//! `tllp repl`: the top level.

mod answer;
mod completion;
mod console;
mod plain;
mod query;
mod screen;
mod session;
mod tao;
mod terminal;
mod tokio;
mod watch;

use crate::arguments::Repl;
use crate::{Failure, load};
use console::{Console, Line, Pipe};
use query::{Query, Reading};
use session::Session;
use std::io::IsTerminal;
use terminal::Terminal;
use tllp_frontend::core::Language;
use tllp_frontend::{Atom, Term};
use tllp_runtime::interrupt::INTERRUPTED;
use tllp_runtime::io::{self, StreamId, streams};
use tllp_runtime::run;
use tllp_runtime::{Error, Machine, Result, convert};

const HELP: &str = "\
Goal.       Runs a query, which may take several lines. `;` asks for another answer, and Enter stops.
[file].     Adds a file to the program.
make.       Loads the program again if a file has changed. Every query does that first.
halt.       Leaves, as Ctrl-D does.
Tab completes a predicate's name, Up and Ctrl-R search the history, and Ctrl-C stops a query.
";

struct TopLevel {
    session: Session,
    console: Box<dyn Console>,
    /// What has been typed and not run.
    unread: String,
}

/// Gives the exit status.
pub fn run(options: &Repl) -> std::result::Result<i32, Failure> {
    let is_terminal = std::io::stdin().is_terminal();
    let files = load::with_languages(&options.files, options.lang)?;
    let is_tao = options.lang.map(Into::into).or(files.first().map(|file| file.1)) == Some(Language::Tao);
    let console: Box<dyn Console> = if is_terminal { Box::new(Terminal::open(is_tao)?) } else { Box::new(Pipe) };
    tllp_runtime::ending::watch();
    let mut top = TopLevel { session: Session::empty(options)?, console, unread: String::new() };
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
            match self.console.read_line(&mut self.session.machine, is_begun)? {
                Line::Text(line) => self.unread += &line,
                Line::Cancelled => self.unread.clear(),
                Line::End => at_end = true,
            }
        }
    }

    fn obey(&mut self, query: &Query) -> Result<()> {
        let is_tao = self.session.language() == Language::Tao;
        let m = &mut self.session.machine;
        if query.has_gnu_constraint {
            tllp_machine::fd::meet_gnu_constraint(m);
        }
        let command =
            query.goal.callable().filter(|(name, args)| m.resolve_own(Atom::USER, *name, args.len()).is_none());
        let succeeded = match command.map(|(name, args)| (name.name(), args)) {
            Some(("help", [])) => return say(m, if is_tao { tao::HELP } else { HELP }),
            Some(("make", [])) => self.session.make()?,
            Some(("consult", [names])) if names_files(names) => self.session.add(names)?,
            Some((".", [_, _])) if names_files(&query.goal) => self.session.add(&query.goal)?,
            _ if self.session.language() == Language::Tokio => {
                let compiled = self.session.tokio.compile(&mut self.session.machine, query);
                return compiled.map_or(Ok(()), |compiled| self.solve(&compiled));
            }
            _ => return self.solve(query),
        };
        let [yes, no] = if is_tao { ["t\n", "nil\n"] } else { ["true.\n", "false.\n"] };
        say(&mut self.session.machine, if succeeded { yes } else { no })
    }

    fn solve(&mut self, query: &Query) -> Result<()> {
        let (m, held) = (&mut self.session.machine, self.session.held);
        let mut variables = Vec::new();
        let goal = convert::to_heap(m, &query.goal, &mut variables)?;
        let values = m.list(&variables)?;
        m.assign(held, values);
        let mut open = m.open_query(goal);
        let mut answer_all = || loop {
            if !m.interruptible(|m| m.next_answer(&mut open))? {
                return say(m, "false.\n");
            }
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

/// `user` and libraries are left to `consult/1`.
fn names_files(names: &Term) -> bool {
    let is_special = |(name, args): (Atom, &[Term])| matches!((name.name(), args.len()), ("user", 0) | ("library", 1));
    names.is_ground() && !names.subterms().filter_map(Term::callable).any(is_special)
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
