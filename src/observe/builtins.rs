//! The hooks: the built-ins that instrumented code calls.

use super::hooks::{self, goal_caller, with};
use super::{Observer, boxes, formula, goals, token};
use tllp_runtime::builtins::{Builtin, control, det};
use tllp_runtime::{Hooks, Machine, Watcher};

static HOOKS: &[Builtin] = &[
    control(
        "enter(Place, Goal, IsLast, Frame)",
        |m, args| with(|o| o.enter(m, args)),
        "Frame is [] if no `leave` is to follow.",
    ),
    control("leave(Frame)", |m, args| with(|o| o.leave(m, args)), "The goal has succeeded."),
    det("mark(Mark)", |m, args| with(|o| Ok(o.begin_branches(m, args[0]))), "A goal with branches starts."),
    det("passed(Mark)", |m, args| with(|o| Ok(o.passed(m, args[0]))), "That goal has succeeded."),
    det("handled(Mark)", |m, args| with(|o| Ok(o.handled(m, args[0]))), "That goal has expected its failures so far."),
    det("fail(Place)", |m, args| with(|o| Ok(o.stop(m, args[0], boxes::FAIL))), "Stands for `fail`."),
    det("refuted(Place)", |m, args| with(|o| Ok(o.stop(m, args[0], boxes::REFUTED))), "A negation fails."),
    det(
        "tag(Formula, Module, Tagged, Parts)",
        formula::tag,
        "Does for a built formula what the compiler does for others.",
    ),
    det("open(Place, Parts)", |m, args| with(|o| o.open(m, args[0], args[1])), "Resources have been added."),
    det("use(Token)", |m, args| with(|o| o.used(m, args[0])), "A resource's head has matched a call."),
    det("erase", |m, _| with(|o| o.erase(m)), "`erase` runs."),
    det("close", |m, _| with(|o| o.close(m)), "The goal of the newest scope has succeeded."),
    det("begin_bang", |m, _| with(|o| Ok(o.begin_bang(m))), "The goal of `!` starts."),
    det("end_bang", |m, _| with(|o| Ok(o.end_bang(m))), "It has succeeded."),
    det("begin_with", |m, _| with(|o| Ok(o.begin_with(m))), "The left side of `&` starts."),
    det("middle_with", |m, _| with(|o| Ok(o.middle_with(m))), "The left side has succeeded."),
    det("end_with(Place)", |m, args| with(|o| o.end_with(m, args[0])), "The right side has succeeded."),
    det("set_tokio_clock(Old, New)", |m, args| with(|o| Ok(o.set_tokio_clock(m, args[0], args[1]))), "Sets the tick."),
    det("begin_test(Number)", |_, args| with(|o| Ok(o.begin_test(args[0]))), "The body of a test starts."),
    det("test_failed(Number)", |_, args| with(|o| Ok(o.test_failed(args[0]))), "It has no answer."),
];

pub const WATCHER: Watcher =
    Watcher { is_fact: token::stands_for_fact, plan_found: |m, plan, states| with(|o| o.plan_found(m, plan, states)) };

/// Lets instrumented code run.
pub fn define(m: &mut Machine, observer: Observer) {
    hooks::report_to(observer);
    HOOKS.iter().for_each(|builtin| _ = m.define_builtin(hooks::module(), builtin));
}

/// The machine must hold the instrumented program.
pub fn install(m: &mut Machine, observer: Observer) {
    define(m, observer);
    m.set_hooks(Hooks { watcher: Some(WATCHER), ..Hooks::default() });
    m.redirect(goals::system_caller(), goal_caller());
}
