//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.

use crate::core::clause;
use crate::located::Located;
use crate::{Atom, Construct, Diagnostic, Span, Term};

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

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    If,
    Elif,
    Else,
    Endif,
}

/// One of the four directives.
pub struct Conditional {
    keyword: Keyword,
    name: Atom,
    goal: Located,
}

impl Conditional {
    pub fn of(term: &Located) -> Option<Conditional> {
        let goal = clause::directive_goal(term)?;
        let (name, arity) = goal.functor()?;
        let keyword = match (name.name(), arity) {
            ("if", 1) => Keyword::If,
            ("elif", 1) => Keyword::Elif,
            ("else", 0) => Keyword::Else,
            ("endif", 0) => Keyword::Endif,
            _ => return None,
        };
        Some(Conditional { keyword, name, goal })
    }

    /// `begin_tests/1,2` and `end_tests/1` enclose text that is skipped, unless the program defines them.
    pub fn around_tests(term: &Located, is_defined: impl FnOnce(Atom, usize) -> bool) -> Option<Conditional> {
        let goal = clause::directive_goal(term)?;
        let (name, arity) = goal.functor()?;
        let keyword = match (name.name(), arity) {
            ("begin_tests", 1 | 2) => Keyword::If,
            ("end_tests", 1) => Keyword::Endif,
            _ => return None,
        };
        let goal = Located::new(Term::compound(name, vec![Term::Atom(Atom::FAIL)]), goal.span);
        (!is_defined(name, arity)).then_some(Conditional { keyword, name, goal })
    }
}

impl Conditions {
    pub fn skipping(&self) -> bool {
        self.0.last().is_some_and(|condition| condition.state != State::Loading)
    }

    /// Gives the condition, if one decides about the text that follows. That is skipped unless it is [accepted].
    ///
    /// [accepted]: Conditions::accept
    pub fn follow(&mut self, directive: Conditional) -> Result<Option<Located>, Diagnostic> {
        let Conditional { keyword, name, goal } = directive;
        let misplaced = |place, hint| Diagnostic::error(goal.span, format!("`:- {}` {place}", name.name())).hint(hint);
        if keyword == Keyword::If {
            let state = if self.skipping() { State::Done } else { State::Waiting };
            self.0.push(Condition { span: goal.span, state, has_else: false });
        }
        let Some(condition) = self.0.last_mut() else {
            return Err(misplaced("without `:- if`", "remove it, or open the section with `:- if(Condition).`"));
        };
        match (keyword, condition.state) {
            (Keyword::Endif, _) => _ = self.0.pop(),
            _ if condition.has_else => {
                condition.state = State::Done;
                let hint = "`:- else` starts the last branch; an `:- endif` may be missing";
                return Err(misplaced("after `:- else`", hint));
            }
            (Keyword::Else, State::Waiting) => (condition.state, condition.has_else) = (State::Loading, true),
            (_, State::Waiting) => return Ok(Some(goal.arg(0))),
            _ => (condition.state, condition.has_else) = (State::Done, keyword == Keyword::Else),
        }
        Ok(None)
    }

    pub fn accept(&mut self) {
        if let Some(condition) = self.0.last_mut() {
            condition.state = State::Loading;
        }
    }

    pub fn unclosed(&self) -> impl Iterator<Item = Diagnostic> {
        let error = |open: &Condition| Diagnostic::error(open.span, "this `:- if` is never closed");
        self.0.iter().map(move |open| error(open).hint("add `:- endif.` in the same file"))
    }
}

/// Connectives that are nested deeper than this are left as they are, which bounds the recursion.
const DEEPEST_SETTLED: u32 = 100;

/// The condition with `true` or `fail` for each goal that `known` answers, and its own value if that decides it.
pub fn settle(goal: Located, depth: u32, known: &mut impl FnMut(&Located) -> Option<bool>) -> (Located, Option<bool>) {
    let (construct, name) = match goal.construct().zip(goal.functor()) {
        Some((Construct::True, _)) => return (goal, Some(true)),
        Some((Construct::Fail, _)) => return (goal, Some(false)),
        Some((construct, (name, _))) if construct == Construct::Not || construct.joins_goals() => (construct, name),
        _ => {
            let Some(value) = known(&goal) else { return (goal, None) };
            return (Located::new(Term::Atom(if value { Atom::TRUE } else { Atom::FAIL }), goal.span), Some(value));
        }
    };
    if depth == DEEPEST_SETTLED {
        return (goal, None);
    }
    let (parts, values): (Vec<_>, Vec<_>) = goal.args().map(|part| settle(part, depth + 1, known)).unzip();
    let value = match (construct, &values[..]) {
        (Construct::Not, [Some(value)]) => Some(!value),
        (Construct::And, [Some(false), _]) => Some(false),
        (Construct::And, [Some(true), second]) | (Construct::Or, [Some(false), second]) => *second,
        // Its second branch could still bind what a later goal tests.
        (Construct::Or, [Some(true), _]) if depth == 0 || parts[1].term.is_ground() => Some(true),
        _ => None,
    };
    (Located::compound(name, parts, goal.span), value)
}
