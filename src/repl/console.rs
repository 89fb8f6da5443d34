//! Where queries come from.

use crate::observe::ReadKey;
use tllp_runtime::io::{StreamId, streams};
use tllp_runtime::{Driver, Error, Result, run};

pub enum Line {
    /// With its line break.
    Text(String),
    /// The query that was begun is to be dropped.
    Cancelled,
    End,
}

#[derive(Clone, Copy)]
pub enum Prompt {
    Query,
    TracedQuery,
    /// A query has begun on an earlier line.
    More,
}

impl Prompt {
    pub fn of(is_begun: bool, is_traced: bool) -> Prompt {
        match (is_begun, is_traced) {
            (true, _) => Prompt::More,
            (false, true) => Prompt::TracedQuery,
            (false, false) => Prompt::Query,
        }
    }
}

pub trait Console {
    fn read_line(&mut self, m: &mut Driver, prompt: Prompt) -> Result<Line>;

    /// Whether to look for another answer. `unread` is what was typed after the query.
    fn wants_more(&mut self, m: &mut Driver, unread: &mut String) -> Result<bool>;

    fn remember(&mut self, _query: &str) {}

    /// How a trace waits at each step, if it can.
    fn keys(&self) -> Option<ReadKey> {
        None
    }
}

/// Reads through the program's own standard input, so that a query can read the lines that follow it.
pub struct Pipe;

impl Console for Pipe {
    fn read_line(&mut self, m: &mut Driver, _: Prompt) -> Result<Line> {
        let (limit, mut line) = (m.words_left(), String::new());
        match streams(m).reader(StreamId::INPUT).take_text(true, limit, &mut line).map(|()| line) {
            Ok(line) if line.is_empty() => Ok(Line::End),
            Ok(line) if line.ends_with('\n') => Ok(Line::Text(line)),
            Ok(line) => Ok(Line::Text(line + "\n")),
            // Going on would run the rest of a query whose start is lost.
            Err(error) => Err(Error::halt(run::report_uncaught(m, error, "the queries"))),
        }
    }

    fn wants_more(&mut self, m: &mut Driver, unread: &mut String) -> Result<bool> {
        while unread.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('%')) {
            let Line::Text(line) = self.read_line(m, Prompt::More)? else { return Ok(false) };
            *unread = line;
        }
        Ok(take_semicolon(unread))
    }
}

pub fn take_semicolon(unread: &mut String) -> bool {
    let rest = unread.trim_start().strip_prefix(';').map(str::to_owned);
    rest.map(|rest| *unread = rest).is_some()
}
