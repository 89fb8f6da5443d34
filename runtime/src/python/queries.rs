//! Queries whose values come from a `dict`, and whose answers are `dict`s.

use super::from_python::FromPython;
use super::hosted::Hosted;
use super::lock::Held;
use super::object::{Done, Object};
use super::package::Stop;
use super::to_python::ToPython;
use crate::embed::{Fault, Handle, Session, Variables};
use std::rc::Rc;
use tllp_machine::Word;

/// What an open query's answers have.
pub struct Shown {
    variables: Rc<Variables>,
    /// The positions of the variables that were given a whole value.
    given: Vec<usize>,
}

/// The names as keys of an answer. One that starts with `_` has none.
fn keys(variables: &Variables) -> Done<&[Option<Object>]> {
    if variables.for_host.get().is_none() {
        let key = |name: &String| (!name.starts_with('_')).then(|| Object::key(name)).transpose();
        _ = variables.for_host.set(Box::new(Held::new(variables.names.iter().map(key).collect::<Done<Vec<_>>>()?)));
    }
    Ok(variables
        .for_host
        .get()
        .and_then(|keys| keys.downcast_ref::<Held<Vec<Option<Object>>>>())
        .map_or(&[], |keys| keys.get()))
}

impl Hosted {
    /// Leaves no query open if it fails.
    fn open(&self, session: &mut Session, query: Handle, goal: &Object, values: &Object) -> Done<Rc<Shown>> {
        let text = goal.to_text()?;
        session.begin(query).map_err(|fault| self.exception(session, &fault))?;
        match self.prepare(session, &text, values) {
            Ok((shown, contents)) => {
                let shown = Rc::new(shown);
                session.set_goal(shown.variables.clone(), contents, Some(shown.clone()));
                Ok(shown)
            }
            Err(stop) => {
                let raised = self.exception_for(session, stop);
                session.give_up();
                Err(raised)
            }
        }
    }

    fn prepare(&self, session: &mut Session, text: &str, values: &Object) -> Result<(Shown, Word), Stop> {
        let (variables, contents) = session.read_goal(text)?;
        let m = session.machine();
        let (mut converter, mut position, mut given) = (FromPython::new(&self.package), 0, Vec::new());
        while let Some((name, value)) = values.next_entry(&mut position) {
            let name = name.to_text()?;
            let Some(index) = variables.names.iter().position(|known| *known == name) else {
                let message = format!("the goal `{text}` has no variable `{name}`");
                return Err(self.package.raise("type", &message, Object::none()).into());
            };
            let variables_before = converter.variables;
            let term = converter.convert(m, &value)?;
            m.unify(crate::embed::values_in(contents).get(index), term);
            given.extend((converter.variables == variables_before).then_some(index));
        }
        Ok((Shown { variables, given }, contents))
    }

    fn answer(&self, session: &mut Session, shown: &Shown) -> Done<Object> {
        let (answer, values) = (Object::dict()?, session.newest_values());
        let mut converter = ToPython::new(&self.package, session.machine().dialect());
        for (index, key) in keys(&shown.variables)?.iter().enumerate() {
            if let Some(key) = key.as_ref().filter(|_| !shown.given.contains(&index)) {
                answer.set_entry(key, &converter.convert(values.get(index))?)?;
            }
        }
        Ok(answer)
    }

    /// The next answer or `None`, and whether the query is still open.
    fn step(&self, session: &mut Session, query: Handle, shown: &Shown, wants_more: bool) -> Done<(Object, bool)> {
        let found = self.run(session, |session| session.close_newer(query).and_then(|()| session.step(query)));
        let stays_open = wants_more && matches!(found, Ok(true)) && session.may_have_more();
        let answer = found.and_then(|found| if found { self.answer(session, shown) } else { Object::none() });
        match answer {
            Ok(answer) if stays_open => Ok((answer, true)),
            _ => {
                let closed = self.close_in(session, query);
                answer.and_then(|answer| closed.map(|()| (answer, false)))
            }
        }
    }

    fn close_in(&self, session: &mut Session, query: Handle) -> Done<()> {
        // Only a clean-up handler is worth a turn for other threads and for signals.
        let ran = session.machine().has_handlers().then(|| self.run(session, |session| session.close(query)));
        let closed = if session.is_open(query) { session.close(query) } else { Ok(()) };
        ran.unwrap_or(Ok(())).and(closed.map_err(|fault| self.exception(session, &fault)))
    }

    pub fn first(&self, query: Handle, goal: &Object, values: &Object, wants_more: bool) -> Done<(Object, bool)> {
        self.with_session(|session| {
            self.forget_interrupt(session);
            let shown = self.open(session, query, goal, values)?;
            self.step(session, query, &shown, wants_more)
        })
    }

    pub fn next(&self, query: Handle) -> Done<(Object, bool)> {
        self.with_session(|session| match session.note_of::<Shown>(query) {
            Some(shown) => self.step(session, query, &shown, true),
            None => Err(self.exception(session, &Fault::misuse("the query is closed"))),
        })
    }

    /// Whether the query is surely closed. It may lie out of reach, below a call that is under way.
    pub fn close(&self, query: Handle) -> Done<bool> {
        match self.engine.visit(|session| Ok(session.is_open(query))) {
            Ok(true) => self.with_session(|session| self.close_in(session, query)).map(|()| true),
            _ => Ok(self.engine.is_idle()),
        }
    }
}
