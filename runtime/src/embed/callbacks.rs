//! Predicates that the host supplies. Each is one stored clause, whose body calls back.

use super::engine::{Callback, Engine};
use super::fault::{Fault, Outcome};
use super::session::{Hold, Session};
use tllp_abi::{MAX_GOAL_ARITY, Reach};
use tllp_builtins::io::{StreamId, give_back_input, streams};
use tllp_builtins::text;
use tllp_machine::{Builtin, Error, Machine, Next, Result, Word, control};
use tllp_syntax::{Atom, atom};

/// It is in no table, so only a machine that is given a callback has it.
static CALL_HOST: Builtin = control("call_host(Number, Goal)", call_host, "").reaching(Reach::Anything);

fn call_host(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let (number, goal) = (args[0], args[1]);
    let (name, arguments) = goal.as_callable().ok_or_else(|| Error::expected("callable", goal))?;
    let call = |engine: &Engine| {
        let known = engine.callbacks.borrow().get(usize::try_from(number.as_int()?).ok()?).cloned();
        let (_, callback) = known.filter(|((_, arity), _)| *arity == arguments.len())?;
        Some(engine.call_back(m, |engine| callback(engine, arguments)))
    };
    let outcome = Engine::with_running(call).flatten().ok_or_else(|| Error::existence("callback", number))?;
    outcome.map(Next::from).map_err(|fault| fault.into_error(m, (name, arguments.len())))
}

fn add_clause(m: &mut Machine, name: &str, arity: usize, number: usize) -> Result<()> {
    let module = atom!("host");
    m.define_builtin(module, &CALL_HOST);
    let name = text::new_atom(m, name)?;
    let head = m.fresh_compound(name, arity)?;
    m.ensure_room(32)?;
    let call = m.compound(Atom::new(CALL_HOST.name), &[Word::int(number as i64), head]);
    let body = m.compound(Atom::COLON, &[module.into(), call]);
    let clause = m.compound(Atom::NECK, &[head, body]);
    for goal in [m.compound(atom!("retractall"), &[head]), m.compound(atom!("assertz"), &[clause])] {
        m.solve_once(goal)?;
    }
    Ok(())
}

impl Engine {
    fn call_back(&self, m: &mut Machine, callback: impl FnOnce(&Engine) -> Outcome<bool>) -> Outcome<bool> {
        give_back_input(m);
        streams(m).output(StreamId::OUTPUT).flush().map_err(|error| Fault::of(m, error))?;
        // SAFETY: the session is dropped below, and `m` is not used until then.
        #[allow(unsafe_code, reason = "the host keeps the session, so no lifetime can tie it to the built-in")]
        let lent = unsafe { m.lend() }.map_err(|error| Fault::of(m, error))?;
        let (session, outcome) = self.lend(Session::on(Hold::Lent(lent)), || callback(self));
        let closed = session.map_or(Ok(()), |mut session| session.close_all());
        outcome.and_then(|succeeded| closed.map(|()| succeeded))
    }

    /// Replaces the clauses of a predicate that is dynamic or does not exist.
    pub fn define(&self, session: &mut Session, name: &str, arity: usize, callback: Callback) -> Outcome<()> {
        if arity > MAX_GOAL_ARITY {
            return Err(Fault::misuse(format!("a predicate has at most {MAX_GOAL_ARITY} arguments, not {arity}")));
        }
        let (key, m) = ((name.to_owned(), arity), session.machine());
        let number = self.callbacks.borrow().iter().take_while(|(known, _)| *known != key).count();
        add_clause(m, name, arity, number).map_err(|error| {
            Fault::of(m, error).within(&format!("{name}/{arity} must be dynamic or new, for the host to supply it"))
        })?;
        let mut callbacks = self.callbacks.borrow_mut();
        let end = callbacks.len().min(number + 1);
        callbacks.splice(number..end, [(key, callback)]);
        Ok(())
    }
}
