//! Calling goals, exceptions, and ending the program.

use super::{Group, Next, control, det, expect};
use crate::abi::{choice, global};
use crate::{Error, Machine, Result, Word};
use tllp_frontend::Atom;

pub static GROUP: Group = Group {
    title: "Control",
    rows: &[
        control("call(Goal)", call::<0>, "Runs Goal. A cut inside it is local."),
        control("call(Goal, A)", call::<1>, "Runs Goal with A as one more argument, and so on up to `call/11`."),
        control("call(Goal, A, B)", call::<2>, ""),
        control("call(Goal, A, B, C)", call::<3>, ""),
        control("call(Goal, A, B, C, D)", call::<4>, ""),
        control("call(Goal, A, B, C, D, E)", call::<5>, ""),
        control("call(Goal, A, B, C, D, E, F)", call::<6>, ""),
        control("call(Goal, A, B, C, D, E, F, G)", call::<7>, ""),
        control("call(Goal, A, B, C, D, E, F, G, H)", call::<8>, ""),
        control("call(Goal, A, B, C, D, E, F, G, H, I)", call::<9>, ""),
        control("call(Goal, A, B, C, D, E, F, G, H, I, J)", call::<10>, ""),
        det("throw(Ball)", throw, "Passes a copy of Ball to the nearest `catch/3` that takes it."),
        det("halt", |_, _| Err(Error::halt(0)), "Ends the program with status 0."),
        det("halt(Status)", halt, "Ends the program with Status."),
        det("garbage_collect", garbage_collect, "Collects garbage before the next call."),
        control("$call(Goal, Module)", call_in_module, ""),
        control("$get_level(Level)", |m| Ok(m.unify(m.x(0).get(), Word::raw(m.b)).into()), ""),
        control("$cut(Level)", cut_to, ""),
        det("$enter_catch(Outer:int)", enter_catch, ""),
        det("$exit_catch(Outer)", exit_catch, ""),
        det("$caught(Ball:nonvar)", caught, ""),
        det("$soft_flag(Flag:nonvar)", soft_flag, ""),
        det("$soft_cut(Flag, Level)", soft_cut, ""),
        det("$soft_else(Flag)", |_, args| Ok(args[0].addr().get() == Word::ZERO), ""),
        control("$push_handler(Goal)", push_handler, ""),
        control("$exit_handler(Level)", exit_handler, ""),
    ],
};

fn call<const EXTRA: usize>(m: &mut Machine) -> Result<Next> {
    match m.enter_closure(EXTRA) {
        Some(entry) => Ok(Next::Jump(entry)),
        None => m.call_goal(m.x(0).get(), Atom::USER, EXTRA),
    }
}

fn call_in_module(m: &mut Machine) -> Result<Next> {
    m.call_goal(m.x(0).get(), expect::atom(m.x(1).get().deref())?, 0)
}

fn throw(_: &mut Machine, args: &[Word]) -> Result<bool> {
    Err(if args[0].is_var() { Error::instantiation() } else { Error::ball(args[0]) })
}

fn halt(_: &mut Machine, args: &[Word]) -> Result<bool> {
    Err(Error::halt(expect::integer(args[0])? as u8 as i32))
}

fn garbage_collect(m: &mut Machine, _: &[Word]) -> Result<bool> {
    m.request_collection();
    Ok(true)
}

/// Only the level of a choice point that is still there will do.
fn cut_to(m: &mut Machine) -> Result<Next> {
    let level = m.x(0).get().deref();
    let found = m
        .choice_points()
        .take_while(|b| *b >= m.global(global::CATCHER).get().as_raw())
        .find(|b| Word::raw(*b) == level);
    m.cut(found.ok_or_else(|| Error::existence("choice_point", level))?).map(|()| Next::Proceed)
}

/// Makes the newest choice point the catcher.
fn enter_catch(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let catcher = m.global(global::CATCHER);
    let outer = catcher.get();
    m.assign(catcher, Word::raw(m.b));
    Ok(m.unify(args[0], outer))
}

fn exit_catch(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let catcher = m.global(global::CATCHER);
    if catcher.get() == Word::raw(m.b) {
        m.pop_choice();
    }
    m.assign(catcher, args[0]);
    Ok(true)
}

fn caught(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(error) = m.take_pending() else { return Ok(false) };
    let ball = error.into_ball(m, None).map_err(Error::halt)?;
    Ok(m.unify(args[0], ball))
}

/// A cell that says whether the condition of `*->` has succeeded. It is set without the trail.
fn soft_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let flag = m.cons(Word::ZERO, Word::NIL);
    Ok(m.unify(args[0], flag))
}

fn soft_cut(m: &mut Machine, args: &[Word]) -> Result<bool> {
    args[0].addr().set(Word::NIL);
    if args[1] == Word::raw(m.b) {
        m.pop_choice();
    }
    Ok(true)
}

fn push_handler(m: &mut Machine) -> Result<Next> {
    let (_, goal) = m.strip_module(m.x(0).get(), Atom::USER)?;
    goal.as_callable().ok_or_else(|| Error::expected("callable", goal))?;
    m.push_handler(m.x(0).get());
    Ok(Next::Proceed)
}

/// Runs the handler if its goal has left no choice point.
fn exit_handler(m: &mut Machine) -> Result<Next> {
    if m.x(0).get().deref() == Word::raw(m.b) {
        m.cut((m.b - choice::PREVIOUS).get().as_raw())?;
    }
    Ok(Next::Proceed)
}
