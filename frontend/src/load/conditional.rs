//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.

use super::modules::library_name;
use super::{Loader, Unit};
use crate::core::{clause, declarations, is_library_name};
use crate::located::Located;
use crate::{Construct, Diagnostic, Span};

/// The `:- if` directives that are open in one file, outermost first.
#[derive(Default)]
pub struct Conditions(Vec<Condition>);

struct Condition {
    span: Span,
    state: State,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Loading,
    /// No branch has been chosen yet.
    Waiting,
    /// A branch has been loaded, or the whole construct is in skipped text.
    Done,
}

/// A condition with more nested connectives than this is left to the host.
const DEEPEST_DECIDED: u32 = 100;

impl Conditions {
    pub fn skipping(&self) -> bool {
        self.0.last().is_some_and(|condition| condition.state != State::Loading)
    }

    pub fn unclosed(self) -> impl Iterator<Item = Diagnostic> {
        let error = |open: Condition| Diagnostic::error(open.span, "this `:- if` is never closed");
        self.0.into_iter().map(move |open| error(open).hint("add `:- endif.` in the same file"))
    }
}

impl Loader<'_> {
    /// Carries out the term if it is one of the four directives, and tells whether it was.
    pub(super) fn conditional_directive(&mut self, term: &Located, open: &mut Conditions, unit: &Unit) -> bool {
        let Some(goal) = clause::directive_goal(term) else { return false };
        let name = match goal.functor().map(|(name, arity)| (name.name(), arity)) {
            Some((name @ ("if" | "elif"), 1) | (name @ ("else" | "endif"), 0)) => name,
            _ => return false,
        };
        if name == "if" {
            let state = if open.skipping() { State::Done } else { State::Waiting };
            open.0.push(Condition { span: goal.span, state, has_else: false });
        }
        match open.0.last_mut() {
            None => {
                let error = Diagnostic::error(goal.span, format!("`:- {name}` without `:- if`"));
                self.diagnostics.push(error.hint("remove it, or open the section with `:- if(Condition).`"));
            }
            Some(_) if name == "endif" => _ = open.0.pop(),
            Some(condition) if condition.has_else => {
                let error = Diagnostic::error(goal.span, format!("`:- {name}` after `:- else`"));
                self.diagnostics.push(error.hint("`:- else` starts the last branch; an `:- endif` may be missing"));
            }
            Some(condition) => {
                condition.has_else = name == "else";
                condition.state = match condition.state {
                    State::Waiting if condition.has_else || self.holds(goal.arg(0), unit) => State::Loading,
                    State::Waiting => State::Waiting,
                    State::Loading | State::Done => State::Done,
                };
            }
        }
        true
    }

    fn holds(&mut self, condition: Located, unit: &Unit) -> bool {
        let verdict = self.decide(&condition, unit, 0);
        self.report(verdict).unwrap_or(false)
    }

    /// Answers questions about what is loaded, which only the loader can, and asks the host the rest.
    fn decide(&mut self, goal: &Located, unit: &Unit, depth: u32) -> Result<bool, Diagnostic> {
        // Parts that share no variables can be decided one by one.
        let separable = depth < DEEPEST_DECIDED && goal.args().filter(|part| !part.term.is_ground()).count() <= 1;
        let mut part = |index| self.decide(&goal.arg(index), unit, depth + 1);
        let has_condition = || matches!(goal.arg(0).construct(), Some(Construct::If | Construct::SoftIf));
        match goal.construct() {
            Some(Construct::True) => return Ok(true),
            Some(Construct::Fail) => return Ok(false),
            Some(Construct::Not) if separable => return Ok(!part(0)?),
            Some(Construct::And) if separable => return Ok(part(0)? && part(1)?),
            Some(Construct::Or) if separable && !has_condition() => return Ok(part(0)? || part(1)?),
            _ => {}
        }
        Ok(match goal.functor().map(|(name, arity)| (name.name(), arity)) {
            Some(("exists_source", 1)) => match library_name(&goal.arg(0)) {
                Some(name) => is_library_name(&name),
                None => self.find_file(&goal.arg(0), unit).is_ok(),
            },
            Some(("current_predicate", 1)) if let Ok(key) = declarations::indicator(goal.arg(0), unit.module) => {
                self.program.resolve(self.library, key.module, key.name, key.arity).is_some()
            }
            _ => self.solve(goal, unit.module, "the condition")?.is_some(),
        })
    }
}
