//! Opening, stepping and closing queries. They nest: only the newest can go on.

use super::fault::{Fault, Outcome};
use super::goals::Variables;
use super::handles::Handle;
use super::session::{Frame, Session};
use std::any::Any;
use std::rc::Rc;
use tllp_builtins::io::{StreamId, give_back_input, streams};
use tllp_machine::{Args, Global, Machine, Result, Word, extension};
use tllp_syntax::Atom;

/// The cells of queries that have been closed.
#[derive(Default)]
struct SpareCells(Vec<Global>);

extension!(SpareCells);

/// The variables in what a frame's cell holds.
pub fn values_in(contents: Word) -> Args {
    contents.as_cons().and_then(|(_, values)| values.as_compound()).map_or(Args::NONE, |(_, values)| values)
}

impl Frame {
    fn contents(&self, m: &Machine) -> Word {
        m.place_of(self.cell).get()
    }

    fn names(&self) -> &[String] {
        self.variables.as_ref().map_or(&[], |variables| &variables.names)
    }

    fn value(&self, m: &Machine, name: &str) -> Outcome<Word> {
        let position = self.names().iter().position(|known| known == name);
        let value = position.map(|position| values_in(self.contents(m)).get(position));
        value.ok_or_else(|| Fault::misuse(format!("the query has no variable `{name}`")))
    }
}

impl Session {
    fn position_of(&self, query: Handle) -> Option<usize> {
        self.frames.iter().rposition(|frame| frame.id == query)
    }

    fn depth_of(&self, query: Handle) -> Outcome<usize> {
        self.position_of(query).ok_or_else(|| {
            Fault::misuse(match self.is_lent() {
                true => "this is no query that the callback has open",
                false => "this is no open query of the engine",
            })
        })
    }

    fn newest(&self, query: Handle) -> Outcome<usize> {
        let depth = Some(self.depth_of(query)?).filter(|depth| depth + 1 == self.frames.len());
        depth.ok_or_else(|| Fault::misuse("a newer query is open; close it first"))
    }

    pub fn is_open(&self, query: Handle) -> bool {
        self.position_of(query).is_some()
    }

    /// Opens a query that has no goal yet. [`Session::set_goal`] or [`Session::give_up`] comes next.
    pub fn begin(&mut self, id: Handle) -> Outcome<()> {
        let cell = self.m.extension_mut::<SpareCells>().0.pop().map_or_else(|| self.m.new_global(), Ok);
        let cell = cell.map_err(|_| Fault::misuse("too many queries are open"))?;
        let scope = self.m.open_query(Atom::TRUE.into());
        self.frames.push(Frame { id, scope, search: None, has_ended: false, variables: None, cell, note: None });
        Ok(())
    }

    /// The goal's variables, and what a frame's cell holds.
    pub fn read_goal(&mut self, text: &str) -> Result<(Rc<Variables>, Word)> {
        self.goals.read(&mut self.m, text)
    }

    pub fn set_goal(&mut self, variables: Rc<Variables>, contents: Word, note: Option<Rc<dyn Any>>) {
        if let Some(frame) = self.frames.last_mut() {
            let cell = self.m.place_of(frame.cell);
            self.m.assign(cell, contents);
            (frame.variables, frame.note) = (Some(variables), note);
        }
    }

    pub fn give_up(&mut self) {
        _ = self.frames.pop().map(|frame| self.discard(frame));
    }

    pub fn open(&mut self, text: &str) -> Outcome<Handle> {
        let id = Handle::fresh();
        self.begin(id)?;
        match self.read_goal(text) {
            Ok((variables, contents)) => {
                self.set_goal(variables, contents, None);
                Ok(id)
            }
            Err(error) => {
                let fault = Fault::of(&mut self.m, error);
                self.give_up();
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
        let (variable, term) = (frame.value(&self.m, name)?, self.handles.get(term)?);
        Ok(self.m.try_to(|m| m.unify(variable, term)))
    }

    /// Whether there is one more answer.
    pub fn step(&mut self, query: Handle) -> Outcome<bool> {
        let depth = self.newest(query)?;
        let (m, frame) = (&mut *self.m, &mut self.frames[depth]);
        self.handles.expire();
        if frame.has_ended {
            return Ok(false);
        }
        let cell = m.place_of(frame.cell);
        let search = frame.search.get_or_insert_with(|| {
            let (goal, values) = cell.get().as_cons().unwrap_or((Word::NIL, Word::NIL));
            // The collector may take what only the goal's anonymous variables reach.
            let contents = m.cons(Word::NIL, values);
            m.assign(cell, contents);
            m.open_query(goal)
        });
        let answer = m.next_answer(search);
        give_back_input(m);
        let flushed = streams(m).output(StreamId::OUTPUT).flush();
        let answer = answer.and_then(|found| flushed.map(|()| found));
        frame.has_ended = !matches!(answer, Ok(true));
        answer.map_err(|error| Fault::of(m, error))
    }

    /// Whether the newest query has left a choice point.
    pub fn may_have_more(&self) -> bool {
        let search = self.frames.last().and_then(|frame| frame.search.as_ref());
        search.is_some_and(|search| self.m.may_have_more_answers(search))
    }

    pub fn newest_values(&self) -> Args {
        self.frames.last().map_or(Args::NONE, |frame| values_in(frame.contents(&self.m)))
    }

    pub fn note_of<T: 'static>(&self, query: Handle) -> Option<Rc<T>> {
        self.frames[self.position_of(query)?].note.clone()?.downcast().ok()
    }

    pub fn variable(&mut self, query: Handle, name: &str) -> Outcome<Handle> {
        let frame = &self.frames[self.depth_of(query)?];
        if frame.has_ended {
            return Err(Fault::misuse("the query has no more answers"));
        }
        self.handles.add(frame.value(&self.m, name)?)
    }

    pub fn variable_name(&mut self, query: Handle, position: usize) -> Outcome<Option<&[u8]>> {
        let name = self.frames[self.depth_of(query)?].names().get(position);
        name.map(|name| self.handles.text(name)).transpose()
    }

    pub fn close(&mut self, query: Handle) -> Outcome<()> {
        self.close_from(self.depth_of(query)?)
    }

    pub fn close_newer(&mut self, query: Handle) -> Outcome<()> {
        let above = self.depth_of(query)? + 1;
        if above < self.frames.len() { self.close_from(above) } else { Ok(()) }
    }

    pub fn close_all(&mut self) -> Outcome<()> {
        if self.frames.is_empty() && self.is_lent() { Ok(()) } else { self.close_from(0) }
    }

    /// Closes all the queries from this depth on, and gives the first error.
    fn close_from(&mut self, depth: usize) -> Outcome<()> {
        self.handles.expire();
        let mut outcome = Ok(());
        while self.frames.len() > depth
            && let Some(frame) = self.frames.pop()
        {
            outcome = outcome.and(self.discard(frame));
        }
        outcome.and(self.flush())
    }

    fn discard(&mut self, frame: Frame) -> Outcome<()> {
        let mut outcome = Ok(());
        for query in frame.search.into_iter().chain([frame.scope]) {
            outcome = outcome.and(self.m.discard_query(query).map_err(|error| Fault::of(&mut self.m, error)));
        }
        self.m.extension_mut::<SpareCells>().0.push(frame.cell);
        outcome
    }
}
