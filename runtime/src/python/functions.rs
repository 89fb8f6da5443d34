//! Python's functions as predicates.

use super::from_python::FromPython;
use super::hosted::{Hosted, with_current};
use super::lock::{Held, locked};
use super::object::{Done, Object};
use super::package::Stop;
use super::to_python::ToPython;
use crate::embed::{Engine, Fault, Outcome, Session};
use std::rc::Rc;
use tllp_machine::os::interrupt::INTERRUPTED;
use tllp_machine::{Args, Error, Word};
use tllp_syntax::Atom;

/// What the package's wrapper of a function gives, with a value.
const SUCCEEDED: i64 = 1;
const THREW: i64 = 2;

struct Function {
    wrapper: Held<Object>,
    /// How many arguments it is given. If the predicate has one more, that is its result.
    inputs: usize,
}

impl Hosted {
    /// Gives the predicate's module and name.
    pub fn define<'a>(&self, name: &'a str, arity: usize, inputs: usize, wrapper: Object) -> Done<(Atom, &'a str)> {
        let function = Function { wrapper: Held::new(wrapper), inputs };
        let callback = move |_: &Engine, args: Args| {
            with_current(|hosted| locked(|| hosted.call(&function, args))).unwrap_or(Ok(false))
        };
        self.with_session(|session| {
            let defined = self.engine.define(session, name, arity, Rc::new(callback));
            defined.map_err(|fault| self.exception(session, &fault))
        })
    }

    fn call(&self, function: &Function, args: Args) -> Outcome<bool> {
        let mut converter =
            self.engine.visit(|session| Ok(ToPython::new(&self.package, session.machine().dialect())))?;
        let inputs = args.iter().take(function.inputs).map(|arg| converter.convert(arg)).collect::<Done<Vec<_>>>();
        let reply = inputs.and_then(|inputs| function.wrapper.get().call(inputs));
        self.engine.visit(|session| {
            session.close_all()?;
            let result = args.iter().nth(function.inputs);
            let outcome = reply.map_err(Stop::from).and_then(|reply| self.obey(session, &reply, result, converter));
            outcome.map_err(|stop| {
                let error = match stop {
                    Stop::Prolog(error) => error,
                    Stop::Python(raised) => {
                        self.keep(raised);
                        Error::halt(INTERRUPTED)
                    }
                };
                Fault::of(session.machine(), error)
            })
        })
    }

    fn obey(&self, session: &mut Session, reply: &Object, result: Option<Word>, given: ToPython) -> Result<bool, Stop> {
        let (m, mut converter) = (session.machine(), FromPython::new(&self.package));
        given.variables.into_iter().for_each(|(variable, object)| converter.add_variable(object, variable));
        match (reply.item(0).and_then(|outcome| outcome.to_int()), reply.item(1), result) {
            (Some(SUCCEEDED), _, None) => Ok(true),
            (Some(SUCCEEDED), Some(value), Some(result)) => {
                let term = converter.convert(m, &value)?;
                Ok(m.unify(result, term))
            }
            (Some(THREW), Some(ball), _) => Err(Error::ball(converter.convert(m, &ball)?).into()),
            _ => Ok(false),
        }
    }
}
