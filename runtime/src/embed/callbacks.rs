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

/// The module and the name that a host means: `module:name`, what `user` sees, or else the one dynamic predicate of a module.
fn meant<'a>(m: &Machine, written: &'a str, arity: usize) -> Outcome<(Atom, &'a str)> {
    let all = || m.predicates().ids().map(|pred| &m.predicates()[pred]);
    let modules = || all().map(|own| own.key.module).filter(|module| *module != Atom::SYSTEM && !module.is_internal());
    if let Some((prefix, name)) = written.split_once(':')
        && let Some(module) = modules().chain([Atom::USER]).find(|module| module.name() == prefix)
    {
        return Ok((module, name));
    }
    let mut named = all().filter(|own| own.key.name.name() == written && own.key.arity as usize == arity).peekable();
    if named.peek().is_none_or(|own| m.resolve_own(Atom::USER, own.key.name, arity).is_some()) {
        return Ok((Atom::USER, written));
    }
    match Vec::from_iter(named.filter(|own| own.dynamic && own.key.module != Atom::SYSTEM).map(|own| own.key))[..] {
        [] => Ok((Atom::USER, written)),
        [only] => Ok((only.module, written)),
        [one, other, ..] => {
            Err(Fault::misuse(format!("there are both {one} and {other}; write the module before the name")))
        }
    }
}

fn add_clause(m: &mut Machine, (home, name): (Atom, &str), arity: usize, number: usize) -> Result<()> {
    let module = atom!("host");
    m.define_builtin(module, &CALL_HOST);
    let name = text::new_atom(m, name)?;
    let head = m.fresh_compound(name, arity)?;
    m.ensure_room(40)?;
    let call = m.compound(Atom::new(CALL_HOST.name), &[Word::int(number as i64), head]);
    let body = m.compound(Atom::COLON, &[module.into(), call]);
    let clause = m.compound(Atom::NECK, &[head, body]);
    let [head, clause] = [head, clause].map(|term| m.compound(Atom::COLON, &[home.into(), term]));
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

    /// Replaces the clauses of a predicate that is dynamic or does not exist. Gives its module and its name.
    pub fn define<'a>(
        &self,
        session: &mut Session,
        name: &'a str,
        arity: usize,
        callback: Callback,
    ) -> Outcome<(Atom, &'a str)> {
        if arity > MAX_GOAL_ARITY {
            return Err(Fault::misuse(format!("a predicate has at most {MAX_GOAL_ARITY} arguments, not {arity}")));
        }
        let m = session.machine();
        let (module, plain) = meant(m, name, arity)?;
        let key = (format!("{}:{plain}", module.name()), arity);
        let number = self.callbacks.borrow().iter().take_while(|(known, _)| *known != key).count();
        add_clause(m, (module, plain), arity, number).map_err(|error| {
            Fault::of(m, error).within(&format!("{name}/{arity} must be dynamic or new, for the host to supply it"))
        })?;
        let mut callbacks = self.callbacks.borrow_mut();
        let end = callbacks.len().min(number + 1);
        callbacks.splice(number..end, [(key, callback)]);
        Ok((module, plain))
    }
}
