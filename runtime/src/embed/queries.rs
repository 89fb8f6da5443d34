//! Opening, stepping and closing queries. They nest: only the newest can go on.

use super::fault::{Fault, Outcome};
use super::handles::Handle;
use super::session::{Frame, Session};
use std::any::Any;
use std::rc::Rc;
use tllp_builtins::io::{StreamId, give_back_input, streams};
use tllp_builtins::text;
use tllp_machine::{Args, Error, Global, Machine, Result, Word, convert, extension};
use tllp_syntax::Atom;
use tllp_syntax::reader::{self, ReadOptions};

pub type Names = Rc<[String]>;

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
        self.names.as_deref().unwrap_or_default()
    }

    fn value(&self, m: &Machine, name: &str) -> Outcome<Word> {
        let position = self.names().iter().position(|known| known == name);
        let value = position.map(|position| values_in(self.contents(m)).get(position));
        value.ok_or_else(|| Fault::misuse(format!("the query has no variable `{name}`")))
    }
}

/// The names of the goal's variables, and what a frame's cell holds.
pub fn read_goal(m: &mut Machine, text: &str) -> Result<(Names, Word)> {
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
    Ok((names.into(), m.cons(goal, values)))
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
        self.frames.push(Frame { id, scope, search: None, has_ended: false, names: None, cell, note: None });
        Ok(())
    }

    /// Takes what [`read_goal`] gives.
    pub fn set_goal(&mut self, names: Names, contents: Word, note: Option<Rc<dyn Any>>) {
        if let Some(frame) = self.frames.last_mut() {
            let cell = self.m.place_of(frame.cell);
            self.m.assign(cell, contents);
            (frame.names, frame.note) = (Some(names), note);
        }
    }

    pub fn give_up(&mut self) {
        _ = self.frames.pop().map(|frame| self.discard(frame));
    }

    pub fn open(&mut self, text: &str) -> Outcome<Handle> {
        let id = Handle::fresh();
        self.begin(id)?;
        match read_goal(&mut self.m, text) {
            Ok((names, contents)) => {
                self.set_goal(names, contents, None);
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
