//! *Direct* code: a second form of the procedures that leave no choice point, as functions that call and return.
//!
//! It keeps environments and choice points in its own registers, floats unboxed, and takes integers to stay small. When
//! anything else happens, or memory is to be checked, it *leaves*: its frames become the machine's, and general code goes
//! on. So the collector, the limits and `catch/3` know nothing of it. General code comes in through a procedure's *door*.

mod base_cases;
mod context;
mod expansion;
mod heap;
mod homes;
mod open_ends;
mod ops;
mod path;
mod runs;

pub use base_cases::BaseCase;
pub use context::Context;
pub use open_ends::OpenEnds;
pub use ops::{Body, Call, Choice, Convention, Exit, Op, Passing, Then};
pub use runs::Run;

use tllp_wamir::ir::{Callee, Instr, Label, ProcId};

/// Direct code is no gain to a procedure that has more results than a function can return in registers.
const MOST_RESULTS: usize = 5;
/// In a program of more instructions, only a procedure that calls itself gets a door, so that it still builds quickly.
const LARGE_PROGRAM: usize = 20_000;

pub struct Direct {
    pub body: Body,
    pub base_cases: Vec<BaseCase>,
    pub open_ends: OpenEnds,
    pub run: Option<Run>,
    pub has_door: bool,
    /// It or a callee runs a built-in, which may keep what is on the heap past a failure.
    pub may_freeze: bool,
}

/// By procedure.
pub fn plan(context: &Context) -> Vec<Option<Direct>> {
    let procs = &context.module.procs;
    let mut callers = vec![Vec::new(); procs.len()];
    for (caller, proc) in procs.iter().enumerate() {
        for callee in proc.instrs().filter_map(Instr::callee) {
            if let Callee::Proc(id) = callee {
                callers[id.index()].push(caller);
            }
        }
    }
    callers.iter_mut().for_each(Vec::dedup);
    let is_large = procs.iter().map(|proc| proc.instrs().count()).sum::<usize>() > LARGE_PROGRAM;
    let may_have_door = |id: usize| !is_large || callers[id].contains(&id);
    let bodies = expand_all(context, &callers);
    let has_door: Vec<bool> =
        (0..procs.len()).map(|id| may_have_door(id) && bodies[id].as_ref().is_some_and(|own| pays(own, id))).collect();
    let callees = |id: usize| bodies[id].iter().flat_map(Body::calls).map(|call| call.callee.index()).collect();
    let is_needed = closure(has_door.clone(), callees);
    let runs_builtins = bodies.iter().map(|body| body.as_ref().is_some_and(runs_builtin)).collect();
    let may_freeze = closure(runs_builtins, |id| callers[id].iter().copied().filter(|own| is_needed[*own]).collect());
    let finish = |(id, body): (usize, Option<Body>)| {
        let mut body = body.filter(|_| is_needed[id])?;
        heap::place_checks(context, &context.conventions[id], &mut body);
        let (own, mut params) = (ProcId(id as u32), Vec::new());
        procs[id][Label::ENTRY].instrs[0].for_each_def(|reg| params.push(reg));
        Some(Direct {
            base_cases: base_cases::of(&body, own),
            open_ends: open_ends::of(&body, &procs[id], &params, own),
            run: runs::of(&body, &params, own),
            body,
            has_door: has_door[id],
            may_freeze: may_freeze[id],
        })
    };
    bodies.into_iter().enumerate().map(finish).collect()
}

/// Takes every procedure to be direct, until it meets an obstacle.
fn expand_all(context: &Context, callers: &[Vec<usize>]) -> Vec<Option<Body>> {
    let mut is_direct: Vec<bool> = context.conventions.iter().map(|own| own.results.len() <= MOST_RESULTS).collect();
    let mut bodies: Vec<Option<Body>> = is_direct.iter().map(|_| None).collect();
    let (mut pending, mut is_pending) = (Vec::from_iter(0..bodies.len()), vec![true; bodies.len()]);
    while !pending.is_empty() {
        // In rounds, so that a procedure with many callees is not expanded again for each.
        for id in std::mem::take(&mut pending).into_iter().rev() {
            is_pending[id] = false;
            if is_direct[id] {
                bodies[id] = expansion::expand(context, ProcId(id as u32), &is_direct);
                is_direct[id] = bodies[id].is_some();
                let stale = callers[id].iter().filter(|_| !is_direct[id]);
                pending.extend(stale.filter(|caller| !std::mem::replace(&mut is_pending[**caller], true)));
            }
        }
    }
    bodies
}

/// Whether it gains more than a way in and out costs.
fn pays(body: &Body, id: usize) -> bool {
    let loops = body.calls().any(|call| call.callee.index() == id);
    body.waits_for_calls() || loops && body.ops().any(|op| matches!(op, Op::Guarded(..) | Op::Try(..)))
}

fn runs_builtin(body: &Body) -> bool {
    body.ops().any(|op| {
        matches!(
            op,
            Op::Plain(Instr::Builtin { .. } | Instr::Service { .. } | Instr::Table { .. }) | Op::Attempt { .. }
        )
    })
}

fn closure(mut members: Vec<bool>, neighbours: impl Fn(usize) -> Vec<usize>) -> Vec<bool> {
    let mut pending = Vec::from_iter((0..members.len()).filter(|id| members[*id]));
    while let Some(id) = pending.pop() {
        pending.extend(neighbours(id).into_iter().filter(|next| !std::mem::replace(&mut members[*next], true)));
    }
    members
}
