//! The program's own macros. They run under TAO's interpreter, on a machine that the host keeps.
//!
//! The machine is started when a macro is first called. It is told of the definitions that come before that call, and
//! runs none of the program's other forms. The calls inside forms are met after the whole top level, so for those it
//! starts again, and is told the same in the same order.

use super::relocation::{Places, as_data};
use crate::core::Program;
use crate::goals::in_module;
use crate::located::Located;
use crate::tao::forms::{symbol, term};
use crate::{Atom, Diagnostic, Span, Term, Var};
use rustc_hash::FxHashMap;

/// A build expands no more calls than this.
const MOST_EXPANSIONS: usize = 1_000_000;

/// A machine on which a build runs goals that cannot reach the outside world.
pub trait Interpreter {
    /// Comes first, and gives it its predicates.
    fn start(&mut self, program: Program);

    /// The goal's variable as its first solution leaves it. An error says why it was stopped.
    fn solve(&mut self, goal: &Term) -> Result<Term, String>;
}

/// For a host that has no machine.
pub struct NoMacros;

impl Interpreter for NoMacros {
    fn start(&mut self, _: Program) {}

    fn solve(&mut self, _: &Term) -> Result<Term, String> {
        Err("macros cannot be run here".into())
    }
}

/// One definition of a macro.
#[derive(Clone, Copy)]
pub struct Macro {
    pub name: Atom,
    key: Atom,
    /// That of its top-level form.
    position: usize,
}

/// The expansions of equal calls at one place. Each analysis takes them in turn, so a macro runs once for each call.
#[derive(Default)]
struct Expansions {
    all: Vec<(Term, Result<Located, Diagnostic>)>,
    taken: usize,
}

pub struct Macros<'a> {
    host: &'a mut dyn Interpreter,
    /// Makes the interpreter.
    make_support: &'a dyn Fn() -> Program,
    /// The requests of the top level, each with the position of its form.
    log: Vec<(usize, Term)>,
    /// How many of those the machine has had, once it is started.
    told: Option<usize>,
    is_at_top_level: bool,
    /// The local macros that it is still to be told of.
    waiting: Vec<Term>,
    expansions: FxHashMap<(Atom, Span, u64), Expansions>,
    count: usize,
    /// The machine has had to stop a goal.
    was_stopped: bool,
    /// Why no more macros are run.
    pub fatal: Option<Diagnostic>,
}

impl<'a> Macros<'a> {
    pub fn new(host: &'a mut dyn Interpreter, make_support: &'a dyn Fn() -> Program) -> Self {
        let (log, waiting, expansions) = Default::default();
        Macros {
            host,
            make_support,
            log,
            told: None,
            is_at_top_level: true,
            waiting,
            expansions,
            count: 0,
            was_stopped: false,
            fatal: None,
        }
    }

    /// An error in it is left for the running program to meet.
    pub fn tell(&mut self, position: usize, request: Term) {
        if self.is_at_top_level { self.log.push((position, request)) } else { self.waiting.push(request) }
    }

    pub fn leave_top_level(&mut self) {
        self.is_at_top_level = false;
        self.told = None;
    }

    fn ask(&mut self, position: usize, request: Term) -> Result<Term, String> {
        let told = self.told.unwrap_or_else(|| {
            self.host.start((self.make_support)());
            _ = self.outcome(symbol("start"));
            0
        });
        let due = self.log[told..].iter().take_while(|(own, _)| *own <= position).map(|(_, earlier)| earlier.clone());
        let due: Vec<Term> = due.collect();
        self.told = Some(told + due.len() + usize::from(self.is_at_top_level));
        due.into_iter().chain(std::mem::take(&mut self.waiting)).for_each(|earlier| _ = self.outcome(earlier));
        self.log.extend(self.is_at_top_level.then(|| (position, request.clone())));
        self.outcome(request)
    }

    fn outcome(&mut self, request: Term) -> Result<Term, String> {
        if self.was_stopped {
            return Err("a definition before it had to be stopped".into());
        }
        let goal = in_module(crate::tao::module(), term("at_build", [request, Term::Var(Var(0))]));
        let outcome = self.host.solve(&goal).inspect_err(|_| self.was_stopped = true)?;
        match outcome.callable() {
            Some((name, [Term::String(message)])) if name.name() == "error" => Err(message.to_string()),
            Some((_, [value])) => Ok(value.clone()),
            _ => Err("it gives no value".into()),
        }
    }

    /// Evaluates a form now.
    pub fn run(&mut self, position: usize, form: &Located) -> Result<(), Diagnostic> {
        let failure = |reason| Diagnostic::error(form.span, format!("while the program is built: {reason}"));
        self.ask(position, term("run", [form.term.clone()])).map(drop).map_err(failure)
    }

    /// `function` is a lambda expression that takes the whole call.
    pub fn define(&mut self, position: usize, name: Atom, function: &Located) -> Macro {
        let Span { file, start, end } = function.span;
        let key = Atom::new(&format!("{} {file} {start} {end} {}", name.name(), Places::of(function).1));
        self.tell(position, term("macro", [Term::Atom(key), function.term.clone()]));
        Macro { name, key, position }
    }

    /// Lets other macros, and the functions that they call, use it.
    pub fn publish(&mut self, own: Macro) {
        self.tell(own.position, term("publish", [Term::Atom(own.key), Term::Atom(own.name)]));
    }

    /// Comes before each analysis of the program.
    pub fn rewind(&mut self) {
        self.expansions.values_mut().for_each(|own| own.taken = 0);
    }

    /// With whether the macro had to be run.
    pub fn expand(&mut self, position: usize, own: Macro, call: &Located) -> (Result<Located, Diagnostic>, bool) {
        let (mut places, hash) = Places::of(call);
        let key = (own.key, call.span, hash);
        let known = self.expansions.entry(key).or_default();
        known.taken += 1;
        if let Some((_, expansion)) = known.all.get(known.taken - 1).filter(|(earlier, _)| *earlier == call.term) {
            return (expansion.clone(), false);
        }
        self.count += 1;
        let expansion = match self.count {
            MOST_EXPANSIONS => Err(format!("the build has expanded {MOST_EXPANSIONS} calls, and may never end")),
            _ if self.fatal.is_some() => return (Ok(Located::new(Term::NIL, call.span)), false),
            _ => self.ask(position.max(own.position), term("expand", [Term::Atom(own.key), as_data(call)])),
        };
        let placed =
            expansion.and_then(|term| places.place(term).map_err(|what| format!("its expansion holds {what}")));
        let name = own.name.name();
        let placed = placed.map_err(|reason| Diagnostic::error(call.span, format!("in the macro `{name}`: {reason}")));
        self.fatal = placed.as_ref().err().filter(|_| self.was_stopped || self.count == MOST_EXPANSIONS).cloned();
        self.expansions.entry(key).or_default().all.push((call.term.clone(), placed.clone()));
        (placed, true)
    }
}
