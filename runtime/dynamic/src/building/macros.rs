//! The machine on which a build runs TAO's macros. It has the same guard, and what it writes is dropped.

use super::guard::{self, Allowance, guard};
use super::system;
use crate::program;
use tllp_builtins::run::Settings;
use tllp_builtins::{io, messages};
use tllp_frontend::core::Program;
use tllp_frontend::load::engine::Leeway;
use tllp_frontend::tao::Interpreter;
use tllp_machine::{Driver, Error, Global, Result, convert};
use tllp_syntax::{Dialect, Term};

/// How many calls one expansion may make. An interpreted form takes some tens.
const BUDGET: u64 = 100_000_000;

#[derive(Default)]
pub struct MacroMachine {
    /// With a global that keeps the goal's variable, wherever the collector moves it.
    machine: Option<(Driver, Global)>,
}

fn start(support: Program) -> Option<(Driver, Global)> {
    let mut m = program::start_empty(Settings::from_environment(Vec::new()).ok()?, Dialect::default()).ok()?;
    system::install(&mut m).ok()?;
    program::add_predicates(&mut m, support.predicates);
    guard(&mut m).drops_output = true;
    let held = m.new_global().ok()?;
    Some((m, held))
}

fn first_value(m: &mut Driver, held: Global, goal: &Term) -> Result<Term> {
    let mut variables = Vec::new();
    let (goal, held) = (convert::to_heap(m, goal, &mut variables)?, m.place_of(held));
    m.assign(held, variables.first().copied().unwrap_or(goal));
    let mut query = m.open_query(goal);
    let value = m.next_answer(&mut query).and_then(|_| convert::from_heap(m, held.get(), &mut Vec::new()));
    m.close_query(query).and(guard::notice(m)).and(value)
}

fn reason(m: &mut Driver, error: Error) -> String {
    match error.into_ball(m, None) {
        Ok(ball) => messages::describe_ball(m, ball),
        Err(_) if guard(m).allowance.is_spent() => "it runs for too long, and may never end".into(),
        Err(_) => {
            "while a program is built, it may not read input, use files, the clock or random numbers, or exit".into()
        }
    }
}

impl Interpreter for MacroMachine {
    fn start(&mut self, support: Program) {
        self.machine = start(support);
    }

    fn solve(&mut self, goal: &Term) -> std::result::Result<Term, String> {
        let (m, held) = self.machine.as_mut().ok_or("there is no memory for a machine to run it on")?;
        io::divert_output(m);
        guard(m).allowance = Allowance::new(m, Leeway::None).with_calls(BUDGET);
        let value = first_value(m, *held, goal).map_err(|error| reason(m, error));
        guard(m).take_journal();
        value
    }
}
