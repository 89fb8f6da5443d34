//! Opening, stepping and closing queries. They nest: only the newest can go on.

use super::{Fault, Handle, Outcome, Session};
use tllp_builtins::io::{StreamId, give_back_input, streams};
use tllp_builtins::text;
use tllp_machine::{Error, Machine, Place, Query, Result, Word, convert};
use tllp_syntax::Atom;
use tllp_syntax::reader::{self, ReadOptions};

pub(super) struct Frame {
    id: Handle,
    /// A query that never runs. Discarding it takes back the goal, its bindings and its use of the heap.
    scope: Query,
    /// It is there from the first step on.
    search: Option<Query>,
    has_ended: bool,
    names: Vec<String>,
    /// Holds `[Goal|Values]` where the collector sees it. `Values` has an argument for each name.
    cell: Place,
}

impl Frame {
    fn contents(&self) -> (Word, Word) {
        self.cell.get().as_cons().unwrap_or((Word::NIL, Word::NIL))
    }

    fn value(&self, name: &str) -> Outcome<Word> {
        let position = self.names.iter().position(|known| known == name);
        let value = position.zip(self.contents().1.as_compound()).map(|(position, (_, values))| values.get(position));
        value.ok_or_else(|| Fault::misuse(format!("the query has no variable `{name}`")))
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

impl Session {
    fn depth_of(&self, query: Handle) -> Outcome<usize> {
        let depth = self.frames.iter().rposition(|frame| frame.id == query);
        depth.ok_or_else(|| Fault::misuse("this is no open query of the engine"))
    }

    fn newest(&self, query: Handle) -> Outcome<usize> {
        let depth = Some(self.depth_of(query)?).filter(|depth| depth + 1 == self.frames.len());
        depth.ok_or_else(|| Fault::misuse("a newer query is open; close it first"))
    }

    pub fn open(&mut self, text: &str) -> Outcome<Handle> {
        if self.cells.len() == self.frames.len() {
            let cell = self.m.new_global().map_err(|_| Fault::misuse("too many queries are open"))?;
            self.cells.push(self.m.place_of(cell));
        }
        let (cell, scope) = (self.cells[self.frames.len()], self.m.open_query(Atom::TRUE.into()));
        match read_goal(&mut self.m, text) {
            Ok((names, contents)) => {
                self.m.assign(cell, contents);
                let frame = Frame { id: Handle::fresh(), scope, search: None, has_ended: false, names, cell };
                Ok(self.frames.push_mut(frame).id)
            }
            Err(error) => {
                let fault = Fault::of(&mut self.m, error);
                _ = self.m.discard_query(scope);
                Err(self.recovered(fault))
            }
        }
    }

    /// Whether the variable unifies with the term.
    pub fn bind(&mut self, query: Handle, name: &str, term: Handle) -> Outcome<bool> {
        let frame = &self.frames[self.newest(query)?];
        if frame.search.is_some() {
            return Err(Fault::misuse("a variable can be bound only before the query's first step"));
        }
        let (variable, term) = (frame.value(name)?, self.handles.get(term)?);
        Ok(self.m.try_to(|m| m.unify(variable, term)))
    }

    /// Whether there is one more answer.
    pub fn step(&mut self, query: Handle) -> Outcome<bool> {
        let depth = self.newest(query)?;
        let (m, frame) = (&mut self.m, &mut self.frames[depth]);
        self.handles.expire();
        if frame.has_ended {
            return Ok(false);
        }
        let (goal, values) = frame.contents();
        let search = frame.search.get_or_insert_with(|| {
            // The collector may take what only the goal's anonymous variables reach.
            let contents = m.cons(Word::NIL, values);
            m.assign(frame.cell, contents);
            m.open_query(goal)
        });
        let answer = m.next_answer(search);
        give_back_input(m);
        let flushed = streams(m).output(StreamId::OUTPUT).flush();
        let answer = answer.and_then(|found| flushed.map(|()| found));
        frame.has_ended = !matches!(answer, Ok(true));
        answer.map_err(|error| Fault::of(m, error))
    }

    pub fn variable(&mut self, query: Handle, name: &str) -> Outcome<Handle> {
        let frame = &self.frames[self.depth_of(query)?];
        if frame.has_ended {
            return Err(Fault::misuse("the query has no more answers"));
        }
        self.handles.add(frame.value(name)?)
    }

    pub fn variable_name(&mut self, query: Handle, position: usize) -> Outcome<Option<&[u8]>> {
        let name = self.frames[self.depth_of(query)?].names.get(position);
        name.map(|name| self.handles.text(name)).transpose()
    }

    pub fn close(&mut self, query: Handle) -> Outcome<()> {
        self.close_from(self.depth_of(query)?)
    }

    /// Closes all the queries from this depth on, and gives the first error.
    pub(super) fn close_from(&mut self, depth: usize) -> Outcome<()> {
        self.handles.expire();
        let mut outcome = Ok(());
        for frame in self.frames.drain(depth..).rev() {
            for query in frame.search.into_iter().chain([frame.scope]) {
                outcome = outcome.and(self.m.discard_query(query).map_err(|error| Fault::of(&mut self.m, error)));
            }
        }
        outcome.and(self.flush())
    }
}
