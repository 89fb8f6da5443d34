//! Calling goals, exceptions, and ending the program.

use crate::state::builtin::raw;
use crate::{Error, Machine, Next, Result, Word, bags, det, expect, gc, lazy, names};
use tllp_abi::{Reach, choice, global};
use tllp_syntax::Atom;

crate::builtins! {
    "Control"
    call_1: raw("call(Goal)", call::<0>, "Runs Goal. A cut inside it is local.").reaching(Reach::Anything),
    call_2: raw("call(Goal, A)", call::<1>, "Runs Goal with A as one more argument, and so on up to `call/11`.")
        .reaching(Reach::Anything),
    call_3: raw("call(Goal, A, B)", call::<2>, "").reaching(Reach::Anything),
    call_4: raw("call(Goal, A, B, C)", call::<3>, "").reaching(Reach::Anything),
    call_5: raw("call(Goal, A, B, C, D)", call::<4>, "").reaching(Reach::Anything),
    call_6: raw("call(Goal, A, B, C, D, E)", call::<5>, "").reaching(Reach::Anything),
    call_7: raw("call(Goal, A, B, C, D, E, F)", call::<6>, "").reaching(Reach::Anything),
    call_8: raw("call(Goal, A, B, C, D, E, F, G)", call::<7>, "").reaching(Reach::Anything),
    call_9: raw("call(Goal, A, B, C, D, E, F, G, H)", call::<8>, "").reaching(Reach::Anything),
    call_10: raw("call(Goal, A, B, C, D, E, F, G, H, I)", call::<9>, "").reaching(Reach::Anything),
    call_11: raw("call(Goal, A, B, C, D, E, F, G, H, I, J)", call::<10>, "").reaching(Reach::Anything),
    throw_1: det("throw(Ball)", throw, "Passes a copy of Ball to the nearest `catch/3` that takes it."),
    raise_1: det("$raise(Formal)", raise, "Throws an error, in the name of the predicate that the program has called."),
    halt_0: det("halt", |_, _| Err(Error::halt(0)), "Ends the program with status 0."),
    halt_1: det("halt(Status)", halt, "Ends the program with Status."),
    garbage_collect_0: raw("garbage_collect", garbage_collect, "Collects garbage."),
    garbage_collect_atoms_0: raw("garbage_collect_atoms", garbage_collect_atoms,
        "As garbage_collect/0, and frees the atoms that are out of use too."),
    release_lazy_lists_0: raw("$release_lazy_lists", lazy::release_unreached, ""),
    check_lazy_lists_0: det("$check_lazy_lists", |m, _| m.take_late_error().map_or(Ok(true), Err), ""),
    call_step_2: raw("$call(Goal, Module)", call_in_module, "").reaching(Reach::Anything),
    run_body_3: raw("$run_body(Body, Module, Level)", run_body, "").reaching(Reach::Anything),
    get_level_1: raw("$get_level(Level)", |m| Ok(m.unify(m.x(0).get(), Word::raw(m.b)).into()), ""),
    cut_1: raw("$cut(Level)", cut_to, ""),
    enter_catch_1: det("$enter_catch(Outer:int)", enter_catch, "").seeing_choices(),
    exit_catch_1: det("$exit_catch(Outer)", exit_catch, "").seeing_choices(),
    has_ball_0: det("$has_ball", |m, _| Ok(m.control.pending.is_some()), ""),
    catch_ball_1: det("$catch_ball(Catcher)", |m, args| m.catch_ball(args[0]).map(|()| true), ""),
    soft_flag_1: det("$soft_flag(Flag:nonvar)", soft_flag, ""),
    soft_cut_2: det("$soft_cut(Flag, Level)", soft_cut, "").seeing_choices(),
    soft_else_1: det("$soft_else(Flag)", |_, args| Ok((args[0].addr() + 1).get() == Word::ZERO), ""),
    push_handler_1: raw("$push_handler(Goal)", push_handler, "").reaching(Reach::Anything),
    exit_handler_1: raw("$exit_handler(Level)", exit_handler, ""),
}

fn call<const EXTRA: usize>(m: &mut Machine) -> Result<Next> {
    match m.enter_closure(EXTRA) {
        Some(entry) => Ok(Next::Jump(entry)),
        None => m.call_goal(m.x(0).get(), Atom::USER, EXTRA),
    }
}

fn call_in_module(m: &mut Machine) -> Result<Next> {
    m.call_goal(m.x(0).get(), expect::atom(m.x(1).get().deref())?, 0)
}

fn run_body(m: &mut Machine) -> Result<Next> {
    let [body, module, level] = [0, 1, 2].map(|position| m.x(position).get().deref());
    Ok(m.body_next(body, expect::atom(module)?, level.as_raw()))
}

fn throw(_: &mut Machine, args: &[Word]) -> Result<bool> {
    Err(if args[0].is_var() { Error::instantiation() } else { Error::ball(args[0]) })
}

/// The formal term's arguments are atoms, but for the last.
fn raise(_: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, parts) = args[0].as_callable().ok_or_else(|| Error::expected("callable", args[0]))?;
    let words: Vec<&str> =
        parts.iter().take(parts.len().saturating_sub(1)).filter_map(Word::as_atom).map(Atom::name).collect();
    Err(Error::formal(name.name(), &words, parts.iter().last()))
}

fn halt(_: &mut Machine, args: &[Word]) -> Result<bool> {
    Err(Error::halt(expect::integer(args[0])? as u8 as i32))
}

fn garbage_collect(m: &mut Machine) -> Result<Next> {
    m.request_collection();
    gc::check_memory(m, 0).map(|()| Next::Proceed)
}

fn garbage_collect_atoms(m: &mut Machine) -> Result<Next> {
    m.request_atom_collection();
    garbage_collect(m)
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
    m.assign_cell(catcher, Word::raw(m.b));
    Ok(m.unify(args[0], outer))
}

fn exit_catch(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let catcher = m.global(global::CATCHER);
    if catcher.get() == Word::raw(m.b) {
        m.pop_choice();
    }
    m.assign_cell(catcher, args[0]);
    Ok(true)
}

/// A counter that says whether the condition of `*->` has succeeded.
fn soft_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let flag = bags::new_counter(m);
    Ok(m.unify(args[0], flag))
}

fn soft_cut(m: &mut Machine, args: &[Word]) -> Result<bool> {
    (args[0].addr() + 1).set(Word::int(1));
    if args[1] == Word::raw(m.b) {
        m.pop_choice();
    }
    Ok(true)
}

fn push_handler(m: &mut Machine) -> Result<Next> {
    let (_, goal) = names::strip_module(m.x(0).get(), Atom::USER)?;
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
