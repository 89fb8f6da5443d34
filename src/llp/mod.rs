//! `--emit llp`: TLLP to LLP, by passing the clock as a last argument.

mod clocked;
mod goal;
mod limits;
mod names;
mod read;
mod rewrite;
mod slack;
mod text;

use crate::{Failure, complain, load};
use goal::Body;
use names::Names;
use tllp_frontend::core::{Library, Program};
use tllp_frontend::{Diagnostic, Loaded, Span};

/// The program as the text of one LLP file. Prints every reason to refuse it.
pub fn translate(loaded: &Loaded) -> Result<String, Failure> {
    let library = tllp_runtime::library::parsed();
    match analyse(&loaded.program, library) {
        Ok((bodies, names)) => text::source(&rewrite::program(&loaded.program, &bodies, &names), &loaded.sources),
        Err(mut refusals) => {
            refusals.sort_by_key(Diagnostic::span);
            refusals.dedup();
            complain(&load::rendered(&refusals, &loaded.sources));
            Err(Failure::Reported)
        }
    }
}

/// The bodies to rewrite, and the predicates that get the clock.
fn analyse(program: &Program, library: &Library) -> Result<(Vec<Body>, Names), Vec<Diagnostic>> {
    let refusals = limits::of_one_file(program, library);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    if !limits::mentions_time(program, library) {
        return Ok(Default::default());
    }
    let (reading, mut refusals) = read::program(program, library);
    let clocked = clocked::predicates(program, &reading.bodies);
    let slacks = slack::Slacks::of(program, &reading.bodies);
    refusals.extend(limits::of_formats(program));
    refusals.extend(limits::of_untouched(&reading, &clocked, &slacks));
    refusals.extend(slacks.refusals(&reading.bodies));
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let names = Names::choose(program, library, &reading, &clocked);
    Ok((reading.bodies, names))
}

fn refusal(span: Span, reason: impl std::fmt::Display, hint: &str) -> Diagnostic {
    Diagnostic::error(span, format!("cannot translate to LLP: {reason}")).hint(hint)
}
