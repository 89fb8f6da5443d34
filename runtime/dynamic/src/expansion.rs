//! Runs a program's own clauses while it is being compiled, for `term_expansion/2` and its kin.

use crate::building::confinement;
use tllp_builtins::run::Settings;
use tllp_builtins::{io, messages};
use tllp_frontend::core::Program;
use tllp_machine::{Driver, Global, Machine, Result, convert, database};
use tllp_syntax::Term;

/// A machine that is made when it is first needed, and given the program's clauses as they are read.
#[derive(Default)]
pub struct Expander {
    /// With a global that keeps the goal, wherever the collector moves it.
    machine: Option<(Driver, Global)>,
    /// How many clauses of each predicate it has.
    loaded: Vec<usize>,
    is_confined: bool,
}

impl Expander {
    /// One whose goals cannot act on the outside or run for ever.
    pub fn confined() -> Expander {
        Expander { is_confined: true, ..Expander::default() }
    }

    /// The goal as its first solution leaves it. An error comes back in words.
    pub fn solve(&mut self, so_far: &Program, goal: &Term) -> std::result::Result<Option<Term>, String> {
        let (m, held) = match &mut self.machine {
            Some(started) => started,
            empty => {
                let mut m = crate::program::start_empty(Settings::from_environment(Vec::new())?, so_far.dialect)?;
                if self.is_confined {
                    confinement::confine(&mut m).map_err(|_| "there is no room for the guard")?;
                }
                let held = m.new_global().map_err(|_| "there is no room for a global")?;
                empty.insert((m, held))
            }
        };
        // Building never performs the program's output.
        io::silence_output(m);
        if self.is_confined {
            confinement::renew(m);
        }
        let outcome = catch_up(m, so_far, &mut self.loaded).and_then(|()| first_solution(m, *held, goal));
        outcome.map_err(|error| match error.into_ball(m, None) {
            Ok(ball) => messages::describe_ball(m, ball),
            Err(_) if let Some(refusal) = confinement::take_refusal(m) => refusal.reason().into(),
            Err(status) => format!("halt({status}) was called while compiling"),
        })
    }
}

fn catch_up(m: &mut Machine, so_far: &Program, loaded: &mut Vec<usize>) -> Result<()> {
    m.has_tllp = so_far.has_tllp;
    so_far.imports().for_each(|(importer, exported)| m.add_import(importer, exported));
    so_far.requests().for_each(|key| _ = crate::sources::request_generic(m, key));
    for (index, predicate) in so_far.predicates.iter().enumerate() {
        if index == loaded.len() {
            let pred = m.declare(predicate.key);
            m.make_stored(pred, true);
            loaded.push(0);
        }
        for clause in predicate.clauses.iter().skip(loaded[index]) {
            database::add_source_clause(m, predicate.key, &clause.head, &clause.body, clause.module)?;
            loaded[index] += 1;
        }
    }
    Ok(())
}

fn first_solution(m: &mut Driver, held: Global, goal: &Term) -> Result<Option<Term>> {
    let goal = convert::to_heap(m, goal, &mut Vec::new())?;
    let held = m.place_of(held);
    m.assign(held, goal);
    let mut query = m.open_query(goal);
    let solution = m
        .next_answer(&mut query)
        .and_then(|found| found.then(|| convert::from_heap(m, held.get(), &mut Vec::new())).transpose());
    m.close_query(query).and(solution)
}
