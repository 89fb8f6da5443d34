//! The options of a test and of a unit.

use crate::located::Located;
use crate::spelling::nearest;
use crate::{Atom, Diagnostic, Span, Term, Var};

/// Stands for a variable that the test's clause does not have.
pub const SPARE_VARIABLE: Var = Var(u32::MAX);

/// What the body of a test must do.
pub enum Expectation {
    /// Succeed, and then pass these checks.
    Succeeds(Vec<Located>),
    Fails,
    Throws(Term),
    /// `Template Operator List`.
    All(Located),
    Set(Located),
}

#[derive(Default)]
pub struct Options {
    pub blocked: Option<Term>,
    pub fixme: Option<Term>,
    pub conditions: Vec<Located>,
    pub setups: Vec<Located>,
    pub cleanups: Vec<Located>,
    pub generators: Vec<Located>,
    pub seconds: Option<Term>,
    pub is_nondet: bool,
    /// With the place of the first option that states it.
    pub expectation: Option<(Expectation, Span)>,
}

const OF_UNITS: &[&str] = &["blocked", "condition", "setup", "cleanup"];
const OF_TESTS: &[&str] = &["true", "all", "set", "throws", "error", "fail", "nondet", "forall", "fixme", "timeout"];

impl Options {
    pub fn of_unit(list: Option<Located>) -> Result<Options, Diagnostic> {
        Options::parse(list, false)
    }

    /// One option may stand in place of a list.
    pub fn of_test(list: Option<Located>) -> Result<Options, Diagnostic> {
        Options::parse(list, true)
    }

    fn parse(list: Option<Located>, is_test: bool) -> Result<Options, Diagnostic> {
        let mut options = Options::default();
        for option in list.iter().flat_map(Located::declared_items) {
            if !(options.take_shared(&option) || is_test && options.take_own(&option)?) {
                return Err(unknown(&option, is_test));
            }
        }
        Ok(options)
    }

    fn take_shared(&mut self, option: &Located) -> bool {
        match option.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("blocked", 1)) => self.blocked = Some(option.arg(0).term),
            Some(("condition", 1)) => self.conditions.push(option.arg(0)),
            Some(("setup", 1)) => self.setups.push(option.arg(0)),
            Some(("cleanup", 1)) => self.cleanups.push(option.arg(0)),
            // These choose among other systems' ways to run a test.
            Some(("sto" | "concurrent" | "jobs", 1)) => {}
            _ => return false,
        }
        true
    }

    fn take_own(&mut self, option: &Located) -> Result<bool, Diagnostic> {
        let error =
            |formal: Located, context| Expectation::Throws(Term::compound(Atom::ERROR, vec![formal.term, context]));
        let expectation = match option.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("true", 0)) => Expectation::Succeeds(Vec::new()),
            Some(("true", 1)) => Expectation::Succeeds(option.arg(0).conjuncts()),
            Some(("=" | "==" | "=:=" | "=@=", 2)) => Expectation::Succeeds(vec![option.clone()]),
            Some(("fail" | "false", 0)) => Expectation::Fails,
            Some(("throws" | "exception", 1)) => Expectation::Throws(option.arg(0).term),
            Some(("error", 1)) => error(option.arg(0), Term::Var(SPARE_VARIABLE)),
            Some(("error", 2)) => error(option.arg(0), option.arg(1).term),
            Some(("all", 1)) => Expectation::All(comparison(option.arg(0))?),
            Some(("set", 1)) => Expectation::Set(comparison(option.arg(0))?),
            other => {
                match other {
                    Some(("nondet", 0)) => self.is_nondet = true,
                    Some(("forall", 1)) => self.generators.push(option.arg(0)),
                    Some(("fixme", 1)) => self.fixme = Some(option.arg(0).term),
                    Some(("timeout", 1)) => self.seconds = Some(option.arg(0).term),
                    _ => return Ok(false),
                }
                return Ok(true);
            }
        };
        match (&mut self.expectation, expectation) {
            (None, expectation) => self.expectation = Some((expectation, option.span)),
            (Some((Expectation::Succeeds(checks), _)), Expectation::Succeeds(more)) => checks.extend(more),
            (Some((_, earlier)), _) => {
                return Err(Diagnostic::error(option.span, "the test expects two different things")
                    .label(*earlier, "the other")
                    .hint(
                        "keep one of `true`, `all`, `set`, `throws` and `fail`, and write another test for the other",
                    ));
            }
        }
        Ok(true)
    }
}

fn comparison(term: Located) -> Result<Located, Diagnostic> {
    match term.functor() {
        Some((name, 2)) if name != Atom::DOT && name != Atom::COMMA => Ok(term),
        _ => Err(Diagnostic::error(term.span, "this must compare the answers with a list")
            .hint("write it as in `all(X == [a, b])`")),
    }
}

fn unknown(option: &Located, is_test: bool) -> Diagnostic {
    let known = Vec::from_iter(OF_TESTS.iter().filter(|_| is_test).chain(OF_UNITS).copied());
    let name = option.functor().map_or("", |(name, _)| name.name());
    let hint = match nearest(name, known.iter().map(|known| (*known, *known))) {
        _ if known.contains(&name) => "check its number of arguments".into(),
        Some(similar) => format!("did you mean `{similar}`?"),
        None if is_test && matches!(option.functor(), Some((_, 2))) => "write a check as `true(Goal)`".into(),
        None => format!("the options are {}", known.join(", ")),
    };
    Diagnostic::error(option.span, format!("a {} has no such option", if is_test { "test" } else { "unit" })).hint(hint)
}
