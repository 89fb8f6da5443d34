//! Runs a program's own clauses while it is being compiled, for `term_expansion/2` and its kin.

use crate::abi::global;
use crate::memory::Mapped;
use crate::program::Settings;
use crate::site::Stubs;
use crate::{Machine, Result, convert, messages};
use tllp_frontend::Term;
use tllp_frontend::core::Program;

/// A machine that is made when it is first needed, and given the program's clauses as they are read.
#[derive(Default)]
pub struct Expander {
    machine: Option<Mapped<Machine>>,
    /// How many clauses of each predicate it has.
    loaded: Vec<usize>,
}

impl Expander {
    /// The goal as its first solution leaves it. An error comes back in words.
    pub fn solve(&mut self, so_far: &Program, goal: &Term) -> std::result::Result<Option<Term>, String> {
        let m = match &mut self.machine {
            Some(m) => m,
            empty => empty.insert(Settings::from_environment(Vec::new())?.start(Stubs::default())?),
        };
        // Building never performs the program's output.
        m.silence_output();
        let outcome = catch_up(m, so_far, &mut self.loaded).and_then(|()| first_solution(m, goal));
        outcome.map_err(|error| match error.into_ball(m, None) {
            Ok(ball) => messages::describe_ball(m, ball),
            Err(status) => format!("halt({status}) was called while compiling"),
        })
    }
}

fn catch_up(m: &mut Machine, so_far: &Program, loaded: &mut Vec<usize>) -> Result<()> {
    m.image.has_tllp = so_far.has_tllp;
    so_far.imports().for_each(|(importer, exported)| m.add_import(importer, exported));
    for (index, predicate) in so_far.predicates.iter().enumerate() {
        if index == loaded.len() {
            let pred = m.predicates.declare(predicate.key);
            m.make_stored(pred, true);
            loaded.push(0);
        }
        for clause in predicate.clauses.iter().skip(loaded[index]) {
            m.add_source_clause(predicate.key, clause)?;
            loaded[index] += 1;
        }
    }
    Ok(())
}

fn first_solution(m: &mut Machine, goal: &Term) -> Result<Option<Term>> {
    let goal = convert::to_heap(m, goal, &mut Vec::new())?;
    m.assign(m.global(global::HELD), goal);
    let mut query = m.open_query(goal);
    let solution = m.next_answer(&mut query).and_then(|found| {
        let solved = m.global(global::HELD).get();
        found.then(|| convert::from_heap(m, solved, &mut Vec::new())).transpose()
    });
    m.close_query(query).and(solution)
}
