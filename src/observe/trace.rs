//! The lines of `--trace`.

use super::token::Token;
use super::{Observer, number};
use tllp_frontend::core::{PredKey, Program};
use tllp_frontend::{Atom, Term, tao};
use tllp_runtime::io::{self, StreamId};
use tllp_runtime::resources::is_searching;
use tllp_runtime::{Machine, Result, Word, library};

/// A goal that is nested deeper shows its depth as a number.
const DEEPEST_INDENTED: usize = 24;

/// Names, each with its arity if one was given. With none, everything is traced.
#[derive(Clone, Default)]
pub struct Filter(Vec<(Atom, Option<usize>)>);

impl Filter {
    /// `made` has the predicates that the program has come to have since it started.
    pub fn parse(indicators: &[String], program: &Program, made: &[PredKey]) -> std::result::Result<Filter, String> {
        let parse = |indicator: &String| {
            let with_arity =
                indicator.rsplit_once('/').and_then(|(name, arity)| Some((name, Some(arity.trim().parse().ok()?))));
            let (name, arity) = with_arity.unwrap_or((indicator, None));
            // A name is traced in every module.
            let name = name
                .split_once(':')
                .filter(|(module, _)| program.modules.contains(&Atom::new(module)))
                .map_or(name, |(_, name)| name);
            let name = Atom::new(name.trim());
            if !is_known(program, made, name, arity) {
                let indicator = crate::report::printable(indicator);
                return Err(format!("cannot trace `{indicator}`: the program has no such predicate"));
            }
            Ok((name, arity))
        };
        indicators.iter().map(parse).collect::<std::result::Result<_, _>>().map(Filter)
    }

    fn admits(&self, goal: Word) -> bool {
        let is_named = |(name, arity): &(Atom, Option<usize>)| {
            goal.as_callable().is_some_and(|(own, args)| own == *name && arity.is_none_or(|arity| arity == args.len()))
        };
        self.0.is_empty() || self.0.iter().any(is_named)
    }
}

/// Any term of the source may become a predicate while the program runs.
fn is_known(program: &Program, made: &[PredKey], name: Atom, arity: Option<usize>) -> bool {
    let clauses = program.predicates.iter().flat_map(|predicate| &predicate.clauses);
    let terms = clauses.flat_map(|clause| clause.head.subterms().chain(clause.body.subterms()));
    let written = terms.filter_map(Term::callable).map(|(name, args)| (name, args.len()));
    let declared = program.predicates.iter().chain(library::parsed().predicates());
    let declared = declared.map(|predicate| {
        let name = tao::entry_name(predicate.key.name).unwrap_or(predicate.key.name);
        (name, predicate.key.arity as usize)
    });
    let built_in =
        tllp_runtime::builtins::all().iter().map(|builtin| (Atom::new(builtin.name), builtin.arity as usize));
    let made = made.iter().map(|key| (key.name, key.arity as usize));
    declared
        .chain(made)
        .chain(built_in)
        .chain(written)
        .any(|known| known.0 == name && arity.is_none_or(|arity| arity == known.1))
}

impl Observer {
    pub(super) fn traces(&self, goal: Word) -> bool {
        self.trace.as_ref().is_some_and(|filter| filter.admits(goal))
    }

    /// Most of a search's resources have no tokens.
    pub(super) fn traces_token(&self, m: &Machine, token: Token) -> bool {
        self.trace.is_some() && !is_searching(m) && token.heads().any(|head| self.traces(head))
    }

    pub(super) fn print_port(&mut self, m: &mut Machine, port: &str, goal: Word, place: i64) -> Result<()> {
        let text = self.spell(m, goal);
        self.print(m, port, &text, place)
    }

    pub(super) fn print(&mut self, m: &mut Machine, event: &str, text: &str, place: i64) -> Result<()> {
        let level = number(self.cells.depth) as usize;
        let indent = "  ".repeat(level.min(DEEPEST_INDENTED));
        let depth = if level > DEEPEST_INDENTED { format!("({level}) ") } else { String::new() };
        let place = self.places.line(place).map_or_else(String::new, |line| format!("  % {line}"));
        let line = format!("[{}] {indent}{depth}{event} {text}", self.time(m));
        let line = format!("{}{place}", line.trim_end());
        match &mut self.stepper {
            Some(stepper) => stepper.show(m, &line, event, level),
            None => io::put_text(m, StreamId::ERROR, &format!("{line}\n")),
        }
    }
}
