//! The built-ins that a search is compiled to. `tllp_frontend::core` puts them around the program's goals.
#![allow(unsafe_code, reason = "each built-in's row is exported under a name of its own")]

use super::cost::Cost;
use super::explorer::{Explorer, Measure};
use crate::memory::Addr;
use crate::state::builtin::{Step, raw};
use crate::{Error, Machine, Next, Result, Resume, Word, det, resources};
use tllp_abi::Reach::Resources;
use tllp_abi::{choice, global};
use tllp_syntax::atom;

crate::builtins! {
    "Search"
    search_3: raw("$search(Measure, IsEstimated, Search)", begin, "Succeeds in each state.").reaching(Resources),
    successor_2: det("$successor(Search, Action)", successor, "What a step is given as `Then`.").reaching(Resources)
        .seeing_choices(),
    leave_state_1: det("$leave_state(Search)", leave, "Goes back to the caller's resources.").reaching(Resources)
        .seeing_choices(),
    plan_2: det("$plan(Search, Plan)", plan, ""),
    needs_estimate_1: det("$needs_estimate(Search)", |m, args| with(m, args[0], |_, own| Ok(own.needs_estimate())), ""),
    estimate_2: det("$estimate(Search, Rest)", estimate, "Fails if another state comes first after all.")
        .seeing_choices(),
    unpriced_2: det("$unpriced(Search, Action)", unpriced, "Fails if each step from this state has its cost."),
    price_2: det("$price(Search, Cost)", price, ""),
}

/// The searches that have a choice point, oldest first.
#[derive(Default)]
struct Searches {
    running: Vec<Option<Box<Explorer>>>,
    begun: i64,
}

crate::extension!(Searches, |all, marks| all.running.iter().flatten().for_each(|own| own.mark_atoms(marks)));

/// Its choice point saves the search's name, the entries of its first state, and the variable that takes the name.
static NEXT_STATE: Resume = Resume(Step::Raw(|m| visit_next(m, [m.x(0).get(), m.x(1).get(), m.x(2).get()])));

fn misplaced() -> Error {
    Error::formal("permission_error", &["reach", "successor", "then"], None)
        .with_message("a step's last argument can be called only by that step, and not inside another search")
}

/// The work must not run a goal. Its errors are those of the predicate that the program has called.
#[inline(always)]
fn with<T>(m: &mut Machine, name: Word, work: impl FnOnce(&mut Machine, &mut Explorer) -> Result<T>) -> Result<T> {
    let running = &mut m.extension_mut::<Searches>().running;
    let mut position = running.len();
    while position > 0 && running[position - 1].as_ref().is_none_or(|own| Word::int(own.name) != name) {
        position -= 1;
    }
    let position = position.wrapping_sub(1);
    let Some(mut explorer) = running.get_mut(position).and_then(Option::take) else {
        return Err(raised_by(m, Measure::Nothing, misplaced()));
    };
    let outcome = work(m, &mut explorer).map_err(|error| raised_by(m, explorer.measure, error));
    std::mem::forget(m.extension_mut::<Searches>().running[position].replace(explorer));
    outcome
}

#[cold]
fn raised_by(m: &mut Machine, measure: Measure, error: Error) -> Error {
    let raiser = if measure == Measure::Nothing { (atom!("reachable"), 2) } else { (atom!("best_plan"), 4) };
    error.raised_by(m, raiser)
}

fn begin(m: &mut Machine) -> Result<Next> {
    let [measure, is_estimated, receiver] = [0, 1, 2].map(|index| m.x(index).get().deref());
    let measure = match measure.as_atom().map(|name| name.name()) {
        Some("steps") => Measure::Steps,
        Some("ticks") => Measure::Ticks,
        Some("cost") => Measure::Cost,
        _ => Measure::Nothing,
    };
    m.control.end_search = Some(end);
    m.push_handler(Word::ZERO);
    resources::set_global(m, global::CHANGES, Word::ZERO);
    let (level, searches) = (m.b, m.extension_mut::<Searches>());
    searches.begun += 1;
    let (name, is_alone) = (searches.begun, searches.running.is_empty());
    searches.running.push(Some(Box::new(Explorer::new(name, measure, is_estimated == atom!("true").into(), level))));
    let entries = with(m, Word::int(name), |m, own| own.begin(m, is_alone))?;
    visit_next(m, [Word::int(name), entries, receiver])
}

/// Runs when the newest search's choice points go, in whatever way.
fn end(m: &mut Machine) {
    if let Some(explorer) = m.extension_mut::<Searches>().running.pop().flatten() {
        m.refund(explorer.charged);
    }
}

#[inline(always)]
fn visit_next(m: &mut Machine, saved @ [name, entries, receiver]: [Word; 3]) -> Result<Next> {
    with(m, name, |m, own| {
        if !own.choose(m)? {
            return Ok(Next::Fail);
        }
        m.push_words(&NEXT_STATE, saved);
        own.visit(m, entries)?;
        Ok(m.unify(receiver, name).into())
    })
}

fn successor(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with(m, args[0], |m, own| if own.add_successor(m, args[1])? { Ok(false) } else { Err(misplaced()) })
}

fn leave(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let level = with(m, args[0], |_, own| Ok(own.level))?;
    undo_assignments(m, level);
    Ok(true)
}

/// Gives the cells that are older than a choice point the values that they had there, but keeps the bindings and the constraints.
fn undo_assignments(m: &mut Machine, level: Addr) {
    let [start, young] = [choice::TRAIL, choice::HEAP].map(|field| (level - field).get().as_raw());
    let (mut entry, mut doubtful) = (m.tr, Vec::new());
    let hooks = m.slots.hooks.filter(|_| m.slot_words() > 0);
    while entry > start {
        entry -= 2;
        let (cell, old) = (entry.get().as_raw(), (entry + 1).get());
        if cell < young && old != Word::reference(cell) {
            if hooks.is_some() { doubtful.push((cell, old)) } else { m.assign_cell(cell, old) }
        }
    }
    if let Some(hooks) = hooks {
        (hooks.spare)(m, &mut doubtful);
        doubtful.into_iter().for_each(|(cell, old)| m.assign_cell(cell, old));
    }
}

fn plan(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let plan = with(m, args[0], |m, own| own.plan(m))?;
    Ok(m.unify(args[1], plan))
}

fn estimate(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with(m, args[0], |_, own| own.estimate(Cost::of(args[1])?))
}

fn unpriced(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(with(m, args[0], |m, own| own.unpriced_action(m))?.is_some_and(|action| m.unify(args[1], action)))
}

fn price(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with(m, args[0], |_, own| match Cost::of(args[1])? {
        cost if cost.compare(Cost::ZERO).is_lt() => {
            Err(Error::domain("not_less_than_zero", args[1]).with_message("the cost of an action cannot be negative"))
        }
        cost => {
            own.price(cost);
            Ok(true)
        }
    })
}
